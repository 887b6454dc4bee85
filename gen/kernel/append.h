/* Copies the steps of one kernel into another. */
#ifndef FPGEN_KERNEL_APPEND_H
#define FPGEN_KERNEL_APPEND_H

#include "kernel/kernel.h"

struct program;

/* Appends the steps of `source` with those values for its inputs, and gives its results. */
void kernel_append(int results[MAX_RESULTS], struct kernel *kernel, const struct kernel *source,
                   const int *inputs);

/* A copy in which each function that is called only there is written out, as a compiler does it. */
void kernel_inline(struct kernel *inlined, const struct kernel *source,
                   const struct program *program);
/* A copy with no calls or loops left in it. The program has what it calls; else it may be NULL. */
void kernel_unroll(struct kernel *unrolled, const struct kernel *source,
                   const struct program *program);

/* Puts a clamp in front of a kernel of one input. The name and its note may be NULL. */
void kernel_clamp_input(struct kernel *kernel, struct span domain, const char *name,
                        const char *note);

/* Does that if the kernel could otherwise trap, at an input outside the domain. */
void kernel_guard(struct kernel *kernel, struct span domain);

#endif
