/* Two parts that every proof of several inputs rests on, each against MPFI: interval arithmetic in
 * doubles, and the rewriting of formulas as terms. */
#include "support.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "graph/term.h"
#include "graph/truth.h"

/* It holds any sum or product of two doubles exactly. */
enum { PRECISION = 2200 };

static double draw_end(uint64_t *seed)
{
    static const double special[] = {
        0, 1, 3, 0.1, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 0x1p53, 0x1p400, 0x1p-400, INFINITY};
    static const int spreads[] = {4, 60, 1070};
    const int spread = spreads[random_next(seed) % COUNT_OF(spreads)];
    const double mantissa = (double)(random_next(seed) >> (11 + random_next(seed) % 50));
    const double size = random_next(seed) % 4
                            ? ldexp(frexp(mantissa, &(int){0}),
                                    (int)(random_next(seed) % (uint64_t)(2 * spread)) - spread)
                            : special[random_next(seed) % COUNT_OF(special)];
    return random_next(seed) & 1 ? size : -size;
}

static struct bounds draw_bounds(uint64_t *seed)
{
    const double a = draw_end(seed), b = random_next(seed) % 3 ? draw_end(seed) : a;
    return real_is_finite(a) || a != b ? (struct bounds){real_min(a, b), real_max(a, b)}
                                       : UNBOUNDED;
}

/* An end may be infinite, but what lies within is finite. */
static void set_finite(mpfi_t set, struct bounds bounds)
{
    mpfi_interv_d(set, real_max(bounds.lo, -DBL_MAX), real_min(bounds.hi, DBL_MAX));
}

static void assert_holds_tightly(struct bounds own, mpfi_t exact, bool has_finite_operands)
{
    assert_false(real_is_nan(own.lo) || real_is_nan(own.hi));
    assert_true(mpfr_cmp_d(&exact->left, own.lo) >= 0 && mpfr_cmp_d(&exact->right, own.hi) <= 0);
    const double lo = mpfr_get_d(&exact->left, MPFR_RNDD),
                 hi = mpfr_get_d(&exact->right, MPFR_RNDU);
    if (has_finite_operands && real_max(-lo, hi) < DBL_MAX / 2) {
        assert_near(own.lo, lo, 4 * (fabs(lo) * DBL_EPSILON + DBL_MIN));
        assert_near(own.hi, hi, 4 * (fabs(hi) * DBL_EPSILON + DBL_MIN));
    }
}

TEST(each_operation_on_bounds_holds_the_exact_result)
{
    mpfi_t a, b, exact;
    uint64_t seed = 1;
    mpfi_init2(a, PRECISION);
    mpfi_init2(b, PRECISION);
    mpfi_init2(exact, PRECISION);
    for (int trial = 0; trial < 20000; trial++) {
        const struct bounds x = draw_bounds(&seed), y = draw_bounds(&seed);
        const bool are_finite = real_is_finite(real_max(bounds_most(x), bounds_most(y)));
        set_finite(a, x);
        set_finite(b, y);
        mpfi_add(exact, a, b);
        assert_holds_tightly(bounds_add(x, y), exact, are_finite);
        mpfi_sub(exact, a, b);
        assert_holds_tightly(bounds_subtract(x, y), exact, are_finite);
        mpfi_mul(exact, a, b);
        assert_holds_tightly(bounds_multiply(x, y), exact, are_finite);
        mpfi_sqr(exact, a);
        assert_holds_tightly(bounds_square(x), exact, are_finite);
        if (bounds_hold(y, 0))
            mpfi_interv_d(exact, -INFINITY, INFINITY);
        else
            mpfi_div(exact, a, b);
        assert_holds_tightly(bounds_divide(x, y), exact, are_finite);
        if (x.lo < 0)
            mpfi_interv_d(exact, -INFINITY, INFINITY);
        else
            mpfi_sqrt(exact, a);
        assert_holds_tightly(bounds_root(x), exact, are_finite);
    }
    mpfi_clear(a);
    mpfi_clear(b);
    mpfi_clear(exact);
}

