/*
 * Best-first search over reductions, layouts and degrees. Each lead has a hopeful guess at its
 * score, and the search ends when no guess beats the champion or the budget is spent.
 */
#include "polynomial/quantise.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"

/* In units of work, of which one core does about 4e9 in a second. */
#define SINUSOID_BUDGET 5e9
#define FORMULA_BUDGET 10e9
/* The search goes on this much longer while it has nothing at all. */
#define PATIENCE 4
/* Guesses can be too hopeful for a whole kind of layout, so one that uses up work falls back. */
#define WEARINESS 2

enum { MOST_BREAKS = 1024, MOST_BREAK_DEGREE = 6 };

struct avenue {
    struct reduction reduction;
    struct goal goal, thin;
    enum { GOAL_UNKNOWN, GOAL_READY, GOAL_IMPOSSIBLE } state;
};

struct lead {
    struct avenue *avenue;
    struct layout layout;
    size_t rows;
    int degree;
    bool screened;      /* on the thin goal */
    double margin;      /* at the degree before; for LAYOUT_BREAKS, the one to aim for */
    struct price fixed; /* of all but the polynomial */
    double guess;
};

struct search {
    struct workshop workshop;
    const struct reference *reference;
    struct probes probes;
    struct avenue *avenues;
    size_t avenue_count;
    struct lead *leads;
    size_t lead_count;
    struct champion champion;
    double budget;
    double spent[LAYOUT_BREAKS + 1]; /* the share of it that went to each kind of layout */
    int bits;                        /* that the result needs, from its top down to the error */
};

static double least_table_bytes(const struct search *search, const struct lead *lead)
{
    int bytes = 0;
    const int bits = search->bits - (lead->avenue->reduction.addend != NO_VALUE ? 6 : 1);
    for (int k = 0; k <= lead->degree && lead->rows > 1; k++)
        bytes += type_bits(type_of(bits * (lead->degree + 1 - k) / (lead->degree + 1) - 2 * (k > 0),
                                   false)) /
                 8;
    return (double)lead->rows * bytes;
}

static void guess(const struct search *search, struct lead *lead)
{
    const struct spec *spec = search->workshop.spec;
    const struct target *target = spec->target;
    /* The share of the stages that need more than 16 bits. */
    const int bits = search->bits - bit_length(lead->rows);
    const int wide = bits > 18 ? lead->degree * (bits - 18) / bits : 0;
    const struct price narrow = target->widening[target->word_bits < 32 && bits > 6].each;
    const struct price pieces = price_times(price_add(narrow, target->add[0]), 3);
    const struct price whole = target->widening[target->word_bits < 32 ? 2 : 1].each;
    const struct price constant = lead->rows > 1 ? target->load[0] : (struct price){0.5, 2};
    struct price price =
        price_times(price_add(price_add(narrow, target->add[0]), constant), lead->degree);
    price = price_add(
        price,
        price_times(score_of(spec, whole) < score_of(spec, pieces) ? whole : pieces, 0.75 * wide));
    const double table = least_table_bytes(search, lead);
    price.bytes += table;
    lead->guess = lead->degree > FIT_MAX_DEGREE || table > (double)spec_table_room(spec)
                      ? INFINITY
                      : score_of(spec, price_add(price, lead->fixed));
}

static void price_layout(struct search *search, struct lead *lead)
{
    const struct reduction *reduction = &lead->avenue->reduction;
    struct program *scratch = search->workshop.scratch;
    struct kernel *kernel = &scratch->functions[ROLE_WAVE];
    const struct variables variables =
        layout_build(kernel, &scratch->tables, reduction, &lead->layout);
    lead->rows = variables.rows;
    lead->guess = INFINITY;
    /* A square that is summed from pieces has noise of its own. */
    const bool rough = lead->layout.square == PRODUCT_PIECES && search->workshop.spec->monotonic &&
                       search->workshop.caution > 1;
    if (!lead->rows || rough)
        return;
    const int y = build_placeholder(kernel, (struct range){0, 255});
    const int values[] = {reduction_finish(kernel, reduction, search->reference, y), variables.v,
                          variables.row};
    lead->fixed =
        price_add(cost_of_steps(kernel, 1, values, lead->rows > 1 ? 3 : 2), kernel->target->leave);
    if (lead->rows > 1)
        lead->fixed =
            price_add(lead->fixed, price_add(kernel->target->table, kernel->target->load[0]));
    guess(search, lead);
}

