#include "base/bounds.h"

#include <float.h>

/* Between these, no step of finding a product's error overflows or underflows. */
#define LEAST_PLAIN 0x1p-400
#define MOST_PLAIN 0x1p400

/* The true result is above the rounded one if `excess` is positive. NaN says that it is not known.
 */
static inline struct bounds around(double rounded, double excess)
{
    const double size = real_min(fabs(rounded), DBL_MAX), gap = size * DBL_EPSILON + DBL_MIN;
    const double finite = rounded < 0 ? -size : size;
    return (struct bounds){excess >= 0 ? rounded : finite - gap,
                           excess <= 0 ? rounded : finite + gap};
}

/* By Knuth's two-sum. */
static inline struct bounds sum(double a, double b)
{
    const double rounded = a + b, from_b = rounded - a;
    return around(rounded, (a - (rounded - from_b)) + (b - from_b));
}

static bool is_plain(double value)
{
    return fabs(value) > LEAST_PLAIN && fabs(value) < MOST_PLAIN;
}

static double high_half(double value)
{
    const double spread = value * (0x1p27 + 1);
    return spread - (spread - value);
}

/* a b less its double, by Dekker's product. */
static inline double product_excess(double a, double b)
{
    const double a1 = high_half(a), a0 = a - a1, b1 = high_half(b), b0 = b - b1;
    return is_plain(a) && is_plain(b) ? ((a1 * b1 - a * b) + a1 * b0 + a0 * b1) + a0 * b0 : NAN;
}

static inline struct bounds product(double a, double b)
{
    return a == 0 || b == 0 ? exactly(0) : around(a * b, product_excess(a, b));
}

/* For a positive b. */
static inline struct bounds quotient(double a, double b)
{
    const double rounded = a / b;
    if (a == 0 || b == INFINITY)
        return exactly(0);
    return around(rounded, (a - rounded * b) - product_excess(rounded, b));
}

static struct bounds root(double a)
{
    const double rounded = sqrt(a);
    return a == 0 ? exactly(0)
                  : around(rounded, (a - rounded * rounded) - product_excess(rounded, rounded));
}

struct bounds bounds_add(struct bounds a, struct bounds b)
{
    if (bounds_are(b, 0) || bounds_are(a, 0))
        return bounds_are(b, 0) ? a : b;
    return (struct bounds){sum(a.lo, b.lo).lo, sum(a.hi, b.hi).hi};
}

struct bounds bounds_subtract(struct bounds a, struct bounds b)
{
    return bounds_add(a, bounds_negate(b));
}

static struct bounds times_size(struct bounds a, double size)
{
    return (struct bounds){product(a.lo, size).lo, product(a.hi, size).hi};
}

static struct bounds product_of_sizes(struct bounds a, struct bounds b)
{
    /* An underflow keeps its sign. */
    return (struct bounds){real_max(product(a.lo, b.lo).lo, 0), product(a.hi, b.hi).hi};
}

struct bounds bounds_multiply(struct bounds a, struct bounds b)
{
    if (b.hi <= 0 && b.lo < 0)
        return bounds_negate(bounds_multiply(a, bounds_negate(b)));
    if (a.hi <= 0 && a.lo < 0)
        return bounds_negate(bounds_multiply(bounds_negate(a), b));
    if (bounds_are(b, 1) || bounds_are(a, 0))
        return a;
    if (bounds_are(a, 1) || bounds_are(b, 0))
        return b;
    if (a.lo >= 0 && b.lo >= 0)
        return product_of_sizes(a, b);
    if (a.lo >= 0 || b.lo >= 0)
        return a.lo >= 0 ? times_size(b, a.hi) : times_size(a, b.hi);
    return bounds_hull(times_size(a, b.hi), bounds_negate(times_size(a, -b.lo)));
}

struct bounds bounds_square(struct bounds a)
{
    const struct bounds size = bounds_size(a);
    return bounds_multiply(size, size);
}

struct bounds bounds_divide(struct bounds a, struct bounds b)
{
    if (bounds_hold(b, 0))
        return UNBOUNDED;
    if (bounds_are(b, 1) || bounds_are(a, 0))
        return a;
    if (b.hi < 0)
        return bounds_divide(bounds_negate(a), bounds_negate(b));
    return (struct bounds){quotient(a.lo, a.lo < 0 ? b.lo : b.hi).lo,
                           quotient(a.hi, a.hi < 0 ? b.hi : b.lo).hi};
}

struct bounds bounds_root(struct bounds a)
{
    return a.lo < 0 ? UNBOUNDED : (struct bounds){root(a.lo).lo, root(a.hi).hi};
}

double bounds_roundest(struct bounds x)
{
    if (x.lo < 0 && x.hi > 0)
        return 0;
    const int length = ilogb(x.hi - x.lo);
    double cut = x.hi;
    for (int bit = length + 1; bit >= length - 1 && !(cut < x.hi); bit--)
        cut = ldexp(floor(ldexp(x.lo, -bit)) + 1, bit);
    return cut;
}
