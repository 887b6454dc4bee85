/* The parser's rules for operators, with C's precedence and ^ above a sign. */
#include "formula/parser.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/builtins.h"

static bool is_from(const struct parser *parser, enum dialect dialect)
{
    return (parser->lexemes.dialects & dialect) != 0;
}

static const struct node *node_at(const struct parser *parser, int node)
{
    return &parser->tree->formula->nodes[node];
}

static bool starts_operand(const struct parser *parser, const struct lexeme *lexeme)
{
    static const char *const infixes[] = {"if", "else", "and", "or"};
    for (size_t i = 0; i < COUNT_OF(infixes); i++)
        if (lexeme_is(lexeme, infixes[i], parser->scope))
            return false;
    return lexeme->kind == LEXEME_NUMBER || lexeme->kind == LEXEME_NAME || *lexeme->text == '(' ||
           strcmp(lexeme->text, "\u221A") == 0;
}

/* A % is a percent sign where no second operand follows, and always in a spreadsheet. */
static int parse_percent(struct parser *parser)
{
    const int value = parse_operand(parser);
    if (value == FAILED || !parser_sees(parser, "%") || starts_operand(parser, parser->at + 1) ||
        (!is_from(parser, FROM_SHEET) && parser->at[1].kind == LEXEME_SYMBOL &&
         strchr("+-!", *parser->at[1].text)))
        return value;
    parser->at++;
    return parser_apply(parser, "%", 1, value, 0);
}

/* Binds tighter than a sign on its left and groups to the right: -x^-y^2 is -(x^(-(y^2))). */
static int parse_power(struct parser *parser)
{
    const struct lexeme *first = parser->at;
    const int base = parse_percent(parser);
    const struct lexeme *sign = parser->at;
    if (base == FAILED || !parser_sees(parser, "^"))
        return base;
    const bool is_caret = parser->lexemes.source[sign->start] == '^';
    const struct lexeme *before = first > parser->lexemes.item ? first - 1 : first;
    const bool is_negated = before < first && *before->text == '-' &&
                            (before == parser->lexemes.item ||
                             (before[-1].kind == LEXEME_SYMBOL && !strchr(")%", *before[-1].text)));
    if (is_from(parser, FROM_SHEET) && is_negated) {
        parser_doubt(parser, before,
                     "a spreadsheet takes -x^2 for (-x)^2, and most other sources for -(x^2)",
                     "bracket the power");
        parser_wrap(parser, before, "(");
    } else if (is_from(parser, FROM_SHEET) && before < first && *before->text == '^') {
        const struct lexeme *start = before - 1;
        for (int depth = *start->text == ')'; depth;
             depth += (*start->text == ')') - (*start->text == '('))
            start--;
        parser_doubt(parser, sign,
                     "a spreadsheet takes a^b^c for (a^b)^c, and most other sources for a^(b^c)",
                     "bracket the exponent");
        parser_wrap(parser,
                    start - (*start->text == '(' && start > parser->lexemes.item &&
                             start[-1].kind == LEXEME_NAME),
                    "(");
    } else if (is_from(parser, FROM_C | FROM_PYTHON | FROM_JAVASCRIPT) && is_caret) {
        parser_warn(parser, sign,
                    "^ is a power here, though it is exclusive or where this text comes from; "
                    "pow(a, b) is plain");
    }
    parser->at++;
    return parser_add_node(parser, NODE_POW, base, parse_signed(parser), 0);
}

int parse_signed(struct parser *parser)
{
    if (parser_accept(parser, "-"))
        return parser_add_node(parser, NODE_NEGATE, parser_nest(parser, parse_signed), 0, 0);
    if (parser_accept(parser, "!"))
        return parser_apply(parser, "!", 1, parser_nest(parser, parse_signed), 0);
    return parser_nest(parser, parser_accept(parser, "+") ? parse_signed : parse_power);
}

static int divide(struct parser *parser, int left, const struct lexeme *sign)
{
    const int node = parser_add_node(parser, NODE_DIVIDE, left, parse_signed(parser), 0);
    if (node == FAILED || !is_from(parser, FROM_C) || !node_at(parser, node)->is_c_integer)
        return node;
    mpq_t quotient;
    mpq_init(quotient);
    const struct formula part = formula_part(parser->tree->formula, node);
    if (formula_rational(quotient, &part) && mpz_cmp_ui(mpq_denref(quotient), 1) != 0)
        parser_warn(parser, sign,
                    "this quotient of whole numbers keeps its fraction here, though C drops it; "
                    "write trunc(a/b) for what C does, or 9.0/5 for 9/5");
    mpq_clear(quotient);
    return node;
}

/* Python's % and //, which are shown as calls. */
static int doubt_division(struct parser *parser, int left, const struct lexeme *first,
                          const struct lexeme *sign)
{
    const bool is_remainder = *sign->text == '%';
    const int right = parse_signed(parser);
    if (right == FAILED)
        return FAILED;
    if (is_remainder)
        parser_doubt(
            parser, sign,
            "Python's % keeps the sign of the right side, and here it keeps that of the left",
            "use fmod");
    else
        parser_doubt(parser, sign,
                     "// divides and rounds down in Python, and starts a comment in C",
                     "remove the comment");
    parser_edit(parser, is_remainder ? sign[-1].end : sign->start, sign->end,
                is_remainder ? "," : "/");
    parser_wrap(parser, first, is_remainder ? "mod(" : "floor(");
    return left;
}

