/*
 * The design stage: a spec becomes a program. A search goes through these, each in its own file:
 *
 *   samples      the inputs that it looks at, with the results that they allow
 *   reduction   steps before and after the polynomial: folding, symmetry, normalisation
 *   goal        what the polynomial must give, once a reduction is chosen
 *   layout      the polynomial's variable, and its row where there is a table
 *   model       real coefficients for each row
 *   scaling     a binary point and a kind of product for each step of Horner's rule
 *   tune        integer constants, fitted to the kernel's own results
 *
 * Nothing here is trusted: the verifier checks whatever comes out.
 */
#ifndef FPGEN_SEARCH_SEARCH_H
#define FPGEN_SEARCH_SEARCH_H

#include "base/progress.h"
#include "kernel/program.h"
#include "reference/reference.h"

enum { SEARCH_MAX_ATTEMPTS = 6 };

struct search_options {
    /* The inputs at which earlier attempts failed. Each one also makes the search more careful. */
    int64_t failures[SEARCH_MAX_ATTEMPTS];
    int failure_count;
    double effort; /* 1 for the usual budget of work */
    const struct progress *progress;
};

/* The cheapest program that meets the spec at every sample; NULL if the search finds none. */
struct program *search_polynomial(const struct reference *reference,
                                  const struct search_options *options);

#endif
