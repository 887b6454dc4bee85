#include "design/compose/mantissa.h"

#include "design/compose/folding.h"
#include "design/compose/inner.h"
#include "kernel/normalise.h"

enum {
    MOST_LOW_BITS = 19,      /* of the least top that is read; the proof takes no finer spans */
    BYTE_SEED_BITS = 8,      /* so that a seed times 24 bits of the mantissa fits a word */
    LEAST_ACCURACY_BITS = 4, /* below this a polynomial gets no cheaper */
    NEWTON_SEED_BITS = 17,   /* one step then gives the 32 bits of a root, with one to spare */
    SEED_SPARE_BITS = 3,     /* beyond the top's, so that the seed's rounding is the lesser error */
    GUARD_BITS = 4,          /* their rounding then costs a sixteenth of the spare error */
};

/* The seed's rounding and its own error are each within one part in this power of two of the top.
 */
#define SEED_ERROR 2.0
/* In LSB. It lets a few straight pieces replace the table; chosen by trial on the shipped hypot. */
#define COARSE_SEED_ERROR 1.5
/* A bound on the root of the top's range, which is two octaves of a sum of two squares: 2 sqrt(2).
 */
#define ROOT_SPREAD 3

static const char newton_note[] = "A Newton step: add half of the residual times the seed.";

/* 2^bits sqrt(2^low / top), which is clamped where the top is less than it can be but at the
 * origin. */
static int build_seed(struct program *program, int top, int low, int bits, double max_error,
                      const struct reference *reference, const struct search_options *options)
{
    struct kernel *kernel = program->main;
    const struct range range = build_range(kernel, top);
    struct inner inner = {.domain = {(int64_t)range.lo, (int64_t)range.hi},
                          .range = {0, bit(bits) - 1},
                          .max_error = max_error};
    inner.function =
        (struct inner_function){NODE_SQRT, power_of_two(bits), 0, {0, power_of_two(low)}, {1, 0.5}};
    build_name(kernel, top, "top", NULL);
    const char *meaning = program_keep(program,
                                       "`$y` is about %.0f sqrt(%.0f / (`$in` + 0.5)): a first "
                                       "guess at the reciprocal of the root.",
                                       power_of_two(bits), power_of_two(low));
    return inner_embed(program, &inner, top, (struct part){"seed", meaning, .prefix = ""},
                       reference->spec, options);
}

int mantissa_root_of_word(struct program *program, int squares, struct newton_plan plan,
                          const struct reference *reference, const struct search_options *options)
{
    struct kernel *kernel = program->main;
    const int low = plan.low, steps = plan.steps;
    const struct normalised n = normalise_build(kernel, squares, 2, 1);
    int top = build_scale(kernel, n.value, low - 30);
    top = plan.is_coarse ? build_clamp(kernel, top, bit(low), INT64_MAX) : top;
    const int seed =
        build_seed(program, top, low, BYTE_SEED_BITS,
                   plan.is_coarse ? COARSE_SEED_ERROR : NEARLY_ROUNDED_SEED, reference, options);
    if (seed == NO_VALUE)
        return NO_VALUE;
    const struct range word = {-0x1p31, 0x1p31 - 1}, roots = {0, 0x1p17};
    int root = build_name(
        kernel,
        build_scale(kernel,
                    build_multiply(kernel, build_scale(kernel, n.value, -8), seed, ANY_RANGE), -15),
        "root", NULL);
    for (int i = 1; i <= steps; i++) {
        const int rest = build_subtract(
            kernel, n.value, build_modular(kernel, OP_MULTIPLY, TYPE_U32, root, root), word);
        const int product = build_multiply(
            kernel,
            build_scale(kernel, build_name(kernel, rest, "residual", i == 1 ? newton_note : NULL),
                        -8),
            seed, word);
        root = build_name(
            kernel,
            build_add(kernel, root,
                      build_scale(
                          kernel,
                          build_add_constant(kernel, product, i == steps ? bit(15) : 0, word), -16),
                      roots),
            "root", NULL);
    }
    return build_scale(kernel, build_shift(kernel, OP_SHIFT_RIGHT, root, n.count, ANY_RANGE),
                       real_bit_length(pair_gain(reference->spec)) - 1);
}

