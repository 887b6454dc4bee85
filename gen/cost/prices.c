/* The price of one step, from the target's table and the habits of its compiler. */
#include "cost/tally.h"

#include "kernel/loop.h"

/* Further apart, two tests stay two. Of what is repeated, some merges again. */
enum { THREADED_STEPS = 16 };
#define THREADED_SHARE 0.7

static bool rule_matches(const struct constant_rule *rule, uint64_t word, int word_bits)
{
    switch (rule->pattern) {
    case PATTERN_UNSIGNED:
        return bit_length(word) <= rule->bits;
    case PATTERN_SIGNED:
        return bit_length((word + (uint64_t)bit(rule->bits - 1)) & low_mask(word_bits)) <=
               rule->bits;
    case PATTERN_SHIFTED:
        return bit_length(word) - trailing_zeros(word) <= rule->bits;
    case PATTERN_UPPER:
        return trailing_zeros(word) >= word_bits - rule->bits;
    default:
        return (word & (word + 1)) == 0;
    }
}

static struct price cost_of_constant(const struct target *target, int64_t number, int bits,
                                     enum constant_use use)
{
    struct price price = {0, 0};
    for (int low = 0; low == 0 || low < bits; low += target->word_bits) {
        const uint64_t word = (uint64_t)number >> low & low_mask(target->word_bits);
        const struct constant_rule *rule = target->constants;
        while (!(rule->uses & (unsigned)use) || !rule_matches(rule, word, target->word_bits))
            rule++;
        if (low == 0 || word)
            price = price_add(price, rule->price);
    }
    return price;
}

static struct price cost_of_variable_shift(const struct target *target, int width, double most)
{
    const struct shift_prices *serial = target->serial_shifts;
    const double loop = serial && width < 2 ? most * serial->loop_time[width] : 0;
    return price_add(target->variable_shift[width], (struct price){loop, 0});
}

/* Looks through the casts that change no bits. */
static int uncast(const struct kernel *kernel, int value)
{
    while (kernel->steps[value].op == OP_CAST && !kernel->steps[value].wraps)
        value = kernel->steps[value].operand[0];
    return value;
}

static struct price cost_of_constants(const struct tally *tally, const struct step *step,
                                      enum constant_use use)
{
    struct price price = {0, 0};
    for (int i = 0; i < op_arity(step->op); i++) {
        const struct step *operand = operand_of(tally, step, i);
        const bool reversed = use == USE_ADD && step->op == OP_SUBTRACT && i == 0;
        if (operand->op == OP_CONSTANT)
            price = price_add(price, cost_of_constant(tally->target, operand->number,
                                                      type_bits(step->type),
                                                      reversed ? USE_REVERSE : use));
    }
    return price;
}

/* A compiler that sees no sign there extends it with zeros, and misses the signed multiply. */
static bool plainly_has_no_sign(const struct kernel *kernel, int value)
{
    const struct step *step = &kernel->steps[uncast(kernel, value)];
    return !type_is_signed(step->type) && (step->op == OP_AND || step->op == OP_SHIFT_RIGHT);
}

static void note_routine(struct tally *tally, int index, const struct multiply_price *price)
{
    if (!price->routine_bytes)
        return;
    tally->calls[index] = true;
    int i = 0;
    while (i < tally->routine_count && tally->routines[i]->routine_bytes != price->routine_bytes)
        i++;
    if (i == tally->routine_count)
        tally->routines[tally->routine_count++] = price;
}

