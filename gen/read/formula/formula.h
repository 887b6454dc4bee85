/* Formulas in x or in named inputs: their syntax tree, the parser, and enclosures of their values.
 */
#ifndef FPGEN_READ_FORMULA_FORMULA_H
#define FPGEN_READ_FORMULA_FORMULA_H

#include <stddef.h>
#include <stdio.h>

#include <mpfi.h>

#include "base/problem.h"
#include "base/warning.h"

enum {
    FORMULA_MAX_LENGTH = 50000, /* bytes */
    FORMULA_MAX_DEPTH = 48,     /* brackets, calls and signs inside one another */
    FORMULA_MAX_NODES = 20000,
    FORMULA_MAX_HEIGHT = 1000, /* of the tree, which bounds the stack that a walk of it takes */
};

/* In groups, whose ends node_arity and the walks of a tree compare with. */
enum node_kind {
    NODE_NUMBER,
    NODE_X,
    NODE_PI,
    NODE_E,
    /* Of one operand. Those from NODE_SQRT to NODE_ERF are smooth. */
    NODE_NEGATE,
    NODE_CALL,
    NODE_ABS,
    NODE_FLOOR,
    NODE_CEIL,
    NODE_TRUNC,
    NODE_RINT,
    NODE_ROUND,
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
    /* Of two. */
    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_POW,
    NODE_MIN,
    NODE_MAX,
    NODE_LESS,
    NODE_LESS_EQUAL,
    NODE_GREATER,
    NODE_GREATER_EQUAL,
    NODE_EQUAL,
    NODE_NOT_EQUAL,
    /* Of three. */
    NODE_CHOOSE,
    NODE_KIND_COUNT
};

static inline int node_arity(enum node_kind kind)
{
    return (kind >= NODE_NEGATE) + (kind >= NODE_ADD) + (kind >= NODE_CHOOSE);
}

static inline bool node_rounds(enum node_kind kind)
{
    return kind >= NODE_FLOOR && kind <= NODE_ROUND;
}

/* From best to worst. */
enum enclosure {
    ENCLOSURE_OK,
    ENCLOSURE_UNSURE,    /* a narrower x or more precision may tell */
    ENCLOSURE_UNDEFINED, /* at every x in the interval */
};

struct series;

/* A function of one argument that is defined outside the formula. */
struct callable {
    const char *name;
    /* As formula_enclose. It is NULL until the function is ready to be called. */
    enum enclosure (*enclose)(struct series *y, const struct callable *self,
                              const struct series *x);
};

struct node {
    enum node_kind kind;
    int operand[3];
    int height;
    int memo; /* from 1, for a node that is used twice and so is kept once it has been enclosed */
    bool has_x;
    bool is_integer, is_truth;       /* plainly a whole number; plainly 0 or 1 */
    bool is_c_integer;               /* C would compute it in an integer type */
    mpq_t number;                    /* NODE_NUMBER */
    const struct callable *callable; /* NODE_CALL */
    int input;                       /* NODE_X: which of the scope's inputs */
    bool is_angle;                   /* it is atan2 of the two `sides`, written out */
    int sides[2];
    char *name; /* of the parameter that it is, if that varies; else NULL */
};

/* Operands come before their users, and the last node is the root. A zeroed formula is empty. */
struct formula {
    struct node *nodes;
    int count, memo_count;
};

/* The part of a formula below one node. It borrows the nodes. */
static inline struct formula formula_part(const struct formula *formula, int root)
{
    return (struct formula){formula->nodes, root + 1, formula->memo_count};
}

static inline const struct node *formula_root(const struct formula *formula)
{
    return &formula->nodes[formula->count - 1];
}

struct parameter {
    const char *name, *text;
};

struct named_input {
    const char *name;
    bool is_integer;
};

/* The names that a formula may use. */
struct scope {
    const struct parameter *parameters;
    size_t parameter_count;
    bool has_x;
    const struct callable *const *callables;
    size_t callable_count;
    struct warnings *warnings;                   /* may be NULL */
    bool x_is_integer;                           /* so the source's x may have been an integer */
    const struct named_input *inputs;            /* in place of x, if there are any */
    int input_count, state_count, setting_count; /* the last inputs are states and settings */
    struct text *open_name; /* is given an unknown name that could be an input; may be NULL */
};

/* The columns of a problem or a warning count within `text`. On failure the formula is empty. */
MUST_CHECK bool formula_parse(struct formula *formula, const char *text, const struct scope *scope,
                              struct problem *problem);
void formula_clear(struct formula *formula);

/* Whether a name is barred to parameters. They win over any other that is built in. */
bool formula_reserves_name(const char *name);

/* Enclosures start at the first precision and are refined up to the last. */
enum { FORMULA_FIRST_PRECISION = 128, FORMULA_LAST_PRECISION = 2048 };

/*
 * Encloses a formula without x, at the precision of `value`. At FORMULA_LAST_PRECISION, a step
 * that agrees with a whole number to half that many bits is taken to equal it.
 */
enum enclosure formula_enclose_constant(mpfi_t value, const struct formula *formula);

/* Encloses a formula over an interval of x, at the precision of `value`. */
enum enclosure formula_enclose_at(mpfi_t value, const struct formula *formula, const mpfi_t x);

/* The value near x, for decisions that need no more; NaN if there is none. */
double formula_estimate(const struct formula *formula, double x);

/* Rounds a formula without x to the precision of `value`; false if it has no finite value. */
MUST_CHECK bool formula_constant(mpfr_t value, const struct formula *formula);

/* A period of a formula, if its tree proves one for all x within `xs`. It need not be the least. */
MUST_CHECK bool formula_period(mpfi_t period, const struct formula *formula, const mpfi_t xs);

/* The exact value of a formula of numbers, + - * / and small whole powers; false for any other. */
MUST_CHECK bool formula_rational(mpq_t value, const struct formula *formula);

#endif
