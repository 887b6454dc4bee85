/* The expressions of C and C++. */
#include "read/syntax/parser.h"

static struct tree *unary(struct syntax *s);

/* item: ("." name | "[" constant "]") "="? item | list | assignment */
static struct tree *item(struct syntax *s)
{
    const struct token *first = s->at;
    if (token_is(first, "{"))
        return c_list(s);
    const bool is_named =
        token_is(first, ".") || (first->kind == TOKEN_NAME && token_is(first + 1, ":"));
    if (!is_named && !(token_is(first, "[") && token_is(token_skip(first), "=")))
        return c_assignment(s);
    struct tree *key = is_named ? NULL : (s->at++, c_conditional(s));
    s->has_failed |= key && s->at != first + first->span;
    s->at = is_named ? first + 2 : token_skip(first);
    if (token_is(first, ".") && !token_is(s->at, "{"))
        syntax_expect(s, "=");
    s->at += key != NULL;
    struct tree *value = syntax_nest(s, item);
    return TREE(s, TREE_KEYED, .token = first + token_is(first, "."), .a = key, .b = value);
}

struct tree *c_list(struct syntax *s)
{
    const struct token *opening = syntax_take(s), *closing = opening + opening->span;
    struct tree_list items = {0};
    while (s->at < closing && !s->has_failed) {
        const struct token *first = s->at;
        struct tree *own = syntax_nest(s, item);
        /* One odd argument, such as a type, does not hide the others. */
        if ((s->has_failed || (s->at != closing && !token_is(s->at, ","))) &&
            token_is(opening, "(") && !s->unit->is_spent) {
            for (s->at = first; s->at < closing && !token_is(s->at, ",");)
                s->at = token_skip(s->at);
            own = TREE(s, TREE_OPAQUE, .token = first, .end = s->at);
            s->has_failed = false;
        }
        tree_list_add(&items, own);
        if (s->at != closing)
            syntax_expect(s, ",");
    }
    syntax_expect(s, token_is(opening, "(") ? ")" : "}");
    return TREE(s, TREE_LIST, .token = opening, .items = items.first);
}

/* name: "::"? name ("<" type ">")? ("::" name)* */
static struct tree *name(struct syntax *s)
{
    struct tree *tree = token_is(s->at, "::") ? TREE(s, TREE_NAME, .token = s->at++) : NULL;
    do {
        if (s->at->kind != TOKEN_NAME)
            return syntax_fail(s);
        tree = TREE(s, TREE_NAME, .token = s->at++, .a = tree);
        if (token_is(s->at, "<") && c_starts_type(s, s->at + 1) &&
            !token_is(c_skip_name(s->at + 1), "(")) {
            s->at++;
            tree->type = c_type_name(s);
            syntax_expect(s, ">");
        }
    } while (syntax_accept(s, "::"));
    return tree;
}

/* Of one value in brackets after its type; or of a list. */
static struct tree *construction(struct syntax *s, const struct token *first,
                                 const struct c_type *type)
{
    struct tree *list = syntax_sees(s, "( {") ? c_list(s) : syntax_fail(s);
    const bool is_plain = type->kind != C_RECORD && list->items && !list->items->next;
    list->sign = token_is(list->token, "(") ? "(" : NULL;
    return TREE(s, TREE_CAST, .token = first, .type = type, .a = is_plain ? list->items : list);
}

static struct tree *primary(struct syntax *s)
{
    const struct token *first = s->at;
    if (first->kind == TOKEN_NUMBER || first->kind == TOKEN_CHARACTER)
        return TREE(s, TREE_NUMBER, .token = s->at++);
    if (first->kind == TOKEN_STRING ||
        (first->kind == TOKEN_NAME && first[1].kind == TOKEN_STRING)) {
        while (s->at->kind == TOKEN_STRING || s->at->kind == TOKEN_NAME)
            s->at++;
        return TREE(s, TREE_STRING, .token = first);
    }
    if (token_is(first, "[") || token_is(first, "{"))
        return (token_is(first, "[") ? c_lambda : c_list)(s);
    if (syntax_accept(s, "(")) {
        struct tree *inner = token_is(s->at, "{") ? c_block(s) : c_expression(s);
        syntax_expect(s, ")");
        return inner;
    }
    if (syntax_sees(s, "static_cast reinterpret_cast const_cast dynamic_cast") &&
        token_is(first + 1, "<")) {
        s->at += 2;
        const struct c_type *type = c_type_name(s);
        syntax_expect(s, ">");
        return construction(s, first, type);
    }
    if (c_starts_type(s, first) && is_among(c_skip_name(first)->name->text, "( {") &&
        s->unit->language == LANGUAGE_CPP) {
        const struct c_type *type = c_specifiers(s, true).type;
        return type ? construction(s, first, type) : syntax_fail(s);
    }
    return syntax_sees(s, "new delete asm __asm__ __asm operator") ? syntax_fail(s) : name(s);
}

