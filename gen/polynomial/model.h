/* Within the design stage: real polynomials that meet a goal, one for each row of a layout. */
#ifndef FPGEN_POLYNOMIAL_MODEL_H
#define FPGEN_POLYNOMIAL_MODEL_H

#include "polynomial/context.h"
#include "polynomial/goal.h"
#include "polynomial/layout.h"

/* More margin than this is not worth a higher degree. */
#define AMPLE_MARGIN 0.8

/* The points of the goal that fall in one row. */
struct segment {
    size_t row, begin, end;
    int degree;
    double coefficient[FIT_MAX_TERMS];
};

struct model {
    const struct goal *goal;
    const struct layout *layout;
    size_t rows;
    int v_fraction_bits, w_fraction_bits;
    double *t, *m; /* v and w at each point, scaled by those to lie within -1..1 */
    struct segment *segments;
    size_t segment_count, hardest;
    int degree;
    double margin; /* the least of any row, as a share of the spare error */
};

/* False if the layout does not suit the goal, and then there is nothing to clear. */
MUST_CHECK bool model_init(struct model *model, struct context *context, const struct goal *goal,
                           const struct layout *layout);
void model_clear(struct model *model);
/* Whether each row has the points to pin down a polynomial of this degree. */
bool model_is_sampled_enough(const struct model *model, int degree);
/* Fits only the row that seems hardest. */
MUST_CHECK bool model_may_fit(struct model *model, struct context *context, int degree);
MUST_CHECK bool model_fit(struct model *model, struct context *context, int degree);

/* Makes a LAYOUT_BREAKS with each row as long as `margin` allows. The caller frees `starts`. */
MUST_CHECK bool model_find_breaks(struct layout *layout, struct context *context,
                                  const struct goal *goal, int degree, double margin,
                                  size_t most_rows);

/*
 * What scaling needs to know of a model. With p(degree) = c(degree) and p(k) = c(k) + t p(k + 1),
 * the polynomial is p(0) = c(0) + binary_slope m + m p(1). A binary slope is a power of two that is
 * taken out of c(1): it needs no multiplication, and leaves the products less to carry.
 */
struct profile {
    double binary_slope;
    int sign[FIT_MAX_TERMS]; /* that keeps p(k) mostly positive */
    /* These are each multiplied by the sign of the p in them. */
    struct range coefficient[FIT_MAX_TERMS], partial[FIT_MAX_TERMS], product[FIT_MAX_TERMS];
    /* The most margin that is lost for each unit of error in p(k), t, m, and t and m as one. */
    double sensitivity[FIT_MAX_TERMS], t_sensitivity, m_sensitivity, joint_sensitivity;
    double mean_sensitivity; /* of t and m as one */
};

void profile_init(struct profile *profile, const struct model *model, double binary_slope);
/* The binary slope that suits a profile without one, or 0. */
double profile_binary_slope(const struct profile *profile);

/*
 * Whether to tune plans that others seem to beat. With every input at hand the outcome is partly
 * chance, and a sinusoid has so few candidates that there is time to try.
 */
static inline bool model_merits_many_plans(const struct model *model)
{
    return model->rows == 1 && model->goal->samples->exhaustive &&
           spec_is_sinusoid(model->goal->reference->spec);
}

#endif
