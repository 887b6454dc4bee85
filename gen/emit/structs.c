/* The header's types: a routine's settings, its context and its result. */
#include "emit/wording.h"

static void add_member(struct text *text, enum type type, const char *name)
{
    text_printf(text, "    %s_t %s;\n", type_name(type), name);
}

static void add_settings(struct text *text, const struct spec *spec)
{
    text_printf(text,
                "\n/* Values that seldom change. Each has the number by which %s refuses it. "
                "*/\ntypedef struct {\n",
                spec->init_name);
    for (int i = 0; i < spec->setting_count; i++) {
        const struct format *setting = &spec->inputs[spec_argument_count(spec) + i];
        struct text words = {0};
        describe_setting(&words, spec, i);
        add_comment(text, INDENT, words.data);
        add_member(text, setting->type, setting->identifier);
        text_clear(&words);
    }
    text_printf(text, "} %s_settings;\n", spec->name);
}

static void add_state_member(struct text *text, const struct outcome *outcome, int state)
{
    const struct spec *spec = outcome->reference->spec;
    const struct format *format = &spec->inputs[state_variable(spec, state)];
    struct text words = {0};
    describe_state_member(&words, outcome, state);
    add_comment(text, INDENT, words.data);
    add_member(text, format->type, format->identifier);
    text_clear(&words);
}

/* The widest members come first, so that there is no padding between them. */
static void add_context(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct function *init =
        spec->setting_count ? outcome->program->functions[program_find(outcome->program, ROLE_INIT)]
                            : NULL;
    text_printf(text,
                "\n/* What %s %s. Its members may change when this file is generated again. "
                "*/\ntypedef struct {\n",
                spec->state_count ? spec->name : spec->init_name,
                spec->state_count ? "keeps" : "prepares");
    for (int bits = 64; bits >= 8; bits /= 2) {
        for (int i = 0; init && i < init->kernel.result_count; i++)
            if (type_bits(result_type(spec, init, i)) == bits)
                add_member(text, result_type(spec, init, i), init->signature.results[i]);
        for (int i = 0; i < spec->state_count; i++)
            if (type_bits(spec->inputs[state_variable(spec, i)].type) == bits)
                add_state_member(text, outcome, i);
    }
    text_printf(text, "} %s_context;\n", spec->name);
}

static void add_result(struct text *text, const struct outcome *outcome)
{

    const struct spec *spec = outcome->reference->spec;
    text_add(text, "\ntypedef struct {\n");
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct output *output = &spec->outputs[i];
        struct text words = {0};
        describe_result(&words, outcome, i);
        add_block_comment(text, INDENT, words.data);
        text_clear(&words);
        add_member(text, output->format.type, output->format.identifier);
    }
    text_printf(text, "} %s_result;\n", spec->name);
}

void add_structs(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    if (spec->setting_count)
        add_settings(text, spec);
    if (spec_has_context(spec))
        add_context(text, outcome);
    if (spec->lists_outputs)
        add_result(text, outcome);
}
