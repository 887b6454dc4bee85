#include "polynomial/quantise.h"

#include <stdlib.h>

#include "base/memory.h"
#include "polynomial/horner.h"

enum { MOST_SUCCESSES = 3, MOST_THOROUGH_SUCCESSES = 24 };

/* What cheap constants may yet save. */
#define HOPE ((struct price){3, 10})

/* After a plan fails, those with more than this share of its noise are not worth a try. */
#define QUIETER 0.94

static int compare_plans(const void *a, const void *b)
{
    const struct plan *x = a, *y = b;
    if (x->score != y->score)
        return x->score < y->score ? -1 : 1;
    if (x->noise != y->noise)
        return x->noise < y->noise ? -1 : 1;
    return (x->order > y->order) - (x->order < y->order);
}

/* Constants near `number` that some core can load or add more cheaply. */
static int64_t rounder(int64_t number, int choice)
{
    const int length = bit_length((uint64_t)i64_abs(number));
    const int dropped[] = {length + 1, length - 1, length - 8, length - 12, 12, length - 16};
    const int64_t unit = bit(int_max(0, int_min(62, dropped[choice])));
    return (number + unit / 2) - i64_modulo(number + unit / 2, unit);
}

enum { ROUNDER_CHOICES = 6 };

/* Locks each constant in turn at a cheaper value, where the others can make up for it. */
static double polish(struct candidate *candidate, struct workshop *workshop, double score)
{
    int64_t *constant = candidate->constant[0], saved[FIT_MAX_TERMS];
    unsigned locked = 0;
    for (int i = 0; i <= candidate->model->degree; i++) {
        const int k = i ? candidate->model->degree + 1 - i : 0;
        const double effect =
            candidate->plan.shape->reach[k] * power_of_two(-candidate->plan.stage[k].sum_point);
        for (int choice = 0; choice < ROUNDER_CHOICES && !(locked >> k & 1); choice++) {
            memcpy(saved, constant, sizeof saved);
            constant[k] = rounder(saved[k], choice);
            /* The other terms can take over all but about 4^-k of the change. */
            const bool near =
                (double)i64_abs(constant[k] - saved[k]) * effect <= 2 * power_of_two(2 * k);
            if (near && candidate_assemble(workshop->scratch, candidate) < score &&
                tune(candidate, workshop, locked | 1U << k) &&
                candidate_assemble(workshop->scratch, candidate) < score) {
                score = candidate_assemble(workshop->scratch, candidate);
                locked |= 1U << k;
            } else {
                memcpy(constant, saved, sizeof saved);
            }
        }
    }
    return score;
}

static void crown(struct champion *champion, struct workshop *workshop, struct candidate *candidate)
{
    double score = candidate_assemble(workshop->scratch, candidate);
    if (candidate->model->rows == 1)
        score = polish(candidate, workshop, score);
    if (score >= champion->score)
        return;
    program_free(champion->program);
    champion->program = program_new();
    champion->score = candidate_assemble(champion->program, candidate);
}

static struct plan *add_plans(struct plan *plans, size_t *count, struct workshop *workshop,
                              struct candidate *candidate, const struct shape *shape, double limit)
{
    size_t found = 0;
    struct plan *more = scaling_plans(&found, workshop, candidate->model, shape, limit);
    for (size_t i = 0; i < found; i++) {
        candidate->plan = more[i];
        candidate_round(candidate);
        candidate->plan.score = candidate_assemble(workshop->scratch, candidate);
        candidate->plan.order = *count;
        workshop->work += 60000 + 200 * candidate->model->rows;
        plans = memory_grow(plans, *count, sizeof *plans);
        plans[(*count)++] = candidate->plan;
    }
    free(more);
    return plans;
}

void realise(struct champion *champion, struct workshop *workshop, const struct model *model,
             double deadline)
{
    const double hope = model->rows == 1 ? score_of(workshop->spec, HOPE) : 0;
    struct candidate candidate = {model,
                                  .constant = memory_new(model->rows, sizeof *candidate.constant)};
    struct shape plain, led;
    shape_init(&plain, model, 0);
    workshop->work += 16 * model->goal->count + 1000000;
    size_t count = 0;
    struct plan *plans =
        add_plans(NULL, &count, workshop, &candidate, &plain, champion->score + hope);
    const double lead = model->rows == 1 && model->degree ? shape_best_lead(&plain) : 0;
    if (lead != 0) {
        shape_init(&led, model, lead);
        plans = add_plans(plans, &count, workshop, &candidate, &led, champion->score + hope);
    }
    if (count)
        qsort(plans, count, sizeof *plans, compare_plans);
    const bool thorough = model_repays_luck(model);
    const size_t most_successes = thorough ? MOST_THOROUGH_SUCCESSES : MOST_SUCCESSES;
    double noise_limit = INFINITY, last_failure = INFINITY;
    for (size_t i = 0, successes = 0;
         i < count && plans[i].score - hope < champion->score && successes < most_successes &&
         workshop_work(workshop) < deadline;
         i++) {
        if (plans[i].noise > noise_limit && !thorough)
            continue;
        candidate.plan = plans[i];
        candidate_round(&candidate);
        if (tune(&candidate, workshop, 0)) {
            crown(champion, workshop, &candidate);
            successes++;
        } else {
            /* One failure may be chance, so it takes two. */
            noise_limit = real_min(noise_limit, QUIETER * real_max(last_failure, plans[i].noise));
            last_failure = real_min(last_failure, plans[i].noise);
        }
    }
    free(plans);
    free(candidate.constant);
}
