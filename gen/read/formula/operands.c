/* The parser's rules for numbers, names, calls, casts and brackets. */
#include "read/formula/parser.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "read/formula/assemble.h"
#include "read/formula/numeral.h"

static int apply(struct parser *parser, const struct builtin *builtin,
                 const int arguments[BUILTIN_MAX_ARITY])
{
    if (!builtin->definition)
        return parser_add_node(parser, builtin->kind, arguments[0], arguments[1], 0);
    if (arguments[0] == FAILED || arguments[1] == FAILED)
        return FAILED;
    const struct scope none = {0};
    const int node = parser_run(
        &(struct parser){
            .growth = parser->growth, .scope = &none, .outer = parser, .arguments = arguments},
        builtin->definition);
    if (node == FAILED) {
        parser->growth->problem->place = parser_place(parser, parser->at);
        return FAILED;
    }
    bool of_integers = true;
    for (int i = 0; i < builtin->arity; i++)
        of_integers &= parser_node(parser, arguments[i])->is_c_integer;
    struct node *result = parser_node(parser, node);
    result->is_c_integer = builtin_is_c_integer(builtin, of_integers);
    if (strcmp(builtin->name, "atan2") == 0) {
        result->is_angle = true;
        memcpy(result->sides, arguments, sizeof result->sides);
    }
    return node;
}

int parser_apply(struct parser *parser, const char *name, int arity, int a, int b)
{
    return apply(parser, builtin_find(name, arity), (const int[BUILTIN_MAX_ARITY]){a, b});
}

int formula_add_builtin(struct formula *formula, const struct builtin *builtin,
                        const int arguments[BUILTIN_MAX_ARITY], struct problem *problem)
{
    const struct scope none = {0};
    struct parser parser = {.growth = &(struct growth){formula, problem, NULL, 0}, .scope = &none};
    lexemes_init(&parser.lexemes, "", &none);
    parser.at = parser.lexemes.item;
    const int node = apply(&parser, builtin, arguments);
    lexemes_clear(&parser.lexemes);
    return node;
}

/* A trend line prints 2.5 e^(0.3 x) as 2.5e0.3x, and the lexer takes that for two numbers. */
static void doubt_trend_exponential(struct parser *parser, const struct lexeme *number)
{
    const char *e = strchr(number->text, 'e');
    const bool has_decimals = number[1].kind == LEXEME_NUMBER && number[1].start == number->end;
    const struct lexeme *x = number + 1 + has_decimals;
    if (!e || strcmp(x->text, "x") != 0 || x->start != x[-1].end ||
        (!has_decimals && strlen(e) > 2 + (e[1] == '-')))
        return;
    const size_t at = number->start + (size_t)(e - number->text);
    parser_doubt(parser, number,
                 "a trend line's e starts an exponential, and here it starts a power of ten", NULL);
    parser_edit(parser, at, at + 1, "*exp(");
    parser_edit(parser, x->start, x->end, "*x)");
    parser->at = x + 1;
}

static int parse_number(struct parser *parser)
{
    const int index = parser_add_node(parser, NODE_NUMBER, 0, 0, 0);
    if (index == FAILED)
        return FAILED;
    const struct lexeme *number = parser->at++;
    struct node *node = parser_node(parser, index);
    mpq_init(node->number);
    (void)numeral_read(node->number, number->text);
    node->is_c_integer = number->is_c_integer;
    node->is_integer = mpz_cmp_ui(mpq_denref(node->number), 1) == 0;
    node->is_truth = node->is_integer && mpq_cmp_ui(node->number, 1, 1) <= 0;
    if (parser_is_from(parser, FROM_C | LIKELY_C | FROM_JAVASCRIPT) && number->is_c_integer &&
        number->text[0] == '0' && isdigit((unsigned char)number->text[1]))
        parser_warn(
            parser, number,
            "a number with a leading 0 is decimal here, though C and JavaScript read it as octal");
    doubt_trend_exponential(parser, number);
    return index;
}

/* Names the parameters from `name` inwards, in the order that they use one another. */
static bool add_circle(struct text *text, const struct parser *parser, const char *name)
{
    if (!parser || (!(parser->parameter && strcmp(parser->parameter, name) == 0) &&
                    !add_circle(text, parser->outer, name)))
        return false;
    text_printf(text, "%s uses ", parser->parameter);
    return true;
}

