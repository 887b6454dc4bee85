/*
 * The prices describe what GCC (clang for the MSP430) emits at -Os. Fractions are averages over
 * register moves and short encodings. `make bench` checks the resulting estimates.
 */
#include "target/target.h"

#include "base/memory.h"

/* clang-format off */
static const struct shift_prices avr_shifts = {
    .time = {{0, 2, 4, 15, 20, 25, 30, 5, 2, 3, 4, 5, 4, 5, 6, 5},
             {0, 4, 14, 21, 28, 35, 42, 49, 4, 63, 70, 77, 84, 91, 98, 105,
              2, 119, 126, 133, 140, 147, 154, 161, 3, 175, 182, 189, 196, 203, 210, 6}},
    .bytes = {{0, 4, 8, 10, 10, 10, 10, 10, 4, 6, 8, 10, 8, 10, 10, 10},
              {0, 8, 14, 14, 14, 14, 14, 14, 8, 14, 14, 14, 14, 14, 14, 14,
               4, 14, 14, 14, 14, 14, 14, 14, 6, 14, 14, 14, 14, 14, 14, 12}},
    .loop_time = {5, 7}, .narrowed = 1,
};

static const struct shift_prices msp430_shifts = {
    .time = {{0, 2, 3, 4, 5, 6, 7, 8, 2, 4, 5, 6, 7, 8, 9, 10},
             {0, 15, 16, 17, 18, 19, 20, 21, 8, 17, 18, 19, 20, 21, 22, 23,
              1, 4, 5, 6, 7, 8, 9, 10, 4, 6, 7, 8, 9, 10, 11, 12}},
    .bytes = {{0, 4, 6, 8, 10, 12, 14, 16, 4, 8, 10, 12, 14, 16, 18, 20},
              {0, 30, 32, 34, 36, 38, 40, 42, 16, 34, 36, 38, 40, 42, 44, 46,
               2, 8, 10, 12, 14, 16, 18, 20, 8, 12, 14, 16, 18, 20, 22, 24}},
    .loop_time = {3, 5}, .narrowed = 0.7,
};

/* What the cores with and without a multiplier have in common. */
#define RISC_V \
    .time_unit = "instructions", .word_bits = 32, .has_tail_calls = true, .bytes_per_time = 0.5, \
    .leave = {1, 0}, .first_save = {4, 8}, .each_save = {2, 4}, \
    .call = {1, 6}, .test_bit = {1.3, 2.5}, .near_bits = 11, .far_test = {1, 2}, .loop = {1, 2}, \
    .add = {{1, 2.5}, {4, 12}}, .compare = {{0.5, 1}, {3, 10}}, .select = {{0.7, 3.5}, {2, 6}}, \
    .shift = {{1, 2.5}, {4, 12}}, .variable_shift = {{1, 4}, {9, 32}}, \
    .extend = {{2, 4}, {2, 5}}, \
    .table = {3, 10}, .load = {{1, 4}, {1, 4}, {1, 2}, {2, 4}}, \
    .constants = {{USE_ADD | USE_LOGIC, PATTERN_SIGNED, 6, {0, 0}}, \
                  {USE_ADD | USE_LOGIC, PATTERN_SIGNED, 12, {0, 1}}, \
                  {USE_LOGIC, PATTERN_LOW_ONES, 0, {1, 3}}, \
                  {USE_ANY, PATTERN_SIGNED, 6, {1, 2}}, \
                  {USE_ANY, PATTERN_SIGNED, 12, {1, 4}}, \
                  {USE_ANY, PATTERN_UPPER, 20, {1, 3}}, \
                  {USE_ANY, PATTERN_UNSIGNED, 17, {2, 6}}, \
                  {USE_ANY, PATTERN_UNSIGNED, 32, {2, 8}}}

