#include "graph/extent.h"

#include "base/memory.h"
#include "graph/branch.h"
#include "graph/slopes.h"
#include "graph/truth.h"

enum {
    EXTENT_BUDGET = 3000, /* for each proof; a twentieth of a second */
    RANGE_BUDGET = 60000, /* for the proof that the output holds every value */
    MOST_ARRANGEMENTS = 3 /* that are tried; the later ones differ less */
};

/* Beyond what was seen, as shares of its length. Each is tried if the last was proved. */
static const double MARGINS[] = {0x1p-2, 0x1p-6, 0x1p-11, 0};

/* In codes. A smaller margin would seldom move a whole result. */
#define LEAST_MARGIN 0.25

/* A side of -1 is the lower end, and is negated. */
struct end {
    struct encloser *encloser;
    int value, side;
    double seen, margin;
    double in_box, reach; /* in the last box, and in all that were accepted */
};

static double overshoot(void *context, const struct box *box)
{
    struct end *end = context;
    const struct bounds value = box->of[end->value];
    end->in_box = end->side < 0 ? -value.lo : value.hi;
    if (end->in_box - end->seen >= end->margin)
        end->in_box = real_min(
            end->in_box, slopes_reach(end->encloser, box, end->value, end->side, end->margin));
    return real_max(0, end->in_box - end->seen) / end->margin;
}

static void note_reach(void *context, const struct box *box)
{
    struct end *end = context;
    (void)box;
    end->reach = real_max(end->reach, end->in_box);
}

/* The inputs, as bits, in which the value is a straight line. It is least and greatest at their
 * ends. */
static uint64_t straight_inputs(const struct graph *graph, int value)
{
    uint64_t bent[GRAPH_MAX_QUANTITIES] = {0};
    for (int i = graph->spec->arity; i <= value; i++) {
        const struct quantity *q = &graph->at[i];
        const uint64_t first = graph->at[q->operand[0]].inputs,
                       second = graph->at[q->operand[1]].inputs;
        for (int j = 0; j < q->count; j++)
            bent[i] |= bent[q->operand[j]];
        if (q->operation == OPERATION_PRODUCT)
            bent[i] |= first & second;
        else if (q->operation == OPERATION_QUOTIENT)
            bent[i] |= second;
        else if (q->operation != OPERATION_SUM)
            for (int j = 0; j < q->count; j++)
                bent[i] |= graph->at[q->operand[j]].inputs;
    }
    /* Each input's line must be whole. */
    const bool is_everywhere =
        bounds_are(graph->at[graph->is_defined].reach, 1) && !graph->spec->where.count;
    return is_everywhere ? graph->at[value].inputs & ~bent[value] : 0;
}

/* Lowers `proved`, if the end is within the margin. */
static struct proof prove_within(struct encloser *encloser, int value, int side, double seen,
                                 double margin, long budget, double *proved)
{
    struct end end = {encloser, value, side, seen, margin, .reach = -INFINITY};
    if (*proved < seen + margin)
        return (struct proof){.end = PROOF_HOLDS};
    const struct proof found = branch_and_bound(
        encloser, &(struct claim){overshoot, note_reach, &end, budget, .knows_defined = true,
                                  .only_ends = straight_inputs(encloser->graph, value)});
    *proved = found.end == PROOF_HOLDS ? real_max(end.reach, seen) : *proved;
    return found;
}

/* False if a tuple is found beyond what the output allows. */
static bool prove_end(const struct graph *graph, int index, int side, struct bounds seen,
                      long budget, double *proved, struct tuple *beyond)
{
    const struct spec *spec = graph->spec;
    const struct output *output = &spec->outputs[index];
    const int quantity = graph->outputs[index].value;
    const double end = side < 0 ? -seen.lo : seen.hi,
                 limit = (double)(side < 0 ? -output->format.min : output->format.max);
    struct encloser encloser = encloser_new(graph);
    struct proof found = {.end = PROOF_HOLDS};
    encloser.outputs = 1U << index;
    for (size_t i = 0;
         i < COUNT_OF(MARGINS) && found.end == PROOF_HOLDS && (end < limit || !output->saturate);
         i++)
        found = prove_within(&encloser, quantity, side, end,
                             real_max(MARGINS[i] * (seen.hi - seen.lo), LEAST_MARGIN),
                             EXTENT_BUDGET, proved);
    /* Each proof of an error would otherwise have to show this again. */
    if (!output->saturate)
        found = prove_within(&encloser, quantity, side, end, limit + RANGE_ALLOWANCE - end, budget,
                             proved);
    encloser_clear(&encloser);
    struct bounds value;
    *beyond = found.tuple;
    return output->saturate || found.end != PROOF_FAILS || !tuple_is_promised(spec, beyond) ||
           tuple_truth(&value, spec, output, beyond) != ENCLOSURE_OK ||
           (side < 0 ? -value.hi : value.lo) <= limit + RANGE_ALLOWANCE;
}

bool extent_prove(struct bounds *extent, struct tuple *beyond, const struct graphs *graphs,
                  int index)
{
    const struct graph_output *first = &graphs->graph[0]->outputs[index];
    const struct bounds seen = first->seen;
    const double near = MARGINS[2] * (seen.hi - seen.lo) + LEAST_MARGIN;
    const struct format *output = &graphs->graph[0]->spec->outputs[index].format;
    double proved[] = {-first->extent.lo, first->extent.hi};
    const double enough[] = {real_min(near - seen.lo, RANGE_ALLOWANCE - (double)output->min),
                             real_min(near + seen.hi, RANGE_ALLOWANCE + (double)output->max)};
    for (int i = 0; i < int_min(graphs->count, MOST_ARRANGEMENTS); i++)
        for (int end = 0; end < 2; end++)
            if (proved[end] >= enough[end] &&
                !prove_end(graphs->graph[i], index, end ? 1 : -1, seen, RANGE_BUDGET >> i,
                           &proved[end], beyond))
                return false;
    *extent = (struct bounds){-proved[0], proved[1]};
    return true;
}
