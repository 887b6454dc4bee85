/* Within the cost stage: what the price of a step needs to know of the steps around it. */
#ifndef FPGEN_COST_TALLY_H
#define FPGEN_COST_TALLY_H

#include "cost/cost.h"

struct tally {
    const struct kernel *kernel;
    const struct target *target;
    int uses[KERNEL_MAX_STEPS];
    bool narrowed[KERNEL_MAX_STEPS];  /* no user needs more than its low half */
    bool needs_low[KERNEL_MAX_STEPS]; /* some user needs a bit of its lowest word */
    bool calls[KERNEL_MAX_STEPS];
    int loop_ends[KERNEL_MAX_STEPS];
    bool has_loops;
    const struct multiply_price
        *routines[2 * TARGET_WIDTHS + SIGNS_COUNT]; /* those called so far */
    int routine_count;
    int first;  /* the first step that is priced */
    int branch; /* the latest select */
    double bytes_at_branch;
    struct price total;
};

static inline const struct step *operand_of(const struct tally *tally, const struct step *step,
                                            int i)
{
    return &tally->kernel->steps[step->operand[i]];
}

/* prices.c: adds a step to the total. Steps come in order. */
void tally_add(struct tally *tally, int index);

#endif
