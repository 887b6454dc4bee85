/* Tables, and the reading of their cells. */
#include "emit/template.h"

#include "kernel/note.h"

#include <inttypes.h>

/* A polynomial's constants, with one of them in two parts, and a row's stretch. */
enum { MAX_COLUMNS = 16 };

/* One C array: a whole table, or one of its columns where the target splits them. */
struct printed_array {
    int table;
    int count, columns[MAX_COLUMNS]; /* widest first, so that rows need the least padding */
    int widths[MAX_COLUMNS];         /* in characters */
};

static struct printed_array array_holding(const struct outcome *outcome, int column)
{
    const struct tables *tables = &outcome->program->tables;
    const struct column *own = &tables->columns[column];
    const bool splits = is_split(outcome, own->table);
    struct printed_array array = {.table = own->table};
    for (int bits = 64; bits >= 8; bits /= 2)
        for (int i = tables->count - 1; i >= 0; i--)
            if ((splits ? i == column : tables->columns[i].table == own->table) &&
                type_bits(tables->columns[i].type) == bits)
                array.columns[array.count++] = i;
    return array;
}

void add_row_pointer(struct text *text, const struct symbols *symbols, int column,
                     const char *index)
{
    const struct tables *tables = &symbols->outcome->program->tables;
    const struct table_symbols *own = &symbols->tables[tables->columns[column].table];
    if (column_has_knots(tables, column))
        text_printf(text, "const %s_t", type_name(tables->columns[column].type));
    else
        text_printf(text, "const struct %s", own->row_type);
    text_printf(text, " *const %s = &%s[%s]", own->row_pointer, symbols->arrays[column], index);
}

bool is_read_through_row(const struct outcome *outcome, int column)
{
    return array_holding(outcome, column).count > 1 ||
           column_has_knots(&outcome->program->tables, column);
}

void add_cell(struct text *text, const struct symbols *symbols, int column, const char *index,
              const char *macro)
{
    const struct outcome *outcome = symbols->outcome;
    const struct column *own = &outcome->program->tables.columns[column];
    const char *row = symbols->tables[own->table].row_pointer;
    add_prefix(text, outcome->reference->spec);
    text_printf(text, "_%s(", macro);
    if (column_has_knots(&outcome->program->tables, column))
        text_printf(text, "%s[%s])", row, index);
    else if (is_read_through_row(outcome, column))
        text_printf(text, "%s->%s)", row, own->name);
    else
        text_printf(text, "%s[%s])", symbols->arrays[column], index);
}

/* How an AVR reads a cell of any of the tables' types. */
static void add_reader(struct text *text, const struct tables *tables)
{
    static const char *const reads[] = {
        "pgm_read_byte(&(cell))", "pgm_read_word(&(cell))", "pgm_read_dword(&(cell))",
        ("(pgm_read_dword(&(cell)) \\\n"
         "    | ((uint64_t)pgm_read_dword((const char *)&(cell) + 4) << 32))")};
    unsigned types = 0, sizes = 0;
    for (int i = 0; i < tables->count; i++) {
        types |= 1U << tables->columns[i].type;
        sizes |= (unsigned)type_bits(tables->columns[i].type) / 8;
    }
    const int widest = (sizes >= 2) + (sizes >= 4) + (sizes >= 8);
    if (is_power_of_two(types)) {
        text_printf(text, "%s((%s_t)%s)", widest == 3 ? "\\\n    " : "",
                    type_name(tables->columns[0].type), reads[widest]);
        return;
    }
    text_printf(text,
                "__extension__({ \\\n    const union { uint%d_t bits; __typeof__(cell) value; } "
                "read_ = { \\\n    ",
                8 << widest);
    for (int i = 0; i < widest; i++)
        if (sizes >> i & 1)
            text_printf(text, "sizeof(cell) == %d ? %s : %s", 1 << i, reads[i],
                        sizes & low_mask(i) || widest == 3 ? "\\\n    " : "");
    text_printf(text, "%s}; read_.value; })", reads[widest]);
}

static void add_number(struct text *text, const struct column *column, size_t row)
{
    const int64_t number = column->cells[row];
    if (number == type_min(column->type) && type_bits(column->type) > 16 && number)
        add_literal(text, number, column->type, false);
    else
        text_printf(text, "%" PRId64 "%s", number, type_is_signed(column->type) ? "" : "u");
}

