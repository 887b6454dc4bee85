/* How the elements of the chosen arrays pair up. */
#include "read/table/choice.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "read/syntax/unit.h"

enum { LEAST_LINES = 4 }; /* of a plain list, for its lines to show that they are rows */

static double *estimates_of(const struct table_source *source, const struct array *array)
{
    double *values = memory_new(array->count, sizeof *values);
    for (size_t i = 0; i < array->count; i++)
        values[i] = element_estimate(source, &array->elements[i]);
    return values;
}

/* How many elements each line has; 0 if that varies. */
static size_t line_width(const struct array *array)
{
    size_t width = 1;
    while (width < array->count &&
           array->elements[width].first->line == array->elements->first->line)
        width++;
    for (size_t i = 1; i < array->count; i++)
        if ((array->elements[i].first->line != array->elements[i - 1].first->line) !=
            (i % width == 0))
            return 0;
    return array->count % width ? 0 : width;
}

/* The width of the rows that a plain list plainly has; 0 if it runs on as one. */
static size_t implied_width(const struct chooser *c, const struct array *array)
{
    double *values = estimates_of(c->source, array);
    const size_t count = array->count, line = line_width(array);
    const bool are_pairs =
        count % 2 == 0 && count >= 2 * (size_t)LEAST_LINES && course_direction(values, count, 2) &&
        course_direction(values + 1, count - 1, 2) && !course_is_wrapped(values, count, 2);
    const bool are_rows =
        line == 2
            ? !course_is_wrapped(values, count, 2) || !reading_is_plain(c->r)
            : line > 2 && count >= LEAST_LINES * line && course_direction(values, count, line) &&
                  !course_is_wrapped(values, count, line) && !course_direction(values, count, 1);
    free(values);
    return are_pairs ? 2 : are_rows ? line : 0;
}

/* `words` follow the array's name. */
static bool take(const struct chooser *c, int side, struct slice slice, const char *words,
                 size_t number)
{
    struct text name = {0};
    source_add_name(&name, c->source, slice.array->name);
    text_add(&name, name.length || words ? "" : "the list");
    const struct word *field =
        slice.stride > 1 ? array_field(slice.array, c->source, slice.start) : NULL;
    if (field || words)
        text_add(&name, name.length ? ", " : "");
    if (field)
        source_add_name(&name, c->source, field);
    else if (words)
        text_printf(&name, "%s %zu", words, number);
    reading_name(c->r, side, "%s", name.data);
    text_clear(&name);
    return slice_convert(c->r, side, c->source, slice);
}

/* Rows may name their fields in any order, which a column would not follow. */
static bool has_even_fields(const struct chooser *c, struct slice slice)
{
    const struct element *first = &slice.array->elements[slice.start];
    for (const struct element *e = first; e < slice.array->elements + slice.array->count;
         e += slice.stride) {
        if (!e->field != !first->field ||
            (e->field && !words_agree(c->source, e->field, first->field))) {
            reading_fault(c->r, e->first->line, "this row names other fields than the first does");
            return problem_fix(c->r->problem, "give every row the same fields, in the same order");
        }
        if ((size_t)(slice.array->elements + slice.array->count - e) <= slice.stride)
            break;
    }
    return true;
}

/* Whether the last row is all zeros, and only marks the end. */
static bool ends_with_mark(const struct chooser *c, const struct array *array)
{
    double *values = estimates_of(c->source, array);
    const size_t width = array->width, rest = array->count - width;
    bool is_zero = rest >= 2 * width, breaks = false;
    for (size_t j = 0; j < width && is_zero; j++) {
        is_zero = values[rest + j] == 0 && word_is(c->source, array->elements[rest + j].first, "0");
        breaks |= course_direction(values + j, rest - j, width) &&
                  !course_direction(values + j, array->count - j, width);
    }
    free(values);
    return is_zero && breaks;
}

