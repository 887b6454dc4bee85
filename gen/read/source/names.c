/* What a name stands for: a local, a member, a variable or a function of the file, or an unknown.
 */
#include "read/source/evaluator.h"

const char LIBRARIES[] = "std math umath numpy np micropython array";

void bind_name(struct evaluator *e, struct name *name, const struct location *location)
{
    struct meanings *own = meanings_of(e, name);
    e->run.bindings = own->now.binding = MAKE(e, binding, location, e->run.frame, own,
                                              own->now.binding, e->run.bindings, ++e->run.events);
}

void unbind_names(struct evaluator *e, const struct binding *last)
{
    for (struct binding **own = &e->run.bindings; *own != last; *own = (*own)->earlier)
        (*own)->meanings->now.binding = (*own)->hidden;
}

const struct location *find_local(struct evaluator *e, struct name *name)
{
    for (const struct binding *own = meanings_of(e, name)->now.binding; own; own = own->hidden) {
        const struct store *copies = NULL;
        int made_at = e->run.events;
        for (const struct frame *frame = e->run.frame; frame; frame = frame->outer) {
            const struct variable *variable = own->location->variable;
            const struct datum *copy = copies && variable ? store_get(copies, variable->id) : NULL;
            if (frame == own->frame && own->event <= made_at)
                return copy ? MAKE(e, location, .temporary = copy, .type = variable->type,
                                   .token = variable->token)
                            : own->location;
            copies = frame->copies ? frame->copies : copies;
            made_at = frame->made_at;
        }
    }
    return NULL;
}

static int distance_to_base(const struct record *owner, const struct record *class, int depth)
{
    int least = owner == class ? 0 : -1;
    for (int i = 0; class && i < class->base_count && least && depth < MOST_BASES * 2; i++) {
        const int own = distance_to_base(owner, class->bases[i], depth + 1);
        least = own >= 0 && (least < 0 || own + 1 < least) ? own + 1 : least;
    }
    return least;
}

int nearness(const struct record *owner, const struct record *scope, bool looks_outside)
{
    for (int level = 0; level < SOURCE_MAX_DEPTH; level++, scope = scope->outer) {
        const struct record *own = owner;
        int distance = distance_to_base(own, scope, 0);
        for (int i = 0; distance < 0 && own && own->is_open && i < SOURCE_MAX_DEPTH; i++)
            distance = distance_to_base(own = own->outer, scope, 0);
        if (distance >= 0 || !scope || !looks_outside)
            return distance < 0 ? -1 : level * SOURCE_MAX_DEPTH + distance;
    }
    return -1;
}

static bool has_value(const struct declaration *own)
{
    return own->initial || own->body;
}

const struct declaration *find_declaration(const struct name *name, const struct record *scope,
                                           bool looks_outside, bool *is_unclear)
{
    const struct declaration *found = NULL;
    int least = -1;
    for (const struct declaration *own = name->declarations; own; own = own->namesake) {
        const int distance = nearness(own->owner, scope, looks_outside);
        if (distance < 0 || (found && distance > least))
            continue;
        const bool ties = found && distance == least;
        *is_unclear =
            ties &&
            (*is_unclear || (has_value(own) && has_value(found) && own->kind != DECLARES_IMPORT));
        found = ties && (!has_value(own) ||
                         (found->kind == DECLARES_IMPORT && own->kind != DECLARES_IMPORT))
                    ? found
                    : own;
        least = distance;
    }
    return found;
}

const struct location *global_location(struct evaluator *e, const struct declaration *declaration)
{
    struct declaration *own = (struct declaration *)declaration;
    if (!own->variable || own->variable->attempt != e->attempts) {
        own->variable = variable_new(e, own->token, own->type, true);
        own->variable->declaration = own;
    }
    return location_of(e, own->variable);
}

const struct declaration *find_override(const struct evaluator *e, const struct name *name,
                                        const struct record *class)
{
    for (const struct declaration *own = name->declarations; own && !e->class; own = own->namesake)
        if (own->owner && nearness(class, own->owner, false) > 0)
            return own;
    return NULL;
}

const struct datum *overridden(struct evaluator *e, const struct token *at,
                               const struct declaration *other)
{
    return poison(e, at,
                  PRINT(e, "%.64s is defined again in %.64s, and the object may be one of those",
                        at->name->text, other->owner->name->text),
                  PRINT(e, "write the object's class in function_name, as in \"%.64s.%.64s\"",
                        other->owner->name->text,
                        e->attempt.function ? e->attempt.function->token->name->text : "f"));
}

