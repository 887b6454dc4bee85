/* What a global, a static or a member holds when the function is called. */
#include "read/source/evaluator.h"

static void bind_unknown(void *context, const struct token *token, const struct tree *statement)
{
    struct evaluator *e = context;
    if (!statement)
        bind_name(
            e, token->name,
            temporary(e, unknown(e, origin_new(e, token, token->name->text, e->any_type)), token));
}

const struct datum *evaluate_outside(struct evaluator *e, const struct tree *tree,
                                     const struct c_type *type, struct record *scope,
                                     const struct declaration *within)
{
    struct run *r = &e->run;
    const struct run before = *r;
    r->frame = MAKE(e, frame, .caller = before.frame, .scope = scope);
    r->guard = flow_integer(&e->flows, 1);
    r->is_dead = false;
    for (const struct declaration *formal = within ? within->formals : NULL; formal;
         formal = formal->next)
        bind_name(
            e, formal->token->name,
            temporary(
                e,
                unknown(e,
                        origin_new(e, formal->token,
                                   formal == within->formals ? "self" : formal->token->name->text,
                                   formal == within->formals ? &within->owner->type : e->any_type)),
                formal->token));
    if (within)
        python_bindings(within->body, bind_unknown, e);
    const struct datum *value = initialize(e, tree, type, tree->token);
    /* Its objects were there before the call, on every way through it. */
    for (size_t i = before.variable_count; i < r->variable_count; i++)
        if (!r->variables[i]->lasts)
            r->variables[i]->initial = store_get(r->store, r->variables[i]->id);
    for (size_t i = before.variable_count; i < r->variable_count; i++)
        r->variables[i]->lasts |= r->variables[i]->initial != NULL;
    unbind_names(e, before.bindings);
    r->frame = before.frame;
    r->guard = before.guard;
    r->is_dead = before.is_dead;
    r->exit_count = before.exit_count;
    r->store = before.store;

    return value;
}

bool is_constant_type(const struct c_type *type)
{
    return type->kind == C_ARRAY ? type->is_const || is_constant_type(type->of)
                                 : type->is_const && !type->is_volatile;
}

bool may_be_rebound(struct evaluator *e, const struct declaration *own)
{
    const struct declaration *star = intern(e, "*")->declarations;
    const bool is_library =
        star && star->initial->a && is_among(star->initial->a->token->name->text, LIBRARIES);
    if (star && !own->owner && star->token > own->token &&
        (!is_library || library_constant(e, own->token) || library_has(e, own->token->name->text)))
        return true;
    return meanings_of(e, intern(e, "exec"))->is_mentioned ||
           meanings_of(e, intern(e, own->owner ? "setattr" : "globals"))->is_mentioned;
}

/* NULL if it is only another unknown, as a pin or a driver is. */
static const struct datum *first_value(struct evaluator *e, const struct declaration *own,
                                       bool may_change)
{
    const struct token *at = own->token, *borrower = meanings_of(e, at->name)->borrower;
    const struct datum *value =
        evaluate_outside(e, own->initial, own->type, own->within ? NULL : own->owner, own->within);
    if (own->offset)
        value = convert(e, operate(e, "+", value, integer_of(e, (double)own->offset), at),
                        own->type, at);
    if (value->kind == DATUM_UNKNOWN
            ? value->origin->type->kind != C_RECORD || !is_python(e)
            : value->kind == DATUM_NUMBER &&
                  (flow_bare(value->flow)->kind == FLOW_UNKNOWN || flow_lacks(value->flow)))
        return NULL;
    if (own->owner && own->owner->is_namespace && own->owner->runs_code)
        return convert(e, value, &(struct c_type){C_NUMBER, .record = own->owner}, at);
    may_change |= is_python(e) && may_be_rebound(e, own);
    if (is_constant_type(own->type) && (!own->owner || own->is_static || own->owner->is_namespace))
        return value;
    if (value->kind == DATUM_POINTER && value->location && value->location->variable &&
        value->location->variable->is_nameless) {
        value->location->variable->token = at;
        value->location->variable->is_nameless = false;
        value = DATUM(e, DATUM_POINTER, .location = location_of(e, value->location->variable),
                      .text = value->text);
    }
    /* What a list holds is followed from here on. */
    if (value->kind == DATUM_POINTER && is_python(e) && value->location &&
        value->location->variable && value->location->variable->initial &&
        (borrower || may_change)) {
        struct variable *object = value->location->variable;
        object->initial = assuming(
            e, object->initial, at,
            PRINT(e, borrower ? "%.64s does not change %.64s" : "%.0s%.64s keeps its first value",
                  borrower ? borrower->name->text : "", at->name->text));
        return value;
    }
    if (borrower)
        return assuming(
            e, value, borrower,
            PRINT(e, "%.64s does not change %.64s", borrower->name->text, at->name->text));
    return may_change
               ? assuming(e, value, at, PRINT(e, "%.64s keeps its first value", at->name->text))
               : value;
}

