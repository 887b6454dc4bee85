/* The elements of an array become the numbers that a compiler would store. */
#include "read/table/source.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "read/formula/numeral.h"

enum { NUMBER_SIZE = 80 };

enum spelling { NO_NUMBER, PLAIN, OCTAL, PADDED };

/* In C's, Python's or an assembler's spelling. */
static enum spelling read_number(mpq_t value, const struct table_source *source,
                                 const struct word *word, enum notation notation)
{
    char text[NUMBER_SIZE];
    const char *at = source->text + word->start;
    int length = (int)word->length;
    if (word->kind != WORD_NUMBER || length > NUMBER_SIZE - 4)
        return NO_NUMBER;
    const bool ends_in_h = tolower((unsigned char)at[length - 1]) == 'h',
               is_marked = strchr(notation == NOTATION_ASSEMBLER ? "$%." : "$%", *at) !=
                           NULL; /* .10 is a PIC's ten */
    (void)snprintf(text, sizeof text, "%s%.*s",
                   *at == '%'                ? "0b"
                   : *at == '$' || ends_in_h ? "0x"
                                             : "",
                   length - ends_in_h - is_marked, at + is_marked);
    const char *end = numeral_read(value, text);
    if (!end || end[strspn(end, "uUlLfF")])
        return NO_NUMBER;
    const size_t digits = strspn(text, "0123456789");
    if (*at != '0' || text + digits != end || mpq_cmp_ui(value, 8, 1) < 0)
        return PLAIN;
    if (notation != NOTATION_C)
        return notation == NOTATION_ASSEMBLER ? PADDED : PLAIN;
    text[digits] = '\0';
    return mpq_set_str(value, text, 8) == 0 ? OCTAL : NO_NUMBER;
}

/* An element's only number; NULL if it has none or several. */
static const struct word *only_number(const struct element *element)
{
    const struct word *found = NULL;
    for (const struct word *word = element->first; word < element->end; word++) {
        if (word->kind == WORD_NUMBER && found)
            return NULL;
        found = word->kind == WORD_NUMBER ? word : found;
    }
    return found;
}

/* Where the number starts, with its own sign if it has one. */
static const struct word *with_sign(const struct table_source *source,
                                    const struct element *element, const struct word *number)
{
    const bool has_sign = number > element->first &&
                          (word_is(source, number - 1, "-") || word_is(source, number - 1, "+")) &&
                          (number - 1 == element->first || word_is(source, number - 2, "("));
    return number - has_sign;
}

static enum spelling read_signed(mpq_t value, const struct table_source *source,
                                 const struct element *element, enum notation notation)
{
    const struct word *number = only_number(element);
    const enum spelling spelling =
        number ? read_number(value, source, number, notation) : NO_NUMBER;
    if (spelling && word_is(source, with_sign(source, element, number), "-"))
        mpq_neg(value, value);
    return spelling;
}

double element_estimate(const struct table_source *source, const struct element *element)
{
    mpq_t value;
    mpq_init(value);
    const double estimate =
        read_signed(value, source, element, NOTATION_OTHER) ? mpq_get_d(value) : 0;
    mpq_clear(value);
    return estimate;
}

/* What stands around an element's only number, which is an n in it. Empty if there is no such
 * number. */
static void add_wrapping(struct text *text, const struct table_source *source,
                         const struct element *element)
{
    const struct word *number = only_number(element);
    for (const struct word *word = element->first; number && word < element->end; word++) {
        if (word == with_sign(source, element, number)) {
            text_add(text, "n");
            word = number;
        } else {
            source_add_text(text, source, word, word + 1);
        }
    }
}

