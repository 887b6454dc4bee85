/* Seeded tests that each bound in a proof contains what the interpreter finds. */
#include "support.h"

#include "design/compose/inner.h"
#include "design/compose/ratio.h"
#include "kernel/affine.h"
#include "kernel/append.h"
#include "kernel/build.h"
#include "kernel/evaluate.h"
#include "kernel/octant/ratio_bound.h"
#include "kernel/run.h"
#include "kernel/specialise.h"

static int64_t draw(uint64_t *seed, int64_t first, int64_t last)
{
    return first + (int64_t)(random_next(seed) % (uint64_t)(last - first + 1));
}

/* Appends a random operation on two of the values so far. */
static int add_random_step(struct kernel *kernel, const int *values, int count, uint64_t *seed)
{
    const int a = values[draw(seed, count / 2, count - 1)], b = values[draw(seed, 0, count - 1)];
    const int64_t number = draw(seed, -300, 300);
    switch (draw(seed, 0, 10)) {
    case 0:
        return build_add(kernel, a, b, ANY_RANGE);
    case 1:
        return build_subtract(kernel, a, b, ANY_RANGE);
    case 2:
        return build_multiply(kernel, a, b, ANY_RANGE);
    case 3:
        return build_multiply(kernel, a, build_constant(kernel, number | 1), ANY_RANGE);
    case 4:
        return build_scale(kernel, a, (int)draw(seed, -9, 3));
    case 5:
        return build_low_bits(kernel, a, (int)draw(seed, 1, 14));
    case 6:
        return build_extreme(kernel, number % 2 ? OP_MIN : OP_MAX, a, b);
    case 7:
        return build_select(kernel, build_less(kernel, b, build_constant(kernel, number % 2)),
                            build_negate(kernel, a), a, ANY_RANGE);
    case 8:
        return build_select(kernel, build_test_bit(kernel, b, (int)draw(seed, 0, 12)), a, b,
                            ANY_RANGE);
    case 9:
        return build_modular(kernel, number % 2 ? OP_MULTIPLY : OP_SUBTRACT, TYPE_U16, a, b);
    default:
        return build_modular(kernel, OP_OR, TYPE_U32, a, build_constant(kernel, i64_abs(number)));
    }
}

static void build_random_kernel(struct kernel *kernel, enum type type, uint64_t *seed)
{
    enum { VALUES = 10 };
    int values[VALUES] = {0, 1}, count = 2;
    kernel_init(kernel, target_at(0), true, type);
    (void)kernel_add_input(kernel, type);
    while (count < VALUES) {
        const struct kernel_checkpoint checkpoint = kernel_checkpoint(kernel);
        values[count] = add_random_step(kernel, values, count, seed);
        if (kernel->invalid || build_is_constant(kernel, values[count]) ||
            range_magnitude(build_range(kernel, values[count])) > 0x1p50)
            kernel_rewind(kernel, checkpoint);
        else
            count++;
    }
    kernel->results[kernel->result_count++] = values[VALUES - 1];
}

static bool run_at(int64_t *result, const struct kernel *kernel, int value, int64_t first,
                   int64_t second)
{
    struct runner *runner = runner_new(kernel, &value, 1);
    runner_set_constant(runner, 1, second);
    const bool ok = runner_run(runner, &result, &first, 1);
    runner_free(runner);
    return ok;
}

static void assert_contains(const struct affine *bound, int64_t value, double along, double ratio)
{
    const struct band a = bound->band, b = bound->per_ratio;
    const double middle = a.middle + a.slope * along + ratio * (b.middle + b.slope * along);
    assert_true((double)value >= bound->range.lo && (double)value <= bound->range.hi);
    assert_near((double)value, middle,
                a.noise + ratio * b.noise + fabs(middle) * 0x1p-45 + 0x1p-20);
    assert_true(!bound->is_known || bound->number == value);
}

TEST(affine_steps_contain_every_run)
{
    static struct kernel kernel;
    static struct affine values[KERNEL_MAX_STEPS];
    uint64_t seed = 1;
    int tight = 0;
    for (int trial = 0; trial < 1500; trial++) {
        build_random_kernel(&kernel, TYPE_U16, &seed);
        const int64_t first = draw(&seed, 1, 60000) >> draw(&seed, 0, 8) | 1,
                      last = first + (draw(&seed, 0, 500) >> draw(&seed, 0, 9));
        const double radius = (double)(last - first) / 2;
        values[1] = affine_of_input((struct span){first, last});
        values[0] = (struct affine){.range = {0, (double)last}, .per_ratio = values[1].band};
        bool is_safe = true;
        for (int i = 2; i < kernel.count; i++) {
            const int *of = kernel.steps[i].operand;
            is_safe &= affine_step(
                &values[i], &kernel, &kernel.steps[i],
                (const struct affine *[]){&values[of[0]], &values[of[1]], &values[of[2]]}, radius);
        }
        for (int j = 0; j < 4; j++) {
            const int64_t d = j < 2 ? (j ? last : first) : draw(&seed, first, last),
                          n = j ? draw(&seed, 0, d) : d;
            for (int i = 2; i < kernel.count; i++) {
                int64_t value = 0;
                if (kernel.steps[i].op == OP_CONSTANT || op_is_condition(kernel.steps[i].op))
                    continue;
                if (run_at(&value, &kernel, i, n, d))
                    assert_contains(&values[i], value, (double)(d - first) - radius,
                                    (double)n / (double)d);
                else
                    assert_false(is_safe);
            }
        }
        const struct affine *result = &values[kernel.results[0]];
        tight += 4 * result->band.noise < result->range.hi - result->range.lo;
    }
    /* A band that always fell back on the range would pass all that. */
    assert_true(tight > 100);
}

