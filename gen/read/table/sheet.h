/* Within the table stage: text becomes rows of cells. */
#ifndef FPGEN_READ_TABLE_SHEET_H
#define FPGEN_READ_TABLE_SHEET_H

#include "base/text.h"

enum cell_kind {
    CELL_EMPTY,
    CELL_WORDS,
    CELL_ODD_UNIT, /* a number and a word that is not known as a unit */
    CELL_NUMBER,   /* with or without a unit */
};

struct sheet_cell {
    double value;  /* roughly */
    uint32_t text; /* an offset; it is trimmed, with single spaces within */
    int place;     /* its column in the file, before units were joined and gaps were closed */
    enum cell_kind kind;
};

struct row {
    size_t first; /* of its cells */
    int line;
    int count;   /* up to the last cell that is not empty */
    int numbers; /* how many are numbers; 0 in a comment */
    int width;   /* one past the last of those */
    bool is_comment, has_open_quote;
};

/* These two separators are not the character alone. */
enum { BY_SPACES = ' ', BY_WIDE_GAPS = '_' };

struct sheet {
    char separator;
    bool has_no_gaps; /* an empty cell cannot be seen, so only the count of cells aligns the rows */
    struct row *row;  /* those with anything in them */
    struct sheet_cell *cell;
    size_t row_count, cell_count;
    struct text text;
};

/* sheet.c */
void sheet_init(struct sheet *sheet, const char *text, char separator, size_t most_rows);
void sheet_clear(struct sheet *sheet);
/* Removes the empty cells. */
void sheet_close_gaps(struct sheet *sheet);

/* Past a row's end it is empty. */
static inline struct sheet_cell sheet_cell(const struct sheet *sheet, const struct row *row,
                                           int column)
{
    return column < row->count ? sheet->cell[row->first + (size_t)column] : (struct sheet_cell){0};
}

static inline const char *sheet_text(const struct sheet *sheet, const struct row *row, int column)
{
    return sheet->text.data + sheet_cell(sheet, row, column).text;
}

static inline bool sheet_has_number(const struct sheet *sheet, const struct row *row, int column)
{
    return !row->is_comment && sheet_cell(sheet, row, column).kind == CELL_NUMBER;
}

/* separator.c: reads the sheet with the separator that gives the most rows of numbers. */
void sheet_read(struct sheet *sheet, const char *text);
/* Of the cells that are not empty. */
int sheet_count_filled(const struct sheet *sheet, const struct row *row);

#endif
