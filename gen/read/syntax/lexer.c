/* Splits text into tokens. */
#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/syntax/tokens.h"

enum { TAB_STOP = 8, TOKENS_AFTER_END = 4 };

struct lexer {
    struct unit *unit;
    struct tokens *tokens;
    const char *at;
    struct place place;
    bool is_python, starts_line, is_spaced;
    int indent, brackets;
    int indents[SOURCE_MAX_DEPTH + 1], depth;
};

void tokens_add(struct unit *unit, struct tokens *tokens, struct token token)
{
    if (++unit->token_count > SOURCE_MAX_TOKENS)
        unit_give_up(unit, token.place, "tokens, with all macros expanded", SOURCE_MAX_TOKENS);
    if (unit->is_spent)
        return;
    tokens->item = memory_grow(tokens->item, tokens->count, sizeof token);
    tokens->item[tokens->count++] = token;
}

static void advance(struct lexer *l, size_t length)
{
    for (; length; length--, l->at++) {
        const bool ends_line = *l->at == '\n' || (*l->at == '\r' && l->at[1] != '\n');
        l->place.line += ends_line;
        l->place.column = ends_line ? 1 : l->place.column + ((*l->at & 0xC0) != 0x80);
    }
}

static void add(struct lexer *l, enum token_kind kind, size_t length)
{
    tokens_add(l->unit, l->tokens,
               (struct token){kind, l->starts_line, l->is_spaced,
                              .name = unit_name(l->unit, l->at, length), .place = l->place});
    l->starts_line = l->is_spaced = false;
    advance(l, length);
}

static size_t name_length(const char *at)
{
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || char_is_in(at[length], "_$") ||
           (at[length] & 0x80 && !text_space_length(at + length)))
        length++;
    return length;
}

static size_t number_length(const char *at)
{
    const char exponent = tolower((unsigned char)at[1]) == 'x' ? 'p' : 'e';
    size_t length = 1;
    while (isalnum((unsigned char)at[length]) || char_is_in(at[length], "._") ||
           (at[length] == '\'' && isxdigit((unsigned char)at[length + 1])) ||
           (char_is_in(at[length], "+-") && tolower((unsigned char)at[length - 1]) == exponent))
        length++;
    return length;
}

/* Of a backslash that joins two lines; else 0. */
static size_t splice_length(const char *at)
{
    const size_t length = *at == '\\' ? 1 + strspn(at + 1, " \t") : 0;
    return length && char_is_in(at[length], "\r\n")
               ? length + 1 + text_starts_with(at + length, "\r\n")
               : 0;
}

/* 0 if it is not closed, as an apostrophe in prose is not. */
static size_t quoted_length(const struct lexer *l, const char *at)
{
    const size_t quotes = l->is_python && at[1] == *at && at[2] == *at ? 3 : 1;
    for (size_t i = quotes; at[i] && (quotes == 3 || !char_is_in(at[i], "\r\n")); i++) {
        if (strncmp(at + i, at, quotes) == 0)
            return i + quotes;
        i += splice_length(at + i) ? splice_length(at + i) - 1 : at[i] == '\\' && at[i + 1];
    }
    return quotes == 3 ? strlen(at) : 0;
}

/* With any letters before the quote. */
static size_t string_length(const struct lexer *l)
{
    const size_t prefix = l->is_python ? strspn(l->at, "rRbBuUfF") : strspn(l->at, "RLuU8");
    const char *at = l->at + prefix;
    if (prefix > 3 || isdigit((unsigned char)*l->at) || !char_is_in(*at, "\"'"))
        return 0;
    if (l->is_python || !prefix || at[-1] != 'R')
        return quoted_length(l, at) ? prefix + quoted_length(l, at) : 0;
    char closing[24];
    (void)snprintf(closing, sizeof closing, ")%.*s\"", (int)strcspn(at + 1, "(\n"), at + 1);
    const char *end = strstr(at, closing);
    return end ? (size_t)(end - l->at) + strlen(closing) : strlen(l->at);
}

static size_t comment_length(const struct lexer *l)
{
    const char *at = l->at;
    size_t length = 0;
    if (!l->is_python && text_starts_with(at, "/*")) {
        const char *end = strstr(at + 2, "*/");
        return end ? (size_t)(end + 2 - at) : strlen(at);
    }
    while (text_starts_with(at, l->is_python ? "#" : "//") && at[length] &&
           !char_is_in(at[length], "\r\n"))
        length += !l->is_python && splice_length(at + length) ? splice_length(at + length) : 1;
    return length;
}

