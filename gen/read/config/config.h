/* The config stage: JSON and --set become a checked spec, which no later stage changes. */
#ifndef FPGEN_READ_CONFIG_CONFIG_H
#define FPGEN_READ_CONFIG_CONFIG_H

#include "base/type.h"
#include "base/warning.h"
#include "read/curve/curve.h"
#include "read/formula/graph.h"
#include "read/source/lowered.h"
#include "target/chips.h"

enum {
    CONFIG_MAX_BYTES = 1 << 20,
    CONFIG_MAX_DEPTH = 32,
    CONFIG_MAX_PARAMETERS = 128,

    CONFIG_MAX_CURVES = 16,
    CONFIG_MAX_INPUTS = 16,
    CONFIG_MAX_SETTINGS = 32,
    CONFIG_MAX_STATES = SOURCE_MAX_STATES,
    CONFIG_MAX_RESULTS = SOURCE_MAX_RESULTS,
    /* The results, and the next value of each state. A set of them fits 32 bits. */
    MAX_OUTPUTS = CONFIG_MAX_RESULTS + CONFIG_MAX_STATES,
    /* The inputs, the states and the settings. A set of them fits 64 bits. */
    MAX_VARIABLES = CONFIG_MAX_INPUTS + CONFIG_MAX_STATES + CONFIG_MAX_SETTINGS
};

enum {
    LEAST_PERIOD = 4,
    LEAST_OUTPUT_PERIOD = 8,
    MOST_PERIOD_BITS = 32,
    TABLE_BYTES_DEFAULT = -1,
    SPEED_TABLE_BYTES = 1024
};

/* A turn this close to whole codes is meant to be, as with a scale of "180/pi". */
#define INTEGER_TURN_TOLERANCE 0x1p-48

/* Each later stage has one table of what differs between these, and asks in no other way. */
enum kind {
    KIND_SINUSOID,
    KIND_FORMULA,
    KIND_ANGLE,
    KIND_LENGTH,
    KIND_SEVERAL,
    KIND_STATE,
    KIND_COUNT
};
enum method { METHOD_CLASSIC, METHOD_SEARCH, METHOD_COUNT };
enum optimize { OPTIMIZE_SIZE, OPTIMIZE_SPEED };
enum output_language { WRITES_C, WRITES_RUST };

/*
 * A real constant: exact as a formula, and rounded for decisions that need no more. With an empty
 * formula the value is exact.
 */
struct constant {
    struct formula formula;
    double value;
    bool is_integer;
    char *text;
};

void interval_set_constant(mpfi_t value, const struct constant *constant);
struct bounds constant_bounds(const struct constant *constant);
/* It has no text. */
void constant_set_rational(struct constant *constant, const mpq_t number);
void constant_clear(struct constant *constant);

/* code = value x scale + offset */
struct format {
    char *name;       /* in formulas; NULL if it has none */
    char *identifier; /* in C, which is another if the name could break a build */
    char *unit;       /* for people; may be NULL */
    enum type type;
    struct constant scale, offset;
    int64_t min, max;
    /* Codes in a turn, or 0. The scale agrees with it. An output wraps, and an input does not. */
    int64_t period;
    bool is_real; /* a true state, which takes the values between its codes too */
    struct place place;
};

/* Until its range is known, a state may be anything within this. Doubles hold such codes exactly.
 */
#define MOST_STATE 0x1p50

/* A part of the settings' domain. */
struct cell {
    struct span of[CONFIG_MAX_SETTINGS];
};

struct cells {
    struct cell *item;
    int count;
};

struct output {
    struct format format;
    struct formula formula;
    char *function_text;

    bool saturate;
    struct constant max_error, max_relative_error;
    struct place function_place, max_error_place;

    const char *state_name; /* if it is the next value of a state; else NULL */
    bool stays_in_range; /* such a value, which its error keeps within its format at each tuple that
                            occurs */
    bool is_whole;       /* such a value that is computed with no rounding */
    /* The share of its limit that holds in each of the spec's cells; NULL for all of it. */
    const double *shares;
    /* With state, not every tuple occurs. At those that do, the true value is within `reach`. */
    bool has_reach;
    struct bounds reach;
};

/* A value that lasts from call to call. It is a variable, and its next value is an output. */
struct state {
    struct constant initial, ends[2], max_drift; /* each is there if it has a text */

    int64_t initial_code; /* once it has a format */
};

static inline bool state_drifts(const struct state *state)
{
    return state->max_drift.text != NULL;
}

/* An integer of a source that must be shown to fit, once the states' ranges are known. */
struct open_limit {
    struct formula formula;
    struct bounds range;
    struct place place;
};

/* A code for each variable. */
struct tuple {
    int64_t code[MAX_VARIABLES];
};

/* A parameter that the function uses, as the config gives it. */
struct definition {
    char *name, *text;
};

