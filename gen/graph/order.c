/* Proves inequalities between terms, from their bounds and one fact. */
#include "graph/term.h"

enum { MOST_CORNERS = 4 }; /* that one proof takes apart; each doubles its work */

/* A term that is no sum is its own one item. */
static struct item item_of(const struct terms *terms, int term, int i)
{
    const struct term *own = term_at(terms, term);
    return own->kind == TERM_SUM ? own->items[i] : (struct item){term, ONE};
}

static int count_items(const struct terms *terms, int term)
{
    return term_at(terms, term)->kind == TERM_SUM ? term_at(terms, term)->count : 1;
}

/* It is a positive multiple of what is given, and a rest that is never negative. */
static bool follows_directly(struct terms *terms, int term, int given)
{
    if (term_bounds(terms, term).lo >= 0)
        return true;
    for (int i = 0; i < count_items(terms, term); i++) {
        for (int j = 0; j < count_items(terms, given); j++) {
            const struct item own = item_of(terms, term, i), other = item_of(terms, given, j);
            if (own.term != other.term || !term_at(terms, own.term)->inputs ||
                number_sign(terms, own.weight) != number_sign(terms, other.weight))
                continue;
            const int multiple =
                term_multiply(terms, term_divide(terms, own.weight, other.weight), given);
            if (term_bounds(terms, term_subtract(terms, term, multiple)).lo >= 0)
                return true;
        }
    }
    return false;
}

static bool follows(struct terms *terms, int term, int given, int corners)
{
    if (terms_are_spent(terms))
        return false;
    if (follows_directly(terms, term, given))
        return true;
    for (int i = 0; i < count_items(terms, term); i++) {
        const struct item item = item_of(terms, term, i);
        const struct term *held = term_at(terms, item.term);
        if (held->kind == TERM_HELD)
            return follows(
                terms,
                term_add(terms, term,
                         term_multiply(terms, item.weight,
                                       term_subtract(terms, held->items[0].term, item.term))),
                given, corners);
    }
    /* A corner that lowers the term must be safe on both its sides, so those come first. */
    for (int lowers = 1; lowers >= 0 && corners; lowers--) {
        for (int i = 0; i < count_items(terms, term); i++) {
            const struct item item = item_of(terms, term, i);
            const struct term *corner = term_at(terms, item.term);
            if (!term_is_corner(corner) ||
                ((corner->function == NODE_MIN) == (number_sign(terms, item.weight) > 0)) != lowers)
                continue;
            const int rest =
                term_subtract(terms, term, term_multiply(terms, item.weight, item.term));
            const int first = corner->items[0].term;
            const int sides[] = {first, corner->function == NODE_ABS ? term_negate(terms, first)
                                                                     : corner->items[1].term};
            for (int side = 0; side < 2; side++)
                if (follows(terms,
                            term_add(terms, rest, term_multiply(terms, item.weight, sides[side])),
                            given, corners - 1) != lowers)
                    return !lowers;
            return lowers;
        }
    }
    return false;
}

bool term_follows(struct terms *terms, int term, int given)
{
    return follows(terms, term, given, MOST_CORNERS);
}

/* Whether side x (term - limit) is never negative. */
static bool stays_beside(struct terms *terms, int term, int side, int limit)
{
    const struct peeled line = term_peel(terms, term);
    const struct term *own = term_at(terms, line.inner);
    bool stays = own->kind == TERM_CHOICE && !terms_are_spent(terms);
    for (int arm = 1; arm <= 2 && stays; arm++)
        stays = stays_beside(
            terms,
            term_add(terms, term_multiply(terms, line.gain, own->items[arm].term), line.constant),
            side, limit);
    if (own->kind == TERM_CHOICE)
        return stays;
    const int gap = term_multiply(terms, side, term_subtract(terms, term, limit));
    const int denominator = term_denominator(terms, gap);
    return term_bounds(terms, denominator).lo >= 0 &&
           term_follows(terms, term_numerator(terms, gap, denominator), ZERO);
}

/* For n/sqrt(s), where s is w n^2 and a rest that is never negative: 1/sqrt(w). Else NO_TERM. */
static int size_over_root(struct terms *terms, int above, int radicand)
{
    const int square = term_power(terms, above, term_ratio(terms, 2, 1));
    for (int i = 0; i < count_items(terms, radicand); i++) {
        const struct item item = item_of(terms, radicand, i);
        if (item.term == square && number_sign(terms, item.weight) > 0 &&
            term_follows(terms,
                         term_subtract(terms, radicand, term_multiply(terms, item.weight, square)),
                         ZERO))
            return term_power(terms, item.weight, term_ratio(terms, -1, 2));
    }
    return NO_TERM;
}

/* The most that a product of two factors may be, if it is a quotient of a kind that has such a
 * limit. */
static int size_of_factors(struct terms *terms, struct item first, struct item second)
{
    const struct term *choice = term_at(terms, first.term);
    if (first.weight != ONE)
        return NO_TERM;
    if (second.weight == term_ratio(terms, -1, 2))
        return size_over_root(terms, first.term, second.term);
    for (int sign = 0; sign < 2 && second.weight == MINUS_ONE; sign++) {
        const int size = sign ? term_negate(terms, second.term) : second.term;
        if (stays_beside(terms, first.term, MINUS_ONE, size) &&
            stays_beside(terms, first.term, ONE, term_negate(terms, size)))
            return ONE;
    }
    if (choice->kind != TERM_CHOICE || second.weight != ONE)
        return NO_TERM;
    int sizes[2];
    for (int arm = 0; arm < 2; arm++)
        sizes[arm] =
            term_ratio_size(terms, term_multiply(terms, second.term, choice->items[1 + arm].term));
    return sizes[0] == NO_TERM || sizes[1] == NO_TERM
               ? NO_TERM
               : term_corner(terms, NODE_MAX, sizes[0], sizes[1]);
}

int term_ratio_size(struct terms *terms, int term)
{
    const struct peeled line = term_peel(terms, term);
    const struct term *own = term_at(terms, line.inner);
    for (int i = 0; i < 2 && own->kind == TERM_PRODUCT && own->count == 2 &&
                    line.constant == ZERO && !terms_are_spent(terms);
         i++) {
        const int size = size_of_factors(terms, own->items[i], own->items[1 - i]);
        if (size != NO_TERM && !terms->is_too_large)
            return term_multiply(terms, size, term_corner(terms, NODE_ABS, line.gain, NO_TERM));
    }
    return NO_TERM;
}

struct bounds term_within(struct terms *terms, int term, const struct format *format)
{
    const struct bounds ends = {(double)format->min, (double)format->max};
    mpq_t number;
    mpq_init(number);
    mpq_set_d(number, ends.lo);
    const bool is_above = stays_beside(terms, term, ONE, term_number(terms, number));
    mpq_set_d(number, ends.hi);
    const bool is_below = stays_beside(terms, term, MINUS_ONE, term_number(terms, number));
    mpq_clear(number);
    return terms->is_too_large
               ? UNBOUNDED
               : (struct bounds){is_above ? ends.lo : -INFINITY, is_below ? ends.hi : INFINITY};
}

int term_opposite(struct terms *terms, int test)
{
    return term_subtract(terms, term_at(terms, test)->is_integer ? MINUS_ONE : ZERO, test);
}
