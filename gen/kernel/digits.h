/* Square roots and quotients that are found a bit at a time, and so are exact. */
#ifndef FPGEN_KERNEL_DIGITS_H
#define FPGEN_KERNEL_DIGITS_H

#include "kernel/kernel.h"

enum digits_method {
    ROOT_BY_SQUARES,     /* each bit is kept if the square allows */
    ROOT_BY_BYTES,       /* the same, with the top byte found first from the top of the radicand */
    ROOT_BY_SUBTRACTION, /* as by hand, with no multiplication */
};

struct root {
    int value;   /* rounded down */
    int is_more; /* a condition: the true root is more than that */
    int nearest; /* rounded to nearest; NO_VALUE if the method does not tell */
};

/* Of n x 4^zeros. Its value is NO_VALUE if the method does not suit. */
struct root digits_root(struct kernel *kernel, enum digits_method method, int n, int zeros,
                        bool is_unrolled);

/* Rounded down or to nearest. NO_VALUE if the method does not suit, or cannot tell the nearest. */
int digits_rounded_root(struct kernel *kernel, enum digits_method method, int n, int zeros,
                        bool is_unrolled, bool is_nearest);

/* The root's value, and one more under a condition. */
int digits_round_up(struct kernel *kernel, int root, int condition);

/* n 2^zeros / d rounded down, for a d from 1 up. */
int digits_quotient(struct kernel *kernel, int n, int d, int zeros, bool is_unrolled);

/* From 2^bits n / d - 1 to 2^bits n / d, for an n below d. It is 0 for an n of 0, and nearly all
 * ones for an n of d. */
int digits_fraction(struct kernel *kernel, int n, int d, int bits, bool is_unrolled);

/* The same, so that the division can go on. */
struct division {
    int quotient, rest, divisor;
    bool is_unrolled;
    bool is_inverted; /* each comparison holds where its bit is 0, and not where it is 1 */
};

struct division digits_begin_fraction(struct kernel *kernel, int n, int d, int bits,
                                      bool is_unrolled);
/* Divides on, and adds half of `whole` for the next bit of the quotient, a quarter for the next,
 * and so on. Neither may be negative. */
int digits_add_share(struct kernel *kernel, struct division division, int bits, int start,
                     int whole);

#endif
