/* Which columns are meant, and whether a heading can be trusted to stand over them. */
#include "read/table/columns.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "read/table/units.h"

/* Whether a heading has more cells than the numbers just below it. */
static bool is_overfull(const struct sheet *sheet, const struct row *heading)
{
    enum { MOST_LINES = 3 }; /* of a heading, with its units and its rule */
    for (const struct row *row = heading + 1;
         row < sheet->row + sheet->row_count && row <= heading + MOST_LINES; row++)
        if (row->numbers)
            return heading->count > row->count;
    return false;
}

static bool may_continue_name(const struct sheet *sheet, const struct row *row, int cell)
{
    const char *text = sheet_text(sheet, row, cell);
    return sheet->separator == BY_SPACES && cell > 0 && strlen(text) > 1 && unit_is_known(text) &&
           !unit_is_known(sheet_text(sheet, row, cell - 1)) &&
           !strpbrk(sheet_text(sheet, row, cell - 1), "([");
}

/* Among spaces, "Temp °C" is two cells and one name. "Temp Ohms" may be one name or two. */
static bool continues_name(const struct sheet *sheet, const struct row *row, int cell)
{
    return may_continue_name(sheet, row, cell) &&
           (is_overfull(sheet, row) || text_starts_with(sheet_text(sheet, row, cell), "\u00B0"));
}

int heading_fewest_names(const struct table_layout *layout)
{
    int count = 0;
    for (int cell = 0; layout->heading && cell < layout->heading->count; cell++)
        count += !may_continue_name(layout->sheet, layout->heading, cell);
    return count;
}

/* The column that a heading's cell stands over. */
static int column_of(const struct sheet *sheet, const struct row *row, int cell)
{
    int column = -1;
    for (int i = 0; i <= cell; i++)
        column += !continues_name(sheet, row, i);
    return column;
}

static int count_names(const struct sheet *sheet, const struct row *row)
{
    return column_of(sheet, row, row->count - 1) + 1;
}

void heading_add_name(struct text *name, const struct table_layout *layout, int column)
{
    const struct row *row = layout->heading;
    for (int cell = 0, at = -1; row && cell < row->count && at <= column; cell++) {
        at += !continues_name(layout->sheet, row, cell);
        if (at == column)
            text_printf(name, "%s%s", name->length ? " " : "",
                        sheet_text(layout->sheet, row, cell));
    }
}

struct heading_match {
    enum match match;
    const struct row *row;
    int cell, count;
};

static void look_in_row(struct heading_match *finding, const struct sheet *sheet,
                        const struct row *row, const char *wanted)
{
    for (int cell = 0; cell < row->count && wanted; cell++) {
        enum match own = name_match(sheet_text(sheet, row, cell), wanted);
        if (!own && cell + 1 < row->count && continues_name(sheet, row, cell + 1)) {
            struct text both = {0};
            text_printf(&both, "%s %s", sheet_text(sheet, row, cell),
                        sheet_text(sheet, row, cell + 1));
            own = name_match(both.data, wanted);
            text_clear(&both);
        }
        /* Of equal matches, the one nearest the numbers is the heading and the other a title. */
        if (own > finding->match || (own && own == finding->match && row > finding->row))
            *finding = (struct heading_match){own, row, cell, 1};
        else
            finding->count += own && own == finding->match;
    }
}

static bool is_missing(const struct table_layout *layout, const struct heading_match *finding,
                       int side)
{
    return !finding->match && !layout->r->file->columns[side].number &&
           side != reading_index_side(layout->r);
}

/* The first rows of words that have all the names, above some numbers; or else the first with one.
 */
