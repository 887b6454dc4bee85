#include "read/formula/graph.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"

/* What follows for a node from its kind, and from its operands. */
static void infer(struct node *node, const struct node *nodes, bool x_is_integer)
{
    const enum node_kind kind = node->kind;
    const bool compares = kind >= NODE_LESS && kind <= NODE_NOT_EQUAL;
    const bool keeps_whole = kind == NODE_NEGATE || kind == NODE_ABS || kind == NODE_MIN ||
                             kind == NODE_MAX || kind == NODE_CHOOSE ||
                             (kind >= NODE_ADD && kind <= NODE_MULTIPLY);
    node->has_x = kind == NODE_X;
    node->is_truth = kind == NODE_CHOOSE;
    node->is_integer =
        keeps_whole || (kind == NODE_POW && nodes[node->operand[1]].kind == NODE_NUMBER);
    node->is_c_integer = keeps_whole || kind == NODE_DIVIDE;
    for (int i = 0; i < node_arity(kind); i++) {
        const struct node *operand = &nodes[node->operand[i]];
        /* A chain of choices is walked in a loop. */
        node->height = int_max(node->height, operand->height + (i < 2));
        node->has_x |= operand->has_x;
        if (kind != NODE_CHOOSE || i > 0) {
            node->is_truth &= operand->is_truth;
            node->is_integer &= operand->is_integer;
            node->is_c_integer &= operand->is_c_integer;
        }
    }
    node->is_truth |= compares;
    node->is_integer |= compares || node_rounds(kind) || (kind == NODE_X && x_is_integer);
    node->is_c_integer |= compares || (kind == NODE_X && x_is_integer);
}

struct node node_of(const struct formula *formula, enum node_kind kind, const int operands[3],
                    bool x_is_integer)
{
    struct node node = {.kind = kind, .operand = {operands[0], operands[1], operands[2]}};
    infer(&node, formula->nodes, x_is_integer);
    return node;
}

int formula_add(struct formula *formula, struct node node)
{
    formula->nodes = memory_grow(formula->nodes, (size_t)formula->count, sizeof *formula->nodes);
    formula->nodes[formula->count] = node;
    return formula->count++;
}

int formula_operate(struct formula *formula, enum node_kind kind, int a, int b)
{
    return formula_add(formula, node_of(formula, kind, (const int[]){a, b, 0}, true));
}

int formula_add_number(struct formula *formula, const mpq_t number)
{
    struct node node = {.kind = NODE_NUMBER, .is_integer = mpz_cmp_ui(mpq_denref(number), 1) == 0};
    mpq_init(node.number);
    mpq_abs(node.number, number);
    const int size = formula_add(formula, node);
    return mpq_sgn(number) < 0 ? formula_operate(formula, NODE_NEGATE, size, 0) : size;
}

static void node_clear(struct node *node)
{
    if (node->kind == NODE_NUMBER)
        mpq_clear(node->number);
    free(node->name);
}

void formula_finish(struct formula *formula, int root)
{
    while (formula->count > root + 1)
        node_clear(&formula->nodes[--formula->count]);
    bool *used = memory_new((size_t)formula->count, sizeof *used);
    for (const struct node *node = formula->nodes; node <= formula_root(formula); node++) {
        for (int i = 0; i < node_arity(node->kind); i++) {
            struct node *operand = &formula->nodes[node->operand[i]];
            if (used[node->operand[i]] && !operand->memo && node_arity(operand->kind))
                operand->memo = ++formula->memo_count;
            used[node->operand[i]] = true;
        }
    }
    free(used);
}

static int copy_node(struct formula *copy, const struct node *source, const int *map,
                     bool x_is_integer)
{
    int operands[3] = {0};
    for (int i = 0; i < node_arity(source->kind); i++)
        operands[i] = map[source->operand[i]];
    struct node node = node_of(copy, source->kind, operands, x_is_integer);
    node.callable = source->callable;
    node.input = source->input;
    if (source->kind == NODE_NUMBER) {
        node = *source;
        mpq_init(node.number);
        mpq_set(node.number, source->number);
    }
    return formula_add(copy, node);
}

void formula_of_subtree(struct formula *copy, struct subtree subtree, bool x_is_integer)
{
    const struct node *nodes = subtree.formula->nodes;
    /* Until a node is copied, its place here says whether it is needed. */
    int *map = memory_new((size_t)subtree.root + 1, sizeof *map);
    map[subtree.root] = true;
    for (int i = subtree.root; i >= 0; i--)
        for (int j = 0; map[i] && i != subtree.variable && j < node_arity(nodes[i].kind); j++)
            map[nodes[i].operand[j]] = true;
    *copy = (struct formula){0};
    for (int i = 0; i <= subtree.root; i++)
        if (map[i])
            map[i] =
                copy_node(copy, i == subtree.variable ? &(struct node){.kind = NODE_X} : &nodes[i],
                          map, x_is_integer);
    formula_finish(copy, map[subtree.root]);
    free(map);
}

/* Does nothing with a number that would change nothing. */
static int operate_on(struct formula *formula, enum node_kind kind, int node, double number)
{
    if (number == (kind == NODE_MULTIPLY || kind == NODE_DIVIDE))
        return node;
    mpq_t exact;
    mpq_init(exact);
    mpq_set_d(exact, number);
    node = formula_operate(formula, kind, node, formula_add_number(formula, exact));
    mpq_clear(exact);
    return node;
}

void formula_in_codes(struct formula *copy, const struct formula *formula, struct coding input,
                      struct coding output)
{
    int *map = memory_new((size_t)formula->count, sizeof *map);
    *copy = (struct formula){0};
    const int code = formula_operate(copy, NODE_X, 0, 0);
    const int x = operate_on(copy, NODE_DIVIDE, operate_on(copy, NODE_SUBTRACT, code, input.offset),
                             input.scale);
    for (int i = 0; i < formula->count; i++)
        map[i] =
            formula->nodes[i].kind == NODE_X ? x : copy_node(copy, &formula->nodes[i], map, true);
    const int scaled = operate_on(copy, NODE_MULTIPLY, map[formula->count - 1], output.scale);
    formula_finish(copy, operate_on(copy, NODE_ADD, scaled, output.offset));
    free(map);
}

void formula_join(struct formula *formula, enum node_kind kind, const struct formula *constant)
{
    const int root = formula->count - 1;
    int *map = memory_new((size_t)constant->count, sizeof *map);
    for (int i = 0; i < constant->count; i++)
        map[i] = copy_node(formula, &constant->nodes[i], map, false);
    formula_finish(formula, formula_operate(formula, kind, root, map[constant->count - 1]));
    free(map);
}

bool formulas_are_equal(const struct formula *a, const struct formula *b)
{
    bool equal = a->count == b->count;
    for (int i = 0; i < a->count && equal; i++) {
        const struct node *x = &a->nodes[i], *y = &b->nodes[i];
        equal = x->kind == y->kind && x->callable == y->callable && x->input == y->input &&
                (x->kind != NODE_NUMBER || mpq_equal(x->number, y->number));
        for (int j = 0; j < node_arity(x->kind); j++)
            equal &= x->operand[j] == y->operand[j];
    }
    return equal;
}

void formula_clear(struct formula *formula)
{
    for (int i = 0; i < formula->count; i++)
        node_clear(&formula->nodes[i]);
    free(formula->nodes);
    *formula = (struct formula){0};
}
