/* Sums, products and powers of terms. */
#include "graph/term.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_FOLDED_POWER = 64 }; /* of a number; a higher one stays a factor */

static int of_numbers(struct terms *terms, void (*operate)(mpq_ptr, mpq_srcptr, mpq_srcptr), int a,
                      int b)
{
    mpq_t result;
    mpq_init(result);
    operate(result, term_at(terms, a)->number, term_at(terms, b)->number);
    const int term = term_number(terms, result);
    mpq_clear(result);
    return term;
}

struct item_list {
    struct item *item;
    int count;
};

/* Keeps the items in order, and drops one whose weights cancel. */
static void list_add(struct terms *terms, struct item_list *list, struct item item)
{
    int at = 0;
    while (at < list->count && list->item[at].term < item.term)
        at++;
    if (at < list->count && list->item[at].term == item.term) {
        item.weight = of_numbers(terms, mpq_add, item.weight, list->item[at].weight);
        memmove(list->item + at, list->item + at + 1, (size_t)(--list->count - at) * sizeof item);
    }
    if (item.weight == ZERO)
        return;
    memmove(list->item + at + 1, list->item + at, (size_t)(list->count++ - at) * sizeof item);
    list->item[at] = item;
}

static struct item_list list_for(const struct terms *terms, int a, int b)
{
    return (struct item_list){
        memory_new((size_t)term_at(terms, a)->count + (size_t)term_at(terms, b)->count + 2,
                   sizeof(struct item)),
        0};
}

/* Frees the list. */
static int list_finish(struct terms *terms, struct item_list list, enum term_kind kind,
                       int constant)
{
    const int term =
        !list.count ? (kind == TERM_SUM ? constant : ONE)
        : list.count == 1 && list.item[0].weight == ONE && constant == ZERO
            ? list.item[0].term
            : term_intern(terms, &(struct term){kind, .constant = constant, .count = list.count,
                                                .items = list.item});
    free(list.item);
    return term;
}

/* a + gain b, for a number `gain`. */
static int add_scaled(struct terms *terms, int a, int gain, int b)
{
    struct item_list list = list_for(terms, a, b);
    int constant = ZERO;
    for (int side = 0; side < 2; side++) {
        const int own = side ? b : a, factor = side ? gain : ONE;
        const struct term *term = term_at(terms, own);
        if (term->kind == TERM_SUM || term->kind == TERM_NUMBER)
            constant = of_numbers(
                terms, mpq_add, constant,
                of_numbers(terms, mpq_mul, factor, term->kind == TERM_SUM ? term->constant : own));
        else
            list_add(terms, &list, (struct item){own, factor});
        for (int i = 0; term->kind == TERM_SUM && i < term->count; i++)
            list_add(terms, &list,
                     (struct item){term->items[i].term,
                                   of_numbers(terms, mpq_mul, factor, term->items[i].weight)});
    }
    return list_finish(terms, list, TERM_SUM, constant);
}

int term_add(struct terms *terms, int a, int b)
{
    return add_scaled(terms, a, ONE, b);
}

int term_subtract(struct terms *terms, int a, int b)
{
    return add_scaled(terms, a, MINUS_ONE, b);
}

int term_negate(struct terms *terms, int a)
{
    return add_scaled(terms, ZERO, MINUS_ONE, a);
}

const struct item *term_factors(struct terms *terms, int term, struct item *single, int *count)
{
    int gain = ONE;
    *single = (struct item){term_primitive(terms, term, &gain), ONE};
    const struct term *own = term_at(terms, single->term);
    *count = own->kind == TERM_PRODUCT ? own->count : single->term != ONE;
    return own->kind == TERM_PRODUCT ? own->items : single;
}

/* Whether a factor may stand in a product as it is. Under a root, nothing is taken apart. */
static bool is_proper(struct terms *terms, struct item factor)
{
    const struct term *base = term_at(terms, factor.term),
                      *exponent = term_at(terms, factor.weight);
    int gain = ONE;
    if (!exponent->is_integer)
        return true;
    if (base->kind == TERM_NUMBER)
        return factor.term == ZERO ||
               mpz_cmpabs_ui(mpq_numref(exponent->number), MOST_FOLDED_POWER) > 0;
    return base->kind != TERM_PRODUCT && term_primitive(terms, factor.term, &gain) == factor.term;
}

int term_multiply(struct terms *terms, int a, int b)
{
    if (term_is_number(terms, a) || term_is_number(terms, b))
        return term_is_number(terms, a) ? (a == ONE ? b : add_scaled(terms, ZERO, a, b))
                                        : term_multiply(terms, b, a);
    int gains[2], rest = ONE, kept = 0;
    const int sides[] = {term_primitive(terms, a, &gains[0]), term_primitive(terms, b, &gains[1])};
    struct item_list list = list_for(terms, sides[0], sides[1]);
    for (int side = 0, count; side < 2; side++) {
        struct item single;
        const struct item *factors = term_factors(terms, sides[side], &single, &count);
        for (int i = 0; i < count; i++)
            list_add(terms, &list, factors[i]);
    }
    for (int i = 0; i < list.count; i++) {
        if (is_proper(terms, list.item[i]))
            list.item[kept++] = list.item[i];
        else
            rest = term_multiply(terms, rest,
                                 term_power(terms, list.item[i].term, list.item[i].weight));
    }
    list.count = kept;
    const int product = term_multiply(terms, rest, list_finish(terms, list, TERM_PRODUCT, ZERO));
    return term_multiply(terms, of_numbers(terms, mpq_mul, gains[0], gains[1]), product);
}

static int power_of_number(struct terms *terms, int base, long exponent)
{
    int power = ONE;
    for (long i = 0; i < labs(exponent); i++)
        power = of_numbers(terms, exponent < 0 ? mpq_div : mpq_mul, power, base);
    return power;
}

