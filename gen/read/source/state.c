/* Values that last from call to call: a static, a global or a member. */
#include "read/source/evaluator.h"

int state_of_input(const struct evaluator *e, int input)
{
    const int state = input - argument_count(e);
    return state >= 0 && state < e->request.unit.scope->state_count ? state : -1;
}

bool is_state_name(const struct evaluator *e, const char *name)
{
    return state_of_input(e, free_input(e, name)) >= 0;
}

static const char *state_name(const struct evaluator *e, int state)
{
    return e->request.unit.scope->inputs[argument_count(e) + state].name;
}

const struct datum *note_state(struct evaluator *e, int state, const struct origin *origin)
{
    const struct location **home = &e->run.state_homes[state];
    const struct token at = {.place = origin->place};
    if (!origin->home || origin->source)
        return poison(
            e, &at,
            PRINT(e, "%.100s is not a value that only this function keeps from call to call",
                  origin->path),
            origin->is_formal
                ? PRINT(e,
                        "if a member or a global has this parameter's name, call the state "
                        "self_%.64s",
                        origin->name)
                : "a state is a static, a global or a member; list any other value in \"inputs\"");
    if (*home && root_of(*home)->declaration != root_of(origin->home)->declaration)
        return poison(
            e, &at, PRINT(e, "the state %.64s could mean two variables", state_name(e, state)),
            strcmp(location_path(e, *home), location_path(e, origin->home)) == 0
                ? "rename one of them in the source, and list both in \"state\""
                : "list both in \"state\", each by its long name, such as left_sum for left.sum");
    *home = *home ? *home : origin->home;
    return NULL;
}

const struct datum *state_after(struct evaluator *e, const struct token *at)
{
    const struct location *home = e->run.state_homes[e->attempt.state - 1];
    if (home)
        return peek(e, home);
    return poison(e, at,
                  PRINT(e, "the function does not read what %.64s held before the call",
                        state_name(e, e->attempt.state - 1)),
                  "check that name, or remove it from \"state\"");
}

/* What a place is declared with; NULL if its declaration has no value. */
static const struct datum *declared_value(struct evaluator *e, const struct location *place)
{
    const struct declaration *own = place->variable ? place->variable->declaration : NULL;
    const struct datum *whole = place->parent ? declared_value(e, place->parent) : NULL;
    bool is_unclear = false;
    if (whole && whole->kind == DATUM_POINTER && whole->location && is_python(e))
        whole = peek(e, whole->location);
    if (whole && (whole->kind == DATUM_LIST || whole->kind == DATUM_RECORD))
        return datum_part(e, whole, place);
    if (place->parent && place->member && place->parent->type->kind == C_RECORD)
        own = find_declaration(place->member, place->parent->type->record, false, &is_unclear);
    /* A Python global that a function changes is not bound to its declaration. */
    if (!own && !place->parent && is_python(e))
        own = find_declaration(place->token->name, NULL, false, &is_unclear);
    if (!own || is_unclear || own->kind != DECLARES_VARIABLE || !own->initial)
        return whole;
    return evaluate_outside(e, own->initial, own->type, own->within ? NULL : own->owner,
                            own->within);
}

static bool is_constructed(const struct evaluator *e, const struct location *place)
{
    return !is_python(e) && place->parent &&
           (runs_code(place->parent->type) || is_constructed(e, place->parent));
}

/* C gives 0 to a static or a global that has no other value. */
static bool starts_at_zero(const struct evaluator *e, const struct location *home)
{
    const struct declaration *own = root_of(home)->declaration;
    return own && !own->is_extern && !is_python(e) && !runs_code(own->type);
}

static struct bounds range_of_type(const struct c_type *type)
{
    const struct scalar own = type->scalar;
    if (type->kind != C_NUMBER || own.kind == SCALAR_REAL ||
        (own.kind == SCALAR_INTEGER && !own.bits))
        return UNBOUNDED;
    if (own.kind == SCALAR_BOOL)
        return (struct bounds){0, 1};
    return range_of_bits(own.bits, own.is_unsigned);
}

bool describe_state(struct evaluator *e, int state, struct problem *problem)
{
    const struct location *home = e->run.state_homes[state];
    const struct declaration *own = root_of(home)->declaration;
    const struct token *at = own ? own->token : home->token;
    const char *name = state_name(e, state);
    const struct datum *value = e->request.has_initial[state] ? NULL : declared_value(e, home);
    struct flow *initial = value ? as_number(e, value, at)->flow : flow_integer(&e->flows, 0);
    e->states[state] = (struct source_state){initial, range_of_type(home->type)};
    if (!own || !own->is_local)
        assume(e, at, PRINT(e, "between calls, nothing changes %.64s", name));
    if (!value && !e->request.has_initial[state] && !starts_at_zero(e, home))
        assume(e, at,
               PRINT(e, "%.64s starts at 0; the state's \"initial\" gives another value", name));
    else if (value && is_constructed(e, home))
        assume(e, at,
               PRINT(e,
                     "%.64s starts as it is declared, and no constructor changes that; the state's "
                     "\"initial\" gives another value",
                     name));
    if (!initial->is_open && !initial->varies && !flow_lacks(initial))
        return true;
    problem_set(problem, STATUS_BAD_INPUT, at->place,
                "the first value of %.64s is not a constant of this file", name);
    return problem_fix(
        problem, "give the state a fixed one, as in \"initial\": 0; the source's is then not used");
}

struct flow *changed_value(struct evaluator *e, const struct origin *unknown)
{
    const struct variable *root = unknown->home ? root_of(unknown->home) : NULL;
    if (!root || root->attempt != e->attempts || unknown->source ||
        !store_get(e->run.store, root->id))
        return NULL;
    struct flow *after = as_number(e, peek(e, unknown->home), unknown->home->token)->flow;
    const struct flow *bare = flow_bare(after);
    const bool is_unseen =
        bare->kind == FLOW_POISON ||
        (bare->kind == FLOW_UNKNOWN && strcmp(bare->origin->path, unknown->path) == 0);
    return is_unseen ? NULL : after;
}
