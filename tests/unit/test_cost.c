#include "support.h"

#include "cost/cost.h"
#include "kernel/build.h"

static const struct target *target_named(const char *name)
{
    size_t i = 0;
    while (strcmp(target_at(i)->name, name) != 0)
        i++;
    return target_at(i);
}

/* Of x times itself so many times over, each product wide and cut back to its type. */
static struct price price_of_powers(const char *target, enum type type, int products,
                                    bool with_dead_step)
{
    struct program *program = program_new();
    const struct spec spec = {.arity = 1,
                              .output_count = 1,
                              .input.type = type,
                              .allow_int64 = true,
                              .target = target_named(target)};
    struct kernel *kernel = program_add_function(program, &spec, ROLE_MAIN);
    for (int i = 0; i < products; i++)
        kernel->results[0] = build_scale(
            kernel, build_multiply(kernel, kernel->results[0], 0, ANY_RANGE), -type_bits(type));
    if (with_dead_step)
        (void)build_add_constant(kernel, 0, 12345, ANY_RANGE);
    const struct price price = cost_of_program(program);
    program_free(program);
    return price;
}

TEST(a_library_routine_is_paid_once_in_flash_and_each_time_in_time)
{
    const struct price one = price_of_powers("cortex-m0", TYPE_U32, 1, false),
                       two = price_of_powers("cortex-m0", TYPE_U32, 2, false);
    assert_true(two.time > 1.8 * one.time && two.bytes < 1.3 * one.bytes);
    assert_true(price_of_powers("cortex-m4", TYPE_U32, 1, false).time < one.time / 10);
}

TEST(a_step_that_no_result_needs_is_free)
{
    assert_near(price_of_powers("avr", TYPE_U32, 1, true).bytes,
                price_of_powers("avr", TYPE_U32, 1, false).bytes, 0);
}

TEST(generic_is_the_mean_of_the_32_bit_cores)
{
    const double sum = price_of_powers("cortex-m0", TYPE_U16, 2, false).time +
                       price_of_powers("cortex-m4", TYPE_U16, 2, false).time +
                       price_of_powers("rv32", TYPE_U16, 2, false).time;
    assert_near(price_of_powers("generic", TYPE_U16, 2, false).time, sum / 3, 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_library_routine_is_paid_once_in_flash_and_each_time_in_time),
        cmocka_unit_test(a_step_that_no_result_needs_is_free),
        cmocka_unit_test(generic_is_the_mean_of_the_32_bit_cores),
    };
    return cmocka_run_group_tests_name("cost", tests, NULL, NULL);
}
