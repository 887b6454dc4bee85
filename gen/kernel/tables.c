#include "kernel/tables.h"

#include <stdlib.h>

#include "base/memory.h"

static int add_table(struct tables *tables, struct table table)
{
    tables->table = memory_grow(tables->table, (size_t)tables->table_count, sizeof table);
    tables->table[tables->table_count] = table;
    return tables->table_count++;
}

int tables_find(struct tables *tables, enum table_kind kind)
{
    for (int i = 0; i < tables->table_count; i++)
        if (tables->table[i].kind == kind)
            return i;
    return add_table(tables, (struct table){.kind = kind, .prefix = ""});
}

int tables_add(struct tables *tables, struct column column)
{
    tables->columns = memory_grow(tables->columns, (size_t)tables->count, sizeof column);
    tables->columns[tables->count] = column;
    return tables->count++;
}

void tables_append(struct tables *tables, const struct tables *other)
{
    for (int i = 0; i < other->count; i++) {
        struct column column = other->columns[i];
        column.table += tables->table_count;
        column.cells = memory_copy(column.cells, column.count, sizeof *column.cells);
        (void)tables_add(tables, column);
    }
    for (int i = 0; i < other->table_count; i++) {
        struct table table = other->table[i];
        if (table.served)
            table.served =
                memory_copy(table.served, tables_row_count(other, i), sizeof *table.served);
        (void)add_table(tables, table);
    }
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
    for (int table = 0; table < tables->table_count; table++)
        bytes += tables_row_count(tables, table) * tables_row_bytes(tables, table, target);
    return bytes;
}

size_t tables_largest_array(const struct tables *tables, const struct target *target)
{
    size_t largest = 0;
    for (const struct column *c = tables->columns; c && c < tables->columns + tables->count; c++) {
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
    for (int i = 0; i < tables->table_count; i++)
        free(tables->table[i].served);
    free(tables->columns);
    free(tables->table);
    *tables = (struct tables){0};
}
