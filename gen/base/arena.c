#include "base/arena.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { BLOCK_BYTES = 1 << 16 };

struct arena_block {
    struct arena_block *before;
    max_align_t room[];
};

void *arena_new(struct arena *arena, size_t size)
{
    size = (size / sizeof(double) + 1) * sizeof(double);
    if (size > arena->left) {
        arena->left = size > BLOCK_BYTES ? size : BLOCK_BYTES;
        struct arena_block *block = memory_new(1, sizeof *block + arena->left);
        block->before = arena->last;
        arena->last = block;
    }
    arena->left -= size;
    return (char *)arena->last->room + arena->left;
}

void *arena_copy(struct arena *arena, const void *source, size_t size)
{
    void *copy = arena_new(arena, size);
    return size ? memcpy(copy, source, size) : copy;
}

const char *arena_print(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_new(arena, size);
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_clear(struct arena *arena)
{
    while (arena->last) {
        struct arena_block *before = arena->last->before;
        free(arena->last);
        arena->last = before;
    }
    arena->left = 0;
}
