/* The part of NAME_test.c that compares the float form with the integer one. */
#include "emit/template.h"

#include <inttypes.h>

static void add_coding(struct text *rows, const struct conversion *own)
{
    const struct float_coding *c = &own->coding;
    text_printf(rows,
                "    {%.17g, %.17g, %" PRId64 ".0, %" PRId64 ".0, %" PRId64 ".0, %.17g, %.17g},\n",
                c->scale, c->offset, c->codes.first, c->codes.last, c->period, own->margin.absolute,
                own->margin.relative);
}

/* Each form has a context of its own, with the least of each setting. */
static void add_contexts(struct text *text, const struct spec *spec)
{
    const char *name = spec->name;
    if (!spec_has_context(spec)) {
        text_printf(text, "    (void)%s_test_starts;\n", name);
        return;
    }
    text_printf(text, "    static %s_context %s_test_contexts[2];\n    if (%s_test_starts) {\n",
                name, name, name);
    if (spec->setting_count)
        text_printf(text, "        %s_settings %s_test_settings;\n", name, name);
    for (int i = spec_argument_count(spec); i < spec->arity; i++)
        text_printf(text, "        %s_test_settings.%s = (%s_t)%" PRId64 "LL;\n", name,
                    spec->inputs[i].identifier, type_name(spec->inputs[i].type),
                    spec->inputs[i].min);
    text_printf(text, "        (void)%s(&%s_test_contexts[0]", spec->init_name, name);
    if (spec->setting_count)
        text_printf(text, ", &%s_test_settings", name);
    text_printf(text, ");\n        %s_test_contexts[1] = %s_test_contexts[0];\n    }\n", name,
                name);
}

static void add_call(struct text *text, const struct spec *spec, bool is_integer)
{
    const char *name = spec->name, *callee = is_integer ? name : spec->float_name,
               *which = is_integer ? "integers" : "reals";
    struct text own = {0};
    if (spec->lists_outputs)
        text_printf(text, "    %s_result %s_test_%s;\n    %s(", callee, name, which, callee);
    else
        text_printf(text, "    %s_test_both_give[%d][0] = (double)%s(", name, is_integer, callee);
    if (spec_has_context(spec)) {
        text_printf(&own, "&%s_test_contexts[%d]", name, is_integer);
        add_listed(text, &own, 2 * INDENT);
    }
    for (int place = 0; place < spec_input_count(spec); place++) {
        const int i = is_integer ? place : float_form_input(spec, place);
        const char *type = float_form_type(spec, i);
        if (is_integer || strcmp(type, "float") != 0)
            text_printf(&own, "(%s%s)%s_test_codes[%d]",
                        is_integer ? type_name(spec_format(spec, i)->type) : type,
                        is_integer ? "_t" : "", name, i);
        else
            text_printf(&own, "%s_test_floats[%d]", name, i);
        add_listed(text, &own, 2 * INDENT);
    }
    if (spec->lists_outputs) {
        text_printf(&own, "&%s_test_%s", name, which);
        add_listed(text, &own, 2 * INDENT);
    }
    text_add(text, ");\n");
    for (int i = 0; i < spec_result_count(spec) && spec->lists_outputs; i++)
        text_printf(text, "    %s_test_both_give[%d][%d] = (double)%s_test_%s.%s;\n", name,
                    is_integer, i, name, which, spec->outputs[i].format.identifier);
}

void add_float_test(struct fields *outer, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct float_form *form = outcome->floats;
    if (!form)
        return;
    struct fields fields;
    fields_init(&fields, outcome);
    struct text *inputs = fields_add(&fields, "input_codings"),
                *results = fields_add(&fields, "result_codings"),
                *call = fields_add(&fields, "call");
    unsigned floats = 0;
    for (int i = 0; i < spec_input_count(spec); i++) {
        add_coding(inputs, &form->conversions[form->of_input[i]]);
        floats |= strcmp(float_form_type(spec, i), "float") == 0 ? 1U << i : 0;
    }
    for (int i = 0; i < spec_result_count(spec); i++)
        add_coding(results, &form->conversions[form->of_result[i]]);
    if (!floats)
        text_printf(call, "    (void)%s_test_floats;\n", spec->name);
    add_contexts(call, spec);
    add_call(call, spec, false);
    add_call(call, spec, true);
    text_printf(fields_add(&fields, "inputs"), "%d", spec_input_count(spec));
    text_printf(fields_add(&fields, "results"), "%d", spec_result_count(spec));
    text_printf(fields_add(&fields, "floats"), "0x%Xu", floats);
    text_printf(fields_add(&fields, "tries_each"), "%d", spec_input_count(spec) == 1 && floats);
    text_printf(fields_add(&fields, "fpu_margin"), "%.17g", FPU_CODE_MARGIN);
    text_printf(fields_add(&fields, "result_margin"), "%.17g", FLOAT_RESULT_MARGIN);
    template_fill(fields_add(outer, "float_check"), "templates/float_test.c.in", &fields);
    text_printf(fields_add(outer, "float_call"),
                "    if (%s_test_float_form(all))\n        return 1;\n", spec->name);
}
