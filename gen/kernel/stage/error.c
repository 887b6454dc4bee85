#include "kernel/stage/error.h"

#include "read/config/limit.h"
#include <float.h>

/* Of period / (2 pi) as a double, over a whole turn. */
#define TURN_ROUNDING 0x1p-44

/* A limit is a double, made from the config's numbers by a few roundings. This is far more than
 * their sum. */
#define LIMIT_ROUNDING 0x1p-30
/* In codes. A true value that is enclosed only so far beyond the output's range is not said to be
 * clamped. */
#define UNTOLD_EXCESS 0x1p-20
#define NEAR_POLE 16 /* codes of a phase */

/* What is known of an operand, or of a result, as a quantity. */
struct traced {
    struct bounds truth, computed, error;
};

struct trace {
    struct tracer *tracer;
    const struct stage *stage, *of[3];
    const struct quantity *quantity;
    struct bounds truth, codes[3];
    struct traced operand[3];
};

/* The operation on the computed operands, its distance from the truth, and the routine's own error.
 */
struct effect {
    struct bounds exact, inherited, own;
};

static struct bounds over(struct bounds a, double b)
{
    return bounds_divide(a, exactly(b));
}

/* Two bounds of one thing fail to meet only in a box with no tuple, where either is true. */
static struct bounds narrowed(struct bounds a, struct bounds b)
{
    const struct bounds both = bounds_meet(a, b);
    return both.lo <= both.hi ? both : a;
}

static struct bounds of_integer(int64_t number)
{
    return bounds_add(exactly((double)(number - number % bit(32))),
                      exactly((double)(number % bit(32))));
}

static struct effect of_line(const struct trace *t, bool is_copy)
{
    const struct stage *stage = t->stage;
    const double unit = power_of_two(stage->shift);
    const struct bounds constant = is_copy ? exactly(0) : t->quantity->constant;
    const struct bounds added =
        bounds_add(over(of_integer(stage->constant), unit), bounds_negate(stage->loss));
    struct effect e = {constant, exactly(0), bounds_subtract(stage_decode(stage, added), constant)};
    for (int i = 0; i < stage->count; i++) {
        const struct bounds gain = is_copy ? exactly(1) : t->quantity->gain[i];
        const struct bounds wanted = over(gain, t->of[i]->coding.scale),
                            used = over(over(exactly((double)stage->factor[i]), unit),
                                        stage->coding.scale);
        e.exact = bounds_add(e.exact, bounds_multiply(gain, t->operand[i].computed));
        e.inherited = bounds_add(e.inherited, bounds_multiply(gain, t->operand[i].error));
        e.own = bounds_add(e.own, bounds_multiply(bounds_subtract(used, wanted), t->codes[i]));
        e.own = bounds_add(e.own, bounds_multiply(wanted, exactly(t->of[i]->coding.offset)));
    }
    return e;
}

/* Whole turns do not count. */
static struct effect of_phase(const struct trace *t)
{
    const struct effect line = of_line(t, false);
    const struct bounds all = bounds_add(line.inherited, line.own),
                        error = bounds_subtract(all, exactly(round(bounds_middle(all))));
    return (struct effect){UNBOUNDED, bounds_most(error) < PHASE_OVERLAP ? error : UNBOUNDED,
                           exactly(0)};
}

/* The routine gives `exact` times `gain` in codes, less its rounding. */
static struct bounds of_gain(const struct stage *stage, struct bounds exact, struct bounds gain,
                             struct bounds added)
{
    return bounds_add(
        bounds_multiply(exact, bounds_subtract(over(gain, stage->coding.scale), exactly(1))),
        stage_decode(stage, added));
}

static struct effect of_product(const struct trace *t)
{
    const struct traced a = t->operand[0], b = t->operand[1];
    const struct bounds exact = bounds_multiply(a.computed, b.computed);
    const struct bounds gain =
        over(bounds_multiply(exactly(t->of[0]->coding.scale), exactly(t->of[1]->coding.scale)),
             power_of_two(t->stage->shift));
    return (struct effect){
        exact, bounds_add(bounds_multiply(a.error, b.computed), bounds_multiply(a.truth, b.error)),
        of_gain(t->stage, exact, gain, bounds_negate(t->stage->loss))};
}

