/* --explore: the real search under several settings, less the results that another beats. */
#include "core/job.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "cost/cost.h"
#include "solve/advice.h"

enum {
    ERRORS = 5,
    AIMS = 3,
    TRIALS = ERRORS * AIMS,
    MOST_OVERRIDES = 3 + MAX_OUTPUTS,
    OVERRIDE_SIZE = 112
};

#define MOST_RELATIVE 0.25 /* a larger error is of no use */

struct trial {
    char overrides[MOST_OVERRIDES][OVERRIDE_SIZE];
    size_t override_count;
    struct variant variant; /* what those overrides give */
    bool found;
    double error, limit; /* in LSB, or relative where the config's limit is */
    double absolute_error;
    struct price price;
    size_t table_bytes;
};

struct exploration {
    const struct job *job;
    bool is_json;
    bool measures; /* the error; on a wide domain that would take minutes, so its limit stands in */

    struct trial trials[TRIALS];
    size_t count;
};

/* The first output gets the limit. That of each other grows by the same factor. */
static void vary_limit(struct trial *trial, const struct spec *spec, int index, double limit)
{
    const struct output *given = &spec->outputs[index];
    struct output *output = &trial->variant.spec.outputs[index];
    const bool is_relative = limit_varies(given);
    struct constant *own = is_relative ? &output->max_relative_error : &output->max_error;
    const double first =
        (limit_varies(&spec->output) ? spec->output.max_relative_error : spec->output.max_error)
            .value;
    const double scaled = own->value * limit / first;
    if (index)
        limit = is_relative ? real_min(scaled, real_max(own->value, MOST_RELATIVE))
                            : real_max(scaled, real_min(own->value, 1));
    char typed[32];
    (void)snprintf(typed, sizeof typed, "%.10g", limit);
    if (limit != own->value || is_relative)
        *own = (struct constant){.value = strtod(typed, NULL)};
    (void)snprintf(trial->overrides[trial->override_count++], OVERRIDE_SIZE,
                   "%s%.44s%smax_%serror=%s", spec->lists_outputs ? "outputs." : "",
                   spec->lists_outputs ? given->format.name : "", spec->lists_outputs ? "." : "",
                   is_relative ? "relative_" : "", typed);
}

static void plan_trial(struct trial *trial, const struct job *job, double limit, int aim)
{
    const struct spec *spec = &job->spec;
    const bool speed = aim > 0;
    variant_init(&trial->variant, &job->reference);
    struct spec *varied = &trial->variant.spec;
    for (int i = 0; i < spec_result_count(spec); i++)
        vary_limit(trial, spec, i, limit);
    varied->optimize = speed ? OPTIMIZE_SPEED : OPTIMIZE_SIZE;
    if (aim == 2)
        varied->max_table_bytes = i64_min(spec_table_cap(spec) / 4, 128);
    trial->limit = limit;
    (void)snprintf(trial->overrides[trial->override_count++], OVERRIDE_SIZE, "optimize=%s",
                   speed ? "speed" : "size");
    if (aim == 2)
        (void)snprintf(trial->overrides[trial->override_count++], OVERRIDE_SIZE,
                       "max_table_bytes=%d", (int)varied->max_table_bytes);
    if (spec->methods[0] != METHOD_SEARCH)
        (void)snprintf(trial->overrides[trial->override_count++], OVERRIDE_SIZE, "method=search");
}

static void plan_trials(struct exploration *e)
{
    const struct spec *spec = &e->job->spec;
    const double asked = spec->output.max_error.value, base = real_max(asked, 1);
    const double limits[ERRORS] = {asked > 1 ? real_max(1, asked / 8) : 0.5 + (asked == 0.5) * 0.5,
                                   asked, 2 * base, 8 * base, 64 * base};
    const double rate = spec->output.max_relative_error.value,
                 rates[ERRORS] = {rate / 8, rate, 2 * rate, 8 * rate, 64 * rate};
    for (int i = 0; i < ERRORS && limit_varies(&spec->output); i++)
        for (int aim = 0; aim < AIMS && (i < 2 || rates[i] < MOST_RELATIVE); aim++)
            plan_trial(&e->trials[e->count++], e->job, rates[i], aim);
    for (int i = 0; i < ERRORS && !limit_varies(&spec->output); i++)
        for (int aim = 0;
             aim < AIMS && (i < 2 || 4 * limits[i] < e->job->reference.hi - e->job->reference.lo);
             aim++)
            plan_trial(&e->trials[e->count++], e->job, limits[i], aim);
}

