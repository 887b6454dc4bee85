/* --from: a starting config for a source file or a table. */
#ifndef FPGEN_CORE_STARTER_H
#define FPGEN_CORE_STARTER_H

#include "cli/options.h"

MUST_CHECK bool starter_write(struct text *text, const struct options *options,
                              struct problem *problem);

#endif
