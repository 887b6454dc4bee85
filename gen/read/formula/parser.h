/* Within the formula stage: the state of a recursive-descent parser. Each rule returns its node, or
 * FAILED. */
#ifndef FPGEN_READ_FORMULA_PARSER_H
#define FPGEN_READ_FORMULA_PARSER_H

#include "read/formula/builtins.h"
#include "read/formula/formula.h"
#include "read/formula/lexer.h"

enum { FAILED = -1 };

/* A change that would make a doubtful formula plain. */
struct edit {
    size_t start, end;
    char *text;
};

/* An operation whose meaning in the source shows only once the whole text has been read. */
struct suspect {
    enum { SUSPECT_QUOTIENT, SUSPECT_SHIFT, SUSPECT_LOGIC } kind;
    int node;
    const struct lexeme *first, *sign, *last;
};

/* What the parsers of a formula, of its parameters and of built-in definitions share. */
struct growth {
    struct formula *formula;
    struct problem *problem;
    int *parameter_nodes; /* FAILED until parsed */
    int depth;
};

struct parser {
    struct growth *growth;
    const struct scope *scope;
    struct lexemes lexemes;
    const struct lexeme *at;
    int depth;
    const struct parser *outer;
    const char *parameter; /* whose text this is, or NULL */
    const int *arguments;  /* in a built-in's definition */
    struct edit *edits;
    size_t edit_count;
    struct place doubt_place;
    const char *doubt, *other_reading;
    struct suspect *suspects;
    size_t suspect_count;
    bool treats_x_as_integer; /* it shifts x, or takes a remainder of it */
};

static inline bool parser_is_from(const struct parser *parser, unsigned dialects)
{
    return (parser->lexemes.dialects & dialects) != 0;
}

static inline struct node *parser_node(const struct parser *parser, int node)
{
    return &parser->growth->formula->nodes[node];
}

/* parser.c */

/* Parses all of a text. The caller has set all that comes from outside it. */
int parser_run(struct parser *parser, const char *text);
struct place parser_place(const struct parser *parser, const struct lexeme *lexeme);
bool parser_sees(const struct parser *parser, const char *text);
bool parser_sees_comma_in_number(const struct parser *parser);
bool parser_accept(struct parser *parser, const char *text);
int parser_fail(struct parser *parser, const char *cause, const char *fix);

/* The same, unless what stands where an operand should have ended explains more. */
int parser_fail_after_operand(struct parser *parser, const char *cause, const char *fix);

/*
 * Notes that the source could mean something else. Parsing goes on, so that the refusal can show
 * the whole formula rewritten. `other_reading` may be NULL.
 */
void parser_doubt(struct parser *parser, const struct lexeme *lexeme, const char *cause,
                  const char *other_reading);
void parser_edit(struct parser *parser, size_t start, size_t end, const char *text);

/* Wraps all from `first` to the last lexeme taken in `opening` and a bracket. */
void parser_wrap(struct parser *parser, const struct lexeme *first, const char *opening);
void parser_warn(const struct parser *parser, const struct lexeme *lexeme, const char *cause);
int parser_add_node(struct parser *parser, enum node_kind kind, int a, int b, int c);

/* Every recursion passes through here. */
int parser_nest(struct parser *parser, int (*rule)(struct parser *));

/* left_side.c: skips "y =" and its like. It returns what is applied to y there, or NULL. */
const struct lexeme *left_side_skip(struct parser *parser);
/* Once the right side has been taken, from `first` on. */
void left_side_judge(struct parser *parser, const struct lexeme *function,
                     const struct lexeme *first, int root);

/* suspects.c: the operation ends at the last lexeme taken. */
void suspects_add(struct parser *parser, struct suspect suspect);
void suspects_judge(struct parser *parser, int root);

/* operators.c */
int parse_choice(struct parser *parser);
int parse_signed(struct parser *parser);

/* operands.c */
int parse_operand(struct parser *parser);

/* Applies the built-in of that name to one or two nodes. */
int parser_apply(struct parser *parser, const char *name, int arity, int a, int b);

#endif
