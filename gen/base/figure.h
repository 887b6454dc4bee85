/* An error as it is printed. */
#ifndef FPGEN_BASE_FIGURE_H
#define FPGEN_BASE_FIGURE_H

struct figure {
    char text[40];
};

/* With three decimals, or as many more as keep it from seeming to reach its limit. */
struct figure figure_of_error(double error, double limit);

#endif
