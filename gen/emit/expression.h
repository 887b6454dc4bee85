/* Within the emit stage: the steps of one function as C expressions. */
#ifndef FPGEN_EMIT_EXPRESSION_H
#define FPGEN_EMIT_EXPRESSION_H

#include "emit/helpers.h"

enum { NAME_SIZE = 80 };

struct printer {
    const struct outcome *outcome;
    const struct symbols *symbols;
    const struct kernel *kernel;
    char names[KERNEL_MAX_STEPS][NAME_SIZE]; /* empty for a step that is written where it is used */
};

/* The expression that computes a step. Its type is the step's, whatever the width of int. */
void add_definition(struct text *text, const struct printer *printer, int value);
/* The same, or the step's name if it has one. */
void add_value(struct text *text, const struct printer *printer, int value);

/* A value as the whole right side of an assignment to that type. */
void add_assigned(struct text *text, const struct printer *printer, int value, enum type type);
/* A condition, or its opposite. */
void add_condition(struct text *text, const struct printer *printer, int value, bool holds);

/* Whether a step is written with an operator outermost, and not within a cast or a call. */
bool is_bare_operator(const struct printer *printer, const struct step *step);

#endif
