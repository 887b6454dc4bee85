/* Structs, unions, classes, enums and namespaces. */
#include "read/syntax/parser.h"

static struct record *record_new(struct syntax *s, const struct name *name)
{
    struct record *record = ARENA_MAKE(&s->unit->arena, record, name, .outer = s->owner);
    record->type = (struct c_type){C_RECORD, .record = record, .name = name};
    return record;
}

struct record *c_record_named(struct syntax *s, struct name *name)
{
    if (name->type && name->type->record)
        return name->type->record;
    if (!name->tag)
        name->tag = &record_new(s, name)->type;
    return name->tag->record;
}

/* The record whose body follows, or that is only named. Its name may be missing. */
static struct record *open_record(struct syntax *s, struct name **name)
{
    *name = NULL;
    while (c_skip_attribute(s) || (s->at->kind == TOKEN_NAME && s->at[1].kind == TOKEN_NAME &&
                                   is_among(s->at[2].name->text, "{ :") &&
                                   !token_is(s->at + 1, "final") && syntax_take(s)))
        continue;
    for (const struct token *end = c_skip_name(s->at); s->at < end; s->at++)
        *name = s->at->kind == TOKEN_NAME && (!*name || token_is(s->at - 1, "::")) ? s->at->name
                                                                                   : *name;
    (void)c_skip_attribute(s);
    if (!*name)
        return record_new(s, NULL);
    struct record *record = (*name)->tag ? (*name)->tag->record : NULL;
    if (!record || (record->is_complete && syntax_sees(s, "{ :"))) {
        record = record_new(s, *name);
        (*name)->tag = &record->type;
    }
    record->outer = syntax_sees(s, "{ :") ? s->owner : record->outer;
    return record;
}

static struct tree *members(struct syntax *s, struct record *record)
{
    struct record *outer = s->owner;
    const int function = s->function;
    s->owner = record;
    s->function = 0;
    record->is_complete = true;
    struct tree *body = syntax_nest(s, c_block);
    s->owner = outer;
    s->function = function;
    for (const struct tree *item = body->items; item; item = item->next)
        record->is_complete &= item->kind != TREE_OPAQUE;
    return body;
}

/* record: ("struct" | "class" | "union") name? (":" base ("," base)*)? ("{" member* "}")? */
const struct c_type *c_record(struct syntax *s)
{
    const bool is_union = token_is(syntax_take(s), "union");
    struct name *name = NULL;
    struct record *record = open_record(s, &name);
    record->is_union |= is_union;
    if (name && s->unit->language == LANGUAGE_CPP)
        name->type = &record->type;
    for (bool goes_on = syntax_accept(s, ":"); goes_on; goes_on = syntax_accept(s, ",")) {
        while (syntax_sees(s, "public private protected virtual"))
            s->at++;
        struct record *base = c_type_name(s)->record;
        if (base && base != record && !record->is_complete && record->base_count < MOST_BASES)
            record->bases[record->base_count++] = base;
    }
    if (token_is(s->at, "{"))
        (void)members(s, record);
    return &record->type;
}

/* enum: "enum" "class"? name? (":" type)? ("{" (name ("=" constant)? ","?)* "}")? */
const struct c_type *c_enum(struct syntax *s)
{
    const bool is_scoped = is_among((++s->at)->name->text, "class struct") && syntax_take(s);
    struct name *name = NULL;
    struct record *record = open_record(s, &name);
    struct c_type *type = c_type_derive(s, C_NUMBER, NULL);
    const struct c_type *under = syntax_accept(s, ":") ? c_type_name(s) : NULL;
    type->scalar =
        under && under->kind == C_NUMBER
            ? under->scalar
            : (struct scalar){SCALAR_INTEGER, .bits = s->unit->int_bits, .is_enum = true};
    type->record = record;
    if (name && s->unit->language == LANGUAGE_CPP && (!name->type || token_is(s->at, "{")))
        name->type = type;
    if (!syntax_accept(s, "{"))
        return type;
    struct c_type *constant = arena_copy(&s->unit->arena, type, sizeof *type);
    constant->is_const = true;
    constant->kind = under ? C_NUMBER : C_AUTO;
    record->is_namespace = record->is_complete = true;
    record->is_open = !is_scoped;
    struct tree *base = NULL;
    for (long offset = 0; s->at->kind == TOKEN_NAME && !s->has_failed; offset++) {
        struct declaration *own = ARENA_MAKE(&s->unit->arena, declaration, DECLARES_VARIABLE,
                                             s->at++, constant, record, .is_static = true);
        (void)c_skip_attribute(s);
        if (syntax_accept(s, "=")) {
            base = c_conditional(s);
            offset = 0;
        }
        struct token *zero =
            ARENA_MAKE(&s->unit->arena, token, TOKEN_NUMBER, .name = unit_name(s->unit, "0", 1),
                       .place = own->token->place);
        own->initial = base ? base : TREE(s, TREE_NUMBER, .token = zero);
        own->offset = offset;
        syntax_declare(s, own);
        (void)syntax_accept(s, ",");
    }
    syntax_expect(s, "}");
    return type;
}

/* namespace: "namespace" (name ("::" name)*)? "{" declaration* "}" */
struct tree *c_namespace(struct syntax *s)
{
    struct record *outer = s->owner,
                  *record = s->at[1].kind == TOKEN_NAME ? NULL : record_new(s, NULL);
    for (s->at++; s->at->kind == TOKEN_NAME; (void)syntax_accept(s, "::"))
        s->owner = record = c_record_named(s, s->at++->name);
    s->owner = outer;
    if (!record)
        return syntax_fail(s);
    record->is_namespace = true;
    record->is_open |= !record->name;
    return members(s, record);
}
