#include "kernel/product.h"

#include "kernel/shift_add.h"

enum { MOST_BITWISE = 16 }; /* bits of b; more would fill a kernel with steps */

static struct product by_bits(struct kernel *kernel, int a, int b, int shift, struct range expected)
{
    const int bits = real_bit_length(build_range(kernel, b).hi), lift = int_max(bits - shift, 0);
    if (build_range(kernel, b).lo < 0 || !bits || bits > MOST_BITWISE || shift < 1 ||
        build_is_constant(kernel, a) || (lift && build_range(kernel, a).lo < 0))
        return (struct product){.value = NO_VALUE};
    const int sum = shift_add_fraction(kernel, build_scale(kernel, a, lift),
                                       (struct bit_field){b, 0, bits}),
              last = shift + lift - bits + 1;
    const struct range range = {floor(expected.lo * power_of_two(-shift)),
                                floor(expected.hi * power_of_two(-shift))};
    return (struct product){build_expect(kernel, build_scale(kernel, sum, -last), range),
                            {0, 1 - power_of_two(-last)},
                            sum,
                            last};
}

struct product product_build(struct kernel *kernel, enum product_kind kind, int a, int b, int shift,
                             struct range expected)
{
    if (kind == PRODUCT_BITWISE)
        return by_bits(kernel, a, b, shift, expected);
    const struct cuts halves = cuts_of_halves(build_range(kernel, a), build_range(kernel, b));
    if (kind == PRODUCT_PIECES && !halves.at[0] && !halves.at[1])
        return (struct product){.value = NO_VALUE};
    return truncated_build(kernel, kind == PRODUCT_PIECES ? halves : (struct cuts){0}, a, b, shift,
                           expected);
}
