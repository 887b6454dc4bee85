/* Estimates of time and flash on a kernel's target. */
#ifndef FPGEN_COST_COST_H
#define FPGEN_COST_COST_H

#include "kernel/program.h"

/* The steps from `first` on that some values need, as a part of a longer kernel. */
struct price cost_of_steps(const struct kernel *kernel, int first, const int *values, int count);

/* The slowest path through the main function, and its flash with all that it calls and reads. */
struct price cost_of_program(const struct program *program);

/* The same in whole numbers. */
struct price cost_estimate(const struct program *program);

/* The time of NAME_init, as a whole number. The program must have one. */
double cost_of_init(const struct program *program);
/* The multiplications that one call makes. */
int cost_multiplies(const struct program *program);

#endif
