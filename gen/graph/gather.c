/* Long sums and products: gathers what depends on one value, and takes out common factors. */
#include "graph/lower.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* A whole power is a chain of products. Any higher one overflows 64 bits. */
enum { MOST_INTEGER_POWER = 64 };

static int item_term(struct terms *terms, const struct term *list, int i)
{
    const struct item item = list->items[i];
    return list->kind == TERM_SUM ? term_multiply(terms, item.weight, item.term)
                                  : term_power(terms, item.term, item.weight);
}

static bool is_per_call(const struct terms *terms, int term)
{
    return (term_at(terms, term)->inputs & spec_arguments(terms->spec)) != 0;
}

/* Joins the items that have one source, unless all have. Returns the count of groups. */
static int gather(int *groups, struct terms *terms, int term, bool keeps_apart)
{
    const struct term *list = term_at(terms, term);
    int count = 0;
    for (int i = 0; i < list->count; i++) {
        const int own = item_term(terms, list, i);
        int at = keeps_apart || list->source != term_core(terms, term) ? count : 0;
        while (at < count && term_at(terms, groups[at])->source != term_at(terms, own)->source)
            at++;
        groups[at] = at == count ? own
                                 : (list->kind == TERM_SUM ? term_add
                                                           : term_multiply)(terms, groups[at], own);
        count = int_max(count, at + 1);
    }
    /* Those that need only settings come first, so that NAME_init can join them. */
    for (int i = 0, front = 0; i < count && terms->spec->setting_count; i++) {
        const int own = groups[i];
        if (is_per_call(terms, own))
            continue;
        memmove(groups + front + 1, groups + front, (size_t)(i - front) * sizeof own);
        groups[front++] = own;
    }
    return count;
}

static int multiply(struct lowering *l, int a, int b)
{
    if (a == NO_QUANTITY)
        return b;
    return lower_add(l, term_multiply(l->terms, l->graph->at[a].term, l->graph->at[b].term),
                     (struct quantity){OPERATION_PRODUCT, 2, .operand = {a, b}});
}

/* The root of a sum of two squares; or NO_QUANTITY. */
static int lower_length(struct lowering *l, int term)
{
    struct terms *terms = l->terms;
    const struct item root = term_at(terms, term)->items[0];
    const struct term *sum = term_at(terms, root.term);
    const int half = term_ratio(terms, 1, 2), two = term_ratio(terms, 2, 1);
    bool is_length = l->has_lengths && root.weight == half && sum->kind == TERM_SUM &&
                     sum->count == 2 && sum->constant == ZERO;
    for (int i = 0; i < 2 && is_length; i++) {
        const struct term *square = term_at(terms, sum->items[i].term);
        is_length = square->kind == TERM_PRODUCT && square->count == 1 &&
                    square->items[0].weight == two && number_sign(terms, sum->items[i].weight) > 0;
    }
    struct quantity length = {OPERATION_LENGTH, .count = 2};
    for (int i = 0; i < 2 && is_length; i++)
        length.operand[i] =
            lower(l,
                  term_multiply(terms, term_power(terms, sum->items[i].weight, half),
                                term_at(terms, sum->items[i].term)->items[0].term),
                  true);
    return is_length ? lower_add(l, term, length) : NO_QUANTITY;
}

static int lower_power(struct lowering *l, int term, bool as_integer)
{
    const int length = lower_length(l, term);
    if (length != NO_QUANTITY)
        return length;
    const struct item item = term_at(l->terms, term)->items[0];
    const int base = lower(l, item.term, as_integer);
    const double exponent = mpq_get_d(term_at(l->terms, item.weight)->number);
    if (exponent == 0.5)
        return lower_add(l, term, (struct quantity){OPERATION_ROOT, 1, .operand = {base}});
    l->terms->is_too_large |= exponent > MOST_INTEGER_POWER;
    int power = base;
    for (int i = 1; i < exponent && !l->terms->is_too_large; i++)
        power = multiply(l, power, base);
    return power;
}

/* Whether a group of factors is better as a divisor than as a part. */
static bool is_divisor(struct lowering *l, int group)
{
    const struct term *own = term_at(l->terms, group);
    return l->divides && own->kind == TERM_PRODUCT &&
           number_sign(l->terms, own->items[0].weight) < 0 &&
           lower_is_plain(l, term_power(l->terms, group, MINUS_ONE));
}

static int divide(struct lowering *l, int above, int below)
{
    above = above == NO_QUANTITY ? lower(l, ONE, true) : above;
    return lower_add(l, term_divide(l->terms, l->graph->at[above].term, l->graph->at[below].term),
                     (struct quantity){OPERATION_QUOTIENT, 2, .operand = {above, below}});
}

/* The last quantity that is some of a product's factors already, and leaves one that is no divisor.
 */
