/* The promises about the code itself, which hold for a finished program whatever made it. */
#include "kernel/analysis.h"
#include "verify/verify.h"

static bool may_be_negative(const struct step *step)
{
    return type_is_signed(step->type) && (step->op != OP_CONSTANT || step->number < 0);
}

/* The interpreter and the proofs rely on this, and the builder makes no other step. */
static bool is_well_typed(const struct kernel *kernel, const struct step *step)
{
    const enum op op = step->op;
    if (op == OP_SHIFT_LEFT || op_is_bitwise(op))
        return !type_is_signed(step->type);
    const enum type first = kernel->steps[step->operand[0]].type;
    if (op == OP_HIGH_PRODUCT)
        return type_bits(step->type) == 32 && kernel->steps[step->operand[1]].type == step->type &&
               (first == TYPE_U32 || first == step->type);
    const bool compares = op == OP_MIN || op == OP_MAX || op == OP_LESS;
    if (op != OP_DIVIDE && !(compares && step->type == TYPE_U64))
        return true;
    return !may_be_negative(&kernel->steps[step->operand[0]]) &&
           !may_be_negative(&kernel->steps[step->operand[1]]);
}

static bool has_ill_typed_step(const struct kernel *kernel)
{
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, kernel);
    for (int i = 0; i < kernel->count; i++)
        if (uses[i] && !is_well_typed(kernel, &kernel->steps[i]))
            return true;
    return false;
}

enum fault verify_limits(const struct program *program, const struct spec *spec)
{
    if (!tables_fit(&program->tables, spec_table_room(spec), spec->target))
        return FAULT_TABLE_SIZE;
    if ((!spec->allow_int64 && program_uses_int64(program)) ||
        (!spec_may_divide(spec) && program_divides(program)))
        return FAULT_FORBIDDEN;
    if (spec->trusts_inputs && !program->stages &&
        !analysis_is_guarded(program->main, spec_callable(spec, 0)))
        return FAULT_UNPROVED;
    /* A compiler would warn of it. */
    for (int i = 0; i < program->tables.count; i++)
        if (!program_reads_column(program, i))
            return FAULT_IDLE_TABLE;
    for (int i = 0; i < program->function_count; i++)
        if (has_ill_typed_step(&program->functions[i]->kernel))
            return FAULT_ILL_TYPED;
    return FAULT_NONE;
}
