#include "design/polynomial/quantise.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/polynomial/packed.h"
#include "design/polynomial/rolled.h"
#include "design/polynomial/scaling.h"
#include "design/polynomial/tune.h"

/* Plans come cheapest first, so a later one wins only through polish, which few do. */
enum { MOST_SUCCESSES = 3, MOST_THOROUGH_SUCCESSES = 24 };

/* What cheap constants may yet save. */
#define POLISH_SAVING ((struct price){3, 10})

/* After a plan fails, those with more than this share of its noise are not worth a try. */
#define QUIETER 0.94

static int compare_plans(const void *a, const void *b)
{
    const struct horner_plan *x = a, *y = b;
    if (x->score != y->score)
        return x->score < y->score ? -1 : 1;
    if (x->noise != y->noise)
        return x->noise < y->noise ? -1 : 1;
    return (x->order > y->order) - (x->order < y->order);
}

enum { ROUNDER_CHOICES = 6 };

/* Constants near `number` that some core can load or add more cheaply, the cheapest first. */
static int64_t rounder(int64_t number, int choice)
{
    enum { THUMB_IMMEDIATE = 8, RISCV_IMMEDIATE = 12, HALF_WORD = 16 };
    const int length = bit_length((uint64_t)i64_abs(number));
    const int dropped[ROUNDER_CHOICES] = {
        length + 1,               /* zero */
        length - 1,               /* a power of two */
        length - THUMB_IMMEDIATE, /* a shifted byte */
        length - RISCV_IMMEDIATE, /* an addi, or a wide add */
        RISCV_IMMEDIATE,          /* a lone lui */
        length - HALF_WORD,       /* one word of a 16-bit core */
    };
    const int64_t unit = bit(int_max(0, int_min(62, dropped[choice])));
    return (number + unit / 2) - i64_modulo(number + unit / 2, unit);
}

/* Locks one constant after another at a cheaper value, where the others can make up for it. */
static void polish(struct polynomial *polynomial, struct context *context, double score)
{
    int64_t *constant = polynomial->constant[0], saved[FIT_MAX_TERMS];
    unsigned locked = 0;
    for (int i = 0; i <= polynomial->model->degree; i++) {
        const int k = i ? polynomial->model->degree + 1 - i : 0;
        const double effect = polynomial->plan.profile->sensitivity[k] *
                              power_of_two(-polynomial->plan.stage[k].sum_fraction_bits);
        /* Without the top term, the next would need a product by a constant in its turn. */
        const bool keeps_term =
            k == polynomial->model->degree && target_has_narrow_lanes(context->spec->target);
        for (int choice = keeps_term; choice < ROUNDER_CHOICES && !(locked >> k & 1); choice++) {
            memcpy(saved, constant, sizeof saved);
            constant[k] = rounder(saved[k], choice);
            /* The other terms can take over all but about 4^-k of the change. */
            const bool near =
                (double)i64_abs(constant[k] - saved[k]) * effect <= 2 * power_of_two(2 * k);
            if (near &&
                polynomial_assemble(context->scratch, context->kernel, polynomial) < score &&
                tune(polynomial, context, locked | 1U << k) &&
                polynomial_assemble(context->scratch, context->kernel, polynomial) < score) {
                score = polynomial_assemble(context->scratch, context->kernel, polynomial);
                locked |= 1U << k;
            } else {
                memcpy(constant, saved, sizeof saved);
            }
        }
    }
}

static void keep_if_best(struct best *best, struct context *context, struct polynomial *polynomial)
{
    const double score = polynomial_assemble(context->scratch, context->kernel, polynomial);
    if (polynomial->model->rows == 1 && polynomial->plan.kind == PLAN_STAGES)
        polish(polynomial, context, score);
    if (polynomial_assemble(context->scratch, context->kernel, polynomial) >= best->score ||
        !best_is_beaten(best, context->scratch, context->spec))
        return;
    program_free(best->program);
    best->program = program_new();
    (void)polynomial_assemble(best->program, context->kernel, polynomial);
    polynomial_label_rows(best->program, polynomial->model, TABLE_ROWS);
}

