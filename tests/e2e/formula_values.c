/*
 * Reads formulas, one a line, and prints how fpgen takes each: "refused", "warned", or its values
 * at the x that the arguments give.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "read/formula/formula.h"

static double value_at(const struct formula *formula, const char *x)
{
    mpfi_t value;
    mpfi_init2(value, FORMULA_LAST_PRECISION);
    mpfi_set_d(value, strtod(x, NULL));
    const double result =
        formula_enclose_at(value, formula, value) == ENCLOSURE_OK ? mpfi_get_d(value) : NAN;
    mpfi_clear(value);
    return result;
}

int main(int argc, char **argv)
{
    bool is_integer = true;
    for (int i = 1; i < argc; i++)
        is_integer &= !strchr(argv[i], '.');
    for (char line[4096]; fgets(line, sizeof line, stdin); (void)putchar('\n')) {
        struct warnings warnings = {0};
        const struct scope scope = {
            .has_x = true, .warnings = &warnings, .x_is_integer = is_integer};
        struct formula formula;
        struct problem problem;
        const bool ok = formula_parse(&formula, line, &scope, &problem);
        if (!ok || warnings.count)
            (void)printf(ok ? "warned" : "refused");
        for (int i = 1; ok && !warnings.count && i < argc; i++)
            (void)printf("%.17g ", value_at(&formula, argv[i]));
        formula_clear(&formula);
        warnings_clear(&warnings);
    }
    mpfr_free_cache();
    return 0;
}
