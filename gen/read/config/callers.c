/* Reads the keys for other callers: `language` and `float_name`. */
#include "read/config/document.h"

#include "read/config/signature.h"

/* A float of a value whose code is not 0 must be normal, with room for the fraction of an offset.
 */
#define MOST_FLOAT_SCALE 0x1p80

bool read_language(struct spec *spec, const struct reader *reader)
{
    static const char *const choices[] = {[WRITES_C] = "c", [WRITES_RUST] = "rust", NULL};
    int language = WRITES_C;
    if (!read_choice(&language, reader, KEY_LANGUAGE, reader->entries[KEY_LANGUAGE].text, choices))
        return false;
    spec->language = (enum output_language)language;
    return spec->language == WRITES_C || !spec->array_name ||
           refuse_key(reader, KEY_ARRAY_NAME, "means nothing in Rust",
                      "remove it, and map the function over your slice");
}

static bool suits_float(const struct format *format, double scale)
{
    const double offset = format->offset.value;
    return fabs(scale) < MOST_FLOAT_SCALE && fabs(scale) > 1 / MOST_FLOAT_SCALE &&
           real_max((double)format->max - offset, offset - (double)format->min) <= UINT32_MAX;
}

/* An integer is passed on as it is, so its code must be its value. */
static bool suits_type(const char *type, const struct format *format, double scale)
{
    return strcmp(type, "float") == 0 ||
           (source_type_is_integer(type) && scale == 1 && format->offset.value == 0);
}

static bool can_keep_prototype(const struct spec *spec)
{
    const struct source_prototype *prototype = &spec->lowered.prototype;
    bool can = prototype->result && !spec_has_context(spec) && !spec->lists_outputs &&
               suits_type(prototype->result, &spec->output.format, spec->output.format.scale.value);
    for (int i = 0; i < prototype->count && can; i++)
        can = suits_type(prototype->formals[i], spec_format(spec, prototype->inputs[i]),
                         spec_scale(spec, prototype->inputs[i]));
    return can;
}

bool check_callers(struct spec *spec, const struct reader *reader)
{
    char *name = spec->float_name;
    if (!name)
        return true;
    spec->float_name = NULL;
    const bool is_taken =
        spec_is_public(spec, name) || (spec->language == WRITES_RUST && strcmp(name, "run") == 0);
    spec->float_name = name;
    if (is_taken)
        return refuse_key(reader, KEY_FLOAT_NAME, "is taken by another symbol in the same files",
                          "choose another name");
    bool suits = true;
    for (int i = 0; i < spec_input_count(spec); i++)
        suits &= suits_float(spec_format(spec, i), spec_scale(spec, i));
    for (int i = 0; i < spec_result_count(spec); i++)
        suits &= suits_float(&spec->outputs[i].format, spec->outputs[i].format.scale.value);
    if (!suits)
        return refuse_key(
            reader, KEY_FLOAT_NAME,
            "needs scales from 2^-80 to 2^80, and each code within 2^32 of its offset",
            "remove it, or give values in other units");
    if (spec->language != WRITES_C || !spec->lowered.function ||
        strcmp(name, spec->lowered.function) != 0)
        return true;
    spec->keeps_prototype = can_keep_prototype(spec);
    if (!spec->keeps_prototype)
        warnings_add(reader->warnings, reader->entries[KEY_FLOAT_NAME].place,
                     "%s has the name of the source's function, but other parameters; each caller "
                     "must use the prototype in %s.h",
                     name, spec->name);
    return true;
}