static size_t sign_length(const struct lexer *l)
{
    const char *signs =
        l->is_python ? "**= //= >>= <<= ... ** // := -> << >> <= >= == != += -= *= /= %= &= |= ^="
                     : ">>= <<= ... ## :: ++ -- && || -> << >> <= >= == != += -= *= /= %= &= |= ^=";
    for (size_t length = 3; length > 1; length--) {
        char own[4] = "";
        memcpy(own, l->at, strnlen(l->at, length));
        if (strlen(own) == length && is_among(own, signs))
            return length;
    }
    return 1;
}

/* Python's line has ended, and the next starts at that column. */
static void change_line(struct lexer *l, int indent)
{
    if (l->tokens->count)
        add(l, TOKEN_NEWLINE, 0);
    else
        l->indents[0] = indent;
    if (indent > l->indents[l->depth] && l->depth == SOURCE_MAX_DEPTH) {
        unit_give_up(l->unit, l->place, "levels of nesting", SOURCE_MAX_DEPTH);
    } else if (indent > l->indents[l->depth]) {
        l->indents[++l->depth] = indent;
        add(l, TOKEN_INDENT, 0);
    }
    for (; l->depth && indent < l->indents[l->depth]; l->depth--)
        add(l, TOKEN_DEDENT, 0);
}

static void take_token(struct lexer *l)
{
    if (l->is_python && l->starts_line && !l->brackets)
        change_line(l, l->indent);
    const char *at = l->at;
    const size_t string = string_length(l);
    if (string)
        add(l, at[string - 1] == '\'' && !l->is_python ? TOKEN_CHARACTER : TOKEN_STRING, string);
    else if (isdigit((unsigned char)at[*at == '.']))
        add(l, TOKEN_NUMBER, number_length(at));
    else if (name_length(at))
        add(l, TOKEN_NAME, name_length(at));
    else
        add(l, TOKEN_SIGN, sign_length(l));
    l->brackets = int_max(0, l->brackets + char_is_in(*at, "([{") - char_is_in(*at, ")]}"));
}

void tokens_read(struct unit *unit, struct tokens *tokens, const char *text, struct place start)
{
    struct lexer l = {
        unit, tokens, text, start, unit->language == LANGUAGE_PYTHON, .starts_line = true};
    while (*l.at && !unit->is_spent) {
        const size_t gap = splice_length(l.at) + comment_length(&l) +
                           (isspace((unsigned char)*l.at) ? 1 : text_space_length(l.at));
        if (!gap) {
            take_token(&l);
            continue;
        }
        l.is_spaced = true;
        l.starts_line |= char_is_in(*l.at, "\r\n");
        l.indent = char_is_in(*l.at, "\r\n") ? 0
                   : *l.at == '\t'           ? (l.indent / TAB_STOP + 1) * TAB_STOP
                                             : l.indent + 1;
        advance(&l, gap);
    }
    if (l.is_python)
        change_line(&l, l.indents[0]);
}

/* Until a bracket is closed, its span links it to the one that it stands in. */
static void match_brackets(struct token *tokens, int count)
{
    int open = -1;
    for (int i = 0; i <= count; i++) {
        struct token *token = &tokens[i];
        const char *sign = token->kind == TOKEN_SIGN     ? token->name->text
                           : token->kind == TOKEN_INDENT ? "{"
                           : token->kind == TOKEN_DEDENT ? "}"
                                                         : "";
        /* A brace also closes the brackets that were left open within it. */
        bool closes =
            char_is_in(*sign, "}") || token->kind == TOKEN_END ||
            (char_is_in(*sign, ")]") && open >= 0 && char_is_in(*tokens[open].name->text, "(["));
        while (closes && open >= 0) {
            const int outer = tokens[open].span;
            closes = token->kind == TOKEN_END ||
                     (*sign == '}' && char_is_in(*tokens[open].name->text, "(["));
            tokens[open].span = i - open;
            open = outer;
        }
        token->span = char_is_in(*sign, "([{") ? open : 0;
        open = char_is_in(*sign, "([{") ? i : open;
    }
}

struct token_range tokens_finish(struct unit *unit, struct tokens *tokens)
{
    const size_t count = unit->is_spent ? 0 : tokens->count;
    struct token *all = arena_new(&unit->arena, (count + TOKENS_AFTER_END) * sizeof *all);
    const struct place last = count ? tokens->item[count - 1].place
                                    : (struct place){1, 1, .file = unit->request->file.path};
    for (size_t i = 0; i < count + TOKENS_AFTER_END; i++)
        all[i] = i < count
                     ? tokens->item[i]
                     : (struct token){TOKEN_END, .name = unit_name(unit, "", 0), .place = last};
    match_brackets(all, (int)count);
    free(tokens->item);
    return (struct token_range){all, all + count};
}
