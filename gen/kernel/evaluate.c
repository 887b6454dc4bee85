#include "kernel/evaluate.h"

#include "kernel/loop.h"
#include "kernel/program.h"

/* Written apart from the routine's steps, so that each checks the other. */
static int64_t high_product(int64_t a, int64_t b)
{
    return (a >> 16) * (b >> 16) + ((a >> 16) * (b & 0xFFFF) >> 16) +
           ((a & 0xFFFF) * (b >> 16) >> 16);
}

/* Modulo 2^64, and whether that changed it as an int64. */
static bool overflows(int64_t *result, enum op op, int64_t a, int64_t b)
{
    return op == OP_ADD        ? __builtin_add_overflow(a, b, result)
           : op == OP_SUBTRACT ? __builtin_sub_overflow(a, b, result)
           : op == OP_NEGATE   ? __builtin_sub_overflow((int64_t)0, a, result)
                               : __builtin_mul_overflow(a, b, result);
}

static bool is_less(const struct step *step, int64_t a, int64_t b)
{
    return step->type == TYPE_U64 ? (uint64_t)a < (uint64_t)b : a < b;
}

/* Before it is fitted to its type. */
static bool operate(int64_t *result, const struct step *step, int64_t a, int64_t b, int64_t c)
{
    const bool is_bits = step->type == TYPE_U64 || step->wraps;
    if (op_is_shift(step->op) && (b < 0 || b >= type_bits(step->type)))
        return false;
    /* clang-format off */
    switch (step->op) {
    case OP_CONSTANT:      *result = step->number; return true;
    case OP_CAST:          *result = a; return true;
    case OP_LEADING_ZEROS: *result = 32 - bit_length((uint64_t)a); return a > 0;
    case OP_HIGH_PRODUCT:  *result = high_product(a, b); return true;
    case OP_DIVIDE:        *result = b ? a / b : 0; return b > 0 || step->wraps;
    case OP_SHIFT_LEFT:    *result = (int64_t)((uint64_t)a << b); return is_bits || *result >> b == a;
    case OP_SHIFT_RIGHT:   *result = is_bits ? (int64_t)((uint64_t)a >> b) : a >> b; return true;
    case OP_AND:           *result = a & b; return true;
    case OP_XOR:           *result = a ^ b; return true;
    case OP_OR:            *result = a | b; return true;
    case OP_MIN:           *result = is_less(step, a, b) ? a : b; return true;
    case OP_MAX:           *result = is_less(step, a, b) ? b : a; return true;
    case OP_LESS:          *result = is_less(step, a, b); return true;
    case OP_TEST:          *result = (a & b) != 0; return true;
    case OP_SELECT:        *result = a ? b : c; return true;
    default:               return !overflows(result, step->op, a, b) || is_bits;
    }
    /* clang-format on */
}

bool evaluate_step(int64_t *result, const struct kernel *kernel, const struct step *step,
                   const int64_t operands[3])
{
    if (step->op == OP_LOAD) {
        const struct column *column = &kernel->tables->columns[step->number];
        const bool is_within = (uint64_t)operands[0] < column->count;
        *result = is_within ? column->cells[operands[0]] : 0;
        return is_within;
    }
    if (!operate(result, step, operands[0], operands[1], operands[2]))
        return false;
    const int bits = type_bits(step->type);
    if (bits == 64)
        return step->op != OP_CAST || step->type == TYPE_U64 || step->wraps || *result >= 0 ||
               kernel->steps[step->operand[0]].type != TYPE_U64;
    const uint64_t least = (uint64_t)type_min(step->type), above = (uint64_t)*result - least;
    *result = (int64_t)((above & low_mask(bits)) + least);
    return step->wraps || op_is_bitwise(step->op) || above <= low_mask(bits);
}

static bool evaluate(int64_t *results, const struct program *program, const struct kernel *kernel,
                     const int64_t *inputs);

struct evaluation {
    const struct program *program;
    const struct kernel *kernel;
    int64_t values[KERNEL_MAX_STEPS];
    int uses[KERNEL_MAX_STEPS], ends[KERNEL_MAX_STEPS];
};

static bool run_step(struct evaluation *e, int index)
{
    const struct step *step = &e->kernel->steps[index];
    int64_t operands[3] = {0};
    for (int j = 0; j < op_arity(step->op); j++)
        operands[j] = e->values[step->operand[j]];
    if (op_is_call(step->op))
        return e->program && evaluate(&e->values[index], e->program,
                                      &e->program->functions[step->number]->kernel, operands);
    if (step->op != OP_CARRY && step->op < OP_NEXT)
        return evaluate_step(&e->values[index], e->kernel, step, operands);
    e->values[index] = operands[step->op == OP_NEXT];
    return true;
}

static bool run_loop(struct evaluation *e, int after)
{
    const struct step *steps = e->kernel->steps;
    int nexts[LOOP_MAX_CARRIES];
    const int count = loop_list_nexts(nexts, e->kernel, after);
    for (int64_t pass = 0; pass < steps[after].number; pass++) {
        for (int i = 0; i < after; i++)
            if (e->uses[i] && e->ends[i] == after && steps[i].op != OP_CARRY && !run_step(e, i))
                return false;
        for (int i = 0; i < count; i++)
            e->values[steps[nexts[i]].operand[0]] = e->values[nexts[i]];
    }
    return true;
}

static bool evaluate(int64_t *results, const struct program *program, const struct kernel *kernel,
                     const int64_t *inputs)
{
    struct evaluation e;
    e.program = program;
    e.kernel = kernel;
    memset(e.values, 0, (size_t)kernel->count * sizeof *e.values);
    memcpy(e.values, inputs, (size_t)kernel->input_count * sizeof *inputs);
    kernel_count_uses(e.uses, kernel);
    loop_find_bodies(e.ends, kernel);
    for (int i = kernel->input_count; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        if (step->op == OP_AFTER && e.ends[step->operand[1]] == i && e.uses[step->operand[1]] &&
            !run_loop(&e, i))
            return false;
        if (e.uses[i] && (e.ends[i] == NO_VALUE || step->op == OP_CARRY) && !run_step(&e, i))
            return false;
    }
    for (int i = 0; i < kernel->result_count; i++)
        results[i] = e.values[kernel->results[i]];
    return true;
}

bool evaluate_kernel(int64_t *results, const struct kernel *kernel, const int64_t *inputs)
{
    return evaluate(results, NULL, kernel, inputs);
}

bool evaluate_program(int64_t *results, const struct program *program, const int64_t *inputs)
{
    return evaluate(results, program, program->main, inputs);
}
