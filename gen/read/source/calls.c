/* Finds what a call means: a function of the file, of the library or of the config, or none that is
 * known. */
#include <ctype.h>

#include "read/source/evaluator.h"

const struct datum *call_unfollowed(struct evaluator *e, const struct call *call,
                                    const struct datum *clobbered)
{
    clobber_all(e, LASTING, clobbered);
    for (const struct argument *own = call->arguments; own && own < call->arguments + call->count;
         own++)
        clobber(e,
                own->location && e->unit.language == LANGUAGE_CPP
                    ? own->location
                    : temporary(e, own->value, call->token),
                clobbered);
    if (call->object)
        clobber(e, call->object, clobbered);
    return clobbered;
}

/* An object that a module makes may have been changed since, so only its class is known. */
static const struct datum *construct(struct evaluator *e, struct record *class,
                                     const struct call *call)
{
    bool is_unclear = false;
    const struct declaration *start =
        find_declaration(intern(e, "__init__"), class, false, &is_unclear);
    struct origin *origin = origin_new(e, call->token, class->name->text, &class->type);
    origin->source = origin->site;
    const bool is_outside = !e->run.frame->function && e->run.frame->caller;
    if (is_outside || !start || start->kind != DECLARES_FUNCTION) {
        origin->may_be_input = !call->count;
        return unknown(e, origin);
    }
    struct variable *object = object_new(e, unknown(e, origin), call->token)->location->variable;
    object->type = &class->type;
    const struct location *self = location_of(e, object);
    (void)call_function(e, DATUM(e, DATUM_FUNCTION, .function = start, .location = self), start,
                        call);
    return DATUM(e, DATUM_POINTER, .location = self);
}

/* Arduino's own map takes longs, and is an overload too. */
static bool may_be_arduinos(const struct evaluator *e, const struct call *call)
{
    bool has_integer = false;
    for (int i = 0; i < call->count; i++)
        has_integer |= call->arguments[i].value->kind != DATUM_NUMBER ||
                       call->arguments[i].value->scalar.kind != SCALAR_REAL;
    return e->unit.is_sketch && token_is(call->token, "map") && has_integer;
}

/* An input may have the name of a call, or of an element of its result, and then replaces it. */
static const struct datum *replaced(struct evaluator *e, const struct datum *value,
                                    const struct declaration *function, const struct call *call)
{
    const struct scope *scope = e->request.unit.scope;
    const char *name = function->token->name->text + strspn(function->token->name->text, "_");
    const size_t length = strlen(name);
    bool is_given =
        value->kind == DATUM_NUMBER && value->flow->is_open && unit_parameter(&e->unit, name);
    for (int i = 0; i < scope->input_count; i++) {
        const char *own = scope->inputs[i].name;
        is_given |= own && free_input(e, own) >= 0 && text_starts_with(own, name) &&
                    (!own[length] || (own[length] == '_' && value->kind != DATUM_NUMBER &&
                                      isdigit((unsigned char)own[length + 1])));
    }
    return is_given && function->type->kind != C_VOID ? reading_of(e, call, function, value)
                                                      : value;
}

static const struct datum *call_declared(struct evaluator *e, const struct datum *callee,
                                         const struct call *call)
{
    const char *name = callee->function->token->name->text;
    const struct declaration *function = choose_overload(e, callee->function, call);
    if (function && function->body &&
        (function->owner || function->type->scalar.kind == SCALAR_INTEGER ||
         !may_be_arduinos(e, call)))
        return replaced(e, call_function(e, callee, function, call), function, call);
    if (!function || function->body)
        return call_unfollowed(e, call,
                               poison(e, call->token,
                                      PRINT(e, "it is not clear which %.64s this calls", name),
                                      "cast each argument to the type of its parameter; or give "
                                      "each function a name of its own"));
    const struct datum *own = function->owner ? NULL : library_call(e, name, call);
    struct call foreign = *call;
    foreign.object = callee->location;
    return own ? own
               : call_foreign(e, &foreign,
                              callee->location
                                  ? location_path(e, member_at(e, callee->location, call->token))
                                  : name,
                              function);
}

