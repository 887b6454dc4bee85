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
    const char *leaf = key_leaf(key);
    if (strcmp(leaf, "scale") != 0 && strcmp(leaf, "fraction_bits") != 0)
        return key;
    return key_in(key_parent(key), *leaf == 's' ? "fraction_bits" : "scale");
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

/* The same for a list, as in inputs.NAME.KEY. */
static struct entry *item_entries(struct document *document, enum key list, char **dot,
                                  struct problem *problem)
{
    const struct items *items = document_items(document, list);
    const char *name = *dot + 1, *path = key_path(list);
    *dot = strchr(name, '.');
    if (*dot)
        **dot = '\0';
    for (int i = 0; *dot && i < items->count; i++) {
        const char *own = items->of[i][key_in(list, "name")].text;
        if (own && strcmp(own, name) == 0)
            return items->of[i];
    }
    if (*dot)
        problem_set(problem, STATUS_BAD_INPUT, command_line, "no %s is named \"%.80s\"",
                    key_noun(list), name);
    else
        problem_set(problem, STATUS_BAD_INPUT, command_line, "%s.%.80s lacks a name or a key", path,
                    name);
    problem_set_fix(problem, "write %s.NAME.KEY=VALUE, with a name from the config's %s", path,
                    path);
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
                           dot                ? ""
                           : key_is_list(key) ? ".NAME.KEY"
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
    if (dot && key_is_list(key) && !(entries = item_entries(document, key, &dot, problem)))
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
