/* Exact quotients of two lines, in each of their methods. */
#ifndef FPGEN_DESIGN_COMPOSE_QUOTIENT_H
#define FPGEN_DESIGN_COMPOSE_QUOTIENT_H

#include "design/search/search.h"
#include "kernel/linear.h"

enum quotient_method {
    QUOTIENT_LOOP,
    QUOTIENT_UNROLLED,
    QUOTIENT_DIVIDE,
    QUOTIENT_CORRECTED,
    QUOTIENT_METHOD_COUNT
};

struct quotient_request {
    const struct spec *spec;
    const struct search_options *options;
    const struct closed_form *form;
    struct span codes; /* that x may be */
    enum quotient_method method;
    enum linear_method linear; /* for a constant divisor */
    const char *words;         /* is set to the method's name */
};

/* Appends the form's rounded quotient to the main function. NO_VALUE if the method does not suit.
 */
int quotient_build(struct program *program, struct quotient_request *request, int x);

#endif
