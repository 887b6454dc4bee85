/* Builds products, in the ways that different cores prefer. */
#ifndef FPGEN_KERNEL_PRODUCT_H
#define FPGEN_KERNEL_PRODUCT_H

#include "kernel/truncated.h"

enum product_kind {
    PRODUCT_WHOLE,   /* one multiplication, in a type that holds it */
    PRODUCT_PIECES,  /* from halves, without the product of two low halves */
    PRODUCT_BITWISE, /* a shift and an addition for each bit of b, where there is no multiplier */
};

/* About a b / 2^shift. `expected` bounds a b. */
struct product product_build(struct kernel *kernel, enum product_kind kind, int a, int b, int shift,
                             struct range expected);

/* The spread of its error, in its last places, where a last shift counts as one. */
static inline double product_noise(struct product product)
{
    return range_magnitude(product.loss) +
           (product.last_shift > 0 ? power_of_two(-product.last_shift) : 0);
}

#endif
