/* The keys of a config, and the kinds of value that each takes. */
#include "read/config/document.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"

enum {
    NUMERIC = VALUE_NUMBER | VALUE_STRING,
    SWITCH = VALUE_BOOLEAN | VALUE_STRING,
};

static const struct {
    const char *path;
    unsigned kinds;
} keys[KEY_COUNT] = {
    [KEY_SCHEMA] = {"$schema", VALUE_STRING},
    [KEY_NAME] = {"name", VALUE_STRING},
    [KEY_COS_NAME] = {"cos_name", VALUE_STRING},
    [KEY_SINCOS_NAME] = {"sincos_name", VALUE_STRING},
    [KEY_ARRAY_NAME] = {"array_name", VALUE_STRING},
    [KEY_FLOAT_NAME] = {"float_name", VALUE_STRING},
    [KEY_DESCRIPTION] = {"description", VALUE_STRING},
    [KEY_FUNCTION] = {"function", VALUE_STRING},
    [KEY_FUNCTION_FILE] = {"function_file", VALUE_STRING},
    [KEY_FUNCTION_NAME] = {"function_name", VALUE_STRING},
    [KEY_FUNCTION_RESULT] = {"function_result", NUMERIC},
    [KEY_DECLARATIONS] = {"declarations", VALUE_STRING},
    [KEY_UNROLL_LOOPS] = {"unroll_loops", SWITCH},
    [KEY_TRUNCATE] = {"truncate", SWITCH},
    [KEY_INT_BITS] = {"int_bits", NUMERIC},
    [KEY_INCLUDE_PATHS] = {"include_paths", VALUE_STRING | VALUE_LIST},
    [KEY_PARAMETERS] = {"parameters", VALUE_OBJECT},
    [KEY_CURVES] = {"curves", VALUE_OBJECT},
    [KEY_CURVE_POINTS] = {"curves.points", VALUE_PAIRS},
    [KEY_CURVE_FILE] = {"curves.file", VALUE_STRING},
    [KEY_CURVE_X] = {"curves.x", NUMERIC},
    [KEY_CURVE_Y] = {"curves.y", NUMERIC},
    [KEY_CURVE_INVERSE_OF] = {"curves.inverse_of", VALUE_STRING},
    [KEY_CURVE_MIN] = {"curves.min", NUMERIC},
    [KEY_CURVE_MAX] = {"curves.max", NUMERIC},
    [KEY_CURVE_VARIABLE] = {"curves.variable", VALUE_STRING},
    [KEY_CURVE_INTERPOLATION] = {"curves.interpolation", VALUE_STRING},
    [KEY_CURVE_DEGREE] = {"curves.degree", NUMERIC},
    [KEY_INPUT] = {"input", VALUE_OBJECT},
    [KEY_INPUT_TYPE] = {"input.type", VALUE_STRING},
    [KEY_INPUT_FRACTION_BITS] = {"input.fraction_bits", NUMERIC},
    [KEY_INPUT_SCALE] = {"input.scale", NUMERIC},
    [KEY_INPUT_OFFSET] = {"input.offset", NUMERIC},
    [KEY_INPUT_MIN] = {"input.min", NUMERIC},
    [KEY_INPUT_MAX] = {"input.max", NUMERIC},
    [KEY_INPUT_PERIOD] = {"input.period", NUMERIC},
    [KEY_INPUT_NAME] = {"input.name", VALUE_STRING},
    [KEY_INPUT_UNIT] = {"input.unit", VALUE_STRING},
    [KEY_INPUTS] = {"inputs", VALUE_OBJECTS},
    [KEY_INPUTS_TYPE] = {"inputs.type", VALUE_STRING},
    [KEY_INPUTS_FRACTION_BITS] = {"inputs.fraction_bits", NUMERIC},
    [KEY_INPUTS_SCALE] = {"inputs.scale", NUMERIC},
    [KEY_INPUTS_OFFSET] = {"inputs.offset", NUMERIC},
    [KEY_INPUTS_MIN] = {"inputs.min", NUMERIC},
    [KEY_INPUTS_MAX] = {"inputs.max", NUMERIC},
    [KEY_INPUTS_PERIOD] = {"inputs.period", NUMERIC},
    [KEY_INPUTS_NAME] = {"inputs.name", VALUE_STRING},
    [KEY_INPUTS_UNIT] = {"inputs.unit", VALUE_STRING},
    [KEY_SETTINGS] = {"settings", VALUE_OBJECTS},
    [KEY_SETTINGS_TYPE] = {"settings.type", VALUE_STRING},
    [KEY_SETTINGS_FRACTION_BITS] = {"settings.fraction_bits", NUMERIC},
    [KEY_SETTINGS_SCALE] = {"settings.scale", NUMERIC},
    [KEY_SETTINGS_OFFSET] = {"settings.offset", NUMERIC},
    [KEY_SETTINGS_MIN] = {"settings.min", NUMERIC},
    [KEY_SETTINGS_MAX] = {"settings.max", NUMERIC},
    [KEY_SETTINGS_PERIOD] = {"settings.period", NUMERIC},
    [KEY_SETTINGS_NAME] = {"settings.name", VALUE_STRING},
    [KEY_SETTINGS_UNIT] = {"settings.unit", VALUE_STRING},
    [KEY_STATE] = {"state", VALUE_OBJECTS},
    [KEY_STATE_NAME] = {"state.name", VALUE_STRING},
    [KEY_STATE_NEXT] = {"state.next", VALUE_STRING},
    [KEY_STATE_INITIAL] = {"state.initial", NUMERIC},
    [KEY_STATE_MIN] = {"state.min", NUMERIC},
    [KEY_STATE_MAX] = {"state.max", NUMERIC},
    [KEY_STATE_MAX_DRIFT] = {"state.max_drift", NUMERIC},
    [KEY_STATE_UNIT] = {"state.unit", VALUE_STRING},
    [KEY_CLAMP_INPUTS] = {"clamp_inputs", SWITCH},
    [KEY_WHERE] = {"where", VALUE_STRING},
    [KEY_OUTPUT] = {"output", VALUE_OBJECT},
    [KEY_OUTPUT_TYPE] = {"output.type", VALUE_STRING},
    [KEY_OUTPUT_FRACTION_BITS] = {"output.fraction_bits", NUMERIC},
    [KEY_OUTPUT_SCALE] = {"output.scale", NUMERIC},
    [KEY_OUTPUT_OFFSET] = {"output.offset", NUMERIC},
    [KEY_OUTPUT_MIN] = {"output.min", NUMERIC},
    [KEY_OUTPUT_MAX] = {"output.max", NUMERIC},
    [KEY_OUTPUT_SATURATE] = {"output.saturate", SWITCH},
    [KEY_OUTPUT_PERIOD] = {"output.period", NUMERIC},
    [KEY_OUTPUT_UNIT] = {"output.unit", VALUE_STRING},
    [KEY_OUTPUTS] = {"outputs", VALUE_OBJECTS},
    [KEY_OUTPUTS_TYPE] = {"outputs.type", VALUE_STRING},
    [KEY_OUTPUTS_FRACTION_BITS] = {"outputs.fraction_bits", NUMERIC},
    [KEY_OUTPUTS_SCALE] = {"outputs.scale", NUMERIC},
    [KEY_OUTPUTS_OFFSET] = {"outputs.offset", NUMERIC},
    [KEY_OUTPUTS_MIN] = {"outputs.min", NUMERIC},
    [KEY_OUTPUTS_MAX] = {"outputs.max", NUMERIC},
    [KEY_OUTPUTS_SATURATE] = {"outputs.saturate", SWITCH},
    [KEY_OUTPUTS_PERIOD] = {"outputs.period", NUMERIC},
    [KEY_OUTPUTS_NAME] = {"outputs.name", VALUE_STRING},
    [KEY_OUTPUTS_UNIT] = {"outputs.unit", VALUE_STRING},
    [KEY_OUTPUTS_FUNCTION] = {"outputs.function", VALUE_STRING},
    [KEY_OUTPUTS_FUNCTION_RESULT] = {"outputs.function_result", NUMERIC},
    [KEY_OUTPUTS_MAX_ERROR] = {"outputs.max_error", NUMERIC},
    [KEY_OUTPUTS_MAX_RELATIVE_ERROR] = {"outputs.max_relative_error", NUMERIC},
    [KEY_MAX_ERROR] = {"max_error", NUMERIC},
    [KEY_MAX_RELATIVE_ERROR] = {"max_relative_error", NUMERIC},
    [KEY_MONOTONIC] = {"monotonic", SWITCH},
    [KEY_METHOD] = {"method", VALUE_STRING | VALUE_LIST},
    [KEY_TARGET] = {"target", VALUE_STRING},
    [KEY_OPTIMIZE] = {"optimize", VALUE_STRING},
    [KEY_MAX_TABLE_BYTES] = {"max_table_bytes", NUMERIC},
    [KEY_ALLOW_INT64] = {"allow_int64", SWITCH},
    [KEY_ALLOW_DIVISION] = {"allow_division", SWITCH},
    [KEY_LANGUAGE] = {"language", VALUE_STRING},
};

