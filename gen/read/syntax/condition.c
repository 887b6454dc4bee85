/* The test of an #if. What only the build knows is asked as a decision. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/builtins.h"
#include "read/syntax/parser.h"

struct judge {
    struct unit *unit;
    bool has_asked;
};

/* A number, or else the first name that has no value. */
struct outcome_of_test {
    int64_t number;
    const struct token *unknown;
    const struct token *unsigned_number; /* that makes it unsigned */
};

static bool find_value(int64_t *value, const struct unit *unit, const char *name);

static bool decide(struct judge *j, const char *test, const struct token *name, bool wanted)
{
    struct unit *unit = j->unit;
    const struct unit_request *request = unit->request;
    int64_t given = 0;
    /* Of a test that is a call, such as __has_include, the user gives the answer. */
    if (unit_parameter(unit, name->name->text) && find_value(&given, unit, name->name->text))
        return given != 0;
    j->has_asked = true;
    struct name *spelling = unit_name(unit, test, strlen(test));
    if (spelling->decision)
        return unit->decisions[spelling->decision - 1].holds;
    spelling->decision = unit->decision_count + 1;
    for (size_t i = 0; i < request->decision_count; i++)
        wanted =
            strcmp(request->decisions[i].test, test) == 0 ? request->decisions[i].holds : wanted;
    if (unit->decision_count == SOURCE_MAX_DECISIONS)
        unit_give_up(unit, name->place, "tests in #if that only the build decides",
                     SOURCE_MAX_DECISIONS);
    unit->decisions = memory_grow(unit->decisions, unit->decision_count, sizeof *unit->decisions);
    unit->decisions[unit->decision_count++] =
        (struct decision){test, name->name->text, name->place, wanted};
    return wanted;
}

/* False unless the config or the compiler gives it a whole value. */
static bool find_value(int64_t *value, const struct unit *unit, const char *name)
{
    enum { CPLUSPLUS = 201103, ARDUINO = 10819 }; /* as the classic IDE has them */
    const struct parameter *given = unit_parameter(unit, name);
    const struct builtin *builtin = builtin_find(name, 0);
    struct formula formula;
    struct problem problem;
    if (given && formula_parse(&formula, given->text, unit->request->scope, &problem)) {
        const double number = formula_root(&formula)->has_x ? NAN : formula_estimate(&formula, 0);
        formula_clear(&formula);
        *value = fabs(number) < 0x1p62 ? (int64_t)(number < 0 ? floor(number) : ceil(number)) : 0;
        return fabs(number) < 0x1p62;
    }
    const bool is_avr = is_among(name, "__AVR__ __AVR ARDUINO_ARCH_AVR");
    *value = is_avr                             ? unit->request->compiler.is_avr
             : *name == 'A'                     ? ARDUINO
             : strcmp(name, "__cplusplus") == 0 ? CPLUSPLUS * (unit->language == LANGUAGE_CPP)
                                                : strcmp(name, "false") != 0;
    return is_among(name, "true false __cplusplus") || (builtin && text_starts_with(name, "M_")) ||
           (unit->is_sketch && is_among(name, "ARDUINO PI")) ||
           (is_avr && unit->request->compiler.chip_int_bits);
}

bool condition_knows(struct unit *unit, const char *name)
{
    int64_t value = 0;
    return find_value(&value, unit, name);
}

/* The user's parameter of 0 counts as not defined. */
static bool is_defined(struct judge *j, const struct token *name, bool wanted)
{
    int64_t value = 0;
    if ((name->name->macro || name->name->is_undefined) &&
        !unit_parameter(j->unit, name->name->text))
        return name->name->macro != NULL;
    if (find_value(&value, j->unit, name->name->text))
        return value != 0;
    return decide(j, arena_print(&j->unit->arena, "defined(%s)", name->name->text), name, wanted);
}

static void spell(struct text *text, const struct tree *tree)
{
    if (tree->kind == TREE_BINARY) {
        spell(text, tree->a);
        text_printf(text, " %s ", tree->sign);
        spell(text, tree->b);
        return;
    }
    text_add(text, tree->token->name->text);
    if (tree->a)
        spell(text, tree->a);
    for (const struct tree *item = tree->items; item; item = item->next)
        spell(text, item);
}

static struct outcome_of_test compute(struct judge *j, const struct tree *tree, bool wanted);

static bool holds(struct judge *j, const struct tree *tree, bool wanted)
{
    const struct outcome_of_test own = compute(j, tree, wanted);
    struct text test = {0};
    if (!own.unknown)
        return own.number != 0;
    spell(&test, tree);
    const char *kept = arena_print(&j->unit->arena, "%s", test.data);
    text_clear(&test);
    return decide(j, kept, own.unknown, wanted);
}

