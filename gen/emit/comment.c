#include "emit/comment.h"

#include <string.h>

void add_line(struct text *words, struct text *line)
{
    if (text_string(line)[strspn(text_string(line), " ")]) {
        text_add_printable(words, line->data);
        text_add_char(words, '\n');
    }
    text_clear(line);
}

void add_marked_line(struct text *words, enum mark mark, struct text *line)
{
    text_add_char(words, (char)mark);
    add_line(words, line);
}

void add_comment_lines(struct text *text, const char *lead, const char *words)
{
    struct text plain = {0}, safe = {0};
    text_add_printable(&plain, words);
    /* A space parts the characters of a comment mark or a trigraph, and no backslash is kept. */
    for (const char *c = text_string(&plain); *c; c++) {
        text_add_char(&safe, (char)(*c == '\\' ? '|' : *c));
        if ((*c == '*' && c[1] == '/') || (*c == '/' && (c[1] == '*' || c[1] == '/')) ||
            (*c == '?' && c[1] == '?'))
            text_add_char(&safe, ' ');
    }
    const size_t room = LINE_WIDTH - strlen(lead);
    for (const char *at = text_string(&safe); *(at += strspn(at, " "));) {
        size_t length = strcspn(at, " ");
        for (size_t next = length; next <= room && at[length]; next += strcspn(at + next, " ")) {
            length = next;
            next += strspn(at + next, " ");
            if (!at[next])
                break;
        }
        text_printf(text, "%s%.*s\n", lead, (int)length, at);
        at += length;
    }
    text_clear(&plain);
    text_clear(&safe);
}

void add_comment(struct text *text, int indent, const char *words)
{
    struct text lead = {0}, lines = {0};
    text_printf(&lead, "%*s * ", indent, "");
    add_comment_lines(&lines, lead.data, words);
    const char *first = text_string(&lines) + (lines.length ? lead.length : 0);
    const size_t length = strcspn(first, "\n");
    if (lines.length == lead.length + length + 1 &&
        lead.length + length + strlen(" */") <= LINE_WIDTH)
        text_printf(text, "%*s/* %.*s */\n", indent, "", (int)length, first);
    else
        text_printf(text, "%*s/*\n%s%*s */\n", indent, "", text_string(&lines), indent, "");
    text_clear(&lead);
    text_clear(&lines);
}

void add_paragraphs(struct text *text, const char *margin, const char *words)
{
    for (const char *at = words; *at; at += *at == '\n') {
        struct text lead = {0}, line = {0};
        text_printf(&lead, "%s %s", margin, *at == MARK_DEFINITION ? "    " : "");
        text_add_bytes(&line, at, strcspn(at, "\n"));
        if (!line.length)
            text_printf(text, "%s\n", margin);
        add_comment_lines(text, lead.data, text_string(&line));
        at += line.length;
        text_clear(&lead);
        text_clear(&line);
    }
}

void add_block_comment(struct text *text, int indent, const char *words)
{
    struct text margin = {0};
    text_printf(&margin, "%*s *", indent, "");
    text_printf(text, "%*s/*\n", indent, "");
    add_paragraphs(text, margin.data, words);
    text_printf(text, "%s/\n", margin.data);
    text_clear(&margin);
}