static int parse_parameter(struct parser *parser, size_t index)
{
    const struct parameter *parameter = &parser->scope->parameters[index];
    struct problem *problem = parser->growth->problem;
    int *node = &parser->growth->parameter_nodes[index];
    struct text circle = {0};
    if (add_circle(&circle, parser, parameter->name)) {
        problem_set(problem, STATUS_BAD_INPUT, (struct place){0},
                    "the parameters depend on each other in a circle: %.800s%s", circle.data,
                    parameter->name);
        problem_set_fix(problem,
                        "give each step a name of its own, and let it use only earlier steps");
    } else if (*node == FAILED) {
        *node = parser_run(&(struct parser){.growth = parser->growth,
                                            .scope = parser->scope,
                                            .outer = parser,
                                            .parameter = parameter->name},
                           parameter->text);
    }
    text_clear(&circle);
    if (*node == FAILED) {
        problem->place = parser_place(parser, parser->at);
    } else {
        struct node *named = parser_node(parser, *node);
        named->is_c_integer = false;
        if (named->has_x && !named->name)
            named->name = memory_copy_string(parameter->name);
    }
    parser->at++;
    return *node;
}

struct written_call {
    const struct lexeme *name;
    const struct builtin *builtin; /* NULL for a callable */
    int arguments[BUILTIN_MAX_ARITY], count;
    const struct lexeme *comma; /* the first */
};

/* A spreadsheet that has ; between arguments has a decimal comma. */
static bool accept_separator(struct parser *parser)
{
    if (!parser_is_from(parser, FROM_SHEET) || !parser->lexemes.has_semicolons)
        return parser_accept(parser, ",");
    return parser_accept(parser, ";") ||
           (!parser_sees_comma_in_number(parser) && parser_accept(parser, ","));
}

/* False on failure. */
static bool parse_arguments(struct parser *parser, struct written_call *call, int most)
{
    if (!parser_accept(parser, "(")) {
        problem_set(parser->growth->problem, STATUS_BAD_INPUT, parser_place(parser, parser->at),
                    "%s needs brackets", call->name->text);
        return problem_fix(parser->growth->problem, "write %s(...)", call->name->text);
    }
    const bool folds = call->builtin && call->builtin->folds;
    do {
        if (folds && call->count == 2)
            call->arguments[--call->count - 1] = apply(parser, call->builtin, call->arguments);
        call->comma = call->count == 1 ? parser->at - 1 : call->comma;
        if (call->arguments[0] == FAILED ||
            (call->arguments[call->count++] = parse_choice(parser)) == FAILED)
            return false;
    } while ((call->count < most || folds) && accept_separator(parser));
    const int least = call->builtin ? call->builtin->arity : 1;
    if (call->count < least)
        parser_fail_after_operand(parser,
                                  call->count == 1 ? "a second argument is missing"
                                                   : "a third argument is missing",
                                  "separate the arguments with commas");
    else if (!parser_accept(parser, ")"))
        parser_fail_after_operand(
            parser, parser_sees(parser, ",") ? "there are too many arguments" : "a ) is missing",
            "close the call with )");
    else
        return true;
    return false;
}

static void swap_arguments(struct parser *parser, const struct written_call *call)
{
    const char *source = parser->lexemes.source;
    const struct lexeme *first = call->name + 2, *comma = call->comma ? call->comma : first,
                        *second = comma + 1;
    struct text text = {0};
    text_printf(&text, "atan2(%.*s, %.*s)", (int)(parser->at[-2].end - second->start),
                source + second->start, (int)(comma[-1].end - first->start), source + first->start);
    parser_edit(parser, call->name->start, parser->at[-1].end, text.data);
    text_clear(&text);
}

/* Some names mean different things in different sources. */
static void doubt_call(struct parser *parser, const struct written_call *call)
{
    const struct lexeme *name = call->name;
    const char *own = call->builtin->name;
    const bool in_sheet = !name->prefix && (isupper((unsigned char)*name->text) ||
                                            *parser->lexemes.item->text == '=');
    const bool in_python =
        name->prefix == FROM_PYTHON || (!name->prefix && parser_is_from(parser, FROM_PYTHON));
    if (strcmp(own, "log") == 0 && call->count == 1 && in_sheet) {
        parser_doubt(parser, name, "a spreadsheet's LOG has base 10, and log here is natural",
                     "use ln");
        parser_edit(parser, name->start, name->end, "log10");
    } else if (strcmp(own, "log") == 0 && call->count == 2 && !in_sheet && !in_python &&
               !parser->arguments) {
        parser_doubt(parser, name, "sources disagree on which argument of log is the base",
                     "swap them if the first is");
        parser_edit(parser, call->comma->start, call->comma[1].start, ")/log(");
        parser_wrap(parser, name, "(");
    } else if (strcmp(own, "atan2") == 0 && in_sheet) {
        parser_doubt(parser, name,
                     "a spreadsheet's ATAN2 takes x first, and atan2 here takes y first", NULL);
        swap_arguments(parser, call);
    } else if (strcmp(own, "int") == 0) {
        parser_doubt(parser, name,
                     "a spreadsheet's INT rounds down, and other sources' int truncates",
                     in_sheet ? "use trunc" : "use floor");
        parser_edit(parser, name->start, name->end, in_sheet ? "floor" : "trunc");
    } else if (strcmp(own, "round") == 0 && in_python) {
        parser_doubt(parser, name,
                     "Python rounds a tie to the even side, and round here away from zero",
                     "leave out math. and np., to keep round");
        parser_edit(parser, name->start, name->end, call->count == 1 ? "rint" : "round");
    } else if (strcmp(own, "round") == 0 && parser_is_from(parser, LIKELY_PYTHON)) {
        parser_warn(parser, name,
                    "round takes a tie away from zero here, and in Python to the even side, as "
                    "rint does; write ^ for ** to keep round");
    }
}

