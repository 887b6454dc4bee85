#include "read/source/evaluator.h"

#include <stdlib.h>

#include "base/memory.h"

struct evaluator *evaluator_new(const struct source_request *request)
{
    struct evaluator *e = memory_new(1, sizeof *e);
    e->request = *request;
    unit_open(&e->unit, &e->request.unit);
    e->flows.arena = &e->unit.arena;
    e->any_type = MAKE(e, c_type, .kind = C_AUTO);
    e->unknown_type = MAKE(e, c_type, .kind = C_UNKNOWN);
    e->total_work = (long)e->unit.token_count;
    changes_find(e);
    return e;
}

static void forget_run(struct evaluator *e)
{
    free(e->run.variables);
    free(e->run.lasting);
    free(e->run.exits);
    free(e->run.writes);
    free(e->run.accesses);
}

void evaluator_free(struct evaluator *e)
{
    if (!e)
        return;
    forget_run(e);
    free(e->leaves);
    flows_clear(&e->flows);
    unit_close(&e->unit);
    free(e);
}

/* The graph stays, so that the results of two attempts can be told together. */
void evaluator_reset(struct evaluator *e, struct attempt attempt)
{
    forget_run(e);
    e->attempt = attempt;
    e->attempts++;
    e->flows.kept_count = 0;
    e->run = (struct run){.guard = flow_integer(&e->flows, 1),
                          .frame = MAKE(e, frame, .function = NULL)};
    e->run.star = integer_of(e, 0);
    e->run.result = location_of(e, variable_new(e, e->unit.program->token, e->any_type, false));
    result_set(e, no_value(e));
}

struct meanings *meanings_of(struct evaluator *e, struct name *name)
{
    if (!name->meanings)
        name->meanings = arena_new(&e->unit.arena, sizeof *name->meanings);
    if (name->meanings->now.attempt != e->attempts) {
        memset(&name->meanings->now, 0, sizeof name->meanings->now);
        name->meanings->now.attempt = e->attempts;
    }
    return name->meanings;
}

bool spend(struct evaluator *e, const struct token *at, size_t work)
{
    e->run.work += (int)i64_min((int64_t)work, SOURCE_MAX_WORK + 1) * !e->unit.is_spent;
    e->total_work += (long)work;
    if (e->run.work > SOURCE_MAX_WORK)
        unit_give_up(&e->unit, at->place, "operations that a function may run", SOURCE_MAX_WORK);
    return !e->unit.is_spent;
}

const struct datum *poison_of_kind(struct evaluator *e, struct poison own, struct flow *a,
                                   struct flow *b)
{
    struct flow *needs = both_needed(e, a, b);
    struct flow *flow =
        flow_add(&e->flows, (struct flow){FLOW_POISON,
                                          .count = needs != NULL,
                                          {needs},
                                          .poison = arena_copy(&e->unit.arena, &own, sizeof own),
                                          .hash = (uint64_t)own.place.line << 16 ^
                                                  (uint64_t)own.place.column});
    return number_of(e, flow, real_scalar(e, false));
}

const struct datum *poison(struct evaluator *e, const struct token *at, const char *cause,
                           const char *fix)
{
    return poison_of_kind(e, (struct poison){POISON_OTHER, at->place, cause, fix}, NULL, NULL);
}

struct flow *both_needed(struct evaluator *e, struct flow *a, struct flow *b)
{
    return a && b && a != b
               ? flow_add(&e->flows, (struct flow){FLOW_OPERATION, NODE_ADD, 2, .operand = {a, b}})
           : a ? a
               : b;
}

void assume(struct evaluator *e, const struct token *at, const char *words)
{
    flow_keep(&e->flows, flow_remark(&e->flows, flow_integer(&e->flows, 0), REMARK_ASSUMPTION,
                                     at->place, words));
}

const struct datum *assuming(struct evaluator *e, const struct datum *datum, const struct token *at,
                             const char *words)
{
    enum { MOST_ITEMS = 64 }; /* of a longer list, it is listed in any case */
    if ((datum->kind == DATUM_LIST || datum->kind == DATUM_RECORD) && datum->count <= MOST_ITEMS &&
        spend(e, at, datum->count)) {
        struct datum *whole = arena_copy(&e->unit.arena, datum, sizeof *datum);
        bool is_same = true;
        whole->items = arena_new(&e->unit.arena, datum->count * sizeof(struct datum *));
        for (size_t i = 0; i < datum->count; i++) {
            whole->items[i] = datum->items[i]->kind == DATUM_POINTER
                                  ? datum->items[i]
                                  : assuming(e, datum->items[i], at, words);
            is_same &= whole->items[i] == datum->items[i];
        }
        return is_same ? datum : whole;
    }
    if (datum->kind != DATUM_NUMBER) {
        if (datum->kind != DATUM_UNKNOWN && datum->kind != DATUM_STRING)
            assume(e, at, words);
        return datum;
    }
    if (flow_lacks(datum->flow))
        return datum;
    if (datum->flow->remark && strcmp(datum->flow->remark->text, words) == 0)
        return datum;
    struct datum *own = arena_copy(&e->unit.arena, datum, sizeof *datum);
    own->flow = flow_remark(&e->flows, datum->flow, REMARK_ASSUMPTION, at->place, words);
    return own;
}
