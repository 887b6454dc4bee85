/*
 * Finds what any part of the file may change, so that the rest can count as constant. A change has
 * a depth: 0 for the variable itself, 1 for an element, a member or what it points to, and so on.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

enum { DEEPEST = 6 }; /* deeper changes count as this deep, which ends the search */

struct hidden_local {
    struct meanings *meanings;
    struct declaration *local;
};

struct change_scanner {
    struct evaluator *e;
    const struct declaration *function;
    struct hidden_local *hidden;
    size_t hidden_count;
    bool has_grown;
};

static void scan(struct change_scanner *s, const struct tree *tree);

static struct meanings *about(const struct change_scanner *s, const struct token *token)
{
    return meanings_of(s->e, token->name);
}

static void hide(struct change_scanner *s, const struct token *token, struct declaration *local)
{
    struct meanings *own = about(s, token);
    s->hidden = memory_grow(s->hidden, s->hidden_count, sizeof *s->hidden);
    s->hidden[s->hidden_count++] = (struct hidden_local){own, own->local};
    own->local = local;
    own->is_mentioned = true;
}

static void reveal(struct change_scanner *s, size_t count)
{
    for (; s->hidden_count > count; s->hidden_count--)
        s->hidden[s->hidden_count - 1].meanings->local = s->hidden[s->hidden_count - 1].local;
}

/* The deepest change that a value can have. */
static int rank_of_type(const struct c_type *type)
{
    if (type->kind == C_REFERENCE || type->kind == C_ARRAY)
        return (type->kind == C_ARRAY) + rank_of_type(type->of);
    return type->kind == C_NUMBER ? 0 : DEEPEST;
}

static int rank_of_value(const struct evaluator *e, const struct tree *tree, int names)
{
    const struct declaration *named =
        tree->kind == TREE_NAME ? tree->token->name->declarations : NULL;
    if (named && named->kind == DECLARES_VARIABLE && named->initial && !named->namesake && names)
        return rank_of_value(e, named->initial, names - 1);
    if (tree->kind == TREE_CALL && !library_has(e, tree->token->name->text))
        return DEEPEST;
    const struct tree *parts[] = {tree->kind == TREE_CALL || tree->kind == TREE_MEMBER ? NULL
                                                                                       : tree->a,
                                  tree->b, tree->c, tree->d, tree->items};
    int rank = 0;
    for (size_t i = 0; i < sizeof parts / sizeof(struct tree *); i++)
        for (const struct tree *part = parts[i]; part; part = part->next)
            rank = int_max(rank, rank_of_value(e, part, names));
    return rank +
           (tree->kind == TREE_LIST || tree->kind == TREE_DICT ||
            tree->kind == TREE_COMPREHENSION || (tree->kind == TREE_TUPLE && rank) ||
            (tree->kind == TREE_CALL && is_among(tree->token->name->text, "list array bytearray")));
}

static bool can_change(const struct change_scanner *s, const struct name *name, int depth)
{
    enum { MOST_NAMES_FOLLOWED = 2 };
    bool can = !depth;
    for (const struct declaration *own = name->declarations; own && !can; own = own->namesake)
        can = own->kind == DECLARES_VARIABLE &&
              depth <= (is_python(s->e) ? rank_of_value(s->e, own->initial, MOST_NAMES_FOLLOWED)
                                        : rank_of_type(own->type));
    return can;
}

static void lower(struct change_scanner *s, int *escape_depth, int depth)
{
    if (*escape_depth && *escape_depth <= depth + 1)
        return;
    *escape_depth = depth + 1;
    s->has_grown = true;
}

static void note_name(struct change_scanner *s, const struct token *token, int depth,
                      bool is_member)
{
    struct meanings *own = about(s, token);
    struct declaration *local = is_member ? NULL : own->local;
    if (local && (depth ? depth <= rank_of_type(local->type)
                        : local->is_static || local->type->kind == C_REFERENCE))
        lower(s, &local->escape_depth, depth);
    if (local)
        return;
    if (depth)
        lower(s, &own->escape_depths[is_member], depth);
    if (!is_member && s->function && can_change(s, token->name, depth)) {
        own->has_other_changer |= own->changer && own->changer != s->function;
        own->changer = s->function;
    }
    const bool may_be_member = is_member || (s->function && s->function->owner && !is_python(s->e));
    if ((own->is_changed || is_member) && (own->is_changed_member || !may_be_member))
        return;
    const bool changes = can_change(s, token->name, depth);
    own->is_changed |= changes && !is_member;
    own->is_changed_member |= changes && may_be_member;
}

static bool is_dereference(const struct tree *tree)
{
    return tree->kind == TREE_INDEX || (tree->kind == TREE_UNARY && tree_has_sign(tree, "*"));
}

