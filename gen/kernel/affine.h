/*
 * Affine arithmetic on steps. The first input moves within a short span, on which every choice is
 * settled. A second may be any ratio of it, from 0 to 1.
 */
#ifndef FPGEN_KERNEL_AFFINE_H
#define FPGEN_KERNEL_AFFINE_H

#include "kernel/kernel.h"

/* middle + slope x (the first input - the span's middle), give or take the noise */
struct band {
    double middle, slope, noise;
};

/* What is known of one value: it lies in the range, and in band + ratio x per_ratio. */
struct affine {
    struct range range;
    struct band band, per_ratio;
    bool is_known; /* to be `number` throughout */
    int64_t number;
};

/* `radius` is from the span's middle to an end. */
static inline struct range band_range(struct band band, double radius)
{
    const double reach = fabs(band.slope) * radius + band.noise;
    return (struct range){band.middle - reach, band.middle + reach};
}

struct affine affine_of_number(int64_t number, enum type type);
struct affine affine_of_range(struct range range);
struct affine affine_of_input(struct span inputs);

/* Narrows a value's range. */
void affine_narrow(struct affine *value, struct range range);

/* The operand that a choice takes throughout, from 0 to 2; or else NO_VALUE. */
int affine_choice(enum op op, const struct affine *const of[3]);

/* False if the step may stop a run. The value then holds for the runs that go on. */
bool affine_step(struct affine *value, const struct kernel *kernel, const struct step *step,
                 const struct affine *const of[3], double radius);

#endif
