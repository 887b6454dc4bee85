#include "design/knots/knots.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/polynomial/polynomial.h"
#include "design/reduce/reconstruct.h"
#include "kernel/shift_add.h"

/* Of t. A piece that rises by over 2^12 steps is too curved for any function but a line. */
enum { MOST_T_BITS = 12 };
enum {
    MOST_SHARES = 5
}; /* each loses up to a last place, and more would need too many guard bits */

struct knot_trial {
    struct context *context;
    const struct model *model;
    struct knot_piece *pieces;
    size_t *row_of; /* each point */
    int64_t *knots;
};

static struct knot_trial trial_new(struct context *context, const struct model *model)
{
    const struct goal *goal = model->goal;
    struct knot_trial trial = {context, model, memory_new(model->rows, sizeof *trial.pieces),
                               memory_new(goal->count, sizeof(size_t)),
                               memory_new(model->rows + 1, sizeof(int64_t))};
    for (const struct segment *s = model->segments; s < model->segments + model->segment_count;
         s++) {
        trial.pieces[s->row] = (struct knot_piece){s->begin, s->end, 0};
        for (size_t i = s->begin; i < s->end; i++)
            trial.row_of[i] = s->row;
    }
    for (const struct rise *rise = goal->rises; rise && rise < goal->rises + goal->rise_count;
         rise++) {
        const size_t a = rise->point[0], b = rise->point[1];
        const bool is_ahead =
            (double)trial.row_of[b] + model->t[b] > (double)trial.row_of[a] + model->t[a];
        if (a + 1 == b || b + 1 == a)
            trial.pieces[trial.row_of[is_ahead ? a : b]].trend |=
                is_ahead != rise->reconstruction[0].negative ? KNOTS_MAY_NOT_FALL
                                                             : KNOTS_MAY_NOT_RISE;
    }
    return trial;
}

static void trial_clear(struct knot_trial *trial)
{
    free(trial->pieces);
    free(trial->row_of);
    free(trial->knots);
}

static bool fits(const struct knot_trial *trial, struct knot_form form)
{
    const struct model *model = trial->model;
    const struct goal *goal = model->goal;
    uint64_t points = 0;
    bool ok = knots_fit(
        trial->knots, &points,
        &(struct knot_problem){trial->pieces, model->rows, model->t, goal->lo, goal->hi}, form);
    trial->context->work += work_of_knots(points, model->rows);
    for (size_t i = 0; i < goal->rise_count && ok; i++) {
        int64_t results[2];
        for (int side = 0; side < 2; side++) {
            const size_t point = goal->rises[i].point[side];
            results[side] = goal_result(
                goal, goal->rises[i].reconstruction[side],
                knots_result(trial->knots + trial->row_of[point], model->t[point], form));
        }
        ok = results[0] <= results[1];
    }
    return ok;
}

bool knots_may_fit(struct context *context, const struct model *model)
{
    struct knot_trial trial = trial_new(context, model);
    const bool may =
        fits(&trial, (struct knot_form){KNOTS_MOST_GUARD, model->v_fraction_bits, 0, -1});
    trial_clear(&trial);
    return may;
}

struct knot_steps knots_read(struct kernel *kernel, const int64_t *knots, size_t pieces, int row,
                             struct knot_form form, bool takes_shares)
{
    struct range cells = {(double)knots[0], (double)knots[0]}, rises = {0, 0};
    for (size_t i = 1; i <= pieces; i++) {
        const double rise =
            (double)(form.direction < 0 ? knots[i - 1] - knots[i] : knots[i] - knots[i - 1]);
        cells = range_union(cells, (struct range){(double)knots[i], (double)knots[i]});
        rises = range_union(rises, (struct range){rise, rise});
    }
    struct column column = {"knot",
                            tables_find(kernel->tables, TABLE_KNOTS),
                            TYPE_U8,
                            pieces + 1,
                            memory_copy(knots, pieces + 1, sizeof *knots),
                            form.guard,
                            "the knot at its start"};
    kernel->invalid |= !range_type(&column.type, cells, target_least_cell_bits(kernel->target));
    const int index = tables_add(kernel->tables, column);
    const bool falls = form.direction < 0,
               in_bytes = kernel->target->has_bytes && range_fits(rises, TYPE_U8),
               is_from_end = in_bytes && takes_shares;
    int ends[2];
    for (int i = 0; i < 2; i++) {
        ends[i] = build_load(kernel, index, build_add_constant(kernel, row, i, ANY_RANGE), cells);
        /* The rise needs only the low byte of the knot that is not the base. */
        if (in_bytes && i != is_from_end && type_bits(column.type) > 8) {
            ends[i] = build_name(kernel, build_modular(kernel, OP_CAST, TYPE_U8, ends[i], 0),
                                 i ? "end_low" : "start_low", NULL);
        } else {
            build_name(kernel, ends[i], i ? "end" : "start", NULL);
            kernel->steps[ends[i]].fraction_bits = form.guard;
        }
    }
    const int high = ends[!falls], low = ends[falls];
    const int rise =
        in_bytes
            ? build_expect(kernel, build_modular(kernel, OP_SUBTRACT, TYPE_U8, high, low), rises)
            : build_subtract(kernel, high, low, rises);
    return (struct knot_steps){
        ends[is_from_end], build_name(kernel, rise, falls ? "fall" : "rise", NULL), is_from_end};
}

