/* The frame of the parser: a whole text, its errors, and its rewriting. */
#include "read/formula/parser.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "read/formula/assemble.h"
#include "read/formula/graph.h"

enum { MOST_SHOWN = 700 }; /* of a rewritten formula, which leaves room for the rest of a fix */

struct place parser_place(const struct parser *parser, const struct lexeme *lexeme)
{
    struct place place = {.column = 1};
    for (size_t i = 0; i < lexeme->start; i++)
        place.column += (parser->lexemes.source[i] & 0xC0) != 0x80;
    return place;
}

bool parser_sees(const struct parser *parser, const char *text)
{
    return lexeme_is(parser->at, text, parser->scope);
}

bool parser_sees_comma_in_number(const struct parser *parser)
{
    const char *at = parser->lexemes.source + parser->at->start;
    return at[0] == ',' && parser->at->start && isdigit((unsigned char)at[-1]) &&
           isdigit((unsigned char)at[1]);
}

bool parser_accept(struct parser *parser, const char *text)
{
    const bool sees = parser_sees(parser, text);
    parser->at += sees;
    return sees;
}

int parser_fail(struct parser *parser, const char *cause, const char *fix)
{
    problem_set(parser->growth->problem, STATUS_BAD_INPUT, parser_place(parser, parser->at), "%s",
                cause);
    problem_set_fix(parser->growth->problem, "%s", fix);
    return FAILED;
}

int parser_fail_after_operand(struct parser *parser, const char *cause, const char *fix)
{
    const char *at = parser->lexemes.source + parser->at->start;
    if (parser_sees_comma_in_number(parser))
        return parser_fail(
            parser, "a comma in a number may be a decimal comma or a thousands separator",
            "write decimals with a point, as in 2047.5, and write no thousands separator");
    if (parser_sees(parser, "="))
        return parser_fail(parser, "= is not an operator",
                           "give only the right-hand side; compare with ==");
    if (parser_sees(parser, ";"))
        return parser_fail(
            parser, "a formula is one expression, with commas between arguments",
            "give each earlier statement a name in \"parameters\", where it may use x");
    if (at[0] && strchr("&|~", at[0]))
        return parser_fail(parser, "a formula has no bitwise operators",
                           "write a mask of n low bits as mod(x, 2^n), and |x| as abs(x)");
    if ((unsigned char)at[0] >= 0x80)
        return parser_fail(parser, "this character has no meaning in a formula",
                           "use + - * / ^, and names in ASCII");
    return parser_fail(parser, cause, fix);
}

void parser_doubt(struct parser *parser, const struct lexeme *lexeme, const char *cause,
                  const char *other_reading)
{
    if (parser->doubt)
        return;
    parser->doubt = cause;
    parser->other_reading = other_reading;
    parser->doubt_place = parser_place(parser, lexeme);
}

void parser_edit(struct parser *parser, size_t start, size_t end, const char *text)
{
    /* Of two brackets that open at one place, the later is the outer. */
    const bool opens = start == end && strchr(text, '(');
    parser->edits = memory_grow(parser->edits, parser->edit_count, sizeof *parser->edits);
    struct edit *edit = parser->edits + parser->edit_count++;
    for (; edit > parser->edits &&
           (edit[-1].start > start ||
            (edit[-1].start == start &&
             (edit[-1].end > start || (opens && strchr(edit[-1].text, '(')))));
         edit--)
        *edit = edit[-1];
    *edit = (struct edit){start, end, memory_copy_string(text)};
}

void parser_wrap(struct parser *parser, const struct lexeme *first, const char *opening)
{
    parser_edit(parser, first->start, first->start, opening);
    parser_edit(parser, parser->at[-1].end, parser->at[-1].end, ")");
}

void parser_warn(const struct parser *parser, const struct lexeme *lexeme, const char *cause)
{
    /* A parameter has its say when it is read by itself. */
    if (parser->scope->warnings && !parser->outer)
        warnings_add(parser->scope->warnings, parser_place(parser, lexeme), "%s", cause);
}

static int fail_limit(struct parser *parser, const char *cause, int limit, const char *unit,
                      const char *fix)
{
    problem_set(parser->growth->problem, STATUS_BAD_INPUT, parser_place(parser, parser->at),
                "the formula %s over %d %s", cause, limit, unit);
    problem_set_fix(parser->growth->problem, "%s", fix);
    return FAILED;
}

