/* Proofs rest on this file. tests/e2e/test_intervals.py compares it with MPFI, and with MPFR at
 * points. */
#include "mpfi.h"

#include <float.h>
#include <stdbool.h>

typedef int unary(mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t rounding);
typedef int binary(mpfr_ptr y, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);

enum {
    NUMBER_BITS = 64,  /* hold any long or double */
    STACK_BITS = 2048, /* fpgen's highest usual precision; a wider end goes on the heap */
};

static void sign_zeros(mpfi_ptr y)
{
    if (mpfr_zero_p(&y->left))
        mpfr_set_zero(&y->left, 1);
    if (mpfr_zero_p(&y->right))
        mpfr_set_zero(&y->right, -1);
}

static void set_nan(mpfi_ptr y)
{
    mpfr_set_nan(&y->left);
    mpfr_set_nan(&y->right);
}

static void set_everything(mpfi_ptr y)
{
    mpfr_set_inf(&y->left, -1);
    mpfr_set_inf(&y->right, 1);
}

/* Holds the new left end, while the old one may still be an operand. */
struct spare {
    mpfr_t value;
    mp_limb_t limbs[STACK_BITS / GMP_NUMB_BITS];
};

static mpfr_ptr spare_for(struct spare *spare, mpfi_srcptr y)
{
    const mpfr_prec_t precision = mpfi_get_prec(y);
    if (precision > STACK_BITS)
        mpfr_init2(spare->value, precision);
    else
        (mpfr_custom_init_set)(spare->value, MPFR_NAN_KIND, 0, precision, spare->limbs);
    return spare->value;
}

static void finish(mpfi_ptr y, struct spare *left)
{
    mpfr_set(&y->left, left->value, MPFR_RNDD);
    if (mpfi_get_prec(y) > STACK_BITS)
        mpfr_clear(left->value);
    sign_zeros(y);
}

/* From f(least) to f(most). */
static void map(mpfi_ptr y, unary *f, mpfr_srcptr least, mpfr_srcptr most)
{
    struct spare left;
    f(spare_for(&left, y), least, MPFR_RNDD);
    f(&y->right, most, MPFR_RNDU);
    finish(y, &left);
}

/* From f(a, b) to f(c, d). */
static void combine(mpfi_ptr y, binary *f, mpfr_srcptr a, mpfr_srcptr b, mpfr_srcptr c,
                    mpfr_srcptr d)
{
    struct spare left;
    f(spare_for(&left, y), a, b, MPFR_RNDD);
    f(&y->right, c, d, MPFR_RNDU);
    finish(y, &left);
}

void mpfi_init2(mpfi_ptr y, mpfr_prec_t precision)
{
    mpfr_init2(&y->left, precision);
    mpfr_init2(&y->right, precision);
}

void mpfi_clear(mpfi_ptr y)
{
    mpfr_clear(&y->left);
    mpfr_clear(&y->right);
}

void mpfi_swap(mpfi_ptr a, mpfi_ptr b)
{
    mpfr_swap(&a->left, &b->left);
    mpfr_swap(&a->right, &b->right);
}

mpfr_prec_t mpfi_get_prec(mpfi_srcptr a)
{
    return mpfr_get_prec(&a->left);
}

int mpfi_nan_p(mpfi_srcptr a)
{
    return mpfr_nan_p(&a->left) || mpfr_nan_p(&a->right);
}

int mpfi_bounded_p(mpfi_srcptr a)
{
    return mpfr_number_p(&a->left) && mpfr_number_p(&a->right);
}

int mpfi_has_zero(mpfi_srcptr a)
{
    return !mpfi_nan_p(a) && mpfr_sgn(&a->left) <= 0 && mpfr_sgn(&a->right) >= 0;
}

int mpfi_is_zero(mpfi_srcptr a)
{
    return mpfr_zero_p(&a->left) && mpfr_zero_p(&a->right);
}

