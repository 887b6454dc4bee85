/*
 * Within the kernel stage: the machine that run.c compiles a kernel for. Its accumulator holds a
 * value for each of a block of inputs and stays in vector registers, so that an instruction costs
 * one dispatch and at most one pass over memory.
 */
#ifndef FPGEN_KERNEL_MACHINE_H
#define FPGEN_KERNEL_MACHINE_H

#include "kernel/run.h"

enum { VECTOR_LANES = 4, BLOCK_VECTORS = 12, BLOCK_LANES = VECTOR_LANES * BLOCK_VECTORS };

/* The alignment is stated, since without AVX a compiler would take less. */
typedef uint64_t vector __attribute__((vector_size(8 * VECTOR_LANES), aligned(8 * VECTOR_LANES)));

union block {
    vector vectors[BLOCK_VECTORS];
    int64_t lanes[BLOCK_LANES];
};

/* `a` is the accumulator, `b` and `c` are blocks, and `n` is the instruction's number. */
enum opcode {
    DO_END,
    DO_FETCH, /* a = b */
    DO_STORE, /* b = a */
    DO_ADD,
    DO_SUBTRACT,
    DO_SUBTRACT_FROM, /* a = b - a */
    DO_MULTIPLY,
    DO_MULTIPLY_U32, /* of operands that fit that type */
    DO_MULTIPLY_I32,
    DO_AND,
    DO_OR,
    DO_XOR,
    DO_NEGATE,
    DO_MASK,        /* a &= n */
    DO_WRAP_SIGNED, /* to the type whose largest value is n */
    DO_LEFT,        /* by n */
    DO_RIGHT,
    DO_RIGHT_SIGNED,
    DO_LEFT_BY,  /* by b */
    DO_RIGHT_BY, /* n is the sign bit for a signed value, else 0 */
    DO_LESS,     /* n is the sign bit for a uint64, else 0; the same for the next two */
    DO_MIN,
    DO_MAX,
    DO_TEST,
    DO_SELECT,        /* a = a ? b : c */
    DO_LOOK_UP,       /* c = column[b] */
    DO_LEADING_ZEROS, /* c = those of b */
    DO_DIVIDE,        /* c = c / b; with n, a b of 0 gives 0 */
    DO_CHECK,         /* fails if a has a bit of n */
    DO_CHECK_SIGNED,  /* fails unless a fits the type whose largest value is n */
    DO_CHECK_INT64,   /* fails if a, the operation n on b and c, overflowed */
};

struct instruction {
    enum opcode opcode;
    uint64_t n;
    union block *b, *c;
    const struct column *column;
};

#define SIGN_BIT (UINT64_C(1) << 63)

struct machine {
    struct instruction *code;
    union block *input;
    const union block *outputs[RUNNER_MAX_OUTPUTS];
    int output_count;
    bool avx2;
};

/* Without `inputs`, they count from `first` by `stride`. */
struct feed {
    const int64_t *inputs;
    uint64_t first, stride;
    size_t count;
};

/* False if a check failed. */
bool machine_run(const struct machine *machine, int64_t *const *outputs, const struct feed *feed);

#endif
