/* Hot loops are compiled twice: for any processor, and for AVX2 where the host may have it. */
#ifndef FPGEN_BASE_VECTOR_H
#define FPGEN_BASE_VECTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define VECTOR_INLINE static inline __attribute__((always_inline))

/* AVX2 without FMA, so that both versions round alike. */
#if defined(__x86_64__)
#define VECTOR_AVX2 __attribute__((target("avx2")))
#else
#define VECTOR_AVX2
#endif

/* Exact below 2^51, and unlike a cast it vectorises before AVX-512. */
VECTOR_INLINE double vector_to_real(int64_t value)
{
    const union {
        int64_t bits;
        double real;
    } biased = {value + INT64_C(0x4338000000000000)};
    return biased.real - 0x1.8p52;
}

static inline bool vector_use_avx2(void)
{
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && !getenv("FPGEN_NO_AVX2");
#else
    return false;
#endif
}

#endif
