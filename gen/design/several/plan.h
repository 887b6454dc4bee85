/* Within the design of several inputs: chooses the stages of a graph, and the scale of each. */
#ifndef FPGEN_DESIGN_SEVERAL_PLAN_H
#define FPGEN_DESIGN_SEVERAL_PLAN_H

#include "graph/survey.h"
#include "kernel/stage/stage.h"

/* How wide a product may be. */
enum breadth { BREADTH_HALVES, BREADTH_WORD, BREADTH_PIECES, BREADTH_DOUBLE, BREADTH_COUNT };

/* Where a factor that changes a scale is applied. */
enum scaling {
    SCALES_LATE,   /* where a user needs it */
    SCALES_TERMS,  /* to the terms of a whole sum that need not be exact, in place of the sum */
    SCALES_SHARED, /* to a value with several users, once for all */
    SCALING_COUNT
};

struct strategy {
    double fineness; /* the share of the limit that one code of any quantity may be worth */
    enum breadth breadth;
    enum scaling scaling;
};

struct plan {
    struct stages stages;
    const struct spec *spec;
    const struct survey *survey;
    struct encloser *encloser;
    struct strategy strategy;
    const struct output *output; /* that is being made */
    struct price price;          /* of the routines */
    bool has_failed;
    bool may_scale[SCALING_COUNT];  /* that way would change some plan so far */
    int made[GRAPH_MAX_QUANTITIES]; /* the stage of each quantity, or NO_STAGE */
    struct kernel scratch;
};

/* The scale that a stage's user would like. Each is a magnitude. */
struct wish {
    double unit;  /* times any power of two; 0 if any scale will do */
    double scale; /* at most this, and over half of it */
    bool is_firm; /* it is the result's own scale, which then has a sign */
};

/* Fills in all that follows the strategy. The parts' errors are left to the caller. */
MUST_CHECK bool plan_make(struct plan *plan);
/* A quantity's stage, at the wished scale if that is free. */
int plan_realise(struct plan *plan, int quantity, struct wish wish);

/* The quantities and the outputs that read it. */
int plan_count_users(const struct plan *plan, int quantity);

/* parts.c */
int plan_part(struct plan *plan, int quantity, struct wish wish);
int plan_length(struct plan *plan, int quantity, struct wish wish);
int plan_angle(struct plan *plan, int quantity, struct wish wish);

/* An earlier stage whose function can serve this part too, or NULL. */
const struct stage *find_equal_part(const struct plan *plan, int quantity);
/* An earlier part with the same job, or NULL. */
const struct stage *find_twin(const struct stages *stages, const struct stage *part);

/* ways.c: the best so far of the ways to make one stage. A zeroed one has none. */
struct ways {
    struct stage best;
    double score, error_ratio;
    int count;
};

/* For a division or a wrap. */
int plan_add_division(struct plan *plan, struct stage stage);
/* `second` is the range of the second factor, and `whole` the coding of the product before any
 * shift. */
void ways_offer_products(struct plan *plan, struct ways *ways, struct stage stage,
                         struct bounds second, struct coding whole, double wished_scale);
int ways_add(struct plan *plan, const struct ways *ways);

/* convert.c */
int plan_add(struct plan *plan, struct stage stage);
/* Of the stage that was derived last. The time of NAME_init does not count. */
struct price plan_price(const struct plan *plan, const struct stage *stage);
/* The most that a quantity is, and the scale at which a code of it is worth the fineness. */
double plan_size(const struct plan *plan, int quantity);
double plan_scale(const struct plan *plan, int quantity);
struct wish plan_wish(const struct plan *plan, int quantity, double unit);
/* The largest unit x 2^n that is at most `most`. */
double scale_under(double unit, double most);
/* Whether the breadth allows a step with such results. */
bool plan_fits(const struct plan *plan, struct bounds codes);

#define ANY_OFFSET NAN
/* The same quantity in another coding. */
int plan_convert(struct plan *plan, int stage, struct coding to, bool rounds);
/* The magnitude of its scale; or a finer one, if its offset could not be taken off at that. */
double plan_own_scale(const struct plan *plan, int stage);
/* By a shift, to a scale of at most that magnitude. */
int plan_reduce(struct plan *plan, int stage, double most, double offset);
int plan_clamp(struct plan *plan, int stage, struct bounds codes);
/* Clamps a stage whose range wastes bits, to well beyond its true values. */
int plan_tighten(struct plan *plan, int stage);

static inline const struct stage *plan_stage(const struct plan *plan, int stage)
{
    return &plan->stages.at[stage];
}

static inline const struct quantity *plan_quantity(const struct plan *plan, int quantity)
{
    return &plan->stages.graph->at[quantity];
}

/* Else it needs only settings. */
static inline bool plan_is_per_call(const struct plan *plan, int quantity)
{
    return (plan_quantity(plan, quantity)->inputs & spec_arguments(plan->spec)) != 0;
}

/* The most that a code may be, in a type of so many bits. */
static inline double most_code(int bits, bool is_signed)
{
    return power_of_two(bits - is_signed) - 1;
}

#endif
