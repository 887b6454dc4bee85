/*
 * Fast values of a formula. The domain is halved until each part has a Taylor polynomial whose
 * Lagrange remainder, enclosed over the whole part, is within the bound. No such enclosure exists
 * across a kink, a jump or a pole, so the halving goes on there, down to single codes.
 */
#include "reference/sources.h"

#include "base/memory.h"
#include "base/vector.h"

enum {
    /* Enough to take a 16-bit domain code by code; it bounds time and memory on a wider one. */
    MAX_ATTEMPTS = 1 << 18,
    ATTEMPTS_PER_POINT = 64, /* of a curve: two at each halving of a 32-bit domain */
    /* A series costs about as much as this many single values. */
    SHORTEST_SERIES = 8,
};

/* How far past "1 LSB beyond the range" a value may seem to lie through the bound alone. */
#define BEYOND_MARGIN (1 + 0x1p-12)

struct cutter {
    const struct reference *reference;
    struct pieces *pieces;
    const struct phased *phased; /* whose phases are cut in place of codes, or NULL */
    double margin;               /* beyond its ends, that a piece must hold for too */
    double tolerance;            /* half of the bound; rounding in doubles takes the other half */
    int64_t attempts_left;
};

/*
 * A piece's terms sum to at most about the largest code L, or else it is halved. Rounding them and
 * Horner's rule cost 14 x 2^-53 of that sum. 2^-24 LSB makes close calls rare enough.
 */
double pieces_bound(const struct reference *reference)
{
    const double largest = real_max(fabs(reference->lo), fabs(reference->hi));
    return real_max(0x1p-24, largest * 0x1p-46);
}

static double upper_magnitude(const mpfi_t value)
{
    return real_max(fabs(mpfr_get_d(&value->left, MPFR_RNDA)),
                    fabs(mpfr_get_d(&value->right, MPFR_RNDA)));
}

static double upper_width(const mpfi_t value)
{
    MPFR_DECL_INIT(width, 32);
    mpfr_sub(width, &value->right, &value->left, MPFR_RNDU);
    return mpfr_get_d(width, MPFR_RNDU);
}

static enum enclosure expand(struct series *y, const struct cutter *cutter, int64_t first,
                             int64_t last, double margin, int terms)
{
    const struct spec *spec = cutter->reference->spec;
    return cutter->phased ? phased_series(y, cutter->phased, spec, (double)first - margin,
                                          (double)last + margin, terms)
                          : exact_series(y, spec, first, last, terms);
}

static enum enclosure expand_piece(struct series *y, const struct cutter *cutter,
                                   const struct piece *piece, int terms)
{
    return expand(y, cutter, piece->first, piece->last, cutter->margin, terms);
}

static double radius_of(const struct piece *piece, const struct cutter *cutter)
{
    return (double)(piece->last - piece->middle) + cutter->margin;
}

/* Sorts a piece by the least and most of its values; false if it lies on both sides. */
static bool classify(struct piece *piece, struct cutter *cutter, double least, double most)
{
    const struct reference *reference = cutter->reference;
    const double lo = reference->lo - BEYOND_MARGIN, hi = reference->hi + BEYOND_MARGIN;
    if (least > hi || most < lo) {
        *piece = (struct piece){.first = piece->first,
                                .last = piece->last,
                                .middle = piece->middle,
                                .kind = PIECE_BEYOND,
                                .term = {least > hi ? hi : lo}};
    } else if (piece->first != piece->last && (least < lo || most > hi)) {
        return false;
    }
    cutter->pieces->clamps |=
        least < reference->lo - reference->bound || most > reference->hi + reference->bound;
    return true;
}

static bool fit_constant(struct piece *piece, struct cutter *cutter, const mpfi_t range)
{
    const double least = mpfr_get_d(&range->left, MPFR_RNDD);
    const double most = mpfr_get_d(&range->right, MPFR_RNDU);
    const bool beyond = least > cutter->reference->hi + BEYOND_MARGIN ||
                        most < cutter->reference->lo - BEYOND_MARGIN;
    if (!beyond && !(upper_width(range) <= cutter->tolerance))
        return false;
    piece->term[0] = beyond ? 0 : mpfi_get_d(range);
    return classify(piece, cutter, least, most);
}

