/* Conversions between a code and the bits of an IEEE single, in integer steps. */
#ifndef FPGEN_KERNEL_FLOATS_H
#define FPGEN_KERNEL_FLOATS_H

#include "kernel/kernel.h"

/* code = value x scale + offset */
struct float_coding {
    double scale, offset;
    struct span codes;
    enum type type;
    int64_t period; /* if not 0, a value wraps into the first turn of the codes */
};

/* How far a code may be from the offset. */
static inline double float_coding_reach(const struct float_coding *coding)
{
    return real_max((double)coding->codes.last - coding->offset,
                    coding->offset - (double)coding->codes.first);
}

/* What a conversion adds to its rounding: so many codes, and a share of value x scale. */
struct float_margin {
    double absolute, relative;
};

/* The nearest code. NaN gives the first, and a value beyond the codes the nearer end. */
struct float_margin float_build_code(struct kernel *kernel, const struct spec *spec,
                                     const struct float_coding *coding);
/* The bits of the nearest float. */
struct float_margin float_build_bits(struct kernel *kernel, const struct spec *spec,
                                     const struct float_coding *coding);

/* The floats in their order, with the negative ones below 0. */
float float_of_rank(int32_t rank);
int32_t float_rank(float value);
uint32_t float_bits(float value);

#endif
