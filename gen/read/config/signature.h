/* The C functions that a config asks for, with the names of their parameters. */
#ifndef FPGEN_READ_CONFIG_SIGNATURE_H
#define FPGEN_READ_CONFIG_SIGNATURE_H

#include "read/config/config.h"

/* What a function promises. A helper is static, and promises nothing. */
enum role { ROLE_HELPER, ROLE_MAIN, ROLE_COSINE, ROLE_BOTH };

enum { MAX_ARGUMENTS = CONFIG_MAX_INPUTS, MAX_RESULTS = 2 };

/* The types are those of the function's steps. */
struct signature {
    enum role role;
    /* A helper's is chosen when it is printed. It is NULL for a function that is only verified. */
    const char *name;
    const char *arguments[MAX_ARGUMENTS];
    const char *pointers[MAX_RESULTS]; /* that receive the results; none if it returns one */
};

/* It borrows the spec's names. The one helper is the wave that a sine and a cosine share. */
struct signature signature_of(const struct spec *spec, enum role role);

bool spec_is_public(const struct spec *spec, const char *name);

/* Adds a name from a formula, changed if a keyword, a macro or a library could have it. */
void add_safe_name(struct text *text, const char *name);

/* The first spelling that hides no public function. There is one more of them than of those. */
enum { MAX_SPELLINGS = 5 };
const char *spec_free_name(const struct spec *spec, const char *const spellings[MAX_SPELLINGS]);

#endif
