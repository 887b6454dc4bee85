#include "kernel/digits.h"

#include "kernel/build.h"
#include "kernel/loop.h"

static int bits_of(const struct kernel *kernel, int value)
{
    return real_bit_length(build_range(kernel, value).hi);
}

static enum type word_of(const struct kernel *kernel, int bits)
{
    return type_of(int_max(bits, kernel->target->word_bits), false);
}

/* An 8-bit core gains from bytes, which also let it see its own multiply. */
static enum type byte_or_word(const struct kernel *kernel, int bits)
{
    return kernel->target->serial_shifts ? type_of(bits, false) : word_of(kernel, bits);
}

static int doubled(struct kernel *kernel, enum type type, int value)
{
    return build_modular(kernel, OP_SHIFT_LEFT, type, value, build_constant(kernel, 1));
}

struct digit_pass {
    enum type type;
    int fixed; /* the radicand or the divisor */
    int top;   /* the position of the dividend's next bit */
};

static void try_square(struct kernel *kernel, int *values, const void *context)
{
    const struct digit_pass *pass = context;
    const int trial = build_name(
        kernel, build_modular(kernel, OP_ADD, pass->type, values[0], values[1]), "trial", NULL);
    const int square =
        build_product(kernel, trial, trial, (struct range){0, power_of_two(2 * pass->top) - 1});
    values[0] =
        build_select(kernel, build_less(kernel, pass->fixed, square), values[0], trial, ANY_RANGE);
    values[1] = build_scale(kernel, values[1], -1);
}

/* The root's last `passes` bits, given those before them. */
static int try_squares(struct kernel *kernel, int n, int start, struct loop loop)
{
    const int bits = (bits_of(kernel, n) + 1) / 2;
    const struct digit_pass pass = {byte_or_word(kernel, bits), n, bits};
    int values[] = {start, build_bit_pattern(kernel, (uint64_t)bit(loop.passes - 1))};
    loop.carries[0].type = loop.carries[1].type = pass.type;
    loop.carry_count = 2;
    loop.pass = try_square;
    loop.context = &pass;
    loop_build(kernel, values, &loop);
    return build_expect(kernel, values[0], (struct range){0, power_of_two(bits) - 1});
}

static struct root root_by_squares(struct kernel *kernel, int n, int passes, bool is_unrolled,
                                   bool by_bytes)
{
    int start = build_constant(kernel, 0);
    if (by_bytes) {
        const struct loop top = {LOOP_TOP_OF_ROOT, passes - 8, .is_unrolled = is_unrolled,
                                 .carries = {{.name = "top_root"}, {.name = "top_bit"}},
                                 .note = "The top byte of the root needs only products of bytes."};
        start = build_scale(
            kernel,
            try_squares(kernel, build_name(kernel, build_scale(kernel, n, -16), "top", NULL), start,
                        top),
            8);
    }
    const struct loop loop = {
        LOOP_ROOT, by_bytes ? 8 : passes, .is_unrolled = is_unrolled,
        .carries = {{.name = "root"}, {.name = "bit"}},
        .note = "Try each bit of the root, from the top. Keep it if the square is not too large."};
    const int root = build_expect(kernel, try_squares(kernel, n, start, loop),
                                  (struct range){0, power_of_two(passes) - 1});
    return (struct root){root, build_less(kernel, build_multiply(kernel, root, root, ANY_RANGE), n),
                         NO_VALUE};
}

/* With s the root so far and w the weight of a bit, the values are (n - s^2) / w, 2 s and w. */
static void subtract_square(struct kernel *kernel, int *values, const void *context)
{
    const enum type type = ((const struct digit_pass *)context)->type;
    const int trial = build_name(kernel, build_modular(kernel, OP_ADD, type, values[1], values[2]),
                                 "trial", NULL);
    const int is_short = build_less(kernel, values[0], trial);
    values[1] = build_select(kernel, is_short, values[1],
                             build_modular(kernel, OP_ADD, type, trial, values[2]), ANY_RANGE);
    values[0] = doubled(kernel, type,
                        build_select(kernel, is_short, values[0],
                                     build_modular(kernel, OP_SUBTRACT, type, values[0], trial),
                                     ANY_RANGE));
    values[2] = build_scale(kernel, values[2], -1);
}

