/* One config on its way through the generator. The command and the page both take these steps, in
 * order. */
#ifndef FPGEN_CORE_JOB_H
#define FPGEN_CORE_JOB_H

#include "core/request.h"
#include "solve/solve.h"

struct job {
    struct request request; /* its bytes are needed only by job_read */
    struct spec spec;
    struct reference reference;
    struct outcome outcome;
};

/* Reads the config. From here on the job must be cleared, and may not be moved. */
MUST_CHECK bool job_read(struct job *job, const struct request *request, struct problem *problem);
/* Finds the true function, and refuses one that has no value or leaves its output. */
MUST_CHECK bool job_prepare(struct job *job, struct problem *problem);
MUST_CHECK bool job_solve(struct job *job, const struct progress *progress,
                          struct problem *problem);
/* explore.c: in place of job_solve. */
MUST_CHECK bool job_explore(struct text *text, const struct job *job, bool is_json,
                            const struct progress *progress, struct problem *problem);
void job_clear(struct job *job);

enum job_file { JOB_HEADER, JOB_SOURCE, JOB_TEST, JOB_PLOT, JOB_FILE_COUNT };
bool job_has_file(const struct job *job, enum job_file file);
void job_file_name(struct text *text, const struct job *job, enum job_file file);
void job_file_contents(struct text *text, const struct job *job, enum job_file file);

/* report.c */
void report_summary(struct text *text, const struct outcome *outcome);
void report_json(struct text *text, const struct job *job);
/* Adds FILE:LINE: warning: cause, with no line end. */
void warning_describe(struct text *text, const char *config, const struct warning *warning);

#endif