static void find_names(struct heading_match best[2], const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const struct table_column *wanted = layout->r->file->columns;
    struct heading_match found[2] = {{0}};
    bool has_seen_points = false;
    for (const struct row *row = sheet->row; row < sheet->row + sheet->row_count; row++) {
        const bool has_match = found[0].match || found[1].match;
        if (row->numbers >= 2 && has_match) {
            if (!is_missing(layout, &found[0], 0) && !is_missing(layout, &found[1], 1))
                break;
            if (!best[0].match && !best[1].match)
                memcpy(best, found, sizeof found);
            found[0] = found[1] = (struct heading_match){0};
        }
        /* "2" may be a column's name, but only above the numbers. */
        for (int side = 0;
             side < 2 && (row->numbers < row->count || (!has_seen_points && !wanted[side].number));
             side++)
            if (!wanted[side].number || !has_seen_points)
                look_in_row(&found[side], sheet, row, wanted[side].header);
        has_seen_points |= row->numbers >= 2 && found[0].row != row && found[1].row != row;
    }
    if (found[0].match || found[1].match)
        memcpy(best, found, sizeof found);
}

static bool refuse_name(const struct table_layout *layout, int side)
{
    const struct sheet *sheet = layout->sheet;
    bool has_numbers = false;
    for (size_t i = 0; i < sheet->row_count; i++)
        has_numbers |= sheet->row[i].numbers > (reading_index_side(layout->r) < 0);
    if (!has_numbers) {
        reading_fault(layout->r, 0, "fpgen finds no table in this file");
        return problem_fix(layout->r->problem,
                           "give one point per row, or one array in C, Python or assembler");
    }
    struct text seen = {0};
    for (const struct row *row = sheet->row;
         row < sheet->row + sheet->row_count && seen.length < PROBLEM_TEXT_SIZE &&
         (row->numbers < 2 || sheet->separator == '|');
         row++)
        for (int cell = 0; row->count > 1 && row->numbers < 2 && cell < row->count &&
                           seen.length < PROBLEM_TEXT_SIZE;
             cell++)
            if (*sheet_text(sheet, row, cell))
                text_printf(&seen, "%s\"%.80s\"", seen.length ? ", " : "",
                            sheet_text(sheet, row, cell));
    reading_fault(layout->r, 0, "no column has the heading \"%.80s\"",
                  layout->r->file->columns[side].header);
    problem_set_fix(layout->r->problem, "give the curve's %c as a column's number, from 1%s%.800s",
                    "xy"[side], seen.length ? ", or as one of " : "", text_string(&seen));
    text_clear(&seen);
    return false;
}

/* A row from the midst of the numbers; NULL if there is none. */
static const struct row *typical_row(const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const struct row *first = layout->heading ? layout->heading + 1 : sheet->row, *typical = NULL;
    /* The first rows may be notes, and a later table may be of another width. */
    enum { ROWS_SEEN = 3 };
    int seen = 0;
    for (const struct row *row = first; row < sheet->row + sheet->row_count && seen < ROWS_SEEN;
         row++)
        if (row->numbers > (layout->index < 0) && (!typical || row->numbers >= typical->numbers) &&
            ++seen)
            typical = row;
    return typical;
}

/* A number counts the file's own columns, with lone units and empty ones, if it finds numbers so.
 */
static void follow_places(struct table_layout *layout, const struct row *row,
                          const bool is_numbered[2])
{
    int columns[2] = {layout->columns[0], layout->columns[1]};
    for (int side = 0; side < 2; side++) {
        if (!is_numbered[side])
            continue;
        for (columns[side] = 0;
             columns[side] < row->count &&
             sheet_cell(layout->sheet, row, columns[side]).place != layout->columns[side];)
            columns[side]++;
        if (!sheet_has_number(layout->sheet, row, columns[side]))
            return;
    }
    for (int side = 0; side < 2; side++) {
        if (columns[side] != layout->columns[side] &&
            sheet_has_number(layout->sheet, row, layout->columns[side]))
            warnings_add(
                layout->r->warnings, reading_place(layout->r, row->line),
                "column %d is \"%.80s\" here, since units and empty cells count as columns",
                layout->columns[side] + 1, sheet_text(layout->sheet, row, columns[side]));
        layout->columns[side] = columns[side];
    }
}

