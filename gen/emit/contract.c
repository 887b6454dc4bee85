/* The header: what each function promises, in words and in macros. */
#include "emit/wording.h"

#include <ctype.h>
#include <inttypes.h>

#include "base/memory.h"

/* A second range is given only if it is under this share of the first. */
#define WORTH_TELLING 0.9

enum type result_type(const struct spec *spec, const struct function *function, int result)
{
    const enum role role = function->signature.role;
    return role_is_static(role) || role == ROLE_INIT
               ? function->kernel.steps[function->kernel.results[result]].type
               : spec->outputs[spec->lists_inputs ? result : 0].format.type;
}

/* Clears the declaration. */
static void add_parameter(struct text *text, struct text *declaration)
{
    const char *line = strrchr(text->data, '\n');
    const bool is_first = text->data[text->length - 1] == '(';
    const bool is_full =
        strlen(line ? line + 1 : text->data) + declaration->length + strlen(", );") > LINE_WIDTH;
    text_printf(text, "%s%s%s", is_first ? "" : ",",
                is_full    ? "\n    "
                : is_first ? ""
                           : " ",
                declaration->data);
    text_clear(declaration);
}

static void add_struct_parameter(struct text *text, const struct spec *spec, const char *qualifier,
                                 const char *kind, const char *name)
{
    struct text own = {0};
    text_printf(&own, "%s%s_%s *%s", qualifier, spec->name, kind, name);
    add_parameter(text, &own);
}

static void add_parameters(struct text *text, const struct spec *spec,
                           const struct function *function)
{
    const struct signature *signature = &function->signature;
    struct text own = {0};
    if (signature->role == ROLE_INIT) {
        add_struct_parameter(text, spec, "", "context", signature->into);
        add_struct_parameter(text, spec, "const ", "settings", signature->from);
        return;
    }
    if (signature->from)
        add_struct_parameter(text, spec, spec->state_count ? "" : "const ", "context",
                             signature->from);
    for (int i = 0;
         i < (signature->from ? signature->parameter_count : function->kernel.input_count); i++) {
        text_printf(&own, "%s_t %s", type_name(function->kernel.steps[i].type),
                    signature->arguments[i]);
        add_parameter(text, &own);
    }
    if (signature->into)
        add_struct_parameter(text, spec, "", "result", signature->into);
    for (int i = 0; i < MAX_RESULTS && signature->results[i] && !signature->into; i++) {
        text_printf(&own, "%s_t *%s", type_name(result_type(spec, function, i)),
                    signature->results[i]);
        add_parameter(text, &own);
    }
}

void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined)
{
    const struct signature *signature = &function->signature;
    if (is_inlined)
        add_prefix(text, spec);
    text_add(text, is_inlined                        ? "_INLINE "
                   : function->is_inline             ? "static inline "
                   : role_is_static(signature->role) ? "static "
                                                     : "");
    if (signature->results[0])
        text_add(text, signature->role == ROLE_INIT ? "int" : "void");
    else
        text_printf(text, "%s_t", type_name(result_type(spec, function, 0)));
    text_printf(text, " %s(", name);
    add_parameters(text, spec, function);
    text_add_char(text, ')');
}

void add_error_words(struct text *text, const struct outcome *outcome, int index)
{
    const struct output *output = &outcome->reference->spec->outputs[index];
    if (outcome->verdict.outputs[index].max_error == 0)
        text_add(text, "Exact");
    else if (limit_varies(output))
        text_printf(text, "Within %s%% of the true value%s or within %s LSB, whichever is more",
                    figure_above(100 * output->max_relative_error.value, 6).text,
                    output->format.offset.value != 0 ? " less its offset," : "",
                    figure_above(least_limit(output), 10).text);
    else
        text_printf(text, "%s %s LSB%s",
                    outcome->verdict.is_bound ? "Error at most" : "Worst error",
                    outcome_error_of(outcome, index).text,
                    limit_is_rounding(output) ? " (correctly rounded)" : "");
}

void add_range_words(struct text *text, const struct outcome *outcome, int index)
{
    const struct reference *reference = outcome->reference;
    const struct format *format = &reference->spec->outputs[index].format;
    const struct accuracy *accuracy = &outcome->verdict.outputs[index];
    const struct range results = accuracy->results, promised = accuracy->promised_results;
    text_printf(text, "Results %s %.0f to %.0f.",
                outcome->verdict.is_bound ? "lie within" : "run from", results.lo, results.hi);
    if (reference->spec->where_text &&
        promised.hi - promised.lo < WORTH_TELLING * (results.hi - results.lo))
        text_printf(text, " Where the condition holds, they lie within %.0f to %.0f.", promised.lo,
                    promised.hi);
    if (accuracy->may_clamp || (!index && reference->clamps))
        text_printf(text,
                    " A true value beyond %" PRId64 " to %" PRId64
                    " is clamped, and the error measured from there.",
                    index ? format->min : reference->min, index ? format->max : reference->max);
}

