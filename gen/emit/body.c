#include "emit/body.h"

#include <stdlib.h>

#include "base/memory.h"

#include "kernel/loop.h"

void body_repeat(struct body *body, int value)
{
    const struct step *step = &body->printer.kernel->steps[value];
    if (op_is_condition(step->op)) {
        body_repeat(body, step->operand[0]);
        body_repeat(body, step->operand[1]);
    } else if (step->op == OP_CAST && !body->is_variable[value]) {
        body_repeat(body, step->operand[0]);
    } else if (step->op != OP_CONSTANT) {
        body->is_variable[value] = true;
    }
}

static void note_reads(struct body *body, int value, int statement)
{
    const struct step *step = &body->printer.kernel->steps[value];
    for (int i = 0; i < op_arity(step->op); i++) {
        if (body->is_variable[step->operand[i]])
            body->last_use[step->operand[i]] = statement;
        else
            note_reads(body, step->operand[i], statement);
    }
}

bool body_reads(const struct body *body, int value, int variable)
{
    const struct step *step = &body->printer.kernel->steps[value];
    bool found = value == variable;
    for (int i = 0; i < op_arity(step->op) && !body->is_variable[value]; i++)
        found |= body_reads(body, step->operand[i], variable);
    return found;
}

/* The carries are assigned in order, so a value that reads an earlier one must be found first. */
static void choose_loop_variables(struct body *body, int after)
{
    const struct step *steps = body->printer.kernel->steps;
    int nexts[LOOP_MAX_CARRIES];
    const int count = loop_list_nexts(nexts, body->printer.kernel, after);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            if (body_reads(body, steps[nexts[i]].operand[1], steps[nexts[j]].operand[0]))
                body->is_variable[steps[nexts[i]].operand[1]] = true;
}

/* Whether a condition serves only two named choices in a row, so that it is written once. */
static bool is_one_branch(const struct body *body, int condition)
{
    const struct kernel *kernel = body->printer.kernel;
    int found = 0;
    for (int i = condition + 1; i < kernel->count && found < 2; i++) {
        const struct step *step = &kernel->steps[i];
        const bool joins =
            step->op == OP_SELECT && step->operand[0] == condition && body->is_variable[i];
        if (found && (!joins || step->note) && (body->is_variable[i] || step->op == OP_SELECT))
            return false;
        found += joins;
    }
    return op_is_condition(kernel->steps[condition].op) && found == body->uses[condition];
}

static void choose_variables(struct body *body)
{
    const struct kernel *kernel = body->printer.kernel;
    const int *uses = body->uses;
    for (int i = 0; i < kernel->count; i++)
        body->is_variable[i] =
            i < kernel->input_count ||
            (uses[i] && (kernel->steps[i].op >= OP_NEXT ||
                         (kernel->steps[i].name && kernel->steps[i].op != OP_CONSTANT)));
    for (int i = 1; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        if (uses[i] > 1 && !is_one_branch(body, i))
            body_repeat(body, i);
        if (uses[i] && step->op == OP_LOAD &&
            is_read_through_row(body->printer.outcome, (int)step->number))
            body->is_variable[kernel_row_of(kernel, step)] = true;
        if (uses[i])
            body->printer.symbols->syntax->demand_variables(body, i);
    }
    for (int i = 1; i < kernel->count; i++)
        if (body->is_variable[i] && kernel->steps[i].op == OP_AFTER)
            choose_loop_variables(body, i);
}

static void find_ifs(struct body *body)
{
    for (int i = 0; i < body->kernel.count; i++) {
        const int choice = arm_choice(body->arms[i]);
        if (body->is_variable[i] && body->arms[i] != NO_ARM)
            body->is_if[choice] = body->is_variable[choice] = true;
    }
}

bool body_is_else_if(const struct body *body, int value)
{
    const struct step *steps = body->kernel.steps;
    const int arm = body->arms[value];
    return arm != NO_ARM && body->is_if[value] && body->uses[value] == 1 &&
           steps[arm_choice(arm)].operand[1 + arm % 2] == value &&
           steps[arm_choice(arm)].type == steps[value].type;
}

/* The input that is stored where a result goes, or NO_VALUE. */
static int overwritten_by(const struct body *body, int result)
{
    const int state = result - (body->kernel.result_count - body->signature->state_count);
    return state >= 0 ? body->signature->parameter_count + state : NO_VALUE;
}

