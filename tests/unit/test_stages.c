/* The proof for several inputs, by itself: its routines, its bounds, and what it does with damage.
 */
#include "support.h"

#include "design/several/assemble.h"
#include "design/several/budget.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"
#include "solve/solve.h"

#define BYTES                                                                                      \
    "'inputs': [{'name': 'a', 'type': 'int8', 'min': -30, 'max': 40}, {'name': 'b', 'type': "      \
    "'uint8', 'min': 1, 'max': 50}]"

static int64_t draw(uint64_t *seed, struct bounds range)
{
    const uint64_t kind = random_next(seed) % 4,
                   offset = random_next(seed) % (uint64_t)(range.hi - range.lo + 1);
    const int64_t small = (int64_t)(offset >> random_next(seed) % 32);
    return kind == 0 ? (int64_t)range.hi - small
                     : (int64_t)range.lo + (kind == 1 ? small : (int64_t)offset);
}

static int64_t floor_of(int64_t n, int64_t d)
{
    return n / d - (n % d != 0 && (n < 0) != (d < 0));
}

/* What stage.h says, in plain C. The operands have 30 bits at most. */
static bool is_right(const struct stage *stage, int64_t a, int64_t b, int64_t result)
{
    const int64_t exact = stage->routine == ROUTINE_PRODUCT
                              ? a * b
                              : a * stage->factor[0] + b * stage->factor[1] + stage->constant;
    const int64_t radicand = i64_max(a, 0) * bit(2 * stage->shift);
    switch (stage->routine) {
    case ROUTINE_DIVIDE:
        return !b || result == floor_of(a * bit(stage->shift), b);
    case ROUTINE_ROOT:
        return result * result + result >= radicand &&
               (!result || result * result - result < radicand);
    case ROUTINE_CLAMP:
        return result == i64_clamp(a, stage->limits.first, stage->limits.last);
    case ROUTINE_WRAP:
        return (result - a) % stage->period == 0 && span_holds(stage->limits, result);
    case ROUTINE_PHASE:
        return result == (int32_t)(uint32_t)(uint64_t)exact >> stage->shift;
    default:
        return bounds_hold(stage->loss,
                           ldexp((double)(exact - result * bit(stage->shift)), -stage->shift));
    }
}

static struct stage draw_stage(uint64_t *seed)
{
    static const enum routine routines[] = {ROUTINE_LINE,   ROUTINE_PHASE, ROUTINE_PRODUCT,
                                            ROUTINE_DIVIDE, ROUTINE_ROOT,  ROUTINE_CLAMP,
                                            ROUTINE_WRAP};
    const enum routine routine = routines[random_next(seed) % COUNT_OF(routines)];
    const bool is_line = routine == ROUTINE_LINE || routine == ROUTINE_PHASE,
               flag = random_next(seed) & 1;
    const int64_t period =
        flag ? bit(3 + (int)(random_next(seed) % 15)) : draw(seed, (struct bounds){8, 99999});
    const int64_t first = random_next(seed) & 1 ? 0 : -period / 2;
    struct stage stage = {routine,
                          0,
                          1 + (routine == ROUTINE_PRODUCT || routine == ROUTINE_DIVIDE ||
                               (routine == ROUTINE_LINE && flag)),
                          {0, 1},
                          .period = period,
                          .limits = {first, first + period - 1}};
    stage.shift = (int)(random_next(seed) % (routine == ROUTINE_ROOT ? 12 : 30));
    stage.coding.scale = power_of_two(32 - stage.shift);
    if (stage.count == 1 + (routine == ROUTINE_PRODUCT) &&
        (routine == ROUTINE_LINE || routine == ROUTINE_PRODUCT) && random_next(seed) & 1)
        stage.cuts = (struct cuts){32, {16, 16}, .lowest = (uint8_t)(random_next(seed) % 3)};
    if (routine == ROUTINE_DIVIDE || routine == ROUTINE_WRAP) {
        stage.shift = routine == ROUTINE_DIVIDE && flag ? stage.shift / 3 : 0;
        stage.division = (enum divider)(random_next(seed) % 3);
        stage.linear = (enum linear_method)(random_next(seed) % LINEAR_DIVIDE);
    }
    for (int i = 0; i < stage.count && is_line; i++)
        stage.factor[i] = draw(seed, within(0x1p28)) / bit((int)(random_next(seed) % 28)) | 1;
    stage.constant = is_line && !stage.cuts.word ? draw(seed, within(0x1p30)) : 0;
    return stage;
}

