/* The parser's rules for operators, with C's precedence and ^ above a sign. */
#include "read/formula/parser.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool starts_operand(const struct parser *parser, const struct lexeme *lexeme)
{
    static const char *const infixes[] = {"if", "else", "and", "or"};
    for (size_t i = 0; i < COUNT_OF(infixes); i++)
        if (lexeme_is(lexeme, infixes[i], parser->scope))
            return false;
    return lexeme->kind == LEXEME_NUMBER || lexeme->kind == LEXEME_NAME || *lexeme->text == '(' ||
           strcmp(lexeme->text, "\u221A") == 0;
}

/* Whether the % in "5% - 3" may as well be a percent sign as a remainder by -3. */
static bool may_be_percent(const struct parser *parser)
{
    const struct lexeme *sign = parser->at;
    return !parser_is_from(parser, FROM_CODE) && *sign[1].text != '!' &&
           (*sign[1].text == '+' || sign[1].end < sign[2].start ||
            (sign[-1].kind == LEXEME_NUMBER && sign[-1].end == sign->start));
}

/* A % is a percent sign where no second operand follows, and always in a spreadsheet. */
static int parse_percent(struct parser *parser)
{
    const struct lexeme *first = parser->at;
    const int value = parse_operand(parser);
    if (value == FAILED || !parser_sees(parser, "%") || starts_operand(parser, parser->at + 1))
        return value;
    const bool sign_follows = !parser_is_from(parser, FROM_SHEET) &&
                              parser->at[1].kind == LEXEME_SYMBOL &&
                              strchr("+-!", *parser->at[1].text);
    if (sign_follows && !may_be_percent(parser))
        return value;
    parser->at++;
    if (sign_follows) {
        parser_doubt(parser, parser->at - 1, "this % may be a percent sign or a remainder",
                     "use fmod(a, b) for a remainder");
        parser_wrap(parser, first, "(");
    }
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
    if (parser_is_from(parser, FROM_SHEET) && is_negated) {
        parser_doubt(parser, before,
                     "a spreadsheet reads -x^2 as (-x)^2, and most other sources as -(x^2)",
                     "bracket the power");
        parser_wrap(parser, before, "(");
    } else if (parser_is_from(parser, FROM_SHEET) && before < first && *before->text == '^') {
        const struct lexeme *start = before - 1;
        for (int depth = *start->text == ')'; depth;
             depth += (*start->text == ')') - (*start->text == '('))
            start--;
        parser_doubt(parser, sign,
                     "a spreadsheet reads a^b^c as (a^b)^c, and most other sources as a^(b^c)",
                     "bracket the exponent");
        parser_wrap(parser,
                    start - (*start->text == '(' && start > parser->lexemes.item &&
                             start[-1].kind == LEXEME_NAME),
                    "(");
    } else if (parser_is_from(parser, FROM_CODE) && is_caret) {
        parser_warn(parser, sign,
                    "^ is a power here, though it is exclusive or where this text comes from; "
                    "pow(a, b) is clear");
    }
    parser->at++;
    return parser_add_node(parser, NODE_POW, base, parse_signed(parser), 0);
}

/* To C and JavaScript, ++ and -- change a variable. */
static void doubt_increment(struct parser *parser)
{
    const struct lexeme *sign = parser->at;
    if (!parser_is_from(parser, FROM_C | LIKELY_C | FROM_JAVASCRIPT) ||
        sign == parser->lexemes.item || sign[-1].end != sign->start ||
        !(parser_sees(parser, "+") || parser_sees(parser, "-")) ||
        strcmp(sign[-1].text, sign->text) != 0)
        return;
    parser_doubt(parser, sign - 1, "++ and -- change a variable in C, and here they are two signs",
                 "add or subtract the 1 yourself");
    parser_edit(parser, sign->start, sign->start, " ");
}

int parse_signed(struct parser *parser)
{
    doubt_increment(parser);
    if (parser_accept(parser, "-"))
        return parser_add_node(parser, NODE_NEGATE, parser_nest(parser, parse_signed), 0, 0);
    if (parser_accept(parser, "!") ||
        (parser_is_from(parser, FROM_C | LIKELY_C) && parser_accept(parser, "not")))
        return parser_apply(parser, "!", 1, parser_nest(parser, parse_signed), 0);
    return parser_nest(parser, parser_accept(parser, "+") ? parse_signed : parse_power);
}

static int divide(struct parser *parser, int left, const struct lexeme *first,
                  const struct lexeme *sign)
{
    const int node = parser_add_node(parser, NODE_DIVIDE, left, parse_signed(parser), 0);
    if (node != FAILED && parser_node(parser, node)->is_c_integer)
        suspects_add(parser, (struct suspect){SUSPECT_QUOTIENT, node, first, sign, NULL});
    return node;
}

