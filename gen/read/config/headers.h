/* Finds the headers of a source file, and reads each once. */
#ifndef FPGEN_READ_CONFIG_HEADERS_H
#define FPGEN_READ_CONFIG_HEADERS_H

#include "read/config/config.h"
#include "read/source/source.h"

struct headers {
    const struct config_source *source;
    const char *file;          /* the source, as the config names it */
    const char *include_paths; /* with commas between them; may be NULL */
    struct header **sought;
    size_t count, found;
};

/* What the config's target says of the source's compiler. `target` may be NULL. */
struct compiler compiler_of(const char *target);
/* As a unit's find_header, with these as its context. */
const struct source_file *headers_find(void *context, const char *name, const char *from);
void headers_clear(struct headers *headers);

#endif