static bool take_column(const struct chooser *c, int side, size_t width)
{
    const struct column_choice *own = &c->sides[side];
    const struct array *array = own->array;
    const size_t rows = array->count / width;
    const bool is_across = array_has_long_rows(array);
    if (!own->column || own->column > (is_across ? rows : width))
        return chooser_refuse(c, "the curve does not say which of the array's columns it means");
    c->r->summary->shape = is_across ? "long rows" : "an array of rows";
    if (is_across)
        return take(c, side, (struct slice){array, (own->column - 1) * width, 1, width}, "row",
                    own->column);
    const bool has_mark = array->width && ends_with_mark(c, array);
    if (has_mark && side == (c->index == 0))
        warnings_add(c->r->warnings,
                     reading_place(c->r, array->elements[array->count - 1].first->line),
                     "this row of zeros is taken to mark the end, and is left out");
    const struct slice slice = {array, own->column - 1, width, rows - has_mark};
    return has_even_fields(c, slice) && take(c, side, slice, "column", own->column);
}

/* Column 1 is the value, and the next are the numbers in its comment. */
static bool take_partners(const struct chooser *c, const struct sheet *sheet)
{
    const struct array *array = c->sides[0].array;
    bool ok = true;
    for (int side = 0; side < 2 && ok; side++) {
        const int column = (int)c->sides[side].column - 2;
        struct picks picks = {0};
        for (const struct row *row = sheet->row;
             column >= 0 && ok && row < sheet->row + sheet->row_count; row++) {
            ok = sheet_has_number(sheet, row, column) && row->count == sheet->row->count &&
                 (row->count == 1 || !reading_is_plain(c->r));
            picks_add(&picks, sheet, row, column);
            if (!ok) {
                reading_fault(c->r, row->line,
                              "it is not clear which number in this comment goes with the value");
                problem_set_fix(
                    c->r->problem,
                    "give \"x\" and \"y\": 1 is the value, and 2 the first number in each "
                    "comment, which must all have as many; or give \"index\" for one of them");
            }
        }
        reading_name(c->r, side, "the comment");
        picks.count *= ok;
        ok = picks_convert(c->r, side, &picks) && ok &&
             (column >= 0 || take(c, side, (struct slice){array, 0, 1, array->count}, NULL, 0));
    }
    c->r->summary->shape = "values with comments";
    return ok;
}

/* Both sides come from one plain list. */
static bool take_flat_alone(struct chooser *c)
{
    const struct array *array = c->sides[0].array;
    for (int side = 0; side < 2; side++)
        c->sides[side].column = c->sides[side].column ? c->sides[side].column : 1;
    struct sheet partners;
    if (c->sides[0].column != c->sides[1].column && partners_find(&partners, c->source, array)) {
        const bool ok = take_partners(c, &partners);
        sheet_clear(&partners);
        return ok;
    }
    const size_t width = c->sides[0].column != c->sides[1].column ? implied_width(c, array) : 0;
    if (width)
        return take_column(c, 0, width) && take_column(c, 1, width);
    reading_fault(c->r, array->first->line, "these numbers are one list, with no x beside them");
    return problem_fix(
        c->r->problem,
        "give \"x\": \"index\" to count them from 0, or \"y\": \"index\" for the reverse");
}

static bool take_side(const struct chooser *c, int side)
{
    const struct array *array = c->sides[side].array;
    const bool is_default = c->r->file->columns[side].is_default;
    double *values = estimates_of(c->source, array);
    /* Rows that run on into one another are one list. */
    const bool is_list = !array->width || (array->width > 2 &&
                                           course_is_wrapped(values, array->count, array->width) &&
                                           (array->count > 2 * array->width || c->index >= 0));
    free(values);
    if (is_list && array->width && c->index < 0)
        return chooser_refuse(c,
                              "these rows continue as one list, which needs \"index\" beside it");
    if (!is_list && is_default && c->index >= 0)
        return chooser_refuse(c, "the array has several columns that could go with the index");
    if (!is_list)
        return take_column(c, side, array->width);
    c->r->summary->shape = c->index < 0 ? "two arrays" : "a list";
    return take(c, side, (struct slice){array, 0, 1, array->count}, NULL, 0);
}

