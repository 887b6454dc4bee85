/* NAME_test.c for several inputs. */
#include "emit/wording.h"

#include <float.h>
#include <inttypes.h>

#include "graph/survey.h"
#include "kernel/evaluate.h"

enum { SAMPLES = 160, MOST_DRAWS = 100000 }; /* tuples with true values, and tries to find them */

/* False where nothing is promised. */
static bool add_sample(struct text *rows, const struct outcome *outcome, const struct tuple *tuple)
{
    const struct spec *spec = outcome->reference->spec;
    int64_t result = 0;
    double truth = 0;
    if (!evaluate_kernel(&result, outcome->program->main, tuple->code) ||
        real_is_nan(tuple_error(&truth, spec, &spec->output, tuple, result)))
        return false;
    for (int i = 0; i < spec->arity; i++)
        text_printf(rows, "%s%" PRId64 "LL", i ? ", " : "    {{", tuple->code[i]);
    text_printf(rows, "}, %.6f, %.*g},\n", truth + 0.0, DBL_DIG, limit_at(&spec->output, truth));
    return true;
}

static void add_samples(struct text *rows, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    int count = add_sample(rows, outcome, &outcome->verdict.output.worst_tuple);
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

void write_tuple_test(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    test_begin(&fields, outcome);
    add_samples(fields_add(&fields, "samples"), outcome);
    struct text *spans = fields_add(&fields, "spans"),
                *arguments = fields_add(&fields, "arguments");
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        text_add(spans, "    {");
        add_span(spans, format->min, format->max);
        text_add(spans, ", ");
        add_span(spans, type_min(format->type), type_max(format->type));
        text_add(spans, "},\n");
        text_printf(arguments, "%s\n        (%s_t)%s_test_codes[%d]", i ? "," : "",
                    type_name(format->type), spec->name, i);
    }
    text_printf(fields_add(&fields, "arity"), "%d", spec->arity);
    text_printf(fields_add(&fields, "walk_tuples"), "%d", WALK_PAIRS);
    text_printf(fields_add(&fields, "walk_seed"), "%d", WALK_SEED);
    text_printf(fields_add(&fields, "lowest"), "%.0fLL", outcome->verdict.output.results.lo);
    text_printf(fields_add(&fields, "highest"), "%.0fLL", outcome->verdict.output.results.hi);
    add_source_test(&fields, outcome);
    template_fill(text, "templates/tuple_test.c.in", &fields);
}
