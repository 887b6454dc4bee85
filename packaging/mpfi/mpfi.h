/*
 * The part of MPFI's interface that fpgen uses, for the hosts that have no MPFI. Each result is the
 * narrowest interval of its precision that holds every exact result. An operand may be the result.
 * Nothing returns MPFI's flags of inexactness, which fpgen does not read.
 */
#ifndef FPGEN_MPFI_H
#define FPGEN_MPFI_H

#include <gmp.h>
#include <mpfr.h>

/* A zero is +0 at the left end, and -0 at the right. */
typedef struct {
    __mpfr_struct left, right;
} mpfi_t[1], *mpfi_ptr, mpfi_struct;
typedef const mpfi_struct *mpfi_srcptr;

void mpfi_init2(mpfi_ptr y, mpfr_prec_t precision);
void mpfi_clear(mpfi_ptr y);
void mpfi_swap(mpfi_ptr a, mpfi_ptr b);
mpfr_prec_t mpfi_get_prec(mpfi_srcptr a);

int mpfi_nan_p(mpfi_srcptr a);
int mpfi_bounded_p(mpfi_srcptr a);
int mpfi_has_zero(mpfi_srcptr a);
int mpfi_is_zero(mpfi_srcptr a);
int mpfi_is_nonneg(mpfi_srcptr a);
int mpfi_is_nonpos(mpfi_srcptr a);
int mpfi_is_strictly_pos(mpfi_srcptr a);
int mpfi_is_strictly_neg(mpfi_srcptr a);
int mpfi_is_inside_fr(mpfr_srcptr x, mpfi_srcptr a);

double mpfi_get_d(mpfi_srcptr a);
void mpfi_mid(mpfr_ptr y, mpfi_srcptr a);
void mpfi_diam_abs(mpfr_ptr y, mpfi_srcptr a);
void mpfi_diam_rel(mpfr_ptr y, mpfi_srcptr a);
/* Relative, unless the interval holds 0. */
void mpfi_diam(mpfr_ptr y, mpfi_srcptr a);

void mpfi_set(mpfi_ptr y, mpfi_srcptr a);
void mpfi_set_fr(mpfi_ptr y, mpfr_srcptr x);
void mpfi_set_d(mpfi_ptr y, double x);
void mpfi_set_si(mpfi_ptr y, long x);
void mpfi_set_ui(mpfi_ptr y, unsigned long x);
void mpfi_set_q(mpfi_ptr y, mpq_srcptr x);
void mpfi_interv_fr(mpfi_ptr y, mpfr_srcptr a, mpfr_srcptr b);
void mpfi_interv_d(mpfi_ptr y, double a, double b);
void mpfi_interv_si(mpfi_ptr y, long a, long b);
void mpfi_const_pi(mpfi_ptr y);
void mpfi_const_log2(mpfi_ptr y);
void mpfi_put(mpfi_ptr y, mpfi_srcptr a);
void mpfi_put_fr(mpfi_ptr y, mpfr_srcptr x);
/* If they do not meet, the left end is above the right. */
void mpfi_intersect(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);

void mpfi_neg(mpfi_ptr y, mpfi_srcptr a);
void mpfi_abs(mpfi_ptr y, mpfi_srcptr a);
void mpfi_add(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);
void mpfi_add_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x);
void mpfi_add_d(mpfi_ptr y, mpfi_srcptr a, double x);
void mpfi_add_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x);
void mpfi_sub(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);
void mpfi_sub_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x);
void mpfi_sub_d(mpfi_ptr y, mpfi_srcptr a, double x);
void mpfi_fr_sub(mpfi_ptr y, mpfr_srcptr x, mpfi_srcptr a);
void mpfi_ui_sub(mpfi_ptr y, unsigned long x, mpfi_srcptr a);
void mpfi_mul(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);
void mpfi_mul_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x);
void mpfi_mul_si(mpfi_ptr y, mpfi_srcptr a, long x);
void mpfi_mul_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x);
void mpfi_mul_q(mpfi_ptr y, mpfi_srcptr a, mpq_srcptr x);
void mpfi_mul_2ui(mpfi_ptr y, mpfi_srcptr a, unsigned long bits);
void mpfi_sqr(mpfi_ptr y, mpfi_srcptr a);
void mpfi_div(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b);
void mpfi_div_fr(mpfi_ptr y, mpfi_srcptr a, mpfr_srcptr x);
void mpfi_div_d(mpfi_ptr y, mpfi_srcptr a, double x);
void mpfi_div_si(mpfi_ptr y, mpfi_srcptr a, long x);
void mpfi_div_ui(mpfi_ptr y, mpfi_srcptr a, unsigned long x);
void mpfi_div_2ui(mpfi_ptr y, mpfi_srcptr a, unsigned long bits);
void mpfi_d_div(mpfi_ptr y, double x, mpfi_srcptr a);
void mpfi_q_div(mpfi_ptr y, mpq_srcptr x, mpfi_srcptr a);
void mpfi_inv(mpfi_ptr y, mpfi_srcptr a);

/* An end outside a function's domain gives NaN at that end. */
void mpfi_sqrt(mpfi_ptr y, mpfi_srcptr a);
void mpfi_exp(mpfi_ptr y, mpfi_srcptr a);
void mpfi_log(mpfi_ptr y, mpfi_srcptr a);
void mpfi_cosh(mpfi_ptr y, mpfi_srcptr a);
void mpfi_acos(mpfi_ptr y, mpfi_srcptr a);
void mpfi_sin(mpfi_ptr y, mpfi_srcptr a);
void mpfi_cos(mpfi_ptr y, mpfi_srcptr a);
void mpfi_tan(mpfi_ptr y, mpfi_srcptr a);

#endif
