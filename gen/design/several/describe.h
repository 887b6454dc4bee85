/* Words for the comments on stages, in the user's names and units. */
#ifndef FPGEN_DESCRIBE_H
#define FPGEN_DESCRIBE_H

#include "kernel/program.h"
#include "kernel/stage/stage.h"

/* Its formula, its scale and its range, to follow "`name` is". */
void describe_stage(struct text *text, const struct stages *stages, const struct stage *stage);
/* The lines of the comment above a part's function. */
void describe_part(struct text *text, const struct stages *stages, const struct stage *stage,
                   const struct program *part);

#endif
