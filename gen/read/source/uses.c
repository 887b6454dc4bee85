/* What the answer needs: its limits and remarks, and one value for each name of the config. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

void lowered_remark(struct lowered_function *lowered, struct source_remark remark)
{
    struct evaluator *e = lowered->evaluator;
    /* An assumption is told once, and any other remark once for each line. */
    struct name *key =
        intern(e, PRINT(e, "(%d %s", remark.kind == REMARK_ASSUMPTION ? 0 : remark.place.line,
                        remark.text));
    if (key->is_undefined)
        return;
    key->is_undefined = true;
    lowered->remarks = memory_grow(lowered->remarks, lowered->remark_count, sizeof remark);
    lowered->remarks[lowered->remark_count++] = remark;
}

struct actions {
    const struct evaluator *e;
    bool counts_new, counts_calls, differ;
};

static uint64_t hash_of(const struct datum *datum)
{
    return datum->kind == DATUM_NUMBER ? datum->flow->hash
           : datum->origin             ? hash_text(0, datum->origin->path)
           : datum->text               ? hash_text(0, datum->text)
                                       : 0;
}

static void compare_action(void *context, int id, const struct datum *a, const struct datum *b)
{
    struct actions *own = context;
    /* The stores may be of the runs for two results. */
    if (own->counts_calls || (size_t)id >= own->e->run.variable_count ||
        own->e->run.variables[id]->is_undeclared)
        own->differ |= a && b ? hash_of(a) != hash_of(b) : own->counts_new;
}

/* Within a loop, an action that the first pass has yet to make does not count. */
static bool was_acted_on(const struct evaluator *e, const struct origin *a, const struct origin *b)
{
    struct actions own = {e, a->site != b->site, a->liveness != IS_REGISTER, false};
    store_compare(a->hardware, b->hardware, compare_action, &own);
    return own.differ;
}

static const char *plain_path(const struct origin *origin)
{
    const char *path =
        origin->path + (text_starts_with(origin->path, "self.") ? strlen("self.") : 0);
    return path + strspn(path, "_");
}

static bool refuse_two(struct evaluator *e, const struct flow *use, const struct origin *other,
                       struct problem *problem)
{
    const struct origin *own = use->origin;
    const bool is_same_path = strcmp(own->path, other->path) == 0,
               has_long_names = strcmp(long_name(e, own), long_name(e, other)) != 0;
    struct text fix = {0};
    if (is_same_path)
        problem_set(
            problem, STATUS_BAD_INPUT, own->place,
            "%.100s here may differ from that at line %d, but the config has one value for both",
            own->path, other->place.line);
    else
        problem_set(problem, STATUS_BAD_INPUT, own->place,
                    "the config's %.64s could mean %.100s or %.100s", use->text, other->path,
                    own->path);
    if (has_long_names)
        text_printf(&fix, "give each by its long name: %.64s and %.64s", long_name(e, other),
                    long_name(e, own));
    else
        text_add(&fix, "list a variable for each in \"inputs\", or name one that comes after both. "
                       "If they are always equal, name the input after the first variable, and "
                       "write \"parameters\": { \"second\": \"first\" }");
    problem_set_fix(problem, "%s", fix.data);
    text_clear(&fix);
    return false;
}

/* False if two uses of one name may differ. */
static bool agree(struct lowered_function *lowered, const struct flow *use,
                  const struct origin *other)
{
    struct evaluator *e = lowered->evaluator;
    const struct origin *own = use->origin;
    if (own->source != other->source || strcmp(plain_path(own), plain_path(other)) != 0)
        return false;
    if (use->input < 0 || own->event == other->event || own->is_formal ||
        (own->liveness == IS_STEADY && own->hardware == other->hardware))
        return true;
    if (own->liveness != IS_STEADY &&
        (own->is_part || other->is_part || was_acted_on(e, own, other)))
        return false;
    if (own->liveness == IS_REGISTER && own->is_undeclared && own->hardware == other->hardware &&
        !e->request.unit.file.path)
        return true;
    lowered->repeats_reading = true;
    lowered_remark(lowered,
                   (struct source_remark){
                       REMARK_ASSUMPTION,
                       PRINT(e, "%.100s gives the same value each time", own->path), own->place});
    return true;
}

