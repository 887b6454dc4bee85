#include "polynomial/horner.h"

#include <stdio.h>

#include "base/memory.h"
#include "cost/cost.h"

static const char *const constant_names[FIT_MAX_TERMS] = {
    "c0", "c1", "c2", "c3", "c4", "c5", "c6", "c7", "c8", "c9", "c10", "c11", "c12"};
static const char *const partial_names[FIT_MAX_TERMS] = {"y",  "p1", "p2", "p3",  "p4",  "p5", "p6",
                                                         "p7", "p8", "p9", "p10", "p11", "p12"};

/* Room for what rounding and tuning add to a real value. */
#define PADDING 2

struct range horner_hull(struct range range, int point, double padding)
{
    const double size = power_of_two(
        real_bit_length(real_max(range_magnitude(range) * power_of_two(point) + padding, 1)));
    return (struct range){range.lo < 0 ? -size : 0, size - 1};
}

struct range horner_column_range(const struct shape *shape, int k, int point)
{
    /* A cell that would barely be negative is not worth a sign bit in all the others. */
    struct range range = shape->coefficient[k];
    if (range.lo * power_of_two(point) > -1)
        range.lo = real_max(range.lo, 0);
    return horner_hull(range, point, 0);
}

static int add_lead(struct kernel *kernel, struct stage_steps *steps, double lead, int sum_point,
                    int constant, struct fixed w)
{
    const int exponent = real_bit_length(lead) - 1 + sum_point - w.point;
    const int term = build_scale(kernel, w.value, exponent);
    steps->lead = term;
    steps->noise += exponent < 0 ? power_of_two(-sum_point) : 0;
    return lead > 0 ? build_add(kernel, constant, term, ANY_RANGE)
                    : build_subtract(kernel, constant, term, ANY_RANGE);
}

struct stage_steps horner_stage(struct kernel *kernel, const struct goal *goal,
                                const struct shape *shape, int k, struct stage stage, int constant,
                                struct fixed p, struct fixed variable, struct fixed w)
{
    const int full = p.point + variable.point, sum_point = stage.sum_point;
    const struct range expected =
        horner_hull(shape->product[k], full, PADDING * power_of_two(variable.point));
    const struct product product =
        product_build(kernel, stage.product, stage.swapped ? variable.value : p.value,
                      stage.swapped ? p.value : variable.value, full - sum_point, expected);
    struct stage_steps steps = {.value = NO_VALUE, .base = constant};
    if (product.value == NO_VALUE)
        return steps;
    steps.unshifted = (struct fixed){product.unshifted, sum_point + product.last_shift};
    /* Two roundings down in a row are one, and the last of all is the result's own. */
    const bool merges = product.last_shift > 0 && (k == 0 || stage.point < sum_point);
    steps.noise = (product.noise - merges) * power_of_two(-sum_point);
    if (k > 0 && stage.point < sum_point)
        steps.noise += power_of_two(-stage.point);
    if (k == 0 && shape->lead != 0)
        steps.base = add_lead(kernel, &steps, shape->lead, sum_point, constant, w);
    struct range range =
        horner_hull(shape->partial[k], sum_point, PADDING * power_of_two(sum_point - stage.point));
    if (k == 0)
        range = (struct range){real_max(range.lo, goal->y.lo * power_of_two(sum_point)),
                               real_min(range.hi, (goal->y.hi + 1) * power_of_two(sum_point) - 1)};
    const int sum = shape->sign[k] == shape->sign[k + 1]
                        ? build_add(kernel, steps.base, product.value, range)
                        : build_subtract(kernel, steps.base, product.value, range);
    steps.value = build_scale(kernel, sum, stage.point - sum_point);
    /* The tuner holds a constant in 64 bits, with its sign. */
    kernel->invalid |= range_magnitude(range) > 0x1p62;
    return steps;
}

void candidate_round(struct candidate *candidate)
{
    const struct model *model = candidate->model;
    const struct shape *shape = candidate->plan.shape;
    for (int k = 0; k <= model->degree; k++) {
        const int point = candidate->plan.stage[k].sum_point;
        const struct range cells = model->rows > 1 ? horner_column_range(shape, k, point)
                                                   : (struct range){-0x1p62, 0x1p62};
        for (size_t s = 0; s < model->segment_count; s++) {
            const double real = model->segments[s].coefficient[k] - (k == 1 ? shape->lead : 0);
            const double scaled = real * shape->sign[k] * power_of_two(point);
            candidate->constant[model->segments[s].row][k] = (int64_t)real_clamp(
                model->degree ? round(scaled) : floor(scaled), cells.lo, cells.hi);
        }
    }
}

static int build_coefficient(struct horner_steps *steps, struct kernel *kernel,
                             const struct candidate *candidate, int k, int row, bool tunable)
{
    const size_t rows = candidate->model->rows;
    if (rows == 1) {
        const int64_t number = candidate->constant[0][k];
        return steps->constant[k] =
                   tunable ? build_tunable(kernel, number) : build_constant(kernel, number);
    }
    const struct range range =
        horner_column_range(candidate->plan.shape, k, candidate->plan.stage[k].sum_point);
    struct column column = {constant_names[k], TABLE_ROWS, TYPE_U8, rows,
                            memory_new(rows, sizeof(int64_t))};
    kernel->invalid |= !range_type(&column.type, range, 8);
    for (size_t i = 0; i < rows; i++)
        column.cells[i] = candidate->constant[i][k];
    steps->constant[k] = tables_add(kernel->tables, column);
    return build_load(kernel, steps->constant[k], row, range);
}

