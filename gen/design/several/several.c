/* Ranks each arrangement at each strategy by an estimate, and designs the best few. */
#include "design/several/several.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "design/compose/inner.h"
#include "design/several/assemble.h"
#include "design/several/budget.h"
#include "design/several/lookup.h"

enum {
    FINENESSES = 14, /* each half of the last; a limit just over a half needs the finest */
    STRATEGIES = SCALING_COUNT * BREADTH_COUNT * FINENESSES,
    MOST_CHOICES = GRAPH_MAX_ARRANGEMENTS * STRATEGIES,
    MOST_FOUND = 8, /* plans of one breadth; by then the roundings take no share worth saving */
    BATCH = 4,      /* designs, each of which takes a search for each part */
    SLOW_BATCH = 2, /* if a part is an angle or has 32 bits, which takes seconds */

    BITS_IN_A_TERM = 4, /* that one more degree of a polynomial usually gains */
};

/*
 * Shares of the usual search. Plans are compared on short searches of their parts. The winner's
 * parts then share one longer search. A full search of each plan takes three times as long, and
 * saves up to a tenth on a few formulas of the grid.
 */
#define HEAT_EFFORT 0.08
#define FINAL_EFFORT 0.6
#define LEAST_FINAL_EFFORT 0.2

#define RANKING_SLACK 0.04
/* An arrangement's second plan waits behind the first plans of others that are this much dearer. */
#define REPEAT_HANDICAP 1.25

struct entrant {
    int arrangement;
    struct strategy strategy;
    double rank;
    bool is_slow, is_spent;
    struct stages *stages; /* once they are proved */
    struct program *program;
    struct problem failure;
    int failed_output;
};

struct contest {
    const struct reference *reference;
    const struct search_options *options;
    struct budget *budgets[GRAPH_MAX_ARRANGEMENTS];
    struct entrant *choices, *batch; /* each arrangement has its own run of them at first */
    bool is_patient;
};

/* A part is taken to cost a term of a polynomial for each few bits of its accuracy. */
static double estimate(const struct plan *plan)
{
    const struct target *target = plan->spec->target + (plan->spec->target->blends > 0);
    const int width = width_of(target, 32);
    const struct price term = price_add(price_add(target->multiply[width].each, target->add[width]),
                                        price_add(target->shift[width], target->load[2]));
    struct price price = plan->price;
    bool is_wide = false;
    for (const struct stage *stage = plan->stages.at; stage < plan->stages.at + plan->stages.count;
         stage++) {
        is_wide |= type_bits(stage->type) == 64 && stage->count;
        if (!stage_is_part(stage))
            continue;
        const double steps =
            (double)(stage->limits.last - stage->limits.first) / (stage->max_error - 0.5);
        const double needed = real_max(1, stage->max_relative_error > 0
                                              ? real_min(steps, 1 / stage->max_relative_error)
                                              : steps);
        /* To a quarter of a bit, with no call of libm. */
        const double terms =
            real_bit_length(needed * needed * needed * needed) / 4.0 / BITS_IN_A_TERM;
        price.time += plan_is_per_call(plan, stage->quantity) ? term.time * terms : 0;
        price.bytes += find_twin(&plan->stages, stage) ? target->call.bytes : term.bytes * terms;
    }
    return score_of(plan->spec, price) * (is_wide && plan->spec->target->avoids_int64 ? 2 : 1);
}

static bool is_slow(const struct stages *stages)
{
    bool slow = false;
    for (const struct stage *stage = stages->at; stage < stages->at + stages->count; stage++)
        slow |= stage->routine > ROUTINE_PART ||
                (stage->routine == ROUTINE_PART &&
                 bounds_most(stages->at[stage->operand[0]].range) > 0x1p24);
    return slow;
}

