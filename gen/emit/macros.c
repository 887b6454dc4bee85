/* The named constants, and their macros in C. */
#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

#include "base/memory.h"
#include "emit/template.h"
#include "emit/wording.h"

/* A fraction stands in for a double once it is as near as a float would be. */
#define NEAR_ENOUGH 0x1p-24

static void add_name(struct text *text, const struct spec *spec, const char *suffix)
{
    text_add(text, "#define ");
    add_prefix(text, spec);
    text_printf(text, "_%s", suffix);
}

static void add_integer(struct text *text, double value)
{
    text_add(text, value < 0 ? " (" : " ");
    if (value >= INT32_MIN && value <= UINT32_MAX)
        add_literal(text, (int64_t)value, value > INT32_MAX ? TYPE_U32 : TYPE_I32, false);
    else
        text_printf(text, "%.17g", value);
    text_add(text, value < 0 ? ")" : "");
}

struct scale_ratio {
    double numerator, denominator;
};

/* The first convergent of the continued fraction that is near enough, or the last that fits 31
 * bits. */
static struct scale_ratio fraction_near(double value)
{
    struct scale_ratio last = {1, 0}, before = {0, 1};
    for (double rest = value; fabs(last.numerator - value * last.denominator) >
                              NEAR_ENOUGH * value * last.denominator;) {
        const double whole = floor(rest);
        const struct scale_ratio next = {whole * last.numerator + before.numerator,
                                         whole * last.denominator + before.denominator};
        if (!(real_max(next.numerator, next.denominator) <= INT32_MAX))
            break;
        before = last;
        last = next;
        rest = 1 / (rest - whole);
    }
    return last;
}

static void add_fraction(struct text *text, const struct spec *spec, const char *suffix,
                         double value)
{
    const struct scale_ratio near = fraction_near(fabs(value));
    if (near.numerator == 0 || near.denominator == 0)
        return;
    const double error = fabs(near.numerator / near.denominator / fabs(value) - 1);
    add_name(text, spec, suffix);
    text_add(text, "_NUMERATOR");
    add_integer(text, copysign(near.numerator, value));
    text_add_char(text, '\n');
    add_name(text, spec, suffix);
    text_add(text, "_DENOMINATOR");
    add_integer(text, near.denominator);
    text_add_char(text, '\n');
    if (error > 0)
        text_printf(text, "/* That fraction has a relative error of under %s. */\n",
                    figure_above(2 * error, 1).text);
}

void add_macro(struct text *text, const struct spec *spec, struct named_constant constant)
{
    const char *suffix = constant.suffix;
    const double value = constant.value;
    const bool is_double = value != round(value);
    if (is_double)
        text_add(
            text,
            "/* The next macro is a double. To use it at run time links floating-point code. */\n");
    add_name(text, spec, suffix);
    if (is_double)
        text_printf(text, value < 0 ? " (%.17g)" : " %.17g", value);
    else
        add_integer(text, value);
    text_printf(text, " /* %s */\n", constant.meaning);
    if (is_double)
        add_fraction(text, spec, suffix, value);
}

/* Case tells no two macros apart. */
static bool is_taken(const struct spec *spec, const char *lead, const struct format *format,
                     int variables, int outputs)
{
    bool taken = false;
    for (int i = 0; i < variables + outputs; i++) {
        const char *other = i < variables ? spec->inputs[i].identifier
                                          : spec->outputs[i - variables].format.identifier;
        taken |= !(i < variables && spec_is_state(spec, i)) &&
                 strncasecmp(lead, other, strlen(lead)) == 0 &&
                 strcasecmp(format->identifier, other + strlen(lead)) == 0;
    }
    return taken;
}