/* The sum is from 2^low up, but at the origin. Its root is the length times 2^(count + exponent).
 */
struct square_sum {
    int value, count, low, exponent;
};

static struct square_sum build_sum(struct kernel *kernel, const struct spec *spec,
                                   bool of_half_words)
{
    const struct folded folded = folding_build(kernel, spec, FOLD_ONLY);
    const bool is_full = pair_reach(spec) == UINT32_MAX;
    const int bits = is_full ? 32 : 31,
              own = real_bit_length(build_range(kernel, folded.larger).hi);
    /* The one magnitude with its top bit set needs no shift, like those just below it. */
    int probe = folded.larger;
    if (own > bits)
        probe = build_name(kernel,
                           build_subtract(kernel, probe, build_scale(kernel, probe, -bits),
                                          (struct range){0, 0x1p31 - 1}),
                           "probe", NULL);
    const struct normalised n = normalise_build(kernel, probe, 1, 1);
    struct square_sum sum = {
        .count = build_name(kernel, build_add_constant(kernel, n.count, bits - n.bits, ANY_RANGE),
                            "shift", "Shift both up, so that short vectors keep their bits.")};
    const int before = of_half_words ? 16 + is_full : 0, after = !of_half_words && is_full ? 2 : 0;
    int squares[2];
    for (int i = 0; i < 2; i++) {
        int side = build_shift(kernel, OP_SHIFT_LEFT, i ? folded.larger : folded.smaller, sum.count,
                               (struct range){0, is_full ? UINT32_MAX : 0x1p31});
        side = build_name(kernel, build_scale(kernel, side, -before),
                          i ? "long_side" : "short_side", NULL);
        squares[i] = build_scale(kernel, build_multiply(kernel, side, side, ANY_RANGE), -after);
    }
    sum.value =
        build_name(kernel, build_add(kernel, squares[0], squares[1], ANY_RANGE), "squares", NULL);
    kernel->steps[sum.value].is_cut = true;
    sum.exponent = -before - after / 2;
    sum.low = 2 * (bits - 1 + sum.exponent);
    return sum;
}

/* value / 2^(count + bits), to nearest. There must be a bit. */
static int shift_to_nearest(struct kernel *kernel, int value, int count, int bits)
{
    const int twice =
        build_scale(kernel, build_shift(kernel, OP_SHIFT_RIGHT, value, count, ANY_RANGE), 1 - bits);
    return build_scale(kernel,
                       build_add_constant(kernel, build_name(kernel, twice, "twice_length", NULL),
                                          1, (struct range){0, 0x1p32 - 1}),
                       -1);
}

/* The relative error that the longest result can bear, in bits; more after each failure. */
static int accuracy_of(const struct reference *reference, const struct search_options *options)
{
    const double longest = real_min(reference->hi, pair_longest(reference->spec));
    return int_max(LEAST_ACCURACY_BITS,
                   real_bit_length(longest / spare_error(&reference->spec->output))) +
           options->failures.count;
}

static int by_polynomial(struct program *program, struct square_sum sum,
                         const struct reference *reference, const struct search_options *options)
{
    struct kernel *kernel = program->main;
    const int accuracy = accuracy_of(reference, options), low = accuracy;
    const double gain = pair_gain(reference->spec) * power_of_two(-sum.exponent),
                 least = gain * power_of_two(sum.low / 2);
    const int guard = int_max(1, accuracy + GUARD_BITS - real_bit_length(least));
    if (low > MOST_LOW_BITS || low + 2 > sum.low / 2 ||
        ROOT_SPREAD * least * power_of_two(guard) >= 0x1p32)
        return NO_VALUE;
    const int top = build_name(kernel, build_scale(kernel, sum.value, low - sum.low), "top", NULL);
    struct inner inner = {.domain = {bit(low), (int64_t)build_range(kernel, top).hi},
                          .range = {0, (int64_t)(ROOT_SPREAD * least * power_of_two(guard))},
                          .max_error = 0.5 + least * power_of_two(guard - accuracy - 1)};
    inner.function = (struct inner_function){
        NODE_SQRT, least * power_of_two(guard), 0, {1, 0.5}, {0, power_of_two(low)}};
    const int root = inner_embed(
        program, &inner,
        build_name(kernel, build_clamp(kernel, top, bit(low), INT64_MAX), "top", NULL),
        (struct part){"root", "`$y` is the root of the sum, from its top bits.", .prefix = ""},
        reference->spec, options);
    if (root == NO_VALUE)
        return NO_VALUE;
    const int is_zero = build_less(kernel, top, build_constant(kernel, 1));
    return build_select(kernel, is_zero, build_constant(kernel, 0),
                        shift_to_nearest(kernel, root, sum.count, guard), ANY_RANGE);
}

