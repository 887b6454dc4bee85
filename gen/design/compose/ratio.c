#include "design/compose/ratio.h"

#include "design/compose/inner.h"
#include "kernel/digits.h"
#include "kernel/normalise.h"

enum {
    MOST_TOP_BITS = 18, /* of the divisor that a seed may read; the proof takes no finer spans */
    MOST_NARROW_BITS =
        20, /* of a quotient from 32-bit products: a seed of half as many takes the rest */
    LEAST_CORRECTED_BITS = 12, /* with fewer, a step on the reciprocal is cheaper */
    MOST_SEED_ONLY_BITS = 14,  /* a 16-bit seed has no more to give, after its own rounding */
    LEAST_SEED_ACCURACY = 4,   /* in bits; below this a seed gets no cheaper */
    SEED_SPARE_BITS = 2,       /* beyond its accuracy, so that rounding is the lesser error */
    SEED_TABLE_SHARE = 2,      /* a seed may have one part in so many of the tables */
};

/* A share of the usual budget: a seed is short, and several are searched for. */
#define SEED_EFFORT 0.5

/* Both shifted alike, so that the larger has its top bit at `bits` - 1. */
struct mantissas {
    int smaller, larger, bits;
};

const char *ratio_words(enum ratio_method method)
{
    return method == RATIO_BY_DIGITS || method == RATIO_BY_UNROLLED_DIGITS ? "long division"
           : method == RATIO_BY_DIVISION                                   ? "one division"
           : method == RATIO_BY_SEED                                       ? "a reciprocal"
                                     : "a reciprocal and a Newton step";
}

void seeds_clear(struct seeds *seeds)
{
    while (seeds->count)
        program_free(seeds->item[--seeds->count].program);
}

static struct mantissas normalise(struct kernel *kernel, const struct folded *folded, int bits)
{
    static const char note[] =
        "Shift both up by the same amount, until the larger has its top bit set.";
    const int own = real_bit_length(build_range(kernel, folded->larger).hi);
    struct mantissas m = {.bits = own};
    if (own <= 16 && kernel->target->word_bits == 32 && !kernel->target->counts_leading_zeros) {
        const int both =
            build_add(kernel, build_scale(kernel, folded->larger, own), folded->smaller, ANY_RANGE);
        build_name(kernel, both, "mantissa",
                   "Both fit in one word, so that one shift scales them alike.");
        const int word = normalise_build(kernel, both, 1, own + 1).value;
        m = (struct mantissas){build_low_bits(kernel, word, own), build_scale(kernel, word, -own),
                               own};
    } else {
        const struct normalised n = normalise_build(kernel, folded->larger, 1, 1);
        m.bits = int_max(own, int_min(bits, n.bits));
        const struct range all = {0, power_of_two(m.bits) - 1};
        const int count = build_name(
            kernel, build_add_constant(kernel, n.count, m.bits - n.bits, ANY_RANGE), "shift", note);
        m.larger = m.bits == n.bits
                       ? n.value
                       : build_shift(kernel, OP_SHIFT_LEFT, folded->larger, count, all);
        m.smaller = build_shift(kernel, OP_SHIFT_LEFT, folded->smaller, count, all);
    }
    return (struct mantissas){
        build_name(kernel, build_scale(kernel, m.smaller, bits - m.bits), "dividend", NULL),
        build_name(kernel, build_scale(kernel, m.larger, bits - m.bits), "divisor", NULL), bits};
}

static const struct program *find_seed(const struct ratio_request *request, int top_bits, int bits,
                                       double max_error)
{
    struct seeds *seeds = request->seeds;
    for (int i = 0; i < seeds->count; i++)
        if (seeds->item[i].top_bits == top_bits && seeds->item[i].bits == bits &&
            seeds->item[i].max_error == max_error)
            return seeds->item[i].program;
    const int64_t cap = spec_table_cap(request->spec);
    struct inner inner = {.domain = {0, bit(top_bits - 1) - 1},
                          .range = {bit(bits - 1) - (int64_t)max_error, bit(bits) - 1},
                          .max_error = max_error,
                          .table_bytes_taken = cap - cap / SEED_TABLE_SHARE};
    inner.function = (struct inner_function){NODE_X,
                                             1,
                                             0,
                                             {0, power_of_two(bits + top_bits - 1)},
                                             {1, power_of_two(top_bits - 1) + 0.5}};
    seeds->item[seeds->count].top_bits = top_bits;
    seeds->item[seeds->count].bits = bits;
    seeds->item[seeds->count].max_error = max_error;
    return seeds->item[seeds->count++].program = inner_design(
               &inner, request->spec,
               &(struct search_options){.effort = request->options->effort * SEED_EFFORT,
                                        .progress = request->options->progress,
                                        .part_failure = request->options->part_failure});
}

