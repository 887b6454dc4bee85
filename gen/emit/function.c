/* A kernel as a function's body: which steps become variables, their names, and the lines. */
#include "emit/expression.h"

#include <stdlib.h>

#include "base/memory.h"

enum { POINT_COLUMN = 80 };

struct body {
    struct printer printer;
    bool is_variable[KERNEL_MAX_STEPS];
    int last_use[KERNEL_MAX_STEPS];    /* the last statement that reads a variable */
    int declaration[KERNEL_MAX_STEPS]; /* the step that first took this one's name */
    bool reassigned[KERNEL_MAX_STEPS];
    const char *notes[KERNEL_MAX_STEPS];
};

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
static bool is_cast_away(const struct kernel *kernel, int value, enum type type)
{
    const struct step *step = &kernel->steps[value];
    return is_bare_operator(kernel, step) && !op_is_condition(step->op) &&
           (type_is_signed(step->type) != type_is_signed(type) ||
            type_bits(step->type) < type_bits(type));
}

/* g++ 5, which is avr-g++, warns of such a cast in an arm of ?: although it is written out. */
static bool troubles_a_choice(const struct kernel *kernel, int value)
{
    const enum type type = kernel->steps[value].type;
    bool found = false;
    for (; kernel->steps[value].op == OP_CAST; value = kernel->steps[value].operand[0])
        found |= type_loses_sign(kernel->steps[kernel->steps[value].operand[0]].type, type);
    return found;
}

static void choose_variables(struct body *body)
{
    const struct kernel *kernel = body->printer.kernel;
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, kernel);
    for (int i = 0; i < kernel->count; i++)
        body->is_variable[i] =
            i == 0 || (uses[i] && kernel->steps[i].name && kernel->steps[i].op != OP_CONSTANT);
    for (int i = 1; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        if (uses[i] > 1)
            repeat(body, i);
        if (uses[i] && step->op == OP_LOAD &&
            is_read_through_row(body->printer.outcome, (int)step->number))
            body->is_variable[step->operand[0]] = true;
        for (int j = 0; uses[i] && op_is_choice(step->op) && j < op_arity(step->op); j++)
            body->is_variable[step->operand[j]] |= troubles_a_choice(kernel, step->operand[j]);
        for (int j = 0; uses[i] && j < 2 && (step->op == OP_MIN || step->op == OP_MAX); j++)
            repeat(body, step->operand[j]);
        for (int j = 0; uses[i] && step->op != OP_LOAD && j < op_arity(step->op); j++)
            body->is_variable[step->operand[j]] |=
                is_cast_away(kernel, step->operand[j], step->type);
    }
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

static const char *suffix_for(enum op op)
{
    switch (op) {
    case OP_SHIFT_RIGHT:
        return "high";
    case OP_CAST:
        return "bits";
    case OP_AND:
        return "low";
    case OP_SHIFT_LEFT:
        return "up";
    case OP_ADD:
        return "plus";
    case OP_MIN:
    case OP_MAX:
        return "limited";
    case OP_SUBTRACT:
    case OP_NEGATE:
        return "rest";
    default:
        return "value";
    }
}

/* Whether the expression written for a step has a product in it. */
static bool has_product(const struct body *body, int value)
{
    const struct step *step = &body->printer.kernel->steps[value];
    bool found = step->op == OP_MULTIPLY;
    for (int i = 0; i < op_arity(step->op); i++)
        found |= !body->is_variable[step->operand[i]] && has_product(body, step->operand[i]);
    return found;
}

/* The name of what an unnamed step leads up to. */
static const char *next_named(const struct kernel *kernel, int value)
{
    while (value < kernel->count &&
           (!kernel->steps[value].name || kernel->steps[value].op == OP_CONSTANT))
        value++;
    return value < kernel->count ? kernel->steps[value].name : "last";
}

