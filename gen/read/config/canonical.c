/* A document that has been read, as JSON that is the same however it was typed. */
#include "read/config/document.h"

static void add_member(struct text *members, const char *separator, const char *name,
                       const char *value)
{
    text_printf(members, "%s\"%s\": %s", members->length ? separator : "", name, value);
}

/* Adds the members as an object, unless there are none, and clears them. */
static void add_object(struct text *outer, const char *separator, const char *name,
                       struct text *members)
{
    struct text object = {0};
    text_printf(&object, "{ %s }", text_string(members));
    if (members->length)
        add_member(outer, separator, name, object.data);
    text_clear(&object);
    text_clear(members);
}

static void add_children(struct text *members, const struct entry *entries, enum key parent)
{
    for (int child = 0; child < KEY_COUNT; child++)
        if (key_parent((enum key)child) == parent && entries[child].canonical)
            add_member(members, ", ", strchr(key_path((enum key)child), '.') + 1,
                       entries[child].canonical);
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

/* One on each line, with its name first. */
static void add_items(struct text *top, const char *separator, const struct items *items,
                      enum key key)
{
    const enum key name = key_in(key, "name");
    struct text list = {0}, members = {0};
    for (int i = 0; i < items->count; i++) {
        struct entry entries[KEY_COUNT];
        memcpy(entries, items->of[i], sizeof entries);
        add_member(&members, "", "name", entries[name].canonical);
        entries[name].canonical = NULL;
        add_children(&members, entries, key);
        text_printf(&list, "%s\n    { %s }%s", i ? "," : "[", members.data,
                    i + 1 == items->count ? "\n  ]" : "");
        text_clear(&members);
    }
    if (list.length)
        add_member(top, separator, key_path(key), list.data);
    text_clear(&list);
}

char *document_canonical(struct document *document)
{
    static const char separator[] = ",\n  ";
    struct text top = {0}, members = {0}, inner = {0}, json = {0};
    for (int i = 0; i < KEY_COUNT; i++) {
        const enum key key = (enum key)i;
        if (key_parent(key) != KEY_COUNT)
            continue;
        if (key == KEY_PARAMETERS)
            add_parameters(&members, document);
        for (size_t j = 0; key == KEY_CURVES && j < document->curve_count; j++) {
            add_children(&inner, document->curves[j]->entries, key);
            add_object(&members, ", ", document->curves[j]->name, &inner);
        }
        if (key_is_list(key))
            add_items(&top, separator, document_items(document, key), key);
        add_children(&members, document->entries, key);
        add_object(&top, separator, key_path(key), &members);
        if (document->entries[key].canonical)
            add_member(&top, separator, key_path(key), document->entries[key].canonical);
    }
    text_printf(&json, "{\n  %s\n}", text_string(&top));
    text_clear(&top);
    return json.data;
}