static int find_subproduct(struct lowering *l, int term, bool as_integer)
{
    const struct term *product = term_at(l->terms, term);
    for (int i = l->graph->count - 1; i >= 0; i--) {
        const struct term *known = term_at(l->terms, l->graph->at[i].term);
        int shared = 0;
        for (int j = 0; j < known->count && known->kind == TERM_PRODUCT; j++)
            for (int k = 0; k < product->count; k++)
                shared += memcmp(&known->items[j], &product->items[k], sizeof *known->items) == 0;
        if (shared > 1 && shared == known->count && shared == product->count - 1 &&
            (!as_integer || l->graph->at[i].is_integer) &&
            !is_divisor(l, term_divide(l->terms, term, l->graph->at[i].term)))
            return i;
    }
    return NO_QUANTITY;
}

int lower_product(struct lowering *l, int term, bool as_integer)
{
    struct terms *terms = l->terms;
    if (term_at(terms, term)->count == 1 && !is_divisor(l, term))
        return lower_power(l, term, as_integer);
    const int known =
        terms->spec->output_count > 1 ? find_subproduct(l, term, as_integer) : NO_QUANTITY;
    if (known != NO_QUANTITY)
        return multiply(l, known,
                        lower(l, term_divide(terms, term, l->graph->at[known].term), as_integer));
    int *groups = memory_new((size_t)term_at(terms, term)->count, sizeof *groups);
    const int count = gather(groups, terms, term, as_integer);
    int above = NO_QUANTITY, below = NO_QUANTITY;
    for (int i = 0; i < count; i++) {
        if (below != NO_QUANTITY && is_per_call(terms, groups[i]) &&
            !is_per_call(terms, groups[i - 1])) {
            above = divide(l, above, below);
            below = NO_QUANTITY;
        }
        if (is_divisor(l, groups[i]))
            below = multiply(l, below, lower(l, term_power(terms, groups[i], MINUS_ONE), false));
        else
            above = multiply(l, above, lower(l, groups[i], as_integer));
    }
    free(groups);
    if (below == NO_QUANTITY)
        return above;
    return l->reciprocates ? multiply(l, above, divide(l, NO_QUANTITY, below))
                           : divide(l, above, below);
}

/* A whole power is taken out one factor at a time, and a root all at once. */
static struct item pivot_of(const struct terms *terms, struct item factor)
{
    if (term_at(terms, factor.weight)->is_integer)
        factor.weight = number_sign(terms, factor.weight) < 0 ? MINUS_ONE : ONE;
    return factor;
}

static bool has_pivot(struct terms *terms, int summand, struct item pivot)
{
    struct item single;
    int count = 0;
    const struct item *factors = term_factors(terms, summand, &single, &count);
    for (int i = 0; i < count; i++)
        if (factors[i].term == pivot.term)
            return pivot_of(terms, factors[i]).weight == pivot.weight;
    return false;
}

/* The first or the last factor that several summands share, if one of them has another source too.
 */
static struct item find_pivot(struct lowering *l, const struct term *sum)
{
    struct terms *terms = l->terms;
    struct item best = {NO_TERM, ONE}, single;
    for (int i = 0, count = 0; i < sum->count && !terms->expands; i++) {
        const int summand = sum->items[i].term;
        const struct item *factors = term_factors(terms, summand, &single, &count);
        for (int j = 0; j < count && count > 1 && term_at(terms, summand)->source == summand; j++) {
            const struct item pivot = pivot_of(terms, factors[j]);
            int shared = 0;
            for (int k = 0; k < sum->count && term_at(terms, pivot.term)->inputs; k++)
                shared += has_pivot(terms, sum->items[k].term, pivot);
            if (shared > 1 && (best.term == NO_TERM || (pivot.term > best.term) == l->prefers_last))
                best = pivot;
        }
    }
    return best;
}

/* A line is no quantity of its own here, so that its gain goes into the same step. */
static int add(struct lowering *l, int a, int b)
{
    if (a == NO_QUANTITY)
        return b;
    struct quantity sum = {OPERATION_SUM, 2, {a, b}, .gain = {exactly(1), exactly(1)}};
    for (int i = 0; i < 2; i++) {
        const struct quantity *own = &l->graph->at[sum.operand[i]];
        if (own->operation == OPERATION_SUM && own->count == 1) {
            sum.operand[i] = own->operand[0];
            sum.gain[i] = own->gain[0];
            sum.constant = bounds_add(sum.constant, own->constant);
        }
    }
    return lower_add(l, term_add(l->terms, l->graph->at[a].term, l->graph->at[b].term), sum);
}

