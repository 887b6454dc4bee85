/* Within a plan: makes the stage of one kind of quantity, after those of its operands. */
#ifndef FPGEN_DESIGN_SEVERAL_REALISE_H
#define FPGEN_DESIGN_SEVERAL_REALISE_H

#include "design/several/plan.h"

/* plan.c: whether it can be made at any scale for nothing. */
bool is_flexible(const struct plan *plan, int quantity);
/* The operand that has the least choice of its scale goes first. */
int first_of(const struct plan *plan, const int operands[2]);

/* Whether it only chooses among values that others use too. Each is then rounded once for all,
 * before the choice. */
bool has_shared_arms(const struct plan *plan, int quantity);

/* Whether it takes the unit that its first user wishes, for all its users. */
bool scales_once(struct plan *plan, int quantity);

/* arithmetic.c */
int realise_exactly(struct plan *plan, int quantity);
int realise_line(struct plan *plan, int quantity, struct wish wish);
int realise_sum(struct plan *plan, int quantity, struct wish wish);
int realise_product(struct plan *plan, int quantity, struct wish wish);
int realise_quotient(struct plan *plan, int quantity, struct wish wish);
int realise_root(struct plan *plan, int quantity, struct wish wish);

/* jumps.c */
int realise_floor(struct plan *plan, int quantity);
int realise_phase(struct plan *plan, int quantity);
int realise_size(struct plan *plan, int quantity, struct wish wish);
int realise_pick(struct plan *plan, int quantity, struct wish wish);

static inline struct stage begin(const struct plan *plan, enum routine routine, int quantity)
{
    return (struct stage){routine, quantity, plan_quantity(plan, quantity)->count,
                          .coding = {1, 0}};
}

static inline double scale_of(const struct plan *plan, int stage)
{
    return plan_stage(plan, stage)->coding.scale;
}

#endif
