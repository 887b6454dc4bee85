/* The name and the element type of an array, from the words before its opening bracket. */
#include "read/table/source.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 40 }; /* of a declaration, with its attributes */

/* The opening bracket of one that closes, if it is near; else NULL. */
static const struct word *opening_of(const struct word *closing)
{
    for (const struct word *word = closing - 1;
         word->kind != WORD_END && closing - word < MOST_WORDS; word--)
        if (word + word->span == closing)
            return word;
    return NULL;
}

/* Steps back over "= np.array(", "= array('H'," and their like. */
static const struct word *before_equals(const struct table_source *source,
                                        const struct word *opening)
{
    const struct word *word = opening - 1;
    while (opening - word < MOST_WORDS && word->line == opening->line &&
           (word->kind == WORD_NAME || word_is(source, word, ".") || word_is(source, word, "(") ||
            word->kind == WORD_STRING ||
            (word_is(source, word, ",") && word[-1].kind == WORD_STRING &&
             word_is(source, word - 2, "("))))
        word--;
    return word_is(source, word, "=") || word_is(source, word, ":") ? word - 1 : opening - 1;
}

/* Sizes and attributes may follow the name. */
static const struct word *find_name(const struct table_source *source, const struct word *word)
{
    for (int i = 0; i < MOST_WORDS && word && word->kind != WORD_END; i++) {
        const char sign = word_sign(source, word), before = word_sign(source, word - 1);
        if (sign == ']' || sign == ')') {
            word = opening_of(word);
            word = word ? word - 1 - (sign == ')' && word[-1].kind == WORD_NAME) : NULL;
        } else if (word->kind == WORD_NAME && ((before == ']' && word[-1].line == word->line) ||
                                               word_is(source, word, "PROGMEM"))) {
            word--;
        } else {
            return word->kind == WORD_NAME || word->kind == WORD_STRING ? word : NULL;
        }
    }
    return NULL;
}

static void note_type(struct array *array, const char *word)
{
    const char *digits = word + strcspn(word, "0123456789");
    const size_t stem = (size_t)(digits - word);
    const bool is_sized =
        (stem == 1 && char_is_in(*word, "su")) ||
        (stem == 3 + (size_t)(*word == 'u') && text_starts_with(word + (*word == 'u'), "int"));
    const long bits = is_sized ? strtol(digits, NULL, 10) : 0;
    if (bits == 8 || bits == 16 || bits == 32) {
        array->bits = (int)bits;
        array->is_signed = *word != 'u';
    }
    array->bits = strcmp(word, "short") == 0 ? 16 : array->bits;
    array->is_signed &= strcmp(word, "unsigned") != 0;
    array->is_integer |= array->bits || strcmp(word, "int") == 0 || strcmp(word, "long") == 0 ||
                         strcmp(word, "char") == 0 || strcmp(word, "unsigned") == 0;
}

void source_note_struct(struct table_source *source, const struct word *opening)
{
    const struct word *keyword = opening - 1;
    keyword -= keyword->kind == WORD_NAME && !word_is(source, keyword, "struct");
    if (word_is(source, keyword, "struct") && word_is(source, opening, "{") &&
        opening[opening->span].kind != WORD_END && source->struct_count < MOST_STRUCTS)
        source->structs[source->struct_count++] = opening;
}

/* The struct whose tag or typedef name is the word. */
static const struct word *find_struct(const struct table_source *source, const struct word *word)
{
    for (size_t i = 0; i < source->struct_count; i++) {
        const struct word *opening = source->structs[i];
        if (words_agree(source, opening + opening->span + 1, word) ||
            (words_agree(source, opening - 1, word) && !word_is(source, word, "struct")))
            return opening;
    }
    return NULL;
}

const struct word *array_field(const struct array *array, const struct table_source *source,
                               size_t column)
{
    if (array->elements[column].field || array->elements->field || !array->members)
        return array->elements[column].field;
    /* Past a bracket or an #if, members and columns may not agree. */
    for (const struct word *word = array->members + 1;
         word < array->members + array->members->span && word - array->members < MOST_WORDS &&
         !word->span && !word->follows_condition;
         word++)
        if ((word_is(source, word, ";") || word_is(source, word, ",")) && !column--)
            return word[-1].kind == WORD_NAME ? word - 1 : NULL;
    return NULL;
}

void array_find_declaration(struct array *array, const struct table_source *source,
                            const struct word *opening)
{
    array->name = find_name(source, before_equals(source, opening));
    array->notation = word_is(source, opening, "{") ? NOTATION_C : NOTATION_OTHER;
    array->is_signed = true;
    array->members = array->name ? find_struct(source, array->name) : NULL;
    for (const struct word *word = array->name ? array->name - 1 : source->words;
         array->notation == NOTATION_C && word->kind == WORD_NAME &&
         array->name - word < MOST_WORDS;
         word--) {
        struct text text = {0};
        source_add_text(&text, source, word, word + 1);
        note_type(array, text.data);
        array->members = array->members ? array->members : find_struct(source, word);
        text_clear(&text);
    }
}
