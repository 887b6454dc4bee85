/* The ranges of the true states, one group at a time, and those of the results. */
#include "dynamics/invariant.h"

/* In codes. A result is first tried within this of its output's ends, since it then needs no clamp.
 */
#define NEAR_END 0x1p-12

static bool has_range(const struct dynamics *dynamics, unsigned group)
{
    bool has = true;
    for (int i = 0; i < dynamics->spec.state_count; i++)
        has &= !(group >> i & 1) || bounds_most(state_range(dynamics, i)) < MOST_STATE;
    return has;
}

/* A drifting state starts each call anywhere in its box, so no impulse response holds for it. */
static bool bound_group(struct dynamics *dynamics, unsigned group)
{
    const struct spec *spec = &dynamics->spec;
    struct bounds *states = dynamics->reach + spec_result_count(spec);
    const unsigned behind = states_behind(dynamics, state_output(spec, trailing_zeros(group)));
    if (!find_invariant(states, dynamics, group))
        for (int i = 0; i < spec->state_count; i++)
            states[i] = group >> i & 1 ? within(MOST_STATE) : states[i];
    const bool had_range = has_range(dynamics, group);
    const struct linear_job job = {dynamics, (dynamics->followed & behind) | group, .group = group};
    if (!(group & drifting_states(spec)) && narrow_linearly(&job))
        dynamics->followed |= group;
    /* The drives may be narrower now. */
    if (!had_range && has_range(dynamics, group))
        (void)narrow_linearly(&job);

    return has_range(dynamics, group);
}

unsigned find_ranges(struct dynamics *dynamics)
{
    const struct spec *spec = &dynamics->spec;
    for (int i = 0; i < spec->output_count; i++)
        dynamics->reach[i] = i < spec_result_count(spec) ? UNBOUNDED : within(MOST_STATE);
    for (unsigned done = 0; done != low_mask(spec->state_count);) {
        for (int i = 0; i < spec->state_count; i++) {
            const unsigned group = state_group(dynamics, i);
            if (done & group || states_behind(dynamics, state_output(spec, i)) & ~(done | group))
                continue;
            if (!bound_group(dynamics, group))
                return group;
            done |= group;
        }
    }
    return 0;
}

void find_reach(struct dynamics *dynamics, int result)
{
    const struct spec *spec = &dynamics->spec;
    const struct output *output = &spec->outputs[result];
    struct bounds *reach = &dynamics->reach[result];
    if (!states_read(dynamics, result) || output->format.period)
        return;
    struct encloser encloser = encloser_new(dynamics->graph);
    for (int side = -1; side <= 1; side += 2) {
        const double ends[] = {NEAR_END, RANGE_ALLOWANCE};
        for (int i = 0; i < (output->saturate ? 1 : 2); i++) {
            const double end =
                ends[i] + (double)(side < 0 ? -output->format.min : output->format.max);
            if (prove_end(dynamics, &encloser, dynamics->reach + spec_result_count(spec), result,
                          side, end)
                    .end == PROOF_HOLDS)
                *reach = bounds_meet(*reach, side < 0 ? (struct bounds){-end, INFINITY}
                                                      : (struct bounds){-INFINITY, end});
        }
    }
    encloser_clear(&encloser);
    const unsigned followed = dynamics->followed & states_behind(dynamics, result);
    /* To save a clamp is not worth a bound that holds only while the settings stay. */
    if (followed && !real_is_finite(bounds_most(*reach)) &&
        !(output->saturate && settings_read(dynamics, followed)))
        (void)narrow_linearly(&(struct linear_job){dynamics, followed, .result = result});
}
