#include "design/compose/fused.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/compose/folding.h"
#include "design/compose/inner.h"
#include "design/knots/knots.h"
#include "kernel/digits.h"
#include "reference/pair.h"

enum {
    MOST_BITS = 17,    /* of the ratio; each of its values is a point to fit */
    MOST_ROW_BITS = 9, /* enough for a ratio of that length */
};

#define SAFETY 0x1p-12 /* in LSB; far more than the doubt about a true angle */

struct fused_trial {
    const struct reference *reference;
    int bits, row_bits;
    double *t, *lo, *hi;
    struct knot_piece pieces[1 << MOST_ROW_BITS];
    int64_t knots[(1 << MOST_ROW_BITS) + 1];
};

/* A result must suit both ends of the ratios that give its value. The axis is exact, and so is a
 * diagonal that is a whole code. */
static void find_right_results(struct fused_trial *trial)
{
    const struct spec *spec = trial->reference->spec;
    const struct guard guard = folding_guard(spec);
    const size_t count = (size_t)bit(trial->bits);
    const double unit = power_of_two(guard.bits), half = floor(unit / 2),
                 reach = 0.5 + unit * (least_limit(&spec->output) - 0.5 - guard.loss - SAFETY);
    double *angles = memory_new(count + 1, sizeof *angles);
    for (size_t i = 0; i <= count; i++)
        angles[i] = (double)i / (double)count;
    pair_angles(angles, trial->reference, count + 1);
    for (size_t i = 0; i < count; i++) {
        trial->lo[i] = half + real_max(ceil(unit * angles[i + 1] - reach), 0);
        trial->hi[i] =
            half + floor(real_min(unit * angles[i] + reach, 2 * unit * angles[count] - 1)) + 1;
    }
    trial->hi[0] = real_min(trial->hi[0], half + 1);
    /* The longest diagonal of all may be divided as if it were one code short. */
    const double shortest = 1 - 1 / (double)pair_reach(spec);
    for (size_t i = (size_t)(shortest * (double)count);
         i < count && pair_is_exact_on_diagonal(spec); i++) {
        trial->lo[i] = real_max(trial->lo[i], (double)spec->output.format.period / 8);
        trial->hi[i] = real_min(trial->hi[i], (double)spec->output.format.period / 8 + 1);
    }
    free(angles);
}

static struct program *assemble(const struct fused_trial *trial, struct knot_form form,
                                bool is_unrolled)
{
    const struct spec *spec = trial->reference->spec;
    struct program *program = outer_begin(spec);
    struct kernel *kernel = program->main;
    const struct folded folded = folding_build(kernel, spec, FOLD_AND_UNDO);
    kernel->steps[folded.smaller].is_dividend = kernel->steps[folded.larger].is_divisor = true;
    const struct division division =
        digits_begin_fraction(kernel, folded.smaller, folded.larger, trial->row_bits, is_unrolled);
    const struct kernel_checkpoint before = kernel_checkpoint(kernel);
    const struct knot_steps piece = knots_read(kernel, trial->knots, (size_t)bit(trial->row_bits),
                                               division.quotient, form, false);
    program->tables.table[tables_find(&program->tables, TABLE_KNOTS)].result = "angle";
    build_heading(kernel, before, "Those bits choose a piece of the arctangent.");
    const int whole = build_scale(kernel, piece.rise, form.lift);
    /* Where there is room, the sum starts at the knot. */
    const bool has_room = (build_range(kernel, piece.base).hi + 1) * power_of_two(form.lift + 1) <=
                          power_of_two(spec->target->word_bits);
    int sum = digits_add_share(
        kernel, division, form.t_bits,
        has_room ? build_scale(kernel, piece.base, form.lift) : build_constant(kernel, 0), whole);
    sum = build_scale(kernel, sum, -form.lift);
    sum = has_room ? sum : build_add(kernel, piece.base, sum, build_range(kernel, piece.base));
    const int angle =
        build_name(kernel,
                   build_expect(kernel, build_scale(kernel, sum, -form.guard),
                                (struct range){0, floor(build_range(kernel, piece.base).hi *
                                                        power_of_two(-form.guard))}),
                   "angle", NULL);
    program->degree = 1;
    outer_finish(
        program, spec, (const int[]){folding_undo(kernel, &folded, angle, trial->reference)},
        "long division, whose last bits interpolate between %d knots", (1 << trial->row_bits) + 1);
    return program;
}

/* False if nothing fits. */
static bool offer_rows(struct best *best, struct fused_trial *trial)
{
    const struct spec *spec = trial->reference->spec;
    const int t_bits = trial->bits - trial->row_bits;
    const size_t rows = (size_t)bit(trial->row_bits);
    const struct knot_problem problem = {trial->pieces, rows, trial->t, trial->lo, trial->hi};
    for (size_t i = 0; i < rows << t_bits; i++)
        trial->t[i] = (double)(i & low_mask(t_bits)) * power_of_two(-t_bits);
    for (size_t i = 0; i < rows; i++)
        trial->pieces[i] = (struct knot_piece){i << t_bits, (i + 1) << t_bits, 0};
    bool has_fit = false;
    uint64_t work = 0;
    for (int guard = 0; guard <= KNOTS_MOST_GUARD; guard++) {
        for (struct knot_form form = {guard, t_bits, 1, t_bits};
             form.lift >= 0 && knots_fit(trial->knots, &work, &problem, form) &&
             trial->knots[0] >= 0;
             form.lift--) {
            best_offer(best, assemble(trial, form, false), spec);
            best_offer(best, assemble(trial, form, true), spec);
            has_fit = true;
        }
    }
    return has_fit;
}

void fused_offer(struct best *best, const struct reference *reference, int bits)
{
    if (bits > MOST_BITS)
        return;
    const size_t count = (size_t)bit(bits);
    struct fused_trial *trial = memory_new(1, sizeof *trial);
    double *numbers = memory_new(3 * count, sizeof *numbers);
    *trial = (struct fused_trial){
        reference, bits, 1, numbers, numbers + count, .hi = numbers + 2 * count};
    find_right_results(trial);
    bool is_possible = true;
    for (size_t i = 0; i < count; i++)
        is_possible &= trial->lo[i] < trial->hi[i];
    /* Twice the fewest rows may save a guard bit or a step. More save nothing. */
    for (int found = 0;
         is_possible && found < 2 && trial->row_bits < bits && trial->row_bits <= MOST_ROW_BITS;
         trial->row_bits++)
        found += offer_rows(best, trial);
    free(numbers);
    free(trial);
}
