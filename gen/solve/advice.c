#include "solve/advice.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "cost/cost.h"
#include "cost/in_float.h"
#include "graph/graph.h"

/* A share of the usual budget. Any design will do here, and the first comes early. */
#define ADVICE_EFFORT 0.2

enum {
    LARGE_TABLE_BYTES = 4096, /* an eighth of the flash of an ATmega328P */
    AMPLE_TABLE_BYTES = 1 << 20,
};

/* Unlike correct rounding, this leaves every input some room. */
#define NEARLY_ROUNDED 0.502

/* As bits. */
enum relaxation {
    RELAX_TABLE_CAP = 1,
    RELAX_TARGET = 2,
    RELAX_OPTIMIZE = 4,
    RELAX_INT64 = 8,
    RELAX_MONOTONIC = 16,
    RELAX_LAST = RELAX_MONOTONIC,
};

/* Relaxes some demands, and returns those that the spec did make. */
static unsigned relax(struct spec *spec, unsigned demands)
{
    const struct spec was = *spec;
    const int64_t reach = was.target->table_reach;
    if (demands & RELAX_TABLE_CAP && spec_table_cap(spec) < AMPLE_TABLE_BYTES)
        spec->max_table_bytes = AMPLE_TABLE_BYTES;
    if (demands & RELAX_TARGET && reach && reach < spec_table_cap(spec))
        spec->target = target_at(0);
    if (demands & RELAX_OPTIMIZE)
        spec->optimize = OPTIMIZE_SIZE;
    spec->allow_int64 |= (demands & RELAX_INT64) != 0;
    spec->monotonic &= !(demands & RELAX_MONOTONIC);
    return (spec->max_table_bytes != was.max_table_bytes ? RELAX_TABLE_CAP : 0U) |
           (spec->target != was.target ? RELAX_TARGET : 0U) |
           (spec->optimize != was.optimize ? RELAX_OPTIMIZE : 0U) |
           (spec->allow_int64 != was.allow_int64 ? RELAX_INT64 : 0U) |
           (spec->monotonic != was.monotonic ? RELAX_MONOTONIC : 0U);
}

static void describe(struct text *fix, unsigned demands, size_t table_bytes)
{
    static const char *const words[] = {
        "max_table_bytes to ", "target to generic, which can address a larger table",
        "optimize to size", "allow_int64 to true", "monotonic to false"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (demands >> i & 1)
            text_printf(fix, "%s%s", demands & low_mask((int)i) ? " and " : "set ", words[i]);
        /* The search needs some room above what it will use. */
        if (demands & RELAX_TABLE_CAP && !i)
            text_printf(fix, "%" PRId64, bit(bit_length(table_bytes)));
    }
}

struct advice_run {
    bool found;
    double error;
    size_t table_bytes;
};

static struct advice_run attempt(const struct variant *variant, int output, struct effort effort)
{
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    struct advice_run result = {.found = solve_by_search(outcome, &variant->reference, effort)};
    if (result.found) {
        result.error = outcome->verdict.outputs[output].max_error;
        result.table_bytes = tables_bytes(&outcome->program->tables, variant->spec.target);
    }
    outcome_clear(outcome);
    free(outcome);
    return result;
}

/* Whether relaxing these demands together gives a design with tables of at most `bytes`. */
static bool helps(struct text *fix, const struct reference *reference, struct effort effort,
                  size_t bytes, unsigned demands)
{
    struct variant variant;
    variant_init(&variant, reference);
    demands = relax(&variant.spec, demands);
    const struct advice_run result =
        demands ? attempt(&variant, 0, effort) : (struct advice_run){0};
    if (result.found && result.table_bytes <= bytes)
        describe(fix, demands, result.table_bytes);
    return fix->length > 0;
}

/* Tries each of some demands alone, and then all together. */
static bool find_relaxation(struct text *fix, const struct reference *reference,
                            struct effort effort, size_t bytes, unsigned demands)
{
    for (unsigned one = 1; one <= RELAX_LAST; one *= 2)
        if (helps(fix, reference, effort, bytes, demands & one))
            return true;
    struct spec all = *reference->spec;
    return !is_power_of_two(relax(&all, demands)) && helps(fix, reference, effort, bytes, demands);
}

/* What is left when no key has helped. It has not been tried. */
static const char *last_resort(const struct spec *spec)
{
    static const char of_domain[] = "try a narrower domain, with input.min and input.max",
                      of_pairs[] = "try a narrower input.type, or a smaller scale for the output";
    static const char *const resorts[KIND_COUNT] = {
        [KIND_SINUSOID] = of_domain,
        [KIND_FORMULA] = of_domain,
        [KIND_ANGLE] = of_pairs,
        [KIND_LENGTH] = of_pairs,
        [KIND_SEVERAL] = "narrow an input's min or max, or leave that region out with \"where\"",
        [KIND_STATE] = "raise max_error or a state's max_drift, or narrow an input or a setting"};
    return resorts[spec->kind];
}

