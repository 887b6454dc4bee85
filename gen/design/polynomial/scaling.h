/* Chooses the fraction bits and the kind of product for each stage of a polynomial. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_SCALING_H
#define FPGEN_DESIGN_POLYNOMIAL_SCALING_H

#include "design/polynomial/horner.h"

/* The plans that no other beats in both score and noise. The caller frees them. */
struct horner_plan *scaling_plans(size_t *count, struct context *context, const struct model *model,
                                  const struct profile *profile, double score_limit);

#endif
