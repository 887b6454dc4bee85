/* Errors as values: a stage fills one in and returns false, and the command line prints it. */
#ifndef FPGEN_BASE_PROBLEM_H
#define FPGEN_BASE_PROBLEM_H

#include <stdbool.h>

#include "base/text.h"

#define MUST_CHECK __attribute__((warn_unused_result))

/* These are the exit statuses. */
enum status { STATUS_OK = 0, STATUS_UNMET = 1, STATUS_BAD_INPUT = 2, STATUS_FILE = 3 };

/* A place in a config, or in a file that it names. Line 0 is the config as a whole. */
struct place {
    int line, column;
    bool from_override;
    const char *file; /* NULL for the config */
};

enum { PROBLEM_TEXT_SIZE = 1024 };

struct problem {
    enum status status;
    struct place place;
    char cause[PROBLEM_TEXT_SIZE], fix[PROBLEM_TEXT_SIZE];
};

PRINTF_LIKE(4)
void problem_set(struct problem *problem, enum status status, struct place place,
                 const char *format, ...);
PRINTF_LIKE(2) void problem_set_fix(struct problem *problem, const char *format, ...);

/* Completes a problem; as an expression it is false, so that it can be returned. */
#define problem_fix(...) (problem_set_fix(__VA_ARGS__), false)

/* Finds the known word that a mistyped one most likely meant. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL until a near word is offered */
    int distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *known);

#endif
