/*
 * The steps of each routine. The proof of the error rests on these doing what stage.h says, for
 * all operands in their ranges. So no range is expected here unless arithmetic proves it.
 */
#include "kernel/stage/stage.h"

#include "kernel/digits.h"
#include "kernel/loop.h"

/* `proved` bounds the result, and is used only if there is no shift. */
static int build_line(struct kernel *kernel, const struct stage *stage, const int *operands,
                      struct range proved)
{
    proved = stage->shift ? ANY_RANGE : proved;
    int sum = NO_VALUE;
    bool has_constant = false;
    if (stage->factor[0] == INT64_MIN || stage->factor[1] == INT64_MIN ||
        stage->constant == INT64_MIN)
        return NO_VALUE;
    for (int i = 0; i < 2 * stage->count; i++) {
        const int64_t factor = stage->factor[i % stage->count];
        if ((factor < 0) != (i >= stage->count))
            continue;
        const int operand = operands[i % stage->count];
        int64_t folded = 0;
        kernel->invalid |=
            build_is_constant(kernel, operand) &&
            __builtin_mul_overflow(kernel->steps[operand].number, i64_abs(factor), &folded);
        const int term = build_is_constant(kernel, operand)
                             ? build_constant(kernel, folded)
                             : build_multiply(kernel, operand,
                                              build_constant(kernel, i64_abs(factor)), ANY_RANGE);
        if (sum != NO_VALUE) {
            sum = (factor < 0 ? build_subtract : build_add)(kernel, sum, term,
                                                            stage->constant ? ANY_RANGE : proved);
        } else if (factor < 0) {
            has_constant = stage->constant != 0;
            sum = has_constant ? build_subtract(kernel, build_constant(kernel, stage->constant),
                                                term, ANY_RANGE)
                               : build_negate(kernel, term);
        } else {
            sum = term;
        }
    }
    if (sum == NO_VALUE)
        sum = build_constant(kernel, stage->constant);
    else if (!has_constant)
        sum = build_add_constant(kernel, sum, stage->constant, proved);
    return build_scale(kernel, sum, -stage->shift);
}

static int build_phase(struct kernel *kernel, struct stage *stage, int a)
{
    const int bits = real_bit_length(stage->coding.scale) - 1 + stage->shift;
    const enum type type = type_of(bits, false);
    if (bits != type_bits(type) || build_is_constant(kernel, a))
        return NO_VALUE;
    const int product =
        build_modular(kernel, OP_MULTIPLY, type, a,
                      build_bit_pattern(kernel, (uint64_t)stage->factor[0] & low_mask(bits)));
    const int sum =
        build_modular(kernel, OP_ADD, type, product,
                      build_bit_pattern(kernel, (uint64_t)stage->constant & low_mask(bits)));
    if (stage->shift < bits - 32)
        return NO_VALUE;
    if (!(((uint64_t)stage->factor[0] | (uint64_t)stage->constant) & low_mask(stage->shift)))
        stage->loss = exactly(0);
    const int top =
        build_modular(kernel, OP_CAST, TYPE_U32, build_scale(kernel, sum, 32 - bits), 0);
    return build_scale(kernel, build_modular(kernel, OP_CAST, TYPE_I32, top, 0),
                       bits - 32 - stage->shift);
}

static int build_product_of(struct kernel *kernel, struct stage *stage, int a, int b)
{
    if (!stage->cuts.word)
        return build_scale(
            kernel, build_multiply(kernel, a, b, a == b ? (struct range){0, INFINITY} : ANY_RANGE),
            -stage->shift);
    const struct product product =
        truncated_build(kernel, stage->cuts, a, b, stage->shift, ANY_RANGE);
    stage->loss = (struct bounds){product.loss.lo, product.loss.hi};
    return product.value;
}

static int build_size(struct kernel *kernel, int a)
{
    const struct range own = build_range(kernel, a);
    if (own.lo >= 0)
        return a;
    const enum type type =
        type_of(int_max(real_bit_length(range_magnitude(own)), kernel->target->word_bits), false);
    const int zero = build_constant(kernel, 0);
    if (build_is_constant(kernel, a) || own.hi < 0)
        return build_negate(kernel, a);
    /* The most negative code has no opposite in its own type. */
    const int bits = build_modular(kernel, OP_CAST, type, a, 0);
    const int is_negative = build_less(kernel, a, zero);
    return build_select(kernel, is_negative, build_modular(kernel, OP_SUBTRACT, type, zero, bits),
                        bits, (struct range){0, range_magnitude(own)});
}

