/* From a fitted model to the cheapest working program that it allows. */
#ifndef FPGEN_POLYNOMIAL_QUANTISE_H
#define FPGEN_POLYNOMIAL_QUANTISE_H

#include "polynomial/model.h"

struct best {
    struct program *program; /* NULL, with an infinite score, until there is one */
    double score;
};

/* Replaces the best if the model can beat it. Stops once the work reaches `deadline`. */
void quantise(struct best *best, struct context *context, const struct model *model,
              double deadline);

#endif
