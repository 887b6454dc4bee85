/* The named functions of a series: MPFR or MPFI gives the value, and the derivative gives the rest.
 */
#include "read/formula/series.h"

#include <stdlib.h>

enum {
    MAX_ANGLE_BITS = 1024,   /* reducing a larger angle costs time without bound */
    MAX_WHOLE_POWER = 65536, /* larger whole powers are not worth repeated squaring */
};

void interval_apply_increasing(mpfi_ptr y, mpfi_srcptr u, number_function function)
{
    mpfr_t lo, hi;
    mpfr_inits2(mpfi_get_prec(y), lo, hi, (mpfr_ptr)NULL);
    function(lo, &u->left, MPFR_RNDD);
    function(hi, &u->right, MPFR_RNDU);
    mpfi_interv_fr(y, lo, hi);
    mpfr_clears(lo, hi, (mpfr_ptr)NULL);
}

/* MPFI finds the quadrant of a tiny end as slowly as that of a huge one, so it is moved outward. */
static void apply_circular(mpfi_ptr y, mpfi_srcptr u, enum node_kind function)
{
    mpfi_t wider;
    mpfi_init2(wider, mpfi_get_prec(u));
    mpfi_set(wider, u);
    for (int outward = -1; outward <= 1; outward += 2) {
        mpfr_ptr end = outward < 0 ? &wider->left : &wider->right;
        if (mpfr_regular_p(end) && mpfr_get_exp(end) < -MAX_ANGLE_BITS)
            mpfr_set_si_2exp(end, outward, -MAX_ANGLE_BITS, MPFR_RNDN);
    }
    if (function == NODE_SIN)
        mpfi_sin(y, wider);
    else if (function == NODE_COS)
        mpfi_cos(y, wider);
    else
        mpfi_tan(y, wider);
    mpfi_clear(wider);
}

static bool is_within_a_radian(mpfi_srcptr u)
{
    return mpfr_cmp_si(&u->left, -1) > 0 && mpfr_cmp_si(&u->right, 1) < 0;
}

static void apply(mpfi_ptr y, mpfi_srcptr u, enum node_kind function)
{
    /* The sine and the tangent increase within a radian of 0, and the others everywhere. */
    static const number_function increasing[NODE_KIND_COUNT] = {
        [NODE_SQRT] = mpfr_sqrt, [NODE_CBRT] = mpfr_cbrt,   [NODE_EXP] = mpfr_exp,
        [NODE_EXP2] = mpfr_exp2, [NODE_EXPM1] = mpfr_expm1, [NODE_LOG] = mpfr_log,
        [NODE_LOG2] = mpfr_log2, [NODE_LOG10] = mpfr_log10, [NODE_LOG1P] = mpfr_log1p,
        [NODE_SIN] = mpfr_sin,   [NODE_TAN] = mpfr_tan,     [NODE_ASIN] = mpfr_asin,
        [NODE_ATAN] = mpfr_atan, [NODE_SINH] = mpfr_sinh,   [NODE_TANH] = mpfr_tanh,
        [NODE_ERF] = mpfr_erf,
    };
    if (function == NODE_ACOS)
        mpfi_acos(y, u);
    else if (function == NODE_COSH)
        mpfi_cosh(y, u);
    else if (function == NODE_COS ||
             ((function == NODE_SIN || function == NODE_TAN) && !is_within_a_radian(u)))
        apply_circular(y, u, function);
    else
        interval_apply_increasing(y, u, increasing[function]);
}

static enum enclosure require_above(const mpfi_t u, long edge, bool edge_allowed)
{
    const int least = edge_allowed ? 0 : 1;
    if (mpfr_cmp_si(&u->right, edge) < least)
        return ENCLOSURE_UNDEFINED;
    return mpfr_cmp_si(&u->left, edge) < least ? ENCLOSURE_UNSURE : ENCLOSURE_OK;
}

static bool is_huge(const mpfr_t end)
{
    return mpfr_inf_p(end) || (mpfr_regular_p(end) && mpfr_get_exp(end) > MAX_ANGLE_BITS);
}

static enum enclosure check_domain(enum node_kind function, const mpfi_t u)
{
    switch (function) {
    case NODE_SQRT:
        return require_above(u, 0, true);
    case NODE_LOG:
    case NODE_LOG2:
    case NODE_LOG10:
        return require_above(u, 0, false);
    case NODE_LOG1P:
        return require_above(u, -1, false);
    case NODE_ASIN:
    case NODE_ACOS:
        if (mpfr_cmp_si(&u->left, 1) > 0)
            return ENCLOSURE_UNDEFINED;
        return mpfr_cmp_si(&u->right, 1) > 0 ? ENCLOSURE_UNSURE : require_above(u, -1, true);
    case NODE_SIN:
    case NODE_COS:
    case NODE_TAN:
        return is_huge(&u->left) || is_huge(&u->right) ? ENCLOSURE_UNSURE : ENCLOSURE_OK;
    default:
        return ENCLOSURE_OK;
    }
}