int mpfi_is_nonneg(mpfi_srcptr a)
{
    return !mpfi_nan_p(a) && mpfr_sgn(&a->left) >= 0;
}

int mpfi_is_nonpos(mpfi_srcptr a)
{
    return !mpfi_nan_p(a) && mpfr_sgn(&a->right) <= 0;
}

int mpfi_is_strictly_pos(mpfi_srcptr a)
{
    return !mpfi_nan_p(a) && mpfr_sgn(&a->left) > 0;
}

int mpfi_is_strictly_neg(mpfi_srcptr a)
{
    return !mpfi_nan_p(a) && mpfr_sgn(&a->right) < 0;
}

int mpfi_is_inside_fr(mpfr_srcptr x, mpfi_srcptr a)
{
    return mpfr_lessequal_p(&a->left, x) && mpfr_lessequal_p(x, &a->right);
}

void mpfi_mid(mpfr_ptr y, mpfi_srcptr a)
{
    MPFR_DECL_INIT(half, MPFR_PREC_MIN);
    mpfr_set_d(half, 0.5, MPFR_RNDN);
    mpfr_fmma(y, &a->left, half, &a->right, half, MPFR_RNDN);
}

double mpfi_get_d(mpfi_srcptr a)
{
    MPFR_DECL_INIT(middle, DBL_MANT_DIG);
    mpfi_mid(middle, a);
    return mpfr_get_d(middle, MPFR_RNDN);
}

/* The end that is further from 0. */
static mpfr_srcptr outer_end(mpfi_srcptr a)
{
    return mpfr_nan_p(&a->left) || mpfr_cmpabs(&a->left, &a->right) > 0 ? &a->left : &a->right;
}

void mpfi_diam_abs(mpfr_ptr y, mpfi_srcptr a)
{
    mpfr_sub(y, &a->right, &a->left, MPFR_RNDU);
}

void mpfi_diam_rel(mpfr_ptr y, mpfi_srcptr a)
{
    mpfr_t middle;
    mpfr_init2(middle, mpfr_get_prec(y));
    mpfr_add(middle, &a->left, &a->right, MPFR_RNDZ);
    mpfr_div_2ui(middle, middle, 1, MPFR_RNDZ);
    mpfr_abs(middle, middle, MPFR_RNDZ);
    mpfi_diam_abs(y, a);
    mpfr_div(y, y, middle, MPFR_RNDU);
    mpfr_clear(middle);
}

void mpfi_diam(mpfr_ptr y, mpfi_srcptr a)
{
    (mpfi_has_zero(a) ? mpfi_diam_abs : mpfi_diam_rel)(y, a);
}

