/* The error limit. Later stages read it only through these, since it may vary with the true value.
 */
#ifndef FPGEN_READ_CONFIG_LIMIT_H
#define FPGEN_READ_CONFIG_LIMIT_H

#include "read/config/config.h"

/* In LSB, where the true value is `truth`, in output codes. */
static inline double limit_at(const struct output *output, double truth)
{
    return real_max(output->max_error.value,
                    output->max_relative_error.value * fabs(truth - output->format.offset.value));
}

static inline bool limit_varies(const struct output *output)
{
    return output->max_relative_error.value > 0;
}

static inline double least_limit(const struct output *output)
{
    return output->max_error.value;
}

/* Holds the true value at each tuple that occurs. */
static inline struct bounds output_reach(const struct output *output)
{
    return output->has_reach ? output->reach : UNBOUNDED;
}

/* The least share of its limit that an output has anywhere within bounds on the variables. */
static inline double limit_share(const struct spec *spec, const struct output *output,
                                 const struct bounds *variables)
{
    const struct bounds *settings = variables + spec_argument_count(spec);
    double share = 1;
    for (int i = 0; i < spec->cells.count && output->shares; i++) {
        bool meets = output->shares[i] < share;
        for (int j = 0; j < spec->setting_count && meets; j++)
            meets = settings[j].lo <= (double)spec->cells.item[i].of[j].last &&
                    settings[j].hi >= (double)spec->cells.item[i].of[j].first;
        share = meets ? output->shares[i] : share;
    }
    return share;
}

/* The error that a limit leaves for a design once the result has been rounded; never quite 0. */
static inline double spare_of(double limit)
{
    return real_clamp(limit - 0.5, 0x1p-16, 0x1p33);
}

static inline double spare_error(const struct output *output)
{
    return spare_of(least_limit(output));
}

/* Then the error may equal the limit. */
static inline bool limit_is_rounding(const struct output *output)
{
    return least_limit(output) == 0.5;
}

#endif
