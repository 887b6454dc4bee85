/* Cuts a term into parts and operations. */
#include "graph/lower.h"

/* The sides of an angle are made whole if that takes no larger factor than this. */
enum { MOST_SIDE_FACTOR = 1024 };

static bool is_one_integer(struct bounds bounds)
{
    return bounds.lo == bounds.hi && bounds.lo == floor(bounds.lo);
}

static bool is_integer(const struct graph *graph, const struct quantity *q)
{
    if (q->operation == OPERATION_FLOOR || q->operation == OPERATION_PART)
        return q->operation == OPERATION_FLOOR || q->is_integer;
    bool whole = q->operation != OPERATION_QUOTIENT && q->operation != OPERATION_ROOT &&
                 q->operation != OPERATION_ANGLE && q->operation != OPERATION_LENGTH &&
                 q->operation != OPERATION_PHASE && is_one_integer(q->constant) &&
                 is_one_integer(q->gain[0]) && is_one_integer(q->gain[1]);
    for (int i = q->operation == OPERATION_CHOICE; i < q->count; i++)
        whole &= graph->at[q->operand[i]].is_integer;
    return whole;
}

static int find(const struct lowering *l, int term, bool as_integer)
{
    for (int i = 0; i < l->graph->count; i++)
        if (l->graph->at[i].term == term &&
            (!as_integer || l->is_condition || l->graph->at[i].is_integer))
            return i;
    return NO_QUANTITY;
}

int lower_add(struct lowering *l, int term, struct quantity quantity)
{
    struct graph *graph = l->graph;
    quantity.term = term;
    const int size = term_ratio_size(l->terms, term);
    quantity.given = size == NO_TERM ? UNBOUNDED : within(term_bounds(l->terms, size).hi);
    quantity.inputs = term_at(l->terms, term)->inputs;
    quantity.is_integer = quantity.operation == OPERATION_INPUT
                              ? term_at(l->terms, term)->is_integer
                              : is_integer(graph, &quantity);
    const int known = find(l, term, quantity.is_integer);
    l->terms->is_too_large |= known == NO_QUANTITY && graph->count == GRAPH_MAX_QUANTITIES;
    if (known != NO_QUANTITY || l->terms->is_too_large) {
        formula_clear(&quantity.formula);
        return int_max(known, 0);
    }
    graph->at[graph->count] = quantity;
    return graph->count++;
}

bool lower_is_plain(struct lowering *l, int term)
{
    struct terms *terms = l->terms;
    const int inner = term_peel(terms, term).inner;
    const struct term *own = term_at(terms, inner);
    if (own->source == inner)
        return true;
    if (own->kind == TERM_PRODUCT) {
        const struct item item = own->items[0];
        const bool is_square = item.weight == term_ratio(terms, 2, 1);
        const bool is_root =
            item.weight == term_ratio(terms, 1, 2) && l->divides && count_ones(own->inputs) != 1;
        const bool is_of_line =
            term_peel(terms, item.term).inner == term_at(terms, item.term)->source;
        /* A long division is short in flash, and NAME_init has the time. */
        const bool is_reciprocal =
            item.weight == MINUS_ONE && l->divides &&
            (l->reciprocates || !(own->inputs & spec_arguments(terms->spec)));
        return own->count == 1 &&
               (is_of_line ? is_square || is_root || is_reciprocal : is_square && l->divides);
    }
    if (own->kind == TERM_ANGLE)
        return l->divides;
    bool plain = own->kind == TERM_CHOICE || term_is_corner(own);
    for (int i = 0; i < own->count && plain; i++)
        plain = lower_is_plain(l, own->items[i].term);
    return plain;
}

static int lower_part(struct lowering *l, int term, bool as_integer)
{
    const struct term *own = term_at(l->terms, term);
    struct quantity part = {OPERATION_PART,
                            1,
                            {lower(l, own->source, own->jumps || as_integer)},
                            .is_integer = as_integer,
                            .jumps = own->jumps};
    term_formula(&part.formula, l->terms, term, own->source);
    return lower_add(l, term, part);
}

/* Where a numerator has a factor anyway, a larger one lets a core with bytes divide by dropping
 * them. */
static struct term_fraction aligned_to_bytes(struct terms *terms, struct term_fraction exact)
{
    if (exact.numerator == NO_TERM || !terms->spec->target->has_bytes ||
        !term_is_number(terms, exact.denominator))
        return exact;
    const struct peeled line = term_peel(terms, exact.numerator);
    const double divisor = term_bounds(terms, exact.denominator).lo,
                 size = bounds_most(term_bounds(terms, exact.numerator));
    const double factor = power_of_two(-(real_bit_length(divisor) - 1) & 7);
    const bool fits = size * factor < (size < 0x1p16 ? 0x1p16 : 0x1p31) &&
                      bounds_most(term_bounds(terms, line.gain)) * factor < 0x1p15;
    if (frexp(divisor, &(int){0}) != 0.5 || line.gain == ONE || line.gain == MINUS_ONE || !fits)
        return exact;
    const int gain = term_ratio(terms, (long)factor, 1);
    return (struct term_fraction){term_multiply(terms, gain, exact.numerator),
                                  term_multiply(terms, gain, exact.denominator)};
}

static int lower_floor(struct lowering *l, int term, int x)
{
    struct terms *terms = l->terms;
    const struct term_fraction exact = aligned_to_bytes(terms, term_as_fraction(terms, x));
    if (exact.numerator == NO_TERM)
        return lower_add(l, term,
                         (struct quantity){OPERATION_FLOOR, 1, .operand = {lower(l, x, false)}});
    const int numerator = lower(l, exact.numerator, true);
    return lower_add(l, term,
                     (struct quantity){OPERATION_FLOOR, 2,
                                       .operand = {numerator, lower(l, exact.denominator, true)}});
}

