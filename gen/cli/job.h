/* One config on its way through the stages. */
#ifndef FPGEN_CLI_JOB_H
#define FPGEN_CLI_JOB_H

#include "cli/options.h"
#include "emit/emit.h"

struct job {
    const struct options *options;
    const char *path; /* as messages give it */
    struct spec spec;
    struct reference reference;
    struct outcome outcome;
};

/* Reads a config. The job must be cleared even if this fails. */
MUST_CHECK bool job_open(struct job *job, const struct options *options, const char *path,
                         struct problem *problem);
void job_clear(struct job *job);

/* Tries each method in turn, until one gives a verified outcome. */
MUST_CHECK bool job_solve(struct job *job, const struct progress *progress,
                          struct problem *problem);

/*
 * The job's spec, to be given other demands: neither the function nor its formats may change. It
 * borrows all that it points to.
 */
struct variant {
    struct spec spec;
    struct reference reference;
};

void variant_init(struct variant *variant, const struct job *job);

struct effort {
    double share; /* of the usual budget */
    int jobs;     /* for the verifier; with 0 the design is not verified */
    const struct progress *progress;
};

/* Searches and verifies, and searches again with what the verifier found. Leaves no program if it
 * fails. */
MUST_CHECK bool outcome_search(struct outcome *outcome, const struct reference *reference,
                               struct effort effort);

/* advice.c: why a search failed, and the key that would let it succeed. */
void job_advise(const struct job *job, const struct progress *progress, struct problem *problem);

/* Warns of large tables, with the key that would shrink them. */
void job_review_tables(struct job *job, const struct progress *progress);

/* explore.c */
MUST_CHECK bool job_explore(struct text *text, const struct job *job,
                            const struct progress *progress, struct problem *problem);

/* report.c */
void report_summary(struct text *text, const struct outcome *outcome);
void report_json(struct text *text, const struct job *job);

#endif
