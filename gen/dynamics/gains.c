#include "dynamics/gains.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "graph/slopes.h"

/* An error that rises goes this much further, so that a loop of states comes to rest. */
#define STEP_AHEAD 0x1p-7
/* A corner is isolated to this share of its operand's size, which is far below any state's LSB. If
 * the slope then grows by more than this factor, it is a pole. */
#define CORNER_SHARE 0x1p-40
#define CORNER_SLOPE 1.01

/* A quantity's error is each state's error times its slope, give or take the two jumps. */
struct sensitivity {
    struct bounds slope[CONFIG_MAX_STATES];
    double jump;
    double switching; /* a jump that comes only from choices that go the other way */
};

struct slope_pass {
    struct gauge *gauge;
    struct box box;
    int states;
    uint64_t rounded; /* their variables, as bits */
    struct sensitivity of[GRAPH_MAX_QUANTITIES];
};

static double sum_above(double a, struct bounds gain, double b)
{
    const double sum =
        bounds_add(exactly(a), bounds_multiply(exactly(bounds_most(gain)), exactly(b))).hi;
    return real_is_nan(sum) ? INFINITY : sum;
}

static void add_operand(struct slope_pass *p, struct sensitivity *own, int operand,
                        struct bounds slope)
{
    const struct sensitivity *other = &p->of[operand];
    for (int i = 0; i < p->states; i++)
        own->slope[i] = bounds_add(own->slope[i], bounds_multiply(slope, other->slope[i]));
    own->jump = sum_above(own->jump, slope, other->jump);
    own->switching = sum_above(own->switching, slope, other->switching);
}

static double error_of(const struct slope_pass *p, int quantity)
{
    const struct sensitivity *own = &p->of[quantity];
    double error = own->jump + own->switching;
    for (int i = 0; i < p->states; i++)
        error = sum_above(error, own->slope[i], p->gauge->premises.guess[i]);
    return error;
}

static bool varies(const struct slope_pass *p, int quantity)
{
    return (p->gauge->dynamics->graph->at[quantity].inputs & p->rounded) != 0;
}

/* Its error lies between those of its arms. A choice whose test varies may also take the other arm.
 */
static void pick(struct slope_pass *p, struct sensitivity *own, const struct quantity *q)
{
    const int first = q->operand[q->count - 2], second = q->operand[q->count - 1];
    const struct sensitivity *a = &p->of[first], *b = &p->of[second], *test = &p->of[q->operand[0]];
    for (int i = 0; i < p->states; i++)
        own->slope[i] = bounds_hull(a->slope[i], b->slope[i]);
    own->jump = real_max(a->jump, b->jump);
    own->switching = real_max(a->switching, b->switching);
    if (q->operation != OPERATION_CHOICE || !varies(p, q->operand[0]))
        return;
    double *gap = test->jump > 0 ? &own->jump : &own->switching;
    *gap = sum_above(*gap, bounds_subtract(p->box.of[first], p->box.of[second]), 1);
}

/* Near an infinite slope, as a root has at 0, a stretch as short as the operand's error counts as a
 * jump. */
static struct bounds slope_near_pole(struct slope_pass *p, int quantity, double *jump)
{
    const struct quantity *q = &p->gauge->dynamics->graph->at[quantity];
    const double error = error_of(p, q->operand[0]);
    const double narrowest =
        error > 0 && real_is_finite(error) ? power_of_two(real_bit_length(error) & ~1) : 1;
    if (q->operation == OPERATION_ROOT) {
        *jump = bounds_root(exactly(narrowest)).hi / 2;
        return (struct bounds){0, bounds_divide(exactly(0.5), bounds_root(exactly(narrowest))).hi};
    }
    const struct bounds x = p->box.of[q->operand[0]];
    const struct slope_enclosure coarse = enclose_part_finely(&p->gauge->encloser, quantity, x,
                                                              narrowest),
                                 fine = enclose_part_finely(&p->gauge->encloser, quantity, x,
                                                            CORNER_SHARE * bounds_most(x));
    const bool is_corner = bounds_most(fine.slope) <= CORNER_SLOPE * bounds_most(coarse.slope) &&
                           fine.jump < coarse.jump;
    const struct slope_enclosure *own = is_corner ? &fine : &coarse;
    const struct bounds slope =
        bounds_are_empty(own->smooth_slope) ? exactly(0) : own->smooth_slope;
    *jump = sum_above(own->jump, slope, own->gaps);
    return slope;
}

