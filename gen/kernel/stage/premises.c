/* What the rules of error.c take for granted. */
#include "kernel/stage/error.h"

static bool is_exact_as_double(int64_t number)
{
    return (double)number < 0x1p63 && (int64_t)(double)number == number;
}

static bool has_coding(const struct stage *stage, double scale, double offset)
{
    return stage->coding.scale == scale && stage->coding.offset == offset;
}

static bool follows_quantity(const struct stages *stages, const struct stage *stage)
{
    static const enum routine routines[] = {
        [OPERATION_INPUT] = ROUTINE_INPUT,     [OPERATION_SUM] = ROUTINE_LINE,
        [OPERATION_PRODUCT] = ROUTINE_PRODUCT, [OPERATION_QUOTIENT] = ROUTINE_DIVIDE,
        [OPERATION_FLOOR] = ROUTINE_DIVIDE,    [OPERATION_ROOT] = ROUTINE_ROOT,
        [OPERATION_PART] = ROUTINE_PART,       [OPERATION_ANGLE] = ROUTINE_ANGLE,
        [OPERATION_LENGTH] = ROUTINE_LENGTH,   [OPERATION_ABS] = ROUTINE_PICK,
        [OPERATION_MIN] = ROUTINE_PICK,        [OPERATION_MAX] = ROUTINE_PICK,
        [OPERATION_CHOICE] = ROUTINE_PICK,     [OPERATION_PHASE] = ROUTINE_PHASE};
    const struct quantity *q = &stages->graph->at[stage->quantity];
    const bool is_shift = q->operation == OPERATION_FLOOR && q->count == 1;
    bool follows = stage->count == q->count &&
                   stage->routine == (is_shift ? ROUTINE_LINE : routines[q->operation]);
    for (int i = 0; i < q->count && follows; i++) {
        const struct stage *operand = &stages->at[stage->operand[i]];
        follows = operand->quantity == q->operand[i] &&
                  (q->operation == OPERATION_SUM || q->operation == OPERATION_PART ||
                   q->operation == OPERATION_PHASE || operand->coding.offset == 0);
    }
    return follows;
}

static bool suits_operation(const struct stages *stages, const struct stage *stage,
                            const struct spec *spec)
{
    const struct quantity *q = &stages->graph->at[stage->quantity];
    const struct stage *a = &stages->at[stage->operand[0]], *b = &stages->at[stage->operand[1]];
    const double scale = stage->coding.scale;
    switch (q->operation) {
    case OPERATION_INPUT:
        return has_coding(stage, 1, 0) &&
               (!stage->is_trusted || spec_trusts(spec, stage->quantity)) &&
               stage->limits.first == spec->inputs[stage->quantity].min &&
               stage->limits.last == spec->inputs[stage->quantity].max;
    case OPERATION_FLOOR:
        return has_coding(stage, 1, 0) &&
               (q->count == 2 ? a->coding.scale == b->coding.scale && !stage->shift
                              : a->coding.scale == power_of_two(stage->shift) &&
                                    stage->factor[0] == 1 && !stage->constant && !stage->cuts.word);
    case OPERATION_PHASE:
        return frexp(scale, &(int){0}) == 0.5 && fabs(stage->coding.offset) <= 0.5 &&
               stage->coding.offset <= 0 && scale * PHASE_OVERLAP >= 4;
    case OPERATION_PART:
        return a->range.lo >= (double)stage->domain.first &&
               a->range.hi <= (double)stage->domain.last;
    case OPERATION_ROOT:
        return a->coding.scale > 0;
    case OPERATION_ANGLE:
        return a->coding.scale > 0 && a->coding.scale == b->coding.scale && scale > 0 &&
               stage->coding.offset == 0 &&
               (stage->period ? q->is_circular && scale == (double)stage->period / (2 * M_PI)
                              : stage->limits.first < 0);
    case OPERATION_LENGTH:
        return a->coding.scale > 0 && a->coding.scale == b->coding.scale && scale > 0 &&
               stage->coding.offset == 0 && stage->limits.first == 0;
    case OPERATION_ABS:
        return has_coding(stage, fabs(a->coding.scale), 0);
    case OPERATION_MIN:
    case OPERATION_MAX:
    case OPERATION_CHOICE:
        return a->coding.scale > 0 && stage->coding.offset == 0 && scale > 0 &&
               stages->at[stage->operand[q->count - 2]].coding.scale == scale &&
               stages->at[stage->operand[q->count - 1]].coding.scale == scale;
    default:
        return true;
    }
}

