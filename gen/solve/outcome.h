/* All that is known of a finished design. */
#ifndef FPGEN_SOLVE_OUTCOME_H
#define FPGEN_SOLVE_OUTCOME_H

#include "base/figure.h"
#include "design/classic/derive.h"
#include "solve/user_points.h"
#include "verify/floats.h"
#include "verify/state.h"

/* For a routine with state. The outcome's reference is that of one call. */
struct state_outcome {
    struct state_plan *plan;
    struct reference call;
    struct state_verdict verdict;
};

struct outcome {
    const struct reference *reference;
    struct variant
        *composed; /* holds the reference, if a formula of one input had to be composed */
    struct state_outcome *state; /* NULL without state */
    struct program *program;
    struct float_form *floats; /* NULL without float_name */
    enum method method;
    struct classic classic; /* for METHOD_CLASSIC */
    struct verdict verdict;
    struct user_points user_points;
    char passed_over[PROBLEM_TEXT_SIZE]; /* why an earlier method was not used, or empty */
    struct problem
        part_failure;         /* why the last part that could not be made was not; else STATUS_OK */
    bool is_hopeless;         /* that failure is the whole story, with its own fix */
    int failed_output;        /* that needed it */
    struct warnings warnings; /* about the design; the spec has those about the config */
};

/* One call of the generated function. A true value is in codes, and is NaN where none is promised.
 */
struct call_result {
    int64_t codes[MAX_OUTPUTS];
    double truths[MAX_OUTPUTS];
    int calls; /* that were made */
};
/* Each code must be callable. With state, it is the last of up to so many calls with those codes.
 */
MUST_CHECK bool outcome_call(struct call_result *result, const struct outcome *outcome,
                             const struct tuple *codes, int calls);

/* What the error of a routine is proved for. */
static inline const char *proved_for(const struct spec *spec)
{
    if (drifting_states(spec))
        return "each call by itself; the drift of the states is not included";
    return spec->state_count
               ? (spec->setting_count ? "all settings, at each call of any sequence of inputs"
                                      : "each call of any sequence of inputs")
           : spec->setting_count ? "all inputs and settings"
                                 : "all inputs";
}

static inline bool outcome_is_monotonic(const struct outcome *outcome)
{
    return outcome->verdict.backstep == 0;
}

static inline struct figure outcome_error_of(const struct outcome *outcome, int output)
{
    return figure_of_error(outcome->verdict.outputs[output].max_error,
                           least_limit(&outcome->reference->spec->outputs[output]));
}

static inline struct figure outcome_error(const struct outcome *outcome)
{
    return outcome_error_of(outcome, 0);
}

/* An error in LSB, in the user's units. */
static inline struct figure output_in_units(const struct output *output, double error, int digits)
{
    return figure_above(error / fabs(output->format.scale.value), digits);
}

static inline struct figure outcome_in_units(const struct outcome *outcome, double error,
                                             int digits)
{
    return output_in_units(&outcome->reference->spec->output, error, digits);
}

#endif
