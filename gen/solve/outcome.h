/* All that is known of a finished design. */
#ifndef FPGEN_SOLVE_OUTCOME_H
#define FPGEN_SOLVE_OUTCOME_H

#include "base/figure.h"
#include "classic/derive.h"
#include "solve/marks.h"
#include "verify/verify.h"

struct outcome {
    const struct reference *reference;
    struct program *program;
    enum method method;
    struct classic classic; /* for METHOD_CLASSIC */
    struct verdict verdict;
    struct marks marks;
    char passed_over[PROBLEM_TEXT_SIZE]; /* why an earlier method was not used, or empty */
    struct warnings warnings;            /* about the design; the spec has those about the config */
};

static inline bool outcome_is_monotonic(const struct outcome *outcome)
{
    return outcome->verdict.backstep == 0;
}

/* The least and the most that the main function returns. */
static inline struct range outcome_results(const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct envelope *envelope = &outcome->verdict.envelope;
    if (spec_takes_pairs(reference->spec))
        return (struct range){
            reference->lo,
            real_min(reference->hi, floor(pair_largest(reference) + outcome->verdict.max_error))};
    struct range seen = envelope_results(envelope);
    /* The envelope may show only a part, of which the rest is an image. */
    for (const struct symmetry *s = reference->symmetries;
         s < reference->symmetries + reference->symmetry_count; s++)
        if (s->parity < 0 && !s->channel)
            seen = range_union(seen, (struct range){(double)s->twice_level - seen.hi,
                                                    (double)s->twice_level - seen.lo});
    return (struct range){real_max(seen.lo, (double)reference->min),
                          real_min(seen.hi, (double)reference->max)};
}

static inline struct figure outcome_error(const struct outcome *outcome)
{
    const double error = outcome->verdict.max_error, limit = least_limit(outcome->reference->spec);
    /* A bound is rounded up. */
    return figure_of_error(
        outcome->verdict.is_bound ? real_min(ceil(error * 1000) / 1000, limit) : error, limit);
}

#endif
