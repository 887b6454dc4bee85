/* Within the graph stage: where a value rises with an input, it is greatest at that input's end. */
#ifndef FPGEN_GRAPH_SLOPES_H
#define FPGEN_GRAPH_SLOPES_H

#include "graph/enclose.h"

/*
 * A bound on an output's value times `side`, over all tuples whose inputs lie in the box. An input
 * is also moved to its end where that loses only a small share of `margin`.
 */
double slopes_reach(struct encloser *encloser, const struct box *box, int value, int side,
                    double margin);

#endif
