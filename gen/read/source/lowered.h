/* A function of a source file as it has been read, for the later stages. */
#ifndef FPGEN_READ_SOURCE_LOWERED_H
#define FPGEN_READ_SOURCE_LOWERED_H

#include "base/bounds.h"
#include "read/formula/formula.h"

enum {
    SOURCE_MAX_NAMES = 48, /* that a message or a starting config lists */
    SOURCE_MAX_RESULTS = 16,
    SOURCE_MAX_STATES = 16,
    SOURCE_MAX_ANSWERS = SOURCE_MAX_RESULTS + SOURCE_MAX_STATES,
};

struct source_step {
    char *name, *text;
};

/* An integer that may leave its range, wherever it is computed. */
struct source_limit {
    /* What is to happen if it does. LIMIT_WARNS and LIMIT_ASSUMES have words for the user. */
    enum limit_kind { LIMIT_REFUSES, LIMIT_WRAPS, LIMIT_WARNS, LIMIT_ASSUMES } kind;
    struct bounds range;
    struct place place;
    const char *words;
    int bits; /* of a type that wraps */
    bool is_passed;
    bool is_unguarded; /* its formula is to be for every input, wherever it is computed */
    struct flow *flow;
};

/* What the user should know of how a line was read. */
struct source_remark {
    enum remark_kind { REMARK_INPUT, REMARK_TRUNCATION, REMARK_ASSUMPTION } kind;
    const char *text;
    struct place place;
};

#define INTEGER_DIVISION "an integer division" /* the text of a remark */

/* How the generated test can call the user's own function. Each type is as C spells it. */
struct source_prototype {
    const char *result; /* NULL if it cannot */
    const char *formals[SOURCE_MAX_NAMES];
    int inputs[SOURCE_MAX_NAMES], count;
    bool is_static, is_cpp, gives_integer;
    const char *file; /* without its folder */
};

/* Whether such a type is an integer of at most 32 bits, whose sign is known. */
static inline bool source_type_is_integer(const char *type)
{
    return (strstr(type, "int") || strstr(type, "long")) && !strstr(type, "64") &&
           !strstr(type, "long long");
}

struct source_state {
    struct flow *initial;
    struct bounds of_type; /* what its variable can hold */
};

/* A function as it has been read. A zeroed one stands for a config with no source. */
struct lowered_function {
    struct evaluator *evaluator; /* owns all that is const here */
    const char *function;
    const char *input_name;       /* for an input that had none */
    struct source_limit **limits; /* each after those that its value needs */
    struct source_remark *remarks;
    size_t limit_count, remark_count;
    bool repeats_reading; /* an input stands for several readings of one sensor */
    struct source_prototype prototype;
    struct source_state states[SOURCE_MAX_STATES];
    /* For people, once it has been printed. No stage reads them back. */
    char *formulas[SOURCE_MAX_ANSWERS];
    struct source_step *steps;
    size_t step_count;
};

void lowered_clear(struct lowered_function *lowered);
/* With its line, and its file if that is a header. */
const char *lowered_line(const struct lowered_function *lowered,
                         const struct source_remark *remark);
void lowered_remark(struct lowered_function *lowered, struct source_remark remark);

/* Writes the formulas for people, and gives each step its name. */
void lowered_print(struct lowered_function *lowered, const struct scope *scope);
/* Of a result, once it has been printed. The states' next values follow the results. Limits that
 * are passed wrap. */
MUST_CHECK bool lowered_formula(struct formula *formula, struct lowered_function *lowered,
                                int result, const struct scope *scope, struct problem *problem);
/* A state's first value, unless the config has it. */
MUST_CHECK bool lowered_initial(struct formula *formula, struct lowered_function *lowered,
                                int state, const struct scope *scope, struct problem *problem);
/* A limit's integer where that is computed and `where` holds, and else 0. */
MUST_CHECK bool lowered_limit_formula(struct formula *formula, struct lowered_function *lowered,
                                      const struct source_limit *limit, const char *where,
                                      const struct scope *scope, struct problem *problem);
void lowered_pass(struct lowered_function *lowered, struct source_limit *limit);

/* The codes of an input, and the value of each. */
struct source_input {
    struct span codes;
    double scale, offset;
};

/* Whether float rounding makes the source truncate to another integer than the formula does, at
 * some inputs that it tries. */
bool lowered_find_rounding(struct place *place, int64_t *codes, struct lowered_function *lowered,
                           const struct source_input *inputs, int count);

#endif
