/*
 * The kernel: a small typed integer program without branches. Every method builds one, one
 * interpreter runs it (run.h), one analysis bounds it (analysis.h) and one model prices it
 * (cost.h). A value is the index of the step that makes it.
 */
#ifndef FPGEN_KERNEL_KERNEL_H
#define FPGEN_KERNEL_KERNEL_H

#include "base/type.h"
#include "target/target.h"

enum { KERNEL_MAX_STEPS = 512, KERNEL_MAX_RESULTS = 2, NO_VALUE = -1, NO_FRACTION_BITS = -1000 };

enum op {
    OP_INPUT,
    OP_CONSTANT, /* `number`; it takes the type of the step that uses it */
    OP_CAST,
    OP_NEGATE,
    OP_LEADING_ZEROS, /* of a non-zero uint32 */
    OP_LOAD,          /* column `number`, at row a */
    OP_CALL,          /* the program's function `number`, on a */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_SHIFT_LEFT,
    OP_SHIFT_RIGHT, /* rounds down */
    OP_AND,
    OP_OR,
    OP_MIN,
    OP_MAX,
    OP_LESS,   /* a < b, compared in `type`; only OP_SELECT uses it */
    OP_TEST,   /* (a & b) != 0; likewise */
    OP_SELECT, /* a ? b : c */
};

/* Ends above 2^53 are rounded outwards. */
struct range {
    double lo, hi;
};

struct step {
    enum op op;
    enum type type;
    bool wraps;      /* meant to be modular; any other step must fit its type */
    bool tunable;    /* a constant that may yet change, so nothing is folded into it */
    bool is_residue; /* the input modulo the period, and all that later steps know of it */
    bool in_hex;
    int operand[3];
    int64_t number;
    struct range range; /* what its builder expects; the verifier does not trust it */
    const char *name;   /* these three are only for the reader */
    const char *note;
    int fraction_bits;
};

enum { TABLE_ROWS, TABLE_STARTS, TABLE_COUNT, MAX_COLUMNS = 16 };

struct column {
    const char *name;
    int table;
    enum type type;
    size_t count;
    int64_t *cells; /* NULL while only its price is of interest */
};

struct tables {
    struct column columns[MAX_COLUMNS];
    int count;
};

struct kernel {
    const struct target *target;
    struct tables *tables;
    bool allow_int64;
    bool invalid; /* some step had no type to hold it, or there was no room */
    int results[KERNEL_MAX_RESULTS], result_count;
    int count;
    struct step steps[KERNEL_MAX_STEPS]; /* step 0 is the input */
};

static inline int op_arity(enum op op)
{
    return op <= OP_CONSTANT ? 0 : op <= OP_CALL ? 1 : op == OP_SELECT ? 3 : 2;
}

static inline bool op_is_shift(enum op op)
{
    return op == OP_SHIFT_LEFT || op == OP_SHIFT_RIGHT;
}

static inline bool op_is_choice(enum op op)
{
    return op == OP_MIN || op == OP_MAX || op == OP_SELECT;
}

static inline bool op_is_condition(enum op op)
{
    return op == OP_LESS || op == OP_TEST;
}

static inline double range_magnitude(struct range range)
{
    return real_max(-range.lo, range.hi);
}

static inline struct range range_union(struct range a, struct range b)
{
    return (struct range){real_min(a.lo, b.lo), real_max(a.hi, b.hi)};
}

struct range range_of_type(enum type type);
bool range_fits(struct range range, enum type type);
/* The narrowest type of at least `bits` that holds the range; false if there is none. */
bool range_type(enum type *type, struct range range, int bits);
/* The range of a step's exact result, given its operands' ranges. Not for inputs or loads. */
struct range range_of_step(const struct step *step, const struct range operands[3]);

void kernel_init(struct kernel *kernel, const struct target *target, bool allow_int64,
                 enum type input);
void kernel_copy(struct kernel *kernel, const struct kernel *source);
/* Appends a step, or finds an equal one. */
int kernel_push(struct kernel *kernel, const struct step *step);
/* Counts how often each step is used by the steps that the results need, or as a result. */
void kernel_count_uses(int uses[KERNEL_MAX_STEPS], const struct kernel *kernel);

/* Takes ownership of the cells. */
int tables_add(struct tables *tables, struct column column);
/* A row's size as the target lays it out, with the widest column first. */
size_t tables_row_bytes(const struct tables *tables, int table, const struct target *target);
size_t tables_row_count(const struct tables *tables, int table);
size_t tables_bytes(const struct tables *tables, const struct target *target);
/* The size of the largest C array that they become. */
size_t tables_largest_array(const struct tables *tables, const struct target *target);
void tables_clear(struct tables *tables);

/* The functions of one generated file. A function calls only those before it. */
enum role { ROLE_WAVE, ROLE_MAIN, ROLE_COSINE, ROLE_BOTH, ROLE_COUNT };

struct program {
    struct kernel functions[ROLE_COUNT]; /* with no steps where absent */
    struct tables tables;
    int degree;
    char form[160];    /* the method, in words */
    char formula[320]; /* the polynomial, which a step's note points to */
};

struct program *program_new(void);
void program_free(struct program *program);

static inline bool program_has(const struct program *program, enum role role)
{
    return program->functions[role].count > 0;
}

/*
 * Appends the steps of `source` with `input` for its input, and gives its results. With a program,
 * calls are replaced by the steps that they run.
 */
void kernel_append(int results[KERNEL_MAX_RESULTS], struct kernel *kernel,
                   const struct kernel *source, int input, const struct program *program);

bool program_uses_int64(const struct program *program);

/* One function with no calls left in it. */
void program_flatten(struct kernel *flat, const struct program *program, enum role role);

#endif
