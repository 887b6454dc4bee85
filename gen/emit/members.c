/* The settings, the states and the results of a routine, in words. */
#include "emit/wording.h"

#include <inttypes.h>

void describe_setting(struct text *words, const struct spec *spec, int setting)
{
    const struct format *format = &spec->inputs[spec_argument_count(spec) + setting];
    text_printf(words, "%d: ", setting + 1);
    add_variable_coding(words, format);
    text_printf(words, ", from code %" PRId64 " to %" PRId64 ".", format->min, format->max);
}

void describe_state_member(struct text *words, const struct outcome *outcome, int state)
{
    const struct spec *spec = outcome->reference->spec;
    const struct bounds range = outcome->state->verdict.ranges[state];
    add_variable_coding(words, &spec->inputs[state_variable(spec, state)]);
    text_printf(words, ": from %s to %s.", figure_below(range.lo, 5).text,
                figure_above(range.hi, 5).text);
}

void describe_result(struct text *words, const struct outcome *outcome, int result)
{
    const struct output *output = &outcome->reference->spec->outputs[result];
    const double error = outcome->verdict.outputs[result].max_error;
    struct text line = {0};
    if (strcmp(output->function_text, output->format.name) != 0) {
        text_printf(&line, "%s = %s", output->format.name, output->function_text);
        add_marked_line(words, MARK_FORMULA, &line);
    }
    text_add(&line, "It is given");
    add_output_coding(&line, &output->format);
    text_add(&line, output->format.period
                        ? ". It wraps, and its error is measured around the circle. "
                        : ". ");
    add_range_words(&line, outcome, result);
    add_line(words, &line);
    add_error_words(&line, outcome, result);
    if (error > 0)
        text_printf(&line, ". In its own units, that is at most %s%s%s",
                    output_in_units(output, error, 3).text, output->format.unit ? " " : "",
                    output->format.unit ? output->format.unit : "");
    text_add_char(&line, '.');
    add_line(words, &line);
}

void add_state_promises(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct state_verdict *verdict = &outcome->state->verdict;
    struct text line = {0};
    bool drifts = false;
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        if (verdict->kinds[i] != STATE_DRIFTING)
            continue;
        text_printf(&line, "%s may drift: each call may add an error of %s%s%s to it.",
                    format->name, figure_above(verdict->errors[i], 3).text, format->unit ? " " : "",
                    format->unit ? format->unit : "");
        add_line(words, &line);
        drifts = true;
    }
    if (drifts)
        text_add(
            &line,
            "Such errors can add up, and no limit above includes them. Each call's true values are "
            "those of the routine in real numbers, with a drifting state as it is stored.");
    else
        text_printf(&line,
                    "The true values are those of the same routine in real numbers, run from %s "
                    "on. So no dead band, limit cycle or overflow goes beyond the limit.",
                    spec->init_name);
    add_line(words, &line);
}
