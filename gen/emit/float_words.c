/* What the float form does, and the error that it adds, in words. */
#include "emit/wording.h"

#include "base/memory.h"

static void add_unit(struct text *line, const struct format *format, bool is_angle)
{
    text_printf(line, "%s%s", format->unit || is_angle ? " " : "",
                is_angle       ? "radians"
                : format->unit ? format->unit
                               : "");
}

static void add_input_rounding(struct text *line, const struct outcome *outcome, int input)
{
    const struct spec *spec = outcome->reference->spec;
    const struct conversion *own = &outcome->floats->conversions[outcome->floats->of_input[input]];
    const struct float_coding *coding = &own->coding;
    const double most = coding->period ? (double)coding->period : float_coding_reach(coding);
    const double by_fpu = coding->period || spec->language != WRITES_C
                              ? 0
                              : FPU_CODE_MARGIN * (1 + fabs(coding->offset) + most);
    const double codes = 0.5 + real_max(own->margin.absolute + own->margin.relative * most, by_fpu);
    text_printf(line, "%s%s by at most %s", input ? ", " : "That moves ",
                signature_of(spec, ROLE_MAIN).arguments[input],
                figure_above(codes / fabs(coding->scale), 3).text);
    add_unit(line, spec_format(spec, input), spec->x_is_angle || spec_format(spec, input)->period);
}

static void add_wrapping(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text line = {0};
    for (int i = 0; i < spec_input_count(spec); i++) {
        if (outcome->floats->conversions[outcome->floats->of_input[i]].coding.period)
            text_printf(
                &line,
                "But %s wraps, at any size. Beyond one turn, it moves by 2^-28 of its size more.",
                signature_of(spec, ROLE_MAIN).arguments[i]);
        add_line(words, &line);
    }
}

static void add_added_error(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text line = {0};
    if (spec->state_count)
        text_add(&line, "The error limits hold against the true routine of those rounded inputs.");
    for (int i = 0; i < spec_result_count(spec) && !spec->state_count; i++) {
        const struct output *output = &spec->outputs[i];
        text_printf(&line, "%s%s", i ? ", " : "So the error grows by up to about ",
                    output_in_units(output, outcome->floats->steps[i], 3).text);
        add_unit(&line, &output->format, output->format.period);
        if (spec->lists_outputs)
            text_printf(&line, " in %s", output->format.identifier);
    }
    text_add(&line, spec->state_count ? ""
                                      : ". That is the largest step that was seen between the "
                                        "results of neighbouring codes, and is not proved.");
    add_line(words, &line);
    bool has_offset = false;
    for (int i = 0; i < spec_result_count(spec); i++)
        has_offset |= spec->outputs[i].format.offset.value != 0;
    text_printf(&line, "To make a result a float adds under 2^-22 of its size%s.",
                has_offset ? ", and of the value of code 0" : "");
    add_line(words, &line);
}

void describe_float_form(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text line = {0};
    text_printf(&line, "The float form of %s: it takes and gives values, in place of codes.%s",
                spec->language == WRITES_RUST && spec_has_context(spec) ? "run" : spec->name,
                spec->setting_count ? " The settings are still codes." : "");
    add_line(words, &line);
    text_add(&line, "Each input is rounded to the nearest code. ");
    for (int i = 0; i < spec_input_count(spec); i++)
        add_input_rounding(&line, outcome, i);
    text_add(&line,
             ". An input outside its domain counts as the nearer end, and NaN as the first code.");
    add_line(words, &line);
    add_wrapping(words, outcome);
    add_added_error(words, outcome);
}

void describe_conversion(struct text *words, const struct conversion *conversion)
{
    const struct float_coding *coding = &conversion->coding;
    text_add(words,
             conversion->is_result ? "The bits of the float nearest to " : "The code nearest to ");
    if (conversion->is_result && coding->offset != 0)
        text_printf(words, "(code %c %.9g)", coding->offset < 0 ? '+' : '-', fabs(coding->offset));
    else
        text_add(words, conversion->is_result ? "code" : "value");
    if (coding->scale != 1)
        text_printf(words, " %c %.9g", conversion->is_result ? '/' : 'x', coding->scale);
    if (!conversion->is_result && coding->offset != 0)
        text_printf(words, " %c %.9g", coding->offset < 0 ? '-' : '+', fabs(coding->offset));
    text_add(words, conversion->is_result ? "." : ", from the bits of that float.");
}
