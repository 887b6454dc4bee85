#include "support.h"

#include "read/formula/series.h"

static struct spec spec;
static struct problem problem;

static bool accepts(const char *curve)
{
    struct text json = {0};
    text_printf(&json,
                "{'name': 'fx', 'function': 'c(x)', 'input': {'type': 'int8'}, 'output': {'type': "
                "'int8'}, 'curves': {'c': {%s}}}",
                curve);
    spec_clear(&spec);
    const bool ok = read_config(&spec, json.data, &problem);
    text_clear(&json);
    return ok;
}

static double at(double x)
{
    return formula_estimate(&spec.output.formula, x);
}

TEST(points_are_joined_in_their_variable_and_held_beyond_the_ends)
{
    assert_true(accepts("'points': [[100, 2], [1, 0], [1, 0], [10, '1/3']], 'variable': 'log(x)'"));
    assert_near(at(sqrt(10)), 1.0 / 6, 1e-15);
    assert_near(at(-5), 0, 0);
    assert_near(at(1e9), 2, 0);
}

TEST(a_smooth_curve_has_the_slopes_of_pchip)
{
    /* Secants 1, 1/2, 0 and -3 give the slopes 7/6, 9/13, 0, 0 and -9/2. */
    assert_true(
        accepts("'points': [[0, 0], [1, 1], [3, 2], [4, 2], [5, -1]], 'interpolation': 'smooth'"));
    assert_near(at(0.5), 0.5 + (7.0 / 6 - 9.0 / 13) / 8, 1e-15);
    assert_near(at(2), 1.5 + 2 * (9.0 / 13) / 8, 1e-15);
    assert_near(at(3.3), 2, 0);
    assert_near(at(4.5), 0.5 + 4.5 / 8, 1e-15);
}

TEST(a_fit_counts_each_measurement)
{
    assert_true(accepts("'points': [[0, 0], [0, 0], [0, 3], [1, 5], [1, 3]], 'degree': 1"));
    assert_near(at(0.5), 2.5, 1e-15);
    assert_false(accepts("'points': [[0, 0], [0, 3], [1, 5]]"));
    assert_mentions(problem.fix, "degree");
}

TEST(an_inverse_has_the_series_of_the_function_that_it_is)
{
    assert_true(accepts("'inverse_of': 'exp(-x)', 'min': -3, 'max': 'pi'"));
    struct series x, y;
    series_init(&x, FORMULA_FIRST_PRECISION);
    series_init(&y, FORMULA_FIRST_PRECISION);
    series_resize(&x, SERIES_MAX_TERMS);
    mpfi_set_d(x.term[0], 2);
    mpfi_set_d(x.term[1], 1);
    assert_int_equal(formula_enclose(&y, &spec.output.formula, &x), ENCLOSURE_OK);
    for (int k = 0; k < SERIES_MAX_TERMS; k++)
        assert_near(mpfi_get_d(y.term[k]), k ? pow(-0.5, k) / k : -log(2), 1e-15);
    assert_near(at(0), M_PI, 0);
    series_clear(&x);
    series_clear(&y);
}

TEST(an_inverse_may_have_a_kink_or_a_level_point_but_no_turn)
{
    assert_true(accepts("'inverse_of': 'x^3 - 3*x^2 + 3*x', 'min': -1, 'max': 4"));
    assert_near(at(9), 3, 1e-15);
    assert_near(at(1), 1, 1e-10);
    assert_true(accepts("'inverse_of': 'x < 0.3 ? sqrt(x) : 1 + x', 'min': 0, 'max': 4"));
    assert_near(at(1), 0.3, 1e-15);
    assert_false(accepts("'inverse_of': 'sin(x)', 'min': 0, 'max': 4"));
    assert_mentions(problem.fix, "max below 1.57079633");
    assert_false(accepts("'inverse_of': 'x < 1 ? x : x - 1e-9', 'min': 0, 'max': 4"));
    assert_false(accepts("'inverse_of': 'min(x, 2)', 'min': 0, 'max': 4"));
    assert_mentions(problem.cause, "level at x = 2");
}

/* Of a rounded table of a function, with `typo` added to one y. */
static size_t count_typos(double (*function)(double), int count, int wrong, double typo)
{
    struct text curve = {0};
    for (int i = 0; i < count; i++)
        text_printf(&curve, "%s[%d, %.4g]", i ? ", " : "'points': [", i,
                    function((double)i / count) + (i == wrong) * typo);
    text_add(&curve, "]");
    assert_true(accepts(curve.data));
    text_clear(&curve);
    if (!wrong && spec.warnings.count)
        fail_msg("of %d clean points: %s", count, spec.warnings.item[0].cause);
    return spec.warnings.count;
}

static double thermistor(double t)
{
    return exp(3950 / (233 + 165 * t) - 3950 / 298.0);
}

static double battery(double t)
{
    return 3.7 + 0.3 * t - exp(-25 * t) + (t > 0.7 ? t - 0.7 : 0);
}

static double wave(double t)
{
    return sin(9 * t);
}

TEST(a_typo_is_found_and_a_clean_table_passes)
{
    for (int count = 6; count < 200; count += count / 4)
        assert_int_equal(count_typos(thermistor, count, 0, 0) + count_typos(battery, count, 0, 0) +
                             count_typos(wave, 2 * count, 0, 0),
                         0);
    assert_int_equal(count_typos(thermistor, 34, 20, 0.01), 1);
    assert_mentions(spec.warnings.item[0].cause, "(20, ");
    assert_int_equal(count_typos(wave, 40, 11, 0.1), 1);
    assert_int_equal(count_typos(battery, 11, 9, -0.2), 1);
    assert_mentions(spec.warnings.item[0].cause, "turns back");
    spec_clear(&spec);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_joined_in_their_variable_and_held_beyond_the_ends),
        cmocka_unit_test(a_smooth_curve_has_the_slopes_of_pchip),
        cmocka_unit_test(a_fit_counts_each_measurement),
        cmocka_unit_test(an_inverse_has_the_series_of_the_function_that_it_is),
        cmocka_unit_test(an_inverse_may_have_a_kink_or_a_level_point_but_no_turn),
        cmocka_unit_test(a_typo_is_found_and_a_clean_table_passes),
    };
    return cmocka_run_group_tests_name("curve", tests, NULL, NULL);
}
