#include "support.h"

#include "base/figure.h"
#include "base/memory.h"
#include "design/search/search.h"
#include "kernel/build.h"
#include "kernel/run.h"
#include "verify/verify.h"

#define WIDE_SINE                                                                                  \
    "'function': 'sin', 'input': {'type': 'int32', 'period': 1048576}, 'output': {'type': "        \
    "'int32', 'fraction_bits': 14}"
#define RADIANS                                                                                    \
    "'function': 'sin', 'input': {'type': 'int32', 'scale': 9000, 'min': -300000, 'max': "         \
    "300000}, 'output': {'type': 'int16', 'scale': 999}"
#define DEGREES                                                                                    \
    "'function': 'sin', 'cos_name': 'fy', 'input': {'type': 'int32', 'period': 360, 'min': "       \
    "-500000, 'max': 500000}, 'output': {'type': 'int16', 'scale': 10000}"
#define ARC                                                                                        \
    "'function': 'sin', 'input': {'type': 'uint32', 'period': 1000003, 'min': 5000, 'max': "       \
    "800000}, 'output': {'type': 'int16', 'scale': 999}"
#define ROOT                                                                                       \
    "'function': 'sqrt(x)', 'input': {'type': 'uint32', 'max': 3000000}, 'output': {'type': "      \
    "'uint16', 'scale': 16}"

static struct program *design(const struct subject *s)
{
    struct program *program = search_polynomial(
        &s->reference, &(struct search_options){.effort = 0.1, .progress = &silent});
    assert_non_null(program);
    return program;
}

static const struct verdict *judge(const struct subject *s, const struct program *program, int jobs)
{
    static struct verdict verdict;
    const struct verify_options options = {jobs, s->spec.monotonic, false, &silent};
    const bool holds = verify(&verdict, program, &s->reference, &options);
    assert_true(holds == (verdict.fault == FAULT_NONE));
    return &verdict;
}

/* Adds `change` to the main function's result where the value `seen` equals `at`. */
static void plant(struct program *program, int seen, int64_t at, int64_t change)
{
    struct kernel *kernel = program->main;
    const int right = kernel->results[0],
              wrong = build_add_constant(kernel, right, change, ANY_RANGE);
    const int from = build_select(kernel, build_less(kernel, seen, build_constant(kernel, at)),
                                  right, wrong, ANY_RANGE);
    kernel->results[0] = build_select(kernel, build_less(kernel, build_constant(kernel, at), seen),
                                      right, from, ANY_RANGE);
}

/* The last step that clamps the input. */
static int clamped_input(const struct program *program)
{
    const struct kernel *kernel = program->main;
    int value = 0;
    for (int i = 1; i < kernel->count; i++)
        value = kernel->steps[i].name && strcmp(kernel->steps[i].name, "clamped") == 0 ? i : value;
    return value;
}

TEST(agrees_with_plain_mpfr)
{
    struct subject s;
    subject_init(&s, "'function': 'sin', 'input': {'type': 'uint32', 'period': 65536}, 'output': "
                     "{'type': 'int32', 'fraction_bits': 28}");
    struct program *program = design(&s);
    const struct kernel *kernel = program->main;
    struct runner *runner = runner_new(kernel, kernel->results, 1);
    MPFR_DECL_INIT(truth, 128);
    double worst = 0;
    for (int64_t code = 0; code < 65536; code++) {
        int64_t result = 0, *results = &result;
        assert_true(runner_run(runner, &results, &code, 1));
        mpfr_const_pi(truth, MPFR_RNDN);
        mpfr_mul_d(truth, truth, (double)code / 32768, MPFR_RNDN);
        mpfr_sin(truth, truth, MPFR_RNDN);
        mpfr_mul_2ui(truth, truth, 28, MPFR_RNDN);
        mpfr_sub_d(truth, truth, (double)result, MPFR_RNDN);
        worst = real_max(worst, fabs(mpfr_get_d(truth, MPFR_RNDN)));
    }
    const struct verdict *verdict = judge(&s, program, 2);
    assert_int_equal(verdict->fault, FAULT_NONE);
    assert_near(verdict->output.max_error, worst, s.reference.bound);
    assert_true(verdict->inputs_checked == UINT64_C(1) << 32 && verdict->calls_run < 70000);
    runner_free(runner);
    program_free(program);
    subject_clear(&s);
}

TEST(catches_a_fault_at_a_single_input)
{
    static const struct {
        const char *config;
        int64_t at, change;
        enum fault fault;
    } cases[] = {
        {ROOT, 2718281, 2, FAULT_ERROR},       {ROOT, 3000000, -2, FAULT_ERROR},
        {RADIANS, 123457, 2, FAULT_ASYMMETRY}, {RADIANS, -299999, 1, FAULT_ASYMMETRY},
        {DEGREES, 400123, 1, FAULT_ASYMMETRY}, {ARC, 800000, 1, FAULT_ASYMMETRY},
        {ARC, 500002, 1, FAULT_ASYMMETRY},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct subject s;
        subject_init(&s, cases[i].config);
        struct program *program = design(&s);
        assert_int_equal(judge(&s, program, 2)->fault, FAULT_NONE);
        plant(program, clamped_input(program), cases[i].at, cases[i].change);
        const struct verdict *verdict = judge(&s, program, 2);
        assert_int_equal(verdict->fault, cases[i].fault);
        if (verdict->fault == FAULT_ERROR)
            assert_int_equal(verdict->fault_input, cases[i].at);
        program_free(program);
        subject_clear(&s);
    }
}