TEST(each_routine_does_what_it_says_and_keeps_its_range)
{
    struct stages *stages = memory_new(1, sizeof *stages);
    struct kernel *kernel = memory_new(1, sizeof *kernel);
    struct graph *graph = memory_new(1, sizeof *graph);
    stages->graph = graph;
    uint64_t seed = 1;
    int built = 0;
    for (int trial = 0; trial < 6000; trial++) {
        const struct spec spec = {.target = target_at((size_t)trial % 6), .allow_int64 = true};
        for (int i = 0; i < 2; i++) {
            const double size = power_of_two(2 + (int)(random_next(&seed) % 27)),
                         lo = random_next(&seed) & 1 ? 0 : (double)draw(&seed, within(size));
            const struct range range = {lo, lo + (double)draw(&seed, (struct bounds){1, size})};
            stages->at[i].range = (struct bounds){range.lo, range.hi};
            assert_true(range_type(&stages->at[i].type, range, 8 << trial % 3));
        }
        const struct stage *stage = &stages->at[2];
        stages->at[2] = draw_stage(&seed);
        if (stage->division == DIVISION_BY_CONSTANT)
            stages->at[1].range.lo = stages->at[1].range.hi;
        if (!stage_derive(kernel, stages, 2, &spec))
            continue;
        built++;
        for (int i = 0; i < 40; i++) {
            int64_t operands[] = {draw(&seed, stages->at[0].range),
                                  draw(&seed, stages->at[1].range)},
                    result = 0;
            assert_true(evaluate_kernel(&result, kernel, operands));
            assert_true(is_right(stage, operands[0], operands[1], result));
            assert_true(bounds_hold(stage->range, (double)result));
        }
    }
    assert_true(built > 4800);
    free(graph);
    free(stages);
    free(kernel);
}

static void add_formula(struct text *text, uint64_t *seed, int depth)
{
    static const char *const leaves[] = {"a", "b", "(a - b)", "0.37*a", "(b + 1.5)"};
    static const char *const forms[] = {
        "(@ + @)",        "(@ - 0.7*@)",        "@*@",
        "@/(2 + abs(@))", "sqrt(1 + abs(@))",   "min(@, @)",
        "max(@, @)",      "(a < b ? @ : @)",    "tanh(@/20)*@",
        "sin(@/3)",       "(floor(a*b/7) + @)", "(@ < 3.3 ? @ : 1)",
        "log(1 + (@)^2)", "sign(a - 3)*@",      "(3*a < 2*b ? @ : 3*a - 2.1*b)"};
    const char *form = depth ? forms[random_next(seed) % COUNT_OF(forms)]
                             : leaves[random_next(seed) % COUNT_OF(leaves)];
    for (; *form; form++) {
        if (*form == '@')
            add_formula(text, seed, (int)(random_next(seed) % (uint64_t)depth));
        else
            text_add_char(text, *form);
    }
}

/* As branch and bound does, it cuts some quantities too. The tuples that are left must still be
 * enclosed.
 */