static void add_lead(struct search *search, struct lead lead)
{
    search->leads = memory_grow(search->leads, search->lead_count, sizeof lead);
    search->leads[search->lead_count++] = lead;
}

static void add_leads(struct search *search, struct avenue *avenue)
{
    size_t count = 0;
    struct layout *layouts = layout_list(&count, &avenue->reduction);
    for (size_t i = 0; i < count; i++) {
        struct lead lead = {.avenue = avenue, .layout = layouts[i]};
        price_layout(search, &lead);
        add_lead(search, lead);
    }
    free(layouts);
    /* Until their rows are known, fitted lengths are priced as if there were two. */
    static const double margins[] = {0.3, 0.7};
    const int64_t lo = (int64_t)build_range(&avenue->reduction.front, avenue->reduction.z).lo;
    int64_t starts[] = {lo, lo + 1};
    for (int degree = 0; degree <= MOST_BREAK_DEGREE && avenue->reduction.forms & FORM_UNEVEN;
         degree++) {
        for (size_t i = 0; i < COUNT_OF(margins); i++) {
            struct lead lead = {
                .avenue = avenue,
                .degree = degree,
                .margin = margins[i],
                .layout = {.kind = LAYOUT_BREAKS, .starts = starts, .start_count = 2}};
            price_layout(search, &lead);
            lead.layout.starts = NULL;
            lead.rows = (size_t)bit(int_max(1, search->bits / (degree + 1) - 1));
            guess(search, &lead);
            add_lead(search, lead);
        }
    }
}

/* Samples cannot show that a polynomial stays off a limit that is well within its error. */
static bool may_need_clamp(const struct search *search)
{
    const struct reference *reference = search->reference;
    const double reach = reference->spec->max_error.value - 1;
    return reference->clamps ||
           (!search->probes.exhaustive && (search->probes.values.lo - reach < reference->lo ||
                                           search->probes.values.hi + reach > reference->hi));
}

static void open_avenues(struct search *search)
{
    const struct reference *reference = search->reference;
    struct reductions list = {0};
    if (spec_is_sinusoid(reference->spec)) {
        wave_list(&list, reference);
    } else {
        octave_list(&list, reference, &search->probes);
        curve_list(&list, reference, &search->probes);
        flats_list(&list, reference, &search->probes);
    }
    search->avenue_count = list.count * (may_need_clamp(search) ? 2 : 1);
    search->avenues = memory_new(search->avenue_count + 1, sizeof *search->avenues);
    for (size_t i = 0; i < search->avenue_count; i++) {
        search->avenues[i].reduction = list.item[i % list.count];
        search->avenues[i].reduction.clamps = i >= list.count;
        add_leads(search, &search->avenues[i]);
    }
    free(list.item);
}

static bool has_goal(struct search *search, struct avenue *avenue)
{
    if (avenue->state == GOAL_UNKNOWN) {
        const bool ok =
            goal_init(&avenue->goal, &avenue->reduction, search->reference, &search->probes);
        if (ok)
            goal_init_thin(&avenue->thin, &avenue->goal);
        avenue->state = ok ? GOAL_READY : GOAL_IMPOSSIBLE;
        search->workshop.work += 1000 * search->probes.count;
    }
    return avenue->state == GOAL_READY;
}

/* Raises the degree until it may fit, or until the lead is well behind the others. */
static void screen(struct search *search, struct lead *lead)
{
    struct model model;
    if (!model_init(&model, &search->workshop, &lead->avenue->thin, &lead->layout)) {
        lead->guess = INFINITY;
        return;
    }
    const double limit = real_min(search->champion.score, 1.5 * lead->guess);
    while (lead->guess < limit &&
           !(lead->screened = model_may_fit(&model, &search->workshop, lead->degree))) {
        lead->degree++;
        guess(search, lead);
    }
    model_clear(&model);
}

/* Finds the rows on the thin goal for a guess, and on the whole goal once that has come up. */
static bool find_breaks(struct search *search, struct lead *lead, const struct goal *goal)
{
    struct lead most = *lead;
    for (most.rows = 2; most.rows < MOST_BREAKS; most.rows += 1 + most.rows / 8) {
        guess(search, &most);
        if (most.guess >= search->champion.score)
            break;
    }
    free(lead->layout.starts);
    const bool found = model_find_breaks(&lead->layout, &search->workshop, goal, lead->degree,
                                         lead->margin, most.rows);
    lead->guess = INFINITY;
    if (found)
        price_layout(search, lead);
    return lead->guess < search->champion.score;
}

