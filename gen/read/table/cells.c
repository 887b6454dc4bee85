/* A column of cells becomes exact numbers, by the decimal mark and the units of the whole column.
 */
#include "read/table/reading.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "read/table/figures.h"
#include "read/table/units.h"

/* Of two readings, one must bring the neighbours this many bits closer to be believed. */
enum { CLEAR_BITS = 3 };

void picks_add(struct picks *picks, const struct sheet *sheet, const struct row *row, int column)
{
    picks->item = memory_grow(picks->item, picks->count, sizeof *picks->item);
    picks->item[picks->count++] = (struct pick){sheet_text(sheet, row, column), row->line, column};
    picks->has_semicolons = sheet->separator == ';';
}

void picks_see_row(struct picks *picks, const struct sheet *sheet, const struct row *row)
{
    struct figures figures;
    for (int column = 0; column < row->width; column++)
        if (figures_read(&figures, sheet_text(sheet, row, column)))
            picks->other_marks |= figures.marks;
}

static struct figures figures_of(const struct pick *pick)
{
    struct figures figures = {0};
    (void)figures_read(&figures, pick->text);
    return figures;
}

static bool refuse(const struct reading *r, const struct pick *pick, const char *cause,
                   const char *fix)
{
    reading_fault(r, pick->line, "\"%.80s\" in column %d %s", pick->text, pick->column + 1, cause);
    return problem_fix(r->problem, "%s", fix);
}

/* '\0' where the table does not show it. */
static char decimal_mark(const struct picks *picks, unsigned column_marks, unsigned own)
{
    const unsigned sure = MARK_POINT | MARK_COMMA;
    const unsigned marks = column_marks & sure ? column_marks : column_marks | picks->other_marks;
    const char mark = (marks & sure) == MARK_COMMA ? ',' : '.';
    if (own & sure || !own)
        return own & MARK_COMMA ? ',' : '.';
    /* The other mark counts as parting thousands only where some number plainly has it so. */
    const bool agrees =
        own == (mark == ',' ? MARK_MAYBE_COMMA : MARK_MAYBE_POINT) || marks & MARK_GROUPED;
    if (marks & sure)
        return (char)((marks & sure) != sure && agrees ? mark : '\0');
    /* Semicolons are what a spreadsheet writes where the comma is the decimal mark. */
    return own == MARK_MAYBE_POINT && !picks->has_semicolons && !(marks & MARK_MAYBE_COMMA) ? '.'
                                                                                            : '\0';
}

/* The power of ten of a word, as a multiple of `base`. False if it is none. */
static bool exponent_of(int *exponent, const char *word, int base)
{
    struct physical_unit readings[UNIT_READINGS];
    for (int i = 0, count = unit_read(readings, word); i < count; i++) {
        if (readings[i].base == base || !readings[i].base) {
            *exponent = readings[i].exponent;
            return true;
        }
    }
    return false;
}

/* The unit of which every cell has a multiple; 0 if they have prefixes alone. */
static int find_base(const struct picks *picks)
{
    for (const struct pick *pick = picks->item; pick < picks->item + picks->count; pick++) {
        struct physical_unit readings[UNIT_READINGS];
        /* K and m are prefixes, unless another cell shows them to be the unit. */
        if (unit_read(readings, figures_of(pick).unit) == 1 && readings[0].base)
            return readings[0].base;
    }
    return 0;
}

static void scale_by_ten(mpq_t value, int exponent)
{
    mpq_t factor;
    mpq_init(factor);
    mpz_ui_pow_ui(mpq_numref(factor), 10, (unsigned long)abs(exponent));
    (exponent < 0 ? mpq_div : mpq_mul)(value, value, factor);
    mpq_clear(factor);
}

/* How many bits closer the prefixes bring the neighbours that differ in them. */
static int closeness_gained(const struct reading *r, int side, const int *exponents, size_t count)
{
    int gained = 0;
    mpq_t ratio;
    mpq_init(ratio);
    for (size_t i = 1; i < count; i++) {
        mpq_srcptr a = reading_coordinate(r, side, i - 1, 0), b = reading_coordinate(r, side, i, 0);
        if (exponents[i] == exponents[i - 1] || !mpq_sgn(a) || !mpq_sgn(b))
            continue;
        mpq_div(ratio, a, b);
        gained += abs(real_bit_length(mpq_get_d(ratio)));
        scale_by_ten(ratio, exponents[i - 1] - exponents[i]);
        gained -= abs(real_bit_length(mpq_get_d(ratio)));
    }
    mpq_clear(ratio);
    return gained;
}

