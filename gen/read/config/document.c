/* Reads cJSON's tree into a document. */
#include "read/config/document.h"

#include <stdlib.h>
#include <strings.h>

#include <cjson/cJSON.h>

#include "base/decode.h"
#include "base/memory.h"

struct document_walk {
    struct document *document;
    const struct json_token *token; /* the next in document order */
    struct problem *problem;
};

void entry_clear(struct entry *entry)
{
    free(entry->text);
    free(entry->canonical);
    *entry = (struct entry){0};
}

struct entry *items_add(struct items *items)
{
    return items->of[items->count++] = memory_new(KEY_COUNT, sizeof(struct entry));
}

static void items_clear(struct items *items)
{
    for (int i = 0; i < items->count; i++) {
        for (int key = 0; key < KEY_COUNT; key++)
            entry_clear(&items->of[i][key]);
        free(items->of[i]);
    }
}

void document_clear(struct document *document)
{
    for (int key = 0; key < KEY_COUNT; key++)
        entry_clear(&document->entries[key]);
    items_clear(&document->inputs);
    items_clear(&document->states);
    items_clear(&document->settings);
    items_clear(&document->outputs);
    for (size_t i = 0; i < document->parameter_count; i++) {
        entry_clear(&document->parameters[i]);
        free(document->parameter_names[i]);
    }
    for (size_t i = 0; i < document->curve_count; i++) {
        struct curve_entries *curve = document->curves[i];
        for (int key = 0; key < KEY_COUNT; key++)
            entry_clear(&curve->entries[key]);
        for (size_t j = 0; j < curve->coordinate_count; j++)
            entry_clear(&curve->coordinates[j]);
        free(curve->coordinates);
        free(curve->name);
        free(curve);
    }
}

static bool check_name(const char *name, const char *what, struct place place,
                       struct problem *problem)
{
    if (name_is_identifier(name) && !formula_reserves_name(name))
        return true;
    problem_set(problem, STATUS_BAD_INPUT, place, "\"%.80s\" cannot be the name of a %s", name,
                what);
    return problem_fix(
        problem, "use letters, digits and _, and avoid reserved names such as x, pi, e and sin");
}

struct curve_entries *document_curve(struct document *document, const char *typed,
                                     struct place place, struct problem *problem)
{
    char *name = word_trim(typed);
    size_t i = 0;
    while (i < document->curve_count && strcmp(name, document->curves[i]->name) > 0)
        i++;
    struct curve_entries *curve = NULL;
    if (i < document->curve_count && strcmp(name, document->curves[i]->name) == 0) {
        curve = document->curves[i];
    } else if (document->curve_count == CONFIG_MAX_CURVES) {
        problem_set(problem, STATUS_BAD_INPUT, place, "there are over %d curves",
                    CONFIG_MAX_CURVES);
        problem_set_fix(problem, "keep those that the function uses");
    } else if (check_name(name, "curve", place, problem)) {
        for (size_t j = document->curve_count++; j > i; j--)
            document->curves[j] = document->curves[j - 1];
        curve = document->curves[i] = memory_new(1, sizeof *curve);
        curve->name = memory_copy_string(name);
        curve->place = place;
    }
    free(name);
    return curve;
}

struct entry *document_parameter(struct document *document, const char *typed, struct place place,
                                 struct problem *problem)
{
    char *name = word_trim(typed);
    size_t i = 0;
    while (i < document->parameter_count && strcmp(name, document->parameter_names[i]) != 0)
        i++;
    if (i == CONFIG_MAX_PARAMETERS) {
        problem_set(problem, STATUS_BAD_INPUT, place, "there are over %d parameters",
                    CONFIG_MAX_PARAMETERS);
        problem_set_fix(problem, "write some of them into the formula");
    } else if (check_name(name, "parameter", place, problem)) {
        if (i == document->parameter_count)
            document->parameter_names[document->parameter_count++] = memory_copy_string(name);
        free(name);
        return &document->parameters[i];
    }
    free(name);
    return NULL;
}

static bool take_list(struct document_walk *walk, const cJSON *list, struct text *joined)
{
    for (const cJSON *item = list->child; item; item = item->next, walk->token++) {
        if (!cJSON_IsString(item)) {
            problem_set(walk->problem, STATUS_BAD_INPUT, walk->token->place,
                        "a list here holds only strings");
            return problem_fix(walk->problem,
                               "only method takes a list: [\"classic\", \"search\"]");
        }
        text_printf(joined, "%s%s", item == list->child ? "" : ",", item->valuestring);
    }
    return true;
}

static bool names_list(const char *typed)
{
    char *word = word_fold(typed);
    const bool is_list = key_is_list(key_in(KEY_COUNT, word));
    free(word);
    return is_list;
}

