/* Walks a formula's tree in series arithmetic. */
#include "read/formula/series.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

void interval_settle(mpfi_t value)
{
    if (mpfi_get_prec(value) < FORMULA_LAST_PRECISION || !mpfi_bounded_p(value))
        return;
    mpfr_t whole, width;
    mpfr_inits2(mpfi_get_prec(value), whole, width, (mpfr_ptr)NULL);
    mpfr_ceil(whole, &value->left);
    mpfi_diam_abs(width, value);
    const bool narrow = mpfr_cmp_ui_2exp(width, 1, -FORMULA_LAST_PRECISION / 2) < 0;
    /* An underflow such as exp(-1e10) is tiny but still positive. */
    const bool underflow = mpfr_regular_p(width) && mpfr_get_exp(width) < mpfr_get_emin() / 2;
    if (narrow && !underflow && mpfr_cmp(whole, &value->right) <= 0)
        mpfi_set_fr(value, whole);
    mpfr_clears(whole, width, (mpfr_ptr)NULL);
}

bool interval_is_integer(mpfi_t value)
{
    interval_settle(value);
    return mpfr_equal_p(&value->left, &value->right) && mpfr_integer_p(&value->left);
}

/* Leaves 1 or 0 in y. */
static enum enclosure compare(struct series *y, enum node_kind kind, const struct series *a,
                              const struct series *b)
{
    series_resize(y, 1);
    mpfi_ptr difference = y->term[0];
    mpfi_sub(difference, a->term[0], b->term[0]);
    interval_settle(difference);
    const bool may_be_below = mpfr_sgn(&difference->left) < 0;
    const bool may_be_above = mpfr_sgn(&difference->right) > 0;
    const bool may_be_equal = mpfi_has_zero(difference);
    const bool if_below = kind == NODE_LESS || kind == NODE_LESS_EQUAL || kind == NODE_NOT_EQUAL;
    const bool if_above =
        kind == NODE_GREATER || kind == NODE_GREATER_EQUAL || kind == NODE_NOT_EQUAL;
    const bool if_equal =
        kind == NODE_LESS_EQUAL || kind == NODE_GREATER_EQUAL || kind == NODE_EQUAL;
    const bool may_hold =
        (may_be_below && if_below) || (may_be_above && if_above) || (may_be_equal && if_equal);
    const bool may_fail =
        (may_be_below && !if_below) || (may_be_above && !if_above) || (may_be_equal && !if_equal);
    mpfi_set_ui(y->term[0], may_hold);
    return may_hold == may_fail ? ENCLOSURE_UNSURE : ENCLOSURE_OK;
}

static enum enclosure extreme(struct series *y, bool larger, const struct series *a,
                              const struct series *b)
{
    const bool a_below = mpfr_lessequal_p(&a->term[0]->right, &b->term[0]->left);
    if (a_below || mpfr_lessequal_p(&b->term[0]->right, &a->term[0]->left)) {
        series_set(y, a_below == larger ? b : a);
        return ENCLOSURE_OK;
    }
    if (a->terms > 1 || b->terms > 1)
        return ENCLOSURE_UNSURE;
    series_set(y, a);
    (larger ? mpfr_max : mpfr_min)(&y->term[0]->left, &y->term[0]->left, &b->term[0]->left,
                                   MPFR_RNDD);
    (larger ? mpfr_max : mpfr_min)(&y->term[0]->right, &y->term[0]->right, &b->term[0]->right,
                                   MPFR_RNDU);
    return ENCLOSURE_OK;
}

static enum enclosure absolute(struct series *y, const struct series *a)
{
    series_set(y, a);
    if (a->terms == 1)
        mpfi_abs(y->term[0], a->term[0]);
    else if (mpfi_is_nonpos(a->term[0]))
        series_negate(y);
    else if (!mpfi_is_nonneg(a->term[0]))
        return ENCLOSURE_UNSURE;
    return ENCLOSURE_OK;
}

static void set_constant(struct series *y, const struct node *node)
{
    series_resize(y, 1);
    if (node->kind == NODE_NUMBER) {
        mpfi_set_q(y->term[0], node->number);
    } else if (node->kind == NODE_PI) {
        mpfi_const_pi(y->term[0]);
    } else {
        mpfi_set_ui(y->term[0], 1);
        mpfi_exp(y->term[0], y->term[0]);
    }
}

