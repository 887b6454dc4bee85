/*
 * Best-first search over reductions, layouts and degrees. Each candidate has a hopeful estimate at
 * its score, and the search ends when no estimate beats the best or the budget is spent.
 */
#include "polynomial/quantise.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"
#include "polynomial/breaks.h"
#include "reduce/flats.h"
#include "reduce/fold.h"
#include "reduce/octave.h"
#include "reduce/reconstruct.h"
#include "reduce/wave.h"

/* In units of work, of which one core does about 4e9 in a second. */
#define SINUSOID_BUDGET 5e9
#define FORMULA_BUDGET 10e9
/* The search goes on this much longer while it has nothing at all. */
#define OVERTIME 4
/* Estimates can be too hopeful for a whole kind of layout, so one that uses up work falls back. */
#define SPENT_WORK_PENALTY 2

enum { MOST_BREAKS = 1024, MOST_BREAK_DEGREE = 6 };

struct reduced {
    struct reduction reduction;
    struct goal goal, thin;
    enum { GOAL_UNKNOWN, GOAL_READY, GOAL_IMPOSSIBLE } state;
};

struct candidate {
    struct reduced *reduced;
    struct layout layout;
    size_t rows;
    int degree;
    bool screened;      /* on the thin goal */
    double margin;      /* at the degree before; for LAYOUT_BREAKS, the one to aim for */
    struct price fixed; /* of all but the polynomial */
    double estimate;
};

struct search {
    struct context context;
    const struct reference *reference;
    struct samples samples;
    struct reduced *reductions;
    size_t reduction_count;
    struct candidate *candidates;
    size_t candidate_count;
    struct best best;
    double budget;
    double spent[LAYOUT_BREAKS + 1]; /* the share of it that went to each kind of layout */
    int bits;                        /* that the result needs, from its top down to the error */
};

static double least_table_bytes(const struct search *search, const struct candidate *candidate)
{
    int bytes = 0;
    const int bits = search->bits - (candidate->reduced->reduction.addend != NO_VALUE ? 6 : 1);
    for (int k = 0; k <= candidate->degree && candidate->rows > 1; k++)
        bytes += type_bits(type_of(bits * (candidate->degree + 1 - k) / (candidate->degree + 1) -
                                       2 * (k > 0),
                                   false)) /
                 8;
    return (double)candidate->rows * bytes;
}

static void estimate(const struct search *search, struct candidate *candidate)
{
    const struct spec *spec = search->context.spec;
    const struct target *target = spec->target;
    /* The share of the stages that need more than 16 bits. */
    const int bits = search->bits - bit_length(candidate->rows);
    const int wide = bits > 18 ? candidate->degree * (bits - 18) / bits : 0;
    const struct price narrow = target->widening[target->word_bits < 32 && bits > 6].each;
    const struct price pieces = price_times(price_add(narrow, target->add[0]), 3);
    const struct price whole = target->widening[target->word_bits < 32 ? 2 : 1].each;
    const struct price constant = candidate->rows > 1 ? target->load[0] : (struct price){0.5, 2};
    struct price price =
        price_times(price_add(price_add(narrow, target->add[0]), constant), candidate->degree);
    price = price_add(
        price,
        price_times(score_of(spec, whole) < score_of(spec, pieces) ? whole : pieces, 0.75 * wide));
    const double table = least_table_bytes(search, candidate);
    price.bytes += table;
    candidate->estimate =
        candidate->degree > FIT_MAX_DEGREE || table > (double)spec_table_room(spec)
            ? INFINITY
            : score_of(spec, price_add(price, candidate->fixed));
}

static void price_layout(struct search *search, struct candidate *candidate)
{
    const struct reduction *reduction = &candidate->reduced->reduction;
    struct program *scratch = search->context.scratch;
    struct kernel *kernel = &scratch->functions[ROLE_WAVE];
    const struct variables variables =
        layout_build(kernel, &scratch->tables, reduction, &candidate->layout);
    candidate->rows = variables.rows;
    candidate->estimate = INFINITY;
    /* A square that is summed from pieces has noise of its own. */
    const bool rough = candidate->layout.square == PRODUCT_PIECES &&
                       search->context.spec->monotonic && search->context.caution > 1;
    if (!candidate->rows || rough)
        return;
    const int y = build_placeholder(kernel, (struct range){0, 255});
    const int values[] = {reconstruct_result(kernel, reduction, search->reference, y), variables.v,
                          variables.row};
    candidate->fixed = price_add(cost_of_steps(kernel, 1, values, candidate->rows > 1 ? 3 : 2),
                                 kernel->target->leave);
    if (candidate->rows > 1)
        candidate->fixed =
            price_add(candidate->fixed, price_add(kernel->target->table, kernel->target->load[0]));
    estimate(search, candidate);
}

