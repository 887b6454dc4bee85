/*
 * The search method: a best-first loop over candidates. Nothing here is trusted, since the verifier
 * checks whatever comes out.
 */
#ifndef FPGEN_DESIGN_SEARCH_SEARCH_H
#define FPGEN_DESIGN_SEARCH_SEARCH_H

#include "base/progress.h"
#include "design/sample/samples.h"
#include "kernel/program.h"

struct search_options {
    struct failures failures; /* each one also makes the search more careful */
    double effort;            /* 1 for the usual budget of work */
    const struct progress *progress;
    int jobs;         /* the most threads; 0 counts as 1 */
    bool is_last_try; /* the verifier will see no design after this one */
    struct problem
        *part_failure;  /* is told why a part of a design could not be made; may be NULL */
    int *failed_output; /* is told which output that was for; may be NULL */
};

/* The cheapest program that meets the spec at every sample; NULL if the search finds none. */
struct program *search_polynomial(const struct reference *reference,
                                  const struct search_options *options);

#endif