static struct horner_plan *price_plans(struct horner_plan *plans, size_t *count,
                                       struct context *context, struct polynomial *polynomial,
                                       const struct horner_plan *more, size_t found)
{
    for (size_t i = 0; i < found; i++) {
        polynomial->plan = more[i];
        polynomial_round(polynomial);
        polynomial->plan.score = polynomial_assemble(context->scratch, context->kernel, polynomial);
        polynomial->plan.order = *count;
        context->work += work_of_pricing(polynomial->model->rows);
        plans = memory_grow(plans, *count, sizeof *plans);
        plans[(*count)++] = polynomial->plan;
    }
    return plans;
}

static struct horner_plan *add_plans(struct horner_plan *plans, size_t *count,
                                     struct context *context, struct polynomial *polynomial,
                                     const struct profile *profile, double limit)
{
    size_t found = 0;
    struct horner_plan *more = scaling_plans(&found, context, polynomial->model, profile, limit);
    plans = price_plans(plans, count, context, polynomial, more, found);
    free(more);
    return plans;
}

/* With the signs that suit each stage if they are regular, and else with none. */
static struct horner_plan *add_loops(struct horner_plan *plans, size_t *count,
                                     struct context *context, struct polynomial *polynomial,
                                     struct profile *profile)
{
    struct horner_plan more[ROLLED_MOST_PLANS];
    size_t found = rolled_plans(more, context, polynomial->model, profile);
    if (!found) {
        profile_drop_signs(profile, polynomial->model->degree);
        found = rolled_plans(more, context, polynomial->model, profile);
    }
    return price_plans(plans, count, context, polynomial, more, found);
}

void quantise(struct best *best, struct context *context, const struct model *model,
              double deadline)
{
    const double saving = model->rows == 1 ? score_of(context->spec, POLISH_SAVING) : 0;
    struct polynomial polynomial = {
        model, .constant = memory_new(model->rows, sizeof *polynomial.constant)};
    struct profile plain, sloped;
    profile_init(&plain, model, 0);
    context->work += work_of_profile(model->goal->count);
    size_t count = 0;
    struct horner_plan *plans =
        add_plans(NULL, &count, context, &polynomial, &plain, best->score + saving);
    struct horner_plan packed[PACKED_MOST_PLANS];
    plans = price_plans(plans, &count, context, &polynomial, packed,
                        packed_plans(packed, context, model, &plain));
    struct profile rolled = plain;
    plans = add_loops(plans, &count, context, &polynomial, &rolled);
    const double binary_slope =
        model->rows == 1 && model->degree ? profile_binary_slope(&plain) : 0;
    if (binary_slope != 0) {
        profile_init(&sloped, model, binary_slope);
        plans = add_plans(plans, &count, context, &polynomial, &sloped, best->score + saving);
    }
    if (count)
        qsort(plans, count, sizeof *plans, compare_plans);
    const bool thorough = model_merits_many_plans(model, context);
    const size_t most_successes = thorough ? MOST_THOROUGH_SUCCESSES : MOST_SUCCESSES;
    double noise_limit = INFINITY, last_failure = INFINITY;
    for (size_t i = 0, successes = 0;
         i < count && plans[i].score - saving < best->score && successes < most_successes &&
         context_work(context) < deadline;
         i++) {
        if (plans[i].noise > noise_limit && !thorough)
            continue;
        polynomial.plan = plans[i];
        polynomial_round(&polynomial);
        if (tune(&polynomial, context, 0)) {
            keep_if_best(best, context, &polynomial);
            successes++;
        } else {
            /* One failure may be chance, so it takes two. */
            noise_limit = real_min(noise_limit, QUIETER * real_max(last_failure, plans[i].noise));
            last_failure = real_min(last_failure, plans[i].noise);
        }
    }
    free(plans);
    free(polynomial.constant);
}
