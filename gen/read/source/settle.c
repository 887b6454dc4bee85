/* From the graph to a formula. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/assemble.h"
#include "read/formula/graph.h"
#include "read/source/evaluator.h"

static struct flow *wrapped(struct flows *g, struct flow *a, const struct source_limit *limit)
{
    struct flow *first = flow_integer(g, -limit->range.lo),
                *size = flow_integer(g, power_of_two(limit->bits));
    if (limit->range.lo == 0)
        return flow_call(g, "mod", 2, (struct flow *[]){a, size});
    return flow_operate(
        g, NODE_SUBTRACT,
        flow_call(g, "mod", 2, (struct flow *[]){flow_operate(g, NODE_ADD, a, first), size}),
        first);
}

/* How many times a node has a term: it is the term, or a whole number times it. Else 0. */
static double multiple_of(const struct flow *a, const struct flow *term)
{
    const bool is_scaled = flow_is(a, NODE_MULTIPLY) && a->operand[0]->kind == FLOW_NUMBER &&
                           a->operand[0]->is_integer && fabs(a->operand[0]->machine) < 0x1p40 &&
                           a->operand[1]->hash == term->hash;
    return a->hash == term->hash ? 1 : is_scaled ? a->operand[0]->machine : 0;
}

/* A loop that adds one term stays short. NULL if it is no such sum. */
static struct flow *short_sum(struct flows *g, struct flow *a, struct flow *term)
{
    if (a->kind == FLOW_NUMBER && a->machine == 0)
        return term;
    const bool has_start = multiple_of(a, term) == 0 && flow_is(a, NODE_ADD);
    const double count = term->is_constant ? 0 : multiple_of(has_start ? a->operand[1] : a, term);
    struct flow *all =
        count > 0 ? flow_operate(g, NODE_MULTIPLY, flow_integer(g, count + 1), term) : NULL;
    return all && has_start ? flow_operate(g, NODE_ADD, a->operand[0], all) : all;
}

static struct flow *settle_one(struct flows *g, struct flow *f)
{
    struct flow own = {f->kind,
                       f->operation,
                       f->count,
                       .text = f->text,
                       .input = f->input,
                       .is_integer = f->is_integer,
                       .is_truth = f->is_truth},
                *sum = NULL;
    if (f->kind < FLOW_SAME)
        return f;
    for (int i = 0; i < 3; i++)
        own.operand[i] = i < f->count ? f->operand[i]->settled : f;
    if (f->kind == FLOW_SAME)
        return f->limit && f->limit->is_passed && f->limit->kind == LIMIT_WRAPS
                   ? wrapped(g, own.operand[0], f->limit)
                   : own.operand[0];
    if (flow_is(f, NODE_ADD) && (sum = short_sum(g, own.operand[0], own.operand[1])) != NULL)
        return sum;
    return flow_is(f, NODE_CHOOSE) && own.operand[1]->hash == own.operand[2]->hash
               ? own.operand[1]
               : flow_add(g, own);
}

/* It settles all that is needed, up to that node. */
struct flow *flow_settle(struct flows *g, struct flow *flow)
{
    for (; g->settled_count <= (size_t)flow->id; g->settled_count++) {
        struct flow *f = g->node[g->settled_count];
        if (!f->is_needed)
            continue;
        f->settled = settle_one(g, f);
        if (!f->settled->name && f->settled->count && !f->settled->is_constant)
            f->settled->name = f->name;
    }
    return flow->settled;
}

void lowered_pass(struct lowered_function *lowered, struct source_limit *limit)
{
    struct flows *g = &lowered->evaluator->flows;
    limit->is_passed = true;
    if (limit->kind == LIMIT_WRAPS && g->settled_count > (size_t)limit->flow->id)
        g->settled_count = (size_t)limit->flow->id;
}

struct formula_builder {
    struct formula *formula;
    const struct scope *scope;
    struct problem *problem;
};

static int add_plain(const struct formula_builder *l, enum node_kind kind, int a, int b, int c)
{
    return formula_add(l->formula, node_of(l->formula, kind, (const int[]){a, b, c}, false));
}

static int add_integer(const struct formula_builder *l, long value)
{
    mpq_t number;
    mpq_init(number);
    mpq_set_si(number, value, 1);
    const int node = formula_add_number(l->formula, number);
    mpq_clear(number);
    return node;
}

