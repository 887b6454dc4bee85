/* Walks a graph from its outputs, and has each quantity made once. */
#include "design/several/realise.h"
#include "read/config/limit.h"

bool is_flexible(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    if (plan->made[quantity] != NO_STAGE || q->must_be_exact || find_equal_part(plan, quantity))
        return false;
    if (q->operation == OPERATION_SUM && q->count < 2)
        return !q->count || is_flexible(plan, q->operand[0]);
    if (q->operation == OPERATION_SUM)
        return is_flexible(plan, q->operand[0]) && is_flexible(plan, q->operand[1]);
    if (q->operation == OPERATION_PRODUCT)
        return q->operand[0] != q->operand[1] &&
               (is_flexible(plan, q->operand[0]) || is_flexible(plan, q->operand[1]));
    return q->operation == OPERATION_PART || q->operation == OPERATION_ANGLE ||
           q->operation == OPERATION_QUOTIENT;
}

int first_of(const struct plan *plan, const int operands[2])
{
    const bool is_part[] = {plan_quantity(plan, operands[0])->operation == OPERATION_PART,
                            plan_quantity(plan, operands[1])->operation == OPERATION_PART};
    return is_flexible(plan, operands[0]) &&
           (!is_flexible(plan, operands[1]) || (is_part[0] && !is_part[1]));
}

/* Such an offset is not carried along, since it would take the bits that later steps need. */
static bool removes_offset(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    return q->count == 1 &&
           plan_size(plan, q->operand[0]) > FAR_FROM_ZERO * plan_size(plan, quantity);
}

/* Whether a sum that need not be exact is best made so. */
static bool stays_integer(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    if (!q->is_integer || !plan_fits(plan, survey_range(plan->survey, quantity)))
        return false;
    if (q->count < 2)
        return (wish.unit == 1 && wish.scale == 1) || removes_offset(plan, quantity);
    const bool is_scaled = wish.unit != 0 && wish.unit != 1;
    plan->may_scale[SCALES_TERMS] |= is_scaled;
    return !is_scaled || (plan->strategy.scaling != SCALES_TERMS &&
                          !scales_once(plan, q->operand[0]) && !scales_once(plan, q->operand[1]));
}

static int realise_new(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    switch (q->operation) {
    case OPERATION_SUM:
        if (q->must_be_exact || stays_integer(plan, quantity, wish))
            return realise_exactly(plan, quantity);
        return (q->count == 2 ? realise_sum : realise_line)(plan, quantity, wish);
    case OPERATION_PRODUCT:
        return q->must_be_exact ? realise_exactly(plan, quantity)
                                : realise_product(plan, quantity, wish);
    case OPERATION_FLOOR:
        return (q->count == 2 ? realise_exactly : realise_floor)(plan, quantity);
    case OPERATION_QUOTIENT:
        return realise_quotient(plan, quantity, wish);
    case OPERATION_PHASE:
        return realise_phase(plan, quantity);
    case OPERATION_ABS:
        return realise_size(plan, quantity, wish);
    case OPERATION_ROOT:
        return realise_root(plan, quantity, wish);
    case OPERATION_PART:
        return plan_part(plan, quantity, wish);
    case OPERATION_LENGTH:
        return plan_length(plan, quantity, wish);
    case OPERATION_ANGLE:
        return plan_angle(plan, quantity, wish);
    default:
        return realise_pick(plan, quantity, wish);
    }
}

int plan_count_users(const struct plan *plan, int quantity)
{
    int users = 0;
    for (int i = 0; i < plan->spec->output_count; i++)
        users += plan->survey->goals[i] == quantity;
    for (int i = quantity + 1; i <= plan->survey->last_goal; i++)
        for (int j = 0; j < plan_quantity(plan, i)->count; j++)
            users += plan_quantity(plan, i)->operand[j] == quantity;
    return users;
}

bool scales_once(struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const bool may = plan->spec->output_count > 1 && !q->must_be_exact &&
                     (q->operation == OPERATION_SUM || q->operation == OPERATION_PRODUCT) &&
                     plan_count_users(plan, quantity) > 1;
    plan->may_scale[SCALES_SHARED] |= may;
    return may && plan->strategy.scaling == SCALES_SHARED;
}

static int take_unit(struct plan *plan, int stage, struct wish wish)
{
    const double own = scale_of(plan, stage);
    if (fabs(scale_under(wish.unit, fabs(own)) / own) > 1 - 0x1p-30)
        return stage;
    return plan_convert(plan, plan_tighten(plan, stage),
                        (struct coding){copysign(scale_under(wish.unit, wish.scale), own), 0},
                        false);
}

int plan_realise(struct plan *plan, int quantity, struct wish wish)
{
    if (plan->made[quantity] == NO_STAGE && !plan->has_failed) {
        /* It must be fine enough for its other users too. */
        if (plan_count_users(plan, quantity) > 1)
            wish =
                (struct wish){wish.unit, real_max(wish.scale, plan_scale(plan, quantity)), false};
        plan->made[quantity] = realise_new(plan, quantity, wish);
        if (wish.unit != 0 && scales_once(plan, quantity) && !plan->has_failed)
            plan->made[quantity] = take_unit(plan, plan->made[quantity], wish);
    }
    return plan->has_failed ? 0 : plan->made[quantity];
}

