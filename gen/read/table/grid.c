/* A grid, as for a thermocouple: each row has a base, and a heading gives each column's offset. */
#include "read/table/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"

enum { LEAST_OFFSETS = 4 }; /* fewer numbers are in even steps too often by chance */

/* Bases are decimals, which doubles hold only roughly. */
#define TOLERANCE 1e-9

/* A row of offsets in even steps, from 0 or up to it. */
struct offsets {
    const struct row *row; /* NULL if there is none */
    int first, count;      /* of its cells */
    double step;
    bool ends_at_zero;
};

/* One row's cells, and the columns of the offsets that they stand under. */
struct grid_row {
    const struct row *row;
    struct offsets offsets;
    int count, skipped; /* cells after the base; offsets before the first of them */
};

struct grid {
    const struct sheet *sheet;
    struct grid_row *lines;
    size_t count;
    double stride; /* from one base to the next */
};

static bool is_near(double a, double b)
{
    return fabs(a - b) <= TOLERANCE * (fabs(a) + fabs(b));
}

/* The corner above the bases has a word or is empty. Among spaces it may be missing. */
static struct offsets find_offsets(const struct sheet *sheet, const struct row *row)
{
    struct offsets o = {row, row->width - row->numbers, row->numbers, 0, false};
    if (o.count < LEAST_OFFSETS)
        return (struct offsets){0};
    const struct sheet_cell *cells = sheet->cell + row->first + o.first;
    o.step = cells[1].value - cells[0].value;
    o.ends_at_zero = cells[0].value != 0;
    bool is_even = o.step != 0 && (!o.ends_at_zero || cells[o.count - 1].value == 0) &&
                   (o.first || (sheet->has_no_gaps && row + 1 < sheet->row + sheet->row_count &&
                                row[1].numbers != row->numbers));
    for (int i = 0; i < o.count; i++)
        is_even &= cells[i].kind == CELL_NUMBER &&
                   (!i || is_near(cells[i].value - cells[i - 1].value, o.step));
    return is_even ? o : (struct offsets){0};
}

static double base_of(const struct grid *grid, const struct grid_row *line)
{
    return sheet_cell(grid->sheet, line->row, 0).value;
}

/* Whether two bases are a row of offsets apart. The last offset may repeat the next base. */
static bool are_a_row_apart(double distance, struct offsets offsets)
{
    return is_near(distance, fabs(offsets.step) * offsets.count) ||
           is_near(distance, fabs(offsets.step) * (offsets.count - 1));
}

/* Its count is 0 if the row is no line of the grid. */
static struct grid_row make_line(const struct grid *grid, const struct row *row,
                                 struct offsets offsets)
{
    const struct sheet *sheet = grid->sheet;
    struct grid_row line = {row, offsets, row->width - 1, 0};
    const double base = base_of(grid, &line);
    if (row->numbers < 2 || row->width < row->count || !sheet_has_number(sheet, row, 0) ||
        (sheet->has_no_gaps && row->numbers < row->count) ||
        strpbrk(sheet_text(sheet, row, 0), "eE"))
        return (struct grid_row){0};
    /* Some grids repeat the base at the right. */
    if (line.count > 1 &&
        strcmp(sheet_text(sheet, row, 0), sheet_text(sheet, row, line.count)) == 0 &&
        (line.count > offsets.count || offsets.row->count > offsets.row->width))
        line.count--;
    line.skipped = sheet->has_no_gaps && offsets.ends_at_zero ? offsets.count - line.count : 0;
    const double distance =
        grid->count ? fabs(base - base_of(grid, &grid->lines[grid->count - 1])) : 0;
    const bool follows =
        distance == 0 || are_a_row_apart(distance, offsets) ||
        (grid->stride > 0 && is_near(base, grid->stride * round(base / grid->stride)) &&
         row->width > offsets.count);
    return follows && line.count <= offsets.count ? line : (struct grid_row){0};
}

/* False if it is no grid. It gives the first row of numbers that has no place in one, if any. */
static bool find_lines(struct grid *grid, const struct row **stray)
{
    const struct sheet *sheet = grid->sheet;
    struct offsets offsets = {0};
    const struct row *waiting = NULL; /* a stray, if more of the grid follows */
    for (const struct row *row = sheet->row; row < sheet->row + sheet->row_count; row++) {
        const struct offsets own = find_offsets(sheet, row);
        const struct grid_row line =
            offsets.row && !own.row ? make_line(grid, row, offsets) : (struct grid_row){0};
        offsets = own.row ? own : offsets;
        if (line.count) {
            const double distance =
                grid->count
                    ? fabs(base_of(grid, &line) - base_of(grid, &grid->lines[grid->count - 1]))
                    : 0;
            grid->stride = grid->stride > 0 ? grid->stride : distance;
            grid->lines = memory_grow(grid->lines, grid->count, sizeof line);
            grid->lines[grid->count++] = line;
            *stray = *stray ? *stray : waiting;
        } else if (!own.row && offsets.row && row->numbers >= 2 && 2 * row->numbers > row->count) {
            if (!grid->lines || grid->stride == 0)
                return false;
            waiting = waiting ? waiting : row;
            /* Notes come after a line of words. */
            if (!*stray &&
                (row->numbers > offsets.count || row - 1 == grid->lines[grid->count - 1].row))
                *stray = row;
        }
    }
    return grid->lines && grid->stride > 0;
}

