#include "cli/system.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifndef _WIN32

bool system_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool system_is_absolute(const char *path)
{
    return path[0] == '/';
}

size_t system_folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

char *system_real_path(const char *path)
{
    return realpath(path, NULL);
}

bool system_make_folder(const char *path)
{
    return mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) == 0;
}

bool system_flush(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL;
}

bool system_replace(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

bool system_is_full(int error)
{
    return error == ENOSPC || error == EDQUOT || error == EFBIG;
}

bool system_undisturbed(bool (*work)(void *context), void *context)
{
    sigset_t all, before;
    (void)sigfillset(&all);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)sigprocmask(SIG_BLOCK, &all, &before);
    const bool ok = work(context);
    (void)sigprocmask(SIG_SETMASK, &before, NULL);
    return ok;
}

#else

#include <windows.h>

bool system_is_link(const char *path)
{
    const DWORD attributes = GetFileAttributesA(path);
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT);
}

bool system_is_absolute(const char *path)
{
    return path[0] == '/' || path[0] == '\\' || (path[0] && path[1] == ':');
}

size_t system_folder_length(const char *path)
{
    size_t length = strlen(path);
    while (length && !strchr("/\\:", path[length - 1]))
        length--;
    return length;
}

char *system_real_path(const char *path)
{
    return _fullpath(NULL, path, 0);
}

bool system_make_folder(const char *path)
{
    return mkdir(path) == 0;
}

bool system_flush(int descriptor)
{
    return _commit(descriptor) == 0;
}

bool system_replace(const char *from, const char *to)
{
    errno = EACCES;
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING);
}

bool system_is_full(int error)
{
    return error == ENOSPC || error == EFBIG;
}

bool system_undisturbed(bool (*work)(void *context), void *context)
{
    void (*before)(int) = signal(SIGINT, SIG_IGN);
    const bool ok = work(context);
    (void)signal(SIGINT, before);
    return ok;
}

#endif