static void check_cut_box(struct encloser *encloser, uint64_t *seed)
{
    const struct graph *graph = encloser->graph;
    struct box box, point;
    box_of_domain(&box, graph);
    struct tuple tuple = {{draw(seed, box.of[0]), draw(seed, box.of[1])}};
    box_of_tuple(&point, graph, &tuple);
    assert_true(enclose_box(encloser, &point));
    for (int cuts = 0; cuts < 6; cuts++) {
        const int i =
            cuts < 2 ? cuts : (int)(random_next(seed) % (uint64_t)(graph->last_value + 1));
        const double room = (double)(random_next(seed) % 3);
        if (graph->at[i].operation != OPERATION_PHASE)
            box.of[i] =
                bounds_meet(box.of[i], random_next(seed) & 1
                                           ? (struct bounds){point.of[i].lo - room, INFINITY}
                                           : (struct bounds){-INFINITY, point.of[i].hi + room});
        assert_true(enclose_box(encloser, &box));
        struct bounds truth;
        assert_int_equal(tuple_truth(&truth, graph->spec, &graph->spec->output, &tuple),
                         ENCLOSURE_OK);
        assert_false(bounds_are_empty(bounds_meet(truth, box.of[graph->last_value])));
    }
}

TEST(no_tuple_escapes_a_cut_box_or_the_proved_extent)
{
    for (uint64_t trial = 0, seed = 2; trial < 30; trial++) {
        struct text config = {0};
        struct subject subject;
        text_add(&config, BYTES
                 ", 'output': {'type': 'int32', 'saturate': true}, 'function': 'a*b/9 - b + ");
        add_formula(&config, &seed, (int)(trial % 4));
        text_add_char(&config, '\'');
        subject_init(&subject, config.data);
        const struct graphs *graphs = subject.reference.of.graphs;
        struct encloser encloser = encloser_new(graphs->graph[trial % (uint64_t)graphs->count]);
        for (int i = 0; i < 200; i++)
            check_cut_box(&encloser, &seed);
        for (size_t i = 0; (double)i < tuples_in_domain(&subject.spec); i++) {
            const struct tuple tuple = tuple_at(&subject.spec, i);
            struct bounds truth;
            assert_int_equal(tuple_truth(&truth, &subject.spec, &subject.spec.output, &tuple),
                             ENCLOSURE_OK);
            assert_false(bounds_are_empty(bounds_meet(truth, encloser.graph->outputs->extent)));
        }
        encloser_clear(&encloser);
        subject_clear(&subject);
        text_clear(&config);
    }
}

/* Runs the stages at a tuple. Each part is as far off as it may be, on a side that the seed picks.
 */
static int64_t run_stages(struct budget *b, const struct kernel *kernels, const struct tuple *tuple,
                          uint64_t *seed)
{
    const struct stages *stages = &b->plan.stages;
    int64_t codes[MAX_STAGES] = {0};
    for (int i = 0; i < stages->count; i++) {
        const struct stage *stage = &stages->at[i];
        int inputs[MOST_ROUTINE_INPUTS];
        int64_t operands[MOST_ROUTINE_INPUTS] = {
            stage->routine == ROUTINE_INPUT ? tuple->code[stage->quantity] : 0};
        for (int j = stage_inputs(inputs, stages, stage) - 1; j >= 0; j--)
            operands[j] = codes[inputs[j]];
        if (!stage_is_part(stage)) {
            assert_true(evaluate_kernel(&codes[i], &kernels[i], operands));
            continue;
        }
        const struct bounds x =
            stage_decode(&stages->at[stage->operand[0]], exactly((double)operands[0]));
        const double truth =
            real_clamp(bounds_middle(stage_encode(
                           stage, enclose_part(&b->encloser, stage->quantity, x).value)),
                       stage->range.lo, stage->range.hi);
        const double most =
            0.999999 * real_max(stage->max_error, stage->max_relative_error * fabs(truth));
        codes[i] =
            (int64_t)real_clamp(random_next(seed) & 1 ? floor(truth + most) : ceil(truth - most),
                                stage->range.lo, stage->range.hi);
    }
    return codes[stages->count - 1];
}

