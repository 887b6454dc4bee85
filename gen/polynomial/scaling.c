/*
 * Chooses binary points and kinds of product by dynamic programming. A state is a stage of Horner's
 * rule with the point of its result. Each keeps the ways of reaching it that no other beats in
 * score, noise and table width together. Moves are priced by building their very steps.
 */
#include "polynomial/scaler.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"

enum { WORK_PER_MOVE = 3600 };

/* With every input at hand, tuning can succeed though the worst case would not. */
#define LUCK 2.0
#define LUCK_FLOOR 0.1
/* The worst case itself is rare enough that a sampled design may come this close to it. */
#define SAMPLED_SHARE 0.95

static int padded(const struct scaler *scaler, const struct way *way)
{
    const int unit = scaler->kernel->target->splits_tables ? 1 : int_max(1, way->alignment);
    return (way->row_bytes + unit - 1) / unit * unit;
}

static bool beats(const struct scaler *scaler, const struct way *a, const struct way *b,
                  double slack, double lead)
{
    return a->score + lead <= b->score && a->row_bytes <= b->row_bytes &&
           a->jitter + a->bias <=
               (b->jitter + b->bias) * (1 + 4 * slack) + slack * scaler->noise_limit &&
           (!scaler->must_be_smooth || a->jitter <= 2 * b->jitter);
}

static void keep(const struct scaler *scaler, int k, struct way way)
{
    const double near = 1.0 / 64, lead = k ? 0 : scaler->final_lead;
    if (way.jitter + way.bias > scaler->noise_limit || way.jitter > scaler->jitter_limit ||
        way.score + k * scaler->least_stage >= scaler->score_limit ||
        padded(scaler, &way) > scaler->row_budget)
        return;
    struct state *state = &scaler->states[k][way.stage.point - LEAST_POINT];
    for (int i = 0; i < state->count; i++)
        if (beats(scaler, &state->ways[i], &way, state->ways[i].score < way.score ? near : 0, lead))
            return;
    int kept = 0, dearest = 0;
    for (int i = 0; i < state->count; i++)
        if (!beats(scaler, &way, &state->ways[i], 0, lead))
            state->ways[kept++] = state->ways[i];
    for (int i = 1; i < kept; i++)
        dearest = state->ways[i].score > state->ways[dearest].score ? i : dearest;
    state->count = int_min(kept + 1, MOST_WAYS);
    state->ways[kept < MOST_WAYS ? kept : dearest] = way;
}

/* Stands in for c(k), and adds what a table's column would cost to a move. */
static int stand_in(const struct scaler *scaler, struct way *move, int k, int point)
{
    struct kernel *kernel = scaler->kernel;
    const size_t rows = scaler->model->rows;
    /* Other constants make up for most of the rounding of one, and the less so in a table. */
    const double share = k == 0 ? 0.5 : k == 1 ? 0.25 : 0.1;
    move->bias = share * (rows > 1 ? 1.5 : 1) * scaler->shape->reach[k] * power_of_two(-point);
    if (rows == 1) {
        const double value = scaler->shape->coefficient[k].lo * power_of_two(point);
        return build_constant(kernel, (int64_t)real_clamp(value, -0x1p62, 0x1p62) | 3);
    }
    const struct range range = horner_column_range(scaler->shape, k, point);
    enum type type = TYPE_I64;
    kernel->invalid |= !range_type(&type, range, 8);
    move->row_bytes = move->alignment = type_bits(type) / 8;
    struct price price = kernel->target->load[trailing_zeros((uint64_t)move->row_bytes)];
    price.bytes += (double)rows * move->row_bytes;
    move->score += score_of(scaler->workshop->spec, price);
    return build_placeholder(kernel, range);
}

static void start(const struct scaler *scaler, double score)
{
    const int k = scaler->model->degree, first = scaler->kernel->count;
    const struct choices choices = leading_points(scaler);
    for (int i = 0; i < choices.count; i++) {
        struct way way = {.score = score,
                          .stage = {.sum_point = choices.point[i], .point = choices.point[i]}};
        (void)stand_in(scaler, &way, k, choices.point[i]);
        way.bias *= k > 0;
        if (!scaler->kernel->invalid)
            keep(scaler, k, way);
        scaler->kernel->count = first;
        scaler->kernel->invalid = false;
    }
}

