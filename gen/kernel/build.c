#include "kernel/build.h"

#include "kernel/shift_add.h"

static struct range intersect(struct range a, struct range b)
{
    return (struct range){real_max(a.lo, b.lo), real_min(a.hi, b.hi)};
}

int build_expect(struct kernel *kernel, int value, struct range range)
{
    if (kernel->steps[value].op != OP_CONSTANT)
        kernel->steps[value].range = intersect(kernel->steps[value].range, range);
    return value;
}

int build_name(struct kernel *kernel, int value, const char *name, const char *note)
{
    struct step *step = &kernel->steps[value];
    if (step->op > OP_CONSTANT) {
        step->name = step->name ? step->name : name;
        step->note = step->note ? step->note : note;
    }
    return value;
}

void build_heading(struct kernel *kernel, struct kernel_checkpoint since, const char *heading)
{
    for (struct step *step = kernel->steps + since.count; step < kernel->steps + kernel->count;
         step++) {
        if (step->op > OP_CAST) {
            /* One that is there already is of fewer steps, so it comes second. */
            step->subheading = step->heading;
            step->heading = heading;
            return;
        }
    }
}

/* A step without its type yet, and with the range of its exact result. */
static struct step draft(const struct kernel *kernel, enum op op, int a, int b, int c)
{
    struct step step = {
        .op = op, .type = TYPE_U64, .operand = {a, b, c}, .fraction_bits = NO_FRACTION_BITS};
    const struct range operands[3] = {build_range(kernel, a), build_range(kernel, b),
                                      build_range(kernel, c)};
    step.range = range_of_step(&step, operands);
    return step;
}

static enum type type_for(struct kernel *kernel, struct range range)
{
    enum type type = TYPE_I64;
    if (!range_type(&type, range, kernel->target->word_bits))
        kernel->invalid = true;
    return type;
}

static int push_constant(struct kernel *kernel, struct step step)
{
    step.op = OP_CONSTANT;
    step.fraction_bits = NO_FRACTION_BITS;
    step.range = range_of_step(&step, (const struct range[3]){{0, 0}});
    return kernel_push(kernel, &step);
}

int build_constant(struct kernel *kernel, int64_t number)
{
    return push_constant(kernel, (struct step){.type = TYPE_I64, .number = number});
}

int build_bit_pattern(struct kernel *kernel, uint64_t bits)
{
    return push_constant(kernel,
                         (struct step){.type = TYPE_U64, .number = (int64_t)bits, .in_hex = true});
}

int build_tunable(struct kernel *kernel, int64_t number)
{
    return push_constant(kernel,
                         (struct step){.type = TYPE_I64, .number = number, .tunable = true});
}

int build_placeholder(struct kernel *kernel, struct range range)
{
    const struct step step = {.op = OP_INPUT, .type = type_for(kernel, range), .range = range};
    return kernel_push(kernel, &step);
}

static bool is_fixed(const struct kernel *kernel, int value, int64_t number)
{
    const struct step *step = &kernel->steps[value];
    return step->op == OP_CONSTANT && !step->tunable && step->number == number;
}

int build_cast(struct kernel *kernel, int value, enum type type)
{
    if (kernel->steps[value].type == type || build_is_constant(kernel, value))
        return value;
    struct step step = draft(kernel, OP_CAST, value, 0, 0);
    step.type = type;
    step.range = intersect(step.range, range_of_type(type));
    return kernel_push(kernel, &step);
}

int build_any(struct kernel *kernel, int value, enum type type)
{
    return kernel_push(kernel, &(struct step){.op = OP_CAST,
                                              .type = type,
                                              .operand = {value},
                                              .range = range_of_type(type),
                                              .fraction_bits = NO_FRACTION_BITS});
}

int build_narrow(struct kernel *kernel, int value)
{
    const enum type type = type_for(kernel, build_range(kernel, value));
    return type_bits(type) < build_bits(kernel, value) ? build_cast(kernel, value, type) : value;
}

