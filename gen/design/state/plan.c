/* Gives each state the rounding that the results can bear, and a format that allows it. */
#include "design/state/state.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "kernel/range.h"
#include "read/config/limit.h"
#include "read/config/signature.h"

enum { MOST_ROUNDS = 40, MOST_BITS = 47 };

/* A state's limit is at least so many of its codes, of which its last rounding takes a half. The
 * second is used only to stay within 32 bits. */
#define USUAL_CODES 2.0
#define LEAST_CODES 0.75
/* Any limit from a half to 1 asks for a whole value to be exact. */
#define EXACT_LIMIT 0.75
#define DRIFT_INHERITED 0.5 /* the share of max_drift that may come from other states */
/* Each limit leaves this share unused, for the verifier's own roundings. */
#define UNUSED 0x1p-9
#define LEAST_CUT 1.05 /* by which the roundings shrink, if they were too large */

struct planner {
    const struct state_budget *budget;
    const struct dynamics *dynamics;
    const struct spec *spec;
    struct state_policy policy;
    struct premises premises;
    struct gains *gains;
    struct roundings *roundings; /* of each cell */
    double allowed[MAX_OUTPUTS], inherited[MAX_OUTPUTS];
    double scales[CONFIG_MAX_STATES], errors[CONFIG_MAX_STATES];
    int sources[CONFIG_MAX_STATES]; /* for a state that only copies another; else -1 */
    int worst;                      /* the output that inherits too much */
};

static bool is_rounded(const struct planner *p, int state)
{
    return p->dynamics->kinds[state] == STATE_ROUNDED;
}

static double max_drift(const struct planner *p, int state)
{
    return p->spec->states[state].max_drift.value;
}

/* A state whose next value is another's can have that one's codes. */
static void find_copies(struct planner *p)
{
    const struct spec *spec = p->spec;
    for (int i = 0; i < spec->state_count; i++) {
        const struct node *root = formula_root(&spec->outputs[state_output(spec, i)].formula);
        const int source = root->input - spec_input_count(spec);
        const bool copies = root->kind == NODE_X && spec_is_state(spec, root->input) &&
                            is_rounded(p, i) && is_rounded(p, source) &&
                            spec->states[i].initial.value == 0;
        p->sources[i] = copies ? source : -1;
        for (int at = p->sources[i]; at >= 0 && at <= i && p->sources[i] >= 0; at = p->sources[at])
            p->sources[i] = at == i ? -1 : p->sources[i];
    }
}

static void allow(struct planner *p)
{
    const struct spec *spec = p->spec;
    for (int i = 0; i < spec_result_count(spec); i++)
        p->allowed[i] = (least_limit(&spec->outputs[i]) - 0.5) * p->policy.share /
                        (1 + spec->outputs[i].max_relative_error.value);
    for (int i = 0; i < spec->state_count; i++)
        p->allowed[state_output(spec, i)] =
            is_rounded(p, i)                 ? state_size(p->dynamics, i) * DOMAIN_ROOM / 8
            : state_drifts(&spec->states[i]) ? max_drift(p, i) * DRIFT_INHERITED
                                             : INFINITY;
}

/* The states that round share each output's allowance equally. Jumps are left to the later rounds.
 */
static void share_cell(struct planner *p, int cell)
{
    const struct spec *spec = p->spec;
    struct gains *gains = memory_copy(&p->gains[cell], 1, sizeof *gains);
    unsigned rounding = 0;
    for (int i = 0; i < spec->output_count; i++)
        gains->of[i].driven = exactly(0);
    for (int i = 0; i < spec->state_count; i++)
        rounding |= is_rounded(p, i) && p->sources[i] < 0 ? 1U << i : 0;
    for (int i = 0; i < spec->state_count; i++) {
        struct roundings unit = {{0}};
        double errors[CONFIG_MAX_STATES];
        if (!(rounding >> i & 1))
            continue;
        unit.of[i] = 1;
        (void)errors_solve(errors, p->dynamics, gains, &unit, 1);
        double weight = 1 / p->allowed[state_output(spec, i)];
        for (int j = 0; j < spec->output_count; j++) {
            const double own = inherited_error(gains, j, unit.of, errors, spec->state_count) *
                               count_ones(states_behind(p->dynamics, j) & rounding) / p->allowed[j];
            weight = real_is_finite(own) ? real_max(weight, own) : weight;
        }
        p->roundings[cell].of[i] = 1 / weight;
    }
    free(gains);
}