/* Builds and prices a move, and extends each way by it. False if its product is no use. */
static bool try_move(const struct scaler *scaler, int k, const struct state *from, struct way move)
{
    struct kernel *kernel = scaler->kernel;
    const struct shape *shape = scaler->shape;
    const int first = kernel->count, point = from->ways[0].stage.point;
    struct fixed p = {NO_VALUE, point}, variable = scaler->t;
    if (k + 1 == scaler->model->degree)
        p.value = stand_in(scaler, &(struct way){0}, k + 1, point);
    else
        p.value = build_placeholder(kernel, horner_hull(shape->partial[k + 1], point, 2));
    if (k == 0)
        variable = (struct fixed){
            build_scale(kernel, scaler->w.value, move.m_point - scaler->w.point), move.m_point};
    const double truncation = move.jitter, truncation_bias = move.bias;
    const int constant = stand_in(scaler, &move, k, move.stage.sum_point);
    const struct stage_steps steps = horner_stage(kernel, scaler->model->goal, shape, k, move.stage,
                                                  constant, p, variable, scaler->w);
    const bool built = steps.value != NO_VALUE;
    if (built && !kernel->invalid) {
        move.score +=
            score_of(scaler->workshop->spec, cost_of_steps(kernel, first, &steps.value, 1));
        for (int i = 0; i < from->count; i++) {
            struct way way = move;
            way.before = &from->ways[i];
            way.score += way.before->score;
            way.jitter = way.before->jitter + truncation + steps.noise * shape->reach[k];
            way.bias += way.before->bias + truncation_bias;
            way.row_bytes += way.before->row_bytes;
            way.alignment = int_max(way.alignment, way.before->alignment);
            keep(scaler, k, way);
        }
    }
    scaler->workshop->work += WORK_PER_MOVE;
    kernel->count = first;
    kernel->invalid = false;
    return built;
}

/* Every way on from one state, with the variable at `variable_point`. */
static void advance(const struct scaler *scaler, int k, const struct state *from, struct way move,
                    int variable_point)
{
    const int full = from->ways[0].stage.point + variable_point;
    const struct choices points = result_points(scaler, k, full);
    const int word = scaler->kernel->target->word_bits;
    for (int kind = 0; kind <= PRODUCT_KINDS; kind++) {
        move.stage.swapped = kind == PRODUCT_KINDS;
        move.stage.product = move.stage.swapped ? PRODUCT_SHORT : (enum product_kind)kind;
        const bool fits_word = full <= filling(scaler->shape->product[k], word);
        for (int i = 0; i < points.count && (kind == PRODUCT_WHOLE || !fits_word); i++) {
            move.stage.sum_point = points.point[i];
            move.stage.point = k ? points.point[i] : 0;
            if (!try_move(scaler, k, from, move) && move.stage.product == PRODUCT_PIECES)
                break;
            /* Adding first can fuse with the product, or save a shift of the high half. */
            const int earlier =
                full <= filling(scaler->shape->partial[k], 32) ? full : full - (kind ? 16 : word);
            move.stage.sum_point = earlier;
            if (k && earlier > points.point[i])
                (void)try_move(scaler, k, from, move);
        }
    }
}

static double truncation(struct fixed full, int point, double reach)
{
    return point < full.point ? reach * power_of_two(-point) : 0;
}

/* The last stage may use the variable at another width than the others do. */
static void finish(const struct scaler *scaler, const struct state *from)
{
    const struct shape *shape = scaler->shape;
    const bool same = scaler->v.value == scaler->w.value, has_t = scaler->model->degree > 1;
    struct choices points = {0};
    if (!same || (has_t && !scaler->must_be_smooth))
        points = variable_points(scaler, scaler->w, shape->m_reach, same ? 0 : 3);
    if (same)
        choices_offer(&points, scaler->t.point, LEAST_POINT, POINTS);
    for (int i = 0; i < points.count; i++) {
        struct way move = {.m_point = points.point[i]};
        const bool joint = same && move.m_point == scaler->t.point;
        if (same && move.m_point < scaler->t.point)
            continue;
        const double loss = joint ? truncation(scaler->v, move.m_point, shape->joint_reach)
                                  : truncation(scaler->v, scaler->t.point, shape->t_reach) +
                                        truncation(scaler->w, move.m_point, shape->m_reach);
        /* A polynomial in one truncated variable is a staircase, which never steps back. */
        *(joint && shape->lead == 0 ? &move.bias : &move.jitter) = loss;
        advance(scaler, 0, from, move, move.m_point);
    }
}

static double cheapest(const struct state *state)
{
    double least = INFINITY;
    for (int i = 0; i < state->count; i++)
        least = real_min(least, state->ways[i].score);
    return least;
}

