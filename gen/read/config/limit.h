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