static void follow(struct slope_pass *p, int quantity)
{
    const struct quantity *q = &p->gauge->dynamics->graph->at[quantity];
    struct sensitivity *own = &p->of[quantity];
    struct bounds slopes[3];
    double jump = 0;
    bool is_open = false;
    for (int j = 0; j < q->count; j++) {
        slopes[j] = slope_of(&p->gauge->encloser, &p->box, quantity, j, &jump);
        is_open |= slopes[j].lo != slopes[j].hi;
        if ((q->operation == OPERATION_PART && jump > 0) ||
            (q->operation == OPERATION_ROOT && !real_is_finite(slopes[j].hi)))
            slopes[j] = slope_near_pole(p, quantity, &jump);
    }
    if (q->operation >= OPERATION_MIN && is_open) {
        pick(p, own, q);
    } else {
        own->jump = jump;
        for (int j = 0; j < q->count; j++)
            add_operand(p, own, q->operand[j], slopes[j]);
    }
    own->switching = q->is_seamless_in_states && own->jump == 0 ? 0 : own->switching;
}

static struct linear_row row_of(const struct slope_pass *p, int output)
{
    const struct dynamics *dynamics = p->gauge->dynamics;
    const struct sensitivity *own = &p->of[dynamics->graph->outputs[output].value];
    const int state = output - spec_result_count(&dynamics->spec);
    const bool saturates = state >= 0 && p->gauge->premises.saturating >> state & 1;
    struct linear_row row = {.rest = sum_above(own->jump, exactly(1), own->switching)};
    for (int i = 0; i < p->states; i++)
        row_set_gain(&row, i, saturates ? bounds_hull(own->slope[i], exactly(0)) : own->slope[i]);
    return row;
}

void gains_find(struct gains *gains, struct gauge *gauge, const struct cell *cell)
{
    const struct dynamics *dynamics = gauge->dynamics;
    const struct spec *spec = &dynamics->spec;
    struct slope_pass *p = memory_new(1, sizeof *p);
    struct linear_system *system = memory_new(1, sizeof *system);
    p->gauge = gauge;
    p->states = system->states = spec->state_count;
    box_of_states(&p->box, dynamics, gauge->premises.domain, cell);
    /* With no promised tuple in the cell, there is no call to bound. */
    const bool has_tuples = enclose_box(&gauge->encloser, &p->box);
    for (int i = 0; i < spec->state_count; i++) {
        const bool is_rounded = dynamics->kinds[i] == STATE_ROUNDED;
        p->rounded |= (uint64_t)is_rounded << state_variable(spec, i);
        p->of[state_variable(spec, i)].slope[i] = exactly(is_rounded);
    }
    for (int i = spec->arity; i <= dynamics->graph->last_value && has_tuples; i++)
        if (varies(p, i) && dynamics->graph->at[i].needed_by)
            follow(p, i);
    for (int i = 0; i < spec->state_count; i++) {
        if (dynamics->kinds[i] != STATE_ROUNDED)
            continue;
        system->next[i] = row_of(p, state_output(spec, i));
        system->start[i] = within(gauge->premises.start[i]);
    }
    const bool is_one_step = gauge->premises.is_one_step ||
                             !system_decays(system, (unsigned)low_mask(spec->state_count));
    for (int i = 0; i < spec->output_count; i++) {
        const struct linear_row row = row_of(p, i);
        gains->of[i] = response_of(system, &row, is_one_step, &gauge->work);
    }
    free(system);
    free(p);
}

static int solve_cell(double *errors, const struct dynamics *dynamics, const struct gains *gains,
                      const struct roundings *roundings, unsigned sought)
{
    const struct spec *spec = &dynamics->spec;
    double given[CONFIG_MAX_STATES] = {0};
    for (int i = 0; i < spec->state_count; i++)
        given[i] = roundings->of[i] + inherited_error(gains, state_output(spec, i), roundings->of,
                                                      (const double[CONFIG_MAX_STATES]){0},
                                                      spec->state_count);
    return sizes_solve(errors, gains->of + spec_result_count(spec), given, sought,
                       spec->state_count);
}

/* A state may be worst in one cell, and feed another that is worst elsewhere. So each is raised in
 * turn. */
int errors_solve(double *errors, const struct dynamics *dynamics, const struct gains *gains,
                 const struct roundings *roundings, int cells)
{
    enum { MOST_ROUNDS = 40 };
    const int count = dynamics->spec.state_count;
    const unsigned rounded = states_of_kind(dynamics, STATE_ROUNDED);
    bool has_risen = true;
    memset(errors, 0, (size_t)count * sizeof *errors);
    for (int round = 0; round < (cells > 1 ? MOST_ROUNDS : 1) && has_risen; round++) {
        has_risen = false;
        for (int i = 0; i < cells * (round ? count : 1); i++) {
            double own[CONFIG_MAX_STATES];
            memcpy(own, errors, (size_t)count * sizeof *errors);
            const int failed = solve_cell(own, dynamics, &gains[i % cells], &roundings[i % cells],
                                          round ? rounded & 1U << i / cells : rounded);
            if (failed >= 0)
                return failed;
            for (int j = 0; j < count; j++) {
                has_risen |= own[j] > errors[j];
                errors[j] =
                    own[j] > errors[j] ? own[j] * (cells > 1 ? 1 + STEP_AHEAD : 1) : errors[j];
            }
        }
    }
    return -1;
}
