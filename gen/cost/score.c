#include "cost/score.h"

#include "cost/cost.h"

/*
 * On a target that avoids 64-bit types, code with one must be this much cheaper than code without.
 * It is more than a 16-bit function costs in all, and less than the tables that stand in for 64
 * bits where the accuracy calls for them.
 */
#define INT64_HANDICAP ((struct price){100, 400})

static double score_with_repeats(const struct spec *spec, const struct program *program,
                                 double repeat_share)
{
    if (program->functions[ROLE_MAIN].invalid ||
        !tables_fit(&program->tables, spec_table_room(spec), spec->target))
        return INFINITY;
    const bool handicapped = spec->target->avoids_int64 && program_uses_int64(program);
    return score_of(spec, price_add(cost_with_repeats(program, ROLE_MAIN, repeat_share),
                                    price_times(INT64_HANDICAP, handicapped)));
}

double score_of_program(const struct spec *spec, const struct program *program)
{
    return score_with_repeats(spec, program,
                              spec->optimize == OPTIMIZE_SIZE ? SIZE_REPEAT_SHARE : 1);
}

/* Between two designs that both loop, neither saves a loop's flash, so all of their time counts. */
static bool beats(const struct program *program, double score, const struct best *best,
                  const struct spec *spec)
{
    if (!program || !best->program)
        return score < best->score;
    const double full = score_with_repeats(spec, program, 1),
                 best_full = score_with_repeats(spec, best->program, 1);
    return full > score && best_full > best->score ? full < best_full : score < best->score;
}

void best_offer(struct best *best, struct program *program, const struct spec *spec)
{
    const double score = program ? score_of_program(spec, program) : INFINITY;
    const bool wins = beats(program, score, best, spec);
    program_free(wins ? best->program : program);
    if (wins)
        *best = (struct best){program, score};
}
