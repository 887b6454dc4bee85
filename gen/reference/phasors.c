/*
 * Fast sines. An input's distance from the type's first code is split into four bytes. MPFR gives
 * the unit phasor of each value of each byte, and the input's phasor is the product of its four.
 * No angle is ever reduced in doubles, so the bound is the same at any size of angle.
 */
#include "reference/sources.h"

#include "base/memory.h"
#include "base/vector.h"

enum {
    DIGITS = 4,
    DIGIT_BITS = 8,
    RADIX = 1 << DIGIT_BITS,
    /* An angle is at most 2^432 (offset 2^200, scale 2^-200), which leaves over 64 bits. */
    ANGLE_PRECISION = 512,
    PHASOR_PRECISION = 128,
};

struct phasors {
    double re[DIGITS][RADIX], im[DIGITS][RADIX];
    int64_t origin;
    double scale, offset;
    bool avx2;
};

/* angle(code) = start + (code - origin) step */
static void find_angles(mpfr_t start, mpfr_t step, const struct spec *spec, int64_t origin)
{
    mpfi_t constant;
    mpfi_init2(constant, FORMULA_LAST_PRECISION);
    if (spec->period) {
        mpfr_const_pi(step, MPFR_RNDN);
        mpfr_div_d(step, step, (double)spec->period / 2, MPFR_RNDN);
    } else {
        interval_set_constant(constant, &spec->input.scale);
        mpfi_mid(step, constant);
        mpfr_ui_div(step, 1, step, MPFR_RNDN);
    }
    interval_set_constant(constant, &spec->input.offset);
    mpfi_mid(start, constant);
    mpfr_d_sub(start, (double)origin, start, MPFR_RNDN);
    mpfr_mul(start, start, step, MPFR_RNDN);
    mpfi_clear(constant);
}

struct phasors *phasors_new(const struct spec *spec)
{
    struct phasors *phasors = memory_new(1, sizeof *phasors);
    phasors->origin = type_min(spec->input.type);
    phasors->scale = spec->output.format.scale.value;
    phasors->offset = spec->output.format.offset.value;
    phasors->avx2 = vector_use_avx2();
    mpfr_t start, step, angle, sine, cosine;
    mpfr_inits2(ANGLE_PRECISION, start, step, angle, (mpfr_ptr)NULL);
    mpfr_inits2(PHASOR_PRECISION, sine, cosine, (mpfr_ptr)NULL);
    find_angles(start, step, spec, phasors->origin);
    for (int digit = 0; digit < DIGITS; digit++) {
        const int values = digit * DIGIT_BITS < type_bits(spec->input.type) ? RADIX : 1;
        for (int value = 0; value < values; value++) {
            mpfr_mul_d(angle, step, value * power_of_two(digit * DIGIT_BITS), MPFR_RNDN);
            if (digit == DIGITS - 1)
                mpfr_add(angle, angle, start, MPFR_RNDN);
            mpfr_sin_cos(sine, cosine, angle, MPFR_RNDN);
            phasors->re[digit][value] = mpfr_get_d(cosine, MPFR_RNDN);
            phasors->im[digit][value] = mpfr_get_d(sine, MPFR_RNDN);
        }
    }
    mpfr_clears(start, step, angle, sine, cosine, (mpfr_ptr)NULL);
    return phasors;
}

/*
 * In units of 2^-53: four phasors at 1 each, four complex products at under 2.24 each, and a few
 * roundings for the scale and the offset come to under 18. The bound allows 32.
 */
double phasors_bound(const struct spec *spec)
{
    return (fabs(spec->output.format.scale.value) + fabs(spec->output.format.offset.value)) *
           0x1p-48;
}

VECTOR_INLINE void fill(double *values, const struct phasors *phasors, bool cosine, int64_t first,
                        size_t count)
{
    for (uint64_t distance = (uint64_t)(first - phasors->origin); count;) {
        double re = cosine ? 0 : phasors->scale, im = cosine ? phasors->scale : 0;
        for (int digit = 1; digit < DIGITS; digit++) {
            const size_t value = (size_t)(distance >> (digit * DIGIT_BITS)) % RADIX;
            const double c = phasors->re[digit][value], s = phasors->im[digit][value];
            const double next_re = re * c - im * s;
            im = re * s + im * c;
            re = next_re;
        }
        const size_t low = (size_t)(distance % RADIX);
        const size_t run = count < RADIX - low ? count : RADIX - low;
        const double *c = phasors->re[0] + low, *s = phasors->im[0] + low;
        const double offset = phasors->offset;
#pragma omp simd
        for (size_t i = 0; i < run; i++)
            values[i] = re * s[i] + im * c[i] + offset;
        values += run;
        distance += run;
        count -= run;
    }
}

VECTOR_AVX2 static void fill_avx2(double *values, const struct phasors *phasors, bool cosine,
                                  int64_t first, size_t count)
{
    fill(values, phasors, cosine, first, count);
}

void phasors_fill(double *values, const struct phasors *phasors, bool cosine, int64_t first,
                  size_t count)
{
    if (phasors->avx2)
        fill_avx2(values, phasors, cosine, first, count);
    else
        fill(values, phasors, cosine, first, count);
}
