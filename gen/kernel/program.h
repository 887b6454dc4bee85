/* A program: the functions, the tables and the named parts of one generated file. */
#ifndef FPGEN_KERNEL_PROGRAM_H
#define FPGEN_KERNEL_PROGRAM_H

#include "base/text.h"
#include "kernel/append.h"

struct function {
    struct signature signature;
    /* Of a part. */
    const char *summary;
    bool is_inline; /* it has one call */
    struct kernel kernel;
};

/* A function of one value that was designed by itself, and whose steps are now in the main one. */
struct part {
    const char *name;    /* of its result */
    const char *meaning; /* a note that says what that is, in which $y is the result */
    const char *prefix;  /* of its other variables and its tables; one part's may be empty */
    const char *outline; /* its method, in words */
    int degree;
};

struct program {
    struct function **functions; /* each calls only parts, and those before it */
    int function_count;
    struct kernel *main; /* of the function with ROLE_MAIN */
    struct tables tables;
    struct part *parts;
    int part_count;
    struct stages *stages; /* that the main function was made from, if it has several inputs */
    int degree;
    char outline[160]; /* the method, in words */
    char **words;      /* the names and notes that are no literals */
    size_t word_count;
};

struct program *program_new(void);
/* Leaves it as it was when new. */
void program_clear(struct program *program);
void program_free(struct program *program);

/* Adds a function whose signature and kernel are left to the caller. */
struct function *program_grow(struct program *program);
/* Adds a function with the spec's inputs, and no steps yet. */
struct kernel *program_add_function(struct program *program, const struct spec *spec,
                                    enum role role);
/* The index of the first function with a role, or NO_VALUE. */
int program_find(const struct program *program, enum role role);
/* Whether a function reads a table at a row that depends on its inputs. */
bool kernel_looks_up(const struct kernel *kernel);
/* One function with no calls or loops left in it. */
/* Whether an input outside its range could make it read outside a table, or divide by 0. */
bool kernel_may_trap(const struct kernel *kernel);

/* A name for a value that comes after so many others of that name. */
const char *program_name_again(struct program *program, const char *name, int repeats);

void program_unroll(struct kernel *unrolled, const struct program *program, enum role role);

/* A string that lasts as long as the program. */
PRINTF_LIKE(2) const char *program_keep(struct program *program, const char *format, ...);

bool program_uses_int64(const struct program *program);
bool program_divides(const struct program *program);
bool program_reads_column(const struct program *program, int column);
void program_drop_idle_columns(struct program *program);

#endif
