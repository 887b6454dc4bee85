/* Within the emit stage: the steps that are written as a call, because a compiler needs that. */
#ifndef FPGEN_EMIT_HELPERS_H
#define FPGEN_EMIT_HELPERS_H

#include "emit/template.h"

struct helper {
    enum symbol symbol;
    const char *path; /* of its template */
    enum type operands[2];
};

/* NULL for a step that is written with C's own operator. */
const struct helper *helper_of(const struct spec *spec, const struct kernel *kernel,
                               const struct step *step);

#endif
