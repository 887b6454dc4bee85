#include "design/search/candidate.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"
#include "cost/score.h"
#include "design/polynomial/rolled.h"
#include "design/reduce/reconstruct.h"

/* The estimate's numbers were chosen by trial, to fall just below the shipped configs' real scores.
 */
enum {
    ADDEND_BITS = 6,          /* of a logarithm, which its octave gives and no table holds */
    HIGH_TERM_SPARE_BITS = 2, /* of a cell from c1 up, which tuning makes needless */
    NARROW_STAGE_BITS = 18,   /* that the stages can reach with 32-bit products */
    BYTE_PRODUCT_BITS = 6,    /* and with 8 x 8 products */
    PIECES_IN_A_PRODUCT = 3,
    STEPS_OF_A_LINE = 3,   /* a difference, a product and a sum */
    MOST_BREAK_DEGREE = 6, /* at a higher one, the search for a row costs more than rows save */
};

#define WIDE_STAGE_SHARE 0.75
/* Between one that is free and one from a literal pool. */
#define TYPICAL_CONSTANT ((struct price){0.5, 2})

static double least_table_bytes(const struct candidate *candidate,
                                const struct estimator *estimator)
{
    const int terms = candidate->degree + 1;
    const int bits =
        estimator->bits - (candidate->reduced->reduction.addend != NO_VALUE ? ADDEND_BITS : 1);
    int bytes = 0;
    for (int k = 0; k < terms && candidate->rows > 1; k++)
        bytes +=
            type_bits(type_of(bits * (terms - k) / terms - HIGH_TERM_SPARE_BITS * (k > 0), false)) /
            8;
    return (double)candidate->rows * bytes;
}

void candidate_estimate(struct candidate *candidate, const struct estimator *estimator)
{
    const struct spec *spec = estimator->context->spec;
    const struct target *target = spec->target;
    const int bits = estimator->bits - bit_length(candidate->rows);
    const int wide_stages =
        bits > NARROW_STAGE_BITS ? candidate->degree * (bits - NARROW_STAGE_BITS) / bits : 0;
    const struct price narrow = price_add(
        target->widening[target->word_bits < 32 && bits > BYTE_PRODUCT_BITS].each, target->add[0]);
    const struct price pieces = price_times(narrow, PIECES_IN_A_PRODUCT);
    const struct price whole = target->own_widening[0].routine_bytes
                                   ? target->own_widening[0].each
                                   : target->widening[target->word_bits < 32 ? 2 : 1].each;
    struct price wide = score_of(spec, whole) < score_of(spec, pieces) ? whole : pieces;
    if (target->high_product[0].routine_bytes &&
        score_of(spec, target->high_product[0].each) < score_of(spec, wide))
        wide = target->high_product[0].each;
    const struct price constant = candidate->rows > 1 ? target->load[0] : TYPICAL_CONSTANT;
    struct price price = price_add(price_times(price_add(narrow, constant), candidate->degree),
                                   price_times(wide, WIDE_STAGE_SHARE * wide_stages));
    const double table = least_table_bytes(candidate, estimator);
    price.bytes += table;
    candidate->estimate = score_of(spec, price_add(price, candidate->fixed));
    if (spec->optimize == OPTIMIZE_SIZE && wide_stages &&
        candidate->degree >= ROLLED_LEAST_DEGREE) {
        const struct price loop = {
            candidate->degree * (wide.time + target->load[2].time + target->loop.time),
            wide.bytes + (double)(candidate->rows * sizeof(int32_t)) * (candidate->degree + 1)};
        candidate->estimate =
            real_min(candidate->estimate, score_of(spec, price_add(loop, candidate->fixed)));
    }
    if (candidate->degree > FIT_MAX_DEGREE || table > (double)spec_table_room(spec))
        candidate->state = CANDIDATE_CLOSED;
}