static void add_padded_number(struct text *text, const struct column *column, size_t row, int width)
{
    struct text number = {0};
    add_number(&number, column, row);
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
            add_number(&number, column, row);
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
            add_padded_number(text, &tables->columns[array->columns[i]], row, array->widths[i]);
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

static void add_struct(struct text *text, const struct symbols *symbols,
                       const struct printed_array *array)
{
    const struct outcome *outcome = symbols->outcome;
    const char *row_type = symbols->tables[array->table].row_type;
    text_add(text, "\n/* The constants of one piece");
    add_owner(text, &outcome->program->tables.table[array->table]);
    text_printf(text, ", the widest first. */\nstruct %s {\n", row_type);
    for (int i = 0; i < array->count; i++) {
        const struct column *column = &outcome->program->tables.columns[array->columns[i]];
        const char *type = type_name(column->type);
        text_printf(text, "    %s_t %s;", type, column->name);
        if (column->fraction_bits != NO_FRACTION_BITS)
            text_printf(text, "%*s/* Q%d */",
                        (int)(sizeof "uint32c10" - strlen(type) - strlen(column->name)), "",
                        column->fraction_bits);
        text_add_char(text, '\n');
    }
    text_printf(text, "};\n\nstatic const struct %s", row_type);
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
            add_padded_number(text, column, row, array->widths[0] + 1);
            text_add_char(text, ',');
        }
        if (tables->table[array->table].kind != TABLE_KNOTS || first + 1 < column->count)
            add_served(text, tables->table[array->table].served, first,
                       (first + each < column->count ? first + each : column->count) - 1);
        text_add_char(text, '\n');
    }
}

static void add_meaning(struct text *text, const struct outcome *outcome,
                        const struct column *column)
{
    const struct table *table = &outcome->program->tables.table[column->table];
    struct text words = {0};
    text_printf(&words, "For each %s", table->row ? table->row : "piece");
    add_owner(&words, table);
    text_printf(&words, ": %s", column->meaning ? column->meaning : "its value");
    if (column->meaning && column->fraction_bits != NO_FRACTION_BITS)
        text_printf(&words, " in Q%d", column->fraction_bits);
    text_add(&words, table->kind == TABLE_KNOTS ? ". It ends at the next knot." : ".");
    if (table->served)
        text_printf(&words, " Each line is for the values of `%s` beside it.",
                    variable_name(outcome, column->table));
    text_add_char(text, '\n');
    add_comment(text, 0, words.data);
    text_clear(&words);
}

static void add_array(struct text *text, const struct symbols *symbols, struct printed_array *array)
{
    const struct outcome *outcome = symbols->outcome;
    const struct spec *spec = outcome->reference->spec;
    const struct tables *tables = &outcome->program->tables;
    const struct column *first = &tables->columns[array->columns[0]];
    measure_columns(array, tables);
    if (array->count == 1) {
        add_meaning(text, outcome, first);
        text_printf(text, "static const %s_t", type_name(first->type));
    } else {
        add_struct(text, symbols, array);
    }
    struct text declarator = {0};
    text_printf(&declarator, "%s[%zu] ", symbols->arrays[array->columns[0]], first->count);
    add_prefix(&declarator, spec);
    text_add(&declarator, "_FLASH = {");
    const bool fits = strlen(strrchr(text->data, '\n')) + declarator.length <= LINE_WIDTH;
    text_printf(text, "%s%s\n", fits ? " " : "\n", declarator.data);
    text_clear(&declarator);
    if (array->count == 1)
        add_cells(text, tables, array);
    else
        add_rows(text, outcome, array);
    text_add(text, "};\n");
}

static bool reads_low_byte(const struct program *program)
{
    bool reads = false;
    for (int i = 0; i < program->function_count; i++) {
        const struct kernel *kernel = &program->functions[i]->kernel;
        for (int j = 0; j < kernel->count; j++)
            reads |= kernel_reads_low_byte(kernel, &kernel->steps[j]);
    }
    return reads;
}

static void add_low_reader(struct text *text, const struct outcome *outcome, const char *reading)
{
    text_add(text, "#define ");
    add_prefix(text, outcome->reference->spec);
    text_printf(text, "_READ_LOW_BYTE(cell) %s\n", reading);
}

static void add_flash_macros(struct text *text, const struct outcome *outcome)
{
    struct fields fields;
    fields_init(&fields, outcome);
    const struct tables *tables = &outcome->program->tables;
    const struct target *target = outcome->reference->spec->target;
    add_reader(fields_add(&fields, "reader"), tables);
    if (tables_bytes(tables, target) > AVR_TABLE_REACH ||
        tables_largest_array(tables, target) > INT16_ARRAY_REACH)
        text_add(fields_add(&fields, "too_large"), "#error \"An AVR cannot address these tables. "
                                                   "Generate them again for the target avr.\"\n");
    if (reads_low_byte(outcome->program)) {
        add_low_reader(fields_add(&fields, "avr_low"), outcome, "pgm_read_byte(&(cell))");
        add_low_reader(fields_add(&fields, "low"), outcome, "((uint8_t)(cell))");
    }
    template_fill(text, "templates/flash.c.in", &fields);
}

void add_tables(struct text *text, const struct symbols *symbols)
{
    const struct outcome *outcome = symbols->outcome;
    if (outcome->program->tables.count)
        add_flash_macros(text, outcome);
    for (int column = outcome->program->tables.count - 1; column >= 0; column--) {
        struct printed_array array = array_holding(outcome, column);
        if (array.columns[0] == column)
            add_array(text, symbols, &array);
    }
}
