/* The name of a function's one input. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/config/signature.h"

/* Parses the function again with each name that it lacks, as an input. Returns their count. */
static int find_open_names(struct text names[MAX_VARIABLES], const struct reader *reader)
{
    struct named_input inputs[MAX_VARIABLES];
    struct scope scope = reader->scope;
    scope.has_x = true;
    scope.inputs = inputs;
    for (; scope.input_count < CONFIG_MAX_INPUTS; scope.input_count++) {
        struct formula formula;
        struct problem problem;
        scope.open_name = &names[scope.input_count];
        if (formula_parse(&formula, reader->entries[KEY_FUNCTION].text, &scope, &problem))
            formula_clear(&formula);
        if (!scope.open_name->length)
            break;
        inputs[scope.input_count] = (struct named_input){scope.open_name->data, false};
    }
    return scope.input_count;
}

static bool refuse_names(const struct reader *reader, const struct text *names, int count)
{
    struct text list = {0}, inputs = {0};
    for (int i = 0; i < count; i++) {
        text_printf(&list, "%s\"%.44s\"", !i ? "" : i + 1 < count ? ", " : " and ", names[i].data);
        text_printf(&inputs, "%s{ \"name\": \"%.44s\", \"type\": \"int16\" }", i ? ", " : "",
                    names[i].data);
    }
    problem_set(reader->problem, STATUS_BAD_INPUT, reader->entries[KEY_FUNCTION].place,
                "function: %s have no value, and \"input\" is only one", list.data);
    problem_set_fix(reader->problem,
                    "give each constant in \"parameters\"; if several vary, write \"inputs\": [%s] "
                    "in place of \"input\"",
                    inputs.data);
    text_clear(&list);
    text_clear(&inputs);
    return false;
}

static bool is_formula(const struct reader *reader)
{
    char *word = word_fold(reader->entries[KEY_FUNCTION].text);
    const bool is_other = strcmp(word, "sin") == 0 || strcmp(word, "cos") == 0 ||
                          pair_kind(word, reader->document) != KIND_FORMULA;
    free(word);
    return !is_other;
}

/* "sine" or "sigmoid" alone names a function. Taken as the input, it would give the identity. */
static bool is_one_word(const struct reader *reader)
{
    return !strpbrk(reader->entries[KEY_FUNCTION].text, "+*/%^(<>?") &&
           !strstr(reader->entries[KEY_FUNCTION].text, " - ");
}

bool read_variable(struct spec *spec, struct reader *reader)
{
    struct text names[MAX_VARIABLES] = {0};
    const char *given = reader->entries[KEY_INPUT_NAME].text;
    const bool is_source = spec->lowered.evaluator != NULL;
    if (spec->lists_inputs || (!given && !is_source && !is_formula(reader)))
        return true;
    if (given && !is_source && !is_formula(reader))
        return refuse_key(reader, KEY_INPUT_NAME, "can be used only with a formula", "remove it");
    if (given && !check_input_name(spec, reader, KEY_INPUT_NAME))
        return false;
    free(read_text(reader, KEY_INPUT_NAME));
    given = given ? given : spec->lowered.input_name;
    const int count =
        given || is_source || is_one_word(reader) ? 0 : find_open_names(names, reader);
    const bool ok = count < 2 || refuse_names(reader, names, count);
    given = count == 1 ? names[0].data : given;
    if (given && strcmp(given, "x") != 0) {
        spec->input.name = memory_copy_string(given);
        reader->inputs[reader->scope.input_count++] =
            (struct named_input){spec->input.name, reader->scope.x_is_integer};
    }
    for (int i = 0; i < MAX_VARIABLES; i++)
        text_clear(&names[i]);
    return ok;
}

void name_argument(struct spec *spec)
{
    struct text name = {0};
    if (!spec->input.name || spec->lists_inputs)
        return;
    add_safe_name(&name, spec->input.name);
    while (spec_is_public(spec, name.data))
        text_add(&name, "_code");
    spec->input.identifier = name.data;
}
