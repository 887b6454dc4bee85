/*
 * This is dynamic programming. A state is a stage of Horner's rule with the fraction bits of its
 * result. Each keeps the paths to it that no other beats in score, noise and table width together.
 * Moves are priced by building their very steps.
 */
#include "design/polynomial/scaler.h"

#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"
#include "cost/score.h"
#include "design/reduce/reconstruct.h"

enum {
    T_WINDOW = 4, /* widths of a variable to try above the least; each halves its noise */
    M_WINDOW = 3,
    AMPLE_ROW_BYTES = 1024, /* more than any row has, and within an int */
};

/*
 * A cheaper path also beats one that is quieter by less than this share of the limit, plus four
 * times this share of its own noise. Without that a state fills with near twins.
 */
#define TWIN_NOISE_SHARE (1.0 / 64)
/* What is left of the rounding of c0 and c1 once the others make up for it; chosen by trial. */
#define C0_ROUNDING_SHARE 0.5
#define C1_ROUNDING_SHARE 0.25
/* The worst of many rows is less lucky than one polynomial. */
#define TABLE_ROUNDING_FACTOR 1.5
/* A thorough search keeps the plans within one short instruction of a better one. */
#define THOROUGH_GAP ((struct price){1.1, 2.2})

/* With every input at hand, tuning can succeed though the worst case would not. */
#define EXHAUSTIVE_NOISE_FACTOR 2.0
#define EXHAUSTIVE_NOISE_FLOOR 0.1
/* 16-bit lanes have so few guard bits that noisier plans are worth a try. */
#define NARROW_LANE_FACTOR 1.25
/* The worst case itself is rare enough that a sampled design may come this close to it. */
#define SAMPLED_SHARE 0.95

static int padded(const struct scaler *scaler, const struct path *path)
{
    const int unit = scaler->kernel->target->splits_tables ? 1 : int_max(1, path->alignment);
    return (path->row_bytes + unit - 1) / unit * unit;
}

static bool beats(const struct scaler *scaler, const struct path *a, const struct path *b,
                  double slack, double gap)
{
    return a->score + gap <= b->score && a->row_bytes <= b->row_bytes &&
           a->jitter + a->bias <=
               (b->jitter + b->bias) * (1 + 4 * slack) + slack * scaler->noise_limit &&
           (!scaler->must_be_smooth || a->jitter <= 2 * b->jitter);
}

static void keep(const struct scaler *scaler, int k, struct path path)
{
    const double gap = k ? 0 : scaler->final_gap;
    if (path.jitter + path.bias > scaler->noise_limit || path.jitter > scaler->jitter_limit ||
        path.score + k * scaler->least_stage >= scaler->score_limit ||
        padded(scaler, &path) > scaler->row_budget)
        return;
    struct partial_sum *state = &scaler->states[k][path.stage.fraction_bits - LEAST_FRACTION_BITS];
    for (int i = 0; i < state->count; i++)
        if (beats(scaler, &state->paths[i], &path,
                  state->paths[i].score < path.score ? TWIN_NOISE_SHARE : 0, gap))
            return;
    int kept = 0, dearest = 0;
    for (int i = 0; i < state->count; i++)
        if (!beats(scaler, &path, &state->paths[i], 0, gap))
            state->paths[kept++] = state->paths[i];
    for (int i = 1; i < kept; i++)
        dearest = state->paths[i].score > state->paths[dearest].score ? i : dearest;
    state->count = int_min(kept + 1, MOST_PATHS);
    state->paths[kept < MOST_PATHS ? kept : dearest] = path;
}

double scaling_rounding_share(const struct model *model, int k)
{
    return (k == 0   ? C0_ROUNDING_SHARE
            : k == 1 ? C1_ROUNDING_SHARE
                     : HIGH_TERM_ROUNDING_SHARE) *
           (model->rows > 1 ? TABLE_ROUNDING_FACTOR : 1);
}

