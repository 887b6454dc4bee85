/* The value of a curve through points: a polynomial in its variable, between each two of them. */
#include "read/curve/parts.h"

#include <math.h>

enum { NEIGHBOURS = 4 }; /* the points that a smooth segment depends on */

void curve_variable_at(mpfi_t value, const struct curve *curve, size_t point)
{
    mpfi_set_q(value, curve->points.item[point].x);
    if (formula_root(&curve->formula)->kind != NODE_X &&
        formula_enclose_at(value, &curve->formula, value) != ENCLOSURE_OK)
        mpfi_interv_d(value, -INFINITY, INFINITY);
}

/* Of the segment before, the segment itself, and the one after. */
struct stencil {
    mpfi_t u[NEIGHBOURS], width[NEIGHBOURS - 1], secant[NEIGHBOURS - 1], slope[2], scratch;
    int rise[NEIGHBOURS - 1]; /* the sign of the change in y */
};

static void each_of_stencil(struct stencil *s, mpfr_prec_t precision)
{
    mpfi_ptr all[] = {s->u[0],     s->u[1],     s->u[2],      s->u[3],      s->width[0],
                      s->width[1], s->width[2], s->secant[0], s->secant[1], s->secant[2],
                      s->slope[0], s->slope[1], s->scratch};
    for (size_t i = 0; i < sizeof all / sizeof(mpfi_ptr); i++) {
        if (precision)
            mpfi_init2(all[i], precision);
        else
            mpfi_clear(all[i]);
    }
}

/* The weighted harmonic mean of two secants, after Fritsch and Butland; 0 at a peak or a flat. */
static void inner_slope(mpfi_t slope, struct stencil *s, int first)
{
    mpfi_set_ui(slope, 0);
    if (s->rise[first] * s->rise[first + 1] <= 0)
        return;
    for (int i = 0; i < 2; i++) {
        mpfi_mul_2ui(s->scratch, s->width[first + 1 - i], 1);
        mpfi_add(s->scratch, s->scratch, s->width[first + i]);
        mpfi_div(s->scratch, s->scratch, s->secant[first + i]);
        mpfi_add(slope, slope, s->scratch);
    }
    mpfi_add(s->scratch, s->width[first], s->width[first + 1]);
    mpfi_mul_ui(s->scratch, s->scratch, 3);
    mpfi_div(slope, s->scratch, slope);
}

/* The slope of the parabola through three points, kept between 0 and 3 times the end's secant. */
static void end_slope(mpfi_t slope, struct stencil *s, int inner)
{
    mpfi_set_ui(slope, 0);
    if (!s->rise[1])
        return;
    mpfi_div(slope, s->secant[inner], s->secant[1]);
    mpfi_ui_sub(slope, 1, slope);
    mpfi_add(s->scratch, s->width[1], s->width[inner]);
    mpfi_div(s->scratch, s->width[1], s->scratch);
    mpfi_mul(slope, slope, s->scratch);
    mpfi_add_ui(slope, slope, 1);
    mpfr_ptr ends[] = {&slope->left, &slope->right};
    for (int i = 0; i < 2; i++) {
        if (mpfr_sgn(ends[i]) < 0)
            mpfr_set_zero(ends[i], i ? -1 : 1); /* MPFI's signs for a zero end */
        else if (mpfr_cmp_ui(ends[i], 3) > 0)
            mpfr_set_ui(ends[i], 3, MPFR_RNDN);
    }
    mpfi_mul(slope, slope, s->secant[1]);
}

/* Sets the coefficients in the distance from the variable's value at `first`, and gives the degree.
 */
static int segment_polynomial(struct series *c, mpfi_t origin, const struct curve *curve,
                              size_t first)
{
    const struct point *item = curve->points.item;
    const bool is_smooth = curve->kind == CURVE_SMOOTH && curve->points.count > 2;
    const int from = is_smooth && first > 0 ? 0 : 1,
              to = is_smooth && first + 2 < curve->points.count ? 3 : 2;
    struct stencil s;
    each_of_stencil(&s, series_precision(c));
    for (int i = from; i <= to; i++)
        curve_variable_at(s.u[i], curve, first + (size_t)i - 1);
    mpq_t change;
    mpq_init(change);
    for (int i = from; i < to; i++) {
        mpq_sub(change, item[first + (size_t)i].y, item[first + (size_t)i - 1].y);
        s.rise[i] = mpq_sgn(change);
        mpfi_sub(s.width[i], s.u[i + 1], s.u[i]);
        mpfi_q_div(s.secant[i], change, s.width[i]);
    }
    mpq_clear(change);
    series_resize(c, is_smooth ? 4 : 2);
    mpfi_set(origin, s.u[1]);
    mpfi_set_q(c->term[0], item[first].y);
    mpfi_set(c->term[1], s.secant[1]);
    if (is_smooth) {
        (from ? end_slope : inner_slope)(s.slope[0], &s, from ? 2 : 0);
        (to == 2 ? end_slope : inner_slope)(s.slope[1], &s, to == 2 ? 0 : 1);
        /* Hermite's cubic, from how far each end's slope is from the secant. */
        mpfi_set(c->term[1], s.slope[0]);
        mpfi_sub(s.slope[0], s.slope[0], s.secant[1]);
        mpfi_sub(s.slope[1], s.slope[1], s.secant[1]);
        mpfi_add(c->term[3], s.slope[0], s.slope[1]);
        mpfi_add(c->term[2], c->term[3], s.slope[0]);
        mpfi_neg(c->term[2], c->term[2]);
        mpfi_div(c->term[2], c->term[2], s.width[1]);
        mpfi_sqr(s.scratch, s.width[1]);
        mpfi_div(c->term[3], c->term[3], s.scratch);
    }
    const int degree = s.rise[1] ? c->terms - 1 : 0;
    each_of_stencil(&s, 0);
    return degree;
}

