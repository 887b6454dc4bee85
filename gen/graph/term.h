/*
 * Terms: formulas of the inputs' codes, in a form that does not depend on their spelling. Sums and
 * products are flat and sorted, numbers are exact, and equal terms have one index. A rule may give
 * a value where the formula had none, as a/a becomes 1, but never another value.
 */
#ifndef FPGEN_GRAPH_TERM_H
#define FPGEN_GRAPH_TERM_H

#include "base/bounds.h"
#include "read/config/config.h"

enum term_kind {
    TERM_NUMBER,
    TERM_INPUT,
    TERM_SUM,     /* `constant`, and each item times its weight */
    TERM_PRODUCT, /* each item to the power of its weight */
    TERM_APPLY,   /* `function` of the items */
    TERM_ANGLE,   /* atan2 of the two items */
    TERM_HELD,    /* the item, as a value of its own that no rule takes apart */
    TERM_PHASE,   /* the item less a whole number, for a function that repeats */
    TERM_CHOICE,  /* the second item if the first is negative, and else the third */
};

/* Both are terms, and the weight is a number. */
struct item {
    int term, weight;
};

struct term {
    enum term_kind kind;
    enum node_kind function;
    const struct callable *callable;
    int input, constant, count;
    struct item *items;
    mpq_t number;
    /* The rest follows from those. */
    uint64_t inputs; /* that it depends on, as bits */
    int source; /* the earliest term that it is a function of, with no rounding or phase between; or
                   itself */
    bool is_integer;
    bool jumps;            /* it has a choice after its source */
    bool has_only_numbers; /* it is a number, or only chooses among numbers, as a comparison does */
    bool has_bounds;
    struct bounds bounds; /* once term_bounds has found them */
    int next;             /* with the same hash */
};

/* The first three terms. */
enum { ZERO, ONE, MINUS_ONE, NO_TERM = -1 };

enum { TERM_BUCKETS = 4096, TERM_MOST_CONDITIONS = 512 };

struct terms {
    const struct spec *spec;
    struct term **term;
    int count;
    int buckets[TERM_BUCKETS];
    struct known_choice {
        bool is_set;
        int test, yes, no, term;
    } choices[TERM_BUCKETS], ifs[TERM_BUCKETS], corners[TERM_BUCKETS];
    int conditions[TERM_MOST_CONDITIONS],
        condition_count; /* under which some node has a value; each is 0 or 1 */
    bool splits; /* logarithms and roots of products; and keeps the fractions of a sum apart */
    bool holds;  /* the user's named values, and products that come twice */
    bool keeps_corners; /* of abs, min and max within a part */
    bool keeps_waves;   /* whole, however many turns their angles make */
    bool unifies_waves; /* as the sine of a phase, however few turns they make */
    bool expands;       /* a product with a short sum; and keeps the arms of a choice whole */
    bool keeps_whole;   /* a corner or a choice of two fractions is a fraction of a whole one */
    uint64_t replaced;  /* the inputs, as bits, for which these terms stand */
    int replacements[MAX_VARIABLES];
    long work;
    bool is_too_large; /* a limit was passed, and the terms mean nothing */
};

/* term.c */
struct terms *terms_new(const struct spec *spec, bool splits);
void terms_free(struct terms *terms);
/* Finds or adds a term that is in the right form. Its items are copied. */
int term_intern(struct terms *terms, const struct term *term);
int term_number(struct terms *terms, const mpq_t number);
int term_ratio(struct terms *terms, long numerator, unsigned long denominator);
/* A sum without its constant and its common factor. Any other term is its own core. */
int term_core(struct terms *terms, int term);
/* Splits a term into `*gain` times one with coprime whole weights, of which the first is positive.
 */
int term_primitive(struct terms *terms, int term, int *gain);
/* The largest number of which both numbers are whole multiples; 0 for two zeros. */
int number_common_factor(struct terms *terms, int a, int b);
/* Counts a unit of work. True once a limit has been passed. */
bool terms_are_spent(struct terms *terms);

static inline const struct term *term_at(const struct terms *terms, int term)
{
    return terms->term[term];
}

static inline bool term_is_number(const struct terms *terms, int term)
{
    return term_at(terms, term)->kind == TERM_NUMBER;
}

static inline bool term_is_corner(const struct term *term)
{
    return term->function == NODE_ABS || term->function == NODE_MIN || term->function == NODE_MAX;
}

