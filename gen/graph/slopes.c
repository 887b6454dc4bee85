#include "graph/slopes.h"

#include <string.h>

/* Between two tuples of a box, the value moves by each quantity's move times its slope, and by at
 * most `jump` more. */
struct slopes {
    struct bounds of[GRAPH_MAX_QUANTITIES];
    double jump;
};

static struct bounds slope_of_extreme(const struct quantity *q, struct bounds own,
                                      struct bounds other)
{
    const bool is_less = own.hi<other.lo, is_more = own.lo> other.hi;
    return is_less || is_more ? exactly(is_less == (q->operation == OPERATION_MIN))
                              : (struct bounds){0, 1};
}

struct bounds slope_of(struct encloser *encloser, const struct box *box, int quantity, int operand,
                       double *jump)
{
    const struct quantity *q = &encloser->graph->at[quantity];
    const struct bounds a = box->of[q->operand[0]], b = box->of[q->operand[1]];
    switch (q->operation) {
    case OPERATION_SUM:
        return q->gain[operand];
    case OPERATION_PRODUCT:
        return operand ? a : b;
    case OPERATION_FLOOR:
    case OPERATION_QUOTIENT:
        *jump = q->operation == OPERATION_FLOOR;
        return q->count == 1
                   ? exactly(1)
                   : bounds_divide(operand ? bounds_negate(bounds_divide(a, b)) : exactly(1), b);
    case OPERATION_ROOT:
        return a.lo > 0 ? bounds_divide(exactly(0.5), bounds_root(a))
                        : (struct bounds){0, INFINITY};
    case OPERATION_PART: {
        const struct slope_enclosure enclosure = enclose_part(encloser, quantity, a);
        *jump = enclosure.jump;
        return enclosure.slope;
    }
    case OPERATION_LENGTH:
        return bounds_meet(
            within(1), bounds_divide(operand ? b : a,
                                     bounds_root(bounds_add(bounds_square(a), bounds_square(b)))));
    case OPERATION_ANGLE:
        return may_cross_cut(a, b) ? UNBOUNDED
                                   : bounds_divide(operand ? bounds_negate(a) : b,
                                                   bounds_add(bounds_square(a), bounds_square(b)));
    case OPERATION_ABS:
        return (struct bounds){a.lo >= 0 ? 1 : -1, a.hi <= 0 ? -1 : 1};
    case OPERATION_MIN:
    case OPERATION_MAX:
        return slope_of_extreme(q, operand ? b : a, operand ? a : b);
    case OPERATION_CHOICE:
        return a.hi < 0 || a.lo >= 0 ? exactly(operand == (a.hi < 0 ? 1 : 2)) : UNBOUNDED;
    default:
        return UNBOUNDED;
    }
}

static void find_slopes(struct slopes *slopes, struct encloser *encloser, const struct box *box,
                        int value, int side)
{
    const struct graph *graph = encloser->graph;
    memset(slopes->of, 0, (size_t)graph->count * sizeof *slopes->of);
    slopes->of[value] = exactly(side);
    slopes->jump = 0;
    bool has_seam = false;
    for (int i = value; i >= graph->spec->arity; i--) {
        const struct quantity *q = &graph->at[i];
        double jump = 0;
        if (bounds_are(slopes->of[i], 0) || box->of[i].lo == box->of[i].hi)
            continue;
        const bool is_seam = graph->at[value].is_seamless && is_open_choice(q, box);
        has_seam |= is_seam;
        for (int j = 0; j < q->count; j++) {
            const struct bounds own =
                is_seam ? (struct bounds){0, j > 0} : slope_of(encloser, box, i, j, &jump);
            slopes->of[q->operand[j]] =
                bounds_add(slopes->of[q->operand[j]], bounds_multiply(slopes->of[i], own));
        }
        slopes->jump =
            bounds_add(exactly(slopes->jump), bounds_multiply(slopes->of[i], within(jump))).hi;
    }
    /* Between seams, one jump could be passed many times. */
    slopes->jump = has_seam && slopes->jump > 0 ? INFINITY : slopes->jump;
}

/* Moves inputs to the end at which the value is greatest, and adds what that may lose. False if
 * none moves. */
static bool move_inputs(struct box *box, double *loss, const struct slopes *slopes, int count,
                        double allowed)
{
    bool has_moved = false;
    for (int i = 0; i < count && slopes->jump <= allowed; i++) {
        const struct bounds slope = slopes->of[i];
        const bool rises = slope.hi > -slope.lo;
        const double against = real_max(0, rises ? -slope.lo : slope.hi);
        const double lost =
            bounds_multiply(exactly(against), exactly(box->of[i].hi - box->of[i].lo)).hi;
        if (box->of[i].lo == box->of[i].hi || !(lost <= allowed))
            continue;
        box->of[i] = exactly(rises ? box->of[i].hi : box->of[i].lo);
        *loss = bounds_add(exactly(*loss), exactly(lost)).hi;
        has_moved = true;
    }
    *loss = bounds_add(exactly(*loss), exactly(has_moved ? slopes->jump : 0)).hi;
    return has_moved;
}

double slopes_reach(struct encloser *encloser, const struct box *box, int value, int side,
                    double margin)
{
    const struct graph *graph = encloser->graph;
    const int arity = graph->spec->arity;
    struct box own;
    struct slopes slopes;
    double loss = 0;
    memcpy(own.of, box->of, (size_t)arity * sizeof *own.of);
    do {
        for (int i = arity; i < graph->count; i++)
            own.of[i] = UNBOUNDED;
        encloser->work++;
        /* The rules for slopes need each quantity to have a value. */
        if (!enclose_box(encloser, &own) || !bounds_are(own.of[graph->is_defined], 1))
            return INFINITY;
        find_slopes(&slopes, encloser, &own, value, side);
    } while (move_inputs(&own, &loss, &slopes, arity, margin / (2 * arity)));
    return bounds_add(exactly(side < 0 ? -own.of[value].lo : own.of[value].hi), exactly(loss)).hi;
}
