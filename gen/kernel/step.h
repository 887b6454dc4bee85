/* One step of a kernel: an operation in a type, on the values of earlier steps. */
#ifndef FPGEN_KERNEL_STEP_H
#define FPGEN_KERNEL_STEP_H

#include "kernel/range.h"

enum { NO_VALUE = -1, NO_FRACTION_BITS = -1000 };

/* OP_HIGH_PRODUCT is a b / 2^32, less under the first of these. */
enum { HIGH_PRODUCT_LOSS = 3, HIGH_PRODUCT_MULTIPLIES = 3 };

/*
 * In groups, whose ends the predicates below compare with: no operands, one, C's binary operators,
 * the choices and conditions, and the ends of a loop.
 */
enum op {
    OP_INPUT,
    OP_CONSTANT, /* `number`; it takes the type of the step that uses it */
    OP_CAST,
    OP_NEGATE,
    OP_LEADING_ZEROS, /* of a non-zero uint32 */
    OP_LOAD,          /* column `number`, at row a */
    OP_CARRY,         /* a variable of a loop, which starts as a; `number` tells it from others */
    OP_CALL,          /* the program's function `number`, on a */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_HIGH_PRODUCT, /* a call of truncated.h's routine; it is unrolled before it is run */
    OP_CALL_PAIR,    /* the program's function `number`, on a and b */
    OP_DIVIDE,       /* unsigned, of 32 bits at most; if it wraps, a divisor of 0 gives 0 */
    OP_SHIFT_LEFT,
    OP_SHIFT_RIGHT, /* rounds down */
    OP_AND,
    OP_XOR,
    OP_OR,
    OP_MIN,
    OP_MAX,
    OP_LESS,   /* a < b, compared in `type`; only OP_SELECT uses it */
    OP_TEST,   /* (a & b) != 0; likewise */
    OP_SELECT, /* a ? b : c */
    OP_NEXT,   /* b is the carry a in the next pass; c is the loop's OP_NEXT before this, or a again
                */
    OP_AFTER,  /* the carry a after `number` passes of the loop whose last OP_NEXT is b */
};

struct step {
    enum op op;
    enum type type;
    bool wraps;   /* meant to be modular; any other step must fit its type */
    bool tunable; /* a constant that may yet change, so nothing is folded into it */
    bool is_cut;  /* a hint to the verifier: later steps know the inputs only through this one */
    bool is_dividend, is_divisor; /* hints too: of a long division that has no whole quotient */
    bool must_run;                /* it may fail, so it is run even if no output needs it */
    bool has_arms;                /* a choice that is worth a branch; see arms.h */
    bool in_hex;
    int operand[3];
    int64_t number;
    struct range range; /* what its builder expects; not trusted unless the kernel is proved */
    const char *name;   /* the rest is only for the reader */
    const char *heading, *subheading; /* of the steps from here on; see note.h */
    const char *note;                 /* of this one */
    int fraction_bits;
};

static inline int op_arity(enum op op)
{
    return op <= OP_CONSTANT ? 0 : op <= OP_CALL ? 1 : op == OP_SELECT || op == OP_NEXT ? 3 : 2;
}

static inline bool op_is_call(enum op op)
{
    return op == OP_CALL || op == OP_CALL_PAIR;
}

static inline bool op_is_shift(enum op op)
{
    return op == OP_SHIFT_LEFT || op == OP_SHIFT_RIGHT;
}

static inline bool op_is_bitwise(enum op op)
{
    return op >= OP_AND && op <= OP_OR;
}

static inline bool op_is_choice(enum op op)
{
    return op == OP_MIN || op == OP_MAX || op == OP_SELECT;
}

static inline bool op_is_condition(enum op op)
{
    return op == OP_LESS || op == OP_TEST;
}

/* The range of a step's exact result, given its operands' ranges. Not for inputs or loads. */
struct range range_of_step(const struct step *step, const struct range operands[3]);

#endif
