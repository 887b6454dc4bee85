/* Quotients, shifts and logic that the source's own language may compute in another way. */
#include "read/formula/parser.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_QUOTED = 60 }; /* characters of a quotient in a warning */

void suspects_add(struct parser *parser, struct suspect suspect)
{
    if (suspect.node == FAILED || parser->arguments)
        return;
    suspect.last = parser->at - 1;
    parser->suspects = memory_grow(parser->suspects, parser->suspect_count, sizeof suspect);
    parser->suspects[parser->suspect_count++] = suspect;
}

/* How a node's value is used, as bits. */
enum use { USED_AS_CONDITION = 1, USED_TRUNCATED = 2, USED_AS_NUMBER = 4 };

static enum use use_by(const struct parser *parser, const struct node *user, int operand)
{
    const struct node *second = parser_node(parser, user->operand[1]);
    const bool tests = (user->kind == NODE_EQUAL || user->kind == NODE_NOT_EQUAL) &&
                       second->kind == NODE_NUMBER && mpq_sgn(second->number) == 0;
    return operand == 0 && (tests || user->kind == NODE_CHOOSE) ? USED_AS_CONDITION
           : user->kind == NODE_TRUNC                           ? USED_TRUNCATED
                                                                : USED_AS_NUMBER;
}

static unsigned *find_uses(const struct parser *parser, int root)
{
    const struct formula *formula = parser->growth->formula;
    unsigned *uses = memory_new((size_t)formula->count, sizeof *uses);
    uses[root] = USED_AS_NUMBER;
    for (const struct node *user = formula->nodes; user <= formula_root(formula); user++)
        for (int i = 0; i < node_arity(user->kind); i++)
            uses[user->operand[i]] |= use_by(parser, user, i);
    return uses;
}

static bool is_integer_constant(const struct parser *parser, int node)
{
    mpq_t value;
    mpq_init(value);
    const struct formula part = formula_part(parser->growth->formula, node);
    const bool is_integer = !parser_node(parser, node)->has_x && formula_rational(value, &part) &&
                            mpz_cmp_ui(mpq_denref(value), 1) == 0;
    mpq_clear(value);
    return is_integer;
}

static void warn_of_quotient(const struct parser *parser, const struct suspect *suspect)
{
    const size_t start = suspect->first->start, length = suspect->last->end - start;
    struct text cause = {0};
    text_printf(&cause,
                "%.*s keeps its fraction here, though C drops it%s; write trunc(a/b) for what C "
                "does, or a number such as 5.0 in it to keep the fraction",
                length > MOST_QUOTED ? 1 : (int)length,
                parser->lexemes.source + (length > MOST_QUOTED ? suspect->sign->start : start),
                !parser_node(parser, suspect->node)->has_x ? ""
                : parser->scope->input_count               ? " if its inputs are integers"
                                                           : " if x is an integer");
    parser_warn(parser, suspect->sign, cause.data);
    text_clear(&cause);
}

static void doubt_logic(struct parser *parser, const struct suspect *suspect)
{
    parser_doubt(parser, suspect->sign,
                 "&& and || give 0 or 1 in C, and one of their two sides in JavaScript and Python",
                 "write a || b as a ? a : b, and a && b as a ? b : 0, for one of the sides");
    parser_edit(parser, suspect->first->start, suspect->first->start, "((");
    parser_edit(parser, suspect->last->end, suspect->last->end, ") != 0)");
}

void suspects_judge(struct parser *parser, int root)
{
    if (!parser->suspect_count)
        return;
    const bool may_be_c = parser_is_from(parser, FROM_C | LIKELY_C) ||
                          (parser->treats_x_as_integer &&
                           !parser_is_from(parser, FROM_CODE | FROM_SHEET | LIKELY_PYTHON));
    unsigned *uses = find_uses(parser, root);
    const struct lexeme *explained = NULL; /* the sign of the last quotient with a warning */
    for (const struct suspect *suspect = parser->suspects;
         suspect < parser->suspects + parser->suspect_count; suspect++) {
        if (suspect->kind == SUSPECT_LOGIC && uses[suspect->node] != USED_AS_CONDITION) {
            doubt_logic(parser, suspect);
        } else if (suspect->kind == SUSPECT_QUOTIENT && may_be_c &&
                   uses[suspect->node] != USED_TRUNCATED &&
                   !is_integer_constant(parser, suspect->node)) {
            warn_of_quotient(parser, suspect);
            explained = suspect->sign;
        } else if (suspect->kind == SUSPECT_SHIFT && !(explained && explained > suspect->first)) {
            parser_warn(parser, suspect->sign,
                        "a side of this shift may have a fraction, which is kept here, though no "
                        "language shifts one; write trunc(a) to drop it, or a*2^b to keep it");
        }
    }
    free(uses);
}
