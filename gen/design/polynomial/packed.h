/*
 * A table of lines with one word a row: c0 above c1. The word is added as it is, which only moves
 * the variable by its last place, so one load and no shift give both.
 */
#ifndef FPGEN_DESIGN_POLYNOMIAL_PACKED_H
#define FPGEN_DESIGN_POLYNOMIAL_PACKED_H

#include "design/polynomial/polynomial.h"

enum { PACKED_MOST_PLANS = 24 };

/* Gives the plans that are quiet enough, and how many. They have no scores yet. */
size_t packed_plans(struct horner_plan plans[PACKED_MOST_PLANS], const struct context *context,
                    const struct model *model, const struct profile *profile);

/* Appends the line, and sets steps->y. The tuner gives the two constants apart; otherwise
 * `constants` is NULL. */
void packed_build(struct horner_steps *steps, struct kernel *kernel,
                  const struct polynomial *polynomial, int t, int row, const int *constants);

#endif
