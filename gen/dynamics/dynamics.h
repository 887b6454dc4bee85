/*
 * The dynamics of a routine with state: what holds at every call of every sequence of inputs.
 * docs/verification.md has the arguments.
 */
#ifndef FPGEN_DYNAMICS_DYNAMICS_H
#define FPGEN_DYNAMICS_DYNAMICS_H

#include "graph/enclose.h"

enum state_kind {
    STATE_EXACT,    /* it only takes whole codes, so the generated code has the true value */
    STATE_ROUNDED,  /* the generated code stays near the true value */
    STATE_DRIFTING, /* the true routine starts each call from the generated code's value */
};

struct dynamics {
    /* The config's, but an exact state has its scale. Any other is real, and its codes are values.
     */
    struct spec spec;
    struct graph *graph;
    enum state_kind kinds[CONFIG_MAX_STATES];
    struct bounds initial[CONFIG_MAX_STATES]; /* in those codes, as all else is here */
    struct bounds reach[MAX_OUTPUTS];         /* of each true result and each true state */
    unsigned followed;         /* the states, as bits, that form a stable linear system */
    bool needs_fixed_settings; /* for those to hold */
};

/* NULL if a state has no range, or a result leaves its output. */
struct dynamics *dynamics_new(const struct spec *spec, struct problem *problem);
void dynamics_free(struct dynamics *dynamics);

static inline struct bounds state_range(const struct dynamics *dynamics, int state)
{
    return dynamics->reach[state_output(&dynamics->spec, state)];
}

/* The states, as bits, that an output reads. */
static inline unsigned states_read(const struct dynamics *dynamics, int output)
{
    const struct graph *graph = dynamics->graph;
    const uint64_t variables = graph->at[graph->outputs[output].value].inputs;
    return (unsigned)(variables >> spec_input_count(&dynamics->spec) &
                      low_mask(dynamics->spec.state_count));
}

/* Those, and all that their next values read, and so on. */
unsigned states_behind(const struct dynamics *dynamics, int output);
/* A state, and all that both feed it and are fed by it. */
unsigned state_group(const struct dynamics *dynamics, int state);
/* The settings, as bits from the first, that the next values of some states read. */
uint64_t settings_read(const struct dynamics *dynamics, unsigned states);
/* As in "the states a and b". */
void states_describe(struct text *text, const struct spec *spec, unsigned states);

/* Each variable over its domain. The states have these bounds, and the settings those of the cell.
 */
void box_of_states(struct box *box, const struct dynamics *dynamics, const struct bounds *states,
                   const struct cell *cell);
/* Whether each formula is proved to have a value there, wherever `where` holds. */
bool has_values(const struct dynamics *dynamics, const struct bounds *states);

/* lattice.c: gives a scale to each state that can be exact, but for those that are barred. No proof
 * rests on it, since the verifier checks that each is exact. */
void find_exact_states(struct dynamics *dynamics, unsigned barred);

/* ranges.c: fills in `reach` for each state. Else it gives a group that has no range. */
unsigned find_ranges(struct dynamics *dynamics);
/* The same for a result, as far as it can. */
void find_reach(struct dynamics *dynamics, int result);

/* growth.c: the refusal of such a group, with inputs that show it to grow if it finds any. */
void refuse_growth(const struct dynamics *dynamics, unsigned group, struct problem *problem);

#endif
