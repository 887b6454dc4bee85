#include "support.h"

static double value_of(const char *text)
{
    struct formula formula;
    struct problem problem;
    MPFR_DECL_INIT(value, 53);
    if (!formula_parse(&formula, text, &(struct scope){0}, &problem))
        fail_msg("%s: %s", text, problem.cause);
    const bool defined = formula_constant(value, &formula);
    formula_clear(&formula);
    return defined ? mpfr_get_d(value, MPFR_RNDN) : NAN;
}

TEST(follows_the_usual_precedence)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"-3^2", -9},       {"2^3^2", 512},          {"2**-1", 0.5},
        {"1 - 2 - 3", -4},  {"12/3/2", 2},           {"1 + 2*3", 7},
        {"(-2)^3", -8},     {"1 < 2 ? 5 : 6", 5},    {"0 ? 1 : 2 >= 3 ? 4 : 5", 5},
        {"0x10 + 1e1", 26}, {"0.1 + 0.2 == 0.3", 1}, {"min(1, 2) + max(3, 4)", 5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(value_of(cases[i].text), cases[i].value, 0);
}

TEST(each_function_agrees_with_libm)
{
    static const struct {
        const char *name;
        double (*libm)(double);
    } cases[] = {
        {"sqrt", sqrt}, {"cbrt", cbrt}, {"exp", exp},   {"exp2", exp2},   {"expm1", expm1},
        {"log", log},   {"ln", log},    {"log2", log2}, {"log10", log10}, {"log1p", log1p},
        {"sin", sin},   {"cos", cos},   {"tan", tan},   {"asin", asin},   {"acos", acos},
        {"atan", atan}, {"sinh", sinh}, {"cosh", cosh}, {"tanh", tanh},   {"erf", erf},
        {"abs", fabs},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[32];
        (void)snprintf(text, sizeof text, "%s(0.625)", cases[i].name);
        assert_near(value_of(text), cases[i].libm(0.625), 1e-15);
    }
    assert_near(value_of("pow(e, pi)"), exp(M_PI), 1e-13);
}

TEST(cancellation_does_not_fool_it)
{
    assert_near(value_of("(1e60 + pi) - 1e60"), M_PI, 1e-15);
    assert_near(value_of("(1 - cos(1e-30))/1e-60"), 0.5, 1e-15);
}

TEST(a_tiny_angle_keeps_its_precision)
{
    assert_near(value_of("log(sin(exp(-1e8)))"), -1e8, 0);
    assert_near(value_of("log(tan(exp(-1e8)))"), -1e8, 0);
    assert_near(value_of("cos(-exp(-1e8))"), 1, 0);
}

TEST(knows_what_is_undefined)
{
    static const char *const cases[] = {"log(0)",     "1/0",      "sqrt(-1)",
                                        "asin(1.01)", "(-2)^0.5", "1/sin(pi)"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_true(isnan(value_of(cases[i])));
}

static struct problem refusal(const char *text)
{
    struct formula formula;
    struct problem problem;
    assert_false(formula_parse(&formula, text, &(struct scope){.has_x = true}, &problem));
    return problem;
}

TEST(an_error_points_at_its_column)
{
    assert_int_equal(refusal("1 + tahn(x)").place.column, 5);
    assert_mentions(refusal("1 + tahn(x)").fix, "tanh");
    assert_int_equal(refusal("2 x").place.column, 3);
    assert_int_equal(refusal("x + * 2").place.column, 5);
    assert_mentions(refusal("pow(x)").cause, "second argument");
    assert_mentions(refusal("=MAX(x/100;0,5)").cause, "decimal comma");
}

TEST(pasted_text_means_what_it_meant_where_it_came_from)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"const float y = 440.0f*powf(2.0f, (float)12UL/12); // A5", 880},
        {"return std::fmin(fabsf(-3.f), static_cast<double>(0x10u)) /* least */;", 3},
        {"M_PI_2/M_PI + sq(3) + constrain(7, 0, 5)", 14.5},
        {"f(x) = np.where(1 > 2, 5, math.log(8, 2)) + np.clip(9, 0, 1_000)", 12},
        {"1 if not 2 > 3 and 0 or 0 else 2 if 0 else 3 ** 2  # note", 9},
        {"Math.round(-2.5) + Math.max(1, 7, 3) + Math.log(Math.E) + (1 !== 2)", 7},
        {"=IF(AND(1<>2;3=3);POWER(2;3);0) + LN(EXP(1))*50% + LOG(100, 10) + COS(PI())", 9.5},
        {"=ROUND(2.345, 2) - 1 - 2^2", -2.65},
        {"=not(1 > 50)*5 + 7 % -3", 2.07},
        {"7 % -3 + (0 || 2 ? 10 : 20) + (0 or 300)", 311},
        {"sinh(x) = Math.sqrt(9)/(0 || 2)", 1.5},
        {"3\u00B2 \u00D7 10\u207B\u00B9 \u2212 \u221A4\u00B7cos(2\u22C5\u03C0)", -1.1},
        {"-7 % 3 + 10*mod(-7, 3) + 100*fmod(7, -3)", 119},
        {"round(-2.5) + 10*rint(2.5) + 100*trunc(-1.9) + 1000*ceil(0.1*10)", 917},
        {"(1 << 4 + 1) + (-7 >> 1) + !0 + (1 || 0 && 0) + (0 && log(0) < 1)", 30},
        {"sign(-4)*clamp(9, 1, 2) + hypot(3, 4) + atan2(0, -1)/pi + atan2(-1, -1)/pi", 3.25},
        {"sinh(asinh(-3)) + cosh(acosh(2)) + tanh(atanh(0.5)) + erfc(1) + erf(1)", 0.5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!(fabs(value_of(cases[i].text) - cases[i].value) < 1e-12))
            fail_msg("%s is %g", cases[i].text, value_of(cases[i].text));
}

