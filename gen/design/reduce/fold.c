#include "design/reduce/fold.h"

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
        if (fabs(above - parity * below) > 1 + spare_error(&reference->spec->output))
            return false;
    }
    return true;
}

/* A mirror that holds only nearly has a level that is not whole in half codes. */
struct mirror {
    int64_t base;
    int parity;
    double level;
    bool is_promised;
};

/* One limit on the distance beats two on the input, but hides it from the verifier. */
static int clamp_to_reach(struct kernel *front, const struct format *input, struct span reach)
{
    const struct span loose =
        type_bits(input->type) > 16 ? reach : (struct span){INT64_MIN, INT64_MAX};
    return reduction_clamp_input(front, input->min > reach.first ? input->min : loose.first,
                                 input->max < reach.last ? input->max : loose.last);
}

static void add_symmetric(struct reductions *list, struct reduction *r,
                          const struct reference *reference, const struct samples *samples,
                          struct mirror mirror, bool trims)
{
    const struct spec *spec = reference->spec;
    const int parity = mirror.parity;
    reduction_init(r, spec, spec->input.type);
    const struct format *input = &spec->input;
    const struct span kept = trims ? (struct span){samples->first, samples->last}
                                   : (struct span){input->min, input->max};
    const int64_t width = i64_max(mirror.base - 2 * kept.first, 2 * kept.last - mirror.base);
    const struct span reach = {(mirror.base - width) / 2, (mirror.base + width) / 2};
    const int x = clamp_to_reach(&r->front, input, reach);
    int below = NO_VALUE;
    struct kernel_checkpoint start = kernel_checkpoint(&r->front);
    r->z = reduction_distance(&r->front, x, mirror.base, &below);
    build_heading(
        &r->front, start,
        parity < 0 ? "The function is odd, so one side is enough. The sign comes back at the end."
                   : "The function is even, so one side is enough.");
    start = kernel_checkpoint(&r->front);
    r->z = build_name(&r->front, build_clamp(&r->front, r->z, 0, width / 2), "within", NULL);
    build_heading(&r->front, start,
                  trims ? "Further out, the result no longer changes."
                        : "An input outside the domain counts as the nearer end.");
    if (parity < 0) {
        r->sign = below;
        r->negative_if = reference_value(reference, 0, samples->last) - mirror.level >=
                         reference_value(reference, 0, samples->first) - mirror.level;
        r->complements = mirror.is_promised && mirror.level != floor(mirror.level);
        reduction_set_offset(r, spec, r->complements ? ceil(mirror.level) : mirror.level, false);
    }
    /* About a half code, z is half a code short of the distance. */
    r->suits = SUITS_PLAIN | SUITS_UNIFORM | SUITS_UNEVEN |
               (mirror.base % 2 ? 0U
                : parity < 0    ? SUITS_ODD
                                : SUITS_EVEN);
    r->words = parity < 0 ? "one side of an odd function" : "one side of an even function";
    reductions_add(list, r);
    const int distance = r->z;
    const struct cycle *cycle = reference->cycle;
    if (parity > 0 && cycle && cycle->negates && width <= cycle->period && !trims) {
        /* Within half a turn of a peak, such a wave is odd about the quarter turn. */
        r->z = build_add_constant(&r->front, build_scale(&r->front, distance, 2),
                                  2 * i64_modulo(mirror.base, 2) - cycle->period, ANY_RANGE);
        build_name(&r->front, r->z, "from_quarter",
                   "Count in quarter codes, from the point about which the wave is odd.");
        r->suits = SUITS_ODD;
        reductions_add(list, r);
    }
    if (mirror.base % 2) {
        r->z = build_name(
            &r->front,
            build_add_constant(&r->front, build_scale(&r->front, distance, 1), 1, ANY_RANGE),
            "half_codes", NULL);
        r->suits = parity < 0 ? SUITS_ODD : SUITS_EVEN;
        reductions_add(list, r);
    }
}

static void add_all(struct reductions *list, struct reduction *r, const struct reference *reference,
                    const struct samples *samples, bool trims)
{
    const struct format *input = &reference->spec->input;
    reduction_init(r, reference->spec, input->type);
    r->z = reduction_clamp_input(&r->front, trims ? samples->first : input->min,
                                 trims ? samples->last : input->max);
    r->suits = SUITS_PLAIN | SUITS_UNIFORM | SUITS_UNEVEN;
    r->words = "the domain";
    reductions_add(list, r);
    const int64_t origin =
        (int64_t)real_clamp(input->offset.value, (double)input->min, (double)input->max);
    const int64_t middle = input->min + (input->max - input->min + 1) / 2;
    for (int parity = -1; parity <= 1; parity += 2) {
        const struct symmetry *s = reference_symmetry(reference, 0, -1, parity);
        if (s)
            add_symmetric(list, r, reference, samples,
                          (struct mirror){s->base, parity, (double)s->twice_level / 2, true},
                          trims);
        for (int i = 0; !reference->symmetry_count && i < 1 + (middle != origin); i++) {
            const int64_t centre = i ? middle : origin;
            const double level = reference_value(reference, 0, centre);
            if (seems_symmetric(reference, samples, centre, parity, level))
                add_symmetric(list, r, reference, samples,
                              (struct mirror){2 * centre, parity, level, false}, trims);
        }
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
