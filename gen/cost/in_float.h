/* An estimate of the code that fpgen replaces: the same formula in soft float. */
#ifndef FPGEN_COST_IN_FLOAT_H
#define FPGEN_COST_IN_FLOAT_H

#include "read/config/config.h"

/*
 * In whole numbers, with the conversions from and to codes. False if the target has no prices, or
 * the formula has a curve, which could be written in many ways.
 */
MUST_CHECK bool cost_in_float(struct price *price, const struct spec *spec);

#endif
