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
        holds &= stage->routine == ROUTINE_INPUT &&
                 (!stage->is_trusted || spec_is_setting(spec, i)) && stage->quantity == i &&
                 stage->limits.first == spec->inputs[i].min &&
                 stage->limits.last == spec->inputs[i].max;
    }
    for (int i = 0; i < kernel->result_count; i++)
        holds &= !is_raw[kernel->results[i]];
    return holds && kernel->result_count == spec->output_count;
}

static enum fault check_result(struct accuracy *accuracy, const struct spec *spec,
                               const struct output *output, const struct tuple *tuple,
                               int64_t result)
{
    const struct format *format = &output->format;
    struct bounds truth;
    if (result < format->min || result > format->max)
        return FAULT_RANGE;
    accuracy->results = range_with(accuracy->results, (double)result);
    if (!tuple_is_promised(spec, tuple))
        return FAULT_NONE;
    if (tuple_truth(&truth, spec, output, tuple) != ENCLOSURE_OK ||
        !result_is_right(output, truth, result))
        return FAULT_ERROR;
    const double error = result_error(output, truth, result);
    accuracy->worst_tuple = error > accuracy->max_error ? *tuple : accuracy->worst_tuple;
    accuracy->max_error = real_max(accuracy->max_error, error);
    accuracy->promised_results = range_with(accuracy->promised_results, (double)result);
    accuracy->may_clamp |=
        !format->period && (truth.lo < (double)format->min || truth.hi > (double)format->max);
    return FAULT_NONE;
}

enum fault verify_lookup(struct verdict *verdict, const struct program *program,
                         const struct stages *stages, const struct spec *spec)
{
    if (tuples_in_domain(spec) > MOST_LOOKED_UP || !reads_only_domain(program->main, stages, spec))
        return FAULT_UNPROVED;
    const size_t count = (size_t)tuples_in_domain(spec);
    /* Each error is under the absolute limit, and so under the relative one where that is larger.
     */
    for (int j = 0; j < spec->output_count; j++)
        verdict->outputs[j] =
            (struct accuracy){0, spec->outputs[j].max_relative_error.value, EMPTY_RANGE,
                              EMPTY_RANGE, .worst_tuple = tuple_at(spec, 0)};
    for (size_t i = 0; i < count; i++) {
        const struct tuple tuple = tuple_at(spec, i);
        int64_t results[MAX_OUTPUTS] = {0};
        enum fault fault =
            evaluate_kernel(results, program->main, tuple.code) ? FAULT_NONE : FAULT_OVERFLOW;
        for (int j = 0; j < spec->output_count && !fault; j++)
            fault = check_result(&verdict->outputs[j], spec, &spec->outputs[j], &tuple, results[j]);
        if (fault)
            return fault;
    }
    struct tuple suspects[MAX_OUTPUTS];
    for (int j = 0; j < spec->output_count; j++)
        suspects[j] = verdict->outputs[j].worst_tuple;
    verdict->calls_run += count;
    return run_tuples(verdict, program, spec, suspects);
}
