/* Ranges of whole numbers, and the types that hold them. */
#ifndef FPGEN_KERNEL_RANGE_H
#define FPGEN_KERNEL_RANGE_H

#include "base/type.h"

/* Ends above 2^53 are rounded outwards. */
struct range {
    double lo, hi;
};

#define EMPTY_RANGE ((struct range){INFINITY, -INFINITY})

static inline double range_magnitude(struct range range)
{
    return real_max(-range.lo, range.hi);
}

/* The bits that a value in it needs beside a sign. */
static inline int range_magnitude_bits(struct range range)
{
    return real_bit_length(real_max(real_max(range.hi, -range.lo - 1), 0.5));
}

static inline struct range range_union(struct range a, struct range b)
{
    return (struct range){real_min(a.lo, b.lo), real_max(a.hi, b.hi)};
}

static inline struct range range_with(struct range range, double value)
{
    return range_union(range, (struct range){value, value});
}

struct range range_of_type(enum type type);
bool range_fits(struct range range, enum type type);
/* The narrowest type of at least `bits` that holds the range; false if there is none. */
bool range_type(enum type *type, struct range range, int bits);

#endif