struct spec {
    char *name;
    char *cos_name, *sincos_name, *array_name, *description; /* NULL when not given */
    char *float_name;                                        /* likewise */
    enum output_language language;
    bool keeps_prototype; /* the float form has the name and the parameters of the source's function
                           */
    char *init_name;      /* NULL without a context */
    char *configure_name; /* NULL unless it has both settings and states */
    enum kind kind;
    int arity; /* the variables: the inputs, the states and then the settings */
    int state_count, setting_count;
    struct state states[CONFIG_MAX_STATES];
    struct open_limit *open_limits;
    size_t open_limit_count;
    struct cells cells; /* for the outputs' `shares`; it is borrowed */
    bool is_cosine;

    struct lowered_function lowered; /* of a source file, or of statements */
    char *chip_name;                 /* the name that `target` stands for; else NULL */
    struct chip chip;
    struct curve *curves[CONFIG_MAX_CURVES]; /* in the order of their names */
    size_t curve_count;
    struct definition *definitions; /* in the order of their names */
    size_t definition_count;
    /* A design for one argument or one result reads the first by its short name. */
    union {
        struct format inputs[MAX_VARIABLES], input;
    };
    union {
        struct output outputs[MAX_OUTPUTS], output;
    };
    int output_count;   /* the results, and then the next value of each state */
    bool lists_inputs;  /* the config has `inputs`, in place of `input` */
    bool lists_outputs; /* and `outputs`, so the results come in a struct */
    bool trusts_inputs; /* "clamp_inputs" is false */
    char *where_text;   /* NULL for everywhere */
    struct formula where;
    /* Codes after which results repeat exactly, or 0: input.period, or a long formula's own. */
    int64_t period;
    bool x_is_angle; /* from 0 to 2 pi in each period, in place of the input's scale */

    bool keeps_fraction; /* "truncate" is false */
    bool monotonic, allow_int64, allow_division;
    bool is_part;   /* a part of another design, which keeps its input within the domain */
    bool runs_once; /* a part that NAME_init calls, so only its flash counts */
    enum method methods[METHOD_COUNT];
    int method_count;
    const struct target *target;
    enum optimize optimize;
    int64_t max_table_bytes; /* as given, or TABLE_BYTES_DEFAULT; see spec_table_cap */
    struct place method_place;
    char *canonical; /* the config as JSON, the same however it was typed */
    struct warnings warnings;
};

/* "auto" asks the classic method, which is a later stage. */
struct auto_rules {
    int (*fraction_bits)(void);
    int (*quarter_turn_bits)(double output_scale);
};

struct config_source {
    const char *bytes;
    size_t size;
    const char *const *overrides; /* each KEY=VALUE */
    size_t override_count;
    /*
     * Reads a file that the config names, to a little past TABLE_MAX_BYTES at most. It returns the
     * path for messages, which must outlive them, or NULL with the problem filled in.
     */
    const char *(*read_table)(void *context, struct text *bytes, const char *name,
                              struct problem *problem);
    void *context;
};

/* On failure there is nothing to clear. */
MUST_CHECK bool spec_read(struct spec *spec, const struct config_source *source,
                          const struct auto_rules *rules, struct problem *problem);
void spec_clear(struct spec *spec);

/* A function of one value, within a larger design. Both sides are in codes, with no scale or
 * offset. */
struct part_request {
    struct subtree function;
    struct span domain, range;
    double max_error;
    int64_t table_bytes_taken; /* by other parts, or kept for them */
    double max_relative_error;
};

/* Its types are the target's words. It borrows the outer spec's curves. On failure there is nothing
 * to clear. */
MUST_CHECK bool spec_of_part(struct spec *spec, const struct spec *outer,
                             const struct part_request *request, struct problem *problem);

/* The same for atan2 or hypot of two values of one type. With a period, the scale agrees with it.
 */
struct pair_request {
    bool is_length;
    enum type input, output;
    double scale;
    int64_t period;
    int64_t most; /* at which a length saturates */
    double max_error;
    int64_t table_bytes_taken;
};

MUST_CHECK bool spec_of_pair(struct spec *spec, const struct spec *outer,
                             const struct pair_request *request, struct problem *problem);

/* The variables that may change at each call: the inputs and the states. */
static inline int spec_argument_count(const struct spec *spec)
{
    return spec->arity - spec->setting_count;
}

static inline int spec_input_count(const struct spec *spec)
{
    return spec_argument_count(spec) - spec->state_count;
}

static inline int spec_result_count(const struct spec *spec)
{
    return spec->output_count - spec->state_count;
}

static inline bool spec_is_state(const struct spec *spec, int variable)
{
    return variable >= spec_input_count(spec) && variable < spec_argument_count(spec);
}

static inline int state_variable(const struct spec *spec, int state)
{
    return spec_input_count(spec) + state;
}

static inline int state_output(const struct spec *spec, int state)
{
    return spec_result_count(spec) + state;
}

/* As bits. */
static inline unsigned drifting_states(const struct spec *spec)
{
    unsigned states = 0;
    for (int i = 0; i < spec->state_count; i++)
        states |= state_drifts(&spec->states[i]) ? 1U << i : 0;
    return states;
}

/* Then a state's codes are its values, and it takes those between them too. */
static inline bool spec_has_true_states(const struct spec *spec)
{
    return spec->kind == KIND_STATE;
}

