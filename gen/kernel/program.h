/* A program: the kernels and the tables of one generated file. */
#ifndef FPGEN_KERNEL_PROGRAM_H
#define FPGEN_KERNEL_PROGRAM_H

#include "kernel/kernel.h"

/* The functions of one generated file. A function calls only those before it. */
enum role { ROLE_WAVE, ROLE_MAIN, ROLE_COSINE, ROLE_BOTH, ROLE_COUNT };

struct program {
    struct kernel functions[ROLE_COUNT]; /* with no steps where absent */
    struct tables tables;
    int degree;
    char form[160];    /* the method, in words */
    char formula[320]; /* the polynomial, which a step's note points to */
};

struct program *program_new(void);
void program_free(struct program *program);

static inline bool program_has(const struct program *program, enum role role)
{
    return program->functions[role].count > 0;
}

/*
 * Appends the steps of `source` with `input` for its input, and gives its results. With a program,
 * calls are replaced by the steps that they run.
 */
void kernel_append(int results[KERNEL_MAX_RESULTS], struct kernel *kernel,
                   const struct kernel *source, int input, const struct program *program);

bool program_uses_int64(const struct program *program);

/* One function with no calls left in it. */
void program_flatten(struct kernel *flat, const struct program *program, enum role role);

#endif
