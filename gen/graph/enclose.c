#include "graph/enclose.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/forms.h"
#include "graph/truth.h"

enum {
    MEMORIES = 1 << 14,
    /* To isolate the corners of a part: a millionth of the interval, and five corners at that. */
    MOST_HALVINGS = 20,
    MOST_PIECES = 200,
    MOST_TURNS = 1 << 20, /* that are searched one by one; a tenth of a second */
    TURNS_IN_WORK = 128,  /* take as long as one enclosure of a formula */
};

struct memory {
    int quantity; /* never 0 for a part */
    int pieces;   /* that it took */
    struct bounds x;
    double narrowest;
    struct slope_enclosure enclosure;
};

struct encloser encloser_new(const struct graph *graph)
{
    return (struct encloser){graph, memory_new(MEMORIES, sizeof(struct memory)), forms_new(graph),
                             0, graph_all_outputs(graph)};
}

void encloser_clear(struct encloser *encloser)
{
    free(encloser->memory);
    free(encloser->forms);
}

static struct slope_enclosure follow(struct encloser *e, int quantity, struct bounds x,
                                     double narrowest, int *pieces);

static struct slope_enclosure follow_anew(struct encloser *e, int quantity, struct bounds x,
                                          double narrowest, int *pieces)
{
    const struct formula *formula = &e->graph->at[quantity].formula;
    struct slope_enclosure enclosure = {UNBOUNDED, .slope = UNBOUNDED};
    e->work++;
    (void)formula_bounds(&enclosure.value, &enclosure.slope, formula, &x, 1);
    enclosure.smooth_slope = enclosure.slope;
    if (real_is_finite(bounds_most(enclosure.slope))) {
        if (x.lo == x.hi)
            return enclosure;
        const struct bounds first = enclose_part(e, quantity, exactly(x.lo)).value;
        enclosure.value = bounds_meet(
            enclosure.value,
            enclosure.slope.lo >= 0 || enclosure.slope.hi <= 0
                ? bounds_hull(first, enclose_part(e, quantity, exactly(x.hi)).value)
                : bounds_add(first,
                             bounds_multiply(enclosure.slope, bounds_subtract(x, exactly(x.lo)))));
        return enclosure;
    }
    const struct quantity *part = &e->graph->at[quantity];
    /* A whole operand passes over a jump. Nothing is then known between the codes. */
    if (part->jumps && e->graph->at[part->operand[0]].is_integer && ceil(x.lo) < floor(x.hi) &&
        bounds_most(x) < 0x1p52 && --*pieces > 0) {
        const double cut = real_clamp(floor(bounds_middle(x)), ceil(x.lo), floor(x.hi) - 1);
        const struct slope_enclosure low = follow(e, quantity, (struct bounds){ceil(x.lo), cut},
                                                  narrowest, pieces),
                                     high =
                                         follow(e, quantity, (struct bounds){cut + 1, floor(x.hi)},
                                                narrowest, pieces);
        return (struct slope_enclosure){bounds_hull(low.value, high.value), UNBOUNDED,
                                        low.jump + high.jump, .smooth_slope = UNBOUNDED};
    }
    const enum enclosure status = formula_bounds(&enclosure.value, NULL, formula, &x, 1);
    /* Pieces that are cut at round numbers come up again. */
    const double middle = x.hi - x.lo > narrowest ? bounds_roundest(x) : x.lo;
    if (status == ENCLOSURE_UNDEFINED || middle <= x.lo || middle >= x.hi || --*pieces < 0)
        return (struct slope_enclosure){enclosure.value, exactly(0),
                                        bounds_subtract(enclosure.value, enclosure.value).hi,
                                        NO_BOUNDS, bounds_subtract(x, x).hi};
    const struct slope_enclosure low =
        follow(e, quantity, (struct bounds){x.lo, middle}, narrowest, pieces);
    if (!real_is_finite(low.jump))
        return low;
    const struct slope_enclosure high =
        follow(e, quantity, (struct bounds){middle, x.hi}, narrowest, pieces);
    return (struct slope_enclosure){bounds_hull(low.value, high.value),
                                    bounds_hull(low.slope, high.slope),
                                    bounds_add(exactly(low.jump), exactly(high.jump)).hi,
                                    bounds_hull(low.smooth_slope, high.smooth_slope),
                                    bounds_add(exactly(low.gaps), exactly(high.gaps)).hi};
}