/* Of one input. One in three has a step whose type may be too narrow. */
static void build_risky_kernel(struct kernel *kernel, uint64_t *seed)
{
    build_random_kernel(kernel, TYPE_I16, seed);
    kernel->steps[1].op = OP_CAST;
    kernel->input_count = 1;
    struct step *step = &kernel->steps[draw(seed, 2, kernel->count - 1)];
    if (!draw(seed, 0, 2) &&
        (step->op == OP_ADD || step->op == OP_SUBTRACT || step->op == OP_MULTIPLY))
        step->type = TYPE_I16;
}

TEST(a_specialised_kernel_gives_the_same_results_and_hides_no_overflow)
{
    static struct kernel source, kernel;
    uint64_t seed = 3;
    int shorter = 0, overflows = 0;
    for (int trial = 0; trial < 6000; trial++) {
        build_risky_kernel(&source, &seed);
        const int64_t first = draw(&seed, -30000, 30000) / bit((int)draw(&seed, 0, 8)),
                      last = first + (draw(&seed, 0, 2000) >> draw(&seed, 0, 11));
        assert_true(specialise(&kernel, &source, (struct span){first, last}));
        struct runner *runner = runner_new(&kernel, kernel.results, 1),
                      *whole = runner_new(&source, source.results, 1);
        shorter += runner_step_count(runner) < runner_step_count(whole);
        for (int j = 0; j < 8; j++) {
            const int64_t x = j < 2 ? (j ? last : first) : draw(&seed, first, last);
            int64_t expected = 0, found = 0, *results = &found;
            const bool holds = evaluate_kernel(&expected, &source, &x);
            assert_int_equal(runner_run(runner, &results, &x, 1), holds);
            assert_true(!holds || found == expected);
            overflows += !holds;
        }
        runner_free(runner);
        runner_free(whole);
    }
    assert_true(shorter > 2000 && overflows > 200);
}

/* Random steps of the input's size, which are then negated below 0. */
TEST(a_proved_image_has_the_result_that_a_run_gives)
{
    static struct kernel source, core;
    uint64_t seed = 5;
    int proved = 0, unproved = 0;
    for (int trial = 0; trial < 3000; trial++) {
        build_risky_kernel(&core, &seed);
        kernel_init(&source, core.target, true, TYPE_I16);
        const int is_negative = build_less(&source, 0, build_constant(&source, 0));
        const int size = build_cast(
            &source, build_select(&source, is_negative, build_negate(&source, 0), 0, ANY_RANGE),
            TYPE_I16);
        int y[MAX_RESULTS] = {0};
        source.tables = core.tables;
        kernel_append(y, &source, &core, (int[]){trial % 4 ? size : 0});
        const int other =
            build_subtract(&source, build_constant(&source, draw(&seed, -2, 2)), y[0], ANY_RANGE);
        source.results[source.result_count++] =
            build_select(&source, is_negative, other, y[0], ANY_RANGE);
        const int64_t first = draw(&seed, 0, 30000) >> draw(&seed, 0, 15),
                      last = first + draw(&seed, 0, 500);
        const struct reflection image = {-1, trial % 5 ? 0 : -1};
        const struct reflection found =
            specialise_image(&source, (struct span){first, last}, image);
        proved += found.sign != 0;
        unproved += found.sign == 0;
        for (int j = 0; j < 8 && found.sign && !source.invalid; j++) {
            const int64_t x = draw(&seed, first, last), mirrored = image.offset - x;
            int64_t own = 0, result = 0;
            if (!evaluate_kernel(&own, &source, &x))
                continue;
            assert_true(evaluate_kernel(&result, &source, &mirrored));
            assert_int_equal(result, found.sign * own + found.offset);
        }
    }
    assert_true(proved > 300 && unproved > 300);
}

