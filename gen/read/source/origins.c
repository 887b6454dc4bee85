/* Values that the file does not fix, and the config's inputs and parameters that stand for them. */
#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/builtins.h"
#include "read/source/evaluator.h"
#include "read/syntax/tokens.h"

enum { LONGEST_INPUT_NAME = 40 }; /* the config allows a few more */

struct origin *origin_new(struct evaluator *e, const struct token *at, const char *name,
                          const struct c_type *type)
{
    struct run *r = &e->run;
    return MAKE(e, origin, name, name, .place = at->place, .type = type, .may_be_input = true,
                .hardware = r->hardware,
                .site =
                    r->frame->site ^ (uint64_t)at->place.line << 20 ^ (uint64_t)at->place.column,
                .event = ++r->events);
}

const struct datum *unknown(struct evaluator *e, struct origin *origin)
{
    if (origin->type->kind != C_NUMBER)
        return DATUM(e, DATUM_UNKNOWN, .origin = origin);
    struct datum *number = arena_copy(&e->unit.arena, unknown_number(e, origin), sizeof *number);
    number->origin = origin;
    return number;
}

/* The part may be read from a copy of the whole, or from one arm of a branch. */
static const struct location *home_of_part(struct evaluator *e, const struct origin *whole,
                                           const struct location *part, const char *key,
                                           bool is_element)
{
    const bool lasts = root_of(part) && root_of(part)->lasts;
    if (!whole->home || (lasts && (is_python(e) || whole->is_pointee)))
        return lasts ? part : NULL;
    if (is_element)
        return element_at(e, whole->home, integer_of(e, (double)strtol(key, NULL, 10)),
                          part->token);
    return part->member ? member_at(e, whole->home, part->token) : NULL;
}

const struct datum *unknown_part(struct evaluator *e, struct origin *whole,
                                 const struct location *part, const char *key)
{
    const bool is_element = isdigit((unsigned char)key[*key == '-']),
               is_self = is_among(whole->path, "self this");
    const char *stem = whole->holder ? whole->holder : whole->name,
               *path = whole->holder ? whole->holder : whole->path;
    struct origin *own =
        origin_new(e, part->token,
                   is_element ? PRINT(e, "%.64s_%s", stem, key + (*key == '-')) : key, part->type);
    own->path = is_element                           ? PRINT(e, "%.200s[%s]", path, key)
                : strcmp(path, "this") == 0 || !*key ? (*key ? key : path)
                                                     : PRINT(e, "%.200s.%s", path, key);
    /* What a pointer points to goes by the pointer's name too. */
    if (whole->is_pointee && strcmp(key, "0") == 0) {
        own->alias = part->index == e->run.star ? own->name : stem;
        own->name = part->index == e->run.star ? stem : own->name;
        own->path = part->index == e->run.star || part->type->kind != C_NUMBER ? path : own->path;
    }
    own->source = whole->holder ? hash_text(whole->source, whole->path) : whole->source;
    own->may_be_input = whole->may_be_input || !whole->is_call;
    own->arguments = whole->arguments;
    own->is_undeclared = whole->is_undeclared;
    own->home = home_of_part(e, whole, part, key, is_element);
    if (whole->liveness == IS_LIVE && (whole->is_call || whole->source)) {
        own->hardware = whole->hardware;
        own->site = whole->site;
        own->event = whole->event;
    }
    const bool is_driver =
        is_python(e) ? !is_element && !is_self : whole->is_undeclared || part->type->is_volatile;
    own->liveness = is_driver || whole->liveness ? IS_LIVE : IS_STEADY;
    const struct datum *fixed = part->member ? fixed_member(e, part, own) : NULL;
    return fixed ? fixed : unknown(e, own);
}

const char *long_name(struct evaluator *e, const struct origin *origin)
{
    const char *at = origin->path + (text_starts_with(origin->path, "self.") ? strlen("self.") : 0);
    char *name = arena_new(&e->unit.arena, strlen(at) + 1), *end = name;
    for (bool is_apart = false; *at && *at != '('; at++) {
        if (isalnum((unsigned char)*at) && is_apart && end > name)
            *end++ = '_';
        is_apart = !isalnum((unsigned char)*at);
        if (!is_apart)
            *end++ = *at;
    }
    /* The call's own name is not that of its member. */
    return *at && !origin->is_call ? origin->name : name;
}

int free_input(const struct evaluator *e, const char *name)
{
    const struct scope *scope = e->request.unit.scope;
    for (int i = 0; i < scope->input_count; i++)
        if (!(e->run.bound_inputs >> i & 1) && scope->inputs[i].name &&
            strcmp(scope->inputs[i].name, name) == 0)
            return i;
    return -1;
}

const char *member_name(struct evaluator *e, const struct origin *origin)
{
    const char *name = long_name(e, origin);
    return origin->home && strcmp(name, origin->name) == 0 ? PRINT(e, "self_%.64s", name) : name;
}

const char *given_name(struct evaluator *e, const struct origin *origin)
{
    const char *names[] = {member_name(e, origin), long_name(e, origin), origin->name,
                           origin->name + strspn(origin->name, "_"),
                           origin->alias ? origin->alias : ""};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (free_input(e, names[i]) >= 0 || unit_parameter(&e->unit, names[i]))
            return names[i];
    return NULL;
}

