#include "support.h"

#include "design/polynomial/scaling.h"
#include "design/polynomial/tune.h"
#include "design/reduce/fold.h"
#include "kernel/run.h"

/* A model of one function, with all that it stands on. */
struct bench {
    struct subject subject;
    struct samples samples;
    struct reductions reductions;
    struct goal goal;
    struct context context;
    struct model model;
    struct profile profile;
    struct horner_plan *plans;
    size_t plan_count;
    struct polynomial polynomial;
};

static const struct layout layouts[] = {{.kind = LAYOUT_PLAIN, .origin = ORIGIN_MIDDLE},
                                        {.kind = LAYOUT_UNIFORM, .origin = ORIGIN_LOW, .bits = 9}};
static const char *const targets[] = {"cortex-m0", "cortex-m4", "avr"};

static void bench_init(struct bench *b, size_t variant)
{
    const struct layout *layout = &layouts[variant % COUNT_OF(layouts)];
    struct text config = {0};
    text_printf(
        &config,
        "'function': 'atan(x) + 1', 'input': {'type': 'uint16', 'scale': 4096, 'max': 4095}, "
        "'output': {'type': 'int16', 'scale': 9000}, 'monotonic': false, 'target': '%s'",
        targets[variant / COUNT_OF(layouts)]);
    subject_init(&b->subject, config.data);
    text_clear(&config);
    samples_init(&b->samples, &b->subject.reference, &(struct failures){0});
    b->reductions = (struct reductions){0};
    fold_list(&b->reductions, &b->subject.reference, &b->samples);
    assert_true(goal_init(&b->goal, b->reductions.item, &b->subject.reference, &b->samples));
    b->context = (struct context){.spec = &b->subject.spec,
                                  .fitter = fitter_new(),
                                  .kernel = memory_new(1, sizeof(struct kernel)),
                                  .scratch = program_new(),
                                  .caution = 1};
    assert_true(model_init(&b->model, &b->context, &b->goal, layout));
    assert_true(model_fit(&b->model, &b->context, layout->bits ? 3 : 6));
    profile_init(&b->profile, &b->model, 0);
    b->plans = scaling_plans(&b->plan_count, &b->context, &b->model, &b->profile, INFINITY);
    assert_true(b->plan_count > 0);
    b->polynomial = (struct polynomial){
        &b->model, .constant = memory_new(b->model.rows, sizeof *b->polynomial.constant)};
}

static void bench_clear(struct bench *b)
{
    free(b->polynomial.constant);
    free(b->plans);
    model_clear(&b->model);
    free(b->context.kernel);
    program_free(b->context.scratch);
    fitter_free(b->context.fitter);
    goal_clear(&b->goal);
    free(b->reductions.item);
    samples_clear(&b->samples);
    subject_clear(&b->subject);
}

/* The points at which y misses the goal. No step before the last may overflow. */
static size_t count_misses(struct bench *b)
{
    struct horner_steps steps;
    assert_true(
        polynomial_build(&steps, b->context.kernel, b->context.scratch, &b->polynomial, false));
    int64_t *y = memory_new(b->goal.count, sizeof *y);
    static struct kernel unrolled;
    b->context.kernel->results[0] = steps.y;
    b->context.kernel->result_count = 1;
    kernel_unroll(&unrolled, b->context.kernel, NULL);
    struct runner *runner = runner_new(&unrolled, unrolled.results, 1);
    assert_true(runner_run(runner, &y, b->goal.input, b->goal.count));
    size_t misses = 0;
    for (size_t i = 0; i < b->goal.count; i++)
        misses += (double)y[i] < b->goal.lo[i] || (double)y[i] >= b->goal.hi[i];
    runner_free(runner);
    free(y);
    return misses;
}

TEST(no_plan_overflows_and_tuning_never_loses_margin)
{
    for (size_t variant = 0; variant < COUNT_OF(layouts) * COUNT_OF(targets); variant++) {
        struct bench b;
        bench_init(&b, variant);
        size_t mended = 0;
        for (size_t i = 0; i < b.plan_count; i++) {
            b.polynomial.plan = b.plans[i];
            polynomial_round(&b.polynomial);
            const size_t before = count_misses(&b);
            const bool tuned = tune(&b.polynomial, &b.context, 0);
            assert_true(tuned ? count_misses(&b) == 0 : before > 0);
            mended += tuned && before;
        }
        assert_true(mended > 0);
        bench_clear(&b);
    }
}

TEST(a_row_starts_where_its_comment_says)
{
    struct bench b;
    bench_init(&b, 1);
    assert_int_equal(layout_row_start(b.goal.reduction, b.model.layout, 700, 1500), 1024);
    bench_clear(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_plan_overflows_and_tuning_never_loses_margin),
        cmocka_unit_test(a_row_starts_where_its_comment_says),
    };
    return cmocka_run_group_tests_name("polynomial", tests, NULL, NULL);
}
