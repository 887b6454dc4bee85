/* An invariant box: each state has bounds, and if all are within them, so are their next values. */
#include "dynamics/invariant.h"

#include "graph/slopes.h"

enum {
    END_BUDGET = 1500,     /* for one proof; an end that is monotonic takes one box */
    NARROWING_BUDGET = 12, /* proofs of one end that may run out of work */
    MOST_WIDENINGS = 80,
    MOST_NARROWINGS = 120,
};

/* An end is narrowed until it is known to this share of the range: a thousandth of a 32-bit code.
 */
#define NEAR_ENOUGH 0x1p-42
/* The range of a drifting state is widened by this share, so that a rounding needs no clamp. */
#define DRIFT_ROOM 0x1p-10

struct end_claim {
    struct encloser *encloser;
    int value, side;
    double end, size;
};

/* An end may be reached, as a slew limit reaches its input. */
static double overshoot(void *context, const struct box *box)
{
    const struct end_claim *own = context;
    const struct bounds value = box->of[own->value];
    double reach = own->side < 0 ? -value.lo : value.hi;
    if (reach > own->end)
        reach = real_min(reach, slopes_reach(own->encloser, box, own->value, own->side, 0));
    return reach <= own->end ? 0 : 1 + (reach - own->end) / own->size;
}

struct proof prove_end(const struct dynamics *dynamics, struct encloser *encloser,
                       const struct bounds *states, int output, int side, double end)
{
    struct box box;
    struct end_claim own = {encloser, dynamics->graph->outputs[output].value, side, end,
                            fabs(end) > 0 ? fabs(end) * DRIFT_ROOM : 1};
    box_of_states(&box, dynamics, states, NULL);
    encloser->outputs = 1U << output;
    return branch_and_bound(encloser, &(struct claim){overshoot, .context = &own,
                                                      .budget = END_BUDGET, .domain = box.of});
}

struct box_search {
    const struct dynamics *dynamics;
    struct encloser encloser;
    struct bounds *states;
    unsigned group;
};

/* Times its side, so that outwards is up. */
static double end_of(struct bounds bounds, int side)
{
    return side < 0 ? -bounds.lo : bounds.hi;
}

static void set_end(struct box_search *s, int state, int side, double end)
{
    if (s->dynamics->kinds[state] == STATE_EXACT)
        end = ceil(end);
    *(side < 0 ? &s->states[state].lo : &s->states[state].hi) = side * end + 0.0;
}

static struct proof prove_own(struct box_search *s, int state, int side)
{
    return prove_end(s->dynamics, &s->encloser, s->states, state_output(&s->dynamics->spec, state),
                     side, end_of(s->states[state], side));
}

/* How far plain intervals say that one call may take a state past an end. */
static double excess(struct box_search *s, int state, int side)
{
    const int output = state_output(&s->dynamics->spec, state);
    struct box box;
    box_of_states(&box, s->dynamics, s->states, NULL);
    s->encloser.outputs = 1U << output;
    const double own = enclose_box(&s->encloser, &box)
                           ? end_of(box.of[s->dynamics->graph->outputs[output].value], side) -
                                 end_of(s->states[state], side)
                           : 0;
    return own > 0 && real_is_finite(own) ? own : real_max(bounds_most(s->states[state]), 1);
}

/* An end that fails again moves further each time, since a slow filter's excess is tiny. */
static bool widen(struct box_search *s)
{
    int failures[CONFIG_MAX_STATES][2] = {{0}};
    for (int round = 0; round < MOST_WIDENINGS; round++) {
        bool holds = true;
        for (int i = 0; i < 2 * s->dynamics->spec.state_count; i++) {
            const int state = i / 2, side = i % 2 ? 1 : -1;
            if (!(s->group >> state & 1) || prove_own(s, state, side).end == PROOF_HOLDS)
                continue;
            const double end = end_of(s->states[state], side), step = excess(s, state, side);
            const double length = s->states[state].hi - s->states[state].lo;
            const double longer =
                real_min(ldexp(step, failures[state][i % 2]++), real_max(step, 2 * length));
            if (!(end + longer < MOST_STATE))
                return false;
            set_end(s, state, side, end + longer);
            holds = false;
        }
        if (holds)
            return true;
    }
    return false;
}

/* A smaller box keeps each other end's proof. Round numbers are tried first, since an end often is
 * one. */
static void narrow(struct box_search *s, int state, int side)
{
    struct bounds open = {end_of(s->dynamics->initial[state], side),
                          end_of(s->states[state], side)};
    const double least_gap = s->dynamics->kinds[state] == STATE_EXACT ? 1 : 0;
    for (int step = 0, spent = 0; step < MOST_NARROWINGS && spent < NARROWING_BUDGET; step++) {
        const double gap = open.hi - open.lo, length = s->states[state].hi - s->states[state].lo;
        if (gap <= (step ? real_max(least_gap, length * NEAR_ENOUGH) : 0))
            break;
        const double end = step ? bounds_roundest(open) : open.lo;
        set_end(s, state, side, end);
        const struct proof found = prove_own(s, state, side);
        *(found.end == PROOF_HOLDS ? &open.hi : &open.lo) = end;
        spent += found.end == PROOF_SPENT;
        set_end(s, state, side, open.hi);
    }
}

/* An end at 0 stays, since a formula often has no value beyond it. */
static void give_room(struct box_search *s)
{
    const int count = s->dynamics->spec.state_count;
    struct bounds tight[CONFIG_MAX_STATES];
    bool holds = true, has_changed = false;
    for (int i = 0; i < count; i++) {
        struct bounds *own = &s->states[i];
        tight[i] = *own;
        if (!(s->group >> i & 1) || s->dynamics->kinds[i] != STATE_DRIFTING)
            continue;
        *own = (struct bounds){own->lo - DRIFT_ROOM * fabs(own->lo),
                               own->hi + DRIFT_ROOM * fabs(own->hi)};
        has_changed = true;
    }
    for (int i = 0; i < 2 * count && holds && has_changed; i++)
        holds = !(s->group >> i / 2 & 1) || prove_own(s, i / 2, i % 2 ? 1 : -1).end == PROOF_HOLDS;
    for (int i = 0; i < count && !holds; i++)
        s->states[i] = tight[i];
}

bool find_invariant(struct bounds *states, const struct dynamics *dynamics, unsigned group)
{
    const int count = dynamics->spec.state_count;
    struct box_search s = {dynamics, encloser_new(dynamics->graph), states, group};
    for (int i = 0; i < count; i++)
        states[i] = group >> i & 1 ? dynamics->initial[i] : states[i];
    const bool holds = widen(&s);
    /* An end may rest on a later one, so it is narrowed again after that. */
    for (int i = 0; i < 2 * 2 * count && holds; i++)
        if (group >> (i / 2 % count) & 1)
            narrow(&s, i / 2 % count, i % 2 ? 1 : -1);
    if (holds)
        give_room(&s);
    encloser_clear(&s.encloser);
    return holds;
}