/* Takes a value's token, but not an object's members, nor the items of a list of pairs. */
static bool take_value(struct document_walk *walk, const cJSON *item, struct entry *entry)
{
    const struct json_token *token = walk->token++;
    entry->place = token->place;
    struct text text = {0};
    bool ok = true;
    if (cJSON_IsString(item)) {
        entry->kind = VALUE_STRING;
        text_add(&text, item->valuestring);
        entry->place.column += 1 + (int)strspn(item->valuestring, " ");
    } else if (token->number) {
        entry->kind = VALUE_NUMBER;
        text_add(&text, token->number);
    } else if (cJSON_IsBool(item)) {
        entry->kind = VALUE_BOOLEAN;
        text_add(&text, cJSON_IsTrue(item) ? "true" : "false");
    } else if (cJSON_IsArray(item) && item->string && strcasecmp(item->string, "points") == 0) {
        entry->kind = VALUE_PAIRS;
    } else if (cJSON_IsArray(item) && item->string && names_list(item->string)) {
        entry->kind = VALUE_OBJECTS;
    } else if (cJSON_IsArray(item)) {
        entry->kind = VALUE_LIST;
        ok = take_list(walk, item, &text);
    } else {
        entry->kind = cJSON_IsObject(item) ? VALUE_OBJECT : VALUE_NULL;
    }
    entry->text = word_trim(text_string(&text));
    text_clear(&text);
    return ok;
}

static bool refuse_repeat(struct document_walk *walk, const cJSON *item, int line)
{
    problem_set(walk->problem, STATUS_BAD_INPUT, walk->token->place,
                "the key \"%.80s\" is repeated", item->string);
    return problem_fix(walk->problem, "keep either this or the one on line %d", line);
}

static bool take_pair(struct document_walk *walk, const cJSON *item, struct entry *entry)
{
    if (entry->text)
        return refuse_repeat(walk, item, entry->key_place.line);
    entry->key_place = walk->token++->place;
    return take_value(walk, item, entry);
}

static bool take_points(struct document_walk *walk, const cJSON *list, struct curve_entries *curve)
{
    for (const cJSON *point = list->child; point; point = point->next) {
        const struct place place = walk->token++->place;
        bool ok = cJSON_IsArray(point) && cJSON_GetArraySize(point) == 2;
        for (const cJSON *item = point->child; ok && item; item = item->next) {
            curve->coordinates = memory_grow(curve->coordinates, curve->coordinate_count,
                                             sizeof *curve->coordinates);
            struct entry *entry = &curve->coordinates[curve->coordinate_count++];
            *entry = (struct entry){0};
            ok = (cJSON_IsNumber(item) || cJSON_IsString(item)) && take_value(walk, item, entry);
        }
        if (!ok) {
            problem_set(walk->problem, STATUS_BAD_INPUT, place, "a point is a list of two numbers");
            return problem_fix(walk->problem, "write \"points\": [[x, y], [x, y], ...]");
        }
    }
    return true;
}

static bool take_parameter(struct document_walk *walk, const cJSON *item)
{
    struct entry *entry =
        document_parameter(walk->document, item->string, walk->token->place, walk->problem);
    if (!entry || !take_pair(walk, item, entry))
        return false;
    if (entry->kind == VALUE_BOOLEAN) {
        memcpy(entry->text, *entry->text == 't' ? "1" : "0", sizeof "1");
        entry->kind = VALUE_NUMBER;
    }
    if (entry->kind & (VALUE_NUMBER | VALUE_STRING))
        return true;
    problem_set(walk->problem, STATUS_BAD_INPUT, entry->place,
                "the parameter %.80s is not a number", item->string);
    return problem_fix(walk->problem, "give a number, or a formula in a string");
}

static bool take_member(struct document_walk *walk, const cJSON *item, enum key parent,
                        struct entry *entries, struct curve_entries *curve);

static bool take_items(struct document_walk *walk, const cJSON *list, enum key key)
{
    struct items *items = document_items(walk->document, key);
    const int most = key == KEY_INPUTS     ? CONFIG_MAX_INPUTS
                     : key == KEY_SETTINGS ? CONFIG_MAX_SETTINGS
                     : key == KEY_STATE    ? CONFIG_MAX_STATES
                                           : CONFIG_MAX_RESULTS;
    for (const cJSON *item = list->child; item; item = item->next) {
        const struct place place = walk->token++->place;
        if (!cJSON_IsObject(item)) {
            problem_set(walk->problem, STATUS_BAD_INPUT, place, "each of %s is an object",
                        key_path(key));
            return problem_fix(walk->problem, "write it as {\"name\": \"t\", %s}",
                               key == KEY_STATE ? "\"next\": \"t + x\"" : "\"type\": \"int16\"");
        }
        if (items->count == most) {
            problem_set(walk->problem, STATUS_BAD_INPUT, place, "there are over %d %ss", most,
                        key_noun(key));
            return problem_fix(
                walk->problem, "%s%ssplit the function in two",
                key == KEY_INPUTS ? "list those that seldom change in \"settings\", " : "",
                key <= KEY_SETTINGS ? "give those that never change in \"parameters\", or " : "");
        }
        struct entry *entries = items_add(items);
        entries[key].key_place = place;
        for (const cJSON *member = item->child; member; member = member->next)
            if (!take_member(walk, member, key, entries, NULL))
                return false;
    }
    return true;
}

