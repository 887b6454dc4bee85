#include "solve/solve.h"

#include <inttypes.h>
#include <stdlib.h>

#include "classic/classic.h"
#include "search/search.h"
#include "solve/advice.h"

void outcome_clear(struct outcome *outcome)
{
    program_free(outcome->program);
    outcome->program = NULL;
    warnings_clear(&outcome->warnings);
    free(outcome->marks.item);
    outcome->marks = (struct marks){0};
}

bool solve_by_search(struct outcome *outcome, const struct reference *reference,
                     struct effort effort)
{
    struct search_options search = {.effort = effort.share, .progress = effort.progress};
    const struct verify_options check = {effort.jobs, reference->spec->monotonic, false,
                                         effort.progress};
    outcome->reference = reference;
    outcome->method = METHOD_SEARCH;
    while (search.failures.count < MAX_FAILURES &&
           (outcome->program = search_polynomial(reference, &search)) != NULL) {
        if (!effort.jobs || verify(&outcome->verdict, outcome->program, reference, &check))
            return true;
        search.failures.input[search.failures.count++] = outcome->verdict.fault_input;
        outcome_clear(outcome);
    }
    return false;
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
                    "the classic method is off by %s LSB at input %" PRId64
                    ", and max_error is %.10g",
                    figure_of_error(verdict->max_error, INFINITY).text, verdict->worst_input,
                    least_limit(spec));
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

bool solve(struct outcome *outcome, const struct reference *reference, struct effort effort,
           struct problem *problem)
{
    const struct spec *spec = reference->spec;
    bool searched = false;
    for (int i = 0; i < spec->method_count; i++) {
        const bool is_classic = spec->methods[i] == METHOD_CLASSIC;
        if (is_classic ? solve_by_classic(outcome, reference, effort, problem)
                       : solve_by_search(outcome, reference, effort)) {
            outcome->marks = marks_find(reference, outcome->program);
            advise_on_tables(outcome, effort);
            return true;
        }
        searched |= !is_classic;
        (void)snprintf(outcome->passed_over, sizeof outcome->passed_over, "%s",
                       is_classic ? problem->cause
                                  : "the search found nothing that meets the config");
    }
    if (searched)
        advise_on_failure(reference, effort, problem);
    return false;
}
