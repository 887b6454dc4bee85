/* The search ends when no candidate's estimate beats the best score, or the budget is spent. */
#include "design/search/search.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/knots/knots.h"
#include "design/polynomial/breaks.h"
#include "design/polynomial/quantise.h"
#include "design/polynomial/zones.h"
#include "design/reduce/list.h"
#include "design/search/candidate.h"

/* In the units of polynomial/work.h: about two seconds, and two and a half. */
#define SHORT_BUDGET 8e9
#define BUDGET 10e9
/* The search goes on to this many budgets while it has nothing at all, or is still gaining. */
#define OVERTIME 2
/* It is still gaining for this share of a budget after each better design. */
#define WAIT_AFTER_GAIN 0.5
/* Estimates can be too low for a whole kind of layout, so one that uses up work falls back. */
#define SPENT_WORK_PENALTY 2
/*
 * With nothing found in this share of the budget, rounding is the trouble, and shorter rows the
 * cure. Layouts with no more rows than one that fitted well and still failed then come last.
 */
#define PATIENCE 0.3
#define NOISY_PENALTY 64
/* Screening stops once it has raised an estimate by this factor, as others are then ahead. */
#define SCREENING_STRIDE 1.5
/* A further degree that widens the margin by less than this factor is the last one tried. */
#define LEAST_MARGIN_GAIN 1.05
/* Caution grows with the square of the failures: the first may be chance, but the third is not. */
#define CAUTION_PER_FAILURE 0.25

/* Searches on tighter limits go on while they may gain this factor, up to so many budgets in all.
 */
#define LEAST_GAIN 1.02
#define MOST_BUDGETS 2

/* Of a budget, on top of it. */
#define KNOTS_SHARE 0.15
#define ZONES_SHARE 0.1

enum { MOST_ZONE_DEGREE = 2 }; /* at a higher one there are too few rows for zones to pay */
enum { MOST_BREAKS = 1024 };   /* ten rungs of binary search; past that a direct index is cheaper */

struct search {
    struct context context;
    struct estimator estimator;
    const struct reference *reference;
    struct samples samples;
    struct reduced *reductions;
    size_t reduction_count;
    struct candidate *candidates;
    size_t candidate_count;
    struct best best;
    double budget;
    double work_at_gain; /* when the best last improved */
    size_t
        noisy_rows; /* the most that had an ample fit; while nothing is found, rounding beat them */
    bool is_brief;  /* it has only a share of the usual budget, and no overtime */
    double spent[LAYOUT_KIND_COUNT]; /* the share of it that went to each kind of layout */
};

static void list_candidates(struct search *search)
{
    struct reductions list = reductions_list(search->reference, &search->samples);
    search->context.is_thorough = list.are_few && search->samples.exhaustive;
    search->reduction_count = list.count;
    search->reductions = memory_new(list.count, sizeof *search->reductions);
    for (size_t i = 0; i < list.count; i++) {
        search->reductions[i].reduction = list.item[i];
        search->candidates = candidates_add(search->candidates, &search->candidate_count,
                                            &search->reductions[i], &search->estimator);
    }
    free(list.item);
}

static bool has_goal(struct search *search, struct reduced *reduced)
{
    if (reduced->state == GOAL_UNKNOWN) {
        const bool ok =
            goal_init(&reduced->goal, &reduced->reduction, search->reference, &search->samples);
        if (ok)
            goal_init_thin(&reduced->thin, &reduced->goal);
        reduced->state = ok ? GOAL_READY : GOAL_IMPOSSIBLE;
        search->context.work += work_of_goal(search->samples.count);
    }
    return reduced->state == GOAL_READY;
}

static bool may_win(const struct search *search, const struct candidate *candidate)
{
    return candidate->state != CANDIDATE_CLOSED && candidate->estimate < search->best.score;
}

