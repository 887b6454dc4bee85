#include "solve/advice.h"

#include <stdlib.h>

#include "base/memory.h"

/* A share of the usual budget. Any design will do here, and the first comes early. */
#define ADVICE_EFFORT 0.2

enum {
    LARGE_TABLE_BYTES = 4096, /* an eighth of the flash of an ATmega328P */
    AMPLE_TABLE_BYTES = 1 << 20,
};

/* Unlike correct rounding, this leaves every input some room. */
#define NEARLY_ROUNDED 0.502

enum relaxation { RELAX_TABLE_CAP, RELAX_TARGET, RELAX_OPTIMIZE, RELAX_INT64, RELAX_MONOTONIC };

/* Relaxes one demand, and says how; NULL if the spec does not make it. */
static const char *relax(struct spec *spec, enum relaxation which)
{
    const struct spec was = *spec;
    switch (which) {
    case RELAX_TABLE_CAP:
        spec->max_table_bytes = AMPLE_TABLE_BYTES;
        return spec_table_room(&was) < spec_table_room(spec) ? "raise max_table_bytes" : NULL;
    case RELAX_TARGET:
        spec->target = target_at(0);
        return spec_table_room(&was) < spec_table_room(spec)
                   ? "choose a target that can address a larger table"
                   : NULL;
    case RELAX_OPTIMIZE:
        spec->optimize = OPTIMIZE_SIZE;
        return was.optimize == OPTIMIZE_SIZE ? NULL : "set optimize to size";
    case RELAX_INT64:
        spec->allow_int64 = true;
        return was.allow_int64 ? NULL : "set allow_int64 to true";
    default:
        spec->monotonic = false;
        return was.monotonic ? "set monotonic to false" : NULL;
    }
}

struct attempt {
    bool found;
    double error;
    size_t table_bytes;
};

static struct attempt attempt(const struct variant *variant, struct effort effort)
{
    struct outcome *outcome = memory_new(1, sizeof *outcome);
    struct attempt result = {.found = solve_by_search(outcome, &variant->reference, effort)};
    if (result.found) {
        result.error = outcome->verdict.max_error;
        result.table_bytes = tables_bytes(&outcome->program->tables, variant->spec.target);
    }
    program_free(outcome->program);
    free(outcome);
    return result;
}

/* The words for the first relaxation that gives a design with tables of at most `bytes`, or NULL.
 */
static const char *find_relaxation(const struct reference *reference, struct effort effort,
                                   size_t bytes, const enum relaxation *relaxations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct variant variant;
        variant_init(&variant, reference);
        const char *words = relax(&variant.spec, relaxations[i]);
        const struct attempt result = words ? attempt(&variant, effort) : (struct attempt){0};
        if (result.found && result.table_bytes <= bytes)
            return words;
    }
    return NULL;
}

/* Raises `limit` until it gives a design with tables of at most `bytes`. */
static struct attempt raise_limit(double *limit, const struct reference *reference,
                                  struct effort effort, size_t bytes)
{
    struct variant variant;
    variant_init(&variant, reference);
    variant.spec.max_table_bytes = i64_min(spec_table_cap(reference->spec), (int64_t)bytes);
    struct attempt result = {0};
    *limit = reference->spec->max_error.value;
    /* Each step is longer than the last, so that seven reach any error at all. */
    for (int step = 0; !result.found && *limit <= reference->hi - reference->lo; step++) {
        *limit = *limit == 0.5
                     ? NEARLY_ROUNDED
                     : floor(real_max(*limit * power_of_two(1 << int_max(0, step - 1)), 1));
        step -= *limit == NEARLY_ROUNDED;
        variant.spec.max_error = (struct constant){.value = *limit};
        result = attempt(&variant, effort);
    }
    return result;
}

void advise_on_failure(const struct reference *reference, struct effort effort,
                       struct problem *problem)
{
    static const enum relaxation relaxations[] = {RELAX_TABLE_CAP, RELAX_TARGET, RELAX_INT64,
                                                  RELAX_MONOTONIC};
    effort.share = ADVICE_EFFORT;
    const double asked = reference->spec->max_error.value;
    const char *other =
        find_relaxation(reference, effort, SIZE_MAX, relaxations, COUNT_OF(relaxations));
    double limit = 0;
    const struct attempt looser = raise_limit(&limit, reference, effort, UINT32_MAX);
    if (looser.found) {
        problem_set(problem, STATUS_UNMET, reference->spec->max_error_place,
                    "no design was found within max_error %.10g; the best error reached is %s LSB",
                    asked, figure_of_error(looser.error, limit).text);
        problem_set_fix(problem, "%s%sraise max_error to %.10g", other ? other : "",
                        other ? ", or " : "", limit);
    } else {
        problem_set(problem, STATUS_UNMET, reference->spec->max_error_place,
                    "no design was found within max_error %.10g, nor within any other", asked);
        problem_set_fix(problem, "%s",
                        other ? other
                              : "narrow input.min and input.max, or relax monotonic, allow_int64 "
                                "and max_table_bytes together");
    }
}

void advise_on_tables(struct outcome *outcome, struct effort effort)
{
    const struct reference *reference = outcome->reference;
    static const enum relaxation relaxations[] = {RELAX_OPTIMIZE, RELAX_INT64, RELAX_MONOTONIC};
    const size_t bytes = tables_bytes(&outcome->program->tables, reference->spec->target);
    if (bytes <= LARGE_TABLE_BYTES)
        return;
    effort = (struct effort){ADVICE_EFFORT, 0, effort.progress};
    const char *other =
        find_relaxation(reference, effort, bytes / 2, relaxations, COUNT_OF(relaxations));
    struct text fix = {0};
    double limit = 0;
    if (other)
        text_add(&fix, other);
    else if (raise_limit(&limit, reference, effort, bytes / 2).found &&
             4 * limit < reference->hi - reference->lo)
        text_printf(&fix, "raise max_error to %.10g", limit);
    else
        text_add(&fix, "narrow input.min and input.max, as no useful max_error helps");
    warnings_add(&outcome->warnings, reference->spec->function_place,
                 "the tables take %zu bytes; to halve them or better, %s", bytes, fix.data);
    text_clear(&fix);
}