double candidate_estimate_knots(const struct candidate *candidate,
                                const struct estimator *estimator)
{
    const struct spec *spec = estimator->context->spec;
    const struct target *target = spec->target;
    struct candidate table = *candidate;
    table.degree = 0;
    const double bytes = least_table_bytes(&table, estimator);
    struct price price = price_add(price_add(candidate->fixed, target->load[0]),
                                   price_times(target->add[0], STEPS_OF_A_LINE));
    price.bytes += bytes;
    const bool is_suited = candidate->rows > 1 && candidate->layout.kind != LAYOUT_BREAKS &&
                           candidate->layout.origin != ORIGIN_BOTH_ENDS &&
                           (candidate->layout.bits || candidate->layout.kind == LAYOUT_GEOMETRIC);
    return is_suited && bytes <= (double)spec_table_room(spec) ? score_of(spec, price) : INFINITY;
}

/* False if the layout is no use. */
static bool price_layout(struct candidate *candidate, const struct estimator *estimator)
{
    const struct context *context = estimator->context;
    const struct reduction *reduction = &candidate->reduced->reduction;
    struct kernel *kernel = context->kernel;
    const struct variables variables =
        layout_build(kernel, &context->scratch->tables, reduction, &candidate->layout);
    candidate->rows = variables.rows;
    /* A square that is summed from pieces has noise of its own. */
    const bool rough = candidate->layout.square == PRODUCT_PIECES && context->spec->monotonic &&
                       context->caution > 1;
    if (!candidate->rows || rough)
        return false;
    const int y = build_placeholder(kernel, range_of_type(TYPE_U8));
    const int values[] = {reconstruct_result(kernel, reduction, estimator->reference, y),
                          variables.v, variables.row};
    const struct target *target = kernel->target;
    candidate->fixed =
        price_add(cost_of_steps(kernel, 1, values, candidate->rows > 1 ? 3 : 2), target->leave);
    if (candidate->rows > 1)
        candidate->fixed = price_add(candidate->fixed, price_add(target->table, target->load[0]));
    return true;
}

void candidate_price(struct candidate *candidate, const struct estimator *estimator)
{
    if (price_layout(candidate, estimator))
        candidate_estimate(candidate, estimator);
    else
        candidate->state = CANDIDATE_CLOSED;
}

static struct candidate *append(struct candidate *list, size_t *count, struct candidate candidate)
{
    list = memory_grow(list, *count, sizeof candidate);
    list[(*count)++] = candidate;
    return list;
}

struct candidate *candidates_add(struct candidate *list, size_t *count, struct reduced *reduced,
                                 const struct estimator *estimator)
{
    const struct reduction *reduction = &reduced->reduction;
    size_t layout_count = 0;
    struct layout *layouts = layout_list(&layout_count, reduction);
    for (size_t i = 0; i < layout_count; i++) {
        struct candidate candidate = {.reduced = reduced, .layout = layouts[i]};
        candidate_price(&candidate, estimator);
        list = append(list, count, candidate);
    }
    free(layouts);
    /* Few long rows that leave little for rounding, or more that leave plenty. */
    static const double margins[] = {0.3, 0.7};
    /* Until their rows are known, fitted lengths are priced as if there were two. */
    const int64_t lo = (int64_t)build_range(&reduction->front, reduction->z).lo;
    int64_t starts[] = {lo, lo + 1};
    for (int degree = 0; degree <= MOST_BREAK_DEGREE && reduction->suits & SUITS_UNEVEN; degree++) {
        for (size_t i = 0; i < COUNT_OF(margins); i++) {
            struct candidate candidate = {
                .reduced = reduced,
                .degree = degree,
                .aimed_margin = margins[i],
                .layout = {.kind = LAYOUT_BREAKS, .starts = starts, .start_count = 2}};
            (void)price_layout(&candidate, estimator);
            candidate.layout.starts = NULL;
            candidate.rows = (size_t)bit(int_max(1, estimator->bits / (degree + 1) - 1));
            candidate_estimate(&candidate, estimator);
            list = append(list, count, candidate);
        }
    }
    return list;
}
