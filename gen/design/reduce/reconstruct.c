#include "design/reduce/reconstruct.h"

#include <stdlib.h>

#include "base/memory.h"

/* In the input's type. The verifier proves a shared fold on each quarter of each of them. */
enum { MOST_SHARED_TURNS = 256 };

static int apply_sign(struct kernel *kernel, const struct reduction *reduction, int y)
{
    if (reduction->sign == NO_VALUE)
        return reduction->negative_if ? build_negate(kernel, y) : y;
    const int negated = reduction->complements
                            ? build_subtract(kernel, build_constant(kernel, -1), y, ANY_RANGE)
                            : build_negate(kernel, y);
    const int value = build_select(kernel, reduction->sign, reduction->negative_if ? negated : y,
                                   reduction->negative_if ? y : negated, ANY_RANGE);
    return build_name(kernel, value, "signed_y", NULL);
}

static int build_special(struct kernel *kernel, const struct special_case *special)
{
    const int result = build_constant(kernel, special->result);
    if (special->side == NO_VALUE || special->other == special->result)
        return result;
    return build_name(kernel,
                      build_select(kernel, special->side, build_constant(kernel, special->other),
                                   result, ANY_RANGE),
                      "limit", NULL);
}

int reconstruct_result(struct kernel *kernel, const struct reduction *reduction,
                       const struct reference *reference, int y)
{
    const bool clamps_y = reduction->clamps && reduction->is_odd && reduction->is_magnitude;
    const bool clamps_result = reduction->clamps && !clamps_y;
    const struct range results =
        clamps_result ? ANY_RANGE : (struct range){(double)reference->min, (double)reference->max};
    if (clamps_y)
        y = build_name(kernel, build_clamp(kernel, y, 0, reference->max - reduction->offset),
                       "limited", "Keep the result within its range.");
    if (reduction->shift != NO_VALUE)
        y = build_name(kernel, build_shift(kernel, OP_SHIFT_RIGHT, y, reduction->shift, ANY_RANGE),
                       "scaled", NULL);
    y = reduction->signs_last ? y : apply_sign(kernel, reduction, y);
    if (reduction->addend != NO_VALUE)
        y = build_add(kernel, reduction->addend, y, ANY_RANGE);
    y = build_name(kernel, build_scale(kernel, y, -reduction->guard),
                   reduction->whole == NO_VALUE ? NULL : "in_octave", NULL);
    if (reduction->whole != NO_VALUE)
        y = build_add(kernel, reduction->whole, y, range_union(results, range_of_type(TYPE_I32)));
    y = reduction->signs_last ? apply_sign(kernel, reduction, y) : y;
    y = build_add_constant(kernel, y, reduction->offset, results);
    if (clamps_result) {
        const struct kernel_checkpoint start = kernel_checkpoint(kernel);
        y = build_clamp(kernel, build_name(kernel, y, "result", NULL), reference->min,
                        reference->max);
        build_heading(kernel, start, "Keep the result within its range.");
    }
    for (int i = 0; i < reduction->special_count; i++) {
        const struct special_case *special = &reduction->specials[i];
        const struct kernel_checkpoint start = kernel_checkpoint(kernel);
        const int value = build_special(kernel, special);
        y = build_select(kernel, special->condition, value, build_name(kernel, y, "result", NULL),
                         ANY_RANGE);
        if (!i || strcmp(special->note, special[-1].note) != 0)
            build_heading(kernel, start, special->note);
    }
    return build_cast(kernel, y, reference->spec->output.format.type);
}

static int build_quarter_on(struct kernel *kernel, const struct spec *spec)
{
    const int bits = int_max(type_bits(spec->input.type), spec->target->word_bits);
    const int turned = build_modular(kernel, OP_ADD, type_of(bits, false), 0,
                                     build_constant(kernel, spec->period / 4));
    return build_modular(kernel, OP_CAST, spec->input.type, turned, 0);
}

/* Appends one channel as a call, to the shared wave or else to the sine. */
static int call_channel(struct kernel *kernel, const struct program *program,
                        const struct reduction *reduction, const struct spec *spec, int channel)
{
    int argument[MAX_RESULTS] = {0};
    if (reduction->phases[channel].count) {
        kernel_append(argument, kernel, &reduction->phases[channel], (const int[]){0});
        return build_call(kernel, program, program_find(program, ROLE_HELPER), argument);
    }
    return build_call(kernel, program, program_find(program, ROLE_MAIN),
                      (const int[]){channel ? build_quarter_on(kernel, spec) : 0});
}

