/*
 * Truncated products. Each factor is cut into one or two pieces whose products fit a word, and what
 * cannot matter is left out. The proof for several inputs rests on the loss that is stated here.
 */
#ifndef FPGEN_KERNEL_TRUNCATED_H
#define FPGEN_KERNEL_TRUNCATED_H

#include "kernel/build.h"

/* What becomes of the product of two low pieces. */
enum lowest_product {
    LOWEST_OMITTED,
    LOWEST_ADDED,
    LOWEST_CARRIED, /* and no carry between the partial products is lost */
};

/* A zeroed one stands for the whole product. */
struct cuts {
    uint8_t word;       /* the bits of a partial product */
    uint8_t at[2];      /* each factor's high piece starts at this bit */
    uint8_t dropped[2]; /* and its low piece at this one; it has none if they are the same */
    uint8_t lowest;     /* an enum lowest_product */
    bool is_called;     /* it is the routine below, whose cuts these must be */
};

struct product {
    int value; /* NO_VALUE where the way of building it does not suit the factors */
    /* The exact product less the value, in the value's last places. It is 0 if that is exact. */
    struct range loss;
    /* The same value before its last shift, which is by `last_shift`. */
    int unshifted, last_shift;
};

/* About a b / 2^shift. `expected` bounds a b. */
struct product truncated_build(struct kernel *kernel, struct cuts cuts, int a, int b, int shift,
                               struct range expected);

/* Makes the routine of an OP_HIGH_PRODUCT: three products of halves. A signed factor comes last. */
void truncated_routine(struct kernel *routine, const struct target *target, enum type a,
                       enum type b);

/* What the omitted bits and pieces add to a b. */
struct range truncated_omission(struct cuts cuts, struct range a, struct range b);

static inline int cuts_multiplies(struct cuts cuts)
{
    const int lows = (cuts.at[0] > cuts.dropped[0]) + (cuts.at[1] > cuts.dropped[1]);
    return 1 + lows + (lows == 2 && cuts.lowest != LOWEST_OMITTED);
}

/* cuts.c: the cuts that are worth a try, in the order of their multiplications. */
enum { MOST_CUTS = 16 };

struct cuts_list {
    int count;
    struct cuts item[MOST_CUTS];
};

struct cuts_list cuts_list(const struct target *target, struct range a, struct range b);

/* Each factor that is wider than a half is cut there. A half is 16 bits if both fit 32, and
 * else 32. */
struct cuts cuts_of_halves(struct range a, struct range b);

#endif
