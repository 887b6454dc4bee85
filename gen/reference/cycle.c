/*
 * Finds how a formula repeats. The arguments of its sines and roundings suggest a rate and some
 * origins, and values at real inputs decide among them. The result only steers the search.
 */
#include "reference/sources.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    PROBES = 12,
    TWELFTHS = 12,
    SLOPE_PROBES = 256,
    MOST_HARMONIC = 64, /* of the slowest term, that a faster one may be a fraction of */
    MOST_MULTIPLE = 4,  /* of the terms' common rate, as sin(x)^2 repeats at twice that of sin(x) */
    ORIGINS = 8,        /* in a turn of one term */
    AGREEING_BITS = 100, /* far below any accident, and above what cancellation leaves */
};

struct cycle *cycle_new(void)
{
    struct cycle *cycle = memory_new(1, sizeof *cycle);
    mpfr_inits2(CYCLE_PRECISION, cycle->rate, cycle->origin, (mpfr_ptr)NULL);
    return cycle;
}

void cycle_free(struct cycle *cycle)
{
    if (cycle)
        mpfr_clears(cycle->rate, cycle->origin, (mpfr_ptr)NULL);
    free(cycle);
}

static bool is_integer(double *whole, const mpfr_t value)
{
    MPFR_DECL_INIT(rest, CYCLE_PRECISION);
    *whole = round(mpfr_get_d(value, MPFR_RNDN));
    mpfr_sub_d(rest, value, *whole, MPFR_RNDN);
    return fabs(*whole) < 0x1p52 &&
           fabs(mpfr_get_d(rest, MPFR_RNDN)) < power_of_two(-AGREEING_BITS);
}

void cycle_find_period(struct cycle *cycle)
{
    MPFR_DECL_INIT(value, CYCLE_PRECISION);
    double period = 0, quarters = 0;
    mpfr_ui_div(value, 1, cycle->rate, MPFR_RNDN);
    if (!is_integer(&period, value) || period < LEAST_PERIOD || period > 0x1p32)
        return;
    mpfr_set_d(value, period, MPFR_RNDN);
    mpfr_fmod(value, cycle->origin, value, MPFR_RNDN);
    mpfr_mul_2ui(value, value, 2, MPFR_RNDN);
    if (!is_integer(&quarters, value))
        return;
    cycle->period = (int64_t)period;
    cycle->start = (int64_t)ceil(quarters / 4);
    cycle->quarters_late = (int)(4 * cycle->start - (int64_t)quarters);
}

/* The rate of a term in turns a code, and a code at which its argument is 0. */
static bool find_term(mpfr_t rate, mpfr_t zero, const struct spec *spec, const struct node *node)
{
    const bool is_wave = node->kind >= NODE_SIN && node->kind <= NODE_TAN;
    if (!node->has_x || !(is_wave || node_rounds(node->kind)))
        return false;
    const int64_t code = spec->input.min + (spec->input.max - spec->input.min) * 5 / 13;
    const struct formula argument = formula_part(&spec->output.formula, node->operand[0]);
    struct series x, y;
    series_init(&x, CYCLE_PRECISION);
    series_init(&y, CYCLE_PRECISION);
    exact_set_variable(&x, spec, code, code, 3);
    const bool is_linear = formula_enclose(&y, &argument, &x) == ENCLOSURE_OK && y.terms == 3 &&
                           series_is_finite(&y) && mpfi_is_zero(y.term[2]) &&
                           !mpfi_has_zero(y.term[1]);
    if (is_linear) {
        mpfr_div(zero, &y.term[0]->left, &y.term[1]->left, MPFR_RNDN);
        mpfr_d_sub(zero, (double)code, zero, MPFR_RNDN);
        mpfr_const_pi(rate, MPFR_RNDN);
        mpfr_mul_2ui(rate, rate, 1, MPFR_RNDN);
        if (!is_wave)
            mpfr_set_ui(rate, 1, MPFR_RNDN);
        mpfr_div(rate, &y.term[1]->left, rate, MPFR_RNDN);
        mpfr_abs(rate, rate, MPFR_RNDN);
    }
    series_clear(&x);
    series_clear(&y);
    return is_linear;
}