double scaling_noise_limit(const struct model *model, const struct context *context)
{
    const double slack = 2 * model->margin *
                         (target_has_narrow_lanes(context->spec->target) ? NARROW_LANE_FACTOR : 1);
    return model->goal->samples->exhaustive
               ? EXHAUSTIVE_NOISE_FACTOR * slack + EXHAUSTIVE_NOISE_FLOOR
               : SAMPLED_SHARE * slack / context->caution;
}

/* Stands in for a table's cell, and adds what its column would cost to a move. */
static int stand_in_cell(const struct scaler *scaler, struct path *move, struct range range)
{
    struct kernel *kernel = scaler->kernel;
    enum type type = TYPE_I64;
    kernel->invalid |= !range_type(&type, range, target_least_cell_bits(kernel->target));
    const int bytes = type_bits(type) / 8;
    move->row_bytes += bytes;
    move->alignment = int_max(move->alignment, bytes);
    struct price price = kernel->target->load[trailing_zeros((uint64_t)bytes)];
    price.bytes += (double)scaler->model->rows * bytes;
    move->score += score_of(scaler->context->spec, price);
    return build_placeholder(kernel, range);
}

/* Stands in for c(k). */
static int stand_in(const struct scaler *scaler, struct path *move, int k, int fraction_bits)
{
    struct kernel *kernel = scaler->kernel;
    const size_t rows = scaler->model->rows;
    move->bias = scaling_rounding_share(scaler->model, k) * scaler->profile->sensitivity[k] *
                 power_of_two(-fraction_bits);
    if (rows == 1) {
        const double value = scaler->profile->coefficient[k].lo * power_of_two(fraction_bits);
        /* With its low bits set, it is priced as any constant, and never as a shift or a zero. */
        return build_constant(kernel, (int64_t)real_clamp(value, -0x1p62, 0x1p62) | 3);
    }
    return stand_in_cell(scaler, move,
                         move->stage.is_split
                             ? (struct range){0, power_of_two(fraction_bits) - 1}
                             : horner_column_range(scaler->profile, k, fraction_bits));
}

static void start(const struct scaler *scaler, double score)
{
    const int k = scaler->model->degree;
    const struct kernel_checkpoint checkpoint = kernel_checkpoint(scaler->kernel);
    const struct choices choices = choices_for_top(scaler);
    for (int i = 0; i < choices.count; i++) {
        struct path path = {
            .score = score,
            .stage = {.sum_fraction_bits = choices.item[i], .fraction_bits = choices.item[i]}};
        (void)stand_in(scaler, &path, k, choices.item[i]);
        path.bias *= k > 0;
        if (!scaler->kernel->invalid)
            keep(scaler, k, path);
        kernel_rewind(scaler->kernel, checkpoint);
    }
}

static struct range range_of_partial(const struct scaler *scaler, int k, int fraction_bits)
{
    return k == scaler->model->degree
               ? horner_column_range(scaler->profile, k, fraction_bits)
               : horner_hull(scaler->profile->partial[k], fraction_bits, HORNER_PADDING);
}