static int add_node(const struct formula_builder *l, const struct flow *f, const int operands[3])
{
    if (f->kind == FLOW_NUMBER)
        return formula_add_number(l->formula, f->exact);
    if (f->kind == FLOW_PARAMETER)
        return formula_add_text(l->formula, f->text, l->scope, l->problem);
    /* The root of -1 has no value. */
    if (flow_lacks(f))
        return add_plain(l, NODE_SQRT, add_integer(l, -1), 0, 0);
    if (f->kind == FLOW_CALL && !f->input)
        return formula_add_builtin(l->formula, builtin_find(f->text, f->count), operands,
                                   l->problem);
    const int index = add_plain(l,
                                f->kind == FLOW_INPUT  ? NODE_X
                                : f->kind == FLOW_CALL ? NODE_CALL
                                                       : f->operation,
                                operands[0], operands[1], operands[2]);
    struct node *node = &l->formula->nodes[index];
    node->input = f->kind == FLOW_INPUT ? f->input : 0;
    node->callable = f->kind == FLOW_CALL ? l->scope->callables[f->input - 1] : NULL;
    return index;
}

/* NO_NODE on failure. */
static int lower(const struct formula_builder *l, struct flows *g, struct flow *root,
                 bool has_names)
{
    size_t count = 0;
    struct flow **list = flow_walk(&count, g, root);
    int index = 0;
    for (size_t i = 0; i < count && index != NO_NODE; i++) {
        struct flow *f = list[i];
        int operands[3] = {0};
        for (int j = 0; j < f->count; j++)
            operands[j] = -1 - f->operand[j]->mark;
        index = add_node(l, f, operands);
        f->mark = -1 - index;
        struct node *node = index == NO_NODE ? NULL : &l->formula->nodes[index];
        if (node && (l->formula->count > FORMULA_MAX_NODES || node->height > FORMULA_MAX_HEIGHT)) {
            problem_set(l->problem, STATUS_BAD_INPUT, (struct place){0},
                        "the function has over %d terms, or over %d in a row", FORMULA_MAX_NODES,
                        FORMULA_MAX_HEIGHT);
            problem_set_fix(l->problem,
                            "shorten its loops; or give a table of points in \"curves\"");
            index = NO_NODE;
        } else if (node) {
            node->is_integer |= f->is_integer && f->kind != FLOW_NAN && !flow_is(f, NODE_CHOOSE);
            node->name = has_names && f->name && node->has_x && !node->name
                             ? memory_copy_string(f->name)
                             : node->name;
        }
    }
    free(list);
    return index;
}

static bool finish(struct formula *formula, int root)
{
    if (root == NO_NODE)
        formula_clear(formula);
    else
        formula_finish(formula, root);
    return root != NO_NODE;
}

bool lowered_formula(struct formula *formula, struct lowered_function *lowered, int result,
                     const struct scope *scope, struct problem *problem)
{
    struct flows *g = &lowered->evaluator->flows;
    *formula = (struct formula){0};
    return finish(formula, lower(&(struct formula_builder){formula, scope, problem}, g,
                                 flow_settle(g, lowered->evaluator->answers[result]), true));
}

bool lowered_initial(struct formula *formula, struct lowered_function *lowered, int state,
                     const struct scope *scope, struct problem *problem)
{
    struct flows *g = &lowered->evaluator->flows;
    *formula = (struct formula){0};
    return finish(formula, lower(&(struct formula_builder){formula, scope, problem}, g,
                                 flow_settle(g, lowered->states[state].initial), false));
}

bool lowered_limit_formula(struct formula *formula, struct lowered_function *lowered,
                           const struct source_limit *limit, const char *where,
                           const struct scope *scope, struct problem *problem)
{
    struct flows *g = &lowered->evaluator->flows;
    const struct formula_builder l = {formula, scope, problem};
    struct flow *root = flow_settle(g, limit->flow->operand[0]);
    *formula = (struct formula){0};
    if (!limit->is_unguarded)
        root = flow_choose(g, flow_settle(g, limit->flow->operand[1]), root, flow_integer(g, 0));
    const int index = lower(&l, g, root, false);
    if (index == NO_NODE || !where)
        return finish(formula, index);
    const int condition = formula_add_text(formula, where, scope, problem);
    return finish(formula, condition == NO_NODE
                               ? NO_NODE
                               : add_plain(&l, NODE_CHOOSE, condition, index, add_integer(&l, 0)));
}
