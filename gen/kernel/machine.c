#include "kernel/machine.h"

#include <string.h>

#include "base/vector.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

typedef int64_t signed_vector __attribute__((vector_size(sizeof(vector))));

/* Unrolled, so that every index is a constant and the accumulator can live in registers. */
#define EACH _Pragma("GCC unroll 12") for (int i = 0; i < BLOCK_VECTORS; i++)
#define BELOW(x, y) ((vector)((signed_vector)((x) ^ n) < (signed_vector)((y) ^ n)))
#define BLEND(mask, yes, no) ((no) ^ ((mask) & ((yes) ^ (no))))

/* Compilers do not find the 32 x 32 multiply for 64-bit lanes by themselves. */
typedef void multiplier(vector *a, const vector *b);

/*
 * These drop the high halves, as AVX2 does. After an overflow there may be some, and the tuner
 * goes by such results, so every host must get the same.
 */
static inline void plain_u32(vector *a, const vector *b)
{
    *a = (*a & UINT32_MAX) * (*b & UINT32_MAX);
}

static inline void plain_i32(vector *a, const vector *b)
{
    const uint64_t sign = UINT64_C(1) << 31;
    *a = (((*a + sign) & UINT32_MAX) - sign) * (((*b + sign) & UINT32_MAX) - sign);
}

#if defined(__x86_64__)
VECTOR_AVX2 static inline void multiply_u32(vector *a, const vector *b)
{
    *a = (vector)_mm256_mul_epu32((__m256i)*a, (__m256i)*b);
}

VECTOR_AVX2 static inline void multiply_i32(vector *a, const vector *b)
{
    *a = (vector)_mm256_mul_epi32((__m256i)*a, (__m256i)*b);
}
#else
#define multiply_u32 plain_u32
#define multiply_i32 plain_i32
#endif

/* The instructions that go a lane at a time. They leave any result in c; true on failure. */
VECTOR_INLINE bool look_up(const struct instruction *in)
{
    const int64_t *cells = in->column->cells;
    const uint64_t count = in->column->count;
    /* In a sweep, all lanes mostly read one row. */
    const uint64_t first = (uint64_t)in->b->lanes[0];
    vector others = {0};
    EACH others |= in->b->vectors[i] ^ first;
    if (first < count && !(others[0] | others[1] | others[2] | others[3])) {
        const vector cell = others + (uint64_t)cells[first];
        EACH in->c->vectors[i] = cell;
        return false;
    }
    bool bad = false;
    for (int i = 0; i < BLOCK_LANES; i++) {
        const uint64_t row = (uint64_t)in->b->lanes[i];
        if (row < count)
            in->c->lanes[i] = cells[row];
        else
            bad = true;
    }
    return bad;
}

VECTOR_INLINE bool count_leading_zeros(const struct instruction *in)
{
    bool bad = false;
    for (int i = 0; i < BLOCK_LANES; i++) {
        bad |= in->b->lanes[i] == 0;
        in->c->lanes[i] = __builtin_clz((uint32_t)in->b->lanes[i] | 1U);
    }
    return bad;
}

VECTOR_INLINE bool divide(const struct instruction *in)
{
    bool bad = false;
    for (int i = 0; i < BLOCK_LANES; i++) {
        const uint32_t divisor = (uint32_t)in->b->lanes[i];
        bad |= divisor == 0 && !in->n;
        in->c->lanes[i] = divisor ? (uint32_t)in->c->lanes[i] / divisor : 0;
    }
    return bad;
}

VECTOR_INLINE bool product_overflows(const struct instruction *in)
{
    bool bad = false;
    for (int i = 0; i < BLOCK_LANES; i++) {
        int64_t product;
        bad |= __builtin_mul_overflow(in->b->lanes[i], in->c->lanes[i], &product);
    }
    return bad;
}

VECTOR_INLINE void check_int64(vector *bad, const vector *a, const struct instruction *in)
{
    const vector *b = in->b->vectors, *c = in->c->vectors;
    if (in->n == OP_ADD)
        EACH *bad |= (b[i] ^ a[i]) & (c[i] ^ a[i]) & SIGN_BIT;
    else if (in->n == OP_SUBTRACT)
        EACH *bad |= (b[i] ^ c[i]) & (b[i] ^ a[i]) & SIGN_BIT;
    else if (in->n == OP_NEGATE)
        EACH *bad |= b[i] & a[i] & SIGN_BIT;
    else
        *bad |= (uint64_t)product_overflows(in);
}

