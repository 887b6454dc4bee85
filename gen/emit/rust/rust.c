#include "emit/rust/rust.h"

#include <stdlib.h>

#include "emit/rust/printer.h"

/* What the functions call. */
struct rust_needs {
    struct helper helpers[SYMBOL_COUNT];
    unsigned mins, maxes, quotients; /* their types, as bits */
};

static void find_needs(struct rust_needs *needs, const struct spec *spec,
                       const struct kernel *kernel)
{
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, kernel);
    for (int i = 0; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        const struct helper helper = helper_of(spec, kernel, step);
        const unsigned type = uses[i] ? 1U << step->type : 0;
        if (uses[i] && helper.symbol != NO_SYMBOL)
            needs->helpers[helper.symbol] = helper;
        needs->mins |= step->op == OP_MIN ? type : 0;
        needs->maxes |= step->op == OP_MAX ? type : 0;
        needs->quotients |=
            step->op == OP_DIVIDE && kernel->steps[step->operand[1]].op != OP_CONSTANT ? type : 0;
    }
}

/* One for each type. */
static void add_operations(struct text *text, const struct outcome *outcome, const char *path,
                           unsigned types, const char *name, const char *test)
{
    for (enum type type = 0; types >> type; type++) {
        struct fields fields;
        if (!(types >> type & 1))
            continue;
        fields_init(&fields, outcome);
        add_type(fields_add(&fields, "type"), outcome->reference->spec, type);
        text_add(fields_add(&fields, "operation"), name);
        text_add(fields_add(&fields, "test"), test);
        template_fill(text, path, &fields);
    }
}

static void add_helpers(struct text *text, const struct symbols *symbols)
{
    const struct outcome *outcome = symbols->outcome;
    struct rust_needs needs = {0};
    struct text module = {0};
    for (int i = 0; i < outcome->program->function_count; i++)
        if (outcome->program->functions[i]->signature.name)
            find_needs(&needs, outcome->reference->spec, &outcome->program->functions[i]->kernel);
    add_operations(&module, outcome, "templates/extreme.rs.in", needs.mins, "min", "<");
    add_operations(&module, outcome, "templates/extreme.rs.in", needs.maxes, "max", ">");
    add_operations(&module, outcome, "templates/divide.rs.in", needs.quotients, "", "");
    add_operations(&module, outcome, "templates/row.rs.in", outcome->program->tables.count > 0, "",
                   "");
    if (module.length)
        text_printf(text, "\n/// What a `const fn` cannot take from `core`.\nmod op {%s}\n",
                    module.data);
    text_clear(&module);
    for (enum symbol symbol = SYMBOL_HIGH_PRODUCT; symbol <= SYMBOL_MIXED_HIGH_PRODUCT; symbol++) {
        if (needs.helpers[symbol].symbol != symbol)
            continue;
        struct function *routine = helper_routine(outcome, &needs.helpers[symbol]);
        struct text words = {0};
        describe_routine(&words, routine);
        rust_add_kernel(text, symbols, routine, symbols->of[symbol], &words);
        free(routine);
    }
}

static void add_constant(struct text *text, const struct spec *spec, struct named_constant own)
{
    const bool is_real = own.value != round(own.value) || fabs(own.value) > 0x1p53;
    const size_t start = text->length;
    struct text value = {0};
    text_printf(text, "/// The %s%s.\n%s", text_starts_with(own.meaning, "the ") ? "" : "count of ",
                own.meaning + (text_starts_with(own.meaning, "the ") ? strlen("the ") : 0),
                is_real ? "#[allow(clippy::approx_constant, clippy::excessive_precision)]\n" : "");
    text_add(text, "pub const ");
    add_prefix(text, spec);
    text_printf(text, "_%s: ", own.suffix);
    if (is_real)
        text_add(text, "f64");
    else
        add_type(text, spec,
                 own.of_code                    ? own.of_code->type
                 : fabs(own.value) <= INT32_MAX ? TYPE_I32
                                                : TYPE_I64);
    text_printf(&value, is_real ? "%.17g" : "%.0f", own.value + 0.0);
    text_add(&value, is_real && !strpbrk(value.data, ".e") ? ".0" : "");
    const bool fits =
        strlen(strrchr(text->data + start, '\n')) + value.length + strlen(" = ") <= LINE_WIDTH;
    text_printf(text, " =%s%s;\n", fits ? " " : "\n    ", value.data);
    text_clear(&value);
}

static void add_classic_constant(struct text *text, const struct spec *spec,
                                 struct named_constant own)
{
    text_printf(text, "/// %s\nconst ", own.meaning);
    add_prefix(text, spec);
    text_printf(text, "_%s: u32 = %.0f;\n", own.suffix, own.value);
}

static void add_functions(struct text *text, const struct symbols *symbols, bool are_parts)
{
    const struct outcome *outcome = symbols->outcome;
    for (int i = 0; i < outcome->program->function_count; i++) {
        const struct function *function = outcome->program->functions[i];
        struct text words = {0};
        if ((function->signature.role == ROLE_PART) != are_parts || !symbols->functions[i] ||
            function->signature.from)
            continue;
        if (function->signature.role == ROLE_MAIN)
            describe_contract(&words, outcome);
        else
            describe_function(&words, outcome, function);
        rust_add_kernel(text, symbols, function, symbols->functions[i], &words);
    }
}

void emit_rust(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct symbols *symbols = symbols_new(outcome, &RUST_SYNTAX);
    struct text words = {0};
    struct fields fields;
    fields_init(&fields, outcome);
    struct text *banner = fields_add(&fields, "banner"), *code = fields_add(&fields, "code");
    add_banner(banner, "//", spec);
    text_add_char(&words, '\n');
    describe_method(&words, outcome);
    add_paragraphs(banner, "//", words.data);
    text_clear(&words);
    add_constants(code, spec, add_constant);
    add_classic_constants(code, outcome, add_classic_constant);
    rust_add_structs(code, outcome);
    if (outcome->floats && spec->lists_outputs)
        rust_add_float_struct(code, spec);
    if (spec_has_context(spec))
        rust_add_methods(code, symbols);
    add_functions(code, symbols, false);
    if (outcome->floats && !spec_has_context(spec))
        rust_add_float_form(code, symbols);
    add_functions(code, symbols, true);
    if (outcome->floats)
        rust_add_conversions(code, symbols);
    rust_add_tables(code, symbols);
    add_helpers(code, symbols);
    rust_add_tests(code, outcome);
    symbols_free(symbols);
    template_fill(text, "templates/source.rs.in", &fields);
}
