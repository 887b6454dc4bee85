#include "kernel/evaluate.h"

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
