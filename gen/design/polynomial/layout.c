#include "design/polynomial/layout.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/normalise.h"
#include "kernel/run.h"

enum { MOST_OCTAVE_BITS = 7 }; /* with more rows in an octave, equal pieces are no larger */

/* A z that is further from 0 than this many of its widths makes the terms cancel, which costs bits.
 */
#define NEAR_ZERO_WIDTHS 2.5

static const char *const origin_names[] = {"from_zero", "from_start", "from_end", "centred"};
static const char *const origin_notes[] = {NULL, NULL, "Count down from the last value.",
                                           "Count from the middle, which keeps the terms small."};

static int from_origin(struct kernel *kernel, int z, enum piece_origin origin)
{
    const int64_t lo = (int64_t)build_range(kernel, z).lo, hi = (int64_t)build_range(kernel, z).hi;
    if (origin == ORIGIN_HIGH)
        return build_subtract(kernel, build_constant(kernel, hi), z, ANY_RANGE);
    const int64_t start = origin == ORIGIN_LOW    ? lo
                          : origin == ORIGIN_ZERO ? 0
                                                  : lo + (hi - lo + 1) / 2;
    return build_add_constant(kernel, z, -start, ANY_RANGE);
}

/* a b, at most `most`. From pieces, both operands are first shifted up alike to fill their word. */
static int build_square(struct kernel *kernel, enum product_kind kind, int a, int b, double most)
{
    const int bits =
        real_bit_length(real_max(build_range(kernel, a).hi, build_range(kernel, b).hi));
    if (kind == PRODUCT_WHOLE)
        return most < 0x1p63 ? build_multiply(kernel, a, b, (struct range){0, most}) : NO_VALUE;
    if (most < 0x1p32 || build_range(kernel, a).lo < 0)
        return NO_VALUE;
    const int spare = (bits <= 32 ? 32 : 62) - bits;
    a = build_name(kernel, build_scale(kernel, a, spare), "aligned", NULL);
    b = build_name(kernel, build_scale(kernel, b, spare), "other_aligned", NULL);
    return product_build(kernel, kind, a, b, bits <= 32 ? 32 : 64,
                         (struct range){0, most * power_of_two(2 * spare)})
        .value;
}

/* In 16-bit lanes the arch keeps all its bits only as 1 less the square of the distance from the
 * peak. */
static int build_arch_from_peak(struct kernel *kernel, int z)
{
    const struct step *step = &kernel->steps[z];
    if (step->op != OP_SHIFT_LEFT || step->type != TYPE_U16)
        return NO_VALUE;
    const int peak = build_bit_pattern(kernel, 0x8000);
    const int after = build_name(kernel, build_modular(kernel, OP_SUBTRACT, TYPE_U16, z, peak),
                                 "after_peak", NULL),
              before = build_name(kernel, build_modular(kernel, OP_SUBTRACT, TYPE_U16, peak, z),
                                  "before_peak", NULL);
    const int distance =
        build_name(kernel,
                   build_expect(kernel, build_extreme(kernel, OP_MIN, after, before),
                                (struct range){0, 0x8000}),
                   "from_peak", NULL);
    const int twice = build_name(
        kernel, build_add(kernel, distance, build_clamp(kernel, distance, 0, INT16_MAX), ANY_RANGE),
        "doubled", "Twice that, or one less where it would overflow.");
    return build_subtract(kernel, build_constant(kernel, UINT16_MAX),
                          build_scale(kernel, build_multiply(kernel, twice, twice, ANY_RANGE), -16),
                          (struct range){0, UINT16_MAX});
}

/* With z at the top of a word and its low half clear, the arch is z less its high half squared. */
static int build_arch_by_difference(struct kernel *kernel, int z)
{
    const struct step *step = &kernel->steps[z];
    if (target_has_narrow_lanes(kernel->target))
        return build_arch_from_peak(kernel, z);
    if (step->op != OP_SHIFT_LEFT || step->type != TYPE_U32 ||
        kernel->steps[step->operand[1]].number < 16)
        return NO_VALUE;
    const int high = build_scale(kernel, z, -16);
    return build_subtract(kernel, z, build_multiply(kernel, high, high, ANY_RANGE),
                          (struct range){0, 0x1p30});
}

