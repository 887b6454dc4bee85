/* For GMP and MPFR in WebAssembly. Without this, they multiply 32-bit limbs in 16-bit halves. */
#define UDWtype unsigned long long
#define __umulsidi3(u, v) ((UDWtype)(u) * (v))
