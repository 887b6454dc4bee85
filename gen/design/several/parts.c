/* The stages that will be designed by themselves: their domains, scales and limits. */
#include "design/several/plan.h"

/* A wider domain may lengthen a part's range by this factor. Past that, a clamp is cheaper. */
#define MOST_GROWTH 1.3
/* An operand is shifted down only if it has more codes than this, all of which are checked. */
#define AMPLE_CODES 0x1p16
#define SEVERAL_OCTAVES 8.0
/* A part's results need this much room above the sampled ones, for its error and its wider domain.
 */
#define RESULT_ROOM 1.03

static struct bounds values_on(const struct plan *plan, int quantity, const struct stage *operand,
                               struct bounds codes)
{
    return enclose_part(plan->encloser, quantity, stage_decode(operand, codes)).value;
}

/* As far beyond the true values as does no harm, and best to the end of the operand's own range. */
static double widen(const struct plan *plan, int quantity, const struct stage *operand,
                    struct bounds inner, int side)
{
    const struct bounds base = values_on(plan, quantity, operand, inner);
    const double length = inner.hi - inner.lo, from = side < 0 ? inner.lo : inner.hi,
                 room = fabs((side < 0 ? operand->range.lo : operand->range.hi) - from);
    for (int64_t codes = (int64_t)ceil(real_min(real_min(room, length / 4 + 1), 0x1p32));
         codes >= 1; codes = codes > 1 ? (codes + 7) / 8 : 0) {
        const double step = (double)codes;
        const struct bounds wider =
            values_on(plan, quantity, operand, bounds_hull(inner, exactly(from + side * step)));
        if (real_is_finite(bounds_most(wider)) &&
            (step == 1 || wider.hi - wider.lo <= MOST_GROWTH * (base.hi - base.lo)))
            return from + side * step;
    }
    return from;
}

static int realise_operand(struct plan *plan, int quantity)
{
    const int of = plan_quantity(plan, quantity)->operand[0];
    int stage = plan_realise(plan, of, plan_wish(plan, of, 0));
    const struct stage *own = plan_stage(plan, stage);
    const struct bounds truth = survey_operand_range(plan->survey, quantity);
    /* Such a part may be a power or a logarithm, which is cheapest over the mantissa of codes that
     * start at 0. */
    const bool spans_octaves =
        truth.lo > 0 && truth.hi > SEVERAL_OCTAVES * truth.lo && own->coding.offset == 0;
    if (plan_quantity(plan, of)->operation == OPERATION_PHASE)
        return stage;
    if (!plan_quantity(plan, of)->must_be_exact && own->range.hi - own->range.lo > AMPLE_CODES)
        stage = plan_reduce(
            plan, stage,
            real_min(real_max(2 * plan_scale(plan, of), AMPLE_CODES / (truth.hi - truth.lo)),
                     most_code(32, truth.lo < 0) / plan_size(plan, of)),
            spans_octaves ? 0 : ANY_OFFSET);
    own = plan_stage(plan, stage);
    const struct bounds exact = stage_encode(own, truth);
    struct bounds inner = bounds_meet(bounds_inwards(exact), own->range);
    if (bounds_are_empty(truth) || plan->has_failed)
        return stage;
    if (bounds_are_empty(inner))
        inner = exactly(real_clamp(floor(exact.lo), own->range.lo, own->range.hi));
    return plan_clamp(plan, stage,
                      (struct bounds){widen(plan, quantity, own, inner, -1),
                                      widen(plan, quantity, own, inner, 1)});
}

/* Some room for the error, unless that would need a wider type. */
static double with_room(double code, double room)
{
    static const double ends[] = {0, 0x1p15 - 1, 0x1p16 - 1, 0x1p31 - 1, 0x1p32 - 1};
    double roomy = ceil(code + room);
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++)
        roomy = code <= ends[i] + 0.25 && roomy > ends[i] ? ends[i] : roomy;
    return roomy;
}