static struct effect of_quotient(const struct trace *t)
{
    const struct traced a = t->operand[0], b = t->operand[1];
    const bool floors = t->quantity->operation == OPERATION_FLOOR;
    const struct bounds exact = bounds_divide(a.computed, b.computed),
                        truth = bounds_add(t->truth, (struct bounds){0, floors});
    const struct bounds moved =
        bounds_divide(bounds_subtract(a.error, bounds_multiply(truth, b.error)), b.computed);
    if (floors)
        return (struct effect){
            {floor(exact.lo), floor(exact.hi)}, {floor(moved.lo), ceil(moved.hi)}, exactly(0)};
    const struct bounds gain =
        over(exactly(ldexp(t->of[0]->coding.scale, t->stage->shift)), t->of[1]->coding.scale);
    return (struct effect){exact, moved, of_gain(t->stage, exact, gain, (struct bounds){-1, 0})};
}

static struct effect of_floor(const struct trace *t)
{
    const struct traced a = t->operand[0];
    return (struct effect){{floor(a.computed.lo), floor(a.computed.hi)},
                           {floor(a.error.lo), ceil(a.error.hi)},
                           exactly(0)};
}

static struct effect of_root(const struct trace *t)
{
    const struct traced a = t->operand[0];
    const struct bounds exact = bounds_root(bounds_max(a.computed, exactly(0))),
                        error = bounds_hull(a.error, exactly(0));
    const struct bounds gain = bounds_multiply(bounds_root(exactly(t->of[0]->coding.scale)),
                                               exactly(power_of_two(t->stage->shift)));
    return (struct effect){exact,
                           bounds_meet(bounds_divide(error, bounds_add(exact, t->truth)),
                                       within(bounds_root(exactly(bounds_most(error))).hi)),
                           of_gain(t->stage, exact, gain, within(0.5))};
}

static struct effect of_size(const struct trace *t)
{
    const struct traced a = t->operand[0];
    const struct bounds all = bounds_hull(a.truth, a.computed);
    return (struct effect){bounds_size(a.computed),
                           all.lo >= 0   ? a.error
                           : all.hi <= 0 ? bounds_negate(a.error)
                                         : within(bounds_most(a.error)),
                           exactly(0)};
}

static struct effect of_extreme(const struct trace *t)
{
    const struct traced a = t->operand[0], b = t->operand[1];
    const bool is_min = t->quantity->operation == OPERATION_MIN;
    const bool is_a_less = a.truth.hi <= b.truth.lo && a.computed.hi <= b.computed.lo,
               is_b_less = b.truth.hi <= a.truth.lo && b.computed.hi <= a.computed.lo;
    return (struct effect){(is_min ? bounds_min : bounds_max)(a.computed, b.computed),
                           !is_a_less && !is_b_less ? bounds_hull(a.error, b.error)
                           : is_a_less == is_min    ? a.error
                                                    : b.error,
                           exactly(0)};
}

/* An inexact test may take the other arm. */
static struct effect of_choice(const struct trace *t)
{
    const struct traced test = t->operand[0];
    const bool may_be[] = {test.truth.lo < 0, test.truth.hi >= 0},
               may_take[] = {t->codes[0].lo < 0, t->codes[0].hi >= 0},
               may_stray[] = {test.error.lo<0, test.error.hi> 0};
    const struct bounds jump = enclose_jump(t->tracer->encloser, t->stage->quantity,
                                            bounds_hull(bounds_negate(test.error), exactly(0)));
    struct effect e = {NO_BOUNDS, NO_BOUNDS, exactly(0)};
    for (int side = 0; side < 2; side++) {
        const struct traced taken = t->operand[1 + side], other = t->operand[2 - side];
        if (!may_take[side])
            continue;
        e.exact = bounds_hull(e.exact, taken.computed);
        if (may_be[side])
            e.inherited = bounds_hull(e.inherited, taken.error);
        if (!may_be[1 - side] || !may_stray[side])
            continue;
        const struct bounds stray = bounds_add(taken.error, side ? bounds_negate(jump) : jump);
        e.inherited =
            bounds_hull(e.inherited, narrowed(bounds_subtract(taken.computed, other.truth), stray));
    }
    return e;
}

