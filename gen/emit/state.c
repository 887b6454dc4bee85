/* What the header and the source have for the states. */
#include "emit/wording.h"

#include "read/config/signature.h"

static const struct format *format_of(const struct spec *spec, int state)
{
    return &spec->inputs[state_variable(spec, state)];
}

void add_state_member(struct text *text, const struct outcome *outcome, int state)
{
    const struct spec *spec = outcome->reference->spec;
    const struct format *format = format_of(spec, state);
    const struct bounds range = outcome->state->verdict.ranges[state];
    struct text words = {0};
    add_variable_coding(&words, format);
    text_printf(&words, ": from %s to %s.", figure_below(range.lo, 5).text,
                figure_above(range.hi, 5).text);
    add_comment(text, INDENT, words.data);
    text_printf(text, "    %s_t %s;\n", type_name(format->type), format->identifier);
    text_clear(&words);
}

void add_start_prototype(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct signature init = signature_of(spec, ROLE_INIT);
    struct text words = {0};
    text_printf(&words,
                "Gives each state its first value%s. Call it before %s, and to start again. It "
                "returns 0%s.",
                spec->setting_count ? ", and does all the work that needs only the settings" : "",
                spec->name,
                spec->setting_count ? ", or the number of the first setting that is outside its "
                                      "domain; the context must not be used then"
                                    : "");
    text_add_char(text, '\n');
    add_comment(text, 0, words.data);
    text_clear(&words);
    text_printf(&words, "int %s(%s_context *%s", spec->init_name, spec->name, init.into);
    if (spec->setting_count)
        text_printf(&words, ",%sconst %s_settings *%s",
                    2 * words.length + sizeof "const " > LINE_WIDTH ? "\n    " : " ", spec->name,
                    init.from);
    text_printf(text, "%s)", words.data);
    text_clear(&words);
}

void add_start(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct signature init = signature_of(spec, ROLE_INIT);
    add_start_prototype(text, outcome);
    text_add(text, "\n{\n");
    for (int i = 0; i < spec->state_count; i++) {
        text_printf(text, "    %s->%s = ", init.into, format_of(spec, i)->identifier);
        add_literal(text, spec->states[i].initial_code, format_of(spec, i)->type, false);
        text_add(text, ";\n");
    }
    if (spec->setting_count)
        text_printf(text, "    return %s(%s, %s);\n}\n", spec->configure_name, init.into,
                    init.from);
    else
        text_add(text, "    return 0;\n}\n");
}

void add_state_promises(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct state_verdict *verdict = &outcome->state->verdict;
    struct text line = {0};
    bool drifts = false;
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = format_of(spec, i);
        if (verdict->kinds[i] != STATE_DRIFTING)
            continue;
        text_printf(&line, "%s may drift: each call may add an error of %s%s%s to it.",
                    format->name, figure_above(verdict->errors[i], 3).text, format->unit ? " " : "",
                    format->unit ? format->unit : "");
        add_line(text, &line);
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
    add_line(text, &line);
}
