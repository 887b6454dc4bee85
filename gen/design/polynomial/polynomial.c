#include "design/polynomial/polynomial.h"

#include <stdio.h>

#include "base/memory.h"
#include "cost/cost.h"
#include "cost/score.h"
#include "design/polynomial/packed.h"
#include "design/polynomial/rolled.h"
#include "design/reduce/reconstruct.h"
#include "kernel/note.h"

static const char *const constant_names[FIT_MAX_TERMS] = {
    "c0", "c1", "c2", "c3", "c4", "c5", "c6", "c7", "c8", "c9", "c10", "c11", "c12"};
static const char *const partial_names[FIT_MAX_TERMS] = {"y",  "p1", "p2", "p3",  "p4",  "p5", "p6",
                                                         "p7", "p8", "p9", "p10", "p11", "p12"};

void polynomial_round(struct polynomial *polynomial)
{
    const struct model *model = polynomial->model;
    const struct profile *profile = polynomial->plan.profile;
    for (int k = 0; k <= model->degree; k++) {
        const int fraction_bits = polynomial->plan.stage[k].sum_fraction_bits;
        const struct range cells = model->rows > 1 ? horner_column_range(profile, k, fraction_bits)
                                                   : (struct range){-0x1p62, 0x1p62};
        for (size_t s = 0; s < model->segment_count; s++) {
            const double real =
                model->segments[s].coefficient[k] - (k == 1 ? profile->binary_slope : 0);
            const double scaled = real * profile->sign[k] * power_of_two(fraction_bits);
            polynomial->constant[model->segments[s].row][k] = (int64_t)real_clamp(
                model->degree ? round(scaled) : floor(scaled), cells.lo, cells.hi);
        }
    }
}

/* Adds a column of c(k) >> shift, less all but its `mask`, and reads it. */
static int build_cell(struct kernel *kernel, const struct polynomial *polynomial, int k, int row,
                      int shift, int64_t mask)
{
    const size_t rows = polynomial->model->rows;
    const int fraction_bits = polynomial->plan.stage[k].sum_fraction_bits - shift;
    const struct range range = mask < 0
                                   ? horner_column_range(polynomial->plan.profile, k, fraction_bits)
                                   : (struct range){0, (double)mask};
    struct column column = {mask < 0 ? constant_names[k] : "c0_fraction",
                            tables_find(kernel->tables, TABLE_ROWS),
                            TYPE_U8,
                            rows,
                            memory_new(rows, sizeof(int64_t)),
                            fraction_bits,
                            mask >= 0                   ? "the fraction of c0"
                            : polynomial->model->degree ? constant_names[k]
                                                        : NULL};
    kernel->invalid |= !range_type(&column.type, range, target_least_cell_bits(kernel->target));
    for (size_t i = 0; i < rows; i++)
        column.cells[i] = polynomial->constant[i][k] >> shift & mask;
    return build_load(kernel, tables_add(kernel->tables, column), row, range);
}

static int build_coefficient(struct horner_steps *steps, struct kernel *kernel,
                             const struct polynomial *polynomial, int k, int row, bool tunable)
{
    if (polynomial->model->rows > 1) {
        steps->constant[k] = kernel->tables->count;
        return build_cell(kernel, polynomial, k, row, 0, -1);
    }
    const int64_t number = polynomial->constant[0][k];
    return steps->constant[k] =
               tunable ? build_tunable(kernel, number) : build_constant(kernel, number);
}

/* A value that has a name of its own keeps that, and its meaning, so it gets no binary point. */
static struct fixed build_variable(struct kernel *kernel, struct fixed full, int fraction_bits,
                                   const char *name)
{
    const int value = build_name(
        kernel, build_scale(kernel, full.value, fraction_bits - full.fraction_bits), name, NULL);
    if (kernel->steps[value].name == name)
        kernel->steps[value].fraction_bits = fraction_bits;
    return (struct fixed){value, fraction_bits};
}

static const char *sign_of_term(const struct text *before, bool adds)
{
    return before->length ? (adds ? " + " : " - ") : (adds ? "" : "-");
}

