/* Turns one entry into a number, a switch or a choice, and notes its canonical form. */
#include "read/config/document.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/numeral.h"

/* Constants stay well inside what a double holds, even when multiplied together. */
enum { CONSTANT_EXPONENT_LIMIT = 200, EXACT_DOUBLE_BITS = 53 };

void entry_set_canonical(struct entry *entry, const char *text, bool quoted)
{
    struct text json = {0};
    (quoted ? text_add_json : text_add)(&json, text);
    free(entry->canonical);
    entry->canonical = json.data;
}

bool read_formula(struct formula *formula, const struct reader *reader, const struct entry *entry,
                  const char *path, bool has_x)
{
    struct scope scope = reader->scope;
    scope.has_x = has_x;
    struct warnings warnings = {0};
    scope.warnings = &warnings;
    struct problem inner;
    const bool ok = formula_parse(formula, entry->text, &scope, &inner);
    for (const struct warning *w = warnings.item; ok && w && w < warnings.item + warnings.count;
         w++)
        for (size_t i = 0; i <= w->more; i++)
            warnings_add(reader->warnings, entry->place, "%s, at character %d: %s", path,
                         w->place.column, w->cause);
    warnings_clear(&warnings);
    if (ok)
        return true;
    struct place place = entry->place;
    place.column += inner.place.column - 1;
    problem_set(reader->problem, STATUS_BAD_INPUT, place, "%s: %s", path, inner.cause);
    return problem_fix(reader->problem, "%s", inner.fix);
}

/* Prints a plain or negated number in its shortest decimal form; false for any other formula. */
static bool print_decimal(struct text *text, const struct formula *formula)
{
    const bool negated = formula->count == 2 && formula->nodes[1].kind == NODE_NEGATE;
    if (formula->nodes[0].kind != NODE_NUMBER || formula->count != 1 + negated)
        return false;
    text_add(text, negated ? "-" : "");
    return numeral_print(text, formula->nodes[0].number);
}

static bool evaluate(struct constant *constant)
{
    mpfr_t value;
    mpfr_init2(value, FORMULA_LAST_PRECISION);
    const bool finite =
        formula_constant(value, &constant->formula) &&
        (mpfr_zero_p(value) || labs(mpfr_get_exp(value)) <= CONSTANT_EXPONENT_LIMIT);
    constant->value = mpfr_zero_p(value) ? 0 : mpfr_get_d(value, MPFR_RNDN);
    constant->is_integer =
        finite && mpfr_integer_p(value) && fabs(constant->value) < power_of_two(EXACT_DOUBLE_BITS);
    mpfr_clear(value);
    return finite;
}

bool read_constant(struct constant *constant, const struct reader *reader, struct entry *entry,
                   const char *path)
{
    if (!entry->text)
        return true;
    constant_clear(constant);
    return read_formula(&constant->formula, reader, entry, path, false) &&
           constant_finish(constant, reader, entry, path);
}

bool constant_finish(struct constant *constant, const struct reader *reader, struct entry *entry,
                     const char *path)
{
    if (!evaluate(constant)) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place,
                    "%s: %.80s is undefined or out of range", path, entry->text);
        return problem_fix(reader->problem, "give 0, or a size from 1e-60 to 1e60");
    }
    struct text text = {0};
    if (constant->is_integer)
        text_printf(&text, "%" PRId64, (int64_t)constant->value);
    const bool is_number = constant->is_integer || print_decimal(&text, &constant->formula);
    if (!is_number)
        text_add(&text, entry->text);
    entry_set_canonical(entry, text.data, !is_number);
    constant->text = text.data;
    return true;
}

static void constant_set_text(struct constant *constant, struct text *text)
{
    struct problem never;
    constant_clear(constant);
    constant->text = text->data;
    if (formula_parse(&constant->formula, text->data, &(struct scope){0}, &never))
        evaluate(constant);
}

void constant_set_power_of_two(struct constant *constant, int exponent)
{
    struct text text = {0};
    if (exponent >= 0 && exponent < EXACT_DOUBLE_BITS)
        text_printf(&text, "%" PRId64, bit(exponent));
    else
        text_printf(&text, "2^%d", exponent);
    constant_set_text(constant, &text);
}

void constant_set_integer(struct constant *constant, int value)
{
    struct text text = {0};
    text_printf(&text, "%d", value);
    constant_set_text(constant, &text);
}

void constant_set_turn(struct constant *constant, int64_t period)
{
    struct text text = {0};
    text_printf(&text, "%" PRId64 "/(2*pi)", period);
    constant_set_text(constant, &text);
    constant->value = (double)period / (2 * M_PI);
}

void interval_set_constant(mpfi_t value, const struct constant *constant)
{
    if (constant->is_integer || !constant->formula.count)
        mpfi_set_d(value, constant->value);
    else if (formula_enclose_constant(value, &constant->formula) != ENCLOSURE_OK)
        mpfi_interv_d(value, -INFINITY, INFINITY);
}

