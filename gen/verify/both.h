/* Within the verify stage: that a sincos gives what the sine and the cosine do. */
#ifndef FPGEN_VERIFY_BOTH_H
#define FPGEN_VERIFY_BOTH_H

#include "verify/survey.h"

bool both_agrees(const struct itinerary *itinerary, const struct program *program);

#endif
