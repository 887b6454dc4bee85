/* An outline as the lines of a Rust function. */
#include "emit/rust/printer.h"

#include <inttypes.h>

#include "kernel/loop.h"

static size_t begin_line(struct rust_text *out, int depth)
{
    const size_t start = out->text.length;
    text_printf(&out->text, "%*s", INDENT * depth, "");
    return start;
}

void rust_end_line(struct rust_text *out, size_t start)
{
    out->is_too_wide |= out->text.length - start > LINE_WIDTH;
    text_add_char(&out->text, '\n');
}

static void add_value_line(struct rust_text *out, const struct body *body, int value,
                           enum type type, int depth)
{
    const size_t start = begin_line(out, depth);
    rust_add_as(out, &body->printer, value, type);
    rust_end_line(out, start);
}

/* All before the value. */
static void add_target(struct rust_text *out, const struct body *body, int variable, bool declares,
                       bool changes)
{
    text_add(&out->text, !declares ? "" : changes ? "let mut " : "let ");
    rust_add_name(&out->text, body->printer.names[variable]);
    text_add(&out->text, declares ? ": " : "");
    if (declares)
        add_type(&out->text, body->printer.outcome->reference->spec,
                 body->kernel.steps[variable].type);
    text_add(&out->text, " = ");
}

static void end_statement(struct rust_text *out, size_t start, const char *mark, int fraction_bits)
{
    text_add(&out->text, mark);
    if (fraction_bits != NO_FRACTION_BITS)
        text_printf(&out->text, " // Q%d", fraction_bits);
    rust_end_line(out, start);
}

/* From `if` to the last brace. It returns the start of the last line. */
static size_t add_choice(struct rust_text *out, const struct body *body, const struct step *choice,
                         int depth, size_t start)
{
    const size_t before = out->text.length;
    text_add(&out->text, "if ");
    rust_add_condition(out, &body->printer, choice->operand[0], true);
    const size_t after_condition = out->text.length;
    for (int side = 1; side <= 2; side++) {
        text_add(&out->text, side == 1 ? " { " : " } else { ");
        rust_add_as(out, &body->printer, choice->operand[side], choice->type);
    }
    text_add(&out->text, " }");
    if (out->text.length - before <= MOST_CHOICE_WIDTH)
        return start;
    out->text.data[out->text.length = after_condition] = '\0';
    for (int side = 1; side <= 2; side++) {
        text_add(&out->text, side == 1 ? " {" : " else {");
        rust_end_line(out, start);
        add_value_line(out, body, choice->operand[side], choice->type, depth + 1);
        start = begin_line(out, depth);
        text_add_char(&out->text, '}');
    }
    return start;
}

void rust_add_variable(struct rust_text *out, const struct body *body, int value, int depth)
{
    const struct step *step = &body->kernel.steps[value];
    const bool is_new = body->declaration[value] == value;
    const int core = step->op == OP_NEXT && !body->is_variable[step->operand[1]] &&
                             body->kernel.steps[step->operand[1]].type == step->type
                         ? step->operand[1]
                         : value;
    size_t start = begin_line(out, depth);
    if (is_new || !rust_add_update(out, &body->printer, core, body->printer.names[value])) {
        add_target(out, body, value, is_new, body->reassigned[value]);
        if (body->kernel.steps[core].op == OP_SELECT)
            start = add_choice(out, body, &body->kernel.steps[core], depth, start);
        else
            rust_add_definition(out, &body->printer, value);
    }
    end_statement(out, start, ";", step->fraction_bits);
}

static void add_assignment(struct rust_text *out, const struct body *body,
                           const struct statement *own)
{
    const size_t start = begin_line(out, own->depth);
    const struct step *value = &body->kernel.steps[own->value];
    if (own->kind == STATEMENT_ROW) {
        text_printf(&out->text, "let %s = ",
                    body->printer.symbols->tables[body->kernel.tables->columns[value->number].table]
                        .row_pointer);
        rust_add_row(out, &body->printer, own->variable, value);
    } else if (own->kind == STATEMENT_DECLARE || body->is_variable[own->value] ||
               !rust_add_update(out, &body->printer, own->value,
                                body->printer.names[own->variable])) {
        add_target(out, body, own->variable, own->kind == STATEMENT_DECLARE, true);
        rust_add_as(out, &body->printer, own->value, body->kernel.steps[own->variable].type);
    }
    end_statement(out, start, ";", NO_FRACTION_BITS);
}

static void add_loop_end(struct rust_text *out, const struct outline *outline,
                         const struct statement *own)
{
    const struct kernel *kernel = &outline->body->kernel;
    const int indent = INDENT * own->depth;
    int64_t last = 0;
    const int counter = loop_find_counter(&last, kernel, own->value);
    const char *name =
        counter == NO_VALUE ? outline->counter.data : outline->body->printer.names[counter];
    if (own->kind == STATEMENT_END_LOOP) {
        if (counter == NO_VALUE)
            text_printf(&out->text, "%*s%s = %s.wrapping_sub(1);\n", indent + INDENT, "", name,
                        name);
        text_printf(&out->text, "%*s}\n", indent, "");
        return;
    }
    if (counter == NO_VALUE)
        text_printf(&out->text, "%*slet mut %s: u8 = %" PRId64 ";\n", indent, "", name,
                    kernel->steps[own->value].number);
    text_printf(&out->text, "%*swhile %s != ", indent, "", name);
    rust_add_literal(&out->text, counter == NO_VALUE ? 0 : last,
                     counter == NO_VALUE ? TYPE_U8 : kernel->steps[counter].type, false);
    text_add(&out->text, " {\n");
}

/* A body that is being written, and the value that it ends with. */
struct rust_walk {
    struct rust_text *out;
    const struct outline *outline;
    int returned;
    enum type type;
};

