/* Bounds on the quantities of a graph, over a box of tuples. */
#ifndef FPGEN_GRAPH_ENCLOSE_H
#define FPGEN_GRAPH_ENCLOSE_H

#include "graph/graph.h"

/* The tuples at which each quantity lies within its bounds. */
struct box {
    struct bounds of[GRAPH_MAX_QUANTITIES];
};

/* Between two points of an interval, a part moves by their distance times a slope, and by at most
 * `jump` more. */
struct slope_enclosure {
    struct bounds value, slope;
    double jump;
    /* The same slope without the stretches that count as jumps, which are `gaps` long in all. */
    struct bounds smooth_slope;
    double gaps;
};

/* For one thread. It remembers the slope enclosures of parts. */
struct encloser {
    const struct graph *graph;
    struct memory *memory;
    struct forms *forms; /* of the last box; may be NULL */
    long work;           /* enclosures of a formula so far */
    unsigned outputs;    /* as bits; at first all. It leaves alone the quantities that none of these
                            needs. */
};

static inline bool encloser_has_output(const struct encloser *encloser, int output)
{
    return encloser->outputs >> output & 1;
}

static inline bool encloser_needs(const struct encloser *encloser, int quantity)
{
    return (encloser->graph->at[quantity].needed_by & encloser->outputs) != 0;
}

struct encloser encloser_new(const struct graph *graph);
void encloser_clear(struct encloser *encloser);

struct slope_enclosure enclose_part(struct encloser *encloser, int quantity, struct bounds x);
/* What lies within `narrowest` of a corner or of an infinite slope counts as a jump. */
struct slope_enclosure enclose_part_finely(struct encloser *encloser, int quantity, struct bounds x,
                                           double narrowest);
/* Narrows each quantity by its operands and its users. False if that shows the box to have no
 * promised tuple. */
bool enclose_box(struct encloser *encloser, struct box *box);

/* In the box that was enclosed last: a choice's first arm less its second, where its test lies
 * within `test`. */
struct bounds enclose_jump(const struct encloser *encloser, int quantity, struct bounds test);

void box_of_domain(struct box *box, const struct graph *graph);
/* For estimates. It takes each phase on one side only, where a proof must allow for both. */
void box_of_tuple(struct box *box, const struct graph *graph, const struct tuple *tuple);

/* Whether the angle may pass from pi to -pi. */
static inline bool may_cross_cut(struct bounds y, struct bounds x)
{
    return x.lo <= 0 && y.lo < 0 && y.hi >= 0;
}

/* A little more than pi. */
#define HALF_TURN 3.1415926535897936

#endif
