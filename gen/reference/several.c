/* For several inputs: arranges the formula, and refuses one that has no value in range somewhere.
 */
#include "reference/sources.h"

#include <inttypes.h>
#include <stdlib.h>

#include "graph/branch.h"
#include "graph/extent.h"
#include "graph/floors.h"
#include "graph/survey.h"
#include "graph/truth.h"

enum { DEFINED_BUDGET = 1000000 }; /* a few seconds; most formulas need a handful of boxes */

static bool refuse_undefined(const struct spec *spec, const struct tuple *tuple,
                             struct problem *problem)
{
    struct text at = {0};
    struct bounds value;
    const struct tuple near = tuple_promised_near(spec, tuple);
    const bool is_promised = tuple_is_promised(spec, &near);
    const struct output *output = spec->outputs;
    bool is_sure = false;
    for (int i = 0; i < spec->output_count && is_promised && !is_sure; i++) {
        is_sure = tuple_truth(&value, spec, &spec->outputs[i], &near) != ENCLOSURE_OK;
        output = is_sure ? &spec->outputs[i] : output;
    }
    tuple_describe(&at, spec, &near);
    text_add(&at, is_promised ? "" : ", which is itself outside \"where\"");
    problem_set(
        problem, STATUS_BAD_INPUT, output->function_place,
        is_sure ? "%s has no value at %s" : "fpgen cannot prove that %s has a value near %s",
        is_sure || spec->output_count == 1 ? output_title(output).text : "each output", at.data);
    text_clear(&at);
    return problem_fix(
        problem,
        "%snarrow an input's min or max, or leave such inputs out with a condition on "
        "their values, as in \"where\": \"%s > 0\"",
        is_sure ? ""
                : "if the argument of asin, acos or sqrt only touches its limit there, clamp it, "
                  "as in asin(max(-1, min(a, 1))); or ",
        spec_input_name(spec, 0));
}

static double lacks_value(void *graph, const struct box *box)
{
    return bounds_hold(box->of[((const struct graph *)graph)->is_defined], 0) ? INFINITY : 0;
}

/* Each arrangement has the same condition, in other words. A proof of any will do. */
static struct proof prove_defined(const struct graphs *graphs)
{
    struct proof first = {PROOF_SPENT, .error_ratio = 0};
    for (int i = 0; i < graphs->count && first.end != PROOF_HOLDS; i++) {
        struct encloser encloser = encloser_new(graphs->graph[i]);
        const struct proof found =
            branch_and_bound(&encloser, &(struct claim){lacks_value, .context = graphs->graph[i],
                                                        .budget = DEFINED_BUDGET >> i});
        first = !i || found.end != PROOF_SPENT ? found : first;
        encloser_clear(&encloser);
    }
    return first;
}

static bool check_defined(const struct reference *reference, const struct survey *survey,
                          struct problem *problem)
{
    const struct spec *spec = reference->spec;
    if (!survey->promised) {
        problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                    "\"where\" holds at none of the inputs that fpgen tried");
        return problem_fix(problem, "write it in values and not in codes; or narrow each input's "
                                    "min and max to where it holds");
    }
    if (survey->has_undefined)
        return refuse_undefined(spec, &survey->undefined, problem);
    const struct proof found = prove_defined(reference->of.graphs);
    return found.end == PROOF_HOLDS || refuse_undefined(spec, &found.tuple, problem);
}

static bool refuse_beyond(const struct spec *spec, const struct output *output,
                          const struct tuple *tuple, struct problem *problem)
{
    struct text at = {0};
    struct bounds value;
    (void)tuple_truth(&value, spec, output, tuple);
    tuple_describe(&at, spec, tuple);
    problem_set(problem, STATUS_BAD_INPUT, output->format.place,
                "at %s %s is %.7g, or code %.10g; the output holds codes %" PRId64 " to %" PRId64,
                at.data, output_title(output).text,
                (value.lo - output->format.offset.value) / output->format.scale.value, value.lo,
                output->format.min, output->format.max);
    text_clear(&at);
    return problem_fix(
        problem,
        "narrow an input's min or max, or leave such inputs out with \"where\"; or choose a "
        "wider output type or a smaller scale; or set %s to true",
        output->format.name ? "the output's saturate" : "output.saturate");
}

