/* Runs the generated code and the true routine side by side. It shares no rule with the proof. */
#include "verify/state.h"

#include "graph/truth.h"
#include "kernel/evaluate.h"

enum {
    NODES_IN_SECOND = 2000000,
    NODES_IN_VARIABLE = 4, /* as dear as its conversion */
    LEAST_CALLS = 1000,
    MOST_CALLS = 20000,
};

int simulation_length(const struct spec *spec)
{
    int64_t nodes = 0;
    for (int i = 0; i < spec->output_count; i++)
        nodes += spec->outputs[i].formula.count + NODES_IN_VARIABLE * spec->arity;
    return (int)i64_clamp(NODES_IN_SECOND / i64_max(nodes, 1), LEAST_CALLS, MOST_CALLS);
}

void simulation_start(struct simulation *simulation, const struct spec *spec,
                      const struct program *program, const struct state_verdict *states,
                      const struct tuple *tuple)
{
    *simulation = (struct simulation){spec, program, .codes = *tuple};
    for (int i = 0; i < spec->state_count; i++) {
        const int variable = state_variable(spec, i);
        simulation->rounded |= states->kinds[i] == STATE_ROUNDED ? 1U << i : 0;
        simulation->codes.code[variable] = spec->states[i].initial_code;
        simulation->true_codes[variable] =
            spec->states[i].initial.value * spec->inputs[variable].scale.value;
    }
}

/* Such a state's true value is its code. */
static bool is_taken_as_stored(const struct simulation *s, int variable)
{
    const int state = variable - spec_input_count(s->spec);
    return !spec_is_state(s->spec, variable) || !(s->rounded >> state & 1);
}

enum call_end simulation_call(struct simulation *s, const struct tuple *tuple)
{
    const struct spec *spec = s->spec;
    for (int i = 0; i < spec->arity; i++) {
        s->codes.code[i] = i < spec_input_count(spec) ? tuple->code[i] : s->codes.code[i];
        s->true_codes[i] = is_taken_as_stored(s, i) ? (double)s->codes.code[i] : s->true_codes[i];
    }
    if (!tuple_is_promised(spec, &s->codes))
        return CALL_NOT_PROMISED;
    if (!evaluate_program(s->results, s->program, s->codes.code))
        return CALL_FAULTY;
    for (int i = 0; i < spec->output_count; i++) {
        const struct output *output = &spec->outputs[i];
        struct bounds value;
        const enum enclosure status = real_truth(&value, spec, output, s->true_codes);
        if (status != ENCLOSURE_OK)
            return status == ENCLOSURE_UNDEFINED ? CALL_FAULTY : CALL_NOT_PROMISED;
        s->truths[i] = output->state_name
                           ? bounds_middle(value)
                           : truth_beside(output, bounds_middle(value), s->results[i]);
    }
    for (int i = 0; i < spec->state_count; i++) {
        s->codes.code[state_variable(spec, i)] = s->results[state_output(spec, i)];
        s->true_codes[state_variable(spec, i)] = s->truths[state_output(spec, i)];
    }
    return CALL_MADE;
}
