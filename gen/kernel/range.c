#include "kernel/range.h"

struct range range_of_type(enum type type)
{
    const double size = power_of_two(type_bits(type) - type_is_signed(type));
    return (struct range){type_is_signed(type) ? -size : 0, size - 1};
}

bool range_fits(struct range range, enum type type)
{
    const struct range limits = range_of_type(type);
    return range.lo >= limits.lo && range.hi <= limits.hi;
}

bool range_type(enum type *type, struct range range, int bits)
{
    for (; bits <= 64; bits *= 2) {
        *type = type_of(bits, range.lo < 0);
        if (range_fits(range, *type))
            return true;
    }
    return false;
}
