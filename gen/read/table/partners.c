/* A value a line, with its partner in a comment: "105385, // -20 C". */
#include "read/table/source.h"

#include <ctype.h>
#include <string.h>

#include "read/table/units.h"

enum { LONGEST_UNIT = 12 };

/* A number's sign, which may stand apart from it. A dash after a word or a number is none. */
static bool is_negative(const char *start, const char *number, bool *is_apart)
{
    const char *at = number;
    while (at > start && at[-1] == ' ')
        at--;
    const size_t length =
        at - start >= 3 && text_starts_with(at - 3, "\u2212") ? 3 : at > start && at[-1] == '-';
    *is_apart = at < number;
    return length && !(at - length > start && isalnum((unsigned char)at[-(int)length - 1]));
}

/* Adds a number with any unit as a cell, and gives its end. */
static const char *add_cell(struct text *line, const char *at, const char *end)
{
    for (; at < end && (isdigit((unsigned char)*at) ||
                        (char_is_in(*at, ".,") && isdigit((unsigned char)at[1])) ||
                        (char_is_in(*at, "eE") &&
                         isdigit((unsigned char)at[1 + (at[1] == '-' || at[1] == '+')])) ||
                        (char_is_in(*at, "+-") && char_is_in(at[-1], "eE")));
         at++)
        text_add_char(line, *at);
    char unit[LONGEST_UNIT + 1] = "";
    const char *word = at + (*at == ' ');
    size_t length = 0;
    while (length < LONGEST_UNIT && word + length < end &&
           (isalpha((unsigned char)word[length]) || word[length] & 0x80 || word[length] == '%'))
        length++;
    memcpy(unit, word, length);
    text_printf(line, "%s\t", unit_is_known(unit) ? unit : "");
    return at;
}

/* Returns how many numbers it has. `dashes` counts those with a minus that stands apart. */
static int add_numbers(struct text *line, const char *start, const char *end, size_t *dashes,
                       bool dash_is_sign)
{
    int count = 0;
    for (const char *at = start; at < end;) {
        if (text_starts_with(at, "0x") || !isdigit((unsigned char)at[*at == '.'])) {
            /* The digits of a name such as R25 are no number. */
            const bool is_name = isalnum((unsigned char)*at) || *at == '_';
            at++;
            while (is_name && at < end && (isalnum((unsigned char)*at) || *at == '_'))
                at++;
            continue;
        }
        bool is_apart = false;
        const bool has_minus = is_negative(start, at, &is_apart);
        *dashes += has_minus && is_apart && !count;
        text_add(line, has_minus && (!is_apart || (dash_is_sign && !count)) ? "-" : "");
        at = add_cell(line, at, end);
        count++;
    }
    return count;
}

/* A line for each of the file's, so that messages name the right one. False if one has no partner.
 */
static bool write_lines(struct text *text, const struct table_source *source,
                        const struct array *array, size_t *dashes, bool dash_is_sign)
{
    const struct comment *comment = source->comments, *end = comment + source->comment_count;
    int line = 1;
    for (const struct element *element = array->elements; element < array->elements + array->count;
         element++) {
        if (element->first->line == line && element > array->elements)
            return false;
        for (; line < element->first->line; line++)
            text_add_char(text, '\n');
        int count = 0;
        for (; comment < end && comment->line <= line; comment++)
            if (comment->line == line)
                count += add_numbers(text, source->text + comment->start,
                                     source->text + comment->start + comment->length, dashes,
                                     dash_is_sign);
        if (!count)
            return false;
    }
    return true;
}

bool partners_find(struct sheet *sheet, const struct table_source *source,
                   const struct array *array)
{
    struct text text = {0};
    size_t dashes = 0;
    bool ok =
        !array->width && source->comment_count && write_lines(&text, source, array, &dashes, true);
    /* A dash before every partner only sets it apart. */
    if (ok && dashes == array->count) {
        text_clear(&text);
        ok = write_lines(&text, source, array, &dashes, false);
    }
    if (ok)
        sheet_init(sheet, text.data, '\t', SIZE_MAX);
    text_clear(&text);
    return ok;
}
