/* What each operation costs on each core. A new core is one more entry in target.c. */
#ifndef FPGEN_TARGET_TARGET_H
#define FPGEN_TARGET_TARGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct price {
    double time, bytes;
};

/* Prices by width are for one, two and four words. */
enum { TARGET_WIDTHS = 3, TARGET_CONSTANT_RULES = 10 };

enum constant_use {
    USE_ADD = 1,     /* x + c, x - c */
    USE_REVERSE = 2, /* c - x */
    USE_LOGIC = 4,
    USE_COMPARE = 8,
    USE_REGISTER = 16,
    USE_ANY = 31,
};

enum constant_pattern {
    PATTERN_UNSIGNED, /* fits in `bits` */
    PATTERN_SIGNED,   /* fits in `bits`, sign-extended */
    PATTERN_SHIFTED,  /* `bits` wide, at any position */
    PATTERN_UPPER,    /* only the top `bits` of the word */
    PATTERN_LOW_ONES, /* 2^n - 1 */
};

/* The price of one word of a constant. The first rule that matches holds. */
struct constant_rule {
    unsigned uses;
    enum constant_pattern pattern;
    int bits;
    struct price price;
};

/* For a core that shifts one bit at a time: the price of each distance, for one and two words. */
struct shift_prices {
    uint8_t time[2][32], bytes[2][32];
    uint8_t loop_time[2]; /* for each bit of a distance that is not constant */
    double narrowed;      /* the share that remains when only the low word of two is kept */
};

struct multiply_price {
    struct price each;
    int routine_bytes; /* the library routine that it calls, paid once; 0 if inline */
};

struct target {
    const char *name, *time_unit;
    int word_bits;             /* the narrowest type worth computing in */
    bool splits_tables;        /* into one array for each column, which needs no padding */
    int helped_widening;       /* the bits of a widening product that a helper must spell for its
                                  compiler; or 0 */
    bool has_bytes;            /* its registers have 8 bits */
    bool keeps_clamps;         /* its compiler clamps an input that a test has already limited */
    bool counts_leading_zeros; /* in one instruction */
    bool is_vector;            /* its prices are for a loop that a compiler vectorises */
    bool has_tail_calls;       /* a call that ends a function is a jump */
    bool avoids_int64;         /* some of its cores would call a library for it, or not link */
    int blends; /* if not 0, it is priced as the mean of so many targets that follow */
    const struct target
        *narrower;          /* the same core in narrower lanes, which is tried too; or NULL */
    int64_t table_reach;    /* the most bytes of tables that it can address; 0 for any */
    int64_t array_reach;    /* and the most in one array */
    double bytes_per_time;  /* the flash that `size` will spend to save a unit of time */
    int free_words;         /* live words that need no saving of registers */
    int words_lost_to_call; /* and how many of those a library call overwrites */
    struct price leave, first_save, each_save, call, test_bit;
    int near_bits;
    struct price far_test;     /* on top, for a bit beyond those that is no sign */
    struct price divide;       /* of words, in hardware; 0 if it cannot */
    struct price loop;         /* to branch back; a counter costs an add and a constant more */
    struct price trial_copies; /* of a value that a loop squares, and may then keep */
    struct price skip_saving;  /* for a choice that only skips an addition */
    struct price absolute;     /* on top, for a choice between a word and its negation */
    struct price add[TARGET_WIDTHS], compare[TARGET_WIDTHS], select[TARGET_WIDTHS];
    struct price shift[TARGET_WIDTHS], variable_shift[TARGET_WIDTHS];
    const struct shift_prices *serial_shifts;
    struct multiply_price multiply[TARGET_WIDTHS]; /* operands as wide as the product */
    struct multiply_price widening[TARGET_WIDTHS]; /* operands half as wide */
    struct multiply_price
        own_widening[3]; /* by that helper, where it is a routine: with no sign, two, and one */
    struct multiply_price high_product[2]; /* for OP_HIGH_PRODUCT, with no sign and with one; 0
                                              where that is not worth having */
    double bit_time[TARGET_WIDTHS]; /* with no multiplier: on top, for each bit of a factor */
    struct price signed_widening;   /* on top, if an operand may be negative */
    struct price mixed_widening;    /* and if only one may, and the compiler can tell */
    struct price constant_widening; /* and if one is a constant */
    struct price high_half;      /* saved when only the high word of a widening product is used */
    struct price past_high_half; /* on top, for a shift by more than a word */
    struct price sign_extend;    /* a signed word to two */
    struct price fused_shift, fused_multiply; /* saved when an add takes in the step before */
    struct price fused_mask;                  /* and when a shift to the right takes in a mask */
    struct price second_cell;                 /* on top, once, if a row has several */
    struct price extend[2];                   /* to narrow a word: unsigned, signed */
    struct price table, load[4];              /* a row's address; 1, 2, 4 and 8 bytes */
    struct constant_rule constants[TARGET_CONSTANT_RULES];
};

/* The index of a type's prices. */
static inline int width_of(const struct target *target, int bits)
{
    return (bits > target->word_bits) + (bits > 2 * target->word_bits);
}

static inline struct price price_add(struct price a, struct price b)
{
    return (struct price){a.time + b.time, a.bytes + b.bytes};
}

static inline struct price price_times(struct price price, double factor)
{
    return (struct price){price.time * factor, price.bytes * factor};
}

static inline bool target_multiplies(const struct target *target)
{
    return target->bit_time[0] == 0;
}

/* Whether a 64-bit product is a few instructions, and no call of a library. */
static inline bool target_widens_quickly(const struct target *target)
{
    enum { LEAST_CALL_TIME = 8 };
    return target->word_bits == 32 && target->widening[1].each.time < LEAST_CALL_TIME;
}

static inline bool target_has_narrow_lanes(const struct target *target)
{
    return target->is_vector && target->word_bits == 16;
}

/* A vector gathers only whole lanes. */
static inline int target_least_cell_bits(const struct target *target)
{
    return target->is_vector ? target->word_bits : 8;
}

/* A shift by a constant; `narrowed` if only the low half of the result is kept. */
struct price target_shift_price(const struct target *target, int bits, int distance, bool narrowed);

/*
 * pgm_read_* sees the first 64 kB of flash, of which 1 kB is left for the vectors and jump tables
 * that come before ours. No object may be larger than a 16-bit ptrdiff_t.
 */
enum { AVR_TABLE_REACH = 63 * 1024, INT16_ARRAY_REACH = 32767 };

/* The first is the default. NULL past the last. */
const struct target *target_at(size_t index);

/* The first that counts leading zeros, whose wide products are the cheapest too. */
const struct target *target_most_capable(void);

#endif
