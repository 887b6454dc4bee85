#include "graph/survey.h"

#include "base/memory.h"
#include "graph/branch.h"
#include "graph/truth.h"
#include "read/config/limit.h"

enum {
    DRAWS = 1500,       /* at least; each corner of six inputs comes about once */
    MOST_DRAWS = 60000, /* to find a few hundred where `where` seldom holds */
    ENOUGH_PROMISED = 300,
    MOST_CLIMB = 250, /* tuples tried for one record */
};

/* An inexact test is taken to matter at this share of its size. */
#define TEST_RESOLUTION 0x1p-14

#define MOST_WIDENING 32.0 /* of a range, in survey_widen */

enum draw {
    DRAW_MIN,
    DRAW_MAX,
    DRAW_NEAR_MIN,
    DRAW_NEAR_MAX,
    DRAW_NEAR_ZERO,
    DRAW_NEAR_OTHER,
    DRAW_EVEN,
    DRAW_KINDS = 9
};

struct tuple tuple_draw(const struct spec *spec, uint64_t *state)
{
    struct tuple tuple = {0};
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        const uint64_t size = (uint64_t)(format->max - format->min) + 1,
                       even = random_next(state) % size;
        const int64_t small =
            (int64_t)(even >> random_next(state) % (uint64_t)(bit_length(size) + 1));
        const int64_t signed_small = random_next(state) & 1 ? small : -small;
        const int64_t codes[] = {
            [DRAW_MIN] = format->min,
            [DRAW_MAX] = format->max,
            [DRAW_NEAR_MIN] = format->min + small,
            [DRAW_NEAR_MAX] = format->max - small,
            [DRAW_NEAR_ZERO] =
                (int64_t)real_clamp(format->offset.value, -0x1p33, 0x1p33) + signed_small,
            [DRAW_NEAR_OTHER] =
                tuple.code[random_next(state) % (uint64_t)int_max(i, 1)] + signed_small,
            [DRAW_EVEN] = format->min + (int64_t)even};
        tuple.code[i] = codes[int_min((int)(random_next(state) % DRAW_KINDS), DRAW_EVEN)];
    }
    return tuple_in_domain(spec, tuple);
}

/* The derivative of a quantity by an operand; NaN if the operand is not used at this tuple. */
static double derivative(struct encloser *encloser, const struct box *box, int quantity,
                         int operand, double weight)
{
    const struct quantity *q = &encloser->graph->at[quantity];
    const double a = bounds_middle(box->of[q->operand[0]]),
                 b = bounds_middle(box->of[q->operand[1]]);
    switch (q->operation) {
    case OPERATION_SUM:
    case OPERATION_PHASE:
        return bounds_middle(q->gain[operand]);
    case OPERATION_PRODUCT:
        return operand ? a : b;
    case OPERATION_FLOOR:
    case OPERATION_QUOTIENT:
        return q->count == 1 ? 1 : operand ? -a / b / b : 1 / b;
    case OPERATION_ROOT:
        return 1 / (2 * sqrt(real_max(a, 0)) + 1 / fabs(weight));
    case OPERATION_PART:
        return bounds_middle(enclose_part(encloser, quantity, box->of[q->operand[0]]).slope);
    case OPERATION_ANGLE:
        return a == 0 && b == 0 ? 0 : (operand ? -a : b) / (a * a + b * b);
    case OPERATION_LENGTH:
    case OPERATION_ABS:
        return 1;
    case OPERATION_CHOICE:
        return !operand ? 0 : (a < 0) == (operand == 1) ? 1 : NAN;
    default:
        return (a < b) == ((q->operation == OPERATION_MIN) == !operand);
    }
}

static void note(struct survey *survey, int quantity, enum survey_record record, double value,
                 const struct tuple *tuple)
{
    if (value > survey->record[quantity][record].value && real_is_finite(value)) {
        survey->record[quantity][record].value = value;
        survey->record[quantity][record].tuple = *tuple;
    }
}

