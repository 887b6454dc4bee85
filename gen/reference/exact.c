/* True values as enclosures, refined until they decide a question. */
#include "reference/sources.h"

/* Every code is exact in a double, which MPFI takes on all hosts, unlike a 64-bit long. */

void exact_to_variable(struct series *x, const struct spec *spec)
{
    mpfi_t constant;
    mpfi_init2(constant, series_precision(x));
    interval_set_constant(constant, &spec->input.offset);
    mpfi_sub(x->term[0], x->term[0], constant);
    if (spec->x_is_angle) {
        mpfr_div_d(&constant->left, &x->term[0]->left, (double)spec->period, MPFR_RNDD);
        mpfr_floor(&constant->left, &constant->left);
        mpfr_mul_d(&constant->left, &constant->left, (double)spec->period, MPFR_RNDN);
        mpfi_sub_fr(x->term[0], x->term[0], &constant->left);
        mpfi_const_pi(constant);
        mpfi_d_div(constant, (double)spec->period / 2, constant);
    } else {
        interval_set_constant(constant, &spec->input.scale);
    }
    mpfi_div(x->term[0], x->term[0], constant);
    interval_settle(x->term[0]);
    if (x->terms > 1)
        mpfi_inv(x->term[1], constant);
    mpfi_clear(constant);
}

void exact_set_variable(struct series *x, const struct spec *spec, int64_t lo, int64_t hi,
                        int terms)
{
    series_resize(x, terms);
    mpfi_interv_d(x->term[0], (double)lo, (double)hi);
    exact_to_variable(x, spec);
}

void exact_to_output_code(struct series *y, const struct format *output)
{
    mpfi_t constant;
    mpfi_init2(constant, series_precision(y));
    interval_set_constant(constant, &output->scale);
    series_scale(y, constant);
    interval_set_constant(constant, &output->offset);
    mpfi_add(y->term[0], y->term[0], constant);
    mpfi_clear(constant);
}

bool exact_value_at(mpfi_t value, const struct spec *spec, const mpfi_t code)
{
    struct series x, y;
    series_init(&x, mpfi_get_prec(value));
    series_init(&y, mpfi_get_prec(value));
    mpfi_set(x.term[0], code);
    exact_to_variable(&x, spec);
    const bool ok = formula_enclose(&y, &spec->output.formula, &x) == ENCLOSURE_OK;
    exact_to_output_code(&y, &spec->output.format);
    mpfi_set(value, y.term[0]);
    series_clear(&x);
    series_clear(&y);
    return ok && mpfi_bounded_p(value);
}

/* Stands for an infinite value, and is beyond any code. */
#define POLE_CODE 0x1p100

enum enclosure exact_series(struct series *y, const struct spec *spec, int64_t lo, int64_t hi,
                            int terms)
{
    if (spec->x_is_angle && spec_phase(spec, lo) + (hi - lo) >= spec->period)
        return ENCLOSURE_UNSURE;
    struct series x;
    series_init(&x, series_precision(y));
    exact_set_variable(&x, spec, lo, hi, terms);
    const enum enclosure status = formula_enclose(y, &spec->output.formula, &x);
    series_clear(&x);
    const bool is_hopeless =
        status == ENCLOSURE_UNDEFINED ||
        (status == ENCLOSURE_UNSURE && series_precision(y) >= FORMULA_LAST_PRECISION);
    const int pole =
        is_hopeless && spec->output.saturate && lo == hi && terms == 1 ? pole_sign(spec, lo) : 0;
    if (pole) {
        series_resize(y, 1);
        mpfi_set_d(y->term[0], pole * POLE_CODE);
        return ENCLOSURE_OK;
    }
    if (status != ENCLOSURE_OK)
        return status;
    exact_to_output_code(y, &spec->output.format);
    return mpfi_nan_p(y->term[0]) ? ENCLOSURE_UNSURE : ENCLOSURE_OK;
}

bool reference_derivatives(double derivative[3], const struct spec *spec, int64_t code)
{
    struct series y;
    series_init(&y, FORMULA_FIRST_PRECISION);
    const bool smooth =
        exact_series(&y, spec, code, code, 3) == ENCLOSURE_OK && series_is_finite(&y);
    for (int k = 0; smooth && k < 3; k++)
        derivative[k] = k < y.terms ? mpfi_get_d(y.term[k]) * (k == 2 ? 2 : 1) : 0;
    series_clear(&y);
    return smooth;
}

enum enclosure reference_enclose(mpfi_t value, const struct spec *spec, int channel, int64_t code)
{
    code = i64_clamp(code, spec->input.min, spec->input.max);
    struct series y;
    series_init(&y, mpfi_get_prec(value));
    const enum enclosure status = source_of(spec)->enclose(&y, spec, channel, code);
    mpfi_set(value, y.term[0]);
    series_clear(&y);
    return status;
}

/* One fourfold step overcomes most cancellation, and the next reaches the last precision. */
enum { PRECISION_STEP = 4 };

bool reference_round(mpfr_t value, const struct spec *spec, int channel, int64_t code)
{
    bool known = false;
    for (mpfr_prec_t precision = FORMULA_FIRST_PRECISION;
         !known && precision <= FORMULA_LAST_PRECISION; precision *= PRECISION_STEP) {
        mpfi_t enclosure;
        mpfi_init2(enclosure, precision);
        if (reference_enclose(enclosure, spec, channel, code) == ENCLOSURE_OK &&
            mpfi_bounded_p(enclosure)) {
            mpfi_diam(value, enclosure);
            known = mpfr_cmp_ui_2exp(value, 1, -mpfr_get_prec(value)) < 0;
            mpfi_mid(value, enclosure);
        }
        mpfi_clear(enclosure);
    }
    return known;
}