/* Of any n. */
static int build_by_constant(struct kernel *kernel, const struct stage *stage, int n, int d)
{
    if (!build_is_constant(kernel, d) || build_is_constant(kernel, n) || stage->shift ||
        stage->linear == LINEAR_DIVIDE ||
        range_magnitude(range_union(build_range(kernel, n), build_range(kernel, d))) >= 0x1p53)
        return NO_VALUE;
    return linear_build(kernel, stage->linear, n, (struct line){0, 1}, kernel->steps[d].number);
}

/* Of an n from 0 up and a d from 1 up. */
static int build_quotient(struct kernel *kernel, const struct stage *stage, int n, int d)
{
    if (stage->division == DIVISION_BY_CONSTANT)
        return build_by_constant(kernel, stage, n, d);
    n = build_name(kernel, n, "dividend", NULL);
    d = build_name(kernel, d, "divisor", NULL);
    if (ldexp(build_range(kernel, n).hi, stage->shift) < build_range(kernel, d).lo)
        return build_constant(kernel, 0);
    return stage->division == DIVISION_IN_HARDWARE
               ? build_divide(kernel, build_scale(kernel, n, stage->shift), d, ANY_RANGE)
               : digits_quotient(kernel, n, d, stage->shift, false);
}

/* Below 0, floor(n / d) is -1 - floor((-1 - n) / d). */
static int build_floor(struct kernel *kernel, const struct stage *stage, int n, int d)
{
    const int zero = build_constant(kernel, 0), minus_one = build_constant(kernel, -1);
    if (build_range(kernel, d).lo < 0) {
        const int is_negative = build_less(kernel, d, zero);
        n = build_name(kernel,
                       build_select(kernel, is_negative, build_negate(kernel, n), n, ANY_RANGE),
                       "numerator", NULL);
        d = build_size(kernel, d);
    }
    d = build_clamp(kernel, d, 1, INT64_MAX);
    if (build_range(kernel, n).lo >= 0 || stage->division == DIVISION_BY_CONSTANT)
        return build_quotient(kernel, stage, n, d);
    if (stage->shift)
        return NO_VALUE;
    const int is_negative = build_less(kernel, n, zero);
    const int size = build_quotient(kernel, stage,
                                    build_select(kernel, is_negative,
                                                 build_subtract(kernel, minus_one, n, ANY_RANGE), n,
                                                 (struct range){0, INFINITY}),
                                    d);
    return build_select(kernel, is_negative, build_subtract(kernel, minus_one, size, ANY_RANGE),
                        size, ANY_RANGE);
}

/* A choice's test is under 0 just where side[0] < side[1]. Each is a stage, or else the constant.
 */
struct comparison {
    int side[2];
    int64_t constant;
};

/* A test that only subtracts need not be computed. */
static struct comparison comparison_of(const struct stages *stages, int test)
{
    const struct stage *line = &stages->at[test];
    if (line->routine != ROUTINE_LINE || line->shift || line->cuts.word || !line->count ||
        !line->factor[0] || i64_abs(line->constant) >= bit(53))
        return (struct comparison){{test, NO_STAGE}, 0};
    const int64_t factor = i64_abs(line->factor[0]), constant = line->constant;
    const int first = line->operand[0], second = line->operand[1];
    if (line->count == 2 && (constant || line->factor[0] != -line->factor[1]))
        return (struct comparison){{test, NO_STAGE}, 0};
    if (line->count == 2)
        return line->factor[0] > 0 ? (struct comparison){{first, second}, 0}
                                   : (struct comparison){{second, first}, 0};
    if (line->factor[0] == 1 && !constant)
        return comparison_of(stages, first);
    const int64_t below = (constant - i64_modulo(constant, factor)) / factor;
    return line->factor[0] > 0 ? (struct comparison){{first, NO_STAGE}, -below}
                               : (struct comparison){{NO_STAGE, first}, below};
}

int stage_inputs(int inputs[MOST_ROUTINE_INPUTS], const struct stages *stages,
                 const struct stage *stage)
{
    int count = 0;
    for (; count < stage->count; count++)
        inputs[count] = stage->operand[count];
    for (int i = 0; i < 2 && stage->count == 3; i++)
        if (comparison_of(stages, stage->operand[0]).side[i] != NO_STAGE)
            inputs[count++] = comparison_of(stages, stage->operand[0]).side[i];
    return count;
}

