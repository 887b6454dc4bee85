#include "cli/files.h"

#include <errno.h>
#include <stdlib.h>

#include "base/memory.h"
#include "cli/paths.h"
#include "cli/system.h"
#include "emit/emit.h"

enum { MARK_WITHIN = 128 };

static bool fail(struct problem *problem, const char *verb, const char *path)
{
    const int error = errno;
    problem_set(problem, STATUS_FILE, (struct place){0}, "cannot %s %.700s: %s", verb, path,
                strerror(error));
    if (strcmp(verb, "read") == 0)
        return problem_fix(problem, "check the path, and that it is a file which you may read");
    if (system_is_full(error))
        return problem_fix(problem, "free some space, or choose another folder with -o");
    return problem_fix(problem, "make it writable, or choose another folder with -o");
}

bool file_read(struct text *bytes, const char *path, size_t limit, struct problem *problem)
{
    return system_read(bytes, path, limit) || fail(problem, "read", path);
}

bool file_read_regular(struct text *bytes, const char *path, size_t limit, struct problem *problem)
{
    const enum path_kind kind = system_kind(path);
    if (kind <= PATH_BROKEN_LINK)
        return fail(problem, "read", path);
    if (kind == PATH_FILE && strcmp(path, "-") != 0)
        return file_read(bytes, path, limit, problem);
    problem_set(problem, STATUS_FILE, (struct place){0}, "%.700s is not a regular file", path);
    return problem_fix(problem, "save the table to a file, and name that");
}

static bool same_lines(const struct text *found, const struct text *wanted)
{
    size_t j = 0;
    for (size_t i = 0; i < found->length; i++) {
        if (found->data[i] == '\r' && found->data[i + 1] == '\n')
            continue;
        if (j == wanted->length || found->data[i] != wanted->data[j++])
            return false;
    }
    return j == wanted->length;
}

bool file_compare(struct file *file, struct problem *problem)
{
    const enum path_kind kind = system_kind(file->path.data);
    if (kind <= PATH_BROKEN_LINK) {
        file->state = kind == PATH_BROKEN_LINK ? FILE_FOREIGN : FILE_MISSING;
        return errno == ENOENT || errno == ENOTDIR || fail(problem, "read", file->path.data);
    }
    struct text found = {0};
    const bool ok =
        kind != PATH_FILE ||
        file_read(&found, file->path.data, 2 * file->contents.length + MARK_WITHIN, problem);
    const char *mark = strstr(text_string(&found), EMIT_STAMP);
    file->state = !mark || mark - found.data > MARK_WITHIN ? FILE_FOREIGN
                  : same_lines(&found, &file->contents)    ? FILE_SAME
                                                           : FILE_DIFFERS;
    text_clear(&found);
    return ok;
}

bool file_may_replace(const struct file *file, struct problem *problem)
{
    if (file->state != FILE_FOREIGN)
        return true;
    problem_set(problem, STATUS_FILE, (struct place){0},
                "%.700s exists, and fpgen did not generate it", file->path.data);
    return problem_fix(problem,
                       "move it away, change the config's name, or choose another folder with -o");
}

static bool make_folder(const char *folder, struct problem *problem)
{
    char *path = memory_copy_string(folder);
    bool ok = true;
    for (char *end = path + path_root_length(path) + 1; ok && end[-1]; end++) {
        const char kept = *end;
        if (kept && !path_is_separator(kept))
            continue;
        *end = '\0';
        ok = system_kind(path) > PATH_BROKEN_LINK || system_make_folder(path) || errno == EEXIST ||
             fail(problem, "make the folder", path);
        *end = kept;
    }
    free(path);
    return ok;
}

struct replacement {
    char *target; /* past any symbolic link, which stays as it is */
    struct text temporary;
};

static bool write_temporary(struct replacement *replacement, const struct file *file,
                            struct problem *problem)
{
    const bool exists = file->state != FILE_MISSING;
    replacement->target =
        exists ? system_real_path(file->path.data) : memory_copy_string(file->path.data);
    return (replacement->target && system_write_beside(&replacement->temporary, replacement->target,
                                                       exists, &file->contents)) ||
           fail(problem, "write", file->path.data);
}

struct delivery {
    const struct file *files;
    size_t count;
    struct problem *problem;
};

static bool deliver(void *context)
{
    const struct delivery *delivery = context;
    const struct file *files = delivery->files;
    struct replacement *replacements = memory_new(delivery->count, sizeof *replacements);
    bool ok = true;
    for (size_t i = 0; ok && i < delivery->count; i++)
        ok = files[i].state == FILE_SAME ||
             write_temporary(&replacements[i], &files[i], delivery->problem);
    for (size_t i = 0; i < delivery->count; i++) {
        const char *temporary = replacements[i].temporary.data;
        if (ok && temporary)
            ok = system_replace(temporary, replacements[i].target) ||
                 fail(delivery->problem, "write", files[i].path.data);
        if (!ok && temporary)
            system_remove(temporary);
        text_clear(&replacements[i].temporary);
        free(replacements[i].target);
    }
    free(replacements);
    return ok;
}

bool files_write(const struct file *files, size_t count, const char *folder,
                 struct problem *problem)
{
    /* Signals wait until the temporaries are gone, one way or the other. */
    return make_folder(folder, problem) &&
           system_undisturbed(deliver, &(struct delivery){files, count, problem});
}
