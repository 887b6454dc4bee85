/* A point in each row: finds the columns and the table, and then accounts for all else in it. */
#include "read/table/columns.h"

#include <stdlib.h>

static void name_side(const struct table_layout *layout, int side)
{
    struct text name = {0};
    if (layout->is_named || !layout->sheet->has_no_gaps ||
        (layout->heading && layout->heading->count == layout->most_width))
        heading_add_name(&name, layout, layout->columns[side]);
    if (!name.length)
        text_printf(&name, "column %d", layout->columns[side] + 1);
    reading_name(layout->r, side, "%s", name.data);
    text_clear(&name);
}

static bool take_points(const struct table_layout *layout)
{
    struct picks picks[2] = {{0}};
    const int step = layout->block ? layout->block : layout->most_width;
    for (int from = 0; from < layout->most_width; from += step) {
        for (size_t i = 0; i < layout->count && (!from || picks[1].count <= TABLE_MAX_POINTS);
             i++) {
            const struct row *row = layout->points[i];
            if (!from)
                picks_see_row(&picks[0], layout->sheet, row);
            for (int side = 0; side < 2 && layout_has_point(layout, row, from); side++)
                if (side != layout->index)
                    picks_add(&picks[side], layout->sheet, row, from + layout->columns[side]);
        }
    }
    name_side(layout, 0);
    name_side(layout, 1);
    layout->r->summary->shape = layout->block ? "columns side by side" : "columns";
    const bool ok = picks_convert_both(layout->r, picks);
    if (layout->index >= 0)
        reading_count_on(layout->r, layout->index);
    return ok;
}

enum answer columns_read(const struct reading *r, const struct sheet *sheet)
{
    struct table_layout layout = {.r = r, .sheet = sheet};
    const bool ok = heading_find_columns(&layout) && parts_choose(&layout) &&
                    blocks_find(&layout) && leftovers_check(&layout) && heading_check(&layout) &&
                    take_points(&layout);
    free(layout.points);
    return answer_of(ok);
}
