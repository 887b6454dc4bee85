/* Variables, their members and elements, and what pointers point to. */
#include "base/memory.h"
#include "read/source/evaluator.h"

static void add_lasting(struct run *r, struct variable *variable)
{
    r->lasting = memory_grow(r->lasting, r->lasting_count, sizeof(struct variable *));
    r->lasting[r->lasting_count++] = variable;
}

struct variable *variable_new(struct evaluator *e, const struct token *token,
                              const struct c_type *type, bool lasts)
{
    struct run *r = &e->run;
    struct variable *own =
        MAKE(e, variable, (int)r->variable_count, e->attempts, token, type, .lasts = lasts);
    /* Past the limit, ids must still fit a store. */
    own->id *= spend(e, token, 1);
    r->variables = memory_grow(r->variables, r->variable_count, sizeof(struct variable *));
    r->variables[r->variable_count++] = own;
    if (lasts)
        add_lasting(r, own);
    return own;
}

void escape(struct evaluator *e, struct variable *variable)
{
    variable->has_escaped = true;
    add_lasting(&e->run, variable);
}

const struct location *location_of(struct evaluator *e, struct variable *variable)
{
    return MAKE(e, location, variable, .type = variable->type, .token = variable->token);
}

const struct location *seen_as(struct evaluator *e, const struct location *location,
                               const struct c_type *type)
{
    if (is_python(e) || type->kind != C_RECORD || location->type->kind != C_RECORD ||
        nearness(type->record, location->type->record, false) <= 0)
        return location;
    struct location *base = arena_copy(&e->unit.arena, location, sizeof *location);
    base->whole = location->whole ? location->whole : location->type->record;
    base->type = type;
    return base;
}

const struct location *temporary(struct evaluator *e, const struct datum *datum,
                                 const struct token *at)
{
    return MAKE(e, location, .temporary = datum,
                .type = datum->kind == DATUM_UNKNOWN ? datum->origin->type : e->any_type,
                .token = at);
}

/* Through a member with no name, if the member is within one. NULL if the record has no such
 * member. */
static const struct location *declared_member(struct evaluator *e, const struct location *parent,
                                              const struct token *token)
{
    bool is_unclear = false;
    const struct declaration *own =
        find_declaration(token->name, parent->type->record, false, &is_unclear);
    if (own && own->kind == DECLARES_VARIABLE)
        return MAKE(e, location, .parent = parent, .member = token->name, .type = own->type,
                    .token = token);
    const struct location *found = NULL;
    for (own = parent->type->record->members; own && !found; own = own->next)
        if (!*own->token->name->text)
            found = declared_member(e,
                                    MAKE(e, location, .parent = parent, .member = own->token->name,
                                         .type = own->type, .token = token),
                                    token);
    return found;
}

/* Python's members are one, unless the name starts with two underscores. */
static bool is_declared_twice(const struct evaluator *e, const struct location *object,
                              const struct name *name)
{
    const struct record *class = object->whole                    ? object->whole
                                 : object->type->kind == C_RECORD ? object->type->record
                                                                  : NULL,
                        *owner = NULL;
    if (!class || !class->base_count || (is_python(e) && !text_starts_with(name->text, "__")))
        return false;
    for (const struct declaration *own = name->declarations; own; own = own->namesake) {
        if (own->kind != DECLARES_VARIABLE || !own->owner || nearness(own->owner, class, false) < 0)
            continue;
        if (owner && owner != own->owner)
            return true;
        owner = own->owner;
    }
    return false;
}

const struct location *member_at(struct evaluator *e, const struct location *parent,
                                 const struct token *token)
{
    if (is_declared_twice(e, parent, token->name))
        return temporary(
            e,
            poison(e, token,
                   PRINT(e, "a class and its base each have their own %.64s", token->name->text),
                   "rename one of them"),
            token);
    const struct location *declared =
        parent->type->kind == C_RECORD && !is_python(e) ? declared_member(e, parent, token) : NULL;
    const struct c_type *type = is_python(e) ? e->any_type : e->unknown_type;
    for (const struct declaration *own = token->name->declarations; own; own = own->namesake)
        if (own->token->place.file == DECLARATIONS && own->kind == DECLARES_VARIABLE)
            type = own->type;
    return declared ? declared
                    : MAKE(e, location, .parent = parent, .member = token->name, .type = type,
                           .token = token);
}

const struct location *element_at(struct evaluator *e, const struct location *parent,
                                  const struct datum *index, const struct token *at)
{
    const struct c_type *type = parent->type->kind == C_ARRAY  ? parent->type->of
                                : parent->type->kind == C_AUTO ? parent->type
                                                               : e->unknown_type;
    return MAKE(e, location, .parent = parent,
                .index = index->kind == DATUM_UNKNOWN ? as_number(e, index, at) : index,
                .type = type, .token = at);
}

