/* Multiplication by a power of two, in the shifts that are cheapest on the target. */
#include "kernel/build.h"

#include <stdlib.h>

static int shift_by(struct kernel *kernel, enum op op, int a, int distance)
{
    return distance ? build_shift(kernel, op, a, build_constant(kernel, distance), ANY_RANGE) : a;
}

/* If `value` is x & (2^n - 1), that n; else 0. */
static int masked_bits(const struct kernel *kernel, int value)
{
    const struct step *step = &kernel->steps[value];
    return step->op == OP_AND && build_is_constant(kernel, step->operand[1]) &&
                   is_power_of_two(kernel->steps[step->operand[1]].number + 1)
               ? bit_length((uint64_t)kernel->steps[step->operand[1]].number)
               : 0;
}

static int shift_left(struct kernel *kernel, int a, int distance)
{
    if (distance > 62) {
        kernel->invalid = true;
        return a;
    }
    /* C does not define << for a negative value. */
    if (build_range(kernel, a).lo < 0)
        return build_product(kernel, a, build_constant(kernel, bit(distance)), ANY_RANGE);
    /* A shift to the top of a word does the masking itself. */
    const int width = masked_bits(kernel, a) + distance;
    if (masked_bits(kernel, a) && width >= kernel->target->word_bits && is_power_of_two(width) &&
        width <= 64)
        return build_modular(kernel, OP_SHIFT_LEFT, type_of(width, false),
                             kernel->steps[a].operand[0], build_constant(kernel, distance));
    return shift_by(kernel, OP_SHIFT_LEFT, a, distance);
}

/* Right by whole words or bytes, to the left before that or the rest of the way after it. */
static int shift_right_via(struct kernel *kernel, int a, int distance, int whole)
{
    if (whole <= distance)
        return shift_by(kernel, OP_SHIFT_RIGHT, shift_by(kernel, OP_SHIFT_RIGHT, a, whole),
                        distance - whole);
    return shift_by(kernel, OP_SHIFT_RIGHT, shift_left(kernel, a, whole - distance), whole);
}

/* The way round that is cheapest on a core that shifts one bit at a time. */
static int choose_detour(const struct kernel *kernel, int a, int distance)
{
    const struct range range = build_range(kernel, a);
    const int bits = real_bit_length(range_magnitude(range)) + (range.lo < 0);
    const struct target *target = kernel->target;
    if (!target->serial_shifts || bits <= target->word_bits || bits > 2 * target->word_bits)
        return distance;
    const int word = target->word_bits, result_bits = bits - distance;
    int best = distance;
    double least = target_shift_price(target, 2 * word, distance, result_bits <= word).time;
    for (int whole = 8; whole < 2 * word; whole += 8) {
        double time = target_shift_price(target, 2 * word, whole, bits - whole <= word).time;
        if (whole < distance && bits - whole <= word)
            time += target_shift_price(target, word, distance - whole, false).time;
        else if (whole > distance && range.lo >= 0 && result_bits + whole <= 2 * word)
            time += target_shift_price(target, 2 * word, whole - distance, false).time;
        else
            continue;
        if (time < least) {
            least = time;
            best = whole;
        }
    }
    return best;
}

int build_scale(struct kernel *kernel, int a, int exponent)
{
    if (exponent == 0)
        return a;
    if (build_is_constant(kernel, a) && !kernel->steps[a].tunable && abs(exponent) < 63)
        return build_constant(
            kernel, exponent < 0 ? kernel->steps[a].number >> -exponent
                                 : (int64_t)((uint64_t)kernel->steps[a].number << exponent));
    if (exponent > 0)
        return shift_left(kernel, a, exponent);
    const struct step *step = &kernel->steps[a];
    const int needed = real_bit_length(range_magnitude(step->range));
    const int distance = int_min(-exponent, int_max(needed, 1));
    if (step->op == OP_SHIFT_LEFT && build_is_constant(kernel, step->operand[1]) && !step->name &&
        !step->wraps)
        return build_scale(kernel, step->operand[0],
                           exponent + (int)kernel->steps[step->operand[1]].number);
    /* Two shifts to the right are one. */
    if (step->op == OP_SHIFT_RIGHT && build_is_constant(kernel, step->operand[1]) && !step->name &&
        !kernel->target->serial_shifts)
        return build_expect(kernel,
                            build_scale(kernel, step->operand[0],
                                        -distance - (int)kernel->steps[step->operand[1]].number),
                            (struct range){floor(step->range.lo * power_of_two(-distance)),
                                           floor(step->range.hi * power_of_two(-distance))});
    return shift_right_via(kernel, a, distance, choose_detour(kernel, a, distance));
}
