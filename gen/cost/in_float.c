#include "cost/in_float.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/arms.h"
#include "target/soft_float.h"

/* A careful person writes such a power as products. */
enum { MOST_PRODUCTS = 4 };

struct bill {
    const struct price *prices;
    unsigned routines; /* as bits */
    int calls;
    uint64_t *paid; /* the hashes of the nodes of earlier outputs, which a later one shares */
    size_t paid_count;
};

/* Returns the time. */
static double call(struct bill *bill, enum float_operation operation, int count)
{
    bill->routines |= (unsigned)(count > 0) << operation;
    bill->calls += count;
    return count * bill->prices[operation].time;
}

static double call_angle(struct bill *bill, const struct formula *unused)
{
    (void)unused;
    return call(bill, FLOAT_DIVIDE, 1) + call(bill, FLOAT_ATAN, 1) + call(bill, FLOAT_ADD, 1);
}

static double call_power(struct bill *bill, const struct formula *formula, const struct node *node)
{
    const struct node *exponent = &formula->nodes[node->operand[1]];
    const struct formula part = formula_part(formula, node->operand[1]);
    const double power = exponent->has_x ? NAN : formula_estimate(&part, 0), size = fabs(power);
    if (size == 0.5)
        return call(bill, FLOAT_SQRT, 1) + call(bill, FLOAT_DIVIDE, power < 0);
    if (size >= 1 && size <= MOST_PRODUCTS && size == floor(size))
        return call(bill, FLOAT_MULTIPLY, (int)size - 1) + call(bill, FLOAT_DIVIDE, power < 0);
    return call(bill, formula->nodes[node->operand[0]].has_x ? FLOAT_POW : FLOAT_EXP, 1);
}

/* A compiler divides by one of these with a product. */
static bool is_exact_divisor(const struct formula *formula, int node)
{
    const struct formula part = formula_part(formula, node);
    int exponent = 0;
    return !formula->nodes[node].has_x && fabs(frexp(formula_estimate(&part, 0), &exponent)) == 0.5;
}

/* A function with no price of its own takes that of the nearest. */
static double call_node(struct bill *bill, const struct formula *formula, const struct node *node)
{
    static const enum float_operation operations[NODE_KIND_COUNT] = {
        [NODE_CEIL] = FLOAT_FLOOR,        [NODE_RINT] = FLOAT_FLOOR,   [NODE_ROUND] = FLOAT_FLOOR,
        [NODE_SQRT] = FLOAT_SQRT,         [NODE_CBRT] = FLOAT_EXP,     [NODE_EXP] = FLOAT_EXP,
        [NODE_EXP2] = FLOAT_EXP,          [NODE_EXPM1] = FLOAT_EXP,    [NODE_LOG] = FLOAT_LOG,
        [NODE_LOG2] = FLOAT_LOG,          [NODE_LOG10] = FLOAT_LOG,    [NODE_LOG1P] = FLOAT_LOG,
        [NODE_SIN] = FLOAT_SIN,           [NODE_COS] = FLOAT_SIN,      [NODE_TAN] = FLOAT_TAN,
        [NODE_ASIN] = FLOAT_ASIN,         [NODE_ACOS] = FLOAT_ASIN,    [NODE_ATAN] = FLOAT_ATAN,
        [NODE_SINH] = FLOAT_TANH,         [NODE_COSH] = FLOAT_TANH,    [NODE_TANH] = FLOAT_TANH,
        [NODE_ERF] = FLOAT_TANH,          [NODE_ADD] = FLOAT_ADD,      [NODE_SUBTRACT] = FLOAT_ADD,
        [NODE_MULTIPLY] = FLOAT_MULTIPLY, [NODE_DIVIDE] = FLOAT_DIVIDE};
    if (node->is_angle)
        return call_angle(bill, formula);
    if (node->kind == NODE_POW)
        return call_power(bill, formula, node);
    /* A cast, as most people write these. */
    if (node->kind == NODE_FLOOR || node->kind == NODE_TRUNC)
        return call(bill, FLOAT_TO_INTEGER, 1) + call(bill, FLOAT_FROM_INTEGER, 1);
    if (node->kind == NODE_DIVIDE && is_exact_divisor(formula, node->operand[1]))
        return call(bill, FLOAT_MULTIPLY, 1);
    if (node->kind >= NODE_MIN && node->kind < NODE_CHOOSE)
        return call(bill, FLOAT_COMPARE, 1);
    /* The rest only read or change a sign, or choose. */
    return operations[node->kind] ? call(bill, operations[node->kind], 1) : 0;
}

static uint64_t hash_of(const struct node *node, const uint64_t *hashes)
{
    uint64_t state = (uint64_t)node->kind * MAX_VARIABLES + (uint64_t)node->input;
    if (node->kind == NODE_NUMBER)
        state = mpz_fdiv_ui(mpq_numref(node->number), INT32_MAX) +
                ((uint64_t)mpz_fdiv_ui(mpq_denref(node->number), INT32_MAX) << 32);
    for (int j = 0; j < node_arity(node->kind); j++)
        state = random_next(&state) ^ hashes[node->operand[j]];
    return random_next(&state);
}

