/* Python's statements. */
#include "read/syntax/parser.h"

static struct tree *statement(struct syntax *s);

static struct tree *declared(struct syntax *s, struct declaration *own)
{
    own->is_local = s->function != 0;
    own->owner = own->is_local ? NULL : s->owner;
    syntax_declare(s, own);
    return TREE(s, TREE_DECLARATION, .token = own->token, .declaration = own);
}

static struct tree *dotted_name(struct syntax *s, struct tree *outer)
{
    do {
        s->has_failed |= s->at->kind != TOKEN_NAME && !token_is(s->at, "*");
        outer = TREE(s, TREE_NAME, .token = syntax_take(s), .a = outer);
    } while (syntax_accept(s, "."));
    return outer;
}

/* import: ("from" "."* name)? "import" "("? (name ("as" name)? ","?)* ")"? */
static struct tree *import(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list all = {0};
    struct tree *module = NULL;
    if (syntax_accept(s, "from")) {
        while (syntax_sees(s, ". ..."))
            module = TREE(s, TREE_NAME, .token = s->at++);
        module = token_is(s->at, "import") ? module : dotted_name(s, module);
    }
    syntax_expect(s, "import");
    const bool has_brackets = syntax_accept(s, "(");
    for (bool goes_on = true; goes_on && !token_is(s->at, ")"); goes_on = syntax_accept(s, ",")) {
        const struct token *name = s->at;
        struct tree *path = dotted_name(s, module);
        const bool is_renamed = syntax_accept(s, "as");
        while (!is_renamed && !module && path->a)
            path = path->a;
        name = is_renamed ? syntax_take(s) : name;
        tree_list_add(&all,
                      declared(s, ARENA_MAKE(&s->unit->arena, declaration, DECLARES_IMPORT, name,
                                             c_type_derive(s, C_AUTO, NULL), .initial = path)));
    }
    if (has_brackets)
        syntax_expect(s, ")");
    return TREE(s, TREE_BLOCK, .token = first, .items = all.first);
}

/* assignment: tests (":" test)? ("=" tests)* | tests sign "=" tests */
static struct tree *assignment(struct syntax *s)
{
    struct tree *target = python_tests(s);
    const bool is_typed = syntax_accept(s, ":") && python_test(s);
    const struct token *token = s->at;
    if (s->has_failed || !syntax_sees(s, "= += -= *= /= //= %= **= <<= >>= &= |= ^="))
        return is_typed ? TREE(s, TREE_BLOCK, .token = token) : target;
    const size_t length = strlen(s->at++->name->text) - 1;
    struct tree *value = syntax_nest(s, assignment);
    return TREE(s, TREE_ASSIGN, .token = token,
                .sign = length ? unit_name(s->unit, token->name->text, length)->text : NULL,
                .a = target, .b = value);
}

static struct tree *small_statement(struct syntax *s)
{
    const struct token *first = s->at;
    if (syntax_sees(s, "import from"))
        return import(s);
    if (!syntax_sees(s, "pass assert return raise break continue global nonlocal"))
        return assignment(s);
    s->at++;
    struct tree *value =
        s->at->kind == TOKEN_NEWLINE || token_is(s->at, ";") ? NULL : python_tests(s);
    if (syntax_accept(s, "from"))
        (void)python_test(s);
    if (value && is_among(first->name->text, "global nonlocal"))
        return TREE(s, TREE_GLOBAL, .token = first,
                    .items = value->kind == TREE_TUPLE ? value->items : value);
    if (is_among(first->name->text, "return raise break continue"))
        return TREE(s, TREE_JUMP, .token = first, .sign = first->name->text, .a = value);
    return TREE(s, TREE_BLOCK, .token = first);
}

/* line: small (";" small)* ";"? NEWLINE */
static struct tree *line(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list all = {0};
    do
        tree_list_add(&all, small_statement(s));
    while (syntax_accept(s, ";") && s->at->kind != TOKEN_NEWLINE);
    s->has_failed |= syntax_take(s)->kind != TOKEN_NEWLINE || s->at->kind == TOKEN_INDENT;
    return all.first == all.last ? all.first
                                 : TREE(s, TREE_BLOCK, .token = first, .items = all.first);
}

/* suite: ":" (line | NEWLINE INDENT statement* DEDENT) */
static struct tree *suite(struct syntax *s)
{
    syntax_expect(s, ":");
    if (s->has_failed || s->at->kind != TOKEN_NEWLINE)
        return syntax_nest(s, line);
    const struct token *indent = ++s->at;
    struct tree_list items = {0};
    if (indent->kind != TOKEN_INDENT)
        return syntax_fail(s);
    for (s->at++; s->at < indent + indent->span && !s->has_failed;)
        tree_list_add(&items, statement(s));
    s->at = token_skip(indent);
    return TREE(s, TREE_BLOCK, .token = indent, .items = items.first);
}

static struct tree *choice(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list arms = {0};
    do {
        const struct token *token = s->at++;
        struct tree *test = python_test(s), *body = suite(s);
        tree_list_add(&arms, TREE(s, TREE_KEYED, .token = token, .a = test, .b = body));
    } while (!s->has_failed && token_is(s->at, "elif"));
    struct tree *otherwise = syntax_accept(s, "else") ? suite(s) : NULL;
    return TREE(s, TREE_IF, .token = first, .items = arms.first, .c = otherwise);
}

