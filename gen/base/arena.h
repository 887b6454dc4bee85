/* Memory for many small things that all end together. A zeroed arena is empty. */
#ifndef FPGEN_BASE_ARENA_H
#define FPGEN_BASE_ARENA_H

#include "base/text.h"

struct arena {
    struct arena_block *last;
    size_t left;
};

/* Zeroed. */
void *arena_new(struct arena *arena, size_t size);
void *arena_copy(struct arena *arena, const void *source, size_t size);
PRINTF_LIKE(2) const char *arena_print(struct arena *arena, const char *format, ...);
void arena_clear(struct arena *arena);

/* A copy of a struct with those members. */
#define ARENA_MAKE(arena, tag, ...)                                                                \
    ((struct tag *)arena_copy(arena, &(struct tag){__VA_ARGS__}, sizeof(struct tag)))

#endif