static struct effect clamped(const struct trace *t, struct effect e)
{
    const struct bounds limits[] = {stage_decode(t->stage, exactly((double)t->stage->limits.first)),
                                    stage_decode(t->stage, exactly((double)t->stage->limits.last))};
    const struct bounds lo = limits[t->stage->coding.scale < 0],
                        hi = limits[t->stage->coding.scale > 0];
    e.exact = bounds_min(bounds_max(e.exact, lo), hi);
    e.inherited = bounds_min(bounds_max(e.inherited, bounds_subtract(lo, t->truth)),
                             bounds_subtract(hi, t->truth));
    return e;
}

static struct effect of_part(const struct trace *t)
{
    const struct stage *stage = t->stage;
    const struct traced a = t->operand[0];
    struct effect e = {t->truth, exactly(0), exactly(0)};
    if (!bounds_are(a.error, 0)) {
        const struct slope_enclosure enclosure =
            enclose_part(t->tracer->encloser, stage->quantity, bounds_hull(a.truth, a.computed));
        e.inherited = bounds_add(bounds_multiply(enclosure.slope, bounds_hull(a.error, exactly(0))),
                                 within(enclosure.jump));
        e.exact = real_is_finite(bounds_most(enclosure.slope)) ? enclosure.value : UNBOUNDED;
    }
    e = clamped(t, e);
    const double size = bounds_most(stage_encode(stage, e.exact));
    const double most = real_max(
        stage->max_error, bounds_multiply(exactly(stage->max_relative_error), exactly(size)).hi);
    e.own = over(within(most), stage->coding.scale);
    return e;
}

static struct effect of_angle(const struct trace *t)
{
    const struct traced up = t->operand[0], across = t->operand[1];
    const struct bounds y = bounds_hull(up.truth, up.computed),
                        x = bounds_hull(across.truth, across.computed);
    const struct bounds square = bounds_add(bounds_square(x), bounds_square(y));
    const struct bounds moved = bounds_add(bounds_square(up.error), bounds_square(across.error));
    struct effect e = {UNBOUNDED, exactly(0),
                       bounds_add(over(within(t->stage->max_error), t->stage->coding.scale),
                                  within(TURN_ROUNDING))};
    if (bounds_are(up.error, 0) && bounds_are(across.error, 0))
        return e;
    e.inherited = bounds_meet(bounds_divide(bounds_subtract(bounds_multiply(x, up.error),
                                                            bounds_multiply(y, across.error)),
                                            square),
                              within(bounds_root(bounds_divide(moved, square)).hi));
    if (!t->quantity->is_circular && !bounds_are(up.error, 0) && may_cross_cut(y, x))
        e.inherited = UNBOUNDED;
    return e;
}

static struct bounds length_of(struct bounds x, struct bounds y)
{
    return bounds_root(bounds_add(bounds_square(x), bounds_square(y)));
}

/* The function's gain is the quotient of the two scales, rounded to a double. */
static struct effect of_length(const struct trace *t)
{
    const struct traced a = t->operand[0], b = t->operand[1];
    struct effect e =
        clamped(t, (struct effect){length_of(a.computed, b.computed),
                                   within(length_of(a.error, b.error).hi), exactly(0)});
    e.own = bounds_add(over(within(t->stage->max_error), t->stage->coding.scale),
                       bounds_multiply(e.exact, within(DBL_EPSILON)));
    return e;
}

