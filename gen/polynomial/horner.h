/* A model as integer steps, by Horner's rule. */
#ifndef FPGEN_POLYNOMIAL_HORNER_H
#define FPGEN_POLYNOMIAL_HORNER_H

#include "polynomial/profile.h"

/* Room for what rounding and tuning add to a real value, in its last places. */
#define HORNER_PADDING 2

/* How p(k) is made: a product, a shift, the constant's addition, and another shift. */
struct stage {
    enum product_kind product;
    bool swapped; /* the variable is the product's first operand */
    int sum_fraction_bits, fraction_bits;
};

struct plan {
    const struct profile *profile;
    int t_fraction_bits, m_fraction_bits;
    struct stage stage[FIT_MAX_TERMS];
    double noise; /* the spread of all rounding errors, in units of margin */
    size_t order; /* breaks ties, so that every qsort agrees */
    double score;
};

struct fixed {
    int value, fraction_bits;
};

struct stage_steps {
    int value;              /* NO_VALUE if the stage cannot be built */
    double noise;           /* in units of y for k = 0, else of p(k) */
    int base;               /* the constant with the binary slope */
    struct fixed unshifted; /* the product before its last shift */
    int slope_term;         /* the variable as the binary slope adds it */
};

/* The whole numbers that a real range may come to, rounded out to powers of two. */
struct range horner_hull(struct range range, int fraction_bits, double padding);
struct range horner_column_range(const struct profile *profile, int k, int fraction_bits);

/* Appends one stage. `w` is the variable at full width, for the binary slope. */
struct stage_steps horner_stage(struct kernel *kernel, const struct goal *goal,
                                const struct profile *profile, int k, struct stage stage,
                                int constant, struct fixed p, struct fixed variable,
                                struct fixed w);

#endif
