/* The constant tables that a kernel reads, kept as columns. */
#ifndef FPGEN_KERNEL_TABLES_H
#define FPGEN_KERNEL_TABLES_H

#include "base/type.h"
#include "target/target.h"

/* A polynomial may have one table of each kind: its rows, their starts, and the terms of a loop.
 * Knots have one more row than there are pieces. */
enum table_kind { TABLE_ROWS, TABLE_STARTS, TABLE_TERMS, TABLE_KNOTS };

/* The values of a variable that a row serves, in the order in which the row's own variable rises.
 */
struct served {
    int64_t from, to;
    bool is_used;
};

struct table {
    enum table_kind kind;
    /* The rest is for the reader. */
    const char *prefix;    /* of its part's names; may be empty */
    const char *result;    /* the name of its part's result; NULL if it is of no part */
    const char *row;       /* what one row is for; NULL for a piece */
    struct served *served; /* by each row; may be NULL */
    const char *variable;  /* whose values those are; NULL for the input */
};

struct column {
    const char *name;
    int table;
    enum type type;
    size_t count;
    int64_t *cells;      /* NULL while only its price is of interest */
    int fraction_bits;   /* for the reader; may be NO_FRACTION_BITS */
    const char *meaning; /* of a cell to its piece, as in "the slope"; NULL if it is the result */
};

/* A zeroed one is empty. */
struct tables {
    struct column *columns;
    struct table *table;
    int count, table_count;
};

static inline bool column_has_knots(const struct tables *tables, int64_t column)
{
    return tables->table[tables->columns[column].table].kind == TABLE_KNOTS;
}

/* The table of that kind, which is added if there is none. For the tables of one polynomial. */
int tables_find(struct tables *tables, enum table_kind kind);
/* Takes ownership of the cells. */
int tables_add(struct tables *tables, struct column column);
/* Adds copies of another's tables and columns, after its own. */
void tables_append(struct tables *tables, const struct tables *other);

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
