/* Splits source code into words and comments. It need not know which language that is. */
#include "read/table/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

struct splitter {
    struct table_source *source;
    const char *at;
    int line;
    size_t line_start;   /* the count of words when the line began */
    enum word_kind open; /* WORD_DEFINE or WORD_DATA until its line ends; else WORD_END */
    bool after_condition;
};

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static void advance(struct splitter *s, size_t length)
{
    for (; length; length--, s->at++)
        s->line += *s->at == '\n' || (*s->at == '\r' && s->at[1] != '\n');
}

static void add(struct splitter *s, enum word_kind kind, size_t length)
{
    struct table_source *source = s->source;
    source->words = memory_grow(source->words, source->word_count, sizeof *source->words);
    source->words[source->word_count++] = (struct word){
        (uint32_t)(s->at - source->text), (uint32_t)length, 0, s->line, kind, s->after_condition};
    s->after_condition = false;
    advance(s, length);
}

static void add_comment(struct splitter *s, size_t length)
{
    struct table_source *source = s->source;
    source->comments =
        memory_grow(source->comments, source->comment_count, sizeof *source->comments);
    source->comments[source->comment_count++] =
        (struct comment){(uint32_t)(s->at - source->text), (uint32_t)length, s->line};
    advance(s, length);
}

static size_t name_length(const char *at)
{
    size_t length = 0;
    while (is_name_character(at[length]))
        length++;
    return length;
}

static bool is_one_of(const char *at, size_t length, const char *const *names)
{
    while (*names && (strlen(*names) != length || strncasecmp(at, *names, length) != 0))
        names++;
    return *names != NULL;
}

/* What follows the # of a line, or the line's end if it has none. */
static const char *directive_of(const char *line)
{
    line += strspn(line, " \t");
    return *line == '#' ? line + 1 + strspn(line + 1, " \t") : line + strcspn(line, "\r\n");
}

/* False for any other #, which starts a comment. */
static bool take_directive(struct splitter *s)
{
    static const char *const conditions[] = {"if",   "ifdef",   "ifndef", "elif",
                                             "else", "include", NULL};
    const char *name = directive_of(s->at), *rest = name + name_length(name);
    const size_t length = (size_t)(rest - name);
    rest += strspn(rest, " \t");
    if (length == strlen("define") && text_starts_with(name, "define")) {
        add(s, s->open = WORD_DEFINE, (size_t)(rest - s->at));
        return true;
    }
    if (!is_one_of(name, length, conditions) || (name != s->at + 1 && name[2] == ' '))
        return false;
    s->after_condition = true;
    advance(s, strcspn(s->at, "\r\n"));
    return true;
}

/* The length of an assembler's word for data, where one may stand; else 0. */
static size_t data_length(const struct splitter *s)
{
    static const char *const dotted[] = {"byte", "word",  "hword", "short", "long",
                                         "int",  "float", "2byte", "4byte", NULL};
    static const char *const plain[] = {"db",  "dw",  "dd",  "dt",   "dc",   "dcb",   "dcw",
                                        "dcd", "fcb", "fdb", "defb", "defw", "retlw", NULL};
    const size_t dot = *s->at == '.', before = s->source->word_count - s->line_start;
    size_t length = dot + name_length(s->at + dot);
    if (before > 2 || s->open || (before && s->source->words[s->line_start].kind != WORD_NAME) ||
        !(is_one_of(s->at + dot, length - dot, plain) ||
          (dot && is_one_of(s->at + 1, length - 1, dotted))))
        return 0;
    length += s->at[length] == '.' && isalpha((unsigned char)s->at[length + 1]) ? 2 : 0;
    const size_t gap = strspn(s->at + length, " \t");
    return gap && !strchr("=[,;:)", s->at[length + gap]) ? length : 0;
}

/* With any suffix, and any ' or _ between its digits. */
static size_t number_length(const char *at)
{
    const bool is_hex = *at == '$' || tolower((unsigned char)at[1]) == 'x';
    size_t length = 1;
    while (is_name_character(at[length]) || at[length] == '.' ||
           (at[length] == '\'' && isxdigit((unsigned char)at[length + 1])) ||
           (!is_hex && (at[length] == '-' || at[length] == '+') &&
            tolower((unsigned char)at[length - 1]) == 'e'))
        length++;
    return length;
}

