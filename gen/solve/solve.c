#include "solve/solve.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "cost/score.h"
#include "design/classic/classic.h"
#include "design/design.h"
#include "design/search/search.h"
#include "solve/advice.h"

/* A share of the usual budget. The other target has cheap products, so a design comes early. */
#define OTHER_TARGET_EFFORT 0.5

static void drop_program(struct outcome *outcome)
{
    program_free(outcome->program);
    outcome->program = NULL;
}

static void drop_composed(struct outcome *outcome)
{
    if (outcome->composed)
        reference_clear(&outcome->composed->reference);
    free(outcome->composed);
    outcome->composed = NULL;
}

void outcome_clear(struct outcome *outcome)
{
    drop_program(outcome);
    float_form_free(outcome->floats);
    outcome->floats = NULL;
    state_outcome_free(outcome->state);
    outcome->state = NULL;
    drop_composed(outcome);
    warnings_clear(&outcome->warnings);
    free(outcome->user_points.item);
    outcome->user_points = (struct user_points){0};
}

/* Designs for `designed`, which may differ from the reference in its target and its aim. */
static bool design_and_verify(struct outcome *outcome, const struct reference *reference,
                              const struct reference *designed, struct effort effort)
{
    struct search_options search = {.effort = effort.share,
                                    .progress = effort.progress,
                                    .jobs = effort.jobs,
                                    .part_failure = &outcome->part_failure,
                                    .failed_output = &outcome->failed_output};
    const struct verify_options check = {effort.jobs, reference->spec->monotonic, false,
                                         effort.progress};
    outcome->reference = reference;
    outcome->method = METHOD_SEARCH;
    while (search.failures.count < MAX_FAILURES &&
           (outcome->program = design_program(designed, &search)) != NULL) {
        for (int i = 0; designed != reference && i < outcome->program->function_count; i++)
            outcome->program->functions[i]->kernel.target = reference->spec->target;
        /* No caution would correct this. */
        if (verify_limits(outcome->program, reference->spec)) {
            drop_program(outcome);
            break;
        }
        if (!effort.jobs || verify(&outcome->verdict, outcome->program, reference, &check))
            return true;

        search.failures.pair[search.failures.count] = outcome->verdict.fault_pair;
        search.failures.input[search.failures.count++] = outcome->verdict.fault_input;
        search.is_last_try = search.failures.count + 1 == MAX_FAILURES;
        drop_program(outcome);
    }
    return false;
}

bool solve_by_search(struct outcome *outcome, const struct reference *reference,
                     struct effort effort)
{
    return reference->source == SOURCE_DYNAMICS
               ? solve_state(outcome, reference, effort)
               : design_and_verify(outcome, reference, reference, effort);
}

/* The code is portable, so what was found for another aim or word size will serve, if nothing else
 * does. */
static bool solve_by_any_search(struct outcome *outcome, const struct reference *reference,
                                struct effort effort)
{
    const struct spec *spec = reference->spec;
    if (solve_by_search(outcome, reference, effort))
        return true;
    if (reference->source == SOURCE_DYNAMICS)
        return false;
    struct variant other;
    variant_init(&other, reference);
    other.spec.optimize = OPTIMIZE_SIZE;
    other.spec.max_table_bytes = i64_min(spec_table_room(spec), UINT32_MAX);
    other.spec.allow_division = spec_may_divide(spec);
    if (spec->optimize == OPTIMIZE_SPEED &&
        design_and_verify(outcome, reference, &other.reference, effort))
        return true;
    other.spec.target = target_most_capable();
    effort.share *= OTHER_TARGET_EFFORT;
    /* Stages are verified by building them again, for the reference's own target. */
    return spec->target != other.spec.target && reference->source != SOURCE_GRAPHS &&
           design_and_verify(outcome, reference, &other.reference, effort);
}

static bool compose(struct outcome *outcome, const struct spec *spec)
{
    struct variant *composed = outcome->composed = memory_new(1, sizeof *composed);
    struct problem problem;
    composed->spec = *spec;
    return spec_compose(&composed->spec) &&
           reference_init(&composed->reference, &composed->spec, &problem) &&
           reference_audit(&composed->reference, &problem);
}

/* It promises no shape, so it is tried only when nothing else will do. */
static bool solve_by_composing(struct outcome *outcome, const struct reference *reference,
                               struct effort effort)
{
    const struct problem first_failure = outcome->part_failure;
    if (compose(outcome, reference->spec) &&
        solve_by_search(outcome, &outcome->composed->reference, effort))
        return true;
    drop_composed(outcome);
    outcome->part_failure = first_failure;
    return false;
}

static bool is_staircase(const struct spec *spec)
{
    bool rounds = false;
    for (int i = 0; i < spec->output.formula.count; i++)
        rounds |=
            node_rounds(spec->output.formula.nodes[i].kind) && spec->output.formula.nodes[i].has_x;
    return rounds && !spec->state_count && spec->input.max - spec->input.min < MOST_EXHAUSTIVE;
}

/*
 * Polynomials follow a staircase badly, so its own steps of arithmetic may be cheaper. Each input
 * is then run, so all promises of shape are kept.
 */
