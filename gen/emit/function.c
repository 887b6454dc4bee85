/* A kernel as the lines of a function's body. */
#include "emit/expression.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "emit/branch.h"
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

static void add_row_pointers(struct text *text, const struct body *body, int value, int depth)
{
    const struct kernel *kernel = body->printer.kernel;
    for (int i = value; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        if (body->uses[i] && step->op == OP_LOAD && kernel_row_of(kernel, step) == value &&
            is_read_through_row(body->printer.outcome, (int)step->number)) {
            struct text statement = {0};
            add_row_pointer(&statement, body->printer.symbols, (int)step->number,
                            body->printer.names[value]);
            add_statement(text, &statement, depth, NO_FRACTION_BITS);
            return;
        }
    }
}

static void add_variable(struct text *text, const struct body *body, int value, int depth)
{
    struct text statement = {0};
    body_add_assignment(&statement, body, value);
    add_statement(text, &statement, depth, body->kernel.steps[value].fraction_bits);
    add_row_pointers(text, body, value, depth);
}

static void add_member(struct text *text, const struct body *body, int variable, int value,
                       int depth, bool declares)
{
    const enum type type = body->printer.kernel->steps[variable].type;
    struct text statement = {0};
    if (value == NO_VALUE)
        return;
    if (declares)
        text_printf(&statement, "%s_t ", type_name(type));
    text_printf(&statement, "%s = ", body->printer.names[variable]);
    add_assigned(&statement, &body->printer, value, type);
    add_statement(text, &statement, depth, NO_FRACTION_BITS);
}

/* Writes a statement, with those that share its `if`, and gives the last. */
static int add_statements(struct text *text, const struct body *body, int first, int depth,
                          const struct notes *notes)
{
    struct branch branch;
    if (!branch_find(&branch, body, first, notes)) {
        add_variable(text, body, first, depth);
        return first;
    }
    const struct member *const end = branch.members + branch.count;
    bool has_else = false;
    for (const struct member *member = branch.members; member < end; member++) {
        add_member(text, body, member->statement, member->initial, depth, true);
        has_else |= member->arms[1] != NO_VALUE;
    }
    text_printf(text, "%*sif (", INDENT * depth, "");
    add_condition(text, &body->printer, branch.condition, branch.holds);
    text_add(text, ") {\n");
    for (int side = 0; side <= has_else; side++) {
        for (const struct member *member = branch.members; member < end; member++)
            add_member(text, body, member->statement, member->arms[side], depth + 1, false);
        text_printf(text, "%*s}%s\n", INDENT * depth, "", side < has_else ? " else {" : "");
    }
    for (const struct member *member = branch.members; member < end; member++)
        add_row_pointers(text, body, member->statement, depth);
    return end[-1].statement;
}

/* All loops share one counter, whose name is empty until it has been declared. */
static void add_loop(struct text *text, const struct body *body, int after, int depth,
                     const struct notes *notes, struct text *shared)
{
    const struct kernel *kernel = body->printer.kernel;
    int64_t last = 0;
    const int counter = loop_find_counter(&last, kernel, after);
    const bool declares = counter == NO_VALUE && !shared->length;
    if (declares)
        names_add_counter(shared, body);
    const char *name = text_string(shared);
    if (counter == NO_VALUE)
        text_printf(text, "%*s%s%s = %" PRId64 "u;\n", INDENT * depth, "",
                    declares ? "uint_fast8_t " : "", name, kernel->steps[after].number);
    text_printf(text, "%*sdo {\n", INDENT * depth, "");
    for (int i = 0; i < after; i++)
        if (body->is_variable[i] && body->loop_ends[i] == after && kernel->steps[i].op != OP_CARRY)
            i = add_statements(text, body, i, depth + 1, notes);
    if (counter == NO_VALUE)
        text_printf(text, "%*s%s--;\n", INDENT * (depth + 1), "", name);
    text_printf(text, "%*s} while (%s != ", INDENT * depth, "",
                counter == NO_VALUE ? name : body->printer.names[counter]);
    add_literal(text, counter == NO_VALUE ? 0 : last,
                counter == NO_VALUE ? TYPE_U8 : kernel->steps[counter].type, false);
    text_add(text, ");\n");
}

/* Where statements are being written. */
struct block {
    struct text *text;
    const struct body *body;
    const struct notes *notes;
    int arm, depth;
    int variable;        /* that the arm assigns */
    struct text counter; /* see add_loop */
};