static bool rank_arrangement(void *context, int64_t index)
{
    struct contest *c = context;
    struct budget *budget = c->budgets[index] =
        budget_new(c->reference->of.graphs->graph[index], c->reference->spec, NULL);
    struct entrant *first = c->choices + index * STRATEGIES;
    for (int i = 0, found = 0; i < STRATEGIES; i++) {
        const struct strategy strategy = {power_of_two(-(i % FINENESSES)),
                                          (enum breadth)(i / FINENESSES % BREADTH_COUNT),
                                          (enum scaling)(i / FINENESSES / BREADTH_COUNT)};
        found = i % FINENESSES ? found : 0;
        const bool fits =
            (strategy.scaling == SCALES_LATE || budget->plan.may_scale[strategy.scaling]) &&
            (strategy.breadth != BREADTH_DOUBLE || c->reference->spec->allow_int64) &&
            found < (c->options->effort < 1 ? 1 : MOST_FOUND) &&
            budget_share(budget, strategy, RANKING_SLACK);
        found += fits;

        first[i] = (struct entrant){(int)index, strategy, fits ? estimate(&budget->plan) : INFINITY,
                                    .is_slow = is_slow(&budget->plan.stages)};
    }
    return true;
}

static int compare_choices(const void *a, const void *b)
{
    const struct entrant *x = a, *y = b;
    if (x->rank != y->rank)
        return x->rank < y->rank ? -1 : 1;
    if (x->arrangement != y->arrangement)
        return x->arrangement - y->arrangement;
    if (x->strategy.scaling != y->strategy.scaling)
        return (int)x->strategy.scaling - (int)y->strategy.scaling;
    return x->strategy.breadth != y->strategy.breadth
               ? (int)x->strategy.breadth - (int)y->strategy.breadth
               : real_sign(y->strategy.fineness - x->strategy.fineness);
}

static void order_choices(struct entrant *choices, size_t count)
{
    double handicaps[GRAPH_MAX_ARRANGEMENTS] = {0};
    qsort(choices, count, sizeof *choices, compare_choices);
    /* The same estimate is nearly always the same plan. */
    for (size_t i = count - 1; i > 0; i--)
        choices[i].rank = choices[i].rank == choices[i - 1].rank ? INFINITY : choices[i].rank;
    for (struct entrant *choice = choices; choice < choices + count; choice++) {
        double *handicap = &handicaps[choice->arrangement];
        *handicap = !real_is_finite(choice->rank) ? real_max(*handicap, 1 / REPEAT_HANDICAP)
                    : *handicap > 0               ? *handicap * REPEAT_HANDICAP
                                                  : 1;
        choice->rank *= *handicap;
    }
    qsort(choices, count, sizeof *choices, compare_choices);
}

static int count_parts(const struct stages *stages)
{
    int count = 0;
    for (int i = 0; i < stages->count; i++)
        count += stage_is_part(&stages->at[i]) && !find_twin(stages, &stages->at[i]);
    return count;
}

static void assemble_choice(struct entrant *choice, const struct contest *c, double effort)
{
    const struct progress silent = {0};
    struct search_options options = *c->options;
    options.progress = &silent;
    options.part_failure = &choice->failure;
    options.effort = real_min(options.effort, effort);
    choice->program = assemble(choice->stages, c->reference->spec, &options);
}

static bool run_heat(void *context, int64_t index)
{
    const struct contest *c = context;
    struct entrant *choice = &c->batch[index];
    struct budget *budget =
        budget_new(c->reference->of.graphs->graph[choice->arrangement], c->reference->spec,
                   &c->budgets[choice->arrangement]->survey);
    if (budget_prove(budget, choice->strategy, c->options->effort, c->is_patient)) {
        choice->stages = memory_copy(&budget->plan.stages, 1, sizeof *choice->stages);
        assemble_choice(choice, c, HEAT_EFFORT);
    } else {
        choice->failed_output = budget_blame(budget, &choice->failure);
        choice->is_spent = budget->is_spent;
    }
    budget_free(budget);
    return true;
}

/* Of the plans with parts, the best so far; or else the first, whose parts need a longer search. */
static struct entrant *find_finalist(const struct contest *c, int count)
{
    struct entrant *finalist = NULL;
    double least = INFINITY;
    for (struct entrant *choice = c->batch; choice < c->batch + count; choice++) {
        const double score =
            choice->program ? score_of_program(c->reference->spec, choice->program) : INFINITY;
        if (choice->stages && count_parts(choice->stages) && (!finalist || score < least)) {
            finalist = choice;
            least = score;
        }
    }
    return finalist;
}

