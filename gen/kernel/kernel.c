/* Kernels, tables and programs as containers. */
#include "kernel/kernel.h"

#include <stdlib.h>

#include "base/memory.h"

void kernel_init(struct kernel *kernel, const struct target *target, bool allow_int64,
                 enum type input)
{
    memset(kernel, 0, offsetof(struct kernel, steps));
    kernel->target = target;
    kernel->allow_int64 = allow_int64;
    kernel->steps[kernel->count++] = (struct step){.op = OP_INPUT,
                                                   .type = input,
                                                   .range = range_of_type(input),
                                                   .fraction_bits = NO_FRACTION_BITS};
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

void kernel_append(int results[KERNEL_MAX_RESULTS], struct kernel *kernel,
                   const struct kernel *source, int input, const struct program *program)
{
    int map[KERNEL_MAX_STEPS] = {input}, uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, source);
    kernel->invalid |= source->invalid;
    for (int i = 1; i < source->count; i++) {
        if (!uses[i])
            continue;
        struct step step = source->steps[i];
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = map[step.operand[j]];
        if (step.op == OP_CALL && program) {
            int returned[KERNEL_MAX_RESULTS] = {0};
            kernel_append(returned, kernel, &program->functions[step.number], step.operand[0],
                          program);
            map[i] = returned[0];
        } else {
            map[i] = kernel_push(kernel, &step);
        }
    }
    for (int i = 0; i < source->result_count; i++)
        results[i] = map[source->results[i]];
}

void program_flatten(struct kernel *flat, const struct program *program, enum role role)
{
    const struct kernel *source = &program->functions[role];
    kernel_copy(flat, source);
    flat->count = 1;
    kernel_append(flat->results, flat, source, 0, program);
}

bool program_uses_int64(const struct program *program)
{
    for (int role = 0; role < ROLE_COUNT; role++) {
        const struct kernel *kernel = &program->functions[role];
        int uses[KERNEL_MAX_STEPS];
        if (kernel->count)
            kernel_count_uses(uses, kernel);
        for (int i = 0; i < kernel->count; i++)
            if (uses[i] && kernel->steps[i].op != OP_CONSTANT &&
                type_bits(kernel->steps[i].type) == 64)
                return true;
    }
    return false;
}

struct program *program_new(void)
{
    return memory_new(1, sizeof(struct program));
}

void program_free(struct program *program)
{
    if (program)
        tables_clear(&program->tables);
    free(program);
}

int tables_add(struct tables *tables, struct column column)
{
    tables->columns[tables->count] = column;
    return tables->count++;
}

size_t tables_row_bytes(const struct tables *tables, int table, const struct target *target)
{
    size_t bytes = 0, alignment = 1;
    for (int i = 0; i < tables->count; i++) {
        const size_t size = (size_t)type_bits(tables->columns[i].type) / 8;
        if (tables->columns[i].table != table)
            continue;
        bytes += size;
        if (size > alignment && !target->splits_tables)
            alignment = size;
    }
    return (bytes + alignment - 1) / alignment * alignment;
}

size_t tables_row_count(const struct tables *tables, int table)
{
    for (int i = 0; i < tables->count; i++)
        if (tables->columns[i].table == table)
            return tables->columns[i].count;
    return 0;
}

size_t tables_bytes(const struct tables *tables, const struct target *target)
{
    size_t bytes = 0;
    for (int table = 0; table < TABLE_COUNT; table++)
        bytes += tables_row_count(tables, table) * tables_row_bytes(tables, table, target);
    return bytes;
}

size_t tables_largest_array(const struct tables *tables, const struct target *target)
{
    size_t largest = 0;
    for (const struct column *c = tables->columns; c < tables->columns + tables->count; c++) {
        const size_t each = target->splits_tables ? (size_t)type_bits(c->type) / 8
                                                  : tables_row_bytes(tables, c->table, target);
        largest = c->count * each > largest ? c->count * each : largest;
    }
    return largest;
}

void tables_clear(struct tables *tables)
{
    for (int i = 0; i < tables->count; i++)
        free(tables->columns[i].cells);
    tables->count = 0;
}
