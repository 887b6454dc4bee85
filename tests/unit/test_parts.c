/* Programs of several parts, and the loop that checks them on several threads. */
#include "support.h"

#include "base/parallel.h"
#include "design/compose/inner.h"
#include "kernel/build.h"

#define SUBJECT                                                                                    \
    "'function': '3*c(g) + g', 'parameters': {'g': 'x*x/50'}, 'curves': {'c': {'points': [[0, "    \
    "0], "                                                                                         \
    "[100, 400], [200, 500]], 'interpolation': 'linear'}}, 'input': {'type': 'uint8', 'max': "     \
    "100}, "                                                                                       \
    "'output': {'type': 'int16'}"

/* The curve alone, as a function of g. */
static struct part_request curve_of_g(const struct spec *spec)
{
    int call = 0;
    while (spec->output.formula.nodes[call].kind != NODE_CALL)
        call++;
    return (struct part_request){
        {&spec->output.formula, call, spec->output.formula.nodes[call].operand[0]},
        {0, 200},
        {0, 500},
        .max_error = 1};
}

static const struct search_options options = {.effort = 0.1, .progress = &silent};

TEST(a_subtree_with_a_curve_becomes_any_number_of_parts)
{
    enum { PARTS = 12 };
    struct subject s;
    struct problem problem;
    subject_init(&s, SUBJECT ", 'optimize': 'speed'");
    const struct part_request request = curve_of_g(&s.spec);
    struct program *part = part_design(&request, &(struct pins){0}, &s.spec, &options, &problem),
                   *program = outer_begin(&s.spec);
    assert_non_null(part);
    assert_true(part->tables.count > 0);
    int results[PARTS];
    for (int i = 0; i < PARTS; i++) {
        const int input = build_add_constant(program->main, build_clamp(program->main, 0, 0, 100),
                                             8 * (int64_t)i, ANY_RANGE);
        results[i] =
            program_embed(program, part, &input,
                          (struct part){"level", .prefix = program_keep(program, "%c_", 'a' + i)});
    }
    assert_int_equal(program->tables.table_count, PARTS * part->tables.table_count);
    program_free(part);
    assert_int_equal(program->part_count, PARTS);
    assert_string_equal(program->tables.table[program->tables.table_count - 1].prefix, "l_");
    for (int i = 0; i < PARTS; i++)
        for (int x = 0; x <= 100; x += 5)
            assert_near((double)value_at(program->main, results[i], x),
                        x + 8 * i <= 100 ? 4 * (x + 8 * i) : 300 + x + 8 * i, 1);
    program_free(program);
    subject_clear(&s);
}

TEST(a_part_that_cannot_be_made_says_why)
{
    struct subject s;
    struct problem problem;
    subject_init(&s, SUBJECT);
    struct part_request request = curve_of_g(&s.spec);
    request.range.last = bit(40);
    assert_null(part_design(&request, &(struct pins){0}, &s.spec, &options, &problem));
    assert_mentions(problem.cause, "needs more than 32 bits");
    request = curve_of_g(&s.spec);
    request.max_error = 0.25;
    assert_null(part_design(&request, &(struct pins){0}, &s.spec, &options, &problem));
    assert_mentions(problem.cause, "within 0.25 LSB");
    subject_clear(&s);
}

struct count {
    int64_t items, fault;
};

static void *begin(void *context)
{
    (void)context;
    return memory_new(1, sizeof(struct count));
}

static bool run(void *worker, int64_t item)
{
    struct count *own = worker;
    own->items++;
    own->fault = item;
    return item % 1000 != 700;
}

static void keep_fault(void *context, const void *worker)
{
    ((struct count *)context)->fault = ((const struct count *)worker)->fault;
}

static void end(void *context, void *worker)
{
    ((struct count *)context)->items += ((struct count *)worker)->items;
    free(worker);
}

TEST(a_parallel_loop_keeps_the_earliest_fault)
{
    for (int jobs = 1; jobs <= 8; jobs++) {
        struct count all = {0};
        assert_false(parallel_for(&(struct parallel_loop){100000, jobs, &all, begin, run,
                                                          keep_fault, end, .finishes = jobs % 2}));
        assert_int_equal(all.fault, 700);
        assert_true(jobs % 2 ? all.items == 100000 : all.items > 700);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_subtree_with_a_curve_becomes_any_number_of_parts),
        cmocka_unit_test(a_part_that_cannot_be_made_says_why),
        cmocka_unit_test(a_parallel_loop_keeps_the_earliest_fault),
    };
    return cmocka_run_group_tests_name("parts", tests, NULL, NULL);
}
