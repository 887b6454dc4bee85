/* The statements of C and C++. A file may have them outside any function, as a pasted piece does.
 */
#include "read/syntax/parser.h"

static struct tree *statement(struct syntax *s);

/* C++ may declare a variable here. */
static struct tree *condition(struct syntax *s)
{
    syntax_expect(s, "(");
    struct tree *test = c_expression(s);
    syntax_expect(s, ")");
    return test;
}

/* if: "if" condition statement ("else" "if" condition statement)* ("else" statement)? */
static struct tree *choice(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list arms = {0};
    bool has_else = false;
    do {
        const struct token *token = s->at++;
        (void)syntax_accept(s, "constexpr");
        struct tree *test = condition(s), *body = statement(s);
        tree_list_add(&arms, TREE(s, TREE_KEYED, .token = token, .a = test, .b = body));
        has_else = syntax_accept(s, "else");
    } while (has_else && token_is(s->at, "if"));
    struct tree *otherwise = has_else ? statement(s) : NULL;
    return TREE(s, TREE_IF, .token = first, .items = arms.first, .c = otherwise);
}

/* for: "for" "(" (declaration ":" expression | start ";" expression? ";" expression?) ")" statement
 */
static struct tree *counted_loop(struct syntax *s)
{
    struct tree loop = {TREE_LOOP, .token = s->at++};
    const int function = s->function;
    s->function += !function;
    syntax_expect(s, "(");
    if (c_starts_declaration(s, s->at)) {
        loop.a = c_declaration(s);
    } else {
        loop.a = token_is(s->at, ";") ? NULL : c_expression(s);
        syntax_expect(s, ";");
    }
    s->function = function;
    loop.kind = syntax_accept(s, ":") ? TREE_EACH : TREE_LOOP;
    loop.b = token_is(s->at, ";") ? NULL : c_expression(s);
    if (loop.kind == TREE_LOOP) {
        syntax_expect(s, ";");
        loop.c = token_is(s->at, ")") ? NULL : c_expression(s);
    }
    s->has_failed |= loop.kind == TREE_EACH && !(loop.a && loop.a->items && loop.b);
    syntax_expect(s, ")");
    loop.d = statement(s);
    return tree_add(s, loop);
}

static struct tree *other_loop(struct syntax *s)
{
    struct tree loop = {token_is(s->at, "switch") ? TREE_SWITCH : TREE_LOOP, .token = s->at};
    if (token_is(s->at++, "do")) {
        loop.sign = "do";
        loop.d = statement(s);
        syntax_expect(s, "while");
    }
    *(loop.kind == TREE_SWITCH ? &loop.a : &loop.b) = condition(s);
    if (loop.sign)
        (void)syntax_accept(s, ";");
    else
        loop.d = statement(s);
    return tree_add(s, loop);
}

static struct tree *label(struct syntax *s)
{
    struct tree own = {syntax_sees(s, "case default") ? TREE_CASE : TREE_LABEL, .token = s->at};
    own.a = token_is(s->at++, "case") ? c_conditional(s) : NULL;
    own.b = syntax_accept(s, "...") ? c_conditional(s) : NULL;
    syntax_expect(s, ":");
    return tree_add(s, own);
}

static struct tree *jump(struct syntax *s)
{
    const struct token *token = s->at++;
    struct tree *value = token_is(s->at, ";") ? NULL : c_expression(s);
    s->has_failed |= token_is(token, "goto") && !(value && value->kind == TREE_NAME);
    if (s->at->kind != TOKEN_END)
        syntax_expect(s, ";");
    return TREE(s, TREE_JUMP, .token = token,
                .sign = token_is(token, "throw") ? "raise" : token->name->text, .a = value);
}

static struct tree *attempt(struct syntax *s)
{
    const struct token *token = s->at++;
    struct tree *body = statement(s);
    struct tree_list handlers = {0};
    while (syntax_accept(s, "catch")) {
        const struct token *first = s->at, *end = s->at = token_skip(s->at);
        struct tree *handler = statement(s);
        tree_list_add(&handlers, TREE(s, TREE_KEYED, .token = first, .end = end, .b = handler));
    }
    return TREE(s, TREE_TRY, .token = token, .a = body, .items = handlers.first);
}

/* using: "using" ("namespace" name | name "=" type | name) ";". The last is read as a reference. */
static struct tree *using(struct syntax *s)
{
    const struct token *first = ++s->at;
    struct tree *tree = TREE(s, TREE_BLOCK, .token = first);
    if (syntax_accept(s, "namespace")) {
        s->at = c_skip_name(s->at);
        c_record_named(s, s->at[-1].name)->is_open = true;
    } else if (first->kind == TOKEN_NAME && token_is(first + 1, "=")) {
        s->at += 2;
        first->name->type = c_type_name(s);
    } else if (token_is(first, "std") || (s->owner && !s->owner->is_namespace && !s->function)) {
        s->at = c_skip_name(first);
    } else {
        struct tree *target = c_conditional(s);
        const struct c_type *type = c_type_derive(s, C_REFERENCE, c_type_derive(s, C_AUTO, NULL));
        tree = TREE(s, TREE_DECLARATION, .token = first,
                    .declaration =
                        ARENA_MAKE(&s->unit->arena, declaration, DECLARES_VARIABLE, target->token,
                                   type, .initial = target, .is_local = s->function));
        syntax_declare(s, tree->declaration);
    }
    syntax_expect(s, ";");
    return tree;
}

