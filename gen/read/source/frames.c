/* Runs a function that the file defines. */
#include "read/source/evaluator.h"

/* None of them changes what a function computes. */
static const char PLAIN_DECORATORS[] = "staticmethod classmethod property cached_property setter "
                                       "native jit njit vectorize cache lru_cache abstractmethod";

static const char DECORATOR_MODULES[] = "abc functools micropython numba numpy";

bool has_decorator(const struct declaration *function, const char *names)
{
    for (const struct tree *own = function->decorators; own; own = own->next)
        if (is_among(own->token->name->text, names))
            return true;
    return false;
}

const struct declaration *first_formal(const struct evaluator *e,
                                       const struct declaration *function)
{
    return is_python(e) && function->owner && function->formals &&
                   !has_decorator(function, "staticmethod")
               ? function->formals->next
               : function->formals;
}

struct frame *frame_enter(struct evaluator *e, const struct declaration *function,
                          const struct token *at)
{
    struct frame *caller = e->run.frame;
    uint64_t site = caller->site ^ (uint64_t)at->place.line << 20 ^ (uint64_t)at->place.column;
    return e->run.frame =
               MAKE(e, frame, function, caller, .scope = is_python(e) ? NULL : function->owner,
                    .site = random_next(&site));
}

void bind_formal(struct evaluator *e, const struct declaration *formal, struct argument argument)
{
    const struct c_type *type =
        formal->type->kind == C_REFERENCE ? actual_type(e, formal->type->of) : formal->type;
    const struct location *location = argument.location;
    const bool needs_copy =
        !location || location->temporary ||
        (type->kind == C_NUMBER && location->type->kind == C_NUMBER &&
         (type->scalar.kind != location->type->scalar.kind ||
          type->scalar.bits != location->type->scalar.bits ||
          type->scalar.is_unsigned != location->type->scalar.is_unsigned ||
          (type->is_const && type->scalar.is_long != location->type->scalar.is_long)));
    if (!formal->token)
        return;
    if (formal->type->kind == C_REFERENCE && !needs_copy)
        bind_name(e, formal->token->name, seen_as(e, location, type));
    else
        (void)declare(e, formal->token, type, convert(e, argument.value, type, formal->token));
}

static void bind_shared(void *context, const struct token *token, const struct tree *statement)
{
    struct evaluator *e = context;
    if (!statement)
        return;
    struct frame *frame = e->run.frame;
    e->run.frame = token_is(statement->token, "global") ? MAKE(e, frame, .caller = frame) : frame;
    const struct location *location = locate_name(e, &(struct tree){TREE_NAME, .token = token});
    e->run.frame = frame;
    bind_name(e, token->name, location->temporary ? undeclared(e, token) : location);
}

static void bind_local(void *context, const struct token *token, const struct tree *statement)
{
    struct evaluator *e = context;
    const struct binding *binding = meanings_of(e, token->name)->now.binding;
    if (!statement && !(binding && binding->frame == e->run.frame))
        (void)declare(e, token, e->any_type, unset_value(e, e->any_type, token));
}

/* A goto that is left has gone backwards, or into a block. */
static void give_up_gotos(struct evaluator *e, struct landing landing, const struct token *at)
{
    struct run *r = &e->run;
    const struct store *store = r->store;
    for (size_t i = landing.exits; i < r->exit_count; i++) {
        if (r->exits[i].jump == RETURNS || r->exits[i].jump == RAISES)
            continue;
        const struct datum *clobbered =
            poison(e, r->exits[i].at ? r->exits[i].at : at,
                   "fpgen follows only a goto that goes forwards, and into no block",
                   "write a loop or an if in its place");
        r->store = r->exits[i].store;
        clobber_all(e, EVERYTHING, clobbered);
        r->exits[i] =
            (struct exit){RETURNS, .condition = r->exits[i].condition, r->store, clobbered};
    }
    r->store = store;
}

/* Its name is not enough: the file may give that name another meaning. */
static bool is_plain_decorator(struct evaluator *e, const struct declaration *function,
                               const struct tree *decorator)
{
    const struct token *last = decorator->token;
    if (!is_among(last->name->text, PLAIN_DECORATORS))
        return false;
    while (decorator->kind == TREE_CALL || decorator->kind == TREE_MEMBER)
        decorator = decorator->a;
    struct name *first = decorator->token->name;
    if (first == function->token->name && token_is(last, "setter"))
        return true;
    const char *module = first == last->name ? NULL : first->text;
    for (const struct declaration *own = first->declarations; own; own = own->namesake) {
        if (own->within || (own->owner && own->owner != function->owner))
            continue;
        if (own->kind != DECLARES_IMPORT ||
            (first == last->name && !is_among(own->initial->token->name->text, PLAIN_DECORATORS)))
            return false;
        const struct tree *path = own->initial;
        while (path->a)
            path = path->a;
        module = path->token->name->text;
    }
    if (module && !is_among(module, DECORATOR_MODULES))
        assume(e, last, PRINT(e, "%.64s of %.64s is the usual one", last->name->text, module));
    return true;
}