static int build_choice(struct kernel *kernel, const struct stages *stages,
                        const struct stage *stage, const int *inputs)
{
    const struct comparison test = comparison_of(stages, stage->operand[0]);
    const struct bounds known = stages->at[stage->operand[0]].range;
    if (known.hi < 0 || known.lo >= 0)
        return inputs[known.hi < 0 ? 1 : 2];
    int sides[2];
    for (int i = 0, next = stage->count; i < 2; i++)
        sides[i] =
            test.side[i] == NO_STAGE ? build_constant(kernel, test.constant) : inputs[next++];
    const int choice = build_select(kernel, build_less(kernel, sides[0], sides[1]), inputs[1],
                                    inputs[2], ANY_RANGE);
    kernel->steps[choice].has_arms =
        kernel->steps[choice].op == OP_SELECT && !kernel->target->is_vector;
    return choice;
}

static int build_pick(struct kernel *kernel, enum operation operation, const int *operands)
{
    const int a = operands[0], b = operands[1];
    if (operation == OPERATION_ABS)
        return build_size(kernel, a);

    const bool is_a_less = build_range(kernel, a).hi <= build_range(kernel, b).lo;
    if (is_a_less || build_range(kernel, b).hi <= build_range(kernel, a).lo)
        return is_a_less == (operation == OPERATION_MIN) ? a : b;
    const bool swaps = build_is_constant(kernel, a);
    return build_extreme(kernel, operation == OPERATION_MIN ? OP_MIN : OP_MAX, swaps ? b : a,
                         swaps ? a : b);
}

/* The limits hold at least a period. */
static int build_wrap(struct kernel *kernel, const struct stage *stage, int a)
{
    const int64_t first = stage->limits.first, last = stage->limits.last, period = stage->period;
    const struct range own = build_range(kernel, a);
    const int bits = trailing_zeros((uint64_t)period);
    if (own.lo >= (double)first && own.hi <= (double)last)
        return a;
    if (is_power_of_two(period) && bits == type_bits(type_of(bits, false)) && first == -period / 2)
        return build_modular(kernel, OP_CAST, type_of(bits, true),
                             build_modular(kernel, OP_CAST, type_of(bits, false), a, 0), 0);
    if (is_power_of_two(period))
        return build_add_constant(
            kernel, build_low_bits(kernel, build_add_constant(kernel, a, -first, ANY_RANGE), bits),
            first, ANY_RANGE);
    if (own.lo < (double)(first - period) || own.hi > (double)(last + period)) {
        const int64_t start = (int64_t)own.lo - i64_modulo((int64_t)own.lo - first, period);
        const int above = build_add_constant(kernel, a, -start, ANY_RANGE),
                  turn = build_constant(kernel, period);
        const int turns = stage->shift ? NO_VALUE : build_quotient(kernel, stage, above, turn);
        if (turns == NO_VALUE)
            return NO_VALUE;
        const int whole = build_multiply(kernel, turns, turn, ANY_RANGE);
        return build_add_constant(
            kernel, build_subtract(kernel, above, whole, (struct range){0, (double)period - 1}),
            first, ANY_RANGE);
    }
    const int is_below = build_less(kernel, a, build_constant(kernel, first));
    a = build_select(kernel, is_below, build_add_constant(kernel, a, period, ANY_RANGE), a,
                     (struct range){(double)first, INFINITY});
    const int is_above = build_less(kernel, build_constant(kernel, last), a);
    return build_select(kernel, is_above, build_add_constant(kernel, a, -period, ANY_RANGE), a,
                        (struct range){(double)first, (double)last});
}

/* It keeps any value within the limits, and is defined for all others. */
static int build_narrowing(struct kernel *kernel, const struct stage *stage, int a)
{
    enum type type = TYPE_I64;
    if (!range_type(&type, (struct range){(double)stage->limits.first, (double)stage->limits.last},
                    8))
        return NO_VALUE;
    return build_modular(kernel, OP_CAST, type, a, 0);
}

/* The premises see to it that a routine suits its quantity. */
static bool is_exact(const struct stages *stages, const struct stage *stage)
{
    const struct quantity *q = &stages->graph->at[stage->quantity];
    const bool is_copy = stage_is_copy(stages, stage);
    bool exact = q->is_integer && stage->coding.scale == 1 && stage->coding.offset == 0 &&
                 !stage->shift && !stage->cuts.word && stage->routine != ROUTINE_CLAMP &&
                 stage->routine != ROUTINE_WRAP && stage->routine != ROUTINE_CAST;
    for (int i = 0; i < stage->count; i++)
        exact &= stages->at[stage->operand[i]].is_exact &&
                 (stage->routine != ROUTINE_LINE ||
                  bounds_are(is_copy ? exactly(1) : q->gain[i], (double)stage->factor[i]));
    return exact && (stage->routine != ROUTINE_LINE ||
                     (i64_abs(stage->constant) < bit(53) &&
                      bounds_are(is_copy ? exactly(0) : q->constant, (double)stage->constant)));
}

