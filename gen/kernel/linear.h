/* A line divided by a constant and rounded down, exactly, with no loop. */
#ifndef FPGEN_KERNEL_LINEAR_H
#define FPGEN_KERNEL_LINEAR_H

#include "kernel/kernel.h"
#include "reference/closed.h"

enum linear_method {
    LINEAR_PRODUCT,      /* one product by a reciprocal, a sum and a shift */
    LINEAR_BARE_PRODUCT, /* the same with a longer reciprocal, which needs no sum */
    LINEAR_PIECES,       /* an estimate from half words, which the remainder corrects */
    LINEAR_DIVIDE,
    LINEAR_METHOD_COUNT
};

/* floor(line(x) / d), for a positive d. NO_VALUE if the method does not suit. */
int linear_build(struct kernel *kernel, enum linear_method method, int x, struct line line,
                 int64_t d);

#endif
