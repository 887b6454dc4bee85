/* Declarations of variables, functions and types in C and C++. */
#include "read/syntax/parser.h"

bool c_starts_declaration(const struct syntax *s, const struct token *at)
{
    const struct token *after = c_skip_name(at);
    struct syntax ahead = *s;
    ahead.at = at;
    if (c_skip_attribute(&ahead))
        return true;
    if (after == at ||
        is_among(at->name->text, "return throw delete new goto case else do sizeof not") ||
        is_among(after->name->text, "and or"))
        return false;
    if (after->kind == TOKEN_NAME)
        return true;
    if (c_starts_type(s, at))
        return token_is(after, "(") ? is_among(after[1].name->text, "* &")
                                    : !is_among(after->name->text, ". =");
    const struct token *name = after;
    while (is_among(name->name->text, "* & const"))
        name++;
    const bool is_variable = at->name->variable_in < 0 ||
                             (at->name->variable_in && at->name->variable_in == s->function);
    return name > after && !is_variable && name->kind == TOKEN_NAME &&
           (is_among(c_skip_name(name)->name->text, "= ; , [ ) :") ||
            (!s->function && token_is(c_skip_name(name), "(")));
}

/* formals: "(" (specifiers declarator ("=" expression)? ","?)* ")" */
static void read_formals(struct syntax *s, struct declaration *function)
{
    const struct token *end = token_skip(s->at);
    struct declaration **next = &function->formals;
    for (s->at++;
         s->at < end - 1 && !s->has_failed && !(token_is(s->at, "void") && s->at == end - 2);
         (void)syntax_accept(s, ",")) {
        const struct c_type *type = c_specifiers(s, true).type;
        s->has_failed |= !type;
        struct declaration *formal =
            c_declarator(s, type ? type : c_type_derive(s, C_UNKNOWN, NULL));
        if ((formal->type->kind == C_ARRAY && !formal->type->is_container) ||
            formal->kind == DECLARES_FUNCTION)
            formal->type =
                c_type_derive(s, C_POINTER,
                              formal->kind == DECLARES_FUNCTION ? c_type_derive(s, C_FUNCTION, NULL)
                                                                : formal->type->of);
        formal->kind = DECLARES_VARIABLE;
        formal->is_local = true;
        formal->initial = syntax_accept(s, "=") ? c_assignment(s) : NULL;
        s->has_failed |= !syntax_sees(s, ", )");
        *next = s->has_failed ? NULL : formal;
        next = &formal->next;
    }
    function->has_odd_formals = s->has_failed;
    s->has_failed = s->unit->is_spent;
    s->at = end;
}

/* Whether the bracket after a name has formals, and not a constructor's arguments. */
static bool has_formals(const struct syntax *s, const struct c_type *type)
{
    const struct token *first = s->at + 1;
    if (s->unit->language == LANGUAGE_C || is_among(first->name->text, ") ...") ||
        c_starts_declaration(s, first) || is_among(token_skip(s->at)->name->text, "{ : const"))
        return true;
    const bool is_type = first->kind == TOKEN_NAME && !first->name->variable_in &&
                         is_among(c_skip_name(first)->name->text, ", ) * &");
    return is_type && !s->function &&
           (type->kind != C_RECORD || (s->owner && !s->owner->is_namespace)) &&
           !first->name->declarations;
}

/* The innermost length is the last. */
static const struct c_type *read_lengths(struct syntax *s, const struct c_type *type, int depth)
{
    if (token_is(s->at + 1, "[") || depth > SOURCE_MAX_DEPTH || !syntax_accept(s, "["))
        return type;
    struct c_type *array = c_type_derive(s, C_ARRAY, NULL);
    array->length = token_is(s->at, "]") ? NULL : c_expression(s);
    syntax_expect(s, "]");
    array->of = read_lengths(s, type, depth + 1);
    array->is_const = type->is_const;
    return array;
}

/* With its class, and as an operator or a destructor. */
static void read_name(struct syntax *s, struct declaration *own)
{
    while (s->at->kind == TOKEN_NAME && c_skip_name(s->at)->kind == TOKEN_NAME &&
           !token_is(s->at, "operator") && !token_is(s->at + 1, "::") &&
           !is_among(s->at[1].name->text, "PROGMEM EEMEM __attribute__"))
        s->at++;
    for (const struct token *end = c_skip_name(s->at); s->at < end; s->at++) {
        if (token_is(s->at, "::") && own->token)
            own->owner = c_record_named(s, own->token->name);
        own->token = s->at->kind == TOKEN_NAME && (!own->token || token_is(s->at - 1, "::"))
                         ? s->at
                         : own->token;
    }
    if (token_is(s->at, "~") && s->at[1].kind == TOKEN_NAME) {
        own->token = s->at;
        s->at += 2;
    } else if (own->token && token_is(own->token, "operator")) {
        for (s->at = token_skip(own->token + 1);
             !syntax_sees(s, "( ; {") && s->at->kind != TOKEN_END;)
            s->at++;
    }
}

/* declarator: ("*" | "&" | qualifier)* (name? | "(" declarator ")") (formals | ("[" length? "]")*)
 */
