/*
 * Fast values of a formula that repeats, though not after whole codes. Pieces cover one turn, by
 * its phase. A code's phase is found in integers, so the bound is the same in every turn.
 */
#include "reference/sources.h"

#include <stdlib.h>

#include "base/memory.h"

/* A fine phase has 2^64 to a turn, and wraps. */
enum { FINER_BITS = 64 - PHASE_BITS };

struct phased {
    struct pieces *pieces;
    mpfi_t x_step;   /* for each phase */
    int64_t origin;  /* the code whose phase is 0 */
    uint64_t rate;   /* in fine phases a code, less whole turns */
    uint32_t rest;   /* and its next 32 bits */
    bool is_gradual; /* a code is less than a turn */
};

enum enclosure phased_series(struct series *y, const struct phased *phased, const struct spec *spec,
                             double lo, double hi, int terms)
{
    struct series x;
    mpfi_t along;
    series_init(&x, series_precision(y));
    mpfi_init2(along, series_precision(y));
    exact_set_variable(&x, spec, phased->origin, phased->origin, terms);
    /* One turn on, so that the margin too is within the domain. */
    mpfi_interv_d(along, lo, hi);
    mpfi_add_d(along, along, power_of_two(PHASE_BITS));
    mpfi_mul(along, along, phased->x_step);
    mpfi_add(x.term[0], x.term[0], along);
    if (terms > 1)
        mpfi_set(x.term[1], phased->x_step);
    const enum enclosure status = formula_enclose(y, &spec->output.formula, &x);
    exact_to_output_code(y, &spec->output.format);
    series_clear(&x);
    mpfi_clear(along);
    return status == ENCLOSURE_OK && mpfi_nan_p(y->term[0]) ? ENCLOSURE_UNSURE : status;
}

/*
 * The slope of a piece is at most 6 swing / radius. A fine phase is within 3 of the truth, and the
 * doubles that step from it are within 8 x 2^-53 of the radius.
 */
double phased_rounding(double swing, double radius)
{
    return (PIECE_TERMS - 1) * swing * (power_of_two(2 - FINER_BITS) / radius + 0x1p-50);
}

static void set_rate(struct phased *phased, const mpfi_t codes)
{
    MPFR_DECL_INIT(rate, FORMULA_LAST_PRECISION);
    uint32_t words[3];
    mpfr_ui_div(rate, 1, &codes->right, MPFR_RNDD);
    phased->is_gradual = mpfr_cmp_ui(rate, 1) < 0;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        mpfr_frac(rate, rate, MPFR_RNDD);
        mpfr_mul_2ui(rate, rate, 32, MPFR_RNDD);
        words[i] = (uint32_t)mpfr_get_ui(rate, MPFR_RNDD);
    }
    phased->rate = (uint64_t)words[0] << 32 | words[1];
    phased->rest = words[2];
}

static bool is_usable(const struct pieces *pieces, const struct spec *spec)
{
    bool is_usable = pieces->complete;
    for (size_t i = 0; i < pieces->count; i++)
        is_usable &= pieces->piece[i].kind == PIECE_INSIDE || spec->output.saturate;
    return is_usable;
}

struct phased *phased_new(struct reference *reference)
{
    const struct spec *spec = reference->spec;
    struct phased *phased = memory_new(1, sizeof *phased);
    mpfi_t codes;
    mpfi_init2(codes, FORMULA_LAST_PRECISION);
    mpfi_init2(phased->x_step, FORMULA_LAST_PRECISION);
    if (!spec->period && spec_repeats_often(codes, spec)) {
        phased->origin = spec->input.min;
        set_rate(phased, codes);
        interval_set_constant(phased->x_step, &spec->input.scale);
        mpfi_div(phased->x_step, codes, phased->x_step);
        mpfi_div_2ui(phased->x_step, phased->x_step, PHASE_BITS);
        phased->pieces = pieces_new(reference, phased);
    }
    mpfi_clear(codes);
    if (phased->pieces && is_usable(phased->pieces, spec)) {
        reference->clamps = phased->pieces->clamps;
        return phased;
    }
    phased_free(phased);
    return NULL;
}

void phased_free(struct phased *phased)
{
    if (phased) {
        pieces_free(phased->pieces);
        mpfi_clear(phased->x_step);
    }
    free(phased);
}

static uint64_t fine_phase(const struct phased *phased, uint64_t codes)
{
    return codes * phased->rate + (codes * phased->rest >> 32);
}

/* How many steps stay within the piece. A step may be up to 2 more than it is rounded to. */
static uint64_t steps_within(const struct piece *piece, uint64_t phase, uint64_t step)
{
    const uint64_t room = ((uint64_t)piece->last << FINER_BITS | low_mask(FINER_BITS)) - phase;
    return step >= room || step > UINT64_MAX - 2 ? 0 : room / (step + 2);
}

struct piece phased_find(const struct phased *phased, int64_t code)
{
    const uint64_t phase = fine_phase(phased, (uint64_t)(code - phased->origin));
    struct piece piece = pieces_find(phased->pieces, (int64_t)(phase >> FINER_BITS));
    piece.last =
        code + (phased->is_gradual ? (int64_t)steps_within(&piece, phase, phased->rate) : 0);
    return piece;
}

void phased_fill(double *values, const struct phased *phased, int64_t first, int64_t stride,
                 size_t count)
{
    /* A step's own rounding would add up along a run, so it is taken in doubles. */
    const uint64_t step = fine_phase(phased, (uint64_t)stride);
    const double fine = power_of_two(-FINER_BITS),
                 real_step = ((double)step +
                              (double)(uint32_t)((uint64_t)stride * phased->rest) * 0x1p-32) *
                             fine;
    for (size_t done = 0, run; done < count; done += run) {
        const uint64_t phase =
            fine_phase(phased, (uint64_t)(first + (int64_t)done * stride - phased->origin));
        const struct piece piece = pieces_find(phased->pieces, (int64_t)(phase >> FINER_BITS));
        const uint64_t steps = steps_within(&piece, phase, step);
        run = steps < count - done ? (size_t)steps + 1 : count - done;
        piece_fill(values + done, phased->pieces, &piece,
                   (double)(int64_t)(phase - ((uint64_t)piece.middle << FINER_BITS)) * fine,
                   real_step, run);
    }
}