TEST(what_could_mean_something_else_is_refused_and_shown_rewritten)
{
    static const char *const cases[][2] = {
        {"=20*LOG(x)", "20*log10(x)"},
        {"=EXP(-x^2)", "EXP((-x)^2)"},
        {"=2^(x)^2", "(2^(x))^2"},
        {"=ATAN2(1, x + 1)", "atan2(x + 1, 1)"},
        {"INT(x/2)", "floor(x/2)"},
        {"(int)(x*1.5f) + (uint8_t)x", "trunc(x*1.5f) + trunc(x)"},
        {"y = 3E-05x2 - 0.12x + 5", "3E-05*x^2 - 0.12*x + 5"},
        {"y = 2.5e-0.3x", "2.5*exp(-0.3*x)"},
        {"2\u03C0(x + 1)", "2*\u03C0*(x + 1)"},
        {"np.sin(2*x % 3 // 1)", "np.sin(floor(mod(2*x, 3) / 1))"},
        {"round(math.exp(x))", "rint(math.exp(x))"},
        {"1/log(x, 2)", "1/(log(x)/log(2))"},
        {"x*5% + 3", "x*(5%) + 3"},
        {"x*(1 + 5 % - x)", "x*(1 + (5 %) - x)"},
        {"log10(P) = 8 - 1730/(233 + x)", "exp10(8 - 1730/(233 + x))"},
        {"ln P = 2 - x", "exp(2 - x)"},
        {"1/(x || 1)", "1/(((x || 1) != 0))"},
        {"not(x > 50)*5", "not((x > 50)*5)"},
        {"Math.abs(x*0.75) << 2", "trunc(Math.abs(x*0.75)) << 2"},
        {"return --x;", "- -x"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct problem problem = refusal(cases[i][0]);
        if (!text_starts_with(problem.fix + strlen("write "), cases[i][1]))
            fail_msg("%s: %s", cases[i][0], problem.fix);
        struct formula formula;
        assert_true(formula_parse(&formula, cases[i][1], &(struct scope){.has_x = true},
                                  &(struct problem){0}));
        formula_clear(&formula);
    }
}

static size_t count_warnings(const char *text)
{
    struct warnings warnings = {0};
    struct formula formula;
    assert_true(formula_parse(
        &formula, text, &(struct scope){.has_x = true, .warnings = &warnings, .x_is_integer = true},
        &(struct problem){0}));
    const size_t count = warnings.count;
    warnings_clear(&warnings);
    formula_clear(&formula);
    return count;
}

TEST(a_quotient_that_c_would_truncate_draws_a_warning_only_in_c)
{
    assert_int_equal(count_warnings("x*(9/5) + 32.0f"), 1);
    assert_int_equal(count_warnings("x*(9/5) + 32"), 0);
    assert_int_equal(count_warnings("x*((float)9/5) + 10/5 + 9.0/5;"), 0);
    assert_int_equal(count_warnings("9/5*(float)x"), 1);
    assert_int_equal(count_warnings("float y = x*(9/5)"), 1);
    assert_int_equal(count_warnings("(x / 10) << 4"), 1);
    assert_int_equal(count_warnings("x/10*16 + x % 10"), 1);
    assert_int_equal(count_warnings("(trunc(x/10) << 4) + x % 10;"), 0);
    assert_int_equal(count_warnings("x/10 + x/(1 << 12)"), 0);
}

TEST(named_steps_are_enclosed_once_however_often_they_are_used)
{
    enum { STEPS = 60 };
    char names[STEPS][8], texts[STEPS][32];
    struct parameter steps[STEPS];
    for (int i = 0; i < STEPS; i++) {
        (void)snprintf(names[i], sizeof *names, "s%d", i);
        (void)snprintf(texts[i], sizeof *texts, i + 1 < STEPS ? "s%d + s%d" : "x", i + 1, i + 1);
        steps[i] = (struct parameter){names[i], texts[i]};
    }
    struct formula formula;
    assert_true(
        formula_parse(&formula, "s0",
                      &(struct scope){.parameters = steps, .parameter_count = STEPS, .has_x = true},
                      &(struct problem){0}));
    assert_near(formula_estimate(&formula, 1), 0x1p59, 0);
    formula_clear(&formula);
}

TEST(refuses_past_its_limits)
{
    static char text[FORMULA_MAX_LENGTH + 2];
    memset(text, '(', FORMULA_MAX_DEPTH + 1);
    assert_mentions(refusal(text).cause, "48");
    memset(text, '1', FORMULA_MAX_LENGTH + 1);
    assert_mentions(refusal(text).cause, "50000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_usual_precedence),
        cmocka_unit_test(each_function_agrees_with_libm),
        cmocka_unit_test(cancellation_does_not_fool_it),
        cmocka_unit_test(a_tiny_angle_keeps_its_precision),
        cmocka_unit_test(knows_what_is_undefined),
        cmocka_unit_test(an_error_points_at_its_column),
        cmocka_unit_test(pasted_text_means_what_it_meant_where_it_came_from),
        cmocka_unit_test(what_could_mean_something_else_is_refused_and_shown_rewritten),
        cmocka_unit_test(a_quotient_that_c_would_truncate_draws_a_warning_only_in_c),
        cmocka_unit_test(named_steps_are_enclosed_once_however_often_they_are_used),
        cmocka_unit_test(refuses_past_its_limits),
    };
    return cmocka_run_group_tests_name("formula", tests, NULL, NULL);
}
