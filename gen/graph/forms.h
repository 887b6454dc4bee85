/*
 * Within the graph stage: affine forms. Intervals forget that two operands move together, so they
 * cannot see terms cancel. A form keeps how a quantity depends on each input, and on what each
 * operation that is not linear adds.
 */
#ifndef FPGEN_GRAPH_FORMS_H
#define FPGEN_GRAPH_FORMS_H

#include "graph/enclose.h"

/* NULL if no two operands have an input in common, since intervals are then exact. The caller frees
 * it. */
struct forms *forms_new(const struct graph *graph);

/* Forgets the last box. */
void forms_begin(struct forms *forms, bool is_point);

/*
 * Finds a quantity's form after those of its operands, and gives the bounds that it shows. All
 * of it holds only at the box's tuples.
 */
struct bounds forms_enclose(struct encloser *encloser, const struct box *box, int quantity,
                            struct bounds known);

#endif