/* About 2^(bits - 1 + m.bits) / divisor, to one part in 2^accuracy. A divisor of 0 does no harm. */
static int build_seed(struct program *program, struct mantissas m, int bits, int accuracy,
                      const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    /* Nearly correct rounding, where the seed has no bits to spare; it is then a plain table. */
    const double max_error =
        bits > accuracy ? power_of_two(bits - accuracy - 1) : NEARLY_ROUNDED_SEED;
    const int top_bits =
        int_min(int_min(m.bits, MOST_TOP_BITS), accuracy + (bits > accuracy ? SEED_SPARE_BITS : 0));
    const struct program *seed = find_seed(request, top_bits, bits, max_error);
    if (!seed)
        return NO_VALUE;
    const int index =
        build_low_bits(kernel, build_scale(kernel, m.larger, top_bits - m.bits), top_bits - 1);
    build_name(kernel, index, "top", "The bits of the divisor after its top one.");
    const char *meaning = program_keep(
        program, "`$y` is about 2^%d / (`$in` + %.1f): a first guess at the reciprocal.",
        bits + top_bits - 1, power_of_two(top_bits - 1) + 0.5);
    return program_embed(program, seed, &index, (struct part){"seed", meaning, .prefix = "seed_"});
}

static int multiply_down(struct kernel *kernel, int a, int b, int shift, double most)
{
    return build_scale(kernel, build_multiply(kernel, a, b, (struct range){0, most}), -shift);
}

static int by_seed(struct program *program, const struct folded *folded,
                   const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    const int width = request->bits < 8 ? 8 : 16;
    if (request->bits > MOST_SEED_ONLY_BITS)
        return NO_VALUE;
    const struct mantissas m = normalise(kernel, folded, width);
    const int seed = build_seed(program, m, width, request->bits + 1, request);
    return seed == NO_VALUE
               ? NO_VALUE
               : multiply_down(kernel, m.smaller, seed, 2 * width - 1 - request->bits, INFINITY);
}

static const char newton_note[] = "A Newton step doubles the number of correct bits.";

static int by_newton(struct program *program, const struct folded *folded,
                     const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    if (request->bits > 16)
        return NO_VALUE;
    const struct mantissas m = normalise(kernel, folded, 16);
    const int seed = build_seed(
        program, m, 8, int_max(LEAST_SEED_ACCURACY, int_min(8, request->bits / 2 + 1)), request);
    if (seed == NO_VALUE)
        return NO_VALUE;
    const int factor = build_subtract(kernel, build_bit_pattern(kernel, 1U << 24),
                                      build_multiply(kernel, m.larger, seed, ANY_RANGE), ANY_RANGE);
    /* It is never above the true one, 2^32 / divisor, so the last product fits. */
    const int reciprocal = build_name(kernel, multiply_down(kernel, seed, factor, 14, INFINITY),
                                      "reciprocal", newton_note);
    return build_scale(kernel, build_modular(kernel, OP_MULTIPLY, TYPE_U32, m.smaller, reciprocal),
                       request->bits - 32);
}

