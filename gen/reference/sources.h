/* Within the reference stage: its sources of values. */
#ifndef FPGEN_REFERENCE_SOURCES_H
#define FPGEN_REFERENCE_SOURCES_H

#include "read/formula/series.h"
#include "reference/reference.h"

/* How the values of one kind of function are found. */
struct value_source {
    bool (*init)(struct reference *reference, struct problem *problem);
    /* Within the domain. */
    void (*fill)(double *values, const struct reference *reference, int channel, int64_t first,
                 int64_t stride, size_t count);
    enum enclosure (*enclose)(struct series *y, const struct spec *spec, int channel, int64_t code);
    struct stretch (*stretch)(const struct reference *reference, int64_t code);
    bool (*audit)(const struct reference *reference,
                  struct problem *problem);     /* NULL if the verifier does that */
    void (*clear)(struct reference *reference); /* NULL if it holds nothing */
    const struct pair_source *pair; /* for two arguments, in place of fill, enclose and stretch */
};

extern const struct value_source sinusoid_source, formula_source, phased_source, integer_source,
    angle_source, length_source, several_source, state_source;

/* formula.c: for each source that holds pieces. */
void formula_clear_pieces(struct reference *reference);

/* pair.c */
MUST_CHECK bool pair_init(struct reference *reference, struct problem *problem);

enum enclosure formula_enclose_code(struct series *y, const struct spec *spec, int channel,
                                    int64_t code);
const struct value_source *source_of(const struct spec *spec);

void reference_add_symmetry(struct reference *reference, struct symmetry symmetry);

/* exact.c */
/* x = (code - offset) / scale, over lo..hi. */
void exact_set_variable(struct series *x, const struct spec *spec, int64_t lo, int64_t hi,
                        int terms);

/* Turns a real code in term 0 into x. With a period, that is its angle in the first turn. */
void exact_to_variable(struct series *x, const struct spec *spec);

/* A formula's output code at a real input code. */
MUST_CHECK bool exact_value_at(mpfi_t value, const struct spec *spec, const mpfi_t code);
void exact_to_output_code(struct series *y, const struct format *output);

/* The Taylor series of a formula's output code in its input code, over lo..hi. */
enum enclosure exact_series(struct series *y, const struct spec *spec, int64_t lo, int64_t hi,
                            int terms);
/* The sign of value(code + distance) - value(code). */
int exact_trend(const struct reference *reference, int channel, int64_t code, int64_t distance);
/* The sign of value(code) - (result + 1/2). */
int exact_side_of_half(const struct reference *reference, int channel, int64_t code,
                       int64_t result);

/* poles.c: 1 or -1 if a formula that is undefined at a code grows without bound there; else 0. */
int pole_sign(const struct spec *spec, int64_t code);

/* audit.c: by plain enclosures. The first is a proof, and the others try the edges and a spread. */
bool audit_is_defined(const struct spec *spec, struct span codes);
/* Of the whole function: an image may lie outside the domain. */
bool audit_symmetry(const struct reference *reference, const struct symmetry *symmetry);
bool audit_cycle(const struct reference *reference, const struct cycle *cycle);
MUST_CHECK bool audit_codes(const struct reference *reference, struct problem *problem);
MUST_CHECK bool audit_pairs(const struct reference *reference, struct problem *problem);

/* cycle.c */
struct cycle *cycle_new(void);
void cycle_free(struct cycle *cycle);

/* Sets the period and the start, if the rate and the origin allow. */
void cycle_find_period(struct cycle *cycle);

/* NULL unless a formula repeats, and its domain has half a turn or more. */
struct cycle *cycle_of_formula(const struct reference *reference);

/* symmetry.c */
void symmetries_find(struct reference *reference);

/* flats.c */
void flats_find_ends(struct reference *reference);

/* phasors.c */
struct phasors *phasors_new(const struct spec *spec);
double phasors_bound(const struct spec *spec);
void phasors_fill(double *values, const struct phasors *phasors, bool cosine, int64_t first,
                  size_t count);

/* pieces.c */
enum { PIECE_TERMS = SERIES_MAX_TERMS - 1 };

enum piece_kind { PIECE_INSIDE, PIECE_BEYOND, PIECE_UNDEFINED };

/* A polynomial in (code - middle), or in a phase of a turn, that follows the formula from `first`
 * to `last`. */
struct piece {
    int64_t first, last, middle;
    enum piece_kind kind;
    int trend; /* the derivative's sign where it is known throughout, else 0 */
    double term[PIECE_TERMS];
    bool is_flat; /* the derivative is known to be 0 throughout */
};

struct pieces {
    struct piece *piece;
    size_t count;
    bool complete; /* false if the budget ran out after the last piece */
    bool clamps, avx2;
    int64_t period; /* with one, they cover the domain's first turn */
};

/* Of the domain's codes, or else of the phases of a turn. */
struct pieces *pieces_new(const struct reference *reference, const struct phased *phased);
void pieces_free(struct pieces *pieces);
double pieces_bound(const struct reference *reference);
/* The piece that holds a code, moved to its turn. */
struct piece pieces_find(const struct pieces *pieces, int64_t code);
void pieces_fill(double *values, const struct pieces *pieces, int64_t first, int64_t stride,
                 size_t count);

/* At start, start + stride and so on, from its middle. */
void piece_fill(double *values, const struct pieces *pieces, const struct piece *piece,
                double start, double stride, size_t count);

/* phased.c */
enum {
    PHASE_BITS = 52,  /* of a phase, so that a double holds it */
    PHASE_MARGIN = 2, /* phases; a code's true phase is up to 1 above its whole one, and a little */
};
/* NULL unless a formula repeats often, not on whole codes, and has no jump or gap. */
struct phased *phased_new(struct reference *reference);
void phased_free(struct phased *phased);
/* As exact_series, in the phase. */
enum enclosure phased_series(struct series *y, const struct phased *phased, const struct spec *spec,
                             double lo, double hi, int terms);
/* What the rounding of a phase may add to a piece whose terms, but the first, sum to `swing`. */
double phased_rounding(double swing, double radius);
void phased_fill(double *values, const struct phased *phased, int64_t first, int64_t stride,
                 size_t count);
/* The piece that holds a code, with its `last` as a code. */
struct piece phased_find(const struct phased *phased, int64_t code);

/* limits.c: the refusals. */
MUST_CHECK bool limits_check_sinusoid(struct reference *reference, struct problem *problem);
MUST_CHECK bool limits_check_formula(const struct reference *reference, struct problem *problem);

#endif
