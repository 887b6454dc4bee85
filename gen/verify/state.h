/* The proof for a routine with state, on top of the proof of one call. */
#ifndef FPGEN_VERIFY_STATE_H
#define FPGEN_VERIFY_STATE_H

#include "dynamics/plan.h"
#include "verify/verify.h"

enum { MOST_STRETCHES = 96, SEQUENCE_RUNS = 4 };

/* Calls that take two tuples in turn, each `half` times. */
struct stretch_of_calls {
    bool restarts; /* with NAME_init, and the settings of the first tuple */
    struct tuple tuples[2];
    int half, length;
    double truths[CONFIG_MAX_RESULTS]; /* at its last call, as tuple_error gives them */
};

struct state_verdict {
    enum state_kind kinds[CONFIG_MAX_STATES];
    /* In the state's own units: the true range, and the most error at any call or drift in one. */
    struct bounds ranges[CONFIG_MAX_STATES];
    double errors[CONFIG_MAX_STATES];
    /* The largest error of each result that was seen, if the true routine keeps its own drifting
     * states. */
    double with_drift[CONFIG_MAX_RESULTS];
    bool survives_configure; /* the proof holds when the settings change between calls */
    struct stretch_of_calls stretches[MOST_STRETCHES]; /* that were run */
    int stretch_count;
};

/* The verdict is that of the plan's call. Its errors become those of any call of any sequence,
 * within the limits of the reference's spec. */
MUST_CHECK bool verify_state(struct state_verdict *own, struct verdict *verdict,
                             const struct program *program, const struct state_plan *plan,
                             const struct reference *reference);

/* simulation.c: the generated code, beside the routine as it was written. */
struct simulation {
    const struct spec *spec; /* of a call */
    const struct program *program;
    unsigned rounded; /* the states, as bits, whose true values differ from their codes */
    struct tuple codes;
    double true_codes[MAX_VARIABLES];
    /* Of the last call. A true result is clamped, or in the turn of the generated one. */
    int64_t results[MAX_OUTPUTS];
    double truths[MAX_OUTPUTS];
};

enum call_end { CALL_MADE, CALL_NOT_PROMISED, CALL_FAULTY };

/* With the settings of a tuple. */
void simulation_start(struct simulation *simulation, const struct spec *spec,
                      const struct program *program, const struct state_verdict *states,
                      const struct tuple *tuple);
/* With the inputs of a tuple. Unless the call is made, no state changes. */
enum call_end simulation_call(struct simulation *simulation, const struct tuple *tuple);
/* The calls that a simulation can make in about a second. */
int simulation_length(const struct spec *spec);

/* sequences.c: runs stretches of calls against the verdict, and sums the generated test's walk. */
enum fault run_sequences(struct state_verdict *own, struct verdict *verdict,
                         const struct program *program, const struct spec *call,
                         const struct spec *given);

/* That walk has so many runs from NAME_init. Run n holds each tuple for 4^n calls. */
enum { WALK_RUNS = 6, WALK_CALLS = 4096 };

#endif
