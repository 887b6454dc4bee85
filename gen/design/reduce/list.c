#include "design/reduce/list.h"

#include "base/memory.h"
#include "design/reduce/flats.h"
#include "design/reduce/fold.h"
#include "design/reduce/observe.h"
#include "design/reduce/octave.h"
#include "design/reduce/wave.h"

static bool is_formula_of_a_span(const struct reference *reference)
{
    return spec_has_formula(reference->spec) && !spec_repeats(reference->spec) &&
           reference->source != SOURCE_PHASED;
}

static bool has_cycle(const struct reference *reference)
{
    return reference->cycle != NULL;
}

static bool is_sinusoid_of_a_span(const struct reference *reference)
{
    return reference->is_smooth && !spec_repeats(reference->spec);
}

static const struct {
    bool (*suits)(const struct reference *reference);
    void (*list)(struct reductions *list, const struct reference *reference,
                 const struct samples *samples);
} families[] = {
    {has_cycle, wave_list},
    {is_sinusoid_of_a_span, wave_list_table},
    {is_formula_of_a_span, octave_list},
    {is_formula_of_a_span, fold_list},
    {is_formula_of_a_span, flats_list},
};

/*
 * A reduction that lacks a symmetry must round correctly wherever that applies. Samples cannot show
 * that it does, and over much of a domain only a table or a plain polynomial is likely to.
 */
static bool keeps_symmetries(struct reduction *r, const struct reference *reference,
                             const struct samples *samples)
{
    enum { SMALL_SHARE = 16 };
    const struct format *input = &reference->spec->input;
    for (int i = 0; i < reference->symmetry_count; i++) {
        const struct symmetry *s = &reference->symmetries[i];
        /* An arch is its own mirror image. */
        if (s->channel || (r->suits == SUITS_ARCH && s->sign < 0) ||
            reduction_has_symmetry(r, s, samples, reference->spec))
            continue;
        r->lacks |= 1U << i;
        const int64_t length = input->max - input->min,
                      overlap = length -
                                i64_abs(s->sign > 0 ? s->base : s->base - input->min - input->max);
        if (!limit_is_rounding(&reference->spec->output) &&
            (reference->spec->period || overlap > length / SMALL_SHARE))
            r->suits = (r->suits & SUITS_PLAIN) |
                       (r->suits & (SUITS_UNIFORM | SUITS_TABLE) ? SUITS_TABLE : 0U);
    }
    /* The cosine's symmetries go with the sine's. */
    r->lacks = r->lacks && reference->channels > 1 ? ~0U : r->lacks;
    return !r->lacks || samples->exhaustive;
}

/* Samples cannot show that a polynomial stays off a limit that is well within its error. */
static bool may_need_clamp(const struct reference *reference, const struct samples *samples)
{
    const struct range values = samples->values;
    return reference->clamps ||
           (!samples->exhaustive &&
            (values.lo - (limit_at(&reference->spec->output, values.lo) - 1) < reference->lo ||
             values.hi + (limit_at(&reference->spec->output, values.hi) - 1) > reference->hi));
}

struct reductions reductions_list(const struct reference *reference, const struct samples *samples)
{
    struct reductions list = {0};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i].suits(reference))
            families[i].list(&list, reference, samples);
    size_t kept = 0;
    for (size_t i = 0; i < list.count; i++)
        if (keeps_symmetries(&list.item[i], reference, samples))
            list.item[kept++] = list.item[i];
    list.count = kept;
    for (size_t i = 0, count = list.count; i < count && may_need_clamp(reference, samples); i++) {
        if (list.item[i].suits == SUITS_TABLE)
            continue;
        list.item = memory_grow(list.item, list.count, sizeof *list.item);
        list.item[list.count] = list.item[i];
        list.item[list.count++].clamps = true;
    }
    return list;
}
