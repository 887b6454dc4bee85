/* Makes the arrangements of a formula. */
#include "graph/enclose.h"
#include "graph/lower.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/config/limit.h"

/* The choices that make an arrangement, as bits. */
enum {
    HOLDS = 1,
    DIVIDES = 2,
    SPLITS = 4,
    PREFERS_LAST = 8,
    KEEPS_CORNERS = 16,
    KEEPS_CENTRE = 32
};

static void graph_free(struct graph *graph)
{
    for (struct quantity *q = graph->at; q < graph->at + graph->count; q++) {
        formula_clear(&q->formula);
        free(q->meaning.name);
        free(q->meaning.text);
    }
    free(graph);
}

int graph_goal(const struct graph *graph, const struct spec *spec)
{
    return limit_is_rounding(&spec->output) && graph->nearest != NO_QUANTITY ? graph->nearest
                                                                             : graph->value;
}

static void mark_exact(struct graph *graph)
{
    for (int i = int_max(graph->value, graph->nearest); i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        for (int j = 0; j < q->count; j++) {
            struct quantity *operand = &graph->at[q->operand[j]];
            operand->must_be_exact |=
                operand->is_whole &&
                (q->must_be_exact || q->jumps || q->operation == OPERATION_FLOOR ||
                 q->operation == OPERATION_ANGLE || (q->operation == OPERATION_CHOICE && !j));
        }
    }
}

/* Whether one chain of sums leads from the result to a quantity, and nothing else uses any of it.
 */
static bool is_only_added(const struct graph *graph, int quantity)
{
    int uses = 0, user = NO_QUANTITY;
    for (int i = quantity + 1; i < graph->count; i++) {
        for (int j = 0; j < graph->at[i].count; j++) {
            uses += graph->at[i].operand[j] == quantity;
            user = graph->at[i].operand[j] == quantity ? i : user;
        }
    }
    return quantity == graph->value ? !uses
                                    : uses == 1 && graph->at[user].operation == OPERATION_SUM &&
                                          is_only_added(graph, user);
}

/* An angle that is added a whole number of times to a result that wraps may lose any turns. */
static void mark_circular(struct graph *graph, struct terms *terms, int radians)
{
    const struct term *sum = term_at(terms, radians);
    for (int i = 0; i <= graph->value && graph->nearest == NO_QUANTITY; i++) {
        struct quantity *q = &graph->at[i];
        bool is_added = q->term == radians;
        for (int j = 0; j < sum->count && sum->kind == TERM_SUM; j++)
            is_added |=
                sum->items[j].term == q->term && term_at(terms, sum->items[j].weight)->is_whole;
        q->is_circular = q->operation == OPERATION_ANGLE && is_added && is_only_added(graph, i);
    }
}

/*
 * The parts of one input's formula may cancel near 0, as in sin(x)/x. So within about a quarter
 * turn of 0, the whole formula is one part.
 */
static int keep_centre(struct terms *terms, int value)
{
    const struct spec *spec = terms->spec;
    double rate = 0;
    for (int i = 0, count = terms->count; i < count; i++)
        if (term_at(terms, i)->kind == TERM_PHASE)
            rate = real_max(rate,
                            bounds_most(term_bounds(
                                terms, term_peel(terms, term_at(terms, i)->items[0].term).gain)));
    if (!(rate > 0x1p-30 && rate < 1))
        return value;
    terms->keeps_waves = true;
    const int whole = terms_translate(terms, &spec->output.formula, NULL).value;
    terms->keeps_waves = false;
    const int codes =
        term_multiply(terms, term_of_input(terms, 0), term_of_constant(terms, &spec->input.scale));
    const int reach = term_ratio(terms, (long)bit(real_bit_length(1 / rate) - 1), 2);
    return term_choose(terms,
                       term_subtract(terms, term_apply(terms, NODE_ABS, codes, NO_TERM), reach),
                       whole, value);
}

static void find_reaches(struct graph *graph)
{
    struct encloser encloser = encloser_new(graph);
    struct box box;
    box_of_domain(&box, graph);
    const bool has_tuples = enclose_box(&encloser, &box);
    for (int i = 0; i < graph->count; i++)
        graph->at[i].reach = has_tuples ? box.of[i] : UNBOUNDED;
    encloser_clear(&encloser);
}