/* An output has no domain. */
static void add_named_constants(struct text *text, const struct spec *spec,
                                const struct format *format, const char *lead, bool is_output,
                                constant_printer *add)
{
    const struct {
        const char *suffix, *meaning;
        double value;
        bool is_optional; /* it is left out if it is 0 */
    } macros[] = {{"PERIOD", "codes in a full turn", (double)format->period, true},
                  {"SCALE", "codes in 1.0", format->scale.value, false},
                  {"OFFSET", "the code of 0", format->offset.value, true},
                  {"MIN", "the first code of the domain", (double)format->min, false},
                  {"MAX", "the last code of the domain", (double)format->max, false}};
    for (size_t i = 0; i < COUNT_OF(macros) - (is_output ? 2 : 0); i++) {
        struct text suffix = {0};
        text_add(&suffix, lead);
        for (const char *c = format->identifier; *c; c++)
            text_add_char(&suffix, (char)toupper((unsigned char)*c));
        text_printf(&suffix, "_%s", macros[i].suffix);
        const bool is_implied =
            is_output && format->period && strcmp(macros[i].suffix, "SCALE") == 0;
        if ((!macros[i].is_optional || macros[i].value != 0) && !is_implied)
            add(text, spec,
                (struct named_constant){suffix.data, macros[i].meaning, macros[i].value,
                                        i + 2 < COUNT_OF(macros) ? NULL : format});
        text_clear(&suffix);
    }
}

static void add_input_constants(struct text *text, const struct spec *spec, constant_printer *add)
{
    if (spec->x_is_angle)
        add(text, spec,
            (struct named_constant){"PERIOD", "input codes in a full turn", (double)spec->period,
                                    NULL});
    else if (!wording_of(spec)->ignores_input_scale)
        add(text, spec,
            (struct named_constant){"INPUT_SCALE", "input codes in 1.0", spec->input.scale.value,
                                    NULL});
    if (spec->input.offset.value != 0)
        add(text, spec,
            (struct named_constant){"INPUT_OFFSET", "the input code of 0", spec->input.offset.value,
                                    NULL});
    if (format_is_narrowed(&spec->input) || wording_of(spec)->has_units) {
        add(text, spec,
            (struct named_constant){"INPUT_MIN", "the first code of the domain",
                                    (double)spec->input.min, &spec->input});
        add(text, spec,
            (struct named_constant){"INPUT_MAX", "the last code of the domain",
                                    (double)spec->input.max, &spec->input});
    }
}

void add_constants(struct text *text, const struct spec *spec, constant_printer *add)
{
    for (int i = 0; i < spec->arity && spec->lists_inputs; i++)
        if (!spec_is_state(spec, i) && !is_taken(spec, "", &spec->inputs[i], i, 0))
            add_named_constants(text, spec, &spec->inputs[i], "", false, add);
    for (int i = 0; i < spec_result_count(spec) && spec->lists_outputs; i++) {
        const struct format *format = &spec->outputs[i].format;
        /* An output that has an input's name gets a word in front, until no other name is the same.
         */
        struct text lead = {0};
        while (is_taken(spec, text_string(&lead), format, spec->arity,
                        lead.length ? spec_result_count(spec) : 0))
            text_add(&lead, "RESULT_");
        add_named_constants(text, spec, format, text_string(&lead), true, add);
        text_clear(&lead);
    }
    if (spec->lists_outputs)
        return;
    if (!spec->lists_inputs)
        add_input_constants(text, spec, add);
    if (spec->output.format.period)
        add(text, spec,
            (struct named_constant){"PERIOD", "output codes in a full turn",
                                    (double)spec->output.format.period, NULL});
    else
        add(text, spec,
            (struct named_constant){"SCALE", "output codes in 1.0", spec->output.format.scale.value,
                                    NULL});
    if (spec->output.format.offset.value != 0)
        add(text, spec,
            (struct named_constant){"OFFSET", "the output code of 0",
                                    spec->output.format.offset.value, NULL});
}

void add_classic_constants(struct text *text, const struct outcome *outcome, constant_printer *add)
{
    const struct classic *c = &outcome->classic;
    const struct named_constant constants[] = {{"A1", "2^q a5", (double)c->A1, NULL},
                                               {"B1", "2^p b5", (double)c->B1, NULL},
                                               {"C1", "2^(r + p - n) c5", (double)c->C1, NULL}};
    for (size_t i = 0; i < COUNT_OF(constants) && outcome->method == METHOD_CLASSIC; i++)
        add(text, outcome->reference->spec, constants[i]);
}