/*
 * C converts an operand to an unsigned type modulo its size, which never changes a result that
 * fits. To a signed type the operand itself must fit, so there the cast is a step that is checked.
 */
static int push_typed(struct kernel *kernel, struct step step, enum type type)
{
    const bool by_value = type_is_signed(type) || step.op == OP_SHIFT_RIGHT ||
                          step.op == OP_DIVIDE || (step.op >= OP_MIN && step.op <= OP_LESS);
    const bool is_shift = step.op == OP_SHIFT_LEFT || step.op == OP_SHIFT_RIGHT;
    const int last = is_shift ? 1 : op_arity(step.op);
    for (int i = step.op == OP_SELECT; by_value && i < last; i++)
        step.operand[i] = build_cast(kernel, step.operand[i], type);
    step.type = type;
    return kernel_push(kernel, &step);
}

int build_modular(struct kernel *kernel, enum op op, enum type type, int a, int b)
{
    const bool has_identity = op == OP_ADD || op == OP_SUBTRACT || op == OP_SHIFT_LEFT;
    if (has_identity && is_fixed(kernel, b, 0))
        op = OP_CAST;
    if (op == OP_CAST && kernel->steps[a].type == type)
        return a;
    if ((op == OP_ADD || op == OP_OR) && is_fixed(kernel, a, 0))
        return build_is_constant(kernel, b) ? b : build_modular(kernel, OP_CAST, type, b, 0);
    if (op == OP_SHIFT_LEFT && is_fixed(kernel, a, 0))
        return a;
    struct step step = draft(kernel, op, a, op_arity(op) == 2 ? b : 0, 0);
    step.type = type;
    step.wraps = true;
    if (!range_fits(step.range, type))
        step.range = range_of_type(type);
    return kernel_push(kernel, &step);
}

static int build_sum(struct kernel *kernel, enum op op, int a, int b, struct range expected)
{
    if (is_fixed(kernel, b, 0))
        return a;
    if (op == OP_ADD && is_fixed(kernel, a, 0))
        return b;
    struct step step = draft(kernel, op, a, b, 0);
    step.range = intersect(step.range, expected);
    const enum type type = type_for(kernel, step.range);
    const struct step *second = &kernel->steps[b];
    /* As in a remainder, the second has no bit within the result's type. */
    if (!type_is_signed(type) && second->op == OP_SHIFT_LEFT &&
        build_range(kernel, second->operand[1]).lo >= type_bits(type) &&
        build_bits(kernel, a) > type_bits(type))
        return build_expect(kernel, build_modular(kernel, OP_CAST, type, a, 0), step.range);
    if (!type_is_signed(type) ||
        range_fits(range_union(build_range(kernel, a), build_range(kernel, b)), type))
        return push_typed(kernel, step, type);
    /* The result fits though an operand does not: going round unsigned saves a wider type. */
    const int bits = build_modular(kernel, op, type_of(type_bits(type), false), a, b);
    return build_expect(kernel, build_modular(kernel, OP_CAST, type, bits, 0), step.range);
}

int build_add(struct kernel *kernel, int a, int b, struct range expected)
{
    const struct step *first = &kernel->steps[a];
    if (first->op == OP_CONSTANT && !first->tunable && first->number < 0)
        return build_add_constant(kernel, b, first->number, expected);
    return build_sum(kernel, OP_ADD, a, b, expected);
}

int build_subtract(struct kernel *kernel, int a, int b, struct range expected)
{
    return build_sum(kernel, OP_SUBTRACT, a, b, expected);
}

int build_add_constant(struct kernel *kernel, int a, int64_t number, struct range expected)
{
    return build_sum(kernel, number < 0 ? OP_SUBTRACT : OP_ADD, a,
                     build_constant(kernel, i64_abs(number)), expected);
}