/* A phase or an angle is taken in the turn of its computed value, so there must be only one. */
static bool is_first_of_quantity(const struct stages *stages, int index)
{
    for (int i = 0; i < index && stages->at[index].count; i++)
        if (stages->at[i].quantity == stages->at[index].quantity)
            return false;
    return true;
}

static bool is_used(const struct stages *stages, int index)
{
    bool used = false;
    for (const struct stage *user = stages->at + index + 1; user < stages->at + stages->count;
         user++)
        for (int j = 0; j < user->count; j++)
            used |= user->operand[j] == index;
    return used;
}

/* Whole turns may be lost only from an output that has that period. */
static bool wraps_truly(const struct stages *stages, int index, const struct spec *spec)
{
    const struct stage *wrap = &stages->at[index];
    bool holds = wrap->period > 0 && wrap->limits.last - wrap->limits.first >= wrap->period - 1;
    for (int i = 0; i < spec->output_count; i++)
        holds &= stages->results[i] != index || spec->outputs[i].format.period == wrap->period;
    return holds;
}

/* The proof of the error sees only the promised tuples, so there must be no others. */
static bool casts_truly(const struct stages *stages, int index, const struct spec *spec)
{
    bool holds = !spec->where.count;
    for (int i = 0; i < spec->output_count; i++)
        holds &= stages->results[i] != index || !spec->outputs[i].format.period;
    return holds;
}

static bool gives_output(const struct stages *stages, int output, const struct spec *spec)
{
    const struct format *format = &spec->outputs[output].format;
    const int index = stages->results[output];
    if (index < 0 || index >= stages->count)
        return false;
    const struct stage *result = &stages->at[index];
    const struct bounds codes = stage_results(result);
    return result->quantity == graph_goal(stages->graph, spec, output) &&
           has_coding(result, 1, 0) && codes.lo >= (double)format->min &&
           codes.hi <= (double)format->max;
}

static bool meets_premises(const struct stages *stages, int index, const struct spec *spec)
{
    const struct stage *stage = &stages->at[index], *a = &stages->at[stage->operand[0]];
    if ((stage->routine == ROUTINE_INPUT) != (index < spec->arity) ||
        (index < spec->arity && stage->quantity != index))
        return false;
    for (int i = 0; i < stage->count; i++)
        if (stage->operand[i] >= index)
            return false;
    if (!is_exact_as_double(stage->factor[0]) || !is_exact_as_double(stage->factor[1]) ||
        !is_exact_as_double(stage->limits.first) || !is_exact_as_double(stage->limits.last) ||
        stage->limits.first > stage->limits.last || stage->shift < 0 ||
        (stage->cuts.word && stage->routine == ROUTINE_LINE &&
         (stage->count != 1 || stage->constant)))
        return false;
    if (!stage_is_copy(stages, stage))
        return is_first_of_quantity(stages, index) && follows_quantity(stages, stage) &&
               suits_operation(stages, stage, spec);
    const bool is_last = !is_used(stages, index) &&
                         (stage->routine == ROUTINE_WRAP
                              ? wraps_truly(stages, index, spec)
                              : stage->routine == ROUTINE_CAST && casts_truly(stages, index, spec));
    return stage->routine == ROUTINE_LINE || ((stage->routine == ROUTINE_CLAMP || is_last) &&
                                              has_coding(stage, a->coding.scale, a->coding.offset));
}

bool stages_meet_premises(const struct stages *stages, const struct spec *spec)
{
    bool holds = true;
    for (int i = 0; i < spec->output_count && holds; i++)
        holds = gives_output(stages, i, spec);
    for (int i = 0; i < stages->count && holds; i++)
        holds = meets_premises(stages, i, spec);
    return holds;
}
