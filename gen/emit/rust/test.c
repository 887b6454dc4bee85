/* The tests within NAME.rs: true values, and a checksum of what fpgen's own interpreter gives. */
#include "emit/rust/printer.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/evaluate.h"

enum {
    RUNS = 256,    /* of so many calls each, so that one input of 16 bits is run in full */
    FEW_RUNS = 32, /* for anything else */
    TURNS = 256,
    SAMPLES = 64,
    MOST_DRAWS = 4096,
    MOST_CALL_BITS = 9, /* of the calls in one sample with state */
};

#define MULTIPLIER UINT64_C(6364136223846793005) /* Knuth's, for a generator of 64 bits */
#define TRUTH_SLACK 1e-5                         /* for the digits that are printed */

static struct span span_of(const struct spec *spec, int variable, bool is_anywhere)
{
    const struct format *format = spec_format(spec, variable);
    return is_anywhere ? spec_callable(spec, spec->lists_inputs ? variable : 0)
                       : (struct span){format->min, format->max};
}

static bool is_run_in_full(const struct spec *spec)
{
    return spec->arity == 1 &&
           span_of(spec, 0, true).last - span_of(spec, 0, true).first < (int64_t)RUNS * TURNS;
}

/* As the template draws them. It leaves the states, and unless it starts, the settings. */
static void draw(struct tuple *tuple, uint64_t *seed, const struct spec *spec, int call,
                 bool is_anywhere)
{
    for (int i = 0; i < spec->arity; i++) {
        if (spec_is_state(spec, i))
            continue;
        const struct span span = span_of(spec, i, is_anywhere);
        const uint64_t count = (uint64_t)(span.last - span.first) + 1;
        *seed = *seed * MULTIPLIER + 1;
        if (!spec_is_setting(spec, i) || call % TURNS == 0)
            tuple->code[i] =
                span.first + (int64_t)(is_run_in_full(spec) ? (uint64_t)call % count
                                                            : (*seed >> 32) * count >> 32);
    }
}

/* The functions whose results are summed, in order. Returns their count. */
static int list_roles(enum role roles[3], const struct spec *spec)
{
    int count = 0;
    roles[count++] = ROLE_MAIN;
    if (spec->cos_name)
        roles[count++] = ROLE_COSINE;
    if (spec->sincos_name)
        roles[count++] = ROLE_BOTH;
    return count;
}

static uint64_t checksum_of(const struct outcome *outcome, int runs)
{
    const struct spec *spec = outcome->reference->spec;
    enum role roles[3];
    const int count = list_roles(roles, spec);
    struct kernel *kernels = memory_new((size_t)count, sizeof *kernels);
    struct tuple tuple = {0};
    int64_t results[MAX_OUTPUTS] = {0};
    uint64_t seed = 1, sum = 0;
    for (int i = 1; i < count; i++)
        program_unroll(&kernels[i], outcome->program, roles[i]);
    for (int call = 0; call < runs * TURNS; call++) {
        draw(&tuple, &seed, spec, call, is_run_in_full(spec) || call % 4 == 3);
        for (int i = 0; i < spec->state_count; i++)
            tuple.code[state_variable(spec, i)] =
                call % TURNS ? results[state_output(spec, i)] : spec->states[i].initial_code;
        for (int i = 0; i < count; i++) {
            const bool has_run = i ? evaluate_kernel(results, &kernels[i], tuple.code)
                                   : evaluate_program(results, outcome->program, tuple.code);
            for (int j = 0; j < (i ? kernels[i].result_count : spec_result_count(spec)) && has_run;
                 j++)
                sum = (sum ^ (uint64_t)results[j]) * MULTIPLIER + (uint64_t)(call / TURNS);
        }
    }
    free(kernels);
    return sum;
}

/* False where nothing is promised. */
static bool add_sample(struct text *rows, const struct outcome *outcome, const struct tuple *tuple,
                       int calls)
{
    const struct spec *spec = outcome->reference->spec;
    struct call_result result = {0};
    if (!outcome_call(&result, outcome, tuple, calls) || real_is_nan(result.truths[0]))
        return false;
    for (int i = 0; i < spec->arity; i++)
        if (!spec_is_state(spec, i))
            text_printf(rows, "%s%" PRId64, i ? ", " : "        ([", tuple->code[i]);
    text_printf(rows, "], %d, [", result.calls);
    for (int i = 0; i < spec_result_count(spec); i++) {
        const double period = (double)spec->outputs[i].format.period,
                     code = (double)result.codes[i];
        const double truth =
            period > 0 ? code + remainder(result.truths[i] - code, period) : result.truths[i];
        text_printf(rows, "%s(%.6f, %.6f)", i ? ", " : "", truth + 0.0,
                    limit_at(&spec->outputs[i], truth) + TRUTH_SLACK + outcome->reference->bound);
    }
    text_add(rows, "]),\n");
    return true;
}

static void add_samples(struct text *rows, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const int64_t length = spec->input.max - spec->input.min;
    uint64_t seed = 2;
    for (int i = 0, count = 0; i < MOST_DRAWS && count < SAMPLES; i++) {
        struct tuple tuple = {0};
        draw(&tuple, &seed, spec, 0, false);
        if (spec->arity == 1 && !spec->where.count)
            tuple.code[0] = spec->input.min + length * i / (SAMPLES - 1);
        else if (spec->arity == 1)
            tuple.code[0] = spec->input.min + (int64_t)((seed >> 32) * (uint64_t)length >> 32);
        count += add_sample(rows, outcome, &tuple, 1 << count % MOST_CALL_BITS);
    }
}