int build_negate(struct kernel *kernel, int a)
{
    const struct step step = draft(kernel, OP_NEGATE, a, 0, 0);
    const struct range both = range_union(step.range, build_range(kernel, a));
    if (build_is_constant(kernel, a))
        return build_constant(kernel, -kernel->steps[a].number);
    return push_typed(kernel, step, type_for(kernel, range_union(both, (struct range){-1, 0})));
}

int build_product(struct kernel *kernel, int a, int b, struct range expected)
{
    struct step step = draft(kernel, OP_MULTIPLY, a, b, 0);
    step.range = intersect(step.range, expected);
    const struct range operands = range_union(build_range(kernel, a), build_range(kernel, b));
    const enum type type = type_for(kernel, range_union(step.range, operands));
    /* Compilers find a widening multiply only between narrow operands of one signedness. */
    const struct target *target = kernel->target;
    const bool gains_below_word = target->widening[0].each.time < target->multiply[0].each.time;
    const int half = int_max(type_bits(type) / 2, target->word_bits >> gains_below_word);
    const enum type narrow = type_of(half, type_is_signed(type));
    for (int i = 0; i < 2; i++) {
        const int operand = step.operand[i];
        step.operand[i] =
            half < type_bits(type) &&
                    range_fits(half < target->word_bits ? operands : build_range(kernel, operand),
                               narrow)
                ? build_cast(kernel, operand, narrow)
                : build_narrow(kernel, operand);
    }
    return push_typed(kernel, step, type);
}

int build_multiply(struct kernel *kernel, int a, int b, struct range expected)
{
    const struct step *factor = &kernel->steps[b];
    if (target_has_narrow_lanes(kernel->target) && build_is_constant(kernel, a) &&
        factor->op != OP_CONSTANT)
        return build_multiply(kernel, b, a, expected);
    if (is_fixed(kernel, b, 0))
        return b;
    if (factor->op == OP_CONSTANT && !factor->tunable && is_power_of_two(factor->number))
        return build_expect(
            kernel, build_scale(kernel, a, trailing_zeros((uint64_t)factor->number)), expected);
    const int constant = build_is_constant(kernel, a) ? a : b;
    const int sum =
        build_is_constant(kernel, constant) && !kernel->steps[constant].tunable
            ? shift_add_constant(kernel, a + b - constant, kernel->steps[constant].number, expected)
            : NO_VALUE;
    return sum == NO_VALUE ? build_product(kernel, a, b, expected) : sum;
}

int build_divide(struct kernel *kernel, int a, int b, struct range expected)
{
    struct step step = draft(kernel, OP_DIVIDE, a, b, 0);
    step.wraps = build_range(kernel, b).lo < 1;
    step.range = intersect(step.range, expected);
    kernel->invalid |=
        !range_fits(range_union(build_range(kernel, a), build_range(kernel, b)), TYPE_U32);
    return push_typed(kernel, step, TYPE_U32);
}

int build_shift(struct kernel *kernel, enum op op, int a, int distance, struct range expected)
{
    struct step step = draft(kernel, op, a, distance, 0);
    step.range = intersect(step.range, expected);
    /* The type must be wider than the distance, too. */
    const struct range reach = {0,
                                power_of_two((int)real_min(build_range(kernel, distance).hi, 65))};
    struct range span = range_union(step.range, build_range(kernel, a));
    span = range_union(span, (struct range){0, span.lo < 0 ? floor(reach.hi / 2) : reach.hi});
    return build_narrow(kernel, push_typed(kernel, step, type_for(kernel, span)));
}

int build_low_bits(struct kernel *kernel, int a, int bits)
{
    const struct range range = build_range(kernel, a);
    if (range.lo >= 0 && range.hi < power_of_two(bits))
        return a;
    const enum type type = type_of(int_max(bits, kernel->target->word_bits), false);
    if (bits == type_bits(type))
        return build_modular(kernel, OP_CAST, type, a, 0);
    return push_typed(kernel,
                      draft(kernel, OP_AND, a, build_bit_pattern(kernel, low_mask(bits)), 0), type);
}

