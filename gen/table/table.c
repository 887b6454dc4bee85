/* Decides of each row whether it is a point, and passes over none with numbers in silence. */
#include "table/table.h"

#include "base/decode.h"
#include "base/number.h"
#include "table/figures.h"
#include "table/header.h"
#include "table/rows.h"

struct reading {
    const struct table_file *file;
    struct header header;
    struct rows rows;
    unsigned marks[2], all_marks; /* of the numbers in each of the two columns, and in any */
    int least_width, most_width;  /* of the rows that are points */
    size_t count;                 /* of those */
    int words_line;               /* of the last row of mere words above them */
    struct warnings *warnings;
    struct problem *problem;
};

static struct place here(const struct reading *r)
{
    return (struct place){.line = r->rows.line, .file = r->file->path};
}

static const char *cell_of(const struct reading *r, int side)
{
    return rows_cell(&r->rows, r->header.columns[side]);
}

static bool refuse_cell(const struct reading *r, int side, const char *cause, const char *fix)
{
    problem_set(r->problem, STATUS_BAD_INPUT, here(r), "\"%.80s\" in column %d %s",
                cell_of(r, side), r->header.columns[side] + 1, cause);
    return problem_fix(r->problem, "%s", fix);
}

static bool refuse(const struct reading *r, const char *cause, const char *fix)
{
    problem_set(r->problem, STATUS_BAD_INPUT, here(r), "%s", cause);
    return problem_fix(r->problem, "%s", fix);
}

static bool is_point(struct figures figures[2], const struct reading *r)
{
    return !r->rows.is_comment && r->rows.line > r->header.line &&
           figures_read(&figures[0], cell_of(r, 0)) && figures_read(&figures[1], cell_of(r, 1));
}

static bool survey(struct reading *r)
{
    for (struct figures figures[2]; rows_next(&r->rows);) {
        if (r->rows.has_open_quote)
            return refuse(r, "a quote on this line is never closed", "close it, or remove it");
        int width;
        if (!rows_count_numbers(&r->rows, &width) && !r->count)
            r->words_line = r->rows.line;
        if (!is_point(figures, r))
            continue;
        if (++r->count > TABLE_MAX_POINTS)
            return refuse(r, "the table has over 100,000 rows",
                          "keep every tenth row, or average them");
        r->least_width = r->count > 1 ? int_min(r->least_width, width) : width;
        r->most_width = int_max(r->most_width, width);
        r->marks[0] |= figures[0].marks;
        r->marks[1] |= figures[1].marks;
        for (int column = 0; column < width; column++)
            r->all_marks |= figures_read(figures, rows_cell(&r->rows, column)) ? figures->marks : 0;
    }
    return true;
}

/* A comma or a space within a number, or an empty cell among spaces, would shift the columns. */
static bool check_width(const struct reading *r)
{
    int width;
    (void)rows_count_numbers(&r->rows, &width);
    const bool is_ragged = r->least_width < r->most_width;
    if (r->rows.separator == ' ' && width > r->least_width)
        return refuse(
            r, "this row has more numbers than another, so spaces cannot tell the columns apart",
            "part the cells with tabs or semicolons, and leave thousands unmarked");
    const bool has_points = r->all_marks & (MARK_POINT | MARK_MAYBE_POINT);
    const bool is_too_wide = r->header.width ? width > r->header.width && (is_ragged || !has_points)
                                             : width > r->least_width;
    if (r->rows.separator == ',' && is_too_wide)
        return refuse(r,
                      "this row has more numbers than the table has columns, so a comma may be "
                      "within a number",
                      "write decimals with a point and leave thousands unmarked, or part the cells "
                      "with semicolons");
    return true;
}

/* '\0' where the table does not show it. */
static char decimal_mark(const struct reading *r, int side, unsigned own)
{
    const unsigned sure = MARK_POINT | MARK_COMMA;
    const unsigned marks = r->marks[side] & sure ? r->marks[side] : r->all_marks;
    const char mark = (marks & sure) == MARK_COMMA ? ',' : '.';
    if (own & sure || !own)
        return own & MARK_COMMA ? ',' : '.';
    /* The other mark counts as parting thousands only where some number plainly has it so. */
    const bool agrees =
        own == (mark == ',' ? MARK_MAYBE_COMMA : MARK_MAYBE_POINT) || marks & MARK_GROUPED;
    if (marks & sure)
        return (char)((marks & sure) != sure && agrees ? mark : '\0');
    /* Semicolons are what a spreadsheet writes where the comma is the decimal mark. */
    return own == MARK_MAYBE_POINT && r->rows.separator != ';' && !(marks & MARK_MAYBE_COMMA)
               ? '.'
               : '\0';
}