static struct price cost_of_multiply(struct tally *tally, int index)
{
    const struct target *target = tally->target;
    const struct step *step = &tally->kernel->steps[index];
    const int bits = type_bits(step->type), width = width_of(target, bits);
    const struct step *a = operand_of(tally, step, 0), *b = operand_of(tally, step, 1);
    const enum type half = type_of(bits / 2, type_is_signed(step->type));
    const struct target *printed_for = tally->kernel->target;
    const enum signs signs = bits == printed_for->helped_widening
                                 ? kernel_widening_signs(tally->kernel, step)
                                 : SIGNS_COUNT;
    /* A negative value is shifted left by a product, which the compiler turns back into the shift.
     */
    if (signs == SIGNS_COUNT && (target->serial_shifts || !target_multiplies(target)) &&
        bits <= 32 && b->op == OP_CONSTANT && !b->tunable && is_power_of_two(b->number))
        return target_shift_price(target, bits, trailing_zeros((uint64_t)b->number), false);
    const bool widening =
        signs != SIGNS_COUNT || (range_fits(a->range, half) && range_fits(b->range, half));
    const struct multiply_price *price =
        widening ? &target->widening[width] : &target->multiply[width];
    if (signs != SIGNS_COUNT && target->own_widening[0].routine_bytes)
        price = &target->own_widening[signs < SIGNS_SECOND ? signs : SIGNS_SECOND];
    struct price total = price->each;
    /* A routine runs until one factor has no bits left, and the compiler chooses which. */
    const struct range both = range_union(a->range, b->range);
    total.time += target->bit_time[width] * (both.lo < 0 ? bits : real_bit_length(both.hi));
    if (width && type_is_signed(step->type))
        total = price_add(total, target->signed_widening);
    if (width && widening && type_is_signed(step->type) &&
        plainly_has_no_sign(tally->kernel, step->operand[0]) !=
            plainly_has_no_sign(tally->kernel, step->operand[1]))
        total = price_add(total, target->mixed_widening);
    if (width && widening && !tally->needs_low[index])
        total = price_add(total, price_times(target->high_half, -1));
    total = price_add(total, cost_of_constants(tally, step, USE_REGISTER));
    if (width && (a->op == OP_CONSTANT || b->op == OP_CONSTANT))
        total = price_add(total, target->constant_widening);
    /* avr-gcc widens a byte again, to multiply it by a constant. */
    if (!width && widening && target->has_bytes && (a->op == OP_CONSTANT || b->op == OP_CONSTANT))
        total = price_add(total, price_times(target->add[0], 2));
    note_routine(tally, index, price);
    return total;
}

/* Its routine calls the library's, if a product of halves does. */
static struct price cost_of_high_product(struct tally *tally, int index)
{
    const struct target *target = tally->target;
    const struct step *step = &tally->kernel->steps[index];
    note_routine(tally, index, &target->widening[target->word_bits < 32]);
    const struct multiply_price *price = &target->high_product[type_is_signed(step->type)];
    note_routine(tally, index, price);
    return price->each;
}

/* What is saved where the core can shift or multiply an operand within the add. */
static struct price fusion_saving(const struct tally *tally, const struct step *step)
{
    const struct kernel *kernel = tally->kernel;
    for (int i = 1; i >= 0 && type_bits(step->type) <= tally->target->word_bits; i--) {
        const int value = uncast(kernel, step->operand[i]);
        const struct step *inner = &kernel->steps[value];
        if (tally->uses[value] != 1 || type_bits(inner->type) > tally->target->word_bits)
            continue;
        if (inner->op == OP_MULTIPLY && (i == 1 || step->op == OP_ADD))
            return tally->target->fused_multiply;
        if ((inner->op == OP_SHIFT_LEFT || inner->op == OP_SHIFT_RIGHT) &&
            operand_of(tally, inner, 1)->op == OP_CONSTANT)
            return tally->target->fused_shift;
    }
    return (struct price){0, 0};
}

static struct price cost_of_sum(const struct tally *tally, const struct step *step, int width)
{
    /* A fused add has no room for an immediate. */
    const struct price saving = fusion_saving(tally, step);
    const struct price apart = cost_of_constants(tally, step, USE_ADD);
    const struct price fused =
        price_add(cost_of_constants(tally, step, USE_REGISTER), price_times(saving, -1));
    return price_add(tally->target->add[width],
                     saving.time > 0 && fused.time < apart.time ? fused : apart);
}

