/* The polynomial's variable, and its row where there is a table. */
#ifndef FPGEN_DESIGN_POLYNOMIAL_LAYOUT_H
#define FPGEN_DESIGN_POLYNOMIAL_LAYOUT_H

#include "design/reduce/reduction.h"
#include "kernel/product.h"

enum { LAYOUT_MAX_ROWS = 1 << 16 };

enum layout_kind {
    LAYOUT_PLAIN,     /* a polynomial in z */
    LAYOUT_ARCH,      /* in z (half a turn - z) */
    LAYOUT_ODD,       /* z times one in z^2 */
    LAYOUT_EVEN,      /* in z^2 */
    LAYOUT_UNIFORM,   /* rows of 2^bits values of z */
    LAYOUT_GEOMETRIC, /* 2^bits rows in each octave of the distance from an end */
    LAYOUT_BREAKS,    /* rows that start anywhere, found by a binary search */
    LAYOUT_ZONES, /* a few zones of z, each with rows of its own length; 2^bits is the longest */
    LAYOUT_KIND_COUNT
};

enum piece_origin { ORIGIN_ZERO, ORIGIN_LOW, ORIGIN_HIGH, ORIGIN_MIDDLE, ORIGIN_BOTH_ENDS };

enum { LAYOUT_MAX_ZONES = 3 };

struct zone_of_rows {
    int64_t start; /* from the least z */
    int bits;
};

struct layout {
    enum layout_kind kind;
    enum piece_origin origin;
    enum product_kind square;
    bool is_by_difference; /* an arch is z less the square of its high half */
    int bits;
    bool drops_last; /* z, which would have a row to itself; it counts as the one before */
    bool by_bytes;   /* the row is put together from two bytes, which an 8-bit core shifts faster */
    int floor_bits;  /* geometric rows narrow no further within this distance of the end */
    int64_t *starts;
    size_t start_count;
    struct zone_of_rows zones[LAYOUT_MAX_ZONES];
    int zone_count;
};

/* The polynomial is c0 + w (c1 + v (c2 + ...)), and w is v except in LAYOUT_ODD. */
struct variables {
    int v, w, row;
    size_t rows; /* 0 if the layout does not suit the reduction */
};

/* Starts `kernel` as the front, with fresh tables, and appends the layout. */
struct variables layout_build(struct kernel *kernel, struct tables *tables,
                              const struct reduction *reduction, const struct layout *layout);

/* All that may suit a reduction, except for LAYOUT_BREAKS and LAYOUT_ZONES. The caller frees them.
 */
struct layout *layout_list(size_t *count, const struct reduction *reduction);

/* The least z of the row that holds `within`, given a z `before` that row. */
int64_t layout_row_start(const struct reduction *reduction, const struct layout *layout,
                         int64_t before, int64_t within);

/* Whether a row's variable rises as z falls. */
static inline bool layout_counts_down(const struct layout *layout, size_t row, size_t rows)
{
    return layout->origin == ORIGIN_HIGH || (layout->origin == ORIGIN_BOTH_ENDS && 2 * row >= rows);
}

/* The bits after the point that put a variable within -1..1. */
int layout_fraction_bits(const struct kernel *kernel, int value);

void layout_describe(struct program *program, const struct layout *layout,
                     const struct reduction *reduction, size_t rows, const char *more);

#endif
