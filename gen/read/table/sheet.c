#include "read/table/sheet.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "read/table/figures.h"
#include "read/table/units.h"

struct sheet_cursor {
    struct sheet *sheet;
    const char *at;
    int line;
    bool needs_wide_gap; /* in this row, one space parts no cells */
};

static bool ends_line(char c)
{
    return c == '\0' || c == '\n' || c == '\r' || c == '\x1A'; /* DOS ends a file with ^Z */
}

static bool is_by_spaces(const struct sheet *sheet)
{
    return sheet->separator == BY_SPACES || sheet->separator == BY_WIDE_GAPS;
}

static void advance(struct sheet_cursor *c)
{
    c->line += *c->at == '\n' || (*c->at == '\r' && c->at[1] != '\n');
    c->at++;
}

static size_t padding_length(const struct sheet_cursor *c, const char *at)
{
    return ends_line(*at) || (*at == '\t' && c->sheet->separator == '\t') ? 0
                                                                          : text_space_length(at);
}

static void skip_padding(struct sheet_cursor *c)
{
    for (size_t length; (length = padding_length(c, c->at)) != 0;)
        c->at += length;
}

/* A comment that follows the cells needs a space before it and after it, as a header may be "#". */
static bool starts_comment(const char *at)
{
    return (at[0] == '#' && at[1] == ' ') || text_starts_with(at, "// ");
}

static bool ends_cell(const struct sheet_cursor *c)
{
    const size_t space = padding_length(c, c->at);
    if (!is_by_spaces(c->sheet) || !space)
        return ends_line(*c->at) || (*c->at == c->sheet->separator && !is_by_spaces(c->sheet)) ||
               (space && c->sheet->separator != '|' && starts_comment(c->at + space));
    return *c->at == '\t' || padding_length(c, c->at + space) || starts_comment(c->at + space) ||
           !(c->needs_wide_gap ||
             (char_is_in(c->at[space], "([") && !isdigit((unsigned char)c->at[space + 1]))) ||
           ends_line(c->at[space]);
}

/* False if a quote is never closed. */
static bool read_text(struct sheet_cursor *c)
{
    struct text *text = &c->sheet->text;
    const size_t start = text->length;
    const bool is_markdown = c->sheet->separator == '|';
    bool is_quoted = *c->at == '"' && !is_markdown, after_space = false;
    c->at += is_quoted;
    while (is_quoted ? *c->at != '\0' : !ends_cell(c)) {
        size_t space = text_space_length(c->at);
        if (is_quoted && *c->at == '"' && *++c->at != '"') {
            is_quoted = false;
        } else if (is_markdown && char_is_in(*c->at, "*`")) {
            c->at++;
        } else if (space) {
            after_space = text->length > start;
            while (space--)
                advance(c);
        } else {
            text_add(text, after_space ? " " : "");
            text_add_char(text, *c->at++);
            after_space = false;
        }
    }
    text_add_char(text, '\0');
    return !is_quoted;
}

static void classify(struct sheet_cell *cell, const char *text)
{
    struct figures figures;
    const bool is_number = figures_read(&figures, text);
    cell->value = is_number ? figures_estimate(&figures) : 0;
    cell->kind = !*text                        ? CELL_EMPTY
                 : !is_number                  ? CELL_WORDS
                 : unit_is_known(figures.unit) ? CELL_NUMBER
                                               : CELL_ODD_UNIT;
}

/* Among spaces, a unit belongs to the bare number before it. */
static bool joins(struct sheet *sheet, const struct row *row, uint32_t start)
{
    struct sheet_cell *before = sheet->cell + sheet->cell_count - 1;
    char *text = sheet->text.data + start;
    if (!is_by_spaces(sheet) || sheet->cell_count == row->first || before->kind != CELL_NUMBER ||
        !isdigit((unsigned char)text[-2]) || !*text || !unit_is_known(text))
        return false;
    text[-1] = ' ';
    return true;
}

static void add_cell(struct sheet_cursor *c, struct row *row, int place)
{
    struct sheet *sheet = c->sheet;
    struct sheet_cell cell = {.text = (uint32_t)sheet->text.length, .place = place};
    row->has_open_quote |= !read_text(c);
    if (sheet->cell_count && joins(sheet, row, cell.text))
        return;
    classify(&cell, sheet->text.data + cell.text);
    sheet->cell = memory_grow(sheet->cell, sheet->cell_count, sizeof cell);
    sheet->cell[sheet->cell_count++] = cell;
}

static void measure(struct row *row, const struct sheet *sheet, int cells)
{
    row->count = row->numbers = row->width = 0;
    for (int column = 0; column < cells; column++) {
        const enum cell_kind kind = sheet->cell[row->first + (size_t)column].kind;
        row->count = kind == CELL_EMPTY ? row->count : column + 1;
        row->numbers += kind >= CELL_ODD_UNIT && !row->is_comment;
        row->width = kind >= CELL_ODD_UNIT && !row->is_comment ? column + 1 : row->width;
    }
}

