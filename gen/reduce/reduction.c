/* What all reductions share: their parts, their back, and the functions that they make. */
#include "reduce/reduction.h"

#include "base/memory.h"

void reduction_init(struct reduction *reduction, const struct spec *spec, enum type input)
{
    *reduction = (struct reduction){
        .complement = NO_VALUE, .sign = NO_VALUE, .shift = NO_VALUE, .addend = NO_VALUE};
    kernel_init(&reduction->front, spec->target, spec->allow_int64, input);
}

void reductions_add(struct reductions *list, const struct reduction *reduction)
{
    if (reduction->front.invalid)
        return;
    list->item = memory_grow(list->item, list->count, sizeof *reduction);
    list->item[list->count++] = *reduction;
}

void reduction_add_special(struct reduction *reduction, int condition, int64_t result)
{
    reduction->specials[reduction->special_count++] = (struct special_case){condition, result};
}

int reduction_clamp_input(struct kernel *kernel, int64_t lo, int64_t hi)
{
    const char *note = "An input past an end gives the result of that end.";
    const int raised = build_name(kernel, build_clamp(kernel, 0, lo, INT64_MAX), "clamped", note);
    return build_name(kernel, build_clamp(kernel, raised, lo, hi), "clamped", raised ? NULL : note);
}

int reduction_distance(struct kernel *kernel, int x, int64_t centre, int *below)
{
    const struct range range = build_range(kernel, x);
    const struct range reach = {0, real_max(range.hi - (double)centre, (double)centre - range.lo)};
    const enum type type =
        type_of(int_max(real_bit_length(reach.hi), kernel->target->word_bits), false);
    const int origin = build_constant(kernel, centre);
    *below = build_less(kernel, x, origin);
    /* As a step, the cast is written once, and apart from the choice. */
    if (type_loses_sign(kernel->steps[x].type, type))
        x = build_modular(kernel, OP_CAST, type, x, 0);
    const int down = build_modular(kernel, OP_SUBTRACT, type, origin, x);
    const int up = build_modular(kernel, OP_SUBTRACT, type, x, origin);
    return build_name(kernel, build_select(kernel, *below, down, up, reach), "distance", NULL);
}

void reduction_set_offset(struct reduction *reduction, const struct spec *spec, double offset,
                          bool round_half)
{
    const bool is_whole = fabs(offset - round(offset)) < 0x1p-20;
    if (is_whole && !round_half) {
        reduction->offset = (int64_t)round(offset);
        return;
    }
    /* Enough that a rounded y and addend together spend under a quarter of the spare error. */
    reduction->guard = is_whole ? 1 : int_max(1, 3 - real_bit_length(spare_error(spec)) + 1);
    const double addend = round((offset + 0.5) * power_of_two(reduction->guard));
    reduction->addend = build_constant(&reduction->front, (int64_t)addend);
}

static int apply_sign(struct kernel *kernel, const struct reduction *reduction, int y)
{
    if (reduction->sign == NO_VALUE)
        return reduction->negative_if ? build_negate(kernel, y) : y;
    const int negated = build_negate(kernel, y);
    const int value = build_select(kernel, reduction->sign, reduction->negative_if ? negated : y,
                                   reduction->negative_if ? y : negated, ANY_RANGE);
    return build_name(kernel, value, "signed_y", NULL);
}

int reduction_finish(struct kernel *kernel, const struct reduction *reduction,
                     const struct reference *reference, int y)
{
    /* One limit on y serves both signs of a wave. */
    const bool clamps_y = reduction->clamps && spec_is_symmetric(reference->spec);
    const bool clamps_result = reduction->clamps && !clamps_y;
    const struct range results =
        clamps_result ? ANY_RANGE : (struct range){(double)reference->min, (double)reference->max};
    if (clamps_y)
        y = build_name(kernel, build_clamp(kernel, y, 0, reference->max - reduction->offset),
                       "limited", NULL);
    if (reduction->shift != NO_VALUE)
        y = build_name(kernel, build_shift(kernel, OP_SHIFT_RIGHT, y, reduction->shift, ANY_RANGE),
                       "scaled", NULL);
    y = apply_sign(kernel, reduction, y);
    if (reduction->addend != NO_VALUE)
        y = build_add(kernel, reduction->addend, y, ANY_RANGE);
    y = build_add_constant(kernel, build_scale(kernel, y, -reduction->guard), reduction->offset,
                           results);
    if (clamps_result)
        y = build_clamp(kernel, build_name(kernel, y, "result", NULL), reference->min,
                        reference->max);
    for (int i = 0; i < reduction->special_count; i++)
        y = build_select(kernel, reduction->specials[i].condition,
                         build_constant(kernel, reduction->specials[i].result),
                         build_name(kernel, y, "result", NULL), ANY_RANGE);
    return build_cast(kernel, y, reference->spec->output.type);
}

static struct kernel *begin(struct program *program, enum role role, const struct spec *spec)
{
    struct kernel *kernel = &program->functions[role];
    kernel_init(kernel, spec->target, spec->allow_int64, spec->input.type);
    kernel->tables = &program->tables;
    kernel->result_count = role == ROLE_BOTH ? 2 : 1;
    return kernel;
}

/* Appends one channel as a call, to the shared wave or else to the sine. */
static int call_channel(struct kernel *kernel, const struct program *program,
                        const struct reduction *reduction, const struct spec *spec, int channel)
{
    int argument[KERNEL_MAX_RESULTS] = {0};
    if (reduction->phases[channel].count) {
        kernel_append(argument, kernel, &reduction->phases[channel], 0, NULL);
        return build_call(kernel, program, ROLE_WAVE, argument[0]);
    }
    if (channel) {
        const int bits = int_max(type_bits(spec->input.type), spec->target->word_bits);
        const int turned = build_modular(kernel, OP_ADD, type_of(bits, false), 0,
                                         build_constant(kernel, spec->period / 4));
        argument[0] = build_modular(kernel, OP_CAST, spec->input.type, turned, 0);
    }
    return build_call(kernel, program, ROLE_MAIN, argument[0]);
}

void reduction_assemble(struct program *program, const struct reduction *reduction,
                        const struct reference *reference, int y)
{
    const struct spec *spec = reference->spec;
    struct kernel *wave = &program->functions[ROLE_WAVE], *main = begin(program, ROLE_MAIN, spec);
    wave->results[0] = reduction_finish(wave, reduction, reference, y);
    wave->result_count = 1;
    if (reduction->phases[1].count) {
        main->results[0] = call_channel(main, program, reduction, spec, 0);
        main->invalid |= wave->invalid;
    } else {
        int phase[KERNEL_MAX_RESULTS] = {0};
        if (reduction->phases[0].count)
            kernel_append(phase, main, &reduction->phases[0], 0, NULL);
        kernel_append(main->results, main, wave, phase[0], NULL);
        wave->count = 0;
    }
    if (spec_has_partner(spec)) {
        struct kernel *cosine = begin(program, ROLE_COSINE, spec);
        cosine->results[0] = call_channel(cosine, program, reduction, spec, 1);
    }
    if (spec->sincos_name) {
        /* Equal steps are made once, so the two share the reduction of the angle. */
        struct kernel *both = begin(program, ROLE_BOTH, spec);
        for (int channel = 0; channel < MAX_CHANNELS; channel++)
            both->results[channel] = call_channel(both, program, reduction, spec, channel);
    }
}