/* Without a declaration, a whole value may be of either kind. */
static const struct datum *from_config(struct evaluator *e, struct flow *flow, bool is_integer,
                                       const struct origin *origin, int input)
{
    const struct token at = {.place = origin->place};
    const char *name = flow->text ? flow->text : origin->name;
    const struct scalar own =
        !is_integer ? real_scalar(e, false)
                    : (struct scalar){.kind = is_python(e) ? SCALAR_INTEGER : SCALAR_DOUBTFUL};
    flow = flow_add(&e->flows, (struct flow){FLOW_SAME,
                                             .count = 1,
                                             {flow},
                                             .text = name,
                                             .input = input,
                                             .origin = origin,
                                             .is_live = origin->liveness == IS_LIVE});
    const struct datum *value = DATUM(e, DATUM_NUMBER, flow, own, .text = origin->name);
    if (origin->type->kind != C_NUMBER)
        return value;
    /* A plain char has a sign on some cores, so the value settles that. */
    struct scalar type = origin->type->scalar;
    if (type.sure_bits == 7 && type.bits == 8)
        type = (struct scalar){SCALAR_INTEGER, .bits = 9};
    return converted(e, value, type, LIMIT_REFUSES, &at);
}

const struct datum *input_value(struct evaluator *e, int input, const struct origin *origin)
{
    struct named_input named = e->request.unit.scope->inputs[input];
    const struct named_input *own = &named;
    if (state_of_input(e, input) >= 0) {
        const struct datum *fault = note_state(e, state_of_input(e, input), origin);
        if (fault)
            return fault;
        named.is_integer =
            origin->type->kind == C_NUMBER && origin->type->scalar.kind != SCALAR_REAL;
    }
    const char *name = origin->name;
    bool is_usable = isalpha((unsigned char)*name) && strlen(name) <= LONGEST_INPUT_NAME &&
                     !builtin_find(name, 0) && !unit_parameter(&e->unit, name);
    for (const char *at = name; *at; at++)
        is_usable &= isalnum((unsigned char)*at) || *at == '_';
    e->run.input_name = own->name           ? NULL
                        : e->run.input_name ? e->run.input_name
                        : is_usable         ? name
                                            : "x";
    if (origin->type->kind == C_NUMBER && origin->type->scalar.kind == SCALAR_INTEGER &&
        !own->is_integer)
        return poison(
            e, &(struct token){.place = origin->place},
            PRINT(e, "%.64s is an integer, but its input has fractions", name),
            "remove the input's scale: the function takes values, and scales them itself");
    struct flow *flow =
        flow_add(&e->flows, (struct flow){FLOW_INPUT, .input = input, .is_integer = own->is_integer,
                                          .hash = (uint64_t)input});
    return from_config(e, flow, own->is_integer, origin, input);
}

/* Any parameter that is no constant is a formula in the inputs. */
static struct flow *parameter_flow(struct evaluator *e, const struct parameter *parameter)
{
    struct scope scope = *e->request.unit.scope;
    struct flow own = {FLOW_PARAMETER, .text = parameter->name, .varies = true};
    struct formula formula;
    struct problem problem;
    scope.has_x = true;
    scope.input_count *= scope.input_count && scope.inputs->name;
    if (!formula_parse(&formula, parameter->text, &scope, &problem))
        return flow_add(&e->flows, own);
    own.varies = formula_root(&formula)->has_x;
    own.machine = own.varies ? NAN : formula_estimate(&formula, 0);
    own.is_constant = real_is_finite(own.machine);
    own.exact = arena_new(&e->unit.arena, sizeof *own.exact);
    mpq_init(own.exact);
    if (!own.is_constant || !formula_rational(own.exact, &formula)) {
        mpq_clear(own.exact);
        own.exact = NULL;
    }
    own.is_integer =
        own.exact ? mpz_cmp_ui(mpq_denref(own.exact), 1) == 0 : formula_root(&formula)->is_integer;
    formula_clear(&formula);
    return flow_add(&e->flows, own);
}

static const struct datum *parameter_value(struct evaluator *e, const struct parameter *parameter,
                                           const struct origin *origin)
{
    struct name *name = intern(e, parameter->name);
    struct meanings *own = meanings_of(e, name);
    if (!own->now.value)
        own->now.value = number_of(e, parameter_flow(e, parameter), real_scalar(e, false));
    struct flow *flow = own->now.value->flow;
    /* In place of a macro for a real number, it is one too. */
    const struct macro *macro = name->macro;
    const bool is_real = macro && macro->body.end == macro->body.first + 1 &&
                         macro->body.first->kind == TOKEN_NUMBER &&
                         strchr(macro->body.first->name->text, '.');
    return from_config(e, flow,
                       flow->varies
                           ? flow->is_integer
                           : !is_real && !parameter->text[strspn(parameter->text, "-0123456789")],
                       origin, -1);
}

const struct datum *unknown_number(struct evaluator *e, struct origin *origin)
{
    if (origin->number)
        return origin->number;
    const struct origin *implied = e->attempt.input;
    const char *name = given_name(e, origin);
    if (implied && strcmp(implied->path, origin->path) == 0)
        return origin->number = input_value(e, 0, origin);
    if (name)
        return origin->number = free_input(e, name) >= 0
                                    ? input_value(e, free_input(e, name), origin)
                                    : parameter_value(e, unit_parameter(&e->unit, name), origin);
    const struct scalar type = origin->type->kind == C_NUMBER
                                   ? origin->type->scalar
                                   : (struct scalar){.kind = SCALAR_DOUBTFUL};
    struct flow own = {FLOW_UNKNOWN,
                       .count = origin->arguments != NULL,
                       {origin->arguments},
                       .origin = origin,
                       .is_integer = type.kind == SCALAR_INTEGER,
                       .is_live = origin->liveness == IS_LIVE,
                       .hash = hash_text(origin->source + origin->is_formal, origin->path)};
    return origin->number =
               DATUM(e, DATUM_NUMBER, flow_add(&e->flows, own), type, .text = origin->name);
}
