#include "emit/helpers.h"

#include "base/memory.h"
#include "kernel/truncated.h"

static struct helper product_helper(const struct spec *spec, const struct kernel *kernel,
                                    const struct step *step)
{
    const int bits = type_bits(step->type);
    const bool is_wide = bits == 64;
    if (spec->chip.quirks & QUIRK_SIGNED_PRODUCT && step->type == TYPE_I32)
        return (struct helper){SYMBOL_WHOLE_PRODUCT, "templates/whole_product.c.in",
                               .parameters = {TYPE_I32, TYPE_I32}};
    const enum signs signs =
        bits == kernel->target->helped_widening ? kernel_widening_signs(kernel, step) : SIGNS_COUNT;
    if (signs == SIGNS_COUNT)
        return (struct helper){.symbol = NO_SYMBOL};
    return (struct helper){
        signs == SIGNS_NONE   ? SYMBOL_PRODUCT
        : signs == SIGNS_BOTH ? SYMBOL_SIGNED_PRODUCT
                              : SYMBOL_MIXED_PRODUCT,
        is_wide ? "templates/wide_product.c.in" : "templates/product.c.in",
        {type_of(bits / 2, signs == SIGNS_BOTH), type_of(bits / 2, signs != SIGNS_NONE)},
        signs == SIGNS_FIRST};
}

struct helper helper_of(const struct spec *spec, const struct kernel *kernel,
                        const struct step *step)
{
    const struct step *second = &kernel->steps[step->operand[1]];
    if (spec->language == WRITES_RUST && step->op != OP_HIGH_PRODUCT)
        return (struct helper){.symbol = NO_SYMBOL};
    if (step->op == OP_LEADING_ZEROS)
        return (struct helper){SYMBOL_LEADING_ZEROS, "templates/leading_zeros.c.in",
                               .parameters = {TYPE_U32}};
    if (step->op == OP_MULTIPLY)
        return product_helper(spec, kernel, step);
    if (step->op == OP_HIGH_PRODUCT) {
        const enum type first = kernel->steps[step->operand[0]].type;
        return (struct helper){step->type == TYPE_U32 ? SYMBOL_HIGH_PRODUCT
                               : first == TYPE_I32    ? SYMBOL_SIGNED_HIGH_PRODUCT
                                                      : SYMBOL_MIXED_HIGH_PRODUCT,
                               .parameters = {first, step->type}};
    }
    /* A shift by a whole word only moves it. */
    const bool mixes_bytes = step->op == OP_SHIFT_LEFT && step->type == TYPE_U32 &&
                             second->op == OP_CONSTANT && second->number != 16;
    if (mixes_bytes && spec->chip.quirks & QUIRK_LEFT_SHIFT)
        return (struct helper){SYMBOL_SHIFT_LEFT, "templates/shift_left.c.in",
                               .parameters = {TYPE_U32, TYPE_U8}};
    return (struct helper){.symbol = NO_SYMBOL};
}

struct function *helper_routine(const struct outcome *outcome, const struct helper *helper)
{
    static const char *const spellings[2][MAX_SPELLINGS] = {
        {"a", "left", "first", "one", "factor"}, {"b", "right", "second", "other", "gain"}};
    struct function *routine = memory_new(1, sizeof *routine);
    for (int i = 0; i < 2; i++)
        routine->signature.arguments[i] = spec_free_name(outcome->reference->spec, spellings[i]);
    truncated_routine(&routine->kernel, outcome->program->main->target, helper->parameters[0],
                      helper->parameters[1]);
    return routine;
}

void describe_routine(struct text *words, const struct function *routine)
{
    text_printf(words, "%s %s / 2^32, less 0 to %d. The product of the two low halves is left out.",
                routine->signature.arguments[0], routine->signature.arguments[1],
                HIGH_PRODUCT_LOSS);
}
