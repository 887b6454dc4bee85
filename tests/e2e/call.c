/* Calls FUNCTION on each int64_t of standard input, or with PAIRS on each two, and writes each
 * result as one. */
#include <stdint.h>
#include <stdio.h>

#ifndef FUNCTION
#define FUNCTION fpsin
#define INPUT int16_t
#define OUTPUT int16_t
#endif

#ifdef PAIRS
OUTPUT FUNCTION(INPUT first, INPUT second);
#define CALL(codes) FUNCTION((INPUT)(codes)[0], (INPUT)(codes)[1])
enum { ARGUMENTS = 2 };
#else
OUTPUT FUNCTION(INPUT input);
#define CALL(codes) FUNCTION((INPUT)(codes)[0])
enum { ARGUMENTS = 1 };
#endif

int main(void)
{
    for (int64_t codes[ARGUMENTS]; fread(codes, sizeof codes, 1, stdin) == 1;) {
        const int64_t result = (int64_t)CALL(codes);
        if (fwrite(&result, sizeof result, 1, stdout) != 1)
            return 1;
    }
    return 0;
}
