#include "reference/pair.h"

#include "base/vector.h"
#include "reference/sources.h"

const struct pair_source *pair_source_of(const struct spec *spec)
{
    return source_of(spec)->pair;
}

double pair_value(const struct reference *reference, struct pair pair)
{
    const int64_t y = i64_abs(pair.y), x = i64_abs(pair.x);
    const struct octant_frame frame =
        pair_frame(reference->spec, (y > x) * OCTANT_STEEP + (pair.x < 0) * OCTANT_LEFT +
                                        (pair.y < 0) * OCTANT_BELOW);
    double value = 0;
    pair_fill(&value, reference, i64_min(y, x), i64_max(y, x), 1);
    return frame.base + frame.sign * value;
}

double pair_error(const struct reference *reference, struct pair pair, int64_t result)
{
    const double error = (double)result - pair_value(reference, pair),
                 period = (double)reference->spec->output.format.period;
    return period > 0 ? error - period * round(error / period) : error;
}

static int64_t draw(uint32_t *state, enum type type, uint32_t halvings)
{
    *state = *state * UINT32_C(1664525) + UINT32_C(1013904223);
    const int64_t code =
        (int64_t)((*state ^ *state >> 16) & low_mask(type_bits(type))) + type_min(type);
    return code / bit((int)halvings);
}

struct pair pair_draw(uint32_t *state, enum type type)
{
    const uint32_t halvings = *state >> 31 ? (*state >> 24) % (uint32_t)(type_bits(type) - 1) : 0;
    const int64_t y = draw(state, type, halvings);
    return (struct pair){y, draw(state, type, halvings)};
}

bool pair_init(struct reference *reference, struct problem *problem)
{
    if (!pair_source_of(reference->spec)->init(reference, problem))
        return false;
    reference->min = (int64_t)reference->lo;
    reference->max = (int64_t)reference->hi;
    reference->avx2 = vector_use_avx2();
    return true;
}
