/* True values as a linear system. Whatever is not linear in the followed states is a drive. */
#include "dynamics/invariant.h"

#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/cells.h"
#include "dynamics/response.h"
#include "graph/slopes.h"

enum {
    MOST_CELLS = 400,
    MOST_WORK =
        100000000, /* calls of one state that are followed while cells are cut: a second or two */
};

/* A cell's range may be this many times the widest at a single tuple of settings. */
#define TIGHT_ENOUGH 1.06

struct linear_model {
    const struct linear_job *job;
    struct encloser encloser;
    struct box box;
    struct linear_system system;
    int drives[MOST_DRIVES];    /* their quantities */
    double widest[MAX_OUTPUTS]; /* at the single tuples so far */
    long work;
};

static bool is_constant(const struct graph *graph, int quantity)
{
    return !(graph->at[quantity].inputs & spec_arguments(graph->spec));
}

/* Whether a quantity is its operands times their slopes, plus its constant. A constant factor is
 * passed over. */
static bool is_linear(struct linear_model *m, int quantity)
{
    const struct graph *graph = m->encloser.graph;
    const struct quantity *q = &graph->at[quantity];
    bool is_decided = q->operation >= OPERATION_ABS;
    for (int j = 0; j < q->count && is_decided; j++) {
        const struct bounds slope = slope_of(&m->encloser, &m->box, quantity, j, &(double){0});
        is_decided = slope.lo == slope.hi;
    }
    return is_decided || q->operation == OPERATION_SUM ||
           (q->operation == OPERATION_PRODUCT && is_constant(graph, q->operand[0])) ||
           ((q->operation == OPERATION_PRODUCT || q->operation == OPERATION_QUOTIENT) &&
            is_constant(graph, q->operand[1]));
}

/* Returns what is left of gain x quantity, beside the drive's weight. */
static struct bounds add_drive(struct linear_model *m, struct linear_row *row, int quantity,
                               struct bounds gain)
{
    const struct bounds range = m->box.of[quantity];
    int at = 0;
    while (at < m->system.drives && m->drives[at] != quantity)
        at++;
    if (at == MOST_DRIVES || !real_is_finite(bounds_most(range) + bounds_most(gain)))
        return bounds_multiply(gain, range);
    m->drives[at] = quantity;
    m->system.drives = int_max(m->system.drives, at + 1);
    const struct bounds middle = exactly(bounds_middle(range));
    const struct bounds weight =
        bounds_multiply(gain, exactly(bounds_most(bounds_subtract(range, middle))));
    row->weight[at] = bounds_middle(weight);
    return bounds_add(bounds_multiply(gain, middle),
                      within(bounds_most(bounds_subtract(weight, exactly(row->weight[at])))));
}

static struct linear_row row_of(struct linear_model *m, int output)
{
    const struct graph *graph = m->encloser.graph;
    const int value = graph->outputs[output].value;
    struct bounds gains[GRAPH_MAX_QUANTITIES] = {{0, 0}}, rest = exactly(0);
    struct linear_row row = {0};
    gains[value] = exactly(1);
    for (int i = value; i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        const int state = i - spec_input_count(graph->spec);
        if (bounds_are(gains[i], 0))
            continue;
        if (is_constant(graph, i)) {
            rest = bounds_add(rest, bounds_multiply(gains[i], m->box.of[i]));
        } else if (i < graph->spec->arity && state >= 0 && m->job->followed >> state & 1) {
            row_set_gain(&row, state, gains[i]);
        } else if (!is_linear(m, i)) {
            rest = bounds_add(rest, add_drive(m, &row, i, gains[i]));
        } else {
            const bool scales =
                q->operation == OPERATION_PRODUCT || q->operation == OPERATION_QUOTIENT;
            rest = bounds_add(rest, bounds_multiply(gains[i], q->constant));
            for (int j = 0; j < q->count; j++)
                if (!scales || !is_constant(graph, q->operand[j]))
                    gains[q->operand[j]] =
                        bounds_add(gains[q->operand[j]],
                                   bounds_multiply(gains[i], slope_of(&m->encloser, &m->box, i, j,
                                                                      &(double){0})));
        }
    }
    const bool is_finite = real_is_finite(bounds_most(rest));
    row.constant = is_finite ? bounds_middle(rest) : 0;
    row.rest = is_finite ? bounds_most(bounds_subtract(rest, exactly(row.constant))) : INFINITY;
    return row;
}

/* False if the followed states are not stable there. */
static bool build_system(struct linear_model *m, const struct cell *cell)
{
    const struct dynamics *dynamics = m->job->dynamics;
    const struct spec *spec = &dynamics->spec;
    box_of_states(&m->box, dynamics, dynamics->reach + spec_result_count(spec), cell);
    m->system = (struct linear_system){.states = spec->state_count};
    if (!enclose_box(&m->encloser, &m->box))
        return false;
    for (int i = 0; i < spec->state_count; i++) {
        if (!(m->job->followed >> i & 1))
            continue;
        m->system.next[i] = row_of(m, state_output(spec, i));
        m->system.start[i] = dynamics->initial[i];
    }
    return system_decays(&m->system, m->job->followed);
}

/* Sets the bounds of the job's outputs in a cell. The group's sizes are solved for, and then
 * checked. */
