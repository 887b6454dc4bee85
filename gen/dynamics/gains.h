/* How the roundings of the states add up, in the states and in the results. */
#ifndef FPGEN_DYNAMICS_GAINS_H
#define FPGEN_DYNAMICS_GAINS_H

#include "dynamics/dynamics.h"
#include "dynamics/response.h"

/* What the gains rest on. An error is the generated code's state less the true one. */
struct premises {
    struct bounds domain[CONFIG_MAX_STATES]; /* holds both */
    unsigned
        saturating; /* the states, as bits, whose next value may be clamped towards the true one */
    double start[CONFIG_MAX_STATES]; /* the most error before the first call */
    double
        guess[CONFIG_MAX_STATES]; /* at the error of any call; the gains hold even if it is wrong */
    bool is_one_step;             /* see response_of */
};

/* For each output: its formula at the generated code's states, less the same at the true ones. A
 * state's rest is the rounding of its next value. */
struct gains {
    struct response of[MAX_OUTPUTS];
};

struct gauge {
    const struct dynamics *dynamics;
    struct premises premises;
    struct encloser encloser;
    long work;
};

void gains_find(struct gains *gains, struct gauge *gauge, const struct cell *cell);

static inline unsigned states_of_kind(const struct dynamics *dynamics, enum state_kind kind)
{
    unsigned states = 0;
    for (int i = 0; i < dynamics->spec.state_count; i++)
        states |= dynamics->kinds[i] == kind ? 1U << i : 0;
    return states;
}

/* The most that one call's rounding adds to each state. */
struct roundings {
    double of[CONFIG_MAX_STATES];
};

/* About the least errors that hold in each of some cells. It returns -1, or a state whose errors
 * add up. The caller must check them. */
int errors_solve(double *errors, const struct dynamics *dynamics, const struct gains *gains,
                 const struct roundings *roundings, int cells);

/* The most that an output inherits, if each state's rounding and error are at most these. */
static inline double inherited_error(const struct gains *gains, int output, const double *roundings,
                                     const double *errors, int states)
{
    const struct response *own = &gains->of[output];
    return bounds_add(exactly(bounds_most(own->driven)),
                      exactly(response_spread(own, roundings, errors, states)))
        .hi;
}

#endif
