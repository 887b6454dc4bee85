#include "support.h"

#define FORMATS                                                                                    \
    "'input': {'type': 'int16', 'period': 360}, 'output': {'type': 'int16', 'scale': 100}"
#define SINE "'name': 'fx', 'function': 'sin', "

TEST(applies_the_defaults)
{
    struct subject s;
    subject_init(&s, "'function': 'sin', " FORMATS);
    assert_true(s.spec.output.max_error.value == 1 && s.spec.monotonic && s.spec.allow_int64);
    assert_true(s.spec.methods[0] == METHOD_SEARCH && s.spec.optimize == OPTIMIZE_SIZE);
    assert_string_equal(s.spec.target->name, "generic");
    assert_true(s.spec.input.min == INT16_MIN && s.spec.output.format.max == INT16_MAX);
    subject_clear(&s);

    subject_init(&s,
                 "'function': 'cos', 'optimize': 'speed', 'output': {'type': 'int8', 'scale': 100},"
                 "'input': {'type': 'uint32', 'period': 4294967296}");
    assert_true(s.spec.period == INT64_C(4294967296) && !s.spec.monotonic);
    assert_int_equal(spec_table_cap(&s.spec), 1024);
    subject_clear(&s);
}

TEST(refusals_name_the_place_and_the_fix)
{
    static const struct {
        const char *json, *cause, *fix;
        int line, column;
    } cases[] = {
        {"{" SINE FORMATS ",\n 'max_eror': 1}", "max_eror", "max_error", 2, 2},
        {"{" SINE FORMATS ",\n 'name': 'other'}", "name", "", 2, 2},
        {"{" SINE FORMATS ",\n 'period': 360}", "period", "input.period", 2, 2},
        {"{" SINE FORMATS ",\n 'max_error': 0.4}", "max_error", "0.5", 2, 15},
        {"{" SINE FORMATS ",\n 'monotonic': 3}", "monotonic", "true", 2, 15},
        {"{" SINE FORMATS ",\n 'target': 'avrr'}", "avrr", "avr", 2, 13},
        {"{" SINE FORMATS ",\n 'cos_name': 'fx'}", "taken", "", 2, 15},
        {"{" SINE FORMATS ",\n 'cos_name': 'fx_selftest'}", "taken", "", 2, 15},
        {"{" SINE FORMATS ",\n 'max_error': '2 * y'}", "y", "", 2, 20},
        {"{" SINE FORMATS "}\n{}", "after", "", 2, 1},
        {"{'function': 'sin', " FORMATS ",\n 'name': 'A1'}", "Arduino", "prefix", 2, 11},
        {"{'function': 'sin', " FORMATS ",\n 'name': 'class'}", "C++", "prefix", 2, 11},
        {"{'function': 'sin', " FORMATS "}", "name is missing", "add", 1, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct spec spec;
        struct problem problem;
        assert_false(read_config(&spec, cases[i].json, &problem));
        assert_int_equal(problem.status, STATUS_BAD_INPUT);
        assert_mentions(problem.cause, cases[i].cause);
        assert_mentions(problem.fix, cases[i].fix);
        assert_true(problem.fix[0] != '\0');
        assert_int_equal(problem.place.line, cases[i].line);
        assert_int_equal(problem.place.column, cases[i].column);
    }
}

TEST(a_decimal_is_not_its_nearest_double)
{
    struct subject s;
    subject_init(&s, "'function': '(a - 298)*10^20 - 15*10^18', 'parameters': {'a': 298.15},"
                     "'input': {'type': 'uint8'}, 'output': {'type': 'int8'}");
    assert_near(reference_value(&s.reference, 0, 0), 0, 1e-9);
    subject_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(applies_the_defaults),
        cmocka_unit_test(refusals_name_the_place_and_the_fix),
        cmocka_unit_test(a_decimal_is_not_its_nearest_double),
    };
    return cmocka_run_group_tests_name("config", tests, NULL, NULL);
}
