#include "design/reduce/explain.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/note.h"
#include "kernel/plateau.h"
#include "kernel/run.h"

const char clamp_heading[] = "Limit `$in` to the span that the steps below are made for.";

/* The bounds of the one or two steps that start at `step`. */
static struct span find_bounds(const struct kernel *kernel, const struct step *step)
{
    struct span bounds = {INT64_MIN, INT64_MAX};
    for (const char *name = step->name; step < kernel->steps + kernel->count; step++) {
        if (step->op == OP_MAX && step->name == name)
            bounds.first = kernel->steps[step->operand[1]].number;
        else if (step->op == OP_MIN && step->name == name)
            bounds.last = kernel->steps[step->operand[1]].number;
        else if (step->op > OP_CAST)
            break;
    }
    return bounds;
}

/* False unless all those inputs give one result. */
static bool find_result(int64_t *result, const struct kernel *unrolled, struct span inputs)
{
    struct runner *runner = runner_new(unrolled, unrolled->results, 1);
    const bool is_found =
        plateau_covers(unrolled, inputs) && runner_run(runner, &result, &inputs.first, 1);
    runner_free(runner);
    return is_found;
}

static const char *explain(struct program *program, const struct spec *spec, enum role role,
                           struct span bounds, bool is_embedded)
{
    const bool has_low = bounds.first != INT64_MIN, has_high = bounds.last != INT64_MAX;
    const struct format *input = &spec->input;
    if (!spec->is_part && !spec->trusts_inputs && (!has_low || bounds.first == input->min) &&
        (!has_high || bounds.last == input->max))
        return "An input outside the domain counts as the nearer end.";
    if (role != ROLE_MAIN)
        return clamp_heading;
    struct kernel *unrolled = memory_new(1, sizeof *unrolled);
    program_unroll(unrolled, program, ROLE_MAIN);
    const struct span all = spec_callable(spec, 0);
    int64_t low = 0, high = 0;
    const bool is_found =
        (!has_low || find_result(&low, unrolled, (struct span){all.first, bounds.first - 1})) &&
        (!has_high || find_result(&high, unrolled, (struct span){bounds.last + 1, all.last}));
    free(unrolled);
    const char *result = is_embedded ? "`$" NOTE_RESULT "`" : "the result";
    if (!is_found)
        return clamp_heading;
    if (has_low && has_high)
        return program_keep(program,
                            "For `$in` below %" PRId64 ", %s is %" PRId64 ". Above %" PRId64
                            ", it is %" PRId64 ".",
                            bounds.first, result, low, bounds.last, high);
    return program_keep(program, "For `$in` %s %" PRId64 ", %s is %" PRId64 ".",
                        has_low ? "below" : "above", has_low ? bounds.first : bounds.last, result,
                        has_low ? low : high);
}

void explain_clamps(struct program *program, const struct spec *spec, bool is_embedded)
{
    for (int f = 0; f < program->function_count; f++) {
        struct function *function = program->functions[f];
        struct kernel *kernel = &function->kernel;
        for (struct step *step = kernel->steps; step < kernel->steps + kernel->count; step++)
            if (step->heading == clamp_heading)
                step->heading = explain(program, spec, function->signature.role,
                                        find_bounds(kernel, step), is_embedded);
    }
}
