#include "reduce/wave.h"

#include <stdlib.h>

#include "base/memory.h"
#include "reduce/phase.h"

static const char half_note[] = "The second half of a turn is the first, negated.";
static const char mirror_note[] = "The second quarter mirrors the first.";

static bool fold_bits(struct reduction *r, int64_t turn, bool mirrored, int width)
{
    struct kernel *kernel = &r->front;
    const int bits = trailing_zeros((uint64_t)turn) - 1;
    if (width && (width <= bits || width < kernel->target->word_bits))
        return false;
    r->sign = build_test_bit(kernel, 0, bits);
    r->negative_if = true;
    r->z = build_low_bits(kernel, 0, bits);
    if (width) {
        r->z = build_scale(kernel, r->z, width - bits);
        r->complement = build_modular(kernel, OP_NEGATE, type_of(width, false), r->z, 0);
    } else {
        r->complement = build_subtract(kernel, build_constant(kernel, turn / 2), r->z, ANY_RANGE);
    }
    build_name(kernel, r->z, "half", half_note);
    if (mirrored) {
        const struct range quarter = {0, power_of_two((width ? width : bits) - 1)};
        r->z = build_select(kernel, build_test_bit(kernel, r->z, (width ? width : bits) - 1),
                            r->complement, r->z, quarter);
    }
    return true;
}

static void fold_residue(struct reduction *r, int64_t turn, bool mirrored)
{
    struct kernel *kernel = &r->front;
    const int64_t half_turn = turn / 2, quarter_turn = turn / 4;
    build_expect(kernel, 0, (struct range){0, (double)(turn - 1)});
    const int half = build_constant(kernel, half_turn);
    r->sign = build_less(kernel, 0, half);
    r->z = build_select(kernel, r->sign, 0,
                        build_modular(kernel, OP_SUBTRACT, kernel->steps[0].type, 0, half),
                        (struct range){0, (double)(half_turn - 1)});
    build_name(kernel, r->z, "half", half_note);
    r->complement = build_subtract(kernel, half, r->z, ANY_RANGE);
    if (mirrored) {
        build_name(kernel, r->complement, "mirror", mirror_note);
        r->z = build_expect(kernel, build_extreme(kernel, OP_MIN, r->z, r->complement),
                            (struct range){0, (double)quarter_turn});
    }
}

/* Whether the input's low bits are the phase as they stand. */
static bool input_is_phase(const struct spec *spec)
{
    const enum type type = spec->input.type;
    return !spec->is_cosine && is_power_of_two(spec->period) &&
           spec->period <= bit(type_bits(type)) && spec_phase(spec, 0) == 0 &&
           spec->input.min == type_min(type) && spec->input.max == type_max(type);
}

bool wave_reduce(struct reduction *r, const struct reference *reference, bool mirrored, int width)
{
    const struct spec *spec = reference->spec;
    reduction_init(r, spec, spec->input.type);
    int64_t turn = spec->period;
    if (!input_is_phase(spec)) {
        turn = phases_build(r->phases, reference);
        kernel_init(&r->front, spec->target, spec->allow_int64,
                    r->phases[0].steps[r->phases[0].results[0]].type);
    }
    if (is_power_of_two(turn) ? !fold_bits(r, turn, mirrored, width) : !turn || width)
        return false;
    if (!is_power_of_two(turn))
        fold_residue(r, turn, mirrored);
    build_name(&r->front, r->z, "quarter", is_power_of_two(turn) ? mirror_note : NULL);
    r->negative_if ^= spec->output.scale.value < 0;
    reduction_set_offset(r, spec, spec->output.offset.value, false);
    r->is_magnitude = true;
    r->is_odd = spec->output.offset.is_whole;
    r->forms = mirrored ? FORM_PLAIN | FORM_ODD | FORM_UNIFORM : FORM_ARCH;
    r->words = mirrored ? "a quarter wave" : "a half wave";
    return !r->front.invalid;
}

void wave_list(struct reductions *list, const struct reference *reference,
               const struct samples *samples)
{
    (void)samples;
    list->are_few = true;
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    for (int mirrored = 0; mirrored < 2; mirrored++)
        for (int width = 0; width <= 32; width += 16)
            if (wave_reduce(reduction, reference, mirrored, width))
                reductions_add(list, reduction);
    free(reduction);
}
