/* Within the emit stage: which steps of a function become variables, and their names. */
#ifndef FPGEN_EMIT_BODY_H
#define FPGEN_EMIT_BODY_H

#include "emit/expression.h"
#include "kernel/arms.h"

struct body {
    struct printer printer;
    const struct signature *signature;
    struct kernel kernel; /* the function's own, with some of its casts as steps */
    bool is_variable[KERNEL_MAX_STEPS];
    int uses[KERNEL_MAX_STEPS], loop_ends[KERNEL_MAX_STEPS];
    int last_use[KERNEL_MAX_STEPS];    /* the last statement that reads a variable */
    int declaration[KERNEL_MAX_STEPS]; /* the step that first took this one's name */
    bool reassigned[KERNEL_MAX_STEPS];
    int arms[KERNEL_MAX_STEPS];    /* see kernel/arms.h */
    bool is_if[KERNEL_MAX_STEPS];  /* a choice with statements in its arms */
    int result_order[MAX_RESULTS]; /* in which they are stored; one that is returned comes last */
};

/* Whether the expression written for a step reads a variable. */
bool body_reads(const struct body *body, int value, int variable);

/* The step that is left when casts, and shifts to the right, are taken off an expression. */
int body_core(const struct body *body, int value);

/* Whether a choice is all that an arm of another gives, so that it assigns that one's variable. */
bool body_is_else_if(const struct body *body, int value);

/* Whether any step reads a member of the context, or of the settings. */
bool body_reads_member(const struct body *body);

/* Makes a step a variable, since it will be written more than once. A cast of one is as good. */
void body_repeat(struct body *body, int value);

/* syntax.c: a variable's statement in C, without its semicolon. */
void add_defining_statement(struct text *text, const struct body *body, int value);

/* names.c: names every variable afresh, and finds which of them are assigned again. */
void names_choose(struct body *body);
/* A name for the counter of its loops. */
void names_add_counter(struct text *name, const struct body *body);
/* What the variable is called that a step was to be called. */
const char *names_actual(const struct body *body, const char *wanted);

/* The caller frees it. */
struct body *body_new(const struct symbols *symbols, const struct function *function);

#endif
