/* The store of terms. */
#include "graph/term.h"

#include <stdlib.h>

#include "base/memory.h"

/* Each is far beyond what a kernel has steps for, and is reached within a second or two. */
enum { MOST_TERMS = 50000, MOST_WORK = 2000000, MOST_NUMBER_BITS = 16384, MOST_ITEMS = 256 };

struct terms *terms_new(const struct spec *spec, bool splits)
{
    struct terms *terms = memory_new(1, sizeof *terms);
    terms->spec = spec;
    terms->splits = splits;
    for (int i = 0; i < TERM_BUCKETS; i++)
        terms->buckets[i] = NO_TERM;
    (void)term_ratio(terms, 0, 1);
    (void)term_ratio(terms, 1, 1);
    (void)term_ratio(terms, -1, 1);
    return terms;
}

void terms_free(struct terms *terms)
{
    for (int i = 0; i < terms->count; i++) {
        if (terms->term[i]->kind == TERM_NUMBER)
            mpq_clear(terms->term[i]->number);
        free(terms->term[i]->items);
        free(terms->term[i]);
    }
    free(terms->term);
    free(terms);
}

bool terms_are_spent(struct terms *terms)
{
    terms->is_too_large |= ++terms->work > MOST_WORK || terms->count > MOST_TERMS;
    return terms->is_too_large;
}

static int bucket_of(const struct term *term)
{
    uint64_t state = (uint64_t)term->kind + (uint64_t)term->constant * NODE_KIND_COUNT +
                     (uint64_t)term->function;
    if (term->kind == TERM_NUMBER)
        state = mpz_fdiv_ui(mpq_numref(term->number), INT32_MAX) +
                (uint64_t)TERM_BUCKETS * mpz_fdiv_ui(mpq_denref(term->number), INT32_MAX);
    for (int i = 0; i < term->count; i++)
        state = random_next(&state) + (uint64_t)term->items[i].term * MOST_TERMS +
                (uint64_t)term->items[i].weight;
    return (int)(random_next(&state) % TERM_BUCKETS);
}

static bool are_equal(const struct term *a, const struct term *b)
{
    return a->kind == b->kind && a->function == b->function && a->callable == b->callable &&
           a->input == b->input && a->constant == b->constant && a->count == b->count &&
           (!a->count || memcmp(a->items, b->items, (size_t)a->count * sizeof *a->items) == 0) &&
           (a->kind != TERM_NUMBER || mpq_equal(a->number, b->number));
}

static bool is_integer(struct terms *terms, const struct term *term)
{
    if (term->kind == TERM_NUMBER)
        return mpz_cmp_ui(mpq_denref(term->number), 1) == 0;
    if (term->kind == TERM_INPUT)
        return !terms->spec->inputs[term->input].is_real;
    if (term->function == NODE_POW)
        return term_is_number(terms, term->items[0].term) &&
               number_sign(terms, term->items[0].term) > 0 &&
               term_at(terms, term->items[0].term)->is_integer &&
               term_at(terms, term->items[1].term)->is_integer &&
               term_bounds(terms, term->items[1].term).lo >= 0;
    if (term->kind == TERM_APPLY && !term_is_corner(term))
        return node_rounds(term->function);
    bool whole = term->kind != TERM_ANGLE && term->kind != TERM_PHASE &&
                 term_at(terms, term->constant)->is_integer;
    for (int i = term->kind == TERM_CHOICE; i < term->count; i++) {
        const struct item item = term->items[i];
        whole &= term_at(terms, item.term)->is_integer && term_at(terms, item.weight)->is_integer &&
                 (term->kind != TERM_PRODUCT || number_sign(terms, item.weight) > 0);
    }
    return whole;
}

static void infer(struct terms *terms, int index)
{
    struct term *term = terms->term[index];
    term->inputs = term->kind == TERM_INPUT ? (uint64_t)bit(term->input) : 0;
    term->is_integer = is_integer(terms, term);
    term->has_only_numbers =
        term->kind == TERM_NUMBER ||
        (term->kind == TERM_CHOICE && term_at(terms, term->items[1].term)->has_only_numbers &&
         term_at(terms, term->items[2].term)->has_only_numbers);
    term->source = NO_TERM;
    term->jumps = term->kind == TERM_CHOICE;
    for (int i = 0; i < term->count; i++) {
        const struct term *item = term_at(terms, term->items[i].term);
        term->inputs |= item->inputs;
        term->jumps |= item->jumps && item->source != term->items[i].term;
        if (item->inputs)
            term->source =
                term->source == NO_TERM || term->source == item->source ? item->source : index;
    }
    if (term->source == NO_TERM || term->source == index || term->kind == TERM_PHASE ||
        term->kind == TERM_HELD || node_rounds(term->function) ||
        (term_is_corner(term) && !terms->keeps_corners)) {
        term->source = term_core(terms, index);
        term->jumps = false;
    }
}