struct declaration *c_declarator(struct syntax *s, const struct c_type *type)
{
    struct declaration *own =
        ARENA_MAKE(&s->unit->arena, declaration, .owner = s->function ? NULL : s->owner);
    for (struct c_type *pointer = NULL;
         c_skip_attribute(s) || syntax_sees(s, "* & && const volatile");) {
        if (syntax_sees(s, "* & &&"))
            type = pointer = c_type_derive(s, token_is(s->at, "*") ? C_POINTER : C_REFERENCE, type);
        if (pointer && token_is(s->at, "const"))
            pointer->is_const = true;
        s->at += syntax_sees(s, "* & && const volatile");
    }
    const bool is_inner = token_is(s->at, "(") && is_among(s->at[1].name->text, "* &") &&
                          is_among(token_skip(s->at)->name->text, "( [");
    if (s->has_failed || ++s->depth > 2 * SOURCE_MAX_DEPTH) {
        s->has_failed = true;
    } else if (is_inner) {
        const struct token *opening = s->at;
        s->at = token_skip(opening);
        type = token_is(s->at, "[")
                   ? read_lengths(s, type, 0)
                   : (s->at = token_skip(s->at), c_type_derive(s, C_FUNCTION, type));
        const struct token *end = s->at;
        s->at = opening + 1;
        own = c_declarator(s, type);
        type = own->type;
        s->at = end;
    } else {
        read_name(s, own);
        own->kind = own->token && token_is(s->at, "(") && has_formals(s, type) ? DECLARES_FUNCTION
                                                                               : DECLARES_VARIABLE;
        if (own->kind == DECLARES_FUNCTION)
            read_formals(s, own);
        type = read_lengths(s, type, 0);
    }
    s->depth--;
    own->type = type;
    while (c_skip_attribute(s))
        continue;
    return own;
}

/* A constructor's first values become assignments at the start of its body. */
static struct tree *read_body(struct syntax *s, struct declaration *function)
{
    const int outer = s->function;
    struct tree_list statements = {0};
    s->function = ++s->function_count;
    for (struct declaration *formal = function->formals; formal; formal = formal->next)
        if (formal->token)
            syntax_declare(s, formal);
    for (bool goes_on = syntax_accept(s, ":"); goes_on && s->at->kind == TOKEN_NAME;
         goes_on = syntax_accept(s, ",")) {
        const struct token *name = s->at, *self = ARENA_MAKE(&s->unit->arena, token, TOKEN_NAME,
                                                             .name = unit_name(s->unit, "this", 4),
                                                             .place = name->place);
        struct tree *object =
            TREE(s, TREE_UNARY, .token = self, .sign = "*", .a = TREE(s, TREE_NAME, .token = self));
        s->at = c_skip_name(name);
        struct tree *value = c_list(s);
        tree_list_add(&statements,
                      TREE(s, TREE_ASSIGN, .token = name,
                           .a = TREE(s, TREE_MEMBER, .token = name, .a = object), .b = value));
    }
    tree_list_add(&statements, syntax_nest(s, c_block));
    s->function = outer;
    return TREE(s, TREE_BLOCK, .token = function->token, .items = statements.first);
}

/* A constructor, a destructor and an operator run where no call is written. */
static void note_unseen_code(const struct declaration *function)
{
    struct record *owner = function->owner;
    const bool is_operator = token_is(function->token, "operator");
    if (owner && !owner->is_namespace) {
        owner->has_destructor |= function->body && token_is(function->token, "~");
        owner->runs_code |= (function->body && owner->name == function->token->name) ||
                            (is_operator && token_is(function->token + 1, "="));
    }
    for (const struct declaration *formal = is_operator ? function->formals : NULL; formal;
         formal = formal->next)
        if (formal->type->kind == C_NUMBER && formal->type->record)
            formal->type->record->runs_code = true;
}

/* All that may follow the formals. */
static void finish_function(struct syntax *s, struct declaration *function)
{
    while (s->at->kind == TOKEN_NAME || token_is(s->at, "&")) {
        function->keeps_object |= token_is(s->at, "const");
        s->at = token_is(s->at + 1, "(") ? token_skip(s->at + 1) : s->at + 1;
    }
    if (syntax_accept(s, "->"))
        function->type = c_type_name(s);
    if (syntax_accept(s, "="))
        (void)syntax_take(s);
    else if (syntax_sees(s, "{ :"))
        function->body = read_body(s, function);
    if (function->owner && function->owner->name == function->token->name)
        function->owner->has_constructor = true;
    note_unseen_code(function);
}