static struct variables build_single(struct kernel *kernel, const struct reduction *reduction,
                                     const struct layout *layout)
{
    const int z = reduction->z;
    const double top = range_magnitude(build_range(kernel, z));
    int v = NO_VALUE;
    if (layout->kind == LAYOUT_PLAIN) {
        v = build_name(kernel, from_origin(kernel, z, layout->origin), origin_names[layout->origin],
                       origin_notes[layout->origin]);
    } else if (layout->kind == LAYOUT_ARCH) {
        const double half_turn = real_max(top + 1, build_range(kernel, reduction->complement).hi);
        v = layout->is_by_difference
                ? build_arch_by_difference(kernel, z)
                : build_square(kernel, layout->square, z, reduction->complement,
                               floor(half_turn * half_turn / 4));
        if (v != NO_VALUE)
            build_name(
                kernel, v, "arch",
                "A parabola has the same symmetry as a half wave, so no mirroring is needed.");
    } else {
        v = build_square(kernel, layout->square, z, z, top * top);
        if (v != NO_VALUE)
            build_name(kernel, v, "square", NULL);
    }
    return (struct variables){v, layout->kind == LAYOUT_ODD ? z : v, NO_VALUE, v != NO_VALUE};
}

static struct variables in_rows(struct kernel *kernel, int row, int v, double rows,
                                const char *note)
{
    if (rows < 2 || rows > LAYOUT_MAX_ROWS)
        return (struct variables){0};
    build_name(kernel, build_expect(kernel, row, (struct range){0, rows - 1}), "piece", note);
    return (struct variables){v, v, row, (size_t)rows};
}

static int build_row(struct kernel *kernel, int u, const struct layout *layout)
{
    const int row = build_scale(kernel, u, -layout->bits);
    if (!layout->by_bytes || layout->bits >= 8 || build_range(kernel, row).hi > UINT8_MAX)
        return row;
    const int low = build_name(kernel, build_modular(kernel, OP_CAST, TYPE_U8, u, 0), "low_byte",
                               NULL),
              high = build_name(kernel, build_cast(kernel, build_scale(kernel, u, -8), TYPE_U8),
                                "high_byte", NULL);
    const int from_low =
        build_modular(kernel, OP_SHIFT_RIGHT, TYPE_U8, low, build_constant(kernel, layout->bits));
    return build_expect(kernel,
                        build_modular(kernel, OP_OR, TYPE_U8, from_low,
                                      build_modular(kernel, OP_SHIFT_LEFT, TYPE_U8, high,
                                                    build_constant(kernel, 8 - layout->bits))),
                        build_range(kernel, row));
}

static struct variables build_uniform(struct kernel *kernel, int z, const struct layout *layout)
{
    int u = build_name(kernel, from_origin(kernel, z, layout->origin), origin_names[layout->origin],
                       origin_notes[layout->origin]);
    if (layout->drops_last) {
        const double last = build_range(kernel, u).hi;
        const int is_last = build_scale(kernel, u, 1 - real_bit_length(last));
        u = build_name(kernel, build_subtract(kernel, u, is_last, (struct range){0, last - 1}),
                       "below_peak",
                       "The peak gets the same result as the code before it, which saves a row.");
    }
    const int bits = layout->bits;
    const int row = build_row(kernel, u, layout);
    return in_rows(kernel, row, build_low_bits(kernel, u, bits), build_range(kernel, row).hi + 1,
                   bits ? "The top bits choose a piece, and the others give the position within it."
                        : NULL);
}

/* Each zone is stretched until its rows are as long as the longest, and follows the one before. */
static struct variables build_zones(struct kernel *kernel, int z, const struct layout *layout)
{
    const struct range range = build_range(kernel, z);
    int64_t offsets[LAYOUT_MAX_ZONES] = {0}, length = 0;
    for (int i = 0; i < layout->zone_count; i++) {
        const struct zone_of_rows *zone = &layout->zones[i];
        const int64_t end = i + 1 < layout->zone_count ? zone[1].start
                                                       : (int64_t)(range.hi - range.lo),
                      stretch = bit(layout->bits - zone->bits);
        offsets[i] = length - ((int64_t)range.lo + zone->start) * stretch;
        length += (end - zone->start) * stretch;
    }
    const enum type type =
        type_of(int_max(bit_length((uint64_t)length), kernel->target->word_bits), false);
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    int u = NO_VALUE;
    for (int i = layout->zone_count - 1; i >= 0; i--) {
        const int stretched =
            build_modular(kernel, OP_SHIFT_LEFT, type, z,
                          build_constant(kernel, layout->bits - layout->zones[i].bits));
        const int own =
            build_modular(kernel, offsets[i] < 0 ? OP_SUBTRACT : OP_ADD, type, stretched,
                          build_constant(kernel, (int64_t)((uint64_t)i64_abs(offsets[i]) &
                                                           low_mask(type_bits(type)))));
        u = u == NO_VALUE
                ? own
                : build_select(kernel,
                               build_less(kernel, z,
                                          build_constant(kernel, (int64_t)range.lo +
                                                                     layout->zones[i + 1].start)),
                               own, u, ANY_RANGE);
    }
    build_name(kernel, build_expect(kernel, u, (struct range){0, (double)length}), "stretched",
               NULL);
    build_heading(kernel, start,
                  "Stretch the zones that need short pieces, so that all pieces have one length.");
    const int row = build_row(kernel, u, layout);
    return in_rows(kernel, row, build_low_bits(kernel, u, layout->bits),
                   (double)(length >> layout->bits) + 1, NULL);
}

