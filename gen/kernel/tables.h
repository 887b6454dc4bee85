/* The constant tables that a kernel reads, kept as columns. */
#ifndef FPGEN_KERNEL_TABLES_H
#define FPGEN_KERNEL_TABLES_H

#include "base/type.h"
#include "target/target.h"

/* A polynomial has rows, their starts, and the terms of a loop. So may a seed, in the same order.
 */
enum {
    TABLE_ROWS,
    TABLE_STARTS,
    TABLE_TERMS,
    TABLE_SEEDS,
    TABLE_SEED_STARTS,
    TABLE_SEED_TERMS,
    TABLE_COUNT,
    MAX_COLUMNS = 32
};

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
    int64_t *row_starts[TABLE_COUNT];
    const char *start_names[TABLE_COUNT]; /* NULL for the input */
};

/* Takes ownership of the cells. */
int tables_add(struct tables *tables, struct column column);
/* Adds copies of another's, whose input has that name here. */
void tables_append(struct tables *tables, const struct tables *other, bool as_seeds,
                   const char *input_name);

/* A row's size as the target lays it out, with the widest column first. */
size_t tables_row_bytes(const struct tables *tables, int table, const struct target *target);
size_t tables_row_count(const struct tables *tables, int table);
size_t tables_bytes(const struct tables *tables, const struct target *target);
/* The size of the largest C array that they become. */
size_t tables_largest_array(const struct tables *tables, const struct target *target);
/* Whether they are within so many bytes, and no array is too large for the target. */
bool tables_fit(const struct tables *tables, int64_t bytes, const struct target *target);
void tables_clear(struct tables *tables);

#endif