/* For a variable that was given no name. */
static void derive_name(char name[32], const struct body *body, int value)
{
    const struct kernel *kernel = body->printer.kernel;
    const struct step *step = &kernel->steps[value];
    int source = value;
    do {
        const struct step *user = &kernel->steps[source];
        source = user->operand[kernel->steps[user->operand[0]].op == OP_CONSTANT &&
                               op_arity(user->op) > 1];
    } while (!body->is_variable[source]);
    if (step->op == OP_LOAD)
        (void)snprintf(name, 32, "%s", kernel->tables->columns[step->number].name);
    else if (step->op == OP_SELECT)
        (void)snprintf(name, 32, "chosen");
    else if (has_product(body, value))
        (void)snprintf(name, 32, "%.14s_product", next_named(kernel, value));
    else
        (void)snprintf(name, 32, "%.14s_%s", body->printer.names[source], suffix_for(step->op));
}

static bool is_public(const struct spec *spec, const char *name)
{
    for (int role = ROLE_MAIN; role < ROLE_COUNT; role++)
        if (function_name(spec, (enum role)role) &&
            strcmp(function_name(spec, (enum role)role), name) == 0)
            return true;
    return false;
}

const char *row_pointer_name(const struct spec *spec)
{
    static const char *const names[ROLE_COUNT] = {"row", "entry", "cells", "constants"};
    const char *const *name = names;
    while (is_public(spec, *name))
        name++;
    return *name;
}

/* A step that updates a named value takes over its variable. Any other name in use is numbered. */
static void choose_name(struct body *body, int value)
{
    const struct step *steps = body->printer.kernel->steps;
    char stem[32], *name = body->printer.names[value];
    if (steps[value].name)
        (void)snprintf(stem, sizeof stem, "%s", steps[value].name);
    else
        derive_name(stem, body, value);
    for (int number = 1;; number++) {
        (void)snprintf(name, sizeof stem, number > 1 ? "%.24s%d" : "%.24s", stem, number % 1000);
        int holder = value - 1;
        while (holder >= 0 && strcmp(body->printer.names[holder], name) != 0)
            holder--;
        if (holder > 0 && steps[value].name && steps[holder].type == steps[value].type &&
            body->last_use[holder] <= value) {
            body->declaration[value] = body->declaration[holder];
            body->reassigned[body->declaration[value]] = true;
            return;
        }
        body->declaration[value] = value;
        if (holder < 0 && !is_public(body->printer.outcome->reference->spec, name))
            return;
    }
}

/* The space before the outermost operator that leaves the line short enough; 0 if there is none. */
static size_t find_break(const char *line, size_t room)
{
    size_t best = 0;
    int depth = 0, best_depth = 1000;
    for (size_t i = 0; i <= room; i++) {
        depth += (line[i] == '(') - (line[i] == ')');
        const bool is_operator = line[i] == ' ' && line[i + 1] &&
                                 strchr("+-?:*/<>&|", line[i + 1]) &&
                                 (line[i + 2] == ' ' || line[i + 2] == line[i + 1]);
        /* A last shift is too short for a line of its own. */
        const bool is_last_shift = strlen(line + i) <= strlen(" >> 10)");
        const bool follows_mark = i && line[i] == ' ' && strchr("=,", line[i - 1]) && !best;
        if (follows_mark)
            best = i;
        if (is_operator && !is_last_shift && i > room / 3 && depth <= best_depth) {
            best = i;
            best_depth = depth;
        }
    }
    return best;
}

static void add_statement(struct text *text, struct text *statement, int fraction_bits)
{
    const char *rest = statement->data;
    int indent = 4;
    const size_t width = LINE_WIDTH - (fraction_bits == NO_FRACTION_BITS ? 0 : sizeof "/* Q-10 */");
    for (size_t at;
         strlen(rest) + (size_t)indent >= width &&
         (at = find_break(rest, (size_t)i64_min(LINE_WIDTH - indent, (int64_t)strlen(rest) - 1))) !=
             0;
         indent = 8) {
        text_printf(text, "%*s%.*s\n", indent, "", (int)at, rest);
        rest += at + 1;
    }
    text_printf(text, "%*s%s;", indent, "", rest);
    if (fraction_bits != NO_FRACTION_BITS)
        text_printf(text, "%*s/* Q%d */", int_max(1, POINT_COLUMN - indent - (int)strlen(rest) - 1),
                    "", fraction_bits);
    text_add_char(text, '\n');
    text_clear(statement);
}

