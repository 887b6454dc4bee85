/* One run of the chosen function: what its formals stand for, and what its result is. */
#include <ctype.h>
#include <stdlib.h>

#include "read/source/evaluator.h"

bool is_mentioned(struct evaluator *e, const char *name)
{
    /* An element or a member has its owner's name first, as in point_1. */
    for (size_t length = strlen(name); length; length--)
        if (char_is_in(name[length], "_") || !name[length])
            if (meanings_of(e, unit_name(&e->unit, name, length))->is_mentioned)
                return true;
    return meanings_of(e, intern(e, PRINT(e, "_%s", name)))->is_mentioned;
}

static bool uses_as_object(const struct tree *tree, const void *name)
{
    return (tree->kind == TREE_MEMBER || tree->kind == TREE_INDEX || tree->kind == TREE_CALL) &&
           is_bare_name(tree->a, name);
}

static bool can_take_input(struct evaluator *e, const struct declaration *formal)
{
    const char *name = formal->token->name->text;
    const struct c_type *type = formal->type->kind == C_REFERENCE && formal->type->of->is_const
                                    ? formal->type->of
                                    : formal->type;
    if (is_python(e) ? tree_mentions(e->attempt.function->body, uses_as_object, name)
                     : type->kind != C_NUMBER && type->kind != C_PARAMETER)
        return false;
    return !unit_parameter(&e->unit, name) && !e->attempt.input &&
           !(e->attempt.spares_formals && hints_at_selector(name));
}

static bool is_spared(struct evaluator *e, const char *input)
{
    for (const struct declaration *formal = e->attempt.function->formals; formal && input;
         formal = formal->next)
        if (formal->token && token_is(formal->token, input))
            return true;
    return input && e->attempt.spares_formals && is_mentioned(e, input);
}

const char *type_spelling(struct evaluator *e, const struct c_type *type)
{
    const struct scalar own = type->scalar;
    if (type->kind != C_NUMBER || type->record || (own.sure_bits && own.bits > 8))
        return NULL;
    if (own.kind != SCALAR_INTEGER || own.sure_bits)
        return own.kind == SCALAR_BOOL ? NULL
               : own.sure_bits         ? "char"
               : own.is_double         ? "double"
                                       : "float";
    return own.is_int || own.is_long ? PRINT(e, "%s%s", own.is_unsigned ? "unsigned " : "",
                                             own.is_int       ? "int"
                                             : own.bits == 32 ? "long"
                                                              : "long long")
                                     : PRINT(e, "%sint%d_t", own.is_unsigned ? "u" : "", own.bits);
}

/* `input` is -1 if the formal takes none. */
static void note_formal(struct evaluator *e, const struct declaration *formal, int input)
{
    struct source_prototype *prototype = &e->run.prototype;
    if (input < 0 || prototype->count == SOURCE_MAX_NAMES || !type_spelling(e, formal->type)) {
        prototype->result = NULL;
        return;
    }
    prototype->inputs[prototype->count] = input;
    prototype->formals[prototype->count++] = type_spelling(e, formal->type);
}

/* What it refers to outlives the call. */
static void bind_reference(struct evaluator *e, const struct declaration *formal,
                           struct origin *origin)
{
    struct variable *variable = variable_new(e, formal->token, origin->type, true);
    origin->home = location_of(e, variable);
    variable->initial = unknown(e, origin);
    bind_name(e, formal->token->name, origin->home);
    note_formal(e, formal, -1);
}

