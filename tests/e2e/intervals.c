/*
 * Prints each function of MPFI that fpgen uses, at seeded operands. It is built once on MPFI and
 * once on the stand-in. A line ends in "escapes" if MPFR finds a point whose result is left out.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <mpfi.h>

enum { TRIALS = 900, POINT_BITS = 3000, POINTS = 5 };

static uint64_t seed = 1;
static mpfi_t a, b, y;
static mpfr_t x, number, exact, at_a, at_b;
static mpq_t ratio;

static unsigned draw(unsigned count)
{
    seed = seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (unsigned)(seed >> 33) % count;
}

/* Zeros, infinities, the poles of tan, and sizes at which exp overflows come often. */
static void draw_end(mpfr_ptr end)
{
    static const int sizes[] = {3, 3, 3, 12, 70, 1200};
    const unsigned kind = draw(12);
    const int size = sizes[draw(sizeof sizes / sizeof *sizes)];
    mpfr_set_ui(end, kind < 3 ? kind : 1 + draw(1U << 30), MPFR_RNDN);
    if (kind >= 3)
        mpfr_mul_2si(end, end, (long)draw(2 * (unsigned)size) - size - 29, MPFR_RNDN);
    if (kind == 3)
        mpfr_set_inf(end, 1);
    if (kind == 4 || kind == 5) {
        mpfr_const_pi(end, MPFR_RNDN);
        mpfr_mul_d(end, end, draw(kind == 4 ? 9 : 1U << 30) / 2.0, draw(2) ? MPFR_RNDD : MPFR_RNDU);
    }
    if (draw(2))
        mpfr_neg(end, end, MPFR_RNDN);
}

static void draw_interval(mpfi_ptr interval, mpfr_prec_t precision)
{
    mpfi_clear(interval);
    mpfi_init2(interval, precision);
    do {
        draw_end(x);
        draw_end(number);
        if (draw(2))
            mpfr_add_d(number, x, draw(3) * draw(1000) / 250.0, MPFR_RNDN);
    } while (mpfr_inf_p(x) && mpfr_equal_p(x, number));
    mpfi_interv_fr(interval, x, number);
}

static void print_interval(mpfi_srcptr interval)
{
    if (mpfi_nan_p(interval))
        (void)printf(" nan nan");
    else
        (void)mpfr_printf(" %Ra %Ra", &interval->left, &interval->right);
}

/* A finite point, of those evenly spread from end to end. */
static void point_in(mpfr_ptr point, mpfi_srcptr interval, unsigned index)
{
    if (mpfi_bounded_p(interval)) {
        mpfr_sub(point, &interval->right, &interval->left, MPFR_RNDN);
        mpfr_mul_d(point, point, (double)index / (POINTS - 1), MPFR_RNDN);
        mpfr_add(point, point, &interval->left, MPFR_RNDN);
    } else {
        mpfr_set_si_2exp(point, (long)index - POINTS / 2, 40, MPFR_RNDN);
    }
    mpfr_max(point, point, &interval->left, MPFR_RNDN);
    mpfr_min(point, point, &interval->right, MPFR_RNDN);
}

/* One of the two functions is given. */
static bool escapes(int (*unary)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t),
                    int (*binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t))
{
    bool found = false;
    mpfr_set_prec(exact, mpfi_get_prec(y));
    for (unsigned i = 0; i < POINTS * (binary ? POINTS : 1) && !mpfi_nan_p(y); i++) {
        point_in(at_a, a, i % POINTS);
        point_in(at_b, b, i / POINTS);
        (void)(binary ? binary(exact, at_a, at_b, MPFR_RNDN) : unary(exact, at_a, MPFR_RNDN));
        found |= mpfr_number_p(exact) && !mpfi_is_inside_fr(exact, y);
    }
    return found;
}

static void begin(const char *name, bool has_second)
{
    (void)printf("%s", name);
    print_interval(a);
    if (has_second)
        print_interval(b);
    (void)printf(" =");
}

static void end(bool has_escaped)
{
    print_interval(y);
    (void)puts(has_escaped ? " escapes" : "");
}

/* The first operand is the result too, if their precisions agree. */
static mpfi_srcptr first(void)
{
    if (mpfi_get_prec(a) != mpfi_get_prec(y))
        return a;
    mpfi_set(y, a);
    return y;
}

