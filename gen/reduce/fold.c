#include "reduce/fold.h"

#include <stdlib.h>

#include "base/memory.h"

enum { SYMMETRY_TESTS = 24 };

/* Whether f(centre + d) - level is near parity x (f(centre - d) - level). The goal has the last
 * word. */
static bool seems_symmetric(const struct reference *reference, const struct samples *samples,
                            int64_t centre, int parity, double level)
{
    const int64_t left = centre - samples->first, right = samples->last - centre;
    /* With one side much the shorter, folding gains too little. */
    if (4 * i64_min(left, right) <= i64_max(left, right))
        return false;
    for (int i = 1; i <= SYMMETRY_TESTS; i++) {
        const int64_t distance = i64_min(left, right) * i / SYMMETRY_TESTS;
        const double above = reference_value(reference, 0, centre + distance) - level;
        const double below = reference_value(reference, 0, centre - distance) - level;
        if (fabs(above - parity * below) > 1 + spare_error(reference->spec))
            return false;
    }
    return true;
}

static void add_symmetric(struct reductions *list, struct reduction *r,
                          const struct reference *reference, const struct samples *samples,
                          int64_t centre, int parity, bool trims)
{
    const struct spec *spec = reference->spec;
    const double level = reference_value(reference, 0, centre);
    if (!seems_symmetric(reference, samples, centre, parity, level))
        return;
    reduction_init(r, spec, spec->input.type);
    const int64_t reach = i64_max(centre - samples->first, samples->last - centre);
    /* One limit on the distance beats two on the input, but hides it from the verifier. */
    const bool limits_input = trims && type_bits(spec->input.type) > 16;
    const int x = reduction_clamp_input(
        &r->front, limits_input ? i64_max(spec->input.min, centre - reach) : spec->input.min,
        limits_input ? i64_min(spec->input.max, centre + reach) : spec->input.max);
    int below = NO_VALUE;
    r->z = reduction_distance(&r->front, x, centre, &below);
    build_name(&r->front, r->z, NULL,
               parity < 0 ? "The function is odd." : "The function is even.");
    if (trims)
        r->z = build_name(&r->front, build_clamp(&r->front, r->z, 0, reach), "near",
                          "Further out it is flat.");
    if (parity < 0) {
        r->sign = below;
        r->negative_if = reference_value(reference, 0, samples->last) >= level;
        reduction_set_offset(r, spec, level, false);
    }
    r->forms = FORM_PLAIN | FORM_UNIFORM | FORM_UNEVEN | (parity < 0 ? FORM_ODD : FORM_EVEN);
    r->words = parity < 0 ? "one side of an odd function" : "one side of an even function";
    reductions_add(list, r);
}

static void add_all(struct reductions *list, struct reduction *r, const struct reference *reference,
                    const struct samples *samples, bool trims)
{
    const struct format *input = &reference->spec->input;
    reduction_init(r, reference->spec, input->type);
    r->z = reduction_clamp_input(&r->front, trims ? samples->first : input->min,
                                 trims ? samples->last : input->max);
    r->forms = FORM_PLAIN | FORM_UNIFORM | FORM_UNEVEN;
    r->words = "the domain";
    reductions_add(list, r);
    const int64_t origin =
        (int64_t)real_clamp(input->offset.value, (double)input->min, (double)input->max);
    const int64_t middle = input->min + (input->max - input->min + 1) / 2;
    for (int parity = -1; parity <= 1; parity += 2) {
        add_symmetric(list, r, reference, samples, origin, parity, trims);
        if (middle != origin)
            add_symmetric(list, r, reference, samples, middle, parity, trims);
    }
}

void fold_list(struct reductions *list, const struct reference *reference,
               const struct samples *samples)
{
    const struct format *input = &reference->spec->input;
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    const int64_t span = input->max - input->min, tails = span - (samples->last - samples->first);
    /* Short tails are cheaper to fit than to cut off. */
    const bool short_tails = tails <= span / 256;
    const bool keeps = !samples->must_trim &&
                       (samples->covers_domain || (short_tails && !samples->exhaustive) || !tails);
    if (keeps)
        add_all(list, reduction, reference, samples, false);
    if (!keeps || !short_tails)
        add_all(list, reduction, reference, samples, true);
    free(reduction);
}
