#include "design/compose/folding.h"

#include "design/reduce/reduction.h"

enum { MOST_GUARD_BITS = 12 };

/* Of the spare error; the ratio and the polynomial need the rest. */
#define GUARD_SHARE 0.25

static const char fold_note[] = "Fold the pair into the first octant.";

static int build_magnitude(struct kernel *kernel, int input, int *is_negative, const char *name,
                           const char *note)
{
    const int value = reduction_distance(kernel, input, 0, is_negative);
    if (kernel->steps[value].op != OP_INPUT)
        kernel->steps[value].name = name;
    return build_name(kernel, value, name, note);
}

static bool suits_mask(const struct kernel *kernel, const struct spec *spec)
{
    const int64_t period = spec->output.format.period;
    return kernel->target->word_bits == 32 && is_power_of_two(period) && period < bit(32) &&
           type_is_signed(spec->input.type) &&
           (!type_is_signed(spec->output.format.type) ||
            period == bit(type_bits(spec->output.format.type)));
}

/* With 2^32 to a turn, a reflection only inverts the bits below its own. The signs give those, and
 * the magnitudes too. */
static int build_mask(struct kernel *kernel, int magnitudes[2])
{
    int signs[2];
    for (int i = 0; i < 2; i++) {
        const int sign = build_shift(kernel, OP_SHIFT_RIGHT, build_cast(kernel, i, TYPE_I32),
                                     build_constant(kernel, 31), ANY_RANGE);
        signs[i] = build_modular(
            kernel, OP_CAST, TYPE_U32,
            build_name(kernel, sign, i ? "x_sign" : "y_sign", i ? NULL : fold_note), 0);
        const int magnitude =
            build_modular(kernel, OP_SUBTRACT, TYPE_U32,
                          build_modular(kernel, OP_XOR, TYPE_U32,
                                        build_modular(kernel, OP_CAST, TYPE_U32, i, 0), signs[i]),
                          signs[i]);
        magnitudes[i] =
            build_name(kernel,
                       build_expect(kernel, magnitude,
                                    (struct range){0, range_magnitude(build_range(kernel, i))}),
                       i ? "abs_x" : "abs_y", NULL);
    }
    return build_name(
        kernel,
        build_modular(kernel, OP_XOR, TYPE_U32, signs[0], build_scale(kernel, signs[1], -1)),
        "mirror", "To undo the fold, invert these bits of an angle that has 2^32 codes per turn.");
}

/* Sets a bit under a condition, where there are flags. */
static int add_flag(struct kernel *kernel, int flags, int condition, int flag)
{
    if (flags == NO_VALUE)
        return flags;
    const enum type word = type_of(kernel->target->word_bits, false);
    const int with = build_modular(kernel, OP_OR, word, flags, build_constant(kernel, flag));
    return build_name(kernel, build_select(kernel, condition, with, flags, ANY_RANGE), "octant",
                      NULL);
}

struct folded folding_build(struct kernel *kernel, const struct spec *spec, enum fold_use use)
{
    const bool is_angle = use == FOLD_AND_UNDO;
    struct folded folded = {.mask = NO_VALUE};
    /* Four values would else be kept to the end, which a small core must save registers for. */
    int flags = is_angle && kernel->target->word_bits < 32 ? build_constant(kernel, 0) : NO_VALUE;
    int magnitudes[2];
    if (suits_mask(kernel, spec)) {
        folded.mask = build_mask(kernel, magnitudes);
    } else {
        magnitudes[0] =
            build_magnitude(kernel, 0, &folded.is_below, is_angle ? "abs_y" : "abs_x", fold_note);
        flags = add_flag(kernel, flags, folded.is_below, OCTANT_BELOW);
        magnitudes[1] =
            build_magnitude(kernel, 1, &folded.is_left, is_angle ? "abs_x" : "abs_y", NULL);
        flags = add_flag(kernel, flags, folded.is_left, OCTANT_LEFT);
    }
    const int y = magnitudes[0], x = magnitudes[1];
    folded.is_steep = build_less(kernel, x, y);
    folded.smaller =
        build_name(kernel, build_select(kernel, folded.is_steep, x, y, ANY_RANGE), "smaller", NULL);
    folded.larger =
        build_name(kernel, build_select(kernel, folded.is_steep, y, x, ANY_RANGE), "larger", NULL);
    flags = add_flag(kernel, flags, folded.is_steep, OCTANT_STEEP);
    if (flags != NO_VALUE) {
        folded.is_steep = build_test_bit(kernel, flags, trailing_zeros(OCTANT_STEEP));
        folded.is_left = build_test_bit(kernel, flags, trailing_zeros(OCTANT_LEFT));
        folded.is_below = build_test_bit(kernel, flags, trailing_zeros(OCTANT_BELOW));
    }
    if (folded.mask != NO_VALUE) {
        const int steep = build_modular(kernel, OP_XOR, TYPE_U32, folded.mask,
                                        build_bit_pattern(kernel, low_mask(30)));
        folded.mask =
            build_name(kernel, build_select(kernel, folded.is_steep, steep, folded.mask, ANY_RANGE),
                       "mirror", NULL);
    }
    return folded;
}

