/* For a routine with state: finds how far its true values reach, and refuses one that has no bound.
 */
#include "reference/sources.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/config/demand.h"

enum { CODE_BITS = 40 }; /* of a real state, where a source's integers are checked */

/* The same spec, with each state's range as its domain. */
static void set_ranges(struct spec *spec, struct span *box, const struct dynamics *dynamics)
{
    *spec = dynamics->spec;
    for (int i = 0; i < spec->arity; i++)
        box[i] = (struct span){spec->inputs[i].min, spec->inputs[i].max};
    for (int i = 0; i < spec->state_count; i++) {
        const struct bounds range = state_range(dynamics, i);
        const bool is_exact = dynamics->kinds[i] == STATE_EXACT;
        const double scale =
            is_exact ? 1 : power_of_two(CODE_BITS - real_bit_length(bounds_most(range)));
        if (!is_exact)
            spec->inputs[state_variable(spec, i)].scale = (struct constant){.value = scale};
        box[state_variable(spec, i)] =
            (struct span){(int64_t)floor(range.lo * scale), (int64_t)ceil(range.hi * scale)};
    }
}

static bool check_limits(const struct dynamics *dynamics, struct problem *problem)
{
    struct spec *spec = memory_new(1, sizeof *spec);
    bool fits = true;
    for (size_t i = 0; i < dynamics->spec.open_limit_count && fits; i++) {
        const struct open_limit *limit = &dynamics->spec.open_limits[i];
        struct demand demand = {limit->formula, limit->range.lo, .hi = limit->range.hi};
        struct span box[MAX_VARIABLES];
        set_ranges(spec, box, dynamics);
        fits = judge_all(&(struct question){spec, &demand, 1, 0}, box) == FITS;
        if (fits)
            continue;
        problem_set(problem, STATUS_BAD_INPUT, limit->place,
                    "over the range of the states, an integer here may leave %.0f to %.0f",
                    ceil(demand.lo) + 0.0, floor(demand.hi));
        problem_set_fix(
            problem,
            "narrow an input's min or max, or widen its type in the source; or if it "
            "is meant to wrap, give each integer state the \"min\" and \"max\" of its type");
    }
    free(spec);
    return fits;
}

static bool init(struct reference *reference, struct problem *problem)
{
    const struct dynamics *dynamics = reference->of.dynamics =
        dynamics_new(reference->spec, problem);
    if (!dynamics)
        return false;
    reference->lo = real_max(reference->lo, dynamics->reach[0].lo);
    reference->hi = real_min(reference->hi, dynamics->reach[0].hi);
    return check_limits(dynamics, problem);
}

static void clear(struct reference *reference)
{
    dynamics_free(reference->of.dynamics);
}

const struct value_source state_source = {init, .clear = clear};
