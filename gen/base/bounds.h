/*
 * Interval arithmetic in doubles. An end is rounded outwards only if it is not exact, so whole
 * numbers and zeros stay as they are. An end may be infinite, but what lies within is finite.
 */
#ifndef FPGEN_BASE_BOUNDS_H
#define FPGEN_BASE_BOUNDS_H

#include "base/number.h"

struct bounds {
    double lo, hi;
};

#define UNBOUNDED ((struct bounds){-INFINITY, INFINITY})
#define NO_BOUNDS ((struct bounds){INFINITY, -INFINITY})

static inline struct bounds exactly(double value)
{
    return (struct bounds){value, value};
}

static inline struct bounds within(double size)
{
    return (struct bounds){-size, size};
}

static inline bool bounds_are_empty(struct bounds a)
{
    return a.lo > a.hi;
}

static inline bool bounds_are(struct bounds a, double value)
{
    return a.lo == value && a.hi == value;
}

static inline bool bounds_hold(struct bounds a, double value)
{
    return a.lo <= value && value <= a.hi;
}

/* The largest magnitude within them, and the least. */
static inline double bounds_most(struct bounds a)
{
    return real_max(-a.lo, a.hi);
}

static inline double bounds_least(struct bounds a)
{
    return real_max(0, real_max(a.lo, -a.hi));
}

static inline struct bounds bounds_size(struct bounds a)
{
    return (struct bounds){bounds_least(a), bounds_most(a)};
}

static inline double bounds_middle(struct bounds a)
{
    return a.lo / 2 + a.hi / 2;
}

static inline struct bounds bounds_hull(struct bounds a, struct bounds b)
{
    return (struct bounds){real_min(a.lo, b.lo), real_max(a.hi, b.hi)};
}

static inline struct bounds bounds_meet(struct bounds a, struct bounds b)
{
    return (struct bounds){real_max(a.lo, b.lo), real_min(a.hi, b.hi)};
}

static inline struct bounds bounds_min(struct bounds a, struct bounds b)
{
    return (struct bounds){real_min(a.lo, b.lo), real_min(a.hi, b.hi)};
}

static inline struct bounds bounds_max(struct bounds a, struct bounds b)
{
    return (struct bounds){real_max(a.lo, b.lo), real_max(a.hi, b.hi)};
}

static inline struct bounds bounds_negate(struct bounds a)
{
    return (struct bounds){-a.hi, -a.lo};
}

/* Of a value that is known to be whole. */
static inline struct bounds bounds_inwards(struct bounds a)
{
    return (struct bounds){ceil(a.lo), floor(a.hi)};
}

struct bounds bounds_add(struct bounds a, struct bounds b);
struct bounds bounds_subtract(struct bounds a, struct bounds b);
struct bounds bounds_multiply(struct bounds a, struct bounds b);
struct bounds bounds_square(struct bounds a);
/* These two are unbounded wherever they may be undefined. */
struct bounds bounds_divide(struct bounds a, struct bounds b);
struct bounds bounds_root(struct bounds a);

/* The number with the fewest bits between the ends, if there is any. They must differ. */
double bounds_roundest(struct bounds x);

#endif
