/* Reads a document into a spec. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"
#include "target/chips.h"

static bool require(const struct reader *reader, enum key key, const char *example)
{
    if (reader->entries[key].text)
        return true;
    problem_set(reader->problem, STATUS_BAD_INPUT, (struct place){.line = 1, .column = 1},
                "%s is missing", key_path(key));
    return problem_fix(reader->problem, "add it, as in \"%s\": \"%s\"", key_path(key), example);
}

static bool read_name(char **name, const struct spec *spec, const struct reader *reader,
                      enum key key)
{
    *name = read_text(reader, key);
    if (!*name)
        return true;
    const struct entry *entry = &reader->entries[key];
    const char *objection = name_objection(*name);
    bool is_taken = key != KEY_NAME && name_is_derived(*name, spec->name);
    for (const char *const *other =
             (const char *const[]){spec->name, spec->cos_name, spec->sincos_name, spec->array_name,
                                   *name};
         *other != *name; other++)
        is_taken |= *other && strcmp(*name, *other) == 0;
    if (is_taken)
        objection = "is taken by another symbol in the same files";
    if (objection) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "%s: \"%.80s\" %s",
                    key_path(key), *name, objection);
        return problem_fix(reader->problem,
                           "use letters, digits and _ with a prefix of your own, as in motor_sin");
    }
    if (name_hazard(*name))
        warnings_add(reader->warnings, entry->place,
                     "%s: \"%s\" %s; a prefix of your own in lower case, as in motor_sin, is safe",
                     key_path(key), *name, name_hazard(*name));
    if (key == KEY_NAME || key == KEY_ARRAY_NAME || key == KEY_FLOAT_NAME ||
        (spec->kind == KIND_SINUSOID && !spec->is_cosine))
        return true;
    problem_set(reader->problem, STATUS_BAD_INPUT, entry->key_place,
                "%s can be used only with \"function\": \"sin\"", key_path(key));
    return problem_fix(reader->problem, "remove it, or make the function \"sin\"");
}

static bool read_parameters(const struct spec *spec, const struct reader *reader)
{
    for (size_t i = 0; i < reader->document->parameter_count; i++) {
        struct entry *entry = &reader->document->parameters[i];
        const char *name = reader->document->parameter_names[i];
        struct constant constant = {0};
        bool ok = read_formula(&constant.formula, reader, entry, name, true);
        if (ok && formula_root(&constant.formula)->has_x)
            entry_set_canonical(entry, entry->text, true);
        else if (ok)
            ok = constant_finish(&constant, reader, entry, name);
        /* To a source, 10.0 is no integer. */
        if (ok && constant.is_integer && spec->lowered.evaluator &&
            entry->text[strspn(entry->text, "-0123456789")])
            entry_set_canonical(entry, entry->text, true);
        constant_clear(&constant);
        if (!ok)
            return false;
    }
    return true;
}

static bool read_function(struct spec *spec, const struct reader *reader)
{
    struct entry *entry = &reader->entries[KEY_FUNCTION];
    if (spec->lowered.evaluator || spec->lists_inputs) {
        spec->kind = spec->state_count    ? KIND_STATE
                     : spec->lists_inputs ? KIND_SEVERAL
                                          : KIND_FORMULA;
        spec->arity = spec->lists_inputs ? spec->arity : 1;
        return read_output_functions(spec, reader);
    }
    char *word = word_fold(entry->text);
    spec->output.function_place = entry->place;
    spec->is_cosine = strcmp(word, "cos") == 0;
    spec->kind = spec->is_cosine || strcmp(word, "sin") == 0 ? KIND_SINUSOID
                                                             : pair_kind(word, reader->document);
    spec->arity = spec->kind == KIND_ANGLE || spec->kind == KIND_LENGTH ? 2 : 1;
    word[strcspn(word, spec->arity == 2 ? PAIR_NAME_ENDS : "")] = '\0';
    spec->output.function_text =
        memory_copy_string(spec->kind == KIND_FORMULA ? entry->text : word);
    free(word);

    entry_set_canonical(entry, spec->output.function_text, true);
    return spec->kind != KIND_FORMULA ||
           read_formula(&spec->output.formula, reader, entry, "function", true);
}

