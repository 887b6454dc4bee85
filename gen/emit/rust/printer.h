/* Within the Rust printer. What it writes must be as rustfmt would leave it. */
#ifndef FPGEN_EMIT_RUST_PRINTER_H
#define FPGEN_EMIT_RUST_PRINTER_H

#include "emit/outline.h"
#include "emit/wording.h"

/* rustfmt's widths: of a call's arguments and of a chain of methods; and of a choice and a struct's
 * fields on one line. */
enum { MOST_CALL_WIDTH = 60, MOST_CHOICE_WIDTH = 50, MOST_FIELDS_WIDTH = 18 };

/* Text that is being written, and whether rustfmt would break one of its lines. */
struct rust_text {
    struct text text;
    bool is_too_wide;
};

/* expression.c */
void rust_add_name(struct text *text, const char *name);
void rust_add_literal(struct text *text, int64_t number, enum type type, bool in_hex);
/* A step's own expression, or its name, or that as a type. A choice is written by function.c. */
void rust_add_definition(struct rust_text *out, const struct printer *printer, int value);
void rust_add_as(struct rust_text *out, const struct printer *printer, int value, enum type type);
void rust_add_condition(struct rust_text *out, const struct printer *printer, int value,
                        bool holds);
/* Whether a value, as a type, is written as just the name of that variable. */
bool rust_is_only(const struct printer *printer, int value, enum type type, int variable);
/* `variable op= operand`, if a step is such a change of that variable. Else it returns false. */
bool rust_add_update(struct rust_text *out, const struct printer *printer, int value,
                     const char *variable);
/* What is kept of a table's row, for a load. */
void rust_add_row(struct rust_text *out, const struct printer *printer, int row,
                  const struct step *load);

/* syntax.c */
extern const struct output_syntax RUST_SYNTAX;

/* function.c: the lines of a body. It does not write the results, unless there is just one, which
 * is returned. */
void rust_add_statements(struct rust_text *out, const struct outline *outline, int returned,
                         enum type type);
/* The statement of one variable, at that depth. */
void rust_add_variable(struct rust_text *out, const struct body *body, int value, int depth);
/* Ends a line that was begun at `start`. */
void rust_end_line(struct rust_text *out, size_t start);

/* layout.c */
void rust_add_comment(struct text *text, int indent, const char *words);
void rust_add_doc(struct text *text, int indent, struct text *words);

/* The items of a list, each ended by a newline. */
enum list_kind { LIST_PARAMETERS, LIST_ARGUMENTS, LIST_FIELDS };
/* `head`, the items in their brackets, and `tail`: on one line if they fit, and else each on its
 * own. It clears the items. */
void rust_add_list(struct rust_text *out, int indent, const char *head, enum list_kind kind,
                   struct text *items, const char *tail);

/* A function, while it is being written. */
struct rust_function {
    struct text words, parameters, result;
    struct rust_text body;
    const char *qualifiers, *name;
    int depth;
};
/* It clears the function. */
void rust_add_function(struct text *text, struct rust_function *function);

/* tables.c */
void rust_add_array_name(struct text *text, const struct symbols *symbols, int column);
void rust_add_tables(struct text *text, const struct symbols *symbols);

/* routine.c */
void rust_add_structs(struct text *text, const struct outcome *outcome);
/* Any function of the program, with its comment. */
void rust_add_kernel(struct text *text, const struct symbols *symbols,
                     const struct function *function, const char *name, struct text *words);
void rust_add_methods(struct text *text, const struct symbols *symbols);

/* floats.c */
void rust_add_conversions(struct text *text, const struct symbols *symbols);
void rust_add_float_form(struct text *text, const struct symbols *symbols);
void rust_add_float_struct(struct text *text, const struct spec *spec);

/* test.c */
void rust_add_tests(struct text *text, const struct outcome *outcome);

#endif
