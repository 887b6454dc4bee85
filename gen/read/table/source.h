/* Within the table stage: the lists of numbers in C, Python or assembler. */
#ifndef FPGEN_READ_TABLE_SOURCE_H
#define FPGEN_READ_TABLE_SOURCE_H

#include <string.h>

#include "read/formula/formula.h"
#include "read/source/constants.h"
#include "read/table/reading.h"

enum word_kind {
    WORD_END,
    WORD_NUMBER,
    WORD_NAME,
    WORD_STRING,
    WORD_SIGN,   /* any other character */
    WORD_DEFINE, /* up to a break */
    WORD_DATA,   /* an assembler's .db or the like, up to a break */
    WORD_BREAK,
};

struct word {
    uint32_t start, length;
    uint32_t span; /* of an opening bracket: the words from it to its partner, or to the end */
    int line;
    enum word_kind kind;
    bool follows_condition; /* an #if, #else or #include stands before it */
};

struct comment {
    uint32_t start, length;
    int line;
};

/* The words of one value. It is empty where a row is short. */
struct element {
    const struct word *first, *end;
    const struct word *field; /* as in .ohms = 5; or NULL */
};

/* They differ in what 010 and .10 mean. An assembler's floats are spelt as any other language's. */
enum notation { NOTATION_OTHER, NOTATION_C, NOTATION_ASSEMBLER };

struct array {
    const struct word *name; /* NULL if it has none */
    const struct word *first, *end;
    const struct word *members; /* the opening brace of its struct, if that is in the file */
    struct element *elements;
    size_t count, width; /* of a row; 0 for a plain list */
    enum notation notation;
    bool is_integer, is_signed;
    int bits; /* 0 unless the declared type has a fixed width */
};

enum { MOST_STRUCTS = 64 };

struct table_source {
    const char *text;
    struct word *words; /* between two of WORD_END */
    struct comment *comments;
    struct array *arrays;
    struct constants *constants;              /* NULL unless it is C, C++ or Python */
    const struct word *structs[MOST_STRUCTS]; /* their opening braces */
    size_t word_count, comment_count, array_count, struct_count;
};

static inline bool word_is(const struct table_source *source, const struct word *word,
                           const char *text)
{
    return word->length == strlen(text) &&
           memcmp(source->text + word->start, text, word->length) == 0;
}

static inline bool words_agree(const struct table_source *source, const struct word *a,
                               const struct word *b)
{
    return a->length == b->length &&
           memcmp(source->text + a->start, source->text + b->start, a->length) == 0;
}

/* The character of a sign; else 0. */
static inline char word_sign(const struct table_source *source, const struct word *word)
{
    return (char)(word->kind == WORD_SIGN ? source->text[word->start] : '\0');
}

/* words.c */
void source_split(struct table_source *source, const char *text);
void source_clear(struct table_source *source);
/* Adds the text from one word up to another. A string loses its quotes. */
void source_add_text(struct text *text, const struct table_source *source, const struct word *first,
                     const struct word *end);

/* Adds one word, if it is not NULL. */
static inline void source_add_name(struct text *text, const struct table_source *source,
                                   const struct word *name)
{
    source_add_text(text, source, name, name ? name + 1 : NULL);
}

/* Two long rows are x and y. */
static inline bool array_has_long_rows(const struct array *array)
{
    return array->width > 2 && array->count == 2 * array->width && !array->elements->field &&
           !array->members;
}

/* lists.c */
void source_find_arrays(struct table_source *source);

/* declaration.c: sets the name and the type, from the words before the array's opening. */
void array_find_declaration(struct array *array, const struct table_source *source,
                            const struct word *opening);

/* Notes the brace if it opens a struct. */
void source_note_struct(struct table_source *source, const struct word *opening);
/* The name of the field in a column, from 0; NULL if the file gives none. */
const struct word *array_field(const struct array *array, const struct table_source *source,
                               size_t column);

/* Some elements of an array, a stride apart. */
struct slice {
    const struct array *array;
    size_t start, stride, count;
};

/* elements.c: gives each point its coordinate. */
MUST_CHECK bool slice_convert(const struct reading *r, int side, const struct table_source *source,
                              struct slice slice);
/* Of an element's first number, roughly. */
double element_estimate(const struct table_source *source, const struct element *element);

/* partners.c: the numbers in the comments of a list that has one element a line, as a sheet with a
 * row for each. False if it is no such list. */
MUST_CHECK bool partners_find(struct sheet *sheet, const struct table_source *source,
                              const struct array *array);

#endif