static size_t length_of(const struct array *array)
{
    return array->count / (array->width ? array->width : 1);
}

static bool take_arrays(struct chooser *c)
{
    const struct column_choice *x = &c->sides[0], *y = &c->sides[1];
    if (!chooser_settle(c))
        return false;
    if (c->index >= 0) {
        const bool ok = take_side(c, !c->index);
        reading_count_on(c->r, c->index);
        return ok;
    }
    if (x->array == y->array && !x->array->width)
        return take_flat_alone(c);
    if (x->array == y->array && x->column && x->column == y->column)
        return chooser_refuse(c, "x and y are the same column");
    if (x->array != y->array &&
        (length_of(x->array) != length_of(y->array) || x->array->width || y->array->width)) {
        reading_fault(c->r, y->array->first->line,
                      "x has %zu numbers from line %d, and y has %zu from here", x->array->count,
                      x->array->first->line, y->array->count);
        return problem_fix(c->r->problem,
                           "give two plain arrays of one length, or two columns of one array");
    }
    return take_side(c, 0) && take_side(c, 1);
}

static bool sheet_has_name(const struct sheet *sheet, const char *wanted)
{
    for (size_t i = 0; i < sheet->cell_count && wanted; i++)
        if (sheet->cell[i].kind == CELL_WORDS &&
            name_match(sheet->text.data + sheet->cell[i].text, wanted))
            return true;
    return false;
}

/* A file may have both. The config's names decide, and else the one with more numbers. */
static bool is_meant(const struct chooser *c, const struct sheet *sheet)
{
    size_t in_arrays = 0, in_rows = 0;
    for (size_t i = 0; i < c->source->array_count; i++)
        in_arrays += c->source->arrays[i].count;
    for (size_t i = 0; i < sheet->row_count; i++)
        in_rows += sheet->row[i].numbers > 1 ? (size_t)sheet->row[i].numbers : 0;
    /* A sheet counts the numbers in comments too. */
    size_t in_code = 0;
    for (size_t i = 0; i < c->source->word_count; i++)
        in_code += c->source->words[i].kind == WORD_NUMBER;
    in_rows = in_code < in_rows ? in_code : in_rows;
    if (c->sides[0].array || c->sides[1].array || !in_rows)
        return in_arrays > 0;
    for (int side = 0; side < 2; side++)
        if (side != c->index && sheet_has_name(sheet, c->r->file->columns[side].header))
            return false;
    return in_arrays * (sheet->separator == '|' ? 1 : 2) > in_rows;
}

/* By its name, or else by a line that only C has. */
static bool is_code(const char *path, const char *text)
{
    const char *ending = strrchr(path, '.'), *brace = strchr(text, '{');
    return (ending && is_among(ending, ".c .h .cc .cpp .cxx .hpp .ino .pde .py")) ||
           strstr(text, "#define") || strstr(text, "#if") || (brace && strchr(brace, ';'));
}

enum answer arrays_read(const struct reading *r, const char *text, const struct sheet *sheet)
{
    struct table_source *source = memory_new(1, sizeof *source);
    struct unit_request request =
        r->file->unit ? *r->file->unit : (struct unit_request){.scope = &(const struct scope){0}};
    request.file = (struct source_file){r->file->path ? r->file->path : "", text};
    struct constants *constants = is_code(request.file.path, text) ? constants_new(&request) : NULL;
    char *kept = memory_copy_string(text);
    if (constants)
        constants_blank(constants, kept);
    /* In Python it divides, and starts no comment. */
    for (char *at = kept;
         constants && constants_are_python(constants) && (at = strstr(at, "//")) != NULL;)
        at[1] = '%';
    source_split(source, kept);
    source->constants = constants;
    source_find_arrays(source);
    struct chooser c = chooser_new(r, source);
    const enum answer answer = is_meant(&c, sheet) ? answer_of(take_arrays(&c)) : OTHER_SHAPE;
    source_clear(source);
    constants_free(constants);
    free(kept);
    free(source);
    return answer;
}
