/* For a starting config: the function of a file that costs most in soft float, and what it needs.
 */
#ifndef FPGEN_READ_SOURCE_SKETCH_H
#define FPGEN_READ_SOURCE_SKETCH_H

#include "read/source/source.h"

/* A type is one of fpgen's names for an integer, or NULL. */
struct sketched_name {
    const char *name, *type;
    bool is_analog;     /* it is what analogRead gives */
    const char *result; /* of an output: its function_result, unless that is its name */
};

struct sketched_names {
    struct sketched_name item[SOURCE_MAX_NAMES];
    int count;
};

struct sketch {
    struct evaluator *evaluator;   /* owns the text */
    const char *function;          /* NULL for the statements outside functions */
    struct sketched_name result;   /* has no name if it is returned */
    struct sketched_names outputs; /* none unless there are several */
    struct sketched_names inputs, states, settings, constants, other_functions, other_results,
        tables;
    const char *input_parent; /* the path of a struct that holds an input, whose other members are
                                 likely inputs too */
    bool unrolls, has_result;
    bool can_be_replaced; /* by a float form of its own name and parameters */
};

/* The request's function_name and result choose, where it has them. Its scope has no inputs. The
 * sketch must be cleared even if this fails. */
MUST_CHECK bool source_sketch(struct sketch *sketch, const struct source_request *request,
                              struct problem *problem);
void sketch_clear(struct sketch *sketch);

#endif