static void note(struct change_scanner *s, const struct tree *tree, int depth)
{
    depth = int_min(depth, DEEPEST);
    if (tree->kind == TREE_NAME || tree->kind == TREE_MEMBER)
        note_name(s, tree->token, depth, tree->kind == TREE_MEMBER);
    if (tree->kind == TREE_NAME && tree->a)
        note_name(s, tree->token, depth, true);
    if (tree->kind == TREE_MEMBER || is_dereference(tree)) {
        note(s, tree->a, depth + 1);
    } else if (tree->kind == TREE_UNARY || tree->kind == TREE_POSTFIX || tree->kind == TREE_CAST ||
               tree->kind == TREE_ASSIGN) {
        note(s, tree->a, int_max(0, depth - tree_has_sign(tree, "&")));
    } else if (tree->kind == TREE_CONDITIONAL || (tree->kind == TREE_BINARY && depth)) {
        note(s, tree->b, depth);
        note(s, tree->c ? tree->c : tree->a, depth);
    }
    for (const struct tree *item = tree->items; item && tree->kind != TREE_CALL; item = item->next)
        note(s, item, depth);
}

/* NULL if it is not plain to see. */
static const struct c_type *static_type(const struct change_scanner *s, const struct tree *tree)
{
    const struct c_type *whole =
        tree->kind == TREE_MEMBER || is_dereference(tree) ? static_type(s, tree->a) : NULL;
    bool is_unclear = false;
    const struct declaration *own = NULL;
    if (tree->kind == TREE_NAME)
        own = about(s, tree->token)->local ? about(s, tree->token)->local
                                           : tree->token->name->declarations;
    else if (whole && tree->kind == TREE_MEMBER && whole->kind == C_RECORD)
        own = find_declaration(tree->token->name, whole->record, false, &is_unclear);
    const struct c_type *type = own                                  ? own->type
                                : whole && tree->kind != TREE_MEMBER ? whole->of
                                                                     : NULL;
    return type && type->kind == C_REFERENCE ? type->of : type;
}

/* The value goes to something that is changed at that depth, if that is not 0. */
static void note_flow(struct change_scanner *s, const struct tree *tree, int depth)
{
    if (!tree || !depth)
        return;
    const struct c_type *type = static_type(s, tree);
    if (tree->kind == TREE_UNARY && tree_has_sign(tree, "&")) {
        note(s, tree->a, depth - 1);
    } else if (tree->kind == TREE_NAME || tree->kind == TREE_MEMBER || is_dereference(tree)) {
        if (!type || is_python(s->e) ||
            (type->kind != C_NUMBER && type->kind != C_RECORD && !type->is_container))
            note(s, tree, depth);
    } else if (tree->items) {
        for (const struct tree *item = tree->items; item; item = item->next)
            note_flow(s, item, is_python(s->e) ? depth - 1 : tree->kind == TREE_LIST);
    } else if (tree->kind != TREE_BINARY || is_among(tree->sign, "+ - , && ||")) {
        note_flow(s, tree->kind == TREE_CONDITIONAL || tree->kind == TREE_CALL ? NULL : tree->a,
                  depth);
        note_flow(s, tree->b, depth);
        note_flow(s, tree->c, depth);
    }
}

/* `is_seen` says that all its uses are in the file. */
static void note_binding(struct change_scanner *s, const struct tree *value,
                         const struct declaration *own, bool is_seen)
{
    const struct c_type *type = own->type;
    if (!value || (type->of && type->kind != C_ARRAY && type->of->is_const))
        return;
    const int escape_depth = is_seen ? own->escape_depth : 1;
    if (type->kind == C_REFERENCE && escape_depth)
        note(s, value, escape_depth - 1);
    else if (escape_depth || value->kind == TREE_LIST)
        note_flow(s, value, int_max(1, escape_depth - 1));
}

/* The depth at which what a target gets is changed; 0 if it never is. */
static int depth_of_target(const struct change_scanner *s, const struct tree *target)
{
    const struct meanings *own = about(s, target->token);
    if (target->kind == TREE_NAME && own->local && !own->local->is_static)
        return own->local->escape_depth ? int_max(1, own->local->escape_depth - 1) : 0;
    if (is_python(s->e) && (target->kind == TREE_NAME || target->kind == TREE_MEMBER))
        return int_max(0, own->escape_depths[target->kind == TREE_MEMBER] - 1);
    int least = target->items ? 0 : 1;
    for (const struct tree *item = target->items; item; item = item->next) {
        const int depth = depth_of_target(s, item);
        least = depth && (!least || depth + 1 < least) ? depth + 1 : least;
    }
    return least;
}

