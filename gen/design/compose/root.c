#include "design/compose/root.h"

#include "design/compose/inner.h"
#include "kernel/digits.h"
#include "kernel/normalise.h"

/*
 * Makes an estimate exact. It is the result or one more for a root that is rounded down, and else
 * the result or one less. The remainder is small, so it is right even where its terms wrap.
 */
static int correct(struct kernel *kernel, int estimate, const struct root_request *request)
{
    const double most = build_range(kernel, estimate).hi;
    const enum type type =
        type_of(int_max(real_bit_length(most) + 3, kernel->target->word_bits), false);
    build_name(kernel, estimate, "estimate", NULL);
    const int n =
        build_modular(kernel, OP_SHIFT_LEFT, type, request->n,
                      build_constant(kernel, int_min(2 * request->zeros, type_bits(type) - 1)));
    int square = most * most < range_of_type(type).hi
                     ? build_multiply(kernel, estimate, estimate, ANY_RANGE)
                     : build_modular(kernel, OP_MULTIPLY, type, estimate, estimate);
    if (request->rounding == ROUNDING_NEAREST)
        square = build_modular(kernel, OP_ADD, type, square, estimate);
    const bool is_down = request->rounding == ROUNDING_DOWN;
    const int rest =
        build_modular(kernel, OP_SUBTRACT, type, is_down ? n : square, is_down ? square : n);
    build_name(kernel, rest, "residual",
               "The residual is negative if the estimate is wrong by one.");
    kernel->invalid |= 2 * request->zeros >= type_bits(type);
    return (is_down ? build_subtract : build_add)(kernel, estimate,
                                                  build_scale(kernel, rest, 1 - type_bits(type)),
                                                  (struct range){0, INFINITY});
}

static int by_digits(struct kernel *kernel, enum digits_method method, bool is_unrolled,
                     const struct root_request *request)
{
    const struct root root = digits_root(kernel, method, request->n, request->zeros, is_unrolled);
    if (root.value == NO_VALUE || request->rounding == ROUNDING_DOWN)
        return root.value;
    if (request->rounding == ROUNDING_UP)
        return digits_round_up(kernel, root.value, root.is_more);
    return root.nearest == NO_VALUE ? correct(kernel, root.value, request) : root.nearest;
}

static int by_correction(struct program *program, const struct root_request *request)
{
    struct kernel *kernel = program->main;
    const struct range n = build_range(kernel, request->n);
    const bool is_nearest = request->rounding == ROUNDING_NEAREST;
    const double top = sqrt(n.hi) * power_of_two(request->zeros);
    struct inner inner = {.domain = {(int64_t)n.lo, (int64_t)real_min(n.hi, 0x1p33)},
                          .range = {0, (int64_t)top + (request->rounding != ROUNDING_DOWN)},
                          .max_error = 1};
    inner.function = (struct inner_function){
        NODE_SQRT, power_of_two(request->zeros), is_nearest ? -0.5 : 0, {1, 0}, {0, 1}};
    const int estimate =
        inner_embed(program, &inner, request->n,
                    (struct part){"estimate", "`$y` is within 1 of the root.", .prefix = ""},
                    request->spec, request->options);
    return estimate == NO_VALUE ? NO_VALUE : correct(kernel, estimate, request);
}

/* In LSB. With the rounding of the top byte, it keeps the seed within the 0.007 below. */
#define HERON_SEED_ERROR 0.8

/*
 * One step of Heron's rule squares the relative error and halves it. The seed is within 0.007 of
 * the root of the mantissa, whose top byte it is made from, and that leaves under 1 in 2^15.
 */
static int by_newton(struct program *program, const struct root_request *request)
{
    enum { INDEX_BITS = 8, SEED_SHIFT = 7, SEED_BASE = 256 };
    struct kernel *kernel = program->main;
    if (!spec_may_divide(request->spec) ||
        build_range(kernel, request->n).hi * power_of_two(2 * request->zeros) > UINT32_MAX)
        return NO_VALUE;
    const int whole =
        build_name(kernel, build_scale(kernel, request->n, 2 * request->zeros), "radicand", NULL);
    const int odd =
        build_name(kernel, build_modular(kernel, OP_OR, TYPE_U32, whole, build_constant(kernel, 1)),
                   "odd", "Set the lowest bit, since 0 has no mantissa.");
    kernel->steps[odd].range = (struct range){1, UINT32_MAX};
    const struct normalised n = normalise_build(kernel, odd, 2, 1);
    build_expect(kernel, n.value, (struct range){0x1p30, INFINITY});
    const struct inner inner = {{NODE_SQRT, 1.0 / 128, -256, {1, 0.5}, {0, 0x1p-24}},
                                {bit(INDEX_BITS - 2), bit(INDEX_BITS) - 1},
                                {0, SEED_BASE},
                                .max_error = HERON_SEED_ERROR};
    const int less = inner_embed(
        program, &inner,
        build_name(kernel, build_scale(kernel, n.value, INDEX_BITS - 32), "top", NULL),
        (struct part){"seed_less_base",
                      "`$y` is about 32 sqrt(`$in` + 0.5) - 256, which fits a byte.", .prefix = ""},
        request->spec, request->options);
    if (less == NO_VALUE)
        return NO_VALUE;
    const int seed =
        build_name(kernel, build_add_constant(kernel, less, SEED_BASE, ANY_RANGE), "seed", NULL);
    const int half_seed = build_scale(kernel, seed, SEED_SHIFT - 1);
    const int root = build_add(
        kernel, half_seed,
        build_divide(kernel, build_scale(kernel, n.value, -SEED_SHIFT - 1), seed, ANY_RANGE),
        (struct range){0, 0x1p16});
    build_name(kernel, root, "root",
               "One step of Heron's rule: the mean of the seed and the quotient by it.");
    const struct root_request down = {.n = whole, .rounding = ROUNDING_DOWN};
    const int exact =
        correct(kernel, build_shift(kernel, OP_SHIFT_RIGHT, root, n.count, ANY_RANGE), &down);
    return request->rounding == ROUNDING_DOWN ? exact : correct(kernel, exact, request);
}

int root_build(const char **words, struct program *program, enum root_method method,
               const struct root_request *request)
{
    struct kernel *kernel = program->main;
    const bool is_by_squares =
        method == ROOT_SQUARES || method == ROOT_BYTES || method == ROOT_SQUARES_UNROLLED;
    *words = method == ROOT_NEWTON      ? "a seed, one division and a correction"
             : method == ROOT_CORRECTED ? "a polynomial and a correction"
             : is_by_squares            ? "trial squares"
                                        : "shifts and subtractions";
    if (method == ROOT_NEWTON || method == ROOT_CORRECTED)
        return (method == ROOT_NEWTON ? by_newton : by_correction)(program, request);
    return by_digits(kernel,
                     method == ROOT_BYTES ? ROOT_BY_BYTES
                     : is_by_squares      ? ROOT_BY_SQUARES
                                          : ROOT_BY_SUBTRACTION,
                     method == ROOT_SQUARES_UNROLLED || method == ROOT_SUBTRACTION_UNROLLED,
                     request);
}
