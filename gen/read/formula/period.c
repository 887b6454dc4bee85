/*
 * Proves from its tree that a formula repeats. When x moves on by the period, each node moves on by
 * its drift times the period. A sine has no drift if its argument moves by whole turns, and a
 * rounding has that of its argument if that moves by a whole number. The root must have none.
 */
#include "read/formula/series.h"

#include <stdlib.h>

#include "base/memory.h"

/* Of a term's own period. With more, the sum is no wave that a polynomial could follow. */
enum { MOST_MULTIPLE = 64 };

struct period_proof {
    const struct formula *formula;
    mpfi_srcptr xs;
    mpfi_t *drift, period; /* the period is 0 until a term gives one */
};

/* Makes the period a multiple of `own` too, which it may spoil. */
static bool join(mpfi_t period, mpfi_t own)
{
    if (mpfr_less_p(&period->left, &own->left))
        mpfi_swap(period, own);
    if (mpfi_is_zero(own))
        return true;
    mpfi_t count;
    mpfi_init2(count, FORMULA_LAST_PRECISION);
    unsigned long multiple = 0;
    do {
        mpfi_mul_ui(count, period, ++multiple);
        mpfi_div(count, count, own);
    } while (!interval_is_integer(count) && multiple <= MOST_MULTIPLE);
    mpfi_mul_ui(period, period, multiple);
    mpfi_clear(count);
    return multiple <= MOST_MULTIPLE;
}

/* trunc and round treat the two signs apart. */
static bool keeps_sign(const struct period_proof *proof, int node)
{
    const struct formula part = formula_part(proof->formula, node);
    mpfi_t value;
    mpfi_init2(value, FORMULA_FIRST_PRECISION);
    const bool keeps = formula_enclose_at(value, &part, proof->xs) == ENCLOSURE_OK &&
                       (mpfi_is_nonneg(value) || mpfi_is_nonpos(value));
    mpfi_clear(value);
    return keeps;
}

/* For a sine or a rounding whose argument drifts. */
static bool follow_term(struct period_proof *proof, mpfi_t drift, const struct node *node)
{
    const enum node_kind kind = node->kind;
    mpfi_srcptr of_argument = proof->drift[node->operand[0]];
    mpfi_t own;
    mpfi_init2(own, FORMULA_LAST_PRECISION);
    if (node_rounds(kind)) {
        mpfi_set(drift, of_argument);
        mpfi_set_ui(own, kind == NODE_RINT ? 2 : 1);
    } else {
        mpfi_const_pi(own);
        mpfi_mul_ui(own, own, kind == NODE_TAN ? 1 : 2);
    }
    mpfi_div(own, own, of_argument);
    mpfi_abs(own, own);
    const bool ok =
        mpfi_bounded_p(own) && join(proof->period, own) &&
        ((kind != NODE_TRUNC && kind != NODE_ROUND) || keeps_sign(proof, node->operand[0]));
    mpfi_clear(own);
    return ok;
}

/* For a product or a quotient, of which one side drifts. */
static bool follow_factor(const struct period_proof *proof, mpfi_t drift, const struct node *node)
{
    const int constant =
        node->kind == NODE_DIVIDE || proof->formula->nodes[node->operand[0]].has_x ? 1 : 0;
    const struct formula factor = formula_part(proof->formula, node->operand[constant]);
    if (formula_root(&factor)->has_x || formula_enclose_constant(drift, &factor) != ENCLOSURE_OK)
        return false;
    (node->kind == NODE_DIVIDE ? mpfi_div : mpfi_mul)(drift, proof->drift[node->operand[!constant]],
                                                      drift);
    return true;
}

static bool follow(struct period_proof *proof, mpfi_t drift, const struct node *node)
{
    bool drifts = false;
    for (int i = 0; i < node_arity(node->kind); i++)
        drifts |= !mpfi_is_zero(proof->drift[node->operand[i]]);
    mpfi_set_ui(drift, node->kind == NODE_X);
    if (!drifts)
        return true;
    mpfi_srcptr a = proof->drift[node->operand[0]], b = proof->drift[node->operand[1]];
    switch (node->kind) {
    case NODE_NEGATE:
        mpfi_neg(drift, a);
        return true;
    case NODE_ADD:
    case NODE_SUBTRACT:
        (node->kind == NODE_ADD ? mpfi_add : mpfi_sub)(drift, a, b);
        interval_settle(drift);
        return true;
    case NODE_MULTIPLY:
    case NODE_DIVIDE:
        return follow_factor(proof, drift, node);
    default:
        return (node_rounds(node->kind) || (node->kind >= NODE_SIN && node->kind <= NODE_TAN)) &&
               follow_term(proof, drift, node);
    }
}

bool formula_period(mpfi_t period, const struct formula *formula, const mpfi_t xs)
{
    struct period_proof proof = {
        .formula = formula, .xs = xs, .drift = memory_new((size_t)formula->count, sizeof(mpfi_t))};
    mpfi_init2(proof.period, FORMULA_LAST_PRECISION);
    mpfi_set_ui(proof.period, 0);
    int count = 0;
    bool ok = true;
    for (; ok && count < formula->count; count++) {
        mpfi_init2(proof.drift[count], FORMULA_LAST_PRECISION);
        ok = follow(&proof, proof.drift[count], &formula->nodes[count]);
    }
    ok = ok && mpfi_is_zero(proof.drift[count - 1]) && mpfi_is_strictly_pos(proof.period);
    mpfi_set(period, proof.period);
    while (count)
        mpfi_clear(proof.drift[--count]);
    mpfi_clear(proof.period);
    free(proof.drift);
    return ok;
}