/* Carries the effect on the result back to each quantity. */
static void note_weights(struct survey *survey, struct encloser *encloser, const struct box *box,
                         int goal, double of_goal, const struct tuple *tuple)
{
    double weights[GRAPH_MAX_QUANTITIES] = {0};
    bool is_used[GRAPH_MAX_QUANTITIES] = {0};
    weights[goal] = of_goal;
    is_used[goal] = true;
    for (int i = goal; i >= 0; i--) {
        const struct quantity *q = &encloser->graph->at[i];
        const bool wraps = q->is_circular || q->operation == OPERATION_PHASE;
        const double size = !wraps ? bounds_most(box->of[i]) : q->is_circular ? HALF_TURN : 0.5;
        if (!is_used[i])
            continue;
        note(survey, i, RECORD_LEAST, wraps ? size : -box->of[i].lo, tuple);
        note(survey, i, RECORD_MOST, wraps ? size : box->of[i].hi, tuple);
        note(survey, i, RECORD_WEIGHT, weights[i], tuple);
        note(survey, i, RECORD_RELATIVE_WEIGHT, weights[i] * size, tuple);
        if (q->operation == OPERATION_PART || q->operation == OPERATION_QUOTIENT) {
            note(survey, i, RECORD_LEAST_OPERAND, -box->of[q->operand[q->count - 1]].lo, tuple);
            note(survey, i, RECORD_MOST_OPERAND, box->of[q->operand[q->count - 1]].hi, tuple);
        }
        for (int j = 0; j < q->count; j++) {
            const double slope = derivative(encloser, box, i, j, weights[i]);
            is_used[q->operand[j]] |= !real_is_nan(slope) || q->operation != OPERATION_CHOICE;
            weights[q->operand[j]] += real_is_finite(slope) ? weights[i] * fabs(slope) : 0;
        }
        if (q->operation == OPERATION_CHOICE)
            weights[q->operand[0]] +=
                1 / (TEST_RESOLUTION * bounds_most(survey_range(survey, q->operand[0])));
    }
}

static void sample(struct survey *survey, struct encloser *encloser, const struct spec *spec,
                   const struct tuple *tuple)
{
    const struct graph *graph = encloser->graph;
    struct box box;
    box_of_tuple(&box, graph, tuple);
    if (!enclose_box(encloser, &box))
        return;
    survey->promised++;
    bool has_values = !bounds_are(box.of[graph->is_defined], 0);
    for (int i = 0; i < spec->output_count; i++)
        has_values &= !encloser_has_output(encloser, i) ||
                      real_is_finite(bounds_middle(box.of[survey->goals[i]]));
    if (!has_values) {
        survey->undefined = survey->has_undefined ? survey->undefined : *tuple;
        survey->has_undefined = true;
        return;
    }
    for (int i = 0; i < spec->output_count; i++) {
        if (!encloser_has_output(encloser, i))
            continue;
        const struct output *output = &spec->outputs[i];
        const double value = bounds_middle(box.of[survey->goals[i]]);
        /* A value far beyond a clamp needs only stay beyond it. */
        const double kept = output->saturate ? real_clamp(value, (double)output->format.min,
                                                          (double)output->format.max)
                                             : value;
        note_weights(
            survey, encloser, &box, survey->goals[i],
            1 / (limit_at(output, kept) * limit_share(spec, output, box.of) + fabs(value - kept)),
            tuple);
    }
}

/* Moves one input at a time, in ever shorter steps. */
static void climb(struct survey *survey, struct encloser *encloser, const struct spec *spec,
                  int quantity, int record)
{
    int tries = 0;
    const unsigned outputs = encloser->outputs;
    encloser->outputs &= encloser->graph->at[quantity].needed_by;
    for (int halvings = 1; halvings <= 32 && tries < MOST_CLIMB; halvings += 1 + halvings / 8) {
        for (int move = 0; move < 2 * spec->arity; move++) {
            const struct format *format = &spec->inputs[move / 2];
            const int64_t step = (format->max - format->min + 1) >> halvings;
            struct tuple tuple = survey->record[quantity][record].tuple;
            const int64_t code = i64_clamp(tuple.code[move / 2] + (move % 2 ? step : -step),
                                           format->min, format->max);
            if (code == tuple.code[move / 2] || !encloser_needs(encloser, move / 2))
                continue;
            tuple.code[move / 2] = code;
            sample(survey, encloser, spec, &tuple);
            tries++;
        }
    }
    encloser->outputs = outputs;
}

