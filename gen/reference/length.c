/* The true values of hypot. */
#include "reference/pair.h"

#include <inttypes.h>

#include "reference/sources.h"

static struct octant_frame frame_of(const struct spec *spec, int octant)
{
    (void)spec;
    (void)octant;
    return (struct octant_frame){0, 1, 0};
}

static void fill(double *values, const struct reference *reference, int64_t n, int64_t d,
                 size_t count)
{
    const double first = (double)n, larger = (double)d, gain = pair_gain(reference->spec),
                 most = reference->hi;
#pragma omp simd
    for (int i = 0; i < (int)count; i++)
        values[i] = real_min(gain * sqrt((first + i) * (first + i) + larger * larger), most);
}

static double plain_value(const struct reference *reference, mpfr_t y, const mpfr_t x)
{
    const struct spec *spec = reference->spec;
    mpfr_hypot(y, y, x, MPFR_RNDN);
    return real_min(mpfr_get_d(y, MPFR_RNDN) * spec->output.format.scale.value /
                        spec->input.scale.value,
                    reference->hi);
}

static bool init(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const double longest = pair_longest(spec);
    if (longest > reference->hi + 1 && !spec->output.saturate) {
        problem_set(problem, STATUS_UNMET, spec->output.format.place,
                    "the largest length is %.10g, but this %s output holds at most %" PRId64,
                    longest, type_name(spec->output.format.type), reference->max);
        return problem_fix(
            problem,
            "set output.saturate to true, or choose a wider type or a smaller output.scale");
    }
    reference->lo = 0;
    reference->clamps = longest > reference->hi;
    reference->bound = real_min(longest, reference->hi) * PAIR_ROUNDING;
    /* Such a length is a root that doubles round correctly, and so never onto a half. */
    int exponent = 0;
    reference->settles_ties =
        type_bits(spec->input.type) <= 16 && frexp(pair_gain(spec), &exponent) == 0.5;
    return true;
}

static const struct pair_source pair = {init, frame_of, fill, plain_value,
                                        .is_same_in_all_octants = true};
const struct value_source length_source = {pair_init, .audit = audit_pairs, .pair = &pair};
