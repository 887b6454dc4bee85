/*
 * The syntax stage: a file in C, C++ or Python, with its headers, becomes tokens and then one tree.
 * What is not understood becomes an opaque node, so only a limit makes it fail.
 */
#ifndef FPGEN_READ_SYNTAX_UNIT_H
#define FPGEN_READ_SYNTAX_UNIT_H

#include "base/arena.h"
#include "read/formula/formula.h"
#include "read/syntax/tree.h"

enum {
    SOURCE_MAX_BYTES = 2 << 20,
    SOURCE_MAX_TOKENS = 1000000, /* of its files, and of all the macros that it expands */
    SOURCE_MAX_DEPTH = 100,      /* of blocks, brackets, macros, headers and calls */
    SOURCE_MAX_HEIGHT = 1000,    /* of the tree, as for operators in a row */
    SOURCE_MAX_HEADERS = 256,
    SOURCE_MAX_DECISIONS = 2000,
};

enum language { LANGUAGE_C, LANGUAGE_CPP, LANGUAGE_PYTHON };

/* A file that has been read. The reader of headers owns it. */
struct source_file {
    const char *path; /* NULL for statements in the config itself */
    const char *text;
};

/* What is known of the compiler. */
struct compiler {
    int int_bits;      /* as the config gives it, or 0 */
    int chip_int_bits; /* 0 if no chip is named */
    bool is_avr;       /* its `char` has a sign, and its `double` is a `float` */
};

/* An #if that only the build decides, by the text of its test, and the answer that is tried. */
struct decision {
    const char *test;
    const char *name; /* that the build may define */
    struct place place;
    bool holds;
};

struct unit_request {
    struct source_file file;
    const char *declarations; /* are read before the text; may be NULL */
    /* Finds a header beside the file at `from`, or else on the include paths. It gives NULL if
     * there is none, and one with no text if there are too many. It may be NULL. */
    const struct source_file *(*find_header)(void *context, const char *name, const char *from);
    void *context;
    const struct scope *scope; /* the user's own names */
    struct compiler compiler;
    const struct decision *decisions; /* any other test is taken to lead into its #if */
    size_t decision_count;
    bool takes_all_arms; /* of an #if that only the build decides */
};

struct unit {
    const struct unit_request *request;
    struct arena arena;
    struct name **names; /* a hash table */
    enum language language;
    bool is_sketch; /* it is for Arduino */
    int int_bits;
    bool is_int_known;
    struct tree *program;                  /* a block of all that stands outside functions */
    struct declaration *functions;         /* in order, by `later` */
    struct declaration *lists, *last_list; /* the same for variables that start as a list */
    struct decision *decisions;
    size_t decision_count, token_count;
    struct span *left_out; /* lines of the file itself, which an #if hides or which decide that */
    size_t left_out_count;
    const char *missing_header; /* the first in quotes that was not found */
    bool meets_error;           /* #error, so that the build cannot be this one */
    bool is_spent;              /* a limit was passed, which `problem` names */
    struct problem problem;
};

void unit_open(struct unit *unit, const struct unit_request *request);
void unit_close(struct unit *unit);
/* Only the first failure is kept. */
void unit_give_up(struct unit *unit, struct place place, const char *cause, int limit);
void unit_add_list(struct unit *unit, struct declaration *declaration);
struct name *unit_name(struct unit *unit, const char *text, size_t length);
/* The user's parameter of that name, or NULL. */
const struct parameter *unit_parameter(const struct unit *unit, const char *name);
/* An expression in the file's language, with the macros that hold at the file's end. */
struct tree *unit_expression(struct unit *unit, const char *text, struct place place);

/* Whether a list of words, with spaces between them, has that one. */
bool is_among(const char *word, const char *list);
uint64_t hash_text(uint64_t hash, const char *text);

/* The file of the tokens that the config declares. */
extern const char DECLARATIONS[];

#endif
