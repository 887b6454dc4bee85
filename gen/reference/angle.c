/* The true values of atan2. */
#include "reference/pair.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/vector.h"
#include "reference/sources.h"

/* From the nearest of these tangents, the series of atan is within 2^-65 by its third term. */
enum { TANGENTS = 256 };

static struct octant_frame frame_of(const struct spec *spec, int octant)
{
    const int64_t period = spec->output.format.period;
    const bool is_signed = type_is_signed(spec->output.format.type);
    const double turn = pair_turn(spec), mirrors[] = {turn / 4, turn / 2, is_signed ? 0 : turn};
    const bool is_exact[] = {period && period % 4 == 0, period && period % 2 == 0,
                             period || is_signed};
    struct octant_frame frame = {0, 1, octant};
    for (int i = 0; i < 3; i++)
        if (octant >> i & 1)
            frame = (struct octant_frame){mirrors[i] - frame.base, -frame.sign,
                                          frame.twin - (is_exact[i] << i)};
    return frame;
}

VECTOR_INLINE void angles(double *values, const double *arctangents, double scale, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int nearest = (int)(values[i] * TANGENTS + 0.5);
        const double tangent = nearest * (1.0 / TANGENTS),
                     u = (values[i] - tangent) / (1 + values[i] * tangent);
        values[i] =
            scale * (arctangents[nearest] + u * (1 - u * u * (1.0 / 3 - u * u * (1.0 / 5))));
    }
}

VECTOR_AVX2 static void angles_avx2(double *values, const double *arctangents, double scale,
                                    size_t count)
{
    angles(values, arctangents, scale, count);
}

void pair_angles(double *values, const struct reference *reference, size_t count)
{
    (reference->avx2 ? angles_avx2 : angles)(values, reference->of.arctangents,
                                             reference->spec->output.format.scale.value, count);
}

static void fill(double *values, const struct reference *reference, int64_t n, int64_t d,
                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = d ? ((double)n + (double)i) / (double)d : 0;
    pair_angles(values, reference, count);
}

static double plain_value(const struct reference *reference, mpfr_t y, const mpfr_t x)
{
    const struct format *output = &reference->spec->output.format;
    mpfr_atan2(y, y, x, MPFR_RNDN);
    const double value = mpfr_get_d(y, MPFR_RNDN) * output->scale.value;
    return value < 0 && !type_is_signed(output->type) ? value + 2 * M_PI * output->scale.value
                                                      : value;
}

static bool init(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const double turn = pair_turn(spec);
    const bool is_signed = type_is_signed(spec->output.format.type),
               has_all = type_is_signed(spec->input.type);
    const double half = spec->output.format.period ? floor(turn / 2) : round(turn / 2);
    const double most = !has_all ? ceil(turn / 4) : is_signed ? half : ceil(turn) - 1;
    /* Minus half a turn serves for plus. */
    const bool wraps = has_all && is_signed &&
                       spec->output.format.period == bit(type_bits(spec->output.format.type));
    if (most - wraps > reference->hi) {
        problem_set(problem, STATUS_UNMET, spec->output.format.place,
                    "the largest angle is %.10g, but this %s output holds at most %" PRId64, most,
                    type_name(spec->output.format.type), reference->max);
        return problem_fix(problem, "choose a wider type, or a smaller output.%s",
                           spec->output.format.period ? "period" : "scale");
    }
    reference->lo = has_all && is_signed ? -half : 0;
    reference->hi = most - wraps;
    reference->bound = turn * PAIR_ROUNDING;
    reference->of.arctangents = memory_new(TANGENTS + 1, sizeof *reference->of.arctangents);
    MPFR_DECL_INIT(value, 64);
    for (int i = 0; i <= TANGENTS; i++) {
        mpfr_set_d(value, (double)i / TANGENTS, MPFR_RNDN);
        mpfr_atan(value, value, MPFR_RNDN);
        reference->of.arctangents[i] = mpfr_get_d(value, MPFR_RNDN);
    }
    return true;
}

static const struct pair_source pair = {init, frame_of, fill, plain_value,
                                        .is_exact_on_lines = true};
static void clear(struct reference *reference)
{
    free(reference->of.arctangents);
}

const struct value_source angle_source = {pair_init, .audit = audit_pairs, .clear = clear,
                                          .pair = &pair};
