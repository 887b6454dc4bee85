/* The array form of the main function. */
#include "emit/template.h"

#include "base/memory.h"

static const struct {
    const char *key, *spellings[MAX_SPELLINGS];
} variables[] = {
    {"x", {"x", "inputs", "source", "codes", "from"}},
    {"y", {"y", "outputs", "results", "values", "to"}},
    {"count", {"count", "length", "samples", "size", "total"}},
    {"i", {"i", "j", "n", "at", "place"}},
    {"done", {"done", "start", "first", "offset", "base"}},
    {"block", {"block", "buffer", "batch", "lanes", "group"}},
};

void add_array_prototype(struct text *text, const struct spec *spec)
{
    text_printf(text, "void %s(const %s_t *%s, %s_t *%s, size_t %s)", spec->array_name,
                type_name(spec->input.type), spec_free_name(spec, variables[0].spellings),
                type_name(spec->output.format.type), spec_free_name(spec, variables[1].spellings),
                spec_free_name(spec, variables[2].spellings));
}

void add_array_function(struct text *text, const struct symbols *symbols)
{
    const struct outcome *outcome = symbols->outcome;
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        text_add(fields_add(&fields, variables[i].key),
                 spec_free_name(spec, variables[i].spellings));
    text_add(fields_add(&fields, "array"), spec->array_name);
    text_add(fields_add(&fields, "input_type"), type_name(spec->input.type));
    text_add(fields_add(&fields, "result_type"), type_name(spec->output.format.type));
    text_add(fields_add(&fields, "inlined"), symbols->of[SYMBOL_INLINED]);
    const bool has_lanes = has_lane_function(outcome);
    if (has_lanes)
        add_lane_fields(&fields, symbols);
    template_fill(text,
                  has_lanes            ? "templates/lanes.c.in"
                  : inlines_main(spec) ? "templates/blocks.c.in"
                                       : "templates/array.c.in",
                  &fields);
}
