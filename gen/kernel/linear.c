#include "kernel/linear.h"

#include "kernel/product.h"

/* (a u + b) / d for u from 0 to `most`, with nothing negative, b below d, and a prime to d. */
struct fraction {
    int u;
    int64_t most, a, b, d;
};

static void set_integer(mpz_t z, int64_t value)
{
    mpz_import(z, 1, 1, sizeof value, 0, 0, &value);
}

static uint64_t get_integer(const mpz_t z)
{
    uint64_t value = 0;
    mpz_export(&value, NULL, 1, sizeof value, 0, 0, z);
    return value;
}

/* The least and the most that m u + k may be at one u, for a shift of s. */
static void find_window(mpz_t least, mpz_t most, const struct fraction *f, int64_t u, int s)
{
    mpz_t d;
    mpz_init(d);
    set_integer(d, f->d);
    for (int i = 0; i < 2; i++) {
        mpz_ptr end = i ? most : least;
        set_integer(end, f->a * u + f->b + i);
        mpz_mul_2exp(end, end, (mp_bitcnt_t)s);
        mpz_cdiv_q(end, end, d);
    }
    mpz_sub_ui(most, most, 1);
    mpz_clear(d);
}

/*
 * (m u + k) / 2^s has the fraction's whole part if it is above it by less than 1/d. Both are lines,
 * so that holds throughout if it does at both ends.
 */
static bool find_reciprocal(uint64_t *m, uint64_t *k, const struct fraction *f, int s, bool is_bare)
{
    mpz_t lo[2], hi[2], factor, product;
    mpz_inits(lo[0], lo[1], hi[0], hi[1], factor, product, NULL);
    find_window(lo[0], hi[0], f, 0, s);
    find_window(lo[1], hi[1], f, f->most, s);
    if (is_bare)
        mpz_set_ui(hi[0], 0);
    /* The least m that reaches the far window from the top of the near one. */
    set_integer(product, f->most);
    mpz_sub(factor, lo[1], hi[0]);
    mpz_cdiv_q(factor, factor, product);
    mpz_mul(product, product, factor);
    mpz_sub(lo[1], lo[1], product);
    mpz_ptr sum = mpz_cmp(lo[0], lo[1]) > 0 ? lo[0] : lo[1];
    mpz_add(product, product, sum);
    const bool ok = mpz_sgn(factor) > 0 && mpz_cmp(sum, hi[0]) <= 0 &&
                    mpz_cmp(product, hi[1]) <= 0 && mpz_sizeinbase(product, 2) <= 64 &&
                    mpz_sizeinbase(factor, 2) < 63 && mpz_sizeinbase(sum, 2) < 63;
    *m = ok ? get_integer(factor) : 0;
    *k = ok ? get_integer(sum) : 0;
    mpz_clears(lo[0], lo[1], hi[0], hi[1], factor, product, NULL);
    return ok;
}

static int by_product(struct kernel *kernel, const struct fraction *f, bool is_bare)
{
    for (int s = 0; s < 64; s++) {
        uint64_t m = 0, k = 0;
        if (!find_reciprocal(&m, &k, f, s, is_bare))
            continue;
        const int product =
            build_multiply(kernel, f->u, build_constant(kernel, (int64_t)m), ANY_RANGE);
        return build_name(
            kernel,
            build_scale(kernel, build_add_constant(kernel, product, (int64_t)k, ANY_RANGE), -s),
            "quotient",
            is_power_of_two(f->d)
                ? NULL
                : "This reciprocal is close enough to give each quotient exactly.");
    }
    return NO_VALUE;
}

