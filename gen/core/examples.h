/* --example: the configs that are compiled in. */
#ifndef FPGEN_CORE_EXAMPLES_H
#define FPGEN_CORE_EXAMPLES_H

#include "base/embedded.h"
#include "base/problem.h"

/* Adds the config of that name, or with a NULL name the list of them all. */
MUST_CHECK bool examples_show(struct text *text, const char *name, struct problem *problem);

/* Of a config or a table among the embedded files; else NULL. */
const char *example_file_name(const struct embedded *file);

#endif
