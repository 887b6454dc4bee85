/* Within the config stage: a config's keys and values, with their places, not yet interpreted. */
#ifndef FPGEN_READ_CONFIG_DOCUMENT_H
#define FPGEN_READ_CONFIG_DOCUMENT_H

#include "read/config/headers.h"

/* In the order of the canonical config. formats.c and override.c count from `input`, `inputs` and
 * `output`.
 */
enum key {
    KEY_SCHEMA,
    KEY_NAME,
    KEY_COS_NAME,
    KEY_SINCOS_NAME,
    KEY_ARRAY_NAME,
    KEY_DESCRIPTION,
    KEY_FUNCTION,
    KEY_FUNCTION_FILE,
    KEY_FUNCTION_NAME,
    KEY_FUNCTION_RESULT,
    KEY_DECLARATIONS,
    KEY_UNROLL_LOOPS,
    KEY_TRUNCATE,
    KEY_INT_BITS,
    KEY_INCLUDE_PATHS,
    KEY_PARAMETERS,
    KEY_CURVES,
    KEY_CURVE_POINTS,
    KEY_CURVE_FILE,
    KEY_CURVE_X,
    KEY_CURVE_Y,
    KEY_CURVE_INVERSE_OF,
    KEY_CURVE_MIN,
    KEY_CURVE_MAX,
    KEY_CURVE_VARIABLE,
    KEY_CURVE_INTERPOLATION,
    KEY_CURVE_DEGREE,
    KEY_INPUT,
    KEY_INPUT_TYPE,
    KEY_INPUT_FRACTION_BITS,
    KEY_INPUT_SCALE,
    KEY_INPUT_OFFSET,
    KEY_INPUT_MIN,
    KEY_INPUT_MAX,
    KEY_INPUT_PERIOD,
    KEY_INPUT_NAME,
    KEY_INPUTS,
    KEY_INPUTS_TYPE,
    KEY_INPUTS_FRACTION_BITS,
    KEY_INPUTS_SCALE,
    KEY_INPUTS_OFFSET,
    KEY_INPUTS_MIN,
    KEY_INPUTS_MAX,
    KEY_INPUTS_PERIOD,
    KEY_INPUTS_NAME,
    KEY_WHERE,
    KEY_OUTPUT,
    KEY_OUTPUT_TYPE,
    KEY_OUTPUT_FRACTION_BITS,
    KEY_OUTPUT_SCALE,
    KEY_OUTPUT_OFFSET,
    KEY_OUTPUT_MIN,
    KEY_OUTPUT_MAX,
    KEY_OUTPUT_SATURATE,
    KEY_OUTPUT_PERIOD,
    KEY_MAX_ERROR,
    KEY_MAX_RELATIVE_ERROR,
    KEY_MONOTONIC,
    KEY_METHOD,
    KEY_TARGET,
    KEY_OPTIMIZE,
    KEY_MAX_TABLE_BYTES,
    KEY_ALLOW_INT64,
    KEY_ALLOW_DIVISION,
    KEY_COUNT
};

enum value_kind {
    VALUE_STRING = 1,
    VALUE_NUMBER = 2,
    VALUE_BOOLEAN = 4,
    VALUE_LIST = 8, /* of strings; its text joins them with commas */
    VALUE_OBJECT = 16,
    VALUE_NULL = 32,
    VALUE_PAIRS = 64,    /* a list of lists of two */
    VALUE_OBJECTS = 128, /* a list of them */
};

struct entry {
    char *text; /* trimmed; NULL when the key is absent */
    enum value_kind kind;

    struct place key_place, place;
    char *canonical; /* as JSON, once it has been read */
};

/* One of `curves`. Of its entries, only those of a curve's keys are used. */
struct curve_entries {
    char *name;
    struct place place;
    struct entry entries[KEY_COUNT];
    struct entry *coordinates; /* of its points: x, y, x, y and so on */
    size_t coordinate_count;
};

struct document {
    struct entry entries[KEY_COUNT];
    struct entry parameters[CONFIG_MAX_PARAMETERS];
    char *parameter_names[CONFIG_MAX_PARAMETERS];
    size_t parameter_count;
    struct curve_entries *curves[CONFIG_MAX_CURVES]; /* in the order of their names */
    size_t curve_count;
    struct entry inputs[CONFIG_MAX_INPUTS][KEY_COUNT]; /* each uses only the keys of `inputs` */
    int input_count;
};

/* scan.c: one token for each key and value, in document order. */
struct json_token {
    struct place place;
    char *number; /* a number as typed; NULL for anything else */
};

struct scan {
    struct text strict; /* plain JSON, with every token at its original offset */
    struct json_token *tokens;
    size_t count;
};

MUST_CHECK bool scan_json(struct scan *scan, const char *utf8, struct problem *problem);
void scan_clear(struct scan *scan);
struct place place_of_offset(const char *utf8, size_t offset);

/* keys.c */
const char *key_path(enum key key);
/* The object that holds a key; KEY_COUNT at the top level. */
enum key key_parent(enum key key);
MUST_CHECK bool key_find(enum key *key, enum key parent, const char *typed, struct place place,
                         struct problem *problem);
MUST_CHECK bool key_check_kind(enum key key, const struct entry *entry, struct problem *problem);
bool key_is_object(enum key key);
/* A copy without surrounding spaces. */
char *word_trim(const char *typed);
/* The same, in lower case. */
char *word_fold(const char *typed);

/* document.c, override.c */
MUST_CHECK bool document_parse(struct document *document, const char *bytes, size_t size,
                               struct problem *problem);
MUST_CHECK bool document_override(struct document *document, const char *assignment,
                                  struct problem *problem);