const struct datum *call_datum(struct evaluator *e, const struct datum *callee,
                               const struct call *call)
{
    if (callee->kind == DATUM_FUNCTION)
        return call_declared(e, callee, call);
    if (callee->kind == DATUM_CLASS)
        return construct(e, callee->record, call);
    if (callee->kind == DATUM_LIBRARY && callee->text) {
        struct call qualified = *call;
        qualified.is_qualified = true;
        const struct datum *own = library_call(e, callee->text, &qualified);
        return own ? own : call_foreign(e, call, callee->text, NULL);
    }
    if (callee->kind == DATUM_CHOICE && spend(e, call->token, 1)) {
        const struct datum *values[2] = {callee, callee};
        struct fork fork;
        for (int i = 0; i < 2; i++)
            if (i ? fork_else(e, &fork) : fork_begin(e, &fork, callee->flow))
                values[i] = call_datum(e, callee->items[i], call);
        fork_end(e, &fork);
        return datum_choose(e, callee->flow, values[0], values[1], call->token);
    }
    return call_unfollowed(e, call,
                           is_poison(callee)
                               ? callee
                               : poison(e, call->token, "fpgen does not know what this calls",
                                        "call a function by its name"));
}

static const struct datum *call_curve(struct evaluator *e, const struct call *call)
{
    const struct scope *scope = e->request.unit.scope;
    for (size_t i = 0; i < scope->callable_count && call->count == 1; i++)
        if (token_is(call->token, scope->callables[i]->name))
            return number_of(
                e,
                flow_add(&e->flows,
                         (struct flow){FLOW_CALL,
                                       .count = 1,
                                       {as_number(e, call->arguments->value, call->token)->flow},
                                       scope->callables[i]->name,
                                       .input = (int)i + 1}),
                real_scalar(e, false));
    return NULL;
}

/* A pointer to a function may lead to any that the file has. */
static const struct datum *call_pointer(struct evaluator *e, const struct location *callee,
                                        const struct call *call)
{
    if (callee->type->kind == C_POINTER && root_of(callee) && root_of(callee)->declaration &&
        meanings_of(e, callee->token->name)->is_changed)
        clobber_all(e, LASTING,
                    poison(e, call->token,
                           PRINT(e, "fpgen does not know what %.64s calls", location_name(callee)),
                           "call a function by its name"));
    struct call own = *call;
    own.is_qualified = true;
    return call_foreign(e, &own, location_path(e, callee), NULL);
}

static const struct datum *call_location(struct evaluator *e, const struct location *callee,
                                         const struct call *call)
{
    const char *name = call->token->name->text;
    const struct variable *root = root_of(callee);
    const struct datum *own = call->object && !callee->temporary ? container_method(e, call) : NULL;
    if (own)
        return own;
    if (!callee->temporary && (own = run_class_operator(e, callee, NULL, call->token)) != NULL)
        return call_unfollowed(e, call, own);
    /* A macro such as max is not hidden by a number of its name. */
    const bool is_free =
        !call->object && ((root && root->is_undeclared && !store_get(e->run.store, root->id)) ||
                          callee->type->kind == C_NUMBER);
    if (is_free &&
        (!call->is_qualified || callee->variable || (root && token_is(root->token, "std")))) {
        own = call_curve(e, call);
        own = own ? own
              : meanings_of(e, call->token->name)->is_changed && callee->type->kind != C_NUMBER
                  ? NULL
              : is_python(e) && call->token->name->declarations ? NULL
                                                                : library_call(e, name, call);
        return own ? own : call_foreign(e, call, name, NULL);
    }
    own = peek(e, callee);
    if (own->kind == DATUM_UNKNOWN ||
        (call->object && !callee->temporary && own->kind == DATUM_NUMBER && !is_python(e)))
        return call_pointer(e, callee, call);
    return call_datum(e, own, call);
}

const struct datum *run_call(struct evaluator *e, const struct tree *tree, bool is_statement)
{
    const struct tree *name = tree->a;
    struct call call = {name->token, .template_type = name->kind == TREE_NAME ? name->type : NULL,
                        .is_statement = is_statement,
                        .is_qualified = name->kind == TREE_NAME && name->a};
    call.object = name->kind == TREE_MEMBER ? locate_object(e, name) : NULL;
    const struct location *callee =
        call.object ? locate_member(e, call.object, name->token) : locate(e, name);
    for (const struct tree *item = tree->items; item; item = item->next)
        call.count++;
    call.arguments = arena_new(&e->unit.arena, (size_t)call.count * sizeof *call.arguments);
    struct argument *argument = call.arguments;
    const size_t first = e->run.access_count;
    const struct datum *unordered = NULL;
    for (const struct tree *item = tree->items; item; item = item->next, argument++) {
        const size_t middle = e->run.access_count;
        const struct location *location = locate(e, item->kind == TREE_KEYED ? item->b : item);
        *argument = (struct argument){rvalue_at(e, location), location,
                                      item->kind == TREE_KEYED ? item->token->name : NULL,
                                      item->kind == TREE_OPAQUE};
        unordered = unordered ? unordered : check_order(e, first, middle, tree->token);
    }
    call.has_effects = e->run.last_write > first;
    return unordered ? call_unfollowed(e, &call, unordered) : call_location(e, callee, &call);
}
