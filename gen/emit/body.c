#include "emit/body.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/build.h"
#include "kernel/loop.h"

/* Makes a step a variable, since it will be written more than once. A cast of one is as good. */
static void repeat(struct body *body, int value)
{
    const struct step *step = &body->printer.kernel->steps[value];
    if (op_is_condition(step->op)) {
        repeat(body, step->operand[0]);
        repeat(body, step->operand[1]);
    } else if (step->op == OP_CAST && !body->is_variable[value]) {
        repeat(body, step->operand[0]);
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

/* MISRA C 10.8: an operator's result is not cast to a wider type or the other signedness. */
static bool is_cast_away(const struct body *body, int value, enum type type)
{
    const struct step *step = &body->kernel.steps[value];
    return is_bare_operator(&body->printer, step) && !op_is_condition(step->op) &&
           (type_is_signed(step->type) != type_is_signed(type) ||
            type_bits(step->type) < type_bits(type));
}

/*
 * gcc looks through a cast that widens a signed operand to an unsigned type, and warns of it
 * although it is written out. It does not where the other operand is a constant.
 */
static bool hides_cast(const struct spec *spec, const struct kernel *kernel,
                       const struct step *step, int operand)
{
    const struct step *own = &kernel->steps[step->operand[operand]];
    if (step->op < OP_ADD || step->op > OP_TEST || op_is_shift(step->op) || op_is_call(step->op) ||
        operand > 1 || build_is_constant(kernel, step->operand[0]) ||
        build_is_constant(kernel, step->operand[1]) ||
        helper_of(spec, kernel, step).symbol != NO_SYMBOL)
        return false;
    for (; own->op == OP_CAST && !type_loses_sign(own->type, step->type);)
        own = &kernel->steps[own->operand[0]];
    return type_loses_sign(own->type, step->type);
}

/* Copies a kernel, with a step for each such cast, so that it can be a variable. */
static void spell_out_casts(struct kernel *kernel, const struct kernel *source,
                            const struct spec *spec)
{
    int map[KERNEL_MAX_STEPS] = {0};
    kernel_copy(kernel, source);
    kernel->count = 0;
    for (int i = 0; i < source->count; i++) {
        struct step step = source->steps[i];
        for (int j = 0; j < op_arity(step.op); j++) {
            step.operand[j] = map[step.operand[j]];
            if (hides_cast(spec, source, &source->steps[i], j) &&
                kernel->count + source->count - i < KERNEL_MAX_STEPS)
                step.operand[j] = build_modular(kernel, OP_CAST, step.type, step.operand[j], 0);
        }
        kernel->steps[map[i] = kernel->count++] = step;
        /* The result of a loop is in its carry, whose name may be another. */
        if (step.op == OP_AFTER && step.name &&
            strcmp(step.name, kernel->steps[step.operand[0]].name) != 0 &&
            kernel->count + source->count - i < KERNEL_MAX_STEPS) {
            const struct step alias = {OP_CAST,
                                       step.type,
                                       .operand = {map[i]},
                                       .range = step.range,
                                       .name = step.name,
                                       .fraction_bits = NO_FRACTION_BITS};
            kernel->steps[map[i] = kernel->count++] = alias;
        }
    }
    for (int i = 0; i < source->result_count; i++)
        kernel->results[i] = map[source->results[i]];
}

/* g++ 5, which is avr-g++, warns of such a cast in an arm of ?: although it is written out. */
static void take_casts_out(struct body *body, int arm)
{
    const struct step *steps = body->printer.kernel->steps;
    if ((steps[arm].op == OP_ADD || steps[arm].op == OP_SUBTRACT) && !body->is_variable[arm]) {
        take_casts_out(body, steps[arm].operand[0]);
        take_casts_out(body, steps[arm].operand[1]);
    }
    for (int value = arm; steps[value].op == OP_CAST; value = steps[value].operand[0])
        body->is_variable[arm] |=
            type_loses_sign(steps[steps[value].operand[0]].type, steps[arm].type);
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
            repeat(body, i);
        if (uses[i] && step->op == OP_LOAD &&
            is_read_through_row(body->printer.outcome, (int)step->number))
            body->is_variable[kernel_row_of(kernel, step)] = true;
        for (int j = 0; uses[i] && op_is_choice(step->op) && j < op_arity(step->op); j++)
            take_casts_out(body, step->operand[j]);
        if (uses[i] && step->op == OP_DIVIDE && step->wraps)
            repeat(body, step->operand[1]);
        for (int j = 0; uses[i] && j < 2 && (step->op == OP_MIN || step->op == OP_MAX); j++)
            repeat(body, step->operand[j]);
        for (int j = 0; uses[i] && step->op != OP_LOAD && step->op != OP_CALL_PAIR &&
                        step->op < OP_NEXT && j < op_arity(step->op);
             j++)
            body->is_variable[step->operand[j]] |=
                is_cast_away(body, step->operand[j], step->type) ||
                hides_cast(body->printer.outcome->reference->spec, kernel, step, j);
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

int body_core(const struct body *body, int value)
{
    const struct step *steps = body->kernel.steps;
    while ((steps[value].op == OP_CAST || steps[value].op == OP_SHIFT_RIGHT) &&
           !body->is_variable[steps[value].operand[0]])
        value = steps[value].operand[0];
    return value;
}

void body_add_assignment(struct text *text, const struct body *body, int value)
{
    if (body->declaration[value] == value)
        text_printf(text, "%s%s_t ", body->reassigned[value] ? "" : "const ",
                    type_name(body->kernel.steps[value].type));
    text_printf(text, "%s = ", body->printer.names[value]);
    add_definition(text, &body->printer, value);
}

/*
 * A step with that operation inside the expression of another, or NO_VALUE. None in the arms of a
 * choice is taken, since a compiler may skip those.
 */
static int find_within(const struct body *body, int value, enum op op)
{
    const struct step *steps = body->kernel.steps, *step = &steps[value];
    for (int i = 0; i < op_arity(step->op) && !op_is_choice(step->op); i++) {
        const int operand = step->operand[i];
        const int found = body->is_variable[operand] ? NO_VALUE
                          : steps[operand].op == op  ? operand
                                                     : find_within(body, operand, op);
        /* A product goes with the shifts and casts of its result. */
        const bool goes_along = op == OP_MULTIPLY && found == operand &&
                                !body->is_variable[value] &&
                                (step->op == OP_CAST || step->op == OP_SHIFT_RIGHT);
        if (found != NO_VALUE)
            return goes_along ? value : found;
    }
    return NO_VALUE;
}

/* Gives a cell, or else a product, a line of its own. False if every statement fits, or has none.
 */
static bool split_long_statement(struct body *body)
{
    for (int i = body->kernel.input_count; i < body->kernel.count; i++) {
        const struct step *step = &body->kernel.steps[i];
        if (!body->is_variable[i] || step->op == OP_AFTER || body->is_if[i])
            continue;
        struct text line = {0};
        body_add_assignment(&line, body, i);
        const size_t width = line.length + strlen(";") +
                             (size_t)INDENT * (1U + (body->loop_ends[i] != NO_VALUE)) +
                             (step->fraction_bits == NO_FRACTION_BITS ? 0 : strlen(" /* Q-10 */"));
        text_clear(&line);
        int part = width > LINE_WIDTH ? find_within(body, i, OP_LOAD) : NO_VALUE;
        part = width > LINE_WIDTH && part == NO_VALUE &&
                       body->kernel.steps[body_core(body, i)].op != OP_MULTIPLY
                   ? find_within(body, i, OP_MULTIPLY)
                   : part;
        if (part != NO_VALUE) {
            body->is_variable[part] = true;
            return true;
        }
    }
    return false;
}

struct body *body_new(const struct symbols *symbols, const struct function *function)
{
    struct body *body = memory_new(1, sizeof *body);
    const struct kernel *kernel = &body->kernel;
    struct kernel *spelt = memory_new(1, sizeof *spelt);
    spell_out_casts(spelt, &function->kernel, symbols->outcome->reference->spec);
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
        find_last_uses(body);
        names_choose(body);
    } while (split_long_statement(body));
    return body;
}
