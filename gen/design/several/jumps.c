/* The stages of floors, phases and choices. */
#include "design/several/realise.h"
#include <limits.h>

/* Of a value that is not exact. */
int realise_floor(struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const double scale = scale_under(1, real_max(1, plan_scale(plan, q->operand[0])));
    const int x = plan_realise(plan, q->operand[0], (struct wish){1, scale, false});
    struct stage stage = begin(plan, ROUTINE_LINE, quantity);
    stage.operand[0] = plan_convert(plan, x, (struct coding){scale, 0}, true);
    stage.factor[0] = 1;
    stage.shift = real_bit_length(scale) - 1;
    return plan_add(plan, stage);
}

/*
 * The bits that hold a phase exactly, as for an angle with a binary period; or INT_MAX. Parts that
 * share a function need one coding, so then it is the most that any phase needs.
 */
static int exact_phase_bits(const struct plan *plan, int quantity)
{
    int bits = 0;
    for (int i = 0; i <= plan->survey->last_goal; i++) {
        const struct quantity *q = plan_quantity(plan, i);
        if (q->operation != OPERATION_PHASE || (i != quantity && !plan->stages.graph->shares_parts))
            continue;
        const double rate = bounds_middle(q->gain[0]), start = bounds_middle(q->constant);
        while (bits <= 32 && (!plan_quantity(plan, q->operand[0])->is_integer ||
                              ldexp(rate, bits) != floor(ldexp(rate, bits)) ||
                              ldexp(start, bits) != floor(ldexp(start, bits))))
            bits++;
    }
    return bits > 32 ? INT_MAX : bits;
}

/* The word overflows once in each turn. */
int realise_phase(struct plan *plan, int quantity)
{
    enum {
        LEAST_BITS = 8, /* so that a code is well within PHASE_OVERLAP */
        FREE_BITS = 2   /* more than are needed, which cost less than a rounding does */
    };
    const struct quantity *q = plan_quantity(plan, quantity);
    const int word = plan->strategy.breadth == BREADTH_DOUBLE ? 64 : 32;
    int bits = (int)real_clamp(
        real_bit_length(survey_weight(plan->survey, quantity, false) / plan->strategy.fineness),
        LEAST_BITS, 32);
    struct stage stage = begin(plan, ROUTINE_PHASE, quantity);
    stage.operand[0] = plan_realise(plan, q->operand[0], plan_wish(plan, q->operand[0], 0));
    const struct coding from = plan_stage(plan, stage.operand[0])->coding;
    const double rate = bounds_middle(q->gain[0]) / from.scale,
                 start = bounds_middle(q->constant) - rate * from.offset;
    plan->has_failed |= !(fabs(rate) < 0.5 && real_is_finite(start));
    if (plan->has_failed)
        return 0;
    stage.factor[0] = (int64_t)round(ldexp(rate, word));
    stage.constant = (int64_t)ldexp(start - floor(start + 0.5), word);
    const int exact = exact_phase_bits(plan, quantity);
    const bool is_exact = exact <= bits + FREE_BITS && from.scale == 1 && from.offset == 0;
    bits = is_exact ? int_max(exact, LEAST_BITS) : bits;
    stage.shift = word - bits;
    stage.coding = (struct coding){power_of_two(bits), stage.shift && !is_exact ? -0.5 : 0};
    return plan_add(plan, stage);
}

int realise_size(struct plan *plan, int quantity, struct wish wish)
{
    struct stage stage = begin(plan, ROUTINE_PICK, quantity);
    const int a = plan_realise(plan, plan_quantity(plan, quantity)->operand[0],
                               (struct wish){wish.unit, wish.scale, false});
    stage.operand[0] = plan_convert(
        plan, a, (struct coding){copysign(plan_own_scale(plan, a), scale_of(plan, a)), 0}, false);
    stage.coding.scale = fabs(scale_of(plan, stage.operand[0]));
    return plan_add(plan, stage);
}

static int realise_rounded(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const bool is_line =
        q->operation == OPERATION_SUM && q->count == 1 && bounds_are(q->constant, 0);
    const int stage = plan_realise(plan, quantity,
                                   has_shared_arms(plan, is_line ? q->operand[0] : quantity)
                                       ? wish
                                       : plan_wish(plan, quantity, wish.unit));
    return plan_convert(plan, stage, (struct coding){wish.scale, 0}, true);
}

int realise_pick(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    struct stage stage = begin(plan, ROUTINE_PICK, quantity);
    const int arms = q->count - 2, first = arms + first_of(plan, q->operand + arms),
              second = 2 * arms + 1 - first;
    if (q->is_integer)
        wish = (struct wish){1, 1, false};
    if (arms) {
        const int test = plan_realise(plan, q->operand[0], plan_wish(plan, q->operand[0], 0));
        stage.operand[0] =
            plan_convert(plan, test, (struct coding){plan_own_scale(plan, test), 0}, false);
    }
    if (wish.is_firm && has_shared_arms(plan, quantity)) {
        stage.coding.scale = wish.scale;
        for (int i = arms; i < q->count; i++)
            stage.operand[i] = realise_rounded(plan, q->operand[i], wish);
        return plan_add(plan, stage);
    }
    wish.is_firm = false;
    stage.operand[first] = plan_realise(plan, q->operand[first], wish);
    stage.coding.scale =
        scale_under(wish.unit != 0 ? wish.unit : scale_of(plan, stage.operand[first]), wish.scale);
    stage.operand[second] = plan_realise(
        plan, q->operand[second], (struct wish){stage.coding.scale, stage.coding.scale, false});
    for (int i = arms; i < q->count; i++)
        stage.operand[i] =
            plan_convert(plan, plan_tighten(plan, stage.operand[i]), stage.coding, false);
    return plan_add(plan, stage);
}
