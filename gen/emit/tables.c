/* Tables, and the reading of their cells. */
#include "emit/template.h"

#include <inttypes.h>

static const char *const table_names[TABLE_COUNT] = {"rows", "starts"};

/* One C array: a whole table, or one of its columns where the target splits them. */
struct array {
    char name[32];
    int count, columns[MAX_COLUMNS]; /* widest first, so that rows need the least padding */
};

static struct array array_holding(const struct outcome *outcome, int column)
{
    const struct tables *tables = &outcome->program->tables;
    const struct column *own = &tables->columns[column];
    const bool splits = outcome->reference->spec->target->splits_tables && own->table == TABLE_ROWS;
    struct array array = {0};
    (void)snprintf(array.name, sizeof array.name, "%s%s%s", table_names[own->table],
                   splits ? "_" : "", splits ? own->name : "");
    for (int bits = 64; bits >= 8; bits /= 2)
        for (int i = tables->count - 1; i >= 0; i--)
            if ((splits ? i == column : tables->columns[i].table == own->table) &&
                type_bits(tables->columns[i].type) == bits)
                array.columns[array.count++] = i;
    return array;
}

static void add_reader_name(struct text *text, const struct spec *spec, enum type type)
{
    add_prefix(text, spec);
    text_printf(text, "_READ_%c%d", type_is_signed(type) ? 'I' : 'U', type_bits(type));
}

void add_cell(struct text *text, const struct outcome *outcome, int column, const char *row)
{
    const struct column *cells = &outcome->program->tables.columns[column];
    const struct array array = array_holding(outcome, column);
    add_reader_name(text, outcome->reference->spec, cells->type);
    text_printf(text, "(%s_%s[%s]", outcome->reference->spec->name, array.name, row);
    if (array.count > 1)
        text_printf(text, ".%s", cells->name);
    text_add_char(text, ')');
}

static void add_readers(struct text *text, const struct outcome *outcome, bool from_flash)
{
    const struct tables *tables = &outcome->program->tables;
    static const char *const reads[] = {
        "pgm_read_byte(&(cell))", "pgm_read_word(&(cell))", "pgm_read_dword(&(cell))",
        ("(pgm_read_dword(&(cell)) | \\\n"
         "    ((uint64_t)pgm_read_dword((const char *)&(cell) + 4) << 32))")};
    unsigned done = 0;
    for (int i = 0; i < tables->count; i++) {
        const enum type type = tables->columns[i].type;
        if (done >> type & 1)
            continue;
        done |= 1U << type;
        text_add(text, "#define ");
        add_reader_name(text, outcome->reference->spec, type);
        if (from_flash)
            text_printf(text, "(cell) ((%s_t)%s)\n", type_name(type), reads[type / 2]);
        else
            text_add(text, "(cell) (cell)\n");
    }
}

static void add_number(struct text *text, const struct column *column, size_t row)
{
    const int64_t number = column->cells[row];
    if (number == type_min(column->type) && type_bits(column->type) > 16 && number)
        add_literal(text, number, column->type, false);
    else
        text_printf(text, "%" PRId64 "%s", number, type_is_signed(column->type) ? "" : "u");
}

static void add_rows(struct text *text, const struct tables *tables, const int *order, int count)
{
    size_t column = LINE_WIDTH;
    for (size_t row = 0; row < tables->columns[order[0]].count; row++) {
        struct text item = {0};
        text_add(&item, count > 1 ? " {" : " ");
        for (int i = 0; i < count; i++) {
            text_add(&item, i ? ", " : "");
            add_number(&item, &tables->columns[order[i]], row);
        }
        text_add(&item, count > 1 ? "}," : ",");
        if (column + item.length > LINE_WIDTH) {
            text_add(text, "\n   ");
            column = 3;
        }
        text_add(text, item.data);
        column += item.length;
        text_clear(&item);
    }
}

static void add_array(struct text *text, const struct outcome *outcome, const struct array *array)
{
    const struct spec *spec = outcome->reference->spec;
    const struct tables *tables = &outcome->program->tables;
    const int *order = array->columns, count = array->count;
    const struct column *first = &tables->columns[order[0]];
    text_printf(text, "\n/* The %s of each piece. */\n", count > 1 ? "constants" : first->name);
    if (count == 1) {
        text_printf(text, "static const %s_t", type_name(tables->columns[order[0]].type));
    } else {
        text_printf(text, "struct %s_row {\n", spec->name);
        for (int i = 0; i < count; i++)
            text_printf(text, "    %s_t %s;\n", type_name(tables->columns[order[i]].type),
                        tables->columns[order[i]].name);
        text_printf(text, "};\n\nstatic const struct %s_row", spec->name);
    }
    text_printf(text, " %s_%s[%zu] ", spec->name, array->name, first->count);
    add_prefix(text, spec);
    text_add(text, "_FLASH = {");
    add_rows(text, tables, order, count);
    text_add(text, "\n};\n");
}

void add_table_macros(struct text *text, const struct outcome *outcome)
{
    if (!outcome->program->tables.count)
        return;
    struct fields fields;
    fields_init(&fields, outcome);
    const struct tables *tables = &outcome->program->tables;
    const struct target *target = outcome->reference->spec->target;
    struct text *flash = fields_add(&fields, "flash_readers");
    add_readers(flash, outcome, true);
    if (tables_bytes(tables, target) > AVR_TABLE_REACH ||
        tables_largest_array(tables, target) > INT16_ARRAY_REACH)
        text_add(flash, "#error \"An AVR cannot address these tables. Generate them again for the "
                        "target avr.\"\n");
    add_readers(fields_add(&fields, "plain_readers"), outcome, false);
    template_fill(text, "templates/flash.c.in", &fields);
}

void add_tables(struct text *text, const struct outcome *outcome)
{
    for (int column = outcome->program->tables.count - 1; column >= 0; column--) {
        const struct array array = array_holding(outcome, column);
        if (array.columns[0] == column)
            add_array(text, outcome, &array);
    }
}
