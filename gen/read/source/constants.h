/* For tables in source files: the lines that an #if leaves out, and the value that a compiler gives
 * to each element. */
#ifndef FPGEN_READ_SOURCE_CONSTANTS_H
#define FPGEN_READ_SOURCE_CONSTANTS_H

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>

struct constants;
struct unit_request;

/* The request's text must outlive it. */
struct constants *constants_new(const struct unit_request *request);
void constants_free(struct constants *constants);
bool constants_are_python(const struct constants *constants);
/* In a copy of the text, puts spaces in place of all that a decided #if leaves out, and of its own
 * lines. */
void constants_blank(const struct constants *constants, char *text);

/* Words for a warning if the array of that name may hold more or other values than its list; else
 * NULL. */
const char *constants_doubt(struct constants *constants, const char *array);

enum constant_value {
    IS_NO_CONSTANT,
    IS_COMPUTED, /* but its type is not known */
    IS_STORED,
    HAS_NO_KNOWN_SIGN, /* it is computed, and its type is a plain char that cannot hold it on every
                          chip */
};

/* Of the element between two offsets in the text. */
enum constant_value constants_value(mpq_t value, struct constants *constants, size_t start,
                                    size_t end);

#endif
