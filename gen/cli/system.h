/*
 * All that the command asks of its host. system.c serves POSIX and Windows, and system_node.c
 * serves WebAssembly under Node. Each call sets errno if it fails.
 */
#ifndef FPGEN_CLI_SYSTEM_H
#define FPGEN_CLI_SYSTEM_H

#include <stdbool.h>

#include "base/text.h"

/* Makes the standard streams carry the same bytes on every host. */
void system_begin(void);
bool system_is_windows(void);
/* Whether standard error is one. */
bool system_has_terminal(void);

/* What a path leads to, past any symbolic links. With the first two, errno says why it leads
 * nowhere. */
enum path_kind { PATH_UNREACHED, PATH_BROKEN_LINK, PATH_FILE, PATH_OTHER };
enum path_kind system_kind(const char *path);

/* Adds the file's bytes, and may stop once it has `limit` of them. A path of - is standard input.
 */
bool system_read(struct text *bytes, const char *path, size_t limit);
/* The path past any symbolic links, which the caller frees; NULL on failure. */
char *system_real_path(const char *path);
bool system_make_folder(const char *path);

/*
 * Writes a new file beside the target, and waits until it is on the disk. If the target exists, it
 * must be writable, and gives its mode. `name` gets the new file's path once there is one, even on
 * failure.
 */
bool system_write_beside(struct text *name, const char *target, bool exists,
                         const struct text *contents);
/* Renames in one step, over any file that is there. */
bool system_replace(const char *from, const char *to);
void system_remove(const char *path);
bool system_is_full(int error);

/* Runs `work` with signals held back until it returns. */
bool system_undisturbed(bool (*work)(void *context), void *context);

#endif