static const struct builtin *builtin_of(const struct lexeme *name, int arity)
{
    struct text full = {0};
    text_printf(&full, "Math.%s", name->text);
    const struct builtin *builtin =
        name->prefix == FROM_JAVASCRIPT ? builtin_find(full.data, arity) : NULL;
    text_clear(&full);
    if (builtin || (builtin = builtin_find(name->text, arity)) != NULL)
        return builtin;
    /* With a prefix, these cannot be the user's own. */
    return name->prefix && strcmp(name->text, "E") == 0     ? builtin_find("e", 0)
           : name->prefix && strcmp(name->text, "tau") == 0 ? builtin_find("TWO_PI", 0)
                                                            : NULL;
}

static int parse_builtin(struct parser *parser, const struct builtin *builtin)
{
    struct written_call call = {parser->at, builtin, {0}, 0, NULL};
    if (builtin->kind == NODE_X && !parser->scope->has_x)
        return parser_fail(parser, "a constant cannot depend on x",
                           "use x only in \"function\" and its steps");
    parser->at++;
    if (!builtin->arity) {
        parser->at +=
            builtin->kind == NODE_PI && parser_sees(parser, "(") && *parser->at[1].text == ')' ? 2
                                                                                               : 0;
        return apply(parser, builtin, call.arguments);
    }
    if (!parse_arguments(parser, &call, builtin_of(call.name, builtin->arity + 1)->arity))
        return FAILED;
    call.builtin = builtin_of(call.name, call.count);
    doubt_call(parser, &call);
    return apply(parser, call.builtin, call.arguments);
}

static int parse_callable(struct parser *parser, const struct callable *callable)
{
    if (!callable->enclose)
        return parser_fail(
            parser, "this curve cannot be used here",
            "only inverse_of may use a curve within \"curves\", and only one of points");
    struct written_call call = {.name = parser->at++};
    const int node = parse_arguments(parser, &call, 1)
                         ? parser_add_node(parser, NODE_CALL, call.arguments[0], 0, 0)
                         : FAILED;
    if (node != FAILED)
        parser_node(parser, node)->callable = callable;
    return node;
}

static int parse_unknown_name(struct parser *parser)
{
    const struct lexeme *name = parser->at;
    if (name->text[0] == 'x' && name->text[1] >= '2' && name->text[1] <= '9' && !name->text[2] &&
        parser->scope->has_x && !parser->scope->input_count) {
        parser_doubt(parser, name, "a trend line's x2 is a power, and here it would be a name",
                     NULL);
        parser_edit(parser, name->start + 1, name->start + 1, "^");
        parser->at++;
        return parser_add_node(parser, NODE_X, 0, 0, 0);
    }
    struct problem *problem = parser->growth->problem;
    struct suggestion near = {.typed = name->text};
    for (size_t i = 0; i < parser->scope->parameter_count; i++)
        suggestion_offer(&near, parser->scope->parameters[i].name);
    for (size_t i = 0; i < parser->scope->callable_count; i++)
        suggestion_offer(&near, parser->scope->callables[i]->name);
    for (int i = 0; i < parser->scope->input_count; i++)
        suggestion_offer(&near, parser->scope->inputs[i].name);
    const bool is_call = *name[1].text == '(';
    if (is_call)
        builtins_suggest(&near);
    /* A longer name that is near a known one is a slip. */
    if (parser->scope->open_name && !is_call && !(near.best && strlen(name->text) > 2))
        text_add(parser->scope->open_name, name->text);
    problem_set(problem, STATUS_BAD_INPUT, parser_place(parser, name), "unknown name \"%.64s\"",
                name->text);
    if (!parser->scope->has_x && *name->text == 'Q' && isdigit((unsigned char)name->text[1]))
        problem_set_fix(problem, "for a Q format, give fraction_bits; Q15 is a scale of 2^15");
    else if (near.best)
        problem_set_fix(problem, "did you mean \"%s\"?", near.best);
    else if (is_call)
        problem_set_fix(problem, "write the function out, or define it in \"curves\"");
    else if (parser->scope->has_x)
        problem_set_fix(problem, "add it to \"inputs\" if it varies, or else to \"parameters\"");
    else
        problem_set_fix(problem, "give a number; define other constants in \"parameters\"");
    return FAILED;
}

