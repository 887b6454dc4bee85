#include "graph/floors.h"

#include "base/memory.h"
#include "graph/branch.h"
#include "graph/survey.h"

enum {
    LEAST_VARIABLES = 5, /* with fewer, each proof finds its own way quickly */
    DRAWS = 1000,
    FLOOR_BUDGET = 60000, /* for one attempt: a few dozen cuts of a large graph */
};

/* Of the least value that was seen. The first that can be proved is taken. */
static const double SHARES[] = {0.5, 0.25, 0x1p-3, 0x1p-5};

static void find_least(double *least, struct encloser *encloser)
{
    const struct graph *graph = encloser->graph;
    uint64_t seed = 1;
    for (int i = 0; i < graph->count; i++)
        least[i] = INFINITY;
    for (int draw = 0; draw < DRAWS; draw++) {
        const struct tuple tuple = tuple_draw(graph->spec, &seed);
        struct box box;
        box_of_tuple(&box, graph, &tuple);
        const bool is_promised = enclose_box(encloser, &box);
        for (int i = 0; i < graph->count && is_promised; i++)
            least[i] = real_min(least[i], box.of[i].lo);
    }
}

struct floor_claim {
    int quantity;
    double floor;
};

/* The claim starts from a box in which it is false, so only a box with no tuple passes. */
static double shortfall(void *context, const struct box *box)
{
    const struct floor_claim *own = context;
    const double least = real_max(box->of[own->quantity].lo, 0);
    return least > own->floor ? 0 : 2 - least / own->floor;
}

static void prove_floor(struct graph *graph, struct encloser *encloser, int quantity, double seen)
{
    struct quantity *q = &graph->at[quantity];
    encloser->outputs = q->needed_by & -q->needed_by;
    for (size_t i = 0; i < COUNT_OF(SHARES) && !(q->floor > 0); i++) {
        struct floor_claim own = {quantity, SHARES[i] * seen};
        struct box box;
        box_of_domain(&box, graph);
        box.of[quantity] = bounds_meet(box.of[quantity], (struct bounds){-INFINITY, own.floor});
        const struct claim claim = {shortfall, .context = &own, .budget = FLOOR_BUDGET,
                                    .knows_defined = true, .domain = box.of};
        q->floor = branch_and_bound(encloser, &claim).end == PROOF_HOLDS ? own.floor : 0;
    }
}

void floors_prove(struct graph *graph)
{
    bool is_wanted[GRAPH_MAX_QUANTITIES] = {false}, has_any = false;
    for (const struct quantity *q = graph->at; q <= graph->at + graph->last_value; q++) {
        const int operand = q->operand[q->operation == OPERATION_QUOTIENT];
        const struct quantity *own = &graph->at[operand];
        const bool has_pole = q->operation == OPERATION_QUOTIENT ||
                              q->operation == OPERATION_ROOT || q->operation == OPERATION_PART;
        is_wanted[operand] |= has_pole && q->needed_by && own->operation != OPERATION_ROOT &&
                              bounds_hold(own->reach, 0) &&
                              count_ones(own->inputs) >= LEAST_VARIABLES;
        has_any |= is_wanted[operand];
    }
    if (!has_any)
        return;
    struct encloser encloser = encloser_new(graph);
    double least[GRAPH_MAX_QUANTITIES];
    find_least(least, &encloser);
    for (int i = 0; i <= graph->last_value; i++)
        if (is_wanted[i] && least[i] > 0 && real_is_finite(least[i]))
            prove_floor(graph, &encloser, i, least[i]);
    encloser_clear(&encloser);
}