static void solve(struct scaler *scaler, int row, int y)
{
    struct kernel *kernel = scaler->kernel;
    const int values[] = {y, scaler->t.value, row};
    const double score = score_of(
        scaler->workshop->spec, cost_of_steps(kernel, 1, values, scaler->model->rows > 1 ? 3 : 2));
    /* The halves of t are made once, whichever stages use them. */
    (void)build_scale(kernel, scaler->t.value, -16);
    (void)build_low_bits(kernel, scaler->t.value, 16);
    for (int k = 0; k <= scaler->model->degree; k++)
        for (int i = 0; i < POINTS; i++)
            scaler->states[k][i].count = 0;
    start(scaler, score);
    for (int k = scaler->model->degree - 1; k >= 0; k--) {
        for (int i = 0; i < POINTS; i++) {
            const struct state *from = &scaler->states[k + 1][i];
            if (cheapest(from) + (k + 1) * scaler->least_stage >= scaler->score_limit)
                continue;
            if (k)
                advance(scaler, k, from, (struct way){0}, scaler->t.point);
            else
                finish(scaler, from);
        }
    }
}

static struct plan *collect(struct plan *plans, size_t *count, const struct scaler *scaler)
{
    const struct state *last = &scaler->states[0][-LEAST_POINT];
    for (int i = 0; i < last->count; i++) {
        const struct way *way = &last->ways[i];
        struct plan plan = {.shape = scaler->shape,
                            .t_point = scaler->t.point,
                            .m_point = way->m_point,
                            .noise = way->jitter + way->bias,
                            .score = way->score};
        for (int k = 0; way; way = way->before)
            plan.stage[k++] = way->stage;
        plans = memory_grow(plans, *count, sizeof plan);
        plans[(*count)++] = plan;
    }
    return plans;
}

/* Samples cannot show that no step goes backwards, so rounding must stay well below a step. */
static double smooth_limit(const struct scaler *scaler)
{
    const struct goal *goal = scaler->model->goal;
    const double per_code = goal->probes->mean_step / spare_error(scaler->workshop->spec);
    const double per_t = truncation(scaler->v, scaler->t.point, scaler->shape->mean_reach);
    return real_max(per_code, per_t) /
           (2 * scaler->workshop->caution * scaler->workshop->caution * scaler->workshop->caution);
}

struct plan *scaling_plans(size_t *count, struct workshop *workshop, const struct model *model,
                           const struct shape *shape, double score_limit)
{
    const struct spec *spec = workshop->spec;
    const struct goal *goal = model->goal;
    struct kernel *kernel = &workshop->scratch->functions[ROLE_WAVE];
    const struct variables variables =
        layout_build(kernel, &workshop->scratch->tables, goal->reduction, model->layout);
    const double slack = 2 * model->margin;
    const struct range y = horner_hull(shape->partial[0], 0, 0);
    const int result =
        reduction_finish(kernel, goal->reduction, goal->reference, build_placeholder(kernel, y));
    struct scaler scaler = {
        .workshop = workshop,
        .model = model,
        .shape = shape,
        .kernel = kernel,
        .v = {variables.v, model->v_point},
        .w = {variables.w, model->w_point},
        .score_limit = score_limit - (double)tables_bytes(kernel->tables, spec->target) *
                                         score_of(spec, (struct price){0, 1}),
        .least_stage =
            score_of(spec, price_add(spec->target->widening[0].each, spec->target->add[0])),
        .noise_limit = goal->probes->exhaustive ? LUCK * slack + LUCK_FLOOR
                                                : SAMPLED_SHARE * slack / workshop->caution,
        .final_lead = model_repays_luck(model) ? score_of(spec, (struct price){1.1, 2.2}) : 0,
        .must_be_smooth = spec->monotonic && !goal->probes->exhaustive,
        .row_budget =
            model->rows > 1 ? (int)i64_min(spec_table_room(spec) / (int64_t)model->rows, 1024) : 0,
        .states = memory_new((size_t)model->degree + 1, sizeof *scaler.states)};
    const double reach =
        model->degree == 1 ? shape->joint_reach : real_min(shape->t_reach, shape->joint_reach);
    struct choices points =
        variable_points(&scaler, scaler.v, variables.v == variables.w ? reach : shape->t_reach, 4);
    points.count = model->degree ? points.count : int_min(points.count, 1);
    struct plan *plans = NULL;
    *count = 0;
    for (int i = 0, first = kernel->count; i < points.count; i++, kernel->count = first) {
        kernel->invalid = false;
        scaler.t = (struct fixed){
            build_scale(kernel, scaler.v.value, points.point[i] - scaler.v.point), points.point[i]};
        scaler.jitter_limit = scaler.must_be_smooth ? smooth_limit(&scaler) : INFINITY;
        if (kernel->invalid)
            continue;
        solve(&scaler, variables.row, result);
        plans = collect(plans, count, &scaler);
    }
    free(scaler.states);
    return plans;
}
