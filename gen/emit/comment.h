/*
 * Within the emit stage: comments. Their words are paragraphs, each of which ends in a newline. An
 * empty one is a blank line, and one that starts with a mark is a formula.
 */
#ifndef FPGEN_EMIT_COMMENT_H
#define FPGEN_EMIT_COMMENT_H

#include "base/text.h"

enum { LINE_WIDTH = 100, INDENT = 4 };
enum mark { MARK_FORMULA = '\v', MARK_DEFINITION = '\t' /* is indented under a formula */ };

/* Each adds a paragraph, unless it is empty, and clears it. */
void add_line(struct text *words, struct text *line);
void add_marked_line(struct text *words, enum mark mark, struct text *line);

/* Adds free text as lines that start with `lead`. Nothing in it can end or disturb a comment. */
void add_comment_lines(struct text *text, const char *lead, const char *words);
/* The same for paragraphs. The margin is what a blank line has. */
void add_paragraphs(struct text *text, const char *margin, const char *words);

/* In C: free text, on one line if it fits; and paragraphs. */
void add_comment(struct text *text, int indent, const char *words);
void add_block_comment(struct text *text, int indent, const char *words);

#endif
