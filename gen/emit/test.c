/* NAME_test.c: the spec as constants, checksums of what was verified, and a table of true values.
 */
#include "emit/wording.h"

#include <float.h>
#include <inttypes.h>

#include "base/memory.h"

enum {
    SPREAD =
        128, /* enough to show where a damaged constant hurts, in a table of one screen or two */
    MOST_LANDMARKS = 32,
};

static void add_integer(struct fields *fields, const char *key, int64_t number)
{
    text_printf(fields_add(fields, key), "%" PRId64 "LL", number);
}

static void add_calls(struct fields *fields, const struct spec *spec)
{
    const char *in = type_name(spec->input.type), *name = spec->name;
    struct text *call = fields_add(fields, "call");
    text_printf(call, "    const %s_t %s_test_input = (%s_t)%s_test_code;\n", in, name, in, name);
    if (spec->sincos_name) {
        text_printf(call, "    %s_t %s_test_pair[2];\n\n    if (%s_test_which >= %d) {\n",
                    type_name(spec->output.format.type), name, name, spec->cos_name ? 2 : 1);
        text_printf(call, "        %s(%s_test_input, &%s_test_pair[0], &%s_test_pair[1]);\n",
                    spec->sincos_name, name, name, name);
        text_printf(call, "        return %s_test_pair[%s_test_which %% 2];\n    }\n", name, name);
    }
    if (spec->cos_name)
        text_printf(call, "    if (%s_test_which == 1)\n        return %s(%s_test_input);\n", name,
                    spec->cos_name, name);
    if (!spec_has_partner(spec))
        text_printf(call, "    (void)%s_test_which;\n", name);
    if (spec->trusts_inputs)
        text_printf(call,
                    "    /* The caller must keep to the domain. */\n    const long long "
                    "%s_test_wide = %s_test_input;\n"
                    "    return %s((%s_t)(%s_test_wide < %" PRId64 "LL ? %" PRId64
                    "LL\n        : %s_test_wide > %" PRId64 "LL ? %" PRId64 "LL : %s_test_wide));",
                    name, name, name, in, name, spec->input.min, spec->input.min, name,
                    spec->input.max, spec->input.max, name);
    else
        text_printf(call, "    return %s(%s_test_input);", name, name);
}

static void add_array_check(struct fields *fields, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    if (!spec->array_name)
        return;
    struct fields own;
    test_begin(&own, outcome);
    text_add(fields_add(&own, "array"), spec->array_name);
    template_fill(fields_add(fields, "array_check"), "templates/array_test.c.in", &own);
    text_printf(fields_add(fields, "array_call"), "    failures += %s_test_array();\n", spec->name);
}

static void add_checksums(struct fields *fields, const struct verdict *verdict)
{
    struct text *walks = fields_add(fields, "walks");
    for (int i = 0; i < verdict->walk_count; i++) {
        const struct walk *walk = &verdict->walks[i];
        text_printf(walks,
                    "    {UINT32_C(%" PRIu32 "), UINT32_C(%" PRId64 "), UINT32_C(%" PRId64 ")},\n",
                    (uint32_t)walk->first, walk->step, walk->count);
    }
    text_printf(fields_add(fields, "walk_count"), "%d", verdict->walk_count);
    text_printf(fields_add(fields, "swept_checksum"), "0x%08" PRIX32, verdict->swept_checksum);
    add_integer(fields, "swept_first", verdict->swept.first);
    add_integer(fields, "swept_last", verdict->swept.last);
    add_integer(fields, "worst_input", verdict->worst_input);
    add_integer(fields, "backstep", verdict->backstep);
}