/* A formal takes the input of its name. The others take the rest in order. */
static void bind_inputs(struct evaluator *e, const struct declaration *function)
{
    const struct scope *scope = e->request.unit.scope;
    /* A state or a setting goes only by its name. */
    const int count = argument_count(e);
    int next = 0;
    for (const struct declaration *formal = first_formal(e, function); formal;
         formal = formal->next) {
        if (!formal->token) {
            note_formal(e, formal, -1);
            continue;
        }
        const struct c_type *type =
            formal->type->kind == C_REFERENCE ? formal->type->of : formal->type;
        struct origin *origin = origin_new(
            e, formal->token, formal->token->name->text,
            type->kind == C_PARAMETER ? MAKE(e, c_type, C_NUMBER, .scalar = real_scalar(e, false))
                                      : type);
        if (formal->type->kind == C_REFERENCE && is_state_name(e, origin->name)) {
            bind_reference(e, formal, origin);
            continue;
        }
        while (next < count && is_spared(e, scope->inputs[next].name))
            next++;
        const int named = type->kind == C_POINTER ? -1 : free_input(e, origin->name);
        const int input = named >= 0                                  ? named
                          : next < count && can_take_input(e, formal) ? next++
                                                                      : -1;
        origin->cause = PRINT(e, "the parameter %.64s has no input", origin->name);
        origin->may_be_input = !hints_at_selector(origin->name);
        origin->is_formal = true;
        const struct datum *value = input >= 0              ? input_value(e, input, origin)
                                    : given_name(e, origin) ? NULL
                                                            : default_value(e, function, formal);
        if (value && input < 0)
            value = assuming(e, value, formal->token,
                             PRINT(e, "%.64s keeps its default", origin->name));
        if (formal->type->kind == C_PARAMETER) {
            deduce(e, formal->type, origin->type);
            assume(e, formal->token,
                   PRINT(e, "the type %.64s is float or double", formal->type->name->text));
        }
        (void)declare(e, formal->token, type, value ? value : unknown(e, origin));
        e->run.bound_inputs |= input < 0 ? 0 : (uint64_t)bit(input);
        note_formal(e, formal, input);
    }
}

static void bind_object(struct evaluator *e, const struct declaration *function)
{
    struct record *class = e->class ? e->class : function->owner;
    const struct token *at = is_python(e) ? function->formals->token
                                          : MAKE(e, token, TOKEN_NAME, .name = intern(e, "this"),
                                                 .place = function->token->place);
    const struct datum *object =
        DATUM(e, DATUM_UNKNOWN,
              .origin = origin_new(e, at, is_python(e) ? "self" : "this", &class->type));
    if (is_python(e)) {
        (void)declare(e, at, e->any_type,
                      has_decorator(function, "classmethod")
                          ? DATUM(e, DATUM_CLASS, .record = class)
                          : object);
        return;
    }
    struct variable *variable = variable_new(e, at, &class->type, true);
    variable->initial = object;
    e->run.frame->self = location_of(e, variable);
}

static const struct datum *part_of(struct evaluator *e, const struct datum *whole,
                                   const char *result, const struct token *at);

/* By its path, as in "angle.roll"; or by its own name, if only one inner struct has that. */
static const struct datum *nested_part(struct evaluator *e, const struct datum *record,
                                       const char *result, const struct token *at)
{
    const struct datum *found = NULL;
    for (size_t i = 0; i < record->count && record->keys; i++) {
        const char *key = record->keys[i]->text;
        const bool leads = text_starts_with(result, key) && result[strlen(key)] == '.';
        const struct datum *own =
            record->items[i]->kind == DATUM_RECORD && spend(e, at, 1)
                ? part_of(e, record->items[i], result + (leads ? strlen(key) + 1 : 0), at)
                : NULL;
        if (own && found)
            return poison(
                e, at, PRINT(e, "function_result could mean several members called %.64s", result),
                "write its path, as in \"left.speed\"");
        found = own ? own : found;
    }
    return found;
}

/* Of a tuple, or of a struct that is returned. NULL if it has no such part. */
static const struct datum *part_of(struct evaluator *e, const struct datum *whole,
                                   const char *result, const struct token *at)
{
    const struct datum *items =
        is_python(e) && whole->kind == DATUM_POINTER ? load(e, whole->location) : whole;
    const size_t place = isdigit((unsigned char)*result) ? strtoul(result, NULL, 10) : 0;
    if (items->kind == DATUM_CHOICE && spend(e, at, 1)) {
        const struct datum *yes = part_of(e, items->items[0], result, at),
                           *no = part_of(e, items->items[1], result, at);
        return yes && no ? datum_choose(e, items->flow, yes, no, at) : NULL;
    }
    if (items->kind == DATUM_NUMBER && (items->flow->is_open || flow_lacks(items->flow)))
        return place || flow_lacks(items->flow) ? items : NULL;
    for (size_t i = 0; i < items->count; i++) {
        if (items->kind == DATUM_DICT
                ? i % 2 && items->items[i - 1]->text &&
                      strcmp(items->items[i - 1]->text, result) == 0
                : i + 1 == place || (items->keys && strcmp(items->keys[i]->text, result) == 0))
            return items->items[i];
    }
    return place ? NULL : nested_part(e, items, result, at);
}