/* Builds and prices a move, and extends each path by it. */
static void try_move(const struct scaler *scaler, int k, const struct partial_sum *from,
                     struct path move)
{
    struct kernel *kernel = scaler->kernel;
    const struct profile *profile = scaler->profile;
    const struct kernel_checkpoint checkpoint = kernel_checkpoint(kernel);
    const int fraction_bits = from->paths[0].stage.fraction_bits;
    struct fixed p = {NO_VALUE, fraction_bits}, variable = scaler->t;
    if (k + 1 == scaler->model->degree)
        p.value = stand_in(scaler, &(struct path){0}, k + 1, fraction_bits);
    else
        p.value = build_placeholder(kernel, range_of_partial(scaler, k + 1, fraction_bits));
    if (k == 0)
        variable = (struct fixed){
            build_scale(kernel, scaler->w.value, move.m_fraction_bits - scaler->w.fraction_bits),
            move.m_fraction_bits};
    const double truncation = move.jitter, truncation_bias = move.bias;
    const int constant = stand_in(scaler, &move, k, move.stage.sum_fraction_bits);
    const int whole = move.stage.is_split
                          ? stand_in_cell(scaler, &move, horner_column_range(profile, 0, 0))
                          : NO_VALUE;
    const struct stage_steps steps =
        horner_stage(kernel, scaler->model->goal, profile, k, move.stage,
                     &(struct stage_operands){constant, whole, p, variable, scaler->w});
    if (steps.value != NO_VALUE && !kernel->invalid) {
        move.score += score_of(scaler->context->spec,
                               cost_of_steps(kernel, checkpoint.count, &steps.value, 1));
        for (int i = 0; i < from->count; i++) {
            struct path path = move;
            path.before = &from->paths[i];
            path.score += path.before->score;
            path.jitter = path.before->jitter + truncation + steps.noise * profile->sensitivity[k];
            path.bias += path.before->bias + truncation_bias;
            path.row_bytes += path.before->row_bytes;
            path.alignment = int_max(path.alignment, path.before->alignment);
            keep(scaler, k, path);
        }
    }
    scaler->context->work += work_of_move();
    kernel_rewind(kernel, checkpoint);
}

/* Every move with one way of making the product. */
static void advance_by(const struct scaler *scaler, int k, const struct partial_sum *from,
                       struct path move, const struct choices *options, int full)
{
    const struct kernel *kernel = scaler->kernel;
    const struct cuts cuts = move.stage.cuts;
    /* Adding first can fuse with the product, or save a shift of the high half. */
    const int earlier =
        full <= filling(scaler->profile->partial[k], 32)
            ? full
            : full - (cuts.word ? cuts.at[0] + cuts.at[1] : kernel->target->word_bits);
    for (int i = 0; i < options->count; i++) {
        const int bits = options->item[i];
        const bool may_split = !k && scaler->model->rows > 1 &&
                               bits > int_max(0, filling(scaler->profile->partial[0], 32));
        move.stage.sum_fraction_bits = bits;
        move.stage.fraction_bits = k ? bits : 0;
        move.stage.is_split = may_split && (!kernel->allow_int64 ||
                                            (cuts.word && !target_widens_quickly(kernel->target)));
        try_move(scaler, k, from, move);
        move.stage.sum_fraction_bits = earlier;
        if (k && earlier > bits && !move.stage.is_bitwise)
            try_move(scaler, k, from, move);
    }
}

/* Every move on from one state, with the variable at `variable_fraction_bits`. */
static void advance(const struct scaler *scaler, int k, const struct partial_sum *from,
                    struct path move, int variable_fraction_bits)
{
    const struct target *target = scaler->kernel->target;
    const int own_bits = from->paths[0].stage.fraction_bits,
              full = own_bits + variable_fraction_bits;
    const struct choices options = choices_for_result(scaler, k, full);
    advance_by(scaler, k, from, move, &options, full);
    if (!target_multiplies(target)) {
        move.stage.is_bitwise = true;
        advance_by(scaler, k, from, move, &options, full);
        move.stage.is_bitwise = false;
    }
    if (full <= filling(scaler->profile->product[k], target->word_bits))
        return;
    const struct fixed variable = k ? scaler->t : scaler->w;
    const struct range p = range_of_partial(scaler, k + 1, own_bits),
                       whole = build_range(scaler->kernel, variable.value);
    const double unit = power_of_two(variable_fraction_bits - variable.fraction_bits);
    const struct range t = {floor(whole.lo * unit), floor(whole.hi * unit)};
    const struct cuts_list list = cuts_list(target, p, t);
    for (int i = 0, enough = INT_MAX; i < list.count && cuts_multiplies(list.item[i]) <= enough;
         i++) {
        const double noise = range_magnitude(truncated_omission(list.item[i], p, t)) *
                             power_of_two(-full) * scaler->profile->sensitivity[k];
        move.stage.cuts = list.item[i];
        if (noise <= scaler->noise_limit)
            advance_by(scaler, k, from, move, &options, full);
        if (noise <= TWIN_NOISE_SHARE * scaler->noise_limit)
            enough = cuts_multiplies(list.item[i]);
    }
}

