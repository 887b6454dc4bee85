/* What every part of one search shares. */
#ifndef FPGEN_POLYNOMIAL_CONTEXT_H
#define FPGEN_POLYNOMIAL_CONTEXT_H

#include "fit/minimax.h"
#include "kernel/program.h"
#include "polynomial/work.h"
#include "sample/samples.h"

struct context {
    const struct spec *spec;
    struct fitter *fitter;
    uint64_t work;  /* outside the fitter, in its units */
    double caution; /* 1, and more after each failed verification */
    /*
     * Whether to tune plans that others seem to beat. With every input at hand the outcome is
     * partly chance, and with few candidates there is time to try.
     */
    bool is_thorough;
    double lost_score; /* the least of any plan that met the limit, but stepped backwards */
    uint64_t seed;
    struct program *scratch;
};

static inline double context_work(const struct context *context)
{
    return (double)(context->work + fitter_work(context->fitter));
}

/* Lower is better. What is not optimised still breaks ties. */
static inline double score_of(const struct spec *spec, struct price price)
{
    const double time_per_byte = 0x1p-12; /* so that 4 kB weigh one instruction */
    return spec->optimize == OPTIMIZE_SPEED
               ? price.time + price.bytes * time_per_byte
               : price.bytes + price.time * spec->target->bytes_per_time;
}

#endif