const struct stage *find_equal_part(const struct plan *plan, int quantity)
{
    for (const struct stage *own = plan->stages.at;
         own < plan->stages.at + plan->stages.count && plan->stages.graph->shares_parts; own++)
        if (own->routine == ROUTINE_PART &&
            graph_parts_are_equal(plan->stages.graph, own->quantity, quantity))
            return own;
    return NULL;
}

static int add_twin(struct plan *plan, int quantity, struct stage twin)
{
    const int of = plan_quantity(plan, quantity)->operand[0];
    const struct coding coding = plan_stage(plan, twin.operand[0])->coding;
    const int operand =
        plan_realise(plan, of, (struct wish){fabs(coding.scale), fabs(coding.scale), false});
    twin.quantity = quantity;
    twin.operand[0] =
        plan_clamp(plan, plan_convert(plan, operand, coding, false),
                   (struct bounds){(double)twin.domain.first, (double)twin.domain.last});
    return plan_add(plan, twin);
}

/* The operand's codes; and if other parts will share the function, theirs too. */
static struct bounds domain_of(const struct plan *plan, int quantity, const struct stage *operand)
{
    const struct bounds truth = survey_operand_range(plan->survey, quantity);
    const bool is_phase = plan_quantity(plan, operand->quantity)->operation == OPERATION_PHASE;
    return !plan->stages.graph->shares_parts || is_phase || bounds_are_empty(truth)
               ? operand->range
               : bounds_hull(operand->range, bounds_inwards(stage_encode(operand, truth)));
}

int plan_part(struct plan *plan, int quantity, struct wish wish)
{
    const struct stage *twin = find_equal_part(plan, quantity);
    if (twin)
        return add_twin(plan, quantity, *twin);
    const int operand = realise_operand(plan, quantity);
    const struct bounds domain = domain_of(plan, quantity, plan_stage(plan, operand));
    wish = plan_quantity(plan, quantity)->is_integer ? (struct wish){1, 1, true} : wish;
    const struct bounds truth = survey_range(plan->survey, quantity);
    struct bounds values = values_on(plan, quantity, plan_stage(plan, operand), domain);
    const bool is_result = wish.is_firm &&
                           quantity == plan->survey->goals[plan->output - plan->spec->outputs] &&
                           !plan->output->format.period;
    const struct bounds output = {(double)plan->output->format.min,
                                  (double)plan->output->format.max};
    if (is_result)
        values = bounds_meet(values, output);
    else if (!bounds_are_empty(truth))
        values = bounds_meet(values, within(MOST_GROWTH * bounds_most(truth)));
    const double unit =
        wish.unit != 0 ? wish.unit : 1 / plan_quantity(plan, quantity)->meaning.gain;
    const double most = real_min(wish.scale, most_code(32, values.lo < 0 && values.hi > 0) /
                                                 bounds_most(values) / RESULT_ROOM);
    struct stage part = {ROUTINE_PART,
                         quantity,
                         1,
                         {operand},
                         .coding = {wish.is_firm
                                        ? wish.scale
                                        : copysign(scale_under(unit, most), values.hi > 0 ? 1 : -1),
                                    0}};
    const struct bounds codes = stage_encode(&part, values);
    const double room =
        real_min(fabs(part.coding.scale) / survey_weight(plan->survey, quantity, false),
                 bounds_most(codes) * (RESULT_ROOM - 1)) +
        1;
    struct bounds limits = {-with_room(-codes.lo, room), with_room(codes.hi, room)};
    /* A value that is nearly constant still needs two codes. */
    limits = limits.lo == limits.hi ? bounds_add(limits, within(1)) : limits;
    limits = is_result ? bounds_meet(limits, output) : limits;
    plan->has_failed |=
        !(bounds_most(bounds_hull(limits, domain)) < 0x1p32) || limits.lo >= limits.hi;
    if (plan->has_failed)
        return 0;
    part.limits = (struct span){(int64_t)limits.lo, (int64_t)limits.hi};
    part.domain = (struct span){(int64_t)domain.lo, (int64_t)domain.hi};
    return plan_add(plan, part);
}

