/* Interval arithmetic on steps. */
#include "kernel/step.h"

/* Below 2^53 every end is exact. */
static struct range outwards(struct range range)
{
    if (fabs(range.lo) >= 0x1p53)
        range.lo -= fabs(range.lo) * 0x1p-52;
    if (fabs(range.hi) >= 0x1p53)
        range.hi += fabs(range.hi) * 0x1p-52;
    return range;
}

static struct range product(struct range a, struct range b)
{
    const double w = a.lo * b.lo, x = a.lo * b.hi, y = a.hi * b.lo, z = a.hi * b.hi;
    return (struct range){real_min(real_min(w, x), real_min(y, z)),
                          real_max(real_max(w, x), real_max(y, z))};
}

static struct range shifted(struct range a, struct range distance, int direction)
{
    const double least = power_of_two(direction * (int)real_clamp(distance.lo, 0, 64));
    const double most = power_of_two(direction * (int)real_clamp(distance.hi, 0, 64));
    const struct range exact = product(a, (struct range){least, most});
    return (struct range){floor(exact.lo), floor(exact.hi)};
}

static struct range bitwise(const struct step *step, struct range a, struct range b)
{
    const struct range all = range_of_type(step->type);
    if (a.lo == a.hi && b.lo == b.hi && range_fits(range_union(a, b), TYPE_U32) &&
        range_fits(range_union(a, b), step->type)) {
        const uint32_t x = (uint32_t)a.lo, y = (uint32_t)b.lo,
                       exact = step->op == OP_AND  ? x & y
                               : step->op == OP_OR ? x | y
                                                   : x ^ y;
        return (struct range){exact, exact};
    }
    const double most_a = a.lo < 0 ? all.hi : real_min(a.hi, all.hi);
    const double most_b = b.lo < 0 ? all.hi : real_min(b.hi, all.hi);
    if (step->op == OP_AND)
        return (struct range){0, real_min(most_a, most_b)};
    const double least = step->op == OP_OR && range_fits(b, step->type) ? b.lo : 0;
    return (struct range){least, power_of_two(real_bit_length(real_max(most_a, most_b))) - 1};
}

struct range range_of_step(const struct step *step, const struct range operands[3])
{
    const struct range a = operands[0], b = operands[1];
    switch (step->op) {
    case OP_CONSTANT: {
        const double number =
            step->type == TYPE_U64 ? (double)(uint64_t)step->number : (double)step->number;
        return outwards((struct range){number, number});
    }
    case OP_CAST:
        return a;
    case OP_NEGATE:
        return (struct range){-a.hi, -a.lo};
    case OP_LEADING_ZEROS:
        return (struct range){32 - real_bit_length(a.hi), 32 - real_bit_length(real_max(a.lo, 1))};
    case OP_ADD:
        return outwards((struct range){a.lo + b.lo, a.hi + b.hi});
    case OP_SUBTRACT:
        return outwards((struct range){a.lo - b.hi, a.hi - b.lo});
    case OP_MULTIPLY:
        return outwards(product(a, b));
    case OP_HIGH_PRODUCT: {
        const struct range exact = shifted(outwards(product(a, b)), (struct range){32, 32}, -1);
        return (struct range){a.lo >= 0 && b.lo >= 0 ? 0 : exact.lo - (HIGH_PRODUCT_LOSS - 1),
                              exact.hi};
    }
    case OP_SHIFT_LEFT:
        return shifted(a, b, 1);
    case OP_SHIFT_RIGHT:
        return shifted(a, b, -1);
    case OP_DIVIDE:
        return (struct range){b.lo < 1 ? 0 : floor(a.lo / b.hi), floor(a.hi / real_max(b.lo, 1))};
    case OP_AND:
    case OP_XOR:
    case OP_OR:
        return bitwise(step, a, b);
    case OP_MIN:
        return (struct range){real_min(a.lo, b.lo), real_min(a.hi, b.hi)};
    case OP_MAX:
        return (struct range){real_max(a.lo, b.lo), real_max(a.hi, b.hi)};
    case OP_LESS:
    case OP_TEST:
        return (struct range){0, 1};
    case OP_SELECT:
        return range_union(b, operands[2]);
    default:
        return range_of_type(step->type);
    }
}