static enum enclosure enclose_polynomial(struct series *y, const struct curve *curve,
                                         const struct series *x, mpfi_srcptr origin,
                                         mpfi_srcptr coefficients, int degree)
{
    struct series t, product;
    series_init(&t, series_precision(y));
    series_init(&product, series_precision(y));
    const bool ok = formula_enclose(&t, &curve->formula, x) == ENCLOSURE_OK;
    mpfi_sub(t.term[0], t.term[0], origin);
    series_resize(y, 1);
    mpfi_set(y->term[0], &coefficients[degree]);
    for (int k = degree - 1; ok && k >= 0; k--) {
        series_multiply(&product, y, &t);
        series_set(y, &product);
        mpfi_add(y->term[0], y->term[0], &coefficients[k]);
    }
    series_clear(&t);
    series_clear(&product);
    return ok ? ENCLOSURE_OK : ENCLOSURE_UNSURE;
}

/* Stretch 0 lies before the first point, and the one numbered `count` after the last. */
static enum enclosure enclose_stretch(struct series *y, const struct curve *curve, size_t stretch,
                                      const struct series *x)
{
    const bool is_beyond = stretch == 0 || stretch == curve->points.count;
    const struct point *end = &curve->points.item[stretch ? stretch - 1 : 0];
    struct series own;
    mpfi_t origin;
    series_init(&own, series_precision(y));
    mpfi_init2(origin, series_precision(y));
    enum enclosure status = ENCLOSURE_OK;
    if (curve->kind == CURVE_FITTED) {
        mpfi_set_q(own.term[0], end->x);
        status = enclose_polynomial(y, curve, is_beyond ? &own : x, curve->centre,
                                    *curve->coefficient, curve->degree);
    } else if (is_beyond) {
        series_resize(y, 1);
        mpfi_set_q(y->term[0], end->y);
    } else {
        const int degree = segment_polynomial(&own, origin, curve, stretch - 1);
        status = enclose_polynomial(y, curve, x, origin, *own.term, degree);
    }
    series_clear(&own);
    mpfi_clear(origin);
    return status;
}

/* At a point itself, it is the stretch after it, or with `prefers_earlier` the one before. */
static size_t find_stretch(const struct curve *curve, mpfr_srcptr x, bool prefers_earlier)
{
    size_t lo = 0, hi = curve->points.count;
    while (lo < hi) {
        const size_t middle = (lo + hi) / 2;
        if (mpfr_cmp_q(x, curve->points.item[middle].x) >= prefers_earlier)
            lo = middle + 1;
        else
            hi = middle;
    }
    /* A fit has one polynomial for all. */
    return curve->kind == CURVE_FITTED && lo > 1 && lo < curve->points.count ? 1 : lo;
}

enum enclosure points_enclose(struct series *y, const struct callable *self, const struct series *x)
{
    const struct curve *curve = curve_of(self);
    const size_t first = find_stretch(curve, &x->term[0]->left, false),
                 last = find_stretch(curve, &x->term[0]->right, true);
    if (last <= first)
        return enclose_stretch(y, curve, first, x);
    /* Rounding can leave an argument on both sides of a point, and then either side may hold. */
    if (x->terms > 1 || (curve->kind == CURVE_FITTED ? !first && last > 1 : last > first + 1))
        return ENCLOSURE_UNSURE;
    struct series other;
    series_init(&other, series_precision(y));
    const bool ok = enclose_stretch(y, curve, first, x) == ENCLOSURE_OK &&
                    enclose_stretch(&other, curve, last, x) == ENCLOSURE_OK;
    mpfi_put(y->term[0], other.term[0]);
    series_clear(&other);
    return ok ? ENCLOSURE_OK : ENCLOSURE_UNSURE;
}