/* The proof of the error covers whatever is left open here. */
static bool check_range(struct graphs *graphs, int index, const struct survey *survey,
                        struct problem *problem)
{
    const struct spec *spec = graphs->graph[0]->spec;
    const struct output *output = &spec->outputs[index];
    const struct bounds range = {(double)output->format.min, (double)output->format.max};
    struct graph_output *first = &graphs->graph[0]->outputs[index];
    first->seen = range;
    if (output->format.period)
        return true;
    for (int record = RECORD_LEAST; record <= RECORD_MOST; record++) {
        const struct tuple *tuple = &survey->record[survey->goals[index]][record].tuple;
        struct bounds value;
        if (tuple_truth(&value, spec, output, tuple) != ENCLOSURE_OK)
            return refuse_undefined(spec, tuple, problem);
        first->clamps |= !output->has_reach && (value.hi < range.lo || value.lo > range.hi);
        if (!output->saturate &&
            (value.hi < range.lo - RANGE_ALLOWANCE || value.lo > range.hi + RANGE_ALLOWANCE))
            return refuse_beyond(spec, output, tuple, problem);
    }
    const struct bounds values = survey_range(survey, survey->goals[index]);
    first->seen = (struct bounds){real_clamp(values.lo, range.lo, range.hi),
                                  real_clamp(values.hi, range.lo, range.hi)};

    struct bounds extent;
    struct tuple beyond;
    if (!extent_prove(&extent, &beyond, graphs, index))
        return refuse_beyond(spec, output, &beyond, problem);
    for (int i = 0; i < graphs->count; i++) {
        struct graph_output *own = &graphs->graph[i]->outputs[index];
        struct quantity *value = &graphs->graph[i]->at[own->value];
        *own = (struct graph_output){own->value, own->nearest, extent, first->seen, first->clamps};
        if (!spec->where.count)
            value->reach =
                bounds_meet(value->reach, value->is_integer ? bounds_inwards(extent) : extent);
    }
    return true;
}

static bool init(struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    reference->of.graphs = graphs_new(spec);
    if (!reference->of.graphs) {
        problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                    "the function needs more than %d operations", GRAPH_MAX_QUANTITIES);
        return problem_fix(problem, "split it into several configs; or if an input is the index of "
                                    "a table, make the table's element the input");
    }
    struct graph *graph = reference->of.graphs->graph[0];
    struct encloser encloser = encloser_new(graph);
    struct survey *survey = survey_new(&encloser, spec);
    bool holds = check_defined(reference, survey, problem);
    for (int i = 0; i < reference->of.graphs->count && holds; i++)
        floors_prove(reference->of.graphs->graph[i]);
    for (int i = 0; i < spec->output_count && holds; i++)
        holds = check_range(reference->of.graphs, i, survey, problem);
    /* Advice measures a limit against these. */
    reference->lo = graph->outputs->seen.lo;
    reference->hi = graph->outputs->seen.hi;
    reference->clamps = graph->outputs->clamps;
    free(survey);
    encloser_clear(&encloser);
    return holds;
}

/* Whether an arrangement agrees with the formula as it was written, at a tuple. */
static bool agrees(struct encloser *encloser, const struct tuple *tuple)
{
    const struct graph *graph = encloser->graph;
    struct box box;
    struct bounds truth;
    box_of_tuple(&box, graph, tuple);
    if (!tuple_is_promised(graph->spec, tuple))
        return true;
    bool holds = enclose_box(encloser, &box);
    for (int i = 0; i < graph->spec->output_count && holds; i++)
        holds = tuple_truth(&truth, graph->spec, &graph->spec->outputs[i], tuple) !=
                    ENCLOSURE_UNDEFINED &&
                !bounds_are_empty(bounds_meet(truth, box.of[graph->outputs[i].value]));
    return holds;
}

static bool audit(const struct reference *reference, struct problem *problem)
{
    enum { AUDITED = 400 }; /* tuples; the verifier walks more on the finished program */
    bool holds = true;
    for (int i = 0; i < reference->of.graphs->count && holds; i++) {
        struct encloser encloser = encloser_new(reference->of.graphs->graph[i]);
        uint64_t state = (uint64_t)i;
        for (int j = 0; j < AUDITED && holds; j++) {
            const struct tuple tuple = tuple_draw(reference->spec, &state);
            holds = agrees(&encloser, &tuple);
        }
        encloser_clear(&encloser);
    }
    if (holds)
        return true;
    problem_set(problem, STATUS_UNMET, reference->spec->output.function_place,
                "fpgen's own form of the function differs from the one that you wrote");
    return problem_fix(problem, "this is a fault in fpgen; please report it with your config, and "
                                "try another spelling of the formula");
}

static void clear(struct reference *reference)
{
    graphs_free(reference->of.graphs);
}

const struct value_source several_source = {init, .audit = audit, .clear = clear};
