#include "emit/cells.h"

#include <inttypes.h>

#include "kernel/note.h"

struct printed_array array_holding(const struct outcome *outcome, int column)
{
    const struct tables *tables = &outcome->program->tables;
    const struct column *own = &tables->columns[column];
    const bool splits = is_split(outcome, own->table);
    struct printed_array array = {.table = own->table,
                                  .is_rust = outcome->reference->spec->language == WRITES_RUST};
    for (int bits = 64; bits >= 8; bits /= 2)
        for (int i = tables->count - 1; i >= 0; i--)
            if ((splits ? i == column : tables->columns[i].table == own->table) &&
                type_bits(tables->columns[i].type) == bits)
                array.columns[array.count++] = i;
    return array;
}

bool is_read_through_row(const struct outcome *outcome, int column)
{
    return array_holding(outcome, column).count > 1 ||
           column_has_knots(&outcome->program->tables, column);
}

static void add_number(struct text *text, const struct printed_array *array,
                       const struct column *column, size_t row)
{
    const int64_t number = column->cells[row];
    if (array->is_rust)
        text_printf(text, type_is_signed(column->type) ? "%" PRId64 : "%" PRIu64, number);
    else if (number == type_min(column->type) && type_bits(column->type) > 16 && number)
        add_literal(text, number, column->type, false);
    else
        text_printf(text, "%" PRId64 "%s", number, type_is_signed(column->type) ? "" : "u");
}

static void add_padded_number(struct text *text, const struct printed_array *array,
                              const struct column *column, size_t row, int width)
{
    struct text number = {0};
    add_number(&number, array, column, row);
    text_printf(text, "%*s", width, number.data);
    text_clear(&number);
}

static void measure_columns(struct printed_array *array, const struct tables *tables)
{
    for (int i = 0; i < array->count; i++) {
        const struct column *column = &tables->columns[array->columns[i]];
        /* The first head stands after the comment's opening. */
        array->widths[i] = array->count > 1 ? (int)strlen(column->name) + 2 * (i == 0) : 0;
        for (size_t row = 0; row < column->count; row++) {
            struct text number = {0};
            add_number(&number, array, column, row);
            array->widths[i] = int_max(array->widths[i], (int)number.length);
            text_clear(&number);
        }
    }
}

/* What the rows from `first` to `last` serve. If that is not one run of values, only the first's.
 */
static void add_served(struct text *text, const struct served *served, size_t first, size_t last)
{
    while (served && first < last && !served[first].is_used)
        first++;
    while (served && first < last && !served[last].is_used)
        last--;
    if (!served || !served[first].is_used) {
        text_add(text, served ? " /* unused */" : "");
        return;
    }
    size_t end = first;
    while (end < last && served[end + 1].is_used &&
           i64_abs(served[end + 1].from - served[end].to) == 1)
        end++;
    const int64_t from = served[first].from, to = served[end].to;
    text_printf(text, " /* %" PRId64, from);
    if (to != from)
        text_printf(text, " %sto %" PRId64, to < from ? "down " : "", to);
    text_add(text, end < last ? ", ... */" : " */");
}

/* The cells' share of a line; the rest is for the indent and for what the rows serve. */
static int room_for_cells(const struct tables *tables, int table)
{
    enum { INDENT_AND_BRACES = 6 };
    const struct served *served = tables->table[table].served;
    int digits = 0;
    for (size_t row = 0; served && row < tables_row_count(tables, table); row++)
        digits = int_max(digits, int_max(snprintf(NULL, 0, "%" PRId64, served[row].from),
                                         snprintf(NULL, 0, "%" PRId64, served[row].to)));
    return LINE_WIDTH - INDENT_AND_BRACES -
           (served ? 2 * digits + (int)strlen(" /*  down to , ... */") : 0);
}

static const char *variable_name(const struct outcome *outcome, int table)
{
    const char *name = outcome->program->tables.table[table].variable;
    return name && strcmp(name, NOTE_INPUT) != 0
               ? name
               : outcome->program->functions[0]->signature.arguments[0];
}

