/* Joins the sources of values behind one interface. */
#include "reference/sources.h"

#include <stdlib.h>

static const struct value_source *const SOURCES[SOURCE_COUNT] = {
    [SOURCE_PHASORS] = &sinusoid_source,  [SOURCE_PIECES] = &formula_source,
    [SOURCE_PHASED] = &phased_source,     [SOURCE_INTEGERS] = &integer_source,
    [SOURCE_ARCTANGENTS] = &angle_source, [SOURCE_LENGTHS] = &length_source,
    [SOURCE_GRAPHS] = &several_source,    [SOURCE_DYNAMICS] = &state_source};

/* A formula's source may pass the job on to one that suits it better. */
static const enum source_kind FIRST_SOURCES[KIND_COUNT] = {
    [KIND_SINUSOID] = SOURCE_PHASORS,  [KIND_FORMULA] = SOURCE_PIECES,
    [KIND_ANGLE] = SOURCE_ARCTANGENTS, [KIND_LENGTH] = SOURCE_LENGTHS,
    [KIND_SEVERAL] = SOURCE_GRAPHS,    [KIND_STATE] = SOURCE_DYNAMICS};

const struct value_source *source_of(const struct spec *spec)
{
    return SOURCES[FIRST_SOURCES[spec->kind]];
}

void reference_add_symmetry(struct reference *reference, struct symmetry symmetry)
{
    reference->symmetries[reference->symmetry_count++] = symmetry;
}

const struct symmetry *reference_symmetry(const struct reference *reference, int channel, int sign,
                                          int parity)
{
    for (const struct symmetry *s = reference->symmetries;
         s < reference->symmetries + reference->symmetry_count; s++)
        if (s->channel == channel && s->image_channel == channel && s->sign == sign &&
            (!parity || s->parity == parity))
            return s;
    return NULL;
}

int64_t symmetry_image(const struct symmetry *symmetry, const struct spec *spec, int64_t code)
{
    const int64_t image = symmetry->base + symmetry->sign * code;
    return spec->period ? spec->input.min + i64_modulo(image - spec->input.min, spec->period)
                        : image;
}

bool reference_init(struct reference *reference, const struct spec *spec, struct problem *problem)
{
    *reference = (struct reference){
        .spec = spec,
        .channels = 1 + spec_has_partner(spec),
        .lo = (double)spec->output.format.min,
        .hi = (double)spec->output.format.max,
    };
    reference->min = spec->output.format.min;
    reference->max = spec->output.format.max;
    reference->source = FIRST_SOURCES[spec->kind];
    if (source_of(spec)->init(reference, problem))
        return true;
    reference_clear(reference);
    return false;
}

bool reference_audit(const struct reference *reference, struct problem *problem)
{
    return !SOURCES[reference->source]->audit ||
           SOURCES[reference->source]->audit(reference, problem);
}

void reference_clear(struct reference *reference)
{
    if (SOURCES[reference->source]->clear)
        SOURCES[reference->source]->clear(reference);
    cycle_free(reference->cycle);
    *reference = (struct reference){0};
}

void variant_init(struct variant *variant, const struct reference *reference)
{
    *variant = (struct variant){*reference->spec, *reference};
    variant->reference.spec = &variant->spec;
}

void reference_fill_strided(double *values, const struct reference *reference, int channel,
                            int64_t first, int64_t stride, size_t count)
{
    const struct format *input = &reference->spec->input;
    const int64_t code = i64_clamp(first, input->min, input->max);
    SOURCES[reference->source]->fill(values, reference, channel, code, stride,
                                     code == first ? count : 1);
    for (size_t i = 1; i < count && code != first; i++)
        values[i] = values[0];
}

struct stretch reference_stretch(const struct reference *reference, int64_t code)
{
    const struct format *input = &reference->spec->input;
    if (code < input->min || code > input->max)
        return (struct stretch){code < input->min ? input->min - 1 : type_max(input->type),
                                STRETCH_MONOTONE};
    struct stretch stretch = SOURCES[reference->source]->stretch(reference, code);
    stretch.last = i64_min(stretch.last, input->max);
    return stretch;
}

