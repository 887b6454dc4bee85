/* What is said about a finished design: a summary for people, or JSON for programs. */
#include "core/job.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/version.h"
#include "cost/cost.h"
#include "cost/in_float.h"
#include "graph/truth.h"
#include "kernel/stage/stage.h"

enum { MOST_SHOWN_CODES = 8 }; /* of a tuple in the summary; --json has them all */

/* A scale that was meant the other way up shows here at a glance. */
static void add_unit(struct text *text, const struct format *format, const char *otherwise)
{
    if (format->unit || otherwise)
        text_add_char(text, ' ');
    text_add_printable(text, format->unit ? format->unit : otherwise ? otherwise : "");
}

static void add_domain(struct text *text, const struct spec *spec)
{
    for (int i = 0; i < (spec->lists_inputs ? spec->arity : 1); i++) {
        const struct format *input = &spec->inputs[i];
        if (spec_is_state(spec, i))
            continue;
        text_printf(text, "  %-12s codes %" PRId64 " to %" PRId64 ": ",
                    !i                               ? "domain"
                    : i == spec_argument_count(spec) ? "settings"
                                                     : "",
                    input->min, input->max);
        if (spec->x_is_angle) {
            text_printf(text, "%" PRId64 " per turn\n", spec->period);
            continue;
        }
        text_printf(text, "%s from %.6g to %.6g", spec_input_name(spec, i),
                    format_value(input, (double)input->min),
                    format_value(input, (double)input->max));
        add_unit(text, input, NULL);
        text_add_char(text, '\n');
    }
}

static void add_range(struct text *text, const struct outcome *outcome, int output)
{
    const struct format *format = &outcome->reference->spec->outputs[output].format;
    const struct range results = outcome->verdict.outputs[output].results;
    const double ends[] = {format_value(format, results.lo), format_value(format, results.hi)};
    text_printf(text, "  range        %scodes %.0f to %.0f: values from %s to %s",
                outcome->verdict.is_bound ? "within " : "", results.lo, results.hi,
                figure_below(real_min(ends[0], ends[1]), 6).text,
                figure_above(real_max(ends[0], ends[1]), 6).text);
    add_unit(text, format, NULL);
    text_add_char(text, '\n');
}

static void add_pair_accuracy(struct text *text, const struct outcome *outcome, double units_in_one,
                              const char *unit)
{
    const struct verdict *verdict = &outcome->verdict;

    text_printf(
        text, "  worst error  %s%s LSB (%s %s) %s (%" PRId64 ", %" PRId64 "); all %.0f pairs %s\n",
        verdict->is_bound ? "at most " : "", outcome_error(outcome).text,
        outcome_in_units(outcome, verdict->output.max_error * units_in_one, 3).text, unit,
        verdict->is_bound ? "near" : "at", verdict->worst_pair.y, verdict->worst_pair.x,
        verdict->inputs_checked, verdict->is_bound ? "proved" : "checked");
    if (outcome->reference->clamps)
        text_printf(text, "  shape        clamped to %" PRId64 "\n", outcome->reference->max);
}

static void add_angle_accuracy(struct text *text, const struct outcome *outcome)
{
    add_pair_accuracy(text, outcome, 180 / M_PI, "degrees");
}

static void add_length_accuracy(struct text *text, const struct outcome *outcome)
{
    add_pair_accuracy(text, outcome, 1, "in your units");
}

