#include "kernel/program.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/build.h"
#include "kernel/loop.h"

struct copy {
    struct kernel *kernel;
    const struct kernel *source;
    const struct program *program;
    int map[KERNEL_MAX_STEPS], uses[KERNEL_MAX_STEPS], ends[KERNEL_MAX_STEPS];
};

static void copy_step(struct copy *copy, int index)
{
    struct step step = copy->source->steps[index];
    for (int j = 0; j < op_arity(step.op); j++)
        step.operand[j] = copy->map[step.operand[j]];
    if (step.op == OP_CALL && copy->program) {
        int returned[KERNEL_MAX_RESULTS] = {0};
        kernel_append(returned, copy->kernel, &copy->program->functions[step.number], step.operand,
                      copy->program);
        copy->map[index] = returned[0];
    } else {
        copy->map[index] = kernel_push(copy->kernel, &step);
    }
}

/* Leaves each carry mapped to its value after the last pass. */
static void unroll(struct copy *copy, int after)
{
    const struct step *steps = copy->source->steps;
    int nexts[LOOP_MAX_CARRIES], values[LOOP_MAX_CARRIES];
    const int count = loop_list_nexts(nexts, copy->source, after);
    for (int i = 0; i < count; i++)
        copy->map[steps[nexts[i]].operand[0]] =
            copy->map[steps[steps[nexts[i]].operand[0]].operand[0]];
    for (int64_t pass = 0; pass < steps[after].number; pass++) {
        for (int i = 0; i < after; i++)
            if (copy->uses[i] && copy->ends[i] == after && steps[i].op != OP_CARRY &&
                steps[i].op != OP_NEXT)
                copy_step(copy, i);
        for (int i = 0; i < count; i++)
            values[i] = copy->map[steps[nexts[i]].operand[1]];
        for (int i = 0; i < count; i++)
            copy->map[steps[nexts[i]].operand[0]] = values[i];
    }
}

void kernel_append(int results[KERNEL_MAX_RESULTS], struct kernel *kernel,
                   const struct kernel *source, const int *inputs, const struct program *program)
{
    struct copy copy;
    copy.kernel = kernel;
    copy.source = source;
    copy.program = program;
    memcpy(copy.map, inputs, (size_t)source->input_count * sizeof *inputs);
    kernel_count_uses(copy.uses, source);
    if (program)
        loop_find_bodies(copy.ends, source);
    kernel->invalid |= source->invalid;
    for (int i = source->input_count; i < source->count; i++) {
        const struct step *step = &source->steps[i];
        if (program && step->op == OP_AFTER) {
            if (copy.ends[step->operand[1]] == i && copy.uses[step->operand[1]])
                unroll(&copy, i);
            copy.map[i] = copy.uses[i] ? copy.map[step->operand[0]] : 0;
            kernel->steps[copy.map[i]].is_cut |= step->is_cut && copy.uses[i];
        } else if (copy.uses[i] && !(program && copy.ends[i] != NO_VALUE)) {
            copy_step(&copy, i);
        }
    }
    for (int i = 0; i < source->result_count; i++)
        results[i] = copy.map[source->results[i]];
}

int program_embed(struct program *program, struct kernel *kernel, const struct program *inner,
                  int input, bool is_seed)
{
    struct kernel *source = memory_copy(&inner->functions[ROLE_MAIN], 1, sizeof *source);
    char *formula = memcpy(is_seed ? program->seed_formula : program->formula, inner->formula,
                           sizeof inner->formula);
    for (struct step *step = source->steps; step < source->steps + source->count; step++) {
        step->number += step->op == OP_LOAD ? program->tables.count : 0;
        step->note = step->note == inner->formula ? formula : step->note;
    }
    tables_append(&program->tables, &inner->tables, is_seed, kernel->steps[input].name);
    input = build_cast(kernel, input, source->steps[0].type);
    int results[KERNEL_MAX_RESULTS] = {0};
    kernel_append(results, kernel, source, &input, NULL);
    program->degree = is_seed ? program->degree : inner->degree;
    free(source);
    return results[0];
}

void program_flatten(struct kernel *flat, const struct program *program, enum role role)
{
    const struct kernel *source = &program->functions[role];
    kernel_init(flat, source->target, source->allow_int64, source->steps[0].type);
    if (source->input_count > 1)
        (void)kernel_add_input(flat, source->steps[1].type);
    flat->tables = source->tables;
    flat->result_count = source->result_count;
    kernel_append(flat->results, flat, source, (const int[]){0, 1}, program);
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
