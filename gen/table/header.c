#include "table/header.h"

#include "base/number.h"
#include "table/rows.h"

/* For ASCII, Latin-1, Greek and Cyrillic, whatever the locale. */
static uint32_t next_folded(const char **at)
{
    uint32_t c = (unsigned char)**at;
    const size_t length = utf8_decode(&c, *at, strnlen(*at, 4));
    *at += length ? length : 1;
    const bool is_capital = (c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE) ||
                            (c >= 0x391 && c <= 0x3A9) || (c >= 0x410 && c <= 0x42F);
    return c == 0x2126 ? 0x3C9 : c == 0xB5 ? 0x3BC : is_capital ? c + 0x20 : c; /* ohm and micro */
}

enum match { MATCH_NONE, MATCH_BUT_FOR_A_UNIT, MATCH_BUT_FOR_CASE, MATCH_EXACT };

static enum match match(const char *cell, const char *wanted)
{
    if (strcmp(cell, wanted) == 0)
        return MATCH_EXACT;
    while (*wanted)
        if (!*cell || next_folded(&cell) != next_folded(&wanted))
            return MATCH_NONE;
    return !*cell                             ? MATCH_BUT_FOR_CASE
           : strchr("([", cell[*cell == ' ']) ? MATCH_BUT_FOR_A_UNIT
                                              : MATCH_NONE;
}

struct finding {
    enum match match;
    int column, line, count;
};

static void look_in_row(struct finding *finding, const struct rows *rows, const char *wanted)
{
    for (int column = 0; column < rows->count && wanted && *wanted; column++) {
        const enum match own = match(rows_cell(rows, column), wanted);
        /* Of equal matches, the one nearest the numbers is the header and the other a title. */
        if (own > finding->match || (own && own == finding->match && rows->line > finding->line))
            *finding = (struct finding){own, column, rows->line, 1};
        else
            finding->count += own && own == finding->match;
    }
}

static bool settle(struct header *header, int side, const struct finding *finding,
                   const struct table_file *file, const char *seen, struct problem *problem)
{
    const struct table_column *wanted = &file->columns[side];
    const struct place place = {.line = finding->line, .file = file->path};
    header->columns[side] = finding->match ? finding->column : wanted->number - 1;
    header->line = int_max(header->line, finding->line);
    if (finding->count > 1) {
        problem_set(problem, STATUS_BAD_INPUT, place, "%d columns are headed \"%.80s\"",
                    finding->count, wanted->header);
        return problem_fix(problem, "give the curve's %c as a column's number, from 1", "xy"[side]);
    }
    if (header->columns[side] < 0) {
        problem_set(problem, STATUS_BAD_INPUT, place, "no column is headed \"%.80s\"",
                    wanted->header);
        return problem_fix(problem, "give the curve's %c as a column's number, from 1%s%.800s",
                           "xy"[side], *seen ? ", or as one of " : "", seen);
    }
    if (side && header->columns[0] == header->columns[1]) {
        problem_set(problem, STATUS_BAD_INPUT, place, "column %d is both x and y",
                    header->columns[0] + 1);
        return problem_fix(problem, "give the curve both \"x\" and \"y\"");
    }
    return true;
}

static bool has_match(const struct finding findings[2], int line)
{
    return findings[0].line == line || findings[1].line == line;
}

bool header_find(struct header *header, const struct table_file *file, const char *text,
                 char separator, struct problem *problem)
{
    enum { MOST_PREAMBLE = 100 }; /* rows of numbers that may stand above a named header */
    struct finding findings[2] = {0};
    struct text seen = {0};
    struct rows rows;
    *header = (struct header){0};
    rows_init(&rows, text, separator);
    for (int full_rows = 0, width; full_rows < MOST_PREAMBLE && rows_next(&rows);) {
        const int numbers = rows.is_comment ? 0 : rows_count_numbers(&rows, &width);
        if (numbers >= 2 && (findings[0].match || findings[1].match))
            break;
        for (int side = 0; side < 2 && numbers < rows.count; side++)
            look_in_row(&findings[side], &rows, file->columns[side].header);
        full_rows += numbers >= 2 && !has_match(findings, rows.line);
        if (full_rows || rows.count < 2)
            continue;
        header->width = rows.is_comment ? header->width : int_max(header->width, rows.count);
        for (int column = 0; column < rows.count && seen.length < PROBLEM_TEXT_SIZE; column++)
            if (*rows_cell(&rows, column))
                text_printf(&seen, "%s\"%.80s\"", seen.length ? ", " : "",
                            rows_cell(&rows, column));
    }
    rows_clear(&rows);
    const bool ok = settle(header, 0, &findings[0], file, text_string(&seen), problem) &&
                    settle(header, 1, &findings[1], file, text_string(&seen), problem);
    text_clear(&seen);
    return ok;
}
