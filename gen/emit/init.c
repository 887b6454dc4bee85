/* NAME_init and NAME_configure in C: the states' first values, and the checks of the settings. */
#include "emit/wording.h"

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

void add_start_prototype(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct signature init = signature_of(spec, ROLE_INIT);
    struct text words = {0};
    describe_start(&words, outcome);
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
        text_printf(text, "    %s->%s = ", init.into,
                    spec->inputs[state_variable(spec, i)].identifier);
        add_literal(text, spec->states[i].initial_code, spec->inputs[state_variable(spec, i)].type,
                    false);
        text_add(text, ";\n");
    }
    if (spec->setting_count)
        text_printf(text, "    return %s(%s, %s);\n}\n", spec->configure_name, init.into,
                    init.from);
    else
        text_add(text, "    return 0;\n}\n");
}