/* C has % and the shifts for integers alone. */
static int apply_to_integers(struct parser *parser, const char *name, int left, int right)
{
    const int node = parser_apply(parser, name, 2, left, right);
    if (node == FAILED)
        return FAILED;
    struct node *result = parser_node(parser, node);
    parser->treats_x_as_integer |= result->has_x && result->is_c_integer;
    result->is_integer |=
        parser_node(parser, left)->is_integer && parser_node(parser, right)->is_integer;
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
            left = divide(parser, left, first, sign);
        } else if (parser_accept(parser, "//") ||
                   (parser_is_from(parser, FROM_PYTHON) && parser_accept(parser, "%"))) {
            left = doubt_division(parser, left, first, sign);
        } else if (parser_accept(parser, "%")) {
            if (parser_is_from(parser, LIKELY_PYTHON))
                parser_warn(parser, sign,
                            "% keeps the sign of the left side here, and in Python that of the "
                            "right; write fmod(a, b) or mod(a, b) to choose");
            left = apply_to_integers(parser, "%", left, parse_signed(parser));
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

/* JavaScript drops the fraction of each side of a shift. */
static int parse_shifted(struct parser *parser, bool is_right)
{
    const struct lexeme *first = parser->at;
    const int node = parse_sum(parser);
    if (node != FAILED && !parser_node(parser, node)->is_integer &&
        parser_is_from(parser, FROM_JAVASCRIPT) &&
        (is_right || parser_sees(parser, "<<") || parser_sees(parser, ">>"))) {
        parser_doubt(parser, first,
                     "JavaScript drops a fraction before it shifts, and here it is kept", NULL);
        parser_wrap(parser, first, "trunc(");
    }
    return node;
}

static int parse_shift(struct parser *parser)
{
    const struct lexeme *first = parser->at;
    int left = parse_shifted(parser, false);
    while (left != FAILED && (parser_sees(parser, "<<") || parser_sees(parser, ">>"))) {
        const struct lexeme *sign = parser->at++;
        const int right = parse_shifted(parser, true);
        const bool is_plain = right == FAILED || (parser_node(parser, left)->is_integer &&
                                                  parser_node(parser, right)->is_integer);
        if (right != FAILED && parser_is_from(parser, FROM_JAVASCRIPT) &&
            parser_node(parser, right)->kind != NODE_NUMBER)
            parser_warn(parser, sign,
                        "JavaScript takes the distance of a shift modulo 32, and here it is taken "
                        "as it is; write a*2^b for that");
        left = apply_to_integers(parser, sign->text, left, right);
        if (!is_plain)
            suspects_add(parser, (struct suspect){SUSPECT_SHIFT, left, first, sign, NULL});
    }
    return left;
}

/* NODE_NUMBER if there is none. */
static enum node_kind accept_comparison(struct parser *parser)
{
    static const char *const signs[] = {"<", "<=", ">", ">=", "==", "!="};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (parser_accept(parser, signs[i]))
            return (enum node_kind)(NODE_LESS + i);
    return parser_is_from(parser, FROM_SHEET) && parser_accept(parser, "=") ? NODE_EQUAL
                                                                            : NODE_NUMBER;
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

/* The last lexeme of the bracket that opens here. */
static const struct lexeme *closing_of(const struct lexeme *at)
{
    for (int depth = 1; depth && at->kind != LEXEME_END;
         depth += (*at->text == '(') - (*at->text == ')'))
        at++;
    return at;
}

/* Python's "not" is looser than a comparison. C++'s is a sign, and a spreadsheet's a function. */
static int parse_not(struct parser *parser)
{
    const struct lexeme *word = parser->at;
    if (parser_is_from(parser, FROM_C | LIKELY_C) ||
        (parser_is_from(parser, FROM_SHEET) && word->kind != LEXEME_END && *word[1].text == '(') ||
        !parser_accept(parser, "not"))
        return parse_comparison(parser);
    const int operand = parser_nest(parser, parse_not);
    if (operand != FAILED && !parser_is_from(parser, FROM_PYTHON) && *word[1].text == '(' &&
        closing_of(word + 1) < parser->at - 1) {
        parser_doubt(parser, word,
                     "Python's not takes all that follows, and a spreadsheet's only its bracket",
                     "use ! for the bracket alone");
        parser_wrap(parser, word + 1, "(");
    }
    return parser_apply(parser, "!", 1, operand, 0);
}

/* In C, && and || give 0 or 1. In Python and JavaScript they give one of their sides. */
static int parse_logic(struct parser *parser, bool is_or, int (*operand)(struct parser *))
{
    static const char *const names[2][2] = {{"&&", "&& as a value"}, {"||", "|| as a value"}};
    const struct lexeme *first = parser->at;
    int left = operand(parser);
    while (left != FAILED &&
           (parser_sees(parser, names[is_or][0]) || parser_sees(parser, is_or ? "or" : "and"))) {
        const struct lexeme *sign = parser->at++;
        const int right = operand(parser);
        if (right == FAILED)
            return FAILED;
        const bool is_c = parser_is_from(parser, FROM_C) || parser->arguments;
        const bool gives_a_side =
            !is_c && (parser_is_from(parser, FROM_PYTHON | FROM_JAVASCRIPT) ||
                      (sign->kind == LEXEME_NAME && !parser_is_from(parser, LIKELY_C)));
        const bool is_plain =
            parser_node(parser, right)->is_truth && (!is_or || parser_node(parser, left)->is_truth);
        left = parser_apply(parser, names[is_or][gives_a_side], 2, left, right);
        if (left != FAILED && !is_c && !gives_a_side && !is_plain) {
            parser_node(parser, left)->is_truth = false;
            suspects_add(parser, (struct suspect){SUSPECT_LOGIC, left, first, sign, NULL});
        }
    }
    return left;
}

static int parse_and(struct parser *parser)
{
    return parse_logic(parser, false, parse_not);
}

static int parse_or(struct parser *parser)
{
    return parse_logic(parser, true, parse_and);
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
