#include "core/job.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cli/files.h"
#include "cli/system.h"
#include "design/classic/derive.h"

static const char *read_table(void *context, struct text *bytes, const char *name,
                              struct problem *problem)
{
    struct job *job = context;
    struct text path = {0};
    if (!system_is_absolute(name))
        text_add_bytes(&path, job->path, system_folder_length(job->path));
    text_add(&path, name);
    if (file_read_regular(bytes, path.data, TABLE_MAX_BYTES + 1, problem)) {
        job->tables = memory_grow(job->tables, job->table_count, sizeof *job->tables);
        return job->tables[job->table_count++] = path.data;
    }
    text_clear(&path);
    return NULL;
}

/* A formula that is too irregular to follow as a whole may yet be composed of regular parts. */
static bool find_reference(struct job *job, struct problem *problem)
{
    struct problem other;
    return reference_init(&job->reference, &job->spec, problem) ||
           (problem->status == STATUS_UNMET && spec_compose(&job->spec) &&
            reference_init(&job->reference, &job->spec, &other));
}

bool job_open(struct job *job, const struct options *options, const char *path,
              struct problem *problem)
{
    *job = (struct job){.options = options, .path = strcmp(path, "-") == 0 ? "<stdin>" : path};
    const struct auto_rules rules = {classic_auto_fraction_bits, classic_auto_quarter_turn_bits};
    struct text bytes = {0};
    bool ok = file_read(&bytes, path, CONFIG_MAX_BYTES + 1, problem);
    const struct config_source source = {text_string(&bytes),     bytes.length, options->overrides,
                                         options->override_count, read_table,   job};
    ok = ok && spec_read(&job->spec, &source, &rules, problem) &&
         (options->action == ACTION_LIST_INPUTS ||
          (find_reference(job, problem) && reference_audit(&job->reference, problem)));
    text_clear(&bytes);
    return ok;
}

void job_clear(struct job *job)
{
    outcome_clear(&job->outcome);
    reference_clear(&job->reference);
    spec_clear(&job->spec);
    for (size_t i = 0; i < job->table_count; i++)
        free(job->tables[i]);
    free(job->tables);
}