static int by_pieces(struct kernel *kernel, const struct fraction *f)
{
    if (f->most > UINT32_MAX || f->a >= f->d || f->d >= bit(28))
        return NO_VALUE;
    const struct product estimate = product_build(
        kernel, PRODUCT_PIECES, f->u, build_constant(kernel, (f->a << 32) / f->d), 32, ANY_RANGE);
    if (estimate.value == NO_VALUE)
        return NO_VALUE;
    int quotient = build_name(kernel, estimate.value, "estimate",
                              "This is never too high. The residual shows how much too low it is.");
    const int sum = build_modular(kernel, OP_ADD, TYPE_U32,
                                  f->a == 1 ? f->u
                                            : build_modular(kernel, OP_MULTIPLY, TYPE_U32, f->u,
                                                            build_constant(kernel, f->a)),
                                  build_constant(kernel, f->b));
    /* The reciprocal's own rounding, and b, may each hide one more. */
    const int64_t most = ((int64_t)ceil(estimate.loss.hi) + 1) * f->d + f->b - 1;
    const int rest = build_name(kernel,
                                build_modular(kernel, OP_SUBTRACT, TYPE_U32, sum,
                                              build_modular(kernel, OP_MULTIPLY, TYPE_U32, quotient,
                                                            build_constant(kernel, f->d))),
                                "residual", NULL);
    build_expect(kernel, rest, (struct range){0, (double)most});
    const struct range all = {
        0, floor(((double)f->a * (double)f->most + (double)f->b) / (double)f->d) + 1};
    if (most * most < bit(30))
        return build_add(kernel, quotient,
                         by_product(kernel, &(struct fraction){rest, most, 1, 0, f->d}, false),
                         all);
    for (int64_t step = f->d; step <= most; step += f->d) {
        const int is_enough = build_less(kernel, rest, build_constant(kernel, step));
        quotient = build_name(kernel,
                              build_select(kernel, is_enough, quotient,
                                           build_modular(kernel, OP_ADD, TYPE_U32, quotient,
                                                         build_constant(kernel, 1)),
                                           all),
                              "estimate", NULL);
    }
    return quotient;
}

static int build_fraction(struct kernel *kernel, enum linear_method method,
                          const struct fraction *f)
{
    if (f->a * f->most + f->b < f->d)
        return build_constant(kernel, 0);
    if (method == LINEAR_PIECES)
        return by_pieces(kernel, f);
    if (method != LINEAR_DIVIDE)
        return by_product(kernel, f, method == LINEAR_BARE_PRODUCT);
    const int n = build_add_constant(
        kernel, build_multiply(kernel, f->u, build_constant(kernel, f->a), ANY_RANGE), f->b,
        ANY_RANGE);
    return build_divide(kernel, n, build_constant(kernel, f->d), ANY_RANGE);
}

int linear_build(struct kernel *kernel, enum linear_method method, int x, struct line line,
                 int64_t d)
{
    const struct range range = build_range(kernel, x);
    /* Counted from an end, unless from 0 is as good. */
    const bool is_from_zero =
        line.slope > 0 && range.lo >= 0 && (line.start >= 0 && line.start < d);
    const int64_t origin = line.slope < 0 ? (int64_t)range.hi
                           : is_from_zero ? 0
                                          : (int64_t)range.lo,
                  start = line_at(line, origin);
    if (d == 1 && line.slope > 0)
        return build_add_constant(
            kernel, build_multiply(kernel, x, build_constant(kernel, line.slope), ANY_RANGE),
            line.start, ANY_RANGE);
    /* A shift rounds a negative value down too, so it needs no origin. */
    if (method == LINEAR_BARE_PRODUCT && is_power_of_two(d) && line.slope > 0)
        return build_scale(kernel, linear_build(kernel, method, x, line, 1),
                           -trailing_zeros((uint64_t)d));
    const int u = line.slope < 0
                      ? build_subtract(kernel, build_constant(kernel, origin), x, ANY_RANGE)
                      : build_add_constant(kernel, x, -origin, ANY_RANGE);
    const int64_t factor = i64_common_factor(i64_abs(line.slope), d), rest = i64_modulo(start, d);
    struct fraction f = {u, i64_max(1, (int64_t)build_range(kernel, u).hi),
                         i64_abs(line.slope) / factor, rest / factor, d / factor};
    /* Apart, the whole part of the slope leaves a shorter reciprocal. */
    const int64_t whole =
        f.d == 1 || method == LINEAR_PIECES || (method != LINEAR_DIVIDE && f.most > UINT16_MAX)
            ? f.a / f.d
            : 0;
    f.a -= whole * f.d;
    const int part = build_fraction(kernel, method, &f);
    if (part == NO_VALUE)
        return NO_VALUE;
    const int sum =
        build_add(kernel, build_multiply(kernel, u, build_constant(kernel, whole), ANY_RANGE), part,
                  ANY_RANGE);
    return build_add_constant(kernel, sum, (start - rest) / d, ANY_RANGE);
}
