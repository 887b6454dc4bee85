/* Accounts for each number in a table that is no point: it is spare, a heading or a note. */
#include "read/table/columns.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"

static const char thousands_fix[] = "write no thousands separator and write decimals with a point, "
                                    "or separate the cells with semicolons";

static bool refuse_row(const struct table_layout *layout, const struct row *row, const char *cause,
                       const char *fix)
{
    reading_fault(layout->r, row->line, "%s", cause);
    return problem_fix(layout->r->problem, "%s", fix);
}

static bool has_points_as_marks(const struct table_layout *layout)
{
    struct picks all = {0};
    for (size_t i = 0; i < layout->count; i++)
        picks_see_row(&all, layout->sheet, layout->points[i]);
    return (all.other_marks & (MARK_POINT | MARK_MAYBE_POINT)) != 0;
}

/* A comma or a space within a number, or an empty cell among spaces, would shift the columns. */
static bool check_widths(const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const bool is_ragged = layout->least_width < layout->most_width;
    const bool is_headed = layout->heading && !layout->heading->is_comment;
    const int allowed = sheet->separator != ',' || !is_headed       ? layout->least_width
                        : is_ragged || !has_points_as_marks(layout) ? layout->heading->count
                                                                    : INT32_MAX;
    for (size_t i = 0; i < layout->count && (sheet->has_no_gaps || sheet->separator == ','); i++) {
        const struct row *row = layout->points[i];
        const bool fills_blocks =
            layout->block && (layout->most_width - row->width) % layout->block == 0;
        if (!fills_blocks && (row->width > allowed || (layout->block && sheet->has_no_gaps)))
            return refuse_row(layout, row,
                              sheet->has_no_gaps ? "this row has more numbers than another, so "
                                                   "spaces cannot tell the columns apart"
                                                 : "this row has more numbers than the table has "
                                                   "columns, so a comma may be within a number",
                              thousands_fix);
    }
    return true;
}

/* Whether two cells would be one number, if the separator between them marked thousands. */
static bool may_be_one_number(const struct sheet *sheet, const struct row *row, int column)
{
    static const char digits[] = "0123456789";
    const char *left = sheet_text(sheet, row, column), *right = sheet_text(sheet, row, column + 1);
    left += strcspn(left, digits); /* a sign, in any spelling */
    return sheet_has_number(sheet, row, column) && left[-1] != '.' && *left != '0' &&
           strspn(left, digits) == strlen(left) && strlen(left) - 1 < 3 &&
           strspn(right, digits) == 3;
}

static bool check_thousands(const struct table_layout *layout)
{
    const struct sheet *sheet = layout->sheet;
    const bool is_counted = heading_fewest_names(layout) >= layout->most_width;
    if ((sheet->separator != BY_SPACES && sheet->separator != ',') || is_counted || layout->block ||
        layout->least_width < 3)
        return true;
    for (int column = 0; column <= int_max(layout->columns[0], layout->columns[1]); column++) {
        bool may_be = true;
        for (size_t i = 0; i < layout->count && may_be; i++)
            may_be = may_be_one_number(sheet, layout->points[i], column);
        if (may_be) {
            reading_fault(layout->r, layout->points[0]->line,
                          "\"%s%c%s\" may be two numbers, or one with its thousands marked",
                          sheet_text(sheet, layout->points[0], column), sheet->separator,
                          sheet_text(sheet, layout->points[0], column + 1));
            return problem_fix(layout->r->problem,
                               "write no thousands separator; or, if these are two columns, add a "
                               "heading with a name for each column");
        }
    }
    return true;
}

/* "SoC, 0, 25, 45" heads its columns with numbers. */
static bool is_numbered_heading(const struct table_layout *layout, const struct row *row)
{
    const char *first = sheet_text(layout->sheet, row, 0);
    return !layout->heading && layout->count > 1 && row->numbers >= 2 && row <= layout->points[0] &&
           row + 1 >= layout->points[0] && sheet_has_number(layout->sheet, layout->points[1], 0) &&
           !sheet_has_number(layout->sheet, row, 0) && *first != '#' && !figures_are_damaged(first);
}

/* For a row that has no point in the block from column `from`. */
static bool check_row(const struct table_layout *layout, const struct row *row, int from)
{
    const struct sheet *sheet = layout->sheet;
    const char *texts[2];
    int numbers = 0, damaged = 0, odd = 0;
    for (int side = 1; side >= 0; side--) {
        texts[side] = sheet_text(sheet, row, from + layout->columns[side]);
        const bool is_number = sheet_has_number(sheet, row, from + layout->columns[side]);
        numbers += is_number;
        damaged += figures_are_damaged(texts[side]);
        odd = !is_number && (side || !figures_are_damaged(texts[1]) ||
                             figures_are_damaged(texts[0]) || odd == 0)
                  ? side
                  : odd;
    }
    const bool is_among = row > layout->points[0] && row < layout->points[layout->count - 1];
    /* A dash is an empty cell, unless it is the sign of the next. */
    const bool is_blank = strspn(texts[odd], "-") == strlen(texts[odd]) &&
                          !(sheet->has_no_gaps && !from && row->numbers >= layout->least_width);
    /* Outside the points, words before a number are a note such as "R25, 10000". */
    const bool is_note =
        (layout->heading && row < layout->heading) ||
        (!is_among && isalpha((unsigned char)*sheet_text(sheet, row, 0)) &&
         !figures_are_damaged(sheet_text(sheet, row, 0)) && row > layout->points[0]);
    const struct place place = reading_place(layout->r, row->line);
    if (numbers && (is_blank || is_note)) {
        warnings_add(layout->r->warnings, place,
                     "column %d has no number here, so this row is left out",
                     from + layout->columns[odd] + 1);
    } else if (!is_note && (numbers || damaged == 2 || (damaged && is_among))) {
        reading_fault(layout->r, row->line, "\"%.80s\" in column %d is not a number", texts[odd],
                      from + layout->columns[odd] + 1);
        return problem_fix(
            layout->r->problem, "%s",
            *texts[odd] == '('
                ? "write a negative number with a minus sign, and any other without brackets"
                : "correct it, or start the line with #");
    } else if (!from && (row->numbers >= 2 || (damaged && row > layout->points[0]))) {
        warnings_add(layout->r->warnings, place,
                     "this row has digits but no point, and is left out");
    }
    return true;
}

bool leftovers_check(const struct table_layout *layout)
{
    if (is_numbered_heading(layout, layout->points[0]))
        return refuse_row(layout, layout->points[0], "this row may be a point, or a heading",
                          "if it is a heading, give its names as \"x\" and \"y\"; if not, start it "
                          "with a number");
    for (const struct row *row = layout->begin; row < layout->end; row++) {
        const bool is_preamble = layout->heading && row < layout->heading &&
                                 (row->numbers < 2 || layout->sheet->separator == '|');
        if (row->is_comment || row == layout->heading || is_numbered_heading(layout, row) ||
            is_preamble)
            continue;
        for (int from = 0; !from || (layout->block && from < row->width);
             from += layout->block ? layout->block : 1)
            if (!layout_has_point(layout, row, from) && !check_row(layout, row, from))
                return false;
    }
    return check_widths(layout) && check_thousands(layout);
}