static inline int number_sign(const struct terms *terms, int number)
{
    return mpq_sgn(term_at(terms, number)->number);
}

/* algebra.c */
int term_add(struct terms *terms, int a, int b);
int term_subtract(struct terms *terms, int a, int b);
int term_multiply(struct terms *terms, int a, int b);
int term_negate(struct terms *terms, int a);
/* The exponent is a number. */
int term_power(struct terms *terms, int base, int exponent);
int term_divide(struct terms *terms, int a, int b);
/* A term's factors, without its number. It may point into `single`. */
const struct item *term_factors(struct terms *terms, int term, struct item *single, int *count);
/* What a term must be multiplied by, so that none of its summands is a fraction. */
int term_denominator(struct terms *terms, int term);
/* The term times that. */
int term_numerator(struct terms *terms, int term, int denominator);

/* term = gain x inner + constant, where the gain and the constant depend on no input. */
struct peeled {
    int inner, gain, constant;
};

/* Takes off as much as it can. `inner` is ONE for a constant. */
struct peeled term_peel(struct terms *terms, int term);

/* rules.c */
/* Interns a term with up to three items. Those that it lacks are NO_TERM. */
int term_of_items(struct terms *terms, struct term term, int a, int b, int c);
bool terms_have_one_source(const struct terms *terms, int a, int b);
/* `b` is NO_TERM for a function of one operand, and both are for a constant. */
int term_apply(struct terms *terms, enum node_kind function, int a, int b);
int term_call(struct terms *terms, const struct callable *callable, int a);
int term_hold(struct terms *terms, int a);
int term_angle(struct terms *terms, int y, int x);

/* choice.c */
/* abs, min or max. */
int term_corner(struct terms *terms, enum node_kind function, int a, int b);
/* As term_subtract and term_multiply, but a sign becomes one choice, and a product with it a choice
 * too. */
int term_difference(struct terms *terms, int a, int b);
int term_product(struct terms *terms, int a, int b);

/* test < 0 ? yes : no */
int term_choose(struct terms *terms, int test, int yes, int no);
/* condition != 0 ? yes : no */
int term_if(struct terms *terms, int condition, int yes, int no);

/* order.c: whether a term is never negative where `given` is not. False may only mean that there is
 * no proof. */
bool term_follows(struct terms *terms, int term, int given);
/*
 * For a quotient whose dividend is proved to stay within its divisor: a constant that it never
 * passes in size. Else NO_TERM. It says nothing of whether there is a value.
 */
int term_ratio_size(struct terms *terms, int term);
/* Those ends of a format that a term is proved not to pass, wherever it has a value. */
struct bounds term_within(struct terms *terms, int term, const struct format *format);

/* A term that is not negative just where a test is negative, or is 0 if it is not whole. */
int term_opposite(struct terms *terms, int test);

/* seams.c: whether a term is continuous in some inputs, given as bits, wherever it has a value.
 * Each choice on them must then have the same effect on both sides of its test. False may only mean
 * that there is no proof. */
bool term_is_seamless(struct terms *terms, int term, uint64_t inputs);

/* fraction.c */
struct term_fraction {
    int numerator, denominator; /* both whole, or both NO_TERM */
};

struct term_fraction term_as_fraction(struct terms *terms, int term);
/* Multiplies two terms by the positive number that leaves them coprime whole gains. */
void terms_clear_gains(struct terms *terms, int sides[2], int gains[2]);

/* express.c */
/* As a formula in x, which stands for `variable`; with NO_TERM, in the inputs' codes. */
void term_formula(struct formula *formula, struct terms *terms, int term, int variable);
/* Over the whole domain. They may be far too wide. */
struct bounds term_bounds(struct terms *terms, int term);

/* translate.c */
struct translation {
    int value;
    int is_defined; /* 0 or 1 */
};

struct translation terms_translate(struct terms *terms, const struct formula *formula);

/* Of all the outputs together. */
struct translations {
    struct formula formula; /* their nodes, one after another; it borrows what those own */
    int *of_nodes;          /* the term of each */
    int values[MAX_OUTPUTS];
    int is_defined; /* 1 where each has a value, and else 0 */
};
void translations_init(struct translations *all, struct terms *terms);
void translations_clear(struct translations *all);
int term_of_constant(struct terms *terms, const struct constant *constant);
/* An input's value, from its code. */
int term_of_input(struct terms *terms, int input);

#endif