const char *key_path(enum key key)
{
    return keys[key].path;
}

bool key_is_object(enum key key)
{
    return (keys[key].kinds & (VALUE_OBJECT | VALUE_OBJECTS)) != 0;
}

const char *key_leaf(enum key key)
{
    const char *dot = strchr(keys[key].path, '.');
    return dot ? dot + 1 : keys[key].path;
}

/* Each object's keys follow it. */
enum key key_parent(enum key key)
{
    if (key_leaf(key) == keys[key].path)
        return KEY_COUNT;
    while (key_leaf(key) != keys[key].path)
        key--;
    return key;
}

enum key key_in(enum key parent, const char *leaf)
{
    int key = 0;
    while (key < KEY_COUNT &&
           (strcmp(leaf, key_leaf((enum key)key)) != 0 || key_parent((enum key)key) != parent))
        key++;
    return (enum key)key;
}

const char *key_noun(enum key list)
{
    return list == KEY_INPUTS || list == KEY_INPUT ? "input"
           : list == KEY_SETTINGS                  ? "setting"
           : list == KEY_STATE                     ? "state"
                                                   : "output";
}

bool key_is_list(enum key key)
{
    return key < KEY_COUNT && keys[key].kinds & VALUE_OBJECTS;
}

char *word_trim(const char *typed)
{
    static const char no_break_space[] = "\xC2\xA0";
    while (isspace((unsigned char)*typed) || strncmp(typed, no_break_space, 2) == 0)
        typed += isspace((unsigned char)*typed) ? 1 : 2;
    char *word = memory_copy_string(typed);
    for (size_t length = strlen(word); length; word[length] = '\0') {
        if (isspace((unsigned char)word[length - 1]))
            length--;
        else if (length >= 2 && strcmp(word + length - 2, no_break_space) == 0)
            length -= 2;
        else
            break;
    }
    return word;
}

