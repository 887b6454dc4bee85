/* The constant tables that a kernel reads, kept as columns. */
#ifndef FPGEN_KERNEL_TABLES_H
#define FPGEN_KERNEL_TABLES_H

#include "base/type.h"
#include "target/target.h"

enum { TABLE_ROWS, TABLE_STARTS, TABLE_COUNT, MAX_COLUMNS = 16 };

/* The start of a row that no input reaches. */
#define ROW_UNUSED INT64_MAX

struct column {
    const char *name;
    int table;
    enum type type;
    size_t count;
    int64_t *cells;    /* NULL while only its price is of interest */
    int fraction_bits; /* for the reader; may be NO_FRACTION_BITS */
};

struct tables {
    struct column columns[MAX_COLUMNS];
    int count;
    /* For the reader: the least value of one variable that each row serves. It may be NULL. */
    int64_t *row_starts;
    const char *start_name; /* NULL for the input */
};

/* Takes ownership of the cells. */
int tables_add(struct tables *tables, struct column column);
/* A row's size as the target lays it out, with the widest column first. */
size_t tables_row_bytes(const struct tables *tables, int table, const struct target *target);
size_t tables_row_count(const struct tables *tables, int table);
size_t tables_bytes(const struct tables *tables, const struct target *target);
/* The size of the largest C array that they become. */
size_t tables_largest_array(const struct tables *tables, const struct target *target);
void tables_clear(struct tables *tables);

#endif
