#include "polynomial/model.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/run.h"

/* Between samples the error may be a little worse than at them. */
#define SAMPLED_MARGIN 0.06
#define EXHAUSTIVE_MARGIN 0x1p-12

static void find_segments(struct model *model, const int64_t *rows)
{
    for (size_t i = 0; i < model->goal->count; i++) {
        if (i == 0 || rows[i] != rows[i - 1]) {
            model->segments =
                memory_grow(model->segments, model->segment_count, sizeof *model->segments);
            model->segments[model->segment_count++] =
                (struct segment){.row = (size_t)rows[i], .begin = i};
        }
        model->segments[model->segment_count - 1].end = i + 1;
    }
}

bool model_init(struct model *model, struct context *context, const struct goal *goal,
                const struct layout *layout)
{
    struct kernel *kernel = &context->scratch->functions[ROLE_WAVE];
    const struct variables variables =
        layout_build(kernel, &context->scratch->tables, goal->reduction, layout);
    if (!variables.rows)
        return false;
    const size_t count = goal->count;
    *model = (struct model){.goal = goal,
                            .layout = layout,
                            .rows = variables.rows,
                            .v_fraction_bits = layout_fraction_bits(kernel, variables.v),
                            .w_fraction_bits = layout_fraction_bits(kernel, variables.w)};
    const int steps[] = {variables.v, variables.w, variables.row};
    int64_t *v = memory_new(3 * count, sizeof *v), *outputs[] = {v, v + count, v + 2 * count};
    struct runner *runner = runner_new(kernel, steps, variables.rows > 1 ? 3 : 2);
    const bool ok = runner_run(runner, outputs, goal->input, count);
    context->work += count * (uint64_t)(2 * runner_step_count(runner) + 60) + 40000;
    runner_free(runner);
    if (ok) {
        model->t = memory_new(2 * count, sizeof *model->t);
        model->m = model->t + count;
        for (size_t i = 0; i < count; i++) {
            model->t[i] = (double)outputs[0][i] * power_of_two(-model->v_fraction_bits);
            model->m[i] = (double)outputs[1][i] * power_of_two(-model->w_fraction_bits);
        }
        find_segments(model, outputs[2]);
    }
    free(v);
    return ok;
}

void model_clear(struct model *model)
{
    free(model->t);
    free(model->segments);
}

bool model_is_sampled_enough(const struct model *model, int degree)
{
    const struct goal *goal = model->goal;
    for (size_t s = 0; s + 1 < model->segment_count && !goal->samples->exhaustive; s++) {
        const struct segment *segment = &model->segments[s];
        const int64_t count = (int64_t)(segment->end - segment->begin);
        if (count < 2 * degree + 2 && goal->z[segment->end] - goal->z[segment->begin] > count)
            return false;
    }
    return true;
}

static struct fit_problem pose(const struct goal *goal, const struct segment *segment,
                               const double *t, const double *m, double margin)
{
    struct fit_problem problem = {.count = segment->end - segment->begin,
                                  .t = t,
                                  .m = m,
                                  .lo = goal->lo + segment->begin,
                                  .hi = goal->hi + segment->begin,
                                  .weight = goal->weight + segment->begin,
                                  .degree = segment->degree,
                                  .needed_margin = margin};
    /* No polynomial that stays within a bound has coefficients much above 6^degree times it. */
    for (int k = 0; k <= segment->degree; k++) {
        problem.most[k] = goal->magnitude * power_of_two(2 * segment->degree + 2);
        problem.least[k] = -problem.most[k];
    }
    return problem;
}

static double margin_bound(struct context *context, const struct fit_problem *problem)
{
    context->work += 400 * (uint64_t)(problem->degree + 2);
    return fit_margin_bound(problem);
}