/* What is remembered is just what would be found again, so no result depends on earlier calls. */
static struct slope_enclosure follow(struct encloser *e, int quantity, struct bounds x,
                                     double narrowest, int *pieces)
{
    uint64_t ends[2], state = (uint64_t)quantity;
    memcpy(ends, &x, sizeof ends);
    state = random_next(&state) ^ ends[0];
    state = random_next(&state) ^ ends[1];
    struct memory *memory = &e->memory[random_next(&state) % MEMORIES];
    if (memory->quantity == quantity && memory->x.lo == x.lo && memory->x.hi == x.hi &&
        (!memory->pieces || (memory->narrowest == narrowest &&
                             (memory->pieces < *pieces || *pieces == MOST_PIECES)))) {
        *pieces -= memory->pieces;
        return memory->enclosure;
    }
    const int before = *pieces;
    const struct slope_enclosure enclosure = follow_anew(e, quantity, x, narrowest, pieces);
    if ((*pieces > 0 || before == MOST_PIECES) &&
        (*pieces < before || x.lo == x.hi || x.hi - x.lo > narrowest))
        *memory = (struct memory){quantity, before - *pieces, x, narrowest, enclosure};
    return enclosure;
}

struct slope_enclosure enclose_part_finely(struct encloser *encloser, int quantity, struct bounds x,
                                           double narrowest)
{
    if (!real_is_finite(bounds_most(x)) || bounds_are_empty(x))
        return (struct slope_enclosure){UNBOUNDED, UNBOUNDED, INFINITY, .smooth_slope = UNBOUNDED};
    int pieces = MOST_PIECES;
    struct slope_enclosure enclosure =
        follow(encloser, quantity, x,
               x.lo < x.hi ? real_min(narrowest, ldexp(1, ilogb(x.hi - x.lo) - MOST_HALVINGS)) : 0,
               &pieces);
    enclosure.value = real_is_finite(enclosure.jump) ? enclosure.value : UNBOUNDED;
    return enclosure;
}

struct slope_enclosure enclose_part(struct encloser *encloser, int quantity, struct bounds x)
{
    return enclose_part_finely(encloser, quantity, x, INFINITY);
}

/* Away from the origin and the cut, the angle is least and greatest at corners. */
static struct bounds enclose_angle(struct encloser *encloser, struct bounds y, struct bounds x)
{
    if (may_cross_cut(y, x))
        return within(HALF_TURN);
    struct bounds angle = NO_BOUNDS;
    MPFR_DECL_INIT(across, 53);
    MPFR_DECL_INIT(up, 53);
    for (int corner = 0; corner < (x.lo == x.hi && y.lo == y.hi ? 1 : 4); corner++) {
        /* A zero has no sign here. */
        mpfr_set_d(up, (corner & 1 ? y.hi : y.lo) + 0.0, MPFR_RNDN);
        mpfr_set_d(across, (corner & 2 ? x.hi : x.lo) + 0.0, MPFR_RNDN);
        const bool is_exact = mpfr_atan2(up, up, across, MPFR_RNDD) == 0;
        const double below = mpfr_get_d(up, MPFR_RNDD);
        angle = bounds_hull(angle,
                            (struct bounds){below, is_exact ? below : nextafter(below, INFINITY)});
        encloser->work++;
    }
    return angle;
}

static struct bounds line_of(const struct quantity *q, struct bounds operand)
{
    return bounds_add(q->constant, bounds_multiply(q->gain[0], operand));
}

/* Those of the turns' phases that lie within what is known of it. */
static struct bounds enclose_phase(struct bounds turns, struct bounds known)
{
    struct bounds all = NO_BOUNDS;
    known = bounds_meet(known, within(0.5 + PHASE_OVERLAP));
    if (!(turns.hi - turns.lo < 1 && bounds_most(turns) < 0x1p52))
        return known;
    for (int next = -1; next <= 1; next++) {
        const struct bounds own =
            bounds_meet(known, bounds_subtract(turns, exactly(round(bounds_middle(turns)) + next)));
        all = bounds_are_empty(own) ? all : bounds_hull(all, own);
    }
    return all;
}

