#include "read/table/choice.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static enum match match(const struct table_source *source, const struct word *name,
                        const char *wanted)
{
    struct text text = {0};
    source_add_name(&text, source, name);
    const enum match found = name_match(text.data, wanted);
    text_clear(&text);
    return found;
}

/* Any array may be called by the line on which it starts. */
static void add_line(struct text *text, const struct array *array)
{
    text_printf(text, "line %d", array->first->line);
}

static enum match match_array(const struct table_source *source, const struct array *array,
                              const char *wanted)
{
    struct text line = {0};
    add_line(&line, array);
    const enum match found = name_match(line.data, wanted);
    text_clear(&line);
    return found ? found : match(source, array->name, wanted);
}

/* From 1; 0 if the array's rows have no such field. */
static size_t find_field(const struct table_source *source, const struct array *array,
                         const char *wanted)
{
    for (size_t i = 0; i < array->width; i++)
        if (match(source, array_field(array, source, i), wanted))
            return i + 1;
    return 0;
}

/* A name is an array's, a field's, or an array's with a dot and a field or a column's number. */
static struct column_choice resolve(const struct table_source *source,
                                    const struct table_column *wanted)
{
    struct column_choice choice = {.column = (size_t)wanted->number};
    if (!wanted->header || wanted->number)
        return choice;
    char *name = memory_copy_string(wanted->header), *dot = strchr(name, '.');
    if (dot)
        *dot++ = '\0';
    enum match best = MATCH_NONE;
    for (size_t i = 0; i < source->array_count; i++) {
        const struct array *array = &source->arrays[i];
        const size_t field = find_field(source, array, dot ? dot : name);
        const enum match own =
            field && !dot ? MATCH_BUT_FOR_A_UNIT : match_array(source, array, name);
        choice.is_repeated |= own && own == best;
        if (own > best)
            choice = (struct column_choice){
                array, field || !dot ? field : (size_t)strtoul(dot, NULL, 10), false};
        best = own > best ? own : best;
    }
    free(name);
    return choice;
}

struct chooser chooser_new(const struct reading *r, const struct table_source *source)
{
    struct chooser c = {
        r,
        source,
        {resolve(source, &r->file->columns[0]), resolve(source, &r->file->columns[1])},
        reading_index_side(r)};
    c.index = c.index >= 0 && c.sides[c.index].array ? -1 : c.index;
    return c;
}

bool chooser_refuse(const struct chooser *c, const char *cause)
{
    const struct table_source *source = c->source;
    struct text list = {0}, name = {0};
    for (const struct array *array = source->arrays;
         array < source->arrays + source->array_count && list.length < PROBLEM_TEXT_SIZE / 2;
         array++) {
        if (array->name && !c->sides[0].is_repeated && !c->sides[1].is_repeated)
            source_add_name(&name, source, array->name);
        else
            add_line(&name, array);
        text_add(&list, list.length ? ", " : "");
        if (array->width)
            text_printf(&list, "\"%s.1\" to \"%s.%zu\"", name.data, name.data,
                        array_has_long_rows(array) ? 2 : array->width);
        else
            text_printf(&list, "\"%s\" (%zu numbers)", name.data, array->count);
        text_clear(&name);
    }
    reading_fault(c->r, source->arrays->first->line, "%s", cause);
    problem_set_fix(c->r->problem,
                    "give \"x\" and \"y\" from these, or \"index\" to count from 0: %.800s",
                    text_string(&list));
    text_clear(&list);
    return false;
}

/* The program may hold more than the brackets do. */
static bool check_integer(const struct chooser *c, const struct array *array)
{
    for (const struct word *word = array->first + 1; word < array->end; word++) {
        if (word->follows_condition) {
            reading_fault(c->r, word->line,
                          "an #if, #else or #include above this line decides what the array holds");
            return problem_fix(c->r->problem, "keep only the rows that you use");
        }
    }
    struct text name = {0};
    source_add_name(&name, c->source, array->name);
    const char *doubt =
        c->source->constants ? constants_doubt(c->source->constants, name.data) : NULL;
    text_clear(&name);
    if (doubt)
        warnings_add(c->r->warnings, reading_place(c->r, array->first->line), "%s", doubt);
    if (word_is(c->source, array->first - 1, "in") ||
        (word_is(c->source, array->end, "[") && array->end->line == array->end[-1].line &&
         word_is(c->source, array->end - 1, "]"))) {
        reading_fault(c->r, array->first->line, "the program makes another list from this one");
        return problem_fix(c->r->problem, "write the values that it computes; or give this list a "
                                          "name of its own, and do the rest in the formula");
    }
    const struct word *next = array->end + word_is(c->source, array->end, ")");
    const char sign = word_sign(c->source, next);
    if (!char_is_in(sign, "+-*/") || next->line != next[-1].line)
        return true;
    if (next > array->end) {
        warnings_add(c->r->warnings, reading_place(c->r, next->line),
                     "the %c after the array is left out; do it in the formula", sign);
        return true;
    }
    reading_fault(c->r, next->line, "the %c after the list changes what it holds", sign);
    return problem_fix(c->r->problem, "write the whole list in one pair of brackets");
}

bool chooser_settle(struct chooser *c)
{
    const struct table_source *source = c->source;
    const struct table_column *wanted = c->r->file->columns;
    for (int side = 0; side < 2; side++) {
        struct column_choice *own = &c->sides[side];
        const struct array *other = c->sides[!side].array;
        if (side == c->index)
            continue;
        if (own->is_repeated)
            return chooser_refuse(c, "several arrays have the name that the curve gives");
        if (!own->array && !wanted[side].number)
            return chooser_refuse(c, side ? "no array or field has the name that \"y\" gives"
                                          : "no array or field has the name that \"x\" gives");
        if (!own->array && source->array_count > 1 && !(other && other->width))
            return chooser_refuse(c, "the file has several arrays");
        own->array = own->array ? own->array : other ? other : source->arrays;
        if (!check_integer(c, own->array))
            return false;
    }
    return true;
}
