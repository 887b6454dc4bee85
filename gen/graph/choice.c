/* Choices and corners, in a form that does not depend on how they were spelt. */
#include "graph/term.h"

static int size_of(struct terms *terms, int a)
{
    const struct bounds bounds = term_bounds(terms, a);
    if (bounds.lo >= 0 || bounds.hi <= 0)
        return bounds.lo >= 0 ? a : term_negate(terms, a);
    int gain = ONE;
    const int size = term_of_items(terms, (struct term){TERM_APPLY, .function = NODE_ABS},
                                   term_primitive(terms, a, &gain), NO_TERM, NO_TERM);
    return term_multiply(terms, number_sign(terms, gain) < 0 ? term_negate(terms, gain) : gain,
                         size);
}

/* Whether a min or a max of the two is always the first. */
static bool always_wins(struct terms *terms, enum node_kind function, int a, int b)
{
    return term_follows(
        terms, function == NODE_MIN ? term_subtract(terms, b, a) : term_subtract(terms, a, b),
        ZERO);
}

/* The fraction of which two terms are whole multiples, if that is to be taken out; else ONE. */
static int common_fraction(struct terms *terms, int a, int b)
{
    int gains[2];
    if (!terms->keeps_whole || !term_at(terms, term_primitive(terms, a, &gains[0]))->is_integer ||
        !term_at(terms, term_primitive(terms, b, &gains[1]))->is_integer)
        return ONE;
    const int factor = number_common_factor(terms, gains[0], gains[1]);
    return term_at(terms, factor)->is_integer ? ONE : factor;
}

static int corner_anew(struct terms *terms, int kind, int a, int b)
{
    const enum node_kind function = (enum node_kind)kind;
    const int fraction = common_fraction(terms, a, b);
    if (fraction != ONE) {
        const int first = term_divide(terms, a, fraction);
        return term_multiply(terms, fraction,
                             term_corner(terms, function, first, term_divide(terms, b, fraction)));
    }
    /* Of two codes with one scale, the corner is a code too, and so is exact. */
    int gains[2];
    const int codes[] = {term_primitive(terms, a, &gains[0]), term_primitive(terms, b, &gains[1])};
    bool are_codes = gains[0] == gains[1] && !term_at(terms, gains[0])->is_integer;
    for (int i = 0; i < 2; i++)
        are_codes &= term_at(terms, codes[i])->is_integer && term_at(terms, codes[i])->inputs;
    if (are_codes)
        return term_multiply(
            terms, gains[0],
            term_corner(terms,
                        (function == NODE_MIN) == (number_sign(terms, gains[0]) > 0) ? NODE_MIN
                                                                                     : NODE_MAX,
                        codes[0], codes[1]));
    if (always_wins(terms, function, a, b))
        return a;
    if (always_wins(terms, function, b, a))
        return b;
    if (a == term_negate(terms, b))
        return function == NODE_MAX ? size_of(terms, a) : term_negate(terms, size_of(terms, a));
    /* max(max(p, q), max(q, r)) needs q only once. */
    const struct term *second = term_at(terms, b);
    for (int i = 0; i < 2 && second->function == function; i++)
        if (always_wins(terms, function, a, second->items[i].term))
            return term_corner(terms, function, a, second->items[!i].term);
    return term_of_items(terms, (struct term){TERM_APPLY, .function = function}, a, b, NO_TERM);
}

static int add_choices(struct terms *terms, int a, int gain, int b)
{
    const struct term *own = term_at(terms, a);
    if (own->kind == TERM_CHOICE && !terms_are_spent(terms)) {
        const int yes = add_choices(terms, own->items[1].term, gain, b);
        return term_choose(terms, own->items[0].term, yes,
                           add_choices(terms, own->items[2].term, gain, b));
    }
    own = term_at(terms, b);
    if (own->kind != TERM_CHOICE || terms_are_spent(terms))
        return term_add(terms, a, term_multiply(terms, gain, b));
    const int yes = add_choices(terms, a, gain, own->items[1].term);
    return term_choose(terms, own->items[0].term, yes,
                       add_choices(terms, a, gain, own->items[2].term));
}