static void run_final(struct best *best, const struct contest *c, int count)
{
    const struct spec *spec = c->reference->spec;
    struct entrant *finalist = find_finalist(c, count);
    for (int i = 0; i < count; i++)
        best_offer(best, c->batch[i].program, spec);
    if (finalist && finalist->rank < best->score) {
        assemble_choice(finalist, c,
                        real_max(FINAL_EFFORT / count_parts(finalist->stages), LEAST_FINAL_EFFORT));
        best_offer(best, finalist->program, spec);
    }
    for (struct entrant *choice = c->batch; choice < c->batch + count; choice++) {
        if (choice->stages && !best->program) {
            assemble_choice(choice, c, 1);
            best_offer(best, choice->program, spec);
        }
        free(choice->stages);
        choice->stages = NULL;
        choice->program = NULL;
    }
}

/* Returns the first choice after the batch. */
static struct entrant *design_batch(struct best *best, struct contest *c, struct entrant *first)
{
    int most = c->is_patient ? 1 : first->is_slow || c->options->effort < 1 ? SLOW_BATCH : BATCH;
    int count = 0;
    for (bool has_spare = !c->is_patient;
         !best->program && count < most && real_is_finite(first[count].rank); count++) {
        /* The first that is not plain takes no place from those that are. */
        const bool is_spared =
            has_spare && first[count].arrangement >= c->reference->of.graphs->plain_count;
        most += is_spared;
        has_spare &= !is_spared;
    }
    c->batch = first;
    (void)parallel_for(&(struct parallel_loop){count, int_max(c->options->jobs, 1), c,
                                               .run = run_heat, .progress = c->options->progress,
                                               .activity = "comparing the plans"});
    progress_report(c->options->progress, "designing the parts", 0);
    run_final(best, c, count);
    return first + count;
}

/* The next batch is then the best plan of each arrangement that has had none. */
static void bring_untried_forward(const struct contest *c, struct entrant *next)
{
    bool is_tried[GRAPH_MAX_ARRANGEMENTS] = {false};
    struct entrant *end = next;
    for (const struct entrant *own = c->choices; own < next; own++)
        is_tried[own->arrangement] = true;
    for (const struct entrant *own = next; real_is_finite(own->rank); own++) {
        if (!is_tried[own->arrangement])
            *end++ = *own;
        is_tried[own->arrangement] = true;
    }
    end->rank = INFINITY;
}

void several_offer(struct best *best, const struct reference *reference,
                   const struct search_options *options)
{
    const int arrangements = reference->of.graphs->count, jobs = int_max(options->jobs, 1);
    struct contest c = {reference, options, .choices = memory_new(MOST_CHOICES, sizeof *c.choices)};
    (void)parallel_for(&(struct parallel_loop){arrangements, jobs, &c, .run = rank_arrangement,
                                               .progress = options->progress,
                                               .activity = "sharing out the error"});
    order_choices(c.choices, (size_t)arrangements * STRATEGIES);
    struct entrant *next = design_batch(best, &c, c.choices);
    if (options->effort >= 1) {
        /* Where the work ran out, another arrangement or more work is likelier to help than more
         * plans of the same are. */
        bool are_spent = true;
        for (const struct entrant *choice = c.choices; choice < next; choice++)
            are_spent &= choice->is_spent;
        if (are_spent)
            bring_untried_forward(&c, next);
        (void)design_batch(best, &c, next);
        c.is_patient = true;
        next = design_batch(best, &c, c.choices);
        if (!are_spent)
            (void)design_batch(best, &c, next);
    }
    lookup_offer(best, reference->of.graphs->graph[0], reference->spec);
    if (!best->program && !real_is_finite(c.choices->rank))
        c.choices->failed_output = budget_blame(c.budgets[0], &c.choices->failure);
    if (!best->program && options->part_failure)
        *options->part_failure = c.choices->failure;
    if (!best->program && options->failed_output)
        *options->failed_output = c.choices->failed_output;
    for (int i = 0; i < arrangements; i++)
        budget_free(c.budgets[i]);
    free(c.choices);
}