/* The parameter's entry, added if it is new; NULL on failure. */
struct entry *document_parameter(struct document *document, const char *typed, struct place place,
                                 struct problem *problem);
/* The same for a curve. */
struct curve_entries *document_curve(struct document *document, const char *typed,
                                     struct place place, struct problem *problem);
void entry_clear(struct entry *entry);
void document_clear(struct document *document);

/* canonical.c */
char *document_canonical(const struct document *document);

/* names.c: NULL if the name can be used, else why not. */
const char *name_objection(const char *name);
/* For a name that can be used: what it may clash with in some builds, or NULL. */
const char *name_hazard(const char *name);
bool name_is_identifier(const char *name);
/* Whether fpgen itself derives `name` from `stem`. */
bool name_is_derived(const char *name, const char *stem);

/* values.c: each reader leaves its result alone when the key is absent. */
struct reader {
    struct document *document;
    struct entry *entries; /* the document's, one curve's or one input's */
    struct scope scope;
    struct problem *problem;
    struct warnings *warnings;
    struct named_input *inputs; /* what the scope points to */
};

MUST_CHECK bool read_formula(struct formula *formula, const struct reader *reader,
                             const struct entry *entry, const char *path, bool has_x);
MUST_CHECK bool read_constant(struct constant *constant, const struct reader *reader,
                              struct entry *entry, const char *path);
/* The rest of read_constant, once the formula has been read. */
MUST_CHECK bool constant_finish(struct constant *constant, const struct reader *reader,
                                struct entry *entry, const char *path);
MUST_CHECK bool read_integer(int64_t *value, const struct reader *reader, enum key key, int64_t lo,
                             int64_t hi);
MUST_CHECK bool read_boolean(bool *value, const struct reader *reader, enum key key);
/* `choices` ends with NULL. */
MUST_CHECK bool read_choice(int *index, const struct reader *reader, enum key key,
                            const char *typed, const char *const *choices);
/* Whether the key says "auto". */
bool read_auto(const struct reader *reader, enum key key);
void entry_set_canonical(struct entry *entry, const char *text, bool quoted);
void constant_set_power_of_two(struct constant *constant, int exponent);
/* The codes in a radian, where so many are a turn. */
void constant_set_turn(struct constant *constant, int64_t period);
void constant_set_whole(struct constant *constant, int value);
void constant_clear(struct constant *constant);

/* Fails with "KEY cause", at the key. */
bool refuse_key(const struct reader *reader, enum key key, const char *cause, const char *fix);

/* Copies a key's text, or gives NULL. */
char *read_text(const struct reader *reader, enum key key);

/* curves.c: readies the spec's curves, which must be the scope's callables. */
MUST_CHECK bool read_curves(struct spec *spec, const struct reader *reader,
                            const struct config_source *source);

/* formats.c: `input` and `output`. */
MUST_CHECK bool read_formats(struct spec *spec, const struct reader *reader,
                             const struct auto_rules *rules);

/* One of them, or one of `inputs`. */
MUST_CHECK bool read_format(struct format *format, const struct reader *reader, enum key side);
/* Whether the values of an input are whole. It needs no parameters, so formulas may ask it. */
bool format_is_whole(const struct entry *entries, enum key side);
/* output.period, and the scale that agrees with it. */
MUST_CHECK bool read_output_period(struct spec *spec, const struct reader *reader);

/* inputs.c: the names, which formulas need. */
MUST_CHECK bool read_input_names(struct spec *spec, const struct reader *reader);
MUST_CHECK bool read_input_formats(struct spec *spec, const struct reader *reader);
/* The range of an angle that has output.period. */
MUST_CHECK bool fit_turn(struct spec *spec, const struct reader *reader);
/* Reads `output.period`, and refuses the keys that do not go with `inputs`. */
MUST_CHECK bool read_several(struct spec *spec, const struct reader *reader);
/* With `where`, a formula of one input is composed, as one of several is. */
MUST_CHECK bool read_where(struct spec *spec, const struct reader *reader);

/* variable.c: input.name, or the one name that the formula leaves open. */
MUST_CHECK bool read_variable(struct spec *spec, struct reader *reader);
void name_argument(struct spec *spec);
/* inputs.c: refuses a name that cannot be an input's. */
MUST_CHECK bool check_input_name(const struct spec *spec, const struct reader *reader,
                                 enum key key);

/* statements.c: reads a source file, or statements in `function`, into the transcript. */
MUST_CHECK bool read_statements(struct spec *spec, struct reader *reader,
                                const struct config_source *source);

/* The keys that say how a source is compiled. */
MUST_CHECK bool read_unit_keys(struct unit_request *request, struct headers *headers,
                               const struct reader *reader);
/* The source's formula, with its text; or else that of one of its limits. */
MUST_CHECK bool read_source_formula(struct formula *formula, struct spec *spec,
                                    const struct reader *reader, const struct source_limit *limit);

/* domain.c: settles "auto" ends, refuses integers that overflow, and sees whether an angle wraps.
 */
MUST_CHECK bool read_domain(struct spec *spec, const struct reader *reader);

/* definitions.c */
void find_definitions(struct spec *spec, const struct document *document);

/* period.c: gives the spec its formula's period, if that is whole and repeats often. */
void find_whole_period(struct spec *spec);

/* What may follow the name in "atan2 (y, x)". */
#define PAIR_NAME_ENDS "( \t\r\n\v\f"

/* pair.c: KIND_FORMULA unless the folded text names a function of two arguments. */
enum kind pair_kind(const char *word, const struct document *document);
/* Reads output.period, and refuses the keys that do not go with the kind of function. */
MUST_CHECK bool read_pair(struct spec *spec, const struct reader *reader);

#endif
