/* Stages that keep a quantity, and change its coding or its range. */
#include "design/several/plan.h"

#include "base/memory.h"
#include "cost/cost.h"

/* Even a quantity that hardly matters gets this many codes, and factors this exact. */
#define LEAST_CODES 64.0
/* A range may be this many times the true one before a clamp is worth its steps. */
#define WASTEFUL 4.0
/* A clamp stays this far beyond the true values, so that coarse boxes show that it is idle. */
#define CLAMP_ROOM 1.25
#define STARVED 0.25           /* a scale that is under this share of the wanted one */
enum { PIECE_GUARD_BITS = 3 }; /* a product of halves may be three codes short */

struct price plan_price(const struct plan *plan, const struct stage *stage)
{
    const struct price price =
        cost_of_steps(&plan->scratch, plan->scratch.input_count, plan->scratch.results, 1);
    return (struct price){plan_is_per_call(plan, stage->quantity) ? price.time : 0, price.bytes};
}

static bool are_same_line(const struct stage *a, const struct stage *b)
{
    return a->routine == ROUTINE_LINE && b->routine == ROUTINE_LINE && a->quantity == b->quantity &&
           a->count == 1 && b->count == 1 && a->operand[0] == b->operand[0] &&
           a->factor[0] == b->factor[0] && a->constant == b->constant && a->shift == b->shift &&
           !a->cuts.word && !b->cuts.word && a->coding.scale == b->coding.scale &&
           a->coding.offset == b->coding.offset;
}

int plan_add(struct plan *plan, struct stage stage)
{
    struct stages *stages = &plan->stages;
    plan->has_failed |= stages->count == MAX_STAGES || !real_is_finite(stage.coding.scale) ||
                        stage.coding.scale == 0;
    if (plan->has_failed)
        return 0;
    for (int i = 0; i < stages->count; i++)
        if (are_same_line(&stages->at[i], &stage))
            return i;
    stages->at[stages->count] = stage;
    plan->has_failed = !stage_derive(&plan->scratch, stages, stages->count, plan->spec);
    if (!plan->has_failed && !stage_is_part(&stage))
        plan->price = price_add(plan->price, plan_price(plan, &stage));
    return plan->has_failed ? 0 : stages->count++;
}

double plan_size(const struct plan *plan, int quantity)
{
    const double size = bounds_most(survey_range(plan->survey, quantity));
    return size > 0 ? size : 1;
}

double plan_scale(const struct plan *plan, int quantity)
{
    const double size = plan_size(plan, quantity);
    return real_min(real_max(survey_weight(plan->survey, quantity, false) / plan->strategy.fineness,
                             LEAST_CODES / size),
                    most_code(plan->strategy.breadth == BREADTH_DOUBLE ? 53 : 32, true) / size /
                        CLAMP_ROOM);
}

struct wish plan_wish(const struct plan *plan, int quantity, double unit)
{
    return (struct wish){fabs(unit), plan_scale(plan, quantity), false};
}

double scale_under(double unit, double most)
{
    return ldexp(fabs(unit), real_bit_length(most / fabs(unit) * (1 + 0x1p-30)) - 1);
}

bool plan_fits(const struct plan *plan, struct bounds codes)
{
    const double most = most_code(plan->strategy.breadth == BREADTH_DOUBLE ? 62 : 32, codes.lo < 0);
    return codes.hi <= most && codes.lo >= -most - 1;
}

/* (factor x (operand >> before) + constant) >> shift */
struct multiplier {
    int before, shift;
    double factor, error; /* as a share of the limit */
    double negligible;    /* a constant of up to so many codes is not worth an addition */
};

static double constant_of(struct multiplier m, double from, double to, bool rounds)
{
    const double unit = power_of_two(m.shift), constant = to * unit - m.factor * from;
    if (real_is_nan(to))
        return 0;
    if (rounds)
        return floor(constant + unit / 2);
    return to == 0 && fabs(constant) <= m.negligible * unit ? 0 : round(constant);
}

