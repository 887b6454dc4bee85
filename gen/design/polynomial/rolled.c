#include "design/polynomial/rolled.h"

#include "base/memory.h"
#include "design/polynomial/scaler.h"
#include "kernel/loop.h"

enum {
    WORD = 32,
    HALF = 16,
    /* Of a result, down to its spare error. With fewer, most stages are narrow, and a loop would
       double the time. */
    LEAST_BITS = 26,
};

/* In a loop, each factor fills its word. */
static const struct cuts PRODUCTS[] = {{0},
                                       {WORD, {HALF, HALF}, .lowest = LOWEST_OMITTED},
                                       {WORD, {HALF, HALF}, .lowest = LOWEST_ADDED},
                                       {WORD, {HALF, HALF}, .lowest = LOWEST_CARRIED}};

struct pass {
    const struct horner_plan *plan;
    enum type type;
    int t, column;
};

static bool adds(const struct horner_plan *plan)
{
    return plan->profile->sign[0] == plan->profile->sign[1];
}

static bool is_signed(const struct horner_plan *plan, int degree)
{
    const struct profile *profile = plan->profile;
    bool found =
        profile->product[0].lo < 0 || (!plan->stage[0].is_split && profile->partial[0].lo < 0);
    for (int k = 1; k <= degree; k++)
        found |= profile->partial[k].lo < 0 || profile->coefficient[k].lo < 0;
    return found;
}

static struct product multiply(struct kernel *kernel, const struct pass *pass, int p)
{
    return truncated_build(kernel, pass->plan->stage[0].cuts, p, pass->t, WORD, ANY_RANGE);
}

static int combine(struct kernel *kernel, const struct pass *pass, int constant, int product,
                   struct range range)
{
    return (adds(pass->plan) ? build_add : build_subtract)(kernel, constant, product, range);
}

/* The values are the partial sum, and the place of its constant in the table. */
static void take_pass(struct kernel *kernel, int *values, const void *context)
{
    const struct pass *pass = context;
    const int constant = build_load(kernel, pass->column, values[1], ANY_RANGE);
    values[0] = combine(kernel, pass, constant, multiply(kernel, pass, values[0]).value,
                        range_of_type(pass->type));
    values[1] = build_modular(kernel, OP_ADD, kernel->steps[values[1]].type, values[1],
                              build_constant(kernel, 1));
}

static void unroll(struct horner_steps *steps, struct kernel *kernel, const struct pass *pass,
                   const int *constants, int degree)
{
    const int fraction_bits = pass->plan->stage[0].sum_fraction_bits;
    int p = constants[degree];
    for (int k = degree - 1; k >= 0; k--) {
        const struct product product = multiply(kernel, pass, build_any(kernel, p, pass->type));
        steps->last = (struct stage_steps){
            .base = constants[k],
            .unshifted = {product.unshifted, fraction_bits + product.last_shift}};
        p = combine(kernel, pass, constants[k], product.value,
                    k ? range_of_type(pass->type) : ANY_RANGE);
    }
    steps->y = build_scale(kernel, p, -fraction_bits);
}

/* What is taken out of a c0 that is split. The rest must leave room for the last product. */
static int64_t whole_part(const struct polynomial *polynomial, size_t row, enum type type)
{
    const int fraction_bits = polynomial->plan.stage[0].sum_fraction_bits;
    const int64_t whole = polynomial->constant[row][0] >> fraction_bits;
    return !polynomial->plan.stage[0].is_split ? 0
           : adds(&polynomial->plan) || type_is_signed(type)
               ? whole
               : whole - i64_clamp(whole, 0, bit(WORD - fraction_bits) - 1);
}

/* One column of the constants from c(first) down, row after row. With a `first` below 0, it has the
 * whole parts. */
static int add_column(struct kernel *kernel, const struct polynomial *polynomial, enum type type,
                      int first)
{
    const size_t rows = polynomial->model->rows, each = (size_t)int_max(first + 1, 1);
    struct column column = {
        first < 0 ? "whole" : "terms",
        tables_find(kernel->tables, first < 0 ? TABLE_ROWS : TABLE_TERMS),
        type,
        rows * each,
        memory_new(rows * each, sizeof(int64_t)),
        first < 0 ? NO_FRACTION_BITS : polynomial->plan.stage[0].sum_fraction_bits,
        first < 0 ? "the whole part of c0" : "the constants, from the highest power down,"};
    struct range range = {0, 0};
    for (size_t i = 0; i < column.count; i++) {
        const int k = first - (int)(i % each);
        const int64_t whole = whole_part(polynomial, i / each, type);
        column.cells[i] =
            k < 0 ? whole
                  : polynomial->constant[i / each][k] -
                        (k ? 0 : whole * bit(polynomial->plan.stage[0].sum_fraction_bits));
        range =
            range_union(range, (struct range){(double)column.cells[i], (double)column.cells[i]});
    }
    kernel->invalid |= !(first < 0 ? range_type(&column.type, range, 8) : range_fits(range, type));
    return tables_add(kernel->tables, column);
}

