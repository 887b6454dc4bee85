/*
 * Tunes integer constants against the kernel's own results. The coarsest constant is fixed first,
 * the kernel is run, and the others are fitted again to the error that it really leaves, truncation
 * and all. A row that fails is tried again from a slightly different start.
 */
#include "design/polynomial/tune.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/reduce/reconstruct.h"
#include "kernel/run.h"

enum {
    CHUNKS = 384,                 /* a long row is first tuned on the two tightest points of each */
    LONG_ROW_POINTS = 4 * CHUNKS, /* below this, thinning would not halve a row */
    ATTEMPTS = 6,
    SHORT_ROW_ATTEMPTS = 24, /* they are cheaper, and chance has more say */
    CORRECTING_ROUNDS = 10,
    /* A few backward steps can be tuned away. More come from noise, which no tuning removes. */
    CORRECTABLE_BACKSTEPS = 6,
    CORRECTABLE_BACKSTEPS_PER_ROW = 2,
};

/* Rounded constants start within this many units of margin of their best, so a refit looks no
 * further. */
#define REFIT_RADIUS 4
/* The shares of a plan's noise that chance may yet win back; chosen by trial on the shipped
 * configs. */
#define CHANCE_SHARE 0.25
#define LONG_ROW_CHANCE_SHARE (1.0 / 12)
/* A new start moves a constant by this share of the model's margin, or by a last place if that is
 * more. */
#define SHAKE_SHARE 0.25
/* A little over 1, so that a shake of one last place usually survives rounding. */
#define SHAKE_STRETCH 1.25
/*
 * The margin that a sampled design must keep: some for the fit between samples, and a share of the
 * noise, of which samples show only a part and fewer samples less. Chosen by trial.
 */
#define UNSEEN_FIT_ERROR 0.015
#define UNSEEN_NOISE_SHARE 0.1
#define UNSEEN_NOISE_SHARE_OF_FEW 0.16
#define FEW_SAMPLES_IN_A_ROW 1024

struct row_points {
    size_t count;
    int64_t *input;
    double *t, *m, *lo, *hi, *weight[2];
};

struct tuner {
    struct context *context;
    struct polynomial *polynomial;
    const struct model *model;
    unsigned locked;
    double needed;
    struct horner_steps steps;
    struct runner *runner;
    struct row_points all, tightest;
    int64_t *base, *product; /* the two parts of the last sum, at each point */
    int64_t *y;              /* from the final run */
    double *below, *above;   /* how far each point may move */
};

static double unit_of(const struct tuner *tuner, int k)
{
    const struct horner_plan *plan = &tuner->polynomial->plan;
    return plan->profile->sign[k] * power_of_two(-plan->stage[k].sum_fraction_bits);
}

static struct range limits_of(const struct tuner *tuner, int k)
{
    const struct horner_plan *plan = &tuner->polynomial->plan;
    return tuner->model->rows > 1
               ? horner_column_range(plan->profile, k, plan->stage[k].sum_fraction_bits)
               : (struct range){-0x1p62, 0x1p62};
}

static void set_constant(struct tuner *tuner, size_t row, int k, double wanted)
{
    const struct range limits = limits_of(tuner, k);
    const int64_t number = (int64_t)real_clamp(round(wanted), limits.lo, limits.hi);
    tuner->polynomial->constant[row][k] = number;
    if (tuner->model->rows > 1)
        tuner->context->scratch->tables.columns[tuner->steps.constant[k]].cells[row] = number;
    else
        runner_set_constant(tuner->runner, tuner->steps.constant[k], number);
}

/* Runs the kernel, and gives the least margin of the value that it rounds down to make y. */
static double observe(struct tuner *tuner, const struct row_points *points)
{
    const struct fixed product = tuner->steps.last.unshifted;
    const struct horner_plan *plan = &tuner->polynomial->plan;
    const double base_unit = unit_of(tuner, 0);
    const double unit = product.value == NO_VALUE
                            ? 0
                            : plan->profile->sign[1] * power_of_two(-product.fraction_bits);
    /* Subtracting what was rounded down rounds up. Half a last place centres the value. */
    const double shift = unit == 0 ? base_unit / 2 : unit > 0 ? unit / 2 : base_unit + unit / 2;
    const bool is_unsigned =
        unit != 0 && tuner->context->kernel->steps[product.value].type == TYPE_U64;
    /* An overflow shows in the margin, or else in the last check. */
    (void)runner_run(tuner->runner, (int64_t *[]){tuner->base, tuner->product}, points->input,
                     points->count);
    double least = INFINITY;
    for (size_t i = 0; i < points->count; i++) {
        const double raw = (double)tuner->product[i];
        /* An exact result where the product is 0 needs no room for noise that samples missed. */
        const bool is_plain =
            tuner->needed > 0 && points->m[i] == 0 && points->hi[i] - points->lo[i] <= 1;
        const double value = (double)tuner->base[i] * base_unit +
                             (is_plain ? base_unit / 2 : shift) +
                             (raw < 0 && is_unsigned ? raw + 0x1p64 : raw) * unit;
        tuner->below[i] = points->lo[i] - value;
        tuner->above[i] = points->hi[i] - value;
        least = real_min(least, fit_margin(-tuner->below[i], tuner->above[i], points->weight[0][i],
                                           points->weight[1][i]));
    }
    tuner->context->work += work_of_observing(points->count, runner_step_count(tuner->runner));
    return least;
}

