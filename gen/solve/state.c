/* A routine with state: compares a few plans by short searches, and then designs and verifies the
 * best. */
#include "solve/solve.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "cost/score.h"
#include "design/state/state.h"

enum {
    MOST_UNITS = 3,
    /* A graph of more quantities, or one with a part, takes seconds for each plan. It tries only
       the first few. */
    SMALL_GRAPH = 48,
    LARGE_GRAPH = 80, /* and a larger one takes the second only if the first fails */
    FEW_POLICIES = 2,
    MOST_FINALS = 2, /* plans that get a full search */
};

#define TRIAL_EFFORT 0.2

/* The likeliest first. A product of two 16-bit codes has 28 to 31 bits, and a state that is as fine
 * needs no shift. */
static const struct state_policy POLICIES[] = {
    {0.6, .bits = 29}, {0.6, .bits = 0},  {0.6, .bits = 30},  {0.6, .bits = 31},
    {0.6, .bits = 28}, {0.85, .bits = 0}, {0.85, .bits = 30}, {0.3, .bits = 0}};

struct ranked_plan {
    struct state_plan *plan;
    double score;
};

struct ranked_plans {
    struct ranked_plan at[MOST_UNITS * COUNT_OF(POLICIES) + 1];
    int count;
};

void state_outcome_free(struct state_outcome *state)
{
    if (!state)
        return;
    reference_clear(&state->call);
    state_plan_free(state->plan);
    free(state);
}

/* A state that has the unit of an input or of a result needs no product to meet it. The inputs'
 * come first, since a result is converted only once. */
static int list_units(double units[MOST_UNITS], const struct spec *spec)
{
    const int inputs = spec_input_count(spec);
    int count = 0;
    for (int i = 0; i < inputs + spec_result_count(spec) && count < MOST_UNITS; i++) {
        const struct format *format =
            i < inputs ? &spec->inputs[i] : &spec->outputs[i - inputs].format;
        const double unit = 2 * frexp(fabs(format->scale.value), &(int){0});
        bool is_new = i >= inputs || !format->period;
        for (int j = 0; j < count; j++)
            is_new &= units[j] != unit;
        if (is_new)
            units[count++] = unit;
    }
    return count;
}

static bool is_small(const struct graph *graph)
{
    bool small = graph->count <= SMALL_GRAPH;
    for (int i = 0; i <= graph->last_value; i++)
        small &=
            graph->at[i].operation != OPERATION_PART && graph->at[i].operation != OPERATION_ANGLE;
    return small;
}

static bool are_alike(const struct spec *a, const struct spec *b)
{
    bool alike = true;
    for (int i = 0; i < a->output_count; i++)
        alike &= a->outputs[i].format.scale.value == b->outputs[i].format.scale.value &&
                 a->outputs[i].max_error.value == b->outputs[i].max_error.value;
    return alike;
}

static void add_trial(struct ranked_plans *trials, struct state_plan *plan)
{
    bool is_new = plan != NULL;
    for (int j = 0; j < trials->count && is_new; j++)
        is_new = !are_alike(&plan->call, &trials->at[j].plan->call);
    if (is_new)
        trials->at[trials->count++] = (struct ranked_plan){plan, 0};
    else
        state_plan_free(plan);
}

/* Whether some state fills 32 bits, so that a call may find no room for its roundings. */
static bool is_crowded(const struct spec *call)
{
    bool crowded = false;
    for (int i = 0; i < call->state_count; i++) {
        const struct format *format = &call->inputs[state_variable(call, i)];
        crowded |= i64_max(-format->min, format->max) > INT32_MAX / 2;
    }
    return crowded;
}

