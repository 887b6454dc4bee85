#include "cost/tally.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "kernel/append.h"
#include "kernel/arms.h"
#include "kernel/build.h"
#include "kernel/loop.h"
#include "kernel/stage/stage.h"

/* Of each choice that has arms, only the slower one takes time. */
static void tally_arms(struct tally *tally, const int *results, int result_count)
{
    const struct kernel *kernel = tally->kernel;
    int arms[KERNEL_MAX_STEPS];
    double times[2 * KERNEL_MAX_STEPS] = {0};
    arms_find(arms, kernel, results, result_count);
    for (int i = tally->first; i < kernel->count; i++) {
        const double before = tally->total.time, yes = times[arm_of(i, 0)],
                     no = times[arm_of(i, 1)];
        if (tally->uses[i])
            tally_add(tally, i);
        if (arms[i] != NO_ARM)
            times[arms[i]] += tally->total.time - before + real_max(yes, no);
        tally->total.time -= real_min(yes, no);
    }
}

static struct price tally_steps(struct tally *tally, const struct kernel *kernel, int first,
                                const int *results, int result_count)
{
    tally->kernel = kernel;
    tally->first = first;
    tally->has_loops = false;
    tally->branch = NO_VALUE;
    bool has_arms = false;
    const size_t count = (size_t)kernel->count;
    memset(tally->uses, 0, count * sizeof *tally->uses);
    memset(tally->narrowed, true, count);
    memset(tally->calls, false, count);
    memset(tally->needs_low, false, count);
    for (int i = 0; i < result_count; i++) {
        tally->uses[results[i]]++;
        tally->narrowed[results[i]] = false;
        tally->needs_low[results[i]] = true;
    }
    for (int i = kernel->count - 1; i >= first; i--) {
        const struct step *step = &kernel->steps[i];
        tally->has_loops |= step->op == OP_AFTER;
        has_arms |= step->has_arms;
        for (int j = 0; tally->uses[i] && j < op_arity(step->op); j++) {
            tally->uses[step->operand[j]]++;
            tally->needs_low[step->operand[j]] |=
                step->op != OP_SHIFT_RIGHT ||
                operand_of(tally, step, 1)->range.lo < tally->target->word_bits;
            if (type_bits(step->type) >= type_bits(kernel->steps[step->operand[j]].type))
                tally->narrowed[step->operand[j]] = false;
        }
    }
    if (tally->has_loops)
        loop_find_bodies(tally->loop_ends, kernel);
    tally->total = (struct price){0, 0};
    if (has_arms)
        tally_arms(tally, results, result_count);
    for (int i = first; i < kernel->count && !has_arms; i++)
        if (tally->uses[i])
            tally_add(tally, i);
    return tally->total;
}

struct price cost_of_steps(const struct kernel *kernel, int first, const int *values, int count)
{
    struct tally tally;
    tally.target = kernel->target;
    tally.routine_count = 0;
    return tally_steps(&tally, kernel, first, values, count);
}

/* The saving and restoring of registers, from the most words that are live at once. */
static struct price cost_of_frame(const struct tally *tally)
{
    const struct kernel *kernel = tally->kernel;
    const struct target *target = tally->target;
    bool live[KERNEL_MAX_STEPS] = {0}, calls = false;
    int words = 0, saved = 0;
    for (int i = kernel->count - 1; i > 0; i--) {
        const struct step *step = &kernel->steps[i];
        if (tally->uses[i] && step->op == OP_NEXT && !live[step->operand[1]]) {
            live[step->operand[1]] = true;
            words += 1 << width_of(target, type_bits(step->type));
        }
        if (!tally->uses[i] || step->op <= OP_CONSTANT || step->op >= OP_NEXT)
            continue;
        words -= live[i] ? 1 << width_of(target, type_bits(step->type)) : 0;
        if (tally->calls[i])
            saved = int_max(saved, words - target->free_words + target->words_lost_to_call);
        calls |= tally->calls[i];
        for (int j = 0; j < op_arity(step->op); j++) {
            const struct step *operand = operand_of(tally, step, j);
            if (!live[step->operand[j]] && operand->op != OP_CONSTANT)
                words += 1 << width_of(target, type_bits(operand->type));
            live[step->operand[j]] = true;
        }
        saved = int_max(saved, words - target->free_words);
    }
    const struct price frame = price_add(target->leave, price_times(target->each_save, saved));
    return saved || calls ? price_add(frame, target->first_save) : frame;
}

/* A member of a struct takes one instruction for each word to read or write. */
static struct price cost_of_members(const struct function *function, const struct target *core)
{
    const struct kernel *kernel = &function->kernel;
    struct price total = {0, 0};
    for (int i = function->signature.parameter_count;
         i < kernel->input_count && function->signature.from; i++)
        total =
            price_add(total, price_times(core->add[0], 1 << width_of(core, build_bits(kernel, i))));
    for (int i = function->signature.into ? 0
                                          : kernel->result_count - function->signature.state_count;
         i < kernel->result_count; i++)
        total = price_add(
            total,
            price_times(core->add[0], 1 << width_of(core, build_bits(kernel, kernel->results[i]))));
    /* A core that counts cycles takes two for an access. */
    total.time *= core->word_bits < 32 ? 2 : 1;
    return total;
}

