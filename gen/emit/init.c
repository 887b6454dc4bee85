/* The checks of the settings, around the steps that need no input. */
#include "emit/template.h"

void add_init_summary(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text words = {0};
    if (outcome->state)
        text_printf(
            &words,
            "Takes new settings, and keeps the state. It returns 0, or the number of the first "
            "setting that is outside its domain; nothing changes then. After a change, %s",
            outcome->state->verdict.survives_configure
                ? "each error limit still holds, against the real routine whose settings change at "
                  "the same moment."
                : "the state and the results stay in range and nothing overflows, but the error "
                  "limits are not proved.");
    else
        text_printf(
            &words,
            "Does all the work that needs only the settings. Call it before %s, and again when "
            "a setting changes. It returns 0, or the number of the first setting that is "
            "outside its domain; the context must not be used then.",
            spec->name);
    add_comment(text, 0, words.data);
    text_clear(&words);
}

/* False if it needs none. */
static bool add_test(struct text *text, const struct format *setting, const char *from, int column)
{
    const bool has_end[] = {setting->min > type_min(setting->type),
                            setting->max < type_max(setting->type)};
    const bool has_both = has_end[0] && has_end[1];
    const size_t start = text->length;
    for (int end = 0; end < 2; end++) {
        if (!has_end[end])
            continue;
        if (has_both && end)
            text_add(text,
                     (size_t)column + 2 * (text->length - start) + sizeof " || ) {" > LINE_WIDTH
                         ? " ||\n               "
                         : " || ");
        text_printf(text, "%s%s->%s %c ", has_both ? "(" : "", from, setting->identifier,
                    end ? '>' : '<');
        add_literal(text, end ? setting->max : setting->min, setting->type, false);
        text_add(text, has_both ? ")" : "");
    }
    return has_end[0] || has_end[1];
}

void add_init_body(struct text *text, const struct symbols *symbols, const struct function *init)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    int checks = 0;
    text_add(text, "{\n");
    for (int i = 0; i < spec->setting_count; i++) {
        struct text test = {0};
        if (add_test(&test, &spec->inputs[spec_argument_count(spec) + i], init->signature.from,
                     sizeof "    } else if (")) {
            if (!checks++)
                text_printf(text, "    int %s = 0;\n\n    ", symbols->refused);
            text_printf(text, "if (%s) {\n        %s = %d;\n    } else ", test.data,
                        symbols->refused, i + 1);
        }
        text_clear(&test);
    }
    text_add(text, checks ? "{\n" : "");
    add_function_statements(text, symbols, init, checks ? 2 : 1);
    text_printf(text, "%s    return %s;\n}\n", checks ? "    }\n" : "",
                checks ? symbols->refused : "0");
}