/* How many cells of a table have just been read at the same address as this one. */
static int cells_read_before(const struct tally *tally, const struct step *load)
{
    const struct step *steps = tally->kernel->steps;
    const struct column *columns = tally->kernel->tables->columns;
    int count = 0;
    for (const struct step *step = load - 1; step >= steps + tally->first; step--) {
        if (step->op != OP_LOAD || !tally->uses[step - steps] ||
            columns[step->number].table != columns[load->number].table)
            continue;
        if (kernel_row_of(tally->kernel, step) != kernel_row_of(tally->kernel, load) ||
            (tally->target->splits_tables && type_bits(step->type) != type_bits(load->type)))
            break;
        count++;
    }
    return count;
}

static struct price cost_of_load(struct tally *tally, const struct step *step)
{
    const struct target *target = tally->target;
    const struct tables *tables = tally->kernel->tables;
    const int table = tables->columns[step->number].table, before = cells_read_before(tally, step);
    struct price price = target->load[bit_length((uint64_t)type_bits(step->type)) - 4];
    const uint64_t size = target->splits_tables ? (uint64_t)type_bits(step->type) / 8
                                                : tables_row_bytes(tables, table, target);
    /* The next knot's row is priced as a step, but costs nothing. */
    if (kernel_row_of(tally->kernel, step) != step->operand[0])
        return price_add(price, price_times(target->add[0], -1));
    if (before)
        return price_add(price, price_times(target->second_cell, before == 1));
    price = price_add(price, target->table);
    if (!is_power_of_two((int64_t)size) && !target_multiplies(target))
        return price_add(price, price_times(target->add[0], 3));
    if (!is_power_of_two((int64_t)size))
        return price_add(price_add(price, target->multiply[0].each),
                         cost_of_constant(target, (int64_t)size, 8, USE_REGISTER));
    return size == 1 ? price
                     : price_add(price, target_shift_price(target, target->word_bits,
                                                           trailing_zeros(size), false));
}

static struct price cost_of_shift(const struct tally *tally, int index, int width)
{
    const struct step *step = &tally->kernel->steps[index], *distance = operand_of(tally, step, 1);
    if (distance->op != OP_CONSTANT)
        return cost_of_variable_shift(tally->target, width, distance->range.hi);
    const bool takes_mask = step->op == OP_SHIFT_RIGHT && !width &&
                            operand_of(tally, step, 0)->op == OP_AND &&
                            tally->uses[step->operand[0]] == 1;
    return price_add(target_shift_price(tally->target, type_bits(step->type), (int)distance->number,
                                        tally->narrowed[index]),
                     price_times(tally->target->fused_mask, -takes_mask));
}

static struct price cost_of_cast(const struct tally *tally, const struct step *step)
{
    if (kernel_reads_low_byte(tally->kernel, step))
        return price_add(tally->target->load[0], price_times(tally->target->load[1], -1));
    /* Registers hold a narrow value extended to the full word. */
    const enum type from = operand_of(tally, step, 0)->type;
    if (type_bits(step->type) >= tally->target->word_bits ||
        type_bits(from) < type_bits(step->type))
        return (struct price){0, 0};
    return tally->target->extend[type_is_signed(step->type)];
}

/* A compiler threads a second test of a condition through the first, repeating steps between. */
static struct price cost_of_threading(const struct tally *tally, int index)
{
    bool depends = false;
    for (int i = tally->branch + 1; i < index && index - tally->branch <= THREADED_STEPS; i++)
        depends |= tally->kernel->steps[i].operand[0] == tally->branch;
    return (struct price){
        0, depends ? THREADED_SHARE * (tally->total.bytes - tally->bytes_at_branch) : 0};
}

/*
 * Whether a test of the input and a clamp are at one code, as at a flat end. A compiler then
 * branches on the test first, and the slow path has neither the clamp nor the flat's constant.
 */
