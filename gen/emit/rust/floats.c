/* The float form in Rust. It always works on the bits. */
#include "emit/rust/printer.h"

void rust_add_conversions(struct text *text, const struct symbols *symbols)
{
    const struct float_form *form = symbols->outcome->floats;
    for (int i = 0; i < form->count; i++) {
        struct text words = {0};
        describe_conversion(&words, &form->conversions[i]);
        rust_add_kernel(text, symbols, &form->conversions[i].function,
                        symbols->conversions[i].of_bits, &words);
    }
}

void rust_add_float_struct(struct text *text, const struct spec *spec)
{
    text_add(
        text,
        "\n/// The same results as values.\n#[derive(Clone, Copy, Debug, PartialEq)]\npub struct ");
    add_struct_name(text, spec, "values");
    text_add(text, " {\n");
    for (int i = 0; i < spec_result_count(spec); i++) {
        text_add(text, "    /// In its own units.\n    pub ");
        rust_add_name(text, spec->outputs[i].format.identifier);
        text_add(text, ": f32,\n");
    }
    text_add(text, "}\n");
}

static void add_values(struct rust_function *own, const struct symbols *symbols, int indent)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    struct text fields = {0}, value = {0};
    for (int i = 0; i < spec_result_count(spec); i++) {
        struct text name = {0};
        rust_add_name(&name, spec->lists_outputs ? spec->outputs[i].format.identifier : "");
        text_printf(&value, "%s(%s%s%s)",
                    symbols->conversions[symbols->outcome->floats->of_result[i]].of_bits,
                    symbols->results, name.length ? "." : "", text_string(&name));
        own->body.is_too_wide |= value.length > MOST_CALL_WIDTH;
        text_printf(&fields, "%s%sf32::from_bits(%s)\n", text_string(&name),
                    name.length ? ": " : "", value.data);
        text_clear(&name);
        text_clear(&value);
    }
    if (spec->lists_outputs)
        rust_add_list(&own->body, indent, own->result.data, LIST_FIELDS, &fields, "");
    else
        text_printf(&own->body.text, "%*s%s", indent, "", fields.data);
    text_clear(&fields);
}

void rust_add_float_form(struct text *text, const struct symbols *symbols)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    const struct signature call = signature_of_call(spec);
    struct rust_function own = {
        .qualifiers = "pub ", .name = spec->float_name, .depth = call.from != NULL};
    const int indent = INDENT * (own.depth + 1);
    struct text arguments = {0}, head = {0};
    describe_float_form(&own.words, symbols->outcome);
    text_add(&own.parameters, !call.from ? "" : spec->state_count ? "&mut self\n" : "&self\n");
    for (int i = 0; i < spec_input_count(spec); i++) {
        struct text name = {0};
        const size_t start = own.body.text.length;
        rust_add_name(&name, call.arguments[i]);
        text_printf(&own.parameters, "%s: f32\n", name.data);
        text_printf(&arguments, "%s\n", name.data);
        text_printf(&own.body.text, "%*slet %s = %s(%s.to_bits());", indent, "", name.data,
                    symbols->conversions[symbols->outcome->floats->of_input[i]].of_bits, name.data);
        rust_end_line(&own.body, start);
        text_clear(&name);
    }
    text_printf(&head, "let %s = %s", symbols->results, call.from ? "self." : "");
    rust_add_name(&head, call.from ? "run" : spec->name);
    /* rustfmt would fill the lines of a long list of short names. */
    own.body.is_too_wide |=
        arguments.length + (size_t)spec_input_count(spec) + head.length + (size_t)indent >
        MOST_CALL_WIDTH + 2 * INDENT;
    rust_add_list(&own.body, indent, head.data, LIST_ARGUMENTS, &arguments, ";");
    text_clear(&head);
    if (spec->lists_outputs)
        add_struct_name(&own.result, spec, "values");
    else
        text_add(&own.result, "f32");
    add_values(&own, symbols, indent);
    rust_add_function(text, &own);
}
