#include "support.h"

#include "kernel/analysis.h"
#include "kernel/evaluate.h"
#include "kernel/normalise.h"
#include "kernel/product.h"
#include "kernel/run.h"

static bool run_one(const struct kernel *kernel, int value, int64_t input, int64_t *result)
{
    struct runner *runner = runner_new(kernel, &value, 1);
    const bool ok = runner_run(runner, &result, &input, 1);
    runner_free(runner);
    return ok;
}

static int64_t result_at(const struct kernel *kernel, int value, int64_t input)
{
    int64_t result = 0;
    assert_true(run_one(kernel, value, input, &result));
    return result;
}

TEST(a_wrong_expectation_is_caught_as_it_runs)
{
    static struct kernel kernel;
    int64_t result = 0;
    kernel_init(&kernel, target_at(0), true, TYPE_I32);
    const int square = build_multiply(&kernel, 0, 0, (struct range){0, INT32_MAX});
    assert_int_equal(result_at(&kernel, square, -46340), 2147395600);
    assert_false(run_one(&kernel, square, 46341, &result));
}

TEST(shifts_round_down_on_every_target)
{
    static struct kernel kernel;
    for (size_t t = 0; target_at(t); t++) {
        for (int distance = 1; distance < 32; distance++) {
            kernel_init(&kernel, target_at(t), true, TYPE_I32);
            const int shifted = build_scale(&kernel, 0, -distance);
            assert_true(result_at(&kernel, shifted, -123456789) ==
                        (int64_t)floor(ldexp(-123456789, -distance)));
            const int top = build_scale(&kernel, build_low_bits(&kernel, 0, 29), -distance);
            assert_int_equal(result_at(&kernel, top, 0x7ABCDEF1), 0x1ABCDEF1 >> distance);
        }
    }
}

static struct range draw_range(uint64_t *seed)
{
    const bool is_signed = random_next(seed) % 2;
    const double most =
        (double)((random_next(seed) >> (32 + is_signed + random_next(seed) % 24)) | 3);
    return (struct range){is_signed ? -most - 1 : 0, most};
}

/* Runs of ones make the most carries and the largest losses. */
static int64_t draw_within(struct range range, uint64_t *seed)
{
    const int64_t lo = (int64_t)range.lo, hi = (int64_t)range.hi;
    const int64_t even = lo + (int64_t)(random_next(seed) % (uint64_t)(hi - lo + 1));
    const int64_t codes[] = {lo, hi, even, even | (int64_t)low_mask((int)(random_next(seed) % 24))};
    return i64_min(codes[random_next(seed) % 4], hi);
}

TEST(a_truncated_product_keeps_within_its_loss)
{
    static struct kernel kernel;
    uint64_t seed = 2;
    int tried[5] = {0};
    for (int trial = 0; trial < 3000; trial++) {
        const struct target *target = target_at(random_next(&seed) % 8);
        const struct range a = draw_range(&seed), b = draw_range(&seed);
        const struct cuts_list list = cuts_list(target, a, b);
        for (int i = 0; i < list.count; i++) {
            const int shift = (int)(random_next(&seed) % 40) + 1;
            kernel_init(&kernel, target, true, a.lo < 0 ? TYPE_I32 : TYPE_U32);
            const int second =
                trial % 5
                    ? build_expect(&kernel,
                                   kernel_add_input(&kernel, b.lo < 0 ? TYPE_I32 : TYPE_U32), b)
                    : build_constant(&kernel, (int64_t)b.hi);
            const struct product product = truncated_build(
                &kernel, list.item[i], build_expect(&kernel, 0, a), second, shift, ANY_RANGE);
            kernel.invalid |= product.value == NO_VALUE;
            kernel.results[kernel.result_count++] = product.value;
            tried[cuts_multiplies(list.item[i])] += !kernel.invalid;
            for (int j = 0; j < 20 && !kernel.invalid; j++) {
                const int64_t codes[] = {draw_within(a, &seed),
                                         trial % 5 ? draw_within(b, &seed) : (int64_t)b.hi};
                int64_t result = 0;
                assert_true(evaluate_kernel(&result, &kernel, codes));
                /* The difference is small, so it is right modulo 2^64. */
                const double loss =
                    ldexp((double)(int64_t)((uint64_t)codes[0] * (uint64_t)codes[1] -
                                            ((uint64_t)result << shift)),
                          -shift);
                assert_true(loss >= product.loss.lo && loss <= product.loss.hi);
            }
        }
    }
    for (int multiplies = 1; multiplies <= 4; multiplies++)
        assert_true(tried[multiplies] > 100);
}

TEST(normalising_agrees_with_and_without_an_instruction_for_it)
{
    static struct kernel kernel;
    for (size_t t = 0; target_at(t); t++) {
        kernel_init(&kernel, target_at(t), true, TYPE_U32);
        const struct normalised n = normalise_build(&kernel, 0, 2, 1);
        for (int top = 0; top < 32; top++) {
            const int64_t input = bit(top) | 1, count = (31 - top) / 2;
            assert_int_equal(result_at(&kernel, n.count, input), count);
            assert_int_equal(result_at(&kernel, n.value, input), input << 2 * count);
        }
    }
}

TEST(analysis_sees_every_bit_that_matters)
{
    static struct kernel kernel;
    kernel_init(&kernel, target_at(0), true, TYPE_I32);
    kernel.result_count = 1;
    const int turned = build_modular(&kernel, OP_ADD, TYPE_U32, 0, build_constant(&kernel, 5));
    kernel.results[0] = build_low_bits(&kernel, turned, 12);
    assert_int_equal(analysis_bits_used(&kernel, 0), 12);
    kernel.results[0] = build_select(&kernel, build_test_bit(&kernel, 0, 20), kernel.results[0],
                                     build_constant(&kernel, 0), ANY_RANGE);
    assert_int_equal(analysis_bits_used(&kernel, 0), 21);
}

TEST(a_clamp_counts_only_if_nothing_goes_round_it)
{
    static struct kernel kernel;
    int64_t lo = INT32_MIN, hi = INT32_MAX;
    kernel_init(&kernel, target_at(0), true, TYPE_I32);
    kernel.result_count = 1;
    kernel.results[0] = build_clamp(&kernel, 0, -7, 9);
    assert_int_equal(analysis_input_clamp(&lo, &hi, &kernel), kernel.results[0]);
    assert_true(lo == -7 && hi == 9);
    kernel.results[0] = build_add(&kernel, kernel.results[0], 0, ANY_RANGE);
    assert_int_equal(analysis_input_clamp(&lo, &hi, &kernel), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_expectation_is_caught_as_it_runs),
        cmocka_unit_test(shifts_round_down_on_every_target),
        cmocka_unit_test(a_truncated_product_keeps_within_its_loss),
        cmocka_unit_test(normalising_agrees_with_and_without_an_instruction_for_it),
        cmocka_unit_test(analysis_sees_every_bit_that_matters),
        cmocka_unit_test(a_clamp_counts_only_if_nothing_goes_round_it),
    };
    return cmocka_run_group_tests_name("kernel", tests, NULL, NULL);
}
