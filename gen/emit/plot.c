/* NAME_error.svg: the function above and its error below, each as a band from least to most. */
#include "emit/wording.h"

#include <inttypes.h>

/* templates/plot.svg.in draws its frames at the same places. */
enum { LEFT = 90, WIDTH = 780, UPPER_TOP = 64, LOWER_TOP = 304, HEIGHT = 200, TITLE_BYTES = 100 };

/* Maps values to pixels. */
struct axis {
    struct range range;
    double from, to;
};

static double place(const struct axis *axis, double value)
{
    return axis->from +
           (value - axis->range.lo) / (axis->range.hi - axis->range.lo) * (axis->to - axis->from);
}

static void add_markup_free(struct text *text, const char *words)
{
    struct text plain = {0};
    text_add_printable(&plain, words);
    for (const char *c = text_string(&plain); *c; c++) {
        if (c - plain.data >= TITLE_BYTES && (*c & 0xC0) != 0x80) {
            text_add(text, "...");
            break;
        }
        if (strchr("<>&\"'", *c))
            text_printf(text, "&#%d;", *c);
        else
            text_add_char(text, *c);
    }
    text_clear(&plain);
}

/* 1, 2 or 5 times a power of ten, giving at most `most` ticks. */
static double tick_step(double length, int most)
{
    double step = 1;
    while (step * most > length)
        step /= 10;
    for (int i = 0; step * most < length; i++)
        step *= i % 3 == 1 ? 2.5 : 2;
    return step;
}

static void add_ticks(struct text *text, const struct axis *axis, bool is_horizontal)
{
    const double lo = real_min(axis->range.lo, axis->range.hi),
                 hi = real_max(axis->range.lo, axis->range.hi);
    const double step = tick_step(hi - lo, is_horizontal ? 9 : 6), first = ceil(lo / step);
    for (int i = 0; i < 12 && (first + i) * step <= hi + step * 1e-9; i++) {
        const double value = (first + i) * step + 0.0, at = place(axis, value);
        if (is_horizontal)
            text_printf(text,
                        "<path class=\"grid\" d=\"M%.1f %dv%dM%.1f %dv%d\"/><text x=\"%.1f\" "
                        "y=\"%d\" text-anchor=\"middle\">%.8g</text>\n",
                        at, UPPER_TOP, HEIGHT, at, LOWER_TOP, HEIGHT, at, LOWER_TOP + HEIGHT + 18,
                        value);
        else
            text_printf(text,
                        "<path class=\"grid\" d=\"M%d %.1fh%d\"/><text x=\"%d\" y=\"%.1f\" "
                        "text-anchor=\"end\">%.6g</text>\n",
                        LEFT, at, WIDTH, LEFT - 8, at + 4, value);
    }
}

static void add_band(struct text *text, const struct range *band, int columns,
                     const struct axis *axis, double scale, double offset)
{
    for (int i = 0; i < 2 * columns; i++) {
        const int column = i < columns ? i : 2 * columns - 1 - i;
        const double value = ((i < columns ? band[column].hi : band[column].lo) - offset) / scale;
        text_printf(text, "%c%.1f %.1f%s", i ? 'L' : 'M',
                    LEFT + (double)WIDTH * column / (columns - 1), place(axis, value),
                    i % 8 == 7 ? "\n" : "");
    }
    text_add_char(text, 'Z');
}

/* Degrees for an angle with a period, else the formula's x. */
static double user_input(const struct spec *spec, int64_t code)
{
    const double from_zero = (double)code - spec->input.offset.value;
    return spec->period ? from_zero * 360 / (double)spec->period
                        : from_zero / spec->input.scale.value;
}

static void add_marks(struct text *text, const struct outcome *outcome, const struct axis *up)
{
    enum { MOST_DRAWN = 1000 }; /* more would only hide the curve */
    const struct span span = outcome->verdict.envelope.span;
    const struct format *output = &outcome->reference->spec->output;
    const struct axis across = {{(double)span.first, (double)span.last}, LEFT, LEFT + WIDTH};
    for (size_t i = 0; i < outcome->marks.count; i += outcome->marks.count / MOST_DRAWN + 1) {
        const struct mark *mark = &outcome->marks.item[i];
        const double y = place(up, (mark->output - output->offset.value) / output->scale.value);
        if (mark->input >= across.range.lo && mark->input <= across.range.hi)
            text_printf(text, "<circle class=\"point\" cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>\n",
                        place(&across, mark->input), real_clamp(y, UPPER_TOP, UPPER_TOP + HEIGHT));
    }
}

