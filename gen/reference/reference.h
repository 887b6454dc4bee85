/*
 * The reference stage: the true value at any input, in output codes. Doubles with a known bound
 * serve nearly every input, and enclosures decide the close calls. docs/verification.md derives
 * the bounds. Once made, a reference may be read by many threads.
 */
#ifndef FPGEN_REFERENCE_REFERENCE_H
#define FPGEN_REFERENCE_REFERENCE_H

#include "dynamics/dynamics.h"
#include "read/config/limit.h"
#include "reference/closed.h"

/* Channel 0 is the config's function; channel 1 is the cosine beside a sine. */
enum { MAX_CHANNELS = 2 };

struct phasors;
struct pieces;
struct phased;

/* Two or more neighbouring inputs with exactly one true value. */
struct flat {
    struct span codes;
    struct span nearest; /* the nearest result, or both at a tie */
    int64_t result;      /* the one of those that keeps any symmetry */
};

/* Inputs whose result a larger design dictates. */
struct pin {
    struct span codes;
    int64_t result;
};

enum { MAX_PINS = 2 };

/*
 * A promise that the result of `image_channel` at base + sign x code is parity times that of
 * `channel` at code, about the level. With a period, the image is taken in the domain's first turn.
 */
struct symmetry {
    const char *name;
    int channel, image_channel;
    int64_t base;
    int sign, parity;
    int64_t twice_level;
};

enum { MAX_SYMMETRIES = 10, CYCLE_PRECISION = 256 };

/* How a function repeats. Unlike a symmetry it is no promise, and need not fall on whole codes. */
struct cycle {
    mpfr_t rate, origin; /* turns in a code, and the code at which a turn starts */
    int64_t period;      /* 0 unless that is whole, and then the origin is whole in quarter codes */
    int64_t start;       /* with a period: the first code at or after an origin */
    int quarters_late;   /* and how far after */
    bool negates;        /* half a turn on, about the level */
    int parity;          /* about the origin; 0 for neither */
    double level;
    bool falls;       /* from the level at first */
    double steepness; /* the most LSB a turn */
};

static inline int64_t cycle_phase(const struct cycle *cycle, int64_t code)
{
    return i64_modulo(code - cycle->start, cycle->period);
}

/* Where the values come from. Later stages choose by this, and not by the spec's kind. */
enum source_kind {
    SOURCE_PHASORS,     /* a sinusoid */
    SOURCE_PIECES,      /* a formula */
    SOURCE_PHASED,      /* a formula that repeats often, between the codes */
    SOURCE_INTEGERS,    /* a formula that rounds a quotient or a root */
    SOURCE_ARCTANGENTS, /* atan2 */
    SOURCE_LENGTHS,     /* hypot */
    SOURCE_GRAPHS,      /* a formula that is composed */
    SOURCE_DYNAMICS,    /* a routine with state */
    SOURCE_COUNT
};

struct reference {
    const struct spec *spec;
    double lo, hi;    /* the true value is clamped to these */
    int64_t min, max; /* the whole codes between them */
    double bound;     /* on the error of the doubles, in LSB */
    int channels, flat_end_count, pin_count, symmetry_count;
    bool clamps; /* whether the clamp changes any true value */
    bool
        is_smooth; /* everywhere, with no steep end or flat tail, and exactly symmetric by nature */
    bool is_closed, avx2;
    bool settles_ties;        /* a double that is a half is the true value itself */
    struct flat flat_ends[2]; /* those at the ends of a formula's domain */
    struct pin pins[MAX_PINS];
    struct symmetry symmetries[MAX_SYMMETRIES]; /* except the period itself */
    struct cycle *cycle;                        /* NULL if it does not repeat */
    struct closed_form closed;                  /* if `is_closed`: the nearest code */

    enum source_kind source;
    union {
        struct phasors *phasors;
        struct pieces *pieces; /* for SOURCE_INTEGERS too */
        struct phased *phased;
        double *arctangents;
        struct graphs *graphs;
        struct dynamics *dynamics;
    } of; /* only the member that `source` names */
};