/* Moves the constants in `free_terms` to their best places, which it gives before rounding. */
static double refit(struct tuner *tuner, const struct segment *segment,
                    const struct row_points *points, unsigned free_terms,
                    double wanted[FIT_MAX_TERMS])
{
    const struct horner_plan *plan = &tuner->polynomial->plan;
    const int64_t *constant = tuner->polynomial->constant[segment->row];
    (void)observe(tuner, points);
    struct fit_problem problem = {.count = points->count,
                                  .t = points->t,
                                  .m = points->m,
                                  .lo = tuner->below,
                                  .hi = tuner->above,
                                  .weight = {points->weight[0], points->weight[1]},
                                  .degree = segment->degree,
                                  .needed_margin = -REFIT_RADIUS - plan->noise};
    for (int k = 0; k <= segment->degree; k++) {
        const struct range limits = limits_of(tuner, k);
        const double unit = unit_of(tuner, k),
                     reach = (REFIT_RADIUS * tuner->model->goal->widest_unit +
                              REFIT_RADIUS * fabs(unit)) *
                             power_of_two(2 * segment->degree);
        const double a = (limits.lo - (double)constant[k]) * unit,
                     b = (limits.hi - (double)constant[k]) * unit;
        problem.least[k] = free_terms >> k & 1 ? real_max(real_min(a, b), -reach) : 0;
        problem.most[k] = free_terms >> k & 1 ? real_min(real_max(a, b), reach) : 0;
    }
    struct fit fit;
    if (!fit_minimax(&fit, tuner->context->fitter, &problem))
        return -INFINITY;
    for (int k = 0; k <= segment->degree; k++) {
        wanted[k] = (double)constant[k] + fit.coefficient[k] / unit_of(tuner, k);
        if (free_terms >> k & 1)
            set_constant(tuner, segment->row, k, wanted[k]);
    }
    return fit.margin;
}

static int coarsest(const struct tuner *tuner, unsigned terms)
{
    int best = 0;
    double most = -1;
    for (int k = tuner->model->degree; k >= 0; k--) {
        const double effect =
            fabs(unit_of(tuner, k)) * tuner->polynomial->plan.profile->sensitivity[k];
        if (terms >> k & 1 && effect > most) {
            most = effect;
            best = k;
        }
    }
    return best;
}

static void copy_point(struct row_points *to, const struct row_points *from, size_t i)
{
    const size_t j = to->count++;
    to->input[j] = from->input[i];
    to->t[j] = from->t[i];
    to->m[j] = from->m[i];
    to->lo[j] = from->lo[i];
    to->hi[j] = from->hi[i];
    to->weight[0][j] = from->weight[0][i];
    to->weight[1][j] = from->weight[1][i];
}

/* The points with least room below and above, after a run on the whole row. */
static void find_tightest(struct tuner *tuner, const struct row_points *row)
{
    tuner->tightest.count = 0;
    for (size_t chunk = 0; chunk < CHUNKS; chunk++) {
        size_t low = row->count * chunk / CHUNKS, high = low;
        for (size_t i = low; i < row->count * (chunk + 1) / CHUNKS; i++) {
            low = tuner->below[i] * row->weight[0][low] > tuner->below[low] * row->weight[0][i]
                      ? i
                      : low;
            high = tuner->above[i] * row->weight[1][high] < tuner->above[high] * row->weight[1][i]
                       ? i
                       : high;
        }
        copy_point(&tuner->tightest, row, low);
        copy_point(&tuner->tightest, row, high);
    }
    tuner->context->work += work_of_thinning(row->count);
}

