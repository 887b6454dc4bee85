/* The header: what each function promises, in words and in macros. */
#include "emit/wording.h"

#include <ctype.h>
#include <inttypes.h>

#include "base/memory.h"

/* A second range is given only if it is under this share of the first. */
#define WORTH_TELLING 0.9

void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined)
{
    const struct signature *signature = &function->signature;
    const struct kernel *kernel = &function->kernel;
    const bool is_helper = signature->role == ROLE_HELPER;
    const char *out =
        type_name(is_helper ? kernel->steps[kernel->results[0]].type : spec->output.format.type);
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
    if (limit_varies(&spec->output))
        text_printf(&line, "Within %s%% of the true value%s or within %s LSB, whichever is more",
                    figure_above(100 * spec->output.max_relative_error.value, 6).text,
                    spec->output.format.offset.value != 0 ? " less its offset," : "",
                    figure_above(least_limit(&spec->output), 10).text);
    else
        text_printf(&line, "%s %s LSB%s", verdict->is_bound ? "Error at most" : "Worst error",
                    outcome_error(outcome).text,
                    limit_is_rounding(&spec->output) ? " (correctly rounded)" : "");
    if (spec->lists_inputs || spec->where_text)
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

static void add_domain(struct text *line, const struct spec *spec)
{
    if (spec->lists_inputs) {
        for (int i = 0; i < spec->arity; i++)
            text_printf(line, "%s%s from %" PRId64 " to %" PRId64, i ? ", " : "The domain is ",
                        spec->inputs[i].identifier, spec->inputs[i].min, spec->inputs[i].max);
        text_add(line, ", in codes. Any other input counts as the nearer end.");
    } else if (spec_has_domain(spec)) {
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
    const struct range results = outcome->verdict.output.results;
    text_printf(&line, " Results %s %.0f to %.0f.",
                outcome->verdict.is_bound ? "lie within" : "run from", results.lo, results.hi);
    const struct range promised = outcome->verdict.output.promised_results;
    if (spec->where_text && promised.hi - promised.lo < WORTH_TELLING * (results.hi - results.lo))
        text_printf(&line, " Where the condition holds, they lie within %.0f to %.0f.", promised.lo,
                    promised.hi);
    if (reference->clamps || outcome->verdict.output.may_clamp)
        text_printf(&line,
                    " A true value beyond %" PRId64 " to %" PRId64
                    " is clamped, and the error measured from there.",
                    reference->min, reference->max);
    add_line(text, &line);
    add_accuracy(text, outcome);
    if (wording_of(spec)->has_units) {
        text_printf(&line, "In the units of f%s%s%s %s.", spec->arity == 1 ? "(" : "",
                    spec->arity == 1 ? spec_input_name(spec, 0) : "",
                    spec->arity > 1             ? ", the error is at most"
                    : outcome->verdict.is_bound ? "), the error is at most"
                                                : "), the worst error is",
                    outcome_in_units(outcome, outcome->verdict.output.max_error, 3).text);
        add_line(text, &line);
    }
    wording_of(spec)->add_promises(text, reference);
    text_add(text, " */\n");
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
            spec->input.type == spec->output.format.type
                ? "may be the same array, but must not overlap otherwise"
                : "must not overlap");
        add_array_prototype(functions, spec);
        text_add(functions, ";\n");
    }
    template_fill(text, "templates/header.h.in", &fields);
}