static void note_borrowed(struct change_scanner *s, const struct tree *argument,
                          const struct token *callee)
{
    while (argument->kind == TREE_MEMBER || argument->kind == TREE_INDEX)
        argument = argument->a;
    struct meanings *own = about(s, argument->token);
    if (argument->kind == TREE_NAME && !own->borrower && (!own->local || own->local->is_static) &&
        can_change(s, argument->token->name, is_python(s->e)))
        own->borrower = callee;
}

static void scan_own_call(struct change_scanner *s, const struct tree *call,
                          const struct declaration *function)
{
    const bool has_body = function->body != NULL;
    /* A definition says more than its prototype. */
    for (const struct declaration *own = function->token->name->declarations; own && !has_body;
         own = own->namesake)
        if (own->body && own->owner == function->owner)
            return;
    const struct declaration *formal = first_formal(s->e, function);
    for (const struct tree *item = call->items; item;
         item = item->next, formal = formal ? formal->next : NULL) {
        if (formal && item->kind != TREE_KEYED)
            note_binding(s, item, formal, has_body);
        else
            note_flow(s, item, 1);
    }
}

static void scan_call(struct change_scanner *s, const struct tree *call)
{
    const struct token *name = call->token;
    const struct tree *object = call->a->kind == TREE_MEMBER ? call->a->a : NULL;
    bool is_declared = false,
         keeps_object = !is_python(s->e) && is_among(name->name->text, "size at empty front back");
    for (const struct declaration *own = name->name->declarations; own; own = own->namesake) {
        if (call->items && own->kind == DECLARES_FUNCTION && (own->owner || !object))
            scan_own_call(s, call, own);
        is_declared |= own->kind == DECLARES_FUNCTION && (own->owner || !object);
        keeps_object |= own->keeps_object;
    }
    if (object && (is_python(s->e) ? is_among(name->name->text, CHANGING_METHODS) : !keeps_object))
        note(s, object, 1);
    const enum habit habit = habit_of(object ? object->token->name->text : NULL, name->name->text);
    if (is_declared || habit == ONLY_LOOKS ||
        ((!object || is_python(s->e)) && library_has(s->e, name->name->text)))
        return;
    for (const struct tree *item = call->items; item; item = item->next) {
        if ((habit == FILLS_ARGUMENTS && !item->next) ||
            (habit == CHANGES_ARGUMENTS && (item == call->items || token_is(name, "swap"))))
            note(s, item, is_python(s->e));
        else if (!is_python(s->e))
            note_flow(s, item, 1);
        if (habit == MAY_DO_ANYTHING)
            note_borrowed(s, item->kind == TREE_KEYED ? item->b : item, name);
    }
}

static void scan_opaque(struct change_scanner *s, const struct tree *tree)
{
    for (const struct token *at = tree->token; at < tree->end; at++) {
        const struct token *after = at + 1;
        for (int i = 0;
             at->kind == TOKEN_NAME && i < DEEPEST && is_among(after->name->text, "[ . ->"); i++)
            after += token_is(after, "[") ? after->span + (after[after->span].kind != TOKEN_END)
                                          : 1 + (after[1].kind != TOKEN_END);
        if (at->kind != TOKEN_NAME || token_is(at + 1, "("))
            continue;
        struct meanings *own = about(s, at);
        const bool is_assigned =
            is_among(after->name->text, "= += -= *= /= //= %= **= <<= >>= &= |= ^= ++ -- (") ||
            (at > tree->token && is_among(at[-1].name->text, "++ -- & >> del"));
        for (int depth = !is_assigned; depth <= 1; depth++)
            note_name(s, at, depth, at > tree->token && is_among(at[-1].name->text, ". ->"));
        own->borrower = own->borrower ? own->borrower : tree->token;
        own->is_mentioned = true;
    }
}

static void hide_python_name(void *context, const struct token *token, const struct tree *statement)
{
    struct change_scanner *s = context;
    struct meanings *own = about(s, token);
    if (!own->python_local)
        own->python_local =
            MAKE(s->e, declaration, DECLARES_VARIABLE, token, .type = s->e->any_type);
    if (!statement && !own->local)
        hide(s, token, own->python_local);
}

static void show_python_global(void *context, const struct token *token,
                               const struct tree *statement)
{
    if (statement && token_is(statement->token, "global"))
        hide(context, token, NULL);
}

static void scan_function(struct change_scanner *s, const struct declaration *function)
{
    const struct declaration *outer = s->function;
    const size_t count = s->hidden_count;
    s->function = function;
    for (struct declaration *formal = function->formals; formal; formal = formal->next) {
        note_binding(s, formal->initial, formal, true);
        if (formal->token)
            hide(s, formal->token, formal);
    }
    if (is_python(s->e)) {
        python_bindings(function->body, hide_python_name, s);
        python_bindings(function->body, show_python_global, s);
    }
    scan(s, function->body);
    reveal(s, count);
    s->function = outer;
}

