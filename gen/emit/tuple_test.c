/* NAME_test.c for several inputs. */
#include "emit/wording.h"

#include <float.h>
#include <inttypes.h>

#include "graph/survey.h"
#include "kernel/evaluate.h"

enum { SAMPLES = 160, MOST_DRAWS = 100000 }; /* tuples with true values, and tries to find them */

enum { CODES_IN_LINE = 6, TRUTHS_IN_LINE = 3 };

/* False where nothing is promised. */
static bool add_sample(struct text *rows, const struct outcome *outcome, const struct tuple *tuple)
{
    const struct spec *spec = outcome->reference->spec;
    int64_t results[MAX_OUTPUTS] = {0};
    double truths[MAX_OUTPUTS] = {0};
    bool is_promised = evaluate_program(results, outcome->program, tuple->code);
    for (int i = 0; i < spec->output_count && is_promised; i++)
        is_promised =
            !real_is_nan(tuple_error(&truths[i], spec, &spec->outputs[i], tuple, results[i]));
    if (!is_promised)
        return false;
    for (int i = 0; i < spec->arity; i++)
        text_printf(rows, "%s%" PRId64 "LL",
                    !i                  ? "    {{"
                    : i % CODES_IN_LINE ? ", "
                                        : ",\n      ",
                    tuple->code[i]);
    for (int i = 0; i < spec->output_count; i++)
        text_printf(rows, "%s{%.6f, %.*g}",
                    !i ? (spec->arity + spec->output_count > CODES_IN_LINE ? "},\n     {" : "}, {")
                    : i % TRUTHS_IN_LINE ? ", "
                                         : ",\n      ",
                    truths[i] + 0.0, DBL_DIG, limit_at(&spec->outputs[i], truths[i]));
    text_add(rows, "}},\n");
    return true;
}

static void add_samples(struct text *rows, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    int count = 0;
    for (int i = 0; i < spec->output_count; i++)
        count += add_sample(rows, outcome, &outcome->verdict.outputs[i].worst_tuple);
    uint64_t state = WALK_SEED;
    uint32_t walk_state = WALK_SEED;
    for (int i = 0; i < MOST_DRAWS && count < SAMPLES; i++) {
        const struct tuple tuple = i % 2 ? walk_tuple(spec, &walk_state) : tuple_draw(spec, &state);
        count += add_sample(rows, outcome, &tuple);
    }
}

/* A first code and the distance to the last, of which no compiler needs 64 bits. */
static void add_span(struct text *rows, int64_t first, int64_t last)
{
    text_printf(rows, "{UINT32_C(0x%08" PRIX32 "), UINT32_C(%" PRId64 ")}", (uint32_t)first,
                last - first);
}

static void add_sizes(struct fields *fields, const struct spec *spec)
{
    text_printf(fields_add(fields, "arity"), "%d", spec->arity - spec->state_count);
    text_printf(fields_add(fields, "outputs"), "%d", spec_result_count(spec));
}

static void add_code(struct text *text, const struct spec *spec, int variable)
{
    text_printf(text, "(%s_t)%s_test_codes[%d]", type_name(spec->inputs[variable].type), spec->name,
                place_in_test(spec, variable));
}

void add_test_settings(struct text *text, const struct spec *spec)
{
    text_printf(text, "    %s_settings %s_test_settings;\n", spec->name, spec->name);
    for (int i = spec_argument_count(spec); i < spec->arity; i++) {
        text_printf(text, "    %s_test_settings.%s = ", spec->name, spec->inputs[i].identifier);
        add_code(text, spec, i);
        text_add(text, ";\n");
    }
}