static struct variables build_geometric(struct kernel *kernel, int z, const struct layout *layout)
{
    const struct range range = build_range(kernel, z);
    int u = from_origin(kernel, z, layout->origin == ORIGIN_HIGH ? ORIGIN_HIGH : ORIGIN_LOW);
    int lower = NO_VALUE;
    if (layout->origin == ORIGIN_BOTH_ENDS) {
        const int64_t half = (int64_t)(range.hi - range.lo) / 2;
        lower = build_less(kernel, z, build_constant(kernel, (int64_t)range.lo + half + 1));
        u = build_select(kernel, lower, u, from_origin(kernel, z, ORIGIN_HIGH),
                         (struct range){0, (double)half});
    }
    const uint64_t top = (uint64_t)build_range(kernel, u).hi;
    const int length = bit_length(top), bits = layout->bits;
    if (length > 32 || layout->floor_bits >= length || layout->floor_bits <= bits)
        return (struct variables){0};
    build_name(kernel, u, "from_end",
               "The distance from the steep end. The pieces get shorter towards that end.");
    const struct normalised n = normalise_build(kernel, u, 1, layout->floor_bits);
    const int rest = n.bits - 1 - bits;
    const int octave = build_subtract(kernel, build_constant(kernel, n.bits - layout->floor_bits),
                                      n.count, ANY_RANGE);
    const int first_row = build_scale(kernel, octave, bits);
    int row = build_add(kernel, first_row, build_scale(kernel, n.value, -rest), ANY_RANGE);
    int64_t rows = ((int64_t)(length - layout->floor_bits) << bits) +
                   (int64_t)(top >> (length - 1 - bits)) + 1;
    if (lower != NO_VALUE) {
        build_name(kernel, row, "in_half", NULL);
        row = build_select(kernel, lower, row, build_add_constant(kernel, row, rows, ANY_RANGE),
                           ANY_RANGE);
        rows *= 2;
    }
    return in_rows(kernel, row, build_low_bits(kernel, n.value, rest), (double)rows,
                   "The octave and the top bits of the mantissa choose a piece.");
}

static int add_column(struct kernel *kernel, const char *name, const char *meaning,
                      enum table_kind kind, const int64_t *cells, size_t count, struct range range)
{
    struct column column = {name,   tables_find(kernel->tables, kind),        TYPE_U8,
                            count,  memory_copy(cells, count, sizeof *cells), NO_FRACTION_BITS,
                            meaning};
    kernel->invalid |= !range_type(&column.type, range, 8);
    return tables_add(kernel->tables, column);
}

static int search_starts(struct kernel *kernel, int z, int column, const struct layout *layout)
{
    /* The rungs sum to the last row: the odd remainder first, and then powers of two. */
    const int rungs = bit_length(layout->start_count - 1) - 1;
    const int64_t remainder = (int64_t)layout->start_count - bit(rungs);
    int row = build_select(kernel,
                           build_less(kernel, z, build_constant(kernel, layout->starts[remainder])),
                           build_constant(kernel, 0), build_constant(kernel, remainder), ANY_RANGE);
    build_name(kernel, row, "piece", "A binary search finds the piece.");
    for (int i = rungs - 1; i >= 0; i--) {
        const int next =
            build_name(kernel, build_add_constant(kernel, row, bit(i), ANY_RANGE), "next", NULL);
        const int start = build_load(kernel, column, next, build_range(kernel, z));
        row = build_name(kernel,
                         build_select(kernel, build_less(kernel, z, start), row, next, ANY_RANGE),
                         "piece", NULL);
    }
    return row;
}