const struct datum *initial_value(struct evaluator *e, struct variable *variable)
{
    const struct declaration *own = variable->declaration;
    if (variable->initial)
        return variable->initial;
    const struct token *at = variable->token;
    struct origin *origin = origin_new(e, at, at->name->text, variable->type);
    const struct meanings *meanings = meanings_of(e, at->name);
    origin->home = location_of(e, variable);
    origin->is_undeclared = variable->is_undeclared;
    origin->liveness = (variable->is_undeclared && !is_python(e)) || variable->type->is_volatile
                           ? IS_REGISTER
                           : IS_STEADY;
    origin->cause = variable->is_undeclared && !at->name->declarations
                        ? PRINT(e, "unknown name \"%.64s\"", origin->name)
                        : PRINT(e,
                                own && own->is_local
                                    ? "%.64s lasts from call to call, so it belongs in \"state\""
                                    : "the variable %.64s has no fixed value in this file",
                                origin->name);
    const bool is_changed =
        own &&
        (own->is_local ? own->escape_depth != 0
                       : meanings->is_changed || (own->owner && meanings->is_changed_member));
    if (own && own->initial &&
        (is_constant_type(own->type) || (!is_changed && !variable->type->is_volatile)) &&
        !given_name(e, origin)) {
        variable->initial =
            poison(e, at, "this constant needs its own value", "give its value in \"parameters\"");
        variable->initial =
            first_value(e, own,
                        !is_python(e) && !own->is_static &&
                            !(e->unit.is_sketch && e->unit.language == LANGUAGE_CPP &&
                              strstr(at->place.file ? at->place.file : "", ".ino")));
    }
    origin->type = is_python(e) && variable->initial && variable->initial->kind == DATUM_UNKNOWN
                       ? variable->initial->origin->type
                       : origin->type;
    return variable->initial = variable->initial && variable->initial->kind != DATUM_UNKNOWN
                                   ? variable->initial
                                   : unknown(e, origin);
}

const struct datum *fixed_member(struct evaluator *e, const struct location *part,
                                 struct origin *origin)
{
    const struct c_type *type = part->parent->type;
    struct name *name = part->token->name;
    const char *plain = name->text + strspn(name->text, "_");
    bool is_unclear = false;
    const struct declaration *own =
        type->kind == C_RECORD ? find_declaration(name, type->record, false, &is_unclear) : NULL;
    for (const struct declaration *other = name->declarations; own && other;
         other = other->namesake)
        is_unclear |=
            other != own && other->within && nearness(other->owner, type->record, false) >= 0;
    if (!own || own->kind != DECLARES_VARIABLE || !own->initial)
        return NULL;
    /* The config's name could mean the member, or the argument that it is computed from. */
    if (own->within && own->initial->kind != TREE_NAME &&
        tree_mentions(own->initial, is_bare_name, plain)) {
        origin->name = origin->path = PRINT(e, "self_%.64s", plain);
        origin->cause = PRINT(e,
                              "the member %.64s is computed from an argument of its own name, so "
                              "here it is called %s",
                              name->text, origin->name);
        return NULL;
    }
    if (is_unclear || given_name(e, origin) || meanings_of(e, name)->is_changed_member ||
        own->owner->is_filled)
        return NULL;
    const struct declaration *other = is_python(e) ? find_override(e, name, type->record) : NULL;
    /* It is made once, since it may be a list that is then changed. */
    struct meanings *made = meanings_of(e, intern(e, PRINT(e, "(member %.200s %llx", origin->path,
                                                           (unsigned long long)origin->source)));
    if (!made->now.value) {
        made->now.value = poison(e, part->token, "this member needs its own value",
                                 "give its value in \"parameters\"");
        made->now.value = other ? overridden(e, part->token, other)
                                : first_value(e, own, !is_python(e) || own->within);
    }
    const struct datum *value = made->now.value;
    origin->type = value && value->kind == DATUM_UNKNOWN ? value->origin->type : origin->type;
    return value && value->kind != DATUM_UNKNOWN ? value : NULL;
}
