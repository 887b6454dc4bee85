/* The state of the search for binary points in scaling.c. */
#ifndef FPGEN_POLYNOMIAL_SCALER_H
#define FPGEN_POLYNOMIAL_SCALER_H

#include "polynomial/scaling.h"

enum { LEAST_FRACTION_BITS = -64, FRACTION_CHOICES = 160, MOST_PATHS = 32, MOST_CHOICES = 48 };

struct path {
    double score, jitter, bias; /* bias comes from the coarseness of constants */
    int row_bytes, alignment;
    const struct path *before;
    struct stage stage;
    int m_fraction_bits;
};

struct state {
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
    struct state (*states)[FRACTION_CHOICES];
};

/* The point at which a range just fills so many bits. */
static inline int filling(struct range range, int bits)
{
    return bits - (range.lo < 0) - real_bit_length(range_magnitude(range));
}

/* choices.c: Adds a point if it is new and within least..most. */
void choices_offer(struct choices *choices, int fraction_bits, int least, int most);
/* For the coefficient of the highest power. */
struct choices choices_for_top(const struct scaler *scaler);
/* For p(k), from a product whose point is `full`. */
struct choices choices_for_result(const struct scaler *scaler, int k, int full);
/* For a variable, an error in which moves y by `sensitivity` times as much. */
struct choices choices_for_variable(const struct scaler *scaler, struct fixed full,
                                    double sensitivity, int window);

#endif