/* Ways to write one design, as bits. */
enum { WAY_BITWISE = 1, WAY_LOW_BITS = 2, WAY_ROW_BY_BYTES = 4, WAY_COUNT = 8 };

static int build_part(struct kernel *kernel, struct knot_steps piece, struct bit_field t,
                      struct knot_form form, unsigned way)
{
    const int rise = piece.rise;
    if (!(way & WAY_BITWISE))
        return build_scale(
            kernel,
            build_multiply(kernel, rise,
                           build_name(kernel, build_scale(kernel, t.value, -t.lowest), "t", NULL),
                           ANY_RANGE),
            -t.count);
    t = bit_field_source(kernel, t);
    if (way & WAY_LOW_BITS)
        t = (struct bit_field){
            build_name(kernel, build_scale(kernel, t.value, -t.lowest), "along", NULL), 0, t.count};
    if (piece.is_from_end)
        return shift_add_rest(kernel, rise, t);
    return form.lift < 0 ? build_scale(kernel, shift_add_fraction(kernel, rise, t), -1)
                         : shift_add_shares(kernel, rise, t);
}

static double assemble(struct program *program, const struct knot_trial *trial,
                       struct knot_form form, unsigned way)
{
    const struct model *model = trial->model;
    const struct goal *goal = model->goal;
    struct kernel *kernel = trial->context->kernel;
    program_clear(program);
    struct layout layout = *model->layout;
    layout.by_bytes = way & WAY_ROW_BY_BYTES;
    const struct variables variables =
        layout_build(kernel, &program->tables, goal->reduction, &layout);
    const int dropped = model->v_fraction_bits - form.t_bits;
    const struct kernel_checkpoint before = kernel_checkpoint(kernel);
    const struct knot_steps piece =
        knots_read(kernel, trial->knots, model->rows, variables.row, form, form.lift >= 0);
    const int part =
        build_part(kernel, piece, (struct bit_field){variables.v, dropped, form.t_bits}, form, way);
    const struct range sums = {goal->y.lo * power_of_two(form.guard),
                               (goal->y.hi + 1) * power_of_two(form.guard) - 1};
    const int sum = ((form.direction < 0) != piece.is_from_end ? build_subtract : build_add)(
        kernel, piece.base, part, sums);
    const int y = build_name(kernel, build_scale(kernel, sum, -form.guard), "y", NULL);
    build_heading(kernel, before, "`$y` lies on the line from one knot to the next.");
    if (kernel->invalid)
        return INFINITY;
    program->degree = 1;
    reconstruct_program(program, kernel, goal->reduction, goal->reference, y);
    layout_describe(program, model->layout, goal->reduction, model->rows,
                    " that share their knots");
    trial->context->work += work_of_pricing(model->rows);
    return score_of_program(goal->reference->spec, program);
}

static void keep_if_best(struct best *best, const struct knot_trial *trial, struct knot_form form)
{
    const struct target *target = trial->context->spec->target;
    for (unsigned way = 0; way < (target->has_bytes ? WAY_COUNT : WAY_ROW_BY_BYTES); way++) {
        if ((!(way & WAY_BITWISE) && (way & WAY_LOW_BITS || form.lift >= 0)) ||
            assemble(trial->context->scratch, trial, form, way) >= best->score ||
            !best_is_beaten(best, trial->context->scratch, trial->context->spec))
            continue;
        program_free(best->program);
        best->program = program_new();
        (void)assemble(best->program, trial, form, way);
        polynomial_label_rows(best->program, trial->model, TABLE_KNOTS);
    }
}

/* Then fewer bits of t save nothing, and nor do shares. */
static bool is_product_cheap(const struct knot_trial *trial)
{
    const struct target *target = trial->context->spec->target;
    return target_multiplies(target) && target->word_bits == 32;
}

/* False if no guard will do. One direction makes the product unsigned. */
static bool try_guards(struct best *best, const struct knot_trial *trial, int t_bits)
{
    const struct model *model = trial->model;
    const struct goal *goal = model->goal;
    const size_t last = goal->count - 1;
    const int direction =
        (goal->lo[last] > goal->lo[0]) == (trial->row_of[last] > trial->row_of[0]) ? 1 : -1;
    bool has_fit = false;
    for (int guard = 0; guard <= KNOTS_MOST_GUARD && !(has_fit && is_product_cheap(trial));
         guard++) {
        struct knot_form form = {guard, t_bits, direction, -1};
        if (!fits(trial, form)) {
            form.direction = 0;
            if (!fits(trial, form))
                continue;
        }
        keep_if_best(best, trial, form);
        has_fit = true;
        form.lift = 0;
        if (form.direction && t_bits <= MOST_SHARES && !is_product_cheap(trial) &&
            fits(trial, form))
            keep_if_best(best, trial, form);
    }
    return has_fit;
}

void knots_offer(struct best *best, struct context *context, const struct model *model)
{
    struct knot_trial trial = trial_new(context, model);
    uint64_t used = 0;
    for (size_t i = 0; i < model->goal->count; i++)
        used |= (uint64_t)(model->t[i] * power_of_two(model->v_fraction_bits));
    const int most =
        int_min(model->v_fraction_bits - (used ? trailing_zeros(used) : 0), MOST_T_BITS);
    for (int t_bits = most;
         t_bits > 0 && try_guards(best, &trial, t_bits) && !is_product_cheap(&trial);)
        t_bits--;
    trial_clear(&trial);
}
