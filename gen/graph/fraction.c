/* Writes a term as a quotient of two whole ones, so that a rounding or a test of it can be exact.
 */
#include "graph/term.h"

enum { MOST_EXPONENT = 62 }; /* of a whole power; any higher one overflows 64 bits */

#define NO_FRACTION ((struct term_fraction){NO_TERM, NO_TERM})

void terms_clear_gains(struct terms *terms, int sides[2], int gains[2])
{
    for (int i = 0; i < 2; i++)
        sides[i] = term_primitive(terms, sides[i], &gains[i]);
    mpq_t ratio, whole;
    mpq_inits(ratio, whole, NULL);
    mpq_set(ratio, term_at(terms, gains[0])->number);
    if (gains[1] != ZERO)
        mpq_div(ratio, ratio, term_at(terms, gains[1])->number);
    for (int i = 0; i < 2; i++) {
        mpz_abs(mpq_numref(whole), i ? mpq_denref(ratio) : mpq_numref(ratio));
        mpz_mul_si(mpq_numref(whole), mpq_numref(whole), number_sign(terms, gains[i]));
        gains[i] = term_number(terms, whole);
        sides[i] = term_multiply(terms, gains[i], sides[i]);
    }
    mpq_clears(ratio, whole, NULL);
}

/* Of a sum of products of whole terms, with whole exponents. */
static struct term_fraction over_one_denominator(struct terms *terms, int term)
{
    const int d = term_denominator(terms, term);
    int sides[] = {term_numerator(terms, term, d), d}, gains[2];
    terms_clear_gains(terms, sides, gains);
    return term_at(terms, sides[0])->is_integer && term_at(terms, sides[1])->is_integer
               ? (struct term_fraction){sides[0], sides[1]}
               : NO_FRACTION;
}

/* A choice of two fractions is a choice of numerators over a choice of denominators. */
static int unfold_choice(struct terms *terms, int test, int yes, int no)
{
    const struct term_fraction arms[] = {term_as_fraction(terms, yes), term_as_fraction(terms, no)};
    if (arms[0].numerator == NO_TERM || arms[1].numerator == NO_TERM)
        return NO_TERM;
    /* The arms share a denominator where that takes only a number. */
    int sides[] = {arms[0].denominator, arms[1].denominator}, gains[2];
    const bool is_shared =
        term_primitive(terms, sides[0], &gains[0]) == term_primitive(terms, sides[1], &gains[1]);
    if (is_shared) {
        terms_clear_gains(terms, sides, gains);
        const int first = term_multiply(terms, arms[0].numerator, gains[1]);
        const int numerator =
            term_choose(terms, test, first, term_multiply(terms, arms[1].numerator, gains[0]));
        return term_divide(terms, numerator, term_multiply(terms, arms[0].denominator, gains[1]));
    }
    const int numerator = term_choose(terms, test, arms[0].numerator, arms[1].numerator);
    return term_divide(terms, numerator, term_choose(terms, test, sides[0], sides[1]));
}

/* A number to a whole power that varies. */
static int unfold_power(struct terms *terms, int base, int exponent)
{
    if (!term_is_number(terms, base) || number_sign(terms, base) <= 0 ||
        !term_at(terms, exponent)->is_integer)
        return NO_TERM;
    const struct bounds range = term_bounds(terms, exponent);
    if (!(bounds_most(range) <= MOST_EXPONENT))
        return NO_TERM;
    const int least = term_ratio(terms, (long)real_min(floor(range.lo), 0), 1),
              above = term_subtract(terms, exponent, least);
    const struct term_fraction ratio = over_one_denominator(terms, base);
    const int numerator =
        ratio.numerator == ONE ? ONE : term_apply(terms, NODE_POW, ratio.numerator, above);
    const int denominator =
        ratio.denominator == ONE ? ONE : term_apply(terms, NODE_POW, ratio.denominator, above);
    const int lowest = term_power(terms, base, least);
    return term_multiply(terms, lowest, term_divide(terms, numerator, denominator));
}

static int unfold_list(struct terms *terms, const struct term *list)
{
    int total = list->kind == TERM_SUM ? list->constant : ONE;
    for (int i = 0; i < list->count; i++) {
        const struct item item = list->items[i];
        const struct term_fraction own = term_as_fraction(terms, item.term);
        if (own.numerator == NO_TERM ||
            (list->kind == TERM_PRODUCT && !term_at(terms, item.weight)->is_integer))
            return NO_TERM;
        const int quotient = term_divide(terms, own.numerator, own.denominator);
        total = list->kind == TERM_SUM
                    ? term_add(terms, total, term_multiply(terms, item.weight, quotient))
                    : term_multiply(terms, total, term_power(terms, quotient, item.weight));
    }
    return total;
}

/* The same value, as a sum of products of whole terms. NO_TERM if it is not rational arithmetic. */
static int unfold(struct terms *terms, int term)
{
    const struct term *own = term_at(terms, term);
    if (own->is_integer || own->kind == TERM_NUMBER)
        return term;
    if (own->kind == TERM_SUM || own->kind == TERM_PRODUCT)
        return unfold_list(terms, own);
    const int a = own->count > 0 ? own->items[0].term : NO_TERM,
              b = own->count > 1 ? own->items[1].term : NO_TERM;
    if (own->kind == TERM_HELD)
        return unfold(terms, a);
    if (own->kind == TERM_CHOICE)
        return unfold_choice(terms, a, b, own->items[2].term);
    if (own->function == NODE_ABS)
        return unfold_choice(terms, a, term_negate(terms, a), a);
    if (term_is_corner(own))
        return unfold_choice(terms,
                             own->function == NODE_MIN ? term_subtract(terms, a, b)
                                                       : term_subtract(terms, b, a),
                             a, b);
    if (own->function == NODE_EXP2)
        return unfold_power(terms, term_ratio(terms, 2, 1), a);
    return own->function == NODE_POW ? unfold_power(terms, a, b) : NO_TERM;
}

struct term_fraction term_as_fraction(struct terms *terms, int term)
{
    const int unfolded = terms_are_spent(terms) ? NO_TERM : unfold(terms, term);
    return unfolded == NO_TERM ? NO_FRACTION : over_one_denominator(terms, unfolded);
}
