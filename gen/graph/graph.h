/*
 * A graph: the formulas of a spec's outputs as one list of real quantities, each one operation on
 * earlier ones. Whatever depends on one value alone is a single part. Where the formula has no
 * value, a quantity stands for any number.
 */
#ifndef FPGEN_GRAPH_GRAPH_H
#define FPGEN_GRAPH_GRAPH_H

#include "base/bounds.h"
#include "read/config/config.h"

enum { GRAPH_MAX_QUANTITIES = 256, GRAPH_MAX_ARRANGEMENTS = 23, NO_QUANTITY = -1 };

enum operation {
    OPERATION_INPUT, /* its code, within its domain */
    OPERATION_SUM,   /* `constant`, and none, one or two operands times their gains */
    OPERATION_PRODUCT,
    OPERATION_QUOTIENT,
    OPERATION_FLOOR,  /* of one operand, or of the quotient of two whole ones */
    OPERATION_PHASE,  /* as a sum of one operand, less a whole number that leaves about a half at
                         most */
    OPERATION_ROOT,   /* 0 for a negative operand */
    OPERATION_PART,   /* `formula` of the operand */
    OPERATION_ANGLE,  /* atan2 */
    OPERATION_LENGTH, /* hypot */
    OPERATION_ABS,
    OPERATION_MIN,
    OPERATION_MAX,
    OPERATION_CHOICE, /* the second operand if the first is negative, and else the third */
};

/* Near a half, a phase is taken on the side of its computed value. Its error must be under this. */
#define PHASE_OVERLAP 0x1p-6

/* Without `saturate`, a true value may pass the output range by 1 LSB, as +1.0 does in Q15. */
#define RANGE_ALLOWANCE (1 + 0x1p-20)

/* Codes that are this many times further from 0 than from each other are counted from the first. */
#define FAR_FROM_ZERO 64.0

/* For the reader of the C: quantity = gain x text + offset. */
struct meaning {
    char *name, *text;
    char *definition; /* of a text that is one of the user's names; else NULL */
    double gain, offset;
    bool is_named;        /* by the user */
    const char *function; /* a name for a part's function, whatever its operand */
};

struct quantity {
    enum operation operation;
    int count, operand[3];
    int term;
    struct bounds gain[2], constant;
    struct bounds given; /* by its term alone, where its operands would not show it */
    struct bounds reach; /* over the whole domain, wherever `where` may hold or not */
    double floor;        /* if positive, it is never under this at a promised tuple */
    struct formula formula;
    struct meaning meaning;
    uint64_t inputs;    /* that it depends on, as bits */
    unsigned needed_by; /* the outputs, as bits, whose values or whose conditions need it */
    bool is_integer;    /* by whole operations on whole numbers, so it can be computed exactly */
    bool must_be_exact; /* a jump depends on it; an angle has one at the origin */
    bool jumps;         /* a part that may */
    bool is_circular;   /* an angle that matters only modulo a turn */
    /* It is proved continuous, whatever choices it has: in all variables, and in the real ones. */
    bool is_seamless, is_seamless_in_states;
};

/* The quantities of one output. */
struct graph_output {
    int value;   /* in output codes, not yet clamped or wrapped */
    int nearest; /* whole code, if the config asks for correct rounding; else NO_QUANTITY */
    struct bounds extent; /* of `value` at the promised tuples, as far as has been proved */
    struct bounds seen;   /* the same at some samples, within the output's range */
    bool clamps;          /* a sample lay beyond that range */
};

/* The inputs come first. Then come the outputs' values, their nearest codes, and the conditions. */
struct graph {
    const struct spec *spec;
    struct quantity at[GRAPH_MAX_QUANTITIES];
    int count;
    struct graph_output outputs[MAX_OUTPUTS];
    int last_value, last_goal;   /* the last of the values; and of those and the nearest codes */
    int is_promised, is_defined; /* each 0 or 1 */
    bool shares_parts;           /* a design should make equal parts one function */
};

static inline unsigned graph_all_outputs(const struct graph *graph)
{
    return (unsigned)low_mask(graph->spec->output_count);
}

/* Whether two quantities are one function, of different operands. */
bool graph_parts_are_equal(const struct graph *graph, int a, int b);

/* One arrangement, for bounds and not for a design. NULL if the formula is too large. */
struct graph *graph_to_enclose(const struct spec *spec);
void graph_free(struct graph *graph);

/* One formula in several arrangements, which differ in cost. */
struct graphs {
    struct graph *graph[GRAPH_MAX_ARRANGEMENTS];
    int count;
    int plain_count; /* the later ones save work, by ways whose price is hard to estimate */
};

/* NULL if the formula is too large, or if it has one input and is only a part. */
struct graphs *graphs_new(const struct spec *spec);
void graphs_free(struct graphs *graphs);

/* What a program must compute for a spec, which may have a looser limit than the graph's own. */
int graph_goal(const struct graph *graph, const struct spec *spec, int output);

#endif
