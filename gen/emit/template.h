/* Within the emit stage: templates, and the pieces of text that several files share. */
#ifndef FPGEN_EMIT_TEMPLATE_H
#define FPGEN_EMIT_TEMPLATE_H

#include "emit/emit.h"
#include "emit/symbols.h"

enum { LINE_WIDTH = 100, INDENT = 4, MAX_FIELDS = 48 };

struct fields {
    struct {
        const char *key;
        struct text value;
    } field[MAX_FIELDS];
    int count;
};

/* Adds an empty field, to be written into. */
struct text *fields_add(struct fields *fields, const char *key);

/* The comment that says what made the file. */
void add_banner(struct text *text, const struct spec *spec);

/* Starts with `name`, `NAME` and `stamp`. */
void fields_init(struct fields *fields, const struct outcome *outcome);

/* Adds a template with each {{key}} replaced, once only, and then clears the fields. */
void template_fill(struct text *text, const char *path, struct fields *fields);

/* The name in capitals, which starts every macro. */
void add_prefix(struct text *text, const struct spec *spec);

/* Adds free text as lines that start with `lead`. Nothing in it can end or disturb a C comment. */
void add_comment_lines(struct text *text, const char *lead, const char *words);

/* The same as a whole comment, on one line if it fits. */
void add_comment(struct text *text, int indent, const char *words);

/* A C constant of a type, to which the number is first reduced. */
void add_literal(struct text *text, int64_t number, enum type type, bool in_hex);

/* contract.c: the comment and the prototype of a function, without its ending. */
void add_summary(struct text *text, const struct outcome *outcome, const struct function *function);
void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined);

enum type result_type(const struct spec *spec, const struct function *function, int result);

/* source_test.c: the fields source_check and source_call, if the test can call the source. */
void add_source_test(struct fields *outer, const struct outcome *outcome);

/* macros.c */
void add_macros(struct text *text, const struct spec *spec);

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
void add_init_summary(struct text *text, const struct outcome *outcome);
void add_init_body(struct text *text, const struct symbols *symbols, const struct function *init);

/* state.c: the context's members for the states, NAME_init, and the header's promises. */
void add_state_member(struct text *text, const struct outcome *outcome, int state);
void add_start_prototype(struct text *text, const struct outcome *outcome);
void add_start(struct text *text, const struct outcome *outcome);
void add_state_promises(struct text *text, const struct outcome *outcome);

/* tables.c */
/* Whether a column is a member of a struct, to which the function keeps a pointer. */
bool is_read_through_row(const struct outcome *outcome, int column);
void add_row_pointer(struct text *text, const struct symbols *symbols, int column,
                     const char *index);
void add_tables(struct text *text, const struct symbols *symbols);
/* `macro` is the end of the reading macro's name. */
void add_cell(struct text *text, const struct symbols *symbols, int column, const char *index,
              const char *macro);

#endif
