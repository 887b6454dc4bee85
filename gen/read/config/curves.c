/* Reads `curves`. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_COLUMNS = 1024 };

static bool read_coordinate(mpq_t value, const struct reader *reader, const struct entry *entry)
{
    struct formula formula;
    if (!read_formula(&formula, reader, entry, "points", false))
        return false;
    const bool is_exact = formula_rational(value, &formula) && fabs(mpq_get_d(value)) < 1e299 &&
                          (!mpq_sgn(value) || fabs(mpq_get_d(value)) > 1e-299);
    formula_clear(&formula);
    if (is_exact)
        return true;
    problem_set(reader->problem, STATUS_BAD_INPUT, entry->place,
                "points: %.80s is not a decimal or a fraction in range", entry->text);
    return problem_fix(reader->problem, "give its value as a decimal, from 1e-299 to 1e299");
}

static bool read_points(struct curve *curve, const struct reader *reader,
                        const struct curve_entries *own)
{
    for (const struct entry *entry = own->coordinates;
         entry && entry < own->coordinates + own->coordinate_count; entry += 2) {
        struct point *point = points_add(&curve->points, entry->place);
        if (!read_coordinate(point->x, reader, entry) ||
            !read_coordinate(point->y, reader, entry + 1))
            return false;
    }
    return true;
}

static bool read_column(struct table_column *column, const struct reader *reader, enum key key)
{
    struct entry *entry = &reader->entries[key];
    int64_t number = key == KEY_CURVE_X ? 1 : 2;
    /* --set gives a number as a string, and a header may be a number too. */
    const bool is_header = entry->kind == VALUE_STRING;
    const bool is_number =
        !is_header || (strspn(entry->text, "0123456789") == strlen(entry->text) &&
                       *entry->text > '0' && strlen(entry->text) < 4);
    if (is_number && !read_integer(&number, reader, key, 1, MOST_COLUMNS))
        return false;
    if (is_header)
        entry_set_canonical(entry, entry->text, true);
    *column = (struct table_column){is_header ? entry->text : NULL, is_number ? (int)number : 0,
                                    !entry->text};
    return true;
}

static bool read_file(struct curve *curve, const struct reader *reader,
                      const struct config_source *source)
{
    struct table_file file = {0};
    struct text bytes = {0};
    curve->file = read_text(reader, KEY_CURVE_FILE);
    if (!read_column(&file.columns[0], reader, KEY_CURVE_X) ||
        !read_column(&file.columns[1], reader, KEY_CURVE_Y))
        return false;
    file.path = source->read_table(source->context, &bytes, curve->file, reader->problem);
    file.bytes = text_string(&bytes);
    file.size = bytes.length;
    if (!file.path)
        reader->problem->place = reader->entries[KEY_CURVE_FILE].place;
    struct headers headers = {source, .file = curve->file};
    struct unit_request unit = {.scope = &reader->scope};
    file.unit = &unit;
    const bool ok =
        file.path && read_unit_keys(&unit, &headers, reader) &&
        table_read(&curve->points, &curve->summary, &file, reader->warnings, reader->problem);
    headers_clear(&headers);
    text_clear(&bytes);
    return ok;
}

static bool read_curve_formula(struct curve *curve, const struct reader *reader, enum key key)
{
    free(read_text(reader, key));
    const struct entry plain = {.text = "x"};
    struct reader own = *reader;
    own.scope.x_is_integer = false;
    own.scope.input_count = 0;
    return read_formula(&curve->formula, &own,
                        reader->entries[key].text ? &reader->entries[key] : &plain, key_path(key),
                        true);
}

static bool read_through_points(struct curve *curve, const struct reader *reader,
                                const struct curve_entries *own, const struct config_source *source)
{
    static const char *const interpolations[] = {"linear", "smooth", NULL};
    struct entry *entries = reader->entries;
    int kind = CURVE_LINEAR;
    int64_t degree = 0;
    if (entries[KEY_CURVE_DEGREE].text && entries[KEY_CURVE_INTERPOLATION].text)
        return refuse_key(
            reader, KEY_CURVE_DEGREE, "fits a polynomial, so it cannot be used with interpolation",
            "keep degree for noisy measurements, or interpolation for a datasheet's table");
    if (!read_choice(&kind, reader, KEY_CURVE_INTERPOLATION, entries[KEY_CURVE_INTERPOLATION].text,
                     interpolations) ||
        !read_integer(&degree, reader, KEY_CURVE_DEGREE, 0, CURVE_MAX_DEGREE) ||
        !read_curve_formula(curve, reader, KEY_CURVE_VARIABLE) ||
        !(entries[KEY_CURVE_FILE].text ? read_file(curve, reader, source)
                                       : read_points(curve, reader, own)))
        return false;
    curve->kind = entries[KEY_CURVE_DEGREE].text ? CURVE_FITTED : (enum curve_kind)kind;
    curve->degree = (int)degree;
    if (!curve_finish_points(curve, reader->warnings, reader->problem))
        return false;
    if (!curve->file) {
        struct text list = {0};
        points_print(&list, &curve->points);
        entries[KEY_CURVE_POINTS].canonical = list.data;
    }
    return true;
}

