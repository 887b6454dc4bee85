/* A file may have several tables, each under its own heading. This finds the one that is meant. */
#include "read/table/columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum {
    MOST_PARTS = 64,
    MOST_STRAYS = 2, /* rows of numbers above a heading, such as a sensor's constants */
};

struct section {
    const struct row *heading, *begin, *end;
    size_t count;
    double before, last; /* its last two x */
};

struct sections {
    struct section item[MOST_PARTS];
    int count;
    int8_t *of_row; /* from 1 for a point; else 0 */
};

static bool has_coordinate(const struct table_layout *layout, const struct row *row, int side,
                           int from)
{
    const int column = from + layout->columns[side];
    struct figures figures;
    return sheet_has_number(layout->sheet, row, column) ||
           (!row->is_comment && sheet_cell(layout->sheet, row, column).kind == CELL_ODD_UNIT &&
            figures_read(&figures, sheet_text(layout->sheet, row, column)) &&
            strcmp(figures.unit, layout->units[side]) == 0);
}

bool layout_has_point(const struct table_layout *layout, const struct row *row, int from)
{
    return row != layout->heading && has_coordinate(layout, row, 0, from) &&
           has_coordinate(layout, row, 1, from);
}

static bool may_be_heading(const struct table_layout *layout, const struct row *row)
{
    return row == layout->heading || (row->count > 1 && 2 * row->numbers < row->count &&
                                      !sheet_has_number(layout->sheet, row, layout->columns[0]) &&
                                      !sheet_has_number(layout->sheet, row, layout->columns[1]));
}

static bool repeats(const struct table_layout *layout, const struct row *row,
                    const struct row *heading)
{
    bool is_same = heading != NULL;
    for (int side = 0; side < 2 && is_same; side++)
        is_same = strcmp(sheet_text(layout->sheet, row, layout->columns[side]),
                         sheet_text(layout->sheet, heading, layout->columns[side])) == 0;
    return is_same;
}

/* Of the rows of words above a point: the config's, or else the first that is as wide as the point.
 */
static const struct row *choose_heading(const struct table_layout *layout, const struct row *from,
                                        const struct row *point)
{
    const struct row *chosen = NULL;
    for (const struct row *row = from; row < point; row++) {
        /* A comment serves only where no row of names follows it. */
        const bool fits = chosen && !chosen->is_comment &&
                          (layout->sheet->has_no_gaps ? chosen->count == point->count
                                                      : chosen->count >= point->width);
        if (row == layout->heading)
            return row;
        if (may_be_heading(layout, row) && !fits &&
            (!row->is_comment || (row->count == point->count && from == layout->sheet->row)))
            chosen = row;
    }
    return chosen;
}

/* The part that a point belongs to, after the rows from `from` that are none. */
static struct section *find_part(struct sections *parts, const struct table_layout *layout,
                                 struct section *current, const struct row *from,
                                 const struct row *point)
{
    const struct row *heading = choose_heading(layout, from, point);
    const double x = sheet_cell(layout->sheet, point, layout->columns[0]).value;
    if (current && !heading)
        return current;
    for (struct section *part = parts->item;
         part < parts->item + parts->count && heading != layout->heading; part++)
        for (const struct row *row = from; row < point; row++)
            if (repeats(layout, row, part->heading))
                return part;
    /* Words between two points are only a note if x goes on as before. */
    if (current && heading != layout->heading && layout->sheet->separator != '|' &&
        current->count > 1 && (x - current->last) * (current->last - current->before) > 0 &&
        (heading->count != point->count || !current->heading || layout->sheet->has_no_gaps))
        return current;
    if (current)
        current->end = heading;
    if (parts->count == MOST_PARTS)
        return NULL;
    parts->item[parts->count] =
        (struct section){.heading = heading, .begin = current ? heading : from};
    return &parts->item[parts->count++];
}

