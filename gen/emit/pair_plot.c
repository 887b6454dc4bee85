/* NAME_error.svg for two arguments: the error on a polar grid, by angle and by length. */
#include "emit/chart.h"

#include <stdlib.h>

#include "base/memory.h"
#include "emit/wording.h"
#include "kernel/run.h"

/* templates/pair_plot.svg.in draws its frames at the same places. */
enum { ANGLE_TOP = 84, LENGTH_TOP = 364, ANGLES = 601, LENGTHS = 301 };

struct plot_grid {
    double degrees, bits; /* that the columns span; lengths run from 1 to 2^bits */
    struct range by_angle[ANGLES], by_length[LENGTHS];
};

/* By MPFR, so that no libm changes a byte. */
static double apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), double x)
{
    MPFR_DECL_INIT(value, 53);
    mpfr_set_d(value, x, MPFR_RNDN);
    function(value, value, MPFR_RNDN);
    return mpfr_get_d(value, MPFR_RNDN);
}

static void run_grid(struct plot_grid *grid, const struct outcome *outcome)
{
    const enum type type = outcome->reference->spec->input.type;
    struct kernel *unrolled = memory_new(1, sizeof *unrolled);
    program_unroll(unrolled, outcome->program, ROLE_MAIN);
    struct runner *runner = runner_new(unrolled, unrolled->results, 1);
    double lengths[LENGTHS];
    for (int j = 0; j < LENGTHS; j++)
        lengths[j] = apply(mpfr_exp2, grid->bits * j / (LENGTHS - 1));
    for (int i = 0; i < ANGLES; i++) {
        const double angle = grid->degrees * M_PI / 180 * i / (ANGLES - 1),
                     sine = apply(mpfr_sin, angle), cosine = apply(mpfr_cos, angle);
        for (int j = 0; j < LENGTHS; j++) {
            const struct pair pair = {
                i64_clamp((int64_t)round(lengths[j] * sine), type_min(type), type_max(type)),
                i64_clamp((int64_t)round(lengths[j] * cosine), type_min(type), type_max(type))};
            int64_t result = 0, *results = &result;
            runner_set_constant(runner, 1, pair.x);
            (void)runner_sweep(runner, &results, pair.y, 0, 1);
            const double error = pair_error(outcome->reference, pair, result);
            const struct range point = {error, error};
            grid->by_angle[i] = j ? range_union(grid->by_angle[i], point) : point;
            grid->by_length[j] = i ? range_union(grid->by_length[j], point) : point;
        }
    }
    runner_free(runner);
    free(unrolled);
}

void write_pair_plot(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const bool is_signed = type_is_signed(spec->input.type);
    struct plot_grid grid = {.degrees = is_signed ? 360 : 90,
                             .bits = type_bits(spec->input.type) - is_signed};
    run_grid(&grid, outcome);
    struct fields fields;
    chart_begin(&fields, outcome);
    struct text *ticks = fields_add(&fields, "ticks"), *limits = fields_add(&fields, "limits"),
                *errors = fields_add(&fields, "errors");
    for (int i = 0; i < 2; i++) {
        const int top = i ? LENGTH_TOP : ANGLE_TOP;
        const struct axis up =
            add_limits(limits, ticks, real_min(least_limit(&spec->output), 0x1p33), top);
        add_ticks(ticks, &(struct axis){{0, i ? grid.bits : grid.degrees}, LEFT, LEFT + WIDTH},
                  TICKS_ACROSS, top);
        add_band(errors, i ? grid.by_length : grid.by_angle, i ? LENGTHS : ANGLES, &up, 1, 0);
    }
    text_printf(
        fields_add(&fields, "caption"),
        "Error in LSB on a grid of %d pairs: limit %.6g (dashed); over all pairs it is at most %s",
        ANGLES * LENGTHS, least_limit(&spec->output), outcome_error(outcome).text);
    template_fill(text, "templates/pair_plot.svg.in", &fields);
}