/* With one term it may take in several steps. */
static enum enclosure round_off(struct series *y, enum node_kind kind, const struct series *a)
{
    static int (*const functions[NODE_KIND_COUNT])(mpfr_ptr, mpfr_srcptr,
                                                   mpfr_rnd_t) = {[NODE_FLOOR] = mpfr_rint_floor,
                                                                  [NODE_CEIL] = mpfr_rint_ceil,
                                                                  [NODE_TRUNC] = mpfr_rint_trunc,
                                                                  [NODE_RINT] = mpfr_rint_roundeven,
                                                                  [NODE_ROUND] = mpfr_rint_round};
    series_resize(y, 1);
    mpfi_ptr value = y->term[0];
    /* A tie that no precision can decide is taken to be one. */
    mpfi_mul_2ui(value, a->term[0], 1);
    interval_settle(value);
    mpfi_div_2ui(value, value, 1);
    interval_apply_increasing(value, value, functions[kind]);
    return a->terms == 1 || mpfr_equal_p(&value->left, &value->right) ? ENCLOSURE_OK
                                                                      : ENCLOSURE_UNSURE;
}

static enum enclosure apply(struct series *y, const struct node *node, const struct series *a,
                            const struct series *b)
{
    const enum node_kind kind = node->kind;
    if (node_rounds(kind))
        return round_off(y, kind, a);
    switch (kind) {
    case NODE_CALL:
        return node->callable->enclose(y, node->callable, a);
    case NODE_NEGATE:
        series_set(y, a);
        series_negate(y);
        return ENCLOSURE_OK;
    case NODE_ADD:
        series_add(y, a, b);
        return ENCLOSURE_OK;
    case NODE_SUBTRACT:
        series_subtract(y, a, b);
        return ENCLOSURE_OK;
    case NODE_MULTIPLY:
        series_multiply(y, a, b);
        return ENCLOSURE_OK;
    case NODE_DIVIDE:
        if (mpfi_has_zero(b->term[0]))
            return mpfi_is_zero(b->term[0]) ? ENCLOSURE_UNDEFINED : ENCLOSURE_UNSURE;
        series_divide(y, a, b);
        return ENCLOSURE_OK;
    case NODE_ABS:
        return absolute(y, a);
    case NODE_POW:
        return series_power(y, a, b);
    case NODE_MIN:
    case NODE_MAX:
        return extreme(y, kind == NODE_MAX, a, b);
    default:
        return kind >= NODE_LESS ? compare(y, kind, a, b) : series_function(y, kind, a);
    }
}

struct memo {
    bool is_known;
    enum enclosure status;
    struct series value;
};

struct formula_walk {
    const struct node *nodes;
    const struct series *x;
    struct memo *memos;
    bool is_loose;
};

static enum enclosure enclose_node(struct series *y, const struct formula_walk *walk, int index);

static enum enclosure enclose_both(struct series *y, const struct formula_walk *walk,
                                   const struct node *node)
{
    struct series other;
    series_init(&other, series_precision(y));
    const bool ok = walk->is_loose && enclose_node(y, walk, node->operand[1]) == ENCLOSURE_OK &&
                    enclose_node(&other, walk, node->operand[2]) == ENCLOSURE_OK;
    if (ok)
        mpfi_put(y->term[0], other.term[0]);
    series_clear(&other);
    return ok ? ENCLOSURE_OK : ENCLOSURE_UNSURE;
}

/* Only the branch taken is evaluated, so the others may be undefined. */
static enum enclosure choose(struct series *y, const struct formula_walk *walk,
                             const struct node *node)
{
    for (;; node = &walk->nodes[node->operand[2]]) {
        const enum enclosure status = enclose_node(y, walk, node->operand[0]);
        if (status == ENCLOSURE_UNDEFINED)
            return status;
        const bool no = mpfi_is_zero(y->term[0]);
        if (status != ENCLOSURE_OK || (!no && mpfi_has_zero(y->term[0])))
            return enclose_both(y, walk, node);
        if (!no || walk->nodes[node->operand[2]].kind != NODE_CHOOSE)
            return enclose_node(y, walk, node->operand[no ? 2 : 1]);
    }
}

/* An end that has passed 1 or -1 only by rounding is brought back. */
static void forgive_rounding(mpfi_t sine)
{
    const double most = 1 + 0x1p-50;
    if (mpfr_cmp_si(&sine->right, 1) > 0 && mpfr_cmp_d(&sine->right, most) < 0 &&
        mpfr_cmp_si(&sine->left, 1) <= 0)
        mpfr_set_si(&sine->right, 1, MPFR_RNDN);
    if (mpfr_cmp_si(&sine->left, -1) < 0 && mpfr_cmp_d(&sine->left, -most) > 0 &&
        mpfr_cmp_si(&sine->right, -1) >= 0)
        mpfr_set_si(&sine->left, -1, MPFR_RNDN);
}

