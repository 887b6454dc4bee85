/* Within the emit stage: the comments in a function's body. No note of a step that is used is lost.
 */
#ifndef FPGEN_EMIT_NOTES_H
#define FPGEN_EMIT_NOTES_H

#include "emit/body.h"

struct notes;

struct notes *notes_new(const struct body *body);
void notes_free(struct notes *notes);

/* A statement is the step that it assigns. The count of steps stands for the return. */
bool notes_has(const struct notes *notes, int statement);
/* Writes each of a statement's comments by `add`. */
void notes_add(struct text *text, const struct notes *notes, int statement, int indent,
               void (*add)(struct text *text, int indent, const char *words));

#endif
