/* The expressions that only Python has. */
#include "read/source/evaluator.h"

static const struct datum *contents(struct evaluator *e, const struct datum *datum)
{
    return datum->kind == DATUM_POINTER ? load(e, datum->location) : datum;
}

const struct datum *python_items(struct evaluator *e, const struct datum *datum,
                                 const struct token *at)
{
    const struct datum *whole = contents(e, datum);
    if (whole->kind == DATUM_LIST || is_poison(whole))
        return whole;
    if (whole->kind == DATUM_DICT)
        return poison(e, at, "fpgen reads a dict only by a key",
                      "write its pairs as a list of tuples");
    if (whole->kind == DATUM_CHOICE && spend(e, at, 1)) {
        const struct datum *yes = python_items(e, whole->items[0], at);
        return datum_choose(e, whole->flow, yes, python_items(e, whole->items[1], at), at);
    }
    if (whole->kind == DATUM_NUMBER && flow_lacks(whole->flow))
        return whole;
    const char *cause = whole->kind == DATUM_UNKNOWN
                            ? PRINT(e, "the elements of %.64s are not known", whole->origin->path)
                            : "this is no list, where one is needed";
    return poison(e, at, cause,
                  "give the list its values in the source; or give the input the name of a "
                  "variable that comes after this");
}

static struct flow *is_none(struct evaluator *e, const struct datum *datum, const struct token *at)
{
    struct flows *g = &e->flows;
    if (datum->kind == DATUM_CHOICE && spend(e, at, 1)) {
        struct flow *yes = is_none(e, datum->items[0], at);
        return flow_choose(g, datum->flow, yes, is_none(e, datum->items[1], at));
    }
    if (datum->kind == DATUM_UNKNOWN && !given_name(e, datum->origin))
        return flow_remark(g, flow_integer(g, 0), REMARK_ASSUMPTION, at->place,
                           PRINT(e, "%.64s is not None", datum->origin->path));
    return datum->kind == DATUM_NUMBER ? flow_is_of_sort(g, datum->flow, SORT_NONE)
                                       : flow_integer(g, 0);
}

static struct flow *is_within(struct evaluator *e, const struct datum *a, const struct datum *b,
                              const struct token *at)
{
    const struct datum *whole = contents(e, b),
                       *list = whole->kind == DATUM_DICT ? whole : python_items(e, whole, at);
    struct flow *holds = list->items ? flow_integer(&e->flows, 0) : as_number(e, list, at)->flow;
    for (size_t i = 0; list->items && i < list->count && list->kind != DATUM_CHOICE;
         i += list->kind == DATUM_DICT ? 2 : 1)
        holds =
            flow_or(&e->flows, holds, as_condition(e, operate(e, "==", a, list->items[i], at), at));
    return list->kind == DATUM_CHOICE
               ? poison(e, at, "this list varies in length", "compare numbers")->flow
               : holds;
}

static struct flow *compare(struct evaluator *e, const char *sign, const struct datum *a,
                            const struct datum *b, const struct token *at)
{
    const bool is_negated = strstr(sign, "not") || *sign == '!';
    struct flow *holds = NULL;
    if (strstr(sign, "in"))
        holds = is_within(e, a, b, at);
    else if (b->kind == DATUM_NUMBER && b->flow->kind == FLOW_NONE && char_is_in(*sign, "i=!"))
        holds = is_none(e, a, at);
    else if (*sign == 'i' && !(a->kind == DATUM_NUMBER && a->scalar.kind == SCALAR_BOOL))
        holds = poison(e, at, "\"is\" compares objects, and not their values", "write ==")->flow;
    else
        return as_condition(e,
                            operate(e,
                                    *sign != 'i' ? sign
                                    : is_negated ? "!="
                                                 : "==",
                                    a, b, at),
                            at);
    return is_negated ? flow_not(&e->flows, holds) : holds;
}

/* Each link is run only where those before it hold. */
static struct flow *run_chain(struct evaluator *e, const struct datum *left,
                              const struct tree *link)
{
    const struct datum *right = evaluate(e, link->a);
    struct flow *holds = compare(e, link->sign, left, right, link->token), *rest = holds;
    struct fork fork;
    if (!link->next || !descend(e, link))
        return holds;
    if (fork_begin(e, &fork, holds))
        rest = run_chain(e, right, link->next);
    (void)fork_else(e, &fork);
    fork_end(e, &fork);
    e->run.depth--;
    return flow_and(&e->flows, holds, rest);
}

static void declare_target(void *context, const struct token *token, const struct tree *statement)
{
    struct evaluator *e = context;
    (void)statement;
    (void)declare(e, token, e->any_type, unset_value(e, e->any_type, token));
}

static bool is_lambda(const struct tree *tree, const void *context)
{
    (void)context;
    return tree->kind == TREE_LAMBDA;
}

