/* Estimates from sample tuples, for a design to start from. No proof rests on them. */
#ifndef FPGEN_GRAPH_SURVEY_H
#define FPGEN_GRAPH_SURVEY_H

#include "graph/enclose.h"

/* What is sought of each quantity: its extremes, and where its error has the most effect. */
enum survey_record {
    RECORD_LEAST,
    RECORD_MOST,
    RECORD_WEIGHT,
    RECORD_RELATIVE_WEIGHT,
    /* Of a part's operand or a divisor, wherever it is used as that. */
    RECORD_LEAST_OPERAND,
    RECORD_MOST_OPERAND,
    RECORD_COUNT
};

struct survey {
    int goals[MAX_OUTPUTS], last_goal;
    int promised; /* the count of samples */
    bool has_undefined;
    struct tuple undefined;
    /* Each is a greatest value, so the least is negated. It is -INFINITY where there is none. */
    struct {
        double value;
        struct tuple tuple;
    } record[GRAPH_MAX_QUANTITIES][RECORD_COUNT];
};

/* The spec gives the limit. The caller frees it. */
struct survey *survey_new(struct encloser *encloser, const struct spec *spec);
/* Adds a tuple, and climbs from it if it sets a record. */
void survey_add(struct survey *survey, struct encloser *encloser, const struct spec *spec,
                const struct tuple *tuple);

/* Widens each range to what plain intervals show, where that costs only a few bits. A proof then
 * need not show that a clamp is idle. */
void survey_widen(struct survey *survey, struct encloser *encloser);

/* Wherever the result depends on the quantity. It is empty if that is nowhere. */
static inline struct bounds survey_range(const struct survey *survey, int quantity)
{
    return (struct bounds){-survey->record[quantity][RECORD_LEAST].value,
                           survey->record[quantity][RECORD_MOST].value};
}

static inline struct bounds survey_operand_range(const struct survey *survey, int quantity)
{
    return (struct bounds){-survey->record[quantity][RECORD_LEAST_OPERAND].value,
                           survey->record[quantity][RECORD_MOST_OPERAND].value};
}

/* The share of any output's limit that an error of 1 in the quantity takes at worst, or one of its
 * own size.
 */
static inline double survey_weight(const struct survey *survey, int quantity, bool is_relative)
{
    return real_max(
        0, survey->record[quantity][is_relative ? RECORD_RELATIVE_WEIGHT : RECORD_WEIGHT].value);
}

/* A tuple of the domain. Ends, zeros and near misses of those and of each other come often. */
struct tuple tuple_draw(const struct spec *spec, uint64_t *state);

#endif
