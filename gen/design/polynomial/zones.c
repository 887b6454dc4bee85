/* A row of 2^bits values starts at a multiple of its length, so there are few rows to judge. */
#include "design/polynomial/zones.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    LEVELS = 6,          /* lengths of a row that are judged, from the shortest that is of use */
    FINEST_ROW_BITS = 9, /* that cuts z into so many rows; a zone takes a fraction of them */
    MOST_STRETCH = 3,    /* in bits; beyond it, rows that narrow by octaves do better */
    CELLS = 1 << FINEST_ROW_BITS,
};

/* z is counted in cells, which are the shortest rows. A row of a level has 2^level of them. */
struct zone_survey {
    int cell_bits, cells;
    double margin[LEVELS][CELLS]; /* of each row */
    int reach[LEVELS][CELLS + 1]; /* the cell at which a run of rows with enough margin ends */
};

/* 0 if nothing fits. */
static double margin_of(struct context *context, const struct fit_problem *problem)
{
    struct fit fit;
    if (problem->count <= (size_t)problem->degree + 1)
        return 1;
    return segment_margin_bound(context, problem) > 0 && fit_minimax(&fit, context->fitter, problem)
               ? fit.margin
               : 0;
}

static void judge_rows(struct zone_survey *s, struct context *context, const struct goal *goal,
                       int degree)
{
    const int64_t lo = (int64_t)build_range(&goal->reduction->front, goal->reduction->z).lo;
    double *t = memory_new(goal->count, sizeof *t);
    for (int level = 0; level < LEVELS; level++) {
        const int bits = s->cell_bits + level;
        struct segment segment = {.degree = degree};
        for (int64_t row = 0; row << level < s->cells; row++, segment.begin = segment.end) {
            for (; segment.end < goal->count && (goal->z[segment.end] - lo) >> bits == row;
                 segment.end++)
                t[segment.end - segment.begin] =
                    (double)(goal->z[segment.end] - lo) * power_of_two(-bits) - (double)row;
            const struct fit_problem problem = segment_problem(goal, &segment, t, t, 0);
            const bool has_halves = !level || (s->margin[level - 1][2 * row] > 0 &&
                                               ((2 * row + 1) << (level - 1) >= s->cells ||
                                                s->margin[level - 1][2 * row + 1] > 0));
            s->margin[level][row] = has_halves ? margin_of(context, &problem) : 0;
        }
        context->work += work_of_stretch(goal->count);
    }
    free(t);
}

static void find_reaches(struct zone_survey *s, double margin)
{
    for (int level = 0; level < LEVELS; level++) {
        for (int row = (s->cells - 1) >> level, end = s->cells; row >= 0; row--) {
            end = s->margin[level][row] < margin ? row << level : end;
            s->reach[level][row << level] = end;
        }
    }
}

struct zoning {
    int levels[LAYOUT_MAX_ZONES], starts[LAYOUT_MAX_ZONES], count, rows;
};

/* Tries each way to go on from a zone that has its level and its start. */
static void extend(struct zoning *best, const struct zone_survey *s, struct zoning own, int top,
                   int most)
{
    const int level = own.levels[own.count - 1], start = own.starts[own.count - 1],
              reach = s->reach[level][start];
    const int rows = own.rows;
    own.rows += ((s->cells - 1 - start) >> level) + 1;
    bool has_top = false;
    for (int i = 0; i < own.count; i++)
        has_top |= own.levels[i] == top;
    if (reach == s->cells && has_top && own.count == most &&
        (!best->count || own.rows < best->rows))
        *best = own;
    for (int next = int_max(0, top - MOST_STRETCH); next <= top && own.count < most; next++) {
        const int unit = 1 << int_max(level, next);
        for (int end = (start / unit + 1) * unit; next != level && end <= reach && end < s->cells;
             end += unit) {
            /* Longer rows start as early as they can, and shorter ones as late. */
            if (s->reach[next][end] == end ||
                (next < level ? end + unit <= reach && end + unit < s->cells
                              : end - unit > start && s->reach[next][end - unit] > end))
                continue;
            struct zoning longer = own;
            longer.rows = rows + ((end - start) >> level);
            longer.levels[longer.count] = next;
            longer.starts[longer.count++] = end;
            extend(best, s, longer, top, most);
        }
    }
}

static struct layout *add_zoning(struct layout *list, size_t *count, const struct zone_survey *s,
                                 int top, int zones)
{
    struct zoning best = {0};
    for (int level = int_max(0, top - MOST_STRETCH); level <= top; level++)
        extend(&best, s, (struct zoning){{level}, .count = 1}, top, zones);
    struct layout layout = {.kind = LAYOUT_ZONES,
                            .origin = ORIGIN_LOW,
                            .bits = s->cell_bits + top,
                            .zone_count = best.count};
    for (int i = 0; i < best.count; i++)
        layout.zones[i] = (struct zone_of_rows){(int64_t)best.starts[i] << s->cell_bits,
                                                s->cell_bits + best.levels[i]};
    bool is_new = best.count > 0;
    for (const struct layout *old = list; old && old < list + *count; old++) {
        bool is_same = old->zone_count == layout.zone_count;
        for (int i = 0; i < best.count; i++)
            is_same &= old->zones[i].start == layout.zones[i].start &&
                       old->zones[i].bits == layout.zones[i].bits;
        is_new &= !is_same;
    }
    if (is_new) {
        list = memory_grow(list, *count, sizeof layout);
        list[(*count)++] = layout;
    }
    return list;
}

struct layout *zones_list(size_t *count, struct context *context, const struct goal *goal,
                          int degree)
{
    /* From few rows that leave little for rounding, to more that leave plenty. */
    static const double margins[] = {0.05, 0.2, 0.4, 0.7};
    const struct range z = build_range(&goal->reduction->front, goal->reduction->z);
    struct zone_survey *s = memory_new(1, sizeof *s);
    struct layout *list = NULL;
    s->cell_bits = int_max(0, real_bit_length(z.hi - z.lo) - FINEST_ROW_BITS);
    s->cells = (int)((int64_t)(z.hi - z.lo) >> s->cell_bits) + 1;
    judge_rows(s, context, goal, degree);
    *count = 0;
    for (size_t i = 0; i < COUNT_OF(margins); i++) {
        find_reaches(s, margins[i]);
        for (int top = 1; top < LEVELS; top++)
            for (int zones = 2; zones <= LAYOUT_MAX_ZONES; zones++)
                list = add_zoning(list, count, s, top, zones);
    }
    free(s);
    return list;
}
