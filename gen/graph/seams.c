/*
 * A seam is where a choice's test is 0. A term is continuous there if both arms make it the same
 * polynomial, once the test's being 0 has been put in. Other choices stay as they are, whichever
 * way they go, so several may switch at once.
 */
#include "graph/term.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_SEAMS = 16, MOST_EXPANDED_POWER = 4 }; /* beyond these, the terms grow too long */

struct seam {
    struct terms *terms;
    int test, opposite;
    int atom, value; /* one summand of the test, and what it is at the seam */
    int side;        /* the sign that the test is taken to have */
    int *known;      /* the new term of each old one, plus 1 */
};

static int at_seam(struct seam *s, int term);

/* With no sum left as a factor. */
static int multiply_out(struct terms *terms, int a, int b)
{
    const struct term *sum = term_at(terms, b);
    if (sum->kind != TERM_SUM)
        return term_numerator(terms, a, b);
    int total = term_multiply(terms, a, sum->constant);
    for (int i = 0; i < sum->count; i++) {
        const int product = term_numerator(terms, a, sum->items[i].term);
        total = term_add(terms, total, term_multiply(terms, sum->items[i].weight, product));
    }
    return total;
}

static int product_at_seam(struct seam *s, const struct term *product)
{
    struct terms *terms = s->terms;
    int total = ONE;
    for (int i = 0; i < product->count; i++) {
        const struct item item = product->items[i];
        const int base = at_seam(s, item.term);
        const double power = mpq_get_d(term_at(terms, item.weight)->number);
        const bool is_expanded =
            term_at(terms, item.weight)->is_integer && power > 0 && power <= MOST_EXPANDED_POWER;
        /* No rule takes a held term apart, so none relies on where its operand lies. */
        const int factor = is_expanded ? base
                                       : term_of_items(terms, (struct term){.kind = TERM_HELD},
                                                       base, item.weight, NO_TERM);
        for (int j = 0; j < (is_expanded ? (int)power : 1); j++)
            total = multiply_out(terms, total, factor);
    }
    return total;
}

static int anew(struct seam *s, int term)
{
    struct terms *terms = s->terms;
    const struct term *own = term_at(terms, term);
    int items[3] = {NO_TERM, NO_TERM, NO_TERM};
    if (term == s->atom)
        return s->value;
    if (!own->inputs || own->kind == TERM_INPUT)
        return term;
    if (own->kind == TERM_PRODUCT)
        return product_at_seam(s, own);
    if (own->kind == TERM_SUM) {
        int total = own->constant;
        for (int i = 0; i < own->count; i++) {
            const int summand = at_seam(s, own->items[i].term);
            total = term_add(terms, total, term_multiply(terms, own->items[i].weight, summand));
        }
        return total;
    }
    const bool chooses = own->kind == TERM_CHOICE;
    const int first = own->items[0].term;
    if (chooses && (first == s->test || first == s->opposite))
        return at_seam(s, own->items[(first == s->test ? s->side : -s->side) < 0 ? 1 : 2].term);
    for (int i = 0; i < own->count; i++)
        items[i] = chooses && !i ? first : at_seam(s, own->items[i].term);
    if (own->kind == TERM_HELD || (chooses && items[1] == items[2]))
        return items[chooses];
    return term_of_items(terms, (struct term){own->kind, own->function, .callable = own->callable},
                         items[0], items[1], items[2]);
}

static int at_seam(struct seam *s, int term)
{
    if (!s->known[term] && !terms_are_spent(s->terms))
        s->known[term] = anew(s, term) + 1;
    return int_max(s->known[term] - 1, 0);
}

/* The atom is an input if the test has one as a summand, since that is found wherever it is used.
 */
static bool holds_at_seam(struct terms *terms, int term, int test)
{
    const struct term *sum = term_at(terms, test);
    struct item atom = {test, ONE};
    for (int i = 0; i < sum->count && sum->kind == TERM_SUM; i++)
        if (!i || term_at(terms, sum->items[i].term)->kind == TERM_INPUT)
            atom = sum->items[i];
    struct seam s = {terms, test, term_negate(terms, test), atom.term, .side = -1};
    s.value = term_subtract(terms, atom.term, term_divide(terms, test, atom.weight));
    int sides[3];
    for (; s.side <= 1; s.side++) {
        s.known = memory_new((size_t)term + 1, sizeof *s.known);
        sides[s.side + 1] = at_seam(&s, term);
        free(s.known);
    }
    return sides[0] == sides[1] && sides[1] == sides[2] && !terms->is_too_large;
}

/* Lists the tests of a term's choices. False if anything else in it may jump. */
static bool list_tests(int tests[MOST_SEAMS], int *count, struct terms *terms, int term,
                       uint64_t inputs)
{
    bool *is_used = memory_new((size_t)term + 1, sizeof *is_used), is_smooth = true;
    is_used[term] = true;
    for (int i = term; i >= 0 && is_smooth; i--) {
        const struct term *own = term_at(terms, i);
        if (!is_used[i] || !(own->inputs & inputs))
            continue;
        is_smooth =
            !node_rounds(own->function) && own->kind != TERM_ANGLE && own->kind != TERM_PHASE;
        for (int j = 0; j < own->count; j++)
            is_used[own->items[j].term] = true;
        if (own->kind != TERM_CHOICE || !(term_at(terms, own->items[0].term)->inputs & inputs))
            continue;
        int at = 0;
        while (at < *count && tests[at] != own->items[0].term)
            at++;
        is_smooth = at < MOST_SEAMS;
        if (is_smooth && at == *count)
            tests[(*count)++] = own->items[0].term;
    }
    free(is_used);
    return is_smooth;
}

/* A test that jumps could switch without being 0. */
bool term_is_seamless(struct terms *terms, int term, uint64_t inputs)
{
    int tests[MOST_SEAMS], count = 0;
    bool holds = !terms_are_spent(terms) && list_tests(tests, &count, terms, term, inputs);
    for (int i = 0; i < count && holds; i++)
        holds = holds_at_seam(terms, term, tests[i]) && term_is_seamless(terms, tests[i], inputs);
    return holds;
}