void mpfi_set(mpfi_ptr y, mpfi_srcptr a)
{
    mpfr_set(&y->left, &a->left, MPFR_RNDD);
    mpfr_set(&y->right, &a->right, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_set_fr(mpfi_ptr y, mpfr_srcptr x)
{
    map(y, mpfr_set, x, x);
}

void mpfi_interv_fr(mpfi_ptr y, mpfr_srcptr a, mpfr_srcptr b)
{
    const bool is_reversed = mpfr_greater_p(a, b);
    map(y, mpfr_set, is_reversed ? b : a, is_reversed ? a : b);
}

void mpfi_interv_d(mpfi_ptr y, double a, double b)
{
    mpfr_set_d(&y->left, a > b ? b : a, MPFR_RNDD);
    mpfr_set_d(&y->right, a > b ? a : b, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_interv_si(mpfi_ptr y, long a, long b)
{
    mpfr_set_si(&y->left, a > b ? b : a, MPFR_RNDD);
    mpfr_set_si(&y->right, a > b ? a : b, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_set_d(mpfi_ptr y, double x)
{
    mpfi_interv_d(y, x, x);
}

void mpfi_set_si(mpfi_ptr y, long x)
{
    mpfi_interv_si(y, x, x);
}

void mpfi_set_ui(mpfi_ptr y, unsigned long x)
{
    mpfr_set_ui(&y->left, x, MPFR_RNDD);
    mpfr_set_ui(&y->right, x, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_set_q(mpfi_ptr y, mpq_srcptr x)
{
    mpfr_set_q(&y->left, x, MPFR_RNDD);
    mpfr_set_q(&y->right, x, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_const_pi(mpfi_ptr y)
{
    mpfr_const_pi(&y->left, MPFR_RNDD);
    mpfr_const_pi(&y->right, MPFR_RNDU);
}

void mpfi_const_log2(mpfi_ptr y)
{
    mpfr_const_log2(&y->left, MPFR_RNDD);
    mpfr_const_log2(&y->right, MPFR_RNDU);
}

/* MPFR's min and max would pass over a NaN. */
static void meet_or_join(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b, binary *of_lefts,
                         binary *of_rights)
{
    if (mpfi_nan_p(a) || mpfi_nan_p(b)) {
        set_nan(y);
        return;
    }
    struct spare left;
    of_lefts(spare_for(&left, y), &a->left, &b->left, MPFR_RNDD);
    of_rights(&y->right, &a->right, &b->right, MPFR_RNDU);
    finish(y, &left);
}

void mpfi_put(mpfi_ptr y, mpfi_srcptr a)
{
    meet_or_join(y, y, a, mpfr_min, mpfr_max);
}

void mpfi_intersect(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    meet_or_join(y, a, b, mpfr_max, mpfr_min);
}

void mpfi_neg(mpfi_ptr y, mpfi_srcptr a)
{
    map(y, mpfr_neg, &a->right, &a->left);
}

/* Of an even function that rises from 0. */
static void map_even(mpfi_ptr y, unary *f, mpfi_srcptr a)
{
    MPFR_DECL_INIT(zero, MPFR_PREC_MIN);
    mpfr_set_zero(zero, 1);
    if (mpfi_nan_p(a))
        set_nan(y);
    else
        map(y, f,
            mpfr_sgn(&a->left) > 0    ? &a->left
            : mpfr_sgn(&a->right) < 0 ? &a->right
                                      : zero,
            outer_end(a));
}

void mpfi_add(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    combine(y, mpfr_add, &a->left, &b->left, &a->right, &b->right);
}

void mpfi_sub(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    combine(y, mpfr_sub, &a->left, &b->right, &a->right, &b->left);
}

/* Both hold numbers of both signs. */
static void multiply_across_zero(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    mpfi_t first;
    mpfi_init2(first, mpfi_get_prec(y));
    combine(first, mpfr_mul, &a->left, &b->right, &a->left, &b->left);
    combine(y, mpfr_mul, &a->right, &b->left, &a->right, &b->right);
    mpfi_put(y, first);
    mpfi_clear(first);
}

/* What lies within an interval is finite, so a factor of 0 gives 0. */
void mpfi_mul(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    const bool b_is_nonneg = mpfi_is_nonneg(b), b_is_nonpos = mpfi_is_nonpos(b);
    if (mpfi_nan_p(a) || mpfi_nan_p(b))
        set_nan(y);
    else if (mpfi_is_zero(a) || mpfi_is_zero(b))
        mpfi_set_ui(y, 0);
    else if (mpfi_is_nonneg(a))
        combine(y, mpfr_mul, b_is_nonneg ? &a->left : &a->right, &b->left,
                b_is_nonpos ? &a->left : &a->right, &b->right);
    else if (mpfi_is_nonpos(a))
        combine(y, mpfr_mul, b_is_nonpos ? &a->right : &a->left, &b->right,
                b_is_nonneg ? &a->right : &a->left, &b->left);
    else if (b_is_nonneg || b_is_nonpos)
        mpfi_mul(y, b, a);
    else
        multiply_across_zero(y, a, b);
}

/* The divisor holds 0. The quotient has a finite end only if each operand keeps one sign. */
static void divide_near_zero(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    const bool a_is_nonneg = mpfi_is_nonneg(a), b_is_nonneg = mpfi_is_nonneg(b);
    if (a_is_nonneg == mpfi_is_nonpos(a) || b_is_nonneg == mpfi_is_nonpos(b)) {
        set_everything(y);
        return;
    }
    const bool is_positive = a_is_nonneg == b_is_nonneg;
    mpfr_div(is_positive ? &y->left : &y->right, a_is_nonneg ? &a->left : &a->right, outer_end(b),
             MPFR_RNDZ);
    mpfr_set_inf(is_positive ? &y->right : &y->left, is_positive ? 1 : -1);
    sign_zeros(y);
}

void mpfi_div(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    const bool a_is_nonneg = mpfi_is_nonneg(a), a_is_nonpos = mpfi_is_nonpos(a);
    if (mpfi_nan_p(a) || mpfi_nan_p(b))
        set_nan(y);
    else if (mpfi_is_strictly_pos(b))
        combine(y, mpfr_div, &a->left, a_is_nonneg ? &b->right : &b->left, &a->right,
                a_is_nonpos ? &b->right : &b->left);
    else if (mpfi_is_strictly_neg(b))
        combine(y, mpfr_div, &a->right, a_is_nonpos ? &b->left : &b->right, &a->left,
                a_is_nonneg ? &b->left : &b->right);
    else
        divide_near_zero(y, a, b);
}

/* A number as an interval that borrows its digits. */
static mpfi_struct point(mpfr_srcptr x)
{
    return (mpfi_struct){*x, *x};
}

typedef void operation(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);

/* The number is copied, since it may be an end of the result. */
static void with_number(mpfi_ptr y, operation *f, mpfi_srcptr a, mpfr_srcptr x, bool is_first)
{
    mpfr_t copy;
    const bool is_shared = x == &y->left || x == &y->right;
    if (is_shared) {
        mpfr_init2(copy, mpfr_get_prec(x));
        mpfr_set(copy, x, MPFR_RNDN);
    }
    const mpfi_struct own = point(is_shared ? copy : x);
    f(y, is_first ? &own : a, is_first ? a : &own);
    if (is_shared)
        mpfr_clear(copy);
}

static void with_double(mpfi_ptr y, operation *f, mpfi_srcptr a, double x, bool is_first)
{
    MPFR_DECL_INIT(number, NUMBER_BITS);
    mpfr_set_d(number, x, MPFR_RNDN);
    with_number(y, f, a, number, is_first);
}

static void with_signed(mpfi_ptr y, operation *f, mpfi_srcptr a, long x)
{
    MPFR_DECL_INIT(number, NUMBER_BITS);
    mpfr_set_si(number, x, MPFR_RNDN);
    with_number(y, f, a, number, false);
}

static void with_unsigned(mpfi_ptr y, operation *f, mpfi_srcptr a, unsigned long x, bool is_first)
{
    MPFR_DECL_INIT(number, NUMBER_BITS);
    mpfr_set_ui(number, x, MPFR_RNDN);
    with_number(y, f, a, number, is_first);
}

static void join(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b)
{
    meet_or_join(y, a, b, mpfr_min, mpfr_max);
}

void mpfi_put_fr(mpfi_ptr y, mpfr_srcptr x)
{
    with_number(y, join, y, x, false);
}

void mpfi_add_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x)
{
    with_number(y, mpfi_add, a, x, false);
}

void mpfi_add_d(mpfi_ptr y, mpfi_srcptr a, double x)
{
    with_double(y, mpfi_add, a, x, false);
}

void mpfi_add_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x)
{
    with_unsigned(y, mpfi_add, a, x, false);
}

void mpfi_sub_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x)
{
    with_number(y, mpfi_sub, a, x, false);
}

void mpfi_sub_d(mpfi_ptr y, mpfi_srcptr a, double x)
{
    with_double(y, mpfi_sub, a, x, false);
}

void mpfi_mul_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x)
{
    with_number(y, mpfi_mul, a, x, false);
}

void mpfi_mul_si(mpfi_ptr y, mpfi_srcptr a, long x)
{
    with_signed(y, mpfi_mul, a, x);
}

void mpfi_mul_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x)
{
    with_unsigned(y, mpfi_mul, a, x, false);
}

void mpfi_div_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x)
{
    with_number(y, mpfi_div, a, x, false);
}

void mpfi_div_d(mpfi_ptr y, mpfi_srcptr a, double x)
{
    with_double(y, mpfi_div, a, x, false);
}

void mpfi_div_si(mpfi_ptr y, mpfi_srcptr a, long x)
{
    with_signed(y, mpfi_div, a, x);
}

void mpfi_div_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x)
{
    with_unsigned(y, mpfi_div, a, x, false);
}

void mpfi_fr_sub(mpfi_ptr y, mpfr_srcptr x, mpfi_srcptr a)
{
    with_number(y, mpfi_sub, a, x, true);
}

void mpfi_ui_sub(mpfi_ptr y, unsigned long x, mpfi_srcptr a)
{
    with_unsigned(y, mpfi_sub, a, x, true);
}

void mpfi_d_div(mpfi_ptr y, double x, mpfi_srcptr a)
{
    with_double(y, mpfi_div, a, x, true);
}

void mpfi_inv(mpfi_ptr y, mpfi_srcptr a)
{
    mpfi_d_div(y, 1, a);
}

void mpfi_mul_q(mpfi_ptr y, mpfi_srcptr a, mpq_srcptr x)
{
    if (!mpq_sgn(x)) {
        mpfi_mul_ui(y, a, 0);
        return;
    }
    struct spare left;
    mpfr_mul_q(spare_for(&left, y), mpq_sgn(x) > 0 ? &a->left : &a->right, x, MPFR_RNDD);
    mpfr_mul_q(&y->right, mpq_sgn(x) > 0 ? &a->right : &a->left, x, MPFR_RNDU);
    finish(y, &left);
}

/* As in MPFI, the number is rounded first, so the result may be a little wider than the narrowest.
 */
void mpfi_q_div(mpfi_ptr y, mpq_srcptr x, mpfi_srcptr a)
{
    mpfi_t numerator;
    mpfi_init2(numerator, mpfi_get_prec(y));
    mpfi_set_q(numerator, x);
    mpfi_div(y, numerator, a);
    mpfi_clear(numerator);
}

void mpfi_mul_2ui(mpfi_ptr y, mpfi_srcptr a, unsigned long bits)
{
    mpfr_mul_2ui(&y->left, &a->left, bits, MPFR_RNDD);
    mpfr_mul_2ui(&y->right, &a->right, bits, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_div_2ui(mpfi_ptr y, mpfi_srcptr a, unsigned long bits)
{
    mpfr_div_2ui(&y->left, &a->left, bits, MPFR_RNDD);
    mpfr_div_2ui(&y->right, &a->right, bits, MPFR_RNDU);
    sign_zeros(y);
}

void mpfi_abs(mpfi_ptr y, mpfi_srcptr a)
{
    map_even(y, mpfr_abs, a);
}

void mpfi_sqr(mpfi_ptr y, mpfi_srcptr a)
{
    map_even(y, mpfr_sqr, a);
}

void mpfi_cosh(mpfi_ptr y, mpfi_srcptr a)
{
    map_even(y, mpfr_cosh, a);
}

void mpfi_sqrt(mpfi_ptr y, mpfi_srcptr a)
{
    map(y, mpfr_sqrt, &a->left, &a->right);
}

void mpfi_exp(mpfi_ptr y, mpfi_srcptr a)
{
    map(y, mpfr_exp, &a->left, &a->right);
}

void mpfi_log(mpfi_ptr y, mpfi_srcptr a)
{
    map(y, mpfr_log, &a->left, &a->right);
}

void mpfi_acos(mpfi_ptr y, mpfi_srcptr a)
{
    map(y, mpfr_acos, &a->right, &a->left);
}

/* Quarter turns from 0, modulo 4. MPFR's signs are right at any size of x. */
static int quadrant_of(mpfr_srcptr x)
{
    MPFR_DECL_INIT(sine, MPFR_PREC_MIN);
    MPFR_DECL_INIT(cosine, MPFR_PREC_MIN);
    mpfr_sin_cos(sine, cosine, x, MPFR_RNDA);
    return 2 * (mpfr_sgn(sine) < 0) + ((mpfr_sgn(sine) < 0) != (mpfr_sgn(cosine) < 0));
}

/* The quadrant in which an interval starts, and those that it then enters, as bits. */
struct arc {
    int first;
    unsigned entered;
};

static struct arc arc_of(mpfi_srcptr a)
{
    static const struct arc whole_turn = {0, 0xF};
    /* Ends that are n quadrants apart are under n + 1 quarter turns apart, or else over n + 3. So
     * any figure near a quarter turn tells which. */
    static const double rough_quarter = 1.57;
    MPFR_DECL_INIT(width, DBL_MANT_DIG);
    mpfi_diam_abs(width, a);
    if (!mpfi_bounded_p(a) || mpfr_cmp_d(width, 5 * rough_quarter) > 0)
        return whole_turn;
    if (mpfr_zero_p(width))
        return (struct arc){0, 0};
    struct arc arc = {quadrant_of(&a->left), 0};
    const int steps = (quadrant_of(&a->right) - arc.first + 4) % 4;
    for (int i = 1; i <= steps; i++)
        arc.entered |= 1U << (arc.first + i) % 4;
    return mpfr_cmp_d(width, (steps + 2) * rough_quarter) > 0 ? whole_turn : arc;
}

/* The wave is 1 at the start of the quadrant `peak`, and falls for two quadrants from there. */
static void map_wave(mpfi_ptr y, unary *f, mpfi_srcptr a, int peak)
{
    if (mpfi_nan_p(a)) {
        set_nan(y);
        return;
    }
    const struct arc arc = arc_of(a);
    const bool has_peak = arc.entered >> peak & 1, has_trough = arc.entered >> (peak + 2) % 4 & 1;
    if (has_peak && has_trough) {
        mpfi_interv_si(y, -1, 1);
        return;
    }
    const bool falls = (arc.first - peak + 4) % 4 < 2;
    if (!has_peak && !has_trough) {
        map(y, f, falls ? &a->right : &a->left, falls ? &a->left : &a->right);
        return;
    }
    mpfi_t first;
    mpfi_init2(first, mpfi_get_prec(y));
    map(first, f, &a->left, &a->left);
    map(y, f, &a->right, &a->right);
    mpfi_put(y, first);
    mpfr_set_si(has_peak ? &y->right : &y->left, has_peak ? 1 : -1, MPFR_RNDN);
    mpfi_clear(first);
}

void mpfi_sin(mpfi_ptr y, mpfi_srcptr a)
{
    map_wave(y, mpfr_sin, a, 1);
}

void mpfi_cos(mpfi_ptr y, mpfi_srcptr a)
{
    map_wave(y, mpfr_cos, a, 0);
}

void mpfi_tan(mpfi_ptr y, mpfi_srcptr a)
{
    enum { POLES = 1 << 1 | 1 << 3 }; /* the quadrants that start at one */
    if (mpfi_nan_p(a))
        set_nan(y);
    else if (arc_of(a).entered & POLES)
        set_everything(y);
    else
        map(y, mpfr_tan, &a->left, &a->right);
}
