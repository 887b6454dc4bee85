/* Within the graph stage: from terms to quantities. */
#ifndef FPGEN_GRAPH_LOWER_H
#define FPGEN_GRAPH_LOWER_H

#include "graph/graph.h"
#include "graph/term.h"

struct lowering {
    struct graph *graph;
    struct terms *terms;
    bool divides;      /* quotients, roots, squares and angles are operations, and not parts */
    bool prefers_last; /* of two factors that a sum could take out */
    bool reciprocates; /* a quotient is a product with a reciprocal */
    bool has_lengths;  /* the root of two squares is one operation */
    bool is_condition; /* it is only enclosed, so a quantity of any accuracy will serve */
};

/* With `as_integer`, a whole term is made without parts. */
int lower(struct lowering *l, int term, bool as_integer);
/* Finds an equal quantity, or adds it. */
int lower_add(struct lowering *l, int term, struct quantity quantity);
/* Whether a function of one value is cheaper as a few operations than as a part. */
bool lower_is_plain(struct lowering *l, int term);

/* gather.c: as lower, but a sum gives its constant to one of its parts. Its core is then not
 * shared. */
int lower_with_constant(struct lowering *l, int term, bool as_integer);
/* For terms of those kinds that are no part, and no line of another. */
int lower_sum(struct lowering *l, int term, bool as_integer);
int lower_product(struct lowering *l, int term, bool as_integer);

/* meaning.c */
void meanings_find(struct graph *graph, struct terms *terms, const struct translations *outputs);

#endif