/* Fails if the function is undefined in its domain or leaves the output range. */
MUST_CHECK bool reference_init(struct reference *reference, const struct spec *spec,
                               struct problem *problem);
void reference_clear(struct reference *reference);
/* Compares its shortcuts with plain enclosures. It fails only through a fault in fpgen. */
MUST_CHECK bool reference_audit(const struct reference *reference, struct problem *problem);

/* A spec to be given other demands, but the same function and formats. It borrows all that it
 * points to. */
struct variant {
    struct spec spec;
    struct reference reference;
};

void variant_init(struct variant *variant, const struct reference *reference);

static inline bool reference_is_cosine(const struct reference *reference, int channel)
{
    return channel == 1 || reference->spec->is_cosine;
}

/* The symmetry that maps a channel onto itself in that way, or NULL. A parity of 0 matches either.
 */
const struct symmetry *reference_symmetry(const struct reference *reference, int channel, int sign,
                                          int parity);

/* The code that a symmetry maps one to. With a period it is in the domain's first turn. */
int64_t symmetry_image(const struct symmetry *symmetry, const struct spec *spec, int64_t code);

/* The code nearest to the true value. At a tie it is the one further from the level of symmetry. */
int64_t reference_nearest(const struct reference *reference, int channel, int64_t code);

/*
 * The values at `count` consecutive codes, not yet clamped. Where one lies beyond the output
 * range, it may be nearer to the range than the function really is.
 */
void reference_fill(double *values, const struct reference *reference, int channel, int64_t first,
                    size_t count);
/* The same at codes a stride apart, all within the domain or all on one side of it. */
void reference_fill_strided(double *values, const struct reference *reference, int channel,
                            int64_t first, int64_t stride, size_t count);

/* Codes on which the true value is monotone, or else level to within the bound. */
struct stretch {
    int64_t last;
    enum { STRETCH_UNKNOWN, STRETCH_LEVEL, STRETCH_MONOTONE } kind;
};

/* The one that goes on from a code. It does not cross an end of the domain. */
struct stretch reference_stretch(const struct reference *reference, int64_t code);

/* Whether the formula rounds a quotient or a root, so that the doubles are exact. */
static inline bool reference_is_integer(const struct reference *reference)
{
    return reference->source == SOURCE_INTEGERS;
}

/* NULL unless the domain is cut into pieces. */
static inline const struct pieces *reference_pieces(const struct reference *reference)
{
    return reference->source == SOURCE_PIECES || reference->source == SOURCE_INTEGERS
               ? reference->of.pieces
               : NULL;
}

double reference_unclamped(const struct reference *reference, int channel, int64_t code);
double reference_value(const struct reference *reference, int channel, int64_t code);

/* Whether the true value is whole and must be returned: at a quarter turn, or a centre of oddness.
 */
bool reference_is_pinned(const struct reference *reference, int channel, int64_t code);

/* The codes at which a formula's pieces start. They crowd where it is hard to follow. */
size_t reference_knot_count(const struct reference *reference);
int64_t reference_knot(const struct reference *reference, size_t index);

/* A formula's unclamped value and its first two derivatives; false where it is not smooth. */
MUST_CHECK bool reference_derivatives(double derivative[3], const struct spec *spec, int64_t code);

/* The sign of value(code + 1) - value(code), exactly. */
int reference_trend(const struct reference *reference, int channel, int64_t code);

/* Finds the whole of the flat stretch that holds `code` and the code after; false if there is none.
 */
MUST_CHECK bool reference_find_flat(struct flat *flat, const struct reference *reference,
                                    int channel, int64_t code);

/* Whether `result` meets max_error at `code`, exactly. */
bool reference_accepts(const struct reference *reference, int channel, int64_t code,
                       int64_t result);

/* Encloses the value, not yet clamped, at the precision of `value`. */
enum enclosure reference_enclose(mpfi_t value, const struct spec *spec, int channel, int64_t code);

/* Rounds the unclamped value to `value`, which may have up to 96 bits. */
MUST_CHECK bool reference_round(mpfr_t value, const struct spec *spec, int channel, int64_t code);

#endif