static bool read_methods(struct spec *spec, const struct reader *reader)
{
    const char *const choices[] = {method_name(METHOD_CLASSIC), method_name(METHOD_SEARCH), NULL};
    struct entry *entry = &reader->entries[KEY_METHOD];
    spec->method_place = entry->place;
    if (!entry->text) {
        spec->methods[spec->method_count++] = METHOD_SEARCH;
        return true;
    }
    for (char *word = entry->text, *comma; word; word = comma ? comma + 1 : NULL) {
        comma = strchr(word, ',');
        if (comma)
            *comma = '\0';
        int index = 0;
        if (!read_choice(&index, reader, KEY_METHOD, word, choices))
            return false;
        for (int i = 0; i < spec->method_count; i++) {
            if ((int)spec->methods[i] == index) {
                problem_set(reader->problem, STATUS_BAD_INPUT, entry->place,
                            "method lists \"%s\" twice", choices[index]);
                return problem_fix(reader->problem, "list each method once");
            }
        }
        spec->methods[spec->method_count++] = (enum method)index;
    }
    if (spec->method_count > 1) {
        struct text list = {0};
        text_printf(&list, "[\"%s\", \"%s\"]", choices[spec->methods[0]],
                    choices[spec->methods[1]]);
        entry_set_canonical(entry, list.data, false);
        text_clear(&list);
    }
    return true;
}

static bool read_accuracy(struct spec *spec, const struct reader *reader)
{
    spec->monotonic = type_bits(spec->input.type) <= 16;
    return read_output_limits(spec, reader) &&
           read_boolean(&spec->monotonic, reader, KEY_MONOTONIC);
}

static bool read_target(struct spec *spec, const struct reader *reader)
{
    struct entry *entry = &reader->entries[KEY_TARGET];
    const struct chip chip = chip_find(entry->text ? entry->text : target_at(0)->name);
    if (!chip.target) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "target cannot be \"%.80s\"",
                    entry->text);
        return problem_fix(reader->problem, "%s", CHIP_CHOICES);
    }
    spec->target = chip.target;
    spec->chip = chip;
    spec->allow_int64 = !(chip.quirks & QUIRK_NO_INT64);
    if (!entry->text)
        return true;
    char *word = word_fold(entry->text);
    entry_set_canonical(entry, word, true);
    spec->chip_name = strcmp(word, chip.target->name) ? memory_copy_string(word) : NULL;
    free(word);
    return true;
}

static bool read_cost(struct spec *spec, const struct reader *reader)
{
    static const char *const aims[] = {"size", "speed", NULL};
    int aim = OPTIMIZE_SIZE;
    if (!read_target(spec, reader) ||
        !read_choice(&aim, reader, KEY_OPTIMIZE, reader->entries[KEY_OPTIMIZE].text, aims))
        return false;
    spec->optimize = (enum optimize)aim;
    spec->max_table_bytes = TABLE_BYTES_DEFAULT;

    return read_integer(&spec->max_table_bytes, reader, KEY_MAX_TABLE_BYTES, 0, UINT32_MAX) &&
           read_boolean(&spec->allow_int64, reader, KEY_ALLOW_INT64) &&
           read_boolean(&spec->allow_division, reader, KEY_ALLOW_DIVISION);
}

/* Returns their count. */
static int add_named_inputs(struct named_input *inputs, const struct items *items, enum key list)
{
    for (int i = 0; i < items->count; i++)
        inputs[i] =
            (struct named_input){items->of[i][key_in(list, "name")].text,
                                 list != KEY_STATE && format_is_integer(items->of[i], list)};
    return items->count;
}