/* What each of the three reflections subtracts the angle from. */
static double mirror_of(const struct spec *spec, int reflection)
{
    return pair_frame(spec, 1 << reflection).base;
}

struct guard folding_guard(const struct spec *spec)
{
    struct guard guard = {-1, INFINITY};
    while (guard.loss > GUARD_SHARE * spare_error(&spec->output) && guard.bits < MOST_GUARD_BITS) {
        const double unit = power_of_two(-++guard.bits);
        double errors[OCTANT_COUNT] = {0};
        guard.loss = 0;
        for (int i = 0; i < (type_is_signed(spec->input.type) ? 3 : 1); i++) {
            for (int octant = 0; octant < 1 << i; octant++) {
                errors[octant + (1 << i)] =
                    round(mirror_of(spec, i) / unit) * unit - mirror_of(spec, i) - errors[octant];
                guard.loss = real_max(guard.loss, fabs(errors[octant + (1 << i)]));
            }
        }
        guard.loss += guard.bits ? unit / 2 : 0;
    }
    return guard;
}

static int round_off(struct kernel *kernel, int angle, int bits)
{
    return build_name(kernel, build_scale(kernel, angle, -bits), "rounded", NULL);
}

/* A full turn is 0, and a type that cannot hold plus half a turn takes minus. */
static int fit_range(struct kernel *kernel, int angle, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const int64_t period = spec->output.format.period;
    if (build_range(kernel, angle).hi <= reference->hi)
        return angle;
    if (period == bit(type_bits(spec->output.format.type)))
        return build_modular(kernel, OP_CAST, spec->output.format.type, angle, 0);
    if (!period || reference->max != period - 1)
        return build_clamp(kernel, angle, reference->min, reference->max);
    if (is_power_of_two(period))
        return build_low_bits(kernel, angle, trailing_zeros((uint64_t)period));
    return build_select(kernel, build_less(kernel, angle, build_constant(kernel, period)), angle,
                        build_constant(kernel, 0), (struct range){0, reference->hi});
}

static int by_choices(struct kernel *kernel, const struct folded *folded, int angle,
                      const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const int conditions[] = {folded->is_steep, folded->is_left, folded->is_below};
    const bool wraps = spec->output.format.period == bit(type_bits(spec->output.format.type));
    const enum type word =
        type_of(int_max(type_bits(spec->output.format.type), kernel->target->word_bits), false);
    int guard = folding_guard(spec).bits;
    for (int i = 0; i < (type_is_signed(spec->input.type) ? 3 : 1); i++) {
        /* After the rounding, a reflection about a whole code is exact. */
        if (mirror_of(spec, i) == round(mirror_of(spec, i))) {
            angle = round_off(kernel, angle, guard);
            guard = 0;
        }
        if (i == 2 && !wraps && type_is_signed(spec->output.format.type))
            angle = build_name(kernel, fit_range(kernel, angle, reference), "angle", NULL);
        const int64_t mirror =
            (int64_t)round(mirror_of(spec, i) * power_of_two(guard)) + (guard > 0 ? bit(guard) : 0);
        const int other =
            i == 2 && wraps ? build_modular(kernel, OP_NEGATE, word, angle, 0)
            : mirror ? build_subtract(kernel, build_constant(kernel, mirror), angle, ANY_RANGE)
                     : build_negate(kernel, angle);
        angle = build_name(kernel, build_select(kernel, conditions[i], other, angle, ANY_RANGE),
                           "angle", i ? NULL : "Reflect the angle back into its own octant.");
    }
    return fit_range(kernel, round_off(kernel, angle, guard), reference);
}

/* Inverting gives one less than the reflection, which the rounding makes good. */
static int by_mask(struct kernel *kernel, const struct folded *folded, int angle,
                   const struct spec *spec)
{
    const int spare = 32 - trailing_zeros((uint64_t)spec->output.format.period);
    const int fine =
        build_modular(kernel, OP_XOR, TYPE_U32, build_scale(kernel, angle, spare), folded->mask);
    const int sum = build_modular(
        kernel, OP_ADD, TYPE_U32,
        build_name(kernel, fine, "turn", "Reflect the angle back into its own octant, and round."),
        build_bit_pattern(kernel, (uint64_t)bit(32) / (uint64_t)spec->output.format.period / 2));
    return build_scale(kernel,
                       type_is_signed(spec->output.format.type)
                           ? build_modular(kernel, OP_CAST, TYPE_I32, sum, 0)
                           : sum,
                       -spare);
}

int folding_undo(struct kernel *kernel, const struct folded *folded, int angle,
                 const struct reference *reference)
{
    return folded->mask == NO_VALUE ? by_choices(kernel, folded, angle, reference)
                                    : by_mask(kernel, folded, angle, reference->spec);
}
