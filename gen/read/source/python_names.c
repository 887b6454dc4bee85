/* Python declares a name by assigning to it. */
#include "read/source/evaluator.h"

static void visit_targets(const struct tree *target,
                          void (*visit)(void *, const struct token *, const struct tree *),
                          void *context)
{
    if (target->kind == TREE_NAME)
        visit(context, target->token, NULL);
    for (const struct tree *item = target->kind == TREE_CALL ? NULL : target->items; item;
         item = item->next)
        visit_targets(item, visit, context);
}

void python_bindings(const struct tree *tree,
                     void (*visit)(void *, const struct token *, const struct tree *),
                     void *context)
{
    const struct tree *parts[] = {tree->a, tree->b, tree->c, tree->d, tree->items};
    if (tree->kind == TREE_ASSIGN || tree->kind == TREE_EACH)
        visit_targets(tree->a, visit, context);
    else if (tree->kind == TREE_DECLARATION)
        visit(context, tree->token, NULL);
    for (size_t i = 0; i < sizeof parts / sizeof(struct tree *); i++) {
        for (const struct tree *part = parts[i]; part; part = part->next) {
            if (tree->kind == TREE_GLOBAL)
                visit(context, part->token, tree);
            else
                python_bindings(part, visit, context);
        }
    }
}

static bool is_declared_by(const struct tree *target, const struct declaration *within)
{
    return !within ? target->kind == TREE_NAME
                   : target->kind == TREE_MEMBER && target->a->kind == TREE_NAME &&
                         target->a->token->name == within->formals->token->name;
}

/* NULL unless each target gets a value of its own. */
static struct declaration *declare_targets(struct evaluator *e, const struct tree *target,
                                           struct tree *value, struct declaration like)
{
    struct declaration *own = NULL;
    while (value->kind == TREE_ASSIGN && !value->sign)
        value = value->b;
    if (is_declared_by(target, like.within)) {
        own = arena_copy(&e->unit.arena, &like, sizeof like);
        own->token = target->token;
        own->initial = value;
        if (value->kind == TREE_LIST || value->kind == TREE_TUPLE || value->kind == TREE_DICT ||
            value->kind == TREE_CALL)
            unit_add_list(&e->unit, own);
        own->namesake = own->token->name->declarations;
        return own->token->name->declarations = own;
    }
    if (target->kind != TREE_TUPLE || value->kind != TREE_TUPLE)
        return NULL;
    bool is_integer = true;
    value = value->items;
    for (target = target->items; target && value; target = target->next, value = value->next)
        is_integer &= (own = declare_targets(e, target, value, like)) != NULL;
    return is_integer && !target && !value ? own : NULL;
}

void python_declare(struct evaluator *e, struct tree *tree, struct record *owner,
                    const struct declaration *within)
{
    struct declaration *own = tree->kind == TREE_DECLARATION && !within ? tree->declaration : NULL;
    if (tree->kind == TREE_ASSIGN && !tree->sign) {
        tree->declaration =
            declare_targets(e, tree->a, tree->b,
                            (struct declaration){DECLARES_VARIABLE, .type = e->any_type,
                                                 .owner = owner, .within = within});
        python_declare(e, tree->b, owner, within);
    } else if (tree->kind == TREE_TRY) {
        python_declare(e, tree->a, owner, within);
    } else if (own && own->kind == DECLARES_CLASS) {
        /* A dataclass takes its members as arguments. */
        own->type->record->is_filled = own->decorators != NULL;
        python_declare(e, own->body, own->type->record, NULL);
    } else if (own && own->body && owner && own->formals && token_is(own->token, "__init__")) {
        python_declare(e, own->body, owner, own);
    }
    for (struct tree *item = tree->kind == TREE_BLOCK ? tree->items : NULL; item; item = item->next)
        python_declare(e, item, owner, within);
}