/* How many other results that have yet to be stored read the old value of this one. */
static int count_readers(const struct body *body, int result, int first)
{
    const int old = overwritten_by(body, result);
    int count = 0;
    for (int turn = first; turn < body->kernel.result_count && old != NO_VALUE; turn++)
        count += body->result_order[turn] != result &&
                 body_reads(body, body->kernel.results[body->result_order[turn]], old);
    return count;
}

/* Computes a result before any is stored. A state itself needs a step that copies it. */
static void keep_result(struct body *body, int result)
{
    struct kernel *kernel = &body->kernel;
    const int value = kernel->results[result];
    if (value < kernel->input_count && kernel->count < KERNEL_MAX_STEPS) {
        const struct step *state = &kernel->steps[value];
        body->uses[kernel->count] = 1;
        body->arms[kernel->count] = NO_ARM;
        body->loop_ends[kernel->count] = NO_VALUE;
        kernel->steps[kernel->count] = (struct step){OP_CAST,
                                                     state->type,
                                                     .operand = {value},
                                                     .range = state->range,
                                                     .name = "old",
                                                     .fraction_bits = NO_FRACTION_BITS};
        kernel->results[result] = kernel->count++;
    }
    body->is_variable[kernel->results[result]] = true;
}

/* No statement may read a state after it has been stored. */
static void order_results(struct body *body)
{
    const int count = body->kernel.result_count,
              returned = body->signature->state_count && !body->signature->into;
    int *order = body->result_order;
    for (int turn = 0; turn < count; turn++)
        order[turn] = (turn + returned) % count;
    for (int turn = 0; turn < count - returned; turn++) {
        int best = turn;
        for (int other = turn + 1; other < count - returned; other++)
            best = count_readers(body, order[other], turn) < count_readers(body, order[best], turn)
                       ? other
                       : best;
        const int chosen = order[best], old = overwritten_by(body, chosen);
        order[best] = order[turn];
        order[turn] = chosen;
        for (int later = turn + 1; later < count && old != NO_VALUE; later++)
            if (body_reads(body, body->kernel.results[order[later]], old))
                keep_result(body, order[later]);
    }
}

static void find_last_uses(struct body *body)
{
    const struct kernel *kernel = &body->kernel;
    for (int i = 1; i < kernel->count; i++)
        if (body->is_variable[i])
            note_reads(body, i, i);
    for (int i = 0; i < kernel->result_count; i++) {
        if (body->is_variable[kernel->results[i]])
            body->last_use[kernel->results[i]] = kernel->count;
        else
            note_reads(body, kernel->results[i], kernel->count);
    }
}

bool body_reads_member(const struct body *body)
{
    bool reads = false;
    for (int i = body->signature->parameter_count; i < body->kernel.input_count; i++)
        reads |= body->uses[i] > 0;
    return reads;
}

int body_core(const struct body *body, int value)
{
    const struct step *steps = body->kernel.steps;
    while ((steps[value].op == OP_CAST || steps[value].op == OP_SHIFT_RIGHT) &&
           !body->is_variable[steps[value].operand[0]])
        value = steps[value].operand[0];
    return value;
}

struct body *body_new(const struct symbols *symbols, const struct function *function)
{
    struct body *body = memory_new(1, sizeof *body);
    const struct kernel *kernel = &body->kernel;
    struct kernel *spelt = memory_new(1, sizeof *spelt);
    symbols->syntax->copy_kernel(spelt, &function->kernel, symbols->outcome->reference->spec);
    arms_gather(&body->kernel, spelt);
    free(spelt);
    arms_find(body->arms, kernel, kernel->results, kernel->result_count);
    body->signature = &function->signature;
    body->printer.outcome = symbols->outcome;
    body->printer.symbols = symbols;
    body->printer.kernel = kernel;
    kernel_count_uses(body->uses, kernel);
    loop_find_bodies(body->loop_ends, kernel);
    choose_variables(body);
    find_ifs(body);
    order_results(body);
    do {
        find_ifs(body);
        find_last_uses(body);
        names_choose(body);
    } while (symbols->syntax->split_statement(body));
    return body;
}