static const struct datum *run_comprehension(struct evaluator *e, const struct tree *tree)
{
    const struct datum *source = python_items(e, evaluate(e, tree->b), tree->token),
                       *clobbered = NULL;
    const struct binding *bindings = e->run.bindings;
    if (source->kind != DATUM_LIST)
        clobbered = is_poison(source) ? source : loop_poison(e, tree->token, NULL);
    if (tree_mentions(tree->d, is_lambda, NULL))
        return poison(e, tree->token, "fpgen does not follow a lambda within a comprehension",
                      "write a loop");
    struct datum *list = list_new(e, clobbered ? 1 : source->count, tree->token);
    size_t count = 0;
    /* Only its source sees the names of a class around it. */
    struct record *scope = e->run.frame->scope;
    e->run.frame->scope = NULL;
    python_bindings(&(struct tree){TREE_EACH, .a = tree->a}, declare_target, e);
    const struct checkpoint before = checkpoint_here(e);
    for (size_t i = 0; i < list->count && spend(e, tree->token, 1); i++) {
        assign_tree(e, tree->a, source->kind == DATUM_LIST ? source->items[i] : clobbered);
        const int is_kept =
            tree->c ? flow_decide(&e->flows, as_condition(e, evaluate(e, tree->c), tree->token))
                    : 1;
        if (is_kept < 0)
            clobbered =
                poison(e, tree->token, "the length of this list varies", "write a loop with an if");
        if (is_kept)
            list->items[count++] = evaluate(e, tree->d);
    }
    if (clobbered)
        (void)clobber_changes(e, before, e->run.variable_count, clobbered);
    list->count = count;
    e->run.frame->scope = scope;
    unbind_names(e, bindings);
    list->is_iterator = !tree->sign;
    return clobbered ? clobbered : tree->sign ? object_new(e, list, tree->token) : list;
}

static const struct datum *run_slice(struct evaluator *e, const struct tree *tree)
{
    const struct datum *whole = evaluate(e, tree->a), *list = python_items(e, whole, tree->token);
    const struct tree *parts[] = {tree->b->a, tree->b->b, tree->b->c};
    long values[] = {0, 0, 1}, count = (long)list->count, length = 0;
    bool is_fixed = list->kind == DATUM_LIST;
    for (int i = 0; i < 3; i++)
        is_fixed &= !parts[i] ||
                    constant_index(&values[i], e, as_number(e, evaluate(e, parts[i]), tree->token));
    if (!is_fixed || !values[2])
        return is_poison(list)
                   ? list
                   : poison(e, tree->token, "the ends of this slice vary", "use an index");
    const bool falls = values[2] < 0;
    for (int i = 0; i < 2; i++)
        values[i] = !parts[i] ? (i == falls ? 0 : count) - falls
                              : (long)real_clamp((double)(values[i] + (values[i] < 0 ? count : 0)),
                                                 -falls, (double)(count - falls));
    struct datum *own = list_new(e, list->count, tree->token);
    for (long i = values[0]; falls ? i > values[1] : i < values[1]; i += values[2])
        own->items[length++] = list->items[i];
    own->count = (size_t)length;
    return whole->text
               ? poison(e, tree->token, "fpgen does not follow a slice of an array", "use an index")
               : object_new(e, own, tree->token);
}

static const struct datum *run_dict(struct evaluator *e, const struct tree *tree)
{
    size_t count = 0;
    for (const struct tree *item = tree->items; item; item = item->next)
        count += 2;
    struct datum *dict = list_new(e, count, tree->token);
    dict->kind = DATUM_DICT;
    count = 0;
    for (const struct tree *item = tree->items; item; item = item->next) {
        note_leaf(e, item->a, dict->items[count++] = evaluate(e, item->a));
        note_leaf(e, item->b, dict->items[count++] = evaluate(e, item->b));
    }
    return object_new(e, dict, tree->token);
}

const struct datum *python_evaluate(struct evaluator *e, const struct tree *tree)
{
    switch (tree->kind) {
    case TREE_CHAIN:
        return truth_of(e, run_chain(e, evaluate(e, tree->a), tree->items));
    case TREE_COMPREHENSION:
        return run_comprehension(e, tree);
    case TREE_INDEX:
        return run_slice(e, tree);
    case TREE_DICT:
        return run_dict(e, tree);
    default:
        return NULL;
    }
}

const struct datum *python_operate(struct evaluator *e, const char *sign, const struct datum *a,
                                   const struct datum *b, const struct token *at)
{
    const struct datum *left = contents(e, a), *right = contents(e, b);
    if (left->kind != DATUM_LIST)
        return right->kind == DATUM_LIST
                   ? python_operate(e, strcmp(sign, "*") == 0 ? sign : "", b, a, at)
                   : NULL;
    long times = 1;
    const bool joins = strcmp(sign, "+") == 0 && right->kind == DATUM_LIST;
    if (a->text || b->text ||
        (!joins && !(strcmp(sign, "*") == 0 && constant_index(&times, e, as_number(e, b, at)) &&
                     times >= 0 && (double)times * (double)left->count <= SOURCE_MAX_WORK)))
        return poison(e, at, "fpgen does not follow this arithmetic on a list or an array",
                      "compute with one element");
    struct datum *list = list_new(e, left->count * (size_t)times + (joins ? right->count : 0), at);
    for (size_t i = 0; i < list->count; i++)
        list->items[i] = joins && i >= left->count ? right->items[i - left->count]
                                                   : left->items[i % left->count];
    return a->kind == DATUM_POINTER ? object_new(e, list, at) : list;
}
