#include "core/draft.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct draft_entry {
    const char *path, *value, *comment; /* with no value, it has been removed */
};

static struct draft_entry *find(const struct draft *draft, const char *path)
{
    for (size_t i = 0; i < draft->count; i++)
        if (strcmp(draft->entries[i].path, path) == 0)
            return &draft->entries[i];
    return NULL;
}

void draft_add(struct draft *draft, const char *path, const char *value, const char *comment)
{
    struct draft_entry *own = find(draft, path);
    if (!own) {
        draft->entries = memory_grow(draft->entries, draft->count, sizeof *own);
        own = &draft->entries[draft->count++];
    }
    *own = (struct draft_entry){arena_print(&draft->arena, "%s", path),
                                value ? arena_print(&draft->arena, "%s", value) : NULL,
                                comment ? arena_print(&draft->arena, "%s", comment) : NULL};
}

void draft_add_string(struct draft *draft, const char *path, const char *text, const char *comment)
{
    struct text json = {0};
    text_add_json(&json, text);
    draft_add(draft, path, json.data, comment);
    text_clear(&json);
}

static bool is_plain_json(const char *value)
{
    const char *digits = value + (*value == '-');
    const size_t whole = strspn(digits, "0123456789"),
                 fraction = digits[whole] == '.' ? strspn(digits + whole + 1, "0123456789") : 0;
    return (whole && (whole == 1 || *digits != '0') &&
            !digits[whole + fraction + (fraction > 0)]) ||
           strcmp(value, "true") == 0 || strcmp(value, "false") == 0 || *value == '"' ||
           text_starts_with(value, "[\"");
}

void draft_override(struct draft *draft, const char *assignment)
{
    const int length = (int)strcspn(assignment, "=");
    const char *path = arena_print(&draft->arena, "%.*s", length, assignment),
               *value = assignment + length + (assignment[length] != '\0');
    const char *dot = strrchr(path, '.');
    /* One way to give a scale replaces the other. */
    if (dot && !text_starts_with(path, "parameters.") &&
        (strcmp(dot, ".fraction_bits") == 0 || strcmp(dot, ".period") == 0))
        draft_add(draft, arena_print(&draft->arena, "%.*s.scale", (int)(dot - path), path), NULL,
                  NULL);
    if (strcmp(value, "null") == 0 || is_plain_json(value))
        draft_add(draft, path, *value == 'n' ? NULL : value, NULL);
    else
        draft_add_string(draft, path, value, NULL);
}

bool draft_is_in_list(const char *path)
{
    return text_starts_with(path, "inputs.") || text_starts_with(path, "settings.") ||
           text_starts_with(path, "state.") || text_starts_with(path, "outputs.");
}

/* Of the first key of a path, after so many characters. */
static size_t key_end(const char *path, size_t start)
{
    return start + strcspn(path + start, ".");
}

static bool is_within(const struct draft_entry *entry, const char *path, size_t length)
{
    return entry->value && strncmp(entry->path, path, length) == 0 &&
           (!length || !entry->path[length] || entry->path[length] == '.');
}

/* The next entry, from that one on, that starts a new member of the object whose path has that
 * length. */
static const struct draft_entry *next_member(const struct draft *draft,
                                             const struct draft_entry *from, const char *path,
                                             size_t length)
{
    for (; from < draft->entries + draft->count; from++) {
        bool is_new = is_within(from, path, length);
        for (const struct draft_entry *earlier = draft->entries; earlier < from && is_new;
             earlier++)
            is_new = !is_within(earlier, from->path, key_end(from->path, length + (length > 0)));
        if (is_new)
            return from;
    }
    return NULL;
}

/* An object of formats or of a curve stands on one line. Returns the comment for the end of the
 * line, or NULL. */
static const char *print_object(struct text *text, const struct draft *draft, const char *path,
                                size_t length)
{
    const bool is_list = length == key_end(path, 0) && draft_is_in_list(path),
               has_lines = !length || is_list || text_starts_with(path, "parameters.");
    const char *comment = NULL;
    text_add(text, is_list ? "[" : "{");
    for (const struct draft_entry *own = next_member(draft, draft->entries, path, length); own;) {
        const size_t start = length + (length > 0), end = key_end(own->path, start);
        text_add(text, !has_lines ? " " : length ? "\n    " : "\n  ");
        if (!is_list)
            text_printf(text, "\"%.*s\": ", (int)(end - start), own->path + start);
        text_add(text, own->path[end] ? "" : own->value);
        const char *said =
            own->path[end] ? print_object(text, draft, own->path, end) : own->comment;
        comment = said ? said : comment;
        own = next_member(draft, own + 1, path, length);
        text_add(text, own ? "," : "");
        if (has_lines && comment) {
            text_add(text, "  // ");
            text_add_printable(text, comment);
            comment = NULL;
        }
    }
    text_printf(text, "%s%s", !has_lines ? " " : length ? "\n  " : "\n", is_list ? "]" : "}");
    return comment;
}

void draft_print(struct text *text, const struct draft *draft)
{
    text_add(text, text_string(&draft->notes));
    (void)print_object(text, draft, "", 0);
    text_add(text, "\n");
}

void draft_clear(struct draft *draft)
{
    arena_clear(&draft->arena);
    text_clear(&draft->notes);
    free(draft->entries);
}
