/* Flat stretches: the doubles say how far one may reach, and enclosures find its edge. */
#include "reference/sources.h"

static bool is_constant(const struct piece *piece)
{
    for (int k = 1; k < PIECE_TERMS; k++)
        if (piece->term[k] != 0)
            return false;
    return true;
}

/* The last code, going in `direction`, up to which the doubles cannot tell the value from that at
 * `from`. */
static int64_t seeming_edge(const struct reference *reference, int channel, int64_t from,
                            int direction)
{
    const struct format *input = &reference->spec->input;
    const double level = reference_value(reference, channel, from);
    int64_t edge = from;
    while (edge != (direction > 0 ? input->max : input->min) &&
           fabs(reference_value(reference, channel, edge + direction) - level) <=
               2 * reference->bound) {
        edge += direction;
        if (!reference_pieces(reference))
            continue;
        const struct piece piece = pieces_find(reference_pieces(reference), edge);
        /* A monotone piece with both ends at the level is so throughout. */
        const int64_t far =
            i64_clamp(direction > 0 ? piece.last : piece.first, input->min, input->max);
        if (is_constant(&piece) || (piece.trend && fabs(reference_value(reference, channel, far) -
                                                        level) <= 2 * reference->bound))
            edge = far;
        /* What is level for a whole turn is so for all. */
        if (reference->spec->period && i64_abs(edge - from) > reference->spec->period)
            return direction > 0 ? input->max : input->min;
    }
    return edge;
}

/* Such a function is monotone, and its doubles exact. */
static int64_t whole_edge(const struct reference *reference, int64_t from, int direction)
{
    const double level = reference_value(reference, 0, from);
    int64_t beyond =
        (direction > 0 ? reference->spec->input.max : reference->spec->input.min) + direction;
    while (i64_abs(beyond - from) > 1) {
        const int64_t middle = from + (beyond - from) / 2;
        *(reference_value(reference, 0, middle) == level ? &from : &beyond) = middle;
    }
    return from;
}

static int64_t find_edge(const struct reference *reference, int channel, int64_t from,
                         int direction)
{
    if (reference_is_integer(reference))
        return whole_edge(reference, from, direction);
    int64_t flat = from, beyond = seeming_edge(reference, channel, from, direction);
    if (beyond == from || !exact_trend(reference, channel, from, beyond - from))
        return beyond;
    while (i64_abs(beyond - flat) > 1) {
        const int64_t middle = flat + (beyond - flat) / 2;
        *(exact_trend(reference, channel, from, middle - from) ? &beyond : &flat) = middle;
    }
    return flat;
}

bool reference_find_flat(struct flat *flat, const struct reference *reference, int channel,
                         int64_t code)
{
    const struct format *input = &reference->spec->input;
    if (code < input->min || code >= input->max || reference_trend(reference, channel, code))
        return false;
    for (int i = 0; i < reference->flat_end_count; i++) {
        *flat = reference->flat_ends[i];
        if (code >= flat->codes.first && code < flat->codes.last)
            return true;
    }
    flat->codes = (struct span){find_edge(reference, channel, code, -1),
                                find_edge(reference, channel, code + 1, 1)};
    const double level = reference_value(reference, channel, code),
                 past_half = level - floor(level) - 0.5;
    const int64_t below = (int64_t)floor(level);
    const int side = fabs(past_half) > reference->bound
                         ? real_sign(past_half)
                         : exact_side_of_half(reference, channel, code, below);
    flat->result = reference_nearest(reference, channel, code);
    flat->nearest = (struct span){i64_clamp(below + (side > 0), reference->min, reference->max),
                                  i64_clamp(below + (side >= 0), reference->min, reference->max)};
    return true;
}

void flats_find_ends(struct reference *reference)
{
    const struct format *input = &reference->spec->input;
    struct flat flat = {0};
    if (spec_repeats(reference->spec))
        return;
    if (reference_find_flat(&flat, reference, 0, input->min))
        reference->flat_ends[reference->flat_end_count++] = flat;
    if ((!reference->flat_end_count || flat.codes.last < input->max) &&
        reference_find_flat(&flat, reference, 0, input->max - 1))
        reference->flat_ends[reference->flat_end_count++] = flat;
}