int parser_add_node(struct parser *parser, enum node_kind kind, int a, int b, int c)
{
    struct formula *formula = parser->growth->formula;
    if (a == FAILED || b == FAILED || c == FAILED)
        return FAILED;
    const struct node node =
        node_of(formula, kind, (const int[]){a, b, c}, parser->scope->x_is_integer);
    if (formula->count == FORMULA_MAX_NODES)
        return fail_limit(parser, "has", FORMULA_MAX_NODES, "terms",
                          "give a table of points in \"curves\"");
    if (node.height > FORMULA_MAX_HEIGHT)
        return fail_limit(parser, "has", FORMULA_MAX_HEIGHT, "operations in a row", "simplify it");
    return formula_add(formula, node);
}

int parser_nest(struct parser *parser, int (*rule)(struct parser *))
{
    /* Each text has a depth of its own, and the stack bounds their sum. */
    if (parser->depth > FORMULA_MAX_DEPTH || parser->growth->depth > FORMULA_MAX_HEIGHT / 2)
        return fail_limit(parser, "is nested", FORMULA_MAX_DEPTH, "deep",
                          "name its steps in \"parameters\"");
    parser->depth++;
    parser->growth->depth++;
    const int node = rule(parser);
    parser->growth->depth--;
    parser->depth--;
    return node;
}

static int fail_with_rewrite(struct parser *parser, size_t from)
{
    const char *source = parser->lexemes.source;
    struct text text = {0};
    for (const struct edit *edit = parser->edits; edit < parser->edits + parser->edit_count;
         edit++) {
        if (edit->start < from)
            continue;
        text_add_bytes(&text, source + from, edit->start - from);
        text_add(&text, edit->text);
        from = edit->end;
    }
    text_add(&text, source + from);
    problem_set(parser->growth->problem, STATUS_BAD_INPUT, parser->doubt_place, "%s",
                parser->doubt);
    problem_set_fix(parser->growth->problem, "write %.*s%s%s%s", MOST_SHOWN, text.data,
                    text.length > MOST_SHOWN ? "..." : "", parser->other_reading ? "  or " : "",
                    parser->other_reading ? parser->other_reading : "");
    text_clear(&text);
    return FAILED;
}

static int parse_integer(struct parser *parser)
{
    if (strlen(parser->lexemes.source) > FORMULA_MAX_LENGTH)
        return fail_limit(parser, "is", FORMULA_MAX_LENGTH, "characters long",
                          "give a table of points in \"curves\"");
    const struct lexeme *function = left_side_skip(parser), *first = parser->at;
    const int root = parse_choice(parser);
    if (root == FAILED)
        return FAILED;
    if (parser_sees(parser, ")"))
        return parser_fail(parser, "this ) has no (", "remove it, or add the (");
    if (parser->at[parser_sees(parser, ";")].kind != LEXEME_END)
        return parser_fail_after_operand(
            parser, "this is not an operator",
            "the operators are + - * / % ^ << >> < <= > >= == != && || ! and ? :");
    left_side_judge(parser, function, first, root);
    suspects_judge(parser, root);
    return parser->doubt ? fail_with_rewrite(parser, first->start) : root;
}

int parser_run(struct parser *parser, const char *text)
{
    lexemes_init(&parser->lexemes, text, parser->scope);
    parser->at = parser->lexemes.item;
    const int root = parse_integer(parser);
    for (size_t i = 0; i < parser->edit_count; i++)
        free(parser->edits[i].text);
    free(parser->edits);
    free(parser->suspects);
    lexemes_clear(&parser->lexemes);
    return root;
}

int formula_add_text(struct formula *formula, const char *text, const struct scope *scope,
                     struct problem *problem)
{
    struct growth growth = {formula, problem, memory_new(scope->parameter_count, sizeof(int)), 0};
    for (size_t i = 0; i < scope->parameter_count; i++)
        growth.parameter_nodes[i] = FAILED;
    const int root = parser_run(&(struct parser){.growth = &growth, .scope = scope}, text);
    free(growth.parameter_nodes);
    return root;
}

bool formula_parse(struct formula *formula, const char *text, const struct scope *scope,
                   struct problem *problem)
{
    *formula = (struct formula){0};
    const int root = formula_add_text(formula, text, scope, problem);
    if (root == FAILED)
        formula_clear(formula);
    else
        formula_finish(formula, root);
    return root != FAILED;
}