static bool tests_at_clamp(const struct tally *tally, int test_index, int clamp_index)
{
    const struct step *test = &tally->kernel->steps[test_index],
                      *clamp = &tally->kernel->steps[clamp_index];
    if (tally->target->keeps_clamps || !tally->uses[test_index] || !tally->uses[clamp_index] ||
        test->op != OP_LESS || (clamp->op != OP_MIN && clamp->op != OP_MAX))
        return false;
    const int side = clamp->op == OP_MAX;
    const struct step *code = operand_of(tally, test, side), *limit = operand_of(tally, clamp, 1);
    return uncast(tally->kernel, test->operand[!side]) == 0 && code->op == OP_CONSTANT &&
           limit->op == OP_CONSTANT && code->number == limit->number;
}

static struct price cost_of_clamp(const struct tally *tally, int index, int width)
{
    for (int i = index + 1; i < tally->kernel->count; i++)
        if (tests_at_clamp(tally, i, index))
            return (struct price){0, 0};
    return price_add(price_add(tally->target->compare[width], tally->target->select[width]),
                     cost_of_constants(tally, &tally->kernel->steps[index], USE_REGISTER));
}

static struct price cost_of_select(const struct tally *tally, int index, int width)
{
    const struct step *step = &tally->kernel->steps[index];
    /* Selects on one condition share a branch. */
    const bool shared = tally->branch != NO_VALUE &&
                        tally->kernel->steps[tally->branch].operand[0] == step->operand[0];
    struct price constants = cost_of_constants(tally, step, USE_REGISTER);
    for (int i = 0; i < step->operand[0] && constants.time > 0; i++)
        if (tests_at_clamp(tally, step->operand[0], i))
            constants.time = 0;
    struct price price =
        price_add(price_times(tally->target->select[width], shared ? 0.25 : 1), constants);
    if (shared)
        price = price_add(price, cost_of_threading(tally, index));
    const struct step *yes = operand_of(tally, step, 1);
    /* An addition that a bit may skip needs no other arm. */
    if (yes->op == OP_ADD && yes->operand[0] == step->operand[2] &&
        operand_of(tally, step, 0)->op == OP_TEST)
        price = price_add(price, price_times(tally->target->skip_saving, -1));
    return yes->op == OP_NEGATE && yes->wraps ? price_add(price, tally->target->absolute) : price;
}

static struct price cost_of_widening(const struct tally *tally, const struct step *step)
{
    const int word = tally->target->word_bits;
    int count = 0;
    for (int i = 0; i < op_arity(step->op) && type_bits(step->type) > word; i++) {
        const struct step *operand = operand_of(tally, step, i);
        count += step->op != OP_LOAD && operand->op != OP_CONSTANT &&
                 type_is_signed(operand->type) && type_bits(operand->type) <= word &&
                 !plainly_has_no_sign(tally->kernel, step->operand[i]);
    }
    return price_times(tally->target->sign_extend, count);
}

static bool is_tail_call(const struct kernel *kernel, int index)
{
    return kernel->target->has_tail_calls && kernel->steps[index].op == OP_CALL &&
           kernel->result_count == 1 && kernel->results[0] == index;
}

/* The last OP_NEXT of a loop bears its branch, and the counter that a compiler adds if we do not.
 */
static struct price cost_of_looping(const struct tally *tally, int index)
{
    const struct target *target = tally->target;
    if (tally->kernel->steps[tally->loop_ends[index]].operand[1] != index)
        return (struct price){0, 0};
    return price_add(price_add(target->loop, target->add[0]),
                     (struct price){0, target->add[0].bytes});
}

/* A shift has already set the flags for a comparison with 0. */
static struct price cost_of_comparison(const struct tally *tally, const struct step *step,
                                       int width)
{
    const struct step *limit = operand_of(tally, step, 1);
    if (!width && operand_of(tally, step, 0)->op == OP_SHIFT_RIGHT && limit->op == OP_CONSTANT &&
        limit->number == 1)
        return (struct price){0, 0};
    return price_add(tally->target->compare[width], cost_of_constants(tally, step, USE_COMPARE));
}

