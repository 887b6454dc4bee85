/* Finds the domain, the cells and the gains with which the states' errors have a bound. */
#include "design/state/state.h"

#include <stdlib.h>

#include "base/figure.h"
#include "base/memory.h"
#include "dynamics/cells.h"

enum {
    MOST_CELLS = 256,
    MOST_WORK = 100000000, /* as in dynamics/linear.c */
};

/* A cell's gain may be this many times that of its middle. */
#define TIGHT_ENOUGH 1.12
/* A proof of one step holds when the settings change too. That is worth one bit. */
#define ONE_STEP_WORTH 2.0
/* Of a state's range: a drift that 32 bits meet with ease. */
#define OFFERED_DRIFT 0x1p-20

struct study {
    struct gauge gauge;
    struct gains gains;
    int failed; /* the last state whose errors added up */
};

/* How far the states' errors grow, if each call adds the same share of each range. */
static double growth_in(struct study *s, const struct cell *cell)
{
    const struct dynamics *dynamics = s->gauge.dynamics;
    const struct spec *spec = &dynamics->spec;
    struct roundings roundings = {{0}};
    double errors[CONFIG_MAX_STATES], most = 1;
    gains_find(&s->gains, &s->gauge, cell);
    for (int i = 0; i < spec->state_count; i++)
        roundings.of[i] = dynamics->kinds[i] == STATE_ROUNDED ? state_size(dynamics, i) : 0;
    const int failed = errors_solve(errors, dynamics, &s->gains, &roundings, 1);
    s->failed = failed >= 0 ? failed : s->failed;
    for (int i = 0; i < spec->state_count; i++)
        most = real_max(most, errors[i] / state_size(dynamics, i));
    return failed >= 0 ? INFINITY : most;
}

static double growth_at_ends(struct study *s, bool is_one_step)
{
    const struct cell whole = cell_of_domain(&s->gauge.dynamics->spec);
    const struct cell first = cell_point(&whole, 0), last = cell_point(&whole, 1);
    s->gauge.premises.is_one_step = is_one_step;
    const double at_first = growth_in(s, &first);
    return real_max(at_first, growth_in(s, &last));
}

static double looseness(void *context, const struct cell *cell)
{
    struct study *s = context;
    const struct cell middle = cell_point(cell, 0.5);
    const double least = s->gauge.work > MOST_WORK ? INFINITY : growth_in(s, &middle);
    return real_is_finite(least) ? growth_in(s, cell) / least / TIGHT_ENOUGH : NAN;
}

static bool try_cells(struct state_budget *budget, struct study *s, bool is_one_step)
{
    const struct dynamics *dynamics = budget->dynamics;
    const uint64_t settings = settings_read(dynamics, states_of_kind(dynamics, STATE_ROUNDED));
    bool holds = true;
    s->gauge.premises.is_one_step = is_one_step;
    free(budget->cells.item);
    free(budget->gains);
    budget->cells =
        cells_cut(&dynamics->spec, &(struct cell_judge){looseness, s, settings, MOST_CELLS});
    budget->gains = memory_new((size_t)budget->cells.count, sizeof *budget->gains);
    for (int i = 0; i < budget->cells.count && holds; i++) {
        holds = real_is_finite(growth_in(s, &budget->cells.item[i]));
        budget->gains[i] = s->gains;
        for (int j = 0; j < dynamics->spec.output_count; j++)
            budget->has_jumps |= bounds_most(s->gains.of[j].driven) > 0;
    }
    budget->premises = s->gauge.premises;
    return holds;
}

/* With `keeps_signs`, an end moves only by a share of itself, and the state is clamped there. */
static bool try_domain(struct state_budget *budget, struct study *s, bool keeps_signs)
{
    const struct dynamics *dynamics = budget->dynamics;
    struct premises *premises = &s->gauge.premises;
    *premises = (struct premises){0};
    for (int i = 0; i < dynamics->spec.state_count; i++) {
        const struct bounds range = premises->domain[i] = state_range(dynamics, i);
        const double size = state_size(dynamics, i);
        if (dynamics->kinds[i] != STATE_ROUNDED)
            continue;
        const struct bounds room =
            keeps_signs ? (struct bounds){-fabs(range.lo), fabs(range.hi)} : within(size);
        premises->domain[i] = bounds_add(range, bounds_multiply(room, exactly(DOMAIN_ROOM)));
        premises->saturating |= real_min(-room.lo, room.hi) < size / 2 ? 1U << i : 0;
    }
    if (states_of_kind(dynamics, STATE_ROUNDED) && !has_values(dynamics, premises->domain))
        return false;
    const double of_one_step = growth_at_ends(s, true), of_all = growth_at_ends(s, false);
    return (of_one_step <= ONE_STEP_WORTH * of_all && real_is_finite(of_one_step) &&
            try_cells(budget, s, true)) ||
           (real_is_finite(of_all) && try_cells(budget, s, false));
}