static bool take_curve(struct document_walk *walk, const cJSON *item)
{
    const size_t count = walk->document->curve_count;
    struct curve_entries *curve =
        document_curve(walk->document, item->string, walk->token->place, walk->problem);
    if (!curve || walk->document->curve_count == count)
        return curve && refuse_repeat(walk, item, curve->place.line);
    if (!cJSON_IsObject(item)) {
        problem_set(walk->problem, STATUS_BAD_INPUT, curve->place, "the curve %s is not an object",
                    curve->name);
        return problem_fix(
            walk->problem,
            "write \"curves\": { \"NAME\": { \"points\": [[x, y], ...] } }, or with \"file\"");
    }
    walk->token += 2;
    for (const cJSON *member = item->child; member; member = member->next)
        if (!take_member(walk, member, KEY_CURVES, curve->entries, curve))
            return false;
    return true;
}

static bool take_members(struct document_walk *walk, const cJSON *object, enum key parent)
{
    for (const cJSON *item = object->child; item; item = item->next)
        if (!(parent == KEY_PARAMETERS ? take_parameter(walk, item)
              : parent == KEY_CURVES
                  ? take_curve(walk, item)
                  : take_member(walk, item, parent, walk->document->entries, NULL)))
            return false;
    return true;
}

/* `curve` is NULL unless the entries are a curve's. */
static bool take_member(struct document_walk *walk, const cJSON *item, enum key parent,
                        struct entry *entries, struct curve_entries *curve)
{
    enum key key;
    if (!key_find(&key, parent, item->string, walk->token->place, walk->problem))
        return false;
    struct entry *entry = &entries[key];
    if (!take_pair(walk, item, entry) || !key_check_kind(key, entry, walk->problem))
        return false;
    if (entry->kind == VALUE_OBJECTS)
        return take_items(walk, item, key);
    return entry->kind == VALUE_OBJECT
               ? take_members(walk, item, key)
               : entry->kind != VALUE_PAIRS || !curve || take_points(walk, item, curve);
}

static bool take_tree(struct document *document, const struct scan *scan, const char *utf8,
                      struct problem *problem)
{
    const char *end = scan->strict.data;
    cJSON *root = cJSON_ParseWithOpts(scan->strict.data, &end, true);
    bool ok = false;
    if (!root) {
        problem_set(problem, STATUS_BAD_INPUT,
                    place_of_offset(utf8, (size_t)(end - scan->strict.data)),
                    "this is not valid JSON");
        problem_set_fix(problem, "write \"key\": value pairs with one comma between them, and "
                                 "match each bracket");
    } else if (!cJSON_IsObject(root)) {
        problem_set(problem, STATUS_BAD_INPUT, scan->tokens[0].place, "a config is a JSON object");
        problem_set_fix(problem, "start from the output of fpgen --example default");
    } else {
        struct document_walk walk = {document, scan->tokens + 1, problem};
        ok = take_members(&walk, root, KEY_COUNT);
    }
    cJSON_Delete(root);
    return ok;
}

static bool decode(struct text *utf8, const char *bytes, size_t size, struct problem *problem)
{
    if (size > CONFIG_MAX_BYTES) {
        problem_set(problem, STATUS_BAD_INPUT, (struct place){0}, "the config is over 1 MB");
        return problem_fix(problem, "a config is a few lines of JSON, and a long table goes in a "
                                    "file; see fpgen --example");
    }
    if (decode_text(utf8, bytes, size))
        return true;
    problem_set(problem, STATUS_BAD_INPUT, (struct place){0},
                "the config is not text in UTF-8, UTF-16 or Windows-1252");
    return problem_fix(problem, "save it as UTF-8");
}

bool document_parse(struct document *document, const char *bytes, size_t size,
                    struct problem *problem)
{
    struct text utf8 = {0};
    struct scan scan = {0};
    const bool ok = decode(&utf8, bytes, size, problem) &&
                    scan_json(&scan, text_string(&utf8), problem) &&
                    take_tree(document, &scan, text_string(&utf8), problem);
    scan_clear(&scan);
    text_clear(&utf8);
    return ok;
}
