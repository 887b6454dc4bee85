/* Finds the lists of numbers among the words of source code. All else is ignored. */
#include "read/table/source.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum {
    LEAST_COUNT = 3,  /* of a plain list; two numbers are more likely a size or a pair */
    MOST_PADDING = 4, /* times the elements that rows have, which short ones are filled up to */
};

struct element_list {
    struct element *item;
    size_t count;
};

static const struct word *after(const struct word *word)
{
    return word + word->span + (word[word->span].kind != WORD_END);
}

static void add_item(struct element_list *items, struct element item)
{
    items->item = memory_grow(items->item, items->count, sizeof item);
    items->item[items->count++] = item;
}

static bool is_sign_of(const struct table_source *source, const struct word *word)
{
    return (word_is(source, word, "-") || word_is(source, word, "+")) &&
           word[1].kind == WORD_NUMBER;
}

/* Signed numbers alone need no commas between them. */
static bool split_numbers(struct element_list *items, const struct table_source *source,
                          const struct word *first, const struct word *end, bool has_commas)
{
    for (const struct word *word = first; word < end; word++) {
        const bool is_signed = is_sign_of(source, word) && word->start + 1 == word[1].start &&
                               (word == first || word[-1].kind != WORD_NUMBER ||
                                word[-1].start + word[-1].length < word->start);
        if (has_commas && word_is(source, word, ","))
            continue;
        if (word[is_signed].kind != WORD_NUMBER)
            return false;
        add_item(items, (struct element){word, word + is_signed + 1, NULL});
        word += is_signed;
    }
    return true;
}

/* Takes ".ohms =" or a quoted key off the front of an item. */
static struct element without_field(const struct table_source *source, const struct word *first,
                                    const struct word *end)
{
    const struct word *name = first + word_is(source, first, ".");
    if (end - name > 2 && (name->kind == WORD_NAME || name->kind == WORD_STRING) &&
        word_is(source, name + 1, name > first ? "=" : ":"))
        return (struct element){name + 2, end, name};
    return (struct element){first, end, NULL};
}

/* At the commas outside any bracket. There are no items if it has a statement. */
static struct element_list split(const struct table_source *source, const struct word *first,
                                 const struct word *end)
{
    struct element_list items = {0};
    if (split_numbers(&items, source, first, end, false))
        return items;
    free(items.item);
    items = (struct element_list){0};
    const struct word *start = first;
    for (const struct word *word = first; word <= end;
         word = word < end && after(word) > end ? end : after(word)) {
        if (word < end && (word_is(source, word, ";") || word->kind >= WORD_DEFINE))
            return (struct element_list){items.item, 0};
        if (word < end && !word_is(source, word, ","))
            continue;
        if (word < end || start < end)
            add_item(&items, without_field(source, start, word));
        if (word == end)
            break;
        start = word + 1;
    }
    return items;
}

static bool is_numeric(const struct table_source *source, const struct element *element)
{
    enum { MOST_WORDS = 32 }; /* of one value */
    bool has_number = false;
    for (const struct word *word = element->first; word < element->end; word++) {
        if (word - element->first == MOST_WORDS || word_is(source, word, "=") ||
            word_is(source, word, "{"))
            return false;
        has_number |= word->kind == WORD_NUMBER;
    }
    return has_number;
}

/* The cells of "{1, 2}", "(1, 2)", "ROW(1, 2)" or "1: 2". There are none if the item is one value.
 */
static struct element_list split_row(const struct table_source *source, struct element item)
{
    struct element_list cells = {0};
    const struct word *key = item.first + is_sign_of(source, item.first);
    if (item.end - key > 2 && key->kind == WORD_NUMBER && word_is(source, key + 1, ":")) {
        add_item(&cells, (struct element){item.first, key + 1, NULL});
        add_item(&cells, (struct element){key + 2, item.end, NULL});
        return cells;
    }
    const struct word *opening = item.first + (item.first->kind == WORD_NAME);
    if (opening < item.end && opening->span && after(opening) == item.end)
        cells = split(source, opening + 1, opening + opening->span);
    cells.count *= cells.count > 1;
    return cells;
}

static size_t count_numeric(const struct table_source *source, struct element_list items)
{
    size_t count = 0;
    for (size_t i = 0; i < items.count; i++)
        count += is_numeric(source, &items.item[i]);
    return count;
}

/* False unless every item is a row. A row with a field's name is a list of its own. */
static bool take_rows(struct array *array, const struct table_source *source,
                      struct element_list items)
{
    size_t rows = 0, cells = 0, full = 0;
    for (; rows < items.count && !items.item[rows].field &&
           (items.item[rows].first->kind == WORD_NAME) == (items.item->first->kind == WORD_NAME);
         rows++) {
        const struct element_list row = split_row(source, items.item[rows]);
        full += count_numeric(source, row) >= 2;
        free(row.item);
        if (!row.count)
            break;
        cells += row.count;
        array->width = row.count > array->width ? row.count : array->width;
    }
    if (rows < 2 || rows < items.count || 2 * full <= rows ||
        rows * array->width > MOST_PADDING * cells)
        return false;
    array->count = rows * array->width;
    array->elements = memory_new(array->count, sizeof *array->elements);
    for (size_t i = 0; i < rows; i++) {
        const struct element_list row = split_row(source, items.item[i]);
        for (size_t j = 0; j < array->width; j++)
            array->elements[i * array->width + j] =
                j < row.count ? row.item[j]
                              : (struct element){items.item[i].first, items.item[i].first, NULL};
        free(row.item);
    }
    return true;
}

