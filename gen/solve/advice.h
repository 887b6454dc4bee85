/* Shorter searches with one demand relaxed at a time, to name the key that would help. */
#ifndef FPGEN_SOLVE_ADVICE_H
#define FPGEN_SOLVE_ADVICE_H

#include "solve/solve.h"

/* Why a search failed, and what would let it succeed. */
void advise_on_failure(const struct reference *reference, int output, struct effort effort,
                       struct problem *problem);

/* Warns of large tables, with the key that would shrink them. */
void advise_on_tables(struct outcome *outcome, struct effort effort);

/* Warns if soft float would be faster, with the keys that may help. They are not tried. */
void advise_on_speed(struct outcome *outcome);

#endif