static void add_output_accuracy(struct text *text, const struct outcome *outcome, int index)
{
    const struct spec *spec = outcome->reference->spec;
    const struct output *output = &spec->outputs[index];
    const struct accuracy *accuracy = &outcome->verdict.outputs[index];
    text_printf(text, "  worst error  at most %s LSB (%s", outcome_error_of(outcome, index).text,
                output_in_units(output, accuracy->max_error, 3).text);
    add_unit(text, &output->format, "in your units");
    text_printf(text, "), proved for %s%s\n", proved_for(spec),
                spec->where_text ? " that meet \"where\"" : "");
    if (limit_varies(output))
        text_printf(text,
                    "  relative     at most %s%%, at the inputs where max_relative_error applies\n",
                    figure_above(100 * accuracy->max_relative_error, 4).text);
    text_printf(text, "  worst seen   %.3f LSB", accuracy->worst_run);
    if (spec->arity <= MOST_SHOWN_CODES && !spec->state_count) {
        text_add(text, " at ");
        tuple_describe(text, spec, &accuracy->worst_tuple);
    }
    text_add_char(text, '\n');
    if (drifting_states(spec))
        text_printf(
            text,
            "  with drift   %.3f LSB seen, in runs of up to %d calls; longer runs may show more\n",
            outcome->state->verdict.with_drift[index], simulation_length(spec) / SEQUENCE_RUNS);
    if (spec->state_count ? accuracy->may_clamp
                          : outcome->program->stages->graph->outputs[index].clamps)
        text_printf(text, "  shape        clamped to %" PRId64 "..%" PRId64 "\n",
                    output->format.min, output->format.max);
}

static void add_several_accuracy(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    for (int i = 0; i < spec_result_count(spec); i++) {
        if (spec->lists_outputs) {
            text_printf(text, "  output       %s\n", spec->outputs[i].format.name);
            add_range(text, outcome, i);
        }
        add_output_accuracy(text, outcome, i);
    }
}

static void add_accuracy(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct verdict *verdict = &outcome->verdict;
    const struct user_points *points = &outcome->user_points;
    text_printf(text, "  worst error  %s LSB (%s", outcome_error(outcome).text,
                outcome_in_units(outcome, verdict->output.max_error, 3).text);
    add_unit(text, &spec->output.format, "in your units");
    text_printf(text, ") at input %" PRId64 "%s; all %.0f inputs checked\n", verdict->worst_input,
                verdict->worst_channel ? " of the cosine" : "", verdict->inputs_checked);
    if (limit_varies(&spec->output))
        text_printf(text,
                    "  relative     at most %s%%, at the inputs where max_relative_error applies\n",
                    figure_above(100 * verdict->output.max_relative_error, 4).text);
    if (points->count)
        text_printf(text,
                    "  your points  within %s LSB (%s in your units) of the %zu in the domain; "
                    "the farthest is (%.9g, %.9g)\n",
                    figure_of_error(points->distance, INFINITY).text,
                    outcome_in_units(outcome, points->distance, 3).text, points->count,
                    mpq_get_d(points->farthest->point->x), mpq_get_d(points->farthest->point->y));
    if (outcome_is_monotonic(outcome))
        text_add(text, "  shape        never steps backwards");
    else
        text_printf(text, "  shape        steps backwards by at most %" PRId64 " LSB",
                    verdict->backstep);
    if (outcome->reference->clamps)
        text_printf(text, "; clamped to %" PRId64 "..%" PRId64, outcome->reference->min,
                    outcome->reference->max);
    text_add_char(text, '\n');
}

/* A table that was read in the wrong way shows here at a glance. */
static void add_tables(struct text *text, const struct spec *spec)
{
    for (size_t i = 0; i < spec->curve_count; i++) {
        const struct table_summary *read = &spec->curves[i]->summary;
        struct text line = {0};
        if (!spec->curves[i]->file)
            continue;
        text_printf(&line, "  read         %s, as %s: x is \"%s\", y is \"%s\"",
                    spec->curves[i]->file, read->shape, read->names[0], read->names[1]);
        text_add_printable(text, line.data);
        text_printf(text, "\n               %zu points, from (%.9g, %.9g) to (%.9g, %.9g)\n",
                    spec->curves[i]->points.count, read->first[0], read->first[1], read->last[0],
                    read->last[1]);
        text_clear(&line);
    }
}