/* The same routine for one call, whose states are inputs. The caller gives them their formats. */
static inline struct spec spec_of_call(const struct spec *spec)
{
    struct spec call = *spec;
    call.kind = KIND_SEVERAL;
    return call;
}

static inline bool spec_has_context(const struct spec *spec)
{
    return spec->setting_count || spec->state_count;
}

static inline bool spec_is_setting(const struct spec *spec, int variable)
{
    return variable >= spec_argument_count(spec);
}

/* The variables that are no settings, as bits. */
static inline uint64_t spec_arguments(const struct spec *spec)
{
    return low_mask(spec_argument_count(spec));
}

/* Whether a variable needs no clamp: the caller, NAME_init or the last call keeps it within its
 * domain. */
static inline bool spec_trusts(const struct spec *spec, int variable)
{
    return spec->trusts_inputs || variable >= spec_input_count(spec);
}

/* The codes at which the generated code is safe to call. */
static inline struct span spec_callable(const struct spec *spec, int variable)
{
    const struct format *format = &spec->inputs[variable];
    return spec->is_part || spec_trusts(spec, variable)
               ? (struct span){format->min, format->max}
               : (struct span){type_min(format->type), type_max(format->type)};
}

static inline const char *spec_input_name(const struct spec *spec, int argument)
{
    return spec->inputs[argument].name ? spec->inputs[argument].name : "x";
}

/* A pair has one format for both its arguments. */
static inline const struct format *spec_format(const struct spec *spec, int variable)
{
    return &spec->inputs[spec->lists_inputs ? variable : 0];
}

/* Codes in 1.0, which for an angle is a radian. */
static inline double spec_scale(const struct spec *spec, int variable)
{
    return spec->x_is_angle ? (double)spec->period / (2 * M_PI)
                            : spec_format(spec, variable)->scale.value;
}

/* What a message calls an output's formula. */
struct title {
    char text[80];
};
struct title output_title(const struct output *output);

/* Makes a formula of one input a composed one, for which only the error is promised. False, with no
 * change, if the config asks for more than that.
 */
bool spec_compose(struct spec *spec);

static inline bool spec_has_formula(const struct spec *spec)
{
    return spec->output.formula.count > 0;
}

/* Whether a name stands in the function, or in anything that the function uses. */
bool spec_mentions(const struct spec *spec, const char *name);

/* Whether a cosine is emitted beside the sine. */
static inline bool spec_has_partner(const struct spec *spec)
{
    return spec->cos_name || spec->sincos_name;
}

/* The value of a code; never -0. */
static inline double format_value(const struct format *format, double code)
{
    return (code - format->offset.value) / format->scale.value + 0.0;
}

/* Whether its range is narrower than its type. */
static inline bool format_is_narrowed(const struct format *format)
{
    return format->min != type_min(format->type) || format->max != type_max(format->type);
}

/* Whether the domain has a whole turn of a period. */
static inline bool spec_repeats(const struct spec *spec)
{
    return spec->period && spec->input.max - spec->input.min >= spec->period - 1;
}

/* Whether a formula is proved to repeat many times over a long domain, and after how many codes. */
MUST_CHECK bool spec_repeats_often(mpfi_t codes, const struct spec *spec);

/* For an input with a period: how far a code lies past the start of its turn. */
static inline int64_t spec_phase(const struct spec *spec, int64_t code)
{
    const int64_t origin = (int64_t)fmod(spec->input.offset.value, (double)spec->period);
    return i64_modulo(code - origin, spec->period);
}

/* The first code at or after the start of the domain with that phase. */
static inline int64_t spec_code_at_phase(const struct spec *spec, int64_t phase)
{
    return spec->input.min + i64_modulo(phase - spec_phase(spec, spec->input.min), spec->period);
}

/* The formula's x at a real code. */
static inline double spec_x(const struct spec *spec, double code)
{
    const double from_zero = code - spec->input.offset.value, period = (double)spec->period;
    return spec->x_is_angle ? (from_zero / period - floor(from_zero / period)) * 2 * M_PI
                            : from_zero / spec->input.scale.value;
}

/* The most bytes of tables that the config allows. */
static inline int64_t spec_table_cap(const struct spec *spec)
{
    return spec->max_table_bytes != TABLE_BYTES_DEFAULT ? spec->max_table_bytes
           : spec->optimize == OPTIMIZE_SPEED           ? SPEED_TABLE_BYTES
                                                        : INT64_MAX;
}

/* The most that the target can address, too. */
static inline int64_t spec_table_room(const struct spec *spec)
{
    const int64_t reach = spec->target->table_reach;
    return i64_min(spec_table_cap(spec), reach ? reach : INT64_MAX);
}

static inline bool spec_may_divide(const struct spec *spec)
{
    return spec->allow_division && spec->target->divide.time > 0 &&
           !(spec->chip.quirks & QUIRK_NO_DIVIDER);
}

static inline const char *method_name(enum method method)
{
    return method == METHOD_CLASSIC ? "classic" : "search";
}

#endif
