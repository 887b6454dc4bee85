#include "table/rows.h"

#include <ctype.h>
#include <string.h>

#include "table/figures.h"

void rows_init(struct rows *rows, const char *text, char separator)
{
    *rows = (struct rows){.at = text, .separator = separator, .next_line = 1};
}

void rows_clear(struct rows *rows)
{
    text_clear(&rows->cells);
}

static bool ends_line(char c)
{
    return c == '\0' || c == '\n' || c == '\r' || c == '\x1A'; /* DOS ends a file with ^Z */
}

static void advance(struct rows *rows)
{
    rows->next_line += *rows->at == '\n' || (*rows->at == '\r' && rows->at[1] != '\n');
    rows->at++;
}

static size_t padding_length(const struct rows *rows, const char *at)
{
    return ends_line(*at) || (*at == '\t' && rows->separator == '\t') ? 0 : text_space_length(at);
}

static void skip_padding(struct rows *rows)
{
    for (size_t length; (length = padding_length(rows, rows->at)) != 0;)
        rows->at += length;
}

/* A comment that follows the cells needs a space before it and after it, as a header may be "#". */
static bool starts_comment(const char *at)
{
    return (at[0] == '#' && at[1] == ' ') || text_starts_with(at, "// ");
}

/* Spaces part cells, but a header with wider gaps in it keeps its single spaces. */
static bool ends_cell(const struct rows *rows, bool needs_wide_gap)
{
    const size_t space = padding_length(rows, rows->at);
    if (rows->separator != ' ' || !space)
        return ends_line(*rows->at) || *rows->at == rows->separator ||
               (space && starts_comment(rows->at + space));
    return *rows->at == '\t' || padding_length(rows, rows->at + space) ||
           !(needs_wide_gap || strchr("([", rows->at[space])) || ends_line(rows->at[space]);
}

static void read_cell(struct rows *rows, bool needs_wide_gap)
{
    const size_t start = rows->cells.length;
    bool is_quoted = *rows->at == '"', after_space = false;
    rows->at += is_quoted;
    while (is_quoted ? *rows->at != '\0' : !ends_cell(rows, needs_wide_gap)) {
        size_t space = text_space_length(rows->at);
        if (is_quoted && *rows->at == '"' && *++rows->at != '"') {
            is_quoted = false;
        } else if (space) {
            after_space = rows->cells.length > start;
            while (space--)
                advance(rows);
        } else {
            text_add(&rows->cells, after_space ? " " : "");
            text_add_char(&rows->cells, *rows->at++);
            after_space = false;
        }
    }
    rows->has_open_quote |= is_quoted;
}

static bool is_header_with_wide_gaps(const char *at)
{
    bool has_gap = false;
    for (const char *c = at; !ends_line(*c); c++)
        has_gap |= c[0] == ' ' && c[1] == ' ' && c[2] != ' ' && !ends_line(c[2]);
    return has_gap && isalpha((unsigned char)*at) &&
           !isdigit(
               (unsigned char)at[strcspn(at, " \r\n") + strspn(at + strcspn(at, " \r\n"), " -")]);
}

static void read_row(struct rows *rows)
{
    rows->line = rows->next_line;
    rows->count = 0;
    rows->cells.length = 0;
    skip_padding(rows);
    rows->is_comment = (*rows->at == '#' && rows->at[1] != rows->separator) ||
                       starts_comment(rows->at) || text_starts_with(rows->at, "//");
    rows->at += rows->is_comment ? strspn(rows->at, "#/") : 0;
    skip_padding(rows);
    /* A quote in a comment need not be closed. */
    if (rows->is_comment && memchr(rows->at, '"', strcspn(rows->at, "\r\n")))
        rows->at += strcspn(rows->at, "\r\n");
    const bool needs_wide_gap = rows->separator == ' ' && is_header_with_wide_gaps(rows->at);
    for (int column = 0; !ends_line(*rows->at) && !starts_comment(rows->at);
         column += column < MOST_CELLS) {
        const size_t start = rows->cells.length;
        read_cell(rows, needs_wide_gap);
        if (column < MOST_CELLS) {
            rows->starts[column] = start;
            rows->count = rows->cells.length > start ? column + 1 : rows->count;
        }
        text_add_char(&rows->cells, '\0');
        rows->at += *rows->at == rows->separator;
        skip_padding(rows);
    }
    while (!ends_line(*rows->at))
        rows->at++;
    if (*rows->at)
        advance(rows);
}

bool rows_next(struct rows *rows)
{
    do
        read_row(rows);
    while (!rows->count && *rows->at);
    return rows->count > 0;
}

const char *rows_cell(const struct rows *rows, int column)
{
    return column < rows->count ? rows->cells.data + rows->starts[column] : "";
}

int rows_count_numbers(const struct rows *rows, int *width)
{
    int count = *width = 0;
    for (int column = 0; column < rows->count; column++) {
        if (figures_read(&(struct figures){0}, rows_cell(rows, column))) {
            count++;
            *width = column + 1;
        }
    }
    return count;
}

char rows_find_separator(const char *text)
{
    enum { ROWS_SEEN = 1000 }; /* far more than any preamble */
    char best = ',';
    int most = 0, fewest = 0;
    /* On a tie the earlier wins, as the later may stand within its cells. */
    for (const char *separator = "\t;, "; *separator; separator++) {
        struct rows rows;
        int full_rows = 0, words = 0, width;
        rows_init(&rows, text, *separator);
        for (int seen = 0; seen < ROWS_SEEN && rows_next(&rows); seen += !rows.is_comment) {
            const int numbers = rows.is_comment ? 0 : rows_count_numbers(&rows, &width);
            full_rows += numbers >= 2;
            for (int column = 0; numbers >= 2 && column < rows.count; column++)
                words += *rows_cell(&rows, column) &&
                         !figures_read(&(struct figures){0}, rows_cell(&rows, column));
        }
        rows_clear(&rows);
        if (full_rows > most || (full_rows == most && words < fewest)) {
            best = *separator;
            most = full_rows;
            fewest = words;
        }
    }
    return best;
}