static struct effect effect_of(const struct trace *t)
{
    const struct effect same = {t->operand[0].computed, t->operand[0].error, exactly(0)};
    const bool is_copy = stage_is_copy(t->tracer->stages, t->stage);
    switch (t->stage->routine) {
    case ROUTINE_INPUT:
        return (struct effect){t->truth, exactly(0), exactly(0)};
    case ROUTINE_LINE:
        return !is_copy && t->quantity->operation == OPERATION_FLOOR ? of_floor(t)
                                                                     : of_line(t, is_copy);
    case ROUTINE_PHASE:
        return of_phase(t);
    case ROUTINE_PRODUCT:
        return of_product(t);
    case ROUTINE_DIVIDE:
        return of_quotient(t);
    case ROUTINE_ROOT:
        return of_root(t);
    case ROUTINE_PICK:
        return t->quantity->operation == OPERATION_CHOICE ? of_choice(t)
               : t->quantity->operation == OPERATION_ABS  ? of_size(t)
                                                          : of_extreme(t);
    case ROUTINE_CLAMP:
        return clamped(t, same);
    case ROUTINE_WRAP:
    case ROUTINE_CAST:
        return same;
    case ROUTINE_LENGTH:
        return of_length(t);
    default:
        return t->stage->routine == ROUTINE_PART ? of_part(t) : of_angle(t);
    }
}

static void trace_stage(struct tracer *tracer, const struct box *box, int index)
{
    const struct stage *stage = &tracer->stages->at[index];
    struct trace t = {tracer, stage, .quantity = &tracer->stages->graph->at[stage->quantity],
                      .truth = box->of[stage->quantity]};
    for (int i = 0; i < 3; i++)
        t.of[i] = &tracer->stages->at[stage->operand[i]];
    for (int i = 0; i < stage->count; i++) {
        t.codes[i] = tracer->codes[stage->operand[i]];
        t.operand[i] =
            (struct traced){box->of[t.of[i]->quantity], stage_decode(t.of[i], t.codes[i]),
                            tracer->error[stage->operand[i]]};
    }
    const struct effect e = effect_of(&t);
    struct bounds error = narrowed(UNBOUNDED, bounds_add(e.inherited, e.own)), codes = stage->range;
    if (stage->routine != ROUTINE_WRAP && stage->routine != ROUTINE_CAST) {
        codes = narrowed(codes, stage_encode(stage, bounds_add(e.exact, e.own)));
        codes = narrowed(codes, stage_encode(stage, bounds_add(t.truth, error)));
        /* Past the word's end a phase has no tuples, so any codes are true of them. */
        if (stage->routine == ROUTINE_PHASE)
            codes = bounds_min(bounds_max(stage_encode(stage, bounds_add(t.truth, error)),
                                          exactly(stage->range.lo)),
                               exactly(stage->range.hi));
        /* Beside a pole, the very code decides the sign. Elsewhere this would only make the bound
         * jagged. */
        if (stage->routine == ROUTINE_PHASE && bounds_most(codes) < NEAR_POLE)
            codes = narrowed(codes, bounds_inwards(codes));
        error = narrowed(error, bounds_subtract(stage_decode(stage, codes), t.truth));
    }
    const bool is_integer =
        t.quantity->is_integer && stage->coding.scale == 1 && stage->coding.offset == 0;
    tracer->codes[index] = is_integer ? narrowed(codes, bounds_inwards(codes)) : codes;
    tracer->error[index] = is_integer ? narrowed(error, bounds_inwards(error)) : error;
}

/* An output's error and its limit, in LSB, and the first as a share of the second. */
struct judgement {
    double error, limit, error_ratio;
};

/* How far the operand of a cast may pass its limits. Codes are whole, so under 1 is not at all. */
static double overshoot(const struct tracer *tracer, const struct output *output,
                        const struct stage *result)
{
    if (result->routine != ROUTINE_CAST || output->stays_in_range)
        return 0;
    const struct bounds codes =
        bounds_meet(tracer->codes[result->operand[0]],
                    bounds_add(output_reach(output), tracer->error[result->operand[0]]));
    return real_max(bounds_subtract(exactly((double)result->limits.first), codes).hi,
                    bounds_subtract(codes, exactly((double)result->limits.last)).hi);
}