/* As add_rows, with each cell's name before it. */
static void add_named_rows(struct text *text, const struct outcome *outcome,
                           const struct printed_array *array, const char *row_type)
{
    const struct tables *tables = &outcome->program->tables;
    for (size_t row = 0; row < tables->columns[array->columns[0]].count; row++) {
        int used = (int)strlen(row_type);
        text_printf(text, "    %s {", row_type);
        for (int i = 0; i < array->count; i++) {
            const struct column *column = &tables->columns[array->columns[i]];
            const int width = (int)strlen(column->name) + array->widths[i] + (int)strlen(", : ");
            const bool wraps = used + width + 2 > room_for_cells(tables, array->table);
            used = width + (wraps ? INDENT : used);
            text_printf(text, "%s%s%s: ", i ? "," : "", wraps ? "\n        " : " ", column->name);
            add_padded_number(text, array, column, row, array->widths[i]);
        }
        text_add(text, " },");
        add_served(text, tables->table[array->table].served, row, row);
        text_add_char(text, '\n');
    }
}

/* One row a line, or on more where it is too long for one. */
static void add_rows(struct text *text, const struct outcome *outcome,
                     const struct printed_array *array)
{
    const struct tables *tables = &outcome->program->tables;
    bool wraps[MAX_COLUMNS] = {0};
    text_add(text, "    /*");
    for (int i = 0, used = 0; i < array->count; i++) {
        wraps[i] = used + array->widths[i] + 2 > room_for_cells(tables, array->table);
        used = array->widths[i] + 2 + (wraps[i] ? 0 : used);
        text_printf(text, "%s%*s", wraps[i] ? "\n   " : "", array->widths[i] + (i ? 2 : -1),
                    tables->columns[array->columns[i]].name);
    }
    if (tables->table[array->table].served)
        text_printf(text, "      for `%s`", variable_name(outcome, array->table));
    text_add(text, " */\n");
    for (size_t row = 0; row < tables->columns[array->columns[0]].count; row++) {
        for (int i = 0; i < array->count; i++) {
            text_add(text, !i ? "    {" : wraps[i] ? ",\n     " : ", ");
            add_padded_number(text, array, &tables->columns[array->columns[i]], row,
                              array->widths[i]);
        }
        text_add(text, "},");
        add_served(text, tables->table[array->table].served, row, row);
        text_add_char(text, '\n');
    }
}

static void add_owner(struct text *text, const struct table *table)
{
    if (table->result)
        text_printf(text, " of `%s`", table->result);
}

/* One column, with a power of two of cells on each line. */
static void add_cells(struct text *text, const struct tables *tables,
                      const struct printed_array *array)
{
    const struct column *column = &tables->columns[array->columns[0]];
    const size_t each = (size_t)bit(
        bit_length((uint64_t)(room_for_cells(tables, array->table) / (array->widths[0] + 2)) / 2));
    for (size_t first = 0; first < column->count; first += each) {
        text_add(text, "   ");
        for (size_t row = first; row < first + each && row < column->count; row++) {
            add_padded_number(text, array, column, row, array->widths[0] + 1);
            text_add_char(text, ',');
        }
        if (tables->table[array->table].kind != TABLE_KNOTS || first + 1 < column->count)
            add_served(text, tables->table[array->table].served, first,
                       (first + each < column->count ? first + each : column->count) - 1);
        text_add_char(text, '\n');
    }
}

void add_array_cells(struct text *text, const struct outcome *outcome, struct printed_array *array,
                     const char *row_type)
{
    measure_columns(array, &outcome->program->tables);
    if (array->count == 1)
        add_cells(text, &outcome->program->tables, array);
    else if (row_type)
        add_named_rows(text, outcome, array, row_type);
    else
        add_rows(text, outcome, array);
}

void describe_array(struct text *words, const struct outcome *outcome,
                    const struct printed_array *array)
{
    const struct column *column = &outcome->program->tables.columns[array->columns[0]];
    const struct table *table = &outcome->program->tables.table[column->table];
    if (array->count > 1) {
        text_add(words, "The constants of one piece");
        add_owner(words, table);
        text_add(words, ", the widest first.");
        return;
    }
    text_printf(words, "For each %s", table->row ? table->row : "piece");
    add_owner(words, table);
    text_printf(words, ": %s", column->meaning ? column->meaning : "its value");
    if (column->meaning && column->fraction_bits != NO_FRACTION_BITS)
        text_printf(words, " in Q%d", column->fraction_bits);
    text_add(words, table->kind == TABLE_KNOTS ? ". It ends at the next knot." : ".");
    if (table->served)
        text_printf(words, " Each line is for the values of `%s` beside it.",
                    variable_name(outcome, column->table));
}
