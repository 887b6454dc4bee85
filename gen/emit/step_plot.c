/* NAME_error.svg for a routine with state: its first result's response to a step, and the error of
 * that. */
#include "emit/chart.h"

#include <stdlib.h>

#include "base/memory.h"
#include "emit/wording.h"
#include "graph/truth.h"

/* templates/plot.svg.in draws its frames at the same places. */
enum { UPPER_TOP = 64, LOWER_TOP = 304 };
enum { LEAST_CALLS = 20, MOST_COLUMNS = 600 };

#define STEP_SHARE 0.75 /* of the way from rest to the further end of the domain */
#define SETTLED 0x1p-12 /* of the response's height */

struct step_response {
    struct tuple rest, step;
    int count; /* of calls */
    double *results, *truths;
};

/* Each input rests nearest to 0, and each setting is in the middle of its domain. */
static struct tuple tuple_at_rest(const struct spec *spec)
{
    struct tuple tuple = {0};
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        tuple.code[i] = spec_is_setting(spec, i) ? format->min + (format->max - format->min) / 2
                        : spec_is_state(spec, i)
                            ? spec->states[i - spec_input_count(spec)].initial_code
                            : (int64_t)real_clamp(format->offset.value, (double)format->min,
                                                  (double)format->max);
    }
    return tuple_promised_near(spec, &tuple);
}

/* The step lasts for `half` calls, and then the input is at rest for as many. */
static void respond(struct step_response *r, const struct outcome *outcome, int half, int calls)
{
    struct simulation *s = memory_new(1, sizeof *s);
    simulation_start(s, outcome->reference->spec, outcome->program, &outcome->state->verdict,
                     &r->rest);
    for (r->count = 0;
         r->count < calls && simulation_call(s, r->count < half ? &r->step : &r->rest) == CALL_MADE;
         r->count++) {
        r->results[r->count] = (double)s->results[0];
        r->truths[r->count] = s->truths[0];
    }
    free(s);
}

static struct range range_of(const double *values, int count)
{
    struct range range = {values[0], values[0]};
    for (int i = 1; i < count; i++)
        range = range_with(range, values[i]);
    return range;
}

/* A dead band shows only once the true response has come to rest. */
static void find_response(struct step_response *r, const struct outcome *outcome, int most)
{
    const struct format *first = &outcome->reference->spec->input;
    r->step = r->rest = tuple_at_rest(outcome->reference->spec);
    const int64_t at = r->rest.code[0],
                  far = first->max - at >= at - first->min - 1 ? first->max : first->min;
    r->step.code[0] += (int64_t)round(STEP_SHARE * (double)(far - at));
    respond(r, outcome, most / 2, most / 2);
    const struct range all = range_of(r->truths, r->count);
    int settled = r->count;
    while (settled > 0 &&
           fabs(r->truths[settled - 1] - r->truths[r->count - 1]) <= SETTLED * (all.hi - all.lo))
        settled--;
    const int half = int_min(int_max(settled + settled / 2, LEAST_CALLS), most / 2);
    respond(r, outcome, half, 2 * half);
}

/* Each column has the least and the most of its calls. */
static int to_columns(struct range *columns, const double *values, int count)
{
    const int used = int_max(int_min(count, MOST_COLUMNS), 2);
    for (int i = 0; i < used; i++) {
        const int first = i * count / used;
        columns[i] = range_of(values + first, int_max((i + 1) * count / used - first, 1));
    }
    return used;
}

static void add_curves(struct fields *fields, struct text *ticks, const struct output *output,
                       const struct step_response *r)
{
    const struct format *format = &output->format;
    const struct range codes =
        range_union(range_of(r->results, r->count), range_of(r->truths, r->count));
    const double room = real_max((codes.hi - codes.lo) / 20, 0.5), scale = format->scale.value,
                 offset = format->offset.value;
    const double a = (codes.lo - room - offset) / scale, b = (codes.hi + room - offset) / scale;
    const struct axis axis = {{real_min(a, b), real_max(a, b)}, UPPER_TOP + HEIGHT, UPPER_TOP};
    struct range columns[MOST_COLUMNS];
    struct text *truth = fields_add(fields, "points");
    add_ticks(ticks, &axis, TICKS_UP, UPPER_TOP);
    int used = to_columns(columns, r->results, r->count);
    add_band(fields_add(fields, "function"), columns, used, &axis, scale, offset);
    used = to_columns(columns, r->truths, r->count);
    text_add(
        truth,
        "<path fill=\"none\" stroke=\"#d35400\" stroke-dasharray=\"2 7\" stroke-width=\"3\" d=\"");
    for (int i = 0; i < used; i++)
        text_printf(truth, "%c%.1f %.1f%s", i ? 'L' : 'M', LEFT + (double)WIDTH * i / (used - 1),
                    axis_place(&axis, (columns[i].lo / 2 + columns[i].hi / 2 - offset) / scale),
                    i % 8 == 7 ? "\n" : "");
    text_add(truth, "\"/>\n");
}

/* It turns the results into their errors, as shares of the limit where that varies. */
static void add_errors(struct fields *fields, struct text *ticks, const struct output *output,
                       struct step_response *r)
{
    const struct axis axis =
        add_limits(fields_add(fields, "limits"), ticks,
                   limit_varies(output) ? 1 : real_min(least_limit(output), 0x1p33), LOWER_TOP);
    struct range columns[MOST_COLUMNS];
    int worst = 0;
    for (int i = 0; i < r->count; i++) {
        r->results[i] = (r->results[i] - r->truths[i]) /
                        (limit_varies(output) ? limit_at(output, r->truths[i]) : 1);
        worst = fabs(r->results[i]) > fabs(r->results[worst]) ? i : worst;
    }
    const int used = to_columns(columns, r->results, r->count);
    add_band(fields_add(fields, "error"), columns, used, &axis, 1, 0);
    text_printf(fields_add(fields, "worst"), "cx=\"%.1f\" cy=\"%.1f\"",
                LEFT + (double)WIDTH * worst / int_max(r->count - 1, 1),
                axis_place(&axis, r->results[worst]));
    text_printf(fields_add(fields, "caption"),
                "Above: %s (line) and its true value (dots). Below: the error %s, its limit "
                "(dashed), and the worst here (circled)",
                output->format.name ? output->format.name : "the result",
                limit_varies(output) ? "as a share of the limit" : "in LSB");
}

void write_step_plot(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const int most = simulation_length(spec);
    struct step_response r = {.results = memory_new((size_t)most, sizeof(double)),
                              .truths = memory_new((size_t)most, sizeof(double))};
    struct fields fields;
    chart_begin(&fields, outcome);
    find_response(&r, outcome, most);
    struct text *ticks = fields_add(&fields, "ticks");
    const struct axis across = {{1, int_max(r.count, 2)}, LEFT, LEFT + WIDTH};
    add_ticks(ticks, &across, TICKS_ACROSS_UNLABELLED, UPPER_TOP);
    add_ticks(ticks, &across, TICKS_ACROSS, LOWER_TOP);
    text_printf(fields_add(&fields, "input"),
                "calls, while %s steps from code %.0f to %.0f and back%s", spec_input_name(spec, 0),
                (double)r.rest.code[0], (double)r.step.code[0],
                spec->setting_count ? ", with each setting in the middle of its domain" : "");
    add_curves(&fields, ticks, &spec->output, &r);
    add_errors(&fields, ticks, &spec->output, &r);
    template_fill(text, "templates/plot.svg.in", &fields);
    free(r.results);
    free(r.truths);
}
