/* A plateau is a run of neighbouring inputs on which a kernel is proved to do the same. */
#ifndef FPGEN_KERNEL_PLATEAU_H
#define FPGEN_KERNEL_PLATEAU_H

#include "kernel/kernel.h"

/* They are 2^bits inputs long, and one of them starts at `start`. */
struct plateaus {
    int bits;
    int64_t start;
};

/* More bits than any input has: the whole span is one plateau. */
enum { PLATEAU_WHOLE = 40 };

/* The longest that each lie within one of both. */
struct plateaus plateaus_join(struct plateaus a, struct plateaus b);

/*
 * Within a span, the unrolled kernel gives one result on each of these, and overflows at all of a
 * plateau's inputs or at none. `edge` is only advice: a few inputs within which some slow value
 * takes its first step, so that there may be plateaus on each side. It is empty if there is none.
 */
struct plateaus plateaus_find(struct span *edge, const struct kernel *kernel, struct span inputs);

bool plateau_covers(const struct kernel *kernel, struct span inputs);

#endif
