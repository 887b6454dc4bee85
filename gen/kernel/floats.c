#include "kernel/floats.h"

#include <string.h>

#include "kernel/build.h"

enum {
    MANTISSA_BITS = 23,
    EXPONENT_BIAS = 127,
    INFINITE_BITS = 0x7F800000,
    MOST_OFFSET_BITS = 24, /* of fraction; a float holds no more */
};

/* A product by a factor is at least 2^30, and is under 3.5 from the exact one. */
#define PRODUCT_ERROR 0x1p-28

uint32_t float_bits(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

float float_of_rank(int32_t rank)
{
    const uint32_t bits = rank < 0 ? (uint32_t)-rank | (uint32_t)bit(31) : (uint32_t)rank;
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

int32_t float_rank(float value)
{
    const int32_t size = (int32_t)(float_bits(value) & INT32_MAX);
    return float_bits(value) >> 31 ? -size : size;
}

/* A positive number as `word` x 2^(exponent - 32). The word has 32 bits, or is 2^32 for a power of
 * two. */
struct float_factor {
    int64_t word;
    int exponent;
    bool is_exact; /* its product is rounded down, and loses nothing else */
};

static struct float_factor factor_of(double number)
{
    int exponent = 0;
    const double word = ldexp(frexp(number, &exponent), 32);
    const bool is_exact = fmod(word, 0x1p16) == 0;
    return round(word) == 0x1p31 ? (struct float_factor){bit(32), exponent - 1, is_exact}
                                 : (struct float_factor){(int64_t)round(word), exponent, is_exact};
}

static int in_word(struct kernel *kernel, enum op op, int a, int b)
{
    return build_modular(kernel, op, TYPE_U32, a, b);
}

static int by_constant(struct kernel *kernel, enum op op, int a, int64_t number)
{
    return in_word(kernel, op, a,
                   op_is_bitwise(op) ? build_bit_pattern(kernel, (uint64_t)number)
                                     : build_constant(kernel, number & UINT32_MAX));
}

/* a x word / 2^bits, for an a of so many bits from 16 to 32. Each product has 16 x 16 bits. */
static int build_scaled(struct kernel *kernel, int a, int bits, int64_t word)
{
    const int low_bits = bits - 16, zeros = trailing_zeros((uint64_t)word);
    if (zeros >= bits)
        return build_multiply(kernel, a, build_constant(kernel, word >> bits), ANY_RANGE);
    const int high = build_name(kernel, build_scale(kernel, a, -low_bits), "high", NULL),
              upper = build_constant(kernel, word >> 16);
    int sum = build_multiply(kernel, high, upper, ANY_RANGE);
    if (low_bits) {
        const int low =
            build_multiply(kernel, build_low_bits(kernel, a, low_bits), upper, ANY_RANGE);
        sum = build_add(kernel, sum, build_scale(kernel, low, -low_bits), ANY_RANGE);
    }
    if (zeros < 16) {
        const int rest =
            build_multiply(kernel, high, build_constant(kernel, word & UINT16_MAX), ANY_RANGE);
        sum = build_add(kernel, sum, build_scale(kernel, rest, -16), ANY_RANGE);
    }
    return sum;
}

/* The size of a float times a factor is `product` x 2^(exponent - `point`). */
struct scaled_float {
    int product, exponent, is_negative;
    int point, most_exponent;
};

static struct scaled_float build_scaled_float(struct kernel *kernel, int size, double scale,
                                              double most)
{
    const struct float_factor factor = factor_of(fabs(scale));
    struct scaled_float own = {.point = EXPONENT_BIAS + MANTISSA_BITS + 8 - factor.exponent,
                               .most_exponent =
                                   (int)(float_bits((float)most) >> MANTISSA_BITS) + 1};
    own.exponent = build_name(kernel, build_scale(kernel, size, -MANTISSA_BITS), "exponent", NULL);
    const int mantissa = build_expect(
        kernel,
        by_constant(kernel, OP_OR, build_low_bits(kernel, 0, MANTISSA_BITS), bit(MANTISSA_BITS)),
        (struct range){0x1p23, 0x1p24 - 1});
    build_name(kernel, mantissa, "mantissa", NULL);
    own.product = build_name(kernel, build_scaled(kernel, mantissa, MANTISSA_BITS + 1, factor.word),
                             "scaled", "The mantissa times that of the scale.");
    own.is_negative = build_test_bit(kernel, 0, 31);
    return own;
}

static int build_shifted(struct kernel *kernel, enum op op, int value, int distance, int otherwise)
{
    const int is_near = build_less(kernel, distance, build_constant(kernel, 32)),
              low = build_low_bits(kernel, distance, 5);
    const int moved = op == OP_SHIFT_LEFT ? in_word(kernel, op, value, low)
                                          : build_shift(kernel, op, value, low, ANY_RANGE);
    return build_select(kernel, is_near, moved, otherwise, ANY_RANGE);
}

/* Its size with so many fraction bits, rounded down, modulo 2^32. */
static int build_fixed(struct kernel *kernel, const struct scaled_float *scaled, int fraction_bits)
{
    const enum type word = type_of(int_max(kernel->target->word_bits, 16), false);
    const int point = scaled->point - fraction_bits, constant = build_constant(kernel, point);
    const int down = build_name(
        kernel, build_modular(kernel, OP_SUBTRACT, word, constant, scaled->exponent), "down", NULL);
    const int size =
        build_shifted(kernel, OP_SHIFT_RIGHT, scaled->product, down, build_constant(kernel, 0));
    if (scaled->most_exponent <= point)
        return size;
    const int up = build_name(
        kernel, build_modular(kernel, OP_SUBTRACT, word, scaled->exponent, constant), "up", NULL);
    return build_shifted(kernel, OP_SHIFT_LEFT, scaled->product, up,
                         build_name(kernel, size, "shifted", NULL));
}

/* `other` stands for the negative of a size. */
static int build_signed(struct kernel *kernel, int is_negative, bool is_flipped, int size,
                        int other)
{
    return build_name(kernel,
                      build_select(kernel, is_negative, is_flipped ? size : other,
                                   is_flipped ? other : size, ANY_RANGE),
                      "with_sign", NULL);
}

/* The fewest that hold an offset, but at most so many. */
static int fraction_bits_for(double offset, int least, int most)
{
    int bits = least;
    while (bits < int_min(most, MOST_OFFSET_BITS) &&
           ldexp(offset, bits) != round(ldexp(offset, bits)))
        bits++;
    return bits;
}

static int64_t modulo_word(double number)
{
    return (int64_t)fmod(round(number), 0x1p32) & UINT32_MAX;
}

/* The nearest code modulo 2^32, for a value within the codes. A tie goes away from the offset. */
static int build_nearest(struct kernel *kernel, const struct scaled_float *scaled,
                         const struct float_coding *coding, struct float_margin *margin)
{
    const int room = 32 - bit_length((uint64_t)(coding->codes.last - coding->codes.first));
    const int bits = room ? fraction_bits_for(coding->offset, 1, room) : 0;
    const double start = coding->offset - (double)coding->codes.first;
    int size = build_name(kernel, build_fixed(kernel, scaled, bits), "fixed",
                          "Its size in codes, rounded down.");
    kernel->steps[size].fraction_bits = bits;
    margin->absolute = fabs(ldexp(round(ldexp(start, bits)), -bits) - start);
    if (!bits) {
        const int half = build_low_bits(kernel, build_fixed(kernel, scaled, 1), 1);
        size = build_name(kernel, in_word(kernel, OP_ADD, size, half), "rounded", NULL);
        const int with_sign = build_signed(kernel, scaled->is_negative, coding->scale < 0, size,
                                           in_word(kernel, OP_NEGATE, size, 0));
        return by_constant(kernel, OP_ADD, with_sign,
                           modulo_word(round(start) + (double)coding->codes.first));
    }
    const int with_sign = build_signed(kernel, scaled->is_negative, coding->scale < 0, size,
                                       by_constant(kernel, OP_XOR, size, UINT32_MAX));
    const int sum = by_constant(kernel, OP_ADD, with_sign,
                                modulo_word(round(ldexp(start, bits)) + ldexp(0.5, bits)));
    const int past = build_name(kernel, build_scale(kernel, sum, -bits), "past_first",
                                "Add the offset and a half, and count from the first code.");
    return by_constant(kernel, coding->codes.first < 0 ? OP_SUBTRACT : OP_ADD, past,
                       i64_abs(coding->codes.first));
}

static int build_wrapped(struct kernel *kernel, int size, const struct float_coding *coding,
                         struct float_margin *margin)
{
    const double period = (double)coding->period,
                 start = (coding->offset - (double)coding->codes.first + 0.5) / period;
    const struct float_factor factor = factor_of(period);
    const struct scaled_float scaled =
        build_scaled_float(kernel, size, coding->scale / period, INFINITY);
    const int turns = build_name(kernel, build_fixed(kernel, &scaled, 32), "turns",
                                 "Its size in turns, without the whole ones.");
    kernel->steps[turns].fraction_bits = 32;
    const int with_sign = build_signed(kernel, scaled.is_negative, coding->scale < 0, turns,
                                       in_word(kernel, OP_NEGATE, turns, 0));
    const int phase = build_name(
        kernel,
        by_constant(kernel, OP_ADD, with_sign, modulo_word(ldexp(start - floor(start), 32))),
        "phase", "Add half a code, and count from the first.");
    const int past =
        build_scale(kernel, build_scaled(kernel, phase, 32, factor.word), factor.exponent - 32);
    /* The phase is off by under 2 in its last place, and its product by under 3. */
    *margin = (struct float_margin){ldexp(2 * period, -32) + ldexp(3, factor.exponent - 32),
                                    PRODUCT_ERROR};
    return by_constant(kernel, coding->codes.first < 0 ? OP_SUBTRACT : OP_ADD, past,
                       i64_abs(coding->codes.first));
}

/* The rank of the last float, going by `side`, whose code is sure to be computed within the codes.
 */
static int32_t last_rank(const struct float_coding *coding, int side, struct float_margin margin)
{
    const bool rises = (side > 0) == (coding->scale > 0);
    const double end = (double)(rises ? coding->codes.last : coding->codes.first) - coding->offset;
    const double doubt = real_max(margin.absolute + margin.relative * fabs(end) - 0.25, 0);
    const double value = (rises ? end - doubt : end + doubt) / coding->scale;
    const float nearest = (float)value;
    return float_rank(nearest) - (side * (nearest - value) > 0 ? side : 0);
}

static int build_ends(struct kernel *kernel, int size, int code, const struct float_coding *coding,
                      struct float_margin margin)
{
    const int negated = build_negate(kernel, size), is_negative = build_test_bit(kernel, 0, 31);
    const int rank =
        build_name(kernel, build_select(kernel, is_negative, negated, size, ANY_RANGE), "rank",
                   "These integers are in the order of the floats. A value outside the domain "
                   "counts as the nearer end.");
    for (int side = -1; side <= 1; side += 2) {
        const int last = build_constant(kernel, last_rank(coding, side, margin));
        const int is_beyond =
            side < 0 ? build_less(kernel, rank, last) : build_less(kernel, last, rank);
        const int end = build_constant(
            kernel, (side > 0) == (coding->scale > 0) ? coding->codes.last : coding->codes.first);
        code =
            build_name(kernel, build_select(kernel, is_beyond, end, code, ANY_RANGE), "code", NULL);
    }
    return code;
}

struct float_margin float_build_code(struct kernel *kernel, const struct spec *spec,
                                     const struct float_coding *coding)
{
    const double most = float_coding_reach(coding);
    struct float_margin margin = {0, 0};
    kernel_init(kernel, spec->target, false, TYPE_U32);
    const int size = build_name(kernel, build_low_bits(kernel, 0, 31), "size", NULL);
    int code = 0;
    if (coding->period) {
        code = build_wrapped(kernel, size, coding, &margin);
    } else {
        const struct scaled_float scaled =
            build_scaled_float(kernel, size, coding->scale, most / fabs(coding->scale));
        code = build_nearest(kernel, &scaled, coding, &margin);
        /* An exact product is only rounded down, which cannot move it past a tie unless it is then
         * shifted up. */
        const int bits = fraction_bits_for(coding->offset, 1, MOST_OFFSET_BITS);
        margin.relative =
            factor_of(fabs(coding->scale)).is_exact && scaled.most_exponent <= scaled.point - bits
                ? 0
                : PRODUCT_ERROR;
    }
    code = build_name(kernel, build_modular(kernel, OP_CAST, coding->type, code, 0), "code", NULL);
    code = coding->period ? code : build_ends(kernel, size, code, coding, margin);
    const int is_nan = build_less(kernel, build_bit_pattern(kernel, INFINITE_BITS), size),
              first = build_constant(kernel, coding->codes.first);
    code = build_name(kernel, build_select(kernel, is_nan, first, code, ANY_RANGE), "code",
                      "NaN counts as the first code.");
    kernel->results[kernel->result_count++] = build_cast(kernel, code, coding->type);
    return margin;
}

/* A mantissa whose top bit is set, unless it is 0, and the exponent that goes with it. */
struct normal_form {
    int mantissa, exponent;
};

static struct normal_form build_step_up(struct kernel *kernel, struct normal_form own, int distance,
                                        int bits, const char *note)
{
    const enum type type = kernel->steps[own.mantissa].type;
    const int is_small =
        build_less(kernel, own.mantissa, build_bit_pattern(kernel, (uint64_t)bit(bits - distance)));
    const int raised =
        build_modular(kernel, OP_SHIFT_LEFT, type, own.mantissa, build_constant(kernel, distance));
    const int lowered = build_is_constant(kernel, own.exponent)
                            ? build_constant(kernel, kernel->steps[own.exponent].number - distance)
                            : build_add_constant(kernel, own.exponent, -distance, ANY_RANGE);
    const int mantissa = build_select(kernel, is_small, raised, own.mantissa,
                                      (struct range){0, power_of_two(bits) - 1});
    build_name(kernel, mantissa, "mantissa", note);
    return (struct normal_form){
        mantissa,
        build_name(kernel, build_select(kernel, is_small, lowered, own.exponent, ANY_RANGE),
                   "exponent", NULL)};
}

/* The bits of a positive size of so many bits, times a number. */
static int build_float(struct kernel *kernel, int size, int size_bits, double number)
{
    const struct float_factor factor = factor_of(number);
    const int bits = size_bits <= 16 ? 16 : size_bits <= MANTISSA_BITS + 1 ? MANTISSA_BITS + 1 : 32;
    const char *note = "Bring the top bit to the top.";
    /* The mantissa's own top bit will add 1 to the exponent. */
    struct normal_form own = {
        build_scale(kernel, size, bits - size_bits),
        build_constant(kernel, EXPONENT_BIAS - 2 + factor.exponent + size_bits)};
    for (int step = bit_length((uint64_t)size_bits - 1) - 1; step >= 0; step--, note = NULL)
        own = build_step_up(kernel, own, 1 << step, bits, note);
    if (factor.word != bit(32) || bits == 32) {
        own.mantissa = build_name(kernel, build_scaled(kernel, own.mantissa, bits, factor.word),
                                  "scaled", NULL);
        own = factor.word == bit(32) ? own : build_step_up(kernel, own, 1, 32, NULL);
        const int halves =
            build_add_constant(kernel, build_scale(kernel, own.mantissa, -7), 1, ANY_RANGE);
        own.mantissa =
            build_name(kernel, build_scale(kernel, halves, -1), "rounded", "Round to 24 bits.");
    } else {
        own.mantissa = build_scale(kernel, own.mantissa, MANTISSA_BITS + 1 - bits);
    }
    const int field =
        build_is_constant(kernel, own.exponent)
            ? build_constant(kernel, kernel->steps[own.exponent].number << MANTISSA_BITS)
            : by_constant(kernel, OP_SHIFT_LEFT, own.exponent, MANTISSA_BITS);
    return build_name(kernel, in_word(kernel, OP_ADD, field, own.mantissa), "positive", NULL);
}

struct float_margin float_build_bits(struct kernel *kernel, const struct spec *spec,
                                     const struct float_coding *coding)
{
    const double most = real_max(float_coding_reach(coding), 1);
    const int fraction_bits =
        fraction_bits_for(coding->offset, 0, 32 - bit_length((uint64_t)ceil(most)));
    const double offset = round(ldexp(coding->offset, fraction_bits));
    const double most_size = real_max(ldexp((double)coding->codes.last, fraction_bits) - offset,
                                      offset - ldexp((double)coding->codes.first, fraction_bits));
    const int size_bits = int_max(bit_length((uint64_t)most_size), 1);
    const enum type word =
        type_of(size_bits <= 16 ? int_max(spec->target->word_bits, 16) : 32, false);
    kernel_init(kernel, spec->target, false, coding->type);
    build_expect(kernel, 0,
                 (struct range){(double)coding->codes.first, (double)coding->codes.last});
    const int code =
        build_modular(kernel, OP_SHIFT_LEFT, word, 0, build_constant(kernel, fraction_bits));
    const int above = build_modular(
        kernel, OP_SUBTRACT, word, code,
        build_constant(kernel, modulo_word(offset) & (int64_t)low_mask(type_bits(word))));
    const int is_below =
        build_less(kernel, 0, build_constant(kernel, (int64_t)ceil(ldexp(offset, -fraction_bits))));
    const int below = build_modular(kernel, OP_NEGATE, word, above, 0);
    const int size =
        build_name(kernel,
                   build_expect(kernel, build_select(kernel, is_below, below, above, ANY_RANGE),
                                (struct range){0, power_of_two(size_bits) - 1}),
                   "size", NULL);
    const int positive =
        build_float(kernel, size, size_bits, ldexp(1 / fabs(coding->scale), -fraction_bits));
    const int with_sign = build_signed(kernel, is_below, coding->scale < 0, positive,
                                       by_constant(kernel, OP_OR, positive, bit(31)));
    const int is_zero = build_less(kernel, size, build_constant(kernel, 1));
    kernel->results[kernel->result_count++] = build_cast(
        kernel, build_select(kernel, is_zero, build_constant(kernel, 0), with_sign, ANY_RANGE),
        TYPE_U32);
    /* Half a last place, and the product's error. */
    return (struct float_margin){fabs(ldexp(offset, -fraction_bits) - coding->offset),
                                 0x1p-24 + PRODUCT_ERROR};
}