static int parse_product(struct parser *parser)
{
    const struct lexeme *first = parser->at;
    int left = parse_signed(parser);
    while (left != FAILED) {
        const struct lexeme *sign = parser->at;
        if (starts_operand(parser, sign)) {
            parser_doubt(parser, sign, "an operator is missing", NULL);
            parser_edit(parser, sign[-1].end, sign[-1].end, "*");
            left = parse_signed(parser);
        } else if (parser_accept(parser, "*")) {
            left = parser_add_node(parser, NODE_MULTIPLY, left, parse_signed(parser), 0);
        } else if (parser_accept(parser, "/")) {
            left = divide(parser, left, sign);
        } else if (parser_accept(parser, "//") ||
                   (is_from(parser, FROM_PYTHON) && parser_accept(parser, "%"))) {
            left = doubt_division(parser, left, first, sign);
        } else if (parser_accept(parser, "%")) {
            left = parser_apply(parser, "fmod", 2, left, parse_signed(parser));
        } else {
            break;
        }
    }
    return left;
}

static int parse_sum(struct parser *parser)
{
    int left = parse_product(parser);
    while (left != FAILED && (parser_sees(parser, "+") || parser_sees(parser, "-"))) {
        const enum node_kind kind = *parser->at++->text == '+' ? NODE_ADD : NODE_SUBTRACT;
        left = parser_add_node(parser, kind, left, parse_product(parser), 0);
    }
    return left;
}

/* Operands joined by either of two built-in operators. */
static int parse_chain(struct parser *parser, const char *one, const char *other,
                       int (*operand)(struct parser *))
{
    int left = operand(parser);
    while (left != FAILED && (parser_sees(parser, one) || parser_sees(parser, other))) {
        const char *name = parser->at++->text;
        left = parser_apply(parser, name, 2, left, operand(parser));
    }
    return left;
}

static int parse_shift(struct parser *parser)
{
    return parse_chain(parser, "<<", ">>", parse_sum);
}

/* NODE_NUMBER if there is none. */
static enum node_kind accept_comparison(struct parser *parser)
{
    static const char *const signs[] = {"<", "<=", ">", ">=", "==", "!="};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (parser_accept(parser, signs[i]))
            return (enum node_kind)(NODE_LESS + i);
    return is_from(parser, FROM_SHEET) && parser_accept(parser, "=") ? NODE_EQUAL : NODE_NUMBER;
}

static int parse_comparison(struct parser *parser)
{
    const int left = parse_shift(parser);
    const enum node_kind kind = left == FAILED ? NODE_NUMBER : accept_comparison(parser);
    if (kind == NODE_NUMBER)
        return left;
    const int node = parser_add_node(parser, kind, left, parse_shift(parser), 0);
    if (node != FAILED && accept_comparison(parser) != NODE_NUMBER)
        return parser_fail(parser, "comparisons do not chain", "write a < x < b as a < x && x < b");
    return node;
}

/* Python's "not" is looser than a comparison. */
static int parse_not(struct parser *parser)
{
    if (parser_accept(parser, "not"))
        return parser_apply(parser, "!", 1, parser_nest(parser, parse_not), 0);
    return parse_comparison(parser);
}

static int parse_and(struct parser *parser)
{
    return parse_chain(parser, "&&", "and", parse_not);
}

static int parse_or(struct parser *parser)
{
    return parse_chain(parser, "||", "or", parse_and);
}

struct arm {
    int condition, value;
};

/* Takes the rest of "condition ? value :" or of Python's "value if condition else". */
static struct arm parse_arm(struct parser *parser, int first)
{
    const bool is_python = *parser->at++->text != '?';
    int second = parser_nest(parser, is_python ? parse_or : parse_choice);
    if (second != FAILED && !parser_accept(parser, is_python ? "else" : ":"))
        second = parser_fail_after_operand(
            parser,
            is_python ? "the if has no else" : "the ? has no :", "write condition ? value : other");
    return is_python ? (struct arm){second, first} : (struct arm){first, second};
}

/* A chain of choices is a list, and not nesting. */
int parse_choice(struct parser *parser)
{
    struct arm *arms = NULL;
    size_t count = 0;
    int node = parse_or(parser);
    while (node != FAILED && (parser_sees(parser, "?") || parser_sees(parser, "if"))) {
        arms = memory_grow(arms, count, sizeof *arms);
        const struct arm arm = arms[count++] = parse_arm(parser, node);
        node = arm.condition == FAILED || arm.value == FAILED ? FAILED : parse_or(parser);
    }
    while (count--)
        node = parser_add_node(parser, NODE_CHOOSE, arms[count].condition, arms[count].value, node);
    free(arms);
    return node;
}
