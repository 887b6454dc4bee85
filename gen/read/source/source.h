/*
 * The source stage: a function in C, C++ or Python becomes a formula. One evaluator runs the syntax
 * tree, on the nodes of a graph in place of numbers. What the result does not need is not judged.
 */
#ifndef FPGEN_READ_SOURCE_SOURCE_H
#define FPGEN_READ_SOURCE_SOURCE_H

#include "read/source/lowered.h"
#include "read/syntax/unit.h"

enum {
    SOURCE_MAX_WORK = 500000, /* operations, statements and stored values */
    SOURCE_MAX_PASSES = 1024, /* of one loop */
    SOURCE_MAX_CHOICES =
        512, /* elements of a table whose index varies, and passes whose test does */
};

struct source_request {
    /* One input of its scope may have no name, and then takes that of what it stands for. */
    struct unit_request unit;
    const char *function_name; /* NULL for the only one */
    /* Each is a variable, or a place in a tuple from 1; NULL for what is returned. */
    const char *results[SOURCE_MAX_RESULTS];
    int result_count;
    bool has_initial[SOURCE_MAX_STATES]; /* the config gives that state its first value */
    bool unrolls;
    bool keeps_fraction; /* where the result is converted to an integer */
};

/* The lowered function must be cleared even if this fails. The request's files must outlive its
 * last use but for clearing. */
MUST_CHECK bool source_read(struct lowered_function *lowered, const struct source_request *request,
                            struct problem *problem);

#endif
