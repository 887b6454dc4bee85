#include "core/job.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/classic/derive.h"
#include "emit/emit.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"
#include "reference/pair.h"

static const struct {
    const char *ending;
    void (*emit)(struct text *text, const struct outcome *outcome);
} FILES[JOB_FILE_COUNT] = {[JOB_HEADER] = {".h", emit_header},
                           [JOB_SOURCE] = {".c", emit_source},
                           [JOB_TEST] = {"_test.c", emit_test},
                           [JOB_PLOT] = {"_error.svg", emit_plot}};

static const char *read_named_file(void *context, struct text *bytes, const char *name,
                                   struct problem *problem)
{
    const struct request *request = context;
    return request->read_file(request->context, bytes, name, TABLE_MAX_BYTES + 1, problem);
}

bool job_read(struct job *job, const struct request *request, struct problem *problem)
{
    *job = (struct job){.request = *request};
    const struct auto_rules rules = {classic_auto_fraction_bits, classic_auto_quarter_turn_bits};
    const struct config_source source = {request->bytes,     request->size,
                                         request->overrides, request->override_count,
                                         read_named_file,    &job->request};
    return spec_read(&job->spec, &source, &rules, problem);
}

/* A formula that is too irregular to follow as a whole may yet be composed of regular parts. */
static bool find_reference(struct job *job, struct problem *problem)
{
    struct problem other;
    return reference_init(&job->reference, &job->spec, problem) ||
           (problem->status == STATUS_UNMET && spec_compose(&job->spec) &&
            reference_init(&job->reference, &job->spec, &other));
}

bool job_prepare(struct job *job, struct problem *problem)
{
    return find_reference(job, problem) && reference_audit(&job->reference, problem);
}

bool job_solve(struct job *job, const struct progress *progress, struct problem *problem)
{
    return solve(&job->outcome, &job->reference, (struct effort){1, job->request.jobs, progress},
                 problem);
}

void job_clear(struct job *job)
{
    outcome_clear(&job->outcome);
    reference_clear(&job->reference);
    spec_clear(&job->spec);
}

void job_file_name(struct text *text, const struct job *job, enum job_file file)
{
    text_printf(text, "%s%s", job->spec.name, FILES[file].ending);
}

void job_file_contents(struct text *text, const struct job *job, enum job_file file)
{
    FILES[file].emit(text, &job->outcome);
}

/* From NAME_init on. */
static bool call_often(struct call_result *result, const struct outcome *outcome,
                       const struct tuple *codes, int calls)
{
    const struct spec *spec = outcome->reference->spec;
    struct simulation *s = memory_new(1, sizeof *s);
    enum call_end end = CALL_MADE;
    simulation_start(s, spec, outcome->program, &outcome->state->verdict, codes);
    for (result->calls = 0;
         result->calls < int_min(calls, simulation_length(spec)) && end == CALL_MADE;
         result->calls++)
        end = simulation_call(s, codes);
    const bool has_run =
        end == CALL_MADE || evaluate_program(s->results, outcome->program, s->codes.code);
    for (int i = 0; i < spec->output_count; i++) {
        result->codes[i] = s->results[i];
        result->truths[i] = end == CALL_MADE ? s->truths[i] : NAN;
    }
    free(s);
    return has_run;
}

bool job_call(struct call_result *result, const struct job *job, const struct tuple *codes,
              int calls)
{
    if (job->outcome.state)
        return call_often(result, &job->outcome, codes, int_max(calls, 1));
    result->calls = 1;
    const struct reference *reference = job->outcome.reference;
    const struct spec *spec = reference->spec;
    if (!evaluate_program(result->codes, job->outcome.program, codes->code))
        return false;
    for (int i = 0; i < spec->output_count; i++) {
        double *truth = &result->truths[i];
        if (reference->source != SOURCE_GRAPHS)
            *truth = spec->arity == 1
                         ? reference_value(reference, 0, codes->code[0])
                         : pair_value(reference, (struct pair){codes->code[0], codes->code[1]});
        else if (real_is_nan(tuple_error(truth, spec, &spec->outputs[i], codes, result->codes[i])))
            *truth = NAN;
    }
    return true;
}
