/* What stands before a formula: "=", "y =", "const float y =", "f(x) =" or "return". */
#include "read/formula/parser.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"

/* Equations are often written for one of these of the quantity that is wanted. */
static const struct {
    const char *name, *inverse, *other_reading;
} inverses[] = {
    {"log10", "exp10(", NULL}, {"lg", "exp10(", NULL},
    {"ln", "exp(", NULL},      {"log", "exp(", "use exp10 if the source's log has base 10"},
    {"log2", "exp2(", NULL},   {"exp", "ln(", NULL},
    {"sqrt", "square(", NULL}, {"sin", "asin(", NULL},
    {"cos", "acos(", NULL},    {"tan", "atan(", NULL},
};

static size_t find_inverse(const struct lexeme *name)
{
    size_t i = 0;
    while (i < COUNT_OF(inverses) && strcasecmp(name->text, inverses[i].name) != 0)
        i++;
    return i;
}

const struct lexeme *left_side_skip(struct parser *parser)
{
    const struct lexeme *first = parser->at, *at = first;
    while (at->kind == LEXEME_NAME)
        at++;
    const struct lexeme *last = at == first + 1 && *at->text == '(' ? at + 1 : first;
    while (parser->scope->input_count && last->kind == LEXEME_NAME && *last[1].text == ',')
        last += 2;
    const bool is_call = last > at && last->kind == LEXEME_NAME && *last[1].text == ')';
    at = is_call ? last + 2 : at;
    if (strcmp(at->text, "=") != 0) {
        (void)parser_accept(parser, "return");
        return NULL;
    }
    parser->at = at + 1;
    /* f(x) defines f, whatever its name. */
    if (is_call)
        return last == first + 2 && strcmp(last->text, "x") != 0 ? first : NULL;
    return at == first + 2 && find_inverse(first) < COUNT_OF(inverses) ? first : NULL;
}

static bool is_used(const struct lexeme *name, const struct lexeme *from)
{
    while (from->kind != LEXEME_END && strcmp(from->text, name->text) != 0)
        from++;
    return from->kind != LEXEME_END;
}

void left_side_judge(struct parser *parser, const struct lexeme *function,
                     const struct lexeme *first, int root)
{
    for (const struct lexeme *word = parser->lexemes.item; !function && word + 2 < first; word++) {
        const struct node *value = parser_node(parser, root);
        if (lexeme_type(word, parser->scope) == INTEGER_TYPE && !value->is_integer) {
            parser_warn(parser, word,
                        "the result keeps its fraction here, though C drops it to store it in an "
                        "integer; write trunc(...) around the formula for what C does");
            return;
        }
    }
    if (!function || is_used(function + 1 + (*function[1].text == '('), first))
        return;
    const size_t i = find_inverse(function);
    if (i == COUNT_OF(inverses)) {
        parser_warn(parser, function,
                    "everything before the = is ignored; if that is a function of the result, "
                    "solve for the result");
        return;
    }
    parser_doubt(parser, function,
                 "the left side is a function of the result, and only the right side is computed",
                 inverses[i].other_reading ? inverses[i].other_reading
                                           : "remove the left side, to get the right side alone");
    parser_wrap(parser, first, inverses[i].inverse);
}