/* 0 if the quote is not closed soon and on its line, as in prose. */
static size_t string_length(const char *at)
{
    enum { LONGEST = 256 };
    for (size_t i = 1; i < LONGEST && at[i] && at[i] != '\n' && at[i] != '\r'; i++)
        if (at[i] == *at && at[i - 1] != '\\')
            return i + 1;
    return 0;
}

static size_t comment_length(const struct splitter *s)
{
    const char *at = s->at;
    if (text_starts_with(at, "/*")) {
        size_t length = 2;
        while (at[length] && !text_starts_with(at + length, "*/"))
            length++;
        return length + (at[length] ? 2 : 0);
    }
    const bool is_first = s->source->word_count == s->line_start;
    return text_starts_with(at, "//") || (*at == '#' && s->open != WORD_DEFINE) ||
                   ((*at == ';' || *at == '@') && (is_first || s->open == WORD_DATA))
               ? strcspn(at, "\r\n")
               : 0;
}

static void take(struct splitter *s)
{
    const char *at = s->at;
    size_t length = 0;
    if (*at == '\n' || *at == '\r') {
        if (s->open)
            add(s, WORD_BREAK, 0);
        s->open = WORD_END;
        s->line_start = s->source->word_count;
        advance(s, 1);
    } else if (*at == '\\' &&
               (length = strspn(at + 1, " \t") + 1, at[length] == '\r' || at[length] == '\n')) {
        advance(s, length + 1 + text_starts_with(at + length, "\r\n"));
    } else if ((length = text_space_length(at)) != 0) {
        advance(s, length);
    } else if (*at == '#' && s->source->word_count == s->line_start && take_directive(s)) {
        return;
    } else if ((length = comment_length(s)) != 0) {
        add_comment(s, length);
    } else if ((length = data_length(s)) != 0) {
        add(s, s->open = WORD_DATA, length);
    } else if (isdigit((unsigned char)at[*at == '.']) ||
               (s->open == WORD_DATA && char_is_in(*at, "$%") && isxdigit((unsigned char)at[1]))) {
        add(s, WORD_NUMBER, number_length(at));
    } else if ((length = name_length(at)) != 0) {
        add(s, WORD_NAME, length);
    } else {
        length = *at == '"' || *at == '\'' ? string_length(at) : 0;
        add(s, length ? WORD_STRING : WORD_SIGN, length ? length : 1);
    }
}

/* Until an opening bracket is closed, its span links it to the one that it stands in. */
static void match_brackets(struct table_source *source)
{
    struct word *words = source->words;
    uint32_t open = 0;
    for (uint32_t i = 1; i < source->word_count; i++) {
        const char sign = word_sign(source, &words[i]);
        if (char_is_in(sign, "([{")) {
            words[i].span = open;
            open = i;
        }
        for (bool closes = char_is_in(sign, ")]}"); open && (closes || words[i].kind == WORD_END);
             closes = false) {
            const uint32_t outer = words[open].span;
            words[open].span = i - open;
            open = outer;
        }
    }
}

void source_split(struct table_source *source, const char *text)
{
    *source = (struct table_source){.text = text};
    struct splitter s = {.source = source, .at = text, .line = 1, .line_start = 1};
    add(&s, WORD_END, 0);
    while (*s.at)
        take(&s);
    if (s.open)
        add(&s, WORD_BREAK, 0);
    add(&s, WORD_END, 0);
    match_brackets(source);
}

void source_clear(struct table_source *source)
{
    for (size_t i = 0; i < source->array_count; i++)
        free(source->arrays[i].elements);
    free(source->arrays);
    free(source->words);
    free(source->comments);
}

void source_add_text(struct text *text, const struct table_source *source, const struct word *first,
                     const struct word *end)
{
    text_add(text, "");
    for (const struct word *word = first; word < end; word++) {
        const uint32_t quote = word->kind == WORD_STRING;
        text_add(text, word > first && word[-1].start + word[-1].length < word->start ? " " : "");
        text_add_bytes(text, source->text + word->start + quote, word->length - 2 * quote);
    }
}