/* Keeps the items if they are an array, and else frees them. */
static bool offer(struct table_source *source, struct array array, struct element_list items)
{
    const bool has_rows = take_rows(&array, source, items);
    bool is_flat = !array.width && items.count >= LEAST_COUNT &&
                   2 * count_numeric(source, items) > items.count;
    for (size_t i = 0; i < items.count && is_flat; i++)
        is_flat = !items.item[i].field && !word_is(source, items.item[i].first, "{") &&
                  !word_is(source, items.item[i].first, "[");
    if (!is_flat)
        free(items.item);
    if (!is_flat && !has_rows)
        return false;
    array.elements = is_flat ? items.item : array.elements;
    array.count = is_flat ? items.count : array.count;
    source->arrays = memory_grow(source->arrays, source->array_count, sizeof array);
    source->arrays[source->array_count++] = array;
    return true;
}

static const struct word *find_break(const struct word *word)
{
    while (word->kind != WORD_BREAK)
        word++;
    return word;
}

/* Each of these takes what starts at a word, and gives the next word to look at. */
static const struct word *take_define(struct table_source *source, const struct word *word)
{
    const struct word *name = word + 1, *end = find_break(word);
    if (name->kind != WORD_NAME)
        return name;

    return offer(source, (struct array){name, name + 1, end, .notation = NOTATION_C},
                 split(source, name + 1, end))
               ? end
               : name;
}

static const struct word *take_data(struct table_source *source, const struct word *word)
{
    const struct word *label = word - 1 - word_is(source, word - 1, ":"), *first = word;
    const bool are_floats = word_is(source, word, ".float") || word_is(source, word, "dd") ||
                            word_is(source, word, "DD");
    struct element_list all = {0};
    for (; word->kind == WORD_DATA; word = find_break(word) + 1) {
        const struct element_list line = split(source, word + 1, find_break(word));
        for (size_t i = 0; i < line.count; i++)
            add_item(&all, line.item[i]);
        free(line.item);
    }
    (void)offer(source,
                (struct array){label->kind == WORD_NAME ? label : NULL, first, word,
                               .notation = are_floats ? NOTATION_OTHER : NOTATION_ASSEMBLER},
                all);
    return word;
}

static const struct word *take_bracket(struct table_source *source, const struct word *opening)
{
    const bool is_call = word_is(source, opening, "(") && opening[-1].kind == WORD_NAME &&
                         opening[-2].kind != WORD_DEFINE;
    if (is_call)
        return opening + 1;
    source_note_struct(source, opening);
    /* Rows may have been copied without the brackets around them all. */
    const struct word *end = after(opening);
    while (!word_is(source, opening - 1, ",") && word_is(source, end, ",") && end[1].span)
        end = after(end + 1);
    struct array array = {.first = opening, .end = end};
    array_find_declaration(&array, source, opening);
    if (end > after(opening) && offer(source, array, split(source, opening, end)))
        return end;
    array.end = after(opening);
    return offer(source, array, split(source, opening + 1, opening + opening->span)) ? array.end
                                                                                     : opening + 1;
}

/* A file of numbers alone is code only if it has what no spreadsheet writes. */
static void take_bare_list(struct table_source *source)
{
    const struct word *first = source->words + 1, *end = source->words + source->word_count - 1;
    while (end > first && (word_is(source, end - 1, ";") || word_is(source, end - 1, "}")))
        end--;
    struct element_list items = {0};
    bool is_code = false;
    if (!split_numbers(&items, source, first, end, true))
        items.count = 0;
    for (size_t i = 0; i < items.count; i++)
        is_code |= text_starts_with(source->text + items.item[i].end[-1].start, "0x") ||
                   text_starts_with(source->text + items.item[i].end[-1].start, "0X");
    for (size_t i = 0; i < source->comment_count; i++)
        is_code |= source->text[source->comments[i].start + 1] == '*';
    const struct array array = {
        .first = first, .end = end, .elements = items.item, .count = items.count};
    struct sheet partners;
    if (items.count && partners_find(&partners, source, &array)) {
        sheet_clear(&partners);
        is_code = true;
    }
    items.count *= is_code;
    (void)offer(source, array, items);
}

void source_find_arrays(struct table_source *source)
{
    for (const struct word *word = source->words + 1; word->kind != WORD_END;)
        word = word->kind == WORD_DEFINE ? take_define(source, word)
               : word->kind == WORD_DATA ? take_data(source, word)
               : word->span              ? take_bracket(source, word)
                                         : word + 1;
    if (!source->array_count)
        take_bare_list(source);
}