static void check_region(const struct kernel *original, const struct spec *spec,
                         struct region region, uint64_t *seed)
{
    static struct kernel kernel;
    region_begin(&kernel, original, spec);
    const struct rewritten one = region_rewrite(&kernel, original, region);
    assert_false(kernel.invalid);
    for (int j = 0; j < 3; j++) {
        const int64_t d = j ? draw(seed, region.d.first, region.d.last) : region.d.first;
        const int64_t n = region.zone == ZONE_AXIS       ? 0
                          : region.zone == ZONE_DIAGONAL ? d
                          : j == 1                       ? d - 1
                                                         : draw(seed, 1, d - 1);
        const struct pair pair = pair_in_octant(region.octant, n, d);
        int64_t expected = 0, found = kernel.steps[one.result].number;
        assert_true(run_at(&expected, original, original->results[0], pair.y, pair.x));
        assert_true(build_is_constant(&kernel, one.result) ||
                    run_at(&found, &kernel, one.result, n, d));
        assert_int_equal(found, expected);
        assert_true((double)found >= one.range.lo && (double)found <= one.range.hi);
    }
}

TEST(a_region_computes_what_its_kernel_does)
{
    static struct kernel kernel;
    const struct spec spec = {.input.type = TYPE_I16, .target = target_at(0)};
    uint64_t seed = 2;
    for (int trial = 0; trial < 400; trial++) {
        build_random_kernel(&kernel, TYPE_I16, &seed);
        const int64_t first = 2 + (draw(&seed, 0, 16000) >> draw(&seed, 0, 14));
        for (int i = 0; i < (ZONE_OCTANT + 1) * OCTANT_COUNT; i++) {
            const struct region region = {
                (enum zone)(i / OCTANT_COUNT), i % OCTANT_COUNT, {first, 2 * first}};
            if (region_exists(&spec, region.zone, region.octant))
                check_region(&kernel, &spec, region, &seed);
        }
    }
}

struct ratio_proof {
    struct kernel unrolled, tail;
    struct octants octants;
    struct parts parts;
    struct ratio_bounds bounds;
};

static void check_ratio(const struct program *program, const struct spec *spec, uint64_t *seed)
{
    static struct ratio_proof p;
    program_unroll(&p.unrolled, program, ROLE_MAIN);
    octants_init(&p.octants, &p.unrolled, spec, ZONE_INSIDE);
    kernel_init(&p.tail, spec->target, true, TYPE_U32);
    assert_true(region_part(&p.parts, &p.tail, &p.octants.kernel, p.octants.cut));
    assert_true(ratio_bound(&p.bounds, &p.octants, &p.parts, spec, 1));
    for (int i = 0; i < 2000; i++) {
        const int64_t d = 2 + (draw(seed, 0, INT16_MAX - 2) >> draw(seed, 0, 14)),
                      n = i % 8 ? draw(seed, 1, d - 1) : d - 1;
        const struct pair pair = pair_in_octant(i % OCTANT_COUNT, n, d);
        int64_t cut = 0;
        assert_true(run_at(&cut, &p.unrolled, p.unrolled.results[0], pair.y, pair.x));
        const struct range ratios = ratio_of_value(&p.bounds, (double)cut);
        assert_true(span_holds(p.bounds.values, cut));
        assert_true(ratios.lo <= (double)n / (double)d + 0x1p-50 &&
                    (double)n / (double)d <= ratios.hi + 0x1p-50);
        assert_true(ratios.hi - ratios.lo < 0x1p-8);
    }
}

TEST(a_ratio_lies_within_its_bounds_by_every_method)
{
    struct subject s;
    struct seeds seeds = {0};
    uint64_t seed = 3;
    subject_init(&s,
                 "'function': 'atan2', 'input': {'type': 'int16'}, 'output': {'type': 'uint16', "
                 "'period': 65536}, 'target': 'cortex-m4', 'allow_division': true");
    const struct search_options options = {.effort = 0.2, .progress = &silent};
    for (int method = 0; method < RATIO_METHOD_COUNT; method++) {
        struct program *program = outer_begin(&s.spec);
        const struct folded folded = folding_build(program->main, &s.spec, FOLD_AND_UNDO);
        const int ratio = ratio_build(
            program, &folded,
            &(struct ratio_request){&s.spec, &options, &seeds, (enum ratio_method)method, 12});
        assert_int_not_equal(ratio, NO_VALUE);
        program->main->steps[program->main->results[0] = ratio].is_cut = true;
        check_ratio(program, &s.spec, &seed);
        program_free(program);
    }
    seeds_clear(&seeds);
    subject_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(affine_steps_contain_every_run),
        cmocka_unit_test(a_specialised_kernel_gives_the_same_results_and_hides_no_overflow),
        cmocka_unit_test(a_proved_image_has_the_result_that_a_run_gives),
        cmocka_unit_test(a_region_computes_what_its_kernel_does),
        cmocka_unit_test(a_ratio_lies_within_its_bounds_by_every_method),
    };
    return cmocka_run_group_tests_name("containment", tests, NULL, NULL);
}
