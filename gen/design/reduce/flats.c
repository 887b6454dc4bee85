#include "design/reduce/flats.h"

#include "design/reduce/fold.h"
#include "design/reduce/octave.h"

static int build_is_within(struct kernel *kernel, struct span codes, const struct format *input)
{
    if (codes.first == input->min)
        return build_less(kernel, 0, build_constant(kernel, codes.last + 1));
    if (codes.last == input->max)
        return build_less(kernel, build_constant(kernel, codes.first - 1), 0);
    const enum type type =
        type_of(int_max(type_bits(input->type), kernel->target->word_bits), false);
    const int into = build_modular(kernel, codes.first < 0 ? OP_ADD : OP_SUBTRACT, type, 0,
                                   build_constant(kernel, i64_abs(codes.first)));
    build_name(kernel, into, "into_flat",
               "The distance into a stretch on which the function is flat.");
    return build_less(kernel, into, build_constant(kernel, codes.last - codes.first + 1));
}

/* Whether a flat end asks no more of a polynomial than the inputs beside it do. */
static bool joins_gently(const struct reference *reference, struct span codes)
{
    const struct format *input = &reference->spec->input;
    const int64_t beside = codes.first == input->min ? codes.last + 1 : codes.first - 1;
    return (codes.first == input->min || codes.last == input->max) &&
           least_limit(&reference->spec->output) <= 1 &&
           fabs(reference_value(reference, 0, beside) -
                reference_value(reference, 0, codes.first)) <
               spare_error(&reference->spec->output) / 4;
}

void flats_list(struct reductions *list, const struct reference *reference,
                const struct samples *samples)
{
    const struct spec *spec = reference->spec;
    const struct flat *cases[MAX_SPECIAL_CASES];
    int count = 0;
    struct samples between = *samples;
    between.must_trim = true;
    /* One special case is kept for the reduction's own use. */
    for (size_t i = 0; i < samples->flat_count && samples->flat_count < MAX_SPECIAL_CASES; i++) {
        const struct flat *flat = &samples->flats[i];
        if (joins_gently(reference, flat->codes))
            continue;
        cases[count++] = flat;
        if (flat->codes.first == spec->input.min)
            between.first = i64_max(between.first, flat->codes.last + 1);
        if (flat->codes.last == spec->input.max)
            between.last = i64_min(between.last, flat->codes.first - 1);
    }
    if (!count || between.first >= between.last)
        return;
    const size_t first = list->count;
    octave_list(list, reference, &between);
    fold_list(list, reference, &between);
    for (struct reduction *r = list->item + first; r < list->item + list->count; r++)
        for (int i = 0; i < count; i++)
            reduction_add_special(r, build_is_within(&r->front, cases[i]->codes, &spec->input),
                                  cases[i]->result,
                                  "Where the function is flat, the result is given directly.");
}
