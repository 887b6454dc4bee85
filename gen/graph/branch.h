/* Proves a claim at every promised tuple, by halving boxes until intervals show it. */
#ifndef FPGEN_GRAPH_BRANCH_H
#define FPGEN_GRAPH_BRANCH_H

#include "graph/enclose.h"

struct claim {
    /* The claim holds in a box if this is under 1. The nearer to that, the better the box. */
    double (*error_ratio)(void *context, const struct box *box);
    /* Is told of each box in which it holds, just after `error_ratio`. It may be NULL. */
    void (*accept)(void *context, const struct box *box);
    void *context;
    long budget;        /* of boxes and of the encloser's work */
    bool knows_defined; /* the formula has been proved to have a value at every promised tuple */
    const struct bounds *domain; /* of each quantity, if the claim is not for all tuples */
    uint64_t only_ends; /* inputs, as bits, at whose first and last codes alone it need hold */
};

struct proof {
    enum { PROOF_HOLDS, PROOF_FAILS, PROOF_SPENT } end;
    /* Where intervals cannot show it, or near where the budget ran out, or near the least margin.
     */
    struct tuple tuple;
    double error_ratio; /* the most of any box in which it holds */
};

/* Narrows a box by what is known of the promised tuples, once the formula is proved to have a
 * value. */
void box_assume_known(struct box *box, const struct encloser *encloser);

struct proof branch_and_bound(struct encloser *encloser, const struct claim *claim);

#endif