/* postfix: primary ("(" items ")" | "[" expression "]" | ("." | "->") name | "++" | "--")* */
static struct tree *postfix(struct syntax *s)
{
    struct tree *tree = primary(s);
    while (!s->has_failed && syntax_sees(s, "( [ . -> ++ --")) {
        const struct token *token = s->at;
        if (token_is(token, "(")) {
            struct tree *arguments = c_list(s);
            tree = TREE(s, TREE_CALL, .token = tree->token, .a = tree, .items = arguments->items);
        } else if (syntax_accept(s, "[")) {
            struct tree *index = c_expression(s);
            syntax_expect(s, "]");
            tree = TREE(s, TREE_INDEX, .token = token, .a = tree, .b = index);
        } else if (syntax_sees(s, "++ --")) {
            tree = TREE(s, TREE_POSTFIX, .token = s->at++, .sign = token->name->text, .a = tree);
        } else {
            tree = token_is(s->at++, ".")
                       ? tree
                       : TREE(s, TREE_UNARY, .token = token, .sign = "*", .a = tree);
            s->has_failed |= s->at->kind != TOKEN_NAME;
            tree = TREE(s, TREE_MEMBER, .token = syntax_take(s), .a = tree);
        }
    }
    return tree;
}

/* A name that nothing declares is a type, if no operator could follow the bracket. */
static bool starts_cast(const struct syntax *s)
{
    const struct token *first = s->at + 1, *after = token_skip(s->at), *end = c_skip_name(first);
    if (!token_is(s->at, "(") || first->kind != TOKEN_NAME)
        return false;
    if (c_starts_type(s, first))
        return !is_among(end->name->text, "( { .") || token_is(end + 1, "*");
    const bool is_pointer = token_is(end, "*") && end + 2 == after;
    return is_pointer ||
           (end + 1 == after && !first->name->variable_in && !first->name->declarations &&
            (after->kind == TOKEN_NUMBER ||
             (token_is(after, "&") && after[1].name->variable_in &&
              !unit_parameter(s->unit, first->name->text)) ||
             is_among(after->name->text, "( ! ~ {") ||
             (after->kind == TOKEN_NAME && !is_among(after->name->text, "and or"))));
}

static struct tree *cast(struct syntax *s)
{
    const struct token *first = s->at++;
    const struct c_type *type = c_type_name(s);
    syntax_expect(s, ")");
    struct tree *operand = syntax_nest(s, unary);
    return TREE(s, TREE_CAST, .token = first, .type = type, .a = operand);
}

/* unary: sign unary | "sizeof" (unary | "(" type ")") | "(" type ")" unary | postfix */
static struct tree *unary(struct syntax *s)
{
    const struct token *first = s->at;
    if (token_is(first, "sizeof") && token_is(first + 1, "(") && c_starts_type(s, first + 2)) {
        s->at += 2;
        const struct c_type *type = c_type_name(s);
        syntax_expect(s, ")");
        return TREE(s, TREE_SIZEOF, .token = first, .type = type);
    }
    if (!syntax_sees(s, "+ - ! ~ * & ++ -- not sizeof"))
        return starts_cast(s) ? cast(s) : postfix(s);
    s->at++;
    struct tree *operand =
        syntax_nest(s, token_is(first, "sizeof") && token_is(s->at, "(") ? postfix : unary);
    return TREE(s, token_is(first, "sizeof") ? TREE_SIZEOF : TREE_UNARY, .token = first,
                .sign = token_is(first, "not") ? "!" : first->name->text, .a = operand);
}

/* conditional: binary ("?" expression ":" assignment)?. A chain of them is no nesting. */
struct tree *c_conditional(struct syntax *s)
{
    static const char *const LEVELS[] = {
        "|| or", "&& and", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %", NULL};
    struct tree *tree = syntax_binary(s, LEVELS, unary), *arms = NULL;
    for (const struct token *mark = s->at; syntax_accept(s, "?"); mark = s->at) {
        struct tree *yes = c_expression(s);
        syntax_expect(s, ":");
        arms = ARENA_MAKE(&s->unit->arena, tree, TREE_CONDITIONAL, .token = mark, .a = tree,
                          .b = yes, .c = arms);
        tree = syntax_binary(s, LEVELS, unary);
    }
    /* In C++, an assignment belongs to the last arm. */
    if (arms && syntax_sees(s, "= += -= *= /="))
        return syntax_fail(s);
    for (; arms; arms = arms->c)
        tree =
            TREE(s, TREE_CONDITIONAL, .token = arms->token, .a = arms->a, .b = arms->b, .c = tree);
    return tree;
}

/* assignment: conditional (sign? "=" assignment)? */
static struct tree *assignment(struct syntax *s)
{
    struct tree *target = c_conditional(s);
    if (s->has_failed || !syntax_sees(s, "= += -= *= /= %= <<= >>= &= |= ^="))
        return target;
    const struct token *token = s->at++;
    const size_t length = strlen(token->name->text) - 1;
    struct tree *value = c_assignment(s);
    return TREE(s, TREE_ASSIGN, .token = token,
                .sign = length ? unit_name(s->unit, token->name->text, length)->text : NULL,
                .a = target, .b = value);
}

struct tree *c_assignment(struct syntax *s)
{
    return syntax_nest(s, assignment);
}

struct tree *c_expression(struct syntax *s)
{
    static const char *const LEVELS[] = {",", NULL};
    return syntax_binary(s, LEVELS, c_assignment);
}
