/*
 * Truncated Taylor series with interval coefficients. Where term 0 of the variable is an interval,
 * term k of a result encloses f^(k)(x) / k! at every x in it.
 */
#ifndef FPGEN_READ_FORMULA_SERIES_H
#define FPGEN_READ_FORMULA_SERIES_H

#include "read/formula/formula.h"

enum { SERIES_MAX_TERMS = 8 };

/* A constant has one term; the others are zero and not stored. */
struct series {
    int terms;
    mpfi_t term[SERIES_MAX_TERMS];
};

/* Starts as the constant 0. */
void series_init(struct series *series, mpfr_prec_t precision);
void series_clear(struct series *series);
void series_resize(struct series *series, int terms);
mpfr_prec_t series_precision(const struct series *series);
bool series_is_finite(const struct series *series);

/* A result must not be one of the operands. */
void series_set(struct series *result, const struct series *a);
void series_add(struct series *result, const struct series *a, const struct series *b);
void series_subtract(struct series *result, const struct series *a, const struct series *b);
void series_multiply(struct series *result, const struct series *a, const struct series *b);
void series_square(struct series *result, const struct series *a);
void series_divide(struct series *result, const struct series *a, const struct series *b);
void series_negate(struct series *series);
void series_scale(struct series *series, const mpfi_t factor);

/* Sets term k of y from y' = slope u', given the terms of the slope below k. */
void series_integrate_term(struct series *y, int k, const struct series *slope,
                           const struct series *u);

/* y = f(u), for the functions from NODE_SQRT to NODE_ERF. */
enum enclosure series_function(struct series *y, enum node_kind function, const struct series *u);
enum enclosure series_power(struct series *y, const struct series *base,
                            const struct series *exponent);

typedef int (*number_function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

void interval_apply_increasing(mpfi_ptr y, mpfi_srcptr u, number_function function);

/* If `value` agrees with a whole number as formula_enclose_constant describes, sets it to that. */
void interval_settle(mpfi_t value);
/* Settles it, and says whether it is then one whole number. */
bool interval_is_integer(mpfi_t value);

/*
 * y = formula(x). It is ENCLOSURE_OK only if every comparison, abs, min and max takes one branch
 * over the whole of x, and every rounding one value, so that the formula is smooth there. With one
 * term, all but a comparison may take more. With named inputs, x has one series for each.
 */
enum enclosure formula_enclose(struct series *y, const struct formula *formula,
                               const struct series *x);
/* For one term, and the x at which the formula has a value. A choice that may go either way gives
 * the values of both of its arms. */
enum enclosure formula_enclose_loosely(struct series *y, const struct formula *formula,
                                       const struct series *x);

#endif
