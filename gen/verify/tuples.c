/* Runs tuples. This shares no rule with the proof, so a slip in either shows as a fault. */
#include "verify/several.h"

#include "graph/survey.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"

enum { COMPARED = 6000 }; /* tuples with true values, which take a tenth of a second or so */

/* Of a true value as a double, as a share of its size: sixteen times what graph/truth.c allows. */
#define TRUTH_ROUNDING 0x1p-44

struct tuple walk_tuple(const struct spec *spec, uint32_t *state)
{
    struct tuple tuple = {0};
    const bool is_anywhere = *state >> 31;
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        if (spec_is_state(spec, i))
            continue;
        const struct span codes =
            is_anywhere ? spec_callable(spec, i) : (struct span){format->min, format->max};
        *state = *state * UINT32_C(1664525) + UINT32_C(1013904223);
        tuple.code[i] = codes.first + (*state ^ (*state >> 16)) % (codes.last - codes.first + 1);
    }
    return tuple;
}

double truth_beside(const struct output *output, double truth, int64_t result)
{
    const double period = (double)output->format.period;
    return period > 0 ? truth + period * round(((double)result - truth) / period)
                      : real_clamp(truth, (double)output->format.min, (double)output->format.max);
}

double tuple_error(double *truth, const struct spec *spec, const struct output *output,
                   const struct tuple *tuple, int64_t result)
{
    const struct tuple within_domain = tuple_in_domain(spec, *tuple);

    struct bounds value;
    if (!tuple_is_promised(spec, &within_domain))
        return NAN;
    const enum enclosure status = tuple_truth(&value, spec, output, &within_domain);
    if (status != ENCLOSURE_OK)
        return status == ENCLOSURE_UNDEFINED ? INFINITY : NAN;
    *truth = truth_beside(output, bounds_middle(value), result);
    return (double)result - *truth;
}

static enum fault run(int64_t *results, const struct verdict *verdict,
                      const struct program *program, const struct tuple *tuple)
{
    if (!evaluate_program(results, program, tuple->code))
        return FAULT_OVERFLOW;
    for (int i = 0; i < program->main->result_count; i++)
        if ((double)results[i] < verdict->outputs[i].results.lo ||
            (double)results[i] > verdict->outputs[i].results.hi)
            return FAULT_RANGE;
    return FAULT_NONE;
}

/* False if the error is over what was proved. `worst` is the largest share of the limit so far. */
static bool compare(struct accuracy *accuracy, double *worst, const struct spec *spec,
                    const struct output *output, const struct tuple *tuple, int64_t result)
{
    double truth = 0;
    const double error = fabs(tuple_error(&truth, spec, output, tuple, result)),
                 limit = limit_at(output, truth);
    const double rounding =
        TRUTH_ROUNDING * real_max(fabs(truth), (double)output->format.period + 1);
    if (error / limit > *worst) {
        *worst = error / limit;
        accuracy->worst_run = error;
        accuracy->worst_tuple = *tuple;
    }
    return !(error > real_min(accuracy->max_error, limit) + rounding);
}

enum fault run_tuples(struct verdict *verdict, const struct program *program,
                      const struct spec *spec, const struct tuple *suspects)
{
    const int count = spec->output_count;
    enum fault fault = FAULT_NONE;
    int64_t results[MAX_OUTPUTS] = {0};
    uint32_t walk_state = WALK_SEED, place = 0;
    for (int i = 0; i < WALK_PAIRS && !fault; i++) {
        const struct tuple tuple = walk_tuple(spec, &walk_state);
        fault = run(results, verdict, program, &tuple);
        for (int j = 0; j < count; j++)
            verdict->walk_checksum += checksum_term(place++, 1, (uint32_t)results[j]);
    }
    uint64_t state = WALK_SEED;
    double worst[MAX_OUTPUTS];
    for (int j = 0; j < count; j++)
        worst[j] = -1;
    for (int i = 0; i < COMPARED && !fault; i++) {
        const struct tuple tuple = i < count ? suspects[i] : tuple_draw(spec, &state);
        fault = run(results, verdict, program, &tuple);
        for (int j = 0; j < count && !fault; j++)
            if (!compare(&verdict->outputs[j], &worst[j], spec, &spec->outputs[j], &tuple,
                         results[j]))
                fault = FAULT_ERROR;
    }
    verdict->worst_input = verdict->output.worst_tuple.code[0];
    verdict->calls_run += WALK_PAIRS + COMPARED;
    return fault;
}
