/* How designs are compared. docs/config.md states the rule. */
#ifndef FPGEN_COST_SCORE_H
#define FPGEN_COST_SCORE_H

#include "kernel/program.h"
#include "read/config/config.h"

/* Lower is better. What is not optimised still breaks ties. */
static inline double score_of(const struct spec *spec, struct price price)
{
    const double time_per_byte = 0x1p-12; /* so that 4 kB weigh one instruction */
    return spec->optimize == OPTIMIZE_SPEED
               ? price.time + price.bytes * time_per_byte
               : price.bytes +
                     price.time * (spec->runs_once ? time_per_byte : spec->target->bytes_per_time);
}

/* Infinity if the spec does not allow it. */
double score_of_program(const struct spec *spec, const struct program *program);

struct best {
    struct program *program; /* NULL until there is one */
    double score;            /* that a design must be below, to have a chance */
    double least;            /* of all scores so far */
    bool multiplies_often;   /* so a longer search is likely to find a leaner one */
};

#define NO_BEST ((struct best){NULL, INFINITY, INFINITY, false})

/* Whether a program is better than the best. Its score counts from now on either way. */
bool best_is_beaten(struct best *best, const struct program *program, const struct spec *spec);
/* Keeps the better program, and frees the other. It may be NULL. */
void best_offer(struct best *best, struct program *program, const struct spec *spec);

/* Whether the target avoids 64-bit types, and code with one could still reach this score. */
bool score_has_room_for_int64(const struct spec *spec, double score);

#endif