/* A single switch, since a second level would double the cost of dispatch. */
/* NOLINTNEXTLINE(readability-function-size) */
VECTOR_INLINE void execute(vector *bad, const struct instruction *in, multiplier *times_u32,
                           multiplier *times_i32)
{
    vector a[BLOCK_VECTORS] = {0};
    for (;; in++) {
        vector *b = (vector *)in->b, seen = {0};
        const vector *c = (const vector *)in->c;
        const uint64_t n = in->n;
        /* clang-format off */
        switch (in->opcode) {
        case DO_END:           return;
        case DO_FETCH:         EACH a[i] = b[i]; break;
        case DO_STORE:         EACH b[i] = a[i]; break;
        case DO_ADD:           EACH a[i] += b[i]; break;
        case DO_SUBTRACT:      EACH a[i] -= b[i]; break;
        case DO_SUBTRACT_FROM: EACH a[i] = b[i] - a[i]; break;
        case DO_MULTIPLY:      EACH a[i] *= b[i]; break;
        case DO_MULTIPLY_U32:  EACH times_u32(&a[i], &b[i]); break;
        case DO_MULTIPLY_I32:  EACH times_i32(&a[i], &b[i]); break;
        case DO_AND:           EACH a[i] &= b[i]; break;
        case DO_OR:            EACH a[i] |= b[i]; break;
        case DO_XOR:           EACH a[i] ^= b[i]; break;
        case DO_NEGATE:        EACH a[i] = -a[i]; break;
        case DO_MASK:          EACH a[i] &= n; break;
        case DO_WRAP_SIGNED:   EACH a[i] = ((a[i] + (n + 1)) & (2 * n + 1)) - (n + 1); break;
        case DO_LEFT:          EACH a[i] <<= n; break;
        case DO_RIGHT:         EACH a[i] >>= n; break;
        case DO_RIGHT_SIGNED:  EACH a[i] = ((a[i] ^ SIGN_BIT) >> n) - (SIGN_BIT >> n); break;
        case DO_LEFT_BY:       EACH a[i] <<= b[i] & 63; break;
        case DO_RIGHT_BY:      EACH a[i] = ((a[i] ^ n) >> (b[i] & 63)) - (n >> (b[i] & 63)); break;
        case DO_LESS:          EACH a[i] = BELOW(a[i], b[i]); break;
        case DO_MIN:           EACH a[i] = BLEND(BELOW(a[i], b[i]), a[i], b[i]); break;
        case DO_MAX:           EACH a[i] = BLEND(BELOW(a[i], b[i]), b[i], a[i]); break;
        case DO_TEST:          EACH a[i] = (vector)((a[i] & b[i]) != 0); break;
        case DO_SELECT:        EACH a[i] = BLEND(a[i], b[i], c[i]); break;
        case DO_LOOK_UP:       *bad |= (uint64_t)look_up(in); break;
        case DO_LEADING_ZEROS: *bad |= (uint64_t)count_leading_zeros(in); break;
        case DO_DIVIDE:        *bad |= (uint64_t)divide(in); break;
        case DO_CHECK:         EACH seen |= a[i]; *bad |= seen & n; break;
        case DO_CHECK_SIGNED:  EACH seen |= a[i] + (n + 1); *bad |= seen & ~(2 * n + 1); break;
        case DO_CHECK_INT64:   check_int64(bad, a, in); break;
        default:               __builtin_unreachable();
        }
        /* clang-format on */
    }
}

VECTOR_INLINE bool run(const struct machine *machine, int64_t *const *outputs, struct feed feed,
                       multiplier *times_u32, multiplier *times_i32)
{
    union block *input = machine->input;
    vector bad = {0}, codes = feed.first + ((vector){0, 1, 2, 3} - VECTOR_LANES) * feed.stride;
    for (size_t done = 0; done < feed.count; done += BLOCK_LANES) {
        const size_t used = feed.count - done;
        if (!feed.inputs)
            EACH input->vectors[i] = codes += VECTOR_LANES * feed.stride;
        else if (used >= BLOCK_LANES)
            memcpy(input, feed.inputs + done, sizeof *input);
        else
            memcpy(input, feed.inputs + done, used * sizeof *feed.inputs);
        /* A spare lane must not fail a check of its own. */
        for (size_t i = used; i < BLOCK_LANES; i++)
            input->lanes[i] = input->lanes[0];
        execute(&bad, machine->code, times_u32, times_i32);
        for (int k = 0; k < machine->output_count; k++) {
            if (used >= BLOCK_LANES)
                EACH memcpy(outputs[k] + done + (size_t)i * VECTOR_LANES,
                            &machine->outputs[k]->vectors[i], sizeof(vector));
            else
                memcpy(outputs[k] + done, machine->outputs[k], used * sizeof **outputs);
        }
    }
    return !(bad[0] | bad[1] | bad[2] | bad[3]);
}

VECTOR_AVX2 static bool run_avx2(const struct machine *machine, int64_t *const *outputs,
                                 const struct feed *feed)
{
    return run(machine, outputs, *feed, multiply_u32, multiply_i32);
}

bool machine_run(const struct machine *machine, int64_t *const *outputs, const struct feed *feed)
{
    return machine->avx2 ? run_avx2(machine, outputs, feed)
                         : run(machine, outputs, *feed, plain_u32, plain_i32);
}
