/* The header: what each function promises, in words and in macros. */
#include "emit/wording.h"

#include <ctype.h>
#include <inttypes.h>

#include "base/memory.h"

void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined)
{
    const struct signature *signature = &function->signature;
    const struct kernel *kernel = &function->kernel;
    const bool is_helper = signature->role == ROLE_HELPER;
    const char *out =
        type_name(is_helper ? kernel->steps[kernel->results[0]].type : spec->output.type);
    if (is_inlined)
        add_prefix(text, spec);
    text_add(text, is_inlined ? "_INLINE " : is_helper ? "static " : "");
    text_printf(text, "%s%s ", signature->pointers[0] ? "void" : out,
                signature->pointers[0] ? "" : "_t");
    text_printf(text, "%s(", name);
    for (int i = 0; i < kernel->input_count; i++) {
        const char *line = strrchr(text->data, '\n');
        const bool is_full = i > 1 && strlen(line ? line + 1 : text->data) +
                                              strlen(signature->arguments[i]) +
                                              strlen(", uint32_t );") >
                                          LINE_WIDTH;
        text_printf(text, "%s%s_t %s",
                    is_full ? ",\n    "
                    : i     ? ", "
                            : "",
                    type_name(kernel->steps[i].type), signature->arguments[i]);
    }
    for (int i = 0; i < MAX_RESULTS && signature->pointers[i]; i++)
        text_printf(text, ", %s_t *%s", out, signature->pointers[i]);
    text_add_char(text, ')');
}

static void add_accuracy(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct verdict *verdict = &outcome->verdict;
    struct text line = {0};
    if (limit_varies(spec))
        text_printf(&line,
                    "Within %.6g%% of the true value%s or within %.10g LSB, whichever is more",
                    100 * spec->max_relative_error.value,
                    spec->output.offset.value != 0 ? " less its offset," : "", least_limit(spec));
    else
        text_printf(&line, "%s %s LSB%s", verdict->is_bound ? "Error at most" : "Worst error",
                    outcome_error(outcome).text,
                    spec_rounds_correctly(spec) ? " (correctly rounded)" : "");
    if (spec_names_inputs(spec) || spec->where_text)
        text_printf(&line, ", proved for all inputs%s.",
                    spec->where_text ? " that meet the condition" : "");
    else
        text_printf(&line, ", %s all %.0f %s.", verdict->is_bound ? "proved for" : "checked at",
                    verdict->inputs_checked, wording_of(spec)->inputs);
    const bool knows_shape = spec->arity == 1 && !verdict->is_bound;
    if (knows_shape && outcome_is_monotonic(outcome))
        text_add(&line, " Never steps backwards.");
    else if (knows_shape)
        text_printf(&line, " May step backwards by %" PRId64 " LSB.", verdict->backstep);
    add_line(text, &line);
}

void add_summary(struct text *text, const struct outcome *outcome, enum role role)
{
    const struct spec *spec = outcome->reference->spec;
    if (role == ROLE_HELPER) {
        text_add(text, "/* The wave that the sine and the cosine share. */\n");
    } else if (role == ROLE_BOTH) {
        text_add(
            text,
            "/* The sine and the cosine of one angle, exactly as each alone would give them. */\n");
    } else if (role == ROLE_COSINE) {
        text_add(
            text,
            "/* The cosine: the same wave a quarter turn later, with the same error limit. */\n");
    } else {
        text_add(text, "/*\n");
        wording_of(spec)->add_subject(text, spec);
        add_accuracy(text, outcome);
        text_add(text, " */\n");
    }
}

static bool has_domain(const struct spec *spec)
{
    return spec->input.min != type_min(spec->input.type) ||
           spec->input.max != type_max(spec->input.type);
}

static void add_domain(struct text *line, const struct spec *spec)
{
    if (spec_names_inputs(spec)) {
        for (int i = 0; i < spec->arity; i++)
            text_printf(line, "%s%s from %" PRId64 " to %" PRId64, i ? ", " : "The domain is ",
                        spec->inputs[i].argument, spec_input(spec, i)->min,
                        spec_input(spec, i)->max);
        text_add(line, ", in codes. Any other input counts as the nearer end.");
    } else if (has_domain(spec)) {
        text_printf(line,
                    "Inputs run from %" PRId64 " to %" PRId64
                    ", and any other counts as the nearer end.",
                    spec->input.min, spec->input.max);
    } else {
        text_printf(line, "Any %s%s_t is a valid input.", spec->arity > 1 ? "pair of " : "",
                    type_name(spec->input.type));
    }
}