/* `counted` has a flag for each function whose flash is in the total. */
static struct price tally_function(struct tally *tally, const struct program *program, int index,
                                   bool *counted)
{
    const struct function *function = program->functions[index];
    const struct kernel *kernel = &function->kernel;
    struct kernel *inlined = program->stages ? memory_new(1, sizeof *inlined) : NULL;
    if (inlined)
        kernel_inline(inlined, kernel, program);
    kernel = inlined && !inlined->invalid ? inlined : kernel;
    struct price total = tally_steps(tally, kernel, 0, kernel->results, kernel->result_count);
    total =
        price_add(price_add(total, cost_of_frame(tally)), cost_of_members(function, tally->target));
    total.bytes = counted[index] ? 0 : total.bytes;
    counted[index] = true;
    for (int i = 0; i < kernel->count; i++)
        if (op_is_call(kernel->steps[i].op))
            total = price_add(
                total, tally_function(tally, program, (int)kernel->steps[i].number, counted));
    free(inlined);
    return total;
}

/* NAME_init compares each setting with both ends of its domain. */
static struct price cost_of_checks(const struct kernel *init, const struct target *core)
{
    enum {
        ADDITIONS_IN_CHECK = 8
    }; /* a load, two constants, two comparisons with their branches, and the number */
    return price_times(core->add[width_of(core, 16)], ADDITIONS_IN_CHECK * init->input_count);
}

/* NAME_init stores each state's first value, and then returns or goes on to the settings. */
static struct price cost_of_start(const struct function *call, const struct target *core)
{
    struct price total = call->signature.state_count
                             ? price_add(core->leave, price_times(core->add[0], 2))
                             : (struct price){0, 0};
    for (int i = 0; i < call->signature.state_count; i++)
        total = price_add(
            total,
            price_times(core->add[0],
                        1 << width_of(
                            core, build_bits(&call->kernel, call->signature.parameter_count + i))));
    return total;
}

/* The time is that of the function with the role. The flash is that of NAME_init too. */
static struct price cost_on_core(const struct program *program, enum role role,
                                 const struct target *core)
{
    struct tally tally;
    tally.target = core;
    tally.routine_count = 0;
    bool counted[MAX_STAGES] = {false};
    const int init = program_find(program, ROLE_INIT);
    const int call = program_find(program, ROLE_CALL);
    struct price total = tally_function(
        &tally, program, call == NO_VALUE ? program_find(program, ROLE_MAIN) : call, counted);
    const struct price start =
        call == NO_VALUE ? (struct price){0, 0} : cost_of_start(program->functions[call], core);
    total = (struct price){role == ROLE_INIT ? start.time : total.time, total.bytes + start.bytes};
    if (init != NO_VALUE) {
        const struct price own = price_add(tally_function(&tally, program, init, counted),
                                           cost_of_checks(&program->functions[init]->kernel, core));
        total = (struct price){total.time + (role == ROLE_INIT ? own.time : 0),
                               total.bytes + own.bytes};
    }
    for (int i = 0; i < tally.routine_count; i++)
        total.bytes += tally.routines[i]->routine_bytes;
    total.bytes += (double)tables_bytes(&program->tables, core);
    return total;
}

static struct price cost_of_role(const struct program *program, enum role role)
{
    const struct target *target = program->main->target;
    if (!target->blends)
        return cost_on_core(program, role, target);
    struct price total = {0, 0};
    for (int i = 1; i <= target->blends; i++)
        total = price_add(total, cost_on_core(program, role, target + i));
    return price_times(total, 1.0 / target->blends);
}

struct price cost_of_program(const struct program *program)
{
    return cost_of_role(program, ROLE_MAIN);
}

double cost_of_init(const struct program *program)
{
    return round(cost_of_role(program, ROLE_INIT).time);
}

struct price cost_estimate(const struct program *program)
{
    const struct price price = cost_of_program(program);
    return (struct price){round(price.time), round(price.bytes)};
}

static int count_multiplies(const struct program *program, const struct kernel *kernel)
{
    int uses[KERNEL_MAX_STEPS], ends[KERNEL_MAX_STEPS], count = 0;
    kernel_count_uses(uses, kernel);
    loop_find_bodies(ends, kernel);
    for (int i = 0; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        const int own = op_is_call(step->op)
                            ? count_multiplies(program, &program->functions[step->number]->kernel)
                        : step->op == OP_HIGH_PRODUCT ? HIGH_PRODUCT_MULTIPLIES
                                                      : step->op == OP_MULTIPLY;
        count += uses[i] ? own * (ends[i] == NO_VALUE ? 1 : (int)kernel->steps[ends[i]].number) : 0;
    }
    return count;
}

int cost_multiplies(const struct program *program)
{
    const int call = program_find(program, ROLE_CALL);
    return count_multiplies(program,
                            call == NO_VALUE ? program->main : &program->functions[call]->kernel);
}
