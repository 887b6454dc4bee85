/* Within the emit stage: the steps that are written as a call, because a compiler needs that. */
#ifndef FPGEN_EMIT_HELPERS_H
#define FPGEN_EMIT_HELPERS_H

#include "emit/template.h"

struct helper {
    enum symbol symbol; /* NO_SYMBOL for a step that is written with C's own operator */
    const char *path;   /* of its template; NULL if it is printed from its steps */
    enum type parameters[2];
    bool swaps; /* it takes the second operand first */
};

struct helper helper_of(const struct spec *spec, const struct kernel *kernel,
                        const struct step *step);

/* For one that is printed from its steps. The caller frees it. */
struct function *helper_routine(const struct outcome *outcome, const struct helper *helper);
void describe_routine(struct text *words, const struct function *routine);

#endif