static void add_function(struct fields *fields, struct text *ticks, const struct outcome *outcome)
{
    const struct envelope *envelope = &outcome->verdict.envelope;
    const struct format *output = &outcome->reference->spec->output;
    const struct range codes = envelope_results(envelope);
    const double room = real_max((codes.hi - codes.lo) / 20, 0.5);
    const double a = (codes.lo - room - output->offset.value) / output->scale.value;
    const double b = (codes.hi + room - output->offset.value) / output->scale.value;
    const struct axis axis = {{real_min(a, b), real_max(a, b)}, UPPER_TOP + HEIGHT, UPPER_TOP};
    if (axis.range.lo < axis.range.hi)
        add_ticks(ticks, &axis, false);
    add_marks(fields_add(fields, "points"), outcome, &axis);
    add_band(fields_add(fields, "function"), envelope->result, envelope->columns, &axis,
             output->scale.value, output->offset.value);
}

static void add_error(struct fields *fields, struct text *ticks, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct envelope *envelope = &outcome->verdict.envelope;
    const double limit = limit_varies(spec) ? 1 : real_min(least_limit(spec), 0x1p33);
    const struct axis axis = {{-1.2 * limit, 1.2 * limit}, LOWER_TOP + HEIGHT, LOWER_TOP};
    add_ticks(ticks, &axis, false);
    add_band(fields_add(fields, "error"), envelope->error, envelope->columns, &axis, 1, 0);
    text_printf(fields_add(fields, "limits"), "M%d %.1fh%dM%d %.1fh%d", LEFT, place(&axis, limit),
                WIDTH, LEFT, place(&axis, -limit), WIDTH);
    const struct span span = envelope->span;
    int worst = (int)((envelope->worst_input - span.first) * envelope->columns /
                      (span.last - span.first + 1));
    for (int i = 0; i < envelope->columns && limit_varies(spec); i++)
        worst = range_magnitude(envelope->error[i]) > range_magnitude(envelope->error[worst])
                    ? i
                    : worst;
    const struct range error = envelope->error[worst];
    text_printf(fields_add(fields, "worst"), "cx=\"%.1f\" cy=\"%.1f\"",
                LEFT + (double)WIDTH * worst / (envelope->columns - 1),
                place(&axis, error.hi > -error.lo ? error.hi : error.lo));
    if (limit_varies(spec)) {
        text_printf(fields_add(fields, "caption"),
                    "Error as a share of its limit (dashed), which is %.6g%% or %.6g LSB, "
                    "whichever is more; the worst is circled",
                    100 * spec->max_relative_error.value, least_limit(spec));
        return;
    }
    const double size = real_min(range_magnitude(error), outcome->verdict.max_error);
    text_printf(fields_add(fields, "caption"),
                "Error in LSB: limit %.6g (dashed), worst %s at input %" PRId64
                " (circled), which is %.3g in the units above",
                least_limit(spec), figure_of_error(size, limit).text, envelope->worst_input,
                size / fabs(spec->output.scale.value));
}

void emit_plot(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct span span = outcome->verdict.envelope.span;
    struct fields fields;
    fields_init(&fields, outcome);
    add_markup_free(fields_add(&fields, "formula"), spec->function_text);
    add_markup_free(fields_add(&fields, "description"), spec->description ? spec->description : "");
    struct text *ticks = fields_add(&fields, "ticks"), *label = fields_add(&fields, "input");
    const struct axis across = {
        {user_input(spec, span.first), user_input(spec, span.last)}, LEFT, LEFT + WIDTH};
    if (across.range.lo != across.range.hi)
        add_ticks(ticks, &across, true);
    text_printf(label, "%s (input codes %" PRId64 " to %" PRId64 "%s)",
                spec->period ? "degrees" : wording_of(spec)->axis, span.first, span.last,
                span.first > spec->input.min || span.last < spec->input.max
                    ? "; all others repeat or mirror these"
                    : "");
    add_function(&fields, ticks, outcome);
    add_error(&fields, ticks, outcome);
    template_fill(text, "templates/plot.svg.in", &fields);
}
