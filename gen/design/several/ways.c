/* Where a stage can be made in several ways, takes the cheapest that is exact enough. */
#include "design/several/plan.h"

#include "cost/cost.h"
#include "cost/score.h"

/* A truncated product may spread over so many codes of the scale that its quantity needs. */
#define LOSS_IN_CODES 1.5
/* A result's range may grow by this factor, when the loss is added. */
#define RANGE_ROOM 1.03

/* False if the stage cannot be made. It fills in what follows from the stage. */
static bool derive(struct plan *plan, struct stage *stage, double *score)
{
    struct stages *stages = &plan->stages;
    if (plan->has_failed || stages->count == MAX_STAGES)
        return false;
    stages->at[stages->count] = *stage;
    if (!stage_derive(&plan->scratch, stages, stages->count, plan->spec))
        return false;
    *stage = stages->at[stages->count];
    *score = score_of(plan->spec, plan_price(plan, stage));
    return true;
}

/* One that is exact enough beats any that is not. Among those, the more exact wins. */
static void offer(struct ways *ways, const struct stage *stage, double score, double error_ratio)
{
    error_ratio = real_max(error_ratio, 1);
    if (!ways->count++ || error_ratio < ways->error_ratio ||
        (error_ratio == ways->error_ratio && score < ways->score)) {
        ways->best = *stage;
        ways->score = score;
        ways->error_ratio = error_ratio;
    }
}

int ways_add(struct plan *plan, const struct ways *ways)
{
    plan->has_failed |= !ways->count;
    return plan->has_failed ? 0 : plan_add(plan, ways->best);
}

int plan_add_division(struct plan *plan, struct stage stage)
{
    struct ways ways = {0};
    for (int way = 0; way < DIVISION_BY_CONSTANT + LINEAR_DIVIDE; way++) {
        double score = 0;
        stage.division = (enum divider)int_min(way, DIVISION_BY_CONSTANT);
        stage.linear = (enum linear_method)(way - (int)stage.division);
        if ((stage.division != DIVISION_IN_HARDWARE || spec_may_divide(plan->spec)) &&
            derive(plan, &stage, &score))
            offer(&ways, &stage, score, 0);
    }
    return ways_add(plan, &ways);
}

static void offer_product(struct plan *plan, struct ways *ways, struct stage stage,
                          struct coding whole, double allowed)
{
    double score = 0;
    stage.coding =
        (struct coding){ldexp(whole.scale, -stage.shift), ldexp(whole.offset, -stage.shift)};
    if (!derive(plan, &stage, &score))
        return;
    stage.coding.offset -= bounds_middle(stage.loss);
    offer(ways, &stage, score, ldexp(stage.loss.hi - stage.loss.lo, stage.shift) / allowed);
}

void ways_offer_products(struct plan *plan, struct ways *ways, struct stage stage,
                         struct bounds second, struct coding whole, double wished_scale)
{
    const struct bounds first = plan_stage(plan, stage.operand[0])->range;
    const bool is_square = stage.count == 2 && stage.operand[0] == stage.operand[1];
    const struct bounds codes = is_square ? bounds_square(first) : bounds_multiply(first, second);
    const double most = most_code(32, codes.lo < 0);
    const bool fits = bounds_most(codes) <= most;
    const int wished = int_max(0, real_bit_length(fabs(whole.scale) / wished_scale) - 1);
    const int least = fits ? 0 : real_bit_length(bounds_most(codes) / most * RANGE_ROOM);
    const double allowed = LOSS_IN_CODES * fabs(whole.scale) /
                           real_min(wished_scale, plan_scale(plan, stage.quantity));
    stage.shift = fits ? 0 : wished;
    if (fits || plan->strategy.breadth != BREADTH_PIECES)
        offer_product(plan, ways, stage, whole, allowed);
    if (fits ? !plan->spec->target->has_bytes : plan->strategy.breadth != BREADTH_PIECES)
        return;
    const struct range a = {first.lo, first.hi}, b = {second.lo, second.hi};
    const struct cuts_list list = cuts_list(plan->spec->target, a, b);
    for (int i = 0; i < list.count; i++) {
        const struct range omitted = truncated_omission(list.item[i], a, b);
        const int top = list.item[i].at[0] + list.item[i].at[1];
        if (omitted.hi - omitted.lo > allowed && i + 1 < list.count)
            continue;
        stage.cuts = list.item[i];
        stage.shift = int_max(wished, least);
        offer_product(plan, ways, stage, whole, allowed);
        stage.shift = top;
        if (top >= least && top != wished)
            offer_product(plan, ways, stage, whole, allowed);
    }
}
