#include "dynamics/dynamics.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/figure.h"
#include "base/memory.h"
#include "graph/branch.h"

enum { DEFINED_BUDGET = 200000 }; /* a second or so; most formulas need one box */

/* The codes of an exact state stay under this, so that a sum of a few is still exact as a double.
 */
#define MOST_WIDE_CODE 0x1p47

unsigned states_behind(const struct dynamics *dynamics, int output)
{
    unsigned states = states_read(dynamics, output);
    for (unsigned before = 0; before != states;) {
        before = states;
        for (int i = 0; i < dynamics->spec.state_count; i++)
            states |= before >> i & 1 ? states_read(dynamics, state_output(&dynamics->spec, i)) : 0;
    }
    return states;
}

unsigned state_group(const struct dynamics *dynamics, int state)
{
    const struct spec *spec = &dynamics->spec;
    const unsigned behind = states_behind(dynamics, state_output(spec, state));
    unsigned group = 1U << state;
    for (int i = 0; i < spec->state_count; i++)
        group |=
            behind >> i & states_behind(dynamics, state_output(spec, i)) >> state & 1 ? 1U << i : 0;
    return group;
}

uint64_t settings_read(const struct dynamics *dynamics, unsigned states)
{
    const struct graph *graph = dynamics->graph;
    uint64_t variables = 0;
    for (int i = 0; i < dynamics->spec.state_count; i++)
        if (states >> i & 1)
            variables |= graph->at[graph->outputs[state_output(&dynamics->spec, i)].value].inputs;
    return variables >> spec_argument_count(&dynamics->spec);
}

void states_describe(struct text *text, const struct spec *spec, unsigned states)
{
    text_add(text, count_ones(states) > 1 ? "the states " : "the state ");
    for (int i = 0; i < spec->state_count; i++) {
        const int later = count_ones(states >> i >> 1);
        if (states >> i & 1)
            text_printf(text, "%s%s", spec->inputs[state_variable(spec, i)].name,
                        later > 1 ? ", "
                        : later   ? " and "
                                  : "");
    }
}

void box_of_states(struct box *box, const struct dynamics *dynamics, const struct bounds *states,
                   const struct cell *cell)
{
    const struct spec *spec = &dynamics->spec;
    box_of_domain(box, dynamics->graph);
    for (int i = 0; i < spec->state_count; i++)
        box->of[state_variable(spec, i)] = states[i];
    for (int i = 0; i < spec->setting_count && cell; i++)
        box->of[spec_argument_count(spec) + i] =
            (struct bounds){(double)cell->of[i].first, (double)cell->of[i].last};
}

static double lacks_value(void *graph, const struct box *box)
{
    return bounds_hold(box->of[((const struct graph *)graph)->is_defined], 0) ? INFINITY : 0;
}

bool has_values(const struct dynamics *dynamics, const struct bounds *states)
{
    struct encloser encloser = encloser_new(dynamics->graph);
    struct box box;
    box_of_states(&box, dynamics, states, NULL);
    const struct claim claim = {lacks_value, .context = dynamics->graph, .budget = DEFINED_BUDGET,
                                .domain = box.of};
    const bool holds = branch_and_bound(&encloser, &claim).end == PROOF_HOLDS;
    encloser_clear(&encloser);
    return holds;
}

void dynamics_free(struct dynamics *dynamics)
{
    if (!dynamics)
        return;
    graph_free(dynamics->graph);
    for (int i = 0; i < dynamics->spec.state_count; i++)
        if (dynamics->kinds[i] == STATE_EXACT)
            constant_clear(&dynamics->spec.inputs[state_variable(&dynamics->spec, i)].scale);
    free(dynamics);
}

/* Its graph is NULL if the formula is too large. */
static struct dynamics *begin(const struct spec *spec, unsigned barred)
{
    struct dynamics *dynamics = memory_new(1, sizeof *dynamics);
    dynamics->spec = *spec;
    for (int i = 0; i < spec->state_count; i++) {
        /* No rule may rely on a state's clamps, since a rounded value can pass them. */
        struct format *format = &dynamics->spec.inputs[state_variable(spec, i)];
        format->min = -(format->max = (int64_t)MOST_STATE);
        dynamics->kinds[i] = state_drifts(&spec->states[i]) ? STATE_DRIFTING : STATE_ROUNDED;
        dynamics->initial[i] = constant_bounds(&spec->states[i].initial);
    }
    find_exact_states(dynamics, barred);
    dynamics->graph = graph_to_enclose(&dynamics->spec);
    return dynamics;
}

/* The exact states, as bits, that are better rounded. One that feeds itself may have no other way.
 */
static unsigned find_too_wide(const struct dynamics *dynamics, unsigned unbounded)
{
    const struct spec *spec = &dynamics->spec;
    unsigned found = 0;
    for (int i = 0; i < spec->state_count; i++) {
        const bool may_be_wide =
            spec->allow_int64 && states_behind(dynamics, state_output(spec, i)) >> i & 1;
        const bool is_too_wide = unbounded ? unbounded >> i & 1
                                           : bounds_most(state_range(dynamics, i)) >
                                                 (may_be_wide ? MOST_WIDE_CODE : INT32_MAX);
        found |= dynamics->kinds[i] == STATE_EXACT && is_too_wide ? 1U << i : 0;
    }
    return found;
}

static bool refuse_reach(const struct dynamics *dynamics, int result, struct problem *problem)
{
    const struct output *output = &dynamics->spec.outputs[result];
    const struct bounds reach = dynamics->reach[result];

    problem_set(problem, STATUS_BAD_INPUT, output->format.place,
                "over all sequences of inputs, %s is proved only to stay within codes %s to %s; "
                "the output holds codes %" PRId64 " to %" PRId64,
                output_title(output).text, figure_below(reach.lo, 7).text,
                figure_above(reach.hi, 7).text, output->format.min, output->format.max);

    return problem_fix(problem,
                       "set %s to true; or narrow an input's min or max, or choose a wider output "
                       "type or a smaller scale",
                       output->format.name ? "the output's saturate" : "output.saturate");
}

static bool check_results(struct dynamics *dynamics, struct problem *problem)
{
    const struct spec *spec = &dynamics->spec;
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct output *output = &spec->outputs[i];
        find_reach(dynamics, i);
        const struct bounds reach = dynamics->reach[i];
        const bool is_beyond = reach.lo < (double)output->format.min - RANGE_ALLOWANCE ||
                               reach.hi > (double)output->format.max + RANGE_ALLOWANCE;
        /* With no bound, the proof of one call decides. */
        if (is_beyond && !output->saturate && !output->format.period &&
            bounds_most(reach) < INFINITY)
            return refuse_reach(dynamics, i, problem);
    }
    return true;
}

struct dynamics *dynamics_new(const struct spec *spec, struct problem *problem)
{
    for (unsigned barred = 0;;) {
        struct dynamics *dynamics = begin(spec, barred);
        const unsigned unbounded = dynamics->graph ? find_ranges(dynamics) : 0;
        const unsigned too_wide = dynamics->graph ? find_too_wide(dynamics, unbounded) : 0;
        if (!dynamics->graph) {
            problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                        "the routine needs more than %d operations", GRAPH_MAX_QUANTITIES);
            problem_set_fix(problem, "split it into several configs");
        } else if (!too_wide && unbounded) {
            refuse_growth(dynamics, unbounded, problem);
        } else if (!too_wide && check_results(dynamics, problem)) {
            return dynamics;
        }
        dynamics_free(dynamics);
        if (!too_wide)
            return NULL;
        barred |= too_wide;
    }
}
