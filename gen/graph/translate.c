/* Turns a formula into a term, and finds the condition under which it is defined. */
#include "graph/graph.h"
#include "graph/term.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/graph.h"

#define SMALL_STEP 0.125 /* of a state. It saves three bits or more. */

int term_of_constant(struct terms *terms, const struct constant *constant)
{
    return terms_translate(terms, &constant->formula).value;
}

int term_of_input(struct terms *terms, int input)
{
    const struct format *format = &terms->spec->inputs[input];
    if (terms->replaced >> input & 1)
        return terms->replacements[input];
    int code = term_intern(terms, &(struct term){TERM_INPUT, .input = input});
    const int64_t nearest = i64_clamp((int64_t)real_clamp(format->offset.value, -0x1p33, 0x1p33),
                                      format->min, format->max);
    if (format->min < format->max &&
        (double)i64_abs(nearest) > FAR_FROM_ZERO * (double)(format->max - format->min)) {
        mpq_t number;
        mpq_init(number);
        mpq_set_d(number, (double)nearest);
        const int origin = term_number(terms, number);
        mpq_clear(number);
        struct item distance = {term_subtract(terms, code, origin), ONE};
        code = term_add(
            terms, term_intern(terms, &(struct term){TERM_HELD, .count = 1, .items = &distance}),
            origin);
    }
    const int steps = term_subtract(terms, code, term_of_constant(terms, &format->offset));
    return term_divide(terms, steps, term_of_constant(terms, &format->scale));
}

static int compare(struct terms *terms, enum node_kind kind, int a, int b)
{
    const int gap = term_subtract(terms, a, b);
    if (kind == NODE_EQUAL || kind == NODE_NOT_EQUAL)
        return term_if(terms, gap, kind == NODE_EQUAL ? ZERO : ONE,
                       kind == NODE_EQUAL ? ONE : ZERO);
    const bool is_strict = kind == NODE_LESS || kind == NODE_GREATER;
    return term_choose(
        terms, kind == NODE_LESS || kind == NODE_GREATER_EQUAL ? gap : term_negate(terms, gap),
        is_strict ? ONE : ZERO, is_strict ? ZERO : ONE);
}

/* A sum of fractions becomes one, if its numerator is then only a sum of inputs. */
static int combined(struct terms *terms, int sum)
{
    const int d = terms->splits || (count_ones(term_at(terms, sum)->inputs) == 1)
                      ? ONE
                      : term_denominator(terms, sum);
    const int n = term_numerator(terms, sum, d);
    const struct term *own = term_at(terms, n);
    bool is_linear = own->kind == TERM_SUM || own->kind == TERM_INPUT;
    for (int i = 0; i < own->count; i++)
        is_linear &= term_at(terms, own->items[i].term)->kind == TERM_INPUT;
    return is_linear ? term_divide(terms, n, d) : sum;
}

static int value_of(struct terms *terms, const struct node *node, const int of[3])
{
    const int arity = node_arity(node->kind);
    switch (node->kind) {
    case NODE_NUMBER:
        return term_number(terms, node->number);
    case NODE_X:
        return term_of_input(terms, node->input);
    case NODE_NEGATE:
        return term_negate(terms, of[0]);
    case NODE_CALL:
        return term_call(terms, node->callable, of[0]);
    case NODE_ADD:
        return combined(terms, term_add(terms, of[0], of[1]));
    case NODE_SUBTRACT:
        return combined(terms, term_difference(terms, of[0], of[1]));
    case NODE_MULTIPLY:
        return term_product(terms, of[0], of[1]);
    case NODE_DIVIDE:
        return term_divide(terms, of[0], of[1]);
    case NODE_CHOOSE:
        return term_if(terms, of[0], of[1], of[2]);
    default:
        return node->kind >= NODE_LESS ? compare(terms, node->kind, of[0], of[1])
                                       : term_apply(terms, node->kind, arity > 0 ? of[0] : NO_TERM,
                                                    arity > 1 ? of[1] : NO_TERM);
    }
}

static int both(struct terms *terms, int a, int b)
{
    return term_if(terms, a, b, ZERO);
}

/* A product is 0 only if a factor is, and a test of each is the easier to decide. */
static int is_not_zero(struct terms *terms, int a)
{
    struct item single;
    int count = 0, all = a == ZERO ? ZERO : ONE;
    const struct item *factors = term_factors(terms, a, &single, &count);
    for (int i = 0; i < count; i++)
        all = both(terms, all, term_if(terms, factors[i].term, ONE, ZERO));
    return all;
}

static int is_within_one(struct terms *terms, int a)
{
    const int d = term_denominator(terms, a), two = term_ratio(terms, 2, 1);
    if (d == ONE) {
        const int is_not_below = compare(terms, NODE_GREATER_EQUAL, a, MINUS_ONE);
        return both(terms, is_not_below, compare(terms, NODE_LESS_EQUAL, a, ONE));
    }
    const int d_squared = term_power(terms, d, two);
    return compare(terms, NODE_GREATER_EQUAL, d_squared,
                   term_power(terms, term_numerator(terms, a, d), two));
}

