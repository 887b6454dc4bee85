/* --from: a starting config for a source file or a table. */
#ifndef FPGEN_CORE_STARTER_H
#define FPGEN_CORE_STARTER_H

#include "core/request.h"

/* `choices` may be NULL. It gets a JSON list of all the file's functions and tables, each with the
 * override that chooses it. */
MUST_CHECK bool starter_write(struct text *text, struct text *choices,
                              const struct request *request, struct problem *problem);

#endif
