#include "cli/job.h"

#include "classic/derive.h"
#include "cli/files.h"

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
    outcome_clear(&job->outcome);
    reference_clear(&job->reference);
    spec_clear(&job->spec);
}
