/* Adds built-in functions and the user's own names to a formula that is built node by node. */
#ifndef FPGEN_READ_FORMULA_ASSEMBLE_H
#define FPGEN_READ_FORMULA_ASSEMBLE_H

#include "read/formula/builtins.h"

/* Each gives its node. Past a limit, or for a text that is no formula, it gives NO_NODE and sets
 * the problem. */
int formula_add_builtin(struct formula *formula, const struct builtin *builtin,
                        const int arguments[BUILTIN_MAX_ARITY], struct problem *problem);
int formula_add_text(struct formula *formula, const char *text, const struct scope *scope,
                     struct problem *problem);

#endif
