/* Reads `output`, or each of `outputs`. */
#include "read/config/document.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

static enum key side_of(const struct spec *spec)
{
    return spec->lists_outputs ? KEY_OUTPUTS : KEY_OUTPUT;
}

static struct reader reader_of(const struct spec *spec, const struct reader *reader, int output)
{
    struct reader own = *reader;
    own.entries = spec->lists_outputs ? reader->document->outputs.of[output] : own.entries;
    return own;
}

static bool refuse_single_keys(const struct reader *reader)
{
    for (enum key key = KEY_OUTPUT; key < KEY_OUTPUTS; key++)
        if (reader->entries[key].text)
            return refuse_key(
                reader, key, "cannot be used with outputs",
                "give each format in outputs; --set outputs.NAME.KEY=VALUE reaches one");
    if (reader->entries[KEY_FUNCTION_RESULT].text)
        return refuse_key(reader, KEY_FUNCTION_RESULT, "cannot be used with outputs",
                          "give it in each of outputs that does not have the name of its result");
    return reader->document->outputs.count ||
           refuse_key(reader, KEY_OUTPUTS, "is empty",
                      "give each as { \"name\": ..., \"type\": ..., \"function\": ... }");
}

static bool read_result_names(struct spec *spec, const struct reader *reader)
{
    spec->lists_outputs = reader->entries[KEY_OUTPUTS].text != NULL;
    if (!spec->lists_outputs)
        return true;
    if (!refuse_single_keys(reader))
        return false;
    spec->output_count = reader->document->outputs.count;
    for (int i = 0; i < spec->output_count; i++) {
        const struct reader own = reader_of(spec, reader, i);
        if (!own.entries[KEY_OUTPUTS_NAME].text) {
            problem_set(own.problem, STATUS_BAD_INPUT, own.entries[KEY_OUTPUTS].key_place,
                        "this output has no name");
            return problem_fix(own.problem,
                               "add the name of its member in the result, as in \"name\": \"red\"");
        }
        if (!read_member_name(&spec->outputs[i].format, &own, KEY_OUTPUTS_NAME))
            return false;
        for (int j = 0; j < i; j++)
            if (strcasecmp(spec->outputs[i].format.name, spec->outputs[j].format.name) == 0)
                return refuse_key(&own, KEY_OUTPUTS_NAME,
                                  "is that of another output, or differs only in letter case",
                                  "rename one");
    }
    return true;
}

bool read_output_names(struct spec *spec, const struct reader *reader)
{
    if (!read_result_names(spec, reader))
        return false;
    add_state_outputs(spec);
    return true;
}

const char *output_result(const struct spec *spec, const struct reader *reader, int output)
{
    const struct reader own = reader_of(spec, reader, output);
    const enum key key = spec->lists_outputs ? KEY_OUTPUTS_FUNCTION_RESULT : KEY_FUNCTION_RESULT;
    free(read_text(&own, key));
    const char *result =
        own.entries[key].text ? own.entries[key].text : spec->outputs[output].format.name;
    return result && strcmp(result, "return") == 0 ? NULL : result;
}

static bool is_parameter(const struct scope *scope, const char *name)
{
    bool found = false;
    for (size_t i = 0; i < scope->parameter_count; i++)
        found |= strcmp(scope->parameters[i].name, name) == 0;
    return found;
}

/* With no function, it is the parameter of its name. */
static bool read_listed_function(struct output *output, const struct reader *own)
{
    const bool has_function = own->entries[KEY_OUTPUTS_FUNCTION].text != NULL;
    const enum key key = has_function ? KEY_OUTPUTS_FUNCTION : KEY_OUTPUTS_NAME;
    if (own->entries[KEY_OUTPUTS_FUNCTION_RESULT].text)
        return refuse_key(own, KEY_OUTPUTS_FUNCTION_RESULT, "is for a source file",
                          "add function_file, or write \"function\"");
    if (!has_function && !is_parameter(&own->scope, output->format.name)) {
        problem_set(own->problem, STATUS_BAD_INPUT, own->entries[KEY_OUTPUTS].key_place,
                    "%s has no function", output_title(output).text);
        return problem_fix(
            own->problem,
            "add its formula, as in \"function\": \"a + b\"; or give a source in function_file");
    }
    output->function_text = read_text(own, key);
    output->function_place = own->entries[key].place;
    return read_formula(&output->formula, own, &own->entries[key], output_title(output).text, true);
}

static bool read_next_values(struct spec *spec, const struct reader *reader)
{
    const bool has_source = spec->lowered.evaluator != NULL;
    for (int i = 0; i < spec->state_count; i++) {
        const struct reader own = state_reader(reader, i);
        const struct entry *next = &own.entries[KEY_STATE_NEXT];
        struct output *output = &spec->outputs[state_output(spec, i)];
        if (has_source && next->text)
            return refuse_key(&own, KEY_STATE_NEXT, "cannot be used with a source",
                              "remove it; the source gives the state its next value");
        if (has_source)
            continue;
        if (!next->text) {
            problem_set(own.problem, STATUS_BAD_INPUT, own.entries[KEY_STATE].key_place,
                        "the state %s has no next value", output->state_name);
            return problem_fix(
                own.problem,
                "add the formula of its value after the call, as in \"next\": \"%s + (%s - %s)/8\"",
                output->state_name, spec_input_name(spec, 0), output->state_name);
        }
        output->function_text = read_text(&own, KEY_STATE_NEXT);
        output->function_place = next->place;
        if (!read_formula(&output->formula, &own, next, output_title(output).text, true))
            return false;
    }
    return true;
}

