/* What each function does and promises, in words. */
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

static void add_domain(struct text *line, const struct spec *spec)
{
    bool is_narrowed = false;
    for (int i = 0; i < spec_input_count(spec); i++)
        is_narrowed |= format_is_narrowed(&spec->inputs[i]);
    if (!is_narrowed && spec->lists_inputs) {
        text_add(line, "Each input may be any code of its type.");
    } else if (!is_narrowed) {
        text_printf(line, "Any %s", spec->arity > 1 ? "pair of " : "");
        add_type(line, spec, spec->input.type);
        text_add(line, " is a valid input.");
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

void describe_contract(struct text *text, const struct outcome *outcome)
{
    const struct reference *reference = outcome->reference;
    const struct spec *spec = reference->spec;
    struct text line = {0};
    add_description(text, spec);
    wording_of(spec)->add_subject(text, spec);
    text_add_char(text, '\n');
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
}

/* What NAME_init, or the like, gives back for a setting that is outside its domain. */
static const char *refusal_of(const struct spec *spec)
{
    return spec->language == WRITES_RUST
               ? "An error is the number of the first setting that is outside its domain"
               : "It returns 0, or the number of the first setting that is outside its domain";
}

void describe_init(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    if (outcome->state)
        text_printf(
            words,
            "Takes new settings, and keeps the state. %s; nothing changes then. After a change, %s",
            refusal_of(spec),
            outcome->state->verdict.survives_configure
                ? "each error limit still holds, against the real routine whose settings change at "
                  "the same moment."
                : "the state and the results stay in range and nothing overflows, but the error "
                  "limits are not proved.");
    else if (spec->language == WRITES_RUST)
        text_printf(words, "Does all the work that needs only the settings. %s.", refusal_of(spec));
    else
        text_printf(words,
                    "Does all the work that needs only the settings. Call it before %s, and again "
                    "when a setting changes. %s; the context must not be used then.",
                    spec->name, refusal_of(spec));
}

void describe_start(struct text *words, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const bool is_c = spec->language == WRITES_C;
    text_printf(words, "Gives each state its first value%s.",
                spec->setting_count ? ", and does all the work that needs only the settings" : "");
    if (is_c)
        text_printf(words, " Call it before %s, and to start again.", spec->name);
    if (spec->setting_count)
        text_printf(words, " %s%s.", refusal_of(spec),
                    is_c ? "; the context must not be used then" : "");
    else if (is_c)
        text_add(words, " It returns 0.");
}

void describe_function(struct text *words, const struct outcome *outcome,
                       const struct function *function)
{
    const struct spec *spec = outcome->reference->spec;
    const enum role role = function->signature.role;
    if (role == ROLE_PART) {
        text_add(words, function->summary);
    } else if (role == ROLE_INIT) {
        describe_init(words, outcome);
    } else if (role == ROLE_HELPER) {
        text_add(words, "The wave that the sine and the cosine share.");
    } else if (role == ROLE_BOTH) {
        text_add(words,
                 "The sine and the cosine of one angle, exactly as each alone would give them.");
    } else if (role == ROLE_COSINE) {
        text_add(words,
                 "The cosine: the same wave a quarter turn later, with the same error limit.");
    } else {
        wording_of(spec)->add_subject(words, spec);
        add_accuracy(words, outcome);
    }
}

void describe_method(struct text *words, const struct outcome *outcome)
{
    const struct program *program = outcome->program;
    const struct classic *c = &outcome->classic;
    if (outcome->method == METHOD_CLASSIC)
        text_printf(words,
                    "The classic fifth-order sine, published by Andrew Steadman. Over a quarter "
                    "turn, z from 0 to 1, it is a5 z - b5 z^3 + c5 z^5: exact and level at the "
                    "peak, with no error on average.\n\n"
                    "\ta5 = %.9f, b5 = %.9f, c5 = %.9f\n\tn = %d, p = %d, q = %d, r = %d, a = %d\n",
                    c->a5, c->b5, c->c5, c->n, c->p, c->q, c->r, c->a);
    else if (program->degree)
        text_printf(
            words,
            "Method: %s; degree %d.\nA value marked Qn stands for that integer divided by 2^n.\n",
            program->outline, program->degree);
    else
        text_printf(words, "Method: %s.\n", program->outline);
}
