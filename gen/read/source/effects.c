/* What cannot be followed gives poison to all that it may change. */
#include "read/source/evaluator.h"

static void clobber_within(struct evaluator *e, const struct datum *datum,
                           const struct datum *clobbered)
{
    const struct location *target = datum->kind == DATUM_POINTER ? datum->location : NULL;
    if (target && !target->temporary)
        clobber(e, target->index ? target->parent : target, clobbered);
    for (size_t i = 0; i < datum->count && datum->items && spend(e, e->unit.program->token, !i);
         i++)
        if (datum->items[i]->kind != DATUM_NUMBER && (!i || datum->items[i] != datum->items[i - 1]))
            clobber_within(e, datum->items[i], clobbered);
}

void clobber(struct evaluator *e, const struct location *location, const struct datum *clobbered)
{
    const struct datum *old = location->temporary ? location->temporary : load(e, location);
    if (old == clobbered || !descend(e, &(struct tree){.token = location->token}))
        return;
    if (!location->temporary && !is_constant_type(location->type))
        store(e, location, clobbered);
    clobber_within(e, old, clobbered);
    e->run.depth--;
}

void haunt(const struct location *location, const struct datum *clobbered)
{
    if (location->condition) {
        haunt(location->parent, clobbered);
        haunt(location->other, clobbered);
    } else if (root_of(location) && !is_constant_type(root_of(location)->type)) {
        root_of(location)->haunt = clobbered;
    }
}

void clobber_all(struct evaluator *e, enum reach reach, const struct datum *clobbered)
{
    enum { VARIABLES_IN_WORK = 16 };
    struct run *r = &e->run;
    const size_t count = spend(e, e->unit.program->token, r->variable_count / VARIABLES_IN_WORK)
                             ? r->variable_count
                             : 0;
    for (size_t i = 1; i < count; i++) {
        struct variable *variable = r->variables[i];
        const unsigned own =
            (variable->is_pointed_at ? POINTED_AT : 0U) | (variable->lasts ? LASTING : LOCAL);
        const bool has_value =
            store_get(r->store, variable->id) || (variable->lasts && variable->is_pointed_at);
        if (own & reach && has_value && !is_constant_type(variable->type) &&
            !(variable->frame && variable->frame->has_ended))
            store(e, location_of(e, variable), clobbered);
    }
    if (reach == EVERYTHING)
        result_set(e, clobbered);
}

static void clobber_name(struct evaluator *e, const struct tree *opaque, const struct token *at,
                         const struct datum *clobbered, bool is_statement)
{
    const char *before = at > opaque->token ? at[-1].name->text : "";
    if (e->attempt.result && token_is(at, result_name(e->attempt.result)) && is_statement)
        result_set(e, clobbered);
    const struct declaration *declared = at->name->declarations;
    if (declared && declared->kind == DECLARES_FUNCTION && declared->body)
        clobber_all(e, LASTING, clobbered);
    const struct location *local = find_local(e, at->name);
    if (is_among(before, ". -> ::") || (!local && token_is(at + 1, "(")))
        return;
    const struct location *location = locate_name(e, &(struct tree){TREE_NAME, .token = at});
    const struct datum *value = load(e, location);
    if (value->kind == DATUM_FUNCTION && value->frame)
        clobber_all(e, EVERYTHING, clobbered);
    /* An expression of Python changes only objects. */
    clobber(e, is_python(e) && !is_statement ? temporary(e, value, at) : location, clobbered);
    /* It may declare a name that hides a constant. */
    if (is_statement && !is_python(e) && *before &&
        (at[-1].kind == TOKEN_NAME || is_among(before, "> * & [ , )")) &&
        is_among(at[1].name->text, "= , ] { ;") && is_constant_type(location->type))
        bind_name(e, at->name, temporary(e, clobbered, at));
}

const struct datum *run_opaque(struct evaluator *e, const struct tree *tree, bool is_statement)
{
    const bool is_marked =
        tree->token->place.column == 1 && is_among(tree->token->name->text, "+ - @");
    const struct datum *clobbered =
        poison(e, tree->token,
               PRINT(e, "fpgen does not understand this %s, which starts with \"%.40s\"",
                     is_statement ? "statement" : "expression", tree->token->name->text),
               is_marked ? "this looks like a diff: give the whole file, with the diff applied"
                         : "write it in a plainer way; or give the input the name of a variable "
                           "that comes after it");
    bool jumps = false;
    for (const struct token *at = tree->token; at < tree->end && spend(e, at, 1); at++) {
        e->run.haunt = token_is(at, "cleanup") ? clobbered : e->run.haunt;
        jumps |=
            at->kind == TOKEN_NAME && is_among(at->name->text, "return goto break continue yield");
        if (at->kind == TOKEN_NAME)
            clobber_name(e, tree, at, clobbered, is_statement);
    }
    if (jumps) {
        clobber_all(e, EVERYTHING, clobbered);
        jump_where(e, clobbered->flow, (struct exit){RETURNS, .value = clobbered});
    }
    return clobbered;
}

const struct datum *check_order(struct evaluator *e, size_t first, size_t middle,
                                const struct token *at)
{
    enum { ACCESSES_IN_WORK = 16 };
    const struct run *r = &e->run;
    if (r->last_write <= first || is_python(e) ||
        !spend(e, at, (r->access_count - first) / ACCESSES_IN_WORK))
        return NULL;
    const size_t mark = (size_t)++e->run.events;
    for (size_t i = first; i < middle; i++)
        r->accesses[i].variable->mark = mark;
    for (const struct access *b = r->accesses + middle; b < r->accesses + r->access_count; b++)
        for (const struct access *a = r->accesses + first;
             b->variable->mark == mark && a < r->accesses + middle &&
             spend(e, at, a == r->accesses + first);
             a++)
            if (a->variable == b->variable && a->is_write != b->is_write &&
                (!a->member || !b->member || a->member == b->member))
                return poison(
                    e, at,
                    PRINT(e, "this both changes and reads %.64s, in an order that C leaves open",
                          a->member ? a->member->text : a->variable->token->name->text),
                    "split it into two statements");
    return NULL;
}

struct checkpoint checkpoint_here(const struct evaluator *e)
{
    const struct run *r = &e->run;
    return (struct checkpoint){r->store, r->guard, r->exit_count, r->write_count, r->is_dead};
}

void rewind_to(struct evaluator *e, struct checkpoint checkpoint)
{
    struct run *r = &e->run;
    r->store = checkpoint.store;
    r->guard = checkpoint.guard;
    r->exit_count = checkpoint.exits;
    r->write_count = checkpoint.writes;
    r->is_dead = checkpoint.is_dead;
}