#define AVR \
    .time_unit = "cycles", .word_bits = 16, .has_tail_calls = true, \
    .splits_tables = true, .has_bytes = true, .keeps_clamps = true, \
    .table_reach = AVR_TABLE_REACH, .array_reach = INT16_ARRAY_REACH, \
    .bytes_per_time = 0.5, .free_words = 6, .words_lost_to_call = 4, \
    .leave = {4, 0}, .each_save = {8, 8}, .call = {3, 4}, .test_bit = {0.5, 0}, .loop = {2, 2}, \
    .add = {{2.3, 4.6}, {6, 12}, {24, 48}}, .compare = {{2, 4}, {4, 8}, {20, 30}}, \
    .select = {{2.5, 5}, {4, 8}, {12, 24}}, \
    .shift = {{0, 0}, {0, 0}, {105, 68}}, .variable_shift = {{4, 12}, {4, 16}, {200, 40}}, \
    .serial_shifts = &avr_shifts, .skip_saving = {1.3, 1.6}, \
    .extend = {{1, 2}, {3, 6}}, \
    .table = {2, 4}, .load = {{5, 6}, {9, 8}, {16, 15}, {30, 26}}, \
    .constants = {{USE_ADD | USE_LOGIC | USE_COMPARE, PATTERN_UNSIGNED, 16, {0, 0}}, \
                  {USE_ANY, PATTERN_UNSIGNED, 16, {2, 4}}}

/*
 * The same vector in 16-bit lanes, where each operation does twice the work. It has the high half of a product.
 * Any other step of 32 bits needs the lanes unpacked and packed again.
 */
static const struct target narrow_lanes = {
    .name = "simd", .time_unit = "operations", .word_bits = 16, .is_vector = true, .splits_tables = true,
    .avoids_int64 = true, .bytes_per_time = 256, .free_words = 64, .test_bit = {0.5, 4}, .loop = {64, 4},
    .add = {{0.5, 4}, {4, 16}, {16, 64}}, .compare = {{0.25, 2}, {4, 16}, {16, 64}},
    .select = {{0.5, 4}, {4, 16}, {16, 64}},
    .shift = {{0.5, 4}, {8, 32}, {16, 64}}, .variable_shift = {{8, 32}, {8, 32}, {16, 64}},
    .multiply = {{{0.5, 4}, 0}, {{4, 16}, 0}, {{32, 64}, 0}},
    .widening = {{{0.5, 4}, 0}, {{0.5, 4}, 0}, {{32, 64}, 0}},
    .constant_widening = {3, 8}, .past_high_half = {0.5, 4}, .extend = {{0.5, 4}, {0.5, 4}},
    .load = {{16, 64}, {16, 64}, {16, 64}, {32, 128}},
    .constants = {{USE_ANY, PATTERN_UNSIGNED, 16, {0, 4}}},
};

