#include "design/design.h"

#include <inttypes.h>

#include "design/compose/angle.h"
#include "design/compose/exact.h"
#include "design/compose/length.h"
#include "design/reduce/explain.h"
#include "design/several/several.h"
#include "kernel/append.h"

bool design_is_hopeless(const struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    if (!limit_is_rounding(&spec->output) || reference->is_closed || spec->arity > 1 ||
        reference->source >= SOURCE_GRAPHS)
        return false;
    const struct span window = samples_window(reference);
    if (window.last - window.first < MOST_EXHAUSTIVE)
        return false;
    problem_set(problem, STATUS_UNMET, spec->output.max_error_place,
                "correct rounding supports at most 140,000 distinct inputs (except for a quotient "
                "or a square root), and this config has %" PRId64,
                window.last - window.first + !spec_repeats(spec));
    problem_set_fix(
        problem,
        "give max_error a little over 0.5, such as 0.502; or narrow input.min and input.max");
    return true;
}

static void offer_for_one_input(struct best *best, const struct reference *reference,
                                const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    /* Samples of a staircase say nothing of where its steps are. */
    if (!reference_is_integer(reference) || spec->input.max - spec->input.min < MOST_EXHAUSTIVE)
        best_offer(best, search_polynomial(reference, options), spec);
    if (spec->target->narrower && type_bits(spec->input.type) <= 16 &&
        type_bits(spec->output.format.type) <= 16 && !options->failures.count) {
        struct variant narrow;
        variant_init(&narrow, reference);
        narrow.spec.target = spec->target->narrower;
        narrow.spec.allow_int64 = false;
        best_offer(best, search_polynomial(&narrow.reference, options), spec);
    }
    /* An exact design that has failed broke a promise of shape, and more caution will not help. */
    if (!options->is_last_try || !best->program)
        exact_offer(best, reference, options);
}

struct program *design_program(const struct reference *reference,
                               const struct search_options *options)
{
    static void (*const offers[SOURCE_COUNT])(struct best *, const struct reference *,
                                              const struct search_options *) = {
        [SOURCE_PHASORS] = offer_for_one_input, [SOURCE_PIECES] = offer_for_one_input,
        [SOURCE_PHASED] = offer_for_one_input,  [SOURCE_INTEGERS] = offer_for_one_input,
        [SOURCE_ARCTANGENTS] = angle_offer,     [SOURCE_LENGTHS] = length_offer,
        [SOURCE_GRAPHS] = several_offer,
    };
    struct best best = NO_BEST;
    offers[reference->source](&best, reference, options);
    if (best.program && !best.program->stages)
        explain_clamps(best.program, reference->spec, false);
    if (best.program && !best.program->stages && reference->spec->trusts_inputs)
        kernel_guard(best.program->main, spec_callable(reference->spec, 0));
    return best.program;
}
