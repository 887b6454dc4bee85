/* Finds the parameters that the function uses, for the header to define. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"

bool spec_mentions(const struct spec *spec, const char *name)
{
    bool mentions = spec->where_text && text_mentions(spec->where_text, name);
    for (int i = 0; i < spec->output_count; i++)
        mentions |= text_mentions(spec->outputs[i].function_text, name);
    for (size_t i = 0; i < spec->definition_count; i++)
        mentions |= text_mentions(spec->definitions[i].text, name);
    for (size_t i = 0; i < spec->lowered.step_count && !mentions; i++)
        mentions = text_mentions(spec->lowered.steps[i].text, name);
    for (size_t i = 0; i < spec->curve_count; i++)
        mentions |=
            spec->curves[i]->formula_text && text_mentions(spec->curves[i]->formula_text, name);
    return mentions;
}

static int compare(const void *a, const void *b)
{
    return strcmp(((const struct definition *)a)->name, ((const struct definition *)b)->name);
}

void find_definitions(struct spec *spec, const struct document *document)
{
    bool is_taken[CONFIG_MAX_PARAMETERS] = {0};
    spec->definitions = memory_new(document->parameter_count + 1, sizeof *spec->definitions);
    for (size_t before = SIZE_MAX; before != spec->definition_count;) {
        before = spec->definition_count;
        for (size_t i = 0; i < document->parameter_count; i++) {
            if (is_taken[i] || !spec_mentions(spec, document->parameter_names[i]))
                continue;
            /* The canonical spelling, so that a config in a banner gives the same bytes. */
            const struct entry *entry = &document->parameters[i];
            spec->definitions[spec->definition_count++] = (struct definition){
                memory_copy_string(document->parameter_names[i]),
                memory_copy_string(*entry->canonical == '"' ? entry->text : entry->canonical)};
            is_taken[i] = true;
        }
    }
    qsort(spec->definitions, spec->definition_count, sizeof *spec->definitions, compare);
}
