#include "support.h"

#include "solve/solve.h"

#define SINE                                                                                       \
    "'function': 'sin', 'input': {'type': 'int16', 'period': 4096}, 'output': {'type': 'int16', "  \
    "'fraction_bits': 14}"

static bool solves(struct outcome *outcome, struct subject *s, const char *config,
                   struct problem *problem)
{
    subject_init(s, config);
    *outcome = (struct outcome){0};
    return solve(outcome, &s->reference, (struct effort){0.2, 1, &silent}, problem);
}

TEST(a_method_that_misses_is_passed_over_with_its_reason)
{
    static struct outcome outcome;
    struct subject s;
    struct problem problem;
    assert_true(solves(&outcome, &s, SINE ", 'method': ['classic', 'search']", &problem));
    assert_true(outcome.method == METHOD_SEARCH && outcome.verdict.output.max_error < 1);
    assert_mentions(outcome.passed_over, "the classic method has an error of");
    outcome_clear(&outcome);
    subject_clear(&s);
}

TEST(a_refusal_names_the_demand_that_stands_in_the_way)
{
    static struct outcome outcome;
    struct subject s;
    struct problem problem;
    assert_false(solves(&outcome, &s,
                        "'function': 'sin(x^2)', 'input': {'type': 'uint8'}, 'output': {'type': "
                        "'int8', 'scale': 100}, 'max_table_bytes': 16",
                        &problem));
    assert_true(problem.status == STATUS_UNMET && !outcome.program);
    assert_mentions(problem.fix, "set max_table_bytes to 512");
    subject_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_method_that_misses_is_passed_over_with_its_reason),
        cmocka_unit_test(a_refusal_names_the_demand_that_stands_in_the_way),
    };
    return cmocka_run_group_tests_name("solve", tests, NULL, NULL);
}
