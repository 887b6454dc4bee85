/* Reads a source once for each way through the #if tests that only the build decides. All must
 * agree. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

enum { MOST_WORK = 6000000 }; /* tokens and operations of all the variations: a few seconds */

enum { TEST_SLOTS = 8 * SOURCE_MAX_DECISIONS };

/* What reading one variation gave. */
enum yield { IS_READ, LACKS_FUNCTION, LACKS_NAMES, IS_REFUSED, CANNOT_BE_BUILT };

struct variation {
    struct decision *decisions;
    size_t count; /* the last is the one that differs from its parent */
};

struct explorer {
    const struct source_request *request;
    struct arena arena;
    struct variation *queue;
    size_t count;
    uint64_t *tests; /* a hash table of those that have a variation */
    long work;
};

static enum yield read_variation(struct evaluator **evaluator, struct explorer *x,
                                 struct variation variation, struct problem *problem)
{
    struct source_request request = *x->request;
    struct attempt attempt;
    request.unit.decisions = variation.decisions;
    request.unit.decision_count = variation.count;
    struct evaluator *e = *evaluator = evaluator_new(&request);
    *problem = e->unit.problem;
    const enum yield yield = e->unit.is_spent                         ? IS_REFUSED
                             : !choose_function(&attempt, e, problem) ? LACKS_FUNCTION
                             : read_answers(e, attempt, problem)      ? IS_READ
                             : e->lacks_only_names                    ? LACKS_NAMES
                                                                      : IS_REFUSED;
    x->work += e->total_work;
    return e->unit.meets_error && e->unit.decision_count ? CANNOT_BE_BUILT : yield;
}

static bool is_new(struct explorer *x, const char *test)
{
    const uint64_t key = hash_text(0, test) | 1;
    size_t slot = (key >> 1) % TEST_SLOTS;
    while (x->tests[slot] && x->tests[slot] != key)
        slot = (slot + 1) % TEST_SLOTS;
    if (x->tests[slot] || x->count > TEST_SLOTS / 2)
        return false;
    x->tests[slot] = key;
    return true;
}

/* Each test that the parent did not meet is tried the other way. */
static void add_variations(struct explorer *x, const struct unit *unit, struct variation own)
{
    for (size_t i = 0; i < unit->decision_count; i++) {
        struct decision decision = unit->decisions[i];
        if (!is_new(x, decision.test))
            continue;
        struct variation next = {arena_new(&x->arena, (own.count + 1) * sizeof decision),
                                 own.count + 1};
        for (size_t j = 0; j < own.count; j++)
            next.decisions[j] = own.decisions[j];
        next.decisions[own.count] = (struct decision){arena_print(&x->arena, "%s", decision.test),
                                                      arena_print(&x->arena, "%s", decision.name),
                                                      decision.place, !decision.holds};
        x->queue = memory_grow(x->queue, x->count, sizeof next);
        x->queue[x->count++] = next;
    }
}

static bool refuse_decision(const struct decision *decision, struct problem *problem)
{
    problem_set(problem, STATUS_BAD_INPUT, decision->place,
                "the result depends on this #if, and only the build knows %.64s", decision->name);
    return problem_fix(
        problem, "give it in \"parameters\", as in \"%.64s\": 1; write 0 if it is not defined",
        decision->name);
}

static void assume_decision(struct evaluator *e, const struct decision *decision, bool holds)
{
    assume(e, &(struct token){.place = decision->place},
           PRINT(e, "%.100s is %s in the build, since it needs that", decision->test,
                 holds ? "true" : "false"));
}

static bool have_same_answers(const struct evaluator *a, const struct evaluator *b)
{
    bool same = true;
    for (int i = 0; i < a->answer_count; i++)
        same &= a->answers[i]->hash == b->answers[i]->hash;
    for (int i = 0; i < a->answer_count - a->request.result_count; i++)
        same &= a->states[i].initial->hash == b->states[i].initial->hash;
    return same;
}

/* Keeps the first variation that is read. False if another differs from it. */
static bool take_variation(struct lowered_function *lowered, enum yield *kept, struct explorer *x,
                           size_t index, struct problem *problem)
{
    const struct variation variation = x->queue[index];
    const struct decision *flipped =
        variation.count ? &variation.decisions[variation.count - 1] : NULL;
    struct evaluator *e = NULL;
    struct problem own;
    const enum yield yield = read_variation(&e, x, variation, &own);
    add_variations(x, &e->unit, variation);
    const bool replaces =
        !flipped || (yield < *kept && *kept != LACKS_NAMES && *kept != IS_REFUSED) ||
        (*kept == LACKS_FUNCTION && yield != CANNOT_BE_BUILT && yield != LACKS_FUNCTION);
    bool ok = true;
    if (replaces) {
        evaluator_free(lowered->evaluator);
        lowered->evaluator = e;
        *problem = own;
        *kept = yield;
        return true;
    }
    if (*kept == IS_READ && yield == LACKS_NAMES)
        assume_decision(lowered->evaluator, flipped, !flipped->holds);
    else if (*kept == IS_READ ? yield == IS_REFUSED ||
                                    (yield == IS_READ && !have_same_answers(e, lowered->evaluator))
                              : yield == IS_READ)
        ok = refuse_decision(flipped, problem);
    evaluator_free(e);
    return ok;
}

bool source_read(struct lowered_function *lowered, const struct source_request *request,
                 struct problem *problem)
{
    struct explorer x = {request, .queue = memory_grow(NULL, 0, sizeof *x.queue), .count = 1};
    enum yield kept = IS_REFUSED;
    bool ok = true;
    size_t done = 0;
    *lowered = (struct lowered_function){0};
    x.tests = arena_new(&x.arena, TEST_SLOTS * sizeof *x.tests);
    x.queue[0] = (struct variation){NULL, 0};
    for (; ok && done < x.count && (!done || x.work < MOST_WORK); done++)
        ok = take_variation(lowered, &kept, &x, done, problem);
    struct evaluator *e = lowered->evaluator;
    if (ok && kept == CANNOT_BE_BUILT)
        ok = refuse_decision(&e->unit.decisions[0], problem);
    ok = ok && kept == IS_READ;
    if (ok && done < x.count)
        assume(e, &(struct token){.place = x.queue[done].decisions[x.queue[done].count - 1].place},
               PRINT(e,
                     "%zu more tests in #if do not change the result; give their names in "
                     "\"parameters\"",
                     x.count - done));
    ok = ok && lower_function(lowered, e, problem);
    free(x.queue);
    arena_clear(&x.arena);
    return ok;
}