static void pursue(struct search *search, struct lead *lead)
{
    const bool has_breaks = lead->layout.kind == LAYOUT_BREAKS;
    struct model model;
    if ((has_breaks && !find_breaks(search, lead, &lead->avenue->goal)) ||
        !model_init(&model, &search->workshop, &lead->avenue->goal, &lead->layout)) {
        lead->guess = INFINITY;
        return;
    }
    bool goes_on = !has_breaks;
    if (model_is_sampled_enough(&model, lead->degree) &&
        model_fit(&model, &search->workshop, lead->degree)) {
        const double deadline = search->budget * (search->champion.program ? 1 : PATIENCE);
        realise(&search->champion, &search->workshop, &model, deadline);
        /* A higher degree leaves more room for rounding, until there is little left to gain. */
        goes_on = goes_on && model.margin > 1.05 * lead->margin &&
                  (model.margin < AMPLE_MARGIN || !search->champion.program);
        lead->margin = model.margin;
    }
    model_clear(&model);
    lead->degree += goes_on ? 1 : FIT_MAX_TERMS;
    guess(search, lead);
}

static struct lead *most_hopeful(const struct search *search)
{
    struct lead *best = NULL;
    double least = INFINITY;
    for (struct lead *lead = search->leads; lead < search->leads + search->lead_count; lead++) {
        const double rank = lead->guess * (1 + WEARINESS * search->spent[lead->layout.kind]);
        if (lead->guess < search->champion.score && rank < least) {
            best = lead;
            least = rank;
        }
    }
    return best;
}

static void follow(struct search *search, struct lead *lead)
{
    if (!has_goal(search, lead->avenue))
        lead->guess = INFINITY;
    else if (lead->screened)
        pursue(search, lead);
    else if (lead->layout.kind == LAYOUT_BREAKS)
        lead->screened = find_breaks(search, lead, &lead->avenue->thin);
    else
        screen(search, lead);
}

struct program *design_search(const struct reference *reference,
                              const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    struct search search = {
        .workshop = {.spec = spec,
                     .fitter = fitter_new(),
                     .scratch = program_new(),
                     .caution = 1 + 0.25 * options->failure_count * options->failure_count},
        .reference = reference,
        .champion = {NULL, INFINITY}};
    probes_init(&search.probes, reference, options);
    const bool is_quick = spec_is_sinusoid(spec) && search.probes.exhaustive;
    search.budget = options->effort * (is_quick ? SINUSOID_BUDGET : FORMULA_BUDGET);
    search.bits = real_bit_length(1 + (search.probes.values.hi - search.probes.values.lo) /
                                          real_max(4 * spare_error(spec), 2));
    /* Rounding correctly at a sample says nothing about its neighbours. */
    if (search.probes.exhaustive || !spec_rounds_correctly(spec))
        open_avenues(&search);
    for (struct lead *lead; (lead = most_hopeful(&search)) != NULL;) {
        const double spent = workshop_work(&search.workshop) / search.budget;
        if (spent >= (search.champion.program ? 1 : PATIENCE))
            break;
        progress_report(options->progress, "searching", real_min(spent, 1));
        follow(&search, lead);
        search.spent[lead->layout.kind] += workshop_work(&search.workshop) / search.budget - spent;
    }
    /* Where nothing is regular, a table of every result is the one design that must work. */
    for (struct lead *lead = search.leads; lead < search.leads + search.lead_count; lead++) {
        const bool is_table = lead->layout.kind == LAYOUT_UNIFORM && !lead->layout.bits;
        if (is_table && !search.champion.program && lead->guess < INFINITY &&
            has_goal(&search, lead->avenue)) {
            search.budget = INFINITY;
            pursue(&search, lead);
        }
    }
    for (size_t i = 0; i < search.lead_count; i++)
        free(search.leads[i].layout.starts);
    for (size_t i = 0; i < search.avenue_count; i++) {
        goal_clear(&search.avenues[i].goal);
        goal_clear(&search.avenues[i].thin);
    }
    free(search.leads);
    free(search.avenues);
    probes_clear(&search.probes);
    program_free(search.workshop.scratch);
    fitter_free(search.workshop.fitter);
    return search.champion.program;
}