static struct root root_by_subtraction(struct kernel *kernel, int n, int zeros, bool is_unrolled)
{
    const int pairs = (bits_of(kernel, n) + 1) / 2, passes = pairs + zeros;
    const enum type type = word_of(kernel, int_max(2 * pairs, passes + 2));
    /* The first bit weighs 2^top. Unless the word has two bits to spare, it is taken apart from the
     * rest. */
    const int top = int_max(2 * pairs - 2, passes), apart = top + 3 > type_bits(type);
    int values[] = {build_scale(kernel, n, top - (2 * pairs - 2)), build_constant(kernel, 0),
                    build_bit_pattern(kernel, (uint64_t)bit(top - 2 * apart))};
    if (apart) {
        const int first = build_bit_pattern(kernel, (uint64_t)bit(top)),
                  is_short = build_less(kernel, values[0], first);
        values[1] = build_select(kernel, is_short, values[1], first, ANY_RANGE);
        values[0] =
            build_select(kernel, is_short, values[0],
                         build_modular(kernel, OP_SUBTRACT, type, values[0], first), ANY_RANGE);
    }
    loop_build(kernel, values,
               &(struct loop){LOOP_ROOT,
                              passes - apart,
                              3,
                              is_unrolled,
                              {{"rest", type}, {"twice_root", type}, {"bit", type}},
                              "A square root by shifts and subtractions, one bit in each step.",
                              subtract_square,
                              &(struct digit_pass){.type = type}});
    const int root = build_expect(kernel, build_scale(kernel, values[1], passes + apart - top - 2),
                                  (struct range){0, power_of_two(passes) - 1});
    /* The root leaves its word's top bit clear, and n - s^2 is at most 2 s, so the sign is true. */
    const int margin =
        build_name(kernel, build_modular(kernel, OP_SUBTRACT, type, values[1], values[0]), "margin",
                   "This is negative if the root should be rounded up.");
    const int nearest = build_modular(kernel, OP_ADD, word_of(kernel, passes + 1), root,
                                      build_scale(kernel, margin, 1 - type_bits(type)));
    build_name(kernel, nearest, "nearest", NULL);
    return (struct root){root, build_less(kernel, build_constant(kernel, 0), values[0]),
                         build_expect(kernel, nearest, (struct range){0, power_of_two(passes)})};
}

struct root digits_root(struct kernel *kernel, enum digits_method method, int n, int zeros,
                        bool is_unrolled)
{
    const int passes = (bits_of(kernel, n) + 1) / 2 + zeros;
    if (passes < 2 || passes > (method == ROOT_BY_SUBTRACTION ? 60 : 32) ||
        (method == ROOT_BY_BYTES && (passes < 10 || passes > 16)))
        return (struct root){NO_VALUE, NO_VALUE, NO_VALUE};
    if (method != ROOT_BY_SUBTRACTION)
        return root_by_squares(
            kernel, build_name(kernel, build_scale(kernel, n, 2 * zeros), "radicand", NULL), passes,
            is_unrolled, method == ROOT_BY_BYTES);
    return root_by_subtraction(kernel, n, zeros, is_unrolled);
}

int digits_round_up(struct kernel *kernel, int root, int condition)
{
    const struct range range = {0, build_range(kernel, root).hi + 1};
    const int more = build_modular(kernel, OP_ADD, word_of(kernel, real_bit_length(range.hi)), root,
                                   build_constant(kernel, 1));
    return build_select(kernel, condition, more, root, range);
}

int digits_rounded_root(struct kernel *kernel, enum digits_method method, int n, int zeros,
                        bool is_unrolled, bool is_nearest)
{
    const struct root root = digits_root(kernel, method, n, zeros, is_unrolled);
    return is_nearest && root.value != NO_VALUE ? root.nearest : root.value;
}

