/* The state of the search for binary points in scaling.c. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_SCALER_H
#define FPGEN_DESIGN_POLYNOMIAL_SCALER_H

#include "design/polynomial/scaling.h"

enum {
    LEAST_FRACTION_BITS =
        -64, /* with the next, more than a product of two 64-bit values can have */
    MOST_FRACTION_BITS = 95,
    FRACTION_CHOICES = MOST_FRACTION_BITS - LEAST_FRACTION_BITS + 1,
    MOST_PATHS = 32, /* to one state; past this the dearest gives way */
    MOST_CHOICES = 48,
};

/* Other constants make up for all but this share of the rounding of one from c2 up. */
#define HIGH_TERM_ROUNDING_SHARE 0.1

/* A choice for each stage so far. Noise is in units of margin. */
struct path {
    double score;
    double jitter; /* noise that varies from one input to the next, and so may step backwards */
    double bias;   /* noise that does not: the coarseness of constants, and a staircase */
    int row_bytes, alignment;
    const struct path *before;
    struct horner_step stage;
    int m_fraction_bits;
};

struct partial_sum {
    int count;
    struct path paths[MOST_PATHS];
};

struct choices {
    int count, item[MOST_CHOICES];
};

struct scaler {
    struct context *context;
    const struct model *model;
    const struct profile *profile;
    struct kernel *kernel;
    struct fixed v, w, t;
    double score_limit, least_stage;
    double noise_limit, jitter_limit; /* less what the variable's truncation takes */
    double final_gap; /* by which a finished path must be cheaper, to rule out another */
    bool must_be_smooth;
    int row_budget;
    struct partial_sum (*states)[FRACTION_CHOICES];
};

/* The fraction bits at which a range just fills so many bits. */
static inline int filling(struct range range, int bits)
{
    return bits - (range.lo < 0) - real_bit_length(range_magnitude(range));
}

/* scaling.c: the most noise that a plan may have, and how much of a constant's rounding counts. */
double scaling_noise_limit(const struct model *model, const struct context *context);
double scaling_rounding_share(const struct model *model, int k);

/* choices.c: the numbers of fraction bits worth trying. This adds one if it is new and within
 * least..most. */
void choices_offer(struct choices *choices, int fraction_bits, int least, int most);
/* For the coefficient of the highest power. */
struct choices choices_for_top(const struct scaler *scaler);
/* For p(k), from a product with `full` fraction bits. */
struct choices choices_for_result(const struct scaler *scaler, int k, int full);
/* For a variable, an error in which moves y by `sensitivity` times as much. */
struct choices choices_for_variable(const struct scaler *scaler, struct fixed full,
                                    double sensitivity, int window);

#endif
