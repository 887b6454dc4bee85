/* Reading configs, and writing a set of files so that no failure harms those already there. */
#ifndef FPGEN_CLI_FILES_H
#define FPGEN_CLI_FILES_H

#include "base/problem.h"

enum file_state { FILE_MISSING, FILE_SAME, FILE_DIFFERS, FILE_FOREIGN };

struct file {
    struct text path, contents;
    enum file_state state;
};

/* Reads `limit` bytes at most. A path of - is standard input. */
MUST_CHECK bool file_read(struct text *bytes, const char *path, size_t limit,
                          struct problem *problem);

/* The same, but a pipe or a device, on which a read could wait for ever, is refused. */
MUST_CHECK bool file_read_regular(struct text *bytes, const char *path, size_t limit,
                                  struct problem *problem);

/* Sets the state from what is on disk. CRLF line ends count as LF. */
MUST_CHECK bool file_compare(struct file *file, struct problem *problem);

/* Fails for a file that fpgen did not generate. */
MUST_CHECK bool file_may_replace(const struct file *file, struct problem *problem);

/* Writes those that are not the same to temporaries, and renames them once all are whole. */
MUST_CHECK bool files_write(const struct file *files, size_t count, const char *folder,
                            struct problem *problem);

#endif
