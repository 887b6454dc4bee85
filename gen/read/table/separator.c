/* Finds what parts a file's cells. */
#include "read/table/sheet.h"

#include <string.h>

#include "base/number.h"

enum { ROWS_SEEN = 1000 }; /* far more than any preamble */

/* Of the rows with two numbers or more. */
struct separator_tally {
    int rows, words;
    int fewest, most; /* cells that are not empty */
    bool has_gaps, starts_empty;
    const struct row *heading; /* the fullest row above them */
};

int sheet_count_filled(const struct sheet *sheet, const struct row *row)
{
    int count = 0;
    for (int column = 0; column < row->count; column++)
        count += sheet_cell(sheet, row, column).kind != CELL_EMPTY;
    return count;
}

static struct separator_tally count_rows(const struct sheet *sheet)
{
    struct separator_tally t = {.fewest = INT32_MAX};
    for (size_t i = 0; i < sheet->row_count; i++) {
        const struct row *row = &sheet->row[i];
        const int filled = sheet_count_filled(sheet, row);
        if (row->numbers < 2) {
            if (!t.rows && filled > 1 &&
                (!t.heading || filled >= sheet_count_filled(sheet, t.heading)))
                t.heading = row;
            continue;
        }
        t.rows++;
        for (int column = 0; column < row->count; column++)
            t.words += sheet_cell(sheet, row, column).kind == CELL_WORDS ||
                       sheet_cell(sheet, row, column).kind == CELL_ODD_UNIT;
        t.fewest = int_min(t.fewest, filled);
        t.most = int_max(t.most, filled);
        t.has_gaps |= filled < row->count;
        t.starts_empty |= sheet_cell(sheet, row, 0).kind == CELL_EMPTY;
    }
    return t;
}

struct separator_trial {
    char separator;
    int rows, words;
    bool is_even, fits_heading;
};

static struct separator_trial try_separator(const char *text, char separator)
{
    struct sheet sheet;
    sheet_init(&sheet, text, separator, ROWS_SEEN);
    const struct separator_tally t = count_rows(&sheet);
    const struct separator_trial trial = {separator, t.rows, t.words, t.fewest == t.most,
                                          t.heading && t.heading->count == t.most};
    sheet_clear(&sheet);
    return trial;
}

static char find_separator(const char *text)
{
    struct separator_trial best = {.separator = ','};
    /* On a tie the earlier wins, as the later may stand within its cells. */
    for (const char *separator = "|\t;, "; *separator; separator++) {
        if (*separator != BY_SPACES && !strchr(text, *separator))
            continue;
        const struct separator_trial trial = try_separator(text, *separator);
        /* Prose beside a Markdown table, or in its cells, may have numbers too. */
        const bool is_prose = best.separator == '|' && best.rows > 1;
        if (!is_prose &&
            (trial.rows > best.rows || (trial.rows == best.rows && trial.words < best.words)))
            best = trial;
    }
    if (best.separator != BY_SPACES)
        return best.separator;
    /* Where the columns are further apart, one space may part thousands. */
    const struct separator_trial wide = try_separator(text, BY_WIDE_GAPS);
    return wide.rows == best.rows && wide.words <= best.words && wide.is_even &&
                   (!best.is_even || (wide.fits_heading && !best.fits_heading))
               ? BY_WIDE_GAPS
               : BY_SPACES;
}

/* Tabs only align the columns if every row has as many cells as the heading, wherever they are. */
static bool only_aligns(const struct sheet *sheet)
{
    const struct separator_tally t = count_rows(sheet);
    const int names = t.heading ? sheet_count_filled(sheet, t.heading) : 0;
    /* The right one of two blocks may end early. */
    const bool is_even = t.fewest == t.most || (t.heading && names < t.heading->count &&
                                                t.most % 2 == 0 && t.fewest == t.most / 2);
    if (sheet->separator != '\t' || !is_even)
        return false;
    if (!t.heading)
        return t.has_gaps;
    return names == t.most && (t.has_gaps || names < t.heading->count) &&
           (t.starts_empty || sheet_cell(sheet, t.heading, 0).kind != CELL_EMPTY);
}

void sheet_read(struct sheet *sheet, const char *text)
{
    sheet_init(sheet, text, find_separator(text), SIZE_MAX);
    if (only_aligns(sheet))
        sheet_close_gaps(sheet);
}
