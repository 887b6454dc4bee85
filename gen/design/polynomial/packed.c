#include "design/polynomial/packed.h"

#include "base/memory.h"
#include "design/polynomial/scaler.h"

enum { WORD = 32, MOST_SLOPE_BITS = 16 };

static int build_word(struct kernel *kernel, const struct polynomial *polynomial, int row,
                      int slope_bits, struct range range)
{
    const size_t rows = polynomial->model->rows;
    const struct column column = {"word",
                                  tables_find(kernel->tables, TABLE_ROWS),
                                  TYPE_U32,
                                  rows,
                                  memory_new(rows, sizeof(int64_t)),
                                  NO_FRACTION_BITS,
                                  "the start and the slope"};
    for (size_t i = 0; i < rows; i++)
        column.cells[i] = polynomial->constant[i][0] * bit(slope_bits) + polynomial->constant[i][1];
    return build_name(kernel, build_load(kernel, tables_add(kernel->tables, column), row, range),
                      "line",
                      "The low bits of a word are the slope, and the whole word is the start.");
}

void packed_build(struct horner_steps *steps, struct kernel *kernel,
                  const struct polynomial *polynomial, int t, int row, const int *constants)
{
    const struct horner_plan *plan = &polynomial->plan;
    const int full = plan->stage[1].fraction_bits + plan->t_fraction_bits,
              slope_bits = full - plan->stage[0].sum_fraction_bits;
    const struct range sums = {
        0, real_min((polynomial->model->goal->y.hi + 1) * power_of_two(full), 0x1p32) - 1};
    int start, product;
    if (constants) {
        start = build_scale(kernel, constants[0], slope_bits);
        product = build_product(kernel, constants[1], build_add_constant(kernel, t, 1, ANY_RANGE),
                                ANY_RANGE);
    } else {
        start = build_word(kernel, polynomial, row, slope_bits, sums);
        const int slope =
            build_name(kernel, build_low_bits(kernel, start, slope_bits), "slope", NULL);
        kernel->steps[start].fraction_bits = full;
        kernel->steps[slope].fraction_bits = plan->stage[1].fraction_bits;
        product = build_multiply(kernel, slope, t, sums);
    }
    steps->last = (struct stage_steps){.base = constants ? constants[0] : start,
                                       .unshifted = {product, full}};
    steps->y = build_name(
        kernel, build_scale(kernel, build_add(kernel, start, product, sums), -full), "y", NULL);
}

size_t packed_plans(struct horner_plan plans[PACKED_MOST_PLANS], const struct context *context,
                    const struct model *model, const struct profile *profile)
{
    size_t count = 0;
    if (model->degree != 1 || model->rows == 1 || context->spec->target->word_bits < WORD ||
        profile->sign[1] < 0 || profile->partial[0].lo < -1 ||
        (context->spec->monotonic && !model->goal->samples->exhaustive))
        return 0;
    for (int i = 0; i < PACKED_MOST_PLANS; i++) {
        const int slope_bits = MOST_SLOPE_BITS - i / 2,
                  slope = slope_bits - real_bit_length(range_magnitude(profile->coefficient[1]));
        /* The variable fills what the word leaves, or else stays as it is. */
        const int room = WORD - real_bit_length(profile->partial[0].hi) - slope,
                  t = i % 2 ? model->v_fraction_bits : room;
        const int start = slope + t - slope_bits;
        struct horner_plan *plan = &plans[count];
        *plan =
            (struct horner_plan){profile, PLAN_PACKED, t, t,
                                 .stage = {{.sum_fraction_bits = start},
                                           {.sum_fraction_bits = slope, .fraction_bits = slope}}};
        plan->noise =
            (t < model->v_fraction_bits ? profile->joint_sensitivity * power_of_two(-t) : 0) +
            scaling_rounding_share(model, 0) * profile->sensitivity[0] * power_of_two(-start) +
            scaling_rounding_share(model, 1) * profile->sensitivity[1] * power_of_two(-slope);
        count += t > 0 && t + i % 2 <= room && slope + t >= 0 &&
                 horner_column_range(profile, 1, slope).lo == 0 &&
                 horner_column_range(profile, 0, start).lo == 0 &&
                 plan->noise <= scaling_noise_limit(model, context);
    }
    return count;
}
