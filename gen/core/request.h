/* What a client gives the generator. Nothing in the core reads a file, or writes to a terminal. */
#ifndef FPGEN_CORE_REQUEST_H
#define FPGEN_CORE_REQUEST_H

#include "base/problem.h"
#include "base/text.h"

struct request {
    const char *path; /* of the config, or of the file for a starting config, as messages give it */
    const char *bytes; /* of that; a 0 follows them */
    size_t size;
    const char *const *overrides; /* each KEY=VALUE */
    size_t override_count;
    /*
     * Reads a file that it names, up to `limit` bytes at least. It returns the path for messages,
     * which must outlive them; or NULL, with the problem filled in.
     */
    const char *(*read_file)(void *context, struct text *bytes, const char *name, size_t limit,
                             struct problem *problem);
    void *context;
    int jobs; /* the most threads */
};

#endif