void offer_drift(struct problem *problem, const struct dynamics *dynamics, unsigned states,
                 const char *other)
{
    struct text names = {0};
    double drift = 0;
    for (int i = 0; i < dynamics->spec.state_count; i++)
        drift = real_max(drift, states >> i & 1 ? OFFERED_DRIFT * state_size(dynamics, i) : 0);
    states_describe(&names, &dynamics->spec, states);
    problem_set_fix(problem,
                    "%sgive %s \"max_drift\": %s, or less if that works. Each call then starts "
                    "from the stored value as "
                    "if it were exact, and adds at most that error to it. The results may then "
                    "stray far from the true routine's, unless feedback corrects them",
                    other, names.data, figure_above(drift, 1).text);
    text_clear(&names);
}

static void refuse(const struct dynamics *dynamics, int failed, struct problem *problem)
{
    const struct spec *spec = &dynamics->spec;
    const unsigned rounded = states_of_kind(dynamics, STATE_ROUNDED);
    const unsigned group = failed < 0 ? rounded : state_group(dynamics, failed) & rounded;
    const struct place place = spec->inputs[state_variable(spec, trailing_zeros(group))].place;
    struct text names = {0};
    states_describe(&names, spec, group);
    if (failed < 0) {
        problem_set(problem, STATUS_BAD_INPUT, place,
                    "fpgen cannot prove that each formula has a value over the whole range of %s",
                    names.data);
        problem_set_fix(problem,
                        "keep a divisor or the argument of a logarithm away from 0, with the "
                        "state's \"initial\" and \"min\", or with max() in the formula");
    } else {
        problem_set(problem, STATUS_UNMET, place,
                    "%s must be rounded, and fpgen cannot prove that those errors die out; they "
                    "may add up from call to call without bound",
                    names.data);
        offer_drift(problem, dynamics, group,
                    settings_read(dynamics, group)
                        ? "if it is a filter, narrow its settings' min and max so that it always "
                          "decays, as with a gain over 0. Or "
                        : "");
    }
    text_clear(&names);
}

/* The true routine and the generated one could disagree on such a condition. */
static bool check_where(const struct dynamics *dynamics, struct problem *problem)
{
    const struct spec *spec = &dynamics->spec;
    for (int i = 0; i < spec->where.count; i++) {
        const struct node *node = &spec->where.nodes[i];
        const int state = node->input - spec_input_count(spec);
        if (node->kind != NODE_X || !spec_is_state(spec, node->input) ||
            dynamics->kinds[state] != STATE_ROUNDED)
            continue;
        problem_set(problem, STATUS_BAD_INPUT, spec->inputs[node->input].place,
                    "\"where\" names the state %s, which must be rounded",
                    spec->inputs[node->input].name);
        offer_drift(problem, dynamics, 1U << state, "leave it out of \"where\"; or ");
        return false;
    }
    return true;
}

struct state_budget *state_budget_new(const struct dynamics *dynamics, struct problem *problem)
{
    if (!check_where(dynamics, problem))
        return NULL;
    struct state_budget *budget = memory_new(1, sizeof *budget);
    struct study *s = memory_new(1, sizeof *s);
    budget->dynamics = s->gauge.dynamics = dynamics;
    s->gauge.encloser = encloser_new(dynamics->graph);
    s->failed = -1;
    if (!try_domain(budget, s, false) && !try_domain(budget, s, true)) {
        refuse(dynamics, s->failed, problem);
        state_budget_free(budget);
        budget = NULL;
    }
    encloser_clear(&s->gauge.encloser);
    free(s);
    return budget;
}

void state_budget_free(struct state_budget *budget)
{
    if (!budget)
        return;
    free(budget->cells.item);
    free(budget->gains);
    free(budget);
}
