/* Functions of terms, with the identities that make them cheaper to compute. */
#include "graph/term.h"

#define LEAST_REDUCED_ANGLE                                                                        \
    13 /* radians: just over two turns, which one polynomial follows with ease */

int term_of_items(struct terms *terms, struct term term, int a, int b, int c)
{
    struct item items[] = {{a, ONE}, {b, ONE}, {c, ONE}};
    term.items = items;
    term.count = (a != NO_TERM) + (b != NO_TERM) + (c != NO_TERM);
    return term_intern(terms, &term);
}

static int plain(struct terms *terms, enum node_kind function, int a, int b)
{
    return term_of_items(terms, (struct term){TERM_APPLY, .function = function}, a, b, NO_TERM);
}

int term_call(struct terms *terms, const struct callable *callable, int a)
{
    return term_of_items(terms, (struct term){TERM_APPLY, NODE_CALL, .callable = callable}, a,
                         NO_TERM, NO_TERM);
}

int term_angle(struct terms *terms, int y, int x)
{
    return term_of_items(terms, (struct term){.kind = TERM_ANGLE}, y, x, NO_TERM);
}

int term_hold(struct terms *terms, int a)
{
    const struct peeled line = term_peel(terms, a);
    const struct term *inner = term_at(terms, line.inner);
    const bool may_be_part =
        count_ones(inner->inputs) == 1 && !(terms->expands && inner->source == line.inner);
    if (may_be_part || (inner->kind != TERM_SUM && inner->kind != TERM_PRODUCT))
        return a;
    const int held =
        term_of_items(terms, (struct term){.kind = TERM_HELD}, line.inner, NO_TERM, NO_TERM);
    return term_add(terms, term_multiply(terms, line.gain, held), line.constant);
}

bool terms_have_one_source(const struct terms *terms, int a, int b)
{
    const struct term *first = term_at(terms, a), *second = term_at(terms, b);
    return !first->inputs || !second->inputs || first->source == second->source;
}

/* The logarithm of a product is a sum, if each factor keeps one sign. NO_TERM if one may not. */
static int split_logarithm(struct terms *terms, int a)
{
    struct item single;
    int gain = ONE, count = 0, sum = ZERO;
    const struct item *factors =
        term_factors(terms, term_primitive(terms, a, &gain), &single, &count);
    for (int i = 0; i < count; i++) {
        const struct bounds bounds = term_bounds(terms, factors[i].term);
        const struct term *base = term_at(terms, factors[i].term);
        if (bounds_hold(bounds, 0))
            return NO_TERM;
        const int logarithm =
            base->kind == TERM_APPLY && base->function == NODE_EXP
                ? base->items[0].term
                : plain(terms, NODE_LOG,
                        bounds.lo > 0 ? factors[i].term : term_negate(terms, factors[i].term),
                        NO_TERM);
        sum = term_add(terms, sum, term_multiply(terms, factors[i].weight, logarithm));
    }
    gain = number_sign(terms, gain) < 0 ? term_negate(terms, gain) : gain;
    return gain == ONE ? sum : term_add(terms, sum, plain(terms, NODE_LOG, gain, NO_TERM));
}

static int logarithm(struct terms *terms, enum node_kind function, int a)
{
    const uint64_t inputs = term_at(terms, a)->inputs;
    const int split =
        terms->splits && inputs && count_ones(inputs) != 1 ? split_logarithm(terms, a) : NO_TERM;
    if (split == NO_TERM || function == NODE_LOG)
        return split == NO_TERM ? plain(terms, function, a, NO_TERM) : split;
    return term_divide(
        terms, split,
        plain(terms, NODE_LOG, term_ratio(terms, function == NODE_LOG2 ? 2 : 10, 1), NO_TERM));
}

/* An angle from a quotient needs no division, and stays accurate where the quotient is large or
 * near 1. */
static int arc(struct terms *terms, enum node_kind function, int a)
{
    const int d = term_denominator(terms, a), n = term_numerator(terms, a, d),
              two = term_ratio(terms, 2, 1);
    if (terms_have_one_source(terms, n, d))
        return plain(terms, function, a, NO_TERM);
    const int side = term_choose(terms, d, term_negate(terms, n), n);
    if (function == NODE_ATAN)
        return term_angle(terms, side, term_apply(terms, NODE_ABS, d, NO_TERM));
    const int d_squared = term_power(terms, d, two);
    const int gap = term_subtract(terms, d_squared, term_power(terms, n, two));
    const int other = term_power(terms, gap, term_ratio(terms, 1, 2));
    return function == NODE_ASIN ? term_angle(terms, side, other) : term_angle(terms, other, side);
}

/* An angle of many turns is reduced first. The tangent's pole is then at a phase of 0. */
static int wave(struct terms *terms, enum node_kind function, int a)
{
    const struct bounds angles = term_bounds(terms, a);
    const bool is_unified = terms->unifies_waves && function != NODE_TAN;
    if (terms->keeps_waves || !term_at(terms, a)->inputs ||
        (angles.hi - angles.lo < LEAST_REDUCED_ANGLE && !is_unified))
        return plain(terms, function, a, NO_TERM);
    const int pi = plain(terms, NODE_PI, NO_TERM, NO_TERM),
              period = function == NODE_TAN ? pi : term_add(terms, pi, pi);
    const int lead = function == NODE_TAN                 ? term_ratio(terms, 1, 2)
                     : function == NODE_COS && is_unified ? term_ratio(terms, 1, 4)
                                                          : ZERO;
    const int turns = term_add(terms, term_divide(terms, a, period), lead);
    const int angle = term_multiply(
        terms, period,
        term_of_items(terms, (struct term){.kind = TERM_PHASE}, turns, NO_TERM, NO_TERM));
    if (function != NODE_TAN)
        return plain(terms, is_unified ? NODE_SIN : function, angle, NO_TERM);
    const int cosine = plain(terms, NODE_COS, angle, NO_TERM);
    return term_negate(terms, term_divide(terms, cosine, plain(terms, NODE_SIN, angle, NO_TERM)));
}

/* With a base that varies too, this is right only where the base is not negative. */
static int power(struct terms *terms, int base, int exponent)
{
    if (term_is_number(terms, exponent))
        return term_power(terms, base, exponent);
    if (terms_have_one_source(terms, base, exponent))
        return plain(terms, NODE_POW, base, exponent);
    const int product = term_multiply(terms, exponent, logarithm(terms, NODE_LOG, base));
    const int minus_base = term_negate(terms, base);
    const int above_zero = plain(terms, NODE_EXP, product, NO_TERM);
    return term_choose(terms, minus_base, above_zero, term_if(terms, exponent, ZERO, ONE));
}

int term_apply(struct terms *terms, enum node_kind function, int a, int b)
{
    if (function == NODE_SQRT)
        return term_power(terms, a, term_ratio(terms, 1, 2));
    if (function == NODE_POW)
        return power(terms, a, b);
    if (function >= NODE_LOG && function <= NODE_LOG10)
        return logarithm(terms, function, a);
    if (function >= NODE_SIN && function <= NODE_TAN)
        return wave(terms, function, a);
    if (function >= NODE_ASIN && function <= NODE_ATAN)
        return arc(terms, function, a);
    if (node_rounds(function) && term_at(terms, a)->is_integer)
        return a;
    if (function != NODE_ABS && function != NODE_MIN && function != NODE_MAX)
        return plain(terms, function, a, b);
    return term_corner(terms, function, a, b);
}