static void add_accuracy(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct verdict *verdict = &outcome->verdict;
    struct text line = {0};
    if (spec->lists_outputs)
        text_add(&line, "Each member's error is");
    else
        add_error_words(&line, outcome, 0);
    if (spec->lists_inputs || spec->where_text)
        text_printf(&line, "%s proved for %s%s%s.", spec->lists_outputs ? "" : ",",
                    proved_for(spec), spec->where_text ? " where " : "",
                    spec->where_text ? spec->where_text : "");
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

static void add_part_summary(struct text *text, const char *summary)
{
    text_add(text, "/*\n");
    for (const char *at = summary; *at; at += *at == '\n') {
        struct text line = {0};
        text_add_bytes(&line, at, strcspn(at, "\n"));
        at += line.length;
        add_line(text, &line);
    }
    text_add(text, " */\n");
}

void add_summary(struct text *text, const struct outcome *outcome, const struct function *function)
{
    const struct spec *spec = outcome->reference->spec;
    const enum role role = function->signature.role;
    if (role == ROLE_PART) {
        add_part_summary(text, function->summary);
    } else if (role == ROLE_INIT) {
        add_init_summary(text, outcome);
    } else if (role == ROLE_HELPER) {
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
    bool is_narrowed = false;
    for (int i = 0; i < spec_input_count(spec); i++)
        is_narrowed |= format_is_narrowed(&spec->inputs[i]);
    if (!is_narrowed && spec->lists_inputs) {
        text_add(line, "Each input may be any code of its type.");
    } else if (!is_narrowed) {
        text_printf(line, "Any %s%s_t is a valid input.", spec->arity > 1 ? "pair of " : "",
                    type_name(spec->input.type));
    } else if (spec->lists_inputs) {
        for (int i = 0; i < spec_input_count(spec); i++)
            text_printf(line, "%s%s from %" PRId64 " to %" PRId64, i ? ", " : "The domain is ",
                        spec->inputs[i].identifier, spec->inputs[i].min, spec->inputs[i].max);
        text_add(line, spec->trusts_inputs
                           ? ", in codes."
                           : ", in codes. Any other input counts as the nearer end.");
    } else {
        text_printf(line, "Inputs run from %" PRId64 " to %" PRId64 "%s.", spec->input.min,
                    spec->input.max,
                    spec->trusts_inputs ? "" : ", and any other counts as the nearer end");
    }
    if (is_narrowed && spec->trusts_inputs)
        text_add(line, " The caller must keep each input in its domain. If it does not, arithmetic "
                       "may overflow and the result means nothing, but no read leaves a table and "
                       "no divisor is 0.");
    if (is_narrowed && spec->trusts_inputs && spec->state_count)
        text_printf(line, " The context then needs %s again.", spec->init_name);
}

static void add_contract(struct text *text, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    struct text line = {0};
    text_add(text, "/*\n");
    if (spec->description && spec->description[strspn(spec->description, " ")]) {
        add_comment_lines(text, " * ", spec->description);
        text_add(text, " *\n");
    }
    wording_of(spec)->add_subject(text, spec);
    text_add(text, " *\n");
    add_domain(&line, spec);
    if (!spec->lists_outputs) {
        text_add_char(&line, ' ');
        add_range_words(&line, outcome, 0);
    }
    add_line(text, &line);
    add_accuracy(text, outcome);
    if (wording_of(spec)->has_units && !spec->lists_outputs &&
        outcome->verdict.output.max_error > 0) {
        const char *unit = spec->output.format.unit;
        text_add(&line, "In the units of f");
        if (spec->arity == 1)
            text_printf(&line, "(%s)", spec_input_name(spec, 0));
        text_printf(&line, ", the %s %s%s%s.",
                    outcome->verdict.is_bound ? "error is at most" : "worst error is",
                    outcome_in_units(outcome, outcome->verdict.output.max_error, 3).text,
                    unit ? " " : "", unit ? unit : "");
        add_line(text, &line);
    }
    wording_of(spec)->add_promises(text, reference);
    if (outcome->state)
        add_state_promises(text, outcome);
    text_add(text, " */\n");
}

void emit_header(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    add_macros(fields_add(&fields, "macros"), spec);
    struct text *functions = fields_add(&fields, "functions");
    add_structs(functions, outcome);
    if (outcome->state) {
        add_start_prototype(functions, outcome);
        text_add(functions, ";\n");
    }
    for (int i = 0; i < outcome->program->function_count; i++) {
        const struct function *function = outcome->program->functions[i];
        const enum role role = function->signature.role;
        if (role_is_static(role) || !function->signature.name)
            continue;
        text_add_char(functions, '\n');
        if (role == ROLE_MAIN || role == ROLE_CALL)
            add_contract(functions, outcome);
        else
            add_summary(functions, outcome, function);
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