/* The same variable for each way to one unknown. */
static const struct location *unknown_object(struct evaluator *e, const struct origin *origin)
{
    struct meanings *own = meanings_of(
        e, intern(e, PRINT(e, "*%s %s %llx", origin->path, origin->holder ? origin->holder : "",
                           (unsigned long long)origin->source)));
    if (!own->now.variable) {
        struct origin *contents = arena_copy(&e->unit.arena, origin, sizeof *origin);
        const struct token *token = MAKE(
            e, token, TOKEN_NAME, .name = intern(e, origin->holder ? origin->holder : origin->name),
            .place = origin->place);
        contents->is_pointee = !is_python(e);
        contents->number = NULL;
        contents->type =
            is_python(e)
                ? origin->type
                : MAKE(e, c_type, C_ARRAY,
                       .of = origin->type->kind == C_POINTER ? origin->type->of : e->unknown_type);
        own->now.variable = variable_new(e, token, contents->type, true);
        own->now.variable->initial = DATUM(e, DATUM_UNKNOWN, .origin = contents);
        own->now.variable->is_undeclared = origin->is_undeclared;
    }
    /* A call that is made again gives a new reading of the same thing. */
    if (origin->liveness == IS_LIVE && own->now.variable->initial->origin->event != origin->event) {
        struct origin *contents =
            arena_copy(&e->unit.arena, own->now.variable->initial->origin, sizeof *origin);
        contents->hardware = origin->hardware;
        contents->site = origin->site;
        contents->event = origin->event;
        own->now.variable->initial = DATUM(e, DATUM_UNKNOWN, .origin = contents);
    }
    return location_of(e, own->now.variable);
}

const struct location *pointee(struct evaluator *e, const struct datum *pointer,
                               const struct token *at)
{
    if (pointer->kind == DATUM_CHOICE && spend(e, at, 1)) {
        const struct location *yes = pointee(e, pointer->items[0], at),
                              *no = pointee(e, pointer->items[1], at);
        return MAKE(e, location, .parent = yes, .other = no, .condition = pointer->flow,
                    .type = yes->temporary ? no->type : yes->type, .token = at);
    }
    if (pointer->kind == DATUM_UNKNOWN)
        return is_python(e) ? unknown_object(e, pointer->origin)
                            : element_at(e, unknown_object(e, pointer->origin), e->run.star, at);
    if (pointer->kind == DATUM_POINTER && pointer->location && !pointer->is_punned)
        return pointer->location;
    if (is_python(e) || (pointer->kind == DATUM_NUMBER && pointer->flow->is_open) ||
        pointer->kind == DATUM_FUNCTION || pointer->kind == DATUM_LIBRARY)
        return temporary(e, pointer, at);
    const struct datum *clobbered = poison(
        e, at,
        pointer->is_punned ? "this reads a value as another type than it has"
                           : "fpgen does not know what this points to",
        "use the variable itself; or give the input the name of a variable that comes after this");
    /* A store through it changes the original. */
    return MAKE(e, location, .other = pointer->location, .temporary = clobbered,
                .type = e->any_type, .token = at);
}

const struct datum *object_new(struct evaluator *e, const struct datum *contents,
                               const struct token *at)
{
    struct variable *own = variable_new(e, at, e->any_type, false);
    own->is_nameless = own->is_pointed_at = true;
    e->run.store = store_set(e, e->run.store, own->id, contents);
    return DATUM(e, DATUM_POINTER, .location = location_of(e, own));
}

static void note_access(struct evaluator *e, const struct location *location, bool is_write)
{
    struct run *r = &e->run;
    while (location->index)
        location = location->parent;
    r->accesses = memory_grow(r->accesses, r->access_count, sizeof *r->accesses);
    r->accesses[r->access_count++] = (struct access){root_of(location), location->member, is_write};
    r->last_write = is_write ? r->access_count : r->last_write;
}

const struct datum *peek(struct evaluator *e, const struct location *location)
{
    struct variable *variable = location->variable;
    if (location->temporary)
        return location->temporary;
    if (location->condition) {
        const struct datum *yes = load(e, location->parent);
        return datum_choose(e, location->condition, yes, load(e, location->other), location->token);
    }
    if (!variable)
        return datum_part(e, peek(e, location->parent), location);
    const struct datum *value = store_get(e->run.store, variable->id);
    value = value                                  ? value
            : variable->lasts || variable->initial ? initial_value(e, variable)
                                                   : no_value(e);
    /* Each read of a register is a new reading. */
    const struct origin *origin = value->origin;
    if (!origin || origin->liveness != IS_REGISTER || !variable->lasts || origin->is_pointee)
        return value;
    struct origin *again = origin_new(e, location->token, origin->name, origin->type),
                  fresh = *again;
    *again = *origin;
    again->hardware = fresh.hardware;
    again->place = fresh.place;
    again->event = fresh.event;
    again->site = fresh.site;
    again->number = NULL;
    return unknown(e, again);
}

