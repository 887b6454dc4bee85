#include "read/source/constants.h"

#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

/* The lists of a longer file take too much memory as a graph. Their elements are read one by one.
 */
enum { MOST_TOKENS = 200000 };

struct constants {
    struct evaluator *e;
    size_t *offsets; /* of each leaf in the text */
};

static bool is_before(struct place a, struct place b)
{
    return a.line < b.line || (a.line == b.line && a.column < b.column);
}

static int compare_leaves(const void *a, const void *b)
{
    const struct place x = ((const struct leaf *)a)->place, y = ((const struct leaf *)b)->place;
    return is_before(y, x) - is_before(x, y);
}

static void step(struct place *place, const char *at)
{
    const bool ends_line = *at == '\n' || (*at == '\r' && at[1] != '\n');
    place->line += ends_line;
    place->column = ends_line ? 1 : place->column + ((*at & 0xC0) != 0x80);
}

struct constants *constants_new(const struct unit_request *request)
{
    struct source_request own = {.unit = *request};
    own.unit.takes_all_arms = true;
    struct constants *c = memory_new(1, sizeof *c);
    struct evaluator *e = c->e = evaluator_new(&own);
    evaluator_reset(e, (struct attempt){0});
    for (const struct declaration *list = e->unit.lists; list && e->unit.token_count <= MOST_TOKENS;
         list = list->later) {
        e->run.work = 0;
        e->keeps_leaves = true;
        if (list->token->place.file == request->file.path && !e->unit.is_spent)
            (void)evaluate_outside(e, list->initial, list->type, list->owner, NULL);
    }
    e->keeps_leaves = false;
    e->leaf_count *= !e->unit.is_spent;
    if (e->leaf_count)
        qsort(e->leaves, e->leaf_count, sizeof *e->leaves, compare_leaves);
    c->offsets = memory_new(e->leaf_count + 1, sizeof *c->offsets);
    struct place place = {1, 1, .file = NULL};
    for (size_t i = 0, at = 0; i < e->leaf_count; i++) {
        for (; request->file.text[at] && is_before(place, e->leaves[i].place); at++)
            step(&place, request->file.text + at);
        c->offsets[i] = at;
    }
    return c;
}

void constants_free(struct constants *c)
{
    if (!c)
        return;
    evaluator_free(c->e);
    free(c->offsets);
    free(c);
}

bool constants_are_python(const struct constants *c)
{
    return is_python(c->e);
}

void constants_blank(const struct constants *c, char *text)
{
    const struct unit *unit = &c->e->unit;
    struct place place = {1, 1, .file = NULL};
    for (size_t i = 0; *text; text++) {
        while (i < unit->left_out_count && unit->left_out[i].last < place.line)
            i++;
        const bool is_left_out = i < unit->left_out_count && unit->left_out[i].first <= place.line;
        step(&place, text);
        if (is_left_out && !char_is_in(*text, "\r\n"))
            *text = ' ';
    }
}

const char *constants_doubt(struct constants *c, const char *array)
{
    struct evaluator *e = c->e;
    struct name *name = intern(e, array);
    const struct declaration *own = name->declarations;
    long count = 0;
    if (!own || !own->initial || own->namesake || own->kind != DECLARES_VARIABLE ||
        e->unit.is_spent)
        return NULL;
    for (const struct tree *item = own->initial->items; item; item = item->next)
        count++;
    if (!is_constant_type(own->type) && meanings_of(e, name)->is_changed)
        return "the file may change this table later; fpgen reads the values that it starts with";
    return array_length(e, own->type) > count
               ? "this array is longer than its list, and the zeros that fill it are left out"
               : NULL;
}

/* NULL unless just one leaf stands there. */
static const struct datum *leaf_within(const struct constants *c, size_t start, size_t end)
{
    size_t first = 0;
    for (size_t last = c->e->leaf_count; first < last;) {
        const size_t middle = (first + last) / 2;
        if (c->offsets[middle] < start)
            first = middle + 1;
        else
            last = middle;
    }
    const bool is_within = first < c->e->leaf_count && c->offsets[first] < end;
    return is_within && (first + 1 == c->e->leaf_count || c->offsets[first + 1] >= end)
               ? c->e->leaves[first].value
               : NULL;
}

enum constant_value constants_value(mpq_t value, struct constants *c, size_t start, size_t end)
{
    struct evaluator *e = c->e;
    const struct datum *leaf = leaf_within(c, start, end), *own = leaf;
    const bool is_doubtful = leaf && leaf->scalar.sure_bits && leaf->scalar.bits == 8 &&
                             !e->request.unit.compiler.chip_int_bits && leaf->flow->machine < 0;
    if (!leaf || !leaf->flow->is_constant || is_doubtful) {
        e->unit.is_spent = false;
        e->run.work = 0;
        const struct tree *tree = unit_expression(
            &e->unit, PRINT(e, "%.*s", (int)(end - start), e->request.unit.file.text + start),
            e->unit.program->token->place);
        own = tree ? evaluate_outside(e, tree, e->any_type, NULL, NULL) : NULL;
    }
    if (!own || own->kind != DATUM_NUMBER || !own->flow->is_constant || e->unit.is_spent)
        return IS_NO_CONSTANT;
    if (own->flow->exact)
        mpq_set(value, own->flow->exact);
    else
        mpq_set_d(value, own->flow->machine);
    return own == leaf                                    ? IS_STORED
           : is_doubtful && own->flow->machine > INT8_MAX ? HAS_NO_KNOWN_SIGN
                                                          : IS_COMPUTED;
}