/* A note stands above the unnamed variables that only lead up to its step, too. */
static void place_notes(struct body *body)
{
    const struct step *steps = body->printer.kernel->steps;
    for (int i = 1; i < body->printer.kernel->count; i++) {
        int first = i;
        for (int j = i - 1; j > 0 && !(body->is_variable[j] && steps[j].name); j--)
            first = body->is_variable[j] && body->last_use[j] <= i ? j : first;
        if (body->is_variable[i] && steps[i].note)
            body->notes[first] = steps[i].note;
    }
}

static bool chooses_row(const struct body *body, int value)
{
    const struct kernel *kernel = body->printer.kernel;
    for (const struct step *step = kernel->steps + value; step < kernel->steps + kernel->count;
         step++)
        if (step->op == OP_LOAD && step->operand[0] == value &&
            is_read_through_row(body->printer.outcome, (int)step->number))
            return true;
    return false;
}

static void add_row_pointer(struct text *text, const struct body *body, int value)
{
    const struct spec *spec = body->printer.outcome->reference->spec;
    struct text statement = {0};
    if (!chooses_row(body, value))
        return;
    text_printf(&statement, "const struct %s_row *const %s = &%s_rows[%s]", spec->name,
                row_pointer_name(spec), spec->name, body->printer.names[value]);
    add_statement(text, &statement, NO_FRACTION_BITS);
}

static void add_variable(struct text *text, const struct body *body, int value, bool is_first)
{
    const struct step *step = &body->printer.kernel->steps[value];
    const char *note = body->notes[value];
    text_add(text, note && !is_first ? "\n" : "");
    if (note && strlen(note) + strlen("    /*  */") <= LINE_WIDTH) {
        text_printf(text, "    /* %s */\n", note);
    } else if (note) {
        text_add(text, "    /*\n");
        add_comment_lines(text, "     * ", note);
        text_add(text, "     */\n");
    }
    struct text statement = {0};
    if (body->declaration[value] == value)
        text_printf(&statement, "%s%s_t ", body->reassigned[value] ? "" : "const ",
                    type_name(step->type));
    text_printf(&statement, "%s = ", body->printer.names[value]);
    add_definition(&statement, &body->printer, value);
    add_statement(text, &statement, step->fraction_bits);
    add_row_pointer(text, body, value);
}

void add_function_body(struct text *text, const struct outcome *outcome, enum role role)
{
    const struct spec *spec = outcome->reference->spec;
    const struct kernel *kernel = &outcome->program->functions[role];
    struct body *body = memory_new(1, sizeof *body);
    body->printer.outcome = outcome;
    body->printer.kernel = kernel;
    choose_variables(body);
    place_notes(body);
    (void)snprintf(body->printer.names[0], sizeof *body->printer.names, "%s",
                   parameter_name(spec, role, 0));
    for (int i = 1; i < kernel->count; i++)
        if (body->is_variable[i])
            choose_name(body, i);
    text_add(text, "{\n");
    if (!body->last_use[0])
        text_printf(text, "    (void)%s;\n", body->printer.names[0]);
    add_row_pointer(text, body, 0);
    int statements = 0;
    for (int i = 1; i < kernel->count; i++)
        if (body->is_variable[i])
            add_variable(text, body, i, statements++ == 0);
    text_add(text, statements > 1 ? "\n" : "");
    for (int i = 0; i < kernel->result_count; i++) {
        struct text statement = {0};
        if (role == ROLE_BOTH)
            text_printf(&statement, "*%s = ", parameter_name(spec, role, i + 1));
        else
            text_add(&statement, "return ");
        add_value(&statement, &body->printer, kernel->results[i]);
        add_statement(text, &statement, NO_FRACTION_BITS);
    }
    text_add(text, "}\n");
    free(body);
}