static int by_correction(struct program *program, const struct folded *folded,
                         const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    const int width =
                  type_bits(request->spec->input.type) <= 16 ? 16 : int_max(16, request->bits + 1),
              bits = 32 - width, accuracy = int_min(bits, request->bits / 2 + 1);
    if (request->bits > MOST_NARROW_BITS || request->bits < LEAST_CORRECTED_BITS)
        return NO_VALUE;
    const struct mantissas m = normalise(kernel, folded, width);
    const int seed = build_seed(program, m, bits, accuracy, request);
    if (seed == NO_VALUE)
        return NO_VALUE;
    const int rough = build_name(kernel, build_multiply(kernel, m.smaller, seed, ANY_RANGE),
                                 "rough", newton_note);
    /* The rest keeps 15 bits, but at the origin, where the other factor is 0. */
    const int dropped = 18 - accuracy;
    const int rest =
        build_subtract(kernel, build_constant(kernel, bit(31 - dropped)),
                       multiply_down(kernel, m.larger, seed, dropped, INFINITY), ANY_RANGE);
    const int upper = build_scale(kernel, rough, -16);
    const int product = build_multiply(kernel, upper, build_name(kernel, rest, "residual", NULL),
                                       (struct range){-0x1p31, 0x1p31 - 1});
    /* Where the dividend has lost bits, the proof needs this to see that the sum is not negative.
     */
    const int raised = build_add_constant(
        kernel, rough, width < type_bits(request->spec->input.type) ? bit(bits) : 0,
        (struct range){0, 0x1p32 - 1});
    return build_scale(kernel,
                       build_add(kernel, raised, build_scale(kernel, product, dropped - 15),
                                 (struct range){0, 0x1p32 - 1}),
                       request->bits - 31);
}

static int by_high_words(struct program *program, const struct folded *folded,
                         const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    const int accuracy = int_max(LEAST_SEED_ACCURACY, request->bits / 2 + 1),
              bits = accuracy <= 8 ? 8 : accuracy + SEED_SPARE_BITS;
    if (request->bits > 30 || !request->spec->allow_int64 || kernel->target->word_bits < 32)
        return NO_VALUE;
    const struct mantissas m = normalise(kernel, folded, 32);
    const bool divides = spec_may_divide(request->spec);
    int seed = divides ? build_divide(kernel, build_bit_pattern(kernel, low_mask(31)),
                                      build_scale(kernel, m.larger, -16), (struct range){0, 65535})
                       : build_seed(program, m, bits, accuracy, request);
    if (seed == NO_VALUE)
        return NO_VALUE;
    seed =
        build_name(kernel, build_scale(kernel, seed, divides ? 16 : 32 - bits), "wide_seed", NULL);
    const int factor = build_modular(kernel, OP_NEGATE, TYPE_U32,
                                     multiply_down(kernel, m.larger, seed, 32, INFINITY), 0);
    const int reciprocal =
        build_name(kernel,
                   multiply_down(kernel, seed, build_name(kernel, factor, "factor", newton_note),
                                 32, INFINITY),
                   "reciprocal", NULL);
    return build_scale(kernel,
                       build_name(kernel,
                                  multiply_down(kernel, m.smaller, reciprocal, 32, INFINITY),
                                  "fine_ratio", NULL),
                       request->bits - 30);
}

static int by_division(struct kernel *kernel, const struct folded *folded,
                       const struct ratio_request *request)
{
    const int bits = request->bits;
    if (!spec_may_divide(request->spec))
        return NO_VALUE;
    const struct range all = {0, power_of_two(bits) - 1};
    /* With a scale one short of a power of two, a diagonal needs no row of its own. */
    if (build_range(kernel, folded->larger).hi * power_of_two(bits) <= 0x1p32)
        return build_divide(kernel,
                            build_subtract(kernel, build_scale(kernel, folded->smaller, bits),
                                           folded->smaller, (struct range){0, 0x1p32 - 1}),
                            folded->larger, all);
    if (bits > 16)
        return NO_VALUE;
    const struct mantissas m = normalise(kernel, folded, 32);
    const int dividend = build_scale(kernel, m.smaller, bits - 16);
    return build_divide(
        kernel, dividend,
        build_add_constant(kernel, build_scale(kernel, m.larger, -16), 1, ANY_RANGE), all);
}

int ratio_build(struct program *program, const struct folded *folded,
                const struct ratio_request *request)
{
    struct kernel *kernel = program->main;
    switch (request->method) {
    case RATIO_BY_DIVISION:
        return by_division(kernel, folded, request);
    case RATIO_BY_SEED:
        return by_seed(program, folded, request);
    case RATIO_BY_NEWTON:
        return by_newton(program, folded, request);
    case RATIO_BY_CORRECTION:
        return by_correction(program, folded, request);
    case RATIO_BY_HIGH_WORDS:
        return by_high_words(program, folded, request);
    default:
        return digits_fraction(kernel, folded->smaller, folded->larger, request->bits,
                               request->method == RATIO_BY_UNROLLED_DIGITS);
    }
}