static struct price cost_of_test(const struct tally *tally, const struct step *step)
{
    const struct target *target = tally->target;
    const int place = bit_length((uint64_t)operand_of(tally, step, 1)->number);
    const bool is_far =
        place > target->near_bits && place != type_bits(operand_of(tally, step, 0)->type);
    return price_add(target->test_bit, price_times(target->far_test, is_far));
}

/* An 8-bit core needs one instruction where a word takes two. A swap of halves shifts by four. */
static struct price cost_of_byte_step(const struct tally *tally, const struct step *step)
{
    const int64_t distance = operand_of(tally, step, 1)->number;
    const double count = !op_is_shift(step->op) ? 1
                         : distance < 4         ? (double)distance
                                                : (double)distance - 2;
    return (struct price){count, 2 * count};
}

static struct price cost_of_step(struct tally *tally, int index)
{
    const struct target *target = tally->target;
    const struct step *step = &tally->kernel->steps[index];
    const int width = width_of(target, type_bits(step->type));
    if (target->has_bytes && step->type == TYPE_U8 &&
        (step->op == OP_ADD || step->op == OP_SUBTRACT || op_is_bitwise(step->op) ||
         op_is_shift(step->op)))
        return cost_of_byte_step(tally, step);
    switch (step->op) {
    case OP_CAST:
        return cost_of_cast(tally, step);
    case OP_NEGATE:
    case OP_LEADING_ZEROS:
        return target->add[width];
    case OP_LOAD:
        return cost_of_load(tally, step);
    case OP_CALL:
    case OP_CALL_PAIR:
        tally->calls[index] = !is_tail_call(tally->kernel, index);
        return tally->calls[index] ? target->call
                                   : price_add(target->call, price_times(target->leave, -1));
    case OP_ADD:
    case OP_SUBTRACT:
        return cost_of_sum(tally, step, width);
    case OP_MULTIPLY:
        return cost_of_multiply(tally, index);
    case OP_HIGH_PRODUCT:
        return cost_of_high_product(tally, index);
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return cost_of_shift(tally, index, width);
    case OP_DIVIDE:
        return price_add(price_add(target->divide, price_times(target->loop, step->wraps)),
                         cost_of_constants(tally, step, USE_REGISTER));
    case OP_CARRY:
        return cost_of_constants(tally, step, USE_REGISTER);
    case OP_NEXT:
        return cost_of_looping(tally, index);
    case OP_AND:
    case OP_XOR:
    case OP_OR:
        return price_add(price_times(target->add[0], 1 << width),
                         cost_of_constants(tally, step, USE_LOGIC));
    case OP_MIN:
    case OP_MAX:
        return cost_of_clamp(tally, index, width);
    case OP_LESS:
        return cost_of_comparison(tally, step, width);
    case OP_TEST:
        return cost_of_test(tally, step);
    case OP_SELECT:
        return cost_of_select(tally, index, width);
    default:
        return (struct price){0, 0};
    }
}

void tally_add(struct tally *tally, int index)
{
    const struct step *step = &tally->kernel->steps[index];
    struct price price = price_add(cost_of_step(tally, index), cost_of_widening(tally, step));
    if (tally->has_loops && tally->loop_ends[index] != NO_VALUE && step->op != OP_CARRY) {
        if (step->op == OP_MULTIPLY && step->operand[0] == step->operand[1])
            price = price_add(price, tally->target->trial_copies);
        price.time *= (double)tally->kernel->steps[tally->loop_ends[index]].number;
    }
    tally->total = price_add(tally->total, price);
    if (step->op == OP_SELECT) {
        tally->branch = index;
        tally->bytes_at_branch = tally->total.bytes;
    }
}