/* Scales a root that is rounded to nearest. */
static int finish(struct kernel *kernel, int root, struct square_sum sum, const struct spec *spec)
{
    int exponent = 0;
    const double fraction = frexp(pair_gain(spec) * power_of_two(-sum.exponent), &exponent);
    if (fraction == 0.5)
        exponent--;
    else
        root = build_name(
            kernel,
            build_scale(
                kernel,
                build_multiply(
                    kernel, root,
                    build_constant(kernel, (int64_t)real_min(round(fraction * 0x1p32), UINT32_MAX)),
                    ANY_RANGE),
                -32),
            "scaled", NULL);
    /* Rounding that down after a shift still leaves under 1. */
    if (fraction == 0.5 && exponent <= 0 && least_limit(&spec->output) >= 1)
        return build_scale(kernel, build_shift(kernel, OP_SHIFT_RIGHT, root, sum.count, ANY_RANGE),
                           exponent);
    return exponent < 0 ? shift_to_nearest(kernel, root, sum.count, -exponent) : NO_VALUE;
}

static int by_newton(struct program *program, struct square_sum sum,
                     const struct reference *reference, const struct search_options *options)
{
    struct kernel *kernel = program->main;
    /* Whatever the limit, the last shift needs a root that is right to a half. */
    const int low = int_min(NEWTON_SEED_BITS + options->failures.count, MOST_LOW_BITS),
              bits = low + SEED_SPARE_BITS, dropped = bits - 1;
    const int top =
        build_name(kernel, build_scale(kernel, sum.value, low - sum.low), "leading", NULL);
    const int seed = build_seed(program, build_clamp(kernel, top, bit(low), INT64_MAX), low, bits,
                                SEED_ERROR, reference, options);
    if (seed == NO_VALUE)
        return NO_VALUE;
    const struct range roots = {0, 0x1p32 - 1};
    const int product =
        build_multiply(kernel, top, seed, (struct range){0, power_of_two(low + bits + 2) - 1});
    const int rough =
        build_name(kernel, build_scale(kernel, product, sum.low / 2 - low - bits), "rough", NULL);
    const int square =
        build_scale(kernel, build_multiply(kernel, rough, rough, ANY_RANGE), -dropped);
    const int rest = build_cast(
        kernel, build_subtract(kernel, build_scale(kernel, sum.value, -dropped), square, ANY_RANGE),
        TYPE_I32);
    const int step = build_add_constant(
        kernel,
        build_multiply(kernel, build_name(kernel, rest, "residual", newton_note), seed, ANY_RANGE),
        bit(31), ANY_RANGE);
    return finish(kernel,
                  build_name(kernel,
                             build_add(kernel, rough, build_scale(kernel, step, -32), roots),
                             "root", NULL),
                  sum, reference->spec);
}

int mantissa_length(struct program *program, enum mantissa_method method,
                    const struct reference *reference, const struct search_options *options)
{
    struct kernel *kernel = program->main;
    const struct square_sum sum = build_sum(kernel, reference->spec, method == MANTISSA_HALF_WORDS);
    return kernel->invalid ? NO_VALUE
                           : (method == MANTISSA_NEWTON ? by_newton : by_polynomial)(
                                 program, sum, reference, options);
}
