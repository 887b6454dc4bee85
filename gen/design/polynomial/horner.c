#include "design/polynomial/horner.h"

struct range horner_hull(struct range range, int fraction_bits, double padding)
{
    const double size = power_of_two(real_bit_length(
        real_max(range_magnitude(range) * power_of_two(fraction_bits) + padding, 1)));
    return (struct range){range.lo < 0 ? -size : 0, size - 1};
}

struct range horner_column_range(const struct profile *profile, int k, int fraction_bits)
{
    /* A cell that would barely be negative is not worth a sign bit in all the others. */
    struct range range = profile->coefficient[k];
    if (range.lo * power_of_two(fraction_bits) > -1)
        range.lo = real_max(range.lo, 0);
    return horner_hull(range, fraction_bits, 0);
}

static int add_binary_slope(struct kernel *kernel, struct stage_steps *steps, double binary_slope,
                            int sum_fraction_bits, int constant, struct fixed w)
{
    const int exponent = real_bit_length(binary_slope) - 1 + sum_fraction_bits - w.fraction_bits;
    const int term = build_scale(kernel, w.value, exponent);
    steps->slope_term = term;
    steps->noise += exponent < 0 ? power_of_two(-sum_fraction_bits) : 0;
    return binary_slope > 0 ? build_add(kernel, constant, term, ANY_RANGE)
                            : build_subtract(kernel, constant, term, ANY_RANGE);
}

struct stage_steps horner_stage(struct kernel *kernel, const struct goal *goal,
                                const struct profile *profile, int k, struct horner_step stage,
                                const struct stage_operands *of)
{
    const struct fixed p = of->p, variable = of->variable;
    const int constant = of->constant;
    const int full = p.fraction_bits + variable.fraction_bits,
              sum_fraction_bits = stage.sum_fraction_bits;
    const struct range expected = horner_hull(
        profile->product[k], full, HORNER_PADDING * power_of_two(variable.fraction_bits));
    const int shift = full - sum_fraction_bits;
    const struct product product =
        stage.is_bitwise
            ? product_build(kernel, PRODUCT_BITWISE, p.value, variable.value, shift, expected)
            : truncated_build(kernel, stage.cuts, p.value, variable.value, shift, expected);
    struct stage_steps steps = {.value = NO_VALUE, .base = constant};
    if (product.value == NO_VALUE)
        return steps;
    steps.unshifted = (struct fixed){product.unshifted, sum_fraction_bits + product.last_shift};
    /* Two roundings down in a row are one, and the last of all is the result's own. */
    const bool merges =
        product.last_shift > 0 && (k == 0 || stage.fraction_bits < sum_fraction_bits);
    steps.noise = (product_noise(product) - merges) * power_of_two(-sum_fraction_bits);
    if (k > 0 && stage.fraction_bits < sum_fraction_bits)
        steps.noise += power_of_two(-stage.fraction_bits);
    if (k == 0 && profile->binary_slope != 0)
        steps.base = add_binary_slope(kernel, &steps, profile->binary_slope, sum_fraction_bits,
                                      constant, of->w);
    struct range range =
        horner_hull(profile->partial[k], sum_fraction_bits,
                    HORNER_PADDING * power_of_two(sum_fraction_bits - stage.fraction_bits));
    if (k == 0)
        range = (struct range){
            real_max(range.lo, goal->y.lo * power_of_two(sum_fraction_bits)),
            real_min(range.hi, (goal->y.hi + 1) * power_of_two(sum_fraction_bits) - 1)};
    const int sum = (profile->sign[k] == profile->sign[k + 1] ? build_add : build_subtract)(
        kernel, steps.base, product.value, stage.is_split ? ANY_RANGE : range);
    steps.value = build_scale(kernel, sum, stage.fraction_bits - sum_fraction_bits);
    if (stage.is_split)
        steps.value = build_add(kernel, of->whole, steps.value, goal->y);
    /* The tuner holds a constant in 64 bits, with its sign. */
    kernel->invalid |= range_magnitude(range) > 0x1p62;
    return steps;
}
