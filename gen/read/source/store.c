/* Stores are tries that share all that they have in common. */
#include "read/source/evaluator.h"

enum { BRANCH_BITS = 2, BRANCHES = 1 << BRANCH_BITS, LEVELS = 10 };
_Static_assert(SOURCE_MAX_WORK < 1 << (BRANCH_BITS * LEVELS - 1),
               "each variable costs work, and needs an id");

struct store {
    const void *child[BRANCHES]; /* stores, and at the last level data */
};

static int branch_of(int id, int level)
{
    return id >> (BRANCH_BITS * (LEVELS - 1 - level)) & (BRANCHES - 1);
}

const struct datum *store_get(const struct store *store, int id)
{
    const void *node = store;
    for (int level = 0; level < LEVELS && node; level++)
        node = ((const struct store *)node)->child[branch_of(id, level)];
    return node;
}

const struct store *store_set(struct evaluator *e, const struct store *store, int id,
                              const struct datum *value)
{
    struct store *path = arena_new(&e->unit.arena, LEVELS * sizeof *path);
    for (int level = 0; level < LEVELS; level++) {
        const void **child = &path[level].child[branch_of(id, level)];
        path[level] = store ? *store : path[level];
        store = *child;
        *child = level + 1 < LEVELS ? (const void *)&path[level + 1] : value;
    }
    return path;
}

struct comparison_of_stores {
    void (*visit)(void *, int id, const struct datum *, const struct datum *);
    void *context;
};

static void compare(const struct comparison_of_stores *c, const void *a, const void *b, int level,
                    int id)
{
    if (a != b && level == LEVELS)
        c->visit(c->context, id, a, b);
    for (int i = 0; i < BRANCHES && a != b && level < LEVELS; i++)
        compare(c, a ? ((const struct store *)a)->child[i] : NULL,
                b ? ((const struct store *)b)->child[i] : NULL, level + 1, id * BRANCHES + i);
}

void store_compare(const struct store *a, const struct store *b,
                   void (*visit)(void *, int id, const struct datum *, const struct datum *),
                   void *context)
{
    compare(&(struct comparison_of_stores){visit, context}, a, b, 0, 0);
}

struct merging {
    struct evaluator *e;
    struct flow *condition;
    const struct store *merged;
};

/* A local that one side lacks has ended there, or has not begun. */
static void merge(void *context, int id, const struct datum *yes, const struct datum *no)
{
    struct merging *m = context;
    struct variable *variable = m->e->run.variables[id];
    if (!spend(m->e, variable->token, 1) || (!yes && !variable->lasts) ||
        (variable->frame && variable->frame->has_ended))
        return;
    yes = yes ? yes : initial_value(m->e, variable);
    no = no ? no : variable->lasts ? initial_value(m->e, variable) : yes;
    const struct datum *chosen = datum_choose(m->e, m->condition, yes, no, variable->token);
    if (chosen->kind == DATUM_NUMBER && flow_is(chosen->flow, NODE_CHOOSE) && !chosen->flow->name &&
        id)
        chosen->flow->name = variable->token->name->text;
    m->merged = store_set(m->e, m->merged, id, chosen);
}

const struct store *store_choose(struct evaluator *e, struct flow *condition,
                                 const struct store *yes, const struct store *no)
{
    struct merging m = {e, condition, no};
    store_compare(yes, no, merge, &m);
    return m.merged;
}
