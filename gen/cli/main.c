/* Every config is read before any is solved, and solved before any file is written. */
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "base/version.h"
#include "core/examples.h"
#include "cli/files.h"
#include "core/job.h"
#include "core/starter.h"
#include "cli/terminal.h"
#include "emit/emit.h"

static const struct {
    const char *ending;
    void (*emit)(struct text *text, const struct outcome *outcome);
} kinds[] = {
    {".h", emit_header}, {".c", emit_source}, {"_test.c", emit_test}, {"_error.svg", emit_plot}};

struct run {
    const struct options *options;
    struct job *jobs;
    struct file *files; /* `each` for each job */
    size_t count, each;
    struct text output;
};

/* Letter case is ignored, as some file systems ignore it. */
static enum status name_file(struct run *run, size_t index)
{
    const char *folder = run->options->folder;
    const struct job *job = &run->jobs[index / run->each];
    struct file *file = &run->files[index];
    struct problem problem;
    text_printf(&file->path, "%s%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                job->spec.name, kinds[index % run->each].ending);
    for (size_t i = 0; i < index; i++) {
        if (strcasecmp(run->files[i].path.data, file->path.data) == 0) {
            problem_set(&problem, STATUS_BAD_INPUT, (struct place){0},
                        "this config and %.400s would both write %.400s",
                        run->jobs[i / run->each].path, file->path.data);
            problem_set_fix(&problem, "give each its own name");
            return terminal_complain(job->path, &problem);
        }
    }
    if (run->options->action == ACTION_WRITE &&
        !(file_compare(file, &problem) && file_may_replace(file, &problem)))
        return terminal_complain(NULL, &problem);
    return STATUS_OK;
}

static enum status open_jobs(struct run *run)
{
    struct problem problem;
    for (size_t i = 0; i < run->count; i++) {
        struct job *job = &run->jobs[i];
        const bool ok = job_open(job, run->options, run->options->operands[i], &problem);
        terminal_warn(job->path, &job->spec.warnings);
        if (!ok)
            return terminal_complain(problem.status == STATUS_FILE && !problem.place.line &&
                                             !problem.place.from_override
                                         ? NULL
                                         : job->path,
                                     &problem);
    }
    enum status status = STATUS_OK;
    for (size_t i = 0;
         !status && run->options->action != ACTION_EXPLORE && i < run->count * run->each; i++)
        status = name_file(run, i);
    return status;
}

static enum status solve_jobs(struct run *run)
{
    for (struct job *job = run->jobs; job < run->jobs + run->count; job++) {
        struct problem problem;
        struct bar bar;
        bar_start(&bar, job->spec.name, run->options->quiet);
        const bool ok =
            run->options->action == ACTION_EXPLORE
                ? job_explore(&run->output, job, &bar.progress, &problem)
                : solve(&job->outcome, &job->reference,
                        (struct effort){1, run->options->jobs, &bar.progress}, &problem);
        bar_stop(&bar);
        terminal_warn(job->path, &job->outcome.warnings);
        if (!ok) {
            text_clear(&run->output);
            return terminal_complain(job->path, &problem);
        }
    }
    return STATUS_OK;
}

static enum status check_files(const struct run *run)
{
    enum status status = STATUS_OK;
    for (const struct file *file = run->files; file < run->files + run->count * run->each; file++) {
        if (file->state == FILE_SAME)
            continue;
        struct problem problem;
        problem_set(&problem, STATUS_UNMET, (struct place){0}, "%.700s %s", file->path.data,
                    file->state == FILE_MISSING ? "is missing"
                                                : "is not what its config generates");
        problem_set_fix(&problem, "run the same command without --check");
        status = terminal_complain(NULL, &problem);
    }
    return status;
}

static enum status deliver_files(struct run *run)
{
    const size_t count = run->count * run->each;
    const bool writes = run->options->action == ACTION_WRITE;
    struct problem problem;
    for (size_t i = 0; i < count; i++) {
        kinds[i % run->each].emit(&run->files[i].contents, &run->jobs[i / run->each].outcome);
        if (!file_compare(&run->files[i], &problem) ||
            (writes && !file_may_replace(&run->files[i], &problem)))
            return terminal_complain(NULL, &problem);
    }
    if (!writes)
        return check_files(run);
    return files_write(run->files, count, run->options->folder, &problem)
               ? STATUS_OK
               : terminal_complain(NULL, &problem);
}

static void report(struct run *run, size_t index)
{
    if (run->options->json)
        report_json(&run->output, &run->jobs[index]);
    if (run->options->json || run->options->quiet)
        return;
    report_summary(&run->output, &run->jobs[index].outcome);
    for (const struct file *file = run->files + index * run->each;
         file < run->files + (index + 1) * run->each; file++) {
        text_add(&run->output, file->state == FILE_SAME ? "  up to date   " : "  wrote        ");
        text_add_printable(&run->output, file->path.data);
        text_add_char(&run->output, '\n');
    }
}

static enum status run_configs(struct run *run)
{
    run->count = run->options->operand_count;
    run->each = COUNT_OF(kinds) - !run->options->plot;
    run->jobs = memory_new(run->count, sizeof *run->jobs);
    run->files = memory_new(run->count * run->each, sizeof *run->files);
    enum status status = open_jobs(run);
    const enum action action = run->options->action;
    for (size_t i = 0; !status && action == ACTION_LIST && i < run->count * run->each; i++)
        text_printf(&run->output, "%s\n", run->files[i].path.data);
    for (size_t i = 0; !status && action == ACTION_LIST_INPUTS && i < run->count; i++) {
        text_printf(&run->output, "%s\n", run->options->operands[i]);
        for (size_t j = 0; j < run->jobs[i].table_count; j++)
            text_printf(&run->output, "%s\n", run->jobs[i].tables[j]);
    }
    if (!status && action != ACTION_LIST && action != ACTION_LIST_INPUTS)
        status = solve_jobs(run);
    if (!status && (action == ACTION_WRITE || action == ACTION_CHECK)) {
        status = deliver_files(run);
        for (size_t i = 0; !status && i < run->count; i++)
            report(run, i);
    }
    for (size_t i = 0; i < run->count * run->each; i++) {
        text_clear(&run->files[i].path);
        text_clear(&run->files[i].contents);
    }
    for (size_t i = 0; i < run->count; i++)
        job_clear(&run->jobs[i]);
    free(run->files);
    free(run->jobs);
    return status;
}

static enum status act(struct run *run)
{
    struct problem problem;
    switch (run->options->action) {
    case ACTION_HELP:
        text_add(&run->output, options_help);
        return STATUS_OK;
    case ACTION_VERSION:
        text_add(&run->output, "fpgen " FPGEN_VERSION "\n");
        return STATUS_OK;
    case ACTION_EXAMPLE:
        return examples_show(&run->output, run->options->operands[0], &problem)
                   ? STATUS_OK
                   : terminal_complain(NULL, &problem);
    case ACTION_FROM:
        return starter_write(&run->output, run->options, &problem)
                   ? STATUS_OK
                   : terminal_complain(NULL, &problem);
    default:
        return run_configs(run);
    }
}

int main(int argc, char **argv)
{
    struct options options;
    struct problem problem;
    struct run run = {.options = &options};
    enum status status = options_parse(&options, argc, argv, &problem)
                             ? act(&run)
                             : terminal_complain(NULL, &problem);
    if (fputs(text_string(&run.output), stdout) == EOF || fflush(stdout) != 0) {
        problem_set(&problem, STATUS_FILE, (struct place){0}, "cannot write to standard output");
        problem_set_fix(&problem, "check where it is sent");
        status = terminal_complain(NULL, &problem);
    }
    text_clear(&run.output);
    options_clear(&options);
    mpfr_free_cache();
    return (int)status;
}
