/* What the parsers of C and of Python share. */
#include "read/syntax/parser.h"

struct syntax syntax_begin(struct unit *unit, struct token_range tokens)
{
    return (struct syntax){unit, tokens.first, .next_function = &unit->functions};
}

const struct token *syntax_take(struct syntax *s)
{
    const struct token *token = s->at;
    s->at += token->kind != TOKEN_END;
    return token;
}

bool syntax_accept(struct syntax *s, const char *text)
{
    return !s->has_failed && token_is(s->at, text) && syntax_take(s);
}

void syntax_expect(struct syntax *s, const char *text)
{
    s->has_failed |= !syntax_accept(s, text);
}

struct tree *syntax_fail(struct syntax *s)
{
    s->has_failed = true;
    return TREE(s, TREE_OPAQUE, .token = s->at, .end = s->at);
}

struct tree *syntax_nest(struct syntax *s, struct tree *(*rule)(struct syntax *))
{
    /* A bracket passes here twice, as an operand and as an expression. */
    if (s->depth > 2 * SOURCE_MAX_DEPTH)
        unit_give_up(s->unit, s->at->place, "levels of nesting", SOURCE_MAX_DEPTH);
    if (s->has_failed || s->unit->is_spent)
        return syntax_fail(s);
    s->depth++;
    struct tree *tree = rule(s);
    s->depth--;
    return tree;
}

struct tree *tree_add(struct syntax *s, struct tree tree)
{
    const struct tree *const children[] = {tree.a, tree.b, tree.c, tree.d, tree.items};
    for (size_t i = 0; i < sizeof children / sizeof(const struct tree *); i++)
        for (const struct tree *child = children[i]; child; child = child->next)
            tree.height = int_max(tree.height, child->height + 1);
    if (tree.height > SOURCE_MAX_HEIGHT) {
        unit_give_up(s->unit, tree.token->place, "operations in a row", SOURCE_MAX_HEIGHT);
        return syntax_fail(s);
    }
    return arena_copy(&s->unit->arena, &tree, sizeof tree);
}

void tree_list_add(struct tree_list *list, struct tree *tree)
{
    *(list->last ? &list->last->next : &list->first) = tree;
    list->last = tree;
}

void syntax_declare(struct syntax *s, struct declaration *declaration)
{
    struct name *name = declaration->token->name;
    struct record *owner = declaration->owner;
    if (declaration->kind == DECLARES_VARIABLE && !owner && name->variable_in >= 0)
        name->variable_in = declaration->is_local ? s->function : -1;
    if (declaration->is_local)
        return;
    /* Only a static member is defined outside its class. */
    declaration->is_static |= declaration->kind == DECLARES_VARIABLE && owner &&
                              owner != s->owner && !owner->is_namespace;
    declaration->namesake = name->declarations;
    name->declarations = declaration;
    if (declaration->kind == DECLARES_FUNCTION) {
        *s->next_function = declaration;
        s->next_function = &declaration->later;
    } else if (owner && owner == s->owner && !declaration->is_static) {
        *(owner->last_member ? &owner->last_member->next : &owner->members) = declaration;
        owner->last_member = declaration;
    }
}

struct tree *syntax_binary(struct syntax *s, const char *const *levels,
                           struct tree *(*operand)(struct syntax *))
{
    struct tree *left = operand(s);
    while (!s->has_failed && (s->at->kind == TOKEN_SIGN || s->at->kind == TOKEN_NAME)) {
        const char *const *level = levels;
        while (*level && !syntax_sees(s, *level))
            level++;
        if (!*level)
            break;
        const struct token *token = syntax_take(s);
        const char *sign = token_is(token, "and")  ? "&&"
                           : token_is(token, "or") ? "||"
                                                   : token->name->text;
        struct tree *right = syntax_binary(s, level + 1, operand);
        left = TREE(s, TREE_BINARY, .token = token, .sign = sign, .a = left, .b = right);
    }
    return left;
}
