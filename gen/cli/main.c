/* Every config is read before any is solved, and solved before any file is written. */
#include <stdlib.h>
#include <strings.h>

#include "base/embedded.h"
#include "base/memory.h"
#include "base/version.h"
#include "cli/files.h"
#include "cli/options.h"
#include "cli/paths.h"
#include "cli/system.h"
#include "cli/terminal.h"
#include "core/examples.h"
#include "core/job.h"
#include "core/starter.h"

/* The files that one operand makes fpgen read. */
struct file_reads {
    const char *path; /* that names them; NULL if they are named from the working folder */
    char **paths;
    size_t count;
};

struct run {
    const struct options *options;
    struct job *jobs;
    struct file_reads *readings; /* for each job */
    struct file *files;
    struct file_owner {
        const struct job *job;
        enum job_file kind;
    } * owners; /* of each file */
    size_t count, file_count;
    struct text output;
};

static const char *read_named_file(void *context, struct text *bytes, const char *name,
                                   size_t limit, struct problem *problem)
{
    struct file_reads *reading = context;
    struct text path = {0};
    if (reading->path && !path_is_absolute(name))
        text_add_bytes(&path, reading->path, path_folder_length(reading->path));
    text_add(&path, name);
    if (file_read_regular(bytes, path.data, limit, problem)) {
        reading->paths = memory_grow(reading->paths, reading->count, sizeof *reading->paths);
        return reading->paths[reading->count++] = path.data;
    }
    text_clear(&path);
    return NULL;
}

static void reading_clear(struct file_reads *reading)
{
    for (size_t i = 0; i < reading->count; i++)
        free(reading->paths[i]);
    free(reading->paths);
}

static struct request request_of(const struct options *options, const char *path,
                                 const struct text *bytes, struct file_reads *reading)
{
    return (struct request){path,
                            text_string(bytes),
                            bytes->length,
                            options->overrides,
                            options->override_count,
                            read_named_file,
                            reading,
                            options->jobs};
}

static bool open_job(struct run *run, size_t index, struct problem *problem)
{
    const char *operand = run->options->operands[index];
    struct job *job = &run->jobs[index];
    struct text bytes = {0};
    run->readings[index].path = strcmp(operand, "-") == 0 ? "<stdin>" : operand;
    bool ok = file_read(&bytes, operand, CONFIG_MAX_BYTES + 1, problem);
    job->request =
        request_of(run->options, run->readings[index].path, &bytes, &run->readings[index]);
    const struct request request = job->request;
    ok = ok && job_read(job, &request, problem) &&
         (run->options->action == ACTION_LIST_INPUTS || job_prepare(job, problem));
    text_clear(&bytes);
    return ok;
}

/* Letter case is ignored, as some file systems ignore it. */
static enum status name_file(struct run *run, size_t index)
{
    const char *folder = run->options->folder;
    const struct job *job = run->owners[index].job;
    struct file *file = &run->files[index];
    struct problem problem;
    text_printf(&file->path, "%s%s", folder,
                path_is_separator(folder[strlen(folder) - 1]) ? "" : "/");
    job_file_name(&file->path, job, run->owners[index].kind);
    for (size_t i = 0; i < index; i++) {
        if (strcasecmp(run->files[i].path.data, file->path.data) == 0) {
            problem_set(&problem, STATUS_BAD_INPUT, (struct place){0},
                        "this config and %.400s would both write %.400s",
                        run->owners[i].job->request.path, file->path.data);
            problem_set_fix(&problem, "give each its own name");
            return terminal_complain(job->request.path, &problem);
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
        const bool ok = open_job(run, i, &problem);
        terminal_warn(job->request.path, &job->spec.warnings);
        if (!ok)
            return terminal_complain(problem.status == STATUS_FILE && !problem.place.line &&
                                             !problem.place.from_override
                                         ? NULL
                                         : job->request.path,
                                     &problem);
        for (enum job_file kind = 0; kind < JOB_FILE_COUNT; kind++)
            if (job_has_file(job, kind) && (kind != JOB_PLOT || run->options->plot))
                run->owners[run->file_count++] = (struct file_owner){job, kind};
    }
    enum status status = STATUS_OK;
    for (size_t i = 0; !status && run->options->action != ACTION_EXPLORE && i < run->file_count;
         i++)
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
                ? job_explore(&run->output, job, run->options->json, &bar.progress, &problem)
                : job_solve(job, &bar.progress, &problem);
        bar_stop(&bar);
        terminal_warn(job->request.path, &job->outcome.warnings);
        if (!ok) {
            text_clear(&run->output);
            return terminal_complain(job->request.path, &problem);
        }
    }
    return STATUS_OK;
}