static double descend(struct tuner *tuner, const struct segment *segment,
                      const struct row_points *quick, const struct row_points *row, bool shakes)
{
    const struct horner_plan *plan = &tuner->polynomial->plan;
    unsigned terms = (unsigned)low_mask(segment->degree + 1) & ~tuner->locked;
    double wanted[FIT_MAX_TERMS] = {0};
    while (terms) {
        const double margin = refit(tuner, segment, quick, terms, wanted);
        const int k = coarsest(tuner, terms);
        const bool last = terms == 1U << k;
        if (margin < tuner->needed - (last ? 0 : plan->noise * CHANCE_SHARE))
            return margin;
        if (last && quick != row)
            (void)refit(tuner, segment, row, terms, wanted);
        const double size =
            real_max(1, tuner->model->margin /
                            (plan->profile->sensitivity[k] * fabs(unit_of(tuner, k)) / SHAKE_SHARE +
                             0x1p-40));
        const double chance = (double)(random_next(&tuner->context->seed) >> 11) * 0x1p-52 - 1;
        if (shakes && !last)
            set_constant(tuner, segment->row, k, wanted[k] + size * chance * SHAKE_STRETCH);
        terms &= ~(1U << k);
    }
    return observe(tuner, row);
}

static bool tune_row(struct tuner *tuner, const struct segment *segment)
{
    const struct row_points *all = &tuner->all;
    const size_t at = segment->begin;
    const struct row_points row = {segment->end - at,
                                   all->input + at,
                                   all->t + at,
                                   all->m + at,
                                   all->lo + at,
                                   all->hi + at,
                                   {all->weight[0] + at, all->weight[1] + at}};
    if (observe(tuner, &row) > tuner->needed)
        return true;
    const bool is_long = row.count > LONG_ROW_POINTS;
    if (is_long)
        find_tightest(tuner, &row);
    double best = -INFINITY;
    for (int attempt = 0; attempt < (is_long ? ATTEMPTS : SHORT_ROW_ATTEMPTS); attempt++) {
        const double margin =
            descend(tuner, segment, is_long ? &tuner->tightest : &row, &row, attempt > 0);
        if (margin > tuner->needed && observe(tuner, &row) > tuner->needed)
            return true;
        best = real_max(best, margin);
        /* Chance moves the margin by only a part of the noise. */
        if (attempt > 0 &&
            best < tuner->needed - tuner->polynomial->plan.noise *
                                       (is_long ? LONG_ROW_CHANCE_SHARE : CHANCE_SHARE))
            break;
    }
    return false;
}

/* The kernel as it will be written, apart from the one that is being tuned. */
struct final {
    struct program program;
    struct kernel kernel, unrolled;
};

/* Runs the kernel as it will be written. False if it overflows or misses the goal. */
static bool run_final(struct tuner *tuner, struct final *final)
{
    const struct goal *goal = tuner->model->goal;
    struct horner_steps steps;
    struct kernel *kernel = &final->kernel, *unrolled = &final->unrolled;
    if (!polynomial_build(&steps, kernel, &final->program, tuner->polynomial, false))
        return false;
    kernel->results[0] = steps.y;
    kernel->results[1] = reconstruct_result(kernel, goal->reduction, goal->reference, steps.y);
    kernel->result_count = 2;
    kernel_unroll(unrolled, kernel, NULL);
    struct runner *runner = runner_new(unrolled, unrolled->results, 2);
    /* The result is run only for its overflows, so it goes where it does no harm. */
    bool ok = runner_run(runner, (int64_t *[]){tuner->y, tuner->product}, goal->input, goal->count);
    tuner->context->work +=
        work_of_final_run(goal->count, runner_step_count(runner), goal->rise_count);
    runner_free(runner);
    for (size_t i = 0; i < goal->count; i++)
        ok &= (double)tuner->y[i] + 1 > goal->lo[i] && (double)tuner->y[i] < goal->hi[i];
    return ok;
}

