/* "truncate": false takes away the conversion that makes the result an integer. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

/* How far a value may pass the range of the integer that it is truncated to. */
#define ALMOST_ONE (1 - 0x1p-16)

struct stripper {
    struct evaluator *e;
    struct flow **done; /* by id */
};

static struct flow *strip(const struct stripper *s, struct flow *flow, int depth);

static bool is_half(struct flow *flow)
{
    flow = flow_bare(flow);
    if (flow_is(flow, NODE_CHOOSE))
        return is_half(flow->operand[1]) && is_half(flow->operand[2]);
    return flow->is_constant && fabs(flow->machine) == 0.5;
}

/* A half that is added before a truncation is part of the rounding. */
static struct flow *without_half(struct flows *g, struct flow *flow)
{
    struct flow *bare = flow_bare(flow);
    if (flow_is(bare, NODE_CHOOSE)) {
        struct flow *yes = without_half(g, bare->operand[1]);
        return flow_choose(g, bare->operand[0], yes, without_half(g, bare->operand[2]));
    }
    if (flow_is(bare, NODE_ADD) && is_half(bare->operand[0]))
        return bare->operand[1];
    return (flow_is(bare, NODE_ADD) || flow_is(bare, NODE_SUBTRACT)) && is_half(bare->operand[1])
               ? bare->operand[0]
               : flow;
}

/* Whether it is the value, limited by tests against the constants that they give. */
static bool is_clamp_of(struct flow *flow, const struct flow *value)
{
    flow = flow_bare(flow);
    if (flow == value || !flow_is(flow, NODE_CHOOSE))
        return flow == value;
    const struct flow *test = flow_bare(flow->operand[0]);
    if (test->kind != FLOW_OPERATION || test->operation < NODE_LESS ||
        test->operation > NODE_GREATER_EQUAL || !test->operand[1]->is_constant ||
        !is_clamp_of(test->operand[0], value))
        return false;
    const int end = flow->operand[1]->is_constant ? 1 : 2;
    return flow->operand[end]->is_constant &&
           flow->operand[end]->machine == test->operand[1]->machine &&
           (flow_bare(flow->operand[3 - end]) == flow_bare(test->operand[0]) ||
            is_clamp_of(flow->operand[3 - end], value));
}

static struct flow *strip_choice(const struct stripper *s, struct flow *flow, int depth)
{
    struct flows *g = &s->e->flows;
    struct flow *test = flow_bare(flow->operand[0]);
    if (test->kind == FLOW_OPERATION && test->count == 2 &&
        is_clamp_of(flow, flow_bare(test->operand[0])))
        test =
            flow_operate(g, test->operation, strip(s, test->operand[0], depth), test->operand[1]);
    else
        test = flow->operand[0];
    struct flow *yes = strip(s, flow->operand[1], depth);
    return flow_choose(g, test, yes, strip(s, flow->operand[2], depth));
}

/* The value must still fit the integer's type. */
static struct flow *strip_notes(const struct stripper *s, struct flow *flow, int depth)
{
    struct evaluator *e = s->e;
    struct flow *inner = strip(s, flow->operand[0], depth);
    if (inner == flow->operand[0])
        return flow;
    if (flow->limit) {
        struct source_limit limit = *flow->limit;
        limit.kind = limit.kind == LIMIT_WRAPS ? LIMIT_REFUSES : limit.kind;
        limit.range =
            (struct bounds){flow->limit->range.lo - ALMOST_ONE, flow->limit->range.hi + ALMOST_ONE};
        e->run.guard = flow->operand[1];
        return limited(e, inner, limit, &(struct token){.place = limit.place});
    }
    if (flow->count > 1)
        return flow_with_notes(&e->flows, inner, strip(s, flow->operand[1], depth));
    return flow->remark && flow->remark->kind == REMARK_ASSUMPTION
               ? flow_remark(&e->flows, inner, REMARK_ASSUMPTION, flow->remark->place,
                             flow->remark->text)
               : inner;
}

static struct flow *strip(const struct stripper *s, struct flow *flow, int depth)
{
    struct flows *g = &s->e->flows;
    struct flow **own = &s->done[flow->id];
    if (*own || !flow->varies || depth++ > FORMULA_MAX_HEIGHT)
        return *own ? *own : flow;
    if (flow->kind == FLOW_SAME && !flow->origin)
        return *own = strip_notes(s, flow, depth);
    if (flow_is(flow, NODE_CHOOSE))
        return *own = strip_choice(s, flow, depth);
    if (flow_is(flow, NODE_MIN) || flow_is(flow, NODE_MAX)) {
        struct flow *first = strip(s, flow->operand[0], depth);
        return *own = flow_operate(g, flow->operation, first, strip(s, flow->operand[1], depth));
    }
    if (flow_is(flow, NODE_ROUND) || flow_is(flow, NODE_RINT))
        return flow->operand[0];
    if (flow_is(flow, NODE_FLOOR) && without_half(g, flow->operand[0]) != flow->operand[0] &&
        !flow_is(flow_bare(flow->operand[0]), NODE_CHOOSE))
        return without_half(g, flow->operand[0]);
    return flow->converts ? *own = without_half(g, flow->operand[0]) : flow;
}

struct flow *with_fraction(struct evaluator *e, struct flow *result)
{
    const struct stripper s = {e, memory_new(e->flows.count, sizeof(struct flow *))};
    result = strip(&s, result, 0);
    free(s.done);
    return result;
}