/*
 * Prefixes count where a column mixes them. A bare number may be in the plain unit, as 680 is after
 * 3.6 k, or may only leave its unit out, as 1000 does after 950 mV. The neighbours show which.
 */
static bool apply_prefixes(const struct reading *r, int side, const struct picks *picks,
                           int *exponents)
{
    const int base = find_base(picks);
    const struct pick *marked = NULL;
    bool units_differ = false, has_bare = false, is_zero = true;
    for (size_t i = 0; i < picks->count; i++) {
        const struct pick *pick = &picks->item[i];
        const struct figures figures = figures_of(pick);
        if (!exponent_of(&exponents[i], figures.unit, base))
            return refuse(r, pick, "has another unit than the rest",
                          "give the whole column one unit");
        has_bare |= !*figures.unit;
        marked = marked || !*figures.unit ? marked : pick;
        units_differ |= *figures.unit && exponents[i] != exponents[marked - picks->item];
        is_zero &= !exponents[i] || !mpq_sgn(reading_coordinate(r, side, i, 0));
    }
    if (!marked || (!units_differ && (!has_bare || is_zero)))
        return true;
    const int gained =
        units_differ ? CLEAR_BITS : closeness_gained(r, side, exponents, picks->count);
    if (abs(gained) < CLEAR_BITS)
        return refuse(r, marked, "has a prefix that other rows may or may not share",
                      "write the unit in every row, or in none");
    for (size_t i = 0; i < picks->count && gained > 0; i++)
        scale_by_ten(reading_coordinate(r, side, i, 0), exponents[i]);
    return true;
}

/* Whether a column such as 809, 1.597, 2.342 is in order only if its points mark thousands. */
static bool points_seem_to_group(const struct picks *picks)
{
    double *values = memory_new(2 * picks->count, sizeof *values), *grouped = values + picks->count;
    for (size_t i = 0; i < picks->count; i++) {
        const struct figures figures = figures_of(&picks->item[i]);
        values[i] = figures_estimate(&figures);
        grouped[i] = figures.marks ? 1000 * values[i] : values[i];
    }
    const bool seem =
        course_direction(grouped, picks->count, 1) && !course_direction(values, picks->count, 1);
    free(values);
    return seem;
}

static bool convert(const struct reading *r, int side, const struct picks *picks)
{
    unsigned marks = 0;
    bool has_one_unit = true;
    const struct figures first = figures_of(picks->item);
    for (const struct pick *pick = picks->item; pick < picks->item + picks->count; pick++) {
        const struct figures figures = figures_of(pick);
        marks |= figures.marks;
        has_one_unit &= strcmp(figures.unit, first.unit) == 0;
    }
    const bool is_doubtful = marks == MARK_MAYBE_POINT && has_one_unit &&
                             !(picks->other_marks & MARK_COMMA) && points_seem_to_group(picks);
    for (size_t i = 0; i < picks->count; i++) {
        const struct pick *pick = &picks->item[i];
        const struct figures figures = figures_of(pick);
        const char mark = decimal_mark(picks, marks, figures.marks);
        mpq_ptr value = reading_coordinate(r, side, i, pick->line);
        if (!value)
            return false;
        if (!mark || (is_doubtful && figures.marks))
            return refuse(
                r, pick, "may have a decimal mark or a thousands separator",
                "write no thousands separator; or, if these are decimals, add a 0 to one of them");
        if (!figures_value(value, &figures, mark))
            return refuse(r, pick, "is out of range", "keep numbers from 1e-300 to 1e299");
    }
    char *name = r->summary->names[side];
    if (has_one_unit && *first.unit)
        (void)snprintf(name + strlen(name), TABLE_NAME_SIZE - strlen(name), ", in %s", first.unit);
    int *exponents = memory_new(picks->count, sizeof *exponents);
    const bool ok = has_one_unit || apply_prefixes(r, side, picks, exponents);
    free(exponents);
    return ok;
}

bool picks_convert(const struct reading *r, int side, struct picks *picks)
{
    const bool ok = !picks->count || convert(r, side, picks);
    free(picks->item);
    *picks = (struct picks){0};
    return ok;
}

bool picks_convert_both(const struct reading *r, struct picks picks[2])
{
    picks[0].other_marks = picks[1].other_marks |= picks[0].other_marks;
    const bool ok = picks_convert(r, 0, &picks[0]);
    picks[1].count *= ok;
    return picks_convert(r, 1, &picks[1]) && ok;
}
