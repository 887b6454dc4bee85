/* Reductions of a sinusoid: its phase is folded to a half or a quarter of a wave. */
#ifndef FPGEN_REDUCE_WAVE_H
#define FPGEN_REDUCE_WAVE_H

#include "reduce/reduction.h"

/* `width` is the word that the half wave is shifted up to fill, or 0. */
MUST_CHECK bool wave_reduce(struct reduction *reduction, const struct reference *reference,
                            bool mirrored, int width);
void wave_list(struct reductions *list, const struct reference *reference,
               const struct samples *samples);

#endif