/* Raises the degree until it may fit the thin goal, or until the candidate is well behind. */
static void screen(struct search *search, struct candidate *candidate)
{
    struct model model;
    if (!model_init(&model, &search->context, &candidate->reduced->thin, &candidate->layout)) {
        candidate->state = CANDIDATE_CLOSED;
        return;
    }
    /* An estimate may be 0, so one degree is tried in any case. */
    const double limit = SCREENING_STRIDE * candidate->estimate;
    do {
        if (model_may_fit(&model, &search->context, candidate->degree)) {
            candidate->state = CANDIDATE_SCREENED;
        } else {
            candidate->degree++;
            candidate_estimate(candidate, &search->estimator);
        }
    } while (candidate->state == CANDIDATE_NEW && may_win(search, candidate) &&
             candidate->estimate < limit);
    model_clear(&model);
}

/* Finds the rows: on the thin goal for an estimate, and on the whole goal once that has come up. */
static void find_breaks(struct search *search, struct candidate *candidate, const struct goal *goal)
{
    struct candidate most = *candidate;
    for (most.rows = 2; most.rows < MOST_BREAKS; most.rows += 1 + most.rows / 8) {
        candidate_estimate(&most, &search->estimator);
        if (!may_win(search, &most))
            break;
    }
    free(candidate->layout.starts);
    const bool found = breaks_find(&candidate->layout, &search->context, goal, candidate->degree,
                                   candidate->aimed_margin, most.rows);
    candidate->state = found ? CANDIDATE_SCREENED : CANDIDATE_CLOSED;
    if (found)
        candidate_price(candidate, &search->estimator);
}

/* Fits and quantises the candidate, and then moves it on to its next degree or closes it. */
static void evaluate(struct search *search, struct candidate *candidate, double deadline)
{
    const bool has_breaks = candidate->layout.kind == LAYOUT_BREAKS;
    if (has_breaks)
        find_breaks(search, candidate, &candidate->reduced->goal);
    struct model model;
    if (!may_win(search, candidate) ||
        !model_init(&model, &search->context, &candidate->reduced->goal, &candidate->layout)) {
        candidate->state = CANDIDATE_CLOSED;
        return;
    }
    bool goes_on = !has_breaks;
    if (model_is_sampled_enough(&model, candidate->degree) &&
        model_fit(&model, &search->context, candidate->degree)) {
        quantise(&search->best, &search->context, &model, deadline);
        if (model.margin >= AMPLE_MARGIN && candidate->rows > search->noisy_rows)
            search->noisy_rows = candidate->rows;
        /* A higher degree leaves more room for rounding, until there is little left to gain. */
        goes_on = goes_on && model.margin > LEAST_MARGIN_GAIN * candidate->last_margin &&
                  (model.margin < AMPLE_MARGIN || !search->best.program);
        candidate->last_margin = model.margin;
    }
    model_clear(&model);
    candidate->state = goes_on ? CANDIDATE_SCREENED : CANDIDATE_CLOSED;
    candidate->degree += goes_on;
    candidate_estimate(candidate, &search->estimator);
}

static struct candidate *next_candidate(const struct search *search)
{
    struct candidate *next = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < search->candidate_count; i++) {
        struct candidate *candidate = &search->candidates[i];
        const bool is_noisy = !search->best.program && candidate->rows <= search->noisy_rows &&
                              context_work(&search->context) > PATIENCE * search->budget;
        const double rank = candidate->estimate *
                            (1 + SPENT_WORK_PENALTY * search->spent[candidate->layout.kind]) *
                            (is_noisy ? NOISY_PENALTY : 1);
        if (may_win(search, candidate) && rank < least) {
            next = candidate;
            least = rank;
        }
    }
    return next;
}

static double deadline(const struct search *search)
{
    const double most = search->budget * (search->is_brief ? 1 : OVERTIME);
    return search->best.program && !search->best.multiplies_often
               ? real_clamp(search->work_at_gain + WAIT_AFTER_GAIN * search->budget, search->budget,
                            most)
               : most;
}

