/* A model as integer steps, by Horner's rule. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_HORNER_H
#define FPGEN_DESIGN_POLYNOMIAL_HORNER_H

#include "design/polynomial/profile.h"

/* Room for what rounding and tuning add to a real value, in its last places. */
#define HORNER_PADDING 2

/* How p(k) is made: a product, a shift, the constant's addition, and another shift. */
struct horner_step {
    struct cuts cuts;
    bool is_bitwise; /* the product, in place of cuts */
    bool is_split; /* c0 is kept as a whole part and a fraction, since the two would pass 32 bits */
    int sum_fraction_bits, fraction_bits;
};

enum plan_kind {
    PLAN_STAGES, /* each with its own product and fraction bits */
    PLAN_ROLLED, /* all alike, as the passes of one loop */
    PLAN_PACKED, /* a line, with both constants in one word */
};

struct horner_plan {
    const struct profile *profile;
    enum plan_kind kind;
    int t_fraction_bits, m_fraction_bits;
    struct horner_step stage[FIT_MAX_TERMS];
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

/* What a stage is made from. */
struct stage_operands {
    int constant, whole; /* the second only if it is split, and then the first is its fraction */
    struct fixed p, variable;
    struct fixed w; /* the variable at full width, for the binary slope */
};

/* Appends one stage. */
struct stage_steps horner_stage(struct kernel *kernel, const struct goal *goal,
                                const struct profile *profile, int k, struct horner_step stage,
                                const struct stage_operands *of);

#endif