static bool is_heading_with_wide_gaps(const char *at)
{
    bool has_gap = false;
    for (const char *c = at; !ends_line(*c); c++)
        has_gap |= c[0] == ' ' && c[1] == ' ' && c[2] != ' ' && !ends_line(c[2]);
    const char *second = at + strcspn(at, " \r\n");
    return has_gap && isalpha((unsigned char)*at) &&
           !isdigit((unsigned char)second[strspn(second, " -")]);
}

/* A spreadsheet shows an error as #DIV/0! or #N/A, and a cell that is too narrow as ####. */
static bool is_error_mark(const char *at)
{
    const size_t length = strcspn(at, ",;\t \r\n");
    const bool has_figures = strcspn(at + length, "0123456789\r\n") < strcspn(at + length, "\r\n");
    return has_figures && ((isupper((unsigned char)at[1]) && char_is_in(at[length - 1], "!?")) ||
                           text_starts_with(at, "#N/") ||
                           (length > 2 && strspn(at, "#") == length && at[length] != ' '));
}

/* In Markdown, a line with no bar is prose, and so is the rule under a heading. */
static bool begin_markdown_row(struct sheet_cursor *c)
{
    const size_t length = strcspn(c->at, "\r\n"), margin = strspn(c->at, " */#>;");
    const bool is_rule = strspn(c->at, "|-=:+ \t*/#") >= length;
    if (is_rule || !memchr(c->at, '|', length))
        c->at += length;
    else if (c->at[margin] == '|' && (*c->at != '#' || memchr(c->at + length - 1, '|', 1)))
        c->at += margin + 1;
    return false;
}

/* Takes what stands before the first cell, and says whether the row is a comment. */
static bool begin_row(struct sheet_cursor *c)
{
    if (c->sheet->separator == '|')
        return begin_markdown_row(c);
    const bool is_comment =
        text_starts_with(c->at, "//") || starts_comment(c->at) ||
        (*c->at == '#' && c->at[1] != c->sheet->separator && !is_error_mark(c->at));
    c->at += is_comment ? strspn(c->at, "#/") : 0;
    /* A quote in a comment need not be closed. */
    if (is_comment && memchr(c->at, '"', strcspn(c->at, "\r\n")))
        c->at += strcspn(c->at, "\r\n");
    return is_comment;
}

static void read_row(struct sheet_cursor *c)
{
    struct sheet *sheet = c->sheet;
    struct row row = {.first = sheet->cell_count, .line = c->line};
    skip_padding(c);
    row.is_comment = begin_row(c);
    skip_padding(c);
    c->needs_wide_gap = sheet->separator == BY_WIDE_GAPS ||
                        (sheet->separator == BY_SPACES && is_heading_with_wide_gaps(c->at));
    for (int place = 0; !ends_line(*c->at) && (sheet->separator == '|' || !starts_comment(c->at));
         place++) {
        add_cell(c, &row, place);
        c->at += *c->at == sheet->separator && !is_by_spaces(sheet);
        skip_padding(c);
    }
    while (!ends_line(*c->at))
        c->at++;
    if (*c->at)
        advance(c);
    measure(&row, sheet, (int)(sheet->cell_count - row.first));
    if (row.count) {
        sheet->row = memory_grow(sheet->row, sheet->row_count, sizeof row);
        sheet->row[sheet->row_count++] = row;
    }
}

/* An unknown unit is one only if a neighbouring row has one too. 104GT alone is a name. */
static void demote_lone_units(struct sheet *sheet)
{
    const struct row *end = sheet->row + sheet->row_count;
    for (struct row *row = sheet->row; row < end; row++) {
        for (int column = 0; column < row->count; column++) {
            struct sheet_cell *cell = &sheet->cell[row->first + (size_t)column];
            if (cell->kind == CELL_ODD_UNIT &&
                !(row > sheet->row && sheet_cell(sheet, row - 1, column).kind == CELL_ODD_UNIT) &&
                !(row + 1 < end && sheet_cell(sheet, row + 1, column).kind == CELL_ODD_UNIT) &&
                !(column && cell[-1].kind == CELL_NUMBER))
                cell->kind = CELL_WORDS;
        }
        measure(row, sheet, row->count);
    }
}

void sheet_init(struct sheet *sheet, const char *text, char separator, size_t most_rows)
{
    *sheet = (struct sheet){.separator = separator};
    sheet->has_no_gaps = is_by_spaces(sheet);
    /* Offset 0 is the text of an empty cell. */
    text_add_char(&sheet->text, '\0');
    for (struct sheet_cursor c = {sheet, text, 1, false}; *c.at && most_rows;) {
        const size_t count = sheet->row_count;
        read_row(&c);
        most_rows -= sheet->row_count > count && !sheet->row[count].is_comment;
    }
    if (sheet->row_count)
        demote_lone_units(sheet);
}

void sheet_clear(struct sheet *sheet)
{
    free(sheet->row);
    free(sheet->cell);
    text_clear(&sheet->text);
}

void sheet_close_gaps(struct sheet *sheet)
{
    sheet->has_no_gaps = true;
    for (struct row *row = sheet->row; row < sheet->row + sheet->row_count; row++) {
        struct sheet_cell *cells = sheet->cell + row->first;
        int kept = 0;
        for (int column = 0; column < row->count; column++)
            if (cells[column].kind != CELL_EMPTY)
                cells[kept++] = cells[column];
        measure(row, sheet, kept);
    }
}