char *word_fold(const char *typed)
{
    char *word = word_trim(typed);
    for (char *c = word; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return word;
}

static void suggest_key(enum key parent, const char *word, struct problem *problem)
{
    struct suggestion near = {.typed = word};
    struct text siblings = {0};
    struct text elsewhere = {0};
    for (int i = 0; i < KEY_COUNT; i++) {
        const enum key key = (enum key)i;
        if (key_parent(key) == parent) {
            suggestion_offer(&near, key_leaf(key));
            text_printf(&siblings, "%s%s", siblings.length ? ", " : "", key_leaf(key));
        } else if (strcmp(word, key_path(key)) == 0 ||
                   (strcmp(word, key_leaf(key)) == 0 && !key_is_list(key_parent(key)))) {
            text_printf(&elsewhere, "%s%s", elsewhere.length ? " or " : "", key_path(key));
        }
    }
    if (elsewhere.length)
        problem_set_fix(problem, "it belongs %s, as %s",
                        strchr(elsewhere.data, '.') ? "inside an object" : "at the top level",
                        elsewhere.data);
    else if (near.best)
        problem_set_fix(problem, "did you mean \"%s\"?", near.best);
    else
        problem_set_fix(problem, "the keys here are %s", text_string(&siblings));
    text_clear(&siblings);
    text_clear(&elsewhere);
}

bool key_find(enum key *key, enum key parent, const char *typed, struct place place,
              struct problem *problem)
{
    char *word = word_fold(typed);
    *key = key_in(parent, word);
    if (*key == KEY_COUNT) {
        problem_set(problem, STATUS_BAD_INPUT, place, "unknown key \"%.80s\"%s%s", typed,
                    parent == KEY_COUNT ? "" : " in ", parent == KEY_COUNT ? "" : key_path(parent));
        suggest_key(parent, word, problem);
    }
    free(word);
    return *key != KEY_COUNT;
}

static const char *describe(unsigned kinds)
{
    if (kinds & VALUE_PAIRS)
        return "a list of points in the config, as in [[0, 1.5], [10, 2]]";
    if (kinds & VALUE_OBJECTS)
        return "a list of objects in the config, as in [{\"name\": \"t\", \"type\": \"int16\"}, "
               "...]";
    if (kinds & VALUE_NUMBER)
        return "a number";
    if (kinds & VALUE_BOOLEAN)
        return "true or false";
    if (kinds & VALUE_LIST)
        return kinds & VALUE_STRING ? "a string or a list of strings" : "a list";
    if (kinds & VALUE_STRING)
        return "a string";
    return kinds & VALUE_OBJECT ? "an object" : "null";
}

bool key_check_kind(enum key key, const struct entry *entry, struct problem *problem)
{
    if (keys[key].kinds & entry->kind)
        return true;
    problem_set(problem, STATUS_BAD_INPUT, entry->place, "%s cannot be %s", key_path(key),
                describe(entry->kind));
    return problem_fix(problem, "give %s", describe(keys[key].kinds));
}