static bool lacks(const struct datum *datum)
{
    return !datum || (datum->kind == DATUM_NUMBER && flow_lacks(datum->flow));
}

const struct datum *run_attempt(struct evaluator *e, struct attempt attempt)
{
    const struct declaration *function = attempt.function;
    const struct token *at = function ? function->token : e->unit.program->token;
    evaluator_reset(e, attempt);
    const struct landing landing = landing_here(e);
    if (function) {
        const char *path = function->token->place.file ? function->token->place.file : "";
        const bool is_plain = *path && !strpbrk(path, "\"\n") && !is_python(e) &&
                              !function->owner && !function->has_odd_formals && !attempt.result;
        e->run.prototype = (struct source_prototype){
            is_plain ? type_spelling(e, function->type) : NULL,
            .is_static = function->is_static || function->is_inline,
            .is_cpp = e->unit.language == LANGUAGE_CPP,
            .gives_integer = function->type->scalar.kind == SCALAR_INTEGER,
            .file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path};
        e->run.result_is_own =
            attempt.result && tree_mentions(function->body, is_named, result_name(attempt.result));
        (void)frame_enter(e, function, at);
        if (is_python(e) ? first_formal(e, function) != function->formals
                         : function->owner && !function->owner->is_namespace)
            bind_object(e, function);
        bind_inputs(e, function);
    }
    const struct datum *returned =
        land(e, landing, (struct exit){RAISES, .value = frame_run(e, NULL)}, at);
    const struct datum *written = peek(e, e->run.result),
                       *part = attempt.result ? part_of(e, returned, attempt.result, at) : NULL;
    e->run.is_dead = false;
    if (function && function->has_odd_formals && !is_python(e))
        return poison(e, at, "fpgen does not understand the parameters of this function",
                      "give it plain parameters");
    if (attempt.state)
        return state_after(e, at);
    if (!attempt.result && (!lacks(returned) || e->request.unit.file.path))
        return lacks(returned) ? NULL : returned;
    return !lacks(part) ? part : lacks(written) ? NULL : written;
}

const struct poison *find_poison(struct evaluator *e, struct flow *flow, int kind)
{
    size_t count = 0;
    struct flow **list = flow->is_open ? flow_walk(&count, &e->flows, flow) : NULL;
    const struct poison *found = NULL;
    for (size_t i = 0; i < count && !found; i++)
        found = list[i]->poison && (int)list[i]->poison->kind == kind ? list[i]->poison : NULL;
    free(list);
    return found;
}

int list_unknowns(struct origin unknowns[SOURCE_MAX_NAMES], struct evaluator *e, struct flow *flow)
{
    size_t length = 0;
    struct flow **list = flow_walk(&length, &e->flows, flow);
    const char *names[SOURCE_MAX_NAMES];
    int count = 0;
    for (size_t i = 0; i < length && count < SOURCE_MAX_NAMES; i++) {
        const struct origin *own = list[i]->kind == FLOW_UNKNOWN ? list[i]->origin : NULL;
        for (int j = 0; j < count && own; j++)
            own = unknowns[j].source == own->source && unknowns[j].is_formal == own->is_formal &&
                          strcmp(unknowns[j].path, own->path) == 0
                      ? NULL
                      : own;
        if (!own)
            continue;
        unknowns[count] = *own;
        names[count] = unknowns[count].name = own->name + strspn(own->name, "_");
        for (int j = 0; j < count; j++) {
            if (strcmp(names[j], names[count]) != 0)
                continue;
            unknowns[j].name = long_name(e, &unknowns[j]);
            unknowns[count].name = long_name(e, own);
        }
        count++;
    }
    free(list);
    return count;
}
