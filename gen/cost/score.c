#include "cost/score.h"

#include "cost/cost.h"
#include "kernel/loop.h"

/*
 * On a target that avoids 64-bit types, code with one must be this much cheaper than code without.
 * It is more than a 16-bit function costs in all, and less than the tables that stand in for 64
 * bits where the accuracy calls for them.
 */
#define INT64_HANDICAP ((struct price){100, 400})

/* `speed` gives up this share of the least time, if the faster design has so much more flash. It is
 * a tenth, with room for the error of an estimate. */
#define SPEED_SLACK (1.0 / 8)
#define WASTEFUL_FACTOR 1.5
#define WASTEFUL_BYTES 32
/* While the best buys its size with time, another design may beat it with a score up to this factor
 * higher. */
#define SLOW_SLACK 1.5
/* A mean of several cores is only a rough price for each, and a multiplier may take 32 cycles. So
 * where the time is in such doubt, a close call goes to the faster design. */
#define DOUBT_HANDICAP 1.2

static struct price price_of(const struct spec *spec, const struct program *program)
{
    const bool handicapped = spec->target->avoids_int64 && program_uses_int64(program);
    return price_add(cost_of_program(program), price_times(INT64_HANDICAP, handicapped));
}

bool score_has_room_for_int64(const struct spec *spec, double score)
{
    return spec->target->avoids_int64 && score > score_of(spec, INT64_HANDICAP);
}

double score_of_program(const struct spec *spec, const struct program *program)
{
    return program->main->invalid ||
                   !tables_fit(&program->tables, spec_table_room(spec), spec->target)
               ? INFINITY
               : score_of(spec, price_of(spec, program));
}

/* Whether it has a loop that finds a bit in each pass. */
static bool finds_bits(const struct program *program)
{
    bool found = false;
    for (int f = 0; f < program->function_count; f++) {
        const struct function *function = program->functions[f];
        const struct kernel *kernel = &function->kernel;
        int ends[KERNEL_MAX_STEPS];
        loop_find_bodies(ends, kernel);
        const enum role role = function->signature.role;
        const bool is_per_call =
            role != ROLE_INIT &&
            (role != ROLE_MAIN || program_find(program, ROLE_INIT) == NO_VALUE);
        for (int i = 0; i < kernel->count && is_per_call; i++)
            found |= kernel->steps[i].op == OP_LESS && ends[i] != NO_VALUE;
    }
    return found;
}

/* The code around a part makes its tables a smaller share of the whole. */
static bool is_wasteful(struct price price, struct price other, const struct spec *spec)
{
    return price.bytes > WASTEFUL_FACTOR * other.bytes + WASTEFUL_BYTES * (1 + spec->is_part);
}

/* A result of 16 bits seldom needs products in pieces, which take two multiplications or more. An
 * angle or a length has others, outside its polynomial. */
static bool multiplies_often(const struct program *program, const struct spec *spec)
{
    return spec->target->word_bits == 32 && type_bits(spec->output.format.type) <= 16 &&
           !spec->is_part && spec->output_count == 1 && (spec->arity == 1 || spec->lists_inputs) &&
           program->degree > 2 && cost_multiplies(program) >= 2 * program->degree;
}

static bool is_slow(const struct program *program, const struct spec *spec)
{
    return !spec->runs_once && (finds_bits(program) || multiplies_often(program, spec));
}

static double bytes_times_time(const struct program *program, const struct spec *spec)
{
    const struct price price = price_of(spec, program);
    const bool is_in_doubt =
        (spec->target->blends && finds_bits(program)) || multiplies_often(program, spec);
    return price.bytes * price.time * (is_in_doubt ? DOUBT_HANDICAP : 1);
}

static bool beats(const struct program *program, const struct program *rival,
                  const struct spec *spec)
{
    const struct price own = price_of(spec, program), other = price_of(spec, rival);
    const bool is_lower = score_of(spec, own) < score_of(spec, other);
    if (spec->optimize == OPTIMIZE_SPEED)
        return is_lower ? !is_wasteful(own, other, spec) : is_wasteful(other, own, spec);
    if (!is_slow(program, spec) && !is_slow(rival, spec))
        return is_lower;
    const bool is_leaner = bytes_times_time(program, spec) < bytes_times_time(rival, spec);
    return !is_slow(rival, spec) ? is_leaner && is_lower
                                 : is_leaner || (is_lower && !is_slow(program, spec));
}

bool best_is_beaten(struct best *best, const struct program *program, const struct spec *spec)
{
    const double score = program ? score_of_program(spec, program) : INFINITY;
    if (!program || !(score < best->score))
        return false;
    best->least = real_min(best->least, score);
    /* The time of a sincos function is not estimated, so none of it is given up. */
    const double most = best->least * (1 + (spec->sincos_name ? 0 : SPEED_SLACK));
    const bool is_for_speed = spec->optimize == OPTIMIZE_SPEED,
               wins = !best->program ||
                      (is_for_speed && score_of_program(spec, best->program) >= most) ||
                      beats(program, best->program, spec);
    if (is_for_speed || wins)
        best->score = is_for_speed ? most : score * (is_slow(program, spec) ? SLOW_SLACK : 1);
    best->multiplies_often =
        wins ? !is_for_speed && multiplies_often(program, spec) : best->multiplies_often;
    return wins;
}

void best_offer(struct best *best, struct program *program, const struct spec *spec)
{
    const bool wins = best_is_beaten(best, program, spec);
    program_free(wins ? best->program : program);
    best->program = wins ? program : best->program;
}
