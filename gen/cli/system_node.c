/* The host's calls, in WebAssembly under Node. packaging/npm/host.js is their other side. */
#include "cli/system.h"

#ifdef __wasm__

#include <errno.h>
#include <stdlib.h>

#include "base/memory.h"

#define HOST(name) __attribute__((import_module("host"), import_name(#name)))

/* A call that gives bytes returns their count, and keeps them for host_take. A failure is negative.
 */
HOST(take) void host_take(char *bytes);
HOST(failedWith) bool host_failed_with(const char *code);
HOST(isWindows) bool host_is_windows(void);
HOST(hasTerminal) bool host_has_terminal(void);
HOST(isFile) int host_is_file(const char *path);
HOST(isLink) bool host_is_link(const char *path);
HOST(read) int host_read(const char *path, size_t limit);
HOST(realPath) int host_real_path(const char *path);
HOST(makeFolder) int host_make_folder(const char *path);
HOST(createBeside) int host_create_beside(const char *target, bool exists);
HOST(writeCreated) int host_write_created(const char *bytes, size_t size);
HOST(replace) int host_replace(const char *from, const char *to);
HOST(remove) int host_remove(const char *path);
HOST(holdSignals) void host_hold_signals(void);

#define NAMED(error)                                                                               \
    {                                                                                              \
#error, error                                                                              \
    }

static bool succeeded(int answer)
{
    static const struct {
        const char *code;
        int error;
    } errors[] = {NAMED(ENOENT), NAMED(ENOTDIR), NAMED(EISDIR),      NAMED(EEXIST), NAMED(EACCES),
                  NAMED(EPERM),  NAMED(EROFS),   NAMED(ENOSPC),      NAMED(EDQUOT), NAMED(EFBIG),
                  NAMED(ELOOP),  NAMED(EBUSY),   NAMED(ENAMETOOLONG)};
    errno = answer < 0 ? EIO : errno;
    for (size_t i = 0; i < COUNT_OF(errors) && answer < 0; i++)
        errno = host_failed_with(errors[i].code) ? errors[i].error : errno;
    return answer >= 0;
}

static bool take(struct text *text, int count)
{
    if (!succeeded(count))
        return false;
    char *bytes = memory_new((size_t)count, 1);
    host_take(bytes);
    text_add_bytes(text, bytes, (size_t)count);
    free(bytes);
    return true;
}

void system_begin(void)
{
}

bool system_is_windows(void)
{
    return host_is_windows();
}

bool system_has_terminal(void)
{
    return host_has_terminal();
}

enum path_kind system_kind(const char *path)
{
    const int is_file = host_is_file(path);
    if (succeeded(is_file))
        return is_file ? PATH_FILE : PATH_OTHER;
    return host_is_link(path) ? PATH_BROKEN_LINK : PATH_UNREACHED;
}

bool system_read(struct text *bytes, const char *path, size_t limit)
{
    return take(bytes, host_read(path, limit));
}

char *system_real_path(const char *path)
{
    struct text real = {0};
    return take(&real, host_real_path(path)) ? real.data : NULL;
}

bool system_make_folder(const char *path)
{
    return succeeded(host_make_folder(path));
}

bool system_write_beside(struct text *name, const char *target, bool exists,
                         const struct text *contents)
{
    return take(name, host_create_beside(target, exists)) &&
           succeeded(host_write_created(contents->data, contents->length));
}

bool system_replace(const char *from, const char *to)
{
    return succeeded(host_replace(from, to));
}

void system_remove(const char *path)
{
    (void)host_remove(path);
}

bool system_is_full(int error)
{
    return error == ENOSPC || error == EDQUOT || error == EFBIG;
}

/* Node delivers no signal to a listener until the command has ended. */
bool system_undisturbed(bool (*work)(void *context), void *context)
{
    host_hold_signals();
    return work(context);
}

#endif