bool heading_find_columns(struct table_layout *layout)
{
    const struct reading *r = layout->r;
    struct heading_match found[2] = {{0}};
    bool is_numbered[2] = {false, false};
    find_names(found, layout);
    layout->index = reading_index_side(r);
    layout->index = layout->index >= 0 && found[layout->index].match ? -1 : layout->index;
    for (int side = 0; side < 2; side++) {
        const struct heading_match *f = &found[side];
        if (is_missing(layout, f, side))
            return refuse_name(layout, side);
        layout->columns[side] = f->match ? column_of(layout->sheet, f->row, f->cell)
                                         : r->file->columns[side].number - 1;
        is_numbered[side] = !f->match && side != layout->index;
        layout->namesake = f->count > 1 ? f->row : layout->namesake;
        if (f->match && (!layout->heading || f->row > layout->heading))
            layout->heading = f->row;
    }
    layout->is_named = layout->heading != NULL;
    if (layout->index >= 0 ? r->file->columns[!layout->index].is_default
                           : layout->columns[0] == layout->columns[1]) {
        reading_fault(r, layout->heading ? layout->heading->line : 0,
                      layout->index >= 0
                          ? "the table has several columns that could go with the index"
                          : "x and y are the same column");
        return problem_fix(r->problem, "give the curve both \"x\" and \"y\"");
    }
    const struct row *typical = typical_row(layout);
    if (typical)
        follow_places(layout, typical, is_numbered);
    if (layout->index >= 0)
        layout->columns[layout->index] = layout->columns[!layout->index];
    struct figures figures;
    for (int side = 0; side < 2 && typical; side++)
        if (figures_read(&figures, sheet_text(layout->sheet, typical, layout->columns[side])))
            memcpy(layout->units[side], figures.unit, UNIT_SIZE);
    return true;
}

/* A printed data frame has the rows' own numbers in a first column with no name. */
static bool starts_with_row_numbers(const struct table_layout *layout)
{
    const double first = sheet_cell(layout->sheet, layout->points[0], 0).value;
    bool counts = layout->count > 2 && layout->least_width > 2 && (first == 0 || first == 1);
    for (size_t i = 0; i < layout->count; i++)
        counts &= sheet_has_number(layout->sheet, layout->points[i], 0) &&
                  sheet_cell(layout->sheet, layout->points[i], 0).value == first + (double)i;
    return counts;
}

static bool refuse_misfit(const struct table_layout *layout, int names, int cells)
{
    const struct sheet *sheet = layout->sheet;
    const struct row *first = layout->points[0];
    struct text numbers = {0};
    for (int column = 0; column < first->count && numbers.length < PROBLEM_TEXT_SIZE / 2; column++)
        text_printf(&numbers, "%s%d is %.20s", column ? ", " : "",
                    sheet_cell(sheet, first, column).place + 1, sheet_text(sheet, first, column));
    reading_fault(
        layout->r, layout->heading->line,
        "this heading has %d names over %d columns, so a name may be above the wrong column", names,
        cells);
    problem_set_fix(layout->r->problem, "give \"x\" and \"y\" as numbers; on line %d, column %s",
                    first->line, numbers.data);
    text_clear(&numbers);
    return false;
}

bool heading_check(const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const struct row *heading = layout->heading;
    if (!heading)
        return true;
    if (layout->namesake && !layout->block) {
        reading_fault(layout->r, layout->namesake->line,
                      "2 columns or more have the name that the curve gives");
        return problem_fix(layout->r->problem, "give \"x\" and \"y\" as columns' numbers, from 1");
    }
    const int names = count_names(sheet, heading), width = layout->most_width;
    const bool lacks_first = names == width - 1 || !*sheet_text(sheet, heading, 0);
    if (lacks_first && starts_with_row_numbers(layout) &&
        (reading_is_plain(layout->r) || (layout->is_named && names < width)))
        return refuse_misfit(layout, names - (names == width), width);
    /* Words after the last number may have names too. */
    int cells = 0;
    for (size_t i = 0; i < layout->count; i++)
        cells = int_max(cells, layout->points[i]->count);
    return !layout->is_named || !sheet->has_no_gaps || names == width || names == cells ||
           refuse_misfit(layout, names, width);
}
