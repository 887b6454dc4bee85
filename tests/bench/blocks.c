/* Times ARRAY beside libmvec's LIBRARY function on floats, in turns in one process. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#ifndef ARRAY
#define ARRAY q15_sin_array
#define INPUT uint16_t
#define LIBRARY library_sine
#define SCALE 1
#endif

/* The block stays in the first-level cache. The quickest of many rounds is the least disturbed. */
enum { COUNT = 2048, CALLS = 400, ROUNDS = 40 };

void ARRAY(const INPUT *x, int16_t *y, size_t count);
#pragma omp declare simd notinbranch
float LIBRARY(float x);

static INPUT codes[COUNT];
static int16_t results[COUNT];
static float reals[COUNT], real_results[COUNT];

static void run_ours(void)
{
    ARRAY(codes, results, COUNT);
}

static void run_theirs(void)
{
#pragma omp simd
    for (int i = 0; i < COUNT; i++)
        real_results[i] = LIBRARY(reals[i]);
    __asm__ volatile("" : : "r"(real_results) : "memory");
}

static double nanoseconds(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

int main(void)
{
    for (unsigned i = 0; i < COUNT; i++) {
        codes[i] = (INPUT)(i * 40503U);
        reals[i] = (float)(codes[i] / (double)SCALE);
    }
    double least[2] = {1e9, 1e9};
    for (int round = 0; round < 2 * ROUNDS; round++) {
        const double start = nanoseconds();
        for (int call = 0; call < CALLS; call++)
            (round % 2 ? run_theirs : run_ours)();
        const double each = (nanoseconds() - start) / CALLS / COUNT;
        least[round % 2] = each < least[round % 2] ? each : least[round % 2];
    }
    printf("%f %f\n", least[0], least[1]);
    return 0;
}