/* If there is none, the problem says why. */
static void list_trials(struct ranked_plans *trials, const struct state_budget *budget,
                        const struct spec *spec, bool is_brief, struct problem *problem)
{
    double units[MOST_UNITS];
    const bool is_quick = is_small(budget->dynamics->graph) && !is_brief;
    const int unit_count = list_units(units, spec), most = is_quick ? (int)COUNT_OF(trials->at) - 1
                                                           : is_brief ? 1
                                                                      : FEW_POLICIES;
    for (int i = 0; i < unit_count * (int)COUNT_OF(POLICIES) && trials->count < most; i++) {
        struct state_policy policy = POLICIES[i / unit_count];
        policy.unit = units[i % unit_count];
        add_trial(trials, state_plan_new(budget, spec, policy, problem));
    }
    if (!trials->count || !is_crowded(&trials->at->plan->call))
        return;
    struct state_policy roomy = POLICIES[0];
    roomy.unit = units[0];
    roomy.is_roomy = true;
    add_trial(trials, state_plan_new(budget, spec, roomy, problem));
}

static bool run_trial(void *context, int64_t index)
{
    struct ranked_plan *trial = &((struct ranked_plans *)context)->at[index];
    const struct progress silent = {0};
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    struct reference call;
    const bool is_found =
        reference_init(&call, &trial->plan->call, &outcome->part_failure) &&
        solve_by_search(outcome, &call, (struct effort){TRIAL_EFFORT, 0, &silent});
    trial->score = is_found ? score_of_program(&trial->plan->call, outcome->program) : DBL_MAX;

    outcome_clear(outcome);
    reference_clear(&call);
    free(outcome);
    return true;
}

/* The call's limits were shares of the config's, which are what is promised. */
static void restore_limits(struct spec *call, const struct spec *given)
{
    for (int i = 0; i < spec_result_count(given); i++) {
        call->outputs[i].max_error = given->outputs[i].max_error;
        call->outputs[i].max_relative_error = given->outputs[i].max_relative_error;
    }
}

/* It takes over the plan. */
static bool run_final(struct outcome *outcome, struct state_plan *plan,
                      const struct reference *reference, struct effort effort)
{
    struct state_outcome *state = outcome->state = memory_new(1, sizeof *state);
    state->plan = plan;
    outcome->is_hopeless = !reference_init(&state->call, &plan->call, &outcome->part_failure) ||
                           !reference_audit(&state->call, &outcome->part_failure);
    if (outcome->is_hopeless || !solve_by_search(outcome, &state->call, effort) ||
        (effort.jobs &&
         !verify_state(&state->verdict, &outcome->verdict, outcome->program, plan, reference))) {
        outcome_clear(outcome);
        return false;
    }
    restore_limits(&plan->call, reference->spec);
    state->call.clamps = outcome->verdict.output.may_clamp;
    return true;
}

bool solve_state(struct outcome *outcome, const struct reference *reference, struct effort effort)
{
    struct state_budget *budget = state_budget_new(reference->of.dynamics, &outcome->part_failure);
    struct ranked_plans trials = {0};
    if (budget)
        list_trials(&trials, budget, reference->spec, effort.share < 1, &outcome->part_failure);
    state_budget_free(budget);
    outcome->is_hopeless = !trials.count;
    outcome->part_failure.status = trials.count ? STATUS_OK : outcome->part_failure.status;
    if (trials.count > 1 && reference->of.dynamics->graph->count <= LARGE_GRAPH)
        (void)parallel_for(&(struct parallel_loop){trials.count, int_max(effort.jobs, 1), &trials,
                                                   .run = run_trial, .progress = effort.progress,
                                                   .activity = "choosing the states' formats"});
    bool is_solved = false;
    for (int i = 0; i < int_min(trials.count, MOST_FINALS) && !is_solved && !outcome->is_hopeless;
         i++) {
        struct ranked_plan *best = trials.at;
        for (struct ranked_plan *own = trials.at; own < trials.at + trials.count; own++)
            best = own->score < best->score ? own : best;
        if (i && best->score == DBL_MAX)
            break;
        is_solved = run_final(outcome, best->plan, reference, effort);
        *best = (struct ranked_plan){NULL, INFINITY};
    }
    for (int i = 0; i < trials.count; i++)
        state_plan_free(trials.at[i].plan);
    return is_solved;
}
