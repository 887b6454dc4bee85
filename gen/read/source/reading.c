/* Reads a function in a few attempts, to find what each input stands for. */
#include "read/source/evaluator.h"

/* If the input stands for nothing yet, and just one unknown could be it, runs again with that. */
static const struct datum *run_with_input(struct evaluator *e, struct attempt attempt)
{
    const struct scope *scope = e->request.unit.scope;
    const struct datum *value = run_attempt(e, attempt);
    const char *name = scope->input_count == 1 ? scope->inputs->name : NULL;
    if (!value)
        return NULL;
    value =
        as_number(e, value, attempt.function ? attempt.function->token : e->unit.program->token);
    if (scope->input_count != 1 || e->run.bound_inputs || value->flow->varies ||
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

bool read_answer(struct evaluator *e, struct attempt attempt, struct problem *problem)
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
    e->answer = e->request.keeps_fraction && value->scalar.kind != SCALAR_REAL
                    ? with_fraction(e, value->flow)
                    : value->flow;
    if (e->answer->varies || !e->request.unit.file.path || e->run.bound_inputs)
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
