/* The stages of sums, products, quotients and roots. */
#include "design/several/realise.h"

/* A stage that has yet to be made may pass its sampled size by this factor. */
#define SIZE_ROOM 1.03

/* In whole numbers, with no rounding. */
int realise_exactly(struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    struct stage stage = begin(plan,
                               q->operation == OPERATION_SUM       ? ROUTINE_LINE
                               : q->operation == OPERATION_PRODUCT ? ROUTINE_PRODUCT
                                                                   : ROUTINE_DIVIDE,
                               quantity);
    for (int i = 0; i < q->count; i++) {
        stage.operand[i] =
            plan_convert(plan, plan_realise(plan, q->operand[i], (struct wish){1, 1, false}),
                         (struct coding){1, 0}, true);
        plan->has_failed |= bounds_most(q->gain[i]) > 0x1p53;
        stage.factor[i] = plan->has_failed ? 0 : (int64_t)q->gain[i].lo;
    }
    plan->has_failed |= bounds_most(q->constant) > 0x1p53;
    stage.constant = plan->has_failed ? 0 : (int64_t)q->constant.lo;
    return (stage.routine == ROUTINE_DIVIDE ? plan_add_division : plan_add)(plan, stage);
}

/* The same codes stand for a line of their quantity too. */
int realise_line(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const double gain = bounds_middle(q->gain[0]), constant = bounds_middle(q->constant);
    struct stage stage = begin(plan, ROUTINE_LINE, quantity);
    if (!q->count) {
        stage.coding.offset = -constant;
        return plan_convert(
            plan, plan_add(plan, stage),
            (struct coding){scale_under(wish.unit != 0 ? wish.unit : 1, wish.scale), 0}, true);
    }
    stage.operand[0] = plan_realise(plan, q->operand[0],
                                    (struct wish){fabs(wish.unit * gain), wish.scale * fabs(gain),
                                                  wish.is_firm && constant == round(constant)});
    const struct coding own = plan_stage(plan, stage.operand[0])->coding;
    stage.factor[0] = 1;
    stage.coding = (struct coding){own.scale / gain, own.offset - own.scale / gain * constant};
    return plan_add(plan, stage);
}

/* A whole factor that takes a stage to a scale, after a conversion if there is none. */
static int64_t factor_to(struct plan *plan, int *stage, double scale)
{
    const int quantity = plan_stage(plan, *stage)->quantity;
    const double gain = scale / scale_of(plan, *stage), factor = round(gain);
    if (factor != 0 && fabs(factor) < 0x1p53 &&
        fabs(factor / gain - 1) * survey_weight(plan->survey, quantity, true) <=
            plan->strategy.fineness / 2)
        return (int64_t)factor;
    *stage = plan_convert(
        plan, *stage, (struct coding){copysign(scale, scale_of(plan, *stage)), ANY_OFFSET}, false);
    return gain < 0 ? -1 : 1;
}

/* The largest scale at which a sum fits. One that adds to a state gets no spare bit, since the
 * plans differ in the state's scale. */
static double room_of_sum(const struct plan *plan, int quantity)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const double most = most_code(plan->strategy.breadth == BREADTH_DOUBLE ? 61 : 32, true);
    double sizes[2];
    for (int i = 0; i < 2; i++)
        sizes[i] = fabs(bounds_middle(q->gain[i])) * plan_size(plan, q->operand[i]);
    if (spec_is_state(plan->spec, q->operand[0]) || spec_is_state(plan->spec, q->operand[1]))
        return most / (sizes[0] + sizes[1]);
    return most / real_max(plan_size(plan, quantity), real_max(sizes[0], sizes[1])) /
           (2 * SIZE_ROOM);
}

int realise_sum(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    const double gains[] = {bounds_middle(q->gain[0]), bounds_middle(q->gain[1])};
    const double room = room_of_sum(plan, quantity);
    const int first = first_of(plan, q->operand), second = 1 - first;
    struct stage stage = begin(plan, ROUTINE_LINE, quantity);
    double scale = real_min(wish.scale, room);
    stage.operand[first] =
        plan_tighten(plan, plan_realise(plan, q->operand[first],
                                        (struct wish){fabs(wish.unit * gains[first]),
                                                      scale * fabs(gains[first]), false}));
    /* The first operand's own scale saves a step, if it fits. */
    const double own = fabs(scale_of(plan, stage.operand[first]) / gains[first]),
                 unit = wish.unit != 0 ? wish.unit : own;
    scale = scale_under(unit, own <= room && (plan->strategy.breadth != BREADTH_HALVES ||
                                              spec_is_state(plan->spec, q->operand[first]))
                                  ? real_max(own, scale)
                                  : scale);
    stage.operand[second] =
        plan_tighten(plan, plan_realise(plan, q->operand[second],
                                        (struct wish){scale * fabs(gains[second]),
                                                      is_flexible(plan, q->operand[second])
                                                          ? scale * fabs(gains[second])
                                                          : plan_scale(plan, q->operand[second]),
                                                      false}));
    /* So does a sign that leaves something to subtract from. */
    if (gains[0] * scale_of(plan, stage.operand[0]) < 0 &&
        gains[1] * scale_of(plan, stage.operand[1]) < 0)
        scale = -scale;
    stage.coding = (struct coding){scale, -scale * bounds_middle(q->constant)};
    for (int i = 0; i < 2; i++) {
        stage.factor[i] = factor_to(plan, &stage.operand[i], scale * gains[i]);
        stage.coding.offset +=
            (double)stage.factor[i] * plan_stage(plan, stage.operand[i])->coding.offset;
    }
    return plan_add(plan, stage);
}

