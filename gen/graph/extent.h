/* Proves how far a formula's values reach. */
#ifndef FPGEN_GRAPH_EXTENT_H
#define FPGEN_GRAPH_EXTENT_H

#include "graph/graph.h"

/*
 * Bounds on an output's value at every promised tuple, as near to those that were seen as a short
 * proof allows. The formula must have been proved to have a value. False, with the tuple, if the
 * output cannot hold some value.
 */
MUST_CHECK bool extent_prove(struct bounds *extent, struct tuple *beyond,
                             const struct graphs *graphs, int output);

#endif
