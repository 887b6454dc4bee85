/*
 * A pass before cJSON, which keeps no positions, reads numbers as doubles and takes only strict
 * JSON. It records where each token is and how each number was typed, and blanks out comments and
 * trailing commas in place.
 */
#include "read/config/document.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

struct scanner {
    struct scan *scan;
    const char *text;
    size_t at;
    struct place place;
    size_t open_comma; /* 1 + the offset of a comma that no value has followed yet */
    bool after_value;
    int depth;
    bool is_list[CONFIG_MAX_DEPTH + 1]; /* at each depth */
    struct problem *problem;
};

static void step_place(struct place *place, const char *at)
{
    if (at[0] == '\n' || (at[0] == '\r' && at[1] != '\n'))
        *place = (struct place){.line = place->line + 1, .column = 1};
    else if (((unsigned char)at[0] & 0xC0) != 0x80)
        place->column++;
}

struct place place_of_offset(const char *utf8, size_t offset)
{
    struct place place = {.line = 1, .column = 1};
    for (size_t i = 0; i < offset && utf8[i]; i++)
        step_place(&place, utf8 + i);
    return place;
}

static void advance(struct scanner *s, size_t count)
{
    for (; count; count--)
        step_place(&s->place, s->text + s->at++);
}

static void blank(struct scanner *s, size_t count)
{
    memset(s->scan->strict.data + s->at, ' ', count);
    advance(s, count);
}

static bool fail(struct scanner *s, const char *cause, const char *fix)
{
    problem_set(s->problem, STATUS_BAD_INPUT, s->place, "%s", cause);
    return problem_fix(s->problem, "%s", fix);
}

static bool is_curly_quote(const char *at)
{
    return text_starts_with(at, "\xE2\x80") && ((unsigned char)at[2] & 0xF8) == 0x98;
}

static bool fail_curly_quote(struct scanner *s)
{
    return fail(s, "this is a curly quote, as a word processor makes them",
                "use straight double quotes: \"");
}

static bool start_token(struct scanner *s)
{
    if (s->after_value && s->depth == 0)
        return fail(s, "there is text after the config's closing brace",
                    "a file holds one config; remove the rest");
    if (s->after_value)
        return fail(s, "a comma or a colon is missing before this",
                    "write \"key\": value, with a comma between pairs");
    struct scan *scan = s->scan;
    scan->tokens = memory_grow(scan->tokens, scan->count, sizeof *scan->tokens);
    scan->tokens[scan->count++] = (struct json_token){.place = s->place};
    s->open_comma = 0;
    s->after_value = true;
    return true;
}

