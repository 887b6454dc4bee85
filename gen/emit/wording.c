#include "emit/wording.h"

#include <inttypes.h>

#include "base/memory.h"

enum { MOST_DEFINITIONS = 6 }; /* more would bury the promises */

static void add_sinusoid_subject(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    text_printf(&line, "%s of an angle ", spec->is_cosine ? "Cosine" : "Sine");
    if (spec->period)
        text_printf(&line, "with %" PRId64 " codes per turn", spec->period);
    else
        text_printf(&line, "with %.12g codes per radian", spec->input.scale.value);
    if (spec->input.offset.value != 0)
        text_printf(&line, " from code %.12g", spec->input.offset.value);
    text_printf(&line, ", scaled by %.12g", spec->output.format.scale.value);
    if (spec->output.format.offset.value != 0)
        text_printf(&line, " about %.12g", spec->output.format.offset.value);
    text_add_char(&line, '.');
    add_line(text, &line);
}

static void add_sinusoid_promises(struct text *text, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    struct text line = {0};
    if (reference_symmetry(reference, 0, -1, 0))
        text_printf(&line, "Exactly %s%s. ",
                    spec->is_cosine          ? "even"
                    : spec_has_partner(spec) ? "odd, and the cosine even"
                                             : "odd",
                    spec->output.format.offset.value != 0 ? ", about its offset" : "");
    if (spec->period)
        text_add(&line, "Exactly periodic, and exact at each quarter turn where the true value is "
                        "a whole code.");
    add_line(text, &line);
}

static void add_coding(struct text *text, const char *value, const struct format *format)
{
    const double scale = format->scale.value, offset = format->offset.value;
    int exponent = 0;
    text_add(text, value);
    if (format->unit && scale == 1)
        text_printf(text, " in %s", format->unit);
    else if (scale == 1)
        text_add(text, " in whole units");
    else if (format->unit && (scale == 10 || scale == 100 || scale == 1000))
        text_printf(text, " in units of %g", 1 / scale);
    else if (format->unit && frexp(scale, &exponent) == 0.5 && scale > 1)
        text_printf(text, " in units of 1/%.0f", scale);
    else if (frexp(scale, &exponent) == 0.5 && scale > 1)
        text_printf(text, " in Q%d", exponent - 1);
    else if (fabs(scale) > 1)
        text_printf(text, " in units of %s1/%.12g", scale < 0 ? "-" : "", fabs(scale));
    else
        text_printf(text, " in units of %.12g", 1 / scale);
    if (format->unit && scale != 1)
        text_printf(text, " %s", format->unit);
    if (offset != 0)
        text_printf(text, " (code %.12g is 0)", offset);
}

void add_variable_coding(struct text *text, const struct format *variable)
{
    const char *name = variable->name ? variable->name : "x";
    const double turn = variable->scale.value * 2 * M_PI;
    if (fabs(turn - round(turn)) < turn * INTEGER_TURN_TOLERANCE && variable->offset.value == 0)
        text_printf(text, "%s with %.0f codes per turn", name, turn);
    else
        add_coding(text, name, variable);
}

void add_output_coding(struct text *text, const struct format *output)
{
    if (output->period)
        text_printf(text, " with %" PRId64 " codes per turn", output->period);
    else
        add_coding(text, "", output);
}

static void add_definitions(struct text *text, const struct spec *spec)
{
    static const char *const curves[] = {[CURVE_LINEAR] = "the straight lines through",
                                         [CURVE_SMOOTH] = "a smooth curve through",
                                         [CURVE_FITTED] = "a polynomial fitted to"};
    struct text line = {0};
    const bool is_long = spec->definition_count > MOST_DEFINITIONS;
    for (size_t i = 0; i < spec->definition_count && !is_long; i++) {
        text_printf(&line, "%s = %s", spec->definitions[i].name, spec->definitions[i].text);
        add_marked_line(text, MARK_DEFINITION, &line);
    }
    if (spec->lowered.step_count || is_long) {
        text_printf(&line, "The rest of the formula is at the top of %s%s.", spec->name,
                    source_ending(spec));
        add_marked_line(text, MARK_DEFINITION, &line);
    }
    for (size_t i = 0; i < spec->curve_count; i++) {
        const struct curve *curve = spec->curves[i];
        if (!spec_mentions(spec, curve->callable.name))
            continue;
        if (curve->kind == CURVE_INVERSE)
            text_printf(&line, "%s(v) = the x at which %s is v", curve->callable.name,
                        curve->formula_text);
        else
            text_printf(&line, "%s() = %s the %zu points of its table", curve->callable.name,
                        curves[curve->kind], curve->points.count);
        add_marked_line(text, MARK_DEFINITION, &line);
    }
}