/* Whether it chooses among -1, 0 and 1. */
static bool is_sign(struct terms *terms, int term)
{
    return term_at(terms, term)->kind == TERM_CHOICE && term_at(terms, term)->is_integer &&
           term_at(terms, term)->has_only_numbers && bounds_most(term_bounds(terms, term)) <= 1;
}

int term_difference(struct terms *terms, int a, int b)
{
    const bool are_signs =
        is_sign(terms, a) && is_sign(terms, b) &&
        term_at(terms, a)->items[0].term == term_negate(terms, term_at(terms, b)->items[0].term);
    return are_signs ? add_choices(terms, a, MINUS_ONE, b) : term_subtract(terms, a, b);
}

/* As 1 - s is. A sum with no constant may cancel, and would then need more bits as two products. */
static bool is_short_sum(struct terms *terms, int term)
{
    enum { MOST_SUMMANDS = 3 };
    const struct term *own = term_at(terms, term);
    return own->kind == TERM_SUM && own->constant != ZERO && own->count <= MOST_SUMMANDS;
}

static int expand(struct terms *terms, int a, int b)
{
    if (is_short_sum(terms, a) == is_short_sum(terms, b) || terms_have_one_source(terms, a, b))
        return term_multiply(terms, a, b);
    return is_short_sum(terms, a) ? term_numerator(terms, a, b) : term_numerator(terms, b, a);
}

int term_product(struct terms *terms, int a, int b)
{
    if (is_sign(terms, b) && !is_sign(terms, a))
        return term_product(terms, b, a);
    if (!is_sign(terms, a) || !term_at(terms, b)->inputs)
        return (terms->expands ? expand : term_multiply)(terms, a, b);
    const int otherwise = term_choose(terms, term_negate(terms, a), b, ZERO);
    return term_choose(terms, a, term_negate(terms, b), otherwise);
}

/* An arm, without the choices at its top that are decided wherever `given` is not negative. */
static int prune(struct terms *terms, int arm, int given)
{
    const struct peeled line = term_peel(terms, arm);
    const struct term *own = term_at(terms, line.inner);
    if (own->kind != TERM_CHOICE)
        return arm;
    const int test = own->items[0].term;
    const int taken =
        term_follows(terms, test, given) ? 2
        : term_at(terms, test)->is_integer && term_follows(terms, term_opposite(terms, test), given)
            ? 1
            : 0;
    return taken ? prune(terms,
                         term_add(terms, term_multiply(terms, line.gain, own->items[taken].term),
                                  line.constant),
                         given)
                 : arm;
}

static int common_factor(struct terms *terms, int a, int b)
{
    struct item singles[2];
    int counts[2], common = ONE;
    const struct item *of_a = term_factors(terms, a, &singles[0], &counts[0]);
    const struct item *of_b = term_factors(terms, b, &singles[1], &counts[1]);
    for (int i = 0; i < counts[0]; i++)
        for (int j = 0; j < counts[1]; j++)
            if (of_a[i].term == of_b[j].term && of_a[i].weight == of_b[j].weight)
                common =
                    term_multiply(terms, common, term_power(terms, of_a[i].term, of_a[i].weight));
    return common;
}

/* The choice of which a term is a multiple, or NULL. */
static const struct term *as_choice(struct terms *terms, int term, int *gain)
{
    const struct term *own = term_at(terms, term_primitive(terms, term, gain));
    return own->kind == TERM_CHOICE && !terms_are_spent(terms) ? own : NULL;
}

/* What the arms of some choices have in common. An arm of 0 has every factor. */
struct sharing {
    int factor, first; /* NO_TERM until an arm has been seen */
    bool has_zero;
    bool differ; /* not all are multiples of the first */
};

static void note_arms(struct terms *terms, struct sharing *sharing, int term)
{
    if (sharing->factor == ONE)
        return;
    int gain = ONE;
    const struct term *choice = as_choice(terms, term, &gain);
    for (int i = 1; choice && i <= 2; i++)
        note_arms(terms, sharing, choice->items[i].term);
    sharing->has_zero |= term == ZERO;
    if (choice || term == ZERO)
        return;
    const int primitive = term_primitive(terms, term, &gain);
    sharing->first = sharing->first == NO_TERM ? primitive : sharing->first;
    sharing->differ |= primitive != sharing->first;
    sharing->factor =
        common_factor(terms, sharing->factor == NO_TERM ? primitive : sharing->factor, primitive);
}