static struct variables build_breaks(struct kernel *kernel, int z, const struct layout *layout)
{
    const struct range range = build_range(kernel, z);
    const size_t rows = layout->start_count;
    if (rows < 2)
        return (struct variables){0};
    int64_t *shifts = memory_new(rows, sizeof *shifts);
    int longest = 1, shortest = 64;
    for (size_t i = 0; i < rows; i++) {
        const int64_t last = i + 1 < rows ? layout->starts[i + 1] - 1 : (int64_t)range.hi;
        shifts[i] = int_max(1, bit_length((uint64_t)(last - layout->starts[i])));
        longest = int_max(longest, (int)shifts[i]);
        shortest = int_min(shortest, (int)shifts[i]);
    }
    for (size_t i = 0; i < rows; i++)
        shifts[i] = longest - shifts[i];
    const int starts =
        add_column(kernel, "start", "the start", TABLE_STARTS, layout->starts, rows, range);
    const int row = search_starts(kernel, z, starts, layout);
    const struct range along = {0, power_of_two(longest) - 1};
    int v = build_subtract(kernel, z, build_load(kernel, starts, row, range), along);
    if (longest > shortest) {
        /* Short rows are stretched, so that the coefficients of all are alike in size. */
        const struct range stretch = {0, longest - shortest};
        const int column = add_column(kernel, "stretch", "the shift that stretches the position",
                                      TABLE_ROWS, shifts, rows, stretch);
        v = build_shift(kernel, OP_SHIFT_LEFT, v, build_load(kernel, column, row, stretch), along);
    }
    free(shifts);
    return in_rows(kernel, row, v, (double)rows, NULL);
}

struct variables layout_build(struct kernel *kernel, struct tables *tables,
                              const struct reduction *reduction, const struct layout *layout)
{
    tables_clear(tables);
    kernel_copy(kernel, &reduction->front);
    kernel->tables = tables;
    const struct variables variables =
        layout->kind == LAYOUT_UNIFORM     ? build_uniform(kernel, reduction->z, layout)
        : layout->kind == LAYOUT_GEOMETRIC ? build_geometric(kernel, reduction->z, layout)
        : layout->kind == LAYOUT_ZONES     ? build_zones(kernel, reduction->z, layout)
        : layout->kind == LAYOUT_BREAKS    ? build_breaks(kernel, reduction->z, layout)
                                           : build_single(kernel, reduction, layout);
    return kernel->invalid ? (struct variables){0} : variables;
}

int64_t layout_row_start(const struct reduction *reduction, const struct layout *layout,
                         int64_t before, int64_t within)
{
    /* The layout alone, with z for its input. */
    struct reduction *bare = memory_new(1, sizeof *bare);
    const struct kernel *front = &reduction->front;
    kernel_init(&bare->front, front->target, front->allow_int64, front->steps[reduction->z].type);
    bare->front.steps[0].range = build_range(front, reduction->z);
    struct tables tables = {0};
    struct kernel *kernel = &bare->phases[0];
    const int row = layout_build(kernel, &tables, bare, layout).row;
    struct runner *runner = runner_new(kernel, &row, 1);
    while (within - before > 1) {
        int64_t z[] = {before + (within - before) / 2, within}, rows[2] = {0}, *out = rows;
        (void)runner_run(runner, &out, z, 2);
        *(rows[0] == rows[1] ? &within : &before) = z[0];
    }
    runner_free(runner);
    tables_clear(&tables);
    free(bare);
    return within;
}

int layout_fraction_bits(const struct kernel *kernel, int value)
{
    const double magnitude = range_magnitude(build_range(kernel, value));
    return real_bit_length(real_max(magnitude * (1 - 0x1p-40), 1));
}

static struct layout *append(struct layout *list, size_t *count, struct layout layout)
{
    list = memory_grow(list, *count, sizeof layout);
    list[(*count)++] = layout;
    return list;
}

