/* Makes the arrangements of a formula. */
#include "graph/enclose.h"
#include "graph/lower.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/config/limit.h"

/* The choices that make an arrangement, as bits. Each set of the first six is tried. */
enum {
    HOLDS = 1,
    DIVIDES = 2,
    SPLITS = 4,
    PREFERS_LAST = 8,
    KEEPS_CORNERS = 16,
    KEEPS_CENTRE = 32,
    EXPANDS = 64,        /* products of short sums, whose terms the outputs may then share */
    RECIPROCATES = 128,  /* a divisor that several quotients have */
    SHARES = 256,        /* one function among equal parts, of which a cosine and a sine are two */
    MEASURES = 512,      /* a length by the designs of hypot */
    ONLY_ENCLOSED = 1024 /* no design uses it, so it has no phases, and its parts have no lines */
};

/* These are kept only where they save work. */
static const int SAVINGS[] = {
    EXPANDS | HOLDS | DIVIDES, EXPANDS | HOLDS, RECIPROCATES | DIVIDES | HOLDS,
    SHARES | HOLDS | DIVIDES,  SHARES | HOLDS,  SHARES | SPLITS,
    MEASURES | DIVIDES};

void graph_free(struct graph *graph)
{
    if (!graph)
        return;
    for (struct quantity *q = graph->at; q < graph->at + graph->count; q++) {
        formula_clear(&q->formula);
        free(q->meaning.name);
        free(q->meaning.text);
        free(q->meaning.definition);
    }
    free(graph);
}

int graph_goal(const struct graph *graph, const struct spec *spec, int output)
{
    const struct graph_output *own = &graph->outputs[output];
    return limit_is_rounding(&spec->outputs[output]) && own->nearest != NO_QUANTITY ? own->nearest
                                                                                    : own->value;
}

static void mark_exact(struct graph *graph)
{
    for (int i = 0; i < graph->spec->output_count; i++)
        graph->at[graph->outputs[i].value].must_be_exact |=
            graph->spec->outputs[i].is_whole && graph->at[graph->outputs[i].value].is_integer;
    for (int i = graph->last_goal; i >= 0; i--) {
        const struct quantity *q = &graph->at[i];
        for (int j = 0; j < q->count; j++) {
            struct quantity *operand = &graph->at[q->operand[j]];
            operand->must_be_exact |=
                operand->is_integer &&
                (q->must_be_exact || q->jumps || q->operation == OPERATION_FLOOR ||
                 q->operation == OPERATION_ANGLE || (q->operation == OPERATION_CHOICE && !j));
        }
    }
}

/* Whether one chain of sums leads from an output's value to a quantity, and nothing else uses any
 * of it. */
static bool is_only_added(const struct graph *graph, int value, int quantity)
{
    int uses = 0, user = NO_QUANTITY;
    for (int i = quantity + 1; i < graph->count; i++) {
        for (int j = 0; j < graph->at[i].count; j++) {
            uses += graph->at[i].operand[j] == quantity;
            user = graph->at[i].operand[j] == quantity ? i : user;
        }
    }
    for (int i = 0; i < graph->spec->output_count; i++)
        uses += graph->outputs[i].value == quantity;
    return uses == 1 && (quantity == value ||
                         (user != NO_QUANTITY && graph->at[user].operation == OPERATION_SUM &&
                          is_only_added(graph, value, user)));
}