static bool may_be_negative(const struct plan *plan, int quantity)
{
    const struct bounds range = survey_range(plan->survey, quantity);
    return range.lo < 0 && range.hi > 0;
}

/* The scales at which two factors fit their product. The one with more bits to spare gives way. */
static void share_bits(const struct plan *plan, const int operands[2], double scales[2])
{
    const bool is_signed = may_be_negative(plan, operands[0]) || may_be_negative(plan, operands[1]);
    const enum breadth breadth = plan->strategy.breadth;
    double codes[2], wanted[2];
    for (int i = 0; i < 2; i++) {
        const double size = plan_size(plan, operands[i]);
        wanted[i] = size * plan_scale(plan, operands[i]);
        codes[i] = real_min(size * scales[i],
                            breadth > BREADTH_WORD
                                ? power_of_two(32 - may_be_negative(plan, operands[i]))
                                : most_code(breadth == BREADTH_HALVES ? 16 : 32, is_signed));
    }
    const double most = breadth == BREADTH_PIECES   ? INFINITY
                        : breadth == BREADTH_DOUBLE ? 0x1p62
                                                    : most_code(32, is_signed);
    while (codes[0] * codes[1] > most)
        codes[codes[0] / wanted[0] < codes[1] / wanted[1]] /= 2;
    for (int i = 0; i < 2; i++)
        scales[i] = codes[i] / plan_size(plan, operands[i]);
}

static int add_product(struct plan *plan, struct stage stage, struct wish wish)
{
    const struct stage *a = plan_stage(plan, stage.operand[0]),
                       *b = plan_stage(plan, stage.operand[1]);
    struct ways ways = {0};
    ways_offer_products(plan, &ways, stage, b->range,
                        (struct coding){a->coding.scale * b->coding.scale, 0}, wish.scale);
    return ways_add(plan, &ways);
}

int realise_product(struct plan *plan, int quantity, struct wish wish)
{
    const struct quantity *q = plan_quantity(plan, quantity);
    for (int i = 0; i < 2 && wish.unit != 0 && q->operand[0] != q->operand[1]; i++) {
        const int own = q->operand[i], other = q->operand[1 - i];
        if (plan->made[own] != NO_STAGE || is_flexible(plan, other) || !scales_once(plan, own))
            continue;
        const double given = scale_of(plan, plan_realise(plan, other, plan_wish(plan, other, 0)));
        (void)plan_realise(plan, own, plan_wish(plan, own, wish.unit / given));
    }
    const int first = first_of(plan, q->operand), second = 1 - first;
    struct stage stage = begin(plan, ROUTINE_PRODUCT, quantity);
    int *operand = stage.operand;
    double scales[2];
    for (int i = 0; i < 2; i++)
        scales[i] = is_flexible(plan, q->operand[i])
                        ? plan_scale(plan, q->operand[i])
                        : plan_own_scale(plan, plan_realise(plan, q->operand[i],
                                                            plan_wish(plan, q->operand[i], 0)));
    share_bits(plan, q->operand, scales);
    const bool is_square = q->operand[0] == q->operand[1];
    operand[first] = plan_tighten(
        plan, plan_realise(plan, q->operand[first], (struct wish){0, scales[first], false}));
    operand[first] = plan_reduce(plan, operand[first],
                                 is_square ? real_min(scales[0], scales[1]) : scales[first], 0);
    const struct stage *a = plan_stage(plan, operand[first]);
    const bool is_signed = a->range.lo < 0 || may_be_negative(plan, q->operand[second]);
    if (plan->strategy.breadth <= BREADTH_WORD)
        scales[second] = real_min(
            2 * scales[second],
            real_min(most_code(32, is_signed) / real_max(bounds_most(a->range), 1),
                     most_code(plan->strategy.breadth == BREADTH_HALVES ? 16 : 32, is_signed)) /
                plan_size(plan, q->operand[second]));
    operand[second] = operand[first];
    if (is_square)
        return add_product(plan, stage, wish);
    const int b = plan_tighten(
        plan, plan_realise(plan, q->operand[second],
                           (struct wish){fabs(wish.unit / a->coding.scale),
                                         real_min(scales[second] / SIZE_ROOM,
                                                  plan_scale(plan, q->operand[second])),
                                         false}));
    /* Its range may be wider than its true values. */
    const struct bounds codes = bounds_subtract(plan_stage(plan, b)->range,
                                                exactly(round(plan_stage(plan, b)->coding.offset)));
    const struct bounds product = bounds_multiply(a->range, codes);
    if (plan->strategy.breadth <= BREADTH_WORD && !plan_fits(plan, product))
        scales[second] =
            real_min(scales[second], fabs(scale_of(plan, b)) * most_code(32, product.lo < 0) /
                                         bounds_most(product) / SIZE_ROOM);
    operand[second] = plan_reduce(plan, b, scales[second], 0);
    return add_product(plan, stage, wish);
}