static struct fixed build_variable(struct kernel *kernel, struct fixed full, int point,
                                   const char *name)
{
    const int value =
        build_name(kernel, build_scale(kernel, full.value, point - full.point), name, NULL);
    kernel->steps[value].point = point;
    kernel->steps[full.value].point = full.point;
    return (struct fixed){value, point};
}

static const char *sign_of_term(const struct text *before, bool adds)
{
    return before->length ? (adds ? " + " : " - ") : (adds ? "" : "-");
}

static void describe(struct program *program, const struct candidate *candidate, const char *t,
                     const char *m, const char *w)
{
    const struct shape *shape = candidate->plan.shape;
    struct text text = {0};
    if (candidate->model->rows > 1 || candidate->constant[0][0] != 0 || !program->degree)
        text_add(&text, "c0");
    if (shape->lead != 0)
        text_printf(&text, "%s2^%d %s", sign_of_term(&text, shape->lead > 0),
                    real_bit_length(shape->lead) - 1, w);
    for (int k = 1; k <= program->degree; k++)
        text_printf(&text, "%s%s %sc%d", sign_of_term(&text, shape->sign[k] == shape->sign[k - 1]),
                    k == 1 ? m : t, k < program->degree ? "(" : "", k);
    for (int k = 1; k < program->degree; k++)
        text_add_char(&text, ')');
    (void)snprintf(program->formula, sizeof program->formula, "y = %s", text.data);
    text_clear(&text);
}

static const char *name_of(const struct kernel *kernel, struct fixed variable)
{
    const char *name = kernel->steps[variable.value].name;
    return name ? name : "x";
}

bool candidate_build(struct horner_steps *steps, struct program *program,
                     const struct candidate *candidate, bool tunable)
{
    const struct model *model = candidate->model;
    const struct plan *plan = &candidate->plan;
    struct kernel *kernel = &program->functions[ROLE_WAVE];
    const struct variables variables =
        layout_build(kernel, &program->tables, model->goal->reduction, model->layout);
    const struct fixed v = {variables.v, model->v_point}, w = {variables.w, model->w_point};
    const struct fixed t = build_variable(kernel, v, plan->t_point, "t");
    const struct fixed m = build_variable(kernel, w, plan->m_point, "m");
    program->degree = model->degree;
    struct fixed p = {
        build_coefficient(steps, kernel, candidate, model->degree, variables.row, tunable),
        plan->stage[model->degree].point};
    steps->last = (struct stage_steps){.base = p.value, .unshifted = {NO_VALUE, 0}};
    for (int k = model->degree - 1; k >= 0; k--) {
        const int constant = build_coefficient(steps, kernel, candidate, k, variables.row, tunable);
        steps->last = horner_stage(kernel, model->goal, plan->shape, k, plan->stage[k], constant, p,
                                   k ? t : m, w);
        if (steps->last.value == NO_VALUE)
            return false;
        p = (struct fixed){steps->last.value, plan->stage[k].point};
        build_name(kernel, p.value, partial_names[k],
                   k == model->degree - 1 ? program->formula : NULL);
        kernel->steps[p.value].point = k ? p.point : NO_POINT;
    }
    steps->y = p.value;
    const struct fixed lead = steps->last.lead == m.value ? m : w;
    describe(program, candidate, name_of(kernel, t), name_of(kernel, m), name_of(kernel, lead));
    return !kernel->invalid;
}

/*
 * On a target that avoids 64-bit types, code with one must be this much cheaper than code without.
 * It is more than a 16-bit function costs in all, and less than the tables that stand in for 64
 * bits where the accuracy calls for them.
 */
#define INT64_HANDICAP ((struct price){100, 400})

static bool tables_fit(const struct tables *tables, const struct spec *spec)
{
    const struct target *target = spec->target;
    return tables_bytes(tables, target) <= (uint64_t)spec_table_room(spec) &&
           (!target->array_reach ||
            tables_largest_array(tables, target) <= (uint64_t)target->array_reach);
}

double candidate_assemble(struct program *program, const struct candidate *candidate)
{
    const struct goal *goal = candidate->model->goal;
    const struct spec *spec = goal->reference->spec;
    struct horner_steps steps;
    if (!candidate_build(&steps, program, candidate, false) || !tables_fit(&program->tables, spec))
        return INFINITY;
    reduction_assemble(program, goal->reduction, goal->reference, steps.y);
    layout_describe(program, candidate->model->layout, goal->reduction, candidate->model->rows);
    if (program->functions[ROLE_MAIN].invalid)
        return INFINITY;
    const bool handicapped = spec->target->avoids_int64 && program_uses_int64(program);
    return score_of(spec, price_add(cost_of_function(program, ROLE_MAIN),
                                    price_times(INT64_HANDICAP, handicapped)));
}
