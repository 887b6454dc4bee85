/* What each operation on a `float` costs in each core's usual C library, with no FPU. */
#ifndef FPGEN_TARGET_SOFT_FLOAT_H
#define FPGEN_TARGET_SOFT_FLOAT_H

#include "target/target.h"

/* The library's functions start at FLOAT_FLOOR. */
enum float_operation {
    FLOAT_FROM_INTEGER,
    FLOAT_TO_INTEGER,
    FLOAT_ADD,
    FLOAT_MULTIPLY,
    FLOAT_COMPARE,
    FLOAT_DIVIDE,
    FLOAT_FLOOR,
    FLOAT_SQRT,
    FLOAT_EXP,
    FLOAT_LOG,
    FLOAT_POW,
    FLOAT_SIN,
    FLOAT_TAN,
    FLOAT_ATAN,
    FLOAT_ASIN,
    FLOAT_TANH,
    FLOAT_OPERATIONS
};

/*
 * For each operation, the slowest call on ordinary operands, and the bytes of its routine. Those
 * leave out what the conversions and an addition link, and for a function a product too.
 * NULL where nothing could be measured.
 */
const struct price *soft_float_prices(const struct target *target);

#endif