#define UNARY(name) (begin(#name, false), mpfi_##name(y, first()), end(escapes(mpfr_##name, NULL)))
#define BINARY(name)                                                                               \
    (begin(#name, true), mpfi_##name(y, first(), b), end(escapes(NULL, mpfr_##name)))
#define WITH(name, value) (begin(#name, true), mpfi_##name(y, first(), value), end(false))
#define AFTER(name, value) (begin(#name, true), mpfi_##name(y, value, first()), end(false))
#define SET(name, ...) (begin(#name, true), mpfi_##name(y, __VA_ARGS__), end(false))
#define NUMBER(name)                                                                               \
    (begin(#name, false), mpfi_##name(number, a), mpfi_set_fr(y, number), end(false))

static void try_functions(void)
{
    UNARY(set), UNARY(neg), UNARY(abs), UNARY(sqr), UNARY(sqrt), UNARY(exp), UNARY(log);
    UNARY(cosh), UNARY(acos), UNARY(sin), UNARY(cos), UNARY(tan);
    BINARY(add), BINARY(sub), BINARY(mul), BINARY(div);
    SET(inv, first()), SET(intersect, first(), b), mpfi_set(y, a), SET(put, b);
    NUMBER(mid), NUMBER(diam_abs), NUMBER(diam_rel), NUMBER(diam);
    begin("tests", false);
    (void)printf(" %d%d%d%d%d%d%d%d%d %a\n", !!mpfi_nan_p(a), !!mpfi_bounded_p(a),
                 !!mpfi_has_zero(a), !!mpfi_is_zero(a), !!mpfi_is_nonneg(a), !!mpfi_is_nonpos(a),
                 !!mpfi_is_strictly_pos(a), !!mpfi_is_strictly_neg(a),
                 !!mpfi_is_inside_fr(&b->left, a), mpfi_bounded_p(a) ? mpfi_get_d(a) + 0.0 : 0);
}

/* `b` is made to show the number. */
static void try_numbers(void)
{
    const long whole = draw(3) ? (long)draw(2001) - 1000 : 0;
    const unsigned long size = (unsigned long)(whole < 0 ? -whole : whole);
    const double real = (double)whole / 7;
    mpfr_set_d(x, real, MPFR_RNDN);
    mpq_set_si(ratio, whole, 7);
    mpq_canonicalize(ratio);
    mpfi_set_si(b, whole);
    WITH(add_fr, x), WITH(add_d, real), WITH(add_ui, size), WITH(sub_fr, x), WITH(sub_d, real),
        AFTER(fr_sub, x), AFTER(ui_sub, size);
    WITH(mul_fr, x), WITH(mul_si, whole), WITH(mul_ui, size), WITH(mul_q, ratio),
        WITH(mul_2ui, size), WITH(div_2ui, size);
    WITH(div_fr, x), WITH(div_d, real), WITH(div_si, whole), WITH(div_ui, size), AFTER(d_div, real),
        AFTER(q_div, ratio);
    SET(set_fr, x), SET(set_d, real), SET(set_ui, size), SET(set_q, ratio), SET(interv_d, real, 1),
        SET(interv_si, whole, 1);
    mpfi_set(y, a), SET(put_fr, x);
    begin("constants", false), mpfi_const_pi(y), print_interval(y), mpfi_const_log2(y), end(false);
}

int main(void)
{
    static const mpfr_prec_t precisions[] = {24, 53, 128, 128, 128, 300};
    enum { PRECISIONS = sizeof precisions / sizeof *precisions, HEAP_PRECISION = 2100 };
    mpfr_inits2(128, x, number, exact, (mpfr_ptr)NULL);
    mpfr_inits2(POINT_BITS, at_a, at_b, (mpfr_ptr)NULL);
    mpq_init(ratio);
    mpfi_init2(a, 2), mpfi_init2(b, 2), mpfi_init2(y, 2);
    for (int trial = 0; trial < TRIALS; trial++) {
        draw_interval(a, precisions[draw(PRECISIONS)]);
        draw_interval(b, precisions[draw(PRECISIONS)]);
        draw_interval(y, trial % 100 ? precisions[draw(PRECISIONS)] : HEAP_PRECISION);
        try_functions();
        try_numbers();
    }
    mpfi_clear(a), mpfi_clear(b), mpfi_clear(y);
    mpfr_clears(x, number, exact, at_a, at_b, (mpfr_ptr)NULL);
    mpq_clear(ratio);
    mpfr_free_cache();
    return 0;
}
