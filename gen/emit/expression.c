/*
 * Every operand is cast to its step's type. Below 32 bits C may then promote it, to an int whose
 * width varies, so each such result is cast back before anything else sees it.
 */
#include "emit/expression.h"

#include <inttypes.h>

static const struct step *step_of(const struct printer *printer, int value)
{
    return &printer->kernel->steps[value];
}

static bool is_inline(const struct printer *printer, int value)
{
    return !printer->names[value][0];
}

static struct helper printer_helper(const struct printer *printer, const struct step *step)
{
    return helper_of(printer->outcome->reference->spec, printer->kernel, step);
}

bool is_bare_operator(const struct printer *printer, const struct step *step)
{
    return ((step->op >= OP_ADD && step->op < OP_NEXT) || (step->op == OP_NEGATE && step->wraps)) &&
           !op_is_call(step->op) && printer_helper(printer, step).symbol == NO_SYMBOL &&
           type_bits(step->type) > 16;
}

static bool needs_brackets(const struct printer *printer, int value)
{
    return is_inline(printer, value) && is_bare_operator(printer, step_of(printer, value));
}

static void add_load(struct text *text, const struct printer *printer, const struct step *step,
                     const char *macro)
{
    struct text index = {0};
    if (column_has_knots(printer->kernel->tables, step->number))
        text_add(&index, kernel_row_of(printer->kernel, step) == step->operand[0] ? "0" : "1");
    else
        add_value(&index, printer, step->operand[0]);
    add_cell(text, printer->symbols, (int)step->number, index.data, macro);
    text_clear(&index);
}

static void add_operand(struct text *text, const struct printer *printer, int value, enum type type)
{
    const struct step *step = step_of(printer, value);
    if (step->tunable) {
        int place = 0;
        for (int i = 0; i < value; i++)
            place += step_of(printer, i)->tunable;
        if (type != TYPE_U16)
            text_printf(text, "(%s_t)", type_name(type));
        text_printf(text, "%s[%d]", printer->symbols->lane_constants, place);
        return;
    }
    if (step->op == OP_CONSTANT && step->name) {
        add_prefix(text, printer->outcome->reference->spec);
        text_printf(text, "_%s", step->name);
        return;
    }
    if (step->op == OP_CONSTANT) {
        add_literal(text, step->number, type, step->in_hex);
        return;
    }
    /* Of two casts in a row, the first is idle unless it is to the narrower type. */
    if (step->type != type && step->op == OP_CAST && is_inline(printer, value) &&
        type_bits(step->type) >= type_bits(type)) {
        add_operand(text, printer, step->operand[0], type);
        return;
    }
    if (step->type != type)
        text_printf(text, "(%s_t)", type_name(type));
    text_add(text, needs_brackets(printer, value) ? "(" : "");
    add_value(text, printer, value);
    text_add(text, needs_brackets(printer, value) ? ")" : "");
}

static void add_binary(struct text *text, const struct printer *printer, const struct step *step,
                       const char *symbol)
{
    const struct step *a = step_of(printer, step->operand[0]),
                      *b = step_of(printer, step->operand[1]);
    const bool is_sum = step->op == OP_ADD || step->op == OP_SUBTRACT;
    const bool is_shift = step->op == OP_SHIFT_LEFT || step->op == OP_SHIFT_RIGHT;
    if (is_sum && (a->op == OP_ADD || a->op == OP_SUBTRACT) && a->type == step->type)
        add_value(text, printer, step->operand[0]);
    else
        add_operand(text, printer, step->operand[0], step->type);
    text_printf(text, " %s ", symbol);
    if (is_shift && b->op == OP_CONSTANT)
        text_printf(text, "%" PRId64, b->number);
    else
        add_operand(text, printer, step->operand[1], is_shift ? b->type : step->type);
}

void add_assigned(struct text *text, const struct printer *printer, int value, enum type type)
{
    if (step_of(printer, value)->op != OP_CONSTANT && step_of(printer, value)->type == type)
        add_value(text, printer, value);
    else
        add_operand(text, printer, value, type);
}

void add_condition(struct text *text, const struct printer *printer, int value, bool holds)
{
    const struct step *step = step_of(printer, value);
    const struct step *second = step_of(printer, step->operand[1]);
    if (step->op == OP_LESS && !type_is_signed(step->type) && second->op == OP_CONSTANT &&
        second->number == 1) {
        add_operand(text, printer, step->operand[0], step->type);
        text_add(text, holds ? " == 0u" : " != 0u");
        return;
    }
    if (step->op == OP_LESS && step_of(printer, step->operand[0])->op == OP_CONSTANT) {
        const struct step swapped = {OP_LESS, step->type,
                                     .operand = {step->operand[1], step->operand[0]}};
        add_binary(text, printer, &swapped, holds ? ">" : "<=");
        return;
    }
    if (step->op == OP_LESS) {
        add_binary(text, printer, step, holds ? "<" : ">=");
        return;
    }
    text_add_char(text, '(');
    add_binary(text, printer, step, "&");
    text_add(text, holds ? ") != 0u" : ") == 0u");
}