/* The inputs whose true values the test carries, in order. */
static size_t choose_samples(int64_t codes[SPREAD + MOST_LANDMARKS], const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    const struct format *input = &spec->input;
    const int64_t length =
        spec->period ? i64_min(spec->period, input->max - input->min) : input->max - input->min;
    const int64_t ends[] = {type_min(input->type), type_max(input->type), input->max,
                            outcome->verdict.worst_input, 0};
    size_t count = 0;
    for (int i = 0; i < SPREAD; i++)
        codes[count++] = input->min + length * i / (SPREAD - 1);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        codes[count++] = ends[i];
    for (int i = 0; i < reference->flat_end_count; i++) {
        codes[count++] = reference->flat_ends[i].codes.first;
        codes[count++] = reference->flat_ends[i].codes.last;
    }
    for (int quarter = 0; spec->period && quarter < 4; quarter++)
        codes[count++] = i64_min(spec_code_at_phase(spec, spec->period * quarter / 4), input->max);
    return sort_unique(codes, count);
}

static bool is_on_flat_end(const struct reference *reference, int64_t code)
{
    bool found = false;
    for (int i = 0; i < reference->flat_end_count; i++)
        found |= span_holds(reference->flat_ends[i].codes, code);
    return found;
}

static void add_samples(struct fields *fields, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    struct text *rows = fields_add(fields, "samples");
    int64_t codes[SPREAD + MOST_LANDMARKS];
    const size_t count = choose_samples(codes, outcome);
    for (int channel = 0; channel < reference->channels; channel++) {
        for (const int64_t *code = codes; code < codes + count; code++) {
            const bool is_nearest =
                reference_is_pinned(reference, channel, *code) || is_on_flat_end(reference, *code);
            text_printf(rows, "    {%d, %11" PRId64 "LL, %18.6f, %9.*g, %2d},\n", channel, *code,
                        reference_value(reference, channel, *code) + 0.0, DBL_DIG,
                        is_nearest ? 0.5
                                   : limit_at(&reference->spec->output,
                                              reference_value(reference, channel, *code)),
                        reference_trend(reference, channel, *code));
        }
    }
}

static void add_images(struct text *rows, const struct reference *reference)
{
    for (const struct symmetry *s = reference->symmetries;
         s < reference->symmetries + reference->symmetry_count; s++)
        text_printf(rows, "    {\"%s\", %d, %d, %" PRId64 "LL, %d, %d, %" PRId64 "LL},\n", s->name,
                    s->channel, s->image_channel, s->base, s->sign, s->parity, s->twice_level);
    for (int channel = 0; reference->spec->period && channel < reference->channels; channel++)
        text_printf(rows, "    {\"periodic\", %d, %d, 0LL, 1, 1, 0LL},\n", channel, channel);
}

void test_begin(struct fields *fields, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    fields_init(fields, outcome);
    text_add(fields_add(fields, "result_type"), type_name(spec->output.format.type));
    text_add(fields_add(fields, "input_type"), type_name(spec->input.type));
    text_printf(fields_add(fields, "walk_checksum"), "0x%08" PRIX32,
                outcome->verdict.walk_checksum);
    /* Half of the last decimal, the reference's bound, and the rounding of a double of 2^32. */
    text_printf(fields_add(fields, "slack"), "%.2g", 2 * (1e-6 + reference->bound));
    add_integer(fields, "least", reference->min);
    add_integer(fields, "most", reference->max);
    add_integer(fields, "type_min", type_min(spec->input.type));
    add_integer(fields, "type_max", type_max(spec->input.type));
    add_float_test(fields, outcome);
}

void write_test(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    test_begin(&fields, outcome);
    add_calls(&fields, spec);
    add_checksums(&fields, &outcome->verdict);
    add_array_check(&fields, outcome);
    add_samples(&fields, outcome);
    add_integer(&fields, "domain_min", spec->input.min);
    add_integer(&fields, "domain_max", spec->input.max);
    add_integer(&fields, "period", spec->period);
    text_printf(fields_add(&fields, "channels"), "%d", outcome->reference->channels);
    text_printf(fields_add(&fields, "has_pair"), "%d", spec->sincos_name != NULL);
    add_integer(&fields, "origin", spec->period ? -spec_phase(spec, 0) : 0);
    add_images(fields_add(&fields, "images"), outcome->reference);
    add_source_test(&fields, outcome);
    template_fill(text, "templates/test.c.in", &fields);
}
