/* The proof for all calls, by itself. Each piece of damage leaves the proof of one call as it was.
 */
#include "support.h"

#include "dynamics/response.h"
#include "solve/solve.h"

#define LOW_PASS                                                                                   \
    "'inputs': [{'name': 'x', 'type': 'int16'}], 'parameters': {'now': 'y + k*(x - y)'}, "         \
    "'settings': [{'name': 'k', 'type': 'uint8', 'fraction_bits': 8, 'min': 2, 'max': 128}], "     \
    "'state': [{'name': 'y', 'next': 'now'}], 'function': 'now', 'output': {'type': 'int16'}"

enum damage {
    NONE,
    COARSE_STATE,
    SMALL_ERROR,
    NARROW_FORMAT,
    NARROW_DOMAIN,
    WRONG_START,
    LOST_CELL,
    NO_SHARE,
    DAMAGES
};

static void damage(struct state_plan *plan, struct verdict *verdict, enum damage kind)
{
    struct spec *call = &plan->call;
    struct output *next = &call->outputs[state_output(call, 0)];
    switch (kind) {
    case COARSE_STATE: /* under 1 LSB in each call, and so a dead band */
        verdict->outputs[state_output(call, 0)].max_error = next->format.scale.value / 4;
        next->shares = NULL;
        break;
    case SMALL_ERROR:
        plan->errors[0] /= 16;
        break;
    case NARROW_FORMAT:
        call->inputs[state_variable(call, 0)].max = next->format.max /= 2;
        break;
    case NARROW_DOMAIN:
        plan->premises.domain[0].hi /= 2;
        break;
    case WRONG_START:
        call->states[0].initial_code += (int64_t)next->format.scale.value / 8;
        break;
    case LOST_CELL:
        call->cells.count--;
        break;
    case NO_SHARE:
        call->outputs[0].max_error.value = 1;
        break;
    default:
        break;
    }
}

TEST(damage_that_one_call_hides_is_refused)
{
    struct subject subject;
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    subject_init(&subject, LOW_PASS);
    assert_true(solve_state(outcome, &subject.reference, (struct effort){1, 1, &silent}));
    assert_true(outcome->state->plan->call.cells.count > 1);
    for (enum damage kind = NONE; kind < DAMAGES; kind++) {
        struct state_plan *plan = memory_copy(outcome->state->plan, 1, sizeof *plan);
        struct state_verdict *own = memory_new(1, sizeof *own);
        struct verdict verdict = outcome->verdict;
        /* solve_state has put the config's limit back, in place of the call's share. */
        plan->call.outputs[0].max_error.value = 0.51;
        damage(plan, &verdict, kind);
        assert_int_equal(verify_state(own, &verdict, outcome->program, plan, &subject.reference),
                         kind == NONE);
        assert_int_equal(verdict.fault, kind == NONE ? FAULT_NONE : FAULT_UNPROVED);
        free(own);
        free(plan);
    }
    outcome_clear(outcome);
    free(outcome);
    subject_clear(&subject);
}

static double draw(uint64_t *seed)
{
    return (double)(random_next(seed) % 2001) / 1000 - 1;
}

/* Against the plain sum of a far longer response. */
TEST(the_bound_of_a_response_holds_its_whole_sum_and_little_more)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        const double radius = 1 - pow(0.002, fabs(draw(&seed))) * 0.9, angle = 3 * draw(&seed);
        struct linear_system system = {
            2, 1,
            .next = {{.gain = {2 * radius * cos(angle), -radius * radius}, .weight = {1}},
                     {.gain = {1}}}};
        struct response responses[2];
        double sizes[2] = {0}, given[2], now = 1, before = 0, sum = 0;
        for (int i = 0; i < 2; i++) {
            responses[i] = response_of(&system, &system.next[i], false, &(long){0});
            given[i] = bounds_most(responses[i].driven);
        }
        for (int call = 0; call < 100000 && fabs(now) + fabs(before) > 1e-200; call++) {
            const double next = system.next[0].gain[0] * now + system.next[0].gain[1] * before;
            sum += fabs(now);
            before = now;
            now = next;
        }
        assert_true(sizes_solve(sizes, responses, given, 3, 2) < 0);
        assert_true(sum <= sizes[0] && sizes[0] <= 1.001 * sum);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(damage_that_one_call_hides_is_refused),
        cmocka_unit_test(the_bound_of_a_response_holds_its_whole_sum_and_little_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
