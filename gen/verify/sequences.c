/* Runs held levels and square waves, in which dead bands and resonances show. */
#include "verify/state.h"

#include "graph/survey.h"
#include "kernel/evaluate.h"

enum { MOST_DRAWS = 400, HALF_BITS = 9 };

/* The true routine is run in doubles. Its error is far under this share of a range, unless it is
 * too slow to show any in a run. */
#define TRUTH_ROUNDING 0x1p-36

struct sequences {
    struct state_verdict *own;
    struct verdict *verdict;
    const struct spec *given;
    struct simulation simulation;
    double worst[CONFIG_MAX_RESULTS]; /* as shares of the limits */
};

static double slack_of(const struct format *format)
{
    return TRUTH_ROUNDING *
           real_max((double)i64_max(i64_abs(format->min), i64_abs(format->max)), 1);
}

static enum fault judge_result(struct sequences *q, int result)
{
    const struct simulation *s = &q->simulation;
    const struct output *output = &q->given->outputs[result];
    struct accuracy *accuracy = &q->verdict->outputs[result];
    const double code = (double)s->results[result], error = fabs(code - s->truths[result]),
                 limit = limit_at(output, s->truths[result]);
    if (error / limit > q->worst[result]) {
        q->worst[result] = error / limit;
        accuracy->worst_run = error;
        accuracy->worst_tuple = s->codes;
    }
    return code < accuracy->results.lo || code > accuracy->results.hi                 ? FAULT_RANGE
           : error > real_min(accuracy->max_error, limit) + slack_of(&output->format) ? FAULT_ERROR
                                                                                      : FAULT_NONE;
}

static enum fault judge_state(const struct sequences *q, int state)
{
    const struct simulation *s = &q->simulation;
    const int output = state_output(s->spec, state);
    const struct format *format = &s->spec->outputs[output].format;
    const struct bounds range =
        bounds_add(bounds_multiply(q->own->ranges[state], exactly(format->scale.value)),
                   within(slack_of(format)));
    if (s->results[output] < format->min || s->results[output] > format->max ||
        !bounds_hold(range, s->truths[output]))
        return FAULT_RANGE;
    return fabs((double)s->results[output] - s->truths[output]) >
                   q->own->errors[state] * format->scale.value + slack_of(format)
               ? FAULT_ERROR
               : FAULT_NONE;
}

/* It is cut short where nothing is promised. */
static enum fault run_stretch(struct sequences *q, struct stretch_of_calls *stretch)
{
    const struct spec *spec = q->simulation.spec;
    enum fault fault = FAULT_NONE;
    for (int call = 0; call < stretch->length && !fault; call++) {
        const enum call_end end =
            simulation_call(&q->simulation, &stretch->tuples[call / stretch->half % 2]);
        stretch->length = end == CALL_MADE ? stretch->length : call;
        fault = end == CALL_FAULTY ? FAULT_OVERFLOW : FAULT_NONE;
        for (int i = 0; i < spec->output_count && !fault && end == CALL_MADE; i++) {
            const int state = i - spec_result_count(spec);
            fault = state < 0 ? judge_result(q, i) : judge_state(q, state);
            if (state < 0)
                stretch->truths[i] = q->simulation.truths[i];
        }
    }
    q->verdict->calls_run += (uint64_t)stretch->length;
    return fault;
}

/* One stretch takes about half of the calls that are left, and the others are of any shorter
 * length. */
static enum fault run_from_start(struct sequences *q, const struct spec *spec,
                                 const struct program *program, uint64_t *seed)
{
    const struct tuple settings = tuple_draw(spec, seed);
    enum fault fault = FAULT_NONE;
    int left = simulation_length(spec) / SEQUENCE_RUNS, count = 0;
    simulation_start(&q->simulation, spec, program, q->own, &settings);
    for (int draw = 0;
         draw < MOST_DRAWS && count < MOST_STRETCHES / SEQUENCE_RUNS && left > 0 && !fault;
         draw++) {
        struct stretch_of_calls *stretch = &q->own->stretches[q->own->stretch_count];
        const bool is_held = count < 2 || random_next(seed) & 1;
        *stretch = (struct stretch_of_calls){.restarts = !count};
        for (int side = 0; side < 2; side++) {
            stretch->tuples[side] = side && is_held ? stretch->tuples[0] : tuple_draw(spec, seed);
            for (int i = spec_input_count(spec); i < spec->arity; i++)
                stretch->tuples[side].code[i] = settings.code[i];
        }
        stretch->half = 1 + (int)(random_next(seed) & low_mask(count % HALF_BITS));
        stretch->length = 1 + (left >> (count == 1 ? 1 : 2 + random_next(seed) % HALF_BITS));
        fault = run_stretch(q, stretch);
        left -= stretch->length;
        count += stretch->length > 0;
        q->own->stretch_count += stretch->length > 0;
    }
    return fault;
}