/* Both sides get one scale, in 16 bits if that is fine enough. */
static void realise_sides(struct plan *plan, const struct quantity *q, int sides[2])
{
    const double size = real_max(plan_size(plan, q->operand[0]), plan_size(plan, q->operand[1]));
    double needed = 0, unit = 0;
    for (int i = 0; i < 2; i++) {
        const bool is_integer = plan_quantity(plan, q->operand[i])->is_integer;
        needed =
            real_max(needed, real_min(plan_scale(plan, q->operand[i]), is_integer ? 1 : INFINITY));
        unit = is_integer ? 1 : unit;
    }
    const double most = real_min(needed, 0x1p31 / size);
    for (int i = 0; i < 2; i++) {
        sides[i] =
            plan_tighten(plan, plan_realise(plan, q->operand[i], (struct wish){unit, most, false}));
        unit = unit != 0 ? unit : fabs(plan_stage(plan, sides[i])->coding.scale);
    }
    for (int i = 0; i < 2; i++)
        sides[i] = plan_clamp(
            plan, plan_convert(plan, sides[i], (struct coding){scale_under(unit, most), 0}, false),
            (struct bounds){INT32_MIN, INT32_MAX});
}

int plan_length(struct plan *plan, int quantity, struct wish wish)
{
    struct stage length = {ROUTINE_LENGTH, quantity, .count = 2};
    realise_sides(plan, plan_quantity(plan, quantity), length.operand);
    const struct stage *a = plan_stage(plan, length.operand[0]),
                       *b = plan_stage(plan, length.operand[1]);
    const double longest =
        bounds_root(bounds_add(bounds_square(a->range), bounds_square(b->range))).hi /
        a->coding.scale;
    const double scale =
        wish.is_firm
            ? fabs(wish.scale)
            : scale_under(a->coding.scale,
                          real_min(wish.scale, most_code(32, false) / longest / RESULT_ROOM));
    const double most = with_room(longest * scale, longest * scale * (RESULT_ROOM - 1));
    plan->has_failed |= !(most >= 1 && most < 0x1p32);
    if (plan->has_failed)
        return 0;
    length.coding.scale = scale;
    length.limits = (struct span){0, (int64_t)most};
    return plan_add(plan, length);
}

int plan_angle(struct plan *plan, int quantity, struct wish wish)
{

    const struct quantity *q = plan_quantity(plan, quantity);
    struct stage angle = {ROUTINE_ANGLE, quantity, .count = 2};
    realise_sides(plan, q, angle.operand);
    double scale = wish.is_firm
                       ? fabs(wish.scale)
                       : scale_under(wish.unit != 0 ? wish.unit : 1, real_min(wish.scale, 0x1p29));
    const double turn = scale * 2 * M_PI;
    plan->has_failed |= !(turn >= LEAST_OUTPUT_PERIOD && turn <= 0x1p32 + 1);
    if (plan->has_failed)
        return 0;
    angle.limits = (struct span){-(int64_t)ceil(turn / 2), (int64_t)ceil(turn / 2)};
    if (q->is_circular && fabs(turn - round(turn)) < turn * 0x1p-40) {
        angle.period = (int64_t)round(turn);
        scale = (double)angle.period / (2 * M_PI);
        angle.limits =
            angle.period == plan->output->format.period && type_bits(plan->output->format.type) > 8
                ? (struct span){plan->output->format.min, plan->output->format.max}
                : (struct span){0, angle.period - 1};
    }
    angle.coding = (struct coding){scale, 0};
    return plan_add(plan, angle);
}

const struct stage *find_twin(const struct stages *stages, const struct stage *part)
{
    for (const struct stage *other = stages->at; other < part; other++)
        if (stages_are_twins(stages, other, part))
            return other;
    return NULL;
}