static struct tree *loop(struct syntax *s)
{
    struct tree own = {token_is(s->at, "for") ? TREE_EACH : TREE_LOOP, .token = s->at};
    s->at++;
    if (own.kind == TREE_EACH) {
        own.a = python_targets(s);
        syntax_expect(s, "in");
    }
    own.b = python_tests(s);
    own.d = suite(s);
    own.c = own.kind == TREE_EACH && syntax_accept(s, "else") ? suite(s) : NULL;
    s->has_failed |= token_is(s->at, "else") && own.kind == TREE_LOOP;
    return tree_add(s, own);
}

static struct tree *attempt(struct syntax *s)
{
    struct tree own = {TREE_TRY, .token = s->at++};
    struct tree_list handlers = {0};
    own.a = suite(s);
    while (syntax_accept(s, "except")) {
        const struct token *first = s->at;
        while (!token_is(s->at, ":") && s->at->kind != TOKEN_NEWLINE && s->at->kind != TOKEN_END)
            s->at = token_skip(s->at);
        const struct token *end = s->at;
        struct tree *handler = suite(s);
        tree_list_add(&handlers, TREE(s, TREE_KEYED, .token = first, .end = end, .b = handler));
    }
    own.items = handlers.first;
    own.b = syntax_accept(s, "else") ? suite(s) : NULL;
    own.c = syntax_accept(s, "finally") ? suite(s) : NULL;
    return tree_add(s, own);
}

/* "with a as b: body" is read as "b = a; body". */
static struct tree *with(struct syntax *s)
{
    const struct token *first = s->at++;
    struct tree_list all = {0};
    do {
        struct tree *value = python_test(s),
                    *target = syntax_accept(s, "as") ? python_test(s) : NULL;
        s->has_failed |= token_is(value->token, "suppress");
        tree_list_add(&all, target ? TREE(s, TREE_ASSIGN, .token = first, .a = target, .b = value)
                                   : value);
    } while (syntax_accept(s, ","));
    tree_list_add(&all, suite(s));
    return TREE(s, TREE_BLOCK, .token = first, .items = all.first);
}

static struct tree *function(struct syntax *s)
{
    const struct token *name = ++s->at;
    const int outer = s->function;
    s->has_failed |= syntax_take(s)->kind != TOKEN_NAME;
    syntax_expect(s, "(");
    struct declaration *own = python_function(s, name, ")");
    if (syntax_accept(s, "->"))
        (void)python_test(s);
    s->function = ++s->function_count;
    own->body = suite(s);
    s->function = outer;
    return s->has_failed ? syntax_fail(s) : declared(s, own);
}

static struct tree *class(struct syntax *s)
{
    const struct token *name = ++s->at;
    struct record *record = ARENA_MAKE(&s->unit->arena, record, name->name, .is_complete = true),
                  *outer = s->owner;
    record->type = (struct c_type){C_RECORD, .record = record, .name = name->name};
    const struct tree *head = python_test(s);
    for (const struct tree *base = head->kind == TREE_CALL ? head->items : NULL;
         base && record->base_count < MOST_BASES; base = base->next)
        if (base->kind == TREE_NAME && base->token->name->tag)
            record->bases[record->base_count++] = base->token->name->tag->record;
    if (s->function || s->has_failed)
        return syntax_fail(s);
    name->name->tag = &record->type;
    s->owner = record;
    struct tree *body = suite(s);
    s->owner = outer;
    return declared(s, ARENA_MAKE(&s->unit->arena, declaration, DECLARES_CLASS, name, &record->type,
                                  .body = body));
}

static struct tree *any_statement(struct syntax *s)
{
    static const struct {
        const char *words;
        struct tree *(*rule)(struct syntax *);
    } RULES[] = {{"def", function},   {"class", class}, {"if", choice},
                 {"for while", loop}, {"try", attempt}, {"with", with}};
    struct tree_list decorators = {0};
    while (syntax_accept(s, "@")) {
        tree_list_add(&decorators, python_test(s));
        s->has_failed |= syntax_take(s)->kind != TOKEN_NEWLINE;
    }
    (void)syntax_accept(s, "async");
    size_t i = 0;
    while (i < sizeof RULES / sizeof *RULES && !syntax_sees(s, RULES[i].words))
        i++;
    struct tree *tree = syntax_nest(s, i < sizeof RULES / sizeof *RULES ? RULES[i].rule : line);
    if (tree->kind == TREE_DECLARATION)
        tree->declaration->decorators = decorators.first;
    return tree;
}

/* After its line, its block, and the clauses that follow. */
static const struct token *statement_end(const struct token *at)
{
    const int column = at->place.column;
    do {
        while (at->kind != TOKEN_NEWLINE && at->kind != TOKEN_END && at->kind != TOKEN_DEDENT)
            at = token_skip(at);
        at += at->kind != TOKEN_END;
        at = at->kind == TOKEN_INDENT ? token_skip(at) : at;
    } while (is_among(at->name->text, "else elif except finally") && at->place.column == column);
    return at;
}

static struct tree *statement(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree *tree = any_statement(s);
    if (!s->has_failed || s->unit->is_spent)
        return tree;
    s->has_failed = false;
    s->at = statement_end(first);
    return TREE(s, TREE_OPAQUE, .token = first, .end = s->at);
}

struct tree *python_module(struct syntax *s)
{
    const struct token *first = s->at;
    struct tree_list items = {0};
    while (s->at->kind != TOKEN_END && !s->has_failed)
        tree_list_add(&items, statement(s));
    return TREE(s, TREE_BLOCK, .token = first, .items = items.first);
}
