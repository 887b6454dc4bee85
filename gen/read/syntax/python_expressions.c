/* Python's expressions. */
#include "read/syntax/parser.h"

static struct tree *factor(struct syntax *s);
static struct tree *disjunction(struct syntax *s);

static bool starts_test(const struct syntax *s)
{
    return s->at->kind == TOKEN_SIGN ? syntax_sees(s, "( [ { + - ~ * ...")
                                     : s->at->kind <= TOKEN_STRING && s->at->kind != TOKEN_END &&
                                           !syntax_sees(s, "in for");
}

/* Of items with commas between them. One item with no comma is itself. */
static struct tree *tuple_of(struct syntax *s, struct tree *first,
                             struct tree *(*rule)(struct syntax *))
{
    struct tree_list items = {first, first};
    if (!token_is(s->at, ","))
        return first;
    while (syntax_accept(s, ",") && starts_test(s))
        tree_list_add(&items, rule(s));
    return TREE(s, TREE_TUPLE, .token = first->token, .items = first);
}

/* element: test ("for" targets "in" disjunction ("if" disjunction)?)? */
static struct tree *element(struct syntax *s)
{
    struct tree own = {TREE_COMPREHENSION, .d = python_test(s)};
    own.token = s->at;
    if (!syntax_accept(s, "for"))
        return own.d;
    own.a = python_targets(s);
    syntax_expect(s, "in");
    own.b = disjunction(s);
    own.c = syntax_accept(s, "if") ? disjunction(s) : NULL;
    return tree_add(s, own);
}

/* argument: (name "=")? element */
static struct tree *argument(struct syntax *s)
{
    const struct token *name = s->at;
    if (name->kind != TOKEN_NAME || !token_is(name + 1, "="))
        return element(s);
    s->at += 2;
    struct tree *value = python_test(s);
    return TREE(s, TREE_KEYED, .token = name, .b = value);
}

/* entry: test (":" test)?. A set's has no value. */
static struct tree *entry(struct syntax *s)
{
    struct tree *key = python_test(s), *value = syntax_accept(s, ":") ? python_test(s) : key;
    return TREE(s, TREE_KEYED, .token = key->token, .a = key, .b = value);
}

/* subscript: test | test? ":" test? (":" test?)? */
static struct tree *subscript(struct syntax *s)
{
    struct tree own = {TREE_SLICE, .token = s->at};
    own.a = token_is(s->at, ":") ? NULL : python_test(s);
    if (own.a && !token_is(s->at, ":"))
        return own.a;
    s->at++;
    own.b = starts_test(s) ? python_test(s) : NULL;
    own.c = syntax_accept(s, ":") && starts_test(s) ? python_test(s) : NULL;
    return tree_add(s, own);
}

/* What stands in the bracket that opens here. If it is not understood, it is one opaque item. */
static struct tree *bracketed(struct syntax *s, struct tree *(*rule)(struct syntax *),
                              bool *has_comma)
{
    const struct token *opening = s->at++, *closing = opening + opening->span;
    struct tree_list items = {0};
    for (*has_comma = false; s->at < closing && !s->has_failed;) {
        tree_list_add(&items, rule(s));
        *has_comma |= s->at != closing;
        if (s->at != closing)
            syntax_expect(s, ",");
    }
    s->at = token_skip(opening);
    if (!s->has_failed)
        return items.first;
    s->has_failed = s->unit->is_spent || closing->kind != TOKEN_SIGN;
    return TREE(s, TREE_OPAQUE, .token = opening, .end = s->at);
}

static struct tree *atom(struct syntax *s)
{
    const struct token *first = s->at;
    if (first->kind == TOKEN_STRING || token_is(first, "...")) {
        for (s->at++; s->at->kind == TOKEN_STRING;)
            s->at++;
        return TREE(s, TREE_STRING, .token = first);
    }
    if (first->kind == TOKEN_NUMBER ||
        (first->kind == TOKEN_NAME &&
         !syntax_sees(s, "yield if else for in is not and or def class return import")))
        return TREE(s, first->kind == TOKEN_NUMBER ? TREE_NUMBER : TREE_NAME, .token = s->at++);
    if (!syntax_sees(s, "( [ {"))
        return syntax_fail(s);
    bool has_comma = false;
    struct tree *items = bracketed(s, token_is(first, "{") ? entry : element, &has_comma);
    if (items && items->kind == TREE_COMPREHENSION && token_is(first, "[") && !items->sign)
        items->sign = "[";
    if (items && (items->kind == TREE_OPAQUE
                      ? items->token == first
                      : !has_comma && (token_is(first, "(") || items->kind == TREE_COMPREHENSION)))
        return items;
    return TREE(s,
                token_is(first, "(")   ? TREE_TUPLE
                : token_is(first, "[") ? TREE_LIST
                                       : TREE_DICT,
                .token = first, .items = items);
}