/* The dividend is scaled so that the quotient comes out as wished. */
int realise_quotient(struct plan *plan, int quantity, struct wish wish)
{
    const int above = plan_quantity(plan, quantity)->operand[0],
              below = plan_quantity(plan, quantity)->operand[1];
    struct stage stage = begin(plan, ROUTINE_DIVIDE, quantity);
    const int d = plan_tighten(plan, plan_realise(plan, below, plan_wish(plan, below, 0)));
    const struct bounds divisors = survey_operand_range(plan->survey, quantity);
    const double most = real_min(plan_own_scale(plan, d),
                                 scale_under(scale_of(plan, d), 2 * plan_scale(plan, below)));
    stage.operand[1] =
        plan_convert(plan, d, (struct coding){divisors.hi > 0 ? most : -most, 0}, false);
    if (divisors.lo * divisors.hi > 0 && !bounds_are_empty(divisors))
        stage.operand[1] =
            plan_clamp(plan, stage.operand[1],
                       (struct bounds){plan_stage(plan, stage.operand[1])->range.lo > 0
                                           ? 1
                                           : real_max(1, floor(bounds_least(divisors) * most / 2)),
                                       0x1p53});
    const int n =
        plan_tighten(plan, plan_realise(plan, above, plan_wish(plan, above, wish.unit * most)));
    const struct bounds values = stage_decode(plan_stage(plan, n), plan_stage(plan, n)->range);
    const double room =
        most_code(plan->strategy.breadth == BREADTH_DOUBLE ? 62 : 32, values.lo < 0) /
        bounds_most(values) / most;
    const double unit = wish.unit != 0 ? wish.unit : scale_of(plan, n) / most;
    const double scale = scale_under(unit, real_min(wish.scale, room));
    /* A long division can go on where the dividend has no room for more bits. */
    if (values.lo * values.hi >= 0 && divisors.lo * divisors.hi > 0 &&
        plan->strategy.breadth == BREADTH_PIECES)
        stage.shift = real_bit_length(scale_under(unit, wish.scale) / scale) - 1;
    stage.operand[0] = plan_convert(
        plan, n, (struct coding){values.hi > 0 ? scale * most : -scale * most, 0}, false);
    stage.coding = (struct coding){ldexp(scale_of(plan, stage.operand[0]), stage.shift) /
                                       scale_of(plan, stage.operand[1]),
                                   -0.5};
    return plan_tighten(plan, plan_add_division(plan, stage));
}

int realise_root(struct plan *plan, int quantity, struct wish wish)
{
    const int of = plan_quantity(plan, quantity)->operand[0];
    struct stage stage = begin(plan, ROUTINE_ROOT, quantity);
    const int n =
        plan_tighten(plan, plan_realise(plan, of, plan_wish(plan, of, wish.unit * wish.unit)));
    const double own = plan_own_scale(plan, n),
                 most = real_min(own, real_max(wish.scale * wish.scale, plan_scale(plan, of)));
    /* By an even shift, which the root halves. */
    const double scale = ldexp(own, -real_bit_length(own / most * (1 - 0x1p-30)) / 2 * 2);
    stage.operand[0] = plan_convert(plan, n, (struct coding){scale, 0}, false);
    stage.shift = int_max(0, real_bit_length(wish.scale / sqrt(scale) * (1 + 0x1p-30)) - 1);
    stage.coding.scale = ldexp(sqrt(scale), stage.shift);
    return plan_add(plan, stage);
}