bool read_output_functions(struct spec *spec, const struct reader *reader)
{
    const bool has_source = spec->lowered.evaluator != NULL;
    if (!read_next_values(spec, reader))
        return false;
    if (!has_source && !spec->lists_outputs) {
        spec->output.function_text = read_text(reader, KEY_FUNCTION);
        spec->output.function_place = reader->entries[KEY_FUNCTION].place;
        return read_formula(&spec->output.formula, reader, &reader->entries[KEY_FUNCTION],
                            "function", true);
    }
    if (!has_source && reader->entries[KEY_FUNCTION].text)
        return refuse_key(reader, KEY_FUNCTION, "is one formula, but there are several outputs",
                          "move it into its output; write what they share in \"parameters\"");
    for (int i = 0; i < spec_result_count(spec) && spec->lists_outputs; i++) {
        const struct reader own = reader_of(spec, reader, i);
        if (has_source && own.entries[KEY_OUTPUTS_FUNCTION].text)
            return refuse_key(&own, KEY_OUTPUTS_FUNCTION, "cannot be used with a source",
                              "name the source's variable in \"function_result\"");
        if (!has_source && !read_listed_function(&spec->outputs[i], &own))
            return false;
    }
    return !has_source || read_source_formulas(spec, reader);
}

bool read_output_formats(struct spec *spec, const struct reader *reader)
{
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct reader own = reader_of(spec, reader, i);
        if (!read_format(&spec->outputs[i].format, &own, side_of(spec)) ||
            !read_boolean(&spec->outputs[i].saturate, &own, key_in(side_of(spec), "saturate")))
            return false;
    }
    return true;
}

static bool read_max_error(struct output *output, const struct reader *reader, enum key key)
{
    struct entry *entry = &reader->entries[key];
    output->max_error_place = entry->text ? entry->place : output->max_error_place;
    if (!read_constant(&output->max_error, reader, entry, key_path(key)))
        return false;
    if (output->max_error.value >= 0.5)
        return true;
    problem_set(
        reader->problem, STATUS_BAD_INPUT, entry->place,
        "max_error is %.80s, but rounding to an integer already causes an error of up to 0.5 LSB",
        entry->text);
    return problem_fix(reader->problem,
                       "give 0.5 or more; for finer results raise the output's scale");
}

static bool read_relative_error(struct output *output, const struct reader *reader, enum key key)
{
    if (!read_constant(&output->max_relative_error, reader, &reader->entries[key], key_path(key)))
        return false;
    return (output->max_relative_error.value >= 0 && output->max_relative_error.value < 1) ||
           refuse_key(reader, key, "is a fraction from 0 to under 1",
                      "write one percent as 0.01, or as \"1%\"");
}

/* An output's own limits replace the config's. */
bool read_output_limits(struct spec *spec, const struct reader *reader)
{
    for (int i = 0; i < spec_result_count(spec); i++) {
        struct output *output = &spec->outputs[i];
        const struct reader own = reader_of(spec, reader, i);
        constant_set_integer(&output->max_error, 1);
        constant_set_integer(&output->max_relative_error, 0);
        if (!read_max_error(output, reader, KEY_MAX_ERROR) ||
            !read_relative_error(output, reader, KEY_MAX_RELATIVE_ERROR))
            return false;
        if (spec->lists_outputs &&
            (!read_max_error(output, &own, KEY_OUTPUTS_MAX_ERROR) ||
             !read_relative_error(output, &own, KEY_OUTPUTS_MAX_RELATIVE_ERROR)))
            return false;
    }
    return true;
}

/* A signed angle is about 0. Both ends of half a turn are results if the type has room. */
static bool fit_turn(struct output *output, const struct reader *reader, enum key side)
{
    const enum key of_a_line[] = {
        key_in(side, "offset"), key_in(side, "min"), key_in(side, "max"), key_in(side, "saturate"),
        side == KEY_OUTPUT ? KEY_MAX_RELATIVE_ERROR : KEY_OUTPUTS_MAX_RELATIVE_ERROR};
    for (size_t i = 0; i < COUNT_OF(of_a_line); i++)
        if (reader->entries[of_a_line[i]].text)
            return refuse_key(reader, of_a_line[i],
                              side == KEY_OUTPUT ? "cannot be used with output.period"
                                                 : "cannot be used with a period",
                              "remove it, or give a scale for an angle that does not wrap");
    struct format *format = &output->format;
    if (format->period > bit(type_bits(format->type)))
        return refuse_key(reader, key_in(side, "period"), "has more codes than the output's type",
                          "choose a wider type, or a smaller period");
    format->min = type_is_signed(format->type) ? -(format->period / 2) : 0;
    format->max = type_is_signed(format->type) ? i64_min(format->period / 2, format->max)
                                               : format->period - 1;
    /* The config's own relative limit is for its other outputs. */
    constant_set_integer(&output->max_relative_error, 0);
    return true;
}

bool read_output_turns(struct spec *spec, const struct reader *reader)
{
    for (int i = 0; i < spec_result_count(spec); i++) {
        struct output *output = &spec->outputs[i];
        const struct reader own = reader_of(spec, reader, i);
        if (!read_turn(&output->format, &own, side_of(spec), LEAST_OUTPUT_PERIOD) ||
            (output->format.period && !fit_turn(output, &own, side_of(spec))))
            return false;
    }
    return true;
}