static bool is_paid(const struct bill *bill, uint64_t hash)
{
    bool found = false;
    for (size_t i = 0; i < bill->paid_count && !found; i++)
        found = bill->paid[i] == hash;
    return found;
}

/* As for a kernel, only the slower arm of a choice takes time. NAN if it has a curve. */
static double call_formula(struct bill *bill, const struct formula *formula)
{
    const size_t count = (size_t)formula->count;
    int *arms = memory_new(count, sizeof *arms);
    bool *is_used = memory_new(count, sizeof *is_used);
    double *times = memory_new(2 * count, sizeof *times), total = 0;
    uint64_t *hashes = memory_new(count, sizeof *hashes);
    for (size_t i = 0; i < count; i++)
        hashes[i] = hash_of(&formula->nodes[i], hashes);
    is_used[count - 1] = true;
    arms[count - 1] = NO_ARM;
    for (int i = formula->count - 1; i >= 0; i--) {
        const struct node *node = &formula->nodes[i];
        const int *operands = node->is_angle ? node->sides : node->operand;
        for (int j = 0; is_used[i] && j < (node->is_angle ? 2 : node_arity(node->kind)); j++) {
            const int arm =
                node->kind == NODE_CHOOSE && !node->is_angle && j > 0 ? arm_of(i, j - 1) : arms[i];
            arms[operands[j]] =
                is_used[operands[j]] ? arms_common(arms, arms[operands[j]], arm) : arm;
            is_used[operands[j]] = true;
        }
    }
    for (int i = 0; i < formula->count && real_is_finite(total); i++) {
        const struct node *node = &formula->nodes[i];
        if (!is_used[i] || !node->has_x || is_paid(bill, hashes[i]))
            continue;
        const double time =
            call_node(bill, formula, node) + real_max(times[arm_of(i, 0)], times[arm_of(i, 1)]);
        if (node->kind == NODE_CALL)
            total = NAN;
        else if (arms[i] == NO_ARM)
            total += time;
        else
            times[arms[i]] += time;
    }
    for (size_t i = 0; i < count; i++) {
        bill->paid = memory_grow(bill->paid, bill->paid_count, sizeof *bill->paid);
        bill->paid[bill->paid_count++] = hashes[i];
    }
    free(hashes);
    free(arms);
    free(is_used);
    free(times);
    return total;
}

static double call_sinusoid(struct bill *bill, const struct formula *unused)
{
    (void)unused;
    return call(bill, FLOAT_SIN, 1);
}

static double call_length(struct bill *bill, const struct formula *unused)
{
    (void)unused;
    return call(bill, FLOAT_MULTIPLY, 2) + call(bill, FLOAT_ADD, 1) + call(bill, FLOAT_SQRT, 1);
}

static double call_scaling(struct bill *bill, const struct format *format, bool is_angle)
{
    return call(bill, FLOAT_MULTIPLY, is_angle || format->scale.value != 1) +
           call(bill, FLOAT_ADD, format->offset.value != 0);
}

/* The time is NAN if it is not known. */
static struct price cost_on_core(const struct spec *spec, const struct target *core)
{
    static double (*const callers[KIND_COUNT])(struct bill *, const struct formula *) = {
        [KIND_SINUSOID] = call_sinusoid,
        [KIND_FORMULA] = call_formula,
        [KIND_ANGLE] = call_angle,
        [KIND_LENGTH] = call_length,
        [KIND_SEVERAL] = call_formula};
    struct bill bill = {.prices = soft_float_prices(core)};
    if (!bill.prices)
        return (struct price){NAN, 0};
    struct price total = {0, 0};
    for (const struct output *output = spec->outputs; output < spec->outputs + spec->output_count;
         output++)
        total.time += callers[spec->kind](&bill, &output->formula) +
                      (output->state_name ? 0
                                          : call_scaling(&bill, &output->format, false) +
                                                call(&bill, FLOAT_TO_INTEGER, 1));
    free(bill.paid);
    /* A setting or a state is kept as a float. */
    for (int i = 0; i < spec_input_count(spec); i++)
        total.time += call(&bill, FLOAT_FROM_INTEGER, 1) +
                      call_scaling(&bill, &spec->inputs[i], spec->x_is_angle);
    if (bill.routines >= 1U << FLOAT_EXP)
        bill.routines |= 1U << FLOAT_MULTIPLY | 1U << FLOAT_ADD;
    for (int i = 0; i < FLOAT_OPERATIONS; i++)
        total.bytes += (bill.routines >> i & 1) * bill.prices[i].bytes;
    /* Each call has an operand to put in place. */
    const struct price move = core->add[width_of(core, 32)];
    total.bytes += bill.calls * (core->call.bytes + move.bytes);
    return total;
}

bool cost_in_float(struct price *price, const struct spec *spec)
{
    const struct target *target = spec->target;
    struct price total = target->blends ? (struct price){0, 0} : cost_on_core(spec, target);
    for (int i = 1; i <= target->blends; i++)
        total = price_add(total, price_times(cost_on_core(spec, target + i), 1.0 / target->blends));
    *price = (struct price){round(total.time), round(total.bytes)};
    return real_is_finite(total.time);
}