TEST(catches_a_fault_in_each_mirrored_quarter)
{
    struct subject s;
    subject_init(&s, WIDE_SINE);
    for (int64_t quarter = 1; quarter < 4; quarter++) {
        struct program *program = design(&s);
        const int64_t at = quarter * 262144 + 77777;
        plant(program, build_low_bits(program->main, 0, 20), at, 1);
        const struct verdict *verdict = judge(&s, program, 1);
        assert_int_equal(verdict->fault, FAULT_ASYMMETRY);
        assert_int_equal(i64_modulo(verdict->fault_input, 1048576), at);
        program_free(program);
    }
    subject_clear(&s);
}

TEST(catches_a_reduction_that_fails_only_far_out)
{
    struct subject s;
    subject_init(&s, DEGREES);
    struct program *program = design(&s);
    struct kernel *kernel = program->main;
    /* The first product is by the reciprocal of the period. */
    int product = 0;
    while (kernel->steps[product].op != OP_MULTIPLY)
        product++;
    kernel->steps[kernel->steps[product].operand[1]].number += 40;
    assert_int_not_equal(judge(&s, program, 2)->fault, FAULT_NONE);
    program_free(program);
    subject_clear(&s);
}

static void both_init(struct subject *s)
{
    subject_init(s, "'function': 'sin', 'sincos_name': 'both', 'optimize': 'speed', 'target': "
                    "'avr', 'input': {'type': 'uint16', 'period': 65536}, "
                    "'output': {'type': 'int16', 'scale': 32767}");
}

TEST(catches_an_overflow_that_only_the_sincos_has)
{
    struct subject s;
    both_init(&s);
    struct program *program = design(&s);
    struct kernel *both = &program->functions[program_find(program, ROLE_BOTH)]->kernel,
                  *good = memory_copy(both, 1, sizeof *good);
    /* It chooses between two equal values, so that only its overflow is wrong. */
    both->count = 1;
    const int square = build_multiply(both, 0, 0, (struct range){0, 9});
    const int angle =
        build_select(both, build_less(both, build_constant(both, 5), square), 0, 0, ANY_RANGE);
    int rest = good->count - 1;
    while (!good->steps[rest].is_cut)
        rest--;
    int map[KERNEL_MAX_STEPS] = {0};
    for (int i = 1; i < good->count; i++) {
        struct step step = good->steps[i];
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = map[step.operand[j]];
        if (i == rest)
            step.operand[0] = build_select(both, build_less(both, angle, build_constant(both, 1)),
                                           step.operand[0], step.operand[0], ANY_RANGE);
        map[i] = kernel_push(both, &step);
    }
    for (int i = 0; i < both->result_count; i++)
        both->results[i] = map[good->results[i]];
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_REDUCTION);
    both->steps[square].wraps = true;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_NONE);
    free(good);
    program_free(program);
    subject_clear(&s);
}

TEST(catches_a_shared_fold_that_is_one_out)
{
    struct subject s;
    both_init(&s);
    struct program *program = design(&s);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_NONE);
    struct kernel *both = &program->functions[program_find(program, ROLE_BOTH)]->kernel;
    int rest = both->count - 1;
    while (!both->steps[rest].is_cut)
        rest--;
    assert_int_equal(both->steps[rest].op, OP_SUBTRACT);
    both->steps[both->steps[rest].operand[0]].number++;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_REDUCTION);
    program_free(program);
    subject_clear(&s);
}

TEST(refuses_a_signed_value_in_an_unsigned_operation)
{
    struct subject s;
    subject_init(&s, "'function': 'x', 'input': {'type': 'int8'}, 'output': {'type': 'int8'}, "
                     "'target': 'cortex-m4', 'allow_division': true");
    struct program *program = design(&s);
    struct kernel *kernel = program->main;
    assert_int_equal(verify_limits(program, &s.spec), FAULT_NONE);
    const struct step wrong[] = {{.op = OP_XOR, .type = TYPE_I32},
                                 {.op = OP_SHIFT_LEFT, .type = TYPE_I64},
                                 {.op = OP_MIN, .type = TYPE_U64},
                                 {.op = OP_DIVIDE, .type = TYPE_U32}};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        kernel->results[0] = kernel_push(kernel, &wrong[i]);
        assert_int_equal(verify_limits(program, &s.spec), FAULT_ILL_TYPED);
    }
    program_free(program);
    subject_clear(&s);
}

