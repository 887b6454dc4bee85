#include "read/config/headers.h"

#include <stdlib.h>

#include "base/decode.h"
#include "base/memory.h"

enum { MOST_SOUGHT = 16 * SOURCE_MAX_HEADERS };

struct header {
    char *name;              /* as the config would write it */
    struct source_file file; /* has no path if it is not there */
    struct text text;
};

struct compiler compiler_of(const char *target)
{
    const struct chip chip = chip_find(target ? target : "");
    if (!chip.target || chip.target->blends)
        return (struct compiler){0};
    /* The other chips of 8 bits have no 64-bit type. */
    return (struct compiler){0, chip.target->word_bits < 32 ? 16 : 32,
                             chip.target->has_bytes && !(chip.quirks & QUIRK_NO_INT64)};
}

/* Without each "./" and "folder/../", so that one file has one name. */
static void simplify(char *path)
{
    for (char *at = path, *before = NULL; *at;) {
        char *end = at + strcspn(at, "/");
        const bool goes_up = text_starts_with(at, "../");
        char *start = goes_up ? before : text_starts_with(at, "./") ? at : NULL;
        if (start) {
            memmove(start, end + 1, strlen(end + 1) + 1);
            at = path;
            before = NULL;
        } else {
            before = goes_up || end == at ? NULL : at;
            at = end + (*end != '\0');
        }
    }
}

static const struct source_file *open_header(struct headers *headers, const char *folder,
                                             size_t length, const char *name)
{
    static const struct source_file TOO_MANY = {0};
    struct text path = {0}, bytes = {0};
    struct problem ignored;
    text_printf(&path, "%.*s%s%s", (int)length, folder,
                length && folder[length - 1] != '/' ? "/" : "", name);
    simplify(path.data);
    struct header *own = NULL;
    for (size_t i = 0; i < headers->count && !own; i++)
        own = strcmp(headers->sought[i]->name, path.data) == 0 ? headers->sought[i] : NULL;
    if (!own && headers->count < MOST_SOUGHT && headers->found <= SOURCE_MAX_HEADERS) {
        headers->sought = memory_grow(headers->sought, headers->count, sizeof(struct header *));
        own = headers->sought[headers->count++] = memory_new(1, sizeof *own);
        own->name = memory_copy_string(path.data);
        own->file.path =
            headers->source->read_table(headers->source->context, &bytes, own->name, &ignored);
        if (own->file.path && decode_text(&own->text, text_string(&bytes), bytes.length))
            own->file.text = text_string(&own->text);
        headers->found += own->file.text != NULL;
    }
    text_clear(&path);
    text_clear(&bytes);
    return !own || headers->found > SOURCE_MAX_HEADERS ? &TOO_MANY
           : own->file.text                            ? &own->file
                                                       : NULL;
}

static const struct source_file *open_beside(struct headers *headers, const char *file,
                                             const char *name)
{
    const char *slash = strrchr(file, '/');
    return open_header(headers, file, slash ? (size_t)(slash + 1 - file) : 0, name);
}

const struct source_file *headers_find(void *context, const char *name, const char *from)
{
    struct headers *headers = context;
    const char *includer = headers->file;
    for (size_t i = 0; i < headers->count && from; i++)
        includer = headers->sought[i]->file.path == from ? headers->sought[i]->name : includer;
    const struct source_file *found = from ? open_beside(headers, includer, name) : NULL;
    for (const char *at = headers->include_paths; at && !found;
         at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL)
        found = open_header(headers, at, strcspn(at, ","), name);
    /* A library's own folder is on its include path. */
    return found ? found : open_beside(headers, headers->file, name);
}

void headers_clear(struct headers *headers)
{
    for (size_t i = 0; i < headers->count; i++) {
        free(headers->sought[i]->name);
        text_clear(&headers->sought[i]->text);
        free(headers->sought[i]);
    }
    free(headers->sought);
}