/* A truncation that nobody meant costs flash. */
static void add_source(struct text *text, const struct spec *spec)
{
    const struct lowered_function *read = &spec->lowered;
    if (spec->chip_name)
        text_printf(text, "  target       %s, as the nearest to %s%s\n", spec->target->name,
                    spec->chip_name, spec->allow_int64 ? "" : "; with no 64-bit type");
    if (read->evaluator && *read->function)
        text_printf(text, "  read         %s(); the top of %s.c shows its formula\n",
                    read->function, spec->name);
    static const char *const labels[] = {[REMARK_INPUT] = "input",
                                         [REMARK_TRUNCATION] = "truncates",
                                         [REMARK_ASSUMPTION] = "assumes"};
    for (size_t kind = 0; kind < COUNT_OF(labels); kind++)
        for (size_t i = 0, shown = 0; i < read->remark_count; i++)
            if (read->remarks[i].kind == kind)
                text_printf(text, "  %-12s %s\n", shown++ ? "" : labels[kind],
                            lowered_line(read, &read->remarks[i]));
}

/* Without the padding at its end. */
static int context_bytes(const struct program *program)
{
    const struct function *call = program->functions[program_find(program, ROLE_CALL)];
    int bits = 0;
    for (int i = call->signature.parameter_count; i < call->kernel.input_count; i++)
        bits += type_bits(call->kernel.steps[i].type);
    return bits / 8;
}

static int format_bits(const struct format *format)
{
    return range_magnitude_bits((struct range){(double)format->min, (double)format->max}) +
           (format->min < 0);
}

static const char *const STATE_KINDS[] = {
    [STATE_EXACT] = "exact", [STATE_ROUNDED] = "rounded", [STATE_DRIFTING] = "drifting"};

static void add_states(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        const struct state_verdict *verdict = &outcome->state->verdict;
        const int bytes = type_bits(format->type) / 8;
        text_printf(text, "  %-12s %s from %s to %s", i ? "" : "state", format->name,
                    figure_below(verdict->ranges[i].lo, 6).text,
                    figure_above(verdict->ranges[i].hi, 6).text);
        add_unit(text, format, NULL);
        text_printf(text, ": %d bits in %d byte%s; %s%s\n", format_bits(format), bytes,
                    bytes > 1 ? "s" : "",
                    verdict->kinds[i] == STATE_EXACT     ? "exact"
                    : verdict->kinds[i] == STATE_ROUNDED ? "always within "
                                                         : "each call may add an error of ",
                    verdict->kinds[i] == STATE_EXACT ? ""
                                                     : figure_above(verdict->errors[i], 3).text);
    }
    if (spec->configure_name && !outcome->state->verdict.survives_configure)
        text_printf(text, "  %-12s after %s, the errors are not proved\n", "",
                    spec->configure_name);
}

static void add_states_json(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        const struct state_verdict *verdict = &outcome->state->verdict;
        text_printf(text,
                    "%s{\"name\": \"%s\", \"kind\": \"%s\", \"range\": [%s, %s], \"max_error\": "
                    "%s, \"type\": \"%s\", \"scale\": %.17g, \"bits\": %d, \"bytes\": %d}%s",
                    i ? ", " : ", \"state\": [", format->name, STATE_KINDS[verdict->kinds[i]],
                    figure_below(verdict->ranges[i].lo, 12).text,
                    figure_above(verdict->ranges[i].hi, 12).text,
                    figure_above(verdict->errors[i], 9).text, type_name(format->type),
                    format->scale.value, format_bits(format), type_bits(format->type) / 8,
                    i + 1 == spec->state_count ? "]" : "");
    }
    if (spec->configure_name)
        text_printf(text, ", \"holds_after_configure\": %s",
                    outcome->state->verdict.survives_configure ? "true" : "false");
}

static void add_float_error(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    double most = 0;
    for (int i = 0; i < spec_result_count(spec) && outcome->floats; i++)
        most = real_max(most, outcome->floats->steps[i]);
    if (outcome->floats && !spec->state_count)
        text_printf(text,
                    "  float form   %s rounds its inputs, which adds up to about %.0f LSB; a finer "
                    "input scale lowers that\n",
                    spec->float_name, most);
}

