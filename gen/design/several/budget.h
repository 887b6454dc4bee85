/* Shares the error limit among a plan's parts, and tries the proof before any part is designed. */
#ifndef FPGEN_DESIGN_SEVERAL_BUDGET_H
#define FPGEN_DESIGN_SEVERAL_BUDGET_H

#include "design/several/plan.h"
#include "kernel/stage/error.h"

enum { MOST_WITNESSES = 96 };

/* For one thread and one graph. */
struct budget {
    struct encloser encloser;
    struct survey survey;
    struct plan plan;
    struct tracer tracer;
    struct tuple
        witnesses[MOST_WITNESSES]; /* the tuples at which the error is likely to be largest */
    int witness_count;
    bool is_spent;      /* the last proof ran out of work */
    struct tuple worst; /* of the last attempt */
    int output;         /* that failed there */
};

/* With no survey, it makes one. */
struct budget *budget_new(const struct graph *graph, const struct spec *spec,
                          const struct survey *survey);
void budget_free(struct budget *budget);

/* Makes the plan, and gives its parts all that the witnesses allow but a share, `slack`, of what
 * rounding leaves. */
MUST_CHECK bool budget_share(struct budget *budget, struct strategy strategy, double slack);

/* Mends the plan until the proof holds for any parts that keep their limits. Without `is_patient`,
 * it gives up within a second or so. */
MUST_CHECK bool budget_prove(struct budget *budget, struct strategy strategy, double effort,
                             bool is_patient);

/* After a failure: which quantity is to blame, and where. Returns the output that needs it. */
int budget_blame(struct budget *budget, struct problem *problem);

#endif