const struct datum *imported(struct evaluator *e, const struct declaration *own,
                             const struct token *at)
{
    const struct token *last = own->initial->token;
    const char *module = own->initial->a ? own->initial->a->token->name->text : "";
    const struct datum *constant = is_among(module, LIBRARIES) ? library_constant(e, last) : NULL;
    if (constant || (is_among(last->name->text, LIBRARIES) && strcmp(module, "array") != 0))
        return constant ? constant : DATUM(e, DATUM_LIBRARY, .text = NULL);
    if (!*module || !library_has(e, last->name->text))
        return NULL;
    if (!is_among(module, LIBRARIES))
        assume(e, at, PRINT(e, "%.64s of %.64s is the usual one", last->name->text, module));
    return DATUM(e, DATUM_LIBRARY, .text = last->name->text);
}

const struct location *undeclared(struct evaluator *e, const struct token *at)
{
    struct meanings *own = meanings_of(e, at->name);
    if (!own->now.variable) {
        /* Statements in the config need no declarations. */
        own->now.variable = variable_new(e, at, is_python(e) ? e->any_type : e->unknown_type, true);
        own->now.variable->is_undeclared = true;
    }
    return MAKE(e, location, own->now.variable, .type = own->now.variable->type, .token = at);
}

static const struct location *declared(struct evaluator *e, const struct declaration *own,
                                       bool is_unclear, const struct location *object,
                                       const struct token *at)
{
    const bool is_shared = !own->owner || own->is_static || own->owner->is_namespace || !object;
    const struct datum *library = own->kind == DECLARES_IMPORT ? imported(e, own, at) : NULL;
    if (is_python(e) && (is_unclear || meanings_of(e, at->name)->is_changed) && !library && !object)
        return undeclared(e, at);
    if (own->kind == DECLARES_FUNCTION && is_python(e) && !own->owner && may_be_rebound(e, own))
        assume(e, own->token, PRINT(e, "%.64s stays the function of this file", at->name->text));
    if (own->kind == DECLARES_FUNCTION || own->kind == DECLARES_CLASS)
        return temporary(
            e,
            own->kind == DECLARES_CLASS
                ? DATUM(e, DATUM_CLASS, .record = own->type->record)
                : DATUM(e, DATUM_FUNCTION, .function = own, .location = is_shared ? NULL : object),
            at);
    if (own->kind == DECLARES_IMPORT)
        return library ? temporary(e, library, at) : undeclared(e, at);
    if (is_unclear && !given_name(e, origin_new(e, at, at->name->text, own->type)))
        return temporary(e,
                         poison(e, at,
                                PRINT(e, "%.64s is defined twice, in two ways", at->name->text),
                                "give its value in \"parameters\""),
                         at);
    if (!is_shared)
        return member_at(e, object, at);
    if (own->type->kind == C_REFERENCE && own->initial && own->initial->kind == TREE_NAME &&
        own->initial->a)
        return locate(e, own->initial);
    return MAKE(e, location, global_location(e, own)->variable, .type = own->type, .token = at);
}

/* The body of a class sees only what that body has bound so far, and then the globals. */
static const struct record *python_scope(const struct record *class, const struct token *at)
{
    for (const struct declaration *own = at->name->declarations; own; own = own->namesake)
        if (own->owner == class && !own->within && own->token < at)
            return class;
    return NULL;
}

/* A virtual method is the object's own. */
static const struct location *method(struct evaluator *e, const struct declaration *own,
                                     const struct location *object, const struct token *at)
{
    struct record *class = object->whole                    ? object->whole
                           : object->type->kind == C_RECORD ? object->type->record
                                                            : own->owner;
    bool is_virtual = is_python(e), is_unclear = false;
    for (const struct declaration *other = at->name->declarations; other; other = other->namesake)
        is_virtual |= other->is_virtual && nearness(other->owner, own->owner, false) >= 0;
    const struct declaration *actual =
        is_virtual ? find_declaration(at->name, class, false, &is_unclear) : NULL;
    const struct declaration *other = is_virtual ? find_override(e, at->name, class) : NULL;
    for (const struct declaration *formal =
             actual && actual->owner != own->owner && !is_python(e) ? actual->formals : NULL;
         formal; formal = formal->next)
        if (formal->initial)
            return temporary(
                e,
                poison(e, at,
                       "the default arguments of this virtual method depend on how it is called",
                       "give each argument"),
                at);
    own = actual ? actual : own;
    int bodies = 0;
    for (const struct declaration *each = at->name->declarations; each; each = each->namesake)
        bodies += each->body != NULL;
    if (other && (own->body || bodies > 1))
        return temporary(e, overridden(e, at, other), at);
    return declared(e, other ? find_declaration(at->name, other->owner, false, &is_unclear) : own,
                    false, object, at);
}

/* Whether all that is declared of a name before a token has another owner. */
static bool hides_earlier(const struct declaration *found, const struct token *at)
{
    bool has_other = false;
    for (const struct declaration *own = at->name->declarations; own; own = own->namesake) {
        if (own->token <= at && own->owner == found->owner)
            return false;
        has_other |= own->token <= at;
    }
    return has_other;
}