static void advance(struct search *search, struct candidate *candidate)
{
    if (!has_goal(search, candidate->reduced))
        candidate->state = CANDIDATE_CLOSED;
    else if (candidate->state == CANDIDATE_SCREENED)
        evaluate(search, candidate, deadline(search));
    else if (candidate->layout.kind == LAYOUT_BREAKS)
        find_breaks(search, candidate, &candidate->reduced->thin);
    else
        screen(search, candidate);
}

static void run(struct search *search, const struct progress *progress)
{
    for (struct candidate *candidate; (candidate = next_candidate(search)) != NULL &&
                                      context_work(&search->context) < deadline(search);) {
        const double spent = context_work(&search->context) / search->budget;
        progress_report(progress, "searching", real_min(spent, 1));
        const double score = search->best.score;
        advance(search, candidate);
        if (search->best.score < score)
            search->work_at_gain = context_work(&search->context);
        search->spent[candidate->layout.kind] +=
            context_work(&search->context) / search->budget - spent;
    }
    /* Where nothing is regular, a table of every result is the one design that must work. */
    for (size_t i = 0; i < search->candidate_count && !search->best.program; i++) {
        struct candidate *candidate = &search->candidates[i];
        if (candidate->layout.kind == LAYOUT_UNIFORM && !candidate->layout.bits &&
            may_win(search, candidate) && has_goal(search, candidate->reduced))
            evaluate(search, candidate, INFINITY);
    }
}

static void add_zones(struct search *search, struct reduced *reduced, int degree)
{
    size_t count = 0;
    struct layout *layouts = zones_list(&count, &search->context, &reduced->goal, degree);
    for (size_t i = 0; i < count; i++) {
        search->candidates =
            memory_grow(search->candidates, search->candidate_count, sizeof *search->candidates);
        struct candidate *candidate = &search->candidates[search->candidate_count++];
        *candidate = (struct candidate){reduced, layouts[i], .degree = degree};
        candidate_price(candidate, &search->estimator);
    }
    free(layouts);
}

static void try_knots(struct search *search, const struct candidate *candidate)
{
    for (int is_integer = 0, goes_on = has_goal(search, candidate->reduced);
         is_integer <= 1 && goes_on; is_integer++) {
        struct model model;
        if (!model_init(&model, &search->context,
                        is_integer ? &candidate->reduced->goal : &candidate->reduced->thin,
                        &candidate->layout))
            return;
        if (is_integer)
            knots_offer(&search->best, &search->context, &model);
        else
            goes_on = knots_may_fit(&search->context, &model);
        model_clear(&model);
    }
}

/* The cheapest first. */
static void run_knots(struct search *search)
{
    const double end = context_work(&search->context) + KNOTS_SHARE * search->budget;
    double *estimates = memory_new(search->candidate_count + 1, sizeof *estimates);
    for (size_t i = 0; i < search->candidate_count; i++)
        estimates[i] = candidate_estimate_knots(&search->candidates[i], &search->estimator);
    while (search->candidate_count && context_work(&search->context) < end) {
        size_t next = 0;
        for (size_t i = 1; i < search->candidate_count; i++)
            next = estimates[i] < estimates[next] ? i : next;
        if (estimates[next] >= search->best.score)
            break;
        estimates[next] = INFINITY;
        try_knots(search, &search->candidates[next]);
    }
    free(estimates);
}

/* Zones and knots need every input at hand. They come last, when the best score rules most of them
 * out. */
static void run_exhaustive(struct search *search, const struct progress *progress)
{
    const size_t known = search->candidate_count;
    for (struct reduced *reduced = search->reductions;
         reduced < search->reductions + search->reduction_count; reduced++)
        for (int degree = 1;
             degree <= MOST_ZONE_DEGREE && reduced->reduction.suits & SUITS_UNEVEN &&
             reduced->state == GOAL_READY;
             degree++)
            add_zones(search, reduced, degree);
    run_knots(search);
    const double end = context_work(&search->context) + ZONES_SHARE * search->budget;
    for (size_t i = 0; i < known; i++)
        search->candidates[i].state = CANDIDATE_CLOSED;
    for (struct candidate *candidate;
         (candidate = next_candidate(search)) != NULL && context_work(&search->context) < end;) {
        evaluate(search, candidate, end);
        candidate->state = CANDIDATE_CLOSED;
    }
    progress_report(progress, "searching", 1);
}