void report_summary(struct text *text, const struct outcome *outcome)
{
    static void (*const accuracies[KIND_COUNT])(struct text *, const struct outcome *) = {
        [KIND_SINUSOID] = add_accuracy,        [KIND_FORMULA] = add_accuracy,
        [KIND_ANGLE] = add_angle_accuracy,     [KIND_LENGTH] = add_length_accuracy,
        [KIND_SEVERAL] = add_several_accuracy,
    };
    const struct spec *spec = outcome->reference->spec;
    const struct program *program = outcome->program;
    const struct classic *c = &outcome->classic;
    const struct price price = cost_estimate(program);
    text_printf(text, "%s: %s", spec->name, method_name(outcome->method));
    if (program->degree || !program->stages)
        text_printf(text, ", degree %d", program->degree);
    text_printf(text, ": %s\n", program->outline);
    if (outcome->passed_over[0])
        text_printf(text, "  not used     %s\n", outcome->passed_over);
    if (outcome->method == METHOD_CLASSIC) {
        text_printf(text, "  polynomial   a5 = %.9f, b5 = %.9f, c5 = %.9f\n", c->a5, c->b5, c->c5);
        text_printf(text, "  exponents    n = %d, p = %d, q = %d, r = %d, a = %d\n", c->n, c->p,
                    c->q, c->r, c->a);
        text_printf(text, "  constants    A1 = %" PRIu64 ", B1 = %" PRIu64 ", C1 = %" PRIu64 "\n",
                    c->A1, c->B1, c->C1);
    }
    add_source(text, spec);
    add_tables(text, spec);
    add_domain(text, spec);
    add_states(text, outcome);
    if (!spec->lists_outputs)
        add_range(text, outcome, 0);
    accuracies[spec->kind](text, outcome);
    add_float_error(text, outcome);
    const int multiplies = cost_multiplies(program);
    text_printf(text,
                "  estimates    %.0f %s and %.0f bytes of flash on %s; %d multiplication%s, %zu "
                "bytes of tables\n",
                price.time, spec->target->time_unit, price.bytes, spec->target->name, multiplies,
                multiplies == 1 ? "" : "s", tables_bytes(&program->tables, spec->target));
    if (spec_has_context(spec))
        text_printf(text, "  init         %.0f %s, once; the context has %d bytes\n",
                    cost_of_init(program), spec->target->time_unit, context_bytes(program));
    struct price soft;
    if (cost_in_float(&soft, spec))
        text_printf(text, "  in float     about %.0f %s and %.0f bytes, with no FPU\n", soft.time,
                    spec->target->time_unit, soft.bytes);
    if (spec->target->avoids_int64 && program_uses_int64(program))
        text_add(text, "  hint         this C has 64-bit arithmetic; setting target may give "
                       "faster C\n");
    if (spec->chip.advice && spec->language == WRITES_C)
        text_printf(text, "  hint         %s\n", spec->chip.advice);
}

static void add_classic(struct text *text, const struct classic *c)
{
    text_printf(text, ", \"coefficients\": {\"a5\": %.17g, \"b5\": %.17g, \"c5\": %.17g}", c->a5,
                c->b5, c->c5);
    text_printf(text, ", \"exponents\": {\"n\": %d, \"p\": %d, \"q\": %d, \"r\": %d, \"a\": %d}",
                c->n, c->p, c->q, c->r, c->a);
    text_printf(text,
                ", \"constants\": {\"A1\": %" PRIu64 ", \"B1\": %" PRIu64 ", \"C1\": %" PRIu64 "}",
                c->A1, c->B1, c->C1);
}

static void add_string(struct text *text, const char *key, const char *value)
{
    text_printf(text, ", \"%s\": ", key);
    text_add_json(text, value);
}

