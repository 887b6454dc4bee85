#include "design/reduce/reduction.h"

#include "base/memory.h"
#include "design/reduce/explain.h"

void reduction_begin_kernel(struct kernel *kernel, const struct spec *spec, enum type input)
{
    kernel_init(kernel, spec->target, spec->allow_int64, input);
    if (spec->is_part || spec->trusts_inputs)
        build_expect(kernel, 0, (struct range){(double)spec->input.min, (double)spec->input.max});
}

void reduction_init(struct reduction *reduction, const struct spec *spec, enum type input)
{
    *reduction = (struct reduction){.complement = NO_VALUE,
                                    .sign = NO_VALUE,
                                    .shift = NO_VALUE,
                                    .addend = NO_VALUE,
                                    .whole = NO_VALUE};
    reduction_begin_kernel(&reduction->front, spec, input);
}

void reductions_add(struct reductions *list, const struct reduction *reduction)
{
    if (reduction->front.invalid)
        return;
    list->item = memory_grow(list->item, list->count, sizeof *reduction);
    list->item[list->count++] = *reduction;
}

void reduction_add_special(struct reduction *reduction, int condition, int64_t result,
                           const char *note)
{
    reduction->specials[reduction->special_count++] =
        (struct special_case){condition, result, NO_VALUE, 0, note};
}

int reduction_clamp_input(struct kernel *kernel, int64_t lo, int64_t hi)
{
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    const int raised = build_name(kernel, build_clamp(kernel, 0, lo, INT64_MAX), "clamped", NULL);
    const int clamped = build_name(kernel, build_clamp(kernel, raised, lo, hi), "clamped", NULL);
    build_heading(kernel, start, clamp_heading);
    return clamped;
}

int reduction_distance(struct kernel *kernel, int x, int64_t twice_centre, int *below)
{
    const int64_t centre = (twice_centre + i64_modulo(twice_centre, 2)) / 2,
                  before = twice_centre - centre;
    const struct range range = build_range(kernel, x);
    const struct range reach = {0, real_max(range.hi - (double)centre, (double)before - range.lo)};
    const enum type type =
        type_of(int_max(real_bit_length(reach.hi), kernel->target->word_bits), false);
    const int origin = build_constant(kernel, centre);
    *below = build_less(kernel, x, origin);
    /* gcc 12 vectorises this, and not the same in unsigned lanes. */
    if (kernel->target->is_vector && !twice_centre && reach.hi <= INT32_MAX) {
        const int size = build_select(kernel, *below, build_negate(kernel, x), x, ANY_RANGE);
        return build_name(kernel, build_expect(kernel, size, reach), "distance", NULL);
    }
    /* As a step, the cast is written once, and apart from the choice. */
    if (type_loses_sign(kernel->steps[x].type, type))
        x = build_modular(kernel, OP_CAST, type, x, 0);
    const int down = build_modular(kernel, OP_SUBTRACT, type, build_constant(kernel, before), x);
    const int up = build_modular(kernel, OP_SUBTRACT, type, x, origin);
    return build_name(kernel, build_select(kernel, *below, down, up, reach), "distance", NULL);
}

void reduction_set_offset(struct reduction *reduction, const struct spec *spec, double offset,
                          bool round_half)
{
    const bool is_integer = fabs(offset - round(offset)) < 0x1p-20;
    if (is_integer && !round_half) {
        reduction->offset = (int64_t)round(offset);
        return;
    }
    /* Enough that a rounded y and addend together spend under a quarter of the spare error. */
    reduction->guard =
        is_integer ? 1 : int_max(1, 3 - real_bit_length(spare_error(&spec->output)) + 1);
    const double addend = round((offset + 0.5) * power_of_two(reduction->guard));
    reduction->addend = build_constant(&reduction->front, (int64_t)addend);
}
