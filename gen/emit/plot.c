/* NAME_error.svg: the function above and its error below, each as a band from least to most. */
#include "emit/chart.h"
#include "emit/wording.h"

#include <inttypes.h>

/* templates/plot.svg.in draws its frames at the same places. */
enum { UPPER_TOP = 64, LOWER_TOP = 304 };

/* Degrees for an angle with a period, else the formula's x. */
static double user_input(const struct spec *spec, int64_t code)
{
    const double from_zero = (double)code - spec->input.offset.value;
    return spec->x_is_angle ? from_zero * 360 / (double)spec->period
                            : from_zero / spec->input.scale.value;
}

static void add_user_points(struct text *text, const struct outcome *outcome, const struct axis *up)
{
    enum { MOST_DRAWN = 1000 }; /* more would only hide the curve */
    const struct span span = outcome->verdict.envelope.span;
    const struct format *output = &outcome->reference->spec->output.format;
    const struct axis across = {{(double)span.first, (double)span.last}, LEFT, LEFT + WIDTH};
    for (size_t i = 0; i < outcome->user_points.count;
         i += outcome->user_points.count / MOST_DRAWN + 1) {
        const struct user_point *placed = &outcome->user_points.item[i];
        const double y =
            axis_place(up, (placed->output - output->offset.value) / output->scale.value);
        if (placed->input >= across.range.lo && placed->input <= across.range.hi)
            text_printf(text, "<circle class=\"point\" cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>\n",
                        axis_place(&across, placed->input),
                        real_clamp(y, UPPER_TOP, UPPER_TOP + HEIGHT));
    }
}

static void add_function(struct fields *fields, struct text *ticks, const struct outcome *outcome)
{
    const struct envelope *envelope = &outcome->verdict.envelope;
    const struct format *output = &outcome->reference->spec->output.format;
    const struct range codes = envelope_results(envelope);
    const double room = real_max((codes.hi - codes.lo) / 20, 0.5);
    const double a = (codes.lo - room - output->offset.value) / output->scale.value;
    const double b = (codes.hi + room - output->offset.value) / output->scale.value;
    const struct axis axis = {{real_min(a, b), real_max(a, b)}, UPPER_TOP + HEIGHT, UPPER_TOP};
    if (axis.range.lo < axis.range.hi)
        add_ticks(ticks, &axis, TICKS_UP, UPPER_TOP);
    add_user_points(fields_add(fields, "points"), outcome, &axis);
    add_band(fields_add(fields, "function"), envelope->result, envelope->columns, &axis,
             output->scale.value, output->offset.value);
}

static void add_error(struct fields *fields, struct text *ticks, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct envelope *envelope = &outcome->verdict.envelope;
    const double limit =
        limit_varies(&spec->output) ? 1 : real_min(least_limit(&spec->output), 0x1p33);
    const struct axis axis = add_limits(fields_add(fields, "limits"), ticks, limit, LOWER_TOP);
    add_band(fields_add(fields, "error"), envelope->error, envelope->columns, &axis, 1, 0);
    const struct span span = envelope->span;
    int worst = (int)((envelope->worst_input - span.first) * envelope->columns /
                      (span.last - span.first + 1));
    for (int i = 0; i < envelope->columns && limit_varies(&spec->output); i++)
        worst = range_magnitude(envelope->error[i]) > range_magnitude(envelope->error[worst])
                    ? i
                    : worst;
    const struct range error = envelope->error[worst];
    text_printf(fields_add(fields, "worst"), "cx=\"%.1f\" cy=\"%.1f\"",
                LEFT + (double)WIDTH * worst / (envelope->columns - 1),
                axis_place(&axis, error.hi > -error.lo ? error.hi : error.lo));
    if (limit_varies(&spec->output)) {
        text_printf(fields_add(fields, "caption"),
                    "Error as a share of its limit (dashed), which is %.6g%% or %.6g LSB, "
                    "whichever is more; the worst is circled",
                    100 * spec->output.max_relative_error.value, least_limit(&spec->output));
        return;
    }
    const double size = real_min(range_magnitude(error), outcome->verdict.output.max_error);
    text_printf(fields_add(fields, "caption"),
                "Error in LSB: limit %.6g (dashed), worst %s at input %" PRId64
                " (circled), which is %s in the units above",
                least_limit(&spec->output), figure_of_error(size, limit).text,
                envelope->worst_input, outcome_in_units(outcome, size, 3).text);
}

void write_plot(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct span span = outcome->verdict.envelope.span;
    struct fields fields;
    chart_begin(&fields, outcome);
    struct text *ticks = fields_add(&fields, "ticks"), *label = fields_add(&fields, "input");
    const struct axis across = {
        {user_input(spec, span.first), user_input(spec, span.last)}, LEFT, LEFT + WIDTH};
    if (across.range.lo != across.range.hi) {
        add_ticks(ticks, &across, TICKS_ACROSS_UNLABELLED, UPPER_TOP);
        add_ticks(ticks, &across, TICKS_ACROSS, LOWER_TOP);
    }
    text_printf(label, "%s (input codes %" PRId64 " to %" PRId64 "%s)",
                spec->x_is_angle ? "degrees" : wording_of(spec)->axis, span.first, span.last,
                span.first > spec->input.min || span.last < spec->input.max
                    ? "; all others repeat or mirror these"
                    : "");
    add_function(&fields, ticks, outcome);
    add_error(&fields, ticks, outcome);
    template_fill(text, "templates/plot.svg.in", &fields);
}