static const struct target targets[] = {
    {
        /*
         * Any 32-bit core, for which the next three stand. Its own prices are for parts of a
         * function: none of one core's tricks, and 64-bit products as on a Cortex-M0.
         */
        .name = "generic", .time_unit = "instructions", .word_bits = 32,
        .blends = 3, .avoids_int64 = true,
        .bytes_per_time = 0.5, .free_words = 8,
        .leave = {1, 0}, .first_save = {2, 4}, .call = {2, 6}, .test_bit = {1, 3},
        .loop = {1, 3},
        .add = {{1, 3}, {3, 8}}, .compare = {{1, 3}, {3, 8}}, .select = {{1, 3}, {2, 6}},
        .shift = {{1, 3}, {3, 9}}, .variable_shift = {{1, 3}, {8, 26}},
        .multiply = {{{1, 3}, 0}, {{50, 11}, 92}}, .widening = {{{1, 3}, 0}, {{45, 10}, 92}},
        .extend = {{1, 2}, {1, 2}},
        .table = {3, 10}, .load = {{1, 3}, {1, 3}, {1, 3}, {2, 6}},
        .constants = {{USE_ADD | USE_LOGIC | USE_COMPARE, PATTERN_UNSIGNED, 8, {0, 0}},
                      {USE_ANY, PATTERN_UNSIGNED, 8, {1, 2}},
                      {USE_ANY, PATTERN_UNSIGNED, 32, {1, 6}}},
    },
    {
        .name = "cortex-m0", .time_unit = "instructions", .word_bits = 32,
        .bytes_per_time = 0.5, .free_words = 3, .words_lost_to_call = 3,
        .leave = {1, 0}, .first_save = {1, 2}, .each_save = {0.5, 1},
        .call = {2, 6}, .test_bit = {1, 2},
        .loop = {1, 2},
        .add = {{1, 2}, {3, 6.5}}, .compare = {{1, 2}, {3, 8}}, .select = {{1, 2.5}, {3, 6}},
        .shift = {{1, 2}, {4, 9}}, .variable_shift = {{1, 2}, {14, 40}},
        .multiply = {{{1, 2}, 0}, {{50, 11}, 92}}, .widening = {{{1, 2}, 0}, {{45, 10}, 92}},
        .extend = {{1, 2}, {1, 2}},
        .helped_widening = 64, .own_widening = {{{26, 8}, 44}, {{26, 8}, 46}, {{26, 8}, 48}},
        .high_product = {{{15, 7}, 26}, {{15, 7}, 28}},
        .fused_mask = {1, 2}, .second_cell = {1, 2}, .trial_copies = {3, 4},
        .table = {2, 8}, .load = {{1, 2}, {1, 2}, {1, 2}, {2, 4}},
        .constants = {{USE_ADD | USE_COMPARE, PATTERN_UNSIGNED, 8, {0, 0}},
                      {USE_LOGIC, PATTERN_LOW_ONES, 0, {1, 2}},
                      {USE_ANY, PATTERN_UNSIGNED, 8, {1, 2}},
                      {USE_ANY, PATTERN_SHIFTED, 8, {2, 4}},
                      {USE_ANY, PATTERN_UNSIGNED, 32, {1, 6.5}}},
    },
    {
        .name = "cortex-m4", .time_unit = "instructions", .word_bits = 32, .has_tail_calls = true,
        .counts_leading_zeros = true, .bytes_per_time = 0.5, .free_words = 3,
        .leave = {1, 0}, .first_save = {1, 2}, .call = {1, 4}, .test_bit = {1, 2},
        .loop = {1, 2}, .divide = {1, 4},
        .add = {{1, 2.3}, {2.8, 8.5}}, .compare = {{1, 2}, {2, 6}}, .select = {{1, 3}, {3, 6}},
        .shift = {{1, 2}, {4, 11}}, .variable_shift = {{1, 2.5}, {8, 28}},
        .multiply = {{{1, 2.3}, 0}, {{3, 12}, 0}}, .widening = {{{1, 2.3}, 0}, {{1, 4}, 0}},
        .mixed_widening = {2, 6},
        .fused_shift = {1, 0.3}, .fused_multiply = {1, 0.6},
        .extend = {{1, 2}, {1, 2}},
        .absolute = {-1, 1}, .fused_mask = {1, 2}, .second_cell = {1.5, 3},
        .table = {0, 5}, .load = {{1, 2.5}, {1, 2.5}, {1, 2.5}, {1, 4}},
        .constants = {{USE_ADD | USE_COMPARE, PATTERN_UNSIGNED, 8, {0, 0}},
                      {USE_ADD, PATTERN_UNSIGNED, 12, {0, 1.7}},
                      {USE_ANY & ~USE_REGISTER, PATTERN_SHIFTED, 8, {0, 1.7}},
                      {USE_LOGIC, PATTERN_LOW_ONES, 0, {0, 1.7}},
                      {USE_ANY, PATTERN_UNSIGNED, 8, {1, 2}},
                      {USE_ANY, PATTERN_SHIFTED, 8, {1, 4}},
                      {USE_ANY, PATTERN_UNSIGNED, 16, {1, 4}},
                      {USE_ANY, PATTERN_UNSIGNED, 32, {1, 6}}},
    },
    {
        .name = "rv32", RISC_V, .free_words = 12, .words_lost_to_call = 12, .divide = {1, 4},
        .multiply = {{{1, 4}, 0}, {{4, 14}, 0}}, .widening = {{{1, 4}, 0}, {{2, 8.5}, 0}},
        .mixed_widening = {3, 8}, .high_half = {1, 4}, .trial_copies = {1, 2},
    },
    {
        /* An ATmega, with the 8 x 8 multiplier. */
        .name = "avr", AVR, .helped_widening = 32,
        .multiply = {{{10, 16}, 0}, {{75, 17}, 82}, {{400, 50}, 170}},
        .widening = {{{4, 6}, 0}, {{27, 7}, 30}, {{340, 64}, 140}}, .signed_widening = {18, 16},
        .high_product = {{{140, 16}, 110}, {{186, 16}, 112}},
    },
    {
        /* With the 16 x 16 multiplier peripheral. */
        .name = "msp430", .time_unit = "instructions", .word_bits = 16, .splits_tables = true,
        /* 16-bit pointers see the flash from 0x4400 up on the large parts, and the code needs 1 kB. */
        .table_reach = INT64_C(46) * 1024, .array_reach = INT16_ARRAY_REACH,
        .absolute = {7, 14}, .bytes_per_time = 1, .free_words = 5, .words_lost_to_call = 5,
        .leave = {1, 0}, .each_save = {2.5, 5}, .call = {2, 6}, .test_bit = {1, 3},
        .loop = {1, 2},
        .add = {{1.3, 2.6}, {5.5, 11}, {21, 44}}, .compare = {{0.7, 2}, {10, 14}, {20, 40}},
        .select = {{1.5, 5}, {4, 12}, {8, 20}},
        .shift = {{0, 0}, {0, 0}, {18, 28}}, .variable_shift = {{2, 12}, {2, 24}, {200, 60}},
        .serial_shifts = &msp430_shifts,
        .multiply = {{{10, 6}, 22}, {{16, 8}, 50}, {{70, 50}, 200}},
        .widening = {{{10, 6}, 22}, {{18, 10}, 50}, {{54, 36}, 200}}, .sign_extend = {10, 20},
        .high_product = {{{82, 18}, 120}, {{110, 18}, 160}},
        .extend = {{1, 2}, {1, 2}},
        .table = {0, 0}, .load = {{1, 4}, {0.6, 3}, {2, 6}, {4, 16}},
        .constants = {{USE_ADD | USE_LOGIC | USE_COMPARE, PATTERN_UNSIGNED, 16, {0, 2}},
                      {USE_ANY, PATTERN_UNSIGNED, 2, {0.7, 1.4}},
                      {USE_ANY, PATTERN_UNSIGNED, 16, {0.7, 3.4}}},
    },
    {
        /* RV32EC, as in the CH32V003. */
        .name = "rv32e", RISC_V, .free_words = 9, .words_lost_to_call = 9,
        .multiply = {{{7, 8}, 24}, {{40, 20}, 130}}, .widening = {{{7, 8}, 24}, {{40, 20}, 130}},
        .bit_time = {5.7, 13},
    },
    {
        .name = "attiny", AVR,
        .multiply = {{{14, 10}, 36}, {{24, 20}, 58}, {{300, 64}, 130}},
        .widening = {{{14, 10}, 36}, {{24, 20}, 58}, {{300, 64}, 130}},
        .bit_time = {12, 17, 60},
    },
    {
        /*
         * Operations on a vector of 32-bit lanes, under SSE2, AVX2, Neon or Helium. Constants stay outside
         * the loop, a choice computes both sides, and a table is read a lane at a time.
         */
        .name = "simd", .time_unit = "operations", .word_bits = 32, .is_vector = true, .splits_tables = true,
        .narrower = &narrow_lanes,
        .avoids_int64 = true, .bytes_per_time = 256, .free_words = 64, .test_bit = {2, 8}, .loop = {64, 4},
        .add = {{1, 4}, {3, 12}}, .compare = {{1, 4}, {6, 24}}, .select = {{1, 4}, {3, 12}},
        .shift = {{1, 4}, {3, 12}}, .variable_shift = {{1, 4}, {4, 16}},
        .multiply = {{{1.3, 5}, 0}, {{16, 64}, 0}}, .widening = {{{1.3, 5}, 0}, {{6, 24}, 0}},
        .extend = {{0.5, 2}, {0.5, 2}},
        .load = {{16, 64}, {16, 64}, {16, 64}, {32, 128}},
        .constants = {{USE_ANY, PATTERN_UNSIGNED, 32, {0, 4}}},
    },
};
/* clang-format on */

const struct target *target_at(size_t index)
{
    return index < COUNT_OF(targets) ? &targets[index] : NULL;
}

const struct target *target_most_capable(void)
{
    const struct target *target = targets;
    while (!target->counts_leading_zeros)
        target++;
    return target;
}