static double truncation(struct fixed full, int fraction_bits, double sensitivity)
{
    return fraction_bits < full.fraction_bits ? sensitivity * power_of_two(-fraction_bits) : 0;
}

/* The last stage may use the variable at another width than the others do. */
static void finish(const struct scaler *scaler, const struct partial_sum *from)
{
    const struct profile *profile = scaler->profile;
    const bool same = scaler->v.value == scaler->w.value, has_t = scaler->model->degree > 1;
    struct choices options = {0};
    if (!same || (has_t && !scaler->must_be_smooth))
        options =
            choices_for_variable(scaler, scaler->w, profile->m_sensitivity, same ? 0 : M_WINDOW);
    if (same)
        choices_offer(&options, scaler->t.fraction_bits, LEAST_FRACTION_BITS, FRACTION_CHOICES);
    for (int i = 0; i < options.count; i++) {
        struct path move = {.m_fraction_bits = options.item[i]};
        const bool joint = same && move.m_fraction_bits == scaler->t.fraction_bits;
        if (same && move.m_fraction_bits < scaler->t.fraction_bits)
            continue;
        const double loss =
            joint ? truncation(scaler->v, move.m_fraction_bits, profile->joint_sensitivity)
                  : truncation(scaler->v, scaler->t.fraction_bits, profile->t_sensitivity) +
                        truncation(scaler->w, move.m_fraction_bits, profile->m_sensitivity);
        /* A polynomial in one truncated variable is a staircase, which never steps back. */
        *(joint && profile->binary_slope == 0 ? &move.bias : &move.jitter) = loss;
        advance(scaler, 0, from, move, move.m_fraction_bits);
    }
}

static double cheapest(const struct partial_sum *state)
{
    double least = INFINITY;
    for (int i = 0; i < state->count; i++)
        least = real_min(least, state->paths[i].score);
    return least;
}

static void solve(struct scaler *scaler, int row, int y)
{
    struct kernel *kernel = scaler->kernel;
    const int values[] = {y, scaler->t.value, row};
    const double score = score_of(
        scaler->context->spec, cost_of_steps(kernel, 1, values, scaler->model->rows > 1 ? 3 : 2));
    /* The pieces of t are made once, whichever stages use them. */
    const int cuts[] = {16, range_magnitude_bits(build_range(kernel, scaler->t.value)) / 2};
    for (int i = 0; i < (cuts[1] > 8 && target_multiplies(kernel->target) ? 2 : 1); i++) {
        (void)build_scale(kernel, scaler->t.value, -cuts[i]);
        (void)build_low_bits(kernel, scaler->t.value, cuts[i]);
    }
    for (int k = 0; k <= scaler->model->degree; k++)
        for (int i = 0; i < FRACTION_CHOICES; i++)
            scaler->states[k][i].count = 0;
    start(scaler, score);
    for (int k = scaler->model->degree - 1; k >= 0; k--) {
        for (int i = 0; i < FRACTION_CHOICES; i++) {
            const struct partial_sum *from = &scaler->states[k + 1][i];
            if (cheapest(from) + (k + 1) * scaler->least_stage >= scaler->score_limit)
                continue;
            if (k)
                advance(scaler, k, from, (struct path){0}, scaler->t.fraction_bits);
            else
                finish(scaler, from);
        }
    }
}