static bool find_parts(struct sections *parts, const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const struct row *from = sheet->row;
    struct section *current = NULL;
    for (const struct row *row = sheet->row; row < sheet->row + sheet->row_count; row++) {
        if (row->has_open_quote) {
            reading_fault(layout->r, row->line, "a quote on this line is never closed");
            return problem_fix(layout->r->problem, "close it, or remove it");
        }
        if (!layout_has_point(layout, row, 0))
            continue;
        if (!(current = find_part(parts, layout, current, from, row))) {
            reading_fault(layout->r, row->line, "the file has over %d tables", MOST_PARTS);
            return problem_fix(layout->r->problem,
                               "copy the one that you need into a file of its own");
        }
        current->count++;
        current->before = current->last;
        current->last = sheet_cell(sheet, row, layout->columns[0]).value;
        current->end = sheet->row + sheet->row_count;
        parts->of_row[row - sheet->row] = (int8_t)(current - parts->item + 1);
        from = row + 1;
    }
    return true;
}

/* Shows the cells of a row from the midst of the file. */
static void refuse_pointless(const struct table_layout *layout)
{
    const struct row *row = &layout->sheet->row[layout->sheet->row_count / 2];
    reading_fault(
        layout->r, row->line,
        "no row has numbers in both column %d and column %d; here they are \"%.80s\" and \"%.80s\"",
        layout->columns[0] + 1, layout->columns[1] + 1,
        sheet_text(layout->sheet, row, layout->columns[0]),
        sheet_text(layout->sheet, row, layout->columns[1]));
    problem_set_fix(
        layout->r->problem,
        "give one point per row, with commas, semicolons, tabs or spaces between the numbers, or "
        "one array in C, Python or assembler; check the curve's \"x\" and \"y\"");
}

static const struct section *choose_part(const struct sections *parts,
                                         const struct table_layout *layout)
{
    const struct section *chosen = NULL;
    for (const struct section *part = parts->item; part < parts->item + parts->count; part++) {
        const bool is_stray = !part->heading && part->count <= MOST_STRAYS && parts->count > 1;
        if (layout->is_named ? part->heading != layout->heading : is_stray)
            continue;
        if (chosen) {
            reading_fault(layout->r, part->begin->line, "a second table starts here");
            problem_set_fix(layout->r->problem,
                            "give \"x\" and \"y\" as the names over the columns that "
                            "you need, or start this line with # if it is only a note");
            return NULL;
        }
        chosen = part;
    }
    if (!chosen)
        refuse_pointless(layout);
    return chosen;
}

static void list_points(struct table_layout *layout, const struct sections *parts,
                        const struct section *part)
{
    const struct sheet *sheet = layout->sheet;
    layout->heading = part->heading;
    layout->begin = part->begin;
    layout->end = part->end;
    layout->points = memory_new(part->count, sizeof(const struct row *));
    layout->least_width = INT32_MAX;
    for (size_t i = 0; i < sheet->row_count; i++) {
        const struct row *row = &sheet->row[i];
        if (parts->of_row[i] == part - parts->item + 1) {
            layout->points[layout->count++] = row;
            /* A spreadsheet's mark of an error holds a number's place. */
            const bool has_mark =
                *sheet_text(sheet, row, row->width) == '#' && row->width < row->count;
            layout->least_width = int_min(layout->least_width, row->width + has_mark);
            layout->most_width = int_max(layout->most_width, row->width);
        } else if (parts->of_row[i] && sheet->separator != '|') {
            warnings_add(layout->r->warnings, reading_place(layout->r, row->line),
                         "these numbers are not under the table's heading, and are left out");
        }
    }
}

bool parts_choose(struct table_layout *layout)
{
    struct sections parts = {.of_row = memory_new(layout->sheet->row_count, sizeof(int8_t))};
    const struct section *part = find_parts(&parts, layout) ? choose_part(&parts, layout) : NULL;
    if (part)
        list_points(layout, &parts, part);
    free(parts.of_row);
    return part != NULL;
}
