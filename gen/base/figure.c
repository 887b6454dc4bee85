#include "base/figure.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <mpfr.h>

/* The few operations that give a figure may move it this much. So 100 * 0.001 is still 0.1. */
#define DOUBLE_ROUNDING (4 * DBL_EPSILON)

static struct figure rounded_up(const char *format, int digits, double value)
{
    struct figure figure;
    MPFR_DECL_INIT(exact, DBL_MANT_DIG);
    mpfr_set_d(exact, value * (value < 0 ? 1 + DOUBLE_ROUNDING : 1 - DOUBLE_ROUNDING) + 0.0,
               MPFR_RNDN);
    (void)mpfr_snprintf(figure.text, sizeof figure.text, format, digits, exact);
    return figure;
}

struct figure figure_of_error(double error, double limit)
{
    struct figure figure;
    int digits = 3;
    do
        figure = rounded_up("%.*RUf", digits++, error);
    while (error < limit && strtod(figure.text, NULL) >= limit && digits < 10);
    return figure;
}

struct figure figure_above(double value, int digits)
{
    return rounded_up("%.*RUg", digits, value);
}

struct figure figure_below(double value, int digits)
{
    struct figure figure = figure_above(-value, digits);
    (void)snprintf(figure.text, sizeof figure.text, "%.*g", digits,
                   0.0 - strtod(figure.text, NULL));
    return figure;
}
