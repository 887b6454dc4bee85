#include "kernel/append.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "kernel/analysis.h"
#include "kernel/build.h"
#include "kernel/loop.h"
#include "kernel/program.h"
#include "kernel/truncated.h"

struct copy {
    struct kernel *kernel;
    const struct kernel *source;
    const struct program *program;
    int map[KERNEL_MAX_STEPS], uses[KERNEL_MAX_STEPS], ends[KERNEL_MAX_STEPS];
};

/* With a program, calls and loops are replaced by the steps that they run. */
static void append(int results[MAX_RESULTS], struct kernel *kernel, const struct kernel *source,
                   const int *inputs, const struct program *program);

static int append_high_product(const struct copy *copy, const struct step *call,
                               const int *operands)
{
    struct kernel *routine = memory_new(1, sizeof *routine);
    int returned[MAX_RESULTS] = {0};
    truncated_routine(routine, copy->source->target, copy->source->steps[call->operand[0]].type,
                      call->type);
    append(returned, copy->kernel, routine, operands, NULL);
    free(routine);
    return returned[0];
}

static void copy_step(struct copy *copy, int index)
{
    struct step step = copy->source->steps[index];
    for (int j = 0; j < op_arity(step.op); j++)
        step.operand[j] = copy->map[step.operand[j]];
    if (op_is_call(step.op) && copy->program) {
        int returned[MAX_RESULTS] = {0};
        append(returned, copy->kernel, &copy->program->functions[step.number]->kernel, step.operand,
               copy->program);
        copy->map[index] = returned[0];
    } else if (step.op == OP_HIGH_PRODUCT && copy->program) {
        copy->map[index] = append_high_product(copy, &copy->source->steps[index], step.operand);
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

static void append(int results[MAX_RESULTS], struct kernel *kernel, const struct kernel *source,
                   const int *inputs, const struct program *program)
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

void kernel_append(int results[MAX_RESULTS], struct kernel *kernel, const struct kernel *source,
                   const int *inputs)
{
    append(results, kernel, source, inputs, NULL);
}

static void begin_like(struct kernel *kernel, int inputs[MAX_ARGUMENTS],
                       const struct kernel *source)
{
    kernel_init(kernel, source->target, source->allow_int64, source->steps[0].type);
    for (int i = 1; i < source->input_count; i++)
        inputs[i] = kernel_add_input(kernel, source->steps[i].type);
    kernel->tables = source->tables;
    kernel->result_count = source->result_count;
}

void kernel_inline(struct kernel *inlined, const struct kernel *source,
                   const struct program *program)
{
    int map[KERNEL_MAX_STEPS] = {0}, uses[KERNEL_MAX_STEPS];
    begin_like(inlined, map, source);
    kernel_count_uses(uses, source);
    for (int i = source->input_count; i < source->count; i++) {
        struct step step = source->steps[i];
        const struct function *callee =
            op_is_call(step.op) ? program->functions[step.number] : NULL;
        int returned[MAX_RESULTS] = {0};
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = map[step.operand[j]];
        if (uses[i] && callee && callee->is_inline)
            kernel_append(returned, inlined, &callee->kernel, step.operand);
        else if (uses[i])
            returned[0] = kernel_push(inlined, &step);
        map[i] = returned[0];
    }
    for (int i = 0; i < source->result_count; i++)
        inlined->results[i] = map[source->results[i]];
}

void kernel_unroll(struct kernel *unrolled, const struct kernel *source,
                   const struct program *program)
{
    int inputs[MAX_ARGUMENTS] = {0};
    begin_like(unrolled, inputs, source);
    append(unrolled->results, unrolled, source, inputs, program ? program : &(struct program){0});
}

void kernel_clamp_input(struct kernel *kernel, struct span domain, const char *name,
                        const char *note)
{
    struct kernel *whole = memory_new(1, sizeof *whole);
    kernel_copy(whole, kernel);
    kernel->count = kernel->input_count;
    kernel->steps[0].range = range_of_type(kernel->steps[0].type);
    const int within = build_cast(kernel, build_clamp(kernel, 0, domain.first, domain.last),
                                  kernel->steps[0].type);
    if (within && name)
        (void)build_name(kernel, within, name, note);
    kernel_append(kernel->results, kernel, whole, &within);
    free(whole);
}

void kernel_guard(struct kernel *kernel, struct span domain)
{
    if (!analysis_is_guarded(kernel, domain))
        kernel_clamp_input(kernel, domain, "x_in",
                           "Even for an input outside its domain, no read may leave a table, and "
                           "no divisor be 0.");
}