/* From an output's least true value to its greatest, in codes. */
static double reference_length(const struct reference *reference, int output)
{
    if (!output)
        return reference->hi - reference->lo;
    const struct format *format = &reference->spec->outputs[output].format;
    const struct bounds seen = reference->source == SOURCE_GRAPHS
                                   ? reference->of.graphs->graph[0]->outputs[output].seen
                                   : (struct bounds){(double)format->min, (double)format->max};
    return seen.hi - seen.lo;
}

/* Raises an output's `limit` until it gives a design with tables of at most `bytes`. */
static struct advice_run raise_limit(double *limit, const struct reference *reference, int output,
                                     struct effort effort, size_t bytes)
{
    struct variant variant;
    variant_init(&variant, reference);
    variant.spec.max_table_bytes = i64_min(spec_table_cap(reference->spec), (int64_t)bytes);
    struct advice_run result = {0};
    *limit = reference->spec->outputs[output].max_error.value;
    /* Each step is longer than the last, so that seven reach any error at all. */
    for (int step = 0; !result.found && *limit <= reference_length(reference, output); step++) {
        *limit = *limit == 0.5
                     ? NEARLY_ROUNDED
                     : floor(real_max(*limit * power_of_two(1 << int_max(0, step - 1)), 1));
        step -= *limit == NEARLY_ROUNDED;
        variant.spec.outputs[output].max_error = (struct constant){.value = *limit};
        result = attempt(&variant, output, effort);
    }
    return result;
}

void advise_on_failure(const struct reference *reference, int output, struct effort effort,
                       struct problem *problem)
{
    const struct spec *spec = reference->spec;
    /* A state's limit follows from those of the results. */
    output = output < spec_result_count(spec) ? output : 0;
    const struct output *own = &spec->outputs[output];
    struct text fix = {0}, key = {0}, subject = {0};
    double limit = 0;
    effort.share = ADVICE_EFFORT;
    if (spec->lists_outputs) {
        text_printf(&key, "outputs.%s.", own->format.name);
        text_printf(&subject, " for %s", output_title(own).text);
    }
    const bool has_other =
        find_relaxation(&fix, reference, effort, SIZE_MAX,
                        RELAX_TABLE_CAP | RELAX_TARGET | RELAX_INT64 | RELAX_MONOTONIC);
    const struct advice_run looser = raise_limit(&limit, reference, output, effort, UINT32_MAX);
    /* A limit that any result would meet is no advice. */
    if (looser.found && 2 * limit < reference_length(reference, output)) {
        problem_set(problem, STATUS_UNMET, own->max_error_place,
                    "no design was found%s within max_error %.10g; with max_error %.10g, the best "
                    "error reached is %s LSB",
                    text_string(&subject), own->max_error.value, limit,
                    figure_of_error(looser.error, limit).text);
        text_printf(&fix, "%sraise %smax_error to %.10g", has_other ? ", or " : "",
                    text_string(&key), limit);
    } else {
        problem_set(problem, STATUS_UNMET, own->max_error_place,
                    "no design was found%s within max_error %.10g, or within any larger limit %s",
                    text_string(&subject), own->max_error.value,
                    spec->lists_outputs ? "for it alone" : "that is of use");
    }
    problem_set_fix(problem, "%s", fix.length ? fix.data : last_resort(spec));
    text_clear(&fix);
    text_clear(&key);
    text_clear(&subject);
}

void advise_on_tables(struct outcome *outcome, struct effort effort)
{
    const struct reference *reference = outcome->reference;
    const size_t bytes = tables_bytes(&outcome->program->tables, reference->spec->target);
    if (bytes <= LARGE_TABLE_BYTES)
        return;
    effort = (struct effort){ADVICE_EFFORT, 0, effort.progress};
    struct text fix = {0};
    double limit = 0;
    if (!find_relaxation(&fix, reference, effort, bytes / 2,
                         RELAX_OPTIMIZE | RELAX_INT64 | RELAX_MONOTONIC) &&
        raise_limit(&limit, reference, 0, effort, bytes / 2).found &&
        4 * limit < reference->hi - reference->lo)
        text_printf(&fix, "raise max_error to %.10g", limit);
    warnings_add(&outcome->warnings, reference->spec->output.function_place,
                 "the tables take %zu bytes; to make them at least 50%% smaller, %s", bytes,
                 fix.length ? fix.data : last_resort(reference->spec));
    text_clear(&fix);
}

void advise_on_speed(struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct price own = cost_estimate(outcome->program);
    struct price soft;
    if (!cost_in_float(&soft, spec) || own.time <= soft.time)
        return;
    struct text fix = {0};
    if (spec->optimize == OPTIMIZE_SIZE)
        text_add(&fix, "\"optimize\": \"speed\", ");
    if (!spec->allow_division && spec->target->divide.time > 0)
        text_add(&fix, "\"allow_division\": true, ");
    warnings_add(
        &outcome->warnings, spec->output.function_place,
        "this C takes about %.0f %s, and the same formula in float only about %.0f; to make "
        "it faster, try %sa larger max_error or max_relative_error, or a narrower min and max for "
        "each input",
        own.time, spec->target->time_unit, soft.time, text_string(&fix));
    text_clear(&fix);
}