static enum enclosure enclose_operation(struct series *y, const struct formula_walk *walk,
                                        const struct node *node)
{
    if (node->kind == NODE_CHOOSE)
        return choose(y, walk, node);
    struct series a, b;
    series_init(&a, series_precision(y));
    series_init(&b, series_precision(y));
    enum enclosure status = enclose_node(&a, walk, node->operand[0]);
    if (status != ENCLOSURE_UNDEFINED && node_arity(node->kind) == 2) {
        const enum enclosure second = enclose_node(&b, walk, node->operand[1]);
        status = second > status ? second : status;
    }
    if (status == ENCLOSURE_OK && walk->is_loose &&
        (node->kind == NODE_ASIN || node->kind == NODE_ACOS))
        forgive_rounding(a.term[0]);
    if (status == ENCLOSURE_OK)
        status = apply(y, node, &a, &b);
    series_clear(&a);
    series_clear(&b);
    if (status != ENCLOSURE_OK)
        return status;
    if (y->terms == 1)
        interval_settle(y->term[0]);
    return mpfi_nan_p(y->term[0]) ? ENCLOSURE_UNSURE : ENCLOSURE_OK;
}

static enum enclosure enclose_node(struct series *y, const struct formula_walk *walk, int index)
{
    const struct node *node = &walk->nodes[index];
    if (node_arity(node->kind) == 0) {
        if (node->kind == NODE_X)
            series_set(y, &walk->x[node->input]);
        else
            set_constant(y, node);
        return ENCLOSURE_OK;
    }
    if (!node->memo)
        return enclose_operation(y, walk, node);
    struct memo *memo = &walk->memos[node->memo - 1];
    if (!memo->is_known) {
        series_init(&memo->value, series_precision(y));
        memo->status = enclose_operation(&memo->value, walk, node);
        memo->is_known = true;
    }
    series_set(y, &memo->value);
    return memo->status;
}

static enum enclosure enclose_root(struct series *y, const struct formula *formula,
                                   const struct series *x, bool is_loose)
{
    const struct formula_walk walk = {
        formula->nodes, x, memory_new((size_t)formula->memo_count, sizeof *walk.memos), is_loose};
    const enum enclosure status = enclose_node(y, &walk, formula->count - 1);
    for (int i = 0; i < formula->memo_count; i++)
        if (walk.memos[i].is_known)
            series_clear(&walk.memos[i].value);
    free(walk.memos);
    return status;
}

enum enclosure formula_enclose(struct series *y, const struct formula *formula,
                               const struct series *x)
{
    return enclose_root(y, formula, x, false);
}

enum enclosure formula_enclose_loosely(struct series *y, const struct formula *formula,
                                       const struct series *x)
{
    return enclose_root(y, formula, x, true);
}

enum enclosure formula_enclose_at(mpfi_t value, const struct formula *formula, const mpfi_t x)
{
    struct series y, argument;
    series_init(&y, mpfi_get_prec(value));
    series_init(&argument, mpfi_get_prec(value));
    mpfi_set(argument.term[0], x);
    const enum enclosure status = formula_enclose(&y, formula, &argument);
    mpfi_set(value, y.term[0]);
    series_clear(&y);
    series_clear(&argument);
    return status;
}

double formula_estimate(const struct formula *formula, double x)
{
    mpfi_t value;
    mpfi_init2(value, FORMULA_FIRST_PRECISION);
    mpfi_set_d(value, x);
    const double estimate =
        formula_enclose_at(value, formula, value) == ENCLOSURE_OK ? mpfi_get_d(value) : NAN;
    mpfi_clear(value);
    return estimate;
}

enum enclosure formula_enclose_constant(mpfi_t value, const struct formula *formula)
{
    return formula_enclose_at(value, formula, value);
}

bool formula_constant(mpfr_t value, const struct formula *formula)
{
    mpfi_t enclosure;
    mpfi_init2(enclosure, FORMULA_LAST_PRECISION);
    bool finite =
        formula_enclose_constant(enclosure, formula) == ENCLOSURE_OK && mpfi_bounded_p(enclosure);
    if (finite) {
        /* An enclosure that is still wide here says nothing about the value. */
        mpfi_diam(value, enclosure);
        finite = mpfr_cmp_ui_2exp(value, 1, -FORMULA_FIRST_PRECISION) < 0;
        mpfi_mid(value, enclosure);
    }
    mpfi_clear(enclosure);
    return finite;
}