static int floor_of(struct terms *terms, int x)
{
    return term_apply(terms, NODE_FLOOR, x, NO_TERM);
}

/* The same value by floors. Only a tie to even needs more than one. */
static int by_floors(struct terms *terms, enum node_kind function, int x)
{
    const int half = term_ratio(terms, 1, 2), d = term_denominator(terms, x),
              n = term_numerator(terms, x, d);
    if (function == NODE_CEIL)
        return term_negate(terms, floor_of(terms, term_negate(terms, x)));
    const int n_size = term_apply(terms, NODE_ABS, n, NO_TERM);
    const int size = term_divide(terms, n_size, term_apply(terms, NODE_ABS, d, NO_TERM));
    int whole = floor_of(terms, function == NODE_TRUNC ? size : term_add(terms, size, half));
    if (function == NODE_RINT) {
        const int below = term_negate(terms, floor_of(terms, term_subtract(terms, half, size))),
                  pairs = floor_of(terms, term_multiply(terms, half, whole));
        const int gap = term_subtract(terms, below, whole);
        whole = term_choose(terms, gap, term_add(terms, pairs, pairs), whole);
    }
    const int negated = term_negate(terms, whole);
    const int with_sign_of_n = term_choose(terms, n, whole, negated);
    return term_choose(terms, d, with_sign_of_n, term_choose(terms, n, negated, whole));
}

static int lower_angle(struct lowering *l, int term)
{
    const struct item *items = term_at(l->terms, term)->items;
    int sides[] = {items[0].term, items[1].term}, gains[2];
    terms_clear_gains(l->terms, sides, gains);
    for (int i = 0; i < 2; i++)
        if (bounds_most(term_bounds(l->terms, gains[i])) > MOST_SIDE_FACTOR) {
            sides[0] = items[0].term;
            sides[1] = items[1].term;
        }
    const int y = lower(l, sides[0], true);
    return lower_add(
        l, term, (struct quantity){OPERATION_ANGLE, 2, .operand = {y, lower(l, sides[1], true)}});
}

/* A whole term with the sign of a test, wherever that has a value; or else the test itself. */
static int test_of(struct terms *terms, int test)
{
    const struct term_fraction exact = term_as_fraction(terms, test);
    if (exact.numerator == NO_TERM)
        return test;
    int gain = ONE;
    const int primitive = term_primitive(terms, exact.numerator, &gain);
    const int n = number_sign(terms, gain) < 0 ? term_negate(terms, primitive) : primitive;
    return term_bounds(terms, exact.denominator).hi <= 0
               ? term_negate(terms, n)
               : term_choose(terms, exact.denominator, term_negate(terms, n), n);
}

static int lower_operation(struct lowering *l, int term, bool as_integer)
{
    const struct term *own = term_at(l->terms, term);
    const int first = own->items[0].term;
    if (own->kind == TERM_HELD) {
        const int held = lower(l, first, as_integer);
        return lower_add(l, term,
                         (struct quantity){OPERATION_SUM, 1, {held}, .gain = {exactly(1)}});
    }
    if (own->kind == TERM_ANGLE)
        return lower_angle(l, term);
    if (own->kind == TERM_PHASE) {
        const struct peeled line = term_peel(l->terms, first);
        return lower_add(l, term,
                         (struct quantity){OPERATION_PHASE,
                                           1,
                                           {lower(l, line.inner, false)},
                                           .gain = {term_bounds(l->terms, line.gain)},
                                           .constant = term_bounds(l->terms, line.constant)});
    }
    if (node_rounds(own->function))
        return own->function == NODE_FLOOR
                   ? lower_floor(l, term, first)
                   : lower(l, by_floors(l->terms, own->function, first), true);
    struct quantity q = {own->kind == TERM_CHOICE    ? OPERATION_CHOICE
                         : own->function == NODE_ABS ? OPERATION_ABS
                         : own->function == NODE_MIN ? OPERATION_MIN
                                                     : OPERATION_MAX,
                         .count = own->count};
    for (int i = 0; i < own->count; i++)
        q.operand[i] = own->kind == TERM_CHOICE && !i ? lower(l, test_of(l->terms, first), true)
                                                      : lower(l, own->items[i].term, as_integer);

    return lower_add(l, term, q);
}

int lower(struct lowering *l, int term, bool as_integer)
{
    struct terms *terms = l->terms;
    const struct term *own = term_at(terms, term);
    as_integer &= own->is_integer;
    const int known = find(l, term, as_integer);
    if (known != NO_QUANTITY || terms_are_spent(terms))
        return int_max(known, 0);
    if (!own->inputs)
        return lower_add(l, term,
                         (struct quantity){OPERATION_SUM, .constant = term_bounds(terms, term)});
    const struct peeled line = term_peel(terms, term);
    /* A part takes in a line around it for nothing, but is then equal to no other. */
    if (as_integer ? own->function == NODE_POW
                   : !lower_is_plain(l, term) && (line.inner == term || !l->graph->shares_parts))
        return lower_part(l, term, as_integer);
    if (line.inner != term)
        return lower_add(l, term,
                         (struct quantity){OPERATION_SUM,
                                           1,
                                           {lower(l, line.inner, as_integer)},
                                           .gain = {term_bounds(terms, line.gain)},
                                           .constant = term_bounds(terms, line.constant)});
    return (own->kind == TERM_SUM       ? lower_sum
            : own->kind == TERM_PRODUCT ? lower_product
                                        : lower_operation)(l, term, as_integer);
}