static void add_contract(struct text *text, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    struct text line = {0};
    text_add(text, "/*\n");
    wording_of(spec)->add_subject(text, spec);
    text_add(text, " *\n");
    add_domain(&line, spec);
    const struct range results = outcome->verdict.results;
    text_printf(&line, " Results %s %.0f to %.0f.",
                outcome->verdict.is_bound ? "lie within" : "run from", results.lo, results.hi);
    if (reference->clamps || outcome->verdict.may_clamp)
        text_printf(&line,
                    " A true value beyond %" PRId64 " to %" PRId64
                    " is clamped, and the error measured from there.",
                    reference->min, reference->max);
    add_line(text, &line);
    add_accuracy(text, outcome);
    if (wording_of(spec)->has_units) {
        text_printf(&line, "In the units of f%s%s%s %.3g.", spec->arity == 1 ? "(" : "",
                    spec->arity == 1 ? spec_input_name(spec, 0) : "",
                    spec->arity > 1             ? ", the error is at most"
                    : outcome->verdict.is_bound ? "), the error is at most"
                                                : "), the worst error is",
                    outcome->verdict.max_error / fabs(spec->output.scale.value));
        add_line(text, &line);
    }
    wording_of(spec)->add_promises(text, reference);
    text_add(text, " */\n");
}

static void add_macro(struct text *text, const struct spec *spec, const char *suffix, double value,
                      const char *meaning)
{
    text_add(text, "#define ");
    add_prefix(text, spec);
    text_printf(text, "_%s %s", suffix, value < 0 ? "(" : "");
    if (value == round(value) && value >= INT32_MIN && value <= UINT32_MAX)
        add_literal(text, (int64_t)value, value > INT32_MAX ? TYPE_U32 : TYPE_I32, false);
    else
        text_printf(text, "%.17g", value);
    text_printf(text, "%s /* %s */\n", value < 0 ? ")" : "", meaning);
}

static void add_named_macros(struct text *text, const struct spec *spec, const struct input *input)
{
    const struct format *format = &input->format;
    const struct {
        const char *suffix, *meaning;
        double value;
    } macros[] = {{"SCALE", "codes in 1.0", format->scale.value},
                  {"OFFSET", "the code of 0", format->offset.value},
                  {"MIN", "the first code of the domain", (double)format->min},
                  {"MAX", "the last code of the domain", (double)format->max}};
    for (size_t i = 0; i < COUNT_OF(macros); i++) {
        struct text suffix = {0};
        for (const char *c = input->argument; *c; c++)
            text_add_char(&suffix, (char)toupper((unsigned char)*c));
        text_printf(&suffix, "_%s", macros[i].suffix);
        if (i != 1 || macros[i].value != 0)
            add_macro(text, spec, suffix.data, macros[i].value, macros[i].meaning);
        text_clear(&suffix);
    }
}

static void add_input_macros(struct text *text, const struct spec *spec)
{
    if (spec->x_is_angle)
        add_macro(text, spec, "PERIOD", (double)spec->period, "input codes in a full turn");
    else if (!wording_of(spec)->ignores_input_scale)
        add_macro(text, spec, "INPUT_SCALE", spec->input.scale.value, "input codes in 1.0");
    if (spec->input.offset.value != 0)
        add_macro(text, spec, "INPUT_OFFSET", spec->input.offset.value, "the input code of 0");
    if (has_domain(spec) || wording_of(spec)->has_units) {
        add_macro(text, spec, "INPUT_MIN", (double)spec->input.min, "the first code of the domain");
        add_macro(text, spec, "INPUT_MAX", (double)spec->input.max, "the last code of the domain");
    }
}

static void add_macros(struct text *text, const struct spec *spec)
{
    for (int i = 0; i < spec->arity && spec_names_inputs(spec); i++)
        add_named_macros(text, spec, &spec->inputs[i]);
    if (!spec_names_inputs(spec))
        add_input_macros(text, spec);
    if (spec->output_period)
        add_macro(text, spec, "PERIOD", (double)spec->output_period, "output codes in a full turn");
    else
        add_macro(text, spec, "SCALE", spec->output.scale.value, "output codes in 1.0");
    if (spec->output.offset.value != 0)
        add_macro(text, spec, "OFFSET", spec->output.offset.value, "the output code of 0");
}

void emit_header(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    add_macros(fields_add(&fields, "macros"), spec);
    struct text *functions = fields_add(&fields, "functions");
    for (int i = 0; i < outcome->program->function_count; i++) {
        const struct function *function = outcome->program->functions[i];
        const enum role role = function->signature.role;
        if (role == ROLE_HELPER || !function->signature.name)
            continue;
        text_add_char(functions, '\n');
        if (role == ROLE_MAIN)
            add_contract(functions, outcome);
        else
            add_summary(functions, outcome, role);
        add_prototype(functions, spec, function, function->signature.name, false);
        text_add(functions, ";\n");
    }
    text_add(fields_add(&fields, "includes"), spec->array_name ? "#include <stddef.h>\n" : "");
    if (spec->array_name) {
        text_printf(
            functions,
            "\n/*\n * %s of each element, with exactly the same results.\n * The arrays %s.\n */\n",
            spec->name,
            spec->input.type == spec->output.type
                ? "may be the same array, but must not overlap otherwise"
                : "must not overlap");
        add_array_prototype(functions, spec);
        text_add(functions, ";\n");
    }
    template_fill(text, "templates/header.h.in", &fields);
}
