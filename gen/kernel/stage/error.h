/* Bounds the error of stages over a box. docs/verification.md derives each rule. */
#ifndef FPGEN_KERNEL_STAGE_ERROR_H
#define FPGEN_KERNEL_STAGE_ERROR_H

#include "graph/branch.h"
#include "kernel/stage/stage.h"

/* No proof takes more of the cover's budget than this: about a quarter of a minute. */
enum { PROOF_BUDGET = 1500000 };

struct tracer {
    const struct stages *stages;
    const struct spec *spec;
    struct encloser *encloser;
    /* In the last box: each stage's codes, and what they stand for less the true quantity. */
    struct bounds codes[MAX_STAGES], error[MAX_STAGES];
    double ratios[MAX_OUTPUTS]; /* each output's error there, as a share of its limit */
    int output;                 /* the one that is nearest to its limit there */
    double result_error, limit; /* of that one, in LSB */
    /* The most in any box that a proof accepted. The relative one is where that limit applies. */
    double max_error, max_relative_error;
    bool may_clamp;
};

/* premises.c: whether the stages follow their graph, in the forms that the rules assume. */
bool stages_meet_premises(const struct stages *stages, const struct spec *spec);

/* The most error of the encloser's outputs in an enclosed box, as a share of the limit. */
double tracer_error_ratio(struct tracer *tracer, const struct box *box);

/* That an output's error is within its limit at every promised tuple. */
struct proof tracer_prove(struct tracer *tracer, int output, long budget);

#endif
