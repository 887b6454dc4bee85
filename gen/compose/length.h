/* hypot: a sum of squares, and its root. */
#ifndef FPGEN_COMPOSE_LENGTH_H
#define FPGEN_COMPOSE_LENGTH_H

#include "cost/score.h"
#include "search/search.h"

void length_offer(struct best *best, const struct reference *reference,
                  const struct search_options *options);

#endif