/* With one step, a state has one error for all cells. So no cell may take more than the strictest
 * allows. */
static void level_cells(struct planner *p)
{
    const int cells = p->budget->cells.count, states = p->spec->state_count;
    struct roundings *errors = memory_new((size_t)cells, sizeof *errors);
    for (int i = 0; i < cells; i++)
        (void)errors_solve(errors[i].of, p->dynamics, &p->gains[i], &p->roundings[i], 1);
    for (int j = 0; j < states; j++) {
        double least = INFINITY;
        for (int i = 0; i < cells; i++)
            least = real_min(least, errors[i].of[j]);
        for (int i = 0; i < cells && least > 0 && real_is_finite(least); i++)
            p->roundings[i].of[j] *= least / errors[i].of[j];
    }
    free(errors);
}

static struct bounds rounding_of(const struct planner *p, int state)
{
    struct bounds all = NO_BOUNDS;
    for (int i = 0; i < p->budget->cells.count; i++)
        all = bounds_hull(all, exactly(p->roundings[i].of[state]));
    return all;
}

/* The least unit x 2^n that is over the value. */
static double scale_over(double unit, double value)
{
    return ldexp(unit, real_bit_length(value / unit));
}

static double choose_scale(const struct planner *p, int state)
{
    /* A drifting state's range ends between two codes, which takes one more. */
    const double limit = is_rounded(p, state) ? rounding_of(p, state).lo
                                              : max_drift(p, state) * (1 - DRIFT_INHERITED) / 3;
    const double size = state_size(p->dynamics, state) * (1 + DOMAIN_ROOM / 4),
                 unit = p->policy.unit;
    const double usual = scale_over(unit, USUAL_CODES / limit),
                 least = scale_over(unit, LEAST_CODES / limit);
    const double most_narrow = scale_over(unit, INT32_MAX / size) / 2;
    if (usual > most_narrow)
        return least <= most_narrow && !p->policy.is_roomy ? most_narrow : usual;
    return usual * size <= INT16_MAX || !p->policy.bits
               ? usual
               : real_max(usual, scale_over(unit, power_of_two(p->policy.bits) / size) / 2);
}

static double initial_code(const struct planner *p, int state)
{
    return round(bounds_middle(p->dynamics->initial[state]) * p->scales[state]) + 0.0;
}

/* Returns whether some state starts with an error. */
static bool choose_scales(struct planner *p)
{
    bool has_start = false;
    for (int i = 0; i < p->spec->state_count; i++) {
        int source = i;
        while (p->sources[source] >= 0)
            source = p->sources[source];
        p->scales[i] = p->dynamics->kinds[i] == STATE_EXACT ? 1 : choose_scale(p, source);
        const struct bounds initial =
            bounds_divide(exactly(initial_code(p, i)), exactly(p->scales[i]));
        p->premises.start[i] =
            is_rounded(p, i) ? bounds_most(bounds_subtract(initial, p->dynamics->initial[i])) : 0;
        has_start |= p->premises.start[i] > 0;
    }
    return has_start;
}

/* The most that any output inherits, as a share of its allowance. */
static double judge(struct planner *p, struct gauge *gauge)
{
    const int cells = p->budget->cells.count, states = p->spec->state_count;
    double most = 0;
    const bool has_start = choose_scales(p);
    if (p->budget->has_jumps)
        (void)errors_solve(p->premises.guess, p->dynamics, p->gains, p->roundings, cells);
    gauge->premises = p->premises;
    for (int i = 0; i < cells && (has_start || p->budget->has_jumps); i++)
        gains_find(&p->gains[i], gauge, &p->budget->cells.item[i]);
    if (errors_solve(p->errors, p->dynamics, p->gains, p->roundings, cells) >= 0)
        return INFINITY;
    for (int j = 0; j < p->spec->output_count; j++) {
        p->inherited[j] = 0;
        for (int i = 0; i < cells; i++)
            p->inherited[j] =
                real_max(p->inherited[j],
                         inherited_error(&p->gains[i], j, p->roundings[i].of, p->errors, states));
        const double share = p->inherited[j] > 0 ? p->inherited[j] / p->allowed[j] : 0;
        p->worst = share > most ? j : p->worst;
        most = real_max(most, share);
    }

    return most;
}