static struct horner_plan *collect(struct horner_plan *plans, size_t *count,
                                   const struct scaler *scaler)
{
    const struct partial_sum *last = &scaler->states[0][-LEAST_FRACTION_BITS];
    for (int i = 0; i < last->count; i++) {
        const struct path *path = &last->paths[i];
        struct horner_plan plan = {.profile = scaler->profile,
                                   .t_fraction_bits = scaler->t.fraction_bits,
                                   .m_fraction_bits = path->m_fraction_bits,
                                   .noise = path->jitter + path->bias,
                                   .score = path->score};
        for (int k = 0; path; path = path->before)
            plan.stage[k++] = path->stage;
        plans = memory_grow(plans, *count, sizeof plan);
        plans[(*count)++] = plan;
    }
    return plans;
}

/* Samples cannot show that no step goes backwards, so rounding must stay well below a step. */
static double smooth_limit(const struct scaler *scaler)
{
    const struct goal *goal = scaler->model->goal;
    const double per_code =
        goal->samples->mean_step / goal->widest_unit * power_of_two(goal->reduction->guard);
    const double per_t =
        truncation(scaler->v, scaler->t.fraction_bits, scaler->profile->mean_sensitivity);
    return real_max(per_code, per_t) /
           (2 * scaler->context->caution * scaler->context->caution * scaler->context->caution);
}

struct horner_plan *scaling_plans(size_t *count, struct context *context, const struct model *model,
                                  const struct profile *profile, double score_limit)
{
    const struct spec *spec = context->spec;
    const struct goal *goal = model->goal;
    struct kernel *kernel = context->kernel;
    const struct variables variables =
        layout_build(kernel, &context->scratch->tables, goal->reduction, model->layout);
    const struct range y = horner_hull(profile->partial[0], 0, 0);
    const int result =
        reconstruct_result(kernel, goal->reduction, goal->reference, build_placeholder(kernel, y));
    struct scaler scaler = {
        .context = context,
        .model = model,
        .profile = profile,
        .kernel = kernel,
        .v = {variables.v, model->v_fraction_bits},
        .w = {variables.w, model->w_fraction_bits},
        .score_limit = score_limit - (double)tables_bytes(kernel->tables, spec->target) *
                                         score_of(spec, (struct price){0, 1}),
        .least_stage =
            score_of(spec, price_add(spec->target->widening[0].each, spec->target->add[0])),
        .noise_limit = scaling_noise_limit(model, context),
        .final_gap = model_merits_many_plans(model, context) ? score_of(spec, THOROUGH_GAP) : 0,
        .must_be_smooth = spec->monotonic && !goal->samples->exhaustive,
        .row_budget = model->rows > 1 ? (int)i64_min(spec_table_room(spec) / (int64_t)model->rows,
                                                     AMPLE_ROW_BYTES)
                                      : 0,
        .states = memory_new((size_t)model->degree + 1, sizeof *scaler.states)};
    const double sensitivity = model->degree == 1
                                   ? profile->joint_sensitivity
                                   : real_min(profile->t_sensitivity, profile->joint_sensitivity);
    struct choices options = choices_for_variable(
        &scaler, scaler.v, variables.v == variables.w ? sensitivity : profile->t_sensitivity,
        T_WINDOW);
    options.count = model->degree ? options.count : int_min(options.count, 1);
    struct horner_plan *plans = NULL;
    *count = 0;
    const struct kernel_checkpoint checkpoint = kernel_checkpoint(kernel);
    for (int i = 0; i < options.count; i++) {
        kernel_rewind(kernel, checkpoint);
        scaler.t = (struct fixed){
            build_scale(kernel, scaler.v.value, options.item[i] - scaler.v.fraction_bits),
            options.item[i]};
        scaler.jitter_limit = scaler.must_be_smooth ? smooth_limit(&scaler) : INFINITY;
        if (kernel->invalid)
            continue;
        solve(&scaler, variables.row, result);
        plans = collect(plans, count, &scaler);
    }
    free(scaler.states);
    return plans;
}
