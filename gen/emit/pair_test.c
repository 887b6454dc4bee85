/* NAME_test.c for two arguments. */
#include "emit/wording.h"

#include <inttypes.h>

#include "base/memory.h"

enum { DRAWN = 96 }; /* pairs with true values, besides the edges */

static void add_sample(struct text *rows, const struct reference *reference, struct pair pair)
{
    const struct spec *spec = reference->spec;
    const struct span type = {type_min(spec->input.type), type_max(spec->input.type)};
    if (!span_holds(type, pair.y) || !span_holds(type, pair.x))
        return;
    const double truth = pair_value(reference, pair);
    const bool is_on_line = !pair.y || !pair.x || i64_abs(pair.y) == i64_abs(pair.x);
    const bool is_exact =
        (pair_source_of(spec)->is_exact_on_lines ? is_on_line : !pair.y && !pair.x) &&
        fabs(truth - round(truth)) <= reference->bound;
    text_printf(rows, "    {%11" PRId64 "LL, %11" PRId64 "LL, %18.6f, %.10g},\n", pair.y, pair.x,
                truth + 0.0, is_exact ? 0 : least_limit(&spec->output));
}

static void add_samples(struct text *rows, const struct outcome *outcome)
{
    const enum type type = outcome->reference->spec->input.type;
    const int64_t edges[] = {
        0, 1, -1, i64_min(300, type_max(type) - 1), type_max(type), type_min(type)};
    const size_t count = COUNT_OF(edges) - !type_is_signed(type);
    for (size_t i = 0; i < count * count; i++)
        add_sample(rows, outcome->reference, (struct pair){edges[i / count], edges[i % count]});
    add_sample(rows, outcome->reference, outcome->verdict.worst_pair);
    uint32_t state = WALK_SEED;
    for (int i = 0; i < DRAWN; i++)
        add_sample(rows, outcome->reference, pair_draw(&state, type));
}

static void add_mirrors(struct text *rows, const struct spec *spec)
{
    for (int i = 0; i < (type_is_signed(spec->input.type) ? 3 : 1); i++) {
        const struct octant_frame frame = pair_frame(spec, 1 << i);
        if (!frame.twin)
            text_printf(rows, "    {\"%s\", %d, %.0fLL, %d},\n", wording_of(spec)->mirrors[i], i,
                        frame.base, frame.sign);
    }
}

void write_pair_test(struct text *text, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    struct fields fields;
    test_begin(&fields, outcome);
    add_samples(fields_add(&fields, "samples"), outcome);
    add_mirrors(fields_add(&fields, "mirrors"), spec);
    text_printf(fields_add(&fields, "input_bits"), "%d", type_bits(spec->input.type));
    text_printf(fields_add(&fields, "walk_pairs"), "%d", WALK_PAIRS);
    text_printf(fields_add(&fields, "walk_seed"), "%d", WALK_SEED);
    text_printf(fields_add(&fields, "draw"),
                type_is_signed(spec->input.type) ? "(int32_t)(bits ^ 0x%" PRIX64 "UL)" : "bits",
                (uint64_t)bit(type_bits(spec->input.type) - 1));
    text_printf(fields_add(&fields, "period"), "%" PRId64 "LL", spec->output.format.period);
    template_fill(text, "templates/pair_test.c.in", &fields);
}
