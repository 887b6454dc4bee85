/* The calls of files.c that differ between POSIX and Windows. Each sets errno if it fails. */
#ifndef FPGEN_CLI_SYSTEM_H
#define FPGEN_CLI_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

bool system_is_link(const char *path);
bool system_is_absolute(const char *path);

/* How much of a path names its folder, with the last separator. */
size_t system_folder_length(const char *path);
/* The path past any symbolic links, which the caller frees; NULL on failure. */
char *system_real_path(const char *path);
bool system_make_folder(const char *path);
/* Waits until a file is on the disk. */
bool system_flush(int descriptor);
/* Renames in one step, over any file that is there. */
bool system_replace(const char *from, const char *to);
bool system_is_full(int error);

/* Runs `work` with signals held back until it returns. */
bool system_undisturbed(bool (*work)(void *context), void *context);

#endif
