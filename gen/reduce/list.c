#include "reduce/list.h"

#include "base/memory.h"
#include "reduce/flats.h"
#include "reduce/fold.h"
#include "reduce/octave.h"
#include "reduce/wave.h"

static const struct {
    enum kind kind;
    void (*list)(struct reductions *list, const struct reference *reference,
                 const struct samples *samples);
} families[] = {
    {KIND_SINUSOID, wave_list},
    {KIND_FORMULA, octave_list},
    {KIND_FORMULA, fold_list},
    {KIND_FORMULA, flats_list},
};

/* Samples cannot show that a polynomial stays off a limit that is well within its error. */
static bool may_need_clamp(const struct reference *reference, const struct samples *samples)
{
    const struct range values = samples->values;
    return reference->clamps ||
           (!samples->exhaustive &&
            (values.lo - (limit_at(reference->spec, values.lo) - 1) < reference->lo ||
             values.hi + (limit_at(reference->spec, values.hi) - 1) > reference->hi));
}

struct reductions reductions_list(const struct reference *reference, const struct samples *samples)
{
    struct reductions list = {0};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i].kind == reference->spec->kind)
            families[i].list(&list, reference, samples);
    for (size_t i = 0, count = list.count; i < count && may_need_clamp(reference, samples); i++) {
        list.item = memory_grow(list.item, list.count, sizeof *list.item);
        list.item[list.count] = list.item[i];
        list.item[list.count++].clamps = true;
    }
    return list;
}
