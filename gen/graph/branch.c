#include "graph/branch.h"

#include <stdlib.h>

#include "base/memory.h"

/* Eight inputs of 32 bits are single codes after so many halvings. Past this, only inputs are
 * halved. */
enum { MOST_FREE_HALVINGS = 256 };
enum { SPARING_SHARE = 3 }; /* an attempt that spares the inputs may add a third to the work */

enum { QUANTITIES_IN_WORK = 16 }; /* take about as long as one enclosure of a formula */

/* A half is easier only if its difficulty is less by this share. */
#define LEAST_GAIN 0.05
/* The difficulty of a box that only just fails, beside 1 for each doubling of the error ratio. */
#define OPEN_BOX 0.01
#define MOST_ERROR_RATIO 0x1p100

struct branching {
    struct encloser *encloser;
    const struct claim *claim;
    struct proof result;
    long boxes, budget;
    int quantities;     /* that the encloser needs */
    bool spares_inputs; /* it cuts only the operands of operations that are not linear */
    bool is_test[GRAPH_MAX_QUANTITIES], is_worth_halving[GRAPH_MAX_QUANTITIES];
    bool is_key[GRAPH_MAX_QUANTITIES];  /* an operand of what may have a pole, which one cut seldom
                                           escapes */
    int halvings[GRAPH_MAX_QUANTITIES]; /* on the way to the present box */
};

/* Negative for a box with no promised tuple. */
static double judge(struct branching *c, struct box *box)
{
    c->boxes += 1 + c->quantities / QUANTITIES_IN_WORK;
    if (!enclose_box(c->encloser, box))
        return -1;
    const double error_ratio = c->claim->error_ratio(c->claim->context, box);
    return error_ratio < MOST_ERROR_RATIO ? error_ratio : MOST_ERROR_RATIO;
}

/* It follows log2, with no call of libm. */
static double difficulty(double error_ratio)
{
    int exponent = 0;
    const double mantissa = frexp(error_ratio, &exponent);
    return error_ratio < 1 ? 0 : OPEN_BOX + exponent + 2 * mantissa - 2;
}

static void box_narrow(struct box *box, int quantity, struct bounds bounds)
{
    box->of[quantity] = bounds_meet(box->of[quantity], bounds);
}

/* A test is cut at 0. False if the quantity cannot be cut. */
static bool halve(struct box halves[2], const struct branching *c, const struct box *box,
                  int quantity)
{
    const struct graph *graph = c->encloser->graph;
    const struct bounds own = box->of[quantity];
    const double step = graph->at[quantity].is_integer && bounds_most(own) < 0x1p53;
    const bool is_open = c->is_test[quantity] && own.lo < 0 && own.hi + step > 0;
    const double cut = is_open ? 0 : step > 0 ? floor(bounds_middle(own)) + 1 : bounds_middle(own);
    if (!is_open && (!c->is_worth_halving[quantity] || !(cut > own.lo && cut < own.hi + step)))
        return false;
    for (int side = 0; side < 2; side++) {
        memcpy(halves[side].of, box->of, (size_t)graph->count * sizeof own);
        box_narrow(&halves[side], quantity,
                   side ? (struct bounds){cut, INFINITY} : (struct bounds){-INFINITY, cut - step});
        if (quantity < graph->spec->arity && c->claim->only_ends >> quantity & 1) {
            const struct format *input = &graph->spec->inputs[quantity];
            box_narrow(&halves[side], quantity, exactly((double)(side ? input->max : input->min)));
        }
    }
    return true;
}

/* Within a box, an arm that is never taken has no effect on the result. */
static void find_live(bool is_live[GRAPH_MAX_QUANTITIES], const struct encloser *encloser,
                      const struct box *box)
{
    const struct graph *graph = encloser->graph;
    for (int i = 0; i < graph->count; i++)
        is_live[i] =
            (i < graph->spec->arity || i > graph->last_value) && encloser_needs(encloser, i);
    for (int i = 0; i < graph->spec->output_count; i++)
        is_live[graph->outputs[i].value] |= encloser_has_output(encloser, i);
    for (int i = graph->count - 1; i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        const struct bounds test = box->of[q->operand[0]];
        for (int j = 0; j < q->count && is_live[i]; j++)
            is_live[q->operand[j]] |=
                q->operation != OPERATION_CHOICE || !j || (j == 1 ? test.lo < 0 : test.hi >= 0);
    }
}

