/* Makes one program a part of another. */
#ifndef FPGEN_KERNEL_EMBED_H
#define FPGEN_KERNEL_EMBED_H

#include "kernel/program.h"

/*
 * Appends the main function of `inner` to that of `program`, copies its tables, and gives its
 * result. The part says what its variables are called here.
 */
int program_embed(struct program *program, const struct program *inner, const int *inputs,
                  struct part part);

/* Makes the main function of `inner` a function of `program`, and gives its index. It takes over
 * the words of `inner`. */
int program_adopt(struct program *program, struct program *inner, const char *name,
                  const char *summary);

#endif
