/* Both arms of a choice are run, and then each variable chooses between its two values. */
#include "base/memory.h"
#include "read/source/evaluator.h"

/* A condition that is not known may hold. */
static struct flow *narrowed(struct evaluator *e, struct flow *guard, struct flow *condition)
{
    return condition->is_open ? guard : flow_and(&e->flows, guard, condition);
}

bool fork_begin(struct evaluator *e, struct fork *fork, struct flow *condition)
{
    struct run *r = &e->run;
    *fork = (struct fork){condition, r->guard, .before = r->store, .exits = r->exit_count,
                          .decided = r->is_dead ? 1 : flow_decide(&e->flows, condition)};
    if (fork->decided < 0)
        r->guard = narrowed(e, r->guard, condition);
    return fork->decided != 0;
}

bool fork_else(struct evaluator *e, struct fork *fork)
{
    struct run *r = &e->run;
    if (fork->decided >= 0)
        return !fork->decided;
    fork->taken = r->store;
    fork->taken_guard = r->guard;
    fork->taken_exits = r->exit_count;
    fork->taken_is_dead = r->is_dead;
    r->store = fork->before;
    r->guard = narrowed(e, fork->guard, flow_not(&e->flows, fork->condition));
    r->is_dead = false;
    return true;
}

void fork_end(struct evaluator *e, const struct fork *fork)
{
    struct run *r = &e->run;
    struct flows *g = &e->flows;
    if (fork->decided >= 0)
        return;
    /* If the first arm always jumps, its jumps come first, and the second's need no test. */
    const size_t end = fork->taken_is_dead ? fork->taken_exits : r->exit_count;
    struct flow *otherwise = end > fork->taken_exits ? flow_not(g, fork->condition) : NULL;
    for (size_t i = fork->exits; i < end && spend(e, e->unit.program->token, 1); i++)
        r->exits[i].condition =
            flow_and(g, i < fork->taken_exits ? fork->condition : otherwise, r->exits[i].condition);
    if (fork->taken_is_dead)
        return;
    r->guard = r->is_dead                     ? fork->taken_guard
               : r->exit_count == fork->exits ? fork->guard
                                              : flow_or(g, fork->taken_guard, r->guard);
    r->store = r->is_dead ? fork->taken : store_choose(e, fork->condition, fork->taken, r->store);
    r->is_dead = false;
}

void jump_where(struct evaluator *e, struct flow *condition, struct exit exit)
{
    struct run *r = &e->run;
    const int decided = condition ? flow_decide(&e->flows, condition) : 1;
    if (r->is_dead || !decided)
        return;
    exit.condition = decided > 0 ? flow_integer(&e->flows, 1) : condition;
    exit.store = exit.jump == RAISES ? store_set(e, r->store, r->result->variable->id, no_value(e))
                                     : r->store;
    r->exits = memory_grow(r->exits, r->exit_count, sizeof exit);
    r->exits[r->exit_count++] = exit;
    r->is_dead = decided > 0;
    r->guard = decided > 0 ? r->guard : narrowed(e, r->guard, flow_not(&e->flows, condition));
}

struct landing landing_here(const struct evaluator *e)
{
    return (struct landing){e->run.exit_count, e->run.guard};
}

static bool lands(const struct exit *exit, struct exit kind)
{
    return exit->jump == kind.jump && exit->label == kind.label;
}

const struct datum *land(struct evaluator *e, struct landing landing, struct exit kind,
                         const struct token *at)
{
    struct run *r = &e->run;
    struct flows *g = &e->flows;
    const struct datum *value = kind.value;
    size_t last_other = 0, kept = landing.exits, count = 0;
    for (size_t i = r->exit_count; i-- > landing.exits && spend(e, at, 1);) {
        const struct exit exit = r->exits[i];
        last_other = lands(&exit, kind) || last_other ? last_other : i;
        if (!lands(&exit, kind))
            continue;
        r->store = r->is_dead ? exit.store : store_choose(e, exit.condition, exit.store, r->store);
        value = r->is_dead || !value ? exit.value
                                     : datum_choose(e, exit.condition, exit.value, value, at);
        r->is_dead = false;
        count++;
    }
    if (!count)
        return value;
    /* The jumps that remain no longer have these before them. */
    struct flow *none_landed = flow_integer(g, 1);
    r->guard = landing.guard;
    for (size_t i = landing.exits; i < r->exit_count; i++) {
        struct exit exit = r->exits[i];
        if (lands(&exit, kind)) {
            none_landed = i < last_other ? flow_and(g, none_landed, flow_not(g, exit.condition))
                                         : none_landed;
            continue;
        }
        exit.condition = flow_and(g, none_landed, exit.condition);
        r->guard = narrowed(e, r->guard, flow_not(g, exit.condition));
        r->exits[kept++] = exit;
    }
    r->exit_count = kept;
    return value;
}
