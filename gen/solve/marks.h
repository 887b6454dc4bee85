/* The user's own points, carried through the formula to input and output codes. */
#ifndef FPGEN_SOLVE_MARKS_H
#define FPGEN_SOLVE_MARKS_H

#include "kernel/program.h"
#include "reference/reference.h"

struct mark {
    double input, output; /* real codes */
    double miss;          /* of the true value there, which only a fitted curve has */
    const struct point *point;
};

struct marks {
    struct mark *item; /* those that the domain reaches */
    size_t count;
    double distance; /* the worst from the generated function, in LSB */
    const struct mark *farthest;
};

/* Between two codes, the error is taken to run straight. The caller frees the items.
 */
struct marks marks_find(const struct reference *reference, const struct program *program);

#endif
