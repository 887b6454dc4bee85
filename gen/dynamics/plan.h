/* A plan for a routine with state: the formats of the states, and each call's share of the error.
 * Nobody trusts it. */
#ifndef FPGEN_DYNAMICS_PLAN_H
#define FPGEN_DYNAMICS_PLAN_H

#include "dynamics/gains.h"

struct state_plan {
    /* One call, as a routine whose states are inputs. It borrows from the config, but owns its
     * cells and the states' scales. */
    struct spec call;
    double *shares; /* for the outputs of that */
    struct premises premises;
    double errors[CONFIG_MAX_STATES]; /* of the states, at any call */
};

/* The call's codes in one of the dynamics'. */
static inline double plan_ratio(const struct state_plan *plan, const struct dynamics *dynamics,
                                int state)
{
    return dynamics->kinds[state] == STATE_EXACT
               ? 1
               : plan->call.inputs[state_variable(&plan->call, state)].scale.value;
}

#endif
