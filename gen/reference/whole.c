/* The source of values for a formula that rounds a quotient or a root. It may have any number of
 * steps. */
#include "reference/sources.h"

#include "base/memory.h"

static void add_piece(struct pieces *pieces, int64_t first, int64_t last, enum piece_kind kind,
                      double value)
{
    if (first > last)
        return;
    pieces->piece = memory_grow(pieces->piece, pieces->count, sizeof *pieces->piece);
    pieces->piece[pieces->count++] = (struct piece){
        .first = first, .last = last, .middle = first, .kind = kind, .term = {value}};
    pieces->clamps |= kind == PIECE_BEYOND;
}

static void add_gap(struct pieces *pieces, const struct reference *reference, int64_t first,
                    int64_t last)
{
    const int pole =
        first == last && reference->spec->output.saturate ? pole_sign(reference->spec, first) : 0;
    add_piece(pieces, first, last, pole ? PIECE_BEYOND : PIECE_UNDEFINED,
              pole > 0 ? reference->hi + 2 : reference->lo - 2);
}

/* The pieces say only where the form is defined and in range. It is monotone. */
static struct pieces *cut(const struct reference *reference)
{
    const struct closed_form *form = &reference->closed;
    const struct span codes = form->defined;
    const int64_t ends[] = {closed_form_at(form, codes.first), closed_form_at(form, codes.last)};
    const struct span classes[] = {{INT64_MIN, reference->min - 2},
                                   {reference->min - 1, reference->max + 1},
                                   {reference->max + 2, INT64_MAX}};
    struct pieces *pieces = memory_new(1, sizeof *pieces);
    pieces->complete = true;
    pieces->clamps =
        i64_min(ends[0], ends[1]) < reference->min || i64_max(ends[0], ends[1]) > reference->max;
    add_gap(pieces, reference, reference->spec->input.min, codes.first - 1);
    for (int64_t first = codes.first, last; first <= codes.last; first = last + 1) {
        const int64_t value = closed_form_at(form, first);
        const int class = (value > classes[0].last) + (value > classes[1].last);
        last = closed_form_reach(form, first, codes.last, classes[class]);
        add_piece(pieces, first, last, class == 1 ? PIECE_INSIDE : PIECE_BEYOND,
                  class ? reference->hi + 2 : reference->lo - 2);
    }
    add_gap(pieces, reference, codes.last + 1, reference->spec->input.max);
    return pieces;
}

static bool init(struct reference *reference, struct problem *problem)
{
    reference->of.pieces = cut(reference);
    reference->clamps = reference->of.pieces->clamps;
    if (!limits_check_formula(reference, problem))
        return false;
    flats_find_ends(reference);
    return true;
}

static void fill(double *values, const struct reference *reference, int channel, int64_t first,
                 int64_t stride, size_t count)
{
    (void)channel;
    for (size_t done = 0, run; done < count; done += run) {
        const int64_t code = first + (int64_t)done * stride;
        const struct piece piece = pieces_find(reference->of.pieces, code);
        run = (size_t)i64_min((int64_t)(count - done), (piece.last - code) / stride + 1);
        if (piece.kind == PIECE_INSIDE)
            closed_form_fill(values + done, &reference->closed, code, stride, run);
        for (size_t i = 0; i < run && piece.kind != PIECE_INSIDE; i++)
            values[done + i] = piece.term[0];
    }
}

static struct stretch stretch(const struct reference *reference, int64_t code)
{
    return (struct stretch){pieces_find(reference->of.pieces, code).last, STRETCH_MONOTONE};
}

const struct value_source integer_source = {init,    fill,        formula_enclose_code,
                                            stretch, audit_codes, .clear = formula_clear_pieces};
