/* Folds a pair into the first octant, and an angle back out of it. */
#ifndef FPGEN_COMPOSE_FOLDING_H
#define FPGEN_COMPOSE_FOLDING_H

#include "kernel/build.h"
#include "reference/pair.h"

struct folded {
    int smaller, larger;             /* of the magnitudes */
    int is_steep, is_left, is_below; /* conditions */
};

struct folded folding_build(struct kernel *kernel);

enum unfolding {
    UNFOLD_BY_CHOICES, /* a subtraction under each condition */
    UNFOLD_BY_MASK,    /* one exclusive or, for a period that is a power of two */
    UNFOLDING_COUNT
};

/* The fraction bits that the first octant's angle needs, and the error that unfolding then adds. */
struct guard {
    int bits;
    double loss; /* in LSB, with the rounding of the guard bits */
};

struct guard folding_guard(const struct spec *spec);

/* NO_VALUE if that way does not suit. */
int folding_undo(struct kernel *kernel, enum unfolding way, const struct folded *folded, int angle,
                 const struct reference *reference);

#endif
