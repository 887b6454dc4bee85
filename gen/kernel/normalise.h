/* Builds the steps that shift a value up to a mantissa. */
#ifndef FPGEN_KERNEL_NORMALISE_H
#define FPGEN_KERNEL_NORMALISE_H

#include "kernel/build.h"

struct normalised {
    int value; /* u << (count x unit), within `bits` bits */
    int count;
    int bits;
    int least_count; /* at the largest u */
};

/*
 * Shifts u left in units of `unit` bits, until one of its top `unit` bits is set, but no further
 * than a u of `floor_bits` bits would go.
 */
struct normalised normalise_build(struct kernel *kernel, int u, int unit, int floor_bits);

#endif