/* Leaves only the steps from z to y, as a function of z. */
static void cut_out_polynomial(struct kernel *wave, int z, int y)
{
    wave->steps[0] = (struct step){.op = OP_INPUT,
                                   .type = wave->steps[z].type,
                                   .range = build_range(wave, z),
                                   .fraction_bits = NO_FRACTION_BITS};
    for (struct step *step = wave->steps + z + 1; step < wave->steps + wave->count; step++)
        for (int j = 0; j < op_arity(step->op); j++)
            step->operand[j] = step->operand[j] == z ? 0 : step->operand[j];
    wave->results[0] = y;
}

/* Folds the angle once, and calls the polynomial on each part of the quarter turn. */
static void share_fold(struct program *program, const struct reduction *reduction,
                       const struct reference *reference)
{
    struct kernel *both = program_add_function(program, reference->spec, ROLE_BOTH);
    struct reduction *own = memory_copy(reduction, 1, sizeof *own);
    int folded[MAX_CHANNELS][MAX_RESULTS] = {{0}};
    own->front.results[0] = reduction->z;
    own->front.results[1] = reduction->sign;
    own->front.result_count = 2;
    kernel_append(folded[0], both, &own->front, (const int[]){0});
    kernel_append(folded[1], both, &own->front,
                  (const int[]){build_quarter_on(both, reference->spec)});
    const int rest =
        build_subtract(both, build_constant(both, (int64_t)build_range(both, folded[0][0]).hi),
                       folded[0][0], ANY_RANGE);
    folded[1][0] =
        build_name(both, rest, "rest", "The cosine is the sine of the rest of the quarter turn.");
    both->steps[rest].is_cut = true;
    for (int channel = 0; channel < MAX_CHANNELS; channel++) {
        own->sign = folded[channel][1];
        const int y = build_name(
            both, build_call(both, program, program_find(program, ROLE_HELPER), folded[channel]),
            channel ? "cosine_size" : "sine_size", NULL);
        both->results[channel] = reconstruct_result(both, own, reference, y);
    }
    free(own);
}

static void add_wave(struct program *program, const struct kernel *wave, const struct spec *spec)
{
    kernel_copy(program_add_function(program, spec, ROLE_HELPER), wave);
}

void reconstruct_program(struct program *program, struct kernel *wave,
                         const struct reduction *reduction, const struct reference *reference,
                         int y)
{
    const struct spec *spec = reference->spec;
    /* It prints the polynomial twice, which only speed is worth. */
    const bool shares_fold = spec->sincos_name && spec->optimize == OPTIMIZE_SPEED &&
                             reduction->is_quarter_turn && reduction->addend == NO_VALUE &&
                             bit(type_bits(spec->input.type)) / spec->period <= MOST_SHARED_TURNS;
    wave->results[0] = reconstruct_result(wave, reduction, reference, y);
    wave->result_count = 1;
    if (reduction->phases[1].count || shares_fold)
        add_wave(program, wave, spec);
    if (shares_fold)
        cut_out_polynomial(&program->functions[0]->kernel, reduction->z, y);
    struct kernel *main = program_add_function(program, spec, ROLE_MAIN);
    if (reduction->phases[1].count) {
        main->results[0] = call_channel(main, program, reduction, spec, 0);
        main->invalid |= wave->invalid;
    } else {
        int phase[MAX_RESULTS] = {0};
        if (reduction->phases[0].count)
            kernel_append(phase, main, &reduction->phases[0], (const int[]){0});
        kernel_append(main->results, main, wave, phase);
    }
    if (spec_has_partner(spec)) {
        struct kernel *cosine = program_add_function(program, spec, ROLE_COSINE);
        cosine->results[0] = call_channel(cosine, program, reduction, spec, 1);
    }
    if (shares_fold) {
        share_fold(program, reduction, reference);
    } else if (spec->sincos_name) {
        /* Equal steps are made once, so the two share the reduction of the angle. */
        struct kernel *both = program_add_function(program, spec, ROLE_BOTH);
        for (int channel = 0; channel < MAX_CHANNELS; channel++)
            both->results[channel] = call_channel(both, program, reduction, spec, channel);
    }
}