static enum status check_files(const struct run *run)
{
    enum status status = STATUS_OK;
    for (const struct file *file = run->files; file < run->files + run->file_count; file++) {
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
    const size_t count = run->file_count;
    const bool writes = run->options->action == ACTION_WRITE;
    struct problem problem;
    for (size_t i = 0; i < count; i++) {
        job_file_contents(&run->files[i].contents, run->owners[i].job, run->owners[i].kind);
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
    for (const struct file *file = run->files; file < run->files + run->file_count; file++) {
        if (run->owners[file - run->files].job != &run->jobs[index])
            continue;
        text_add(&run->output, file->state == FILE_SAME ? "  up to date   " : "  wrote        ");
        text_add_printable(&run->output, file->path.data);
        text_add_char(&run->output, '\n');
    }
}

static enum status run_configs(struct run *run)
{
    run->count = run->options->operand_count;

    run->readings = memory_new(run->count, sizeof *run->readings);
    run->jobs = memory_new(run->count, sizeof *run->jobs);
    run->files = memory_new(run->count * JOB_FILE_COUNT, sizeof *run->files);
    run->owners = memory_new(run->count * JOB_FILE_COUNT, sizeof *run->owners);
    enum status status = open_jobs(run);
    const enum action action = run->options->action;
    for (size_t i = 0; !status && action == ACTION_LIST && i < run->file_count; i++)
        text_printf(&run->output, "%s\n", run->files[i].path.data);
    for (size_t i = 0; !status && action == ACTION_LIST_INPUTS && i < run->count; i++) {
        text_printf(&run->output, "%s\n", run->options->operands[i]);
        for (size_t j = 0; j < run->readings[i].count; j++)
            text_printf(&run->output, "%s\n", run->readings[i].paths[j]);
    }
    if (!status && action != ACTION_LIST && action != ACTION_LIST_INPUTS)
        status = solve_jobs(run);
    if (!status && (action == ACTION_WRITE || action == ACTION_CHECK)) {
        status = deliver_files(run);
        for (size_t i = 0; !status && i < run->count; i++)
            report(run, i);
    }
    for (size_t i = 0; i < run->file_count; i++) {
        text_clear(&run->files[i].path);
        text_clear(&run->files[i].contents);
    }
    for (size_t i = 0; i < run->count; i++) {
        job_clear(&run->jobs[i]);
        reading_clear(&run->readings[i]);
    }
    free(run->readings);
    free(run->files);
    free(run->owners);
    free(run->jobs);
    return status;
}

static enum status start_from_file(struct run *run)
{
    struct problem problem;
    struct text bytes = {0};
    struct file_reads reading = {0};
    const char *path = run->options->operands[0];
    const bool is_read = file_read_regular(&bytes, path, TABLE_MAX_BYTES + 1, &problem);
    const struct request request = request_of(run->options, path, &bytes, &reading);
    const enum status status = is_read && starter_write(&run->output, NULL, &request, &problem)
                                   ? STATUS_OK
                                   : terminal_complain(NULL, &problem);
    reading_clear(&reading);
    text_clear(&bytes);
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
    case ACTION_NOTICES:
        text_add(&run->output, embedded_notices);
        return STATUS_OK;
    case ACTION_EXAMPLE:
        return examples_show(&run->output, run->options->operands[0], &problem)
                   ? STATUS_OK
                   : terminal_complain(NULL, &problem);
    case ACTION_FROM:
        return start_from_file(run);
    default:
        return run_configs(run);
    }
}

int main(int argc, char **argv)
{
    struct options options;
    struct problem problem;
    struct run run = {.options = &options};
    system_begin();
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