/* Of a positive number, or NO_TERM. */
static int exact_root(struct terms *terms, int number)
{
    mpq_srcptr square = term_at(terms, number)->number;
    if (mpq_sgn(square) <= 0 || !mpz_perfect_square_p(mpq_numref(square)) ||
        !mpz_perfect_square_p(mpq_denref(square)))
        return NO_TERM;
    mpq_t root;
    mpq_init(root);
    mpz_sqrt(mpq_numref(root), mpq_numref(square));
    mpz_sqrt(mpq_denref(root), mpq_denref(square));
    const int term = term_number(terms, root);
    mpq_clear(root);
    return term;
}

static int bare_power(struct terms *terms, int base, int exponent)
{
    struct item factor = {base, exponent};
    if (base == ONE || exponent == ONE)
        return base;
    if (term_is_number(terms, base) && !is_proper(terms, factor))
        return power_of_number(terms, base,
                               mpz_get_si(mpq_numref(term_at(terms, exponent)->number)));
    const int root = term_is_number(terms, base) &&
                             mpz_cmp_ui(mpq_denref(term_at(terms, exponent)->number), 2) == 0
                         ? exact_root(terms, base)
                         : NO_TERM;
    if (root != NO_TERM)
        return bare_power(terms, root, term_add(terms, exponent, exponent));
    return term_intern(terms, &(struct term){TERM_PRODUCT, .count = 1, .items = &factor});
}

/* A root of a product is the product of the roots only if no factor is negative. */
static bool may_split_root(struct terms *terms, const struct term *product)
{
    bool may = terms->splits || product->count == 1 || count_ones(product->inputs) == 1;
    for (int i = 0; i < product->count && may; i++)
        may = term_bounds(terms, product->items[i].term).lo >= 0;
    return may;
}

int term_power(struct terms *terms, int base, int exponent)
{
    if (exponent == ZERO || terms_are_spent(terms))
        return ONE;
    if (term_is_number(terms, base))
        return base == ZERO && number_sign(terms, exponent) > 0 ? ZERO
                                                                : bare_power(terms, base, exponent);
    const bool is_integer = term_at(terms, exponent)->is_integer;
    int gain = ONE, primitive = term_primitive(terms, base, &gain);
    if (!is_integer && number_sign(terms, gain) < 0) {
        gain = term_negate(terms, gain);
        primitive = term_negate(terms, primitive);
    }
    const struct term *product = term_at(terms, primitive);
    int power = bare_power(terms, gain, exponent);
    if (product->kind != TERM_PRODUCT || !(is_integer || may_split_root(terms, product)))
        return term_multiply(terms, power, bare_power(terms, primitive, exponent));
    for (int i = 0; i < product->count; i++)
        power = term_multiply(
            terms, power,
            term_power(terms, product->items[i].term,
                       of_numbers(terms, mpq_mul, product->items[i].weight, exponent)));
    return power;
}

int term_divide(struct terms *terms, int a, int b)
{
    return term_multiply(terms, a, term_power(terms, b, MINUS_ONE));
}

int term_numerator(struct terms *terms, int term, int denominator)
{
    const struct term *sum = term_at(terms, term);
    if (sum->kind != TERM_SUM)
        return term_multiply(terms, term, denominator);
    int numerator = term_multiply(terms, sum->constant, denominator);
    for (int i = 0; i < sum->count; i++)
        numerator = add_scaled(terms, numerator, sum->items[i].weight,
                               term_multiply(terms, sum->items[i].term, denominator));
    return numerator;
}

int term_denominator(struct terms *terms, int term)
{
    const struct term *sum = term_at(terms, term);
    int denominator = ONE;
    for (int i = 0; i < (sum->kind == TERM_SUM ? sum->count : 1); i++) {
        const int summand = sum->kind == TERM_SUM ? sum->items[i].term : term;
        struct item single;
        int count = 0;
        const struct item *factors =
            term_factors(terms, term_multiply(terms, summand, denominator), &single, &count);
        for (int j = 0; j < count; j++)
            if (number_sign(terms, factors[j].weight) < 0 &&
                term_at(terms, factors[j].term)->inputs)
                denominator = term_multiply(
                    terms, denominator,
                    term_power(terms, factors[j].term, term_negate(terms, factors[j].weight)));
    }
    return denominator;
}

struct peeled term_peel(struct terms *terms, int term)
{
    const struct term *own = term_at(terms, term);
    struct peeled line = {term_core(terms, term), ONE, ZERO};
    if (!own->inputs || terms_are_spent(terms))
        return (struct peeled){ONE, term, ZERO};
    if (own->kind == TERM_SUM) {
        int varying = ZERO;
        for (int i = 0; i < own->count; i++)
            if (term_at(terms, own->items[i].term)->inputs)
                varying = add_scaled(terms, varying, own->items[i].weight, own->items[i].term);
        (void)term_primitive(terms, varying, &line.gain);
        line.constant = term_subtract(terms, term, varying);
    } else if (own->kind == TERM_PRODUCT) {
        for (int i = 0; i < own->count; i++)
            if (!term_at(terms, own->items[i].term)->inputs)
                line.gain = term_multiply(
                    terms, line.gain, term_power(terms, own->items[i].term, own->items[i].weight));
        line.inner = line.gain == ONE ? term : term_divide(terms, term, line.gain);
    }
    if (line.inner == term)
        return line;
    const struct peeled rest = term_peel(terms, line.inner);
    return (struct peeled){
        rest.inner, term_multiply(terms, line.gain, rest.gain),
        term_add(terms, line.constant, term_multiply(terms, line.gain, rest.constant))};
}
