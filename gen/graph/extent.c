#include "graph/extent.h"

#include "base/memory.h"
#include "graph/cover.h"

enum {
    EXTENT_BUDGET = 6000, /* for each proof; a twentieth of a second */
    MOST_ARRANGEMENTS = 3 /* that are tried; the later ones differ less */
};

/* Beyond what was seen, as shares of its length. Each is tried if the last was proved. */
static const double MARGINS[] = {0x1p-2, 0x1p-6, 0x1p-11, 0};

/* In codes. A smaller margin would seldom move a whole result. */
#define LEAST_MARGIN 0.25

/* A side of -1 is the lower end, and is negated. */
struct end {
    int value, side;
    double seen, margin, reach;
};

static double reach_in(const struct end *end, const struct box *box)
{
    return end->side < 0 ? -box->of[end->value].lo : box->of[end->value].hi;
}

static double overshoot(void *context, const struct box *box)
{
    const struct end *end = context;
    return real_max(0, reach_in(end, box) - end->seen) / end->margin;
}

static void note_reach(void *context, const struct box *box)
{
    struct end *end = context;
    end->reach = real_max(end->reach, reach_in(end, box));
}

static double prove_end(const struct graph *graph, int side, double seen, double length,
                        double proved)
{
    struct encloser encloser = encloser_new(graph);
    for (size_t i = 0; i < COUNT_OF(MARGINS); i++) {
        struct end end = {graph->value, side, seen, real_max(MARGINS[i] * length, LEAST_MARGIN),
                          seen};
        if (proved <= seen + end.margin)
            continue;
        const struct claim claim = {overshoot, note_reach, &end, EXTENT_BUDGET,
                                    .knows_defined = true};
        if (cover(&encloser, &claim).end != COVER_HOLDS)
            break;
        proved = end.reach;
    }
    encloser_clear(&encloser);
    return proved;
}

struct bounds extent_prove(const struct graphs *graphs, struct bounds seen)
{
    const struct format *output = &graphs->graph[0]->spec->output;
    const double length = seen.hi - seen.lo;
    struct bounds extent = UNBOUNDED;
    for (int i = 0; i < int_min(graphs->count, MOST_ARRANGEMENTS); i++) {
        const double near = MARGINS[2] * length + LEAST_MARGIN;
        if (seen.lo > (double)output->min && extent.lo < seen.lo - near)
            extent.lo = -prove_end(graphs->graph[i], -1, -seen.lo, length, -extent.lo);
        if (seen.hi < (double)output->max && extent.hi > seen.hi + near)
            extent.hi = prove_end(graphs->graph[i], 1, seen.hi, length, extent.hi);
    }
    return extent;
}