/* The first that is exact enough, or else the best that fits. */
static struct multiplier find_multiplier(const struct plan *plan, const struct stage *from,
                                         struct coding to, bool rounds, bool must_fit)
{
    const double gain = to.scale / from->coding.scale, enough = plan->strategy.fineness / 2;
    const double weight = real_max(survey_weight(plan->survey, from->quantity, true),
                                   LEAST_CODES * enough),
                 of_code =
                     survey_weight(plan->survey, from->quantity, false) / fabs(from->coding.scale);
    const double negligible = real_max(1, fabs(to.scale) / plan_scale(plan, from->quantity)) / 2;
    struct multiplier best = {0, 0, round(gain), INFINITY, negligible};
    for (int before = 0; before < real_bit_length(bounds_most(from->range)) && best.error > enough;
         before++) {
        const struct bounds codes = {floor(ldexp(from->range.lo, -before)),
                                     floor(ldexp(from->range.hi, -before))};
        for (int shift = 0; shift < 62 && best.error > enough; shift++) {
            const double exact = ldexp(gain, before + shift);
            struct multiplier m = {before, shift, round(exact), 0, negligible};
            const struct bounds product = bounds_multiply(codes, exactly(m.factor));
            const struct bounds sum = bounds_add(
                product,
                exactly(constant_of(m, ldexp(from->coding.offset, -before), to.offset, rounds)));
            const bool is_narrow =
                fabs(m.factor) <= 1 ||
                real_max(fabs(m.factor), bounds_most(codes)) <= most_code(16, product.lo < 0);
            if (fabs(m.factor) >= 0x1p53 ||
                (must_fit && (!plan_fits(plan, product) || !plan_fits(plan, sum) ||
                              (plan->strategy.breadth == BREADTH_HALVES && !is_narrow))))
                break;
            m.error =
                fabs(m.factor / exact - 1) * weight + (power_of_two(before) - 1) / 2 * of_code;
            best = m.error < best.error && m.factor != 0 ? m : best;
        }
    }
    return best;
}

static int apply(struct plan *plan, int stage, struct multiplier m, struct coding to, bool rounds)
{
    const struct stage *from = plan_stage(plan, stage);
    const double unit = power_of_two(m.shift),
                 constant = constant_of(m, from->coding.offset, to.offset, rounds);
    plan->has_failed |= !(fabs(m.factor) < 0x1p53 && fabs(constant) < 0x1p62);
    if (plan->has_failed)
        return 0;
    to.offset = real_is_nan(to.offset) ? (m.factor * from->coding.offset - (unit - 1) / 2) / unit
                                       : to.offset;
    return plan_add(plan, (struct stage){ROUTINE_LINE,
                                         from->quantity,
                                         1,
                                         {stage},
                                         to,
                                         {(int64_t)m.factor},
                                         (int64_t)constant,
                                         .shift = m.shift});
}

/* The factor is as short as it can be, or else lines up with the halves. */
static int convert_in_pieces(struct plan *plan, int stage, struct coding to, bool rounds)
{
    const struct stage *from = plan_stage(plan, stage);
    const double gain = to.scale / from->coding.scale;
    const int guard = (int)real_clamp(30 - real_bit_length(bounds_most(from->range) * fabs(gain)),
                                      0, PIECE_GUARD_BITS);
    const struct multiplier m = find_multiplier(plan, from, to, false, false);
    const int shifts[] = {m.shift, 16, 32, 16 + guard, 32 + guard};
    const double wished = real_max(ldexp(fabs(to.scale), guard),
                                   scale_under(to.scale, plan_scale(plan, from->quantity)));
    struct ways ways = {0};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        const double factor = round(ldexp(gain, shifts[i]));
        if ((i && shifts[i] <= m.shift) || !(fabs(factor) < 0x1p32))
            continue;
        const struct stage line = {
            ROUTINE_LINE, from->quantity, 1, {stage}, .factor = {(int64_t)factor}};
        ways_offer_products(
            plan, &ways, line, exactly(factor),
            (struct coding){ldexp(to.scale, shifts[i]), factor * from->coding.offset}, wished);
    }
    stage = ways_add(plan, &ways);
    return plan_convert(plan, stage, to, rounds);
}