int term_intern(struct terms *terms, const struct term *term)
{
    terms->is_too_large |= term->count > MOST_ITEMS;
    if (terms_are_spent(terms))
        return ONE;
    int *bucket = &terms->buckets[bucket_of(term)];
    for (int i = *bucket; i != NO_TERM; i = terms->term[i]->next)
        if (are_equal(terms->term[i], term))
            return i;
    struct term *own = memory_copy(term, 1, sizeof *term);
    own->items =
        term->count ? memory_copy(term->items, (size_t)term->count, sizeof *term->items) : NULL;
    if (term->kind == TERM_NUMBER) {
        mpq_init(own->number);
        mpq_set(own->number, term->number);
    }
    own->next = *bucket;
    terms->term = memory_grow(terms->term, (size_t)terms->count, sizeof(struct term *));
    const int index = *bucket = terms->count++;
    terms->term[index] = own;
    infer(terms, index);
    return index;
}

int term_number(struct terms *terms, const mpq_t number)
{
    terms->is_too_large |=
        mpz_sizeinbase(mpq_numref(number), 2) + mpz_sizeinbase(mpq_denref(number), 2) >
        MOST_NUMBER_BITS;
    return term_intern(terms, &(struct term){TERM_NUMBER, .number = {*number}});
}

int term_ratio(struct terms *terms, long numerator, unsigned long denominator)
{
    mpq_t number;
    mpq_init(number);
    mpq_set_si(number, numerator, denominator);
    const int term = term_number(terms, number);
    mpq_clear(number);
    return term;
}

int term_primitive(struct terms *terms, int term, int *gain)
{
    const struct term *sum = term_at(terms, term);
    *gain = sum->kind == TERM_NUMBER ? term : ONE;
    if (sum->kind != TERM_SUM)
        return sum->kind == TERM_NUMBER ? ONE : term;
    mpq_t factor;
    mpq_init(factor);
    for (int i = 0; i <= sum->count; i++) {
        mpq_srcptr weight =
            term_at(terms, i < sum->count ? sum->items[i].weight : sum->constant)->number;
        mpz_gcd(mpq_numref(factor), mpq_numref(factor), mpq_numref(weight));
        mpz_lcm(mpq_denref(factor), mpq_denref(factor), mpq_denref(weight));
    }
    if (number_sign(terms, sum->items[0].weight) < 0)
        mpq_neg(factor, factor);
    *gain = term_number(terms, factor);
    mpq_inv(factor, factor);
    const int inverse = term_number(terms, factor);
    mpq_clear(factor);
    return term_multiply(terms, inverse, term);
}

int number_common_factor(struct terms *terms, int a, int b)
{
    mpq_srcptr first = term_at(terms, a)->number, second = term_at(terms, b)->number;
    mpq_t factor;
    mpq_init(factor);
    mpz_gcd(mpq_numref(factor), mpq_numref(first), mpq_numref(second));
    mpz_lcm(mpq_denref(factor), mpq_denref(first), mpq_denref(second));
    const int term = term_number(terms, factor);
    mpq_clear(factor);
    return term;
}

int term_core(struct terms *terms, int term)
{
    const struct term *sum = term_at(terms, term);
    if (sum->kind != TERM_SUM || !sum->inputs)
        return term;
    struct item *items = memory_new((size_t)sum->count, sizeof *items);
    int count = 0, gain = ONE;
    for (int i = 0; i < sum->count; i++)
        if (term_at(terms, sum->items[i].term)->inputs)
            items[count++] = sum->items[i];
    const int varying =
        count == 1 ? items[0].term
                   : term_intern(terms, &(struct term){TERM_SUM, .count = count, .items = items});
    free(items);
    return term_primitive(terms, varying, &gain);
}
