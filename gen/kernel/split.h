/* Moves the work that needs only settings into NAME_init. */
#ifndef FPGEN_SPLIT_H
#define FPGEN_SPLIT_H

#include "kernel/program.h"

/* Adds the functions with ROLE_INIT and ROLE_CALL, which together have the steps of the main one.
 * That becomes invalid if the context would be too large. */
void program_split(struct program *program, const struct spec *spec);

#endif
