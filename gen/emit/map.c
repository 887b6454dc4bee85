/* NAME_error.svg for several inputs: the error as a map over the first two. */
#include "emit/chart.h"

#include "emit/wording.h"
#include "graph/survey.h"
#include "kernel/evaluate.h"

/* templates/map.svg.in draws its frame and its key at the same places. */
enum { MAP_TOP = 84, MAP_HEIGHT = 2 * HEIGHT, COLUMNS = 78, ROWS = 40, SHADES = 8 };
enum { DRAWS_IN_CELL = 12 };

/* The largest share of the limit among some tuples of a cell; negative if none is promised. */
static double share_in(const struct outcome *outcome, int column, int row, uint64_t *state)
{
    const struct spec *spec = outcome->reference->spec;
    double most = -1, truth = 0;
    for (int draw = 0; draw < DRAWS_IN_CELL; draw++) {
        struct tuple tuple = tuple_draw(spec, state);
        for (int i = 0; i < int_min(2, spec->arity); i++) {
            const struct format *format = &spec->inputs[i];
            const double within_cell = (double)(random_next(state) >> 32) * 0x1p-32;
            tuple.code[i] =
                format->min + (int64_t)(((i ? row : column) + within_cell) / (i ? ROWS : COLUMNS) *
                                        (double)(format->max - format->min + 1));
        }
        int64_t results[MAX_OUTPUTS] = {0};
        const bool has_run = evaluate_program(results, outcome->program, tuple.code);
        for (int i = 0; i < spec->output_count && has_run; i++) {
            const double error =
                fabs(tuple_error(&truth, spec, &spec->outputs[i], &tuple, results[i]));
            most = real_is_nan(error) ? most
                                      : real_max(most, error / limit_at(&spec->outputs[i], truth));
        }
    }
    return most;
}

static struct range values_of(const struct format *format)
{
    return (struct range){((double)format->min - format->offset.value) / format->scale.value,
                          ((double)format->max - format->offset.value) / format->scale.value};
}

/* Values grow to the right and upwards, even if their codes fall. */
static struct axis axis_of(const struct format *format, double from, double to)
{
    const struct range ends = values_of(format);
    return (struct axis){{real_min(ends.lo, ends.hi), real_max(ends.lo, ends.hi)}, from, to};
}

void write_map(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct format *across = &spec->inputs[0], *up = &spec->inputs[spec->arity > 1];
    struct fields fields;
    chart_begin(&fields, outcome);
    struct text *cells = fields_add(&fields, "cells"), *ticks = fields_add(&fields, "ticks");
    uint64_t state = WALK_SEED;
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        const int column = i % COLUMNS, row = i / COLUMNS;
        const double share = share_in(outcome, column, row, &state);
        if (share >= 0)
            text_printf(cells, "<path class=\"s%d\" d=\"M%d %dh%dv%dh-%dz\"/>\n",
                        int_min((int)(share * SHADES), SHADES - 1),
                        LEFT + (across->scale.value > 0 ? column : COLUMNS - 1 - column) * WIDTH /
                                   COLUMNS,
                        MAP_TOP + (up->scale.value > 0 ? ROWS - 1 - row : row) * MAP_HEIGHT / ROWS,
                        WIDTH / COLUMNS, MAP_HEIGHT / ROWS, WIDTH / COLUMNS);
    }
    const struct axis axes[] = {axis_of(across, LEFT, LEFT + WIDTH),
                                axis_of(up, MAP_TOP + MAP_HEIGHT, MAP_TOP)};
    add_ticks(ticks, &axes[0], TICKS_ACROSS, MAP_TOP + HEIGHT);
    if (spec->arity > 1)
        add_ticks(ticks, &axes[1], TICKS_UP, MAP_TOP);
    text_add(fields_add(&fields, "across"), spec_input_name(spec, 0));
    text_add(fields_add(&fields, "up"),
             spec->arity > 1 ? spec_input_name(spec, 1) : "separate samples");
    struct text *caption = fields_add(&fields, "caption");
    text_printf(caption, "The largest error%s among %d tuples in each cell%s",
                spec->lists_outputs ? " of any output, as a share of its limit," : "",
                DRAWS_IN_CELL, spec->arity > 2 ? ", with the other inputs at random" : "");
    if (!spec->lists_outputs)
        text_printf(caption, "; over all tuples it is at most %s LSB", outcome_error(outcome).text);
    template_fill(text, "templates/map.svg.in", &fields);
}
