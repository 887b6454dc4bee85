/* The source of values for "sin" and "cos". */
#include <stdlib.h>

#include "reference/sources.h"

/* Further from the type than this, an origin has no mirror images within it. */
#define FAR_ORIGIN 0x1p40

static void list_symmetries(struct reference *reference, int channel)
{
    const struct spec *spec = reference->spec;
    const int parity = reference_is_cosine(reference, channel) ? 1 : -1;
    const int64_t period = spec->period;
    const int64_t twice_origin =
        period ? -2 * spec_phase(spec, 0)
               : (int64_t)real_clamp(2 * spec->input.offset.value, -FAR_ORIGIN, FAR_ORIGIN);
    const int64_t level = 2 * (int64_t)spec->output.format.offset.value;
    if (spec->output.format.offset.is_integer && spec->input.offset.is_integer)
        reference_add_symmetry(reference,
                               (struct symmetry){parity < 0 ? "odd" : "even", channel, channel,
                                                 twice_origin, -1, parity, level});
    if (spec->output.format.offset.is_integer && period && period % 2 == 0) {
        reference_add_symmetry(reference, (struct symmetry){"negated half a turn later", channel,
                                                            channel, period / 2, 1, -1, level});
        reference_add_symmetry(reference,
                               (struct symmetry){"mirrored about a quarter turn", channel, channel,
                                                 twice_origin + period / 2, -1, -parity, level});
    }
    if (channel == 1 && period && period % 4 == 0)
        reference_add_symmetry(reference, (struct symmetry){"the sine a quarter turn later", 1, 0,
                                                            period / 4, 1, 1, level});
}

static struct cycle *make_cycle(const struct spec *spec)
{
    struct cycle *cycle = cycle_new();
    mpfi_t constant;
    mpfi_init2(constant, CYCLE_PRECISION);
    interval_set_constant(constant, &spec->input.offset);
    mpfi_mid(cycle->origin, constant);
    interval_set_constant(constant, &spec->input.scale);
    mpfr_const_pi(cycle->rate, MPFR_RNDN);
    mpfi_mul_fr(constant, constant, cycle->rate);
    mpfi_mul_2ui(constant, constant, 1);
    if (spec->period)
        mpfi_set_d(constant, (double)spec->period);
    mpfi_inv(constant, constant);
    mpfi_mid(cycle->rate, constant);
    mpfi_clear(constant);
    /* Radians at a scale such as 180/pi have a whole period too. */
    cycle_find_period(cycle);
    cycle->negates = true;
    cycle->parity = -1;
    cycle->level = spec->output.format.offset.value;
    cycle->falls = spec->output.format.scale.value < 0;
    cycle->steepness = 7 * fabs(spec->output.format.scale.value); /* 2 pi, rounded up */
    return cycle;
}

static bool init(struct reference *reference, struct problem *problem)
{
    if (!limits_check_sinusoid(reference, problem))
        return false;
    reference->bound = phasors_bound(reference->spec);
    reference->of.phasors = phasors_new(reference->spec);
    reference->is_smooth = true;
    reference->cycle = make_cycle(reference->spec);
    for (int channel = 0; channel < reference->channels; channel++)
        list_symmetries(reference, channel);
    return true;
}

static void fill(double *values, const struct reference *reference, int channel, int64_t first,
                 int64_t stride, size_t count)
{
    for (size_t i = 0, run = stride == 1 ? count : 1; i < count; i += run)
        phasors_fill(values + i, reference->of.phasors, reference_is_cosine(reference, channel),
                     first + (int64_t)i * stride, run);
}

static enum enclosure enclose(struct series *y, const struct spec *spec, int channel, int64_t code)
{
    struct series angle;
    series_init(&angle, series_precision(y));
    exact_set_variable(&angle, spec, code, code, 1);
    const enum enclosure status =
        series_function(y, channel == 1 || spec->is_cosine ? NODE_COS : NODE_SIN, &angle);
    series_clear(&angle);
    exact_to_output_code(y, &spec->output.format);
    return status;
}

/* Up to the next quarter turn, for the sine and the cosine alike. */
static struct stretch stretch(const struct reference *reference, int64_t code)
{
    const int64_t period = reference->spec->period;
    if (!period)
        return (struct stretch){INT64_MAX, STRETCH_UNKNOWN};
    const int64_t phase = spec_phase(reference->spec, code), quarter = 4 * phase / period;
    return (struct stretch){code - phase + ((quarter + 1) * period - 1) / 4, STRETCH_MONOTONE};
}

static void clear(struct reference *reference)
{
    free(reference->of.phasors);
}

const struct value_source sinusoid_source = {init,    fill,        enclose,
                                             stretch, audit_codes, .clear = clear};
