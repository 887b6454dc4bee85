#include "cli/system.h"

#ifndef __wasm__

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"

#ifndef _WIN32

void system_begin(void)
{
}

bool system_is_windows(void)
{
    return false;
}

static bool is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

char *system_real_path(const char *path)
{
    return realpath(path, NULL);
}

bool system_make_folder(const char *path)
{
    return mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) == 0;
}

static bool flush(int descriptor)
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

#include <io.h>
#include <windows.h>

/* MinGW's runtime then expands wildcards in arguments, which no Windows shell does. */
int _dowildcard = -1;

/* The manifest makes UTF-8 the code page of arguments and paths. */
void system_begin(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        (void)_setmode(stream, _O_BINARY);
    _fmode = _O_BINARY;
    (void)SetConsoleOutputCP(CP_UTF8);
}

bool system_is_windows(void)
{
    return true;
}

static bool is_link(const char *path)
{
    const DWORD attributes = GetFileAttributesA(path);
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT);
}

char *system_real_path(const char *path)
{
    return _fullpath(NULL, path, 0);
}

bool system_make_folder(const char *path)
{
    return mkdir(path) == 0;
}

static bool flush(int descriptor)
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

bool system_has_terminal(void)
{
    return isatty(STDERR_FILENO);
}

enum path_kind system_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISREG(status.st_mode) ? PATH_FILE : PATH_OTHER;
    const int error = errno;
    const enum path_kind kind = is_link(path) ? PATH_BROKEN_LINK : PATH_UNREACHED;
    errno = error;
    return kind;
}

bool system_read(struct text *bytes, const char *path, size_t limit)
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!stream)
        return false;
    char block[4096];
    for (size_t count;
         bytes->length < limit && (count = fread(block, 1, sizeof block, stream)) > 0;)
        text_add_bytes(bytes, block, count);
    const bool ok = !ferror(stream);
    const int error = errno;
    if (stream != stdin)
        (void)fclose(stream);
    errno = error;
    return ok;
}

static bool write_all(int descriptor, const struct text *contents)
{
    for (size_t done = 0; done < contents->length;) {
        const unsigned size = (unsigned)i64_min((int64_t)(contents->length - done), INT_MAX);
        const ssize_t count = write(descriptor, contents->data + done, size);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return flush(descriptor);
}

bool system_write_beside(struct text *name, const char *target, bool exists,
                         const struct text *contents)
{
    enum { OWNER_AND_OTHERS = 0666, PERMISSIONS = 0777 };
    const mode_t mask = (mode_t)umask(0);
    (void)umask(mask);
    struct stat status = {.st_mode = (mode_t)(OWNER_AND_OTHERS & ~mask)};
    if (exists && (access(target, W_OK) != 0 || stat(target, &status) != 0))
        return false;
    text_printf(name, "%s.tmp-XXXXXX", target);
    const int descriptor = mkstemp(name->data);
    int error = errno;
    if (descriptor < 0) {
        text_clear(name);
        errno = error;
        return false;
    }
    /* Some file systems keep no modes, which is no reason to fail. */
    (void)chmod(name->data, status.st_mode & PERMISSIONS);
    const bool is_written = write_all(descriptor, contents);
    error = errno;
    const bool is_closed = close(descriptor) == 0;
    errno = is_written ? errno : error;
    return is_written && is_closed;
}

void system_remove(const char *path)
{
    (void)unlink(path);
}

#endif
