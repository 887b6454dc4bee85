/* Runs tuples. This shares no rule with the proof, so a slip in either shows as a fault. */
#include "verify/several.h"

#include "graph/survey.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"

enum { COMPARED = 6000 }; /* tuples with true values, which take a tenth of a second or so */

struct tuple walk_tuple(const struct spec *spec, uint32_t *state)
{
    struct tuple tuple = {0};
    const bool is_anywhere = *state >> 31;
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        const int64_t first = is_anywhere ? type_min(format->type) : format->min,
                      last = is_anywhere ? type_max(format->type) : format->max;
        *state = *state * UINT32_C(1664525) + UINT32_C(1013904223);
        tuple.code[i] = first + (*state ^ (*state >> 16)) % (last - first + 1);
    }
    return tuple;
}

double tuple_error(double *truth, const struct spec *spec, const struct tuple *tuple,
                   int64_t result)
{
    const struct tuple within_domain = tuple_in_domain(spec, *tuple);
    const double period = (double)spec->output.format.period;
    struct bounds value;
    if (!tuple_is_promised(spec, &within_domain))
        return NAN;
    const enum enclosure status = tuple_truth(&value, spec, &within_domain);
    if (status != ENCLOSURE_OK)
        return status == ENCLOSURE_UNDEFINED ? INFINITY : NAN;
    *truth = bounds_middle(value);
    *truth = period > 0 ? *truth + period * round(((double)result - *truth) / period)
                        : real_clamp(*truth, (double)spec->output.format.min,
                                     (double)spec->output.format.max);
    return (double)result - *truth;
}

static enum fault run(int64_t *result, const struct verdict *verdict, const struct kernel *kernel,
                      const struct tuple *tuple)
{
    if (!evaluate_kernel(result, kernel, tuple->code))
        return FAULT_OVERFLOW;
    return (double)*result < verdict->output.results.lo ||
                   (double)*result > verdict->output.results.hi
               ? FAULT_RANGE
               : FAULT_NONE;
}

enum fault run_tuples(struct verdict *verdict, const struct kernel *kernel, const struct spec *spec,
                      const struct tuple *suspect)
{
    enum fault fault = FAULT_NONE;
    int64_t result = 0;
    uint32_t walk_state = WALK_SEED;
    for (uint32_t i = 0; i < WALK_PAIRS && !fault; i++) {
        const struct tuple tuple = walk_tuple(spec, &walk_state);
        fault = run(&result, verdict, kernel, &tuple);
        verdict->walk_checksum += checksum_term(i, 1, (uint32_t)result);
    }
    uint64_t state = WALK_SEED;
    double worst_share = -1, truth = 0;
    for (int i = 0; i < COMPARED && !fault; i++) {
        const struct tuple tuple = i ? tuple_draw(spec, &state) : *suspect;
        fault = run(&result, verdict, kernel, &tuple);
        const double error = fabs(tuple_error(&truth, spec, &tuple, result)),
                     rounding =
                         0x1p-44 * real_max(fabs(truth), (double)spec->output.format.period + 1);
        if (!fault &&
            error > real_min(verdict->output.max_error, limit_at(&spec->output, truth)) + rounding)
            fault = FAULT_ERROR;
        if (error / limit_at(&spec->output, truth) > worst_share) {
            worst_share = error / limit_at(&spec->output, truth);
            verdict->output.worst_run = error;
            verdict->output.worst_tuple = tuple;
            verdict->worst_input = tuple.code[0];
        }
    }
    verdict->calls_run += WALK_PAIRS + COMPARED;
    return fault;
}