static int parse_input(struct parser *parser, int input)
{
    if (!parser->scope->has_x)
        return parser_fail(parser, "a constant cannot depend on an input",
                           "use inputs only in \"function\", its steps and \"where\"");
    const int index = parser_add_node(parser, NODE_X, 0, 0, 0);
    parser->at++;
    if (index != FAILED) {
        struct node *node = parser_node(parser, index);
        node->input = input;
        node->is_integer = node->is_c_integer = parser->scope->inputs[input].is_integer;
    }
    return index;
}

static int parse_name(struct parser *parser)
{
    const struct scope *scope = parser->scope;
    const char *name = parser->at->text;
    if (parser->arguments && !name[1] && *name >= 'a' && *name < 'a' + BUILTIN_MAX_ARITY)
        return parser->arguments[*parser->at++->text - 'a'];
    for (size_t i = 0; i < scope->parameter_count && !parser->at->prefix; i++)
        if (strcmp(name, scope->parameters[i].name) == 0)
            return parse_parameter(parser, i);
    for (size_t i = 0; i < scope->callable_count && !parser->at->prefix; i++)
        if (strcmp(name, scope->callables[i]->name) == 0)
            return parse_callable(parser, scope->callables[i]);
    for (int i = 0; i < scope->input_count && !parser->at->prefix; i++)
        if (strcmp(name, scope->inputs[i].name) == 0)
            return parse_input(parser, i);
    const struct builtin *builtin = builtin_of(parser->at, 0);
    return builtin && !(builtin->kind == NODE_X && scope->input_count)
               ? parse_builtin(parser, builtin)
               : parse_unknown_name(parser);
}

/* Takes "(type)" or "static_cast<type>", if that is what stands here. */
static enum number_type accept_cast(struct parser *parser)
{
    const bool is_static = parser_sees(parser, "static_cast") && *parser->at[1].text == '<';
    if (!is_static && !parser_sees(parser, "("))
        return NO_TYPE;
    enum number_type type = NO_TYPE;
    const struct lexeme *at = parser->at + 1 + is_static;
    for (; lexeme_type(at, parser->scope) != NO_TYPE; at++)
        type = lexeme_type(at, parser->scope);
    if (type == NO_TYPE || strcmp(at->text, is_static ? ">" : ")") != 0)
        return NO_TYPE;
    parser->at = at + 1;
    return type;
}

static int parse_cast(struct parser *parser, const struct lexeme *first, enum number_type cast)
{
    const struct lexeme *operand = parser->at;
    const int node = parser_nest(parser, parse_signed);
    if (node != FAILED)
        parser_node(parser, node)->is_c_integer = false;
    if (node != FAILED && cast == INTEGER_TYPE) {
        parser_doubt(parser, first,
                     "a cast to an integer truncates, and may make a later division truncate too",
                     "leave the cast out, since the result is rounded anyway");
        parser_edit(parser, first->start, operand->start, *operand->text == '(' ? "trunc" : "");
        if (*operand->text != '(')
            parser_wrap(parser, operand, "trunc(");
    }
    return node;
}

int parse_operand(struct parser *parser)
{
    const struct lexeme *first = parser->at;
    const enum number_type cast = accept_cast(parser);
    if (cast != NO_TYPE)
        return parse_cast(parser, first, cast);
    if (parser_accept(parser, "(")) {
        const int inner = parse_choice(parser);
        if (inner == FAILED || parser_accept(parser, ")"))
            return inner;
        return parser_fail_after_operand(parser, "a ) is missing", "close every (");
    }
    if (parser_accept(parser, "\u221A"))
        return parser_add_node(parser, NODE_SQRT, parser_nest(parser, parse_operand), 0, 0);
    if (first->kind == LEXEME_NUMBER)
        return parse_number(parser);
    if (first->kind == LEXEME_NAME)
        return parse_name(parser);
    if (first->kind == LEXEME_HUGE_NUMBER)
        return parser_fail(parser, "this number is out of range",
                           "keep numbers from 1e-300 to 1e299");
    return (first->kind == LEXEME_STRAY ? parser_fail_after_operand : parser_fail)(
        parser, first->kind == LEXEME_END ? "the formula ends early" : "a value is missing here",
        "add a number, a name or a bracket");
}
