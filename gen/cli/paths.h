/* The spelling of paths, which under Node is known only at run time. */
#ifndef FPGEN_CLI_PATHS_H
#define FPGEN_CLI_PATHS_H

#include <string.h>

#include "cli/system.h"

static inline bool path_is_separator(char c)
{
    return c == '/' || (c == '\\' && system_is_windows());
}

static inline bool path_has_drive(const char *path)
{
    return system_is_windows() && path[0] && path[1] == ':';
}

static inline bool path_is_absolute(const char *path)
{
    return path_is_separator(path[0]) || path_has_drive(path);
}

/* How much of a path names its folder, with the last separator. */
static inline size_t path_folder_length(const char *path)
{
    size_t length = strlen(path);
    while (length && !path_is_separator(path[length - 1]) && !(length == 2 && path_has_drive(path)))
        length--;
    return length;
}

/* How much of a path names a drive or a share, which cannot be made. */
static inline size_t path_root_length(const char *path)
{
    size_t length = path_has_drive(path) ? 2 : 0;
    if (system_is_windows() && path_is_separator(path[0]) && path_is_separator(path[1]))
        for (int separators = 0;
             path[length] && (separators += path_is_separator(path[length])) < 4;)
            length++;
    return length;
}

#endif