VECTOR_INLINE double evaluate(const double *term, double t)
{
    double value = term[PIECE_TERMS - 1];
#pragma GCC unroll 8
    for (int k = PIECE_TERMS - 2; k >= 0; k--)
        value = value * t + term[k];
    return value;
}

/* `whole` is the series over the piece and `centre` the one at its middle. */
static bool fit_series(struct piece *piece, struct cutter *cutter, const struct series *whole,
                       const struct series *centre, double remainder)
{
    const double radius = radius_of(piece, cutter);
    double error = remainder, swing = 0, power = 1;
    for (int k = 0; k < PIECE_TERMS; k++) {
        piece->term[k] = k < centre->terms ? mpfi_get_d(centre->term[k]) : 0;
        error += k < centre->terms ? upper_width(centre->term[k]) * power : 0;
        swing += k ? fabs(piece->term[k]) * power : 0;
        power *= radius;
    }
    const double rounding = (fabs(piece->term[0]) + swing) * 0x1p-49 +
                            (cutter->phased ? phased_rounding(swing, radius) : 0);
    if (!(error <= cutter->tolerance && rounding <= cutter->tolerance))
        return false;
    if (whole->terms > 1)
        piece->trend = mpfi_is_strictly_pos(whole->term[1]) - mpfi_is_strictly_neg(whole->term[1]);
    if (!piece->trend)
        return classify(piece, cutter, piece->term[0] - swing, piece->term[0] + swing);
    const double a = evaluate(piece->term, (double)(piece->first - piece->middle));
    const double b = evaluate(piece->term, radius);
    return classify(piece, cutter, real_min(a, b), real_max(a, b));
}

enum fitting { FITTED, TOO_LONG, TOO_IMPRECISE };

static enum fitting try_series(struct piece *piece, struct cutter *cutter, struct series *whole,
                               struct series *centre)
{
    if (expand_piece(whole, cutter, piece, SERIES_MAX_TERMS) != ENCLOSURE_OK ||
        !series_is_finite(whole))
        return TOO_LONG;
    double remainder = whole->terms > PIECE_TERMS ? upper_magnitude(whole->term[PIECE_TERMS]) : 0;
    for (int k = 0; k < PIECE_TERMS; k++)
        remainder *= radius_of(piece, cutter);
    if (!(remainder < cutter->tolerance / 2) ||
        expand(centre, cutter, piece->middle, piece->middle, 0, PIECE_TERMS) != ENCLOSURE_OK)
        return TOO_LONG;
    if (!(upper_width(centre->term[0]) < cutter->tolerance / 4))
        return TOO_IMPRECISE;
    return fit_series(piece, cutter, whole, centre, remainder) ? FITTED : TOO_LONG;
}

/* For a piece that is constant within the bound: whether it is exactly so, or else its trend. */
static void find_slope(struct piece *piece, const struct cutter *cutter, struct series *whole)
{
    if (piece->kind != PIECE_INSIDE || (piece->first == piece->last && !cutter->phased) ||
        expand_piece(whole, cutter, piece, 2) != ENCLOSURE_OK)
        return;
    piece->is_flat = whole->terms == 1 || mpfi_is_zero(whole->term[1]);
    if (!piece->is_flat)
        piece->trend = mpfi_is_strictly_pos(whole->term[1]) - mpfi_is_strictly_neg(whole->term[1]);
}

static enum fitting try_piece(struct piece *piece, struct cutter *cutter, mpfr_prec_t precision)
{
    struct series whole, centre;
    series_init(&whole, precision);
    series_init(&centre, precision);
    const enum enclosure status = expand_piece(&whole, cutter, piece, 1);
    enum fitting outcome = piece->first == piece->last ? TOO_IMPRECISE : TOO_LONG;
    if (status == ENCLOSURE_UNDEFINED) {
        piece->kind = PIECE_UNDEFINED;
        outcome = FITTED;
    } else if (status == ENCLOSURE_OK && fit_constant(piece, cutter, whole.term[0])) {
        find_slope(piece, cutter, &whole);
        outcome = FITTED;
    } else if (status == ENCLOSURE_OK && piece->last - piece->first >= SHORTEST_SERIES - 1) {
        outcome = try_series(piece, cutter, &whole, &centre);
    }
    series_clear(&whole);
    series_clear(&centre);
    return outcome;
}