static bool fit_roundings(struct planner *p)
{
    struct gauge gauge = {p->dynamics, .encloser = encloser_new(p->dynamics->graph)};
    double share = INFINITY;
    for (int i = 0; i < p->budget->cells.count; i++)
        share_cell(p, i);
    if (p->premises.is_one_step)
        level_cells(p);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        share = judge(p, &gauge);
        if (share <= LEAST_CUT || !real_is_finite(share))
            break;
        for (int i = 0; i < p->budget->cells.count * p->spec->state_count; i++)
            p->roundings[i / p->spec->state_count].of[i % p->spec->state_count] /= share;
    }
    encloser_clear(&gauge.encloser);
    return share <= LEAST_CUT;
}

/* The codes that a state may take. */
static struct bounds codes_of(const struct planner *p, int state)
{
    const struct bounds range = state_range(p->dynamics, state), scale = exactly(p->scales[state]);
    const struct bounds all = bounds_inwards(bounds_multiply(p->premises.domain[state], scale));
    const struct bounds near = bounds_multiply(bounds_add(range, within(p->errors[state])), scale);
    return bounds_meet(all, (struct bounds){floor(near.lo), ceil(near.hi)});
}

/* Without a proof that holds when the settings change, every value keeps its clamp. */
static bool may_use_reach(const struct planner *p)
{
    return !p->dynamics->needs_fixed_settings &&
           (p->premises.is_one_step || p->budget->cells.count == 1);
}

static void set_limit(struct state_plan *plan, const struct planner *p, int state)
{
    const int index = state_output(p->spec, state), cells = p->budget->cells.count;
    struct output *next = &plan->call.outputs[index];
    const double most = rounding_of(p, state).hi, scale = p->scales[state];
    next->is_whole = p->dynamics->kinds[state] == STATE_EXACT || p->sources[state] >= 0;
    next->max_error.value =
        next->is_whole ? EXACT_LIMIT
        : is_rounded(p, state)
            ? most * scale * (1 - UNUSED)
            : (max_drift(p, state) - p->inherited[index]) * (1 - UNUSED) * scale - 1;
    next->stays_in_range = may_use_reach(p) && p->dynamics->kinds[state] != STATE_DRIFTING &&
                           !(p->premises.saturating >> state & 1);
    if (next->is_whole || !is_rounded(p, state) || cells == 1)
        return;
    double *shares = plan->shares + (size_t)state * (size_t)cells;
    for (int i = 0; i < cells; i++)
        shares[i] = p->roundings[i].of[state] / most;
    next->shares = shares;
}

/* False if it needs too many bits. */
static bool set_format(struct state_plan *plan, const struct planner *p, int state)
{
    struct spec *call = &plan->call;
    struct format *format = &call->inputs[state_variable(call, state)],
                  *next = &call->outputs[state_output(call, state)].format;
    const struct bounds codes = codes_of(p, state);
    if (!(bounds_most(codes) < power_of_two(MOST_BITS)) ||
        !range_type(&format->type, (struct range){codes.lo, codes.hi}, 8) ||
        (type_bits(format->type) > 32 && !call->allow_int64))
        return false;
    mpq_t scale;
    mpq_init(scale);
    if (p->dynamics->kinds[state] != STATE_EXACT ||
        !formula_rational(scale,
                          &p->dynamics->spec.inputs[state_variable(call, state)].scale.formula))
        mpq_set_d(scale, p->scales[state]);
    constant_set_rational(&format->scale, scale);
    mpq_clear(scale);
    format->is_real = next->is_real = false;
    next->type = format->type;
    next->scale = format->scale;
    next->min = format->min = (int64_t)codes.lo;
    next->max = format->max = (int64_t)codes.hi;
    call->states[state].initial_code =
        (int64_t)real_clamp(initial_code(p, state), codes.lo, codes.hi);
    return true;
}

