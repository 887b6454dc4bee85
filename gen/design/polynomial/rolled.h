/* Horner's rule as a loop over a table, with one high-half product for every stage. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_ROLLED_H
#define FPGEN_DESIGN_POLYNOMIAL_ROLLED_H

#include "design/polynomial/polynomial.h"

enum {
    ROLLED_LEAST_DEGREE = 3, /* below it, the loop's own steps outweigh those that it saves */
    ROLLED_MOST_PLANS = 16,  /* four products, with a sign or none, and with c0 split or whole */
};

/* Gives the plans that are quiet enough, and how many. They have no scores yet. */
size_t rolled_plans(struct horner_plan plans[ROLLED_MOST_PLANS], struct context *context,
                    const struct model *model, const struct profile *profile);

/*
 * Appends all stages, and sets steps->y. The tuner gives each constant as a value, and gets the
 * same stages unrolled; otherwise `constants` is NULL.
 */
void rolled_build(struct horner_steps *steps, struct kernel *kernel,
                  const struct polynomial *polynomial, int t, int row, const int *constants);

#endif
