#include "cost/tally.h"

#include <string.h>

#include "kernel/arms.h"
#include "kernel/loop.h"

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

/* `counted` has a bit for each function whose flash is in the total. */
static struct price tally_function(struct tally *tally, const struct program *program, int function,
                                   uint64_t *counted)
{
    const struct kernel *kernel = &program->functions[function]->kernel;
    struct price total = tally_steps(tally, kernel, 0, kernel->results, kernel->result_count);
    total = price_add(total, cost_of_frame(tally));
    total.bytes = *counted >> function & 1 ? 0 : total.bytes;
    *counted |= (uint64_t)bit(function);
    for (int i = 0; i < kernel->count; i++)
        if (kernel->steps[i].op == OP_CALL)
            total = price_add(
                total, tally_function(tally, program, (int)kernel->steps[i].number, counted));
    return total;
}

static struct price cost_on_core(const struct program *program, const struct target *core)
{
    struct tally tally;
    tally.target = core;
    tally.routine_count = 0;
    uint64_t counted = 0;
    struct price total =
        tally_function(&tally, program, program_find(program, ROLE_MAIN), &counted);
    for (int i = 0; i < tally.routine_count; i++)
        total.bytes += tally.routines[i]->routine_bytes;
    total.bytes += (double)tables_bytes(&program->tables, core);
    return total;
}

struct price cost_of_program(const struct program *program)
{
    const struct target *target = program->main->target;
    if (!target->blends)
        return cost_on_core(program, target);
    struct price total = {0, 0};
    for (int i = 1; i <= target->blends; i++)
        total = price_add(total, cost_on_core(program, target + i));
    return price_times(total, 1.0 / target->blends);
}

struct price cost_estimate(const struct program *program)
{
    const struct price price = cost_of_program(program);
    return (struct price){round(price.time), round(price.bytes)};
}

int cost_multiplies(const struct program *program)
{
    struct kernel unrolled;
    program_unroll(&unrolled, program, ROLE_MAIN);
    int count = 0;
    for (int i = 0; i < unrolled.count; i++)
        count += unrolled.steps[i].op == OP_MULTIPLY;
    return count;
}