static bool bound_cell(struct bounds reach[MAX_OUTPUTS], struct linear_model *m,
                       const struct cell *cell)
{
    const struct linear_job *job = m->job;
    const struct spec *spec = &job->dynamics->spec;
    const int count = spec->state_count;
    struct response responses[CONFIG_MAX_STATES] = {0};
    double sizes[CONFIG_MAX_STATES] = {0}, given[CONFIG_MAX_STATES] = {0};
    if (!build_system(m, cell))
        return false;
    for (int i = 0; i < count; i++) {
        sizes[i] = job->followed >> i & 1 ? bounds_most(state_range(job->dynamics, i)) : 0;
        if (!(job->group >> i & 1))
            continue;
        responses[i] = response_of(&m->system, &m->system.next[i], false, &m->work);
        responses[i].driven = bounds_hull(responses[i].driven, job->dynamics->initial[i]);
        given[i] = bounds_most(responses[i].driven);
    }
    if (!job->group) {
        const struct linear_row row = row_of(m, job->result);
        const struct response own = response_of(&m->system, &row, false, &m->work);
        reach[job->result] =
            bounds_add(own.driven, within(response_spread(&own, NULL, sizes, count)));
        return real_is_finite(bounds_most(reach[job->result]));
    }
    bool holds = sizes_solve(sizes, responses, given, job->group, count) < 0;
    for (int i = 0; i < count && holds; i++) {
        if (!(job->group >> i & 1))
            continue;
        struct bounds *own = &reach[state_output(spec, i)];
        *own = bounds_add(responses[i].driven,
                          within(response_spread(&responses[i], NULL, sizes, count)));
        holds = bounds_most(*own) <= sizes[i] && sizes[i] < MOST_STATE;
    }
    return holds;
}

static bool is_sought(const struct linear_job *job, int output)
{
    const int state = output - spec_result_count(&job->dynamics->spec);
    return job->group ? state >= 0 && job->group >> state & 1 : output == job->result;
}

/* False if it has no bound at that one tuple. */
static bool note_point(struct linear_model *m, const struct cell *cell, double share)
{
    const struct cell point = cell_point(cell, share);
    struct bounds reach[MAX_OUTPUTS] = {{0, 0}};
    const bool holds = bound_cell(reach, m, &point);
    for (int i = 0; i < m->job->dynamics->spec.output_count && holds; i++)
        m->widest[i] = real_max(m->widest[i], reach[i].hi - reach[i].lo);
    return holds;
}

static double looseness(void *context, const struct cell *cell)
{
    struct linear_model *m = context;
    const struct dynamics *dynamics = m->job->dynamics;
    struct bounds reach[MAX_OUTPUTS] = {{0, 0}};
    if (m->work > MOST_WORK || !note_point(m, cell, 0.5))
        return NAN;
    const bool holds = bound_cell(reach, m, cell);
    double most = 0;
    for (int i = 0; i < dynamics->spec.output_count; i++) {
        const struct bounds own = bounds_meet(dynamics->reach[i], holds ? reach[i] : UNBOUNDED);
        if (is_sought(m->job, i) && own.hi > own.lo)
            most = real_max(most, (own.hi - own.lo) / m->widest[i] / TIGHT_ENOUGH);
    }
    return most;
}

/* A bound that needs the settings to stay is taken only if it gains something. */
static void take_bounds(const struct linear_job *job, const struct bounds *found,
                        bool needs_fixed_settings)
{
    struct dynamics *dynamics = job->dynamics;
    for (int i = 0; i < dynamics->spec.output_count; i++) {
        struct bounds *known = &dynamics->reach[i];
        const int state = i - spec_result_count(&dynamics->spec);
        if (!is_sought(job, i) ||
            (needs_fixed_settings &&
             (found[i].hi - found[i].lo) * TIGHT_ENOUGH >= known->hi - known->lo))
            continue;
        *known = bounds_meet(*known, found[i]);
        *known =
            state >= 0 && dynamics->kinds[state] == STATE_EXACT ? bounds_inwards(*known) : *known;
        dynamics->needs_fixed_settings |= needs_fixed_settings;
    }
}

bool narrow_linearly(const struct linear_job *job)
{
    const struct spec *spec = &job->dynamics->spec;
    const struct cell whole = cell_of_domain(spec);
    struct linear_model *m = memory_new(1, sizeof *m);
    m->job = job;
    m->encloser = encloser_new(job->dynamics->graph);
    const uint64_t settings = settings_read(job->dynamics, job->followed);
    const bool is_stable = note_point(m, &whole, 0) && (!settings || note_point(m, &whole, 1));
    const struct cells cells =
        cells_cut(spec, &(struct cell_judge){looseness, m, is_stable ? settings : 0, MOST_CELLS});
    struct bounds all[MAX_OUTPUTS] = {{0, 0}}, own[MAX_OUTPUTS] = {{0, 0}};
    bool holds = is_stable;
    for (int i = 0; i < cells.count && holds; i++) {
        holds = bound_cell(own, m, &cells.item[i]);
        for (int j = 0; j < spec->output_count; j++)
            all[j] = i ? bounds_hull(all[j], own[j]) : own[j];
    }
    if (holds && cells.count)
        take_bounds(job, all, cells.count > 1);
    encloser_clear(&m->encloser);
    free(cells.item);
    free(m);
    return is_stable;
}
