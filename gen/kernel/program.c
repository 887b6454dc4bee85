#include "kernel/program.h"

#include <stdlib.h>

#include "base/memory.h"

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
    kernel_init(flat, source->target, source->allow_int64, source->steps[0].type);
    flat->tables = source->tables;
    flat->result_count = source->result_count;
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