/* Every tuple of one box is within that box's bound. Returns whether the bound was of any use. */
static bool check_box(struct budget *b, const struct kernel *kernels, uint64_t *seed)
{
    const struct spec *spec = b->plan.spec;
    struct box box;
    box_of_domain(&box, b->encloser.graph);
    for (int i = 0; i < 2; i++) {
        const double first = (double)draw(seed, box.of[i]);
        box.of[i] =
            (struct bounds){first, real_min(box.of[i].hi, first + (double)(random_next(seed) % 6))};
    }
    assert_true(enclose_box(&b->encloser, &box));
    (void)tracer_error_ratio(&b->tracer, &box);
    struct tuple tuple = {0};
    for (tuple.code[0] = (int64_t)box.of[0].lo; (double)tuple.code[0] <= box.of[0].hi;
         tuple.code[0]++) {
        for (tuple.code[1] = (int64_t)box.of[1].lo; (double)tuple.code[1] <= box.of[1].hi;
             tuple.code[1]++) {
            double truth = 0;
            const int64_t result = run_stages(b, kernels, &tuple, seed);
            assert_true(fabs(tuple_error(&truth, spec, &spec->output, &tuple, result)) <=
                        b->tracer.result_error + 1e-6);
        }
    }
    return b->tracer.result_error < 1000;
}

/* Coarse plans too, whose errors are large and whose tests go astray. */
TEST(no_bound_is_under_the_error_of_any_tuple_in_its_box)
{
    struct kernel *kernels = memory_new(MAX_STAGES, sizeof *kernels);
    int useful = 0;
    for (uint64_t trial = 0, seed = 1; trial < 40; trial++) {
        struct text config = {0};
        struct subject subject;
        text_add(&config, BYTES ", 'output': {'type': 'int16', 'scale': 30, 'saturate': true}, "
                                "'function': 'a/9 + b/7 + ");
        add_formula(&config, &seed, 3);
        text_add_char(&config, '\'');
        subject_init(&subject, config.data);
        const struct graphs *graphs = subject.reference.of.graphs;
        struct budget *b =
            budget_new(graphs->graph[trial % (uint64_t)graphs->count], &subject.spec, NULL);
        const bool is_within =
            budget_share(b,
                         (struct strategy){power_of_two(3 - (int)(trial % 7)),
                                           (enum breadth)(trial % BREADTH_COUNT),
                                           (enum scaling)(trial % SCALING_COUNT)},
                         0);
        const bool is_made = is_within || (!b->plan.has_failed &&
                                           stages_meet_premises(&b->plan.stages, &subject.spec));
        for (int i = 0; is_made && i < b->plan.stages.count; i++)
            assert_true(stage_derive(&kernels[i], &b->plan.stages, i, &subject.spec));
        for (int i = 0; is_made && i < 100; i++)
            useful += check_box(b, kernels, &seed);
        budget_free(b);
        subject_clear(&subject);
        text_clear(&config);
    }
    assert_true(useful > 3000);
    free(kernels);
}

static bool is_verified(const struct outcome *outcome)
{
    struct verdict *verdict = memory_new(1, sizeof *verdict);
    const bool holds = verify(verdict, outcome->program, outcome->reference,
                              &(struct verify_options){1, .progress = &silent});
    free(verdict);
    return holds;
}

/* Whether each output keeps its promise at every tuple of the domain, and all other tuples are
 * safe. */
static bool is_sound(const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    for (int i = 0; i < 1 << 16; i++) {
        const struct tuple tuple = {{i / 256 - 128, i % 256}},
                           nearest = tuple_in_domain(spec, tuple);
        int64_t results[MAX_OUTPUTS] = {0};
        double truth = 0;
        if (spec->setting_count && tuple.code[1] != nearest.code[1])
            continue;
        if (!evaluate_program(results, outcome->program, tuple.code))
            return false;
        for (int j = 0;
             j < spec->output_count && (i % 7 == 0 || memcmp(&tuple, &nearest, sizeof tuple) == 0);
             j++)
            if (fabs(tuple_error(&truth, spec, &spec->outputs[j], &tuple, results[j])) >=
                spec->outputs[j].max_error.value)
                return false;
    }
    return true;
}

