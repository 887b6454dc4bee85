#include "emit/helpers.h"

static bool has_operands_of(const struct kernel *kernel, const struct step *step, enum type narrow)
{
    for (int i = 0; i < 2; i++) {
        const struct step *operand = &kernel->steps[step->operand[i]];
        if (operand->op == OP_CAST && operand->type == step->type)
            operand = &kernel->steps[operand->operand[0]];
        if (!range_fits(operand->op == OP_CONSTANT ? operand->range : range_of_type(operand->type),
                        narrow))
            return false;
    }
    return true;
}

static const struct helper *product_helper(const struct spec *spec, const struct kernel *kernel,
                                           const struct step *step)
{
    static const struct helper WHOLE = {
        SYMBOL_WHOLE_PRODUCT, "templates/whole_product.c.in", {TYPE_I32, TYPE_I32}};
    static const struct helper WIDENING[] = {
        {SYMBOL_PRODUCT, "templates/product.c.in", {TYPE_U16, TYPE_U16}},
        {SYMBOL_SIGNED_PRODUCT, "templates/product.c.in", {TYPE_I16, TYPE_I16}}};
    const struct helper *widening = &WIDENING[type_is_signed(step->type)];
    if (spec->chip.quirks & QUIRK_SIGNED_PRODUCT && step->type == TYPE_I32)
        return &WHOLE;
    return kernel->target->misses_widening && has_operands_of(kernel, step, widening->operands[0])
               ? widening
               : NULL;
}

const struct helper *helper_of(const struct spec *spec, const struct kernel *kernel,
                               const struct step *step)
{
    static const struct helper LEADING_ZEROS = {
        SYMBOL_LEADING_ZEROS, "templates/leading_zeros.c.in", {TYPE_U32}};
    static const struct helper SHIFT_LEFT = {
        SYMBOL_SHIFT_LEFT, "templates/shift_left.c.in", {TYPE_U32, TYPE_U8}};
    const struct step *second = &kernel->steps[step->operand[1]];
    if (step->op == OP_LEADING_ZEROS)
        return &LEADING_ZEROS;
    if (step->op == OP_MULTIPLY && type_bits(step->type) == 32)
        return product_helper(spec, kernel, step);
    /* A shift by a whole word only moves it. */
    const bool mixes_bytes = step->op == OP_SHIFT_LEFT && step->type == TYPE_U32 &&
                             second->op == OP_CONSTANT && second->number != 16;
    return mixes_bytes && spec->chip.quirks & QUIRK_LEFT_SHIFT ? &SHIFT_LEFT : NULL;
}