/* NULL if it is too large. */
static struct graph *graph_new(const struct spec *spec, int choices)
{
    struct graph *graph = memory_new(1, sizeof *graph);
    struct terms *terms = terms_new(spec, choices & SPLITS);
    struct lowering l = {graph, terms, choices & DIVIDES, choices & PREFERS_LAST, false};
    int *of_nodes = memory_new((size_t)spec->output.formula.count, sizeof *of_nodes);
    graph->spec = spec;
    graph->extent = UNBOUNDED;
    terms->holds = choices & HOLDS;
    terms->keeps_corners = choices & KEEPS_CORNERS;
    for (int i = 0; i < spec->arity; i++)
        (void)lower_add(&l, term_intern(terms, &(struct term){TERM_INPUT, .input = i}),
                        (struct quantity){.operation = OPERATION_INPUT});
    const struct translation f = terms_translate(terms, &spec->output.formula, of_nodes);
    const int code = term_add(
        terms,
        term_multiply(terms, choices & KEEPS_CENTRE ? keep_centre(terms, f.value) : f.value,
                      term_of_constant(terms, &spec->output.format.scale)),
        term_of_constant(terms, &spec->output.format.offset));
    graph->value = lower_with_constant(&l, code, false);
    graph->nearest =
        !limit_is_rounding(&spec->output)
            ? NO_QUANTITY
            : lower(&l,
                    term_apply(terms, NODE_FLOOR, term_add(terms, code, term_ratio(terms, 1, 2)),
                               NO_TERM),
                    true);
    l.is_condition = true;
    graph->is_defined = lower(&l, f.is_defined, true);
    const struct translation where = spec->where.count ? terms_translate(terms, &spec->where, NULL)
                                                       : (struct translation){ONE, ONE};
    graph->is_promised = lower(&l, term_if(terms, where.value, where.is_defined, ZERO), true);
    const bool fits = !terms->is_too_large;
    if (fits) {
        mark_exact(graph);
        if (spec->output.format.period)
            mark_circular(graph, terms, f.value);
        meanings_find(graph, terms, of_nodes);
        if (!choices && !spec->output.format.period)
            graph->extent = term_within(terms, code, &spec->output.format);
    } else {
        graph_free(graph);
    }
    free(of_nodes);
    terms_free(terms);
    return fits ? graph : NULL;
}

static bool are_alike(const struct graph *a, const struct graph *b)
{
    const int last = int_max(a->value, a->nearest);
    bool alike = last == int_max(b->value, b->nearest);
    for (int i = 0; i <= last && alike; i++)
        alike = a->at[i].operation == b->at[i].operation && a->at[i].inputs == b->at[i].inputs &&
                memcmp(a->at[i].operand, b->at[i].operand, sizeof a->at[i].operand) == 0;
    return alike;
}

struct graphs *graphs_new(const struct spec *spec)
{
    struct graphs graphs = {0};
    for (int choices = 0; choices < (spec->arity == 1 ? 2 : 1) * KEEPS_CENTRE &&
                          graphs.count < GRAPH_MAX_ARRANGEMENTS;
         choices++) {
        struct graph *graph = graph_new(spec, choices);
        /* A formula of one input has been tried as one part already. */
        bool is_new = graph && (spec->arity > 1 || spec->output.format.period ||
                                spec->where.count || graph->value > 1);
        for (int i = 0; i < graphs.count && is_new; i++)
            is_new = !are_alike(graph, graphs.graph[i]);
        if (is_new) {
            find_reaches(graph);
            graphs.graph[graphs.count++] = graph;
        } else if (graph) {
            graph_free(graph);
        }
    }
    return graphs.count ? memory_copy(&graphs, 1, sizeof graphs) : NULL;
}

void graphs_free(struct graphs *graphs)
{
    for (int i = 0; graphs && i < graphs->count; i++)
        graph_free(graphs->graph[i]);
    free(graphs);
}