/* Appends the pieces for first..last in order; false once the budget is spent, or a turn has a gap.
 */
static bool cut(struct cutter *cutter, int64_t first, int64_t last)
{
    if (--cutter->attempts_left < 0)
        return false;
    struct piece piece = {.first = first, .last = last, .middle = first + (last - first) / 2};
    enum fitting outcome = TOO_IMPRECISE;
    for (mpfr_prec_t precision = FORMULA_FIRST_PRECISION;
         outcome == TOO_IMPRECISE && precision <= FORMULA_LAST_PRECISION; precision *= 4)
        outcome = try_piece(&piece, cutter, precision);
    if (outcome != FITTED && first != last)
        return cut(cutter, first, piece.middle) && cut(cutter, piece.middle + 1, last);
    if (outcome != FITTED)
        piece.kind = PIECE_UNDEFINED;
    struct pieces *pieces = cutter->pieces;
    pieces->piece = memory_grow(pieces->piece, pieces->count, sizeof piece);
    pieces->piece[pieces->count++] = piece;
    return !(cutter->phased && piece.kind == PIECE_UNDEFINED);
}

struct pieces *pieces_new(const struct reference *reference, const struct phased *phased)
{
    struct pieces *pieces = memory_new(1, sizeof *pieces);
    struct cutter cutter = {
        reference, pieces, phased, phased ? PHASE_MARGIN : 0, reference->bound / 2, MAX_ATTEMPTS};
    for (size_t i = 0; i < reference->spec->curve_count; i++)
        cutter.attempts_left +=
            ATTEMPTS_PER_POINT * (int64_t)reference->spec->curves[i]->points.count;
    pieces->avx2 = vector_use_avx2();
    const struct format *input = &reference->spec->input;
    pieces->period = reference->spec->period;
    pieces->complete =
        phased ? cut(&cutter, 0, bit(PHASE_BITS) - 1)
               : cut(&cutter, input->min,
                     pieces->period ? i64_min(input->max, input->min + pieces->period - 1)
                                    : input->max);
    return pieces;
}

void pieces_free(struct pieces *pieces)
{
    if (pieces)
        free(pieces->piece);
    free(pieces);
}

static int64_t in_first_turn(const struct pieces *pieces, int64_t code)
{
    const int64_t first = pieces->piece[0].first;
    return pieces->period ? first + i64_modulo(code - first, pieces->period) : code;
}

static const struct piece *find(const struct pieces *pieces, int64_t code)
{
    size_t lo = 0, hi = pieces->count - 1;
    while (lo < hi) {
        const size_t middle = (lo + hi) / 2;
        if (code <= pieces->piece[middle].last)
            hi = middle;
        else
            lo = middle + 1;
    }
    return &pieces->piece[lo];
}

struct piece pieces_find(const struct pieces *pieces, int64_t code)
{
    const int64_t turns = code - in_first_turn(pieces, code);
    struct piece piece = *find(pieces, code - turns);
    piece.first += turns;
    piece.middle += turns;
    piece.last += turns;
    return piece;
}

VECTOR_INLINE void fill(double *values, const struct piece *piece, double start, double stride,
                        int count)
{
    double term[PIECE_TERMS];
    memcpy(term, piece->term, sizeof term);
#pragma omp simd
    for (int i = 0; i < count; i++)
        values[i] = evaluate(term, start + stride * i);
}

VECTOR_AVX2 static void fill_avx2(double *values, const struct piece *piece, double start,
                                  double stride, int count)
{
    fill(values, piece, start, stride, count);
}

void piece_fill(double *values, const struct pieces *pieces, const struct piece *piece,
                double start, double stride, size_t count)
{
    if (pieces->avx2)
        fill_avx2(values, piece, start, stride, (int)count);
    else
        fill(values, piece, start, stride, (int)count);
}

void pieces_fill(double *values, const struct pieces *pieces, int64_t first, int64_t stride,
                 size_t count)
{
    for (size_t done = 0, run; done < count; done += run) {
        const int64_t code = in_first_turn(pieces, first + (int64_t)done * stride);
        const struct piece *piece = find(pieces, code);
        run = (size_t)i64_min((int64_t)(count - done), (piece->last - code) / stride + 1);
        piece_fill(values + done, pieces, piece, (double)(code - piece->middle), (double)stride,
                   run);
    }
}
