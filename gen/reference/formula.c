/* The source of values for a formula. */
#include "reference/sources.h"

static bool init(struct reference *reference, struct problem *problem)
{
    /* Algebra cancels what has no value, as in sqrt(-x)*sqrt(-4) or 1/(1/x). */
    reference->is_closed = closed_form_find(&reference->closed, reference->spec, false, 0) &&
                           audit_is_defined(reference->spec, reference->closed.defined);
    if (reference->is_closed && reference->closed.is_truth) {
        reference->source = SOURCE_INTEGERS;
        return integer_source.init(reference, problem);
    }
    reference->bound = pieces_bound(reference);
    struct phased *phased = phased_new(reference);
    if (phased) {
        reference->source = SOURCE_PHASED;
        reference->of.phased = phased;
    } else {
        reference->of.pieces = pieces_new(reference, NULL);
        reference->clamps = reference->of.pieces->clamps;
        if (!limits_check_formula(reference, problem))
            return false;
        flats_find_ends(reference);
    }
    reference->cycle = cycle_of_formula(reference);
    symmetries_find(reference);
    for (struct flat *flat = reference->flat_ends;
         flat < reference->flat_ends + reference->flat_end_count; flat++)
        flat->result = reference_nearest(reference, 0, flat->codes.first);
    return true;
}

static void fill(double *values, const struct reference *reference, int channel, int64_t first,
                 int64_t stride, size_t count)
{
    (void)channel;
    pieces_fill(values, reference->of.pieces, first, stride, count);
}

static void fill_phased(double *values, const struct reference *reference, int channel,
                        int64_t first, int64_t stride, size_t count)
{
    (void)channel;
    phased_fill(values, reference->of.phased, first, stride, count);
}

enum enclosure formula_enclose_code(struct series *y, const struct spec *spec, int channel,
                                    int64_t code)
{
    (void)channel;
    return exact_series(y, spec, code, code, 1);
}

static struct stretch stretch_of(struct piece piece)
{
    bool is_level = true;
    for (int k = 1; k < PIECE_TERMS; k++)
        is_level &= piece.term[k] == 0;
    return (struct stretch){piece.last, piece.trend || piece.is_flat || piece.kind == PIECE_BEYOND
                                            ? STRETCH_MONOTONE
                                        : is_level ? STRETCH_LEVEL
                                                   : STRETCH_UNKNOWN};
}

static struct stretch stretch(const struct reference *reference, int64_t code)
{
    return stretch_of(pieces_find(reference->of.pieces, code));
}

static struct stretch stretch_phased(const struct reference *reference, int64_t code)
{
    return stretch_of(phased_find(reference->of.phased, code));
}

void formula_clear_pieces(struct reference *reference)
{
    pieces_free(reference->of.pieces);
}

static void clear_phased(struct reference *reference)
{
    phased_free(reference->of.phased);
}

const struct value_source formula_source = {init,    fill,        formula_enclose_code,
                                            stretch, audit_codes, .clear = formula_clear_pieces};
const struct value_source phased_source = {init,           fill_phased, formula_enclose_code,
                                           stretch_phased, audit_codes, .clear = clear_phased};