void rolled_build(struct horner_steps *steps, struct kernel *kernel,
                  const struct polynomial *polynomial, int t, int row, const int *constants)
{
    const struct model *model = polynomial->model;
    const struct horner_plan *plan = &polynomial->plan;
    const int degree = model->degree, fraction_bits = plan->stage[0].sum_fraction_bits;
    struct pass pass = {plan, type_of(WORD, is_signed(plan, degree)), t, 0};
    if (constants) {
        unroll(steps, kernel, &pass, constants, degree);
        return;
    }
    const bool has_rows = model->rows > 1;
    pass.column = add_column(kernel, polynomial, pass.type, degree - !has_rows);
    int values[] = {build_constant(kernel, polynomial->constant[0][degree]),
                    build_constant(kernel, 0)};
    if (has_rows) {
        const int first = build_name(
            kernel, build_multiply(kernel, row, build_constant(kernel, degree + 1), ANY_RANGE),
            "first", NULL);
        values[0] = build_load(kernel, pass.column, first, ANY_RANGE);
        values[1] = build_add_constant(kernel, first, 1, ANY_RANGE);
    }
    const enum type index = type_of(
        int_max(bit_length(model->rows * (size_t)(degree + 1)), kernel->target->word_bits), false);
    loop_build(kernel, values,
               &(struct loop){LOOP_HORNER,
                              degree,
                              2,
                              false,
                              {{"sum", pass.type}, {"term", index}},
                              adds(plan)
                                  ? "Horner's rule, from the highest power down: $sum = c + t $sum"
                                  : "Horner's rule, from the highest power down: $sum = c - t $sum",
                              take_pass,
                              &pass});
    kernel->steps[values[0]].fraction_bits = fraction_bits;
    steps->y = build_scale(kernel, values[0], -fraction_bits);
    if (plan->stage[0].is_split)
        steps->y = build_add(
            kernel,
            build_load(kernel, add_column(kernel, polynomial, pass.type, -1), row, ANY_RANGE),
            steps->y, model->goal->y);
    build_name(kernel, build_expect(kernel, steps->y, model->goal->y), "y", NULL);
}

/* Gives each stage the most fraction bits that let every sum fit a word. */
static void fill_word(struct horner_plan *plan, const struct model *model, struct cuts cuts)
{
    const struct profile *profile = plan->profile;
    const int step = WORD - plan->t_fraction_bits;
    const struct range sign = {is_signed(plan, model->degree) ? -0x1p-60 : 0, 0};
    int bits = filling(
        range_union(sign, plan->stage[0].is_split ? profile->product[0] : profile->partial[0]),
        WORD);
    for (int k = 1; k <= model->degree; k++)
        bits = int_min(bits, filling(range_union(sign, range_union(profile->partial[k],
                                                                   profile->coefficient[k])),
                                     WORD) -
                                 k * step);
    for (int k = 0; k <= model->degree; k++)
        plan->stage[k] = (struct horner_step){cuts, false, !k && plan->stage[0].is_split,
                                              bits + k * step, k ? bits + k * step : 0};
}

static double noise_of(const struct horner_plan *plan, const struct model *model,
                       struct kernel *kernel, int v)
{
    const struct profile *profile = plan->profile;
    const struct pass pass = {
        plan, type_of(WORD, is_signed(plan, model->degree)),
        build_scale(kernel, v, plan->t_fraction_bits - model->v_fraction_bits), 0};
    const struct product product =
        multiply(kernel, &pass, build_placeholder(kernel, range_of_type(pass.type)));
    double noise = plan->t_fraction_bits < model->v_fraction_bits
                       ? profile->joint_sensitivity * power_of_two(-plan->t_fraction_bits)
                       : 0;
    for (int k = 0; k <= model->degree; k++)
        noise +=
            (scaling_rounding_share(model, k) +
             (k < model->degree ? product_noise(product) - (!k && product.last_shift > 0) : 0)) *
            profile->sensitivity[k] * power_of_two(-plan->stage[k].sum_fraction_bits);
    return kernel->invalid || build_bits(kernel, pass.t) > WORD ||
                   plan->stage[0].sum_fraction_bits < 0 || plan->stage[0].sum_fraction_bits >= WORD
               ? INFINITY
               : noise;
}

size_t rolled_plans(struct horner_plan plans[ROLLED_MOST_PLANS], struct context *context,
                    const struct model *model, const struct profile *profile)
{
    bool suits =
        context->spec->optimize == OPTIMIZE_SIZE && model->degree >= ROLLED_LEAST_DEGREE &&
        model->layout->kind != LAYOUT_ODD &&
        !(context->spec->monotonic && !model->goal->samples->exhaustive) &&
        range_magnitude(profile->partial[0]) * profile->sensitivity[0] >= power_of_two(LEAST_BITS);
    for (int k = 1; k < model->degree; k++)
        suits &=
            (profile->sign[k] == profile->sign[k + 1]) == (profile->sign[0] == profile->sign[1]);
    size_t count = 0;
    for (int choice = 0; choice < ROLLED_MOST_PLANS && suits; choice++) {
        struct kernel *kernel = context->kernel;
        const int v =
            layout_build(kernel, &context->scratch->tables, model->goal->reduction, model->layout)
                .v;
        /* The variable fills the word, with a sign or without. */
        const struct range range = build_range(kernel, v);
        const int bits = model->v_fraction_bits + WORD -
                         real_bit_length(real_max(range.hi, -range.lo - 1)) -
                         (range.lo < 0 || choice & 1);
        struct horner_plan *plan = &plans[count];
        *plan = (struct horner_plan){profile, PLAN_ROLLED, int_min(bits, WORD), int_min(bits, WORD),
                                     .stage = {{.is_split = choice & 2}}};
        fill_word(plan, model, PRODUCTS[choice / 4]);
        plan->noise = noise_of(plan, model, kernel, v);
        count += plan->noise <= scaling_noise_limit(model, context) &&
                 (model->rows > 1 || !plan->stage[0].is_split) && !(range.lo < 0 && choice & 1);
    }
    return count;
}
