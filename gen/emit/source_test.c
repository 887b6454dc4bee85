/* The part of NAME_test.c that calls the user's own function. */
#include <inttypes.h>
#include <string.h>

#include "emit/template.h"

enum { MOST_CODES = 65536 }; /* of one input; a wider domain is tried on a spread */

/* A few dozen roundings of a float, as a share of the largest result. */
#define FLOAT_ROUNDING 0x1p-18

/* Then the source is included, with its function under another name. */
static bool is_shadowed(const struct spec *spec)
{
    return spec->float_name && strcmp(spec->float_name, spec->lowered.function) == 0;
}

static void add_declaration(struct fields *fields, const struct spec *spec)
{
    const struct source_prototype *prototype = &spec->lowered.prototype;
    struct text *declaration = fields_add(fields, "declaration"),
                *command = fields_add(fields, "command");
    const bool is_included = prototype->is_static || is_shadowed(spec);
    text_printf(command, "%s -D", prototype->is_cpp ? "c++" : "cc");
    add_prefix(command, spec);
    text_printf(command, "_TEST_SOURCE %s.c %s_test.c %s%s -lm", spec->name, spec->name,
                is_included ? "-I FOLDER_OF_" : "", "YOUR_FILE");
    if (is_shadowed(spec))
        text_printf(declaration, "#define %s %s_test_original\n", spec->lowered.function,
                    spec->name);
    if (is_included) {
        text_printf(declaration, "#define main %s_test_other_main\n#include \"%s\"\n#undef main",
                    spec->name, prototype->file);
        return;
    }
    text_printf(declaration, "%s%s %s(",
                prototype->is_cpp ? "" : "#ifdef __cplusplus\nextern \"C\"\n#endif\n",
                prototype->result, spec->lowered.function);
    for (int i = 0; i < prototype->count; i++)
        text_printf(declaration, "%s%s", i ? ", " : "", prototype->formals[i]);
    text_add(declaration, ");");
}

static void add_arguments(struct fields *fields, const struct spec *spec)
{
    const struct source_prototype *prototype = &spec->lowered.prototype;
    struct text *values = fields_add(fields, "values");
    for (int i = 0; i < prototype->count; i++) {
        const struct format *input = &spec->inputs[prototype->inputs[i]];
        text_printf(values, "%s\n        (%s)(", i ? "," : "", prototype->formals[i]);
        if (spec->x_is_angle)
            text_printf(values,
                        "(double)(((%s_codes[0] + %" PRId64 ") %% %" PRId64 " + %" PRId64
                        ") %% %" PRId64 ")",
                        spec->name, spec_phase(spec, 0), spec->period, spec->period, spec->period);
        else
            text_printf(values, "((double)%s_codes[%d] - %.17g)", spec->name, prototype->inputs[i],
                        input->offset.value);
        text_printf(values, " / %.17g)",
                    spec->x_is_angle ? (double)spec->period / (2 * M_PI) : input->scale.value);
    }
}

static void add_call(struct text *text, const struct spec *spec, bool has_tuples)
{
    const char *name = spec->name;
    if (has_tuples)
        text_printf(text,
                    "    long long %s_results[1];\n    (void)%s_test_run(%s_results, %s_codes);\n  "
                    "  const double %s_given = (double)%s_results[0];\n",
                    name, name, name, name, name, name);
    else
        text_printf(text, "    const double %s_given = (double)%s((%s_t)%s_codes[0]);\n", name,
                    name, type_name(spec->input.type), name);
}

/* The samples of several inputs include some that are clamped. */
static void add_domain(struct text *text, const struct spec *spec)
{
    for (int i = 0; i < spec->arity; i++)
        text_printf(text,
                    "    if (%s_codes[%d] < %" PRId64 "LL || %s_codes[%d] > %" PRId64
                    "LL)\n        return 0;\n",
                    spec->name, i, spec->inputs[i].min, spec->name, i, spec->inputs[i].max);
}

static void add_loop(struct fields *fields, const struct spec *spec, bool has_tuples)
{
    const struct format *input = &spec->inputs[0];
    if (has_tuples) {
        add_domain(fields_add(fields, "domain"), spec);
        text_printf(fields_add(fields, "loop"),
                    "size_t i = 0; i < sizeof %s_test_samples / sizeof *%s_test_samples; i++",
                    spec->name, spec->name);
        text_printf(fields_add(fields, "tuple"), "%s_test_samples[i].codes", spec->name);
        return;
    }
    text_printf(fields_add(fields, "loop"),
                "long long code = %" PRId64 "LL; code <= %" PRId64 "LL; code += %" PRId64,
                input->min, input->max, (input->max - input->min) / MOST_CODES + 1);
    text_add(fields_add(fields, "tuple"), "&code");
}

void add_source_test(struct fields *outer, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    const struct source_prototype *prototype = &spec->lowered.prototype;
    if (!prototype->result)
        return;
    struct fields fields;
    fields_init(&fields, outcome);
    add_declaration(&fields, spec);
    add_arguments(&fields, spec);
    add_call(fields_add(&fields, "call"), spec, reference->source == SOURCE_GRAPHS);
    add_loop(&fields, spec, outcome->reference->source == SOURCE_GRAPHS);
    const struct range results = outcome->verdict.output.results;
    const double dropped = spec->keeps_fraction && prototype->gives_integer
                               ? fabs(spec->output.format.scale.value)
                               : 0;
    text_add(fields_add(&fields, "function"), spec->lowered.function);
    text_printf(fields_add(&fields, "arity"), "%d", spec->arity);
    text_printf(fields_add(&fields, "scale"), "%.17g", spec->output.format.scale.value);
    text_printf(fields_add(&fields, "offset"), "%.17g", spec->output.format.offset.value);
    text_printf(fields_add(&fields, "limit"), "%.6g",
                spec->output.max_error.value + dropped + FLOAT_ROUNDING * range_magnitude(results));
    text_printf(fields_add(&fields, "relative"), "%.6g", spec->output.max_relative_error.value);
    if (spec->output.saturate)
        text_printf(fields_add(&fields, "clamp"),
                    "    if (%s_source < %" PRId64 ".0)\n        %s_source = %" PRId64
                    ".0;\n    if (%s_source > %" PRId64 ".0)\n        %s_source = %" PRId64 ".0;\n",
                    spec->name, spec->output.format.min, spec->name, spec->output.format.min,
                    spec->name, spec->output.format.max, spec->name, spec->output.format.max);
    if (spec->output.format.period)
        text_printf(fields_add(&fields, "wrap"),
                    "    while (%s_error > %" PRId64 ".0)\n        %s_error -= %" PRId64
                    ".0;\n    %s_error = %s_error < 0 ? -%s_error : %s_error;\n",
                    spec->name, spec->output.format.period / 2, spec->name,
                    spec->output.format.period, spec->name, spec->name, spec->name, spec->name);
    if (is_shadowed(spec))
        text_printf(fields_add(&fields, "end"), "#undef %s\n", spec->lowered.function);
    template_fill(fields_add(outer, "source_check"), "templates/source_test.c.in", &fields);
    struct text *call = fields_add(outer, "source_call");
    text_add(call, "#ifdef ");
    add_prefix(call, spec);
    text_printf(call, "_TEST_SOURCE\n    if (%s_test_source())\n        return 1;\n#endif\n",
                spec->name);
}