int plan_convert(struct plan *plan, int stage, struct coding to, bool rounds)
{
    const struct stage *from = plan_stage(plan, stage);
    if (plan->has_failed || (to.scale == from->coding.scale &&
                             (real_is_nan(to.offset) || to.offset == from->coding.offset)))
        return stage;
    if (from->count == 0 && from->routine == ROUTINE_LINE) {
        to.offset = real_is_nan(to.offset) ? 0 : to.offset;
        const double code = round(
            bounds_middle(plan_quantity(plan, from->quantity)->constant) * to.scale + to.offset);
        plan->has_failed |= !(fabs(code) < 0x1p53);
        return plan_add(plan, (struct stage){ROUTINE_LINE, from->quantity, .coding = to,
                                             .constant = plan->has_failed ? 0 : (int64_t)code});
    }
    const struct multiplier m = find_multiplier(plan, from, to, rounds, true);
    if (m.error > plan->strategy.fineness / 2 && plan->strategy.breadth == BREADTH_PIECES &&
        fabs(frexp(to.scale / from->coding.scale, &(int){0})) != 0.5)
        return convert_in_pieces(plan, stage, to, rounds);
    if (m.before)
        stage = apply(plan, stage, (struct multiplier){0, m.before, 1, 0, 0},
                      (struct coding){ldexp(from->coding.scale, -m.before), ANY_OFFSET}, false);
    return apply(plan, stage, m, to, rounds);
}

double plan_own_scale(const struct plan *plan, int stage)
{
    const struct stage *own = plan_stage(plan, stage);
    const double scale = fabs(own->coding.scale), wanted = plan_scale(plan, own->quantity);
    return fabs(own->coding.offset - round(own->coding.offset)) * wanted <= scale
               ? scale
               : real_max(scale, scale_under(scale, wanted));
}

int plan_reduce(struct plan *plan, int stage, double most, double offset)
{
    const double scale = plan_stage(plan, stage)->coding.scale,
                 own = real_is_nan(offset) ? fabs(scale) : plan_own_scale(plan, stage);
    const double reduced = real_min(own, scale_under(scale, most));
    /* Where the breadth allows far fewer bits than are wanted, a rounding gains one. */
    const bool rounds = reduced < fabs(scale) &&
                        reduced < STARVED * plan_scale(plan, plan_stage(plan, stage)->quantity);
    return plan_convert(plan, stage, (struct coding){copysign(reduced, scale), offset}, rounds);
}

int plan_clamp(struct plan *plan, int stage, struct bounds codes)
{
    const struct stage *from = plan_stage(plan, stage);
    if (from->range.lo >= codes.lo && from->range.hi <= codes.hi)
        return stage;
    plan->has_failed |= !(bounds_most(codes) <= 0x1p53) || bounds_are_empty(codes);
    if (plan->has_failed)
        return 0;
    return plan_add(plan, (struct stage){ROUTINE_CLAMP,
                                         from->quantity,
                                         1,
                                         {stage},
                                         from->coding,
                                         .limits = {(int64_t)codes.lo, (int64_t)codes.hi}});
}

int plan_tighten(struct plan *plan, int stage)
{
    const struct stage *from = plan_stage(plan, stage);
    const struct bounds truth = survey_range(plan->survey, from->quantity);
    if (bounds_are_empty(truth) || bounds_most(from->range) <= most_code(16, true))
        return stage;
    const double size = bounds_most(stage_encode(from, truth)) * CLAMP_ROOM + 1,
                 most = power_of_two(real_bit_length(size)) - 1;
    if (bounds_most(from->range) <= WASTEFUL * size || most > 0x1p52)
        return stage;
    return plan_clamp(plan, stage, within(most));
}