static struct judgement judge_output(const struct tracer *tracer, const struct box *box, int index)
{
    const struct output *output = &tracer->spec->outputs[index];
    const struct bounds range = {(double)output->format.min, (double)output->format.max};
    const int last = tracer->stages->results[index];
    const struct stage *result = &tracer->stages->at[last];
    struct bounds truth = box->of[result->quantity], error = tracer->error[last];
    const double beyond = output->saturate || output->format.period
                              ? 0
                              : real_max(truth.hi - range.hi, range.lo - truth.lo);
    /* The cast of such a value is idle only once this error is known. */
    if (!output->format.period && !(output->stays_in_range && result->routine == ROUTINE_CAST)) {
        /* The same clamp on both sides only brings them nearer. */
        if (result->routine == ROUTINE_CLAMP &&
            (result->limits.first == output->format.min ||
             truth.lo >= (double)result->limits.first) &&
            (result->limits.last == output->format.max || truth.hi <= (double)result->limits.last))
            error = tracer->error[result->operand[0]];
        truth = bounds_min(bounds_max(truth, exactly(range.lo)), exactly(range.hi));
        error =
            narrowed(bounds_hull(error, exactly(0)), bounds_subtract(tracer->codes[last], truth));
    }
    const double nearest_zero = real_clamp(output->format.offset.value, truth.lo, truth.hi);
    /* The nearest code must be met exactly, since it has used up a half already. */
    const double limit =
        result->quantity == tracer->stages->graph->outputs[index].value
            ? limit_at(output, nearest_zero) * limit_share(tracer->spec, output, box->of)
            : 0.5;
    /* Without `saturate`, no true value may be far out of range. */
    const double share = bounds_most(error) / limit * (1 + LIMIT_ROUNDING),
                 stray = real_max(beyond / RANGE_ALLOWANCE, overshoot(tracer, output, result));
    return (struct judgement){bounds_most(error), limit,
                              stray < 1 ? share : real_max(share, stray)};
}

double tracer_error_ratio(struct tracer *tracer, const struct box *box)
{
    double most = -1;
    for (int i = 0; i < tracer->stages->count; i++)
        if (encloser_needs(tracer->encloser, tracer->stages->at[i].quantity))
            trace_stage(tracer, box, i);
    for (int i = 0; i < tracer->spec->output_count && !real_is_nan(most); i++) {
        if (!encloser_has_output(tracer->encloser, i))
            continue;
        const struct judgement own = judge_output(tracer, box, i);
        tracer->ratios[i] = own.error_ratio;
        if (own.error_ratio <= most)
            continue;
        most = own.error_ratio;
        tracer->output = i;
        tracer->result_error = own.error;
        tracer->limit = own.limit;
    }
    return most;
}

static double error_ratio(void *tracer, const struct box *box)
{
    return tracer_error_ratio(tracer, box);
}

static void note_box(void *context, const struct box *box)
{
    struct tracer *tracer = context;
    const struct output *output = &tracer->spec->outputs[tracer->output];
    const struct bounds truth =
        box->of[tracer->stages->at[tracer->stages->results[tracer->output]].quantity];
    tracer->may_clamp |=
        !output->format.period && (truth.lo < (double)output->format.min - UNTOLD_EXCESS ||
                                   truth.hi > (double)output->format.max + UNTOLD_EXCESS);
    tracer->max_error = real_max(tracer->max_error, tracer->result_error);
    if (real_max(limit_at(output, truth.lo), limit_at(output, truth.hi)) > least_limit(output))
        tracer->max_relative_error =
            real_max(tracer->max_relative_error,
                     tracer->result_error / tracer->limit * output->max_relative_error.value);
}

struct proof tracer_prove(struct tracer *tracer, int output, long budget)
{
    const unsigned outputs = tracer->encloser->outputs;
    tracer->max_error = tracer->max_relative_error = 0;
    tracer->may_clamp = false;
    tracer->encloser->outputs = 1U << output;
    const struct proof found =
        branch_and_bound(tracer->encloser, &(struct claim){error_ratio, note_box, tracer, budget,
                                                           .knows_defined = true});
    tracer->encloser->outputs = outputs;
    return found;
}
