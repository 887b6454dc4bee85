/* Within the config stage: a config's keys and values, with their places, not yet interpreted. */
#ifndef FPGEN_READ_CONFIG_DOCUMENT_H
#define FPGEN_READ_CONFIG_DOCUMENT_H

#include "read/config/headers.h"

/* In the order of the canonical config.
 */
enum key {
    KEY_SCHEMA,
    KEY_NAME,
    KEY_COS_NAME,
    KEY_SINCOS_NAME,
    KEY_ARRAY_NAME,
    KEY_FLOAT_NAME,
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
    KEY_INPUT_UNIT,
    KEY_INPUTS,
    KEY_INPUTS_TYPE,
    KEY_INPUTS_FRACTION_BITS,
    KEY_INPUTS_SCALE,
    KEY_INPUTS_OFFSET,
    KEY_INPUTS_MIN,
    KEY_INPUTS_MAX,
    KEY_INPUTS_PERIOD,
    KEY_INPUTS_NAME,
    KEY_INPUTS_UNIT,
    KEY_SETTINGS,
    KEY_SETTINGS_TYPE,
    KEY_SETTINGS_FRACTION_BITS,
    KEY_SETTINGS_SCALE,
    KEY_SETTINGS_OFFSET,
    KEY_SETTINGS_MIN,
    KEY_SETTINGS_MAX,
    KEY_SETTINGS_PERIOD,
    KEY_SETTINGS_NAME,
    KEY_SETTINGS_UNIT,
    KEY_STATE,
    KEY_STATE_NAME,
    KEY_STATE_NEXT,
    KEY_STATE_INITIAL,
    KEY_STATE_MIN,
    KEY_STATE_MAX,
    KEY_STATE_MAX_DRIFT,
    KEY_STATE_UNIT,
    KEY_CLAMP_INPUTS,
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
    KEY_OUTPUT_UNIT,
    KEY_OUTPUTS,
    KEY_OUTPUTS_TYPE,
    KEY_OUTPUTS_FRACTION_BITS,
    KEY_OUTPUTS_SCALE,
    KEY_OUTPUTS_OFFSET,
    KEY_OUTPUTS_MIN,
    KEY_OUTPUTS_MAX,
    KEY_OUTPUTS_SATURATE,
    KEY_OUTPUTS_PERIOD,
    KEY_OUTPUTS_NAME,
    KEY_OUTPUTS_UNIT,
    KEY_OUTPUTS_FUNCTION,
    KEY_OUTPUTS_FUNCTION_RESULT,
    KEY_OUTPUTS_MAX_ERROR,
    KEY_OUTPUTS_MAX_RELATIVE_ERROR,
    KEY_MAX_ERROR,
    KEY_MAX_RELATIVE_ERROR,
    KEY_MONOTONIC,
    KEY_METHOD,
    KEY_TARGET,
    KEY_OPTIMIZE,
    KEY_MAX_TABLE_BYTES,
    KEY_ALLOW_INT64,
    KEY_ALLOW_DIVISION,
    KEY_LANGUAGE,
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

/* The objects of a list. Each has an entry for every key, and uses only those of its list. */
struct items {
    struct entry *of[CONFIG_MAX_SETTINGS];
    int count;
};

struct document {
    struct entry entries[KEY_COUNT];
    struct entry parameters[CONFIG_MAX_PARAMETERS];
    char *parameter_names[CONFIG_MAX_PARAMETERS];
    size_t parameter_count;
    struct curve_entries *curves[CONFIG_MAX_CURVES]; /* in the order of their names */
    size_t curve_count;
    struct items inputs, states, settings, outputs;
};

static inline struct items *document_items(struct document *document, enum key list)
{
    return list == KEY_INPUTS     ? &document->inputs
           : list == KEY_STATE    ? &document->states
           : list == KEY_SETTINGS ? &document->settings
                                  : &document->outputs;
}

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
/* Its name within that object. */
const char *key_leaf(enum key key);
/* The key of an object, or of the top level, with that name; KEY_COUNT if it has none. */
enum key key_in(enum key parent, const char *leaf);
/* Whether it takes a list of objects. */
bool key_is_list(enum key key);
/* What one item of such a list is called. */
const char *key_noun(enum key list);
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
/* Adds an empty object to a list that has room. */
struct entry *items_add(struct items *items);
void entry_clear(struct entry *entry);
void document_clear(struct document *document);

/* canonical.c */
char *document_canonical(struct document *document);

/* names.c: NULL if the name can be used, else why not. */
const char *name_objection(const char *name);
/* For a name that can be used: what it may clash with in some builds, or NULL. */
const char *name_hazard(const char *name);
bool name_is_identifier(const char *name);
/* NULL if the name can be that of a struct's member, else why not. */
const char *member_objection(const char *name);
/* For a name that can be: whether a header may have a macro of that name. */
bool member_is_hazard(const char *name);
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
void constant_set_integer(struct constant *constant, int value);

/* The name of a setting or an output, which is a member's in C. */
MUST_CHECK bool read_member_name(struct format *format, const struct reader *reader, enum key key);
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
bool format_is_integer(const struct entry *entries, enum key side);
/* A period that only gives an angle's scale. */
MUST_CHECK bool read_turn(struct format *format, const struct reader *reader, enum key side,
                          int64_t least);

/* outputs.c: `output`, or each of `outputs`. The names come first. */
MUST_CHECK bool read_output_names(struct spec *spec, const struct reader *reader);
/* With `inputs`, or from a source. */
MUST_CHECK bool read_output_functions(struct spec *spec, const struct reader *reader);
MUST_CHECK bool read_output_formats(struct spec *spec, const struct reader *reader);
MUST_CHECK bool read_output_limits(struct spec *spec, const struct reader *reader);
/* The period of each angle, and the range that goes with it. */
MUST_CHECK bool read_output_turns(struct spec *spec, const struct reader *reader);
/* What a source must give for an output; NULL for what it returns. */
const char *output_result(const struct spec *spec, const struct reader *reader, int output);

/* inputs.c: a function of one value keeps `input`, and any other has `inputs`. Either may be given.
 */
MUST_CHECK bool settle_input_keys(struct document *document, struct problem *problem);
/* The names of the inputs and the settings, which formulas need. */
MUST_CHECK bool read_input_names(struct spec *spec, const struct reader *reader);
MUST_CHECK bool read_input_formats(struct spec *spec, const struct reader *reader);
/* Refuses the keys that do not go with `inputs`. */
MUST_CHECK bool read_several(struct spec *spec, const struct reader *reader);
/* With `where`, a formula of one input is composed, as one of several is. */
MUST_CHECK bool read_where(struct spec *spec, const struct reader *reader);

/* state.c: `state`. The names are read with those of the inputs. */
/* The reader of one item. */
struct reader state_reader(const struct reader *reader, int state);
/* Adds an output for the next value of each. */
void add_state_outputs(struct spec *spec);
MUST_CHECK bool read_state_values(struct spec *spec, const struct reader *reader);
/* Clamps each next value to the state's min and max. */
void clamp_states(struct spec *spec);
void states_clear(struct spec *spec);

/* variable.c: input.name, or the one name that the formula leaves open. */
MUST_CHECK bool read_variable(struct spec *spec, struct reader *reader);
void name_argument(struct spec *spec);
/* inputs.c: refuses a name that cannot be an input's. */
MUST_CHECK bool check_input_name(const struct spec *spec, const struct reader *reader,
                                 enum key key);

/* statements.c: reads a source file, or statements in `function`, into the lowered function. */
MUST_CHECK bool read_statements(struct spec *spec, struct reader *reader,
                                const struct config_source *source);

/* The keys that say how a source is compiled. */
MUST_CHECK bool read_unit_keys(struct unit_request *request, struct headers *headers,
                               const struct reader *reader);
/* Gives each output the source's formula, with its text. */
MUST_CHECK bool read_source_formulas(struct spec *spec, const struct reader *reader);
MUST_CHECK bool read_limit_formula(struct formula *formula, struct spec *spec,
                                   const struct reader *reader, const struct source_limit *limit);

/* domain.c: settles "auto" ends, refuses integers that overflow, and sees whether an angle wraps.
 */
MUST_CHECK bool read_domain(struct spec *spec, const struct reader *reader);

/* definitions.c */
void find_definitions(struct spec *spec, const struct document *document);

/* period.c: gives the spec its formula's period, if that is whole and repeats often. */
void find_integer_period(struct spec *spec);

/* What may follow the name in "atan2 (y, x)". */
#define PAIR_NAME_ENDS "( \t\r\n\v\f"

/* pair.c: KIND_FORMULA unless the folded text names a function of two arguments. */
enum kind pair_kind(const char *word, const struct document *document);
/* Reads output.period, and refuses the keys that do not go with the kind of function. */
MUST_CHECK bool read_pair(struct spec *spec, const struct reader *reader);

/* callers.c */
MUST_CHECK bool read_language(struct spec *spec, const struct reader *reader);
/* Once the formats and the domain are known. */
MUST_CHECK bool check_callers(struct spec *spec, const struct reader *reader);

#endif