static void add_choice(struct text *text, const struct printer *printer, const struct step *step)
{
    const int *arms = step->operand + (step->op == OP_SELECT);
    text_add_char(text, '(');
    if (step->op == OP_SELECT)
        add_condition(text, printer, step->operand[0], true);
    else
        add_binary(text, printer, step, step->op == OP_MIN ? "<" : ">");
    text_add(text, ") ? ");
    add_operand(text, printer, arms[0], step->type);
    text_add(text, " : ");
    add_operand(text, printer, arms[1], step->type);
}

/* 0 - a, where a cannot itself start with a sign. */
static bool is_signed_negation(const struct printer *printer, const struct step *step)
{
    const struct step *first = step_of(printer, step->operand[0]);
    return step->op == OP_SUBTRACT && type_is_signed(step->type) && first->op == OP_CONSTANT &&
           !first->number && step_of(printer, step->operand[1])->op > OP_NEGATE;
}

static void add_operation(struct text *text, const struct printer *printer, const struct step *step)
{
    static const char *const symbols[] = {
        [OP_ADD] = "+",         [OP_SUBTRACT] = "-",     [OP_MULTIPLY] = "*",
        [OP_SHIFT_LEFT] = "<<", [OP_SHIFT_RIGHT] = ">>", [OP_AND] = "&",
        [OP_OR] = "|",          [OP_XOR] = "^",          [OP_DIVIDE] = "/"};
    if (step->op == OP_NEGATE) {
        if (step->wraps)
            add_literal(text, 0, step->type, false);
        const bool doubled = step_of(printer, step->operand[0])->op == OP_NEGATE;
        text_add(text, step->wraps ? " - " : doubled ? "- " : "-");
        add_operand(text, printer, step->operand[0], step->type);
    } else if (is_signed_negation(printer, step)) {
        text_add_char(text, '-');
        add_operand(text, printer, step->operand[1], step->type);
    } else if (step->op == OP_DIVIDE && step->wraps) {
        text_add_char(text, '(');
        add_operand(text, printer, step->operand[1], step->type);
        text_add(text, " != 0u) ? (");
        add_binary(text, printer, step, "/");
        text_add(text, ") : 0u");
    } else if (step->op <= OP_OR) {
        add_binary(text, printer, step, symbols[step->op]);
    } else {
        add_choice(text, printer, step);
    }
}

static void add_call(struct text *text, const struct printer *printer, const struct step *step)
{
    const struct kernel *callee = &printer->outcome->program->functions[step->number]->kernel;
    text_printf(text, "%s(", printer->symbols->functions[step->number]);
    for (int i = 0; i < op_arity(step->op); i++) {
        text_add(text, i ? ", " : "");
        add_assigned(text, printer, step->operand[i], callee->steps[i].type);
    }
    text_add_char(text, ')');
}

static void add_helper(struct text *text, const struct printer *printer, const struct step *step,
                       const struct helper *helper)
{
    text_printf(text, "%s(", printer->symbols->of[helper->symbol]);
    for (int i = 0; i < op_arity(step->op); i++) {
        text_add(text, i ? ", " : "");
        add_assigned(text, printer, step->operand[i ^ helper->swaps], helper->parameters[i]);
    }
    text_add_char(text, ')');
}

void add_definition(struct text *text, const struct printer *printer, int value)
{
    const struct step *step = step_of(printer, value);
    const struct helper helper = printer_helper(printer, step);
    if (helper.symbol != NO_SYMBOL) {
        add_helper(text, printer, step, &helper);
        return;
    }
    switch (step->op) {
    case OP_CONSTANT:
        add_literal(text, step->number, step->type, false);
        break;
    case OP_CARRY:
    case OP_NEXT:
        add_assigned(text, printer, step->operand[step->op == OP_NEXT], step->type);
        break;
    case OP_CAST:
        if (kernel_reads_low_byte(printer->kernel, step) && is_inline(printer, step->operand[0]))
            add_load(text, printer, step_of(printer, step->operand[0]), "READ_LOW_BYTE");
        else
            add_operand(text, printer, step->operand[0], step->type);
        break;
    case OP_LOAD:
        add_load(text, printer, step, "READ");
        break;
    case OP_CALL:
    case OP_CALL_PAIR:
        add_call(text, printer, step);
        break;
    default:
        if (type_bits(step->type) <= 16)
            text_printf(text, "(%s_t)(", type_name(step->type));
        add_operation(text, printer, step);
        text_add(text, type_bits(step->type) <= 16 ? ")" : "");
    }
}

void add_value(struct text *text, const struct printer *printer, int value)
{
    if (is_inline(printer, value))
        add_definition(text, printer, value);
    else
        text_add(text, printer->names[value]);
}