/* The dividend's bits leave one end of a word as the quotient's enter at the other. */
static void divide_bit(struct kernel *kernel, int *values, const void *context)
{
    const struct digit_pass *pass = context;
    const enum type type = pass->type;
    const int twice = doubled(kernel, type, values[0]);
    const int rest = build_name(
        kernel,
        build_modular(kernel, OP_OR, type, twice, build_scale(kernel, values[1], -pass->top)),
        "trial", NULL);
    const int bits = build_name(kernel, doubled(kernel, type, values[1]), "shifted", NULL),
              is_short = build_less(kernel, rest, pass->fixed);
    values[0] =
        build_select(kernel, is_short, rest,
                     build_modular(kernel, OP_SUBTRACT, type, rest, pass->fixed), ANY_RANGE);
    values[1] = build_select(kernel, is_short, bits,
                             build_modular(kernel, OP_ADD, type, bits, build_constant(kernel, 1)),
                             ANY_RANGE);
}

int digits_quotient(struct kernel *kernel, int n, int d, int zeros, bool is_unrolled)
{
    const int skipped = int_min(real_bit_length(build_range(kernel, d).lo), bits_of(kernel, n)) - 1;
    const int passes = int_max(1, bits_of(kernel, n) - int_max(skipped, 0));
    /* The rest never passes the dividend, so without zeros it fits wherever that does. */
    const int bits =
        int_max(int_max(bits_of(kernel, n), bits_of(kernel, d) + (zeros > 0)), passes + zeros);
    kernel->invalid |= bits > 64;
    const enum type type = word_of(kernel, int_min(bits, 64));
    int values[] = {build_scale(kernel, n, -passes),
                    build_is_constant(kernel, n)
                        ? build_bit_pattern(kernel, (uint64_t)kernel->steps[n].number
                                                            << (type_bits(type) - passes) &
                                                        low_mask(type_bits(type)))
                        : build_modular(kernel, OP_SHIFT_LEFT, type, n,
                                        build_constant(kernel, type_bits(type) - passes))};
    values[0] = skipped > 0 ? values[0] : build_constant(kernel, 0);
    loop_build(kernel, values,
               &(struct loop){LOOP_QUOTIENT,
                              passes + zeros,
                              2,
                              is_unrolled,
                              {{"rest", type}, {"quotient", type}},
                              "Long division, one bit in each step.",
                              divide_bit,
                              &(struct digit_pass){type, d, type_bits(type) - 1}});
    return build_expect(kernel, values[1],
                        (struct range){0, floor(ldexp(build_range(kernel, n).hi, zeros) /
                                                real_max(build_range(kernel, d).lo, 1))});
}

/* 1 if twice the divisor fits the type, 0 if only twice anything less does, and else -1. */
static int room_to_double(const struct kernel *kernel, int d, enum type type)
{
    return real_sign(power_of_two(type_bits(type) - 1) - build_range(kernel, d).hi);
}

/* One step of a long division. `test` holds where the quotient's bit is 1, unless it is inverted.
 */
struct digit {
    int test, rest[2]; /* the next rest, for each value of the bit */
    bool is_inverted;
};

/* The rest stays within the divisor. Where that could not be doubled it stays below, or is compared
 * by halves. */
static struct digit next_digit(struct kernel *kernel, int rest, int divisor)
{
    const enum type type = kernel->steps[rest].type;
    const int room = room_to_double(kernel, divisor, type), twice = doubled(kernel, type, rest);
    const int minuend = room < 0 ? rest : build_name(kernel, twice, "twice", NULL),
              subtrahend =
                  room < 0
                      ? build_name(kernel, build_modular(kernel, OP_SUBTRACT, type, divisor, rest),
                                   "gap", NULL)
                      : divisor;
    const int test =
        room ? build_less(kernel, subtrahend, minuend) : build_less(kernel, minuend, subtrahend);
    return (struct digit){
        test, {twice, build_modular(kernel, OP_SUBTRACT, type, minuend, subtrahend)}, !room};
}

