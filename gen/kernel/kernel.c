#include "kernel/kernel.h"

void kernel_init(struct kernel *kernel, const struct target *target, bool allow_int64,
                 enum type input)
{
    memset(kernel, 0, offsetof(struct kernel, steps));
    kernel->target = target;
    kernel->allow_int64 = allow_int64;
    (void)kernel_add_input(kernel, input);
}

int kernel_add_input(struct kernel *kernel, enum type type)
{
    kernel->steps[kernel->count++] = (struct step){.op = OP_INPUT,
                                                   .type = type,
                                                   .range = range_of_type(type),
                                                   .fraction_bits = NO_FRACTION_BITS};
    return kernel->input_count++;
}

void kernel_copy(struct kernel *kernel, const struct kernel *source)
{
    memcpy(kernel, source,
           offsetof(struct kernel, steps) + (size_t)source->count * sizeof *source->steps);
}

static bool same_step(const struct step *a, const struct step *b)
{
    return a->op == b->op && a->operand[0] == b->operand[0] && a->number == b->number &&
           a->operand[1] == b->operand[1] && a->operand[2] == b->operand[2] && a->type == b->type &&
           a->wraps == b->wraps && a->in_hex == b->in_hex && !a->tunable;
}

int kernel_push(struct kernel *kernel, const struct step *step)
{
    /* An equal step cannot come before its operands. */
    const int first = int_max(step->operand[0], step->operand[1]) + 1;
    for (int i = first; i < kernel->count && !step->tunable && step->op != OP_INPUT; i++)
        if (same_step(&kernel->steps[i], step))
            return i;
    if (step->op != OP_CONSTANT && type_bits(step->type) == 64 && !kernel->allow_int64)
        kernel->invalid = true;
    if (kernel->count == KERNEL_MAX_STEPS) {
        kernel->invalid = true;
        return 0;
    }
    kernel->steps[kernel->count] = *step;
    return kernel->count++;
}

void kernel_count_uses(int uses[KERNEL_MAX_STEPS], const struct kernel *kernel)
{
    memset(uses, 0, (size_t)kernel->count * sizeof *uses);
    for (int i = 0; i < kernel->result_count; i++)
        uses[kernel->results[i]]++;
    for (int i = kernel->count - 1; i > 0; i--)
        for (int j = 0; uses[i] && j < op_arity(kernel->steps[i].op); j++)
            uses[kernel->steps[i].operand[j]]++;
}

int kernel_row_of(const struct kernel *kernel, const struct step *load)
{
    const struct step *row = &kernel->steps[load->operand[0]],
                      *by = &kernel->steps[row->operand[1]];
    const bool is_next =
        row->op == OP_ADD && !row->name && by->op == OP_CONSTANT && by->number == 1;
    return is_next && column_has_knots(kernel->tables, load->number) ? row->operand[0]
                                                                     : load->operand[0];
}

bool kernel_reads_low_byte(const struct kernel *kernel, const struct step *step)
{
    const struct step *load = &kernel->steps[step->operand[0]];
    return step->op == OP_CAST && step->type == TYPE_U8 && load->op == OP_LOAD && !load->name &&
           type_bits(load->type) > 8 && column_has_knots(kernel->tables, load->number);
}

static bool has_half_type(const struct kernel *kernel, const struct step *product, int factor,
                          bool is_signed)
{
    const struct step *step = &kernel->steps[product->operand[factor]];
    if (step->op == OP_CAST && step->type == product->type)
        step = &kernel->steps[step->operand[0]];
    return range_fits(step->op == OP_CONSTANT ? step->range : range_of_type(step->type),
                      type_of(type_bits(product->type) / 2, is_signed));
}

enum signs kernel_widening_signs(const struct kernel *kernel, const struct step *product)
{
    for (enum signs signs = SIGNS_NONE; signs < SIGNS_COUNT; signs++)
        if ((signs != SIGNS_NONE) == type_is_signed(product->type) &&
            has_half_type(kernel, product, 0, signs == SIGNS_BOTH || signs == SIGNS_FIRST) &&
            has_half_type(kernel, product, 1, signs == SIGNS_BOTH || signs == SIGNS_SECOND))
            return signs;
    return SIGNS_COUNT;
}
