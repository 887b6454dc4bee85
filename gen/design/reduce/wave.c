#include "design/reduce/wave.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/reduce/phase.h"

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
static bool input_is_phase(const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const struct cycle *cycle = reference->cycle;
    const enum type type = spec->input.type;
    return !spec->is_cosine && is_power_of_two(cycle->period) &&
           cycle->period <= bit(type_bits(type)) && cycle_phase(cycle, 0) == 0 &&
           !cycle->quarters_late && spec->input.min == type_min(type) &&
           spec->input.max == type_max(type);
}

/* Starts a front whose input is the phase, and returns the codes in a turn of that; 0 if it cannot.
 */
static int64_t begin(struct reduction *r, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    reduction_init(r, spec, spec->input.type);
    if (input_is_phase(reference))
        return reference->cycle->period;
    const int64_t turn = phases_build(r->phases, reference);
    kernel_init(&r->front, spec->target, spec->allow_int64,
                r->phases[0].steps[r->phases[0].results[0]].type);
    return turn;
}

bool wave_reduce(struct reduction *r, const struct reference *reference, bool mirrored, int width)
{
    const struct spec *spec = reference->spec;
    const struct cycle *cycle = reference->cycle;
    const int64_t turn = begin(r, reference);
    if (is_power_of_two(turn) ? !fold_bits(r, turn, mirrored, width) : !turn || width)
        return false;
    if (!is_power_of_two(turn))
        fold_residue(r, turn, mirrored);
    build_name(&r->front, r->z, "quarter", is_power_of_two(turn) ? mirror_note : NULL);
    r->is_quarter_turn = mirrored && input_is_phase(reference);
    r->front.steps[r->z].is_cut = r->is_quarter_turn;
    r->negative_if ^= cycle->falls;
    reduction_set_offset(r, spec, cycle->level, false);
    r->is_magnitude = reference->is_smooth;
    r->is_odd = reference->is_smooth ? spec->output.format.offset.is_integer : cycle->parity < 0;
    const unsigned pieces =
        SUITS_PLAIN | SUITS_UNIFORM | (reference->is_smooth || width ? 0U : SUITS_UNEVEN);
    r->suits = mirrored ? pieces | SUITS_ODD : cycle->parity >= 0 ? pieces : SUITS_ARCH;
    r->words = mirrored ? "a quarter wave" : "a half wave";
    return !r->front.invalid;
}

/* A whole turn, or the half of one that a mirror at the origin leaves. */
static void add_unnegated(struct reductions *list, struct reduction *r,
                          const struct reference *reference, bool mirrored)
{
    const struct cycle *cycle = reference->cycle;
    const int64_t turn = begin(r, reference);
    struct kernel *kernel = &r->front;
    if (!turn)
        return;
    r->z = is_power_of_two(turn) ? build_low_bits(kernel, 0, trailing_zeros((uint64_t)turn))
                                 : build_expect(kernel, 0, (struct range){0, (double)(turn - 1)});
    build_name(kernel, r->z, "within_turn", NULL);
    if (mirrored) {
        const int64_t half = turn / 2;
        const int is_late = build_less(kernel, build_constant(kernel, half), r->z);
        r->z = build_select(kernel, is_late,
                            build_subtract(kernel, build_constant(kernel, turn), r->z, ANY_RANGE),
                            r->z, (struct range){0, (double)half});
        build_name(kernel, r->z, "half", "The second half of a turn mirrors the first.");
        r->sign = cycle->parity < 0 ? is_late : NO_VALUE;
        r->negative_if = cycle->parity < 0 && !cycle->falls;
        reduction_set_offset(r, reference->spec, cycle->parity < 0 ? cycle->level : 0, false);
    }
    r->suits = reference->is_smooth ? SUITS_TABLE
                                    : SUITS_PLAIN | SUITS_UNIFORM | SUITS_UNEVEN |
                                          (!mirrored           ? 0U
                                           : cycle->parity < 0 ? SUITS_ODD
                                                               : SUITS_EVEN);
    r->words = mirrored ? "half a turn" : "a whole turn";
    reductions_add(list, r);
}

void wave_list(struct reductions *list, const struct reference *reference,
               const struct samples *samples)
{
    (void)samples;
    const struct cycle *cycle = reference->cycle;
    list->are_few = reference->is_smooth;
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    for (int mirrored = 0; cycle->negates && mirrored <= (cycle->parity < 0); mirrored++)
        for (int width = 0; width <= 32; width += 16)
            if (wave_reduce(reduction, reference, mirrored, width))
                reductions_add(list, reduction);
    if (cycle->parity && !cycle->negates)
        add_unnegated(list, reduction, reference, true);
    add_unnegated(list, reduction, reference, false);
    free(reduction);
}

void wave_list_table(struct reductions *list, const struct reference *reference,
                     const struct samples *samples)
{
    const struct spec *spec = reference->spec;
    const int64_t length = spec->input.max - spec->input.min + 1;
    if (!samples->exhaustive)
        return;
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    reduction_init(reduction, spec,
                   type_of(int_max(spec->target->word_bits,
                                   bit_length((uint64_t)(length * reference->channels - 1))),
                           false));
    for (int channel = 0; channel < reference->channels; channel++) {
        struct kernel *kernel = &reduction->phases[channel];
        kernel_init(kernel, spec->target, spec->allow_int64, spec->input.type);
        const int x = reduction_clamp_input(kernel, spec->input.min, spec->input.max);
        kernel->results[kernel->result_count++] = build_name(
            kernel,
            build_cast(kernel,
                       build_add_constant(kernel, x, channel * length - spec->input.min, ANY_RANGE),
                       reduction->front.steps[0].type),
            "place", NULL);
    }
    build_expect(&reduction->front, 0,
                 (struct range){0, (double)(length * reference->channels - 1)});
    reduction->suits = SUITS_TABLE;
    reduction->words = "the domain";
    reductions_add(list, reduction);
    free(reduction);
}
