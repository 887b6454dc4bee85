/* Formulas in x: their syntax tree, the parser, and enclosures of their values. */
#ifndef FPGEN_FORMULA_FORMULA_H
#define FPGEN_FORMULA_FORMULA_H

#include <stddef.h>
#include <stdio.h>

#include <mpfi.h>

#include "base/problem.h"

enum {
    FORMULA_MAX_LENGTH = 2000, /* characters */
    FORMULA_MAX_DEPTH = 48,    /* brackets, calls and signs inside one another */
    FORMULA_MAX_NODES = 1000,  /* with parameters written out */
};

/* From NODE_SQRT on they are called by name. */
enum node_kind {
    NODE_NUMBER,
    NODE_X,
    NODE_PI,
    NODE_E,
    NODE_NEGATE,
    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_LESS,
    NODE_LESS_EQUAL,
    NODE_GREATER,
    NODE_GREATER_EQUAL,
    NODE_EQUAL,
    NODE_NOT_EQUAL,
    NODE_CHOOSE,
    NODE_SQRT,
    NODE_CBRT,
    NODE_EXP,
    NODE_EXP2,
    NODE_EXPM1,
    NODE_LOG,
    NODE_LOG2,
    NODE_LOG10,
    NODE_LOG1P,
    NODE_SIN,
    NODE_COS,
    NODE_TAN,
    NODE_ASIN,
    NODE_ACOS,
    NODE_ATAN,
    NODE_SINH,
    NODE_COSH,
    NODE_TANH,
    NODE_ERF,
    NODE_ABS,
    NODE_POW,
    NODE_MIN,
    NODE_MAX,
    NODE_KIND_COUNT
};

struct node {
    enum node_kind kind;
    int operand[3];
    char *digits; /* NODE_NUMBER: as a C decimal literal */
    mpq_t number; /* NODE_NUMBER: exactly */
};

/* Operands come before their users, so the last node is the root. A zeroed formula is empty. */
struct formula {
    struct node *nodes;
    int count;
};

struct parameter {
    const char *name, *text;
};

/* The names that a formula may use. */
struct scope {
    const struct parameter *parameters;
    size_t parameter_count;
    bool has_x;
};

/* On failure the problem's column counts within `text`, and the formula is left empty. */
MUST_CHECK bool formula_parse(struct formula *formula, const char *text, const struct scope *scope,
                              struct problem *problem);
void formula_clear(struct formula *formula);
bool formula_reserves_name(const char *name);

int node_arity(enum node_kind kind);
/* The operator or the function's name. */
const char *node_spelling(enum node_kind kind);

/* Enclosures start at the first precision and are refined up to the last. */
enum { FORMULA_FIRST_PRECISION = 128, FORMULA_LAST_PRECISION = 2048 };

/* From best to worst. */
enum enclosure {
    ENCLOSURE_OK,
    ENCLOSURE_UNSURE,    /* a narrower x or more precision may tell */
    ENCLOSURE_UNDEFINED, /* at every x in the interval */
};

/*
 * Encloses a formula without x, at the precision of `value`. At FORMULA_LAST_PRECISION, a step
 * that agrees with a whole number to half that many bits is taken to equal it.
 */
enum enclosure formula_enclose_constant(mpfi_t value, const struct formula *formula);

/* Rounds a formula without x to the precision of `value`; false if it has no finite value. */
MUST_CHECK bool formula_constant(mpfr_t value, const struct formula *formula);

#endif
