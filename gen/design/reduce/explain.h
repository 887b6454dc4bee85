/* Says what a finished program does beyond the clamp of its input. */
#ifndef FPGEN_DESIGN_REDUCE_EXPLAIN_H
#define FPGEN_DESIGN_REDUCE_EXPLAIN_H

#include "kernel/program.h"

/* It is true of any clamp. */
extern const char clamp_heading[];

/* Replaces that heading with one that says more, where the program's own steps prove it. */
void explain_clamps(struct program *program, const struct spec *spec, bool is_embedded);

#endif