static int build_routine(struct kernel *kernel, const struct stages *stages, struct stage *stage,
                         const int *operands, struct range proved)
{
    const int a = operands[0];
    switch (stage->routine) {
    case ROUTINE_LINE:
        return stage->cuts.word
                   ? build_product_of(kernel, stage, a, build_constant(kernel, stage->factor[0]))
                   : build_line(kernel, stage, operands, proved);
    case ROUTINE_PHASE:
        return build_phase(kernel, stage, a);
    case ROUTINE_PRODUCT:
        return build_product_of(kernel, stage, a,
                                stage->operand[0] == stage->operand[1] ? a : operands[1]);
    case ROUTINE_DIVIDE:
        return build_floor(kernel, stage, a, operands[1]);
    case ROUTINE_ROOT:
        return digits_rounded_root(kernel, ROOT_BY_SUBTRACTION,
                                   build_clamp(kernel, a, 0, INT64_MAX), stage->shift, false, true);
    case ROUTINE_PICK:
        if (stage->count == 3)
            return build_choice(kernel, stages, stage, operands);
        return build_pick(kernel, stages->graph->at[stage->quantity].operation, operands);
    case ROUTINE_WRAP:
        return build_wrap(kernel, stage, a);
    case ROUTINE_CAST:
        return build_narrowing(kernel, stage, a);
    default:
        return build_clamp(kernel, a, stage->limits.first, stage->limits.last);
    }
}

bool stage_derive(struct kernel *own, struct stages *stages, int index, const struct spec *spec)
{
    struct stage *stage = &stages->at[index];
    int inputs[MOST_ROUTINE_INPUTS], operands[MOST_ROUTINE_INPUTS] = {0};
    stage->is_exact = !stage_is_part(stage) && is_exact(stages, stage);
    if (stage_is_part(stage)) {
        stage->type = stage_part_type(stage, spec);
        stage->range = (struct bounds){(double)stage->limits.first, (double)stage->limits.last};
        return type_bits(stage->type) <= 32;
    }
    kernel_init(own, spec->target, spec->allow_int64,
                stage->routine == ROUTINE_INPUT ? spec->inputs[stage->quantity].type
                                                : stages->at[stage->operand[0]].type);
    for (int i = 0, count = stage_inputs(inputs, stages, stage); i < count; i++) {
        const struct stage *input = &stages->at[inputs[i]];
        if (i)
            (void)kernel_add_input(own, input->type);
        own->steps[i].range = (struct range){input->range.lo, input->range.hi};
    }
    if (stage->routine == ROUTINE_INPUT && stage->is_trusted)
        own->steps[0].range =
            (struct range){(double)stage->limits.first, (double)stage->limits.last};
    for (int i = 0; i < own->input_count && stage->count; i++) {
        const struct range range = build_range(own, i);
        operands[i] = range.lo == range.hi ? build_constant(own, (int64_t)range.lo) : i;
    }
    const struct bounds reach =
        stage->is_exact ? stages->graph->at[stage->quantity].reach : UNBOUNDED;
    const struct range proved = {reach.lo, reach.hi};
    stage->loss = (struct bounds){0, stage->shift > 52 ? 1 : 1 - power_of_two(-stage->shift)};
    const int result = build_routine(own, stages, stage, operands, proved);
    if (result == NO_VALUE || own->invalid)
        return false;
    own->results[0] = build_is_constant(own, result)
                          ? result
                          : build_narrow(own, build_expect(own, result, proved));
    /* A small count, which is often compared, then takes one register. */
    if (spec->target->has_bytes && stage->is_exact && stage->routine == ROUTINE_DIVIDE &&
        range_fits(build_range(own, own->results[0]), TYPE_U8))
        own->results[0] = build_cast(own, own->results[0], TYPE_U8);
    own->result_count = 1;
    stage->type = own->steps[own->results[0]].type;
    stage->range =
        (struct bounds){build_range(own, own->results[0]).lo, build_range(own, own->results[0]).hi};
    return !own->invalid && bounds_most(stage->range) < 0x1p63 && !bounds_are_empty(stage->range);
}

int stage_append(struct kernel *kernel, struct kernel *own, const struct stages *stages, int index)
{
    const struct stage *stage = &stages->at[index];
    int inputs[MOST_ROUTINE_INPUTS] = {stage->routine == ROUTINE_INPUT ? stage->quantity : 0};
    int results[MAX_RESULTS] = {0};
    for (int i = stage_inputs(inputs, stages, stage) - 1; i >= 0; i--)
        inputs[i] = stages->at[inputs[i]].value;
    loop_mark_owner(own, -index);
    kernel_append(results, kernel, own, inputs);
    return results[0];
}
