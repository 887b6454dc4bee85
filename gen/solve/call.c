/* One call of a design, beside its true values. */
#include "solve/outcome.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"
#include "reference/pair.h"

/* From NAME_init on. */
static bool call_often(struct call_result *result, const struct outcome *outcome,
                       const struct tuple *codes, int calls)
{
    const struct spec *spec = outcome->reference->spec;
    struct simulation *s = memory_new(1, sizeof *s);
    enum call_end end = CALL_MADE;
    simulation_start(s, spec, outcome->program, &outcome->state->verdict, codes);
    for (result->calls = 0;
         result->calls < int_min(calls, simulation_length(spec)) && end == CALL_MADE;
         result->calls++)
        end = simulation_call(s, codes);
    const bool has_run =
        end == CALL_MADE || evaluate_program(s->results, outcome->program, s->codes.code);
    for (int i = 0; i < spec->output_count; i++) {
        result->codes[i] = s->results[i];
        result->truths[i] = end == CALL_MADE ? s->truths[i] : NAN;
    }
    free(s);
    return has_run;
}

bool outcome_call(struct call_result *result, const struct outcome *outcome,
                  const struct tuple *codes, int calls)
{
    if (outcome->state)
        return call_often(result, outcome, codes, int_max(calls, 1));
    result->calls = 1;
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    if (!evaluate_program(result->codes, outcome->program, codes->code))
        return false;
    for (int i = 0; i < spec->output_count; i++) {
        double *truth = &result->truths[i];
        if (reference->source != SOURCE_GRAPHS)
            *truth = spec->arity == 1
                         ? reference_value(reference, 0, codes->code[0])
                         : pair_value(reference, (struct pair){codes->code[0], codes->code[1]});
        else if (real_is_nan(tuple_error(truth, spec, &spec->outputs[i], codes, result->codes[i])))
            *truth = NAN;
    }
    return true;
}