/* power: atom ("(" arguments ")" | "[" subscripts "]" | "." name)* ("**" factor)? */
static struct tree *power(struct syntax *s)
{
    (void)syntax_accept(s, "await");
    struct tree *tree = atom(s);
    while (!s->has_failed && syntax_sees(s, "( [ .")) {
        const struct token *token = s->at;
        bool has_comma = false;
        if (syntax_accept(s, ".")) {
            s->has_failed |= s->at->kind != TOKEN_NAME;
            tree = TREE(s, TREE_MEMBER, .token = syntax_take(s), .a = tree);
            continue;
        }
        struct tree *items = bracketed(s, token_is(token, "(") ? argument : subscript, &has_comma);
        if (token_is(token, "("))
            tree = TREE(s, TREE_CALL, .token = tree->token, .a = tree, .items = items);
        else
            tree = TREE(s, TREE_INDEX, .token = token, .a = tree,
                        .b = items && !has_comma
                                 ? items
                                 : TREE(s, TREE_TUPLE, .token = token, .items = items));
    }
    const struct token *sign = s->at;
    if (!syntax_accept(s, "**"))
        return tree;
    struct tree *exponent = syntax_nest(s, factor);
    return TREE(s, TREE_BINARY, .token = sign, .sign = "**", .a = tree, .b = exponent);
}

static struct tree *factor(struct syntax *s)
{
    const struct token *sign = s->at;
    if (!syntax_sees(s, "+ - ~"))
        return power(s);
    s->at++;
    struct tree *operand = syntax_nest(s, factor);
    return TREE(s, TREE_UNARY, .token = sign, .sign = sign->name->text, .a = operand);
}

static struct tree *arithmetic(struct syntax *s)
{
    static const char *const LEVELS[] = {"|", "^", "&", "<< >>", "+ -", "* / // %", NULL};
    return syntax_binary(s, LEVELS, factor);
}

/* inversion: "not" inversion | arithmetic (comparison arithmetic)* */
static struct tree *inversion(struct syntax *s)
{
    const struct token *first = s->at;
    if (syntax_accept(s, "not")) {
        struct tree *operand = syntax_nest(s, inversion);
        return TREE(s, TREE_UNARY, .token = first, .sign = "!", .a = operand);
    }
    struct tree *left = arithmetic(s);
    struct tree_list links = {0};
    while (!s->has_failed && syntax_sees(s, "< > <= >= == != in is not")) {
        const struct token *token = s->at++;
        const char *sign = token_is(token, "not")                             ? "not in"
                           : token_is(token, "is") && syntax_accept(s, "not") ? "is not"
                                                                              : token->name->text;
        if (token_is(token, "not"))
            syntax_expect(s, "in");
        struct tree *right = arithmetic(s);
        tree_list_add(&links, TREE(s, TREE_UNARY, .token = token, .sign = sign, .a = right));
    }
    return links.first
               ? TREE(s, TREE_CHAIN, .token = links.first->token, .a = left, .items = links.first)
               : left;
}

static struct tree *disjunction(struct syntax *s)
{
    static const char *const LEVELS[] = {"or", "and", NULL};
    return syntax_binary(s, LEVELS, inversion);
}

/* formals: ("*"* name (":" test)? ("=" test)? ","?)* */
struct declaration *python_function(struct syntax *s, const struct token *name, const char *end)
{
    const struct c_type *any = c_type_derive(s, C_AUTO, NULL);
    struct declaration *own = ARENA_MAKE(&s->unit->arena, declaration, DECLARES_FUNCTION, name, any,
                                         .is_local = true),
                       **next = &own->formals;
    while (!s->has_failed && !syntax_accept(s, end)) {
        const bool is_rest = syntax_sees(s, "* ** /") && syntax_take(s);
        s->has_failed |= !is_rest && s->at->kind != TOKEN_NAME;
        if (s->at->kind == TOKEN_NAME) {
            struct declaration *formal = ARENA_MAKE(&s->unit->arena, declaration, DECLARES_VARIABLE,
                                                    s->at++, any, .is_local = true);
            if (*end != ':' && syntax_accept(s, ":"))
                (void)python_test(s);
            formal->initial = syntax_accept(s, "=") ? python_test(s) : NULL;
            own->has_odd_formals |= is_rest;
            *next = is_rest ? NULL : formal;
            next = is_rest ? next : &formal->next;
        }
        if (!token_is(s->at, end))
            syntax_expect(s, ",");
    }
    return own;
}

/* test: "lambda" formals ":" test | name ":=" test | disjunction ("if" disjunction "else" test)? */
static struct tree *test(struct syntax *s)
{
    const struct token *first = s->at;
    if (syntax_accept(s, "lambda")) {
        struct declaration *own = python_function(s, first, ":");
        struct tree *value = python_test(s);
        own->body = TREE(s, TREE_JUMP, .token = first, .sign = "return", .a = value);
        return TREE(s, TREE_LAMBDA, .token = first, .declaration = own);
    }
    struct tree *tree = disjunction(s), *arms = NULL;
    if (tree->kind == TREE_NAME && syntax_accept(s, ":=")) {
        struct tree *value = python_test(s);
        return TREE(s, TREE_ASSIGN, .token = first, .a = tree, .b = value);
    }
    for (const struct token *word = s->at; syntax_accept(s, "if"); word = s->at) {
        struct tree *condition = disjunction(s);
        syntax_expect(s, "else");
        arms = ARENA_MAKE(&s->unit->arena, tree, TREE_CONDITIONAL, .token = word, .a = condition,
                          .b = tree, .c = arms);
        tree = disjunction(s);
    }
    for (; arms; arms = arms->c)
        tree =
            TREE(s, TREE_CONDITIONAL, .token = arms->token, .a = arms->a, .b = arms->b, .c = tree);
    return tree;
}

struct tree *python_test(struct syntax *s)
{
    return syntax_nest(s, test);
}

struct tree *python_tests(struct syntax *s)
{
    return tuple_of(s, python_test(s), python_test);
}

struct tree *python_targets(struct syntax *s)
{
    return tuple_of(s, arithmetic(s), arithmetic);
}