/* From best to worst. */
enum cut_quality { CLOSES_HALF, EASES_BOTH, EASES_ONE, EASES_NEITHER, NO_CUT };

/*
 * Cuts that ease only one half take turns. Following one of them alone would cut thin slabs, each
 * of which then needs all the other cuts. A later quantity wins a tie, since one cut of it does the
 * work of many cuts of the inputs.
 */
static int choose_cut(struct branching *c, struct box halves[2], const struct box *box,
                      double error_ratio, int depth)
{
    const struct graph *graph = c->encloser->graph;
    const double eased = difficulty(error_ratio) * (1 - LEAST_GAIN);
    int best = NO_QUANTITY;
    enum cut_quality best_quality = NO_CUT;
    double least = INFINITY;
    bool is_live[GRAPH_MAX_QUANTITIES] = {false};
    for (int i = 0; i < graph->spec->arity; i++)
        if (c->claim->only_ends >> i & 1 && halve(halves, c, box, i))
            return i;
    find_live(is_live, c->encloser, box);
    for (int i = 0; i < (depth < MOST_FREE_HALVINGS ? graph->count
                         : c->spares_inputs         ? 0
                                                    : graph->spec->arity);
         i++) {
        if (!is_live[i] || !halve(halves, c, box, i))
            continue;
        const double low = difficulty(judge(c, &halves[0])),
                     high = difficulty(judge(c, &halves[1]));
        const bool is_sure =
            (c->spares_inputs ? c->is_key[i] : i < graph->spec->arity) ||
            (graph->at[i].operation == OPERATION_PHASE && box->of[i].hi - box->of[i].lo > 0.5) ||
            (c->is_test[i] && !c->halvings[i]);
        const enum cut_quality quality =
            low == 0 || high == 0                                           ? CLOSES_HALF
            : real_max(low, high) < eased                                   ? EASES_BOTH
            : real_min(low, high) < eased && (is_sure || !c->spares_inputs) ? EASES_ONE
            : is_sure                                                       ? EASES_NEITHER
                                                                            : NO_CUT;
        const double rank = quality <= EASES_BOTH ? low + high : c->halvings[i];
        if (quality < best_quality ||
            (quality == best_quality && quality != NO_CUT && rank <= least)) {
            best = i;
            best_quality = quality;
            least = rank;
        }
        if (low + high == 0)
            break;
    }
    return best;
}

static struct tuple centre_of(const struct graph *graph, const struct box *box)
{
    struct tuple tuple = {0};
    for (int i = 0; i < graph->spec->arity; i++)
        tuple.code[i] = (int64_t)floor(bounds_middle(box->of[i]));
    return tuple;
}

static bool visit(struct branching *c, struct box *box, int depth)
{
    const struct graph *graph = c->encloser->graph;
    const double error_ratio = judge(c, box);
    if (error_ratio < 0)
        return true;
    if (error_ratio >= c->result.error_ratio)
        c->result.tuple = centre_of(graph, box);
    if (error_ratio < 1) {
        c->result.error_ratio = real_max(c->result.error_ratio, error_ratio);
        if (c->claim->accept)
            c->claim->accept(c->claim->context, box);
        return true;
    }
    struct box *halves = memory_new(2, sizeof *halves);
    box_of_tuple(halves, graph, &c->result.tuple);
    for (int i = 0; i < graph->spec->arity; i++)
        if (!graph->at[i].is_integer)
            halves->of[i] = exactly(bounds_middle(box->of[i]));
    const int cut =
        judge(c, halves) < 1 ? choose_cut(c, halves, box, error_ratio, depth) : NO_QUANTITY;
    bool holds = cut != NO_QUANTITY && c->boxes + c->encloser->work < c->budget;
    if (holds) {
        (void)halve(halves, c, box, cut);

        c->halvings[cut]++;
        holds = visit(c, &halves[0], depth + 1) && visit(c, &halves[1], depth + 1);
        c->halvings[cut]--;
    } else {
        c->result.end = cut == NO_QUANTITY ? PROOF_FAILS : PROOF_SPENT;
    }
    free(halves);
    return holds;
}

