#include "core/job.h"

#include "design/classic/derive.h"
#include "emit/emit.h"
#include "emit/rust/rust.h"

/* In each language. */
static const struct {
    const char *ending;
    void (*emit)(struct text *text, const struct outcome *outcome);
} FILES[][JOB_FILE_COUNT] = {
    [WRITES_C] = {[JOB_HEADER] = {".h", emit_header},
                  [JOB_SOURCE] = {".c", emit_source},
                  [JOB_TEST] = {"_test.c", emit_test},
                  [JOB_PLOT] = {"_error.svg", emit_plot}},
    [WRITES_RUST] = {[JOB_SOURCE] = {".rs", emit_rust}, [JOB_PLOT] = {"_error.svg", emit_plot}},
};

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

bool job_has_file(const struct job *job, enum job_file file)
{
    return FILES[job->spec.language][file].emit != NULL;
}

void job_file_name(struct text *text, const struct job *job, enum job_file file)
{
    text_printf(text, "%s%s", job->spec.name, FILES[job->spec.language][file].ending);
}

void job_file_contents(struct text *text, const struct job *job, enum job_file file)
{
    FILES[job->spec.language][file].emit(text, &job->outcome);
}