/* A sinusoid's limits mirror each other about its offset, so one may not be whole. */
static void set_limit(mpfi_t limit, const struct reference *reference, bool upper)
{
    const struct format *output = &reference->spec->output.format;
    const double own = (double)(upper ? output->max : output->min);
    mpfi_set_d(limit, own);
    if ((upper ? reference->hi : reference->lo) != own) {
        interval_set_constant(limit, &output->offset);
        mpfi_mul_2ui(limit, limit, 1);
        mpfi_sub_d(limit, limit, (double)(upper ? output->min : output->max));
    }
}

static bool enclose_clamped(mpfi_t value, const struct reference *reference, int channel,
                            int64_t code)
{
    if (reference_enclose(value, reference->spec, channel, code) != ENCLOSURE_OK)
        return false;
    mpfi_t limit;
    mpfi_init2(limit, mpfi_get_prec(value));
    for (int upper = 0; upper < 2; upper++) {
        set_limit(limit, reference, upper);
        (upper ? mpfr_min : mpfr_max)(&value->left, &value->left, &limit->left, MPFR_RNDD);
        (upper ? mpfr_min : mpfr_max)(&value->right, &value->right, &limit->right, MPFR_RNDU);
    }
    mpfi_clear(limit);
    return true;
}

/* A quantity whose sign answers a question. */
typedef bool (*quantity)(mpfi_t value, const struct reference *reference, int channel, int64_t code,
                         int64_t result);

/* What the last precision cannot tell from zero counts as zero. */
static int decide_sign(quantity enclose, const struct reference *reference, int channel,
                       int64_t code, int64_t result)
{
    int sign = 0;
    bool decided = false;
    for (mpfr_prec_t precision = FORMULA_FIRST_PRECISION;
         !decided && precision <= FORMULA_LAST_PRECISION; precision *= PRECISION_STEP) {
        mpfi_t value;
        mpfi_init2(value, precision);
        if (enclose(value, reference, channel, code, result)) {
            sign = mpfi_is_strictly_pos(value) - mpfi_is_strictly_neg(value);
            decided = sign || mpfi_is_zero(value);
        }
        mpfi_clear(value);
    }
    return sign;
}

static void enclose_limit(mpfi_t limit, const struct spec *spec, const mpfi_t truth)
{
    mpfi_t relative;
    mpfi_init2(relative, mpfi_get_prec(limit));
    interval_set_constant(limit, &spec->output.format.offset);
    mpfi_sub(relative, truth, limit);
    mpfi_abs(relative, relative);
    interval_set_constant(limit, &spec->output.max_relative_error);
    mpfi_mul(relative, relative, limit);
    interval_set_constant(limit, &spec->output.max_error);
    mpfr_max(&limit->left, &limit->left, &relative->left, MPFR_RNDD);
    mpfr_max(&limit->right, &limit->right, &relative->right, MPFR_RNDU);
    mpfi_clear(relative);
}

static bool enclose_excess(mpfi_t value, const struct reference *reference, int channel,
                           int64_t code, int64_t result)
{
    if (!enclose_clamped(value, reference, channel, code))
        return false;
    mpfi_t limit;
    mpfi_init2(limit, mpfi_get_prec(value));
    enclose_limit(limit, reference->spec, value);
    mpfi_sub_d(value, value, (double)result);
    mpfi_abs(value, value);
    mpfi_sub(value, value, limit);
    mpfi_clear(limit);
    return true;
}

bool reference_accepts(const struct reference *reference, int channel, int64_t code, int64_t result)
{
    /* A quotient has ties at so many inputs that enclosing each would take hours. */
    const struct closed_form *form = &reference->closed;
    if (reference->is_closed && span_holds(form->defined, code)) {
        const int64_t nearest = closed_form_at(form, code), gap = i64_abs(nearest - result);
        const bool is_tie =
            !form->is_root && !form->is_truth && gap == 1 && closed_form_is_tie(form, code, result);
        if (span_holds((struct span){reference->min, reference->max}, nearest) &&
            (gap == 0 || is_tie))
            return true;
    }
    const int sign = decide_sign(enclose_excess, reference, channel, code, result);
    return sign < 0 || (sign == 0 && limit_at(&reference->spec->output,
                                              reference_value(reference, channel, code)) == 0.5);
}

static bool enclose_step(mpfi_t value, const struct reference *reference, int channel, int64_t code,
                         int64_t distance)
{
    mpfi_t before;
    mpfi_init2(before, mpfi_get_prec(value));
    const bool ok = enclose_clamped(before, reference, channel, code) &&
                    enclose_clamped(value, reference, channel, code + distance);
    if (ok)
        mpfi_sub(value, value, before);
    mpfi_clear(before);
    return ok;
}

int exact_trend(const struct reference *reference, int channel, int64_t code, int64_t distance)
{
    return decide_sign(enclose_step, reference, channel, code, distance);
}

static bool enclose_past_half(mpfi_t value, const struct reference *reference, int channel,
                              int64_t code, int64_t result)
{
    const bool ok = enclose_clamped(value, reference, channel, code);
    if (ok)
        mpfi_sub_d(value, value, (double)result + 0.5);
    return ok;
}

int exact_side_of_half(const struct reference *reference, int channel, int64_t code, int64_t result)
{
    return decide_sign(enclose_past_half, reference, channel, code, result);
}
