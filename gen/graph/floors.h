/*
 * With many inputs, most of a proof's cuts go to show that a divisor is not near 0, as for the
 * length of a quaternion. So that is proved once, for every later proof to start from.
 */
#ifndef FPGEN_GRAPH_FLOORS_H
#define FPGEN_GRAPH_FLOORS_H

#include "graph/graph.h"

/* Sets the `floor` of such quantities. The formula must have been proved to have a value. */
void floors_prove(struct graph *graph);

#endif