static void add_tables_json(struct text *text, const struct spec *spec)
{
    const char *separator = "";
    text_add(text, ", \"tables\": [");
    for (size_t i = 0; i < spec->curve_count; i++) {
        const struct curve *curve = spec->curves[i];
        const struct table_summary *read = &curve->summary;
        if (!curve->file)
            continue;
        text_printf(text, "%s{\"curve\": \"%s\"", separator, curve->callable.name);
        add_string(text, "file", curve->file);
        add_string(text, "shape", read->shape);
        add_string(text, "x", read->names[0]);
        add_string(text, "y", read->names[1]);
        text_printf(text, ", \"points\": %zu, \"first\": [%.15g, %.15g], \"last\": [%.15g, %.15g]}",
                    curve->points.count, read->first[0], read->first[1], read->last[0],
                    read->last[1]);
        separator = ", ";
    }
    text_add_char(text, ']');
}

static void add_assumptions(struct text *text, const struct lowered_function *read)
{
    text_add(text, ", \"assumes\": [");
    for (size_t i = 0, shown = 0; i < read->remark_count; i++) {
        if (read->remarks[i].kind != REMARK_ASSUMPTION)
            continue;
        text_add(text, shown++ ? ", " : "");
        text_add_json(text, lowered_line(read, &read->remarks[i]));
    }
    text_add_char(text, ']');
}

void warning_describe(struct text *text, const char *config, const struct warning *warning)
{
    text_add_printable(text, warning->place.file ? warning->place.file : config);
    if (warning->place.from_override)
        text_add(text, ": in --set");
    else
        text_printf(text, ":%d", warning->place.line ? warning->place.line : 1);
    text_add(text, ": warning: ");
    text_add_printable(text, warning->cause);
    if (warning->more)
        text_printf(text, " (and %zu more like this)", warning->more);
}

static void add_warnings(struct text *text, const struct job *job)
{
    const struct warnings *lists[] = {&job->spec.warnings, &job->outcome.warnings};
    const char *separator = "";
    text_add(text, ", \"warnings\": [");
    for (size_t list = 0; list < sizeof lists / sizeof(const struct warnings *); list++) {
        for (size_t i = 0; i < lists[list]->count; i++, separator = ", ") {
            struct text line = {0};
            warning_describe(&line, job->request.path, &lists[list]->item[i]);
            text_add(text, separator);
            text_add_json(text, line.data);
            text_clear(&line);
        }
    }
    text_add_char(text, ']');
}

static void add_extent_json(struct text *text, const struct spec *spec,
                            const struct verdict *verdict)
{
    const bool are_named = spec->lists_inputs;
    const struct tuple worst = are_named
                                   ? verdict->output.worst_tuple
                                   : (struct tuple){{verdict->worst_pair.y, verdict->worst_pair.x}};
    text_printf(text, ", \"domain\": %s", are_named ? "[" : "");
    for (int i = 0; i < (are_named ? spec->arity : 1); i++)
        if (!spec_is_state(spec, i))
            text_printf(text, "%s[%" PRId64 ", %" PRId64 "]", i ? ", " : "", spec->inputs[i].min,
                        spec->inputs[i].max);
    text_printf(text, "%s, \"range\": [%.0f, %.0f], \"worst_input\": ", are_named ? "]" : "",
                verdict->output.results.lo, verdict->output.results.hi);
    const bool is_list = are_named || spec->arity > 1;
    if (!is_list)
        text_printf(text, "%" PRId64, verdict->worst_input);
    for (int i = 0; i < spec->arity && is_list; i++)
        text_printf(text, "%s%" PRId64 "%s", i ? ", " : "[", worst.code[i],
                    i + 1 == spec->arity ? "]" : "");
    const char *is_bound = verdict->is_bound ? "true" : "false";
    if (spec->arity > 1 || verdict->is_bound)
        text_printf(text, ", \"error_is_bound\": %s, \"range_is_bound\": %s", is_bound, is_bound);
}

