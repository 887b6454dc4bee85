/* Within the design of several inputs: a plain table of every result. */
#ifndef FPGEN_DESIGN_SEVERAL_LOOKUP_H
#define FPGEN_DESIGN_SEVERAL_LOOKUP_H

#include "cost/score.h"
#include "graph/graph.h"

/* The program's only stages are the inputs. */
void lookup_offer(struct best *best, const struct graph *graph, const struct spec *spec);

#endif