/* A result whose true values fit is not refused for states that never occur together. */
static void set_result(struct state_plan *plan, const struct planner *p, int index)
{
    struct output *output = &plan->call.outputs[index];
    const struct bounds reach = p->dynamics->reach[index];
    const double limit = least_limit(output), relative = output->max_relative_error.value;
    const double inherited = p->inherited[index] * (1 + UNUSED);
    const double kept = inherited > 0 ? (1 - inherited * (1 + relative) / limit) * (1 - UNUSED) : 1;
    if (inherited > 0) {
        output->max_error = (struct constant){.value = limit * kept};
        output->max_relative_error = (struct constant){.value = relative * kept};
    }
    output->saturate |= real_is_finite(bounds_most(reach));
    output->has_reach = may_use_reach(p) && real_is_finite(bounds_most(reach));
    output->reach = bounds_add(reach, within(inherited));
}

static struct state_plan *make_plan(const struct planner *p, struct problem *problem)
{
    const struct spec *spec = p->spec;
    const struct cells *cells = &p->budget->cells;
    struct state_plan *plan = memory_new(1, sizeof *plan);
    plan->call = spec_of_call(spec);
    plan->call.cells = (struct cells){
        memory_copy(cells->item, (size_t)cells->count, sizeof *cells->item), cells->count};
    plan->shares = memory_new((size_t)cells->count * CONFIG_MAX_STATES, sizeof *plan->shares);
    plan->premises = p->premises;
    memcpy(plan->errors, p->errors, sizeof p->errors);
    for (int i = 0; i < spec->state_count; i++)
        plan->call.inputs[state_variable(spec, i)].scale = (struct constant){0};
    for (int i = 0; i < spec_result_count(spec); i++)
        set_result(plan, p, i);
    for (int i = 0; i < spec->state_count; i++) {
        set_limit(plan, p, i);
        if (set_format(plan, p, i))
            continue;
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        problem_set(problem, STATUS_UNMET, format->place,
                    "the state %s needs %d bits, and may have %d", format->name,
                    real_bit_length(bounds_most(codes_of(p, i))) + 1,
                    spec->allow_int64 ? MOST_BITS + 1 : 32);
        if (is_rounded(p, i))
            offer_drift(problem, p->dynamics, 1U << i,
                        spec->allow_int64 ? "raise max_error, or "
                                          : "set allow_int64 to true, or raise max_error, or ");
        else
            problem_set_fix(problem, "raise its max_drift, or narrow its min and max");
        state_plan_free(plan);
        return NULL;
    }
    return plan;
}

static void refuse(const struct planner *p, struct problem *problem)
{
    const struct output *output = &p->spec->outputs[p->worst];
    const unsigned states =
        states_read(p->dynamics, p->worst) & states_of_kind(p->dynamics, STATE_ROUNDED);
    const bool is_rounding = !output->state_name && limit_is_rounding(output);
    struct text names = {0};
    states_describe(&names, p->spec, states);
    problem_set(
        problem, STATUS_UNMET, output->function_place,
        is_rounding
            ? "%s cannot be correctly rounded, because it needs %s, which must be rounded too"
            : "%s jumps or has no bounded slope in %s, so the least rounding there may change it "
              "by too much",
        output_title(output).text, names.data);
    offer_drift(problem, p->dynamics, states, is_rounding ? "raise max_error, or " : "");
    text_clear(&names);
}

struct state_plan *state_plan_new(const struct state_budget *budget, const struct spec *spec,
                                  struct state_policy policy, struct problem *problem)
{
    const size_t cells = (size_t)budget->cells.count;
    struct planner p = {budget,
                        budget->dynamics,
                        spec,
                        policy,
                        budget->premises,
                        memory_copy(budget->gains, cells, sizeof *p.gains),
                        .roundings = memory_new(cells, sizeof *p.roundings)};
    find_copies(&p);
    allow(&p);
    struct state_plan *plan = NULL;
    if (fit_roundings(&p))
        plan = make_plan(&p, problem);
    else
        refuse(&p, problem);
    free(p.gains);
    free(p.roundings);
    return plan;
}

void state_plan_free(struct state_plan *plan)
{
    if (!plan)
        return;
    for (int i = 0; i < plan->call.state_count; i++)
        constant_clear(&plan->call.inputs[state_variable(&plan->call, i)].scale);
    free(plan->call.cells.item);
    free(plan->shares);
    free(plan);
}
