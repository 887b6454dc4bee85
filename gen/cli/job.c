#include "cli/job.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "classic/classic.h"
#include "cli/files.h"
#include "search/search.h"

bool job_open(struct job *job, const struct options *options, const char *path,
              struct problem *problem)
{
    *job = (struct job){.options = options, .path = strcmp(path, "-") == 0 ? "<stdin>" : path};
    const struct auto_rules rules = {classic_auto_fraction_bits, classic_auto_quarter_turn_bits};
    struct text bytes = {0};
    bool ok = file_read(&bytes, path, CONFIG_MAX_BYTES + 1, problem);
    const struct config_source source = {text_string(&bytes), bytes.length, options->overrides,
                                         options->override_count};
    ok = ok && spec_read(&job->spec, &source, &rules, problem) &&
         reference_init(&job->reference, &job->spec, problem);
    text_clear(&bytes);
    return ok;
}

void job_clear(struct job *job)
{
    program_free(job->outcome.program);
    warnings_clear(&job->outcome.warnings);
    reference_clear(&job->reference);
    spec_clear(&job->spec);
}

void variant_init(struct variant *variant, const struct job *job)
{
    *variant = (struct variant){job->spec, job->reference};
    variant->reference.spec = &variant->spec;
}

static bool discard(struct outcome *outcome)
{
    program_free(outcome->program);
    outcome->program = NULL;
    return false;
}

bool outcome_search(struct outcome *outcome, const struct reference *reference,
                    struct effort effort)
{
    struct search_options search = {.effort = effort.share, .progress = effort.progress};
    const struct verify_options check = {effort.jobs, reference->spec->monotonic, false,
                                         effort.progress};
    outcome->reference = reference;
    outcome->method = METHOD_SEARCH;
    while (search.failure_count < SEARCH_MAX_ATTEMPTS &&
           (outcome->program = search_polynomial(reference, &search)) != NULL) {
        if (!effort.jobs || verify(&outcome->verdict, outcome->program, reference, &check))
            return true;
        search.failures[search.failure_count++] = outcome->verdict.fault_input;
        (void)discard(outcome);
    }
    return false;
}

static bool solve_classic(struct job *job, const struct progress *progress, struct problem *problem)
{
    struct outcome *outcome = &job->outcome;
    const struct verdict *verdict = &outcome->verdict;
    const struct verify_options check = {job->options->jobs, false, true, progress};
    outcome->reference = &job->reference;
    outcome->method = METHOD_CLASSIC;
    outcome->program = classic_design(&outcome->classic, &job->reference, problem);
    if (!outcome->program)
        return false;
    if (verify(&outcome->verdict, outcome->program, &job->reference, &check))
        return true;
    if (verdict->fault == FAULT_ERROR) {
        problem_set(problem, STATUS_UNMET, job->spec.method_place,
                    "the classic method is off by %s LSB at input %" PRId64
                    ", and max_error is %.10g",
                    emit_error(verdict->max_error, INFINITY).text, verdict->worst_input,
                    job->spec.max_error.value);
        problem_set_fix(problem, "set method to \"search\", or raise max_error above that error");
    } else {
        problem_set(problem, STATUS_UNMET, job->spec.method_place,
                    "the classic method %s at input %" PRId64, fault_words(verdict->fault),
                    verdict->fault_input);
        problem_set_fix(problem, "set method to \"search\"");
    }
    return discard(outcome);
}

bool job_solve(struct job *job, const struct progress *progress, struct problem *problem)
{
    const struct effort effort = {1, job->options->jobs, progress};
    bool searched = false;
    for (int i = 0; i < job->spec.method_count; i++) {
        const bool is_classic = job->spec.methods[i] == METHOD_CLASSIC;
        if (is_classic ? solve_classic(job, progress, problem)
                       : outcome_search(&job->outcome, &job->reference, effort)) {
            job_review_tables(job, progress);
            return true;
        }
        searched |= !is_classic;
        (void)snprintf(job->outcome.passed_over, sizeof job->outcome.passed_over, "%s",
                       is_classic ? problem->cause
                                  : "the search found nothing that meets the config");
    }
    if (searched)
        job_advise(job, progress, problem);
    return false;
}
