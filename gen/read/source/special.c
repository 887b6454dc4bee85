/* Where a value is None, NaN or infinite. A formula has no such values, so these are conditions. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/flow.h"

struct sorts {
    struct flow *is[SORT_COUNT];
};

static struct flow *test(struct flows *g, enum node_kind comparison, struct flow *a, double b)
{
    return flow_operate(g, comparison, a, flow_integer(g, b));
}

/* For finite operands. */
static struct sorts of_operation(struct flows *g, struct flow *f, struct flow *never)
{
    struct flow *a = f->operand[0], *b = f->operand[1];
    if (f->kind == FLOW_CALL && is_among(f->text, "mod fmod"))
        return (struct sorts){{never, test(g, NODE_EQUAL, b, 0), never}};
    if (f->kind == FLOW_CALL) {
        /* The test needs the value, and so has none where that has none. */
        struct flow *doubt = is_among(f->text, "acosh atanh arccosh arctanh")
                                 ? flow_operate(g, NODE_NOT_EQUAL, f, f)
                                 : never;
        return (struct sorts){{never, doubt, doubt}};
    }
    switch (f->operation) {
    case NODE_DIVIDE: {
        struct flow *is_pole = test(g, NODE_EQUAL, b, 0);
        struct flow *is_nan = flow_and(g, is_pole, test(g, NODE_EQUAL, a, 0));
        return (struct sorts){{never, is_nan, flow_and(g, is_pole, test(g, NODE_NOT_EQUAL, a, 0))}};
    }
    case NODE_SQRT:
        return (struct sorts){{never, test(g, NODE_LESS, a, 0), never}};
    case NODE_LOG:
    case NODE_LOG2:
    case NODE_LOG10:
    case NODE_LOG1P:
        return (struct sorts){{never, test(g, NODE_LESS, a, -(f->operation == NODE_LOG1P)),
                               test(g, NODE_EQUAL, a, -(f->operation == NODE_LOG1P))}};
    case NODE_ASIN:
    case NODE_ACOS:
        return (struct sorts){
            {never, test(g, NODE_GREATER, flow_operate(g, NODE_ABS, a, NULL), 1), never}};
    case NODE_POW: {
        struct flow *is_fraction =
            flow_operate(g, NODE_NOT_EQUAL, b, flow_operate(g, NODE_FLOOR, b, NULL));
        struct flow *is_nan = flow_and(g, test(g, NODE_LESS, a, 0), is_fraction);
        struct flow *is_zero = test(g, NODE_EQUAL, a, 0);
        return (struct sorts){{never, is_nan, flow_and(g, is_zero, test(g, NODE_LESS, b, 0))}};
    }
    case NODE_EXP: {
        /* A float overflows from 88.7, and a double much later. */
        struct flow *unknown = flow_add(g, (struct flow){.kind = FLOW_NAN});
        return (struct sorts){
            {never, never, flow_choose(g, test(g, NODE_GREATER, a, 88), unknown, never)}};
    }
    default:
        return (struct sorts){{never, never, never}};
    }
}

/* NaN goes through arithmetic. An infinity does too if the other operand is a constant; else the
 * answer is left open. */
static struct sorts with_operand(struct flows *g, const struct flow *f, struct sorts own,
                                 int operand, struct sorts of)
{
    struct flow *open = flow_add(g, (struct flow){.kind = FLOW_NAN}), *yes = flow_integer(g, 1),
                *no = own.is[SORT_NONE];
    const struct flow *other = f->operand[f->count == 2 && !operand];
    const bool is_plain =
        f->kind == FLOW_OPERATION && f->operation != NODE_POW && f->operation < NODE_MIN;
    const bool is_linear =
        is_plain && (f->operation < NODE_SQRT ||
                     (f->operation >= NODE_ADD && other->is_constant && other->machine != 0 &&
                      !(f->operation == NODE_DIVIDE && operand)));
    own.is[SORT_NAN] =
        flow_choose(g, of.is[SORT_NAN], is_plain ? yes : open,
                    flow_choose(g, of.is[SORT_INFINITE], is_linear ? no : open, own.is[SORT_NAN]));
    own.is[SORT_INFINITE] = flow_choose(
        g, of.is[SORT_NAN], is_plain ? no : open,
        flow_choose(g, of.is[SORT_INFINITE], is_linear ? yes : open, own.is[SORT_INFINITE]));
    return own;
}

struct flow *flow_is_of_sort(struct flows *g, struct flow *flow, enum sort sort)
{
    size_t count = 0;
    struct flow **list = flow_walk(&count, g, flow), *never = flow_integer(g, 0);
    struct sorts *all = memory_new(count, sizeof *all);
    /* Until the next walk, a mark below 0 is a place in the list. */
    for (size_t i = 0; i < count; i++) {
        struct flow *f = list[i];
        struct sorts of[3] = {{{0}}}, own = {{never, never, never}};
        for (int j = 0; j < f->count; j++)
            of[j] = all[-1 - f->operand[j]->mark];
        if (flow_lacks(f))
            own.is[f->kind == FLOW_NAN ? SORT_NAN : SORT_NONE] = flow_integer(g, 1);
        else if (f->kind == FLOW_POISON)
            own = (struct sorts){{f, f, f}};
        else if (f->kind == FLOW_SAME)
            own = of[0];
        for (int s = 0; s < SORT_COUNT && flow_is(f, NODE_CHOOSE); s++)
            own.is[s] = flow_choose(g, f->operand[0], of[1].is[s], of[2].is[s]);
        if (f->kind >= FLOW_OPERATION && !flow_is(f, NODE_CHOOSE) && !f->is_constant &&
            !f->is_truth && sort != SORT_NONE) {
            own = of_operation(g, f, never);
            for (int j = f->count - 1; j >= 0; j--)
                own = with_operand(g, f, own, j, of[j]);
        }
        all[i] = own;
        f->mark = -1 - (int)i;
    }
    struct flow *answer = all[count - 1].is[sort];
    free(all);
    free(list);
    return answer;
}