static void truncate_value(mpq_t value)
{
    mpz_tdiv_q(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_set_ui(mpq_denref(value), 1);
}

/* As its compiler would; in another language, as a formula. */
static enum constant_value evaluate(mpq_t value, const struct table_source *source,
                                    const struct element *element)
{
    if (element->first == element->end)
        return IS_NO_CONSTANT;
    if (source->constants)
        return constants_value(value, source->constants, element->first->start,
                               element->end[-1].start + element->end[-1].length);
    struct text text = {0};
    struct warnings warnings = {0};
    struct formula formula;
    struct problem problem;
    source_add_text(&text, source, element->first, element->end);
    const bool ok =
        formula_parse(&formula, text.data, &(struct scope){.warnings = &warnings}, &problem) &&
        !warnings.count && formula_rational(value, &formula);
    formula_clear(&formula);
    warnings_clear(&warnings);
    text_clear(&text);
    return ok ? IS_COMPUTED : IS_NO_CONSTANT;
}

/* For a piece of C that does not compile by itself. */
static void convert_to_type(mpq_t value, const struct array *array)
{
    mpz_ptr whole = mpq_numref(value);
    if (array->is_integer)
        truncate_value(value);
    if (!array->bits)
        return;
    mpz_fdiv_r_2exp(whole, whole, (mp_bitcnt_t)array->bits);
    if (array->is_signed && mpz_tstbit(whole, (mp_bitcnt_t)array->bits - 1))
        mpz_cdiv_r_2exp(whole, whole, (mp_bitcnt_t)array->bits);
}

static const struct element *element_at(struct slice slice, size_t i)
{
    return &slice.array->elements[slice.start + i * slice.stride];
}

/* Gives the wrapping that every element has, such as OV(n), if the file does not say what it does.
 */
static void find_unknown_wrapping(struct text *shared, const struct table_source *source,
                                  struct slice slice)
{
    mpq_t value;
    mpq_init(value);
    add_wrapping(shared, source, element_at(slice, 0));
    bool is_shared = shared->length > 1 && !evaluate(value, source, element_at(slice, 0));
    for (size_t i = 1; i < slice.count && is_shared; i++) {
        struct text own = {0};
        add_wrapping(&own, source, element_at(slice, i));
        is_shared = strcmp(text_string(&own), shared->data) == 0;
        text_clear(&own);
    }
    if (!is_shared)
        text_clear(shared);
    mpq_clear(value);
}

static bool convert(const struct reading *r, mpq_t value, const struct table_source *source,
                    const struct array *array, const struct element *element, bool is_wrapped)
{
    const struct word *number = only_number(element);
    const bool is_plain = is_wrapped || (number && number + 1 == element->end &&
                                         with_sign(source, element, number) == element->first);
    const enum spelling written =
        is_plain ? read_signed(value, source, element, array->notation) : NO_NUMBER;
    if (written >= OCTAL)
        warnings_add(r->warnings, reading_place(r, element->first->line),
                     "a number with a leading 0 is octal in C and in some assemblers; this one is "
                     "read as %.9g",
                     mpq_get_d(value));
    mpq_t computed;
    mpq_init(computed);
    const enum constant_value kind = is_wrapped || (written && !source->constants)
                                         ? IS_NO_CONSTANT
                                         : evaluate(computed, source, element);
    const enum spelling spelling = kind ? PLAIN : written;
    if (kind == IS_STORED || (kind && !written))
        mpq_set(value, computed);
    mpq_clear(computed);
    if (kind == HAS_NO_KNOWN_SIGN)
        warnings_add(r->warnings, reading_place(r, element->first->line),
                     "a plain char over 127 is negative on some chips; it is read as written, "
                     "unless \"target\" names yours");
    if (spelling && !is_wrapped && kind != IS_STORED)
        convert_to_type(value, array);
    if (spelling && fabs(mpq_get_d(value)) < 1e299 &&
        (!mpq_sgn(value) || fabs(mpq_get_d(value)) > 1e-299))
        return true;
    struct text text = {0};
    source_add_text(&text, source, element->first, element->end);
    reading_fault(r, element->first->line, "\"%.80s\" is not a number that fpgen can compute",
                  text.data);
    text_clear(&text);
    return problem_fix(r->problem,
                       "write its value, or #define each name in it as a number in this file");
}

bool slice_convert(const struct reading *r, int side, const struct table_source *source,
                   struct slice slice)
{
    struct text wrapping = {0};
    find_unknown_wrapping(&wrapping, source, slice);
    bool ok = true;
    for (size_t i = 0; i < slice.count && ok; i++) {
        const struct element *element = element_at(slice, i);
        mpq_ptr value = reading_coordinate(r, side, i, element->first->line);
        ok = value && convert(r, value, source, slice.array, element, wrapping.length > 0);
    }
    if (ok && wrapping.length)
        warnings_add(
            r->warnings, reading_place(r, element_at(slice, 0)->first->line),
            "each %c is written as %.80s, and only its n is read; do the rest in the formula",
            "xy"[side], wrapping.data);
    text_clear(&wrapping);
    return ok;
}
