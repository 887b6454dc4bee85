/* Within the emit stage: what a function's body says, in its order. Each language then spells it.
 */
#ifndef FPGEN_EMIT_OUTLINE_H
#define FPGEN_EMIT_OUTLINE_H

#include "emit/notes.h"

/* `variable` and `value` are steps. */
enum statement_kind {
    STATEMENT_GAP,     /* a blank line */
    STATEMENT_NOTE,    /* the comment above the step `value` */
    STATEMENT_UNUSED,  /* nothing reads the input `value` */
    STATEMENT_DEFINE,  /* `variable` gets its own definition */
    STATEMENT_ROW,     /* the row at `variable` is kept, for the load `value` */
    STATEMENT_DECLARE, /* a new `variable` starts as `value` */
    STATEMENT_SET,     /* `variable` becomes `value` */
    STATEMENT_IF,      /* on the condition `value`; its arms give `variable` a value, unless that is
                          NO_VALUE */
    STATEMENT_ELSE_IF,
    STATEMENT_ELSE,
    STATEMENT_GIVE,   /* an arm ends, and gives `value` to `variable` */
    STATEMENT_END_IF, /* with the `variable` of its start */
    STATEMENT_LOOP,   /* that the step `value` ends */
    STATEMENT_END_LOOP,
};

struct statement {
    enum statement_kind kind;
    int depth, variable, value;
    bool holds;    /* of a condition: false for its opposite */
    bool declares; /* of a loop: it is the first in its scope that needs the counter */
};

/* The results come after it, in the body's order. */
struct outline {
    struct body *body;
    struct notes *notes;
    struct statement *statements;
    size_t count;
    int depth;
    struct text counter; /* the name of the loops' counter */
};

struct outline outline_of(const struct symbols *symbols, const struct function *function,
                          int depth);
void outline_clear(struct outline *outline);

#endif