static double cell_at_zero(const struct grid *grid, const struct grid_row *line)
{
    return sheet_cell(grid->sheet, line->row, line->offsets.ends_at_zero ? line->count : 1).value;
}

/* Below zero, many grids count down from the base although their offsets have no sign. */
static bool runs_backwards(const struct grid *grid, size_t i)
{
    const struct grid_row *line = &grid->lines[i], *other = NULL;
    for (size_t j = i ? i - 1 : 0; j < grid->count && j <= i + 2 && !other; j++)
        other = base_of(grid, &grid->lines[j]) != base_of(grid, line) ? &grid->lines[j] : NULL;
    if (!other || base_of(grid, line) > 0)
        return false;
    const double along = (sheet_cell(grid->sheet, line->row, line->count).value -
                          sheet_cell(grid->sheet, line->row, 1).value) *
                         line->offsets.step,
                 down = (cell_at_zero(grid, other) - cell_at_zero(grid, line)) *
                        (base_of(grid, other) - base_of(grid, line));
    return along * down < 0 &&
           sheet_cell(grid->sheet, line->offsets.row, line->offsets.row->width - 1).value +
                   sheet_cell(grid->sheet, line->offsets.row, line->offsets.first).value >
               0;
}

/* The order is that of the file: base, offset and cell for each point. */
static bool take_points(const struct reading *r, const struct grid *grid, int side)
{
    const struct sheet *sheet = grid->sheet;
    struct picks bases = {0}, offsets = {0}, cells = {0};
    bool *subtracts = NULL;
    for (size_t i = 0; i < grid->count; i++) {
        const struct grid_row *line = &grid->lines[i];
        for (int j = 0; j < line->count; j++) {
            if (!sheet_has_number(sheet, line->row, 1 + j))
                continue;
            subtracts = memory_grow(subtracts, cells.count, sizeof *subtracts);
            subtracts[cells.count] = runs_backwards(grid, i);
            picks_add(&bases, sheet, line->row, 0);
            picks_add(&offsets, sheet, line->offsets.row, line->offsets.first + line->skipped + j);
            picks_add(&cells, sheet, line->row, 1 + j);
        }
    }
    struct picks parts[2] = {bases, offsets};
    bool ok = picks_convert_both(r, parts);
    for (size_t i = 0; ok && subtracts && i < r->points->count; i++) {
        struct point *point = &r->points->item[i];
        (subtracts[i] ? mpq_sub : mpq_add)(side ? point->y : point->x, point->x, point->y);
    }
    reading_name(r, side, "base plus offset");
    reading_name(r, !side, "the cell");
    cells.count *= ok;
    ok = picks_convert(r, !side, &cells) && ok;
    free(subtracts);
    return ok;
}

/* A row that runs the wrong way, or stands under the wrong offsets, makes the curve zigzag. */
static bool check_course(const struct reading *r, const struct grid *grid, int side)
{
    enum { MOST_REVERSALS = 2 }; /* type B has one */
    double(*pairs)[2] = memory_new(r->points->count, sizeof *pairs);
    for (size_t i = 0; i < r->points->count; i++)
        for (int j = 0; j < 2; j++)
            pairs[i][j] = mpq_get_d(reading_coordinate(r, side ^ j, i, 0));
    const int reversals = course_count_reversals(pairs, r->points->count);
    free(pairs);
    if (reversals >= 0 && reversals <= MOST_REVERSALS)
        return true;
    reading_fault(r, grid->lines[0].offsets.row->line,
                  "this is a grid of bases and offsets, but its rows do not join into one curve");
    return problem_fix(r->problem,
                       "look for a mistyped cell or a second grid, or give one point per row");
}

static bool read_grid(const struct reading *r, const struct grid *grid, const struct row *stray)
{
    const struct table_column *columns = r->file->columns;
    r->summary->shape = "a grid";
    if (stray) {
        reading_fault(r, stray->line, "these numbers do not fit into the grid above");
        return problem_fix(r->problem, "correct the row, or start its line with #");
    }
    if (columns[0].number * columns[1].number != 2) {
        reading_fault(r, grid->lines[0].offsets.row->line,
                      "this is a grid: each row has a base, and each column an offset");
        return problem_fix(r->problem,
                           "give \"x\": 1 and \"y\": 2 for the cell as a function of base "
                           "plus offset, or \"x\": 2 and \"y\": 1 for the reverse");
    }
    const int side = columns[0].number == 2;
    return take_points(r, grid, side) && check_course(r, grid, side);
}

enum answer grid_read(const struct reading *r, const struct sheet *sheet)
{
    struct grid grid = {.sheet = sheet};
    const struct row *stray = NULL;
    const enum answer answer =
        find_lines(&grid, &stray) ? answer_of(read_grid(r, &grid, stray)) : OTHER_SHAPE;
    free(grid.lines);
    return answer;
}