static void follow_drift(struct sequences *q, const struct stretch_of_calls *stretch,
                         bool *has_truth)
{
    struct simulation *s = &q->simulation;
    if (stretch->restarts) {
        simulation_start(s, s->spec, s->program, q->own, stretch->tuples);
        s->rounded |= drifting_states(s->spec);
    }
    *has_truth |= stretch->restarts;
    for (int call = 0; call < stretch->length && *has_truth; call++) {
        *has_truth = simulation_call(s, &stretch->tuples[call / stretch->half % 2]) == CALL_MADE;
        for (int i = 0; i < spec_result_count(s->spec) && *has_truth; i++)
            q->own->with_drift[i] =
                real_max(q->own->with_drift[i], fabs((double)s->results[i] - s->truths[i]));
    }
}

/* The same stretches again, and inputs near 0, at which no clamp wipes out the drift. Nothing is
 * promised of this. */
static void measure_drift(struct sequences *q, const struct spec *spec)
{
    bool has_truth = true;
    for (int i = 0; i < q->own->stretch_count; i++)
        follow_drift(q, &q->own->stretches[i], &has_truth);
    for (int side = -1; side <= 1; side += 2) {
        struct stretch_of_calls quiet = {true,
                                         {q->own->stretches->tuples[0]},
                                         INT32_MAX,
                                         .length = simulation_length(spec) / SEQUENCE_RUNS};
        for (int i = 0; i < spec_input_count(spec); i++)
            quiet.tuples->code[i] = i64_clamp((int64_t)spec->inputs[i].offset.value + side,
                                              spec->inputs[i].min, spec->inputs[i].max);
        follow_drift(q, &quiet, &has_truth);
    }
}

/* As templates/sequence_test.c.in does it. Halfway through each run, the settings change. */
static enum fault walk(struct verdict *verdict, const struct program *program,
                       const struct spec *spec)
{
    struct tuple tuple = {0};
    int64_t results[MAX_OUTPUTS] = {0};
    uint32_t seed = WALK_SEED, place = 0;
    for (int i = 0; i < WALK_RUNS * WALK_CALLS; i++) {
        const int call = i % WALK_CALLS;
        const struct tuple drawn =
            (uint64_t)call & low_mask(2 * (i / WALK_CALLS)) ? tuple : walk_tuple(spec, &seed);
        for (int j = 0; j < spec->arity; j++)
            if (spec_is_setting(spec, j) ? call % (WALK_CALLS / 2) == 0 : !spec_is_state(spec, j))
                tuple.code[j] = drawn.code[j];
        for (int j = 0; j < spec->state_count; j++)
            tuple.code[state_variable(spec, j)] =
                call ? results[state_output(spec, j)] : spec->states[j].initial_code;
        if (!evaluate_program(results, program, tuple.code))
            return FAULT_OVERFLOW;
        for (int j = 0; j < spec->output_count; j++) {
            if (results[j] < spec->outputs[j].format.min ||
                results[j] > spec->outputs[j].format.max)
                return FAULT_RANGE;
            if (j < spec_result_count(spec))
                verdict->walk_checksum += checksum_term(place++, 1, (uint32_t)results[j]);
        }
    }
    verdict->calls_run += (uint64_t)WALK_RUNS * WALK_CALLS;
    return FAULT_NONE;
}

enum fault run_sequences(struct state_verdict *own, struct verdict *verdict,
                         const struct program *program, const struct spec *call,
                         const struct spec *given)
{
    struct sequences q = {own, verdict, .given = given};
    uint64_t seed = WALK_SEED;
    enum fault fault = walk(verdict, program, call);
    own->stretch_count = 0;
    for (int run = 0; run < SEQUENCE_RUNS && !fault; run++)
        fault = run_from_start(&q, call, program, &seed);
    if (!fault && drifting_states(call))
        measure_drift(&q, call);
    /* "where" may exclude the first values, and then nothing is promised at all. */
    return fault || own->stretch_count ? fault : FAULT_UNPROVED;
}