/* Changes each constant of each function in turn. Returns how often the verifier noticed. */
static int damage_constants(const struct outcome *outcome)
{
    int caught = 0;
    for (int f = 0; f < outcome->program->function_count; f++) {
        struct kernel *kernel = &outcome->program->functions[f]->kernel;
        for (struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++) {
            const int64_t damage = step->op == OP_CONSTANT ? 1 + i64_abs(step->number) / 64 : 0;
            step->number += damage;
            const bool passes = damage && is_verified(outcome);
            assert_true(!passes || is_sound(outcome));
            caught += damage && !passes;
            step->number -= damage;
        }
    }
    return caught;
}

TEST(a_damaged_constant_shift_or_range_is_caught)
{
    struct subject subject;
    struct problem problem;
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    subject_init(
        &subject, BYTES
        ", 'output': {'type': 'int16', 'scale': 20}, 'function': 'tanh(a*log(b)/60)*b + a/3'");
    assert_true(solve(outcome, &subject.reference, (struct effort){1, 1, &silent}, &problem));
    assert_true(damage_constants(outcome) > 15);
    struct stages *stages = outcome->program->stages;
    for (struct stage *stage = stages->at; stage < stages->at + stages->count; stage++) {
        const struct stage whole = *stage;
        stage->coding.scale *= 1.25;
        assert_true(!stage_is_part(stage) || !is_verified(outcome));
        *stage = whole;
        stage->limits.last = (stage->limits.first + stage->limits.last) / 2;
        assert_true(stage->limits.last == whole.limits.last || stage->routine == ROUTINE_CLAMP ||
                    !is_verified(outcome));
        *stage = whole;
        stage->max_error *= 3;
        assert_true(!stage_is_part(stage) || !is_verified(outcome));
        *stage = whole;
    }
    assert_true(is_verified(outcome) && is_sound(outcome));
    outcome_clear(outcome);
    free(outcome);
    subject_clear(&subject);
}

static void swap(int *pair)
{
    const int first = pair[0];
    pair[0] = pair[1];
    pair[1] = first;
}

TEST(a_damaged_output_or_init_is_caught)
{
    struct subject subject;
    struct problem problem;
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    subject_init(
        &subject,
        "'inputs': [{'name': 'a', 'type': 'int8', 'min': -30, 'max': 40}], 'settings': [{'name': "
        "'b', 'type': 'uint8', 'min': 1, 'max': 50}], "
        "'outputs': [{'name': 'u', 'type': 'int16', 'scale': 20, 'function': 'a*log(b) + b/3'}, "
        "{'name': 'v', 'type': 'int16', 'scale': 200, 'function': 'tanh(a/b)', 'max_error': 2}]");
    assert_true(solve(outcome, &subject.reference, (struct effort){1, 1, &silent}, &problem));
    assert_true(damage_constants(outcome) > 20);
    static const enum role roles[] = {ROLE_MAIN, ROLE_INIT, ROLE_CALL};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        int *results =
            outcome->program->functions[program_find(outcome->program, roles[i])]->kernel.results;
        swap(results);
        assert_false(is_verified(outcome));
        swap(results);
    }
    subject.spec.outputs[1].max_error.value = 0.51;
    assert_false(is_verified(outcome));
    subject.spec.outputs[1].max_error.value = 2;
    assert_true(is_verified(outcome) && is_sound(outcome));
    outcome_clear(outcome);
    free(outcome);
    subject_clear(&subject);
}