void add_test_call(struct text *text, const struct spec *spec)
{
    const char *name = spec->name;
    if (spec->lists_outputs)
        text_printf(text, "    %s_result %s_test_result;\n    %s(", name, name, name);
    else
        text_printf(text, "    %s_test_bits[0] = (uint32_t)%s(", name, name);
    if (spec_has_context(spec))
        text_printf(text, "&%s_test_context,", name);
    for (int i = 0; i < spec_input_count(spec); i++) {
        text_add(text, i ? ",\n        " : "\n        ");
        add_code(text, spec, i);
    }
    if (spec->lists_outputs)
        text_printf(text, ",\n        &%s_test_result", name);
    text_add(text, ");\n");
    for (int i = 0; i < spec_result_count(spec) && spec->lists_outputs; i++)
        text_printf(text, "    %s_test_bits[%d] = (uint32_t)%s_test_result.%s;\n", name, i, name,
                    spec->outputs[i].format.identifier);
}

static void add_call(struct text *text, const struct spec *spec)
{
    const char *name = spec->name;
    if (spec->setting_count) {
        text_printf(text, "    %s_context %s_test_context;\n", name, name);
        add_test_settings(text, spec);
        text_printf(text,
                    "    const int %s_test_refused = %s(&%s_test_context, &%s_test_settings);\n",
                    name, spec->init_name, name, name);
        text_printf(text, "    if (%s_test_refused)\n        return %s_test_refused;\n", name,
                    name);
    }
    add_test_call(text, spec);
}

/* A code just beyond each end of each setting, where the type has one. */
static void add_refusals(struct fields *outer, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    struct text rows = {0};
    for (int i = spec_argument_count(spec); i < spec->arity; i++) {
        const struct format *setting = &spec->inputs[i];
        for (int end = 0; end < 2; end++)
            if (end ? setting->max < type_max(setting->type)
                    : setting->min > type_min(setting->type))
                text_printf(&rows, "    {%d, %d, %" PRId64 "LL},\n",
                            i - spec_argument_count(spec) + 1, place_in_test(spec, i),
                            end ? setting->max + 1 : setting->min - 1);
    }
    text_printf(fields_add(outer, "checks"), "%d", rows.length ? 4 : 3);
    if (!rows.length)
        return;
    fields_init(&fields, outcome);
    *fields_add(&fields, "rows") = rows;
    text_printf(fields_add(&fields, "run"),
                spec->state_count ? "%s_test_feed(results, codes, 1)"
                                  : "%s_test_run(results, codes)",
                spec->name);
    add_sizes(&fields, spec);
    template_fill(fields_add(outer, "settings_check"), "templates/settings_test.c.in", &fields);
    text_printf(fields_add(outer, "settings_call"), "    failed += %s_test_refusals();\n",
                spec->name);
}

void routine_test_begin(struct fields *fields, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields shared;
    test_begin(fields, outcome);
    fields_init(&shared, outcome);
    struct text *spans = fields_add(&shared, "spans"), *ranges = fields_add(fields, "ranges");
    for (int i = 0; i < spec->arity; i++) {
        if (spec_is_state(spec, i))
            continue;
        text_add(spans, "    {");
        add_span(spans, spec->inputs[i].min, spec->inputs[i].max);
        text_add(spans, ", ");
        add_span(spans, spec_callable(spec, i).first, spec_callable(spec, i).last);
        text_add(spans, "},\n");
    }
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct format *format = &spec->outputs[i].format;
        const struct range results = outcome->verdict.outputs[i].results;
        text_printf(ranges, "    {\"%s\", %" PRId64 "LL, %.0fLL, %.0fLL},\n",
                    format->name ? format->name : "the result", type_min(format->type), results.lo,
                    results.hi);
    }
    add_sizes(&shared, spec);
    template_fill(fields_add(fields, "draw"), "templates/draw_test.c.in", &shared);
    add_sizes(fields, spec);
    text_printf(fields_add(fields, "walk_seed"), "%d", WALK_SEED);
    add_refusals(fields, outcome);
}

void write_tuple_test(struct text *text, const struct outcome *outcome)
{
    struct fields fields;
    routine_test_begin(&fields, outcome);
    add_samples(fields_add(&fields, "samples"), outcome);
    add_call(fields_add(&fields, "call"), outcome->reference->spec);
    text_printf(fields_add(&fields, "walk_tuples"), "%d", WALK_PAIRS);
    add_source_test(&fields, outcome);
    template_fill(text, "templates/tuple_test.c.in", &fields);
}