/* The first statement after one that is no blank line. */
static const struct statement *following(const struct outline *outline, const struct statement *own)
{
    while (++own < outline->statements + outline->count)
        if (own->kind != STATEMENT_GAP && own->kind != STATEMENT_NOTE)
            return own;
    return NULL;
}

/* Whether a new variable would only be given on by the next statement. Its value then ends the
 * block in its place. */
static bool is_tail(const struct rust_walk *walk, const struct statement *own)
{
    const struct body *body = walk->outline->body;
    const int variable = own->variable;
    if (variable == NO_VALUE || body->declaration[variable] != variable ||
        (own->kind != STATEMENT_DEFINE && own->kind != STATEMENT_IF &&
         own->kind != STATEMENT_END_IF))
        return false;
    while (own->kind != STATEMENT_DEFINE &&
           !(own->kind == STATEMENT_END_IF && own->variable == variable))
        for (own++; own->kind != STATEMENT_END_IF;)
            own++;
    const struct statement *next = following(walk->outline, own);
    const int given = !next                          ? walk->returned
                      : next->kind == STATEMENT_GIVE ? next->value
                                                     : NO_VALUE;
    return given != NO_VALUE &&
           rust_is_only(&body->printer, given,
                        next ? body->kernel.steps[next->variable].type : walk->type, variable);
}

/* rustfmt's editions differ on a short choice that ends a function, but not on a return. */
static void add_tail(struct rust_text *out, const struct body *body, int value, int depth,
                     bool ends_function)
{
    const struct step *step = &body->kernel.steps[value];
    size_t start = begin_line(out, depth);
    if (step->op != OP_SELECT) {
        rust_add_definition(out, &body->printer, value);
        end_statement(out, start, "", step->fraction_bits);
        return;
    }
    text_add(&out->text, "if ");
    rust_add_condition(out, &body->printer, step->operand[0], true);
    end_statement(out, start, " {", NO_FRACTION_BITS);
    start = begin_line(out, depth + 1);
    text_add(&out->text, ends_function ? "return " : "");
    rust_add_as(out, &body->printer, step->operand[1], step->type);
    end_statement(out, start, ends_function ? ";" : "", NO_FRACTION_BITS);
    text_printf(&out->text, "%*s}%s\n", INDENT * depth, "", ends_function ? "" : " else {");
    add_value_line(out, body, step->operand[2], step->type, depth + !ends_function);
    if (!ends_function)
        text_printf(&out->text, "%*s}\n", INDENT * depth, "");
}

static void add_if(const struct rust_walk *walk, const struct statement *own)
{
    const struct body *body = walk->outline->body;
    const size_t start = begin_line(walk->out, own->depth);
    if (own->variable != NO_VALUE && !is_tail(walk, own))
        add_target(walk->out, body, own->variable,
                   body->declaration[own->variable] == own->variable,
                   body->reassigned[own->variable]);
    text_add(&walk->out->text, own->kind == STATEMENT_IF ? "if " : "} else if ");
    rust_add_condition(walk->out, &body->printer, own->value, own->holds);
    end_statement(walk->out, start, " {", NO_FRACTION_BITS);
}

/* Returns whether it ended its block with a value. */
static bool add_statement(const struct rust_walk *walk, const struct statement *own,
                          bool follows_tail)
{
    struct rust_text *out = walk->out;
    const struct body *body = walk->outline->body;
    const int indent = INDENT * own->depth;
    const bool ends = own->kind != STATEMENT_IF && is_tail(walk, own);
    if (own->kind == STATEMENT_GAP && !follows_tail) {
        text_add_char(&out->text, '\n');
    } else if (own->kind == STATEMENT_NOTE) {
        notes_add(&out->text, walk->outline->notes, own->value, indent, rust_add_comment);
    } else if (own->kind == STATEMENT_UNUSED) {
        text_printf(&out->text, "%*slet _ = ", indent, "");
        rust_add_name(&out->text, body->printer.names[own->value]);
        text_add(&out->text, ";\n");
    } else if (own->kind == STATEMENT_DEFINE && ends) {
        add_tail(out, body, own->variable, own->depth, !following(walk->outline, own));
    } else if (own->kind == STATEMENT_DEFINE) {
        rust_add_variable(out, body, own->variable, own->depth);
    } else if (own->kind == STATEMENT_ROW || own->kind == STATEMENT_DECLARE ||
               own->kind == STATEMENT_SET) {
        add_assignment(out, body, own);
    } else if (own->kind == STATEMENT_IF || own->kind == STATEMENT_ELSE_IF) {
        add_if(walk, own);
    } else if (own->kind == STATEMENT_GIVE && !follows_tail) {
        add_value_line(out, body, own->value, body->kernel.steps[own->variable].type, own->depth);
    } else if (own->kind == STATEMENT_ELSE || own->kind == STATEMENT_END_IF) {
        text_printf(&out->text, "%*s}%s\n", indent, "",
                    own->kind == STATEMENT_ELSE          ? " else {"
                    : own->variable != NO_VALUE && !ends ? ";"
                                                         : "");
    } else if (own->kind == STATEMENT_LOOP || own->kind == STATEMENT_END_LOOP) {
        add_loop_end(out, walk->outline, own);
    }
    return ends || (follows_tail && own->kind <= STATEMENT_NOTE);
}

void rust_add_statements(struct rust_text *out, const struct outline *outline, int returned,
                         enum type type)
{
    const struct rust_walk walk = {out, outline, returned, type};
    bool has_ended = false;
    for (size_t i = 0; i < outline->count; i++)
        has_ended = add_statement(&walk, &outline->statements[i], has_ended);
    if (returned != NO_VALUE && !has_ended)
        add_value_line(out, outline->body, returned, type, outline->depth);
}