const struct datum *frame_run(struct evaluator *e, const struct binding *bindings)
{
    struct frame *frame = e->run.frame;
    const struct declaration *function = frame->function;
    const struct tree *body = function ? function->body : e->unit.program;
    const struct landing landing = landing_here(e);
    if (function && is_python(e)) {
        python_bindings(body, bind_shared, e);
        python_bindings(body, bind_local, e);
    }
    (void)run(e, body);
    give_up_gotos(e, landing, body->token);
    frame->has_ended = true;
    const struct datum *value =
        land(e, landing, (struct exit){RETURNS, .value = no_value(e)}, body->token);
    unbind_names(e, bindings);
    e->run.frame = frame->caller ? frame->caller : frame;
    for (const struct tree *own = function ? function->decorators : NULL; own; own = own->next)
        if (!is_plain_decorator(e, function, own))
            value = poison(e, own->token, "this decorator may change what the function computes",
                           "copy the function without it");
    return value;
}

void deduce(struct evaluator *e, const struct c_type *formal, const struct c_type *actual)
{
    struct frame *frame = e->run.frame;
    int i = 0;
    formal = formal->kind == C_REFERENCE ? formal->of : formal;
    while (i < MOST_TEMPLATE_TYPES && frame->formal_types[i] &&
           frame->formal_types[i]->name != formal->name)
        i++;
    if (formal->kind != C_PARAMETER || !actual || i == MOST_TEMPLATE_TYPES ||
        frame->formal_types[i])
        return;
    frame->formal_types[i] = formal;
    frame->actual_types[i] = actual;
}

static const struct argument *argument_for(const struct declaration *formal, int place,
                                           const struct call *call)
{
    for (int i = 0; i < call->count; i++)
        if (call->arguments[i].keyword ? call->arguments[i].keyword == formal->token->name
                                       : i == place)
            return &call->arguments[i];
    return NULL;
}

static void bind_arguments(struct evaluator *e, const struct declaration *function,
                           const struct call *call, const struct declaration *formal)
{
    for (int place = 0; formal; formal = formal->next, place++) {
        const struct argument *argument = argument_for(formal, place, call);
        const struct datum *value = argument ? argument->value : default_value(e, function, formal);
        value = value ? value
                      : poison(e, call->token, "this call lacks an argument", "correct the source");
        const bool is_typed = value->kind == DATUM_NUMBER && value->scalar.kind != SCALAR_DOUBTFUL;
        deduce(e, formal->type,
               is_typed ? MAKE(e, c_type, C_NUMBER, .scalar = value->scalar) : e->any_type);
        if (formal->type->kind == C_POINTER && value->kind == DATUM_POINTER && value->location)
            deduce(e, formal->type->of, value->location->type);
        bind_formal(e, formal, argument ? *argument : (struct argument){.value = value});
    }
}

/* NULL if there is no reason. */
static const struct datum *reason_not_to_run(struct evaluator *e, const struct datum *callee,
                                             const struct declaration *function,
                                             const struct call *call)
{
    const char *name = function->token->name->text;
    int depth = 0;
    bool recurs = false;
    for (const struct frame *frame = e->run.frame; frame; frame = frame->caller, depth++)
        recurs |= frame->function == function;
    if (depth > SOURCE_MAX_DEPTH || (recurs && !(e->attempt.unrolls && e->run.guard->is_constant)))
        return poison(
            e, call->token,
            PRINT(e, recurs ? "%.64s calls itself" : "the calls that lead to %.64s are too deep",
                  name),
            "write a loop with a fixed count");
    if (function->has_odd_formals || (callee->frame && callee->frame->has_ended))
        return poison(e, call->token,
                      PRINT(e, "fpgen does not follow the %s of %.64s",
                            function->has_odd_formals ? "parameters" : "captured variables", name),
                      "give it plain parameters");
    for (int i = 0; i < call->count; i++)
        if (is_python(e) && call->arguments[i].is_opaque)
            return call->arguments[i].value;
    return NULL;
}

static const struct location *whole_object(struct evaluator *e, const struct location *object)
{
    struct location *whole = arena_copy(&e->unit.arena, object, sizeof *object);
    whole->type = object->whole ? &object->whole->type : object->type;
    return whole;
}

const struct datum *call_function(struct evaluator *e, const struct datum *callee,
                                  const struct declaration *function, const struct call *call)
{
    const struct datum *clobbered = reason_not_to_run(e, callee, function, call);
    if (function->is_weak)
        assume(e, call->token,
               PRINT(e, "the weak function %.64s is not replaced", function->token->name->text));
    if (e->run.is_sizing && function->type->kind == C_NUMBER)
        return number_of(e, e->run.star->flow, function->type->scalar);
    if (clobbered)
        return call_unfollowed(e, call, clobbered);
    const struct binding *bindings = e->run.bindings;
    struct frame *frame = frame_enter(e, function, call->token);
    const struct declaration *formal = function->formals;
    frame->outer = callee->frame;
    frame->made_at = callee->made_at;
    frame->copies = callee->copies;
    frame->self = callee->frame ? callee->frame->self
                  : callee->location && function->owner
                      ? seen_as(e, whole_object(e, callee->location), &function->owner->type)
                      : NULL;
    frame->scope = callee->frame && !is_python(e) ? callee->frame->scope : frame->scope;
    if (is_python(e) && formal != first_formal(e, function) &&
        (callee->location || has_decorator(function, "classmethod"))) {
        bind_formal(
            e, formal,
            (struct argument){.value = callee->location
                                           ? DATUM(e, DATUM_POINTER, .location = callee->location)
                                           : DATUM(e, DATUM_CLASS, .record = function->owner)});
        formal = formal->next;
    }
    deduce(e, function->first_template_type ? function->first_template_type : e->any_type,
           call->template_type);
    bind_arguments(e, function, call, formal);
    return frame_run(e, bindings);
}