/* A value that lasts from call to call is no constant, and no setting. */
static void note_change(struct evaluator *e, const struct flow *use)
{
    const struct scope *scope = e->request.unit.scope;
    const struct location *home = use->origin->home;
    const struct variable *root = home ? root_of(home) : NULL;
    const bool is_setting = use->input >= scope->input_count - scope->setting_count;
    if (!root || root->attempt != e->attempts || (use->input >= 0 && !is_setting) ||
        !store_get(e->run.store, root->id))
        return;
    struct flow *after = as_number(e, peek(e, home), home->token)->flow;
    const bool is_unseen =
        flow_bare(after)->kind == FLOW_UNKNOWN || flow_bare(after)->kind == FLOW_POISON;
    if (after->hash != use->hash)
        assume(e, &(struct token){.place = use->origin->place},
               PRINT(e, "%.64s has the %s value at each call, though the function %s it", use->text,
                     is_setting ? "setting's" : "config's", is_unseen ? "may change" : "changes"));
}

void note_changes(struct evaluator *e, struct flow *flow)
{
    size_t count = 0;
    struct flow **list = flow_walk(&count, &e->flows, flow);
    for (size_t i = 0; i < count; i++)
        if (list[i]->kind == FLOW_SAME && list[i]->origin)
            note_change(e, list[i]);
    free(list);
}

struct uses {
    const struct flow *first, *last;
};

static bool check_uses(struct lowered_function *lowered, struct flow **list, size_t count,
                       struct problem *problem)
{
    struct evaluator *e = lowered->evaluator;
    const struct scope *scope = e->request.unit.scope;
    struct uses *all = arena_new(
        &e->unit.arena, ((size_t)scope->input_count + scope->parameter_count) * sizeof *all);
    for (size_t i = 0; i < count; i++) {
        const struct flow *use = list[i];
        if (use->kind != FLOW_SAME || !use->origin)
            continue;
        struct uses *own =
            all + (use->input >= 0 ? use->input
                                   : scope->input_count +
                                         (unit_parameter(&e->unit, use->text) - scope->parameters));
        if (own->first && !agree(lowered, use, own->first->origin))
            return refuse_two(e, use, own->first->origin, problem);
        if (own->last != own->first && !agree(lowered, use, own->last->origin))
            return refuse_two(e, use, own->last->origin, problem);

        if (!own->first && use->input >= 0 && e->request.unit.file.path &&
            (e->attempt.input || use->origin->replaces))
            lowered_remark(
                lowered,
                (struct source_remark){
                    REMARK_INPUT,
                    PRINT(e, "%s%.100s", use->origin->replaces ? "the value that is given to " : "",
                          use->origin->path),
                    use->origin->place});
        *own = (struct uses){own->first ? own->first : use, use};
    }
    return true;
}

bool lower_function(struct lowered_function *lowered, struct evaluator *e, struct problem *problem)
{
    size_t count = 0;
    struct flow **list = flow_walk(&count, &e->flows, e->noted);
    lowered->function = e->attempt.function ? e->attempt.function->token->name->text : "";
    lowered->input_name = e->run.input_name;
    lowered->prototype = e->run.prototype;
    memcpy(lowered->states, e->states, sizeof e->states);
    if (e->run.prototype.count != e->request.unit.scope->input_count || e->answer_count > 1)
        lowered->prototype.result = NULL;
    for (size_t i = 0; i < count; i++) {
        list[i]->is_needed = true;
        if (list[i]->remark)
            lowered_remark(lowered, *list[i]->remark);
        if (!list[i]->limit)
            continue;
        lowered->limits =
            memory_grow(lowered->limits, lowered->limit_count, sizeof(struct source_limit *));
        lowered->limits[lowered->limit_count++] = list[i]->limit;
    }
    const bool ok = check_uses(lowered, list, count, problem);
    free(list);
    return ok;
}