TEST(catches_code_that_the_config_forbids)
{
    struct subject s;
    subject_init(&s, "'function': 'exp(x/64)', 'optimize': 'speed', 'input': {'type': 'uint8'}, "
                     "'output': {'type': 'uint8'}");
    struct program *program = design(&s);
    struct kernel *kernel = program->main;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_NONE);
    s.spec.max_table_bytes = 255;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_TABLE_SIZE);
    s.spec.max_table_bytes = 256;
    kernel->results[0] =
        build_divide(kernel, kernel->results[0], build_constant(kernel, 1), ANY_RANGE);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_FORBIDDEN);
    kernel->results[0] = 0;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_IDLE_TABLE);
    program_free(program);
    subject_clear(&s);
}

TEST(catches_a_result_out_of_range_on_the_side_that_is_only_mirrored)
{
    struct subject s;
    subject_init(&s, "'function': 'sin', 'input': {'type': 'int32', 'scale': 1000, 'min': -2000, "
                     "'max': 3000}, 'output': {'type': 'int8', 'scale': 127}");
    struct program *program = design(&s);
    struct kernel *kernel = program->main;
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_NONE);
    const int y = kernel->results[0];
    kernel->results[0] = build_select(kernel, build_less(kernel, y, build_constant(kernel, -126)),
                                      build_constant(kernel, -128), y, ANY_RANGE);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_ASYMMETRY);
    program_free(program);
    subject_clear(&s);
}

TEST(catches_a_step_backwards_and_measures_it)
{
    struct subject s;
    subject_init(
        &s, "'function': 'x/8 + x^2/1e7', 'max_error': 9, 'input': {'type': 'uint16'}, 'output': "
            "{'type': 'int16'}");
    struct program *program = design(&s);
    plant(program, 0, 40000, -3);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_BACKSTEP);
    s.spec.monotonic = false;
    s.spec.output.max_error.value = 99;
    const struct verdict *verdict = judge(&s, program, 1);
    assert_int_equal(verdict->fault, FAULT_NONE);
    assert_in_range(verdict->backstep, 2, 3);
    program_free(program);
    subject_clear(&s);
}

TEST(catches_a_step_on_a_flat_and_a_flat_end_off_its_code)
{
    struct subject s;
    subject_init(&s, "'function': 'x < 50 ? 7.3 : abs(x - 150) < 20 ? 150 : x', 'max_error': 9, "
                     "'input': {'type': 'uint8'}, 'output': {'type': 'int16'}");
    struct program *program = design(&s);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_NONE);
    plant(program, 0, 140, 1);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_BACKSTEP);
    s.spec.monotonic = false;
    assert_int_equal(judge(&s, program, 1)->backstep, 1);
    plant(program, 0, 20, 1);
    assert_int_equal(judge(&s, program, 1)->fault, FAULT_FLAT_END);
    program_free(program);
    subject_clear(&s);
}

TEST(a_close_call_that_holds_is_reported_within_its_limit)
{
    struct subject s;
    subject_init(&s, "'function': 'x + 2^-80', 'input': {'type': 'uint8'}, 'output': {'type': "
                     "'int16'}");
    struct program *program = design(&s);
    plant(program, 0, 100, 1);
    const struct verdict *verdict = judge(&s, program, 1);
    assert_int_equal(verdict->fault, FAULT_NONE);
    assert_near(verdict->output.max_error, 1, s.reference.bound);
    assert_string_equal(figure_of_error(verdict->output.max_error, 1).text, "0.999999999");
    program_free(program);
    subject_clear(&s);
}

TEST(threads_and_vectors_change_nothing)
{
    static struct verdict first;
    struct subject s;
    subject_init(&s, WIDE_SINE);
    struct program *program = design(&s);
    first = *judge(&s, program, 1);
    assert_int_equal(setenv("FPGEN_NO_AVX2", "1", 1), 0);
    const struct verdict *second = judge(&s, program, 5);
    assert_int_equal(unsetenv("FPGEN_NO_AVX2"), 0);
    assert_true(first.output.max_error == second->output.max_error &&
                first.worst_input == second->worst_input);
    assert_int_equal(first.swept_checksum, second->swept_checksum);
    assert_memory_equal(first.envelope.error, second->envelope.error, sizeof first.envelope.error);
    program_free(program);
    subject_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_plain_mpfr),
        cmocka_unit_test(catches_a_fault_at_a_single_input),
        cmocka_unit_test(catches_a_fault_in_each_mirrored_quarter),
        cmocka_unit_test(catches_a_reduction_that_fails_only_far_out),
        cmocka_unit_test(catches_an_overflow_that_only_the_sincos_has),
        cmocka_unit_test(refuses_a_signed_value_in_an_unsigned_operation),
        cmocka_unit_test(catches_code_that_the_config_forbids),
        cmocka_unit_test(catches_a_result_out_of_range_on_the_side_that_is_only_mirrored),
        cmocka_unit_test(catches_a_shared_fold_that_is_one_out),
        cmocka_unit_test(catches_a_step_backwards_and_measures_it),
        cmocka_unit_test(catches_a_step_on_a_flat_and_a_flat_end_off_its_code),
        cmocka_unit_test(a_close_call_that_holds_is_reported_within_its_limit),
        cmocka_unit_test(threads_and_vectors_change_nothing),
    };
    return cmocka_run_group_tests_name("verify", tests, NULL, NULL);
}
