#include "design/classic/derive.h"

#include <mpfr.h>

#include "base/number.h"

enum {
    TERMS = 3,
    PRECISION = 256,
    /* The error curve has a few broad humps, so this grid finds its height to many digits. */
    ERROR_GRID = 256,
};

/* Solves the three conditions for the coefficients of z, z^3 and z^5, and drops their signs. */
static void coefficients_init(mpfr_t coefficient[TERMS])
{
    mpfr_t m[TERMS][TERMS + 1], factor;
    mpfr_init2(factor, PRECISION);
    for (int column = 0; column <= TERMS; column++) {
        const unsigned long power = 2 * (unsigned long)column + 1;
        mpfr_inits2(PRECISION, m[0][column], m[1][column], m[2][column], (mpfr_ptr)NULL);
        mpfr_set_ui(m[0][column], 1, MPFR_RNDN);                       /* P(1) */
        mpfr_set_ui(m[1][column], power, MPFR_RNDN);                   /* P'(1) */
        mpfr_div_ui(m[2][column], m[0][column], power + 1, MPFR_RNDN); /* the integral over 0..1 */
    }
    mpfr_set_ui(m[1][TERMS], 0, MPFR_RNDN);
    mpfr_const_pi(factor, MPFR_RNDN);
    mpfr_ui_div(m[2][TERMS], 2, factor, MPFR_RNDN);
    for (int pivot = 0; pivot < TERMS; pivot++) {
        for (int row = 0; row < TERMS; row++) {
            mpfr_div(factor, m[row][pivot], m[pivot][pivot], MPFR_RNDN);
            mpfr_neg(factor, factor, MPFR_RNDN);
            for (int column = 0; row != pivot && column <= TERMS; column++)
                mpfr_fma(m[row][column], factor, m[pivot][column], m[row][column], MPFR_RNDN);
        }
    }
    for (int row = 0; row < TERMS; row++) {
        mpfr_init2(coefficient[row], PRECISION);
        mpfr_div(coefficient[row], m[row][TERMS], m[row][row], MPFR_RNDN);
        mpfr_abs(coefficient[row], coefficient[row], MPFR_RNDN);
        for (int column = 0; column <= TERMS; column++)
            mpfr_clear(m[row][column]);
    }
    mpfr_clear(factor);
}

static void coefficients_clear(mpfr_t coefficient[TERMS])
{
    for (int i = 0; i < TERMS; i++)
        mpfr_clear(coefficient[i]);
}

int classic_auto_fraction_bits(void)
{
    mpfr_t c[TERMS], z, square, p, sine, worst;
    coefficients_init(c);
    mpfr_inits2(PRECISION, z, square, p, sine, worst, (mpfr_ptr)NULL);
    mpfr_set_ui(worst, 0, MPFR_RNDN);
    for (unsigned long i = 0; i <= ERROR_GRID; i++) {
        mpfr_set_ui(z, i, MPFR_RNDN);
        mpfr_div_ui(z, z, ERROR_GRID, MPFR_RNDN);
        mpfr_sqr(square, z, MPFR_RNDN);
        mpfr_fms(p, square, c[2], c[1], MPFR_RNDN);
        mpfr_fma(p, square, p, c[0], MPFR_RNDN);
        mpfr_const_pi(sine, MPFR_RNDN);
        mpfr_mul(sine, sine, z, MPFR_RNDN);
        mpfr_div_2ui(sine, sine, 1, MPFR_RNDN);
        mpfr_sin(sine, sine, MPFR_RNDN);
        mpfr_fms(p, z, p, sine, MPFR_RNDN);
        if (mpfr_cmpabs(p, worst) > 0)
            mpfr_abs(worst, p, MPFR_RNDN);
    }
    const int bits = -(int)mpfr_get_exp(worst);
    mpfr_clears(z, square, p, sine, worst, (mpfr_ptr)NULL);
    coefficients_clear(c);
    return bits;
}

int classic_auto_quarter_turn_bits(double output_scale)
{
    /* The steepest step is the first, a5 scale / 2^n. */
    mpfr_t c[TERMS];
    coefficients_init(c);
    mpfr_mul_d(c[0], c[0], output_scale, MPFR_RNDN);
    const int n = int_max(0, (int)mpfr_get_exp(c[0]));
    coefficients_clear(c);
    return n;
}

