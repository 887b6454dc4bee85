/* Designs that compute a quotient or a square root exactly. */
#ifndef FPGEN_COMPOSE_EXACT_H
#define FPGEN_COMPOSE_EXACT_H

#include "cost/score.h"
#include "search/search.h"

/* Offers each that suits the reference. */
void exact_offer(struct best *best, const struct reference *reference,
                 const struct search_options *options);

#endif
