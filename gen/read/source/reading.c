/* Reads a function in a few attempts, to find what each input stands for. */
#include "read/source/evaluator.h"
#include <stdlib.h>

static bool needs_first_input(struct evaluator *e, struct flow *flow)
{
    size_t count = 0;
    struct flow **list = flow_walk(&count, &e->flows, flow);
    bool needs = false;
    for (size_t i = 0; i < count; i++)
        needs |= list[i]->varies && (list[i]->kind == FLOW_PARAMETER ||
                                     (list[i]->kind == FLOW_INPUT && !list[i]->input));
    free(list);
    return needs;
}

/* If the input stands for nothing yet, and just one unknown could be it, runs again with that. */
static const struct datum *run_with_input(struct evaluator *e, struct attempt attempt)
{
    const struct scope *scope = e->request.unit.scope;
    const struct datum *value = run_attempt(e, attempt);
    const bool is_single = argument_count(e) == 1;
    const char *name = is_single ? scope->inputs->name : NULL;
    if (!value)
        return NULL;
    value =
        as_number(e, value, attempt.function ? attempt.function->token : e->unit.program->token);
    if (!is_single || e->run.bound_inputs & 1 || needs_first_input(e, value->flow) ||
        !value->flow->is_open || (name && (!e->request.unit.file.path || is_mentioned(e, name))))
        return value;
    struct origin unknowns[SOURCE_MAX_NAMES];
    int possible = 0;
    for (int i = 0, count = list_unknowns(unknowns, e, value->flow); i < count; i++) {
        possible += unknowns[i].may_be_input;
        attempt.input = unknowns[i].may_be_input
                            ? arena_copy(&e->unit.arena, &unknowns[i], sizeof *unknowns)
                            : attempt.input;
    }
    const struct datum *again = possible == 1 ? run_attempt(e, attempt) : value;
    return again ? as_number(e, again, e->unit.program->token) : NULL;
}

/* A formal that only chooses a pin may have taken the input that a reading needs. */
static const struct datum *run_best(struct evaluator *e, struct attempt attempt)
{
    const struct datum *value = run_with_input(e, attempt);
    if (!value || !value->flow->is_open || !e->run.bound_inputs)
        return value;
    attempt.spares_formals = true;
    return run_with_input(e, attempt);
}

static bool read_answer(struct flow **answer, struct evaluator *e, struct attempt attempt,
                        struct problem *problem)
{
    const struct datum *value = run_best(e, attempt);
    const struct poison *loop = value && !attempt.unrolls && !e->unit.is_spent
                                    ? find_poison(e, value->flow, POISON_LOOP)
                                    : NULL;
    if (loop) {
        /* The names that a loop hides are told with it. */
        attempt.unrolls = true;
        const struct datum *unrolled = run_best(e, attempt);
        const bool is_bounded =
            unrolled && !e->unit.is_spent && !find_poison(e, unrolled->flow, POISON_LOOP);
        value = is_bounded                      ? poison_of_kind(e, *loop, unrolled->flow, NULL)
                : e->unit.is_spent || !unrolled ? value
                                                : unrolled;
        e->unit.is_spent = false;
    }
    if (e->unit.is_spent)
        *problem = e->unit.problem;
    if (e->unit.is_spent || !value || value->flow->is_open)
        return !e->unit.is_spent &&
               (value ? refuse_open(e, value->flow, problem) : refuse_no_result(e, problem));
    *answer = e->request.keeps_fraction && !attempt.state && value->scalar.kind != SCALAR_REAL
                  ? with_fraction(e, value->flow)
                  : value->flow;
    if ((*answer)->varies || attempt.state || !e->request.unit.file.path || e->run.bound_inputs)
        return true;
    problem_set(problem, STATUS_BAD_INPUT,
                (attempt.function ? attempt.function->token : e->unit.program->token)->place,
                "the result depends on no input");
    struct text names = {0};
    add_variables(&names, e);
    problem_set_fix(problem, "give the input the name of the variable that it stands for%s",
                    text_string(&names));
    text_clear(&names);
    return false;
}

/* The function is run once for each result. They share one graph. */
bool read_answers(struct evaluator *e, struct attempt attempt, struct problem *problem)
{
    struct flows *g = &e->flows;
    const int results = e->request.result_count;
    e->answer_count = results + e->request.unit.scope->state_count;
    for (int i = 0; i < e->answer_count; i++) {
        attempt.result = i < results ? e->request.results[i] : NULL;
        attempt.state = int_max(0, i + 1 - results);
        if (!read_answer(&e->answers[i], e, attempt, problem) ||
            (attempt.state && !describe_state(e, i - results, problem)))
            return false;
        if (attempt.state)
            e->noted = both_needed(e, e->noted, e->states[i - results].initial);
        e->noted = both_needed(e, e->noted, e->answers[i]);
        for (size_t j = 0; j < g->kept_count; j++)
            e->noted = flow_with_notes(g, e->noted, g->kept[j]);
        const size_t kept = g->kept_count;
        note_changes(e, e->noted);
        for (size_t j = kept; j < g->kept_count; j++)
            e->noted = flow_with_notes(g, e->noted, g->kept[j]);
    }
    return true;
}
