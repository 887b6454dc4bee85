#include "kernel/analysis.h"
#include "kernel/program.h"

bool analysis_surely_fits(struct range range, enum type type)
{
    return range_fits(range, type) && (type_bits(type) < 64 || range.hi < range_of_type(type).hi);
}

void analysis_prove(bool fits[KERNEL_MAX_STEPS], struct range ranges[KERNEL_MAX_STEPS],
                    const struct kernel *kernel)
{
    for (int i = 0; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        struct range operands[3] = {{0, 0}};
        for (int j = 0; j < op_arity(step->op); j++)
            operands[j] = ranges[step->operand[j]];
        ranges[i] = step->tunable ? range_of_type(TYPE_I64) : range_of_step(step, operands);
        fits[i] = step->op <= OP_CONSTANT || step->op == OP_LOAD ||
                  analysis_surely_fits(ranges[i], step->type);
        /* It wraps, or else the run stops at it. */
        if (!fits[i])
            ranges[i] = range_of_type(step->type);
        if (kernel->is_proved && step->op != OP_CONSTANT) {
            ranges[i] = (struct range){real_max(ranges[i].lo, step->range.lo),
                                       real_min(ranges[i].hi, step->range.hi)};
            fits[i] |= !step->wraps && !step->must_run;
        }
    }
}

bool analysis_may_fail(const struct kernel *kernel, const struct step *step,
                       const struct range operands[3])
{
    const struct range a = operands[0], b = operands[1];
    if (step->op == OP_LOAD)
        return a.lo < 0 || a.hi >= (double)kernel->tables->columns[step->number].count;
    return (step->op == OP_LEADING_ZEROS && a.lo < 1) ||
           (step->op == OP_DIVIDE && b.lo < 1 && !step->wraps) ||
           (op_is_shift(step->op) && (b.lo < 0 || b.hi >= type_bits(step->type)));
}

/* The only step that uses `value`, or NO_VALUE. */
static int sole_user(const struct kernel *kernel, int value)
{
    int user = NO_VALUE;
    for (int i = 0; i < kernel->result_count; i++)
        if (kernel->results[i] == value)
            return NO_VALUE;
    for (int i = value + 1; i < kernel->count; i++) {
        for (int j = 0; j < op_arity(kernel->steps[i].op); j++) {
            if (kernel->steps[i].operand[j] != value)
                continue;
            if (user != NO_VALUE)
                return NO_VALUE;
            user = i;
        }
    }
    return user;
}

int analysis_input_clamp(int64_t *lo, int64_t *hi, const struct kernel *kernel)
{
    int value = 0;
    for (int user; (user = sole_user(kernel, value)) != NO_VALUE; value = user) {
        const struct step *step = &kernel->steps[user];
        const struct step *limit = &kernel->steps[step->operand[1]];
        if ((step->op == OP_MIN || step->op == OP_MAX) && limit->op == OP_CONSTANT)
            *(step->op == OP_MIN ? hi : lo) = i64_clamp(limit->number, *lo, *hi);
        else if (step->op != OP_CAST ||
                 !range_fits((struct range){(double)*lo, (double)*hi}, step->type))
            break;
    }
    return value;
}

/* The low bits of an operand that decide the low `wanted` bits of the step, and its overflow. */
static int bits_demanded(const struct kernel *kernel, const struct step *step, int wanted)
{
    const struct step *second = &kernel->steps[step->operand[1]];
    const bool by_constant = op_arity(step->op) == 2 && second->op == OP_CONSTANT;
    if ((step->op == OP_AND || step->op == OP_TEST) && by_constant)
        return bit_length((uint64_t)second->number);
    if (!step->wraps)
        return 64;
    wanted = int_min(wanted, type_bits(step->type));
    if (step->op == OP_SHIFT_LEFT)
        return by_constant ? int_max(0, wanted - (int)second->number) : 64;
    return wanted;
}

int analysis_bits_used(const struct kernel *kernel, int value)
{
    int used[KERNEL_MAX_STEPS] = {0};
    for (int i = 0; i < kernel->result_count; i++)
        used[kernel->results[i]] = 64;
    for (int i = kernel->count - 1; i > value; i--) {
        const struct step *step = &kernel->steps[i];
        for (int j = 0; j < op_arity(step->op); j++)
            used[step->operand[j]] =
                int_max(used[step->operand[j]], bits_demanded(kernel, step, used[i]));
    }
    return used[value];
}

bool analysis_hides_input(const struct kernel *kernel, int value)
{
    for (int i = 0; i < kernel->result_count; i++)
        if (kernel->results[i] < value)
            return false;
    for (int i = value + 1; i < kernel->count; i++) {
        for (int j = 0; j < op_arity(kernel->steps[i].op); j++) {
            const int operand = kernel->steps[i].operand[j];
            if (operand < value && kernel->steps[operand].op != OP_CONSTANT)
                return false;
        }
    }
    return true;
}

bool analysis_is_guarded(const struct kernel *kernel, struct span domain)
{
    int64_t lo = type_min(kernel->steps[0].type), hi = type_max(kernel->steps[0].type);
    (void)analysis_input_clamp(&lo, &hi, kernel);
    return !kernel_may_trap(kernel) || (lo >= domain.first && hi <= domain.last);
}
