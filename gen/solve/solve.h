/* The solve stage: the order of methods, and the loop of designing, verifying and trying again. */
#ifndef FPGEN_SOLVE_SOLVE_H
#define FPGEN_SOLVE_SOLVE_H

#include "solve/outcome.h"

struct effort {
    double share; /* of the usual budget */
    int jobs;     /* for the verifier; with 0 the design is not verified */
    const struct progress *progress;
};

/* Tries the spec's methods in order, until one gives a verified outcome. */
MUST_CHECK bool solve(struct outcome *outcome, const struct reference *reference,
                      struct effort effort, struct problem *problem);

/* The search method alone. It leaves no program if it fails. */
MUST_CHECK bool solve_by_search(struct outcome *outcome, const struct reference *reference,
                                struct effort effort);

void outcome_clear(struct outcome *outcome);

/* state.c: the search for a routine with state.  */
MUST_CHECK bool solve_state(struct outcome *outcome, const struct reference *reference,
                            struct effort effort);
void state_outcome_free(struct state_outcome *state);

#endif
