/* An outline as the lines of a C function. */
#include "emit/expression.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "emit/outline.h"
#include "kernel/loop.h"

enum { POINT_COLUMN = 80 };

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

static void add_statement(struct text *text, struct text *statement, int depth, int fraction_bits)
{
    const char *rest = statement->data;
    int indent = INDENT * depth;
    const size_t width = LINE_WIDTH - (fraction_bits == NO_FRACTION_BITS ? 0 : sizeof "/* Q-10 */");
    for (size_t at;
         strlen(rest) + (size_t)indent >= width &&
         (at = find_break(rest, (size_t)i64_min(LINE_WIDTH - indent, (int64_t)strlen(rest) - 1))) !=
             0;
         indent = INDENT * (depth + 1)) {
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

static void add_assignment(struct text *text, const struct body *body, const struct statement *own)
{
    const struct step *step = &body->kernel.steps[own->variable];
    const char *name = body->printer.names[own->variable];
    struct text statement = {0};
    if (own->kind == STATEMENT_DEFINE) {
        add_defining_statement(&statement, body, own->variable);
    } else if (own->kind == STATEMENT_ROW) {
        add_row_pointer(&statement, body->printer.symbols,
                        (int)body->kernel.steps[own->value].number, name);
    } else {
        if (own->kind == STATEMENT_DECLARE)
            text_printf(&statement, "%s_t ", type_name(step->type));
        text_printf(&statement, "%s = ", name);
        add_assigned(&statement, &body->printer, own->value, step->type);
    }
    add_statement(text, &statement, own->depth,
                  own->kind == STATEMENT_DEFINE ? step->fraction_bits : NO_FRACTION_BITS);
}

static void add_loop_end(struct text *text, const struct outline *outline,
                         const struct statement *own)
{
    const struct kernel *kernel = &outline->body->kernel;
    const char *name = outline->counter.data;
    const int indent = INDENT * own->depth;
    int64_t last = 0;
    const int counter = loop_find_counter(&last, kernel, own->value);
    if (own->kind == STATEMENT_LOOP) {
        if (counter == NO_VALUE)
            text_printf(text, "%*s%s%s = %" PRId64 "u;\n", indent, "",
                        own->declares ? "uint_fast8_t " : "", name,
                        kernel->steps[own->value].number);
        text_printf(text, "%*sdo {\n", indent, "");
    } else if (counter == NO_VALUE) {
        text_printf(text, "%*s%s--;\n%*s} while (%s != 0u);\n", indent + INDENT, "", name, indent,
                    "", name);
    } else {
        text_printf(text, "%*s} while (%s != ", indent, "", outline->body->printer.names[counter]);
        add_literal(text, last, kernel->steps[counter].type, false);
        text_add(text, ");\n");
    }
}

static void add_if(struct text *text, const struct body *body, const struct statement *own)
{
    const int indent = INDENT * own->depth;
    if (own->variable != NO_VALUE && body->declaration[own->variable] == own->variable)
        text_printf(text, "%*s%s_t %s;\n", indent, "",
                    type_name(body->kernel.steps[own->variable].type),
                    body->printer.names[own->variable]);
    text_printf(text, "%*s%sif (", indent, "", own->kind == STATEMENT_IF ? "" : "} else ");
    add_condition(text, &body->printer, own->value, own->holds);
    text_add(text, ") {\n");
}

static void add_outlined(struct text *text, const struct outline *outline,
                         const struct statement *own)
{
    const int indent = INDENT * own->depth;
    switch (own->kind) {
    case STATEMENT_GAP:
        text_add_char(text, '\n');
        break;
    case STATEMENT_NOTE:
        notes_add(text, outline->notes, own->value, indent, add_comment);
        break;
    case STATEMENT_UNUSED:
        text_printf(text, "%*s(void)%s;\n", indent, "", outline->body->printer.names[own->value]);
        break;
    case STATEMENT_IF:
    case STATEMENT_ELSE_IF:
        add_if(text, outline->body, own);
        break;
    case STATEMENT_ELSE:
    case STATEMENT_END_IF:
        text_printf(text, "%*s}%s\n", indent, "", own->kind == STATEMENT_ELSE ? " else {" : "");
        break;
    case STATEMENT_LOOP:
    case STATEMENT_END_LOOP:
        add_loop_end(text, outline, own);
        break;
    default:
        add_assignment(text, outline->body, own);
    }
}

static void add_results(struct text *text, const struct body *body, const struct function *function,
                        int depth)
{
    const struct signature *signature = &function->signature;
    for (int turn = 0; turn < body->kernel.result_count; turn++) {
        const int i = body->result_order[turn];
        struct text statement = {0};
        if (i >= body->kernel.result_count - signature->state_count)
            text_printf(&statement, "%s->%s = ", signature->from, signature->results[i]);
        else if (signature->into)
            text_printf(&statement, "%s->%s = ", signature->into, signature->results[i]);
        else if (signature->results[i])
            text_printf(&statement, "*%s = ", signature->results[i]);
        else
            text_add(&statement, "return ");
        add_assigned(&statement, &body->printer, body->kernel.results[i],
                     result_type(body->printer.outcome->reference->spec, function, i));
        add_statement(text, &statement, depth, NO_FRACTION_BITS);
    }
}

void add_function_statements(struct text *text, const struct symbols *symbols,
                             const struct function *function, int depth)
{
    struct outline outline = outline_of(symbols, function, depth);
    if (function->signature.from && !body_reads_member(outline.body) &&
        !function->signature.state_count)
        text_printf(text, "%*s(void)%s;\n", INDENT * depth, "", function->signature.from);
    for (size_t i = 0; i < outline.count; i++)
        add_outlined(text, &outline, &outline.statements[i]);
    add_results(text, outline.body, function, depth);
    outline_clear(&outline);
}

void add_function_body(struct text *text, const struct symbols *symbols,
                       const struct function *function)
{
    text_add(text, "{\n");
    add_function_statements(text, symbols, function, 1);
    text_add(text, "}\n");
}