/* The code unit of a whole \uXXXX, or 0. */
static unsigned long escaped_unit(const char *at)
{
    char digits[5] = "";
    if (!text_starts_with(at, "\\u") || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    return strtoul(memcpy(digits, at + 2, 4), NULL, 16);
}

/*
 * The length of an escape, or 0 if it is unusable. cJSON reads bad digits as U+0000, and its
 * strings end there without a word.
 */
static size_t escape_length(const char *at)
{
    const unsigned long unit = escaped_unit(at), surrogate = unit & 0xFC00;
    if (at[1] != 'u')
        return at[1] && strchr("\"\\/bfnrt", at[1]) ? 2 : 0;
    if (surrogate == 0xD800)
        return (escaped_unit(at + 6) & 0xFC00) == 0xDC00 ? 12 : 0;
    return unit && surrogate != 0xDC00 ? 6 : 0;
}

static bool scan_string(struct scanner *s)
{
    const char *at = s->text + s->at;
    size_t length = 1, curly = 0;
    for (; at[length] && !strchr("\"\r\n", at[length]); length++) {
        if (!curly && is_curly_quote(at + length))
            curly = length;
        if (at[length] != '\\')
            continue;
        const size_t escape = escape_length(at + length);
        if (!escape) {
            advance(s, length);
            return fail(
                s, "this backslash does not start a valid escape",
                at[length + 1] == 'u'
                    ? "give \\u the four hex digits of a character, or type the character itself"
                    : "write a backslash as \\\\");
        }
        length += escape - 1;
    }
    /* A string closed by a curly quote runs on to the line's end or into the next string. */
    if (curly && (at[length] != '"' || isalnum((unsigned char)at[length + 1]))) {
        advance(s, curly);
        return fail_curly_quote(s);
    }
    if (at[length] != '"')
        return fail(s, "this string does not end on its line", "close it with \"");
    advance(s, length + 1);
    return true;
}

static bool scan_bare_word(struct scanner *s)
{
    const char *at = s->text + s->at;
    size_t length = 0;
    while (at[length] && (isalnum((unsigned char)at[length]) || strchr("_.+-^*/$", at[length])) &&
           !text_starts_with(at + length, "//") && !text_starts_with(at + length, "/*"))
        length++;
    static const char *const literals[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(literals); i++) {
        if (length == strlen(literals[i]) && strncasecmp(at, literals[i], length) == 0) {
            memcpy(s->scan->strict.data + s->at, literals[i], length);
            advance(s, length);
            return true;
        }
    }
    if (!isdigit((unsigned char)*at) && !strchr("+-.", *at))
        return fail(s, "this word has no quotes", "put keys and text in double quotes");
    if (!s->is_list[s->depth] && at[length] == ',' && isdigit((unsigned char)at[length + 1]))
        return fail(s, "a comma in a number may be a decimal comma or a thousands separator",
                    "write decimals with a point, as in 2047.5, and write no thousands separator");
    struct text number = {0};
    text_add_bytes(&number, at, length);
    s->scan->tokens[s->scan->count - 1].number = number.data;
    s->scan->strict.data[s->at] = '0';
    advance(s, 1);
    blank(s, length - 1);
    return true;
}

static bool scan_punctuation(struct scanner *s, char c)
{
    if (c == '{' || c == '[') {
        if (!start_token(s))
            return false;
        if (++s->depth > CONFIG_MAX_DEPTH)
            return fail(s, "the config is nested over 32 deep",
                        "no key needs more than two levels; see fpgen --example");
        s->is_list[s->depth] = c == '[';
    } else if (c == '}' || c == ']') {
        if (s->depth-- == 0)
            return fail(s, "this bracket closes nothing", "remove it");
        if (s->open_comma)
            s->scan->strict.data[s->open_comma - 1] = ' ';
    } else if (s->depth == 0) {
        return fail(s, "this stands outside the config's braces", "remove it");
    }
    s->open_comma = c == ',' && s->after_value ? s->at + 1 : 0;
    s->after_value = c == '}' || c == ']';
    advance(s, 1);
    return true;
}

/* The length of white space or a comment, or 0. */
static size_t ignorable_length(const char *at)
{
    if (isspace((unsigned char)*at) || *at == '\x1A') /* DOS ends a file with ^Z */
        return 1;
    if (text_starts_with(at, "\xC2\xA0")) /* no-break space */
        return 2;
    if (text_starts_with(at, "//"))
        return strcspn(at, "\r\n");
    if (text_starts_with(at, "/*"))
        for (size_t i = 2; at[i]; i++)
            if (at[i] == '*' && at[i + 1] == '/')
                return i + 2;
    return 0;
}

static bool scan_next(struct scanner *s)
{
    const char *at = s->text + s->at;
    const size_t ignorable = ignorable_length(at);
    if (ignorable) {
        blank(s, ignorable);
        return true;
    }
    if (strchr("{}[],:", *at))
        return scan_punctuation(s, *at);
    if (*at == '"')
        return start_token(s) && scan_string(s);
    if (isalnum((unsigned char)*at) || strchr("_$+-.", *at))
        return start_token(s) && scan_bare_word(s);
    if (is_curly_quote(at))
        return fail_curly_quote(s);
    if (text_starts_with(at, "/*"))
        return fail(s, "this comment never ends", "close it with */");
    if (*at == '\'')
        return fail(s, "JSON has no single quotes", "use double quotes: \"");
    if (*at == '#')
        return fail(s, "# does not start a comment here", "use // or /* */");
    return fail(s, "this character is not allowed in JSON",
                "write \"key\": value, and put text and formulas in double quotes");
}

bool scan_json(struct scan *scan, const char *utf8, struct problem *problem)
{
    struct scanner s = {
        .scan = scan, .text = utf8, .place = {.line = 1, .column = 1}, .problem = problem};
    text_add(&scan->strict, utf8);
    while (utf8[s.at])
        if (!scan_next(&s))
            return false;
    if (scan->count == 0)
        return fail(&s, "the config is empty", "start from the output of fpgen --example default");
    return s.depth == 0 || fail(&s, "the config ends early", "close every { and [");
}

void scan_clear(struct scan *scan)
{
    for (size_t i = 0; i < scan->count; i++)
        free(scan->tokens[i].number);
    free(scan->tokens);
    text_clear(&scan->strict);
}