/* Narrows the goal on both sides of each backward step, and counts them. */
static size_t forbid_backsteps(struct tuner *tuner)
{
    const struct goal *goal = tuner->model->goal;
    size_t count = 0;
    for (const struct rise *rise = goal->rises; rise && rise < goal->rises + goal->rise_count;
         rise++) {
        const int64_t low = goal_result(goal, rise->reconstruction[0], tuner->y[rise->point[0]]);
        const int64_t high = goal_result(goal, rise->reconstruction[1], tuner->y[rise->point[1]]);
        if (low <= high)
            continue;
        count++;
        const double level = real_clamp(round(rise->truth), (double)high, (double)low);
        const struct interval sides[] = {{-INFINITY, level + 1}, {level, INFINITY}};
        for (int side = 0; side < 2; side++) {
            const struct interval y =
                reduction_invert(goal->reduction, rise->reconstruction[side], sides[side]);
            const size_t i = rise->point[side];
            tuner->all.lo[i] = real_max(tuner->all.lo[i], y.lo);
            tuner->all.hi[i] = real_min(tuner->all.hi[i], y.hi);
            /* A new bound cuts close to the true value, so it must not set the margin for all. */
            double *weight = &tuner->all.weight[real_is_finite(y.hi)][i];
            *weight = real_min(*weight, 0.5);
        }
    }
    return count;
}

static bool tune_rows(struct tuner *tuner)
{
    const struct model *model = tuner->model;
    struct final *final = memory_new(1, sizeof *final);
    bool ok = tune_row(tuner, &model->segments[model->hardest]), done = false, stepped_back = false;
    for (int round = 0; ok && !done && round < CORRECTING_ROUNDS; round++) {
        for (size_t s = 0; ok && s < model->segment_count; s++)
            ok = tune_row(tuner, &model->segments[s]);
        ok = ok && run_final(tuner, final);
        const size_t backsteps = ok ? forbid_backsteps(tuner) : 0;
        ok = ok && backsteps <=
                       CORRECTABLE_BACKSTEPS + CORRECTABLE_BACKSTEPS_PER_ROW * model->segment_count;
        done = ok && !backsteps;
        stepped_back |= backsteps > 0;
    }
    if (stepped_back && !done && !tuner->locked)
        tuner->context->lost_score =
            real_min(tuner->context->lost_score, tuner->polynomial->plan.score);
    program_clear(&final->program);
    free(final);
    return done;
}

static void row_points_init(struct row_points *points, size_t count)
{
    points->input = memory_new(count, sizeof *points->input);
    double *values = memory_new(6 * count, sizeof *values);
    *points = (struct row_points){0,
                                  points->input,
                                  values,
                                  values + count,
                                  values + 2 * count,
                                  values + 3 * count,
                                  {values + 4 * count, values + 5 * count}};
}

bool tune(struct polynomial *polynomial, struct context *context, unsigned locked)
{
    const struct model *model = polynomial->model;
    const struct goal *goal = model->goal;
    const size_t count = goal->count;
    struct tuner tuner = {
        .context = context, .polynomial = polynomial, .model = model, .locked = locked};
    if (!polynomial_build(&tuner.steps, context->kernel, context->scratch, polynomial, true))
        return false;
    const double unseen =
        count / model->rows > FEW_SAMPLES_IN_A_ROW ? UNSEEN_NOISE_SHARE : UNSEEN_NOISE_SHARE_OF_FEW;
    if (!goal->samples->exhaustive)
        tuner.needed = (UNSEEN_FIT_ERROR + polynomial->plan.noise * unseen) * context->caution;
    const struct stage_steps *last = &tuner.steps.last;
    const int outputs[] = {last->base, model->degree ? last->unshifted.value : last->base};
    tuner.runner = runner_new(context->kernel, outputs, 2);
    tuner.base = memory_new(3 * count, sizeof *tuner.base);
    tuner.product = tuner.base + count;
    tuner.y = tuner.base + 2 * count;
    double *room = memory_new(6 * count, sizeof *room);
    tuner.all = (struct row_points){count,
                                    goal->input,
                                    model->t,
                                    model->m,
                                    room,
                                    room + count,
                                    {room + 2 * count, room + 5 * count}};
    tuner.below = room + 3 * count;
    tuner.above = room + 4 * count;
    for (size_t i = 0; i < count; i++) {
        tuner.all.lo[i] = goal->lo[i];
        tuner.all.hi[i] = goal->hi[i];
        /* With c0 fixed, nothing can widen the margin where the variable is small. */
        for (int side = 0; side < 2; side++)
            tuner.all.weight[side][i] =
                goal->weight[side][i] *
                (locked & 1 && goal->samples->exhaustive ? fabs(model->m[i]) + 0x1p-40 : 1);
    }
    row_points_init(&tuner.tightest, (size_t)2 * CHUNKS);
    context->work += work_of_tuner(count);
    const bool ok = tune_rows(&tuner);
    runner_free(tuner.runner);
    free(tuner.tightest.input);
    free(tuner.tightest.t);
    free(tuner.base);
    free(room);
    return ok;
}
