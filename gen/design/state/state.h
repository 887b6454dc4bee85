/* Plans a routine with state: shares the error between the calls, and chooses each state's format.
 */
#ifndef FPGEN_DESIGN_STATE_STATE_H
#define FPGEN_DESIGN_STATE_STATE_H

#include "dynamics/plan.h"

/* What all plans for one routine have in common. */
struct state_budget {
    const struct dynamics *dynamics;
    struct premises premises;
    struct cells cells;
    struct gains *gains; /* of each cell */
    bool has_jumps;
};

/* budget.c: NULL if errors add up without bound. */
struct state_budget *state_budget_new(const struct dynamics *dynamics, struct problem *problem);
void state_budget_free(struct state_budget *budget);
/* A fix that offers max_drift for some states, as bits. */
void offer_drift(struct problem *problem, const struct dynamics *dynamics, unsigned states,
                 const char *other);

struct state_policy {
    double share;  /* of a result's spare error, that it may inherit from the states */
    double unit;   /* a scale is this times a power of two */
    int bits;      /* that a state of over 16 bits is to fill; 0 for the fewest that it needs */
    bool is_roomy; /* a state that would just fit 32 bits takes more */
};

/* plan.c: the spec gives the limits. NULL if they cannot be met. */
struct state_plan *state_plan_new(const struct state_budget *budget, const struct spec *spec,
                                  struct state_policy policy, struct problem *problem);
void state_plan_free(struct state_plan *plan);

/* Of a state's range, on each side. Its error stays under half of this. */
#define DOMAIN_ROOM 0x1p-4

static inline double state_size(const struct dynamics *dynamics, int state)
{
    const double size = bounds_most(state_range(dynamics, state));
    return size > 0 ? size : 1;
}

#endif
