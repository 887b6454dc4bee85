#include "kernel/tables.h"

#include <stdlib.h>

#include "base/memory.h"

int tables_add(struct tables *tables, struct column column)
{
    tables->columns[tables->count] = column;
    return tables->count++;
}

void tables_append(struct tables *tables, const struct tables *other, bool as_seeds,
                   const char *input_name)
{
    const int rows = as_seeds ? TABLE_SEEDS : TABLE_ROWS;
    for (int i = 0; i < other->count; i++) {
        struct column column = other->columns[i];
        column.table += rows;
        column.cells = memory_copy(column.cells, column.count, sizeof *column.cells);
        (void)tables_add(tables, column);
    }
    if (other->row_starts[TABLE_ROWS])
        tables->row_starts[rows] = memory_copy(
            other->row_starts[TABLE_ROWS], tables_row_count(other, TABLE_ROWS), sizeof(int64_t));
    tables->start_names[rows] =
        other->start_names[TABLE_ROWS] ? other->start_names[TABLE_ROWS] : input_name;
}

size_t tables_row_bytes(const struct tables *tables, int table, const struct target *target)
{
    size_t bytes = 0, alignment = 1;
    for (int i = 0; i < tables->count; i++) {
        const size_t size = (size_t)type_bits(tables->columns[i].type) / 8;
        if (tables->columns[i].table != table)
            continue;
        bytes += size;
        if (size > alignment && !target->splits_tables)
            alignment = size;
    }
    return (bytes + alignment - 1) / alignment * alignment;
}

size_t tables_row_count(const struct tables *tables, int table)
{
    for (int i = 0; i < tables->count; i++)
        if (tables->columns[i].table == table)
            return tables->columns[i].count;
    return 0;
}

size_t tables_bytes(const struct tables *tables, const struct target *target)
{
    size_t bytes = 0;
    for (int table = 0; table < TABLE_COUNT; table++)
        bytes += tables_row_count(tables, table) * tables_row_bytes(tables, table, target);
    return bytes;
}

size_t tables_largest_array(const struct tables *tables, const struct target *target)
{
    size_t largest = 0;
    for (const struct column *c = tables->columns; c < tables->columns + tables->count; c++) {
        const size_t each = target->splits_tables ? (size_t)type_bits(c->type) / 8
                                                  : tables_row_bytes(tables, c->table, target);
        largest = c->count * each > largest ? c->count * each : largest;
    }
    return largest;
}

bool tables_fit(const struct tables *tables, int64_t bytes, const struct target *target)
{
    return tables_bytes(tables, target) <= (uint64_t)bytes &&
           (!target->array_reach ||
            tables_largest_array(tables, target) <= (uint64_t)target->array_reach);
}

void tables_clear(struct tables *tables)
{
    for (int i = 0; i < tables->count; i++)
        free(tables->columns[i].cells);
    tables->count = 0;
    for (int table = 0; table < TABLE_COUNT; table++) {
        free(tables->row_starts[table]);
        tables->row_starts[table] = NULL;
    }
}