static int add_block(struct block *block);

static bool starts_with_else_if(const struct body *body, int arm)
{
    for (int i = 0; i < body->kernel.count; i++)
        if (body->arms[i] == arm && body->is_variable[i])
            return body_is_else_if(body, i);
    return false;
}

/* From `if`, on a line that has been begun. An arm that goes on choosing comes last. */
static void add_if(const struct block *outer, int choice, int variable)
{
    const struct body *body = outer->body;
    const int *operands = body->kernel.steps[choice].operand;
    const bool holds = !body_is_else_if(body, operands[1]) || body_is_else_if(body, operands[2]);
    text_add(outer->text, "if (");
    add_condition(outer->text, &body->printer, operands[0], holds);
    text_add(outer->text, ") ");
    for (int turn = 0; turn < 2; turn++) {
        const int side = holds ? turn : 1 - turn, value = operands[1 + side];
        struct block inner = {outer->text,      body,     outer->notes, arm_of(choice, side),
                              outer->depth + 1, variable, {0}};
        if (turn && starts_with_else_if(body, inner.arm)) {
            add_if(outer, value, variable);
            return;
        }
        text_add(outer->text, "{\n");
        text_add(&inner.counter, text_string(&outer->counter));
        (void)add_block(&inner);
        if (!body_is_else_if(body, value))
            add_member(outer->text, body, variable, value, inner.depth, false);
        text_printf(outer->text, "%*s}%s", INDENT * outer->depth, "", turn ? "\n" : " else ");
        text_clear(&inner.counter);
    }
}

static void add_choice(const struct block *block, int choice)
{
    const struct body *body = block->body;
    const bool is_own = !body_is_else_if(body, choice);
    if (is_own && body->declaration[choice] == choice)
        text_printf(block->text, "%*s%s_t %s;\n", INDENT * block->depth, "",
                    type_name(body->kernel.steps[choice].type), body->printer.names[choice]);
    text_printf(block->text, "%*s", INDENT * block->depth, "");
    add_if(block, choice, is_own ? choice : block->variable);
    add_row_pointers(block->text, body, choice, block->depth);
}

/* Returns the count of its statements. */
static int add_block(struct block *block)
{
    const struct body *body = block->body;
    struct text *text = block->text;
    int statements = 0;
    for (int i = 0; i < body->kernel.count; i++) {
        const struct step *step = &body->kernel.steps[i];
        if (body->arms[i] != block->arm)
            continue;
        if (i < body->kernel.input_count) {
            if (!body->uses[i] && (!body->signature->from || i < body->signature->parameter_count))
                text_printf(text, "    (void)%s;\n", body->printer.names[i]);
            add_row_pointers(text, body, i, block->depth);
        } else if (step->op == OP_AFTER) {
            if (body->loop_ends[step->operand[1]] == i && body->uses[step->operand[1]])
                add_loop(text, body, i, block->depth, block->notes, &block->counter);
            add_row_pointers(text, body, i, block->depth);
        } else if (body->is_variable[i] &&
                   (body->loop_ends[i] == NO_VALUE || step->op == OP_CARRY)) {
            if (!body_is_else_if(body, i))
                notes_add(text, block->notes, i, block->depth, statements > 0);
            statements++;
            if (body->is_if[i])
                add_choice(block, i);
            else
                i = add_statements(text, body, i, block->depth, block->notes);
        }
    }
    return statements;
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
    struct body *body = body_new(symbols, function);
    const struct kernel *kernel = &body->kernel;
    struct notes *notes = notes_new(body);
    struct block block = {text, body, notes, NO_ARM, depth, NO_VALUE, {0}};
    bool reads_member = false;
    for (int i = function->signature.parameter_count; i < kernel->input_count; i++)
        reads_member |= body->uses[i] > 0;
    if (function->signature.from && !reads_member && !function->signature.state_count)
        text_printf(text, "%*s(void)%s;\n", INDENT * depth, "", function->signature.from);
    const int statements = add_block(&block);
    notes_add(text, notes, kernel->count, depth, statements > 0);
    text_add(text, statements > 1 && !notes_has(notes, kernel->count) ? "\n" : "");
    add_results(text, body, function, depth);
    text_clear(&block.counter);
    notes_free(notes);
    free(body);
}

void add_function_body(struct text *text, const struct symbols *symbols,
                       const struct function *function)
{
    text_add(text, "{\n");
    add_function_statements(text, symbols, function, 1);
    text_add(text, "}\n");
}