/* Sets the rate that all terms share, and the origin of one. */
static bool find_common_rate(struct cycle *cycle, const struct spec *spec)
{
    MPFR_DECL_INIT(rate, CYCLE_PRECISION);
    MPFR_DECL_INIT(zero, CYCLE_PRECISION);
    bool found = false;
    for (const struct node *node = spec->output.formula.nodes;
         node <= formula_root(&spec->output.formula); node++) {
        if (!find_term(rate, zero, spec, node))
            continue;
        if (!found) {
            mpfr_set(cycle->rate, rate, MPFR_RNDN);
            mpfr_set(cycle->origin, zero, MPFR_RNDN);
            found = true;
        }
        if (mpfr_less_p(rate, cycle->rate)) {
            mpfr_set(zero, rate, MPFR_RNDN);
            mpfr_set(rate, cycle->rate, MPFR_RNDN);
            mpfr_set(cycle->rate, zero, MPFR_RNDN);
        }
        mpfr_div(rate, rate, cycle->rate, MPFR_RNDN);
        mpfr_set(zero, rate, MPFR_RNDN);
        unsigned long parts = 1;
        for (double whole; parts <= MOST_HARMONIC && !is_integer(&whole, zero); parts++)
            mpfr_add(zero, zero, rate, MPFR_RNDN);
        if (parts > MOST_HARMONIC)
            return false;
        mpfr_div_ui(cycle->rate, cycle->rate, parts, MPFR_RNDN);
    }
    return found;
}

static bool value_at_turn(mpfi_t value, const struct cycle *cycle, const struct spec *spec,
                          double turns, int parts)
{
    mpfi_set_d(value, turns);
    mpfi_div_si(value, value, parts);
    mpfi_div_fr(value, value, cycle->rate);
    mpfi_add_fr(value, value, cycle->origin);
    return exact_value_at(value, spec, value);
}

/* Whether f(shift + sign t) = parity f(t) about some level, for t in turns. The shift is in
 * twelfths. */
static bool holds(double *level, const struct cycle *cycle, const struct spec *spec, int shift,
                  int sign, int parity)
{
    mpfi_t a, b, first;
    mpfi_init2(a, CYCLE_PRECISION);
    mpfi_init2(b, CYCLE_PRECISION);
    mpfi_init2(first, CYCLE_PRECISION);
    mpfi_set_ui(first, 0);
    uint64_t seed = 0;
    bool ok = true;
    for (int i = 0; ok && i < PROBES; i++) {
        const double t = (double)(random_next(&seed) >> 24) * 0x1p-40 * TWELFTHS;
        ok = value_at_turn(a, cycle, spec, t, TWELFTHS) &&
             value_at_turn(b, cycle, spec, shift + sign * t, TWELFTHS);
        (parity < 0 ? mpfi_add : mpfi_sub)(a, a, b);
        if (i == 0 && parity < 0)
            mpfi_set(first, a);
        mpfi_sub(a, a, first);
        ok = ok && fabs(mpfi_get_d(a)) < power_of_two(-AGREEING_BITS);
    }
    if (ok && parity < 0)
        *level = mpfi_get_d(first) / 2;
    mpfi_clear(a);
    mpfi_clear(b);
    mpfi_clear(first);
    return ok;
}

/* With a period, exact repeats matter more than a mirror between the codes. */
static bool is_on_codes(struct cycle *cycle, const struct spec *spec)
{
    cycle_find_period(cycle);
    return cycle->period || !spec->period;
}

/* Moves the origin to a centre of oddness if there is one, or else of evenness. */
static void find_origin(struct cycle *cycle, const struct spec *spec)
{
    MPFR_DECL_INIT(step, CYCLE_PRECISION);
    MPFR_DECL_INIT(first, CYCLE_PRECISION);
    mpfr_set(first, cycle->origin, MPFR_RNDN);
    for (int parity = -1; parity <= 1; parity += 2) {
        for (int i = 0; i < ORIGINS / 2; i++) {
            mpfr_d_div(step, (double)i / ORIGINS, cycle->rate, MPFR_RNDN);
            mpfr_add(cycle->origin, first, step, MPFR_RNDN);
            cycle->parity = parity;
            if (holds(&cycle->level, cycle, spec, 0, -1, parity) && is_on_codes(cycle, spec))
                return;
        }
    }
    cycle->parity = 0;
    mpfr_set_d(cycle->origin, round(spec->input.offset.value), MPFR_RNDN);
}

