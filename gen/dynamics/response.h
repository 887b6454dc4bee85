/* Bounds a linear system for all time, by the sum of the sizes of its impulse response. */
#ifndef FPGEN_DYNAMICS_RESPONSE_H
#define FPGEN_DYNAMICS_RESPONSE_H

#include "graph/graph.h"

enum { MOST_DRIVES = 48 }; /* later ones count as a rest, which forgets that rows share them */

/*
 * At each call, its value is the constant, each state times its gain, and each drive times its
 * weight, give or take the rest. A gain may be off by its doubt. A drive is anything from -1 to 1,
 * and is the same in all rows.
 */
struct linear_row {
    double constant, rest;
    double gain[CONFIG_MAX_STATES], doubt[CONFIG_MAX_STATES];
    double weight[MOST_DRIVES];
};

struct linear_system {
    int states, drives;
    struct linear_row next[CONFIG_MAX_STATES];
    struct bounds start[CONFIG_MAX_STATES];
};

/*
 * A row's value lies within `driven`, give or take two sums. One is of any further rest of each
 * state's row. The other is of the largest size that each state has had.
 */
struct response {
    struct bounds driven;
    double of_rest[CONFIG_MAX_STATES], of_size[CONFIG_MAX_STATES];
};

/* Sets a gain and its doubt. */
void row_set_gain(struct linear_row *row, int state, struct bounds gain);

/* Whether the response of some states, as bits, seems to die out soon enough to be summed. No proof
 * rests on it. */
bool system_decays(const struct linear_system *system, unsigned states);

/*
 * With `is_one_step`, it looks back one call only. Then it holds even if the system changes between
 * calls. Else it follows the response until that has died out, and adds the calls to `work`.
 */
struct response response_of(const struct linear_system *system, const struct linear_row *row,
                            bool is_one_step, long *work);

/* How far from `driven` the value may be, rounded up. `rests` may be NULL. */
double response_spread(const struct response *response, const double *rests, const double *sizes,
                       int states);

/*
 * For some states, as bits, finds about the least sizes with sizes = given + of_size x sizes. The
 * others' are known. It returns -1, or a state that feeds itself with a gain of 1 or more. The
 * caller must check the sizes.
 */
int sizes_solve(double *sizes, const struct response *of_states, const double *given,
                unsigned states, int count);

#endif