static void add_new(struct text *text, const struct spec *spec, int indent)
{
    if (!spec_has_context(spec))
        return;
    text_printf(text, "%*slet %sroutine = super::", indent, "", spec->state_count ? "mut " : "");
    add_struct_name(text, spec, "context");
    if (!spec->setting_count) {
        text_add(text, "::new();\n");
        return;
    }
    text_add(text, "::new(&super::");
    add_struct_name(text, spec, "settings");
    text_add(text, " {\n");
    for (int i = spec_argument_count(spec); i < spec->arity; i++) {
        text_printf(text, "%*s", indent + INDENT, "");
        rust_add_name(text, spec->inputs[i].identifier);
        text_printf(text, ": codes[%d] as ", place_in_test(spec, i));
        add_type(text, spec, spec->inputs[i].type);
        text_add(text, ",\n");
    }
    text_printf(text, "%*s}).unwrap();\n", indent, "");
}

/* `let result = ...;`, of the integer function or of another of that name. */
static void add_call(struct text *text, const struct spec *spec, const char *variable,
                     const char *name, bool takes_floats)
{
    text_printf(text, "            let %s = %s", variable,
                spec_has_context(spec) ? "routine." : "super::");
    rust_add_name(text, spec_has_context(spec) && !takes_floats ? "run" : name);
    for (int i = 0; i < spec_input_count(spec); i++) {
        text_printf(text, takes_floats ? "%svalue(%d)" : "%scodes[%d] as ", i ? ", " : "(", i);
        if (!takes_floats)
            add_type(text, spec, spec_format(spec, i)->type);
    }
    text_add(text, ");\n");
}

static void add_results(struct text *text, const struct spec *spec, const char *conversion)
{
    for (int i = 0; i < spec_result_count(spec); i++) {
        text_add(text, i ? ", result" : "[result");
        text_add(text, spec->lists_outputs ? "." : "");
        rust_add_name(text, spec->lists_outputs ? spec->outputs[i].format.identifier : "");
        text_add(text, conversion);
    }
}

static void add_calls(struct text *text, const struct spec *spec)
{
    add_call(text, spec, "result", spec->name, false);
    if (spec->cos_name)
        add_call(text, spec, "cosine", spec->cos_name, false);
    if (spec->sincos_name)
        add_call(text, spec, "both", spec->sincos_name, false);
    text_add(text, "            ");
    add_results(text, spec, ".into()");
    text_printf(text, "%s%s]\n", spec->cos_name ? ", cosine.into()" : "",
                spec->sincos_name ? ", both.0.into(), both.1.into()" : "");
}

static void add_float_test_of(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct float_form *form = outcome->floats;
    struct fields fields;
    fields_init(&fields, outcome);
    struct text *codings[] = {fields_add(&fields, "input_codings"),
                              fields_add(&fields, "result_codings")},
                *call = fields_add(&fields, "call");
    for (int i = 0; i < spec_input_count(spec) + spec_result_count(spec); i++) {
        const int result = i - spec_input_count(spec);
        const struct float_coding *own =
            &form->conversions[result < 0 ? form->of_input[i] : form->of_result[result]].coding;
        text_printf(codings[result >= 0], "%s(%.16e, %.16e)", i && result ? ", " : "", own->scale,
                    own->offset);
    }
    add_new(fields_add(&fields, "start"), spec, 3 * INDENT);
    add_call(call, spec, "result", spec->float_name, true);
    text_add(call, "            let values = ");
    add_results(call, spec, "");
    text_add(call, "];\n");
    text_printf(fields_add(&fields, "inputs"), "%d", spec_input_count(spec));
    text_printf(fields_add(&fields, "outputs"), "%d", spec_result_count(spec));
    template_fill(text, "templates/float_test.rs.in", &fields);
}

void rust_add_tests(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const bool is_full = is_run_in_full(spec);
    const int runs = is_full ? RUNS : FEW_RUNS;
    struct fields fields;
    fields_init(&fields, outcome);
    struct text *spans = fields_add(&fields, "spans"), *start = fields_add(&fields, "start");
    for (int i = 0; i < 2 * spec->arity; i++) {
        const struct span span = span_of(spec, i / 2, is_full || i % 2);
        if (!spec_is_state(spec, i / 2))
            text_printf(spans, "%s(%" PRId64 ", %" PRId64 ")%s", i % 2 ? ", " : "        [",
                        span.first, span.last - span.first + 1, i % 2 ? "],\n" : "");
    }
    text_add(start, spec->setting_count ? "" : "        let _ = codes;\n");
    add_new(start, spec, 2 * INDENT);
    add_calls(fields_add(&fields, "call"), spec);
    add_samples(fields_add(&fields, "samples"), outcome);
    text_printf(fields_add(&fields, "variables"), "%d", spec->arity - spec->state_count);
    text_printf(fields_add(&fields, "outputs"), "%d", spec_result_count(spec));
    text_printf(fields_add(&fields, "results"), "%d",
                spec_result_count(spec) + (spec->cos_name != NULL) +
                    2 * (spec->sincos_name != NULL));
    text_printf(fields_add(&fields, "runs"), "%d_u64", runs);
    text_printf(fields_add(&fields, "turns"), "%d_u64", TURNS);
    text_printf(fields_add(&fields, "multiplier"), "%" PRIu64, MULTIPLIER);
    text_printf(fields_add(&fields, "draw"),
                is_full ? "(run * %d + turn) %% count" : "((seed >> 32) * count) >> 32", TURNS);
    text_printf(fields_add(&fields, "checksum"), "0x%016" PRIX64, checksum_of(outcome, runs));
    if (outcome->floats)
        add_float_test_of(fields_add(&fields, "float_test"), outcome);
    template_fill(text, "templates/test.rs.in", &fields);
}
