#include "emit/outline.h"

#include <stdlib.h>

#include "base/memory.h"
#include "emit/branch.h"
#include "kernel/loop.h"

/* Where statements are being added. */
struct block {
    struct outline *outline;
    int arm, depth;
    int variable; /* that the arm assigns */
    bool has_counter;
};

static struct statement *add(const struct block *block, enum statement_kind kind, int variable,
                             int value)
{
    struct outline *outline = block->outline;
    outline->statements =
        memory_grow(outline->statements, outline->count, sizeof *outline->statements);
    outline->statements[outline->count] =
        (struct statement){kind, block->depth, variable, .value = value};
    return &outline->statements[outline->count++];
}

static struct block within_block(const struct block *outer)
{
    struct block inner = *outer;
    inner.depth++;
    return inner;
}

static void add_note(const struct block *block, int statement, bool after_gap)
{
    if (!notes_has(block->outline->notes, statement))
        return;
    if (after_gap)
        add(block, STATEMENT_GAP, NO_VALUE, NO_VALUE);
    add(block, STATEMENT_NOTE, NO_VALUE, statement);
}

static void add_row(const struct block *block, int value)
{
    const struct body *body = block->outline->body;
    const struct kernel *kernel = &body->kernel;
    for (int i = value; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        if (body->uses[i] && step->op == OP_LOAD && kernel_row_of(kernel, step) == value &&
            is_read_through_row(body->printer.outcome, (int)step->number)) {
            add(block, STATEMENT_ROW, value, i);
            return;
        }
    }
}

/* Adds a statement, with those that share its `if`, and gives the last. */
static int add_statements(const struct block *block, int first)
{
    struct branch branch;
    if (!branch_find(&branch, block->outline->body, first, block->outline->notes)) {
        add(block, STATEMENT_DEFINE, first, first);
        add_row(block, first);
        return first;
    }
    const struct block inner = within_block(block);
    const struct member *const end = branch.members + branch.count;
    bool has_else = false;
    for (const struct member *member = branch.members; member < end; member++) {
        if (member->initial != NO_VALUE)
            add(block, STATEMENT_DECLARE, member->statement, member->initial);
        has_else |= member->arms[1] != NO_VALUE;
    }
    add(block, STATEMENT_IF, NO_VALUE, branch.condition)->holds = branch.holds;
    for (int side = 0; side <= has_else; side++) {
        for (const struct member *member = branch.members; member < end; member++)
            if (member->arms[side] != NO_VALUE)
                add(&inner, STATEMENT_SET, member->statement, member->arms[side]);
        add(block, side < has_else ? STATEMENT_ELSE : STATEMENT_END_IF, NO_VALUE, NO_VALUE);
    }
    for (const struct member *member = branch.members; member < end; member++)
        add_row(block, member->statement);
    return end[-1].statement;
}

static void add_loop(struct block *block, int after)
{
    const struct body *body = block->outline->body;
    const struct block inner = within_block(block);
    const bool needs_counter = loop_find_counter(&(int64_t){0}, &body->kernel, after) == NO_VALUE;
    add(block, STATEMENT_LOOP, NO_VALUE, after)->declares = needs_counter && !block->has_counter;
    block->has_counter |= needs_counter;
    for (int i = 0; i < after; i++)
        if (body->is_variable[i] && body->loop_ends[i] == after &&
            body->kernel.steps[i].op != OP_CARRY)
            i = add_statements(&inner, i);
    add(block, STATEMENT_END_LOOP, NO_VALUE, after);
}

static int add_block(struct block *block);

static bool starts_with_else_if(const struct body *body, int arm)
{
    for (int i = 0; i < body->kernel.count; i++)
        if (body->arms[i] == arm && body->is_variable[i])
            return body_is_else_if(body, i);
    return false;
}

/* All but the end of an `if`. An arm that goes on choosing comes last. */
static void add_arms(const struct block *outer, enum statement_kind kind, int choice, int variable)
{
    const struct body *body = outer->outline->body;
    const int *operands = body->kernel.steps[choice].operand;
    const bool holds = !body_is_else_if(body, operands[1]) || body_is_else_if(body, operands[2]);
    add(outer, kind, choice == variable ? variable : NO_VALUE, operands[0])->holds = holds;
    for (int turn = 0; turn < 2; turn++) {
        const int side = holds ? turn : 1 - turn, value = operands[1 + side];
        struct block inner = within_block(outer);
        inner.arm = arm_of(choice, side);
        inner.variable = variable;
        if (turn && starts_with_else_if(body, inner.arm)) {
            add_arms(outer, STATEMENT_ELSE_IF, value, variable);
            return;
        }
        if (turn)
            add(outer, STATEMENT_ELSE, NO_VALUE, NO_VALUE);
        (void)add_block(&inner);
        if (!body_is_else_if(body, value))
            add(&inner, STATEMENT_GIVE, variable, value);
    }
}

static void add_choice(const struct block *block, int choice)
{
    const bool is_own = !body_is_else_if(block->outline->body, choice);
    add_arms(block, STATEMENT_IF, choice, is_own ? choice : block->variable);
    add(block, STATEMENT_END_IF, is_own ? choice : NO_VALUE, NO_VALUE);
    add_row(block, choice);
}

/* Returns the count of its variables. */
static int add_block(struct block *block)
{
    const struct body *body = block->outline->body;
    int statements = 0;
    for (int i = 0; i < body->kernel.count; i++) {
        const struct step *step = &body->kernel.steps[i];
        if (body->arms[i] != block->arm)
            continue;
        if (i < body->kernel.input_count) {
            if (!body->uses[i] && (!body->signature->from || i < body->signature->parameter_count))
                add(block, STATEMENT_UNUSED, NO_VALUE, i);
            add_row(block, i);
        } else if (step->op == OP_AFTER) {
            if (body->loop_ends[step->operand[1]] == i && body->uses[step->operand[1]])
                add_loop(block, i);
            add_row(block, i);
        } else if (body->is_variable[i] &&
                   (body->loop_ends[i] == NO_VALUE || step->op == OP_CARRY)) {
            if (!body_is_else_if(body, i))
                add_note(block, i, statements > 0);
            statements++;
            if (body->is_if[i])
                add_choice(block, i);
            else
                i = add_statements(block, i);
        }
    }
    return statements;
}

struct outline outline_of(const struct symbols *symbols, const struct function *function, int depth)
{
    struct outline outline = {.body = body_new(symbols, function), .depth = depth};
    struct block block = {&outline, NO_ARM, depth, .variable = NO_VALUE};
    const int end = outline.body->kernel.count;
    outline.notes = notes_new(outline.body);
    names_add_counter(&outline.counter, outline.body);
    const int statements = add_block(&block);
    add_note(&block, end, statements > 0);
    if (statements > 1 && !notes_has(outline.notes, end))
        add(&block, STATEMENT_GAP, NO_VALUE, NO_VALUE);
    return outline;
}

void outline_clear(struct outline *outline)
{
    text_clear(&outline->counter);
    notes_free(outline->notes);
    free(outline->statements);
    free(outline->body);
}