static int by_digit(struct kernel *kernel, struct digit digit, int if_zero, int if_one)
{
    return build_select(kernel, digit.test, digit.is_inverted ? if_zero : if_one,
                        digit.is_inverted ? if_one : if_zero, ANY_RANGE);
}

/* The values are the quotient, the rest, and in an unrolled loop the weight of the bit. */
static void fraction_bit(struct kernel *kernel, int *values, const void *context)
{
    const struct digit_pass *pass = context;
    const struct digit digit = next_digit(kernel, values[1], pass->fixed);
    const int without =
        pass->top ? values[0]
                  : build_name(kernel, doubled(kernel, pass->type, values[0]), "shifted", NULL);
    values[0] = by_digit(kernel, digit, without,
                         build_modular(kernel, OP_OR, pass->type, without,
                                       pass->top ? values[2] : build_constant(kernel, 1)));
    values[1] = by_digit(kernel, digit, digit.rest[0], digit.rest[1]);
    values[2] = build_scale(kernel, values[2], -1);
}

struct division digits_begin_fraction(struct kernel *kernel, int n, int d, int bits,
                                      bool is_unrolled)
{
    const enum type type = byte_or_word(kernel, bits),
                    rest_type = byte_or_word(kernel, bits_of(kernel, d));
    if (!room_to_double(kernel, d, rest_type))
        d = build_name(
            kernel, build_clamp(kernel, d, 1, INT64_MAX), "divisor",
            "At the origin the divisor would be 0. With 1 in its place, the ratio is 0.");
    d = build_name(kernel, build_cast(kernel, d, rest_type), "divisor", NULL);
    if (!room_to_double(kernel, d, rest_type))
        n = build_name(
            kernel,
            build_subtract(kernel, n, build_scale(kernel, n, 1 - type_bits(rest_type)),
                           (struct range){0, INFINITY}),
            "dividend",
            "A dividend with its top bit set would overflow when doubled, so use one less.");
    int values[] = {build_constant(kernel, 0), n,
                    build_bit_pattern(kernel, (uint64_t)bit(bits - 1))};
    loop_build(kernel, values,
               &(struct loop){LOOP_QUOTIENT,
                              bits,
                              2,
                              is_unrolled,
                              {{"quotient", type}, {"rest", rest_type}},
                              "Long division, one bit in each step.",
                              fraction_bit,
                              &(struct digit_pass){type, d, is_unrolled}});
    return (struct division){
        build_expect(kernel, values[0], (struct range){0, power_of_two(bits) - 1}), values[1], d,
        is_unrolled, !room_to_double(kernel, d, rest_type)};
}

int digits_fraction(struct kernel *kernel, int n, int d, int bits, bool is_unrolled)
{
    return digits_begin_fraction(kernel, n, d, bits, is_unrolled).quotient;
}

/* The values are the sum, the rest and the share. */
static void share_bit(struct kernel *kernel, int *values, const void *context)
{
    const struct digit_pass *pass = context;
    const int share = build_name(kernel, build_scale(kernel, values[2], -1), "half_share", NULL);
    const struct digit digit = next_digit(kernel, values[1], pass->fixed);
    values[0] = by_digit(kernel, digit, values[0],
                         build_modular(kernel, OP_ADD, pass->type, values[0], share));
    values[1] = by_digit(kernel, digit, digit.rest[0], digit.rest[1]);
    values[2] = share;
}

int digits_add_share(struct kernel *kernel, struct division division, int bits, int start,
                     int whole)
{
    const struct range sums = {0, build_range(kernel, start).hi + build_range(kernel, whole).hi};
    const enum type type = word_of(kernel, real_bit_length(sums.hi));
    int values[] = {start, division.rest, whole};
    loop_build(
        kernel, values,
        &(struct loop){
            LOOP_SHARE,
            bits,
            3,
            division.is_unrolled,
            {{"sum", type}, {"remainder", kernel->steps[division.rest].type}, {"share", type}},
            "The division goes on. Each further bit adds its share of the rise, so there is no "
            "product.",
            share_bit,
            &(struct digit_pass){type, division.divisor, 0}});
    return build_expect(kernel, values[0], sums);
}
