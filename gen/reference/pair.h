/*
 * The true values of atan2 and hypot. With n the smaller magnitude of a pair and d the larger, each
 * octant's value is a reflection of the first's.
 */
#ifndef FPGEN_REFERENCE_PAIR_H
#define FPGEN_REFERENCE_PAIR_H

#include "reference/reference.h"

/* An octant is these bits. The first argument counts as y. */
enum { OCTANT_STEEP = 1, OCTANT_LEFT = 2, OCTANT_BELOW = 4, OCTANT_COUNT = 8 };

struct pair {
    int64_t y, x;
};

/* The value in an octant is base + sign x the first octant's. */
struct octant_frame {
    double base;
    int sign;
    int twin; /* the least octant whose results these must mirror exactly */
};

/* A few roundings of doubles, as a share of the largest value. */
#define PAIR_ROUNDING 0x1p-48

/* What differs between the two functions. */
struct pair_source {
    bool (*init)(struct reference *reference, struct problem *problem);
    struct octant_frame (*frame)(const struct spec *spec, int octant);
    void (*fill)(double *values, const struct reference *reference, int64_t n, int64_t d,
                 size_t count);
    /* By MPFR alone, for the audit. It overwrites y. */
    double (*plain_value)(const struct reference *reference, mpfr_t y, const mpfr_t x);
    bool is_exact_on_lines; /* on an axis or a diagonal, a value that is a whole code is returned */
    bool is_same_in_all_octants;
};

const struct pair_source *pair_source_of(const struct spec *spec);

static inline struct octant_frame pair_frame(const struct spec *spec, int octant)
{
    return pair_source_of(spec)->frame(spec, octant);
}

static inline struct pair pair_in_octant(int octant, int64_t n, int64_t d)
{
    return (struct pair){(octant & OCTANT_STEEP ? d : n) * (octant & OCTANT_BELOW ? -1 : 1),
                         (octant & OCTANT_STEEP ? n : d) * (octant & OCTANT_LEFT ? -1 : 1)};
}

/* The largest d. */
static inline int64_t pair_reach(const struct spec *spec)
{
    return i64_max(-type_min(spec->input.type), type_max(spec->input.type));
}

/* Output codes in a turn. */
static inline double pair_turn(const struct spec *spec)
{
    return spec->output.format.period ? (double)spec->output.format.period
                                      : 2 * M_PI * spec->output.format.scale.value;
}

/* Output codes in a length of one input code. */
static inline double pair_gain(const struct spec *spec)
{
    return spec->output.format.scale.value / spec->input.scale.value;
}

/* No length is larger, before it is clamped. */
static inline double pair_longest(const struct spec *spec)
{
    return pair_gain(spec) * M_SQRT2 * (double)pair_reach(spec);
}

static inline bool pair_is_exact_on_diagonal(const struct spec *spec)
{
    return spec->output.format.period && spec->output.format.period % 8 == 0;
}

/* Replaces ratios from 0 to 1 with their angles, in output codes. */
void pair_angles(double *values, const struct reference *reference, size_t count);

/* The first octant's values from n on, clamped. */
static inline void pair_fill(double *values, const struct reference *reference, int64_t n,
                             int64_t d, size_t count)
{
    pair_source_of(reference->spec)->fill(values, reference, n, d, count);
}

double pair_value(const struct reference *reference, struct pair pair);

/* Of a result from the true value, round the circle where there is a period. */
double pair_error(const struct reference *reference, struct pair pair, int64_t result);

/* A seeded pair of any length, so that short vectors get their share. The generated test has a
 * copy. */
struct pair pair_draw(uint32_t *state, enum type type);

#endif