static void improve_by_composing(struct outcome *outcome, const struct reference *reference,
                                 struct effort effort)
{
    struct spec shapeless = *reference->spec;
    struct outcome rival = {0};
    shapeless.monotonic = false;
    /* A whole result is then exact, so it has the formula's own shape. */
    shapeless.output.max_error.value = real_min(shapeless.output.max_error.value, 1);
    shapeless.output.max_relative_error.value = 0;
    if (!is_staircase(&shapeless) || outcome->composed || reference_is_integer(reference))
        return;
    const struct search_options search = {
        .effort = effort.share, .progress = effort.progress, .jobs = effort.jobs};
    const struct verify_options check = {effort.jobs, reference->spec->monotonic, false,
                                         effort.progress};
    rival.program =
        compose(&rival, &shapeless) ? design_program(&rival.composed->reference, &search) : NULL;
    if (rival.program &&
        score_of_program(reference->spec, rival.program) <
            score_of_program(reference->spec, outcome->program) &&
        !verify_limits(rival.program, reference->spec) &&
        (!effort.jobs || verify(&rival.verdict, rival.program, reference, &check))) {
        drop_program(outcome);
        outcome->program = rival.program;
        outcome->composed = rival.composed;
        outcome->verdict = rival.verdict;
    } else {
        outcome_clear(&rival);
    }
}

static bool solve_by_classic(struct outcome *outcome, const struct reference *reference,
                             struct effort effort, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const struct verdict *verdict = &outcome->verdict;
    const struct verify_options check = {effort.jobs, false, true, effort.progress};
    outcome->reference = reference;
    outcome->method = METHOD_CLASSIC;
    outcome->program = classic_design(&outcome->classic, reference, problem);
    if (!outcome->program)
        return false;
    if (verify(&outcome->verdict, outcome->program, reference, &check))
        return true;
    if (verdict->fault == FAULT_ERROR) {
        problem_set(problem, STATUS_UNMET, spec->method_place,
                    "the classic method has an error of %s LSB at input %" PRId64
                    ", and max_error is %.10g",
                    figure_of_error(verdict->output.max_error, INFINITY).text, verdict->worst_input,
                    least_limit(&spec->output));
        problem_set_fix(problem, "set method to \"search\", or raise max_error above that error");
    } else {
        problem_set(problem, STATUS_UNMET, spec->method_place,
                    "the classic method %s at input %" PRId64, fault_words(verdict->fault),
                    verdict->fault_input);
        problem_set_fix(problem, "set method to \"search\"");
    }
    outcome_clear(outcome);
    return false;
}

/* As a peak-to-peak level does, which is 0 if one input stands for all its readings. */
static bool needs_no_difference(const struct outcome *outcome, struct problem *problem)
{
    const struct spec *spec = outcome->reference->spec;
    if (!spec->lowered.repeats_reading ||
        outcome->verdict.output.results.lo < outcome->verdict.output.results.hi)
        return true;
    problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                "the result is constant, because the input stands for several readings");
    return problem_fix(problem, "give the input the name of a variable that comes after them; or "
                                "list a variable for each reading in \"inputs\"");
}

static bool add_float_form(struct outcome *outcome, struct problem *problem)
{
    const struct spec *spec = outcome->reference->spec;
    outcome->floats = spec->float_name ? float_form_new(spec, outcome->program) : NULL;
    if (outcome->floats || !spec->float_name)
        return true;
    problem_set(problem, STATUS_UNMET, (struct place){0},
                "a conversion for float_name failed its check");
    return problem_fix(problem, "remove float_name, and convert the values in your own code");
}

bool solve(struct outcome *outcome, const struct reference *reference, struct effort effort,
           struct problem *problem)
{
    const struct spec *spec = reference->spec;
    bool searched = false;
    for (int i = 0; i < spec->method_count; i++) {
        const bool is_classic = spec->methods[i] == METHOD_CLASSIC;
        const bool is_hopeless = !is_classic && design_is_hopeless(reference, problem);
        if (is_classic ? solve_by_classic(outcome, reference, effort, problem)
                       : !is_hopeless && (solve_by_any_search(outcome, reference, effort) ||
                                          solve_by_composing(outcome, reference, effort))) {
            if (!is_classic)
                improve_by_composing(outcome, reference, effort);
            outcome->user_points = user_points_find(reference, outcome->program);
            advise_on_tables(outcome, effort);
            advise_on_speed(outcome);
            return needs_no_difference(outcome, problem) && add_float_form(outcome, problem);
        }
        searched |= !is_classic && !is_hopeless;
        (void)snprintf(outcome->passed_over, sizeof outcome->passed_over, "%s",
                       is_classic || is_hopeless
                           ? problem->cause
                           : "the search found nothing that meets the config");
    }
    if (searched && outcome->is_hopeless) {
        *problem = outcome->part_failure;
        return false;
    }
    if (searched)
        advise_on_failure(reference, outcome->failed_output, effort, problem);
    if (searched && outcome->part_failure.status) {
        const size_t length = strlen(problem->cause);
        (void)snprintf(problem->cause + length, sizeof problem->cause - length, " (%.600s)",
                       outcome->part_failure.cause);
    }
    return false;
}