/* An angle that is added a whole number of times to a result that wraps may lose any turns. */
static void mark_circular(struct graph *graph, const struct graph_output *output,
                          struct terms *terms, int radians)
{
    const struct term *sum = term_at(terms, radians);
    for (int i = 0; i <= output->value && output->nearest == NO_QUANTITY; i++) {
        struct quantity *q = &graph->at[i];
        bool is_added = q->term == radians;
        for (int j = 0; j < sum->count && sum->kind == TERM_SUM; j++)
            is_added |=
                sum->items[j].term == q->term && term_at(terms, sum->items[j].weight)->is_integer;
        q->is_circular |=
            q->operation == OPERATION_ANGLE && is_added && is_only_added(graph, output->value, i);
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
    const int whole = terms_translate(terms, &spec->output.formula).value;
    terms->keeps_waves = false;
    const int input = term_of_input(terms, 0);
    const int codes = term_multiply(terms, input, term_of_constant(terms, &spec->input.scale));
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

/* A quantity that nothing uses is kept wherever its operands are. */
static void mark_needs(struct graph *graph)
{
    const unsigned all = graph_all_outputs(graph);
    graph->at[graph->is_promised].needed_by = graph->at[graph->is_defined].needed_by = all;
    for (int i = 0; i < graph->spec->output_count; i++) {
        graph->at[graph->outputs[i].value].needed_by |= 1U << i;
        graph->at[graph_goal(graph, graph->spec, i)].needed_by |= 1U << i;
    }
    for (const struct quantity *q = graph->at + graph->count; q-- > graph->at;)
        for (int j = 0; j < q->count; j++)
            graph->at[q->operand[j]].needed_by |= q->needed_by;
    for (struct quantity *q = graph->at + graph->spec->arity; q < graph->at + graph->count; q++) {
        unsigned shared = all;
        for (int j = 0; j < q->count; j++)
            shared &= graph->at[q->operand[j]].needed_by;
        q->needed_by = q->needed_by ? q->needed_by : shared;
    }
}

/* `codes` is given the term of each output's value. */
static void lower_outputs(struct lowering *l, int *codes, const struct translations *f, int choices)
{
    struct graph *graph = l->graph;
    struct terms *terms = l->terms;
    const struct spec *spec = graph->spec;
    for (int i = 0; i < spec->output_count; i++) {
        const struct format *format = &spec->outputs[i].format;
        const int value = choices & KEEPS_CENTRE ? keep_centre(terms, f->values[i]) : f->values[i];
        const int scale = term_of_constant(terms, &format->scale);
        const int scaled = term_multiply(terms, value, scale);
        codes[i] = term_add(terms, scaled, term_of_constant(terms, &format->offset));
        graph->outputs[i] =
            (struct graph_output){lower_with_constant(l, codes[i], spec->outputs[i].is_whole),
                                  NO_QUANTITY, .extent = UNBOUNDED};
        graph->last_goal = graph->last_value = int_max(graph->last_value, graph->outputs[i].value);
    }
    for (int i = 0; i < spec->output_count; i++) {
        if (!limit_is_rounding(&spec->outputs[i]))
            continue;
        const int raised = term_add(terms, codes[i], term_ratio(terms, 1, 2));
        graph->outputs[i].nearest = lower(l,
                                          term_at(terms, codes[i])->is_integer
                                              ? codes[i]
                                              : term_apply(terms, NODE_FLOOR, raised, NO_TERM),
                                          true);
        graph->last_goal = int_max(graph->last_goal, graph->outputs[i].nearest);
    }
}

static void lower_conditions(struct lowering *l, int is_defined)
{
    const struct formula *formula = &l->graph->spec->where;
    l->is_condition = true;
    l->graph->is_defined = lower(l, is_defined, true);
    const struct translation where =
        formula->count ? terms_translate(l->terms, formula) : (struct translation){ONE, ONE};
    l->graph->is_promised = lower(l, term_if(l->terms, where.value, where.is_defined, ZERO), true);
}

static void mark_seams(struct graph *graph, struct terms *terms)
{
    uint64_t real = 0;
    for (int i = 0; i < graph->spec->arity; i++)
        real |= (uint64_t)graph->spec->inputs[i].is_real << i;
    for (struct quantity *q = graph->at; q <= graph->at + graph->last_value; q++) {
        q->is_seamless = term_is_seamless(terms, q->term, UINT64_MAX);
        q->is_seamless_in_states = q->is_seamless || term_is_seamless(terms, q->term, real);
    }
}

/* NULL if it is too large. */
static struct graph *graph_new(const struct spec *spec, int choices)
{
    struct graph *graph = memory_new(1, sizeof *graph);
    struct terms *terms = terms_new(spec, choices & SPLITS);
    struct lowering l = {graph,
                         terms,
                         choices & DIVIDES,
                         choices & PREFERS_LAST,
                         .reciprocates = choices & RECIPROCATES,
                         .has_lengths = choices & MEASURES};
    struct translations f;
    int codes[MAX_OUTPUTS] = {0};
    graph->spec = spec;
    terms->holds = choices & HOLDS;
    terms->expands = choices & EXPANDS;
    terms->unifies_waves = choices & SHARES;
    terms->keeps_waves = choices & ONLY_ENCLOSED;
    graph->shares_parts = choices & (SHARES | ONLY_ENCLOSED);
    terms->keeps_corners = choices & KEEPS_CORNERS;
    for (int i = 0; i < spec->arity; i++)
        (void)lower_add(&l, term_intern(terms, &(struct term){TERM_INPUT, .input = i}),
                        (struct quantity){.operation = OPERATION_INPUT});
    translations_init(&f, terms);
    lower_outputs(&l, codes, &f, choices);
    lower_conditions(&l, f.is_defined);
    const bool fits = !terms->is_too_large;
    if (fits) {
        mark_exact(graph);
        mark_needs(graph);
        meanings_find(graph, terms, &f);
    }
    for (int i = 0; i < spec->output_count && fits; i++) {
        if (spec->outputs[i].format.period)
            mark_circular(graph, &graph->outputs[i], terms, f.values[i]);
        else if (!choices)
            graph->outputs[i].extent = term_within(terms, codes[i], &spec->outputs[i].format);
    }
    if (fits && choices & ONLY_ENCLOSED)
        mark_seams(graph, terms);
    if (!fits)
        graph_free(graph);
    translations_clear(&f);
    terms_free(terms);
    return fits ? graph : NULL;
}

struct graph *graph_to_enclose(const struct spec *spec)
{
    return graph_new(spec, ONLY_ENCLOSED | DIVIDES);
}

static bool are_alike(const struct graph *a, const struct graph *b)
{
    bool alike = a->last_goal == b->last_goal && a->shares_parts == b->shares_parts;
    for (int i = 0; i <= a->last_goal && alike; i++)
        alike = a->at[i].operation == b->at[i].operation && a->at[i].inputs == b->at[i].inputs &&
                memcmp(a->at[i].operand, b->at[i].operand, sizeof a->at[i].operand) == 0;
    return alike;
}

/* Keeps the graph or frees it. It may be NULL. */
static void graphs_offer(struct graphs *graphs, struct graph *graph, bool is_wanted)
{
    for (int i = 0; i < graphs->count && is_wanted; i++)
        is_wanted = !are_alike(graph, graphs->graph[i]);
    if (is_wanted) {
        find_reaches(graph);
        graphs->graph[graphs->count++] = graph;
    } else {
        graph_free(graph);
    }
}

bool graph_parts_are_equal(const struct graph *graph, int a, int b)
{
    return graph->at[a].operation == OPERATION_PART && graph->at[b].operation == OPERATION_PART &&
           !graph->at[a].is_integer && !graph->at[b].is_integer &&
           formulas_are_equal(&graph->at[a].formula, &graph->at[b].formula);
}

static int count_per_call(const struct graph *graph, enum operation operation)
{
    int count = 0;
    for (const struct quantity *q = graph->at; q <= graph->at + graph->last_goal; q++)
        count += q->operation == operation && q->inputs & spec_arguments(graph->spec);
    return count;
}

static bool saves_work(const struct graph *graph, int choices)
{
    if (choices & MEASURES)
        return count_per_call(graph, OPERATION_LENGTH) > 0;
    bool shares = false;
    for (int i = 0; i <= graph->last_goal && choices & SHARES; i++)
        for (int j = 0; j < i; j++)
            shares |= graph_parts_are_equal(graph, i, j);
    struct graph *plain =
        choices & SHARES ? NULL : graph_new(graph->spec, choices & (HOLDS | DIVIDES));
    if (plain) {
        const enum operation saved = choices & EXPANDS ? OPERATION_PRODUCT : OPERATION_QUOTIENT;
        shares = count_per_call(graph, saved) < count_per_call(plain, saved);
        graph_free(plain);
    }
    return shares;
}

struct graphs *graphs_new(const struct spec *spec)
{
    struct graphs graphs = {0};
    const int most_plain = GRAPH_MAX_ARRANGEMENTS - (int)COUNT_OF(SAVINGS);
    for (int choices = 0;
         choices < (spec->lists_inputs ? 1 : 2) * KEEPS_CENTRE && graphs.count < most_plain;
         choices++) {
        struct graph *graph = graph_new(spec, choices);
        /* A formula of one input has been tried as one part already. */
        graphs_offer(&graphs, graph,
                     graph && (spec->lists_inputs || spec->output.format.period ||
                               spec->where.count || graph->last_value > 1));
    }
    graphs.plain_count = graphs.count;
    for (size_t i = 0; i < COUNT_OF(SAVINGS) && spec->lists_inputs && graphs.count; i++) {
        struct graph *graph = SAVINGS[i] & (SHARES | MEASURES) || spec->output_count > 1
                                  ? graph_new(spec, SAVINGS[i])
                                  : NULL;
        graphs_offer(&graphs, graph, graph && saves_work(graph, SAVINGS[i]));
    }
    return graphs.count ? memory_copy(&graphs, 1, sizeof graphs) : NULL;
}

void graphs_free(struct graphs *graphs)
{
    for (int i = 0; graphs && i < graphs->count; i++)
        graph_free(graphs->graph[i]);
    free(graphs);
}