static void add_outputs_json(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    text_add(text, ", \"outputs\": [");
    for (int i = 0; i < spec_result_count(spec); i++) {
        const struct output *output = &spec->outputs[i];
        const struct accuracy *accuracy = &outcome->verdict.outputs[i];
        text_printf(text,
                    "%s{\"name\": \"%s\", \"max_error\": %s, \"max_error_in_units\": %s, "
                    "\"range\": [%.0f, %.0f]",
                    i ? ", " : "", output->format.name ? output->format.name : spec->name,
                    figure_above(accuracy->max_error, 12).text,
                    output_in_units(output, accuracy->max_error, 9).text, accuracy->results.lo,
                    accuracy->results.hi);
        if (limit_varies(output))
            text_printf(text, ", \"max_relative_error\": %s",
                        figure_above(accuracy->max_relative_error, 12).text);
        for (int j = 0; j < spec->arity && spec->lists_outputs; j++)
            text_printf(text, "%s%" PRId64 "%s", j ? ", " : ", \"worst_input\": [",
                        accuracy->worst_tuple.code[j], j + 1 == spec->arity ? "]" : "");
        text_add_char(text, '}');
    }
    text_add_char(text, ']');
}

void report_json(struct text *text, const struct job *job)
{
    const struct outcome *outcome = &job->outcome;
    const struct spec *spec = outcome->reference->spec;
    const struct program *program = outcome->program;
    const struct verdict *verdict = &outcome->verdict;
    const struct price price = cost_estimate(program);
    text_printf(text, "{\"name\": \"%s\", \"version\": \"" FPGEN_VERSION "\"", spec->name);
    add_string(text, "function", spec->output.function_text);
    add_string(text, "method", method_name(outcome->method));
    add_string(text, "form", program->outline);
    if (outcome->passed_over[0])
        add_string(text, "passed_over", outcome->passed_over);
    text_printf(text, ", \"max_error\": %s, \"max_error_in_units\": %s",
                figure_above(verdict->output.max_error, 12).text,
                outcome_in_units(outcome, verdict->output.max_error, 9).text);
    add_extent_json(text, spec, verdict);
    add_outputs_json(text, outcome);
    add_states_json(text, outcome);
    if (limit_varies(&spec->output))
        text_printf(text, ", \"max_relative_error\": %s",
                    figure_above(verdict->output.max_relative_error, 12).text);
    if (outcome->user_points.count)
        text_printf(text, ", \"points\": %zu, \"max_point_distance\": %s",
                    outcome->user_points.count,
                    figure_above(outcome->user_points.distance, 9).text);
    text_printf(text, ", \"inputs_checked\": %.0f, \"calls_run\": %" PRIu64,
                verdict->inputs_checked, verdict->calls_run);
    if (!program->stages)
        text_printf(text, ", \"max_backward_step\": %" PRId64, verdict->backstep);
    text_printf(text, ", \"clamped\": %s", outcome->reference->clamps ? "true" : "false");
    text_printf(text, ", \"degree\": %d, \"multiplies\": %d, \"table_bytes\": %zu", program->degree,
                cost_multiplies(program), tables_bytes(&program->tables, spec->target));
    text_printf(text,
                ", \"estimates\": {\"target\": \"%s\", \"time\": %.0f, \"time_unit\": \"%s\", "
                "\"flash\": %.0f}",
                spec->target->name, price.time, spec->target->time_unit, price.bytes);
    if (spec_has_context(spec))
        text_printf(text, ", \"init\": {\"time\": %.0f, \"context_bytes\": %d}",
                    cost_of_init(program), context_bytes(program));
    struct price soft;
    if (cost_in_float(&soft, spec))
        text_printf(text, ", \"soft_float\": {\"time\": %.0f, \"flash\": %.0f}", soft.time,
                    soft.bytes);
    if (outcome->method == METHOD_CLASSIC)
        add_classic(text, &outcome->classic);
    add_tables_json(text, spec);
    add_assumptions(text, &spec->lowered);
    add_warnings(text, job);
    text_add(text, "}\n");
}
