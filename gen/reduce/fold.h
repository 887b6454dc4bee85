/* Reductions of a formula by its flat tails and its symmetry. */
#ifndef FPGEN_REDUCE_FOLD_H
#define FPGEN_REDUCE_FOLD_H

#include "reduce/reduction.h"

void fold_list(struct reductions *list, const struct reference *reference,
               const struct samples *samples);

#endif