struct classic_trial {
    int word_bits, n, p, q, r, a;
    mpz_t A1, B1, C1, t;
};

static bool fits(const struct classic_trial *trial, const mpz_t value)
{
    return mpz_sgn(value) >= 0 && mpz_sizeinbase(value, 2) <= (size_t)trial->word_bits;
}

static bool round_constant(mpz_t constant, const struct classic_trial *trial,
                           const mpfr_t coefficient, int exponent)
{
    MPFR_DECL_INIT(scaled, PRECISION);
    mpfr_mul_2si(scaled, coefficient, exponent, MPFR_RNDN);
    mpfr_get_z(constant, scaled, MPFR_RNDN);
    return fits(trial, constant);
}

/* t = y (t / 2^shift), which must fit. */
static bool scale_by(struct classic_trial *trial, unsigned long y, int shift)
{
    mpz_fdiv_q_2exp(trial->t, trial->t, (mp_bitcnt_t)shift);
    mpz_mul_ui(trial->t, trial->t, y);
    return fits(trial, trial->t);
}

/* t = constant - t / 2^shift, which must fit. */
static bool subtract_from(struct classic_trial *trial, const mpz_t constant, int shift)
{
    mpz_fdiv_q_2exp(trial->t, trial->t, (mp_bitcnt_t)shift);
    mpz_sub(trial->t, constant, trial->t);
    return fits(trial, trial->t);
}

static bool steps_fit(struct classic_trial *trial, unsigned long y)
{
    mpz_set(trial->t, trial->C1);
    if (!scale_by(trial, y, 0) || !scale_by(trial, y, trial->n) ||
        !subtract_from(trial, trial->B1, trial->r) || !scale_by(trial, y, trial->n) ||
        !scale_by(trial, y, trial->n) || !subtract_from(trial, trial->A1, trial->p - trial->q) ||
        !scale_by(trial, y, trial->n))
        return false;
    /* Adding the rounding half sets the lowest clear bit at or above its own. */
    mpz_setbit(trial->t, mpz_scan0(trial->t, (mp_bitcnt_t)(trial->q - trial->a - 1)));
    return fits(trial, trial->t);
}

static bool trial_holds(struct classic_trial *trial, mpfr_t c[TERMS])
{
    if (!round_constant(trial->A1, trial, c[0], trial->q) ||
        !round_constant(trial->B1, trial, c[1], trial->p) ||
        !round_constant(trial->C1, trial, c[2], trial->r + trial->p - trial->n))
        return false;
    /* From the top, where a trial that fails does so at once. */
    for (unsigned long y = 1UL << trial->n; y > 0; y--)
        if (!steps_fit(trial, y))
            return false;
    return true;
}

/* No coefficient is under 2^-8 or so, and so no larger exponent can fit. */
static bool search_exponents(struct classic_trial *trial, mpfr_t c[TERMS])
{
    const int most = trial->word_bits + 8;
    for (trial->p = most; trial->p > trial->a; trial->p--)
        for (trial->q = trial->p; trial->q > trial->a; trial->q--)
            for (trial->r = most - trial->p; trial->r >= 0; trial->r--)
                if (trial_holds(trial, c))
                    return true;
    return false;
}

static uint64_t to_word(const mpz_t value)
{
    uint64_t word = 0;
    mpz_export(&word, NULL, 1, sizeof word, 0, 0, value);
    return word;
}

bool classic_derive(struct classic *classic, int word_bits, int n, int a)
{
    mpfr_t c[TERMS];
    coefficients_init(c);
    struct classic_trial trial = {.word_bits = word_bits, .n = n, .a = a};
    mpz_inits(trial.A1, trial.B1, trial.C1, trial.t, NULL);
    const bool found = n < word_bits && search_exponents(&trial, c);
    if (found)
        *classic = (struct classic){
            .a5 = mpfr_get_d(c[0], MPFR_RNDN),
            .b5 = mpfr_get_d(c[1], MPFR_RNDN),
            .c5 = mpfr_get_d(c[2], MPFR_RNDN),
            .n = n,
            .p = trial.p,
            .q = trial.q,
            .r = trial.r,
            .a = a,
            .A1 = to_word(trial.A1),
            .B1 = to_word(trial.B1),
            .C1 = to_word(trial.C1),
        };
    mpz_clears(trial.A1, trial.B1, trial.C1, trial.t, NULL);
    coefficients_clear(c);
    return found;
}