/* Fills in y where y' = y w'. */
static void grow(struct series *y, const struct series *w)
{
    series_resize(y, w->terms);
    for (int k = 1; k < y->terms; k++)
        series_integrate_term(y, k, y, w);
}

/* Fills in y where y' = numerator u' / denominator. */
static void integrate_ratio(struct series *y, long numerator, const struct series *denominator,
                            const struct series *u)
{
    struct series top, slope;
    series_init(&top, series_precision(y));
    series_init(&slope, series_precision(y));
    mpfi_set_si(top.term[0], numerator);
    series_divide(&slope, &top, denominator);
    series_resize(y, u->terms);
    for (int k = 1; k < y->terms; k++)
        series_integrate_term(y, k, &slope, u);
    series_clear(&top);
    series_clear(&slope);
}

/* Fills in y where y' = other u' and other' = sign y u'. */
static void oscillate(struct series *y, struct series *other, int sign, const struct series *u)
{
    series_resize(y, u->terms);
    series_resize(other, u->terms);
    for (int k = 1; k < y->terms; k++) {
        series_integrate_term(y, k, other, u);
        series_integrate_term(other, k, y, u);
        mpfi_mul_si(other->term[k], other->term[k], sign);
    }
}

/* result = 1 + sign a^2 */
static void one_plus_square(struct series *result, int sign, const struct series *a)
{
    series_square(result, a);
    if (sign < 0)
        series_negate(result);
    mpfi_add_ui(result->term[0], result->term[0], 1);
}

static void fill_exponential(struct series *y, enum node_kind function, const struct series *u,
                             struct series *w, mpfi_t factor)
{
    if (function == NODE_SQRT || function == NODE_CBRT) {
        integrate_ratio(w, 1, u, u);
        mpfi_set_ui(factor, function == NODE_SQRT ? 2 : 3);
        mpfi_inv(factor, factor);
        series_scale(w, factor);
    } else {
        series_set(w, u);
    }
    if (function == NODE_EXP2) {
        mpfi_const_log2(factor);
        series_scale(w, factor);
    }
    mpfi_set(factor, y->term[0]);
    if (function == NODE_EXPM1)
        mpfi_exp(y->term[0], u->term[0]);
    grow(y, w);
    mpfi_set(y->term[0], factor);
}

static void fill_logarithm(struct series *y, enum node_kind function, const struct series *u,
                           struct series *w, mpfi_t factor)
{
    series_set(w, u);
    if (function == NODE_LOG1P)
        mpfi_add_ui(w->term[0], w->term[0], 1);
    if (function == NODE_LOG2 || function == NODE_LOG10) {
        mpfi_set_ui(factor, function == NODE_LOG2 ? 2 : 10);
        mpfi_log(factor, factor);
        series_scale(w, factor);
    }
    integrate_ratio(y, 1, w, u);
}

static void fill_wave(struct series *y, enum node_kind function, const struct series *u,
                      struct series *w)
{
    const bool is_circular = function == NODE_SIN || function == NODE_COS;
    if (is_circular)
        apply(w->term[0], u->term[0], function == NODE_SIN ? NODE_COS : NODE_SIN);
    else
        apply(w->term[0], u->term[0], function == NODE_SINH ? NODE_COSH : NODE_SINH);
    if (function == NODE_COS)
        series_negate(w);
    oscillate(y, w, is_circular ? -1 : 1, u);
}

/* `w` and `v` are scratch. */
static void fill_derivatives(struct series *y, enum node_kind function, const struct series *u,
                             struct series *w, struct series *v)
{
    if (function <= NODE_EXPM1) {
        fill_exponential(y, function, u, w, v->term[0]);
    } else if (function <= NODE_LOG1P) {
        fill_logarithm(y, function, u, w, v->term[0]);
    } else if (function == NODE_TAN || function == NODE_TANH) {
        for (int k = 1; k < u->terms; k++) {
            one_plus_square(w, function == NODE_TAN ? 1 : -1, y);
            series_resize(y, k + 1);
            series_integrate_term(y, k, w, u);
        }
    } else if (function == NODE_ATAN) {
        one_plus_square(w, 1, u);
        integrate_ratio(y, 1, w, u);
    } else if (function == NODE_ASIN || function == NODE_ACOS) {
        one_plus_square(w, -1, u);
        if (series_function(v, NODE_SQRT, w) != ENCLOSURE_OK)
            mpfi_interv_si(v->term[0], -1, 1); /* leaves y unbounded */
        integrate_ratio(y, function == NODE_ASIN ? 1 : -1, v, u);
    } else if (function == NODE_ERF) {
        series_square(w, u);
        mpfi_exp(v->term[0], w->term[0]);
        grow(v, w);
        mpfi_const_pi(w->term[0]);
        mpfi_sqrt(w->term[0], w->term[0]);
        series_scale(v, w->term[0]);
        integrate_ratio(y, 2, v, u);
    } else {
        fill_wave(y, function, u, w);
    }
}

