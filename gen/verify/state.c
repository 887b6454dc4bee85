/*
 * The errors of the states hold by induction: if they have held so far, the gains show that they
 * hold after the next call. Only the formats, the limits and the claimed errors come from the plan.
 */
#include "verify/state.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/cells.h"

/* A limit is a double, made from the config's numbers by a few roundings. This is far more than
 * their sum. */
#define LIMIT_ROUNDING 0x1p-30

struct state_proof {
    const struct spec *given, *call;
    const struct dynamics *dynamics;
    const struct state_plan *plan;
    struct verdict *verdict;
    struct gains *gains;
    struct roundings *roundings;
    double errors[CONFIG_MAX_STATES], inherited[MAX_OUTPUTS];
};

static bool holds_all(struct bounds outer, struct bounds inner)
{
    return outer.lo <= inner.lo && inner.hi <= outer.hi;
}

/* From the call's codes to those of the dynamics. */
static struct bounds in_dynamics(const struct state_proof *p, int state, struct bounds codes)
{
    return bounds_divide(codes, exactly(plan_ratio(p->plan, p->dynamics, state)));
}

static struct bounds in_call(const struct state_proof *p, int state, struct bounds values)
{
    return bounds_multiply(values, exactly(plan_ratio(p->plan, p->dynamics, state)));
}

static struct bounds codes_of(const struct format *format)
{
    return (struct bounds){(double)format->min, (double)format->max};
}

static bool have_one_format(const struct format *a, const struct format *b)
{
    return a->type == b->type && a->min == b->min && a->max == b->max &&
           a->offset.value == b->offset.value &&
           formulas_are_equal(&a->scale.formula, &b->scale.formula);
}

static bool is_same_routine(const struct state_proof *p)
{
    const struct spec *given = p->given, *call = p->call;
    bool is_same = call->arity == given->arity && call->output_count == given->output_count &&
                   formulas_are_equal(&call->where, &given->where);
    for (int i = 0; i < given->arity && is_same; i++)
        is_same = spec_is_state(given, i) || have_one_format(&call->inputs[i], &given->inputs[i]);
    for (int i = 0; i < given->output_count && is_same; i++) {
        const int state = i - spec_result_count(given);
        is_same = formulas_are_equal(&call->outputs[i].formula, &given->outputs[i].formula) &&
                  have_one_format(&call->outputs[i].format,
                                  state < 0 ? &given->outputs[i].format
                                            : &call->inputs[state_variable(call, state)]);
    }
    for (int i = 0; i < given->where.count; i++) {
        const struct node *node = &given->where.nodes[i];
        is_same &= node->kind != NODE_X || !spec_is_state(given, node->input) ||
                   p->dynamics->kinds[node->input - spec_input_count(given)] != STATE_ROUNDED;
    }
    return is_same;
}

/* The generated state stays within its format, and the true one within its range. The gains are for
 * a domain that holds both. */
static bool has_sound_format(const struct state_proof *p, int state)
{
    const struct format *format = &p->call->inputs[state_variable(p->call, state)];
    const struct premises *premises = &p->plan->premises;
    const struct bounds range = state_range(p->dynamics, state), codes = codes_of(format);
    const struct bounds first = exactly((double)p->call->states[state].initial_code);
    const struct bounds start =
        bounds_subtract(in_dynamics(p, state, first), p->dynamics->initial[state]);
    if (!holds_all(codes, first) || !holds_all(premises->domain[state], range) ||
        format->offset.value != 0)
        return false;
    if (p->dynamics->kinds[state] == STATE_EXACT)
        return formulas_are_equal(
                   &format->scale.formula,
                   &p->dynamics->spec.inputs[state_variable(p->call, state)].scale.formula) &&
               holds_all(codes, range) && bounds_are(start, 0) &&
               p->verdict->outputs[state_output(p->call, state)].max_error == 0;
    if (!(format->scale.value > 0) ||
        !bounds_are(constant_bounds(&format->scale), format->scale.value))
        return false;
    if (p->dynamics->kinds[state] == STATE_DRIFTING)
        return holds_all(range, in_dynamics(p, state, codes)) &&
               bounds_most(start) <= p->given->states[state].max_drift.value;
    const struct bounds near = premises->saturating >> state & 1
                                   ? range
                                   : bounds_add(range, within(p->plan->errors[state]));
    return holds_all(codes, in_call(p, state, near)) &&
           holds_all(premises->domain[state], in_dynamics(p, state, codes)) &&
           bounds_most(start) <= premises->start[state];
}

