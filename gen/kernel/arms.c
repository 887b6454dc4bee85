#include "kernel/arms.h"

int arms_common(const int *arms, int a, int b)
{
    while (a != b && a != NO_ARM && b != NO_ARM) {
        if (a < b)
            a = arms[arm_choice(a)];
        else
            b = arms[arm_choice(b)];
    }
    return a == b ? a : NO_ARM;
}

void arms_find(int arms[KERNEL_MAX_STEPS], const struct kernel *kernel, const int *results,
               int result_count)
{
    bool is_used[KERNEL_MAX_STEPS] = {0};
    for (int i = 0; i < kernel->count; i++)
        arms[i] = NO_ARM;
    for (int i = 0; i < result_count; i++)
        is_used[results[i]] = true;
    for (int i = kernel->count - 1; i >= kernel->input_count; i--) {
        const struct step *step = &kernel->steps[i];
        for (int j = 0; is_used[i] && j < op_arity(step->op); j++) {
            const int operand = step->operand[j];
            const int arm = step->has_arms && j > 0 ? arm_of(i, j - 1) : arms[i];
            if (operand >= kernel->input_count)
                arms[operand] = is_used[operand] ? arms_common(arms, arms[operand], arm) : arm;
            is_used[operand] = true;
        }
    }
    /* All results of a loop stay with it. */
    for (int i = kernel->input_count; i < kernel->count; i++)
        if (is_used[i] && kernel->steps[i].op == OP_AFTER)
            arms[i] = arms[kernel->steps[i].operand[1]];
}

struct gathering {
    struct kernel *gathered;
    const struct kernel *kernel;
    int arms[KERNEL_MAX_STEPS], uses[KERNEL_MAX_STEPS], map[KERNEL_MAX_STEPS];
};

static void gather(struct gathering *g, int arm)
{
    for (int i = 0; i < g->kernel->count; i++) {
        struct step step = g->kernel->steps[i];
        if (g->arms[i] != arm || (!g->uses[i] && step.op != OP_INPUT))
            continue;
        for (int side = 0; side < 2 && step.has_arms; side++)
            gather(g, arm_of(i, side));
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = g->map[step.operand[j]];
        g->map[i] = g->gathered->count++;
        g->gathered->steps[g->map[i]] = step;
    }
}

void arms_gather(struct kernel *gathered, const struct kernel *kernel)
{
    struct gathering g = {gathered, kernel, {0}, {0}, {0}};
    bool has_arms = false;
    kernel_copy(gathered, kernel);
    for (int i = 0; i < kernel->count; i++)
        has_arms |= kernel->steps[i].has_arms;
    if (!has_arms)
        return;
    arms_find(g.arms, kernel, kernel->results, kernel->result_count);
    kernel_count_uses(g.uses, kernel);
    gathered->count = 0;
    gather(&g, NO_ARM);
    for (int i = 0; i < kernel->result_count; i++)
        gathered->results[i] = g.map[kernel->results[i]];
}
