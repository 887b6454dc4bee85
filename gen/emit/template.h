/* Within the emit stage: templates, and the pieces of text that several files share. */
#ifndef FPGEN_EMIT_TEMPLATE_H
#define FPGEN_EMIT_TEMPLATE_H

#include "emit/comment.h"
#include "emit/emit.h"
#include "emit/symbols.h"

enum { MAX_FIELDS = 48 };

struct fields {
    struct {
        const char *key;
        struct text value;
    } field[MAX_FIELDS];
    int count;
};

/* Adds an empty field, to be written into. */
struct text *fields_add(struct fields *fields, const char *key);

/* banner.c: its lines start with a margin of two characters. */
void add_banner(struct text *text, const char *margin, const struct spec *spec);
/* The config's own, and a blank line; or nothing. */
void add_description(struct text *words, const struct spec *spec);

/* Starts with `name`, `NAME` and `stamp`. */
void fields_init(struct fields *fields, const struct outcome *outcome);

/* Adds a template with each {{key}} replaced, once only, and then clears the fields. */
void template_fill(struct text *text, const char *path, struct fields *fields);

/* The name in capitals, which starts every macro. */
void add_prefix(struct text *text, const struct spec *spec);

/* As the config's language spells them. A struct's kind is "settings", "context" or "result". */
void add_type(struct text *text, const struct spec *spec, enum type type);
void add_struct_name(struct text *text, const struct spec *spec, const char *kind);

void add_in_camel_case(struct text *text, const char *name);

static inline const char *source_ending(const struct spec *spec)
{
    return spec->language == WRITES_RUST ? ".rs" : ".c";
}

/* A few bits at the top of a word are plain in hex, and a riddle in decimal. */
static inline bool is_plain_in_hex(uint64_t magnitude, bool is_pattern)
{
    enum { ROUND_BITS = 24 };
    return (is_pattern || !(magnitude & low_mask(ROUND_BITS))) && magnitude > 9;
}

/* A C constant of a type, to which the number is first reduced. */
void add_literal(struct text *text, int64_t number, enum type type, bool in_hex);

/* header.c: the comment and the prototype of a function, without its ending. */
void add_summary(struct text *text, const struct outcome *outcome, const struct function *function);
void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined);

enum type result_type(const struct spec *spec, const struct function *function, int result);

/* Adds an item after an opening bracket, on a new line if it must. It clears the item. */
void add_listed(struct text *text, struct text *declaration, int indent);

/* floats.c */
void add_float_form(struct text *text, const struct symbols *symbols);
void add_float_declarations(struct text *text, const struct outcome *outcome);
/* The input that a parameter is. */
int float_form_input(const struct spec *spec, int place);
/* Of an input, or for NO_VALUE of the result. */
const char *float_form_type(const struct spec *spec, int input);
/* False if it serves only integers of the source's own prototype. */
bool is_converted(const struct outcome *outcome, int conversion);
/* float_test.c: the fields float_check and float_call. */
void add_float_test(struct fields *outer, const struct outcome *outcome);

/* source_test.c: the fields source_check and source_call, if the test can call the source. */
void add_source_test(struct fields *outer, const struct outcome *outcome);

/* macros.c */
struct named_constant {
    const char *suffix, *meaning;
    double value;
    const struct format *of_code; /* if it is a code of a format; else NULL */
};
typedef void constant_printer(struct text *text, const struct spec *spec,
                              struct named_constant constant);
constant_printer add_macro;
/* The scales and the domains. */
void add_constants(struct text *text, const struct spec *spec, constant_printer *add);

/* None, unless the method is the classic one. */
void add_classic_constants(struct text *text, const struct outcome *outcome, constant_printer *add);

/* array.c */
void add_array_prototype(struct text *text, const struct spec *spec);
void add_array_function(struct text *text, const struct symbols *symbols);

/* Whether the main function's body is written apart, for the array form to inline. */
static inline bool inlines_main(const struct spec *spec)
{
    return spec->array_name && spec->target->is_vector;
}

/* lanes.c */
/* Whether the array form has its own copy of the steps, with constants to hide. */
bool has_lane_function(const struct outcome *outcome);
void add_lane_fields(struct fields *fields, const struct symbols *symbols);

/* function.c */
void add_function_body(struct text *text, const struct symbols *symbols,
                       const struct function *function);

/* The same without its braces, at that depth. */
void add_function_statements(struct text *text, const struct symbols *symbols,
                             const struct function *function, int depth);

/* structs.c: the types of a routine's settings, context and result, where it has them. */
void add_structs(struct text *text, const struct outcome *outcome);

/* init.c: the work on the settings. It is NAME_init, or with state NAME_configure. */

void add_init_body(struct text *text, const struct symbols *symbols, const struct function *init);

/* With state, NAME_init itself. */
void add_start_prototype(struct text *text, const struct outcome *outcome);
void add_start(struct text *text, const struct outcome *outcome);

/* cells.c: whether a column is a member of a struct, to which the function keeps a pointer. */
bool is_read_through_row(const struct outcome *outcome, int column);

/* tables.c */
void add_row_pointer(struct text *text, const struct symbols *symbols, int column,
                     const char *index);
void add_tables(struct text *text, const struct symbols *symbols);
/* `macro` is the end of the reading macro's name. */
void add_cell(struct text *text, const struct symbols *symbols, int column, const char *index,
              const char *macro);

#endif
