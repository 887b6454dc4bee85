/* The variables that C and its compilers need, beyond those that a reader does. */
#include "emit/body.h"

#include "kernel/build.h"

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

static void demand_variables(struct body *body, int value)
{
    const struct kernel *kernel = &body->kernel;
    const struct step *step = &kernel->steps[value];
    for (int j = 0; op_is_choice(step->op) && j < op_arity(step->op); j++)
        take_casts_out(body, step->operand[j]);
    if (step->op == OP_DIVIDE && step->wraps)
        body_repeat(body, step->operand[1]);
    for (int j = 0; j < 2 && (step->op == OP_MIN || step->op == OP_MAX); j++)
        body_repeat(body, step->operand[j]);
    for (int j = 0; step->op != OP_LOAD && step->op != OP_CALL_PAIR && step->op < OP_NEXT &&
                    j < op_arity(step->op);
         j++)
        body->is_variable[step->operand[j]] |=
            is_cast_away(body, step->operand[j], step->type) ||
            hides_cast(body->printer.outcome->reference->spec, kernel, step, j);
}

void add_defining_statement(struct text *text, const struct body *body, int value)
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
        add_defining_statement(&line, body, i);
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

const struct output_syntax C_SYNTAX = {"->", NULL, spell_out_casts, demand_variables,
                                       split_long_statement};
