/* NAME_test.c for a routine with state. */
#include "emit/wording.h"

#include <float.h>
#include <inttypes.h>

enum { CODES_IN_LINE = 6, TRUTHS_IN_LINE = 3 };

static void add_codes(struct text *rows, const struct spec *spec, const struct tuple *tuple)
{
    for (int i = 0, count = 0; i < spec->arity; i++)
        if (!spec_is_state(spec, i))
            text_printf(rows, "%s%" PRId64 "LL",
                        !count++                     ? "{"
                        : count % CODES_IN_LINE == 1 ? ",\n       "
                                                     : ", ",
                        tuple->code[i]);
    text_add_char(rows, '}');
}

static void add_stretch(struct text *rows, const struct spec *spec,
                        const struct stretch_of_calls *stretch)
{
    const char *gap = spec->arity - spec->state_count + spec_result_count(spec) > TRUTHS_IN_LINE
                          ? "\n     "
                          : " ";
    text_printf(rows, "    {%d, %d, %d,%s{", stretch->restarts, stretch->length, stretch->half,
                gap);
    add_codes(rows, spec, &stretch->tuples[0]);
    text_printf(rows, ",%s%s", gap, gap[1] ? " " : "");
    add_codes(rows, spec, &stretch->tuples[1]);
    text_printf(rows, "},%s{", gap);
    for (int i = 0; i < spec_result_count(spec); i++)
        text_printf(rows, "%s{%.6f, %.*g}",
                    !i                   ? ""
                    : i % TRUTHS_IN_LINE ? ", "
                                         : ",\n      ",
                    stretch->truths[i] + 0.0, DBL_DIG,
                    limit_at(&spec->outputs[i], stretch->truths[i]));
    text_add(rows, "}},\n");
}

static void add_start_call(struct text *text, const struct spec *spec)
{
    const char *name = spec->name;
    if (!spec->setting_count) {
        text_printf(
            text,
            "    (void)%s_test_codes;\n    return %s_test_keeps ? 0 : %s(&%s_test_context);\n",
            name, name, spec->init_name, name);
        return;
    }
    add_test_settings(text, spec);
    text_printf(text,
                "    if (%s_test_keeps)\n        return %s(&%s_test_context, &%s_test_settings);\n",
                name, spec->configure_name, name, name);
    text_printf(text, "    return %s(&%s_test_context, &%s_test_settings);\n", spec->init_name,
                name, name);
}

void write_sequence_test(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct state_verdict *verdict = &outcome->state->verdict;
    struct fields fields;
    routine_test_begin(&fields, outcome);
    struct text *rows = fields_add(&fields, "stretches");
    for (int i = 0; i < verdict->stretch_count; i++)
        add_stretch(rows, spec, &verdict->stretches[i]);
    add_start_call(fields_add(&fields, "start"), spec);
    add_test_call(fields_add(&fields, "call"), spec);
    text_printf(fields_add(&fields, "walk_runs"), "%d", WALK_RUNS);
    text_printf(fields_add(&fields, "walk_calls"), "%d", WALK_CALLS);
    template_fill(text, "templates/sequence_test.c.in", &fields);
}
