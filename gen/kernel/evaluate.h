/* One step on one set of numbers, for the analyses. run.h does the same for many at once. */
#ifndef FPGEN_KERNEL_EVALUATE_H
#define FPGEN_KERNEL_EVALUATE_H

#include "base/problem.h"
#include "kernel/kernel.h"

/* A uint64 is held as its bits. False if the step would stop a run. */
MUST_CHECK bool evaluate_step(int64_t *result, const struct kernel *kernel, const struct step *step,
                              const int64_t operands[3]);

/* The first result of a kernel without calls. It may have loops. */
MUST_CHECK bool evaluate_kernel(int64_t *results, const struct kernel *kernel,
                                const int64_t *inputs);

struct program;
/* Its main function, with those that it calls. */
bool evaluate_program(int64_t *results, const struct program *program, const int64_t *inputs);

#endif
