/*
 * On a short span a mantissa is exactly a line in the input, and a shift to the right makes
 * plateaus of it. A slower value is a plateau wherever its band holds one whole number.
 */
#include "kernel/plateau.h"

#include "kernel/affine.h"

enum {
    SLOW_STEP =
        256, /* inputs; a cut at each step of a quicker value costs more than running them */
    NARROW_EDGE = 16, /* an edge is worth cutting out if it is under this share of the step */
};

static const struct plateaus whole = {PLATEAU_WHOLE, 0};

struct plateaus plateaus_join(struct plateaus a, struct plateaus b)
{
    const struct plateaus shorter = a.bits < b.bits ? a : b;
    if (a.bits == PLATEAU_WHOLE || b.bits == PLATEAU_WHOLE)
        return shorter;
    return (struct plateaus){int_min(shorter.bits, trailing_zeros((uint64_t)(a.start - b.start))),
                             shorter.start};
}

/* Where a value in a band first passes a multiple of the unit. */
static void note_edge(struct span *edge, struct span inputs, struct band band, double unit)
{
    const double length = (double)(inputs.last - inputs.first), rate = fabs(band.slope),
                 start = band.middle - band.slope * length / 2;
    if (rate * SLOW_STEP > unit || band.noise * NARROW_EDGE > unit || rate == 0)
        return;
    const double past = start - floor(start / unit) * unit + 0.5,
                 ahead = band.slope > 0 ? unit - past : past;
    if (ahead - band.noise <= rate * length)
        *edge = (struct span){inputs.first + (int64_t)real_max(0, (ahead - band.noise) / rate),
                              inputs.first +
                                  (int64_t)real_min(length, (ahead + band.noise) / rate + 1)};
}

/* Of a value shifted right, which has those plateaus before. */
static struct plateaus after_shift(struct plateaus before, struct span inputs, struct band band,
                                   int distance)
{
    const double rate = fabs(band.slope);
    if (band.noise > 0 || !is_power_of_two((int64_t)rate) || rate >= power_of_two(distance))
        return before;
    const int64_t count = (int64_t)floor(
        (band.middle - band.slope * (double)(inputs.last - inputs.first) / 2) / rate);
    return (struct plateaus){int_min(distance - trailing_zeros((uint64_t)rate), PLATEAU_WHOLE - 1),
                             band.slope > 0 ? inputs.first - count : inputs.first + count + 1};
}

struct plateaus plateaus_find(struct span *edge, const struct kernel *kernel, struct span inputs)
{
    const double radius = (double)(inputs.last - inputs.first) / 2;
    struct affine values[KERNEL_MAX_STEPS];
    struct plateaus found[KERNEL_MAX_STEPS], of_failures = whole;
    values[0] = affine_of_input(inputs);
    found[0] = values[0].is_known ? whole : (struct plateaus){0, 0};
    *edge = (struct span){1, 0};
    for (int i = 1; i < kernel->count && of_failures.bits; i++) {
        const struct step *step = &kernel->steps[i];
        const struct affine *of[3] = {values, values, values};
        found[i] = whole;
        for (int j = 0; j < op_arity(step->op); j++) {
            of[j] = &values[step->operand[j]];
            found[i] = plateaus_join(found[i], found[step->operand[j]]);
        }
        /* A step that may fail counts, even if no result comes of it. */
        if (!affine_step(&values[i], kernel, step, of, radius))
            of_failures = plateaus_join(of_failures, found[i]);
        if (values[i].is_known) {
            found[i] = whole;
        } else if (affine_choice(step->op, of) != NO_VALUE) {
            found[i] = found[step->operand[affine_choice(step->op, of)]];
        } else if (step->op == OP_SHIFT_RIGHT && of[1]->is_known && (uint64_t)of[1]->number < 64) {
            found[i] = after_shift(found[i], inputs, of[0]->band, (int)of[1]->number);
            note_edge(edge, inputs, of[0]->band, power_of_two((int)of[1]->number));
        }
    }
    return of_failures.bits ? plateaus_join(of_failures, found[kernel->results[0]]) : of_failures;
}

bool plateau_covers(const struct kernel *kernel, struct span inputs)
{
    struct span edge;
    return plateaus_find(&edge, kernel, inputs).bits == PLATEAU_WHOLE;
}