static void measure(struct cycle *cycle, const struct spec *spec)
{
    mpfi_t value;
    mpfi_init2(value, CYCLE_PRECISION);
    double before = 0, first_half = 0;
    for (int i = 0; i <= SLOPE_PROBES; i++) {
        const double now =
            value_at_turn(value, cycle, spec, i + 0.5, SLOPE_PROBES) ? mpfi_get_d(value) : before;
        cycle->steepness = i ? real_max(cycle->steepness, fabs(now - before) * SLOPE_PROBES) : 0;
        first_half += 2 * i < SLOPE_PROBES ? now - cycle->level : 0;
        before = now;
    }
    cycle->falls = first_half < 0;
    mpfi_clear(value);
}

/* Takes the rate if the formula repeats at it. */
static bool try_rate(struct cycle *cycle, const struct reference *reference)
{
    return holds(NULL, cycle, reference->spec, TWELFTHS, 1, 1) && audit_cycle(reference, cycle);
}

/* The formula may repeat within its period, as sin(x)^2 does. That counts if it is on whole codes.
 */
static void find_rate_within_period(struct cycle *cycle, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    double turns = 0;
    const bool has_terms = find_common_rate(cycle, spec);
    if (!has_terms)
        mpfr_set_d(cycle->origin, round(spec->input.offset.value), MPFR_RNDN);
    mpfr_mul_d(cycle->rate, cycle->rate, (double)spec->period, MPFR_RNDN);
    if (!has_terms || !is_integer(&turns, cycle->rate))
        turns = 0;
    for (int multiple = MOST_MULTIPLE; multiple >= 0; multiple--) {
        const int64_t parts =
            multiple && turns > 0 ? i64_common_factor(multiple * (int64_t)turns, spec->period) : 1;
        mpfr_set_d(cycle->rate, (double)parts, MPFR_RNDN);
        mpfr_div_d(cycle->rate, cycle->rate, (double)spec->period, MPFR_RNDN);
        if (parts > 1 && spec->period / parts >= LEAST_PERIOD && try_rate(cycle, reference))
            return;
    }
}

static bool find_rate(struct cycle *cycle, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    if (spec->period) {
        find_rate_within_period(cycle, reference);
        return true;
    }
    MPFR_DECL_INIT(common, CYCLE_PRECISION);
    const bool has_terms = find_common_rate(cycle, spec);
    mpfr_set(common, cycle->rate, MPFR_RNDN);
    for (int multiple = MOST_MULTIPLE; has_terms && multiple > 0; multiple--) {
        mpfr_mul_si(cycle->rate, common, multiple, MPFR_RNDN);
        if (try_rate(cycle, reference))
            return mpfr_get_d(cycle->rate, MPFR_RNDN) *
                       (double)(spec->input.max - spec->input.min + 1) >=
                   0.5;
    }
    /* The terms miss an argument that is no line, but the formula's tree does not. */
    mpfi_t codes;
    mpfi_init2(codes, FORMULA_LAST_PRECISION);
    const bool repeats = spec_repeats_often(codes, spec);
    if (repeats)
        mpfr_ui_div(cycle->rate, 1, &codes->left, MPFR_RNDN);
    if (!has_terms)
        mpfr_set_d(cycle->origin, round(spec->input.offset.value), MPFR_RNDN);
    mpfi_clear(codes);
    return repeats;
}

struct cycle *cycle_of_formula(const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    struct cycle *cycle = cycle_new();
    if (!find_rate(cycle, reference)) {
        cycle_free(cycle);
        return NULL;
    }
    cycle->negates = holds(&cycle->level, cycle, spec, 6, 1, -1);
    find_origin(cycle, spec);
    cycle_find_period(cycle);
    measure(cycle, spec);
    return cycle;
}
