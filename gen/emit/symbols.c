#include "emit/symbols.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool is_taken(const struct symbols *symbols, const char *name, size_t first)
{
    bool has = spec_is_public(symbols->outcome->reference->spec, name);
    for (size_t i = first; i < symbols->count; i++)
        has |= strcmp(symbols->taken[i], name) == 0;
    return has;
}

bool symbols_have(const struct symbols *symbols, const char *name)
{
    return is_taken(symbols, name, symbols->argument_count);
}

static const char *keep(struct symbols *symbols, char *name)
{
    symbols->taken = memory_grow(symbols->taken, symbols->count, sizeof(char *));
    return symbols->taken[symbols->count++] = name;
}

/* Clears the text. A name that is taken is lengthened. */
static const char *claim(struct symbols *symbols, struct text *name)
{
    while (is_taken(symbols, name->data, 0))
        text_add(name, "_own");
    const char *kept = keep(symbols, memory_copy_string(name->data));
    text_clear(name);
    return kept;
}

static void keep_arguments(struct symbols *symbols, const struct function *function)
{
    for (int i = 0; i < function->kernel.input_count; i++)
        keep(symbols, memory_copy_string(function->signature.arguments[i]));
    for (int i = 0; i < MAX_RESULTS && function->signature.results[i]; i++)
        keep(symbols, memory_copy_string(function->signature.results[i]));
}

static void name_table(struct symbols *symbols, int index)
{
    static const char *const KINDS[] = {[TABLE_ROWS] = "rows",
                                        [TABLE_STARTS] = "starts",
                                        [TABLE_TERMS] = "terms",
                                        [TABLE_KNOTS] = "knots"};
    const char *file = symbols->outcome->reference->spec->name, *array = NULL;
    const struct tables *tables = &symbols->outcome->program->tables;
    const struct table *table = &tables->table[index];
    const bool splits = is_split(symbols->outcome, index);
    struct text name = {0};
    for (int i = 0; i < tables->count; i++) {
        if (tables->columns[i].table != index)
            continue;
        if (splits || !array) {
            text_printf(&name, "%s_%s%s%s%s", file, table->prefix, KINDS[table->kind],
                        splits ? "_" : "", splits ? tables->columns[i].name : "");
            array = claim(symbols, &name);
        }
        symbols->arrays[i] = array;
    }
    if (table->kind != TABLE_ROWS && table->kind != TABLE_KNOTS)
        return;
    text_printf(&name, "%s%s", table->prefix, table->kind == TABLE_KNOTS ? "knot" : "row");
    symbols->tables[index].row_pointer = claim(symbols, &name);
    text_printf(&name, "%s_%s", file, symbols->tables[index].row_pointer);
    symbols->tables[index].row_type = claim(symbols, &name);
}

static void name_conversions(struct symbols *symbols)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    const struct float_form *form = symbols->outcome->floats;
    struct text name = {0};
    symbols->conversions = memory_new((size_t)form->count, sizeof *symbols->conversions);
    for (int i = 0; i < form->count; i++) {
        const struct conversion *own = &form->conversions[i];
        const char *side =
            own->is_result
                ? (spec->lists_outputs ? spec->outputs[own->variable].format.identifier : "result")
            : spec->lists_inputs ? spec->inputs[own->variable].identifier
                                 : "input";
        text_printf(&name, "%s_%.24s_%s", spec->name, side, own->is_result ? "bits" : "of_bits");
        symbols->conversions[i].of_bits = claim(symbols, &name);
        text_printf(&name, "%s_%.24s_%s", spec->name, side, own->is_result ? "value" : "code");
        symbols->conversions[i].of_floats = claim(symbols, &name);
    }
}

struct symbols *symbols_new(const struct outcome *outcome, const struct output_syntax *syntax)
{
    static const char *const ENDINGS[SYMBOL_COUNT] = {
        [SYMBOL_SHIFT_CHECK] = "needs_arithmetic_shift",
        [SYMBOL_WRAP_CHECK] = "needs_wrapping_casts",
        [SYMBOL_FLOAT_CHECK] = "needs_32_bit_floats",
        [SYMBOL_PRODUCT] = "product",
        [SYMBOL_SIGNED_PRODUCT] = "signed_product",
        [SYMBOL_MIXED_PRODUCT] = "mixed_product",
        [SYMBOL_WHOLE_PRODUCT] = "whole_product",
        [SYMBOL_HIGH_PRODUCT] = "high_product",
        [SYMBOL_SIGNED_HIGH_PRODUCT] = "signed_high_product",
        [SYMBOL_MIXED_HIGH_PRODUCT] = "mixed_high_product",
        [SYMBOL_SHIFT_LEFT] = "shift_left",
        [SYMBOL_LEADING_ZEROS] = "leading_zeros",

        [SYMBOL_INLINED] = "inlined"};
    const struct program *program = outcome->program;
    struct symbols *symbols = memory_new(1, sizeof *symbols);
    struct text name = {0};
    symbols->outcome = outcome;
    symbols->syntax = syntax;
    symbols->tables = memory_new((size_t)program->tables.table_count + 1, sizeof *symbols->tables);
    symbols->arrays = memory_new((size_t)program->tables.count + 1, sizeof(const char *));
    for (int i = 0; i < program->function_count; i++)
        keep_arguments(symbols, program->functions[i]);
    symbols->argument_count = symbols->count;
    for (int i = 0; i < SYMBOL_COUNT; i++) {
        text_printf(&name, "%s_%s", outcome->reference->spec->name, ENDINGS[i]);
        symbols->of[i] = claim(symbols, &name);
    }
    symbols->functions = memory_new((size_t)program->function_count, sizeof(const char *));
    for (int i = 0; i < program->function_count; i++) {
        const struct signature *signature = &program->functions[i]->signature;
        if (role_is_static(signature->role))
            text_printf(&name, "%s_%s", outcome->reference->spec->name, signature->name);
        symbols->functions[i] = name.length ? claim(symbols, &name) : signature->name;
    }
    if (outcome->reference->spec->setting_count) {
        text_add(&name, "refused");
        symbols->refused = claim(symbols, &name);
    }
    if (target_has_narrow_lanes(program->main->target)) {
        text_add(&name, "k");
        symbols->lane_constants = claim(symbols, &name);
    }
    for (int i = 0; i < program->tables.table_count; i++)
        name_table(symbols, i);
    if (outcome->floats || outcome->reference->spec->language == WRITES_RUST) {
        text_add(&name, "codes");
        symbols->results = claim(symbols, &name);
    }
    if (outcome->floats)
        name_conversions(symbols);
    return symbols;
}

void symbols_free(struct symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++)
        free(symbols->taken[i]);
    free(symbols->taken);
    free(symbols->tables);
    free(symbols->arrays);
    free(symbols->functions);
    free(symbols->conversions);
    free(symbols);
}
