/* Proves how far a formula's values reach. */
#ifndef FPGEN_GRAPH_EXTENT_H
#define FPGEN_GRAPH_EXTENT_H

#include "graph/graph.h"

/*
 * Bounds on the value at every promised tuple, as near to those that were `seen` as a short proof
 * allows. The formula must have been proved to have a value. An end that reaches the output's is
 * left open.
 */
struct bounds extent_prove(const struct graphs *graphs, struct bounds seen);

#endif