static void add_formula(struct text *text, uint64_t *seed, int depth)
{
    static const char *const leaves[] = {"a",      "b",       "c", "(a - b)",
                                         "0.25*a", "(1 - c)", "3", "(a*b)"};
    static const char *const forms[] = {"(@ + @)",
                                        "(@ - 0.75*@)",
                                        "@*@",
                                        "@*(1 - @)",
                                        "(@/@)",
                                        "(@/b + @/c)",
                                        "(@)^2",
                                        "(@)^-1",
                                        "sqrt(@)",
                                        "sqrt(@*@)",
                                        "abs(@)",
                                        "min(@, @)",
                                        "max(@, @)",
                                        "(@ < @ ? @ : @)",
                                        "(a == b ? @ : @)",
                                        "(a < c ? c*@ : c*@)",
                                        "(a < 2 ? a : 2)*@",
                                        "sign(@)*@",
                                        "floor(@/3)",
                                        "ceil(@/2)",
                                        "round(@/2)",
                                        "trunc(@/4)",
                                        "log(@)",
                                        "log(b*c*@)",
                                        "log2(b/c)*@",
                                        "exp(@/50)",
                                        "sin(@*3)",
                                        "cos(@)",
                                        "tan(@*2)",
                                        "atan(@/@)",
                                        "asin(@/30)",
                                        "acos(a/(b + 9))*@",
                                        "atan2(@, @)",
                                        "b^(@/20)",
                                        "(a/sqrt(b + c) < 0 ? @ : @)",
                                        "acos(min(1, 0.5*b/sqrt(0.25*b*b + c*c)))",
                                        "sqrt(4*b/9)*@",
                                        "max(a/7, c/7)*@",
                                        "min(-a/3, -b/3)",
                                        "min(1, a/sqrt(a*a + b*b))*@",
                                        "min(1, (b - c)/(max(a, max(b, c)) - min(b, c)))",
                                        "(a/(b - c) < 2 ? a/(b - c) : 2)"};
    const char *form = depth ? forms[random_next(seed) % COUNT_OF(forms)]
                             : leaves[random_next(seed) % COUNT_OF(leaves)];
    for (; *form; form++) {
        if (*form == '@')
            add_formula(text, seed, (int)(random_next(seed) % (uint64_t)depth));
        else
            text_add_char(text, *form);
    }
}

/* MPFI encloses the term as a formula. The inputs have no scale, so their codes are their values.
 */
static enum enclosure enclose_term(struct bounds *value, struct terms *terms, int term,
                                   const struct tuple *tuple)
{
    struct output output = terms->spec->output;
    term_formula(&output.formula, terms, term, NO_TERM);
    const enum enclosure found = tuple_truth(value, terms->spec, &output, tuple);
    formula_clear(&output.formula);
    return found;
}

/* Returns the count of tuples at which it could compare the two. */
static int compare_rewriting(const struct spec *spec, uint64_t rules, uint64_t *seed)
{
    struct terms *terms = terms_new(spec, rules & 1);
    int compared = 0;
    terms->holds = rules & 2;
    terms->keeps_corners = rules & 4;
    terms->expands = rules & 8;
    terms->unifies_waves = rules & 16;
    const struct translation own = terms_translate(terms, &spec->output.formula);
    for (int i = 0; i < 12 && !terms->is_too_large; i++) {
        const struct tuple tuple =
            tuple_at(spec, random_next(seed) % (uint64_t)tuples_in_domain(spec));
        struct bounds truth, rewritten, is_defined;
        const enum enclosure found = tuple_truth(&truth, spec, &spec->output, &tuple);
        if (enclose_term(&is_defined, terms, own.is_defined, &tuple) != ENCLOSURE_OK ||
            is_defined.lo != 1)
            continue;
        assert_int_not_equal(found, ENCLOSURE_UNDEFINED);
        const enum enclosure of_term = enclose_term(&rewritten, terms, own.value, &tuple);
        assert_true(found != ENCLOSURE_OK || of_term != ENCLOSURE_UNDEFINED);
        if (found != ENCLOSURE_OK || of_term != ENCLOSURE_OK)
            continue;
        assert_false(bounds_are_empty(bounds_meet(truth, rewritten)));
        assert_false(bounds_are_empty(bounds_meet(truth, term_bounds(terms, own.value))));
        assert_true(!term_at(terms, own.value)->is_integer ||
                    !bounds_are_empty(bounds_inwards(truth)));
        compared++;
    }
    terms_free(terms);
    return compared;
}

TEST(a_term_has_its_formulas_value_wherever_it_claims_one)
{
    int compared = 0;
    for (uint64_t trial = 0, seed = 1; trial < 800; trial++) {
        struct text config = {0};
        struct spec spec;
        struct problem problem;
        text_add(&config, "{'name': 'fx', 'inputs': [{'name': 'a', 'type': 'int8', 'min': -9, "
                          "'max': 9}, {'name': 'b', 'type': 'int8', 'min': 1, 'max': 6}, "
                          "{'name': 'c', 'type': 'int8', 'min': 1, 'max': 5}], 'output': {'type': "
                          "'int32'}, 'function': 'a/7 - b/9 + c/11 + ");
        add_formula(&config, &seed, 1 + (int)(trial % 3));
        text_add(&config, "'}");
        if (read_config(&spec, config.data, &problem)) {
            compared += compare_rewriting(&spec, random_next(&seed), &seed);
            spec_clear(&spec);
        }
        text_clear(&config);
    }
    assert_true(compared > 7000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_operation_on_bounds_holds_the_exact_result),
        cmocka_unit_test(a_term_has_its_formulas_value_wherever_it_claims_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