static struct layout *list_single(struct layout *list, size_t *count,
                                  const struct reduction *reduction)
{
    const struct range z = build_range(&reduction->front, reduction->z);
    const bool suits[] = {
        [ORIGIN_ZERO] = range_magnitude(z) <= NEAR_ZERO_WIDTHS * (z.hi - z.lo),
        [ORIGIN_LOW] = z.lo != 0,
        [ORIGIN_HIGH] = true,
        [ORIGIN_MIDDLE] = fabs(z.lo + z.hi) > 1,
    };
    for (size_t origin = 0; origin < COUNT_OF(suits); origin++)
        if (reduction->suits & SUITS_PLAIN && suits[origin])
            list =
                append(list, count,
                       (struct layout){.kind = LAYOUT_PLAIN, .origin = (enum piece_origin)origin});
    static const struct {
        enum suits suits;
        struct layout layout;
    } squares[] = {
        {SUITS_ARCH, {.kind = LAYOUT_ARCH, .square = PRODUCT_WHOLE}},
        {SUITS_ARCH, {.kind = LAYOUT_ARCH, .square = PRODUCT_PIECES}},
        {SUITS_ARCH, {.kind = LAYOUT_ARCH, .is_by_difference = true}},
        {SUITS_ODD, {.kind = LAYOUT_ODD, .square = PRODUCT_WHOLE}},
        {SUITS_ODD, {.kind = LAYOUT_ODD, .square = PRODUCT_PIECES}},
        {SUITS_EVEN, {.kind = LAYOUT_EVEN, .square = PRODUCT_WHOLE}},
        {SUITS_EVEN, {.kind = LAYOUT_EVEN, .square = PRODUCT_PIECES}},
    };
    for (size_t i = 0; i < COUNT_OF(squares); i++)
        if (reduction->suits & squares[i].suits)
            list = append(list, count, squares[i].layout);
    return list;
}

struct layout *layout_list(size_t *count, const struct reduction *reduction)
{
    const struct range z = build_range(&reduction->front, reduction->z);
    const int length = real_bit_length(z.hi - z.lo);
    *count = 0;
    struct layout *list = list_single(NULL, count, reduction);
    for (int bits = length - 1; bits >= 0 && reduction->suits & SUITS_UNIFORM; bits--) {
        list = append(list, count,
                      (struct layout){.kind = LAYOUT_UNIFORM, .origin = ORIGIN_LOW, .bits = bits});
        if (reduction->is_quarter_turn && is_power_of_two((int64_t)(z.hi - z.lo)) && bits &&
            bits < length - 1)
            list = append(list, count,
                          (struct layout){.kind = LAYOUT_UNIFORM,
                                          .origin = ORIGIN_LOW,
                                          .bits = bits,
                                          .drops_last = true});
        /* Counted from a flat end, every partial sum rises, so rounding cannot step backwards. */
        if (reduction->suits & SUITS_UNEVEN && bits)
            list = append(
                list, count,
                (struct layout){.kind = LAYOUT_UNIFORM, .origin = ORIGIN_HIGH, .bits = bits});
    }
    if (reduction->suits & SUITS_TABLE)
        list = append(list, count, (struct layout){.kind = LAYOUT_UNIFORM, .origin = ORIGIN_LOW});
    static const enum piece_origin ends[] = {ORIGIN_LOW, ORIGIN_HIGH, ORIGIN_BOTH_ENDS};
    for (size_t end = 0; end < COUNT_OF(ends) && reduction->suits & SUITS_UNEVEN; end++) {
        for (int bits = 0; bits <= MOST_OCTAVE_BITS; bits++) {
            /* Every depth near the top, where each is a large share of the rows; then fewer. */
            for (int depth = 2; length - depth > bits; depth += 1 + depth / 8)
                list = append(list, count,
                              (struct layout){.kind = LAYOUT_GEOMETRIC,
                                              .origin = ends[end],
                                              .bits = bits,
                                              .floor_bits = length - depth});
            list = append(list, count,
                          (struct layout){.kind = LAYOUT_GEOMETRIC,
                                          .origin = ends[end],
                                          .bits = bits,
                                          .floor_bits = bits + 1});
        }
    }
    return list;
}

void layout_describe(struct program *program, const struct layout *layout,
                     const struct reduction *reduction, size_t rows, const char *more)
{
    static const char *const words[] = {
        [LAYOUT_PLAIN] = "a polynomial",
        [LAYOUT_ARCH] = "a polynomial in a parabola",
        [LAYOUT_ODD] = "an odd polynomial",
        [LAYOUT_EVEN] = "an even polynomial",
        [LAYOUT_UNIFORM] = "equal pieces",
        [LAYOUT_GEOMETRIC] = "pieces that narrow by octaves",
        [LAYOUT_BREAKS] = "pieces of fitted lengths",
        [LAYOUT_ZONES] = "pieces of a few lengths",
    };
    char count[24] = "";
    if (rows > 1)
        (void)snprintf(count, sizeof count, "%zu ", rows);
    (void)snprintf(program->outline, sizeof program->outline, "%s%s%s, over %s", count,
                   words[layout->kind], more, reduction->words);
}