const struct location *locate_name(struct evaluator *e, const struct tree *name)
{
    const struct token *at = name->token;
    const struct frame *frame = e->run.frame;
    const struct name *qualifier = name->a ? name->a->token->name : NULL;
    const struct location *local = qualifier ? NULL : find_local(e, at->name);
    if (local)
        return local;
    if (token_is(at, "this") && frame->self && !is_python(e))
        return temporary(e, DATUM(e, DATUM_POINTER, .location = frame->self), at);
    const struct c_type *named =
        qualifier ? (qualifier->type && qualifier->type->record ? qualifier->type : qualifier->tag)
                  : NULL;
    const bool is_library = qualifier && is_among(qualifier->text, LIBRARIES),
               is_hidden = is_library || (qualifier && !named && *qualifier->text != ':');
    bool is_unclear = false;
    const struct record *scope = is_python(e) ? python_scope(frame->scope, at) : frame->scope;
    const struct declaration *own = is_hidden ? NULL
                                              : find_declaration(at->name,
                                                                 named       ? named->record
                                                                 : qualifier ? NULL
                                                                             : scope,
                                                                 !qualifier, &is_unclear);
    if (own && frame->function && own->token > at && own->owner && own->owner->is_namespace &&
        !qualifier && hides_earlier(own, at))
        return temporary(
            e,
            poison(e, at,
                   PRINT(e, "%.64s is declared again later, in another namespace", at->name->text),
                   "write its namespace"),
            at);
    const bool is_own_member = own && own->owner && frame->self && !is_python(e) &&
                               nearness(own->owner, frame->scope, false) >= 0;
    if (own)
        return is_own_member && own->kind == DECLARES_FUNCTION && !qualifier
                   ? method(e, own, frame->self, at)
                   : declared(e, own, is_unclear, is_own_member ? frame->self : NULL, at);
    const bool is_given = unit_parameter(&e->unit, at->name->text) ||
                          free_input(e, at->name->text) >= 0 ||
                          meanings_of(e, at->name)->is_changed;
    const struct datum *constant =
        (is_given && !is_library) || (qualifier && !is_library) ? NULL : library_constant(e, at);
    if (constant || (is_python(e) && !is_given && is_among(at->name->text, LIBRARIES) &&
                     !token_is(at, "array")))
        return temporary(e, constant ? constant : DATUM(e, DATUM_LIBRARY, .text = NULL), at);
    return qualifier && *qualifier->text != ':' ? member_at(e, undeclared(e, name->a->token), at)
                                                : undeclared(e, at);
}

const struct location *locate_member(struct evaluator *e, const struct location *object,
                                     const struct token *token)
{
    const struct datum *known = object->temporary;
    bool is_unclear = false;
    if (known && known->kind == DATUM_LIBRARY) {
        const struct datum *constant =
            meanings_of(e, token->name)->is_changed_member &&
                    (library_constant(e, token) || library_has(e, token->name->text)) &&
                    !token->name->declarations
                ? poison(e, token, "the file may change this part of the library",
                         "give the new one a name of its own")
                : library_constant(e, token);
        return temporary(e,
                         constant ? constant
                                  : DATUM(e, DATUM_LIBRARY,
                                          .text = is_among(token->name->text, LIBRARIES) &&
                                                          !token_is(token, "array")
                                                      ? NULL
                                                      : token->name->text),
                         token);
    }
    struct record *class = known && known->kind == DATUM_CLASS ? known->record
                           : object->type->kind == C_RECORD    ? object->type->record
                                                               : NULL;
    const struct declaration *own =
        class ? find_declaration(token->name, class, false, &is_unclear) : NULL;
    if (class && is_python(e) &&
        (find_declaration(intern(e, "__setattr__"), class, false, &is_unclear) ||
         find_declaration(intern(e, "__getattribute__"), class, false, &is_unclear)))
        return temporary(
            e, poison(e, token, "this class decides what its members hold", "use plain members"),
            token);
    if (own && known && known->kind == DATUM_CLASS)
        return declared(e, own, is_unclear, NULL, token);
    bool is_rebound = is_python(e) && meanings_of(e, token->name)->is_changed_member;
    for (const struct declaration *other = token->name->declarations; own && other;
         other = other->namesake)
        is_rebound |= other->within && nearness(other->owner, class, false) >= 0;
    if (own && own->kind == DECLARES_FUNCTION &&
        (!is_rebound || has_decorator(own, "property setter")))
        return method(e, own, object, token);
    return own && own->is_static && !is_python(e) ? declared(e, own, is_unclear, NULL, token)
                                                  : member_at(e, object, token);
}