/* Narrows a whole operand to its first and last values with such a phase. Near a pole there are
 * few. */
static struct bounds with_phase(struct encloser *encloser, const struct quantity *q,
                                struct bounds codes, struct bounds phase)
{
    const struct bounds turns = bounds_inwards(bounds_subtract(line_of(q, codes), phase));
    if (phase.hi - phase.lo > bounds_least(q->gain[0]) || !(bounds_most(turns) < MOST_TURNS))
        return codes;
    struct bounds found = NO_BOUNDS;
    for (int side = 0; side < 2; side++) {
        struct bounds own = NO_BOUNDS;
        for (long i = 0; i <= (long)(turns.hi - turns.lo) && bounds_are_empty(own); i++) {
            const struct bounds at =
                bounds_add(phase, exactly(side ? turns.hi - (double)i : turns.lo + (double)i));
            own = bounds_meet(
                codes, bounds_inwards(bounds_divide(bounds_subtract(at, q->constant), q->gain[0])));
            encloser->work += i % TURNS_IN_WORK == TURNS_IN_WORK - 1;
        }
        if (bounds_are_empty(own))
            return NO_BOUNDS;
        found = bounds_hull(found, own);
    }
    return found;
}

static struct bounds enclose_operation(struct encloser *encloser, int quantity,
                                       const struct box *box)
{
    const struct quantity *q = &encloser->graph->at[quantity];
    const struct bounds operands[] = {box->of[q->operand[0]], box->of[q->operand[1]],
                                      box->of[q->operand[2]]};
    const struct bounds a = operands[0], b = operands[1];
    struct bounds value = q->constant;
    switch (q->operation) {
    case OPERATION_PRODUCT:
        return q->operand[0] == q->operand[1] ? bounds_square(bounds_hull(a, b))
                                              : bounds_multiply(a, b);
    case OPERATION_QUOTIENT:
        return bounds_divide(a, b);
    case OPERATION_FLOOR:
        value = q->count == 1 ? a : bounds_divide(a, b);
        return (struct bounds){floor(value.lo), floor(value.hi)};

    case OPERATION_ROOT:
        return bounds_root(bounds_max(a, exactly(0)));
    case OPERATION_PART:
        return enclose_part(encloser, quantity, a).value;
    case OPERATION_ANGLE:
        return q->is_circular ? within(3 * HALF_TURN) : enclose_angle(encloser, a, b);
    case OPERATION_LENGTH:
        return bounds_root(bounds_add(bounds_square(a), bounds_square(b)));
    case OPERATION_ABS:
        return bounds_size(a);
    case OPERATION_MIN:
        return bounds_min(a, b);
    case OPERATION_MAX:
        return bounds_max(a, b);
    case OPERATION_CHOICE:
        return a.hi < 0 ? b : a.lo >= 0 ? operands[2] : bounds_hull(b, operands[2]);
    default:
        for (int i = 0; i < q->count; i++)
            value = bounds_add(value, bounds_multiply(q->gain[i], box->of[q->operand[i]]));
        return value;
    }
}