/* The variables of the formula in a note. Each letter stands for a step with a binary point. */
struct letters {
    const struct kernel *kernel;
    struct fixed seen[3];
    int count;
    struct text meanings;
};

static void add_letter(struct text *text, struct letters *letters, struct fixed variable)
{
    const struct step *step = &letters->kernel->steps[variable.value];
    if (step->name && step->fraction_bits == variable.fraction_bits && !step->name[1]) {
        text_printf(text, "$%s", step->name);
        return;
    }
    int i = 0;
    while (i < letters->count && letters->seen[i].value != variable.value)
        i++;
    text_add_char(text, "uvw"[i]);
    if (i < letters->count)
        return;
    letters->seen[letters->count++] = variable;
    text_printf(&letters->meanings, "%s %c = $%s / 2^%d", i ? " and" : ", where", "uvw"[i],
                step -> name ? step -> name : NOTE_INPUT, variable.fraction_bits);
}

static const char *describe(struct program *program, const struct kernel *kernel,
                            const struct polynomial *polynomial, struct fixed t, struct fixed m,
                            struct fixed w)
{
    const struct profile *profile = polynomial->plan.profile;
    struct letters letters = {kernel, .count = 0};
    struct text text = {0};
    if (polynomial->model->rows > 1 || polynomial->constant[0][0] != 0)
        text_add(&text, polynomial->plan.stage[0].is_split ? "c0 + c0_fraction" : "c0");
    if (profile->binary_slope != 0) {
        text_printf(&text, "%s2^%d ", sign_of_term(&text, profile->binary_slope > 0),
                    real_bit_length(profile->binary_slope) - 1);
        add_letter(&text, &letters, w);
    }
    for (int k = 1; k <= program->degree; k++) {
        text_add(&text, sign_of_term(&text, profile->sign[k] == profile->sign[k - 1]));
        add_letter(&text, &letters, k == 1 ? m : t);
        text_printf(&text, " %sc%d", k < program->degree ? "(" : "", k);
    }
    for (int k = 1; k < program->degree; k++)
        text_add_char(&text, ')');
    const char *note =
        program_keep(program, "$y = %s%s", text.data, text_string(&letters.meanings));
    text_clear(&text);
    text_clear(&letters.meanings);
    return note;
}

static struct stage_steps build_stage(struct horner_steps *steps, struct kernel *kernel,
                                      const struct polynomial *polynomial, int k,
                                      struct stage_operands of, int row, bool tunable)
{
    struct horner_step stage = polynomial->plan.stage[k];
    /* The tuner keeps c0 in one piece, which gives the same results. */
    kernel->allow_int64 |= stage.is_split && tunable;
    stage.is_split &= !tunable;
    /* So does a whole product, in fewer steps. */
    if (tunable && stage.is_bitwise) {
        kernel->allow_int64 = true;
        stage.is_bitwise = false;
    }
    /* The tuner runs the steps as they are. */
    if (tunable && stage.cuts.is_called) {
        stage.cuts.is_called = false;
        of.p.value =
            build_any(kernel, of.p.value, type_of(32, build_range(kernel, of.p.value).lo < 0));
        of.variable.value = build_any(kernel, of.variable.value,
                                      type_of(32, build_range(kernel, of.variable.value).lo < 0));
    }
    if (stage.is_split) {
        of.constant = build_cell(kernel, polynomial, k, row, 0, bit(stage.sum_fraction_bits) - 1);
        of.whole = build_cell(kernel, polynomial, k, row, stage.sum_fraction_bits, -1);
    } else {
        of.constant = build_coefficient(steps, kernel, polynomial, k, row, tunable);
    }
    return horner_stage(kernel, polynomial->model->goal, polynomial->plan.profile, k, stage, &of);
}

