#include "core/examples.h"

#include <stdio.h>
#include <string.h>

#include <cjson/cJSON.h>

#include "base/embedded.h"

static const char folder[] = "configs/";

enum { NAME_SIZE = 64 };

const char *example_file_name(const struct embedded *file)
{
    return strncmp(file->path, folder, strlen(folder)) == 0 ? file->path + strlen(folder) : NULL;
}

/* False for a file that is no example. */
static bool name_of(char name[NAME_SIZE], const struct embedded *file)
{
    const char *stem = example_file_name(file);
    if (!stem)
        return false;
    const char *ending = strstr(stem, ".json");
    (void)snprintf(name, NAME_SIZE, "%.*s", ending ? (int)(ending - stem) : NAME_SIZE, stem);
    return true;
}

static void add_entry(struct text *text, const char *name, const char *config)
{
    cJSON *root = cJSON_Parse(config);
    const char *description =
        cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(root, "description"));
    text_printf(text, "%-14s %s\n", name,
                !root ? "The table that the config of this name reads; save it in the same folder"
                : description ? description
                              : "The classic fifth-order sine and cosine, in Q12");
    cJSON_Delete(root);
}

bool examples_show(struct text *text, const char *name, struct problem *problem)
{
    struct text names = {0};
    for (const struct embedded *file = embedded_files; file->path; file++) {
        char own[NAME_SIZE];
        if (!name_of(own, file))
            continue;
        if (!name)
            add_entry(text, own, file->text);
        else if (strcmp(name, own) == 0 || strcmp(name, file->path + strlen(folder)) == 0)
            text_add(text, file->text);
        text_printf(&names, "%s%s", names.length ? ", " : "", own);
    }
    if (!text->length) {
        problem_set(problem, STATUS_BAD_INPUT, (struct place){0}, "there is no example \"%.80s\"",
                    name ? name : "");
        problem_set_fix(problem, "choose one of %s", text_string(&names));
    }
    text_clear(&names);
    return text->length > 0;
}
