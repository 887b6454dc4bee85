/*
 * Within the emit stage: the one scope of a generated source. The user's names for functions and
 * arguments come first, and never change. Every other name is chosen here, or must avoid these.
 */
#ifndef FPGEN_EMIT_SYMBOLS_H
#define FPGEN_EMIT_SYMBOLS_H

#include "solve/outcome.h"

/* What any file may define for itself. */
enum symbol {
    SYMBOL_SHIFT_CHECK,
    SYMBOL_WRAP_CHECK,
    SYMBOL_FLOAT_CHECK,
    SYMBOL_PRODUCT,
    SYMBOL_SIGNED_PRODUCT,
    SYMBOL_MIXED_PRODUCT,
    SYMBOL_WHOLE_PRODUCT,
    SYMBOL_HIGH_PRODUCT, /* these three may call those above */
    SYMBOL_SIGNED_HIGH_PRODUCT,
    SYMBOL_MIXED_HIGH_PRODUCT,
    SYMBOL_SHIFT_LEFT,
    SYMBOL_LEADING_ZEROS,

    SYMBOL_INLINED,
    SYMBOL_COUNT,
    NO_SYMBOL = SYMBOL_COUNT
};

struct body;

/* What a language needs of a function's body. */
struct output_syntax {
    const char *member;  /* between a struct and its member */
    const char *context; /* its name for the context of a call; NULL for the signature's */
    void (*copy_kernel)(struct kernel *kernel, const struct kernel *source,
                        const struct spec *spec);
    /* Makes variables of those operands of a step that cannot be written within it. */
    void (*demand_variables)(struct body *body, int value);
    /* Makes one more variable, if a statement is too long. Else it returns false. */
    bool (*split_statement)(struct body *body);
};

extern const struct output_syntax C_SYNTAX;

struct symbols {
    const struct outcome *outcome;
    const struct output_syntax *syntax;
    const char *of[SYMBOL_COUNT];
    const char *refused; /* NAME_init's result; NULL without settings */
    const char *results; /* a variable for the results of a call; NULL unless Rust or a float form
                            needs one */
    const char *lane_constants; /* NULL unless the target has narrow lanes */
    struct table_symbols {
        const char *row_type, *row_pointer;
    } * tables;
    const char **arrays; /* the one that holds each column */
    const char **functions;
    /* Of the float form: each conversion as steps on the bits, and as a function of floats. */
    struct conversion_symbols {
        const char *of_bits, *of_floats;
    } * conversions;

    char **taken;
    size_t count,
        argument_count; /* the first are arguments, each of which only its own function sees */
};

struct symbols *symbols_new(const struct outcome *outcome, const struct output_syntax *syntax);
void symbols_free(struct symbols *symbols);

/* Whether a variable of that name would hide something. */
bool symbols_have(const struct symbols *symbols, const char *name);

/* Whether each column of a table is an array of its own. */
static inline bool is_split(const struct outcome *outcome, int table)
{
    return outcome->reference->spec->target->splits_tables &&
           outcome->program->tables.table[table].kind == TABLE_ROWS;
}

#endif