static void add_candidate(struct search *search, struct candidate candidate)
{
    search->candidates = memory_grow(search->candidates, search->candidate_count, sizeof candidate);
    search->candidates[search->candidate_count++] = candidate;
}

static void add_candidates(struct search *search, struct reduced *reduced)
{
    size_t count = 0;
    struct layout *layouts = layout_list(&count, &reduced->reduction);
    for (size_t i = 0; i < count; i++) {
        struct candidate candidate = {.reduced = reduced, .layout = layouts[i]};
        price_layout(search, &candidate);
        add_candidate(search, candidate);
    }
    free(layouts);
    /* Until their rows are known, fitted lengths are priced as if there were two. */
    static const double margins[] = {0.3, 0.7};
    const int64_t lo = (int64_t)build_range(&reduced->reduction.front, reduced->reduction.z).lo;
    int64_t starts[] = {lo, lo + 1};
    for (int degree = 0; degree <= MOST_BREAK_DEGREE && reduced->reduction.forms & FORM_UNEVEN;
         degree++) {
        for (size_t i = 0; i < COUNT_OF(margins); i++) {
            struct candidate candidate = {
                .reduced = reduced,
                .degree = degree,
                .margin = margins[i],
                .layout = {.kind = LAYOUT_BREAKS, .starts = starts, .start_count = 2}};
            price_layout(search, &candidate);
            candidate.layout.starts = NULL;
            candidate.rows = (size_t)bit(int_max(1, search->bits / (degree + 1) - 1));
            estimate(search, &candidate);
            add_candidate(search, candidate);
        }
    }
}

/* Samples cannot show that a polynomial stays off a limit that is well within its error. */
static bool may_need_clamp(const struct search *search)
{
    const struct reference *reference = search->reference;
    const double reach = reference->spec->max_error.value - 1;
    return reference->clamps ||
           (!search->samples.exhaustive && (search->samples.values.lo - reach < reference->lo ||
                                            search->samples.values.hi + reach > reference->hi));
}

static void list_reductions(struct search *search)
{
    const struct reference *reference = search->reference;
    struct reductions list = {0};
    if (spec_is_sinusoid(reference->spec)) {
        wave_list(&list, reference, &search->samples);
    } else {
        octave_list(&list, reference, &search->samples);
        fold_list(&list, reference, &search->samples);
        flats_list(&list, reference, &search->samples);
    }
    search->reduction_count = list.count * (may_need_clamp(search) ? 2 : 1);
    search->reductions = memory_new(search->reduction_count + 1, sizeof *search->reductions);
    for (size_t i = 0; i < search->reduction_count; i++) {
        search->reductions[i].reduction = list.item[i % list.count];
        search->reductions[i].reduction.clamps = i >= list.count;
        add_candidates(search, &search->reductions[i]);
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
        search->context.work += 1000 * search->samples.count;
    }
    return reduced->state == GOAL_READY;
}

/* Raises the degree until it may fit, or until the candidate is well behind the others. */
static void screen(struct search *search, struct candidate *candidate)
{
    struct model model;
    if (!model_init(&model, &search->context, &candidate->reduced->thin, &candidate->layout)) {
        candidate->estimate = INFINITY;
        return;
    }
    const double limit = real_min(search->best.score, 1.5 * candidate->estimate);
    while (candidate->estimate < limit &&
           !(candidate->screened = model_may_fit(&model, &search->context, candidate->degree))) {
        candidate->degree++;
        estimate(search, candidate);
    }
    model_clear(&model);
}

/* Finds the rows on the thin goal for an estimate, and on the whole goal once that has come up. */
static bool find_breaks(struct search *search, struct candidate *candidate, const struct goal *goal)
{
    struct candidate most = *candidate;
    for (most.rows = 2; most.rows < MOST_BREAKS; most.rows += 1 + most.rows / 8) {
        estimate(search, &most);
        if (most.estimate >= search->best.score)
            break;
    }
    free(candidate->layout.starts);
    const bool found = breaks_find(&candidate->layout, &search->context, goal, candidate->degree,
                                   candidate->margin, most.rows);
    candidate->estimate = INFINITY;
    if (found)
        price_layout(search, candidate);
    return candidate->estimate < search->best.score;
}

