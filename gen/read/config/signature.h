/* The C functions that a config asks for, with the names of their parameters. */
#ifndef FPGEN_READ_CONFIG_SIGNATURE_H
#define FPGEN_READ_CONFIG_SIGNATURE_H

#include "read/config/config.h"

/* What a function promises. */
enum role {
    ROLE_HELPER, /* the wave that a sine and a cosine share; it is static, and promises nothing */
    ROLE_MAIN,   /* of all the variables */
    ROLE_COSINE,
    ROLE_BOTH,
    ROLE_PART, /* one stage of the main function; it is static too */
    /* With a context, these are printed in place of the main function. */
    ROLE_INIT, /* the work on the settings, if there are any */
    ROLE_CALL,
};

enum {
    MAX_RESULTS = 80, /* of NAME_init, which stores about one value for each setting */
    MAX_ARGUMENTS = CONFIG_MAX_INPUTS + CONFIG_MAX_STATES + MAX_RESULTS,
};

/* The types are those of the function's steps. */
struct signature {
    enum role role;
    /* A static one's is only the end of its name. It is NULL for a function that is only verified.
     */
    const char *name;
    const char *arguments[MAX_ARGUMENTS];
    int parameter_count; /* the other arguments are members of `from` */
    /* The members of `into` that receive the results, or else pointers; none if it returns one. */
    const char *results[MAX_RESULTS];
    const char *from, *into; /* pointers to structs; may be NULL */
    int state_count;         /* the first such members, to which the last results go */
};

static inline bool role_is_static(enum role role)
{
    return role == ROLE_HELPER || role == ROLE_PART;
}

/* It borrows the spec's names. It has none for the members of a context. */
struct signature signature_of(const struct spec *spec, enum role role);

/* Of the function that takes the inputs. */
static inline struct signature signature_of_call(const struct spec *spec)
{
    return signature_of(spec, spec_has_context(spec) ? ROLE_CALL : ROLE_MAIN);
}

bool spec_is_public(const struct spec *spec, const char *name);

/* Adds a name from a formula, changed if a keyword, a macro or a library could have it. */
void add_safe_name(struct text *text, const char *name);

/* The first spelling that hides no public function. There is one more of them than of those. */
enum { MAX_SPELLINGS = 5 };
const char *spec_free_name(const struct spec *spec, const char *const spellings[MAX_SPELLINGS]);

#endif
