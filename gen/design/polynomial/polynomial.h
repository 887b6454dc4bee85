/* A polynomial with integer constants, and the program that evaluates it. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_POLYNOMIAL_H
#define FPGEN_DESIGN_POLYNOMIAL_POLYNOMIAL_H

#include "design/polynomial/horner.h"

/* A plan with its integers: c(k) is constant[row][k] x sign(k) / 2^sum_fraction_bits. */
struct polynomial {
    const struct model *model;
    struct horner_plan plan;
    int64_t (*constant)[FIT_MAX_TERMS];
};

struct horner_steps {
    int y;
    int constant[FIT_MAX_TERMS]; /* a step with one row, else a column */
    struct stage_steps last;
};

/* Sets each constant to its real coefficient, rounded. */
void polynomial_round(struct polynomial *polynomial);

/* Builds the front and y in a kernel, with their tables in an emptied program. False if some step
 * has no type. */
MUST_CHECK bool polynomial_build(struct horner_steps *steps, struct kernel *kernel,
                                 struct program *program, const struct polynomial *polynomial,
                                 bool tunable);

/* Builds the whole program, and gives its score: infinity if the spec does not allow it. */
double polynomial_assemble(struct program *program, struct kernel *scratch,
                           const struct polynomial *polynomial);

/* Notes where each row of an assembled program's table starts. */
void polynomial_label_rows(struct program *program, const struct model *model,
                           enum table_kind kind);

#endif