static void fit_and_quantise(struct search *search, struct candidate *candidate)
{
    const bool has_breaks = candidate->layout.kind == LAYOUT_BREAKS;
    struct model model;
    if ((has_breaks && !find_breaks(search, candidate, &candidate->reduced->goal)) ||
        !model_init(&model, &search->context, &candidate->reduced->goal, &candidate->layout)) {
        candidate->estimate = INFINITY;
        return;
    }
    bool goes_on = !has_breaks;
    if (model_is_sampled_enough(&model, candidate->degree) &&
        model_fit(&model, &search->context, candidate->degree)) {
        const double deadline = search->budget * (search->best.program ? 1 : OVERTIME);
        quantise(&search->best, &search->context, &model, deadline);
        /* A higher degree leaves more room for rounding, until there is little left to gain. */
        goes_on = goes_on && model.margin > 1.05 * candidate->margin &&
                  (model.margin < AMPLE_MARGIN || !search->best.program);
        candidate->margin = model.margin;
    }
    model_clear(&model);
    candidate->degree += goes_on ? 1 : FIT_MAX_TERMS;
    estimate(search, candidate);
}

static struct candidate *next_candidate(const struct search *search)
{
    struct candidate *next = NULL;
    double least = INFINITY;
    for (struct candidate *candidate = search->candidates;
         candidate < search->candidates + search->candidate_count; candidate++) {
        const double rank =
            candidate->estimate * (1 + SPENT_WORK_PENALTY * search->spent[candidate->layout.kind]);
        if (candidate->estimate < search->best.score && rank < least) {
            next = candidate;
            least = rank;
        }
    }
    return next;
}

static void advance(struct search *search, struct candidate *candidate)
{
    if (!has_goal(search, candidate->reduced))
        candidate->estimate = INFINITY;
    else if (candidate->screened)
        fit_and_quantise(search, candidate);
    else if (candidate->layout.kind == LAYOUT_BREAKS)
        candidate->screened = find_breaks(search, candidate, &candidate->reduced->thin);
    else
        screen(search, candidate);
}

struct program *search_polynomial(const struct reference *reference,
                                  const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    struct search search = {
        .context = {.spec = spec,
                    .fitter = fitter_new(),
                    .scratch = program_new(),
                    .caution = 1 + 0.25 * options->failure_count * options->failure_count},
        .reference = reference,
        .best = {NULL, INFINITY}};
    samples_init(&search.samples, reference, options);
    const bool is_quick = spec_is_sinusoid(spec) && search.samples.exhaustive;
    search.budget = options->effort * (is_quick ? SINUSOID_BUDGET : FORMULA_BUDGET);
    search.bits = real_bit_length(1 + (search.samples.values.hi - search.samples.values.lo) /
                                          real_max(4 * spare_error(spec), 2));
    /* Rounding correctly at a sample says nothing about its neighbours. */
    if (search.samples.exhaustive || !spec_rounds_correctly(spec))
        list_reductions(&search);
    for (struct candidate *candidate; (candidate = next_candidate(&search)) != NULL;) {
        const double spent = context_work(&search.context) / search.budget;
        if (spent >= (search.best.program ? 1 : OVERTIME))
            break;
        progress_report(options->progress, "searching", real_min(spent, 1));
        advance(&search, candidate);
        search.spent[candidate->layout.kind] +=
            context_work(&search.context) / search.budget - spent;
    }
    /* Where nothing is regular, a table of every result is the one design that must work. */
    for (struct candidate *candidate = search.candidates;
         candidate < search.candidates + search.candidate_count; candidate++) {
        const bool is_table = candidate->layout.kind == LAYOUT_UNIFORM && !candidate->layout.bits;
        if (is_table && !search.best.program && candidate->estimate < INFINITY &&
            has_goal(&search, candidate->reduced)) {
            search.budget = INFINITY;
            fit_and_quantise(&search, candidate);
        }
    }
    for (size_t i = 0; i < search.candidate_count; i++)
        free(search.candidates[i].layout.starts);
    for (size_t i = 0; i < search.reduction_count; i++) {
        goal_clear(&search.reductions[i].goal);
        goal_clear(&search.reductions[i].thin);
    }
    free(search.candidates);
    free(search.reductions);
    samples_clear(&search.samples);
    program_free(search.context.scratch);
    fitter_free(search.context.fitter);
    return search.best.program;
}
