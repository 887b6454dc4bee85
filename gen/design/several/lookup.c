#include "design/several/lookup.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/compose/inner.h"
#include "graph/truth.h"
#include "kernel/build.h"
#include "kernel/note.h"
#include "kernel/stage/stage.h"
#include "read/config/limit.h"

/* Where nothing else will do, a larger table is worse than a refusal that names the cause. */
enum { MOST_LAST_RESORT_BYTES = 4096 };

/* False if some tuple has no code that is right beyond doubt. */
static bool fill(int64_t *cells, size_t count, const struct spec *spec, const struct output *own)
{
    const struct format *output = &own->format;
    for (size_t i = 0; i < count; i++) {
        const struct tuple tuple = tuple_at(spec, i);
        struct bounds truth;
        cells[i] = i ? cells[i - 1] : i64_clamp(0, output->min, output->max);
        if (!tuple_is_promised(spec, &tuple))
            continue;
        if (tuple_truth(&truth, spec, own, &tuple) != ENCLOSURE_OK ||
            !(bounds_most(truth) < 0x1p52))
            return false;
        const int64_t nearest = (int64_t)floor(truth.hi + 0.5);
        cells[i] = output->period && (nearest < output->min || nearest > output->max)
                       ? output->min + i64_modulo(nearest - output->min, output->period)
                       : i64_clamp(nearest, output->min, output->max);
        if (!result_is_right(own, truth, cells[i]))
            return false;
    }
    return true;
}

static int build_row(struct program *program, const struct spec *spec)
{
    struct kernel *kernel = program->main, *scratch = memory_new(1, sizeof *scratch);
    struct stages *stages = program->stages;
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    for (int i = 0; i < spec->arity; i++) {
        struct stage *stage = &stages->at[stages->count++];
        const char *name = kernel->steps[i].name = program->functions[0]->signature.arguments[i];
        *stage = (struct stage){ROUTINE_INPUT, i, .coding = {1, 0},
                                .limits = {spec->inputs[i].min, spec->inputs[i].max},
                                .is_trusted = spec_is_setting(spec, i)};
        kernel->invalid |= !stage_derive(scratch, stages, i, spec);
        stage->value = kernel->invalid ? 0 : stage_append(kernel, scratch, stages, i);
        (void)build_expect(kernel, stage->value, (struct range){stage->range.lo, stage->range.hi});
        if (stage->value >= start.count && !build_is_constant(kernel, stage->value))
            kernel->steps[stage->value].name = program_keep(program, "%s_in", name);
    }
    free(scratch);
    if (kernel->count > start.count)
        build_heading(kernel, start, "An input outside its domain counts as the nearer end.");
    int row = NO_VALUE;
    for (const struct stage *stage = stages->at; stage < stages->at + spec->arity; stage++) {
        const int64_t codes = stage->limits.last - stage->limits.first + 1;
        if (codes == 1)
            continue;
        const int own = build_add_constant(kernel, stage->value, -stage->limits.first, ANY_RANGE);
        row = row == NO_VALUE
                  ? own
                  : build_add(kernel,
                              build_multiply(kernel, row, build_constant(kernel, codes), ANY_RANGE),
                              own, ANY_RANGE);
    }
    return build_name(kernel, row, "row", "The last input changes fastest.");
}

/* The value that reads an output's column; NO_VALUE if it can have none. */
static int add_column(struct program *program, int row, const struct spec *spec,
                      const struct output *output)
{
    const size_t count = (size_t)tuples_in_domain(spec);
    struct column column = {
        spec->lists_outputs ? program_keep(program, "%s_code", output->format.identifier) : "value",
        .count = count, .cells = memory_new(count, sizeof(int64_t)), NO_FRACTION_BITS};
    struct range range = EMPTY_RANGE;
    const bool is_filled = fill(column.cells, count, spec, output);
    for (size_t i = 0; i < count; i++)
        range = range_with(range, (double)column.cells[i]);
    if (!is_filled || range.lo == range.hi ||
        !range_type(&column.type, range, target_least_cell_bits(spec->target))) {
        free(column.cells);
        return NO_VALUE;
    }
    column.table = tables_find(&program->tables, TABLE_ROWS);
    program->tables.table[column.table].row = "combination of the inputs";
    column.meaning = spec->lists_outputs ? output->format.name : "the result";
    return build_load(program->main, tables_add(&program->tables, column), row, range);
}

void lookup_offer(struct best *best, const struct graph *graph, const struct spec *spec)
{
    const double tuples = tuples_in_domain(spec), cells = tuples * spec->output_count;
    double bytes = 0;
    for (int i = 0; i < spec->output_count; i++)
        bytes += tuples * type_bits(spec->outputs[i].format.type) / 8;
    if (spec->state_count || (!best->program && bytes > MOST_LAST_RESORT_BYTES))
        return;
    if (tuples < 2 || cells > real_min(MOST_LOOKED_UP, (double)spec_table_room(spec)) ||
        score_of(spec, (struct price){0, cells}) >= best->score)
        return;
    struct program *program = outer_begin(spec);
    int results[MAX_OUTPUTS];
    program->stages = memory_new(1, sizeof *program->stages);
    program->stages->graph = graph;
    const int row = build_row(program, spec);
    for (int i = 0; i < spec->output_count; i++)
        results[i] = add_column(program, row, spec, &spec->outputs[i]);
    outer_finish(program, spec, results, "a table of all %.0f results", cells);
    best_offer(best, program, spec);
}
