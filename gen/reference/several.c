/* For several inputs: arranges the formula, and refuses one that has no value in range somewhere.
 */
#include "reference/sources.h"

#include <inttypes.h>
#include <stdlib.h>

#include "graph/cover.h"
#include "graph/extent.h"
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
    const bool is_sure = is_promised && tuple_truth(&value, spec, &near) != ENCLOSURE_OK;
    tuple_describe(&at, spec, &near);
    text_add(&at, is_promised ? "" : ", which is itself outside \"where\"");
    problem_set(problem, STATUS_BAD_INPUT, spec->output.function_place,
                is_sure ? "the function has no value at %s"
                        : "fpgen cannot prove that the function has a value near %s",
                at.data);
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
static struct cover prove_defined(const struct graphs *graphs)
{
    struct cover first = {COVER_SPENT, .excess = 0};
    for (int i = 0; i < graphs->count && first.end != COVER_HOLDS; i++) {
        struct encloser encloser = encloser_new(graphs->graph[i]);
        const struct cover found =
            cover(&encloser, &(struct claim){lacks_value, .context = graphs->graph[i],
                                             .budget = DEFINED_BUDGET >> i});
        first = !i || found.end != COVER_SPENT ? found : first;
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
    const struct cover found = prove_defined(reference->of.graphs);
    return found.end == COVER_HOLDS || refuse_undefined(spec, &found.tuple, problem);
}

static bool refuse_beyond(const struct spec *spec, const struct tuple *tuple,
                          struct problem *problem)
{
    struct text at = {0};
    struct bounds value;
    (void)tuple_truth(&value, spec, tuple);
    tuple_describe(&at, spec, tuple);
    problem_set(
        problem, STATUS_BAD_INPUT, spec->output.format.place,
        "at %s the function is %.7g, or code %.10g; the output holds codes %" PRId64 " to %" PRId64,
        at.data, (value.lo - spec->output.format.offset.value) / spec->output.format.scale.value,
        value.lo, spec->output.format.min, spec->output.format.max);
    text_clear(&at);
    return problem_fix(
        problem,
        "narrow an input's min or max, or leave such inputs out with \"where\"; or choose a "
        "wider output type or a smaller scale; or set output.saturate to true");
}

/* The proof of the error covers whatever is left open here. */
static bool check_range(struct reference *reference, const struct survey *survey,
                        struct problem *problem)
{
    const struct spec *spec = reference->spec;
    if (spec->output.format.period)
        return true;
    for (int record = RECORD_LEAST; record <= RECORD_MOST; record++) {
        const struct tuple *tuple = &survey->record[survey->goal][record].tuple;
        struct bounds value;
        if (tuple_truth(&value, spec, tuple) != ENCLOSURE_OK)
            return refuse_undefined(spec, tuple, problem);
        reference->clamps |= value.hi < reference->lo || value.lo > reference->hi;
        if (!spec->output.saturate && (value.hi < reference->lo - RANGE_ALLOWANCE ||
                                       value.lo > reference->hi + RANGE_ALLOWANCE))
            return refuse_beyond(spec, tuple, problem);
    }
    /* Advice measures a limit against these. */
    const struct bounds values = survey_range(survey, survey->goal);
    reference->lo =
        real_clamp(values.lo, (double)spec->output.format.min, (double)spec->output.format.max);
    reference->hi =
        real_clamp(values.hi, (double)spec->output.format.min, (double)spec->output.format.max);

    struct graphs *graphs = reference->of.graphs;
    struct bounds extent;
    struct tuple beyond;
    if (!extent_prove(&extent, &beyond, graphs, (struct bounds){reference->lo, reference->hi}))
        return refuse_beyond(spec, &beyond, problem);
    for (int i = 0; i < graphs->count; i++) {
        struct graph *graph = graphs->graph[i];
        struct quantity *value = &graph->at[graph->value];
        graph->extent = extent;
        if (!spec->where.count)
            value->reach =
                bounds_meet(value->reach, value->is_whole ? bounds_inwards(extent) : extent);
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
    const bool holds =
        check_defined(reference, survey, problem) && check_range(reference, survey, problem);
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
    return enclose_box(encloser, &box) &&
           tuple_truth(&truth, graph->spec, tuple) != ENCLOSURE_UNDEFINED &&
           !bounds_are_empty(bounds_meet(truth, box.of[graph->value]));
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

const struct source several_source = {init, .audit = audit, .clear = clear};