static int divide_arms(struct terms *terms, int term, int factor)
{
    int gain = ONE;
    const struct term *choice = as_choice(terms, term, &gain);
    if (!choice)
        return term_divide(terms, term, factor);
    const int yes = divide_arms(terms, choice->items[1].term, factor);
    return term_multiply(terms, gain,
                         term_choose(terms, choice->items[0].term, yes,
                                     divide_arms(terms, choice->items[2].term, factor)));
}

/* The summands that two arms have in common. */
static int common_sum(struct terms *terms, int a, int b)
{
    const struct term *first = term_at(terms, a), *second = term_at(terms, b);
    if (first->kind != TERM_SUM)
        return second->kind == TERM_SUM ? common_sum(terms, b, a) : ZERO;
    const int constant = second->kind == TERM_SUM ? second->constant : b;
    int common = first->constant == constant ? constant : ZERO;
    for (int i = 0; i < first->count; i++) {
        const struct item own = first->items[i];
        bool is_shared = own.term == b && own.weight == ONE;
        for (int j = 0; j < second->count && second->kind == TERM_SUM; j++)
            is_shared |= second->items[j].term == own.term && second->items[j].weight == own.weight;
        if (is_shared)
            common = term_add(terms, common, term_multiply(terms, own.weight, own.term));
    }
    return common;
}

static bool has_value_everywhere(struct terms *terms, int term)
{
    return real_is_finite(bounds_most(term_bounds(terms, term)));
}

/* Whether a term surely has a value wherever a test has one. */
static bool has_value_with(struct terms *terms, int term, int test)
{
    const struct term *own = term_at(terms, term), *sum = term_at(terms, test);
    bool is_tested = term == test, has_all = own->kind == TERM_SUM || term_is_corner(own);
    for (int i = 0; i < sum->count && sum->kind == TERM_SUM; i++)
        is_tested |= sum->items[i].term == term;
    if (is_tested || has_value_everywhere(terms, term))
        return true;
    for (int i = 0; i < own->count && has_all; i++)
        has_all = has_value_with(terms, own->items[i].term, test);
    return has_all;
}

/* Work that both arms need is done once, outside the choice. */
static int take_out_common(struct terms *terms, int test, int yes, int no)
{
    if (terms->expands)
        return term_of_items(terms, (struct term){.kind = TERM_CHOICE}, test, yes, no);
    struct sharing sharing = {NO_TERM, NO_TERM, false, false};
    note_arms(terms, &sharing, yes);
    note_arms(terms, &sharing, no);
    /* A choice of two multiples costs less than a product with a choice of two numbers. */
    if (sharing.differ && sharing.factor != ONE &&
        (!sharing.has_zero || has_value_everywhere(terms, sharing.factor))) {
        const int first = divide_arms(terms, yes, sharing.factor);
        return term_multiply(
            terms, sharing.factor,
            term_choose(terms, test, first, divide_arms(terms, no, sharing.factor)));
    }
    const bool is_one_part = terms_have_one_source(terms, yes, no) &&
                             terms_have_one_source(terms, test, yes) &&
                             terms_have_one_source(terms, test, no);
    const int common = is_one_part ? ZERO : common_sum(terms, yes, no);
    if (common == ZERO)
        return term_of_items(terms, (struct term){.kind = TERM_CHOICE}, test, yes, no);
    const int first = term_subtract(terms, yes, common);
    return term_add(terms, common,
                    term_choose(terms, test, first, term_subtract(terms, no, common)));
}

/* A test without its roots of what is always positive, which would keep it from being exact. */
static int sign_of_product(struct terms *terms, int test)
{
    struct item single;
    int count = 0;
    const struct item *factors = term_factors(terms, test, &single, &count);
    for (int i = 0; i < count && count > 1; i++) {
        const struct bounds base = term_bounds(terms, factors[i].term);
        if (base.lo > 0 && real_is_finite(base.hi) &&
            !term_at(terms, factors[i].weight)->is_integer)
            test = term_divide(terms, test, term_power(terms, factors[i].term, factors[i].weight));
    }
    return test;
}