/* A negative base counts as undefined, unless the exponent is whole and the power is one part. */
static int has_power(struct terms *terms, int base, int exponent)
{
    const int at_zero = compare(terms, NODE_GREATER_EQUAL, exponent, ZERO);
    if (term_at(terms, exponent)->is_integer && terms_have_one_source(terms, base, exponent))
        return term_if(terms, at_zero, ONE, is_not_zero(terms, base));
    return term_choose(terms, base, ZERO, term_if(terms, at_zero, ONE, is_not_zero(terms, base)));
}

/* Of the operation itself. The proof of the error finds where a curve has no value. */
static int has_value(struct terms *terms, enum node_kind kind, const int of[3])
{
    if (kind == NODE_DIVIDE)
        return is_not_zero(terms, of[1]);
    if (kind == NODE_TAN) {
        const int divisor = term_denominator(terms, term_apply(terms, kind, of[0], NO_TERM));
        return is_not_zero(terms,
                           divisor == ONE ? term_apply(terms, NODE_COS, of[0], NO_TERM) : divisor);
    }
    if (kind == NODE_POW)
        return has_power(terms, of[0], of[1]);
    if (kind == NODE_ASIN || kind == NODE_ACOS)
        return is_within_one(terms, of[0]);
    if (kind >= NODE_LOG && kind <= NODE_LOG1P)
        return compare(terms, NODE_GREATER, of[0], kind == NODE_LOG1P ? MINUS_ONE : ZERO);
    return kind == NODE_SQRT ? compare(terms, NODE_GREATER_EQUAL, of[0], ZERO) : ONE;
}

/* A node's term, and the conditions under which it has a value, as bits of terms->conditions. */
struct translated {
    int value;
    uint64_t needs[TERM_MOST_CONDITIONS / 64];
};

static void need(struct translated *node, struct terms *terms, int condition)
{
    int at = 0;
    while (at < terms->condition_count && terms->conditions[at] != condition)
        at++;
    terms->is_too_large |= at == TERM_MOST_CONDITIONS;
    if (condition == ONE || terms->is_too_large)
        return;
    terms->conditions[at] = condition;
    terms->condition_count = int_max(terms->condition_count, at + 1);
    node->needs[at / 64] |= UINT64_C(1) << at % 64;
}

static void need_all(struct translated *node, const struct translated *operand)
{
    for (size_t i = 0; i < COUNT_OF(node->needs); i++)
        node->needs[i] |= operand->needs[i];
}

/* 1 where a node has a value, and else 0, given that another has one. That may be NULL. */
static int is_defined(struct terms *terms, const struct translated *node,
                      const struct translated *given)
{
    int all = ONE;
    for (int i = terms->condition_count - 1; i >= 0; i--)
        if ((node->needs[i / 64] & ~(given ? given->needs[i / 64] : 0)) >> i % 64 & 1)
            all = both(terms, terms->conditions[i], all);
    return all;
}

static struct translated translate(struct terms *terms, const struct node *node,
                                   const struct translated *known)
{
    const int *operands = node->is_angle ? node->sides : node->operand;
    const int count = node->is_angle ? 2 : node_arity(node->kind);
    const bool chooses = node->kind == NODE_CHOOSE && !node->is_angle;
    struct translated own = {0};
    int values[3] = {0}, arms[3] = {ONE, ONE, ONE};
    for (int i = 0; i < count; i++) {
        values[i] = known[operands[i]].value;
        if (chooses && i)
            arms[i] = is_defined(terms, &known[operands[i]], &own);
        else
            need_all(&own, &known[operands[i]]);
    }
    if (!node->is_angle)
        need(&own, terms,
             chooses ? term_if(terms, values[0], arms[1], arms[2])
                     : has_value(terms, node->kind, values));
    /* An arm with no value, as after an "if" with no "else", needs no test. */
    for (int arm = 1; arm <= 2; arm++)
        if (arms[arm] == ZERO)
            values[arm] = values[3 - arm];
    own.value =
        node->is_angle ? term_angle(terms, values[0], values[1]) : value_of(terms, node, values);
    return own;
}

/* Whether a sum or a product of several inputs is an operand in two places, as in a polynomial of
 * it. */
static bool is_repeated(struct terms *terms, const struct formula *formula, const int *inners,
                        const bool *is_copy, int node)
{
    const enum term_kind kind = term_at(terms, inners[node])->kind;
    int uses = 0;
    for (int user = 0; user < formula->count && (kind == TERM_PRODUCT || kind == TERM_SUM); user++)
        for (int j = 0;
             j < node_arity(formula->nodes[user].kind) && !is_copy[user] && !terms_are_spent(terms);
             j++)
            uses += inners[formula->nodes[user].operand[j]] == inners[node] &&
                    inners[user] != inners[node];
    return uses > 1;
}

