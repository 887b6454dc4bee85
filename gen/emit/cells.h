/* Within the emit stage: the arrays that tables become, and the lines of their cells. */
#ifndef FPGEN_EMIT_CELLS_H
#define FPGEN_EMIT_CELLS_H

#include "emit/template.h"

/* A polynomial's constants, with one of them in two parts, and a row's stretch. */
enum { MAX_COLUMNS = 16 };

/* One array: a whole table, or one of its columns where the target splits them. */
struct printed_array {
    int table;
    int count, columns[MAX_COLUMNS]; /* widest first, so that rows need the least padding */
    int widths[MAX_COLUMNS];         /* in characters */
    bool is_rust;                    /* whose numbers have no suffix */
};

struct printed_array array_holding(const struct outcome *outcome, int column);

/* The lines between its brackets. `row_type` starts each row of a struct in Rust, and is NULL in C.
 */
void add_array_cells(struct text *text, const struct outcome *outcome, struct printed_array *array,
                     const char *row_type);
/* The words for its comment: for one column, what that is; and for several, what a row is. */
void describe_array(struct text *words, const struct outcome *outcome,
                    const struct printed_array *array);

#endif