static void finish_variable(struct syntax *s, struct declaration *own)
{
    while (s->at->kind == TOKEN_NAME)
        s->at = token_is(s->at + 1, "(") ? token_skip(s->at + 1) : s->at + 1;
    if (own->owner && syntax_accept(s, ":")) {
        struct c_type *field = arena_copy(&s->unit->arena, own->type, sizeof *field);
        const struct tree *width = c_conditional(s);
        const char *digits = width->kind == TREE_NUMBER ? width->token->name->text : "";
        field->scalar.bits = strlen(digits) == 1   ? *digits - '0'
                             : strlen(digits) == 2 ? 10 * (*digits - '0') + digits[1] - '0'
                                                   : 0;
        field->kind = field->scalar.bits > 0 && field->scalar.bits <= 64 ? field->kind : C_UNKNOWN;
        own->type = field;
    }
    own->is_constructed = token_is(s->at, "(");
    if (syntax_sees(s, "( {") || syntax_accept(s, "="))
        own->initial = syntax_sees(s, "{") || own->is_constructed ? c_list(s) : c_assignment(s);
    if (own->initial && own->initial->kind == TREE_LIST && !s->has_failed)
        unit_add_list(s->unit, own);
    const struct c_type *element = own->type;
    while (element->kind == C_ARRAY)
        element = element->of;
    if (own->initial && own->initial->items && element->kind == C_RECORD)
        element->record->is_filled = true;
}

/* A struct or a union with no name at all lends its members to the one around it. */
static void declare_nameless(struct syntax *s, const struct c_type *type)
{
    const struct token *token =
        ARENA_MAKE(&s->unit->arena, token, TOKEN_NAME, .name = unit_name(s->unit, "", 0),
                   .place = s->at->place);
    if (type->kind == C_RECORD && !type->record->name && s->owner && !s->function)
        syntax_declare(s, ARENA_MAKE(&s->unit->arena, declaration, DECLARES_VARIABLE, token, type,
                                     .owner = s->owner));
}

/* declaration: specifiers (declarator (body | initializer?) ","?)* ";" */
struct tree *c_declaration(struct syntax *s)
{
    const struct token *first = s->at;
    const struct specifiers specifiers = c_specifiers(s, false);
    const struct c_type *type = specifiers.type ? specifiers.type : c_type_derive(s, C_VOID, NULL);
    struct tree_list all = {0};
    if (token_is(s->at, ";"))
        declare_nameless(s, type);
    for (bool goes_on = !token_is(s->at, ";"); goes_on; goes_on = syntax_accept(s, ",")) {
        struct declaration *own = c_declarator(s, type);
        if (s->has_failed || !own->token || (!specifiers.type && own->kind != DECLARES_FUNCTION))
            return syntax_fail(s);
        if (specifiers.is_typedef) {
            for (const struct c_type *part = own->type; part; part = part->of)
                ((struct c_type *)part)->is_alias |= part->length != NULL;
            own->token->name->type = own->kind == DECLARES_FUNCTION
                                         ? c_type_derive(s, C_FUNCTION, own->type)
                                         : own->type;
            continue;
        }
        own->is_static = specifiers.is_static;
        own->is_extern = specifiers.is_extern;
        own->is_inline = is_among(first->name->text, "inline constexpr");
        for (const struct token *at = first; at < s->at && at - first < SOURCE_MAX_DEPTH; at++)
            own->is_weak |= is_among(at->name->text, "__weak __weak__ __WEAK") ||
                            (at > first && token_is(at, "weak") && token_is(at - 1, "("));
        own->is_virtual = token_is(first, "virtual");
        own->is_local = s->function && own->kind == DECLARES_VARIABLE && !own->is_extern;
        syntax_declare(s, own);
        (own->kind == DECLARES_FUNCTION ? finish_function : finish_variable)(s, own);
        tree_list_add(&all, TREE(s, TREE_DECLARATION, .token = own->token, .declaration = own));
        if (own->body)
            return all.last;
    }
    if (!token_is(s->at, ":") && s->at->kind != TOKEN_END)
        syntax_expect(s, ";");
    /* Its name is declared by now, so a value that was read only in part must not stay. */
    if (s->has_failed && all.last && all.last->declaration &&
        all.last->declaration->kind == DECLARES_VARIABLE)
        all.last->declaration->initial =
            TREE(s, TREE_OPAQUE, .token = all.last->token, .end = all.last->token);
    return TREE(s, TREE_BLOCK, .token = first, .items = all.first);
}

/* lambda: "[" captures "]" formals? ("->" type)? block */
struct tree *c_lambda(struct syntax *s)
{
    const struct token *first = s->at, *end = token_skip(first);
    struct declaration *own = ARENA_MAKE(&s->unit->arena, declaration, DECLARES_FUNCTION, first,
                                         c_type_derive(s, C_AUTO, NULL), .is_local = true);
    bool refers = false;
    for (s->at++; s->at < end - 1; s->at++) {
        refers |= token_is(s->at, "&");
        own->copies_captures |=
            token_is(s->at, "=") ||
            (s->at->kind == TOKEN_NAME && !token_is(s->at - 1, "&") && !token_is(s->at, "this"));
        s->has_failed |= token_is(s->at, "*") || (token_is(s->at, "=") && s->at > first + 1);
    }
    s->at = end;
    s->has_failed |= refers && own->copies_captures;
    if (token_is(s->at, "(") && !s->has_failed)
        read_formals(s, own);
    s->has_failed |= token_is(s->at, "mutable");
    finish_function(s, own);
    return own->body ? TREE(s, TREE_LAMBDA, .token = first, .declaration = own) : syntax_fail(s);
}
