/* The proof for a table of every result: each tuple of the domain is run. */
#include "graph/truth.h"
#include "kernel/evaluate.h"
#include "read/config/limit.h"
#include "verify/several.h"

/* Whether the result knows each input only as clamped to its domain, so that no other tuple
 * differs. */
static bool reads_only_domain(const struct kernel *kernel, const struct stages *stages,
                              const struct spec *spec)
{
    bool is_raw[KERNEL_MAX_STEPS] = {0}, holds = true;
    for (int i = 0; i < kernel->count; i++) {
        is_raw[i] = i < spec->arity;
        for (int j = 0; j < op_arity(kernel->steps[i].op); j++)
            is_raw[i] |= is_raw[kernel->steps[i].operand[j]];
        for (int j = 0; j < spec->arity; j++)
            is_raw[i] &= stages->at[j].value != i;
    }
    for (int i = 0; i < spec->arity; i++) {
        const struct stage *stage = &stages->at[i];
        holds &= stage->routine == ROUTINE_INPUT && stage->quantity == i &&
                 stage->limits.first == spec->inputs[i].min &&
                 stage->limits.last == spec->inputs[i].max;
    }
    return holds && !is_raw[kernel->results[0]];
}

enum fault verify_lookup(struct verdict *verdict, const struct kernel *kernel,
                         const struct stages *stages, const struct spec *spec)
{
    if (tuples_in_domain(spec) > MOST_LOOKED_UP || !reads_only_domain(kernel, stages, spec))
        return FAULT_UNPROVED;
    const size_t count = (size_t)tuples_in_domain(spec);
    struct tuple worst = tuple_at(spec, 0);
    verdict->output.results = verdict->output.promised_results =
        (struct range){INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        const struct tuple tuple = tuple_at(spec, i);
        struct bounds truth;
        int64_t result = 0;
        if (!evaluate_kernel(&result, kernel, tuple.code))
            return FAULT_OVERFLOW;
        if (result < spec->output.format.min || result > spec->output.format.max)
            return FAULT_RANGE;
        const struct range own = {(double)result, (double)result};
        verdict->output.results = range_union(verdict->output.results, own);
        if (!tuple_is_promised(spec, &tuple))
            continue;
        if (tuple_truth(&truth, spec, &spec->output, &tuple) != ENCLOSURE_OK ||
            !result_is_right(&spec->output, truth, result))
            return FAULT_ERROR;
        const double error = result_error(&spec->output, truth, result);
        worst = error > verdict->output.max_error ? tuple : worst;
        verdict->output.max_error = real_max(verdict->output.max_error, error);
        verdict->output.promised_results = range_union(verdict->output.promised_results, own);
        verdict->output.may_clamp |=
            !spec->output.format.period && (truth.lo < (double)spec->output.format.min ||
                                            truth.hi > (double)spec->output.format.max);
    }
    /* Each error is under the absolute limit, and so under the relative one where that is larger.
     */
    verdict->output.max_relative_error = spec->output.max_relative_error.value;
    verdict->calls_run += count;
    return run_tuples(verdict, kernel, spec, &worst);
}
