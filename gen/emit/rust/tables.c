/* Tables in Rust. A `const fn` may read a constant, but not a static. */
#include "emit/rust/printer.h"

#include <ctype.h>

#include "emit/cells.h"

void rust_add_array_name(struct text *text, const struct symbols *symbols, int column)
{
    for (const char *c = symbols->arrays[column]; *c; c++)
        text_add_char(text, (char)toupper((unsigned char)*c));
}

static void add_row_type(struct text *text, const struct symbols *symbols,
                         const struct printed_array *array, struct text *name)
{
    const struct outcome *outcome = symbols->outcome;
    add_in_camel_case(name, symbols->tables[array->table].row_type +
                                strlen(outcome->reference->spec->name));
    text_add(name, "Cells");
    text_printf(text, "struct %s {\n", name->data);
    for (int i = 0; i < array->count; i++) {
        const struct column *column = &outcome->program->tables.columns[array->columns[i]];
        if (column->fraction_bits != NO_FRACTION_BITS)
            text_printf(text, "    /// In Q%d.\n", column->fraction_bits);
        text_printf(text, "    %s: ", column->name);
        add_type(text, outcome->reference->spec, column->type);
        text_add(text, ",\n");
    }
    text_add(text, "}\n\n");
}

void rust_add_tables(struct text *text, const struct symbols *symbols)
{
    const struct outcome *outcome = symbols->outcome;
    for (int column = outcome->program->tables.count - 1; column >= 0; column--) {
        const struct column *first = &outcome->program->tables.columns[column];
        struct printed_array array = array_holding(outcome, column);
        struct text words = {0}, type = {0};
        if (array.columns[0] != column)
            continue;
        describe_array(&words, outcome, &array);
        text_add_char(text, '\n');
        rust_add_doc(text, 0, &words);
        if (array.count > 1)
            add_row_type(text, symbols, &array, &type);
        else
            add_type(&type, outcome->reference->spec, first->type);
        text_add(text, "#[rustfmt::skip]\nconst ");
        rust_add_array_name(text, symbols, column);
        text_printf(text, ": &[%s; %zu] = &[\n", type.data, first->count);
        add_array_cells(text, outcome, &array, type.data);
        text_add(text, "];\n");
        text_clear(&type);
    }
}