static bool read_document(struct spec *spec, struct document *document,
                          const struct config_source *source, const struct auto_rules *rules,
                          struct problem *problem)
{
    struct parameter parameters[CONFIG_MAX_PARAMETERS];
    for (size_t i = 0; i < document->parameter_count; i++)
        parameters[i] =
            (struct parameter){document->parameter_names[i], document->parameters[i].text};
    const struct callable *callables[CONFIG_MAX_CURVES];
    for (size_t i = 0; i < document->curve_count; i++) {
        spec->curves[spec->curve_count++] =
            curve_new(document->curves[i]->name, document->curves[i]->place);
        callables[i] = &spec->curves[i]->callable;
    }
    struct named_input inputs[MAX_VARIABLES];
    int input_count = add_named_inputs(inputs, &document->inputs, KEY_INPUTS);
    input_count += add_named_inputs(inputs + input_count, &document->states, KEY_STATE);
    input_count += add_named_inputs(inputs + input_count, &document->settings, KEY_SETTINGS);
    const struct scope scope = {.parameters = parameters,
                                .parameter_count = document->parameter_count,
                                .callables = callables,
                                .callable_count = spec->curve_count,
                                .x_is_integer = format_is_integer(document->entries, KEY_INPUT),
                                .inputs = inputs,
                                .input_count = input_count,
                                .state_count = document->states.count,
                                .setting_count = document->settings.count};
    struct reader reader = {document, document->entries, scope, problem, &spec->warnings, inputs};
    spec->description = read_text(&reader, KEY_DESCRIPTION);
    return require(&reader, KEY_NAME, "motor_sin") &&
           (document->entries[KEY_FUNCTION_FILE].text || document->entries[KEY_OUTPUTS].text ||
            require(&reader, KEY_FUNCTION, "sin")) &&
           read_input_names(spec, &reader) && read_output_names(spec, &reader) &&
           read_curves(spec, &reader, source) && read_statements(spec, &reader, source) &&
           read_variable(spec, &reader) && read_parameters(spec, &reader) &&
           read_function(spec, &reader) && read_name(&spec->name, spec, &reader, KEY_NAME) &&
           read_name(&spec->cos_name, spec, &reader, KEY_COS_NAME) &&
           read_name(&spec->sincos_name, spec, &reader, KEY_SINCOS_NAME) &&
           read_name(&spec->array_name, spec, &reader, KEY_ARRAY_NAME) &&
           read_name(&spec->float_name, spec, &reader, KEY_FLOAT_NAME) &&
           read_language(spec, &reader) && read_formats(spec, &reader, rules) &&
           read_accuracy(spec, &reader) &&
           (spec->lists_inputs ? read_several : read_pair)(spec, &reader) &&
           read_where(spec, &reader) && read_methods(spec, &reader) && read_cost(spec, &reader) &&
           read_domain(spec, &reader) && check_callers(spec, &reader);
}

bool spec_read(struct spec *spec, const struct config_source *source,
               const struct auto_rules *rules, struct problem *problem)
{
    *spec = (struct spec){.output_count = 1};
    struct document document = {0};
    bool ok = document_parse(&document, source->bytes, source->size, problem);
    for (size_t i = 0; ok && i < source->override_count; i++)
        ok = document_override(&document, source->overrides[i], problem);
    ok = ok && settle_input_keys(&document, problem) &&
         read_document(spec, &document, source, rules, problem);
    if (ok) {
        if (spec->arity == 1 && spec->kind != KIND_SEVERAL)
            find_integer_period(spec);
        /* A wave, a pair and an array form keep their clamps, which does no harm. */
        spec->trusts_inputs &= spec->lists_inputs ||
                               (spec->arity == 1 && spec->kind != KIND_SINUSOID && !spec->period &&
                                !spec->array_name && format_is_narrowed(&spec->input));
        clamp_states(spec);
        name_argument(spec);
        find_definitions(spec, &document);
        spec->canonical = document_canonical(&document);
    } else {
        spec_clear(spec);
    }
    document_clear(&document);
    return ok;
}

static void format_clear(struct format *format)
{
    free(format->name);
    free(format->identifier);
    free(format->unit);
    constant_clear(&format->scale);
    constant_clear(&format->offset);
}

static void output_clear(struct output *output)
{
    format_clear(&output->format);
    formula_clear(&output->formula);
    free(output->function_text);

    constant_clear(&output->max_error);
    constant_clear(&output->max_relative_error);
}

void spec_clear(struct spec *spec)
{
    free(spec->name);
    free(spec->cos_name);
    free(spec->sincos_name);
    free(spec->array_name);
    free(spec->float_name);
    free(spec->description);
    free(spec->init_name);
    free(spec->configure_name);
    states_clear(spec);
    free(spec->chip_name);
    lowered_clear(&spec->lowered);
    free(spec->canonical);
    for (size_t i = 0; i < spec->definition_count; i++) {
        free(spec->definitions[i].name);
        free(spec->definitions[i].text);
    }
    free(spec->definitions);
    warnings_clear(&spec->warnings);
    formula_clear(&spec->where);
    free(spec->where_text);
    for (size_t i = 0; i < COUNT_OF(spec->inputs); i++)
        format_clear(&spec->inputs[i]);
    for (int i = 0; i < spec->output_count; i++)
        output_clear(&spec->outputs[i]);
    for (size_t i = 0; i < spec->curve_count && !spec->is_part; i++)
        curve_free(spec->curves[i]);
    *spec = (struct spec){0};
}
