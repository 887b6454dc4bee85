/* Within the table stage: text becomes rows of cells, one row at a time. */
#ifndef FPGEN_TABLE_ROWS_H
#define FPGEN_TABLE_ROWS_H

#include "base/text.h"

enum { MOST_CELLS = 1024 }; /* any further ones are passed over */

struct rows {
    const char *at;
    char separator; /* ' ' for runs of spaces */
    int next_line;
    /* The current row. */
    int line;
    bool is_comment, has_open_quote;
    int count; /* up to the last that is not empty */
    size_t starts[MOST_CELLS];
    struct text cells;
};

void rows_init(struct rows *rows, const char *text, char separator);
void rows_clear(struct rows *rows);

/* Moves to the next row that has anything in it. */
bool rows_next(struct rows *rows);

/* Trimmed, with single spaces within; empty past the row's end. */
const char *rows_cell(const struct rows *rows, int column);

/* How many of the row's cells are numbers, and in `width` one past the last of them. */
int rows_count_numbers(const struct rows *rows, int *width);

/* The separator that gives the most rows of numbers. */
char rows_find_separator(const char *text);

#endif