bool polynomial_build(struct horner_steps *steps, struct kernel *kernel, struct program *program,
                      const struct polynomial *polynomial, bool tunable)
{
    const struct model *model = polynomial->model;
    const struct horner_plan *plan = &polynomial->plan;
    program_clear(program);
    const struct variables variables =
        layout_build(kernel, &program->tables, model->goal->reduction, model->layout);
    const struct fixed v = {variables.v, model->v_fraction_bits},
                       w = {variables.w, model->w_fraction_bits};
    if (model->rows > 1 && plan->t_fraction_bits != v.fraction_bits)
        build_name(kernel, v.value, "along", NULL);
    const struct fixed t = build_variable(kernel, v, plan->t_fraction_bits, "t");
    const struct fixed m = build_variable(kernel, w, plan->m_fraction_bits, "m");
    program->degree = model->degree;
    if (plan->kind != PLAN_STAGES) {
        int constants[FIT_MAX_TERMS];
        /* A loop takes the high word of each product, so all its constants have one binary point.
         */
        if (plan->kind == PLAN_ROLLED && kernel->steps[t.value].fraction_bits != NO_FRACTION_BITS)
            kernel->steps[t.value].fraction_bits = 32;
        kernel->allow_int64 |= tunable;
        for (int k = 0; k <= model->degree && tunable; k++)
            constants[k] = build_coefficient(steps, kernel, polynomial, k, variables.row, true);
        (plan->kind == PLAN_ROLLED ? rolled_build : packed_build)(
            steps, kernel, polynomial, t.value, variables.row, tunable ? constants : NULL);
        return !kernel->invalid;
    }
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    struct fixed p = {
        build_coefficient(steps, kernel, polynomial, model->degree, variables.row, tunable),
        plan->stage[model->degree].fraction_bits};
    steps->last = (struct stage_steps){.base = p.value, .unshifted = {NO_VALUE, 0}};

    for (int k = model->degree - 1; k >= 0; k--) {
        steps->last = build_stage(steps, kernel, polynomial, k,
                                  (struct stage_operands){.p = p, .variable = k ? t : m, .w = w},
                                  variables.row, tunable);
        if (steps->last.value == NO_VALUE)
            return false;
        p = (struct fixed){steps->last.value, plan->stage[k].fraction_bits};
        build_name(kernel, p.value, partial_names[k], NULL);

        kernel->steps[p.value].fraction_bits = k ? p.fraction_bits : NO_FRACTION_BITS;
    }
    steps->y = p.value;
    const struct fixed added = steps->last.slope_term == m.value ? m : w;
    if (model->degree)
        build_heading(kernel, start, describe(program, kernel, polynomial, t, m, added));
    return !kernel->invalid;
}

double polynomial_assemble(struct program *program, struct kernel *scratch,
                           const struct polynomial *polynomial)
{
    const struct goal *goal = polynomial->model->goal;
    const struct spec *spec = goal->reference->spec;
    struct horner_steps steps;
    if (!polynomial_build(&steps, scratch, program, polynomial, false))
        return INFINITY;
    reconstruct_program(program, scratch, goal->reduction, goal->reference, steps.y);
    program_drop_idle_columns(program);
    layout_describe(program, polynomial->model->layout, goal->reduction, polynomial->model->rows,
                    "");
    return score_of_program(spec, program);
}

void polynomial_label_rows(struct program *program, const struct model *model, enum table_kind kind)
{
    const struct goal *goal = model->goal;
    const struct step *z = &goal->reduction->front.steps[goal->reduction->z];
    const size_t count = model->rows + (kind == TABLE_KNOTS);
    if (model->rows == 1 ||
        tables_row_count(&program->tables, tables_find(&program->tables, kind)) != count ||
        (!z->name && z->op != OP_INPUT))
        return;
    const int rows = tables_find(&program->tables, kind);
    struct table *table = &program->tables.table[rows];
    table->served = memory_new(count, sizeof *table->served);
    table->variable = z->name;
    int64_t last = (int64_t)real_min(z->range.hi, (double)goal->z[goal->count - 1]);
    for (size_t i = model->segment_count; i-- > 0;) {
        const struct segment *s = &model->segments[i];
        const int64_t before = s->begin ? goal->z[s->begin - 1] : goal->z[0] - 1;
        const int64_t first =
            goal->z[s->begin] - before > 1
                ? layout_row_start(goal->reduction, model->layout, before, goal->z[s->begin])
                : goal->z[s->begin];
        table->served[s->row] = layout_counts_down(model->layout, s->row, model->rows)
                                    ? (struct served){last, first, true}
                                    : (struct served){first, last, true};
        last = first - 1;
    }
}
