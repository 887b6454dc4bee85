/* Within the emit stage: what is said differently of each kind of function. */
#ifndef FPGEN_EMIT_WORDING_H
#define FPGEN_EMIT_WORDING_H

#include "emit/template.h"

struct wording {
    const char *axis; /* of a plot, without a period */
    /* These add paragraphs of a comment. */
    void (*add_subject)(struct text *text, const struct spec *spec);
    void (*add_promises)(struct text *text, const struct reference *reference);
    void (*write_test)(struct text *text, const struct outcome *outcome);
    void (*write_plot)(struct text *text, const struct outcome *outcome);
    const char *inputs;     /* what the verifier counts */
    const char *mirrors[3]; /* for the test of two arguments: the three folds into one octant */
    bool has_units;         /* the user's own, in which the header gives the error and the domain */
    bool ignores_input_scale;
};

void write_test(struct text *text, const struct outcome *outcome);
void write_plot(struct text *text, const struct outcome *outcome);
void write_pair_test(struct text *text, const struct outcome *outcome);
void write_pair_plot(struct text *text, const struct outcome *outcome);

void write_tuple_test(struct text *text, const struct outcome *outcome);
void write_map(struct text *text, const struct outcome *outcome);

void write_sequence_test(struct text *text, const struct outcome *outcome);
void write_step_plot(struct text *text, const struct outcome *outcome);

/* tuple_test.c: what both tests of a routine have.  */
void routine_test_begin(struct fields *fields, const struct outcome *outcome);
/* The statements that fill the settings' struct from the test's codes; and those that call the
 * routine, and give its results' bits. */
void add_test_settings(struct text *text, const struct spec *spec);
void add_test_call(struct text *text, const struct spec *spec);

/* A test's codes are those of the inputs and the settings. */
static inline int place_in_test(const struct spec *spec, int variable)
{
    return variable - (spec_is_setting(spec, variable) ? spec->state_count : 0);
}

/* test.c: starts the fields that every kind of test has. */
void test_begin(struct fields *fields, const struct outcome *outcome);

const struct wording *wording_of(const struct spec *spec);

/* As in "t in units of 1/100 mV". */
void add_variable_coding(struct text *text, const struct format *variable);
/* The same from "in" on, with the space before it. */
void add_output_coding(struct text *text, const struct format *output);

/* contract.c: sentences on an output's results, and one with no full stop on its error. */
void add_range_words(struct text *text, const struct outcome *outcome, int index);
void add_error_words(struct text *text, const struct outcome *outcome, int index);

/* contract.c: the words of each comment, as comment.h describes them. */
void describe_function(struct text *words, const struct outcome *outcome,
                       const struct function *function);
/* The main function, with all that it promises. */
void describe_contract(struct text *text, const struct outcome *outcome);
/* The start of a routine with state, and the work on the settings. */
void describe_start(struct text *words, const struct outcome *outcome);
void describe_init(struct text *words, const struct outcome *outcome);
void describe_method(struct text *words, const struct outcome *outcome);
/* float_words.c */
void describe_float_form(struct text *words, const struct outcome *outcome);
void describe_conversion(struct text *words, const struct conversion *conversion);
/* members.c */
void describe_setting(struct text *words, const struct spec *spec, int setting);
void describe_state_member(struct text *words, const struct outcome *outcome, int state);
void describe_result(struct text *words, const struct outcome *outcome, int result);
void add_state_promises(struct text *words, const struct outcome *outcome);

#endif
