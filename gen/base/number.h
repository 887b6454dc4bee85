/* Small arithmetic helpers. All are exact, so every host agrees on them. */
#ifndef FPGEN_BASE_NUMBER_H
#define FPGEN_BASE_NUMBER_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The whole numbers from `first` to `last`. */
struct span {
    int64_t first, last;
};

static inline bool span_holds(struct span span, int64_t value)
{
    return value >= span.first && value <= span.last;
}

/* Sorts, and returns how many are left without the repeats. */
size_t sort_unique(int64_t *values, size_t count);

static inline int int_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int int_max(int a, int b)
{
    return a > b ? a : b;
}

static inline int64_t i64_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t i64_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t i64_clamp(int64_t value, int64_t lo, int64_t hi)
{
    return i64_min(i64_max(value, lo), hi);
}

static inline int64_t i64_abs(int64_t value)
{
    return value < 0 ? -value : value;
}

/* The remainder in 0..modulus-1, for negative values too. */
static inline int64_t i64_modulo(int64_t value, int64_t modulus)
{
    const int64_t remainder = value % modulus;
    return remainder < 0 ? remainder + modulus : remainder;
}

static inline int64_t i64_common_factor(int64_t a, int64_t b)
{
    return b ? i64_common_factor(b, a % b) : a;
}

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double real_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double real_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double real_clamp(double value, double lo, double hi)
{
    return real_min(real_max(value, lo), hi);
}

/* MinGW's isfinite and isnan cause a warning about a conversion to float. */
static inline bool real_is_finite(double value)
{
    return fabs(value) < INFINITY;
}

static inline bool real_is_nan(double value)
{
    return !(fabs(value) <= INFINITY);
}

static inline int real_sign(double value)
{
    return (value > 0) - (value < 0);
}

/* 2^exponent, for an exponent within +-1022. */
static inline double power_of_two(int exponent)
{
    const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double result;
    memcpy(&result, &bits, sizeof result);
    return result;
}

static inline int64_t bit(int position)
{
    return (int64_t)(UINT64_C(1) << position);
}

static inline uint64_t low_mask(int bits)
{
    return (unsigned)bits >= 64 ? UINT64_MAX : (UINT64_C(1) << bits) - 1;
}

static inline int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

static inline int trailing_zeros(uint64_t value)
{
    return value ? __builtin_ctzll(value) : 64;
}

static inline int count_ones(uint64_t value)
{
    return __builtin_popcountll(value);
}

static inline bool is_power_of_two(int64_t value)
{
    return value > 0 && (value & (value - 1)) == 0;
}

/* The least e with |value| < 2^e; 0 for 0. */
static inline int real_bit_length(double value)
{
    int exponent;
    (void)frexp(value, &exponent);
    return exponent;
}

/* SplitMix64 (Steele, Lea and Flood). */
static inline uint64_t random_next(uint64_t *state)
{
    uint64_t z = *state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

#endif
