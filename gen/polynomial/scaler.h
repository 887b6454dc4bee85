/* Within the design stage: the state of the search for binary points in scaling.c. */
#ifndef FPGEN_POLYNOMIAL_SCALER_H
#define FPGEN_POLYNOMIAL_SCALER_H

#include "polynomial/horner.h"

enum { LEAST_POINT = -64, POINTS = 160, MOST_WAYS = 32, MOST_CHOICES = 48 };

struct way {
    double score, jitter, bias; /* bias comes from the coarseness of constants */
    int row_bytes, alignment;
    const struct way *before;
    struct stage stage;
    int m_point;
};

struct state {
    int count;
    struct way ways[MOST_WAYS];
};

struct choices {
    int count, point[MOST_CHOICES];
};

struct scaler {
    struct workshop *workshop;
    const struct model *model;
    const struct shape *shape;
    struct kernel *kernel;
    struct fixed v, w, t;
    double score_limit, least_stage;
    double noise_limit, jitter_limit; /* less what the variable's truncation takes */
    double final_lead; /* by which a finished way must be cheaper, to rule out another */
    bool must_be_smooth;
    int row_budget;
    struct state (*states)[POINTS];
};

/* The point at which a range just fills so many bits. */
static inline int filling(struct range range, int bits)
{
    return bits - (range.lo < 0) - real_bit_length(range_magnitude(range));
}

/* points.c. Adds a point if it is new and within least..most. */
void choices_offer(struct choices *choices, int point, int least, int most);
/* For the coefficient of the highest power. */
struct choices leading_points(const struct scaler *scaler);
/* For p(k), from a product whose point is `full`. */
struct choices result_points(const struct scaler *scaler, int k, int full);
/* For a variable, an error in which moves y by `reach` times as much. */
struct choices variable_points(const struct scaler *scaler, struct fixed full, double reach,
                               int window);

#endif