/* What the proof of one call has shown of a next value, in a cell. */
static double rounding_in(const struct state_proof *p, int state, int cell)
{
    const struct output *next = &p->call->outputs[state_output(p->call, state)];
    const struct accuracy *accuracy = &p->verdict->outputs[state_output(p->call, state)];
    const double of_cell =
        next->shares ? least_limit(next) * next->shares[cell] * accuracy->limit_share : INFINITY;
    return in_dynamics(p, state,
                       exactly(real_min(accuracy->max_error,
                                        limit_is_rounding(next) || limit_varies(next) ? INFINITY
                                                                                      : of_cell)))
        .hi;
}

/* The step of the induction. It changes nothing unless that holds. */
static bool take_errors(struct state_proof *p, const double *errors)
{
    const int states = p->call->state_count;
    double inherited[MAX_OUTPUTS] = {0};
    bool holds = true;
    for (int cell = 0; cell < p->call->cells.count; cell++) {
        for (int i = 0; i < p->call->output_count; i++) {
            const int state = i - spec_result_count(p->call);
            const double own =
                inherited_error(&p->gains[cell], i, p->roundings[cell].of, errors, states);
            inherited[i] = real_max(inherited[i], own);
            if (state >= 0 && p->dynamics->kinds[state] == STATE_ROUNDED)
                holds &= bounds_add(exactly(own), exactly(p->roundings[cell].of[state])).hi <=
                             errors[state] &&
                         p->plan->premises.start[state] <= errors[state];
            else if (state >= 0)
                holds &=
                    errors[state] == 0 && (p->dynamics->kinds[state] == STATE_DRIFTING || own == 0);
        }
    }
    if (holds) {
        memcpy(p->errors, errors, sizeof p->errors);
        memcpy(p->inherited, inherited, sizeof inherited);
    }
    return holds;
}

static bool prove_errors(struct state_proof *p)
{
    const struct cells *cells = &p->call->cells;
    struct gauge gauge = {p->dynamics, p->plan->premises,
                          .encloser = encloser_new(p->dynamics->graph)};
    double tighter[CONFIG_MAX_STATES] = {0};
    for (int i = 0; i < cells->count; i++) {
        gains_find(&p->gains[i], &gauge, &cells->item[i]);
        for (int j = 0; j < p->call->state_count; j++)
            p->roundings[i].of[j] =
                p->dynamics->kinds[j] == STATE_ROUNDED ? rounding_in(p, j, i) : 0;
    }
    encloser_clear(&gauge.encloser);
    if (!take_errors(p, p->plan->errors))
        return false;
    /* A design seldom uses all that it was allowed. */
    bool is_tighter = errors_solve(tighter, p->dynamics, p->gains, p->roundings, cells->count) < 0;
    for (int i = 0; i < p->call->state_count; i++)
        is_tighter &= tighter[i] <= p->errors[i];
    if (is_tighter)
        (void)take_errors(p, tighter);
    return true;
}

static bool survives_configure(const struct state_proof *p)
{
    return !p->dynamics->needs_fixed_settings &&
           (p->plan->premises.is_one_step || p->call->cells.count == 1);
}

/* A cast may rest on it, so it must hold whatever becomes of the settings. */
static bool has_true_reach(const struct state_proof *p, int output)
{
    const struct output *own = &p->call->outputs[output];
    const int state = output - spec_result_count(p->call);
    const struct bounds reach =
        bounds_add(p->dynamics->reach[output], within(p->inherited[output]));
    const bool may_stay = state >= 0 && p->dynamics->kinds[state] != STATE_DRIFTING &&
                          !(p->plan->premises.saturating >> state & 1);
    return (survives_configure(p) || (!own->has_reach && !own->stays_in_range)) &&
           (!own->stays_in_range || may_stay) &&
           (!own->has_reach || (state < 0 && holds_all(own->reach, reach)));
}

