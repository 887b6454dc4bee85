/* The header's types: a routine's settings, its context and its result. */
#include "emit/template.h"
#include "emit/wording.h"
#include <inttypes.h>
#include <string.h>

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
        text_printf(&words, "%d: ", i + 1);
        add_variable_coding(&words, setting);
        text_printf(&words, ", from code %" PRId64 " to %" PRId64 ".", setting->min, setting->max);
        add_comment(text, INDENT, words.data);
        add_member(text, setting->type, setting->identifier);
        text_clear(&words);
    }
    text_printf(text, "} %s_settings;\n", spec->name);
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
    static const char lead[] = "     * ";
    const struct spec *spec = outcome->reference->spec;
    text_add(text, "\ntypedef struct {\n");
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct output *output = &spec->outputs[i];
        struct text line = {0};
        text_add(text, "    /*\n");
        if (strcmp(output->function_text, output->format.name) != 0) {
            text_printf(&line, "%s = %s", output->format.name, output->function_text);
            add_comment_lines(text, lead, line.data);
            text_clear(&line);
        }
        text_add(&line, "It is given");
        add_output_coding(&line, &output->format);
        text_add(&line, output->format.period
                            ? ". It wraps, and its error is measured around the circle. "
                            : ". ");
        add_range_words(&line, outcome, i);
        add_comment_lines(text, lead, line.data);
        text_clear(&line);
        add_error_words(&line, outcome, i);
        if (outcome->verdict.outputs[i].max_error > 0)
            text_printf(&line, ". In its own units, that is at most %s%s%s",
                        output_in_units(output, outcome->verdict.outputs[i].max_error, 3).text,
                        output->format.unit ? " " : "",
                        output->format.unit ? output->format.unit : "");
        text_add_char(&line, '.');
        add_comment_lines(text, lead, line.data);
        text_clear(&line);
        text_add(text, "     */\n");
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
