/* One config on its way through the stages. */
#ifndef FPGEN_CORE_JOB_H
#define FPGEN_CORE_JOB_H

#include "cli/options.h"
#include "solve/solve.h"

struct job {
    const struct options *options;
    const char *path; /* as messages give it */
    char **tables;    /* the paths of the files that it read */
    size_t table_count;
    struct spec spec;
    struct reference reference;
    struct outcome outcome;
};

/* Reads a config. The job must be cleared even if this fails. */
MUST_CHECK bool job_open(struct job *job, const struct options *options, const char *path,
                         struct problem *problem);
void job_clear(struct job *job);

/* explore.c */
MUST_CHECK bool job_explore(struct text *text, const struct job *job,
                            const struct progress *progress, struct problem *problem);

/* report.c */
void report_summary(struct text *text, const struct outcome *outcome);
void report_json(struct text *text, const struct job *job);

#endif