/* A row that is mostly empty gets the least degree that serves, as more would only be wild. */
static bool fit_segment(struct model *model, struct context *context, size_t index)
{
    const struct goal *goal = model->goal;
    struct segment *segment = &model->segments[index];
    const size_t count = segment->end - segment->begin;
    const double *t = model->t + segment->begin, *m = model->m + segment->begin;
    const double needed = goal->samples->exhaustive ? EXHAUSTIVE_MARGIN : SAMPLED_MARGIN;
    const int most = (int)i64_min(model->degree, (int64_t)count - 1);
    const bool sparse = model->rows > 1 &&
                        (count < 2 * (size_t)model->degree + 2 || fabs(t[count - 1] - t[0]) < 0.4);
    struct fit fit;
    for (segment->degree = sparse ? 0 : most;; segment->degree++) {
        const struct fit_problem problem =
            pose(goal, segment, t, m, segment->degree < most ? AMPLE_MARGIN : needed);
        if (fit_minimax(&fit, context->fitter, &problem))
            break;
        if (segment->degree == most) {
            model->hardest = index;
            return false;
        }
    }
    memcpy(segment->coefficient, fit.coefficient, sizeof fit.coefficient);
    if (fit.margin < model->margin) {
        model->margin = fit.margin;
        model->hardest = index;
    }
    return true;
}

bool model_may_fit(struct model *model, struct context *context, int degree)
{
    model->degree = degree;
    model->margin = INFINITY;
    double least = INFINITY;
    for (size_t i = 0; i < model->segment_count && model->rows > 1 && least > 0; i++) {
        struct segment *segment = &model->segments[i];
        segment->degree = degree;
        const double *t = model->t + segment->begin;
        const struct fit_problem problem = pose(model->goal, segment, t, t, 0);
        const double bound = margin_bound(context, &problem);
        model->hardest = bound < least ? i : model->hardest;
        least = real_min(least, bound);
    }
    return least > 0 && fit_segment(model, context, model->hardest);
}

bool model_fit(struct model *model, struct context *context, int degree)
{
    bool fits = model_may_fit(model, context, degree);
    for (size_t i = 0, done = model->hardest; fits && i < model->segment_count; i++)
        fits = i == done || fit_segment(model, context, i);
    return fits;
}

static bool fits_stretch(struct context *context, const struct goal *goal, struct segment segment,
                         double *t, double margin)
{
    const size_t count = segment.end - segment.begin;
    const int64_t *z = goal->z + segment.begin;
    const double scale = power_of_two(-bit_length((uint64_t)(z[count - 1] - z[0])));
    for (size_t i = 0; i < count; i++)
        t[i] = (double)(z[i] - z[0]) * scale;
    context->work += 4 * count;
    const struct fit_problem problem = pose(goal, &segment, t, t, margin);
    struct fit fit;
    /* A thin goal only gives a guess, for which the bound is enough. */
    return margin_bound(context, &problem) >= margin &&
           (goal->is_thin || fit_minimax(&fit, context->fitter, &problem));
}

/* A row that ended between two samples would not be held to the inputs after its last one. */
static size_t length_to_seam(const struct goal *goal, size_t begin, size_t most)
{
    for (size_t end = begin + most; end > begin + most / 4; end--)
        if (end == goal->count || goal->z[end] == goal->z[end - 1] + 1)
            return end - begin;
    return most;
}

bool model_find_breaks(struct layout *layout, struct context *context, const struct goal *goal,
                       int degree, double margin, size_t most_rows)
{
    *layout = (struct layout){.kind = LAYOUT_BREAKS};
    double *t = memory_new(goal->count, sizeof *t);
    size_t begin = 0, length = 2;
    for (; begin < goal->count && layout->start_count < most_rows; begin += length) {
        layout->starts = memory_grow(layout->starts, layout->start_count, sizeof *layout->starts);
        layout->starts[layout->start_count++] = goal->z[begin];
        /* Double the length until it fails, starting from the last row's; then bisect. */
        size_t good = 1, bad = goal->count - begin + 1;
        for (size_t next = length; bad - good > 1; next = 2 * good) {
            if (next <= good || next >= bad)
                next = begin + bad > goal->count ? bad - 1 : (good + bad) / 2;
            const struct segment segment = {.begin = begin, .end = begin + next, .degree = degree};
            *(fits_stretch(context, goal, segment, t, margin) ? &good : &bad) = next;
        }
        length = goal->is_thin ? good : length_to_seam(goal, begin, good);
    }
    free(t);
    if (layout->start_count)
        layout->starts[0] = (int64_t)build_range(&goal->reduction->front, goal->reduction->z).lo;
    return begin == goal->count;
}