static int64_t operate(const char *sign, int64_t a, int64_t b)
{
    const uint64_t x = (uint64_t)a, y = (uint64_t)b;
    if (is_among(sign, "< <= > >= == !="))
        return a < b   ? strpbrk(sign, "<!") != NULL
               : a > b ? strpbrk(sign, ">!") != NULL
                       : sign[1] && *sign != '!';
    if (char_is_in(*sign, "/%"))
        return b == 0 || b == -1 ? (*sign == '/' ? (int64_t)(x * y) : 0)
               : *sign == '/'    ? a / b
                                 : a % b;
    if (char_is_in(*sign, "<>"))
        return *sign == '<' ? (int64_t)(x << y % 64) : a >> y % 64;
    return (int64_t)(*sign == '+'   ? x + y
                     : *sign == '-' ? x - y
                     : *sign == '*' ? x * y
                     : *sign == '&' ? x & y
                     : *sign == '|' ? x | y
                     : *sign == '^' ? x ^ y
                                    : y);
}

static struct outcome_of_test compute(struct judge *j, const struct tree *tree, bool wanted)
{
    struct outcome_of_test own = {0};
    if (tree->kind == TREE_CALL && token_is(tree->a->token, "defined") && tree->items) {
        own.number = is_defined(j, tree->items->token, wanted);
    } else if (tree->kind == TREE_NUMBER) {
        const char *text = tree->token->name->text;
        own.unsigned_number =
            tree->token->kind == TOKEN_NUMBER && strpbrk(text, "uU") ? tree->token : NULL;
        own.number = *text == '\''
                         ? text[1]
                         : (int64_t)(strpbrk(text, "bB") == text + 1 ? strtoull(text + 2, NULL, 2)
                                                                     : strtoull(text, NULL, 0));
    } else if (tree->kind == TREE_CONDITIONAL) {
        own = compute(j, holds(j, tree->a, true) ? tree->b : tree->c, wanted);
    } else if (tree_has_sign(tree, "!")) {
        own.number = !holds(j, tree->a, !wanted);
    } else if (tree_has_sign(tree, "&&") || tree_has_sign(tree, "||")) {
        own.number = holds(j, tree->a, wanted) == (*tree->sign == '|') ? *tree->sign == '|'
                                                                       : holds(j, tree->b, wanted);
    } else if (tree->kind == TREE_UNARY) {
        own = compute(j, tree->a, wanted);
        own.number = *tree->sign == '~' ? ~own.number : operate(tree->sign, 0, own.number);
    } else if (tree->kind == TREE_BINARY) {
        own = compute(j, tree->a, wanted);
        const struct outcome_of_test other = compute(j, tree->b, wanted);
        const struct token *unsigned_number =
            own.unsigned_number ? own.unsigned_number : other.unsigned_number;
        /* This keeps the order of unsigned numbers. */
        const bool compares = is_among(tree->sign, "< <= > >=");
        const int64_t flip = unsigned_number && compares ? INT64_MIN : 0;
        own = (struct outcome_of_test){operate(tree->sign, own.number ^ flip, other.number ^ flip),
                                       own.unknown ? own.unknown : other.unknown,
                                       compares ? NULL : unsigned_number};
    } else if (tree->kind != TREE_NAME ||
               !(find_value(&own.number, j->unit, tree->token->name->text) ||
                 (own.number = 0, tree->token->name->is_undefined))) {
        own.unknown = tree->kind == TREE_CALL ? tree->a->token : tree->token;
    }
    return own;
}

/* Writes each `defined X` as a call, and keeps its X from being expanded. */
static void protect_names(struct unit *unit, struct tokens *out, struct token_range line)
{
    for (const struct token *at = line.first; at < line.end; at++) {
        const bool is_bare =
            at > line.first && token_is(at - 1, "defined") && at->kind == TOKEN_NAME;
        struct token own = *at;
        own.is_painted = is_bare || (at > line.first + 1 && token_is(at - 2, "defined") &&
                                     token_is(at - 1, "("));
        if (is_bare)
            tokens_add(
                unit, out,
                (struct token){TOKEN_SIGN, .name = unit_name(unit, "(", 1), .place = at->place});
        tokens_add(unit, out, own);
        if (is_bare)
            tokens_add(
                unit, out,
                (struct token){TOKEN_SIGN, .name = unit_name(unit, ")", 1), .place = at->place});
    }
}

enum verdict_of_if condition_judge(struct unit *unit, struct token_range line)
{
    struct judge j = {unit, false};
    const char *word = line.first->name->text;
    bool is_true = false;
    if (strstr(word, "def") && line.end > line.first + 1) {
        is_true = is_defined(&j, line.first + 1, !strstr(word, "ndef")) == !strstr(word, "ndef");
    } else {
        struct tokens protected = {0}, expanded = {0};
        protect_names(unit, &protected, (struct token_range){line.first + 1, line.end});
        macros_expand(unit, &expanded, range_of(&protected), 0);
        free(protected.item);
        struct syntax s = syntax_begin(unit, tokens_finish(unit, &expanded));
        const struct tree *test = c_assignment(&s);
        const struct token *first =
            arena_copy(&unit->arena, line.first + (line.end > line.first + 1), sizeof *first);
        is_true =
            !s.has_failed && s.at->kind == TOKEN_END
                ? holds(&j, test, true)
                : decide(&j, arena_print(&unit->arena, "the test at line %d", first->place.line),
                         first, true);
    }
    return j.has_asked && unit->request->takes_all_arms ? IF_MAY_HOLD
           : is_true                                    ? IF_HOLDS
                                                        : IF_FAILS;
}