/* Horner's rule: rest + pivot x cofactor. */
static int take_out(struct lowering *l, int term, struct item pivot, bool as_integer)
{
    struct terms *terms = l->terms;
    const struct term *sum = term_at(terms, term);
    const int factor = term_power(terms, pivot.term, pivot.weight);
    int cofactor = ZERO, rest = term;
    for (int i = 0; i < sum->count; i++) {
        if (!has_pivot(terms, sum->items[i].term, pivot))
            continue;
        cofactor = term_add(terms, cofactor, term_divide(terms, item_term(terms, sum, i), factor));
        rest = term_subtract(terms, rest, item_term(terms, sum, i));
    }
    const bool is_split = pivot.weight != MINUS_ONE;
    int product = lower(l, is_split ? factor : term_multiply(terms, factor, cofactor), as_integer);
    if (is_split)
        product = multiply(l, product, lower_with_constant(l, cofactor, as_integer));
    return rest == ZERO ? product : add(l, product, lower_with_constant(l, rest, as_integer));
}

/* A quantity that is some of a sum's summands already, times a number. ZERO if there is none. */
static int find_subsum(struct lowering *l, int term, bool as_integer)
{
    struct terms *terms = l->terms;
    const struct term *sum = term_at(terms, term);
    for (int i = l->graph->count - 1; i >= 0; i--) {
        const struct quantity *q = &l->graph->at[i];
        const struct term *known = term_at(terms, q->term);
        if (known->kind != TERM_SUM || known->count < 2 || known->count >= sum->count ||
            known->source != q->term || (as_integer && !q->is_integer))
            continue;
        for (int j = 0; j < sum->count; j++) {
            if (sum->items[j].term != known->items[0].term)
                continue;
            const int subsum = term_multiply(
                terms, term_divide(terms, sum->items[j].weight, known->items[0].weight), q->term);
            const struct term *rest = term_at(terms, term_subtract(terms, term, subsum));
            if ((rest->kind == TERM_SUM ? rest->count : 1) == sum->count - known->count)
                return subsum;
        }
    }
    return ZERO;
}

/* A sum that is a multiple of the remainder of a division by a number uses its dividend. Else
 * NO_QUANTITY. */
static int lower_remainder(struct lowering *l, int term)
{
    struct terms *terms = l->terms;
    const struct term *sum = term_at(terms, term);
    for (int i = 0; i < sum->count; i++) {
        if (term_at(terms, sum->items[i].term)->function != NODE_FLOOR)
            continue;
        const int whole = lower(l, sum->items[i].term, true);
        const struct quantity *q = &l->graph->at[whole];
        const int dividend = q->operand[0], divisor = l->graph->at[q->operand[1]].term;
        if (q->operation != OPERATION_FLOOR || q->count != 2 || !term_is_number(terms, divisor))
            continue;
        const int rest = term_subtract(terms, l->graph->at[dividend].term,
                                       term_multiply(terms, divisor, q->term));
        const int gain = term_divide(terms, sum->items[i].weight, term_negate(terms, divisor));
        if (term_multiply(terms, gain, rest) != term || term_at(terms, gain)->is_integer)
            continue;
        const int own = lower_add(
            l, rest,
            (struct quantity){OPERATION_SUM,
                              2,
                              {dividend, whole},
                              .gain = {exactly(1), bounds_negate(term_bounds(terms, divisor))}});
        return lower_add(
            l, term,
            (struct quantity){OPERATION_SUM, 1, {own}, .gain = {term_bounds(terms, gain)}});
    }
    return NO_QUANTITY;
}

int lower_sum(struct lowering *l, int term, bool as_integer)
{
    const struct term *sum = term_at(l->terms, term);
    const int rest = as_integer ? NO_QUANTITY : lower_remainder(l, term);
    if (rest != NO_QUANTITY)
        return rest;
    const struct item pivot = find_pivot(l, sum);
    if (pivot.term != NO_TERM)
        return take_out(l, term, pivot, as_integer);
    const int subsum = find_subsum(l, term, as_integer);
    if (subsum != ZERO) {
        const int shared = lower(l, subsum, as_integer);
        return add(l, shared, lower(l, term_subtract(l->terms, term, subsum), as_integer));
    }
    int *groups = memory_new((size_t)sum->count, sizeof *groups), total = NO_QUANTITY, host = 0;
    const int count = gather(groups, l->terms, term, as_integer);
    while (host + 1 < count && lower_is_plain(l, groups[host]))
        host++;
    groups[host] = term_add(l->terms, groups[host], sum->constant);
    for (int i = 0; i < count; i++)
        total = add(l, total, lower(l, groups[i], as_integer));
    free(groups);
    return total;
}

int lower_with_constant(struct lowering *l, int term, bool as_integer)
{
    const struct term *own = term_at(l->terms, term);
    const int core = term_core(l->terms, term);
    bool is_long = false;
    for (int i = 0; i < own->count && own->kind == TERM_SUM && own->source == core &&
                    term_at(l->terms, core)->kind == TERM_SUM;
         i++)
        is_long |= !lower_is_plain(l, own->items[i].term) || find_pivot(l, own).term != NO_TERM;
    return (is_long && !terms_are_spent(l->terms) ? lower_sum
                                                  : lower)(l, term, as_integer && own->is_integer);
}