static int choose_anew(struct terms *terms, int test, int yes, int no)
{
    if (yes == no || terms_are_spent(terms))
        return yes;
    const int fraction = common_fraction(terms, yes, no);
    if (fraction != ONE) {
        const int first = term_divide(terms, yes, fraction);
        return term_multiply(terms, fraction,
                             term_choose(terms, test, first, term_divide(terms, no, fraction)));
    }
    const struct bounds bounds =
        term_is_number(terms, test) ? exactly(number_sign(terms, test)) : term_bounds(terms, test);
    if (bounds.hi < 0 || bounds.lo >= 0)
        return bounds.hi < 0 ? yes : no;
    if (term_follows(terms, test, ZERO))
        return no;
    const struct term *sum = term_at(terms, test);
    const bool is_line = sum->kind == TERM_SUM && sum->count == 1;
    const int inner = is_line ? sum->items[0].term : test;
    if (term_at(terms, inner)->has_only_numbers) {
        const struct item *items = term_at(terms, inner)->items;
        int arms[2];
        for (int i = 0; i < 2; i++)
            arms[i] = term_choose(
                terms,
                is_line ? term_add(terms, sum->constant,
                                   term_multiply(terms, sum->items[0].weight, items[i + 1].term))
                        : items[i + 1].term,
                yes, no);
        return term_choose(terms, items[0].term, arms[0], arms[1]);
    }
    int gain = ONE;
    test = term_primitive(terms, sign_of_product(terms, test), &gain);
    test = number_sign(terms, gain) < 0 ? term_negate(terms, test) : test;
    const int opposite = term_opposite(terms, test);
    yes = prune(terms, yes, opposite);
    no = prune(terms, no, test);
    if (yes == no)
        return yes;
    /* If each arm is taken just where it is the larger, the choice is a corner, and needs no test.
     * But a corner needs both its arms wherever the test has a value. */
    if (!has_value_with(terms, yes, test) || !has_value_with(terms, no, test))
        return take_out_common(terms, test, yes, no);
    const int gap = term_subtract(terms, yes, no), negated = term_negate(terms, gap);
    if (term_follows(terms, gap, opposite) && term_follows(terms, negated, test))
        return term_corner(terms, NODE_MAX, yes, no);
    if (term_follows(terms, negated, opposite) && term_follows(terms, gap, test))
        return term_corner(terms, NODE_MIN, yes, no);
    return take_out_common(terms, test, yes, no);
}

typedef int chooser(struct terms *terms, int test, int yes, int no);

/* Choices share their arms, so the same one is often asked for again. */
static int recall(struct known_choice *memory, chooser *choose, struct terms *terms, int test,
                  int yes, int no)
{
    uint64_t state = ((uint64_t)test << 40) + ((uint64_t)yes << 20) + (uint64_t)no;
    struct known_choice *known = &memory[random_next(&state) % TERM_BUCKETS];
    if (!known->is_set || known->test != test || known->yes != yes || known->no != no) {
        const int term = choose(terms, test, yes, no);
        *known = (struct known_choice){true, test, yes, no, term};
    }
    return known->term;
}

/* What was made whole for a state is found again for the results, which then share it. */
int term_corner(struct terms *terms, enum node_kind function, int a, int b)
{
    return function == NODE_ABS ? size_of(terms, a)
                                : recall(terms->corners, corner_anew, terms, (int)function, a, b);
}

int term_choose(struct terms *terms, int test, int yes, int no)
{
    return recall(terms->choices, choose_anew, terms, test, yes, no);
}

static int if_anew(struct terms *terms, int condition, int yes, int no)
{
    const struct term *own = term_at(terms, condition);
    if (own->kind == TERM_CHOICE && term_at(terms, condition)->has_only_numbers) {
        const int first = term_if(terms, own->items[1].term, yes, no);
        return term_choose(terms, own->items[0].term, first,
                           term_if(terms, own->items[2].term, yes, no));
    }
    return term_choose(terms, condition, yes,
                       term_choose(terms, term_negate(terms, condition), yes, no));
}

int term_if(struct terms *terms, int condition, int yes, int no)
{
    return recall(terms->ifs, if_anew, terms, condition, yes, no);
}
