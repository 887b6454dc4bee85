/* Tables in C, and the reading of their cells. */
#include "emit/cells.h"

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

static void add_struct(struct text *text, const struct symbols *symbols,
                       const struct printed_array *array)
{
    const struct outcome *outcome = symbols->outcome;
    const char *row_type = symbols->tables[array->table].row_type;
    text_printf(text, "struct %s {\n", row_type);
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

static void add_array(struct text *text, const struct symbols *symbols, struct printed_array *array)
{
    const struct outcome *outcome = symbols->outcome;
    const struct spec *spec = outcome->reference->spec;
    const struct tables *tables = &outcome->program->tables;
    const struct column *first = &tables->columns[array->columns[0]];
    struct text words = {0};
    describe_array(&words, outcome, array);
    text_add_char(text, '\n');
    add_comment(text, 0, words.data);
    text_clear(&words);
    if (array->count == 1) {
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
    add_array_cells(text, outcome, array, NULL);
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