static void search_clear(struct search *search)
{
    for (size_t i = 0; i < search->candidate_count; i++)
        free(search->candidates[i].layout.starts);
    for (size_t i = 0; i < search->reduction_count; i++) {
        goal_clear(&search->reductions[i].goal);
        goal_clear(&search->reductions[i].thin);
    }
    free(search->candidates);
    free(search->reductions);
    samples_clear(&search->samples);
    free(search->context.kernel);
    program_free(search->context.scratch);
    fitter_free(search->context.fitter);
}

/* One search, for anything that beats the best. It returns the context's lost score. */
static double improve(struct best *best, double *budgets, const struct reference *reference,
                      const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    const int failures = options->failures.count;
    struct search search = {.context = {.spec = spec,
                                        .fitter = fitter_new(),
                                        .kernel = memory_new(1, sizeof(struct kernel)),
                                        .scratch = program_new(),
                                        .lost_score = INFINITY,
                                        .caution = 1 + CAUTION_PER_FAILURE * failures * failures},
                            .reference = reference,
                            .is_brief = options->effort < 1,
                            .best = *best};
    samples_init(&search.samples, reference, &options->failures);
    const struct range values = search.samples.values;
    const double spare =
        spare_of(real_max(limit_at(&spec->output, values.lo), limit_at(&spec->output, values.hi)));
    search.estimator =
        (struct estimator){&search.context, reference,
                           real_bit_length(1 + (values.hi - values.lo) / real_max(4 * spare, 2))};
    /* Rounding correctly at a sample says nothing about its neighbours. */
    if (search.samples.exhaustive || !limit_is_rounding(&spec->output))
        list_candidates(&search);
    search.budget = options->effort * (search.context.is_thorough ? SHORT_BUDGET : BUDGET);
    run(&search, options->progress);
    *budgets += context_work(&search.context) / search.budget;
    if (search.samples.exhaustive)
        run_exhaustive(&search, options->progress);
    *best = search.best;
    search_clear(&search);
    return search.context.lost_score;
}

/* The next of 1, 1.5, 2, 3, 4, 6 and so on below a limit over 1. */
static double rung_below(double limit)
{
    const double power = power_of_two(real_bit_length(limit * (1 - 0x1p-40)) - 1);
    return 1.5 * power < limit ? 1.5 * power : power;
}

/*
 * Under a loose limit a fit may wander, and step backwards in ways that tuning cannot correct,
 * where a tighter limit would hold it to the function. So while a cheaper plan was lost in that
 * way, the search runs again on the next tighter of some fixed limits.
 */
struct program *search_polynomial(const struct reference *reference,
                                  const struct search_options *options)
{
    struct best best = NO_BEST;
    struct variant tighter;
    variant_init(&tighter, reference);
    double budgets = 0, lost = improve(&best, &budgets, reference, options);
    /* Plans are first compared without the handicap of a 64-bit type, so plans with one can crowd
     * out the others. That matters only if the best costs more than the handicap. */
    if (reference->spec->allow_int64 && best.program &&
        score_has_room_for_int64(reference->spec, best.least)) {
        struct variant narrow;
        variant_init(&narrow, reference);
        narrow.spec.allow_int64 = false;
        (void)improve(&best, &budgets, &narrow.reference, options);
    }
    while (lost * LEAST_GAIN < best.least && least_limit(&tighter.spec.output) > 1 &&
           budgets < MOST_BUDGETS) {
        tighter.spec.output.max_error =
            (struct constant){.value = rung_below(least_limit(&tighter.spec.output))};
        lost = improve(&best, &budgets, &tighter.reference, options);
    }
    return best.program;
}