struct bounds constant_bounds(const struct constant *constant)
{
    mpfi_t value;
    mpfi_init2(value, FORMULA_FIRST_PRECISION);
    interval_set_constant(value, constant);
    const struct bounds bounds = {mpfr_get_d(&value->left, MPFR_RNDD),
                                  mpfr_get_d(&value->right, MPFR_RNDU)};
    mpfi_clear(value);
    return bounds;
}

void constant_set_rational(struct constant *constant, const mpq_t number)
{
    *constant = (struct constant){0};
    (void)formula_add_number(&constant->formula, number);
    (void)evaluate(constant);
}

void constant_clear(struct constant *constant)
{
    formula_clear(&constant->formula);
    free(constant->text);
    *constant = (struct constant){0};
}

bool read_integer(int64_t *value, const struct reader *reader, enum key key, int64_t lo, int64_t hi)
{
    struct entry *entry = &reader->entries[key];
    if (!entry->text)
        return true;
    struct constant constant = {0};
    bool ok = read_constant(&constant, reader, entry, key_path(key));
    if (ok &&
        (!constant.is_integer || constant.value < (double)lo || constant.value > (double)hi)) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "%s cannot be %.80s",
                    key_path(key), entry->text);
        ok = problem_fix(reader->problem, "give a whole number from %" PRId64 " to %" PRId64, lo,
                         hi);
    }
    if (ok)
        *value = (int64_t)constant.value;
    constant_clear(&constant);
    return ok;
}

bool read_choice(int *index, const struct reader *reader, enum key key, const char *typed,
                 const char *const *choices)
{
    if (!typed)
        return true;
    struct entry *entry = &reader->entries[key];
    char *word = word_fold(typed);
    struct suggestion near = {.typed = word};
    struct text all = {0};
    int i = 0;
    for (; choices[i] && strcmp(word, choices[i]) != 0; i++) {
        suggestion_offer(&near, choices[i]);
        text_printf(&all, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    }
    if (choices[i]) {
        *index = i;
        entry_set_canonical(entry, choices[i], true);
    } else {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "%s cannot be \"%.80s\"",
                    key_path(key), typed);
        if (near.best)
            problem_set_fix(reader->problem, "did you mean \"%s\"? Give %s", near.best, all.data);
        else
            problem_set_fix(reader->problem, "give %s", all.data);
    }
    text_clear(&all);
    free(word);
    return choices[i] != NULL;
}

bool read_boolean(bool *value, const struct reader *reader, enum key key)
{
    static const char *const words[] = {"false", "true", NULL};
    struct entry *entry = &reader->entries[key];
    int index = *value;
    if (!read_choice(&index, reader, key, entry->text, words))
        return false;
    if (entry->text)
        entry_set_canonical(entry, words[index], false);
    *value = index;
    return true;
}

bool read_auto(const struct reader *reader, enum key key)
{
    struct entry *entry = &reader->entries[key];
    char *word = word_fold(entry->text ? entry->text : "");
    const bool is_auto = strcmp(word, "auto") == 0;
    if (is_auto)
        entry_set_canonical(entry, word, true);
    free(word);
    return is_auto;
}

bool refuse_key(const struct reader *reader, enum key key, const char *cause, const char *fix)
{
    problem_set(reader->problem, STATUS_BAD_INPUT, reader->entries[key].key_place, "%s %s",
                key_path(key), cause);
    return problem_fix(reader->problem, "%s", fix);
}

char *read_text(const struct reader *reader, enum key key)
{
    struct entry *entry = &reader->entries[key];
    if (!entry->text)
        return NULL;
    entry_set_canonical(entry, entry->text, true);
    return memory_copy_string(entry->text);
}

static bool is_own_macro(const char *word, const char *name)
{
    for (; *name && *word == toupper((unsigned char)*name); name++)
        word++;
    return !*name && *word == '_' && !strpbrk(word, "abcdefghijklmnopqrstuvwxyz");
}

bool read_member_name(struct format *format, const struct reader *reader, enum key key)
{
    const struct entry *entry = &reader->entries[key];
    format->name = read_text(reader, key);
    format->identifier = memory_copy_string(format->name);
    if (member_objection(entry->text)) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "%s: \"%.80s\" %s",
                    key_path(key), entry->text, member_objection(entry->text));
        return problem_fix(reader->problem,
                           "it names a member of a struct, so use letters, digits and _");
    }
    if (is_own_macro(entry->text, reader->document->entries[KEY_NAME].text))
        return refuse_key(reader, key, "is spelt as the generated macros are",
                          "write it in lower case");
    if (member_is_hazard(entry->text))
        warnings_add(reader->warnings, entry->place,
                     "%s: \"%s\" is spelt like a macro, and a chip's header has one for each "
                     "register; a name in lower case is safe",
                     key_path(key), entry->text);
    return true;
}
