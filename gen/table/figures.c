#include "table/figures.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "formula/numeral.h"

static const char digits[] = "0123456789";

/* Spaces and apostrophes, which can only part thousands, all become '. */
static bool to_ascii(char text[FIGURES_SIZE], const char *cell)
{
    static const char *const spellings[][2] = {
        {"\u2212", "-"}, {"\u2013", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2019", "'"}};
    size_t count = 0;
    for (size_t length; *cell && count + 1 < FIGURES_SIZE; cell += length) {
        length = text_space_length(cell);
        text[count] = (char)(length ? '\'' : *cell);
        for (size_t i = 0; i < COUNT_OF(spellings); i++) {
            if (text_starts_with(cell, spellings[i][0])) {
                text[count] = *spellings[i][1];
                length = strlen(spellings[i][0]);
            }
        }
        /* A space may follow a sign, and a spreadsheet may mark a number as text with '. */
        count += text[count] != '\'' || (count && !strchr("+-", text[count - 1]));
        length += !length;
    }
    text[count] = '\0';
    return !*cell;
}

/* Whether it is a number with that decimal mark, and any thousands parted by the other or by '. */
static bool is_number(const char *at, char decimal, bool *is_grouped)
{
    at += *at == '-' || *at == '+';
    const size_t whole = strspn(at, digits);
    const char group = at[whole];
    *is_grouped =
        whole >= 1 && whole <= 3 && *at != '0' && group && group != decimal && strchr(".,'", group);
    at += whole;
    while (*is_grouped && *at == group && strspn(at + 1, digits) == 3)
        at += 4;
    *is_grouped &= group != '\'';
    const size_t decimals = *at == decimal ? strspn(at + 1, digits) : 0;
    at += *at == decimal ? 1 + decimals : 0;
    if (tolower((unsigned char)*at) == 'e' &&
        isdigit((unsigned char)at[1 + (at[1] == '-' || at[1] == '+')]))
        at += 2 + strspn(at + 2, digits);
    return whole + decimals > 0 && !*at;
}

bool figures_read(struct figures *figures, const char *cell)
{
    bool commas_group = false, points_group = false;
    if (!to_ascii(figures->text, cell))
        return false;
    const bool with_point = is_number(figures->text, '.', &commas_group),
               with_comma = is_number(figures->text, ',', &points_group);
    if (with_point && with_comma)
        figures->marks = commas_group ? MARK_MAYBE_COMMA : points_group ? MARK_MAYBE_POINT : 0;
    else
        figures->marks = (with_point ? MARK_POINT : MARK_COMMA) |
                         ((with_point ? commas_group : points_group) ? MARK_GROUPED : 0U);
    return with_point || with_comma;
}

bool figures_value(mpq_t value, const struct figures *figures, char decimal_mark)
{
    char plain[FIGURES_SIZE] = "";
    size_t count = 0;
    for (const char *c = figures->text + (*figures->text == '-' || *figures->text == '+'); *c; c++)
        if (*c == decimal_mark || !strchr(".,'", *c))
            plain[count++] = (char)(*c == decimal_mark ? '.' : *c);
    if (!numeral_read(value, plain))
        return false;
    if (*figures->text == '-')
        mpq_neg(value, value);
    return true;
}

bool figures_are_damaged(const char *cell)
{
    size_t count = 0, characters = 0;
    for (const char *c = cell; *c; c++) {
        count += isdigit((unsigned char)*c) != 0;
        characters += (*c & 0xC0) != 0x80 && !strchr(".,-+", *c);
    }
    return count && 2 * count >= characters;
}