static void scan_declaration(struct change_scanner *s, struct declaration *own)
{
    about(s, own->token)->is_mentioned = true;
    if (own->kind == DECLARES_CLASS)
        scan(s, own->body);
    else if (own->kind == DECLARES_FUNCTION && own->is_local)
        scan_function(s, own);
    if (own->kind != DECLARES_VARIABLE)
        return;
    note_binding(s, own->initial, own, own->is_local);
    const struct name *class =
        own->initial && own->type->kind == C_RECORD ? own->type->record->name : NULL;
    for (const struct declaration *maker = class ? class->declarations : NULL; maker;
         maker = maker->namesake) {
        const struct declaration *formal = maker->formals;
        for (const struct tree *item = own->initial->items; item && formal;
             item = item->next, formal = formal->next)
            note_binding(s, item, formal, false);
    }
    scan(s, own->initial);
    if (own->is_local)
        hide(s, own->token, own);
}

static void scan_each(struct change_scanner *s, const struct tree *loop)
{
    const struct declaration *own = is_python(s->e) ? NULL : loop->a->items->declaration;
    const int depth = own ? own->escape_depth - (own->type->kind != C_REFERENCE)
                          : depth_of_target(s, loop->a) + 1;
    if (!own && loop->kind == TREE_EACH)
        note(s, loop->a, 0);
    if (own && depth > 0)
        note(s, loop->b, depth);
    else if (depth > 1)
        note_flow(s, loop->b, depth);
}

static void scan_effects(struct change_scanner *s, const struct tree *tree)
{
    if (tree->kind == TREE_ASSIGN) {
        if (!tree->declaration)
            note(s, tree->a, 0);
        if (tree->sign && is_python(s->e))
            note(s, tree->a, 1);
        note_flow(s, tree->b, depth_of_target(s, tree->a));
    } else if (tree_has_sign(tree, "++") || tree_has_sign(tree, "--")) {
        note(s, tree->a, 0);
    } else if (tree->kind == TREE_JUMP && tree->a) {
        note_binding(
            s, tree->a,
            &(struct declaration){.type = s->function ? s->function->type : s->e->any_type}, false);
    } else if (tree->kind == TREE_CALL) {
        scan_call(s, tree);
    } else if (tree->kind == TREE_EACH || tree->kind == TREE_COMPREHENSION) {
        scan_each(s, tree);
    } else if (tree->kind == TREE_OPAQUE) {
        scan_opaque(s, tree);
    } else if (tree->kind == TREE_DECLARATION) {
        scan_declaration(s, tree->declaration);
    } else if (tree->kind == TREE_LAMBDA) {
        scan_function(s, tree->declaration);
    }
    /* A statement that shifts is a stream that reads. */
    for (const struct tree *item = tree->kind == TREE_BLOCK ? tree->items : NULL; item;
         item = item->next)
        for (const struct tree *shift = item;
             shift->kind == TREE_BINARY && tree_has_sign(shift, ">>"); shift = shift->a)
            note(s, shift->b, 0);
}

static void scan(struct change_scanner *s, const struct tree *tree)
{
    if (!tree)
        return;
    const size_t count = s->hidden_count;
    const struct tree *parts[] = {tree->a, tree->b, tree->c, tree->d, tree->items};
    if (tree->kind == TREE_NAME || tree->kind == TREE_MEMBER)
        about(s, tree->token)->is_mentioned = true;
    scan_effects(s, tree);
    for (size_t i = 0; i < sizeof parts / sizeof(struct tree *); i++)
        for (const struct tree *part = parts[i]; part; part = part->next)
            scan(s, part);
    if ((tree->kind == TREE_BLOCK && tree->sign) || tree->kind == TREE_LOOP ||
        tree->kind == TREE_EACH)
        reveal(s, count);
}

void changes_find(struct evaluator *e)
{
    struct change_scanner s = {e, .has_grown = !e->unit.is_spent};
    if (is_python(e) && s.has_grown)
        python_declare(e, e->unit.program, NULL, NULL);
    /* A change goes back through one call or one assignment in each round. */
    for (int round = 0; s.has_grown; round++) {
        s.has_grown = false;
        scan(&s, e->unit.program);
        reveal(&s, 0);
        for (const struct declaration *own = e->unit.functions; own; own = own->later)
            scan_function(&s, own);
        if (round == SOURCE_MAX_DEPTH)
            unit_give_up(&e->unit, e->unit.program->token->place, "calls that hand on a pointer",
                         SOURCE_MAX_DEPTH);
        s.has_grown &= !e->unit.is_spent;
    }
    free(s.hidden);
}