static void add_formula_subject(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    const char *x = spec_input_name(spec, 0);
    text_printf(&line, "f(%s) = %s", x, spec->output.function_text);
    add_marked_line(text, MARK_FORMULA, &line);
    add_definitions(text, spec);
    text_printf(&line, "Takes %s%s", spec->x_is_angle ? "an angle " : "", x);
    if (spec->x_is_angle)
        text_printf(&line, " with %" PRId64 " codes in 2 pi from code %.0f,", spec->period,
                    spec->input.offset.value);
    else
        add_coding(&line, "", &spec->input);
    text_printf(&line, " and returns f(%s)", x);
    add_output_coding(&line, &spec->output.format);
    text_add_char(&line, '.');
    if (spec->x_is_angle)
        text_printf(&line, " The angle wraps: the formula sees %s from 0 to under 2 pi.", x);
    add_line(text, &line);
}

static void add_formula_promises(struct text *text, const struct reference *reference)
{
    struct text line = {0};
    if (reference->spec->period)
        text_printf(&line, "Repeats exactly every %" PRId64 " codes. ", reference->spec->period);
    bool may_leave_range = false;
    for (const struct symmetry *s = reference->symmetries;
         s < reference->symmetries + reference->symmetry_count; s++) {
        const int64_t base =
            reference->spec->period ? i64_modulo(s->base, reference->spec->period) : s->base;
        if (s->sign > 0)
            text_printf(&line, "Exactly %s %" PRId64 " codes later",
                        s->parity < 0 ? "negated" : "repeated", base);
        else
            text_printf(&line, "Exactly %s about input %.12g", s->name, (double)base / 2);
        if (s->parity < 0 && s->twice_level)
            text_printf(&line, "%s result %.12g", s->sign > 0 ? ", about" : " and",
                        (double)s->twice_level / 2);
        text_add(&line, ". ");
        may_leave_range |= s->parity < 0 && reference->clamps;
    }
    text_add(&line,
             may_leave_range ? "That holds where both results and their images are in range." : "");
    add_line(text, &line);
}

static void add_next_values(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    text_add(&line, "In these, a state has its value from before the call. The call changes it:");
    add_line(text, &line);
    for (int i = 0; i < spec->state_count; i++) {
        const struct output *next = &spec->outputs[state_output(spec, i)];
        const struct constant *ends = spec->states[i].ends;
        text_printf(&line, "%s becomes %s", next->state_name, next->function_text);
        for (int end = 0; end < 2; end++)
            if (ends[end].text)
                text_printf(&line, "%s at %s %s", end && ends->text ? " and" : ", but",
                            end ? "most" : "least", ends[end].text);
        add_marked_line(text, MARK_DEFINITION, &line);
    }
}

static void add_several_subject(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    for (int i = 0; i < spec->arity && !spec->lists_outputs && spec->arity <= MOST_DEFINITIONS; i++)
        text_printf(&line, "%s%s%s", i ? ", " : "f(", spec_input_name(spec, i),
                    i + 1 == spec->arity ? ")" : "");
    if (spec->lists_outputs) {
        text_add(&line, "Gives each member of ");
        add_struct_name(&line, spec, "result");
        text_add(&line, spec->definition_count && spec->definition_count <= MOST_DEFINITIONS
                            ? ". In their formulas:"
                            : ".");
        add_line(text, &line);
    } else {
        text_printf(&line, "%s = %s", line.length ? "" : "f", spec->output.function_text);
        add_marked_line(text, MARK_FORMULA, &line);
    }
    add_definitions(text, spec);
    if (spec->state_count)
        add_next_values(text, spec);
    for (int i = 0; i < spec_input_count(spec); i++) {
        text_add(&line, i ? ", " : "Takes ");
        add_variable_coding(&line, &spec->inputs[i]);
    }
    if (!spec->lists_outputs) {
        text_add(&line,
                 spec->output.format.period ? ", and returns the angle f" : ", and returns f");
        add_output_coding(&line, &spec->output.format);
    }
    text_add_char(&line, '.');
    if (spec->setting_count && spec->language == WRITES_C)
        text_printf(&line, " %s must have accepted the context's settings.", spec->init_name);
    for (int i = 0; i < spec->arity; i++)
        if (spec->inputs[i].period &&
            (spec->inputs[i].period != bit(type_bits(spec->inputs[i].type)) ||
             type_is_signed(spec->inputs[i].type)))
            text_printf(&line,
                        " The angle %s does not wrap: it may be negative, or more than a turn.",
                        spec_input_name(spec, i));
    add_line(text, &line);
}