static enum type common_type(struct kernel *kernel, int a, int b)
{
    const struct range both = range_union(build_range(kernel, a), build_range(kernel, b));
    const enum type own = kernel->steps[build_is_constant(kernel, a) ? b : a].type;
    const enum type type = type_for(kernel, both);
    return type_bits(own) == type_bits(type) && range_fits(both, own) ? own : type;
}

int build_extreme(struct kernel *kernel, enum op op, int a, int b)
{
    return push_typed(kernel, draft(kernel, op, a, b, 0), common_type(kernel, a, b));
}

int build_clamp(struct kernel *kernel, int a, int64_t lo, int64_t hi)
{
    if (build_range(kernel, a).lo < (double)lo)
        a = build_extreme(kernel, OP_MAX, a, build_constant(kernel, lo));
    if (build_range(kernel, a).hi > (double)hi)
        a = build_extreme(kernel, OP_MIN, a, build_constant(kernel, hi));
    return a;
}

int build_less(struct kernel *kernel, int a, int b)
{
    return build_extreme(kernel, OP_LESS, a, b);
}

int build_test_bit(struct kernel *kernel, int a, int position)
{
    const int mask = build_bit_pattern(kernel, (uint64_t)bit(position));
    return push_typed(kernel, draft(kernel, OP_TEST, a, mask, 0),
                      type_of(int_max(position + 1, kernel->target->word_bits), false));
}

int build_select(struct kernel *kernel, int condition, int yes, int no, struct range expected)
{
    /* A comparison that cannot vary would cause a warning from the compiler. */
    const struct step *test = &kernel->steps[condition];
    const struct range a = build_range(kernel, test->operand[0]);
    const struct range b = build_range(kernel, test->operand[1]);
    if (test->op == OP_LESS && a.hi < b.lo)
        return yes;
    if (test->op == OP_LESS ? a.lo >= b.hi : a.lo >= 0 && a.hi < b.lo)
        return no;
    struct step step = draft(kernel, OP_SELECT, condition, yes, no);
    const struct range arms = step.range;
    step.range = intersect(arms, expected);
    const enum type type = type_for(kernel, step.range.lo < 0 ? arms : step.range);
    /* As a step, such a cast can be written apart from the choice. */
    for (int i = 1; i < 3; i++)
        if (!build_is_constant(kernel, step.operand[i]) &&
            type_loses_sign(kernel->steps[step.operand[i]].type, type))
            step.operand[i] = build_modular(kernel, OP_CAST, type, step.operand[i], 0);
    return push_typed(kernel, step, type);
}

int build_leading_zeros(struct kernel *kernel, int a)
{
    return push_typed(
        kernel, draft(kernel, OP_LEADING_ZEROS, build_cast(kernel, a, TYPE_U32), 0, 0), TYPE_U32);
}

int build_load(struct kernel *kernel, int column, int row, struct range expected)
{
    const enum type type = kernel->tables->columns[column].type;
    const struct step step = {.op = OP_LOAD,
                              .type = type,
                              .operand = {row},
                              .number = column,
                              .range = intersect(range_of_type(type), expected),
                              .fraction_bits = NO_FRACTION_BITS};
    return kernel_push(kernel, &step);
}

int build_call(struct kernel *kernel, const struct program *program, int function,
               const int *arguments)
{
    const struct kernel *callee = &program->functions[function]->kernel;
    const struct step *result = &callee->steps[callee->results[0]];
    struct step step = {.op = callee->input_count == 1 ? OP_CALL : OP_CALL_PAIR,
                        .type = result->type,
                        .number = function,
                        .range = result->range,
                        .fraction_bits = NO_FRACTION_BITS};
    for (int i = 0; i < callee->input_count; i++)
        step.operand[i] = build_cast(kernel, arguments[i], callee->steps[i].type);
    return kernel_push(kernel, &step);
}
