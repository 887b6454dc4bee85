/* Bounds as they are printed: rounded outwards, so that each is still true. */
#ifndef FPGEN_BASE_FIGURE_H
#define FPGEN_BASE_FIGURE_H

struct figure {
    char text[40];
};

/* With three decimals, or as many more as keep it from seeming to reach its limit. */
struct figure figure_of_error(double error, double limit);

/* With so many significant digits. */
struct figure figure_above(double value, int digits);
struct figure figure_below(double value, int digits);

#endif
