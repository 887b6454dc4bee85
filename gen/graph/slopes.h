/* The slopes of quantities. Where a value rises with an input, it is greatest at that input's end.
 */
#ifndef FPGEN_GRAPH_SLOPES_H
#define FPGEN_GRAPH_SLOPES_H

#include "graph/enclose.h"

/* Of a quantity by one operand, in an enclosed box. It sets `jump` if there is one, in that
 * quantity's units. */
struct bounds slope_of(struct encloser *encloser, const struct box *box, int quantity, int operand,
                       double *jump);

static inline bool is_open_choice(const struct quantity *q, const struct box *box)
{
    return q->operation == OPERATION_CHOICE && box->of[q->operand[0]].lo < 0 &&
           box->of[q->operand[0]].hi >= 0;
}

/*
 * A bound on an output's value times `side`, over all tuples whose inputs lie in the box. An input
 * is also moved to its end where that loses only a small share of `margin`.
 */
double slopes_reach(struct encloser *encloser, const struct box *box, int value, int side,
                    double margin);

#endif