/* template: "template" "<" parameters ">" declaration */
static struct tree *template(struct syntax *s)
{
    enum { MOST_TYPES = 8 };
    struct name *names[MOST_TYPES];
    const struct c_type *hidden[MOST_TYPES];
    int count = 0;
    const struct token *end = c_skip_name(s->at);
    for (s->at++; s->at < end; s->at++) {
        if (!is_among(s->at[-1].name->text, "typename class") || s->at->kind != TOKEN_NAME ||
            count == MOST_TYPES)
            continue;
        names[count] = s->at->name;
        hidden[count++] = s->at->name->type;
        s->at->name->type = ARENA_MAKE(&s->unit->arena, c_type, C_PARAMETER, .name = s->at->name);
    }
    struct tree *tree = c_declaration(s);
    if (count && tree->declaration)
        tree->declaration->first_template_type = names[0]->type;
    while (count--)
        names[count]->type = hidden[count];
    return tree;
}

/* Outside functions: a constructor, a destructor, or a macro that starts a function. */
static bool starts_untyped_function(const struct syntax *s)
{
    const struct token *after = c_skip_name(s->at);
    const bool is_in_class = s->owner && !s->owner->is_namespace;
    return token_is(after, "~") ||
           (after > s->at && token_is(after, "(") &&
            (is_in_class || is_among(token_skip(after)->name->text, "{ :")));
}

static struct tree *simple(struct syntax *s)
{
    const struct token *first = s->at, *after = c_skip_name(first);
    if (syntax_sees(s, "asm __asm __asm__"))
        return syntax_fail(s);
    if (c_starts_declaration(s, first) || (!s->function && starts_untyped_function(s)))
        return c_declaration(s);
    /* Outside functions, a macro may have no semicolon. */
    if (!s->function && token_is(after, "(") && token_skip(after)->kind == TOKEN_NAME &&
        token_skip(after)->starts_line) {
        s->at = token_skip(after);
        return TREE(s, TREE_OPAQUE, .token = first, .end = s->at);
    }
    struct tree *tree = c_expression(s);
    if (s->at->kind != TOKEN_END)
        syntax_expect(s, ";");
    return tree;
}

static struct tree *any_statement(struct syntax *s)
{
    static const struct {
        const char *words;
        struct tree *(*rule)(struct syntax *);
    } RULES[] = {{"{", c_block},          {"if", choice},
                 {"for", counted_loop},   {"while do switch", other_loop},
                 {"case default", label}, {"return break continue goto throw", jump},
                 {"try", attempt},        {"using", using},
                 {"template", template},  {"namespace", c_namespace}};
    if (token_is(s->at, "extern") && s->at[1].kind == TOKEN_STRING)
        s->at += 2;
    if (token_is(s->at, ";"))
        return TREE(s, TREE_BLOCK, .token = s->at++);
    for (size_t i = 0; i < sizeof RULES / sizeof *RULES; i++)
        if (syntax_sees(s, RULES[i].words))
            return RULES[i].rule(s);
    return (s->at->kind == TOKEN_NAME && token_is(s->at + 1, ":") ? label : simple)(s);
}

/* After a semicolon or a block, with any `else` that follows. */
static const struct token *statement_end(const struct token *at)
{
    for (const struct token *first = at;
         at->kind != TOKEN_END && (at == first || !token_is(at, "}"));) {
        const bool ends = token_is(at, ";") || token_is(at, "}") ||
                          (token_is(at, "{") && !is_among(token_skip(at)->name->text, "; , )"));
        at = token_skip(at);
        if (ends && !token_is(at, "else") && !token_is(at, "catch") &&
            !(token_is(first, "do") && token_is(at, "while")))
            break;
    }
    return at;
}

static struct tree *statement(struct syntax *s)
{
    if (s->has_failed)
        return syntax_fail(s);
    const struct token *first = s->at;
    struct tree *tree = syntax_nest(s, any_statement);
    if (!s->has_failed || s->unit->is_spent)
        return tree;
    s->has_failed = false;
    s->at = statement_end(first);
    return TREE(s, TREE_OPAQUE, .token = first, .end = s->at);
}

struct tree *c_block(struct syntax *s)
{
    const struct token *opening = s->at;
    struct tree_list items = {0};
    syntax_expect(s, "{");
    while (s->at < opening + opening->span && !s->has_failed)
        tree_list_add(&items, statement(s));
    s->at = s->has_failed ? s->at : token_skip(opening);
    return TREE(s, TREE_BLOCK, .token = opening, .sign = "{", .items = items.first);
}

struct tree *c_file(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list items = {0};
    while (s->at->kind != TOKEN_END && !s->has_failed)
        tree_list_add(&items, statement(s));
    return TREE(s, TREE_BLOCK, .token = first, .items = items.first);
}
