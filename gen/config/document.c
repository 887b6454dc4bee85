/* Reads cJSON's tree into a document, and prints a document back as canonical JSON. */
#include "config/document.h"

#include <cjson/cJSON.h>
#include <stdlib.h>

#include "base/memory.h"

struct walk {
    struct document *document;
    const struct token *token; /* the next in document order */
    struct problem *problem;
};

void entry_clear(struct entry *entry)
{
    free(entry->text);
    free(entry->canonical);
    *entry = (struct entry){0};
}

void document_clear(struct document *document)
{
    for (int key = 0; key < KEY_COUNT; key++)
        entry_clear(&document->entries[key]);
    for (size_t i = 0; i < document->parameter_count; i++) {
        entry_clear(&document->parameters[i]);
        free(document->parameter_names[i]);
    }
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
    } else if (!name_is_identifier(name) || formula_reserves_name(name)) {
        problem_set(problem, STATUS_BAD_INPUT, place, "\"%.80s\" cannot name a parameter", name);
        problem_set_fix(problem,
                        "use letters, digits and _, and not x, pi, e or a function's name");
    } else {
        if (i == document->parameter_count)
            document->parameter_names[document->parameter_count++] = memory_copy_string(name);
        free(name);
        return &document->parameters[i];
    }
    free(name);
    return NULL;
}

static bool take_list(struct walk *walk, const cJSON *list, struct text *joined)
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

/* Takes the key's token and the value's, but not an object's members. */
static bool take_value(struct walk *walk, const cJSON *item, struct entry *entry)
{
    if (entry->text) {
        problem_set(walk->problem, STATUS_BAD_INPUT, walk->token->place,
                    "the key \"%.80s\" is repeated", item->string);
        return problem_fix(walk->problem, "keep either this or the one on line %d",
                           entry->key_place.line);
    }
    entry->key_place = walk->token++->place;
    const struct token *token = walk->token++;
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

static bool take_parameter(struct walk *walk, const cJSON *item)
{
    struct entry *entry =
        document_parameter(walk->document, item->string, walk->token->place, walk->problem);
    if (!entry || !take_value(walk, item, entry))
        return false;
    if (entry->kind & (VALUE_NUMBER | VALUE_STRING))
        return true;
    problem_set(walk->problem, STATUS_BAD_INPUT, entry->place, "the parameter %.80s is no number",
                item->string);
    return problem_fix(walk->problem, "give a number, or a formula in a string");
}

static bool take_members(struct walk *walk, const cJSON *object, enum key parent)
{
    for (const cJSON *item = object->child; item; item = item->next) {
        if (parent == KEY_PARAMETERS) {
            if (!take_parameter(walk, item))
                return false;
            continue;
        }
        enum key key;
        if (!key_find(&key, parent, item->string, walk->token->place, walk->problem))
            return false;
        struct entry *entry = &walk->document->entries[key];
        if (!take_value(walk, item, entry) || !key_check_kind(key, entry, walk->problem) ||
            (entry->kind == VALUE_OBJECT && !take_members(walk, item, key)))
            return false;
    }
    return true;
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
        struct walk walk = {document, scan->tokens + 1, problem};
        ok = take_members(&walk, root, KEY_COUNT);
    }
    cJSON_Delete(root);
    return ok;
}

bool document_parse(struct document *document, const char *bytes, size_t size,
                    struct problem *problem)
{
    struct text utf8 = {0};
    struct scan scan = {0};
    const bool ok = decode_config(&utf8, bytes, size, problem) &&
                    scan_json(&scan, text_string(&utf8), problem) &&
                    take_tree(document, &scan, text_string(&utf8), problem);
    scan_clear(&scan);
    text_clear(&utf8);
    return ok;
}

static void add_member(struct text *members, const char *separator, const char *name,
                       const char *value)
{
    text_printf(members, "%s\"%s\": %s", members->length ? separator : "", name, value);
}

/* In the order of their names, so that the order in the file does not matter. */
static void add_parameters(struct text *members, const struct document *document)
{
    for (const char *previous = "";;) {
        size_t next = document->parameter_count;
        for (size_t i = 0; i < document->parameter_count; i++) {
            const char *name = document->parameter_names[i];
            if (strcmp(name, previous) > 0 && (next == document->parameter_count ||
                                               strcmp(name, document->parameter_names[next]) < 0))
                next = i;
        }
        if (next == document->parameter_count)
            return;
        previous = document->parameter_names[next];
        add_member(members, ", ", previous, document->parameters[next].canonical);
    }
}

char *document_canonical(const struct document *document)
{
    struct text top = {0}, json = {0};
    for (int i = 0; i < KEY_COUNT; i++) {
        const enum key key = (enum key)i;
        if (key_parent(key) != KEY_COUNT)
            continue;
        struct text members = {0}, value = {0};
        if (key == KEY_PARAMETERS)
            add_parameters(&members, document);
        for (int child = 0; child < KEY_COUNT; child++)
            if (key_parent((enum key)child) == key && document->entries[child].canonical)
                add_member(&members, ", ", strchr(key_path((enum key)child), '.') + 1,
                           document->entries[child].canonical);
        if (members.length)
            text_printf(&value, "{ %s }", members.data);
        else if (document->entries[key].canonical)
            text_add(&value, document->entries[key].canonical);
        if (value.length)
            add_member(&top, ",\n  ", key_path(key), value.data);
        text_clear(&members);
        text_clear(&value);
    }
    text_printf(&json, "{\n  %s\n}", text_string(&top));
    text_clear(&top);
    return json.data;
}