/* Narrows a box by the tests that must all pass for a condition to hold. */
static void assume(struct box *box, const struct graph *graph, int condition)
{
    const struct quantity *q = &graph->at[condition];
    for (int arm = 1; arm <= 2 && q->operation == OPERATION_CHOICE; arm++) {
        const struct quantity *other = &graph->at[q->operand[3 - arm]];
        if (other->inputs || !bounds_are(other->constant, 0))
            continue;
        box_narrow(box, q->operand[0],
                   arm == 2
                       ? (struct bounds){0, INFINITY}
                       : (struct bounds){-INFINITY, graph->at[q->operand[0]].is_integer ? -1 : 0});
        assume(box, graph, q->operand[arm]);
    }
}

void box_assume_known(struct box *box, const struct encloser *encloser)
{
    const struct graph *graph = encloser->graph;
    assume(box, graph, graph->is_promised);
    assume(box, graph, graph->is_defined);
    for (int i = 0; i < graph->count; i++)
        if (graph->at[i].floor > 0)
            box_narrow(box, i, (struct bounds){graph->at[i].floor, INFINITY});
    for (int i = 0; i < graph->spec->output_count; i++)
        if (encloser_has_output(encloser, i))
            box_narrow(box, graph->outputs[i].value, graph->outputs[i].extent);
}

static void mark_cuts(struct branching *c)
{
    const struct graph *graph = c->encloser->graph;
    for (int i = 0; i < graph->count; i++) {
        const struct quantity *q = &graph->at[i];
        if (!encloser_needs(c->encloser, i))
            continue;
        c->quantities++;
        const bool is_pair = q->count == 2 && (q->operation == OPERATION_ANGLE ||
                                               q->operation == OPERATION_QUOTIENT);
        c->is_test[q->operand[0]] |= q->operation == OPERATION_CHOICE;
        c->is_worth_halving[i] |= (q->operation == OPERATION_INPUT && !c->spares_inputs) ||
                                  q->operation == OPERATION_PHASE;
        for (int j = 0; j < q->count && q->operation != OPERATION_SUM && i <= graph->last_value;
             j++) {
            c->is_worth_halving[q->operand[j]] |=
                is_pair || count_ones(graph->at[q->operand[j]].inputs) != 1;
            c->is_key[q->operand[j]] |= q->operation != OPERATION_PRODUCT;
        }
    }
    for (int i = 0; i < graph->spec->output_count; i++)
        c->is_worth_halving[graph->outputs[i].value] |=
            encloser_has_output(c->encloser, i) && !c->spares_inputs;
}

static struct proof attempt(struct encloser *encloser, const struct claim *claim,
                            bool spares_inputs)
{
    const struct graph *graph = encloser->graph;
    struct branching c = {encloser, claim, .boxes = -encloser->work,
                          claim->budget / (spares_inputs ? SPARING_SHARE : 1),
                          .spares_inputs = spares_inputs};
    mark_cuts(&c);
    struct box *box = memory_new(1, sizeof *box);
    box_of_domain(box, graph);
    for (int i = 0; i < graph->count && claim->domain; i++)
        box->of[i] = claim->domain[i];
    if (claim->knows_defined)
        box_assume_known(box, encloser);
    else
        assume(box, graph, graph->is_promised);
    (void)visit(&c, box, 0);
    free(box);
    return c.result;
}

/* Many inputs often reach the result through one or two values, and those are far quicker to cut.
 */
struct proof branch_and_bound(struct encloser *encloser, const struct claim *claim)
{
    int inputs = 0;
    for (int i = 0; i < encloser->graph->spec->arity; i++)
        inputs += encloser_needs(encloser, i);
    const struct proof quick = inputs > 2 && !claim->only_ends ? attempt(encloser, claim, true)
                                                               : (struct proof){.end = PROOF_SPENT};
    return quick.end == PROOF_HOLDS ? quick : attempt(encloser, claim, false);
}
