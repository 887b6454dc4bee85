/* Within the verify stage: functions of several inputs, and their parts. */
#ifndef FPGEN_VERIFY_SEVERAL_H
#define FPGEN_VERIFY_SEVERAL_H

#include "kernel/stage/stage.h"
#include "verify/verify.h"

MUST_CHECK bool verify_several(struct verdict *verdict, const struct program *program,
                               const struct reference *reference,
                               const struct verify_options *options);

/* verify.c: all but the limits on the code itself. */
MUST_CHECK bool verify_kind(struct verdict *verdict, const struct program *program,
                            const struct reference *reference,
                            const struct verify_options *options);

/* lookup.c: for a kernel whose only stages are its inputs. It runs every tuple of the domain. */
enum fault verify_lookup(struct verdict *verdict, const struct program *program,
                         const struct stages *stages, const struct spec *spec);

/* tuples.c: runs the finished kernel against the formula as it was written, and sums the walk. Each
 * output has one suspect, which is tried first. */
enum fault run_tuples(struct verdict *verdict, const struct program *program,
                      const struct spec *spec, const struct tuple *suspects);

#endif