static bool run_trial(void *exploration, int64_t index)
{
    struct exploration *e = exploration;
    struct trial *trial = &e->trials[index];
    const struct progress silent = {0};
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    trial->found = solve_by_search(outcome, &trial->variant.reference,
                                   (struct effort){1, e->measures, &silent});
    if (trial->found) {
        trial->price = cost_estimate(outcome->program);
        const struct reference *reference = &trial->variant.reference;
        const struct spec *spec = reference->spec;
        trial->absolute_error = e->measures ? outcome->verdict.output.max_error
                                            : real_max(limit_at(&spec->output, reference->lo),
                                                       limit_at(&spec->output, reference->hi));
        trial->error = !e->measures                  ? trial->limit
                       : limit_varies(&spec->output) ? outcome->verdict.output.max_relative_error
                                                     : trial->absolute_error;
        trial->table_bytes = tables_bytes(&outcome->program->tables, e->job->spec.target);
    }
    outcome_clear(outcome);
    free(outcome);
    return true;
}

static bool is_beaten(const struct exploration *e, const struct trial *trial)
{
    for (const struct trial *other = e->trials; other < e->trials + e->count; other++) {
        const bool as_good = other->found && other->error <= trial->error &&
                             other->price.time <= trial->price.time &&
                             other->price.bytes <= trial->price.bytes;
        if (as_good &&
            (other < trial || other->error < trial->error ||
             other->price.time < trial->price.time || other->price.bytes < trial->price.bytes))
            return true;
    }
    return false;
}

static void add_row(struct text *text, const struct exploration *e, const struct trial *trial,
                    bool is_first)
{
    const double in_units = trial->absolute_error / fabs(e->job->spec.output.format.scale.value);
    const bool is_relative = limit_varies(&e->job->spec.output);
    if (e->is_json) {
        text_add(text, is_first ? "{" : ", {");
        if (is_relative)
            text_printf(text, "\"max_relative_error\": %s, ", figure_above(trial->error, 12).text);
        text_printf(text,
                    "\"max_error\": %s, \"max_error_in_units\": %s, \"time\": %.0f, "
                    "\"flash\": %.0f, \"table_bytes\": %zu, \"set\": [",
                    figure_above(trial->absolute_error, 12).text, figure_above(in_units, 9).text,
                    trial->price.time, trial->price.bytes, trial->table_bytes);
    } else {
        text_add_char(text, e->measures ? ' ' : '<');
        if (is_relative)
            text_printf(text, "%10s", figure_above(100 * trial->error, 4).text);
        else
            text_printf(text, "%10s", figure_of_error(trial->error, trial->limit).text);
        text_printf(text, "  %10s  %12.0f  %6.0f  %6zu ", figure_above(in_units, 3).text,
                    trial->price.time, trial->price.bytes, trial->table_bytes);
    }
    for (size_t i = 0; i < trial->override_count; i++) {
        if (e->is_json)
            text_printf(text, "%s\"%s\"", i ? ", " : "", trial->overrides[i]);
        else
            text_printf(text, " --set %s", trial->overrides[i]);
    }
    text_add(text, e->is_json ? "]}" : "\n");
}

bool job_explore(struct text *text, const struct job *job, bool is_json,
                 const struct progress *progress, struct problem *problem)
{
    const struct spec *spec = &job->spec;
    const int64_t span = spec->input.max - spec->input.min;
    const double inputs = is_power_of_two(spec->period)
                              ? (double)i64_min(span, spec->period)
                              : (double)span * (double)(spec->arity > 1 ? span : 1);
    struct exploration e = {job, is_json,
                            .measures = inputs <= 0x1p24 && job->reference.source != SOURCE_GRAPHS};
    plan_trials(&e);
    (void)parallel_for(&(struct parallel_loop){(int64_t)e.count, job->request.jobs, &e,
                                               .run = run_trial, .progress = progress,
                                               .activity = "exploring"});
    if (is_json)
        text_printf(text,
                    "{\"name\": \"%s\", \"target\": \"%s\", \"time_unit\": \"%s\", "
                    "\"errors_measured\": %s, \"trade_offs\": [",
                    spec->name, spec->target->name, spec->target->time_unit,
                    e.measures ? "true" : "false");
    else
        text_printf(text,
                    "%s on %s: %s and flash are estimates\n%11s  %10s  %12s  %6s  %6s  to select\n",
                    spec->name, spec->target->name, spec->target->time_unit,
                    limit_varies(&spec->output) ? "error, %" : "error, LSB", "your units",
                    spec->target->time_unit, "flash", "table");
    size_t rows = 0;
    for (size_t i = 0; i < e.count; i++)
        if (e.trials[i].found && !is_beaten(&e, &e.trials[i]))
            add_row(text, &e, &e.trials[i], rows++ == 0);
    text_add(text, is_json ? "]}\n" : "");
    if (!rows)
        advise_on_failure(&job->reference, 0, (struct effort){1, job->request.jobs, progress},
                          problem);
    return rows > 0;
}
