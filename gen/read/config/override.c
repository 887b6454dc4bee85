/* --set KEY=VALUE */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"

static const struct place command_line = {.column = 1, .from_override = true};

/* The shell may or may not have left the quotes and brackets of JSON. */
static void set_entry(struct entry *entry, const char *typed, bool is_list)
{
    entry_clear(entry);
    char *value = word_trim(typed);
    const size_t length = strlen(value);
    const bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    size_t kept = 0;
    for (size_t i = 0; i < length; i++)
        if (is_list ? !strchr("[]\"", value[i]) : !quoted || (i > 0 && i + 1 < length))
            value[kept++] = value[i];
    value[kept] = '\0';
    *entry = (struct entry){
        .text = value, .kind = VALUE_STRING, .key_place = command_line, .place = command_line};
}

/* Setting one way to give a scale, or to join points, replaces the other. */
static enum key alternative(enum key key)
{
    if (key == KEY_CURVE_DEGREE || key == KEY_CURVE_INTERPOLATION)
        return key == KEY_CURVE_DEGREE ? KEY_CURVE_INTERPOLATION : KEY_CURVE_DEGREE;
    if (key == KEY_INPUT_FRACTION_BITS || key == KEY_INPUTS_FRACTION_BITS ||
        key == KEY_OUTPUT_FRACTION_BITS)
        return (enum key)(key + 1);
    return key == KEY_INPUT_SCALE || key == KEY_INPUTS_SCALE || key == KEY_OUTPUT_SCALE
               ? (enum key)(key - 1)
               : key;
}

/* Takes the NAME of curves.NAME.KEY, and moves `dot` on to the one before the key. */
static struct entry *curve_entries(struct document *document, char **dot, struct problem *problem)
{
    const char *name = *dot + 1;
    *dot = strchr(name, '.');
    if (!*dot) {
        problem_set(problem, STATUS_BAD_INPUT, command_line, "a curve is an object");
        problem_set_fix(problem, "write curves.NAME.KEY=VALUE");
        return NULL;
    }
    **dot = '\0';
    struct curve_entries *curve = document_curve(document, name, command_line, problem);
    return curve ? curve->entries : NULL;
}

/* The same for inputs.NAME.KEY. */
static struct entry *input_entries(struct document *document, char **dot, struct problem *problem)
{
    const char *name = *dot + 1;
    *dot = strchr(name, '.');
    if (*dot)
        **dot = '\0';
    for (int i = 0; *dot && i < document->input_count; i++) {
        const char *own = document->inputs[i][KEY_INPUTS_NAME].text;
        if (own && strcmp(own, name) == 0)
            return document->inputs[i];
    }
    problem_set(problem, STATUS_BAD_INPUT, command_line,
                *dot ? "no input is named \"%.80s\"" : "inputs.%.80s lacks a name or a key", name);
    problem_set_fix(problem, "write inputs.NAME.KEY=VALUE, with a name from the config's inputs");
    return NULL;
}

static bool assign(struct document *document, char *path, const char *value,
                   struct problem *problem)
{
    char *dot = strchr(path, '.');
    if (dot)
        *dot = '\0';
    enum key key;
    if (!key_find(&key, KEY_COUNT, path, command_line, problem))
        return false;
    if (key_is_object(key) != (dot != NULL)) {
        problem_set(problem, STATUS_BAD_INPUT, command_line, "%s is %s", key_path(key),
                    dot ? "not an object" : "an object");
        return problem_fix(problem, "write %s%s=VALUE", key_path(key),
                           dot                 ? ""
                           : key == KEY_INPUTS ? ".NAME.KEY"
                                               : ".KEY");
    }
    if (key == KEY_PARAMETERS) {
        struct entry *entry = document_parameter(document, dot + 1, command_line, problem);
        if (entry)
            set_entry(entry, value, false);
        return entry != NULL;
    }
    struct entry *entries = document->entries;
    if (dot && key == KEY_CURVES && !(entries = curve_entries(document, &dot, problem)))
        return false;
    if (dot && key == KEY_INPUTS && !(entries = input_entries(document, &dot, problem)))
        return false;
    if (dot && !key_find(&key, key, dot + 1, command_line, problem))
        return false;
    entry_clear(&entries[key]);
    if (strcmp(value, "null") == 0)
        return true;
    entry_clear(&entries[alternative(key)]);
    set_entry(&entries[key], value, key == KEY_METHOD || key == KEY_INCLUDE_PATHS);
    return key_check_kind(key, &entries[key], problem);
}

bool document_override(struct document *document, const char *assignment, struct problem *problem)
{
    char *path = memory_copy_string(assignment);
    char *equals = strchr(path, '=');
    bool ok = false;
    if (equals) {
        *equals = '\0';
        ok = assign(document, path, equals + 1, problem);
    } else {
        problem_set(problem, STATUS_BAD_INPUT, command_line, "\"%.80s\" has no =", assignment);
        problem_set_fix(problem, "write KEY=VALUE, as in --set output.fraction_bits=15");
    }
    free(path);
    return ok;
}