static bool read_inverse(struct curve *curve, const struct reader *reader)
{
    curve->kind = CURVE_INVERSE;
    curve->formula_text = memory_copy_string(reader->entries[KEY_CURVE_INVERSE_OF].text);
    if (!reader->entries[KEY_CURVE_MIN].text || !reader->entries[KEY_CURVE_MAX].text)
        return refuse_key(reader, KEY_CURVE_INVERSE_OF, "needs min and max",
                          "give min and max: the range of x in which to invert the formula");
    for (int end = 0; end < 2; end++) {
        const enum key key = end ? KEY_CURVE_MAX : KEY_CURVE_MIN;
        struct constant constant = {0};
        const bool ok = read_constant(&constant, reader, &reader->entries[key], key_path(key));
        if (ok)
            (void)formula_enclose_constant(curve->ends[end], &constant.formula);
        constant_clear(&constant);
        if (!ok)
            return false;
    }
    if (!(mpfi_get_d(curve->ends[0]) < mpfi_get_d(curve->ends[1])))
        return refuse_key(reader, KEY_CURVE_MIN, "is not below max", "give the lower x as min");
    return read_curve_formula(curve, reader, KEY_CURVE_INVERSE_OF) &&
           curve_finish_inverse(curve, reader->problem);
}

static bool check_keys(const struct reader *reader, const struct curve_entries *own)
{
    enum { POINTS = 1, IN_FILE = 2, INVERSE = 4 };
    static const unsigned goes_with[KEY_COUNT] = {[KEY_CURVE_POINTS] = POINTS,
                                                  [KEY_CURVE_FILE] = IN_FILE,
                                                  [KEY_CURVE_X] = IN_FILE,
                                                  [KEY_CURVE_Y] = IN_FILE,
                                                  [KEY_CURVE_INVERSE_OF] = INVERSE,
                                                  [KEY_CURVE_MIN] = INVERSE,
                                                  [KEY_CURVE_MAX] = INVERSE,
                                                  [KEY_CURVE_VARIABLE] = POINTS | IN_FILE,
                                                  [KEY_CURVE_INTERPOLATION] = POINTS | IN_FILE,
                                                  [KEY_CURVE_DEGREE] = POINTS | IN_FILE};
    const struct entry *entries = own->entries;
    const enum key source = entries[KEY_CURVE_POINTS].text ? KEY_CURVE_POINTS
                            : entries[KEY_CURVE_FILE].text ? KEY_CURVE_FILE
                                                           : KEY_CURVE_INVERSE_OF;
    if (!entries[source].text) {
        problem_set(reader->problem, STATUS_BAD_INPUT, own->place, "the curve %s has no values",
                    own->name);
        return problem_fix(reader->problem, "give it \"points\", \"file\" or \"inverse_of\"");
    }
    for (int key = 0; key < KEY_COUNT; key++) {
        if (entries[key].text && !(goes_with[key] & goes_with[source])) {
            problem_set(reader->problem, STATUS_BAD_INPUT, entries[key].key_place,
                        "%s cannot be used with %s", key_path((enum key)key), key_path(source));
            return problem_fix(reader->problem, "remove one of them");
        }
    }
    for (size_t i = 0; i < reader->scope.parameter_count; i++) {
        if (strcmp(own->name, reader->scope.parameters[i].name) == 0) {
            problem_set(reader->problem, STATUS_BAD_INPUT, own->place,
                        "%s names both a curve and a parameter", own->name);
            return problem_fix(reader->problem, "rename one of them");
        }
    }
    return true;
}

bool read_curves(struct spec *spec, const struct reader *reader, const struct config_source *source)
{
    /* Inverses come second, so that they may call the others. */
    for (int inverses = 0; inverses < 2; inverses++) {
        for (size_t i = 0; i < spec->curve_count; i++) {
            struct curve_entries *own = reader->document->curves[i];
            struct reader inner = *reader;
            inner.entries = own->entries;
            if ((own->entries[KEY_CURVE_INVERSE_OF].text != NULL) == inverses &&
                !(check_keys(&inner, own) &&
                  (inverses ? read_inverse(spec->curves[i], &inner)
                            : read_through_points(spec->curves[i], &inner, own, source))))
                return false;
        }
    }
    return true;
}
