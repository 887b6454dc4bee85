/* A long table is often printed as several blocks, side by side. */
#include "read/table/columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum { MOST_BLOCK_WIDTH = 16 };

/* Without a repeated heading, x may leap no further between blocks than this many of its steps. */
#define MOST_LEAP 2.5

static bool repeats_heading(const struct table_layout *layout, int block)
{
    bool repeats = layout->heading != NULL;
    for (int side = 0; side < 2 && repeats; side++) {
        struct text names[2] = {{0}};
        for (int i = 0; i < 2; i++)
            heading_add_name(&names[i], layout, layout->columns[side] + i * block);
        repeats = names[0].length && strcmp(names[0].data, text_string(&names[1])) == 0;
        text_clear(&names[0]);
        text_clear(&names[1]);
    }
    return repeats;
}

struct block_trend {
    size_t count;
    int reversals;
    double longest_step;
    bool is_even; /* one of the columns goes in equal steps */
};

/* Of the points in the blocks up to a width, in the order of the first of the two columns. */
static struct block_trend follow(const struct table_layout *layout, int block, int width)
{
    const int x = int_min(layout->columns[0], layout->columns[1]),
              y = int_max(layout->columns[0], layout->columns[1]);
    double(*pairs)[2] = NULL;
    struct block_trend course = {0};
    for (size_t i = 0; i < layout->count; i++) {
        const struct row *row = layout->points[i];
        for (int from = 0; from < int_min(width, row->count); from += block) {
            if (!layout_has_point(layout, row, from))
                continue;
            pairs = memory_grow(pairs, course.count, sizeof *pairs);
            pairs[course.count][0] = sheet_cell(layout->sheet, row, from + x).value;
            pairs[course.count++][1] = sheet_cell(layout->sheet, row, from + y).value;
        }
    }
    course.reversals = course_count_reversals(pairs, course.count);
    for (size_t i = 1; i < course.count; i++)
        course.longest_step = real_max(course.longest_step, pairs[i][0] - pairs[i - 1][0]);
    for (size_t side = 0; side < 2 && pairs; side++)
        course.is_even |= course_is_even((double *)pairs + side, 2 * course.count - side, 2);
    free(pairs);
    return course;
}

/* Under the same heading, the blocks are one table unless they have two values for one x. */
static bool goes_on(const struct table_layout *layout, int block, bool is_headed)
{
    const struct block_trend first = follow(layout, block, block),
                             all = follow(layout, block, layout->most_width);
    if (all.count == first.count || all.reversals < 0)
        return false;
    return is_headed || (first.count > 2 && !all.reversals &&
                         all.longest_step <= MOST_LEAP * first.longest_step);
}

/* Under other names, they may be spare columns. */
static bool doubt(const struct table_layout *layout, int block)
{
    const struct reading *r = layout->r;
    const int x = block + layout->columns[0] + 1, y = block + layout->columns[1] + 1;
    if (layout->is_named) {
        warnings_add(r->warnings, reading_place(r, layout->heading->line),
                     "the table seems to continue in columns %d and %d, which are left out; to "
                     "read them too, give them the same names as the first",
                     x, y);
        return true;
    }
    reading_fault(r, layout->heading->line,
                  "the table seems to continue in columns %d and %d, under other names", x, y);
    return problem_fix(r->problem, "to read them too, give them the same names as the first; to "
                                   "leave them out, give \"x\" and \"y\" as names");
}

bool blocks_find(struct table_layout *layout)
{
    const int least = int_max(layout->columns[0], layout->columns[1]) + 1;
    for (int is_headed = 1; is_headed >= 0 && layout->index < 0; is_headed--) {
        for (int block = least; block <= MOST_BLOCK_WIDTH && block + least <= layout->most_width;
             block++) {
            if ((is_headed && !repeats_heading(layout, block)) ||
                !goes_on(layout, block, is_headed))
                continue;
            if (!is_headed && layout->heading && layout->heading->count > block)
                return doubt(layout, block);
            if (!is_headed && !layout->heading &&
                !follow(layout, block, layout->most_width).is_even) {
                reading_fault(
                    layout->r, layout->points[0]->line,
                    "the table may continue in columns %d and %d, or those may be other data",
                    block + layout->columns[0] + 1, block + layout->columns[1] + 1);
                return problem_fix(layout->r->problem,
                                   "add a heading, with the same names over the columns that go "
                                   "together, and give \"x\" and \"y\" as names");
            }
            layout->block = block;
            return true;
        }
    }
    return true;
}