/* A relative limit is a share of a value that is itself off by what is inherited. */
static bool add_inherited(struct state_proof *p, int result)
{
    const struct output *given = &p->given->outputs[result], *own = &p->call->outputs[result];
    struct accuracy *accuracy = &p->verdict->outputs[result];
    const double inherited = p->inherited[result], relative = given->max_relative_error.value;
    const struct bounds reach = p->dynamics->reach[result];
    const double own_share =
        real_max(least_limit(own) / least_limit(given),
                 limit_varies(own) ? own->max_relative_error.value / relative : 0);
    const bool fits =
        holds_all(bounds_add(codes_of(&given->format), within(RANGE_ALLOWANCE)), reach);
    accuracy->max_error = bounds_add(exactly(accuracy->max_error), exactly(inherited)).hi;
    accuracy->max_relative_error = inherited > 0 ? relative : accuracy->max_relative_error;
    accuracy->may_clamp = real_is_finite(bounds_most(reach))
                              ? !holds_all(bounds_add(codes_of(&given->format), within(0.5)), reach)
                              : accuracy->may_clamp;
    return (given->saturate || !own->saturate || fits) &&
           (inherited > 0 ? (own_share + inherited * (1 + relative) / least_limit(given)) *
                                    (1 + LIMIT_ROUNDING) <
                                1
                          : own_share <= 1);
}

/* A drifting state's codes stop short of its range. */
static bool describe_state(struct state_verdict *own, const struct state_proof *p, int state)
{
    const int output = state_output(p->call, state);
    const struct format *format = &p->call->outputs[output].format;
    const struct bounds range = state_range(p->dynamics, state);
    const double gap = real_max(
        bounds_subtract(exactly(range.hi), in_dynamics(p, state, exactly((double)format->max))).hi,
        bounds_subtract(in_dynamics(p, state, exactly((double)format->min)), exactly(range.lo)).hi);
    const struct bounds drift =
        bounds_add(in_dynamics(p, state, exactly(p->verdict->outputs[output].max_error)),
                   bounds_add(exactly(p->inherited[output]), exactly(gap)));
    own->kinds[state] = p->dynamics->kinds[state];
    own->ranges[state] = own->kinds[state] == STATE_EXACT
                             ? bounds_divide(range, constant_bounds(&format->scale))
                             : range;
    own->errors[state] = own->kinds[state] == STATE_DRIFTING ? drift.hi : p->errors[state];
    return own->kinds[state] != STATE_DRIFTING ||
           drift.hi * (1 + LIMIT_ROUNDING) < p->given->states[state].max_drift.value;
}

static bool prove(struct state_verdict *own, struct state_proof *p)
{
    const struct spec *call = p->call;
    bool holds = is_same_routine(p) && cells_cover(&call->cells, call);
    for (int i = 0; i < call->state_count && holds; i++)
        holds = has_sound_format(p, i);
    holds = holds &&
            (!states_of_kind(p->dynamics, STATE_ROUNDED) ||
             has_values(p->dynamics, p->plan->premises.domain)) &&
            prove_errors(p);
    for (int i = 0; i < call->output_count && holds; i++)
        holds = has_true_reach(p, i) &&
                (i < spec_result_count(call) ? add_inherited(p, i)
                                             : describe_state(own, p, i - spec_result_count(call)));
    own->survives_configure = survives_configure(p);
    return holds;
}

bool verify_state(struct state_verdict *own, struct verdict *verdict, const struct program *program,
                  const struct state_plan *plan, const struct reference *reference)
{
    const size_t cells = (size_t)plan->call.cells.count;
    struct state_proof p = {reference->spec,
                            &plan->call,
                            reference->of.dynamics,
                            plan,
                            verdict,
                            memory_new(cells, sizeof *p.gains),
                            .roundings = memory_new(cells, sizeof *p.roundings)};
    verdict->fault = prove(own, &p)
                         ? run_sequences(own, verdict, program, &plan->call, reference->spec)
                         : FAULT_UNPROVED;
    free(p.gains);
    free(p.roundings);
    return !verdict->fault;
}