/* Marks the quantities that are known more narrowly than their operands show. */
static bool enclose_forwards(struct encloser *encloser, struct box *box, bool *is_narrower)
{
    const struct graph *graph = encloser->graph;
    bool is_point = true;
    for (int i = 0; i < graph->spec->arity; i++)
        is_point &= box->of[i].lo == box->of[i].hi || !encloser_needs(encloser, i);
    if (encloser->forms)
        forms_begin(encloser->forms, is_point);
    for (int i = 0; i < graph->count; i++) {
        const struct quantity *q = &graph->at[i];
        struct bounds *own = &box->of[i], *first = &box->of[q->operand[0]], shown = *own;
        if (!encloser_needs(encloser, i))
            continue;
        if (q->operation == OPERATION_PHASE && graph->at[q->operand[0]].is_integer) {
            *first = with_phase(encloser, q, *first, *own);
            if (bounds_are_empty(*first))
                return false;
        }
        if (q->operation != OPERATION_INPUT)
            shown = q->operation == OPERATION_PHASE ? enclose_phase(line_of(q, *first), *own)
                                                    : enclose_operation(encloser, i, box);
        if (encloser->forms)
            shown = bounds_meet(shown, forms_enclose(encloser, box, i, bounds_meet(*own, shown)));
        is_narrower[i] = own->lo > shown.lo || own->hi < shown.hi;
        *own = q->is_integer ? bounds_inwards(bounds_meet(*own, shown)) : bounds_meet(*own, shown);
        if (bounds_are_empty(*own))
            return false;
    }
    return !bounds_are(box->of[graph->is_promised], 0);
}

/* What an operand must be, for its quantity to lie within its bounds. */
static struct bounds enclose_operand(const struct quantity *q, int operand, struct bounds own,
                                     const struct box *box)
{
    const struct bounds other = box->of[q->operand[q->count == 2 && !operand]];
    if (q->operation == OPERATION_SUM)
        return bounds_divide(
            bounds_subtract(bounds_subtract(own, q->constant),
                            q->count == 2 ? bounds_multiply(q->gain[!operand], other) : exactly(0)),
            q->gain[operand]);
    if (q->operation == OPERATION_ABS ||
        (q->operation == OPERATION_PRODUCT && q->operand[0] == q->operand[1])) {
        const struct bounds size =
            q->operation == OPERATION_ABS ? own : bounds_root(bounds_max(own, exactly(0)));
        return other.lo > -size.lo  ? size
               : other.hi < size.lo ? bounds_negate(size)
                                    : within(size.hi);
    }
    if (q->operation == OPERATION_ROOT)
        return (struct bounds){own.lo > 0 ? bounds_square(own).lo : -INFINITY,
                               bounds_square(own).hi};
    if (q->operation == OPERATION_LENGTH)
        return within(own.hi);
    if (q->operation == OPERATION_QUOTIENT)
        return !operand && !bounds_hold(other, 0) ? bounds_multiply(own, other) : UNBOUNDED;
    return q->operation == OPERATION_PRODUCT ? bounds_divide(own, other) : UNBOUNDED;
}

/* A cut of one quantity narrows those that it is made of too. */
bool enclose_box(struct encloser *encloser, struct box *box)
{
    const struct graph *graph = encloser->graph;
    bool is_narrower[GRAPH_MAX_QUANTITIES] = {false}, has_changed = false;
    if (!enclose_forwards(encloser, box, is_narrower))
        return false;
    for (int i = graph->count - 1; i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        for (int j = 0; j < q->count && is_narrower[i]; j++) {
            struct bounds *operand = &box->of[q->operand[j]];
            const struct bounds needed = enclose_operand(q, j, box->of[i], box);
            if (needed.lo > operand->lo || needed.hi < operand->hi)
                has_changed = is_narrower[q->operand[j]] = true;
            *operand = bounds_meet(*operand, needed);
            if (bounds_are_empty(*operand))
                return false;
        }
    }
    return !has_changed || enclose_forwards(encloser, box, is_narrower);
}

void box_of_domain(struct box *box, const struct graph *graph)
{
    for (int i = 0; i < graph->count; i++)
        box->of[i] = graph->at[i].given;
    for (int i = 0; i < graph->spec->arity; i++)
        box->of[i] =
            (struct bounds){(double)graph->spec->inputs[i].min, (double)graph->spec->inputs[i].max};
}

void box_of_tuple(struct box *box, const struct graph *graph, const struct tuple *tuple)
{
    /* A phase of just a half is common, and must fall on one side. */
    const struct bounds one_turn = {-0.5 - 0x1p-34, 0.5 - 0x1p-34};
    for (int i = 0; i < graph->count; i++)
        box->of[i] = i < graph->spec->arity                      ? exactly((double)tuple->code[i])
                     : graph->at[i].operation == OPERATION_PHASE ? one_turn
                                                                 : UNBOUNDED;
}
