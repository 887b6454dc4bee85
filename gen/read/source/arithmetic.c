/* One node of the graph on numbers: in fractions, and in floats as the source's own code would. */
#include "read/formula/assemble.h"
#include "read/formula/graph.h"
#include "read/source/flow.h"

/* Larger fractions would only waste time. */
enum { MOST_BITS = 4096, MOST_POWER = 64 };

static bool compares(enum node_kind operation, int order)
{
    const bool holds[] = {order<0, order <= 0, order> 0, order >= 0, order == 0, order != 0};
    return holds[operation - NODE_LESS];
}

static void round_exactly(mpq_t value, enum node_kind operation, mpq_srcptr a)
{
    const bool is_nearest = operation == NODE_ROUND || operation == NODE_RINT;
    mpq_set_si(value, is_nearest ? mpq_sgn(a) : 0, 2);
    mpq_canonicalize(value);
    mpq_add(value, value, a);
    const bool is_tie = is_nearest && mpz_cmp_ui(mpq_denref(value), 1) == 0;
    (operation == NODE_FLOOR ? mpz_fdiv_q
     : operation == NODE_CEIL
         ? mpz_cdiv_q
         : mpz_tdiv_q)(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_set_ui(mpq_denref(value), 1);
    if (operation == NODE_RINT && is_tie && mpz_odd_p(mpq_numref(value)))
        (mpq_sgn(a) > 0 ? mpz_sub_ui : mpz_add_ui)(mpq_numref(value), mpq_numref(value), 1);
}

static bool call_exactly(mpq_t value, const char *name, mpq_srcptr a, mpq_srcptr b)
{
    if (is_among(name, "! && ||")) {
        mpq_set_ui(value,
                   *name == '!'   ? !mpq_sgn(a)
                   : *name == '&' ? mpq_sgn(a) && mpq_sgn(b)
                                  : mpq_sgn(a) || mpq_sgn(b),
                   1);
        return true;
    }
    if (!is_among(name, "mod fmod") || !mpq_sgn(b))
        return false;
    mpq_t quotient;
    mpq_init(quotient);
    mpq_div(quotient, a, b);
    round_exactly(value, *name == 'm' ? NODE_FLOOR : NODE_TRUNC, quotient);
    mpq_mul(value, value, b);
    mpq_sub(value, a, value);
    mpq_clear(quotient);
    return true;
}

bool flow_compute_exactly(mpq_t value, const struct flow *flow, mpq_srcptr operands[3])
{
    static void (*const OPERATIONS[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {mpq_add, mpq_sub, mpq_mul,
                                                                          mpq_div};
    const enum node_kind operation = flow->operation;
    mpq_srcptr a = operands[0], b = operands[flow->count > 1];
    if (flow->kind == FLOW_CALL)
        return flow->count && call_exactly(value, flow->text, a, b);
    if (operation >= NODE_ADD && operation <= NODE_DIVIDE &&
        (operation != NODE_DIVIDE || mpq_sgn(b))) {
        OPERATIONS[operation - NODE_ADD](value, a, b);
    } else if (operation == NODE_NEGATE || operation == NODE_ABS) {
        (operation == NODE_ABS ? mpq_abs : mpq_neg)(value, a);
    } else if (node_rounds(operation)) {
        round_exactly(value, operation, a);
    } else if (operation == NODE_MIN || operation == NODE_MAX) {
        mpq_set(value, (mpq_cmp(a, b) < 0) == (operation == NODE_MIN) ? a : b);
    } else if (operation >= NODE_LESS && operation < NODE_CHOOSE) {
        mpq_set_ui(value, compares(operation, mpq_cmp(a, b)), 1);
    } else if (operation == NODE_POW && mpz_cmp_ui(mpq_denref(b), 1) == 0 &&
               mpz_cmpabs_ui(mpq_numref(b), MOST_POWER) <= 0 && (mpq_sgn(a) || mpq_sgn(b) >= 0)) {
        mpz_pow_ui(mpq_numref(value), mpq_numref(a), mpz_get_ui(mpq_numref(b)));
        mpz_pow_ui(mpq_denref(value), mpq_denref(a), mpz_get_ui(mpq_numref(b)));
        if (mpq_sgn(b) < 0)
            mpq_inv(value, value);
    } else {
        return false;
    }
    return mpz_sizeinbase(mpq_numref(value), 2) + mpz_sizeinbase(mpq_denref(value), 2) <= MOST_BITS;
}

/* Correctly rounded, as gcc folds a call. NAN if it has no value. */
static double by_formula(const struct flow *flow, const double operands[3])
{
    const struct builtin *builtin =
        flow->kind == FLOW_CALL ? builtin_find(flow->text, flow->count) : NULL;
    struct formula formula = {0};
    struct problem problem;
    int nodes[3] = {0};
    mpq_t number;
    if (flow->kind == FLOW_CALL && (!builtin || flow->input))
        return NAN;
    mpq_init(number);
    for (int i = 0; i < flow->count; i++) {
        mpq_set_d(number, operands[i]);
        nodes[i] = formula_add_number(&formula, number);
    }
    mpq_clear(number);
    formula_finish(&formula, builtin
                                 ? formula_add_builtin(&formula, builtin, nodes, &problem)
                                 : formula_operate(&formula, flow->operation, nodes[0], nodes[1]));
    MPFR_DECL_INIT(value, 53);
    const double result =
        formula.count && formula_constant(value, &formula) ? mpfr_get_d(value, MPFR_RNDN) : NAN;
    formula_clear(&formula);
    return result;
}

bool flow_compute_as_machine(double *value, const struct flow *flow, const double operands[3])
{
    const double a = operands[0], b = operands[1];
    const enum node_kind operation = flow->kind == FLOW_OPERATION ? flow->operation : NODE_CALL;
    const double plain[NODE_KIND_COUNT] = {[NODE_NEGATE] = -a,
                                           [NODE_ABS] = fabs(a),
                                           [NODE_FLOOR] = floor(a),
                                           [NODE_CEIL] = ceil(a),
                                           [NODE_TRUNC] = trunc(a),
                                           [NODE_RINT] = rint(a),
                                           [NODE_ROUND] = round(a),
                                           [NODE_ADD] = a + b,
                                           [NODE_SUBTRACT] = a - b,
                                           [NODE_MULTIPLY] = a * b,
                                           [NODE_DIVIDE] = b != 0 ? a / b : NAN,
                                           [NODE_MIN] = real_min(a, b),
                                           [NODE_MAX] = real_max(a, b)};
    if (operation >= NODE_LESS)
        *value = compares(operation, (a > b) - (a < b));
    else if (operation == NODE_CALL && is_among(flow->text, "! && ||"))
        *value = *flow->text == '!'   ? a == 0
                 : *flow->text == '&' ? a != 0 && b != 0
                                      : a != 0 || b != 0;
    else if (operation == NODE_CALL && is_among(flow->text, "mod fmod"))
        *value = b == 0 ? NAN : fmod(a, b) + (*flow->text == 'm' && fmod(a, b) * b < 0 ? b : 0);
    else if (operation == NODE_CALL || operation == NODE_POW ||
             (operation >= NODE_SQRT && operation <= NODE_ERF))
        *value = by_formula(flow, operands);
    else
        *value = plain[operation];
    return real_is_finite(*value);
}