const struct datum *load(struct evaluator *e, const struct location *location)
{
    const struct datum *value = peek(e, location);
    struct variable *root = root_of(location);
    if (root) {
        root->was_read = true;
        note_access(e, location, false);
    }
    if (root && root->haunt)
        return root->haunt;
    if (root && e->run.haunt && root->declaration && meanings_of(e, root->token->name)->is_changed)
        return e->run.haunt;
    if (root && root->declaration && location->type->is_volatile && value->kind == DATUM_NUMBER &&
        !value->origin && store_get(e->run.store, root->id))
        return assuming(e, value, location->token,
                        PRINT(e, "no interrupt changes %.64s", location_name(location)));
    if (!value->is_unset || is_python(e))
        return value;
    struct origin *origin = origin_new(e, location->token, location_name(location), location->type);
    origin->cause = PRINT(e, "%.64s has no value here", origin->name);
    origin->may_be_input = false;
    return unknown(e, origin);
}

const struct datum *rvalue_at(struct evaluator *e, const struct location *location)
{
    if (location->type->kind == C_ARRAY && !location->type->is_container)
        return address_of(e, element_at(e, location, e->run.star, location->token));
    return load(e, location);
}

static void put(struct evaluator *e, const struct location *location, const struct datum *value)
{
    if (location->variable)
        e->run.store = store_set(e, e->run.store, location->variable->id, value);
    else if (location->temporary && location->other)
        clobber(e, location->other->index ? location->other->parent : location->other,
                location->temporary);
    else if (location->temporary)
        clobber_all(e, POINTED_AT,
                    is_poison(location->temporary)
                        ? location->temporary
                        : poison(e, location->token, "fpgen does not know what this changes",
                                 "assign to the variable itself"));
    else if (!location->condition)
        put(e, location->parent, datum_with(e, peek(e, location->parent), location, value));
    if (!location->condition)
        return;
    struct fork fork;
    if (fork_begin(e, &fork, location->condition))
        store(e, location->parent, value);
    if (fork_else(e, &fork))
        store(e, location->other, value);
    fork_end(e, &fork);
}

static bool passes_reference_member(const struct location *location)
{
    while (location->index || (location->member && location->type->kind != C_REFERENCE))
        location = location->parent;
    return location->member != NULL;
}

void store(struct evaluator *e, const struct location *location, const struct datum *value)
{
    if (!spend(e, location->token, 1))
        return;
    /* An unknown method of a bus that is held by reference stores poison, but in no number. */
    const struct c_type *type =
        location->type->kind == C_REFERENCE ? location->type->of : location->type;
    if ((!is_poison(value) || type->kind == C_NUMBER) && passes_reference_member(location)) {
        clobber_all(e, LASTING | LOCAL,
                    poison(e, location->token,
                           "this changes what a member refers to, which may be any variable",
                           "write to that variable itself"));
        assume(e, location->token, PRINT(e, "%.64s refers to no global", location_name(location)));
    }
    const struct datum *before = result_before(e, location);
    put(e, location, value);
    if (root_of(location) && !is_poison(value))
        note_access(e, location, true);
    struct variable *target =
        value->kind == DATUM_POINTER && value->location ? root_of(value->location) : NULL;
    if (target && !target->lasts && !target->has_escaped && !is_python(e) && root_of(location) &&
        root_of(location)->lasts)
        escape(e, target);
    result_note_store(e, location, value, before);
}

struct variable *root_of(const struct location *location)
{
    while (location->member || location->index)
        location = location->parent;
    return location->variable;
}

const char *location_path(struct evaluator *e, const struct location *location)
{
    if (!location->member && !location->index)
        return location_name(location);
    const char *whole = location_path(e, location->parent);
    if (location->member)
        return strcmp(whole, "this") == 0 ? location->member->text
                                          : PRINT(e, "%.200s.%s", whole, location->member->text);
    const struct datum *index = location->index;
    return index == e->run.star ? whole
           : index->kind == DATUM_NUMBER && index->flow->is_constant
               ? PRINT(e, "%.200s[%.0f]", whole, index->flow->machine)
               : PRINT(e, "%.200s[]", whole);
}

const char *location_name(const struct location *location)
{
    while (location->index)
        location = location->parent;
    return location->member     ? location->member->text
           : location->variable ? location->variable->token->name->text
                                : location->token->name->text;
}
