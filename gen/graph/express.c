/* Turns a term back into a formula. */
#include "graph/term.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"

struct formula_writer {
    struct formula *formula;
    struct terms *terms;
    int variable;
    int *nodes; /* of the terms written so far, plus 1 */
    int known;  /* the terms that `nodes` has room for */
};

static int write_term(struct formula_writer *w, int term);

static int write_sum(struct formula_writer *w, int term)
{
    const struct term *sum = term_at(w->terms, term);
    int total = NO_NODE;
    /* A sum of several values holds the variable only as its core. */
    if (term_core(w->terms, term) == w->variable &&
        term_at(w->terms, w->variable)->kind == TERM_SUM) {
        const struct item first = term_at(w->terms, w->variable)->items[0];
        int gain = ONE;
        for (int i = 0; i < sum->count; i++)
            gain = sum->items[i].term == first.term
                       ? term_divide(w->terms, sum->items[i].weight, first.weight)
                       : gain;
        const int rest = term_subtract(w->terms, term, term_multiply(w->terms, gain, w->variable));
        const int slope = write_term(w, gain);
        total = formula_operate(w->formula, NODE_MULTIPLY, slope, write_term(w, w->variable));
        return formula_operate(w->formula, NODE_ADD, total, write_term(w, rest));
    }
    for (int i = 0; i < sum->count; i++) {
        const struct item item = sum->items[i];
        int summand = write_term(w, item.term);
        if (item.weight != ONE)
            summand =
                formula_operate(w->formula, NODE_MULTIPLY, summand, write_term(w, item.weight));
        total = i ? formula_operate(w->formula, NODE_ADD, total, summand) : summand;
    }
    return sum->constant == ZERO
               ? total
               : formula_operate(w->formula, NODE_ADD, total, write_term(w, sum->constant));
}

static int write_product(struct formula_writer *w, const struct term *product)
{
    const int half = term_ratio(w->terms, 1, 2);
    int total = write_term(w, ONE);
    for (int i = 0; i < product->count; i++) {
        const struct item item = product->items[i];
        const bool divides = number_sign(w->terms, item.weight) < 0;
        const int size = divides ? term_negate(w->terms, item.weight) : item.weight;
        int factor = write_term(w, item.term);
        if (size != ONE)
            factor = size == half
                         ? formula_operate(w->formula, NODE_SQRT, factor, 0)
                         : formula_operate(w->formula, NODE_POW, factor, write_term(w, size));
        total = i || divides ? formula_operate(w->formula, divides ? NODE_DIVIDE : NODE_MULTIPLY,
                                               total, factor)
                             : factor;
    }
    return total;
}

static int write_choice(struct formula_writer *w, int test, int yes, int no)
{
    const int condition = formula_operate(w->formula, NODE_LESS, test, write_term(w, ZERO));
    return formula_add(w->formula,
                       node_of(w->formula, NODE_CHOOSE, (const int[]){condition, yes, no}, true));
}

static int write_angle(struct formula_writer *w, int y, int x)
{
    struct formula *f = w->formula;
    const int pi = formula_operate(f, NODE_PI, 0, 0),
              quarter =
                  formula_operate(f, NODE_DIVIDE, pi, write_term(w, term_ratio(w->terms, 2, 1)));
    const int steep = formula_operate(f, NODE_ATAN, formula_operate(f, NODE_DIVIDE, x, y), 0);
    const int minus_y = formula_operate(f, NODE_NEGATE, y, 0);
    const int upper = formula_operate(f, NODE_SUBTRACT, quarter, steep);
    const int above = write_choice(w, minus_y, upper, write_choice(w, x, pi, write_term(w, ZERO)));
    const int left = write_choice(
        w, y, formula_operate(f, NODE_NEGATE, formula_operate(f, NODE_ADD, quarter, steep), 0),
        above);
    const int minus_x = formula_operate(f, NODE_NEGATE, x, 0);
    return write_choice(
        w, minus_x, formula_operate(f, NODE_ATAN, formula_operate(f, NODE_DIVIDE, y, x), 0), left);
}

static int write_new(struct formula_writer *w, int term)
{
    const struct term *own = term_at(w->terms, term);
    if (own->kind == TERM_NUMBER)
        return formula_add_number(w->formula, own->number);
    if (term == w->variable || own->kind == TERM_INPUT) {
        struct node x = node_of(w->formula, NODE_X, (const int[3]){0}, own->is_integer);
        x.input = term == w->variable ? 0 : own->input;
        return formula_add(w->formula, x);
    }
    if (own->kind == TERM_SUM || own->kind == TERM_PRODUCT)
        return own->kind == TERM_SUM ? write_sum(w, term) : write_product(w, own);
    int operands[3] = {0};
    for (int i = 0; i < own->count; i++)
        operands[i] = write_term(w, own->items[i].term);
    if (own->kind == TERM_HELD)
        return operands[0];
    if (own->kind == TERM_PHASE)
        return formula_operate(w->formula, NODE_SUBTRACT, operands[0],
                               formula_operate(w->formula, NODE_ROUND, operands[0], 0));
    if (own->kind != TERM_APPLY)
        return own->kind == TERM_ANGLE ? write_angle(w, operands[0], operands[1])
                                       : write_choice(w, operands[0], operands[1], operands[2]);
    struct node node = node_of(w->formula, own->function, operands, true);
    node.callable = own->callable;
    return formula_add(w->formula, node);
}

static int write_term(struct formula_writer *w, int term)
{
    if (term >= w->known)
        return write_new(w, term);
    if (!w->nodes[term])
        w->nodes[term] = write_new(w, term) + 1;
    return w->nodes[term] - 1;
}

void term_formula(struct formula *formula, struct terms *terms, int term, int variable)
{
    struct formula whole = {0};
    struct formula_writer writer = {&whole, terms, variable,
                                    memory_new((size_t)terms->count, sizeof(int)), terms->count};
    const int root = write_term(&writer, term);
    terms->work += whole.count;
    formula_of_subtree(formula, (struct subtree){&whole, root, NO_NODE},
                       variable == NO_TERM ? !spec_has_true_states(terms->spec)
                                           : term_at(terms, variable)->is_integer);
    formula_clear(&whole);
    free(writer.nodes);
}

struct bounds term_bounds(struct terms *terms, int term)
{
    struct formula formula;
    struct bounds codes[MAX_VARIABLES], bounds = UNBOUNDED;
    if (terms_are_spent(terms))
        return exactly(1);
    struct term *own = terms->term[term];
    if (own->has_bounds)
        return own->bounds;
    for (int i = 0; i < terms->spec->arity; i++)
        codes[i] =
            (struct bounds){(double)terms->spec->inputs[i].min, (double)terms->spec->inputs[i].max};
    term_formula(&formula, terms, term, NO_TERM);
    (void)formula_bounds(&bounds, NULL, &formula, codes, terms->spec->arity);
    formula_clear(&formula);
    /* Finite bounds also say that the term has a value. */
    const int constant = own->inputs && real_is_finite(bounds_most(bounds))
                             ? term_peel(terms, term).constant
                             : NO_TERM;
    const int size = constant == NO_TERM
                         ? NO_TERM
                         : term_ratio_size(terms, term_subtract(terms, term, constant));
    if (size != NO_TERM)
        bounds = bounds_meet(
            bounds, (struct bounds){term_bounds(terms, term_subtract(terms, constant, size)).lo,
                                    term_bounds(terms, term_add(terms, constant, size)).hi});
    own->has_bounds = true;
    return own->bounds = bounds;
}
