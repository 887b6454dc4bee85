/*
 * Builds kernels. Each function appends what steps it needs and returns the value. It picks the
 * narrowest type that the target computes in, from the operands' ranges or from a range that the
 * caller expects. A wrong expectation is caught when the kernel runs.
 */
#ifndef FPGEN_KERNEL_BUILD_H
#define FPGEN_KERNEL_BUILD_H

#include "kernel/program.h"

/* No expectation beyond what the operands' ranges give. */
#define ANY_RANGE ((struct range){-INFINITY, INFINITY})

static inline struct range build_range(const struct kernel *kernel, int value)
{
    return kernel->steps[value].range;
}

static inline int build_bits(const struct kernel *kernel, int value)
{
    return type_bits(kernel->steps[value].type);
}

static inline bool build_is_constant(const struct kernel *kernel, int value)
{
    return kernel->steps[value].op == OP_CONSTANT;
}

/* Narrows what is expected of a value. */
int build_expect(struct kernel *kernel, int value, struct range range);
/* Gives a name and a note, either of which may be NULL, to a value that has none. */
int build_name(struct kernel *kernel, int value, const char *name, const char *note);

/* Puts a heading above the steps that were made since a checkpoint, if there are any. */
void build_heading(struct kernel *kernel, struct kernel_checkpoint since, const char *heading);

int build_constant(struct kernel *kernel, int64_t number);
int build_bit_pattern(struct kernel *kernel, uint64_t bits);
int build_tunable(struct kernel *kernel, int64_t number);
/* Stands for a value made elsewhere, to price the steps that use it. */
int build_placeholder(struct kernel *kernel, struct range range);

int build_cast(struct kernel *kernel, int value, enum type type);
/* The value as one that may be any of a type, as it is in a loop or a routine. */
int build_any(struct kernel *kernel, int value, enum type type);
int build_narrow(struct kernel *kernel, int value);

int build_add(struct kernel *kernel, int a, int b, struct range expected);
int build_subtract(struct kernel *kernel, int a, int b, struct range expected);
int build_add_constant(struct kernel *kernel, int a, int64_t number, struct range expected);
int build_negate(struct kernel *kernel, int a);
int build_multiply(struct kernel *kernel, int a, int b, struct range expected);
/* A multiplication even by a power of two. */
int build_product(struct kernel *kernel, int a, int b, struct range expected);
/* Rounded down. Neither may be negative or over 32 bits. A b of 0 gives 0. */
int build_divide(struct kernel *kernel, int a, int b, struct range expected);

/* a x 2^exponent, rounded down. */
int build_scale(struct kernel *kernel, int a, int exponent);
int build_shift(struct kernel *kernel, enum op op, int a, int distance, struct range expected);
int build_low_bits(struct kernel *kernel, int a, int bits);
int build_extreme(struct kernel *kernel, enum op op, int a, int b);
int build_clamp(struct kernel *kernel, int a, int64_t lo, int64_t hi);

/* A step modulo the size of `type`, which must be unsigned except for a cast. */
int build_modular(struct kernel *kernel, enum op op, enum type type, int a, int b);

int build_less(struct kernel *kernel, int a, int b);
int build_test_bit(struct kernel *kernel, int a, int position);
int build_select(struct kernel *kernel, int condition, int yes, int no, struct range expected);

int build_leading_zeros(struct kernel *kernel, int a);
int build_load(struct kernel *kernel, int column, int row, struct range expected);
/* Of one of the program's functions, which has one input or two. */
int build_call(struct kernel *kernel, const struct program *program, int function,
               const int *arguments);

#endif
