/* Calls ARRAY on COUNT codes from FIRST, and writes the results to the host by semihosting. */
#include <stddef.h>
#include <stdint.h>

#ifndef ARRAY
#define ARRAY q15_sin_array
#define INPUT uint16_t
#define OUTPUT int16_t
#define FIRST 0
#define COUNT 65536
#endif

enum { HOST_OPEN = 1, HOST_WRITE = 5, HOST_WRITE_BINARY = 5 };

void ARRAY(const INPUT *x, OUTPUT *y, size_t count);
uintptr_t call_host(uintptr_t operation, const uintptr_t *arguments);
void run(void);

void run(void)
{
    static const char name[] = "results";
    static INPUT inputs[COUNT];
    static OUTPUT results[COUNT];
    for (int32_t i = 0; i < COUNT; i++)
        inputs[i] = (INPUT)(FIRST + i);
    ARRAY(inputs, results, COUNT);
    const uintptr_t file = call_host(
        HOST_OPEN, (const uintptr_t[]){(uintptr_t)name, HOST_WRITE_BINARY, sizeof name - 1});
    (void)call_host(HOST_WRITE, (const uintptr_t[]){file, (uintptr_t)results, sizeof results});
}