static bool take_point(struct points *points, const struct reading *r,
                       const struct figures figures[2])
{
    struct point *point = points_add(points, here(r));
    for (int side = 0; side < 2; side++) {
        const char mark = decimal_mark(r, side, figures[side].marks);
        if (!mark)
            return refuse_cell(
                r, side, "may have a decimal mark or a thousands separator",
                "leave thousands unmarked; or, if these are decimals, add a 0 to one of them");
        if (!figures_value(side ? point->y : point->x, &figures[side], mark))
            return refuse_cell(r, side, "is out of range", "keep numbers from 1e-300 to 1e299");
    }
    return check_width(r);
}

static bool pass_over(const struct reading *r, size_t points_so_far)
{
    int width, numbers = 0, damaged = 0;
    bool is_number[2];
    for (int side = 0; side < 2; side++) {
        numbers += is_number[side] = figures_read(&(struct figures){0}, cell_of(r, side));
        damaged += figures_are_damaged(cell_of(r, side));
    }
    const int odd = is_number[0] || (!is_number[1] && !figures_are_damaged(cell_of(r, 0)));
    const bool is_lone = !*cell_of(r, 0) || !*cell_of(r, 1);
    if (r->rows.is_comment || r->rows.line == r->header.line)
        return true;
    if (r->rows.line < r->header.line) {
        if (rows_count_numbers(&r->rows, &width) >= 2)
            warnings_add(r->warnings, here(r),
                         "these numbers stand above the header, and are left out");
        return true;
    }
    /* Above the header, a word beside a number is a note such as "R25, 10000". */
    const bool is_note = r->rows.line < r->words_line;
    if (numbers && (is_lone || is_note))
        warnings_add(r->warnings, here(r), "column %d has no number here, so this row is left out",
                     r->header.columns[odd] + 1);
    else if (numbers || damaged == 2 || (damaged && points_so_far && points_so_far < r->count))
        return refuse_cell(r, odd, "is no number",
                           "mend it, or start the line with #; units belong in the header");
    else if (damaged && points_so_far)
        warnings_add(r->warnings, here(r), "this row has figures but no point, and is left out");
    return true;
}

static bool read_rows(struct points *points, struct reading *r, const char *text)
{
    const char separator = rows_find_separator(text);
    rows_init(&r->rows, text, separator);
    bool ok = header_find(&r->header, r->file, text, separator, r->problem) && survey(r);
    rows_clear(&r->rows);
    rows_init(&r->rows, text, separator);
    for (struct figures figures[2]; ok && rows_next(&r->rows);)
        ok = is_point(figures, r) ? take_point(points, r, figures)
                                  : !r->count || pass_over(r, points->count);
    rows_clear(&r->rows);
    if (!ok || r->count)
        return ok;
    problem_set(r->problem, STATUS_BAD_INPUT, (struct place){.file = r->file->path},
                "no row has numbers in both column %d and column %d", r->header.columns[0] + 1,
                r->header.columns[1] + 1);
    return problem_fix(r->problem, "give one point a row, with commas, semicolons, tabs or spaces "
                                   "between plain numbers; check the curve's \"x\" and \"y\"");
}

bool table_read(struct points *points, const struct table_file *file, struct warnings *warnings,
                struct problem *problem)
{
    struct reading reading = {.file = file, .warnings = warnings, .problem = problem};
    struct text utf8 = {0};
    bool ok = false;
    if (file->size > TABLE_MAX_BYTES)
        (void)refuse(&reading, "the table is over 10 MB", "keep fewer rows or columns");
    else if (!decode_text(&utf8, file->bytes, file->size))
        (void)refuse(&reading, "the table is not text in UTF-8, UTF-16 or Windows-1252",
                     "save it from the spreadsheet as CSV");
    else
        ok = read_rows(points, &reading, text_string(&utf8));
    text_clear(&utf8);
    return ok;
}