static void add_several_promises(struct text *text, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    struct text line = {0};
    if (spec->output.format.period && !spec->lists_outputs)
        text_add(&line, "Results wrap, and error is measured around the circle. ");
    if (spec->where_text)
        text_printf(&line, "Where that condition fails, a result is in range, but means nothing%s.",
                    spec->state_count ? ", and so do later ones until the context is started again"
                                      : "");
    add_line(text, &line);
}

static void add_angle_subject(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    text_add(&line, "The angle of the vector (x, y), with ");
    if (spec->output.format.period)
        text_printf(&line, "%" PRId64 " codes per turn.", spec->output.format.period);
    else
        text_printf(&line, "%.12g codes per radian.", spec->output.format.scale.value);
    add_line(text, &line);
}

/* A pair on a mirror line is its own image, so the line itself must be a whole code. */
static void add_angle_mirrors(struct text *line, const struct spec *spec)
{
    static const struct {
        int octant, parts; /* of a turn, from one such line to the next */
        const char *words;
    } mirrors[] = {{OCTANT_BELOW, 2, "the x axis"},
                   {OCTANT_LEFT, 4, "the y axis"},
                   {OCTANT_STEEP, 8, "the line y = x"}};
    for (size_t i = type_is_signed(spec->input.type) ? 0 : 2; i < COUNT_OF(mirrors); i++)
        if (!pair_frame(spec, mirrors[i].octant).twin)
            text_printf(line, "Mirrors exactly about %s%s. ", mirrors[i].words,
                        spec->output.format.period &&
                                spec->output.format.period % mirrors[i].parts == 0
                            ? ""
                            : ", except on it");
}

static void add_angle_promises(struct text *text, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    struct text line = {0};
    text_add(&line, "The origin gives 0. ");
    if (type_is_signed(spec->input.type) && type_is_signed(spec->output.format.type))
        text_printf(&line, "The negative x axis gives %s half a turn. ",
                    reference->max < -reference->min ? "minus" : "plus");
    if (spec->output.format.period)
        text_add(&line, "Error is measured around the circle. Exact on each axis and diagonal that "
                        "is a whole code. ");
    add_angle_mirrors(&line, spec);
    add_line(text, &line);
}

static void add_length_subject(struct text *text, const struct spec *spec)
{
    struct text line = {0};
    add_coding(&line, "The length of the vector (x, y). Takes x and y", &spec->input);
    add_coding(&line, " and returns the length", &spec->output.format);
    text_add_char(&line, '.');
    add_line(text, &line);
}

static void add_length_promises(struct text *text, const struct reference *reference)
{
    (void)reference;
    text_add(text, "Unchanged by a swap of x and y, or by a change of sign. The origin gives 0.\n");
}

void emit_test(struct text *text, const struct outcome *outcome)
{
    wording_of(outcome->reference->spec)->write_test(text, outcome);
}

void emit_plot(struct text *text, const struct outcome *outcome)
{
    wording_of(outcome->reference->spec)->write_plot(text, outcome);
}

const struct wording *wording_of(const struct spec *spec)
{
    static const struct wording wordings[KIND_COUNT] = {
        [KIND_SINUSOID] = {"radians", add_sinusoid_subject, add_sinusoid_promises, write_test,
                           write_plot, .inputs = "inputs"},
        [KIND_FORMULA] = {"x", add_formula_subject, add_formula_promises, write_test, write_plot,
                          "inputs", .has_units = true},
        [KIND_ANGLE] = {NULL,
                        add_angle_subject,
                        add_angle_promises,
                        write_pair_test,
                        write_pair_plot,
                        "pairs",
                        {"mirrored about a diagonal", "mirrored about the y axis",
                         "mirrored about the x axis"},
                        .ignores_input_scale = true},
        [KIND_LENGTH] = {NULL, add_length_subject, add_length_promises, write_pair_test,
                         write_pair_plot, "pairs",
                         .mirrors = {"unchanged by a swap", "unchanged by a sign",
                                     "unchanged by a sign"}},
        [KIND_SEVERAL] = {NULL, add_several_subject, add_several_promises, write_tuple_test,
                          write_map, "inputs", .has_units = true},
        [KIND_STATE] = {NULL, add_several_subject, add_several_promises, write_sequence_test,
                        write_step_plot, "inputs", .has_units = true},
    };
    /* The outcome has the spec of one call. */
    return spec->state_count ? &wordings[KIND_STATE] : &wordings[spec->kind];
}
