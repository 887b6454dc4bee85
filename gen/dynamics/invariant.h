/* Within the dynamics: the two ways to bound true values for all time. */
#ifndef FPGEN_DYNAMICS_INVARIANT_H
#define FPGEN_DYNAMICS_INVARIANT_H

#include "dynamics/dynamics.h"
#include "graph/branch.h"

/* invariant.c: whether an output times `side` is at most `end`, while the states are within their
 * bounds. */
struct proof prove_end(const struct dynamics *dynamics, struct encloser *encloser,
                       const struct bounds *states, int output, int side, double end);
/* Gives a group of states bounds that one call cannot leave. Those that it reads have theirs. False
 * if it finds none. */
MUST_CHECK bool find_invariant(struct bounds *states, const struct dynamics *dynamics,
                               unsigned group);

/*
 * linear.c: narrows the bounds of a group of states, or of one result, by the impulse response of
 * the states that are `followed`. All the bounds that it reads must hold already. A group's may be
 * MOST_STATE instead, and hold if they come out narrower.
 */
struct linear_job {
    struct dynamics *dynamics;
    unsigned followed, group;
    int result; /* if there is no group */
};

/* False if the group is no stable linear system. */
bool narrow_linearly(const struct linear_job *job);

#endif