enum enclosure series_function(struct series *y, enum node_kind function, const struct series *u)
{
    const enum enclosure domain = check_domain(function, u->term[0]);
    if (domain != ENCLOSURE_OK)
        return domain;
    series_resize(y, 1);
    apply(y->term[0], u->term[0], function);
    if (function == NODE_TAN && !series_is_finite(y))
        return ENCLOSURE_UNSURE;
    if (u->terms == 1)
        return ENCLOSURE_OK;
    struct series w, v;
    series_init(&w, series_precision(y));
    series_init(&v, series_precision(y));
    fill_derivatives(y, function, u, &w, &v);
    series_clear(&w);
    series_clear(&v);
    return series_is_finite(y) ? ENCLOSURE_OK : ENCLOSURE_UNSURE;
}

static enum enclosure whole_power(struct series *y, const struct series *base, long exponent)
{
    if (exponent < 0 && mpfi_has_zero(base->term[0]))
        return mpfi_is_zero(base->term[0]) ? ENCLOSURE_UNDEFINED : ENCLOSURE_UNSURE;
    struct series square;
    series_init(&square, series_precision(y));
    series_resize(y, 1);
    mpfi_set_ui(y->term[0], 1);
    for (long mask = MAX_WHOLE_POWER; mask; mask >>= 1) {
        if (mask > labs(exponent))
            continue;
        series_square(&square, y);
        if (!(labs(exponent) & mask))
            series_set(y, &square);
        else
            (exponent > 0 ? series_multiply : series_divide)(y, &square, base);
    }
    series_clear(&square);
    return ENCLOSURE_OK;
}

/* A positive power of an interval that reaches down to zero. */
static enum enclosure power_from_zero(struct series *y, const mpfi_t base, const mpfi_t exponent)
{
    mpfr_t corner;
    mpfr_init2(corner, series_precision(y));
    series_resize(y, 1);
    mpfi_set_ui(y->term[0], 0);
    mpfr_pow(corner, &base->right, &exponent->left, MPFR_RNDU);
    mpfi_put_fr(y->term[0], corner);
    mpfr_pow(corner, &base->right, &exponent->right, MPFR_RNDU);
    mpfi_put_fr(y->term[0], corner);
    mpfr_clear(corner);
    return ENCLOSURE_OK;
}

static bool holds_integer(const mpfi_t value)
{
    mpfr_t whole;
    mpfr_init2(whole, mpfi_get_prec(value));
    mpfr_ceil(whole, &value->left);
    const bool holds = mpfr_cmp(whole, &value->right) <= 0;
    mpfr_clear(whole);
    return holds;
}

enum enclosure series_power(struct series *y, const struct series *base,
                            const struct series *exponent)
{
    mpfi_srcptr b = base->term[0], e = exponent->term[0];
    if (exponent->terms == 1 && mpfr_equal_p(&e->left, &e->right) && mpfr_integer_p(&e->left) &&
        mpfr_cmp_si(&e->left, -MAX_WHOLE_POWER) >= 0 && mpfr_cmp_si(&e->left, MAX_WHOLE_POWER) <= 0)
        return whole_power(y, base, mpfr_get_si(&e->left, MPFR_RNDN));
    if (mpfi_is_strictly_neg(b))
        return holds_integer(e) ? ENCLOSURE_UNSURE : ENCLOSURE_UNDEFINED;
    if (mpfi_is_zero(b) && mpfi_is_strictly_neg(e))
        return ENCLOSURE_UNDEFINED;
    if (mpfr_zero_p(&b->left) && mpfi_is_strictly_pos(e) && base->terms + exponent->terms == 2)
        return power_from_zero(y, b, e);
    if (!mpfi_is_strictly_pos(b))
        return ENCLOSURE_UNSURE;
    struct series logarithm, product;
    series_init(&logarithm, series_precision(y));
    series_init(&product, series_precision(y));
    enum enclosure status = series_function(&logarithm, NODE_LOG, base);
    if (status == ENCLOSURE_OK) {
        series_multiply(&product, &logarithm, exponent);
        status = series_function(y, NODE_EXP, &product);
    }
    series_clear(&logarithm);
    series_clear(&product);
    return status;
}
