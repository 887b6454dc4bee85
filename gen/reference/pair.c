#include "reference/pair.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/vector.h"
#include "reference/sources.h"

/* From the nearest of these tangents, the series of atan is within 2^-65 by its third term. */
enum { TANGENTS = 256 };

/* A few roundings of doubles, as a share of the largest value. */
#define ROUNDING 0x1p-48

struct frame pair_frame(const struct spec *spec, int octant)
{
    if (spec->kind == KIND_LENGTH)
        return (struct frame){0, 1, 0};
    const int64_t period = spec->output_period;
    const bool is_signed = type_is_signed(spec->output.type);
    const double turn = pair_turn(spec), mirrors[] = {turn / 4, turn / 2, is_signed ? 0 : turn};
    const bool is_exact[] = {period && period % 4 == 0, period && period % 2 == 0,
                             period || is_signed};
    struct frame frame = {0, 1, octant};
    for (int i = 0; i < 3; i++)
        if (octant >> i & 1)
            frame = (struct frame){mirrors[i] - frame.base, -frame.sign,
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
    (reference->avx2 ? angles_avx2 : angles)(values, reference->arctangents,
                                             reference->spec->output.scale.value, count);
}

void pair_fill(double *values, const struct reference *reference, int64_t n, int64_t d,
               size_t count)
{
    const double first = (double)n, larger = (double)d, gain = pair_gain(reference->spec),
                 most = reference->hi;
    if (reference->spec->kind == KIND_LENGTH) {
#pragma omp simd
        for (int i = 0; i < (int)count; i++)
            values[i] = real_min(gain * sqrt((first + i) * (first + i) + larger * larger), most);
        return;
    }
    for (size_t i = 0; i < count; i++)
        values[i] = d ? (first + (double)i) / larger : 0;
    pair_angles(values, reference, count);
}

double pair_value(const struct reference *reference, struct pair pair)
{
    const int64_t y = i64_abs(pair.y), x = i64_abs(pair.x);
    const struct frame frame =
        pair_frame(reference->spec, (y > x) * OCTANT_STEEP + (pair.x < 0) * OCTANT_LEFT +
                                        (pair.y < 0) * OCTANT_BELOW);
    double value = 0;
    pair_fill(&value, reference, i64_min(y, x), i64_max(y, x), 1);
    return frame.base + frame.sign * value;
}

double pair_error(const struct reference *reference, struct pair pair, int64_t result)
{
    const double error = (double)result - pair_value(reference, pair),
                 period = (double)reference->spec->output_period;
    return period > 0 ? error - period * round(error / period) : error;
}

static int64_t draw(uint32_t *state, enum type type, uint32_t halvings)
{
    *state = *state * UINT32_C(1664525) + UINT32_C(1013904223);
    const int64_t code =
        (int64_t)((*state ^ *state >> 16) & low_mask(type_bits(type))) + type_min(type);
    return code / bit((int)halvings);
}

struct pair pair_draw(uint32_t *state, enum type type)
{
    const uint32_t halvings = *state >> 31 ? (*state >> 24) % (uint32_t)(type_bits(type) - 1) : 0;
    const int64_t y = draw(state, type, halvings);
    return (struct pair){y, draw(state, type, halvings)};
}

static bool init_angle(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const double turn = pair_turn(spec);
    const bool is_signed = type_is_signed(spec->output.type),
               has_all = type_is_signed(spec->input.type);
    const double half = spec->output_period ? floor(turn / 2) : round(turn / 2);
    const double most = !has_all ? ceil(turn / 4) : is_signed ? half : ceil(turn) - 1;
    /* Minus half a turn serves for plus. */
    const bool wraps =
        has_all && is_signed && spec->output_period == bit(type_bits(spec->output.type));
    if (most - wraps > reference->hi) {
        problem_set(problem, STATUS_UNMET, spec->output.place,
                    "angles run up to %.10g, but this %s output holds at most %" PRId64, most,
                    type_name(spec->output.type), reference->max);
        return problem_fix(problem, "choose a wider type, or a smaller output.%s",
                           spec->output_period ? "period" : "scale");
    }
    reference->lo = has_all && is_signed ? -half : 0;
    reference->hi = most - wraps;
    reference->bound = turn * ROUNDING;
    reference->arctangents = memory_new(TANGENTS + 1, sizeof *reference->arctangents);
    MPFR_DECL_INIT(value, 64);
    for (int i = 0; i <= TANGENTS; i++) {
        mpfr_set_d(value, (double)i / TANGENTS, MPFR_RNDN);
        mpfr_atan(value, value, MPFR_RNDN);
        reference->arctangents[i] = mpfr_get_d(value, MPFR_RNDN);
    }
    return true;
}

static bool init_length(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const double longest = pair_largest(reference);
    if (longest > reference->hi + 1 && !spec->saturate) {
        problem_set(problem, STATUS_UNMET, spec->output.place,
                    "lengths run up to %.10g, but this %s output holds at most %" PRId64, longest,
                    type_name(spec->output.type), reference->max);
        return problem_fix(
            problem,
            "set output.saturate to true, or choose a wider type or a smaller output.scale");
    }
    reference->lo = 0;
    reference->clamps = longest > reference->hi;
    reference->bound = real_min(longest, reference->hi) * ROUNDING;
    return true;
}

static bool init(struct reference *reference, struct problem *problem)
{
    if (!(reference->spec->kind == KIND_ANGLE ? init_angle : init_length)(reference, problem))
        return false;
    reference->min = (int64_t)reference->lo;
    reference->max = (int64_t)reference->hi;
    reference->avx2 = vector_use_avx2();
    return true;
}

const struct source pair_source = {.init = init};