/* From each record, or only from those of one tuple. */
static void climb_all(struct survey *survey, struct encloser *encloser, const struct spec *spec,
                      const struct tuple *only)
{
    for (int i = spec->arity; i <= survey->last_goal; i++)
        for (int record = 0; record < RECORD_COUNT; record++)
            if (real_is_finite(survey->record[i][record].value) &&
                (!only || memcmp(only, &survey->record[i][record].tuple, sizeof *only) == 0))
                climb(survey, encloser, spec, i, record);
}

static void merge_records(struct survey *survey, int into, int from)
{
    for (int record = 0; record < RECORD_COUNT; record++)
        note(survey, into, (enum survey_record)record, survey->record[from][record].value,
             &survey->record[from][record].tuple);
}

/* Parts that are to be one function need the range and the accuracy of each. So do their operands.
 */
static void merge_equal_parts(struct survey *survey, const struct graph *graph)
{
    for (int i = 0; i <= survey->last_goal && graph->shares_parts; i++) {
        for (int j = 0; j <= survey->last_goal; j++) {
            if (i == j || !graph_parts_are_equal(graph, i, j))
                continue;
            const int own = graph->at[i].operand[0], other = graph->at[j].operand[0];
            merge_records(survey, i, j);
            note(survey, own, RECORD_WEIGHT, survey->record[other][RECORD_WEIGHT].value,
                 &survey->record[other][RECORD_WEIGHT].tuple);
        }
    }
}

struct survey *survey_new(struct encloser *encloser, const struct spec *spec)
{
    struct survey *survey = memory_new(1, sizeof *survey);
    for (int i = 0; i < spec->output_count; i++) {
        survey->goals[i] = graph_goal(encloser->graph, spec, i);
        survey->last_goal = int_max(survey->last_goal, survey->goals[i]);
    }
    for (int i = 0; i < GRAPH_MAX_QUANTITIES; i++)
        for (int record = 0; record < RECORD_COUNT; record++)
            survey->record[i][record].value = -INFINITY;
    uint64_t state = 1;
    for (int i = 0; i < DRAWS || (i < MOST_DRAWS && survey->promised < ENOUGH_PROMISED); i++) {
        const struct tuple tuple = tuple_draw(spec, &state);
        sample(survey, encloser, spec, &tuple);
    }
    climb_all(survey, encloser, spec, NULL);
    merge_equal_parts(survey, encloser->graph);
    return survey;
}

void survey_add(struct survey *survey, struct encloser *encloser, const struct spec *spec,
                const struct tuple *tuple)
{
    sample(survey, encloser, spec, tuple);
    climb_all(survey, encloser, spec, tuple);
    merge_equal_parts(survey, encloser->graph);
}

/* The record of the least comes just before that of the most. */
static void widen(struct survey *survey, int quantity, enum survey_record least,
                  struct bounds shown)
{
    double *ends[] = {&survey->record[quantity][least].value,
                      &survey->record[quantity][least + 1].value};
    const struct bounds seen = {-*ends[0], *ends[1]};
    if (bounds_are_empty(seen) || !(bounds_most(shown) <= MOST_WIDENING * bounds_most(seen)) ||
        (bounds_hold(shown, 0) && !bounds_hold(seen, 0)))
        return;
    *ends[0] = real_max(*ends[0], -shown.lo);
    *ends[1] = real_max(*ends[1], shown.hi);
}

void survey_widen(struct survey *survey, struct encloser *encloser)
{
    struct box box;
    box_of_domain(&box, encloser->graph);
    box_assume_known(&box, encloser);
    const bool has_tuples = enclose_box(encloser, &box);
    for (int i = 0; i <= survey->last_goal && has_tuples; i++) {
        const struct quantity *q = &encloser->graph->at[i];
        widen(survey, i, RECORD_LEAST, box.of[i]);
        widen(survey, i, RECORD_LEAST_OPERAND, box.of[q->operand[int_max(q->count - 1, 0)]]);
    }
}
