/* A config that is being put together, with a comment for each line, and that --set may change. */
#ifndef FPGEN_CORE_DRAFT_H
#define FPGEN_CORE_DRAFT_H

#include "base/arena.h"

/* A zeroed one is empty. */
struct draft {
    struct arena arena;
    struct draft_entry *entries;
    size_t count;
    struct text notes; /* comments above the config */
};

/* The path is as --set takes it, and the value is JSON. The comment may be NULL. */
void draft_add(struct draft *draft, const char *path, const char *value, const char *comment);
void draft_add_string(struct draft *draft, const char *path, const char *text, const char *comment);
/* Takes KEY=VALUE. */
void draft_override(struct draft *draft, const char *assignment);
/* Whether a path leads to an item of a list, by its name. */
bool draft_is_in_list(const char *path);
void draft_print(struct text *text, const struct draft *draft);
void draft_clear(struct draft *draft);

#endif