/* Whether a value is a constant, or needs no work that is for its one user alone. */
static bool is_at_hand(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    if (!q->count || plan_count_users(plan, quantity) > 1)
        return true;
    return q->operation == OPERATION_SUM && q->count == 1 ? is_at_hand(plan, q->operand[0])
                                                          : has_shared_arms(plan, quantity);
}

bool has_shared_arms(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    return plan->spec->output_count > 1 && q->operation == OPERATION_CHOICE && !q->is_integer &&
           plan_count_users(plan, quantity) == 1 && is_at_hand(plan, q->operand[1]) &&
           is_at_hand(plan, q->operand[2]);
}

/* Whether the result comes straight from a stage that does its own rounding. */
static bool rounds_itself(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    if (q->operation == OPERATION_SUM && q->count == 1 && q->constant.lo == round(q->constant.hi))
        return rounds_itself(plan, q->operand[0]);
    return q->operation == OPERATION_PART || q->operation == OPERATION_ANGLE ||
           q->operation == OPERATION_LENGTH || has_shared_arms(plan, quantity);
}

/* Outside `where`, a result may be anything. A clamp keeps it within this share of the rest's
 * length. */
#define NEAR_RANGE 0.25

static struct span result_limits(const struct plan *plan, int output, struct bounds codes)
{
    const struct spec *spec = plan->spec;
    const struct bounds extent = plan->stages.graph->outputs[output].extent;
    struct span limits = {spec->outputs[output].format.min, spec->outputs[output].format.max};
    const bool is_loose = spec->where_text && !spec->outputs[output].state_name;
    const double slack = real_max(extent.hi - extent.lo, 0) * NEAR_RANGE;
    if (is_loose && codes.lo < real_max((double)limits.first, extent.lo - slack))
        limits.first = (int64_t)real_max((double)limits.first, floor(extent.lo));
    if (is_loose && codes.hi > real_min((double)limits.last, extent.hi + slack))
        limits.last = (int64_t)real_min((double)limits.last, ceil(extent.hi));
    return limits;
}

/* Whether a result whose steps might pass the output's range is kept within it by its error limit.
 */
static bool needs_no_clamp(const struct plan *plan, int index, struct bounds codes)
{
    const struct output *output = &plan->spec->outputs[index];
    const struct bounds extent =
        bounds_meet(plan->stages.graph->outputs[index].extent, output_reach(output));
    const double least = (double)output->format.min, most = (double)output->format.max;
    return !plan->spec->where.count && (codes.lo < least || codes.hi > most) &&
           !limit_is_rounding(output) &&
           (output->stays_in_range ||
            (extent.lo - limit_at(output, extent.lo) >= least - RANGE_ALLOWANCE &&
             extent.hi + limit_at(output, extent.hi) <= most + RANGE_ALLOWANCE));
}

static int realise_output(struct plan *plan, int index)
{
    const struct output *output = &plan->spec->outputs[index];
    const int goal = plan->survey->goals[index];
    plan->output = output;
    int result = plan_realise(plan, goal,
                              rounds_itself(plan, goal) ? (struct wish){1, 1, true}
                                                        : plan_wish(plan, goal, 1));
    /* A shift cannot overflow, so the last clamp is then enough. */
    const double gain = fabs(plan_stage(plan, result)->coding.scale);
    const bool only_shifts =
        gain >= 1 && scale_under(1, gain) == gain && !output->format.period &&
        bounds_most(plan_stage(plan, result)->range) + gain < most_code(32, true);
    result =
        plan_convert(plan, output->saturate || only_shifts ? result : plan_tighten(plan, result),
                     (struct coding){1, 0}, true);
    const struct stage last = {
        output->format.period                                          ? ROUTINE_WRAP
        : needs_no_clamp(plan, index, plan_stage(plan, result)->range) ? ROUTINE_CAST
                                                                       : ROUTINE_CLAMP,
        goal,
        1,
        {result},
        {1, 0},
        .period = output->format.period,
        .limits = result_limits(plan, index, plan_stage(plan, result)->range)};
    return (output->format.period ? plan_add_division : plan_add)(plan, last);
}

bool plan_make(struct plan *plan)
{
    const struct spec *spec = plan->spec;
    plan->stages.graph = plan->encloser->graph;
    plan->stages.count = 0;
    plan->price = (struct price){0, 0};
    plan->has_failed = false;
    for (int i = 0; i < GRAPH_MAX_QUANTITIES; i++)
        plan->made[i] =
            i >= spec->arity
                ? NO_STAGE
                : plan_add(plan,
                           (struct stage){ROUTINE_INPUT, i, .coding = {1, 0},
                                          .limits = {spec->inputs[i].min, spec->inputs[i].max},
                                          .is_trusted = spec_trusts(spec, i)});
    for (int i = 0; i < spec->output_count && !plan->has_failed; i++)
        plan->stages.results[i] = realise_output(plan, i);
    return !plan->has_failed;
}