/* The true value reaches the end of the range, so an error of over 1 can pass it. */
TEST(a_result_may_lose_its_clamp_only_if_it_stays_in_range)
{
    struct subject subject;
    subject_init(
        &subject, BYTES
        ", 'output': {'type': 'uint8'}, 'max_error': 9, 'function': '255*(a + 30)/70*(50 - b)/49'");
    struct budget *b = budget_new(subject.reference.of.graphs->graph[0], &subject.spec, NULL);
    assert_true(budget_prove(b, (struct strategy){0.25, BREADTH_WORD, SCALES_LATE}, 1, false));
    struct stages *stages = &b->plan.stages;
    struct stage *last = &stages->at[stages->results[0]];
    struct kernel *scratch = memory_new(1, sizeof *scratch);
    last->routine = ROUTINE_CAST;
    last->limits = (struct span){3, 250};
    assert_true(stage_derive(scratch, stages, stages->results[0], &subject.spec) &&
                stages_meet_premises(stages, &subject.spec));
    assert_int_equal(tracer_prove(&b->tracer, 0, PROOF_BUDGET).end, PROOF_FAILS);
    free(scratch);
    budget_free(b);
    subject_clear(&subject);
}

TEST(a_length_is_a_part_that_the_verifier_checks)
{
    struct subject subject;
    struct problem problem;
    subject_init(
        &subject, BYTES
        ", 'output': {'type': 'int16', 'scale': 4}, 'function': 'hypot(0.7*a, 0.7*b - 9) - a/3'");
    const struct graphs *graphs = subject.reference.of.graphs;
    struct budget *b = budget_new(graphs->graph[graphs->count - 1], &subject.spec, NULL);
    assert_true(budget_prove(b, (struct strategy){0.125, BREADTH_WORD, SCALES_LATE}, 1, false));
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    outcome->reference = &subject.reference;
    outcome->program =
        assemble(&b->plan.stages, &subject.spec,
                 &(struct search_options){
                     .effort = 0.1, .progress = &silent, .jobs = 1, .part_failure = &problem});
    assert_non_null(outcome->program);
    assert_mentions(outcome->program->outline, "1 length");
    assert_true(is_verified(outcome) && is_sound(outcome));
    assert_true(damage_constants(outcome) > 3);
    outcome_clear(outcome);
    free(outcome);
    budget_free(b);
    subject_clear(&subject);
}

TEST(a_table_of_results_is_checked_cell_by_cell)
{
    struct subject subject;
    struct problem problem;
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    subject_init(&subject, "'inputs': [{'name': 'a', 'type': 'int8', 'min': -1, 'max': 2}, "
                           "{'name': 'b', 'type': 'uint8', 'max': 3}], 'output': {'type': 'int8'}, "
                           "'function': '90*sin(a)*log(b + 1)/(a + b + 2)'");
    assert_true(solve(outcome, &subject.reference, (struct effort){1, 1, &silent}, &problem));
    const struct column *column = outcome->program->tables.columns;
    assert_int_equal(column->count, 16);
    for (size_t i = 0; i < column->count; i++) {
        column->cells[i] += 2;
        assert_false(is_verified(outcome));
        column->cells[i] -= 2;
    }
    assert_true(is_verified(outcome));
    /* The second input, with no clamp. */
    struct kernel *kernel = outcome->program->main;
    for (struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
        for (int j = 0; j < op_arity(step->op); j++)
            step->operand[j] =
                step->operand[j] == outcome->program->stages->at[1].value ? 1 : step->operand[j];
    assert_false(is_verified(outcome));
    outcome_clear(outcome);
    free(outcome);
    subject_clear(&subject);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_routine_does_what_it_says_and_keeps_its_range),
        cmocka_unit_test(no_bound_is_under_the_error_of_any_tuple_in_its_box),
        cmocka_unit_test(no_tuple_escapes_a_cut_box_or_the_proved_extent),
        cmocka_unit_test(a_damaged_constant_shift_or_range_is_caught),
        cmocka_unit_test(a_damaged_output_or_init_is_caught),
        cmocka_unit_test(a_result_may_lose_its_clamp_only_if_it_stays_in_range),
        cmocka_unit_test(a_length_is_a_part_that_the_verifier_checks),
        cmocka_unit_test(a_table_of_results_is_checked_cell_by_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
