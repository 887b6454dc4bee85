/* The source of values for "sin" and "cos". */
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
    const int64_t level = 2 * (int64_t)spec->output.offset.value;
    if (spec->output.offset.is_whole && spec->input.offset.is_whole)
        reference_add_symmetry(reference,
                               (struct symmetry){parity < 0 ? "odd" : "even", channel, channel,
                                                 twice_origin, -1, parity, level});
    if (spec->output.offset.is_whole && period && period % 2 == 0) {
        reference_add_symmetry(reference, (struct symmetry){"negated half a turn on", channel,
                                                            channel, period / 2, 1, -1, level});
        reference_add_symmetry(reference,
                               (struct symmetry){"mirrored about a quarter turn", channel, channel,
                                                 twice_origin + period / 2, -1, -parity, level});
    }
    if (channel == 1 && period && period % 4 == 0)
        reference_add_symmetry(reference, (struct symmetry){"the sine a quarter turn on", 1, 0,
                                                            period / 4, 1, 1, level});
}

static bool init(struct reference *reference, struct problem *problem)
{
    if (!limits_check_sinusoid(reference, problem))
        return false;
    reference->bound = phasors_bound(reference->spec);
    reference->phasors = phasors_new(reference->spec);
    reference->is_smooth = true;
    for (int channel = 0; channel < reference->channels; channel++)
        list_symmetries(reference, channel);
    return true;
}

static void fill(double *values, const struct reference *reference, int channel, int64_t first,
                 size_t count)
{
    phasors_fill(values, reference->phasors, reference_is_cosine(reference, channel), first, count);
}

static enum enclosure enclose(struct series *y, const struct spec *spec, int channel, int64_t code)
{
    struct series angle;
    series_init(&angle, series_precision(y));
    if (spec->period) {
        const int64_t phase = spec_phase(spec, code);
        mpfi_const_pi(angle.term[0]);
        mpfi_mul_d(angle.term[0], angle.term[0], 2 * (double)phase);
        mpfi_div_d(angle.term[0], angle.term[0], (double)spec->period);
    } else {
        exact_set_variable(&angle, &spec->input, code, code, 1);
    }
    const enum enclosure status =
        series_function(y, channel == 1 || spec->is_cosine ? NODE_COS : NODE_SIN, &angle);
    series_clear(&angle);
    exact_to_output_code(y, &spec->output);
    return status;
}

const struct source sinusoid_source = {init, fill, enclose};