/* Several formulas as one. */
struct joined {
    const struct formula *formula;
    const int *roots; /* the last node of each */
    int whole_count;  /* the first nodes, whose corners and choices are kept whole */
};

static void translate_at(struct translated *known, struct terms *terms, struct joined all, int node)
{
    const bool keeps_whole = terms->keeps_whole;
    /* A format's constants are translated on the way. */
    terms->keeps_whole |= node < all.whole_count;
    known[node] = translate(terms, &all.formula->nodes[node], known);
    terms->keeps_whole = keeps_whole;
}

/* A slow filter's next value is its state and a small step. Held apart, the step needs a far less
 * exact factor. */
static int as_small_step(struct terms *terms, int value)
{
    const struct term *sum = term_at(terms, value);
    for (int i = 0; i < sum->count && sum->kind == TERM_SUM && sum->count > 1; i++) {
        const struct term *atom = term_at(terms, sum->items[i].term);
        if (atom->kind != TERM_INPUT || !spec_is_state(terms->spec, atom->input))
            continue;
        const double gain = mpq_get_d(term_at(terms, sum->items[i].weight)->number) *
                            terms->spec->inputs[atom->input].scale.value;
        const int state = term_of_input(terms, atom->input);
        if (fabs(gain - 1) < SMALL_STEP && fabs(gain - 1) > DBL_EPSILON * 4)
            return term_add(terms, state, term_hold(terms, term_subtract(terms, value, state)));
    }
    return value;
}

/* A second pass, which holds some values. */
static void hold_values(struct translated *known, struct terms *terms, struct joined all)
{
    const struct formula *formula = all.formula;
    const int *roots = all.roots;
    int *inners = memory_new((size_t)formula->count, sizeof *inners);
    bool *is_copy =
        memory_new((size_t)formula->count, sizeof *is_copy); /* of a node of an earlier formula */
    for (int i = 0, start = 0; i < formula->count; i++) {
        inners[i] = term_peel(terms, known[i].value).inner;
        for (int j = 0; j < start && !is_copy[i]; j++)
            is_copy[i] = known[j].value == known[i].value;
        if (i == *roots)
            start = *roots++ + 1;
    }
    for (int i = 0; i < formula->count; i++) {
        translate_at(known, terms, all, i);
        known[i].value = as_small_step(terms, known[i].value);
        if (formula->nodes[i].has_x &&
            (formula->nodes[i].name || is_repeated(terms, formula, inners, is_copy, i)))
            known[i].value = term_hold(terms, known[i].value);
    }
    free(inners);
    free(is_copy);
}

/* Of each node. The caller frees it. */
static struct translated *translate_nodes(struct terms *terms, struct joined all)
{
    struct translated *known = memory_new((size_t)all.formula->count, sizeof *known);
    for (int i = 0; i < all.formula->count; i++)
        translate_at(known, terms, all, i);
    if (terms->holds)
        hold_values(known, terms, all);
    return known;
}

struct translation terms_translate(struct terms *terms, const struct formula *formula)
{
    const int last = formula->count - 1;
    struct translated *known = translate_nodes(terms, (struct joined){formula, &last, 0});
    const struct translation root = {known[last].value, is_defined(terms, &known[last], NULL)};
    free(known);
    return root;
}

static void append_nodes(struct formula *all, const struct formula *formula)
{
    for (int i = 0, start = all->count; i < formula->count; i++) {
        struct node node = formula->nodes[i];
        for (size_t j = 0; j < COUNT_OF(node.operand); j++)
            node.operand[j] += start;
        for (size_t j = 0; j < COUNT_OF(node.sides); j++)
            node.sides[j] += start;
        (void)formula_add(all, node);
    }
}

void translations_init(struct translations *all, struct terms *terms)
{
    const struct spec *spec = terms->spec;
    int roots[MAX_OUTPUTS] = {0}, ends[MAX_OUTPUTS] = {0};
    struct joined joined = {&all->formula, ends, 0};
    *all = (struct translations){0};
    for (int i = 0, count = 0; i < 2 * spec->output_count; i++) {
        const int output = i % spec->output_count;
        if (spec->outputs[output].is_whole != (i == output))
            continue;
        append_nodes(&all->formula, &spec->outputs[output].formula);
        roots[output] = ends[count++] = all->formula.count - 1;
        joined.whole_count = i == output ? all->formula.count : joined.whole_count;
    }
    struct translated *known = translate_nodes(terms, joined);
    all->of_nodes = memory_new((size_t)all->formula.count, sizeof *all->of_nodes);
    for (int i = 0; i < all->formula.count; i++)
        all->of_nodes[i] = known[i].value;
    struct translated every = {0};
    for (int i = 0; i < spec->output_count; i++) {
        all->values[i] = known[roots[i]].value;
        need_all(&every, &known[roots[i]]);
    }
    all->is_defined = is_defined(terms, &every, NULL);
    free(known);
}

void translations_clear(struct translations *all)
{
    free(all->formula.nodes);
    free(all->of_nodes);
}