void reference_fill(double *values, const struct reference *reference, int channel, int64_t first,
                    size_t count)
{
    const struct format *input = &reference->spec->input;
    const size_t from = (size_t)i64_clamp(input->min - first, 0, (int64_t)count);
    const size_t to = (size_t)i64_clamp(input->max + 1 - first, 0, (int64_t)count);
    if (from < to)
        reference_fill_strided(values + from, reference, channel, first + (int64_t)from, 1,
                               to - from);
    if (from > 0)
        reference_fill_strided(values, reference, channel, input->min - 1, 1, from);
    if (to < count)
        reference_fill_strided(values + to, reference, channel, input->max + 1, 1, count - to);
}

double reference_unclamped(const struct reference *reference, int channel, int64_t code)
{
    double value = 0;
    reference_fill(&value, reference, channel, code, 1);
    return value;
}

double reference_value(const struct reference *reference, int channel, int64_t code)
{
    return real_clamp(reference_unclamped(reference, channel, code), reference->lo, reference->hi);
}

int64_t reference_nearest(const struct reference *reference, int channel, int64_t code)
{
    const double value = reference_value(reference, channel, code), below = floor(value);
    int side = real_sign(value - below - 0.5);
    if (fabs(value - below - 0.5) <= reference->bound)
        side = exact_side_of_half(reference, channel, code, (int64_t)below);
    const struct symmetry *odd = reference_symmetry(reference, channel, -1, -1);
    odd = odd ? odd : reference_symmetry(reference, channel, 1, -1);
    const bool is_above = side ? side > 0
                               : below + 0.5 >= (odd ? (double)odd->twice_level / 2
                                                     : reference->spec->output.format.offset.value);
    return i64_clamp((int64_t)below + is_above, reference->min, reference->max);
}

bool reference_is_pinned(const struct reference *reference, int channel, int64_t code)
{
    const struct spec *spec = reference->spec;
    if (!reference->is_smooth) {
        const struct symmetry *odd = reference_symmetry(reference, channel, -1, -1);
        return odd && odd->twice_level % 2 == 0 &&
               (spec->period ? (odd->base - 2 * code) % spec->period == 0 : odd->base == 2 * code);
    }
    if (!spec->period || code < spec->input.min || code > spec->input.max ||
        4 * spec_phase(spec, code) % spec->period != 0)
        return false;
    const double value = reference_value(reference, channel, code);
    return fabs(value - round(value)) <= reference->bound;
}

size_t reference_knot_count(const struct reference *reference)
{
    return reference_pieces(reference) ? reference_pieces(reference)->count : 0;
}

int64_t reference_knot(const struct reference *reference, size_t index)
{
    return reference_pieces(reference)->piece[index].first;
}

int reference_trend(const struct reference *reference, int channel, int64_t code)
{
    if (code < reference->spec->input.min || code >= reference->spec->input.max)
        return 0;
    for (int i = 0; i < reference->flat_end_count; i++)
        if (code >= reference->flat_ends[i].codes.first &&
            code < reference->flat_ends[i].codes.last)
            return 0;
    double pair[2] = {0};
    reference_fill(pair, reference, channel, code, 2);
    const double lo = reference->lo, hi = reference->hi, bound = reference->bound;
    const double step = real_clamp(pair[1], lo, hi) - real_clamp(pair[0], lo, hi);
    if (fabs(step) > 2 * bound || reference_is_integer(reference))
        return real_sign(step);
    const double least = real_min(pair[0], pair[1]), most = real_max(pair[0], pair[1]);
    if (least > hi + bound || most < lo - bound)
        return 0;
    if (reference_pieces(reference) && least > lo + bound && most < hi - bound) {
        const struct piece piece = pieces_find(reference_pieces(reference), code);
        if ((piece.trend || piece.is_flat) && code < piece.last)
            return piece.trend;
    }
    return exact_trend(reference, channel, code, 1);
}