static void include(struct range *range, double value)
{
    *range = range_union(*range, (struct range){value, value});
}

static void profile_add_point(struct profile *profile, const struct model *model, const double *c,
                              size_t i)
{
    const double t = model->t[i], m = model->m[i], loss = 1 / model->goal->unit;
    double p = 0, slope = 0, power = fabs(m) * loss;
    for (int k = model->degree; k >= 1; k--) {
        include(&profile->product[k], t * p);
        slope = slope * t + p;
        p = p * t + c[k];
        include(&profile->partial[k], p);
    }
    include(&profile->product[0], m * p);
    include(&profile->partial[0], c[0] + m * (p + profile->binary_slope));
    profile->sensitivity[0] = real_max(profile->sensitivity[0], loss);
    for (int k = 1; k <= model->degree; k++) {
        profile->sensitivity[k] = real_max(profile->sensitivity[k], power);
        power *= fabs(t);
    }
    profile->t_sensitivity = real_max(profile->t_sensitivity, fabs(m * slope) * loss);
    profile->m_sensitivity = real_max(profile->m_sensitivity, fabs(p) * loss);
    profile->joint_sensitivity = real_max(profile->joint_sensitivity, fabs(m * slope + p) * loss);
    profile->mean_sensitivity += fabs(m * slope + p) * loss;
}

static void flip(struct range *range, int sign)
{
    if (sign < 0)
        *range = (struct range){-range->hi, -range->lo};
}

void profile_init(struct profile *profile, const struct model *model, double binary_slope)
{
    enum { POINTS = 2048 };
    *profile = (struct profile){.binary_slope = binary_slope};
    for (int k = 0; k <= model->degree; k++)
        profile->coefficient[k] = profile->partial[k] = profile->product[k] =
            (struct range){INFINITY, -INFINITY};
    double points = 0;
    for (size_t s = 0; s < model->segment_count; s++) {
        struct segment segment = model->segments[s];
        segment.coefficient[1] -= binary_slope;
        for (int k = 0; k <= model->degree; k++)
            include(&profile->coefficient[k], segment.coefficient[k]);
        const size_t stride = (size_t)i64_min((int64_t)model->goal->count / POINTS,
                                              (int64_t)(segment.end - segment.begin) / 8) +
                              1;
        for (size_t next = segment.begin; next < segment.end + stride - 1; next += stride) {
            const size_t i = next < segment.end ? next : segment.end - 1;
            profile_add_point(profile, model, segment.coefficient, i);
            points++;
        }
    }
    profile->mean_sensitivity /= points;
    profile->sign[0] = 1;
    for (int k = 1; k <= model->degree; k++) {
        profile->sign[k] = profile->partial[k].hi >= -profile->partial[k].lo ? 1 : -1;
        flip(&profile->coefficient[k], profile->sign[k]);
        flip(&profile->partial[k], profile->sign[k]);
        flip(&profile->product[k - 1], profile->sign[k]);
    }
}

double profile_binary_slope(const struct profile *profile)
{
    const struct range slope = profile->partial[1];
    const double above = power_of_two(real_bit_length((slope.lo + slope.hi) / 2));
    const double from_above = real_max(above - slope.lo, slope.hi - above);
    const double from_below = real_max(above / 2 - slope.lo, slope.hi - above / 2);
    if (slope.lo <= 0 || real_min(from_above, from_below) > 0.6 * slope.hi)
        return 0;
    return profile->sign[1] * (from_above < from_below ? above : above / 2);
}
