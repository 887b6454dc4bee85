/*
 * Affine arithmetic: each value is enclosed by a range, and by a band about a line in the input.
 * On a short span every choice is settled, so a mantissa is a line exactly, and a shift to the
 * right makes plateaus of it. A slower value is a plateau wherever its band holds one whole number.
 */
#include "kernel/plateau.h"
#include "kernel/analysis.h"

/* Below this, doubles hold whole numbers and their quarters exactly. */
#define EXACT 0x1p50
/* More than the few roundings of doubles in one step can add, as a share of the largest term. */
#define ROUNDING 0x1p-48

enum {
    SLOW_STEP =
        256, /* inputs; a cut at each step of a quicker value costs more than running them */
    NARROW_EDGE = 16, /* an edge is worth cutting out if it is under this share of the step */
};

/* value = middle + slope (input - the span's middle), give or take the noise */
struct line_band {
    double middle, slope, noise;
};

/* What is known of one value over the span. */
struct fact {
    struct range range;
    struct line_band band;
    struct plateaus plateaus;
};

struct inquiry {
    const struct kernel *kernel;
    struct span inputs, *edge;
    double radius; /* from the span's middle to an end */
};

static const struct plateaus whole = {PLATEAU_WHOLE, 0};

struct plateaus plateaus_join(struct plateaus a, struct plateaus b)
{
    const struct plateaus shorter = a.bits < b.bits ? a : b;
    if (a.bits == PLATEAU_WHOLE || b.bits == PLATEAU_WHOLE)
        return shorter;
    return (struct plateaus){int_min(shorter.bits, trailing_zeros((uint64_t)(a.start - b.start))),
                             shorter.start};
}

static bool is_single(const struct fact *fact)
{
    return fact->range.lo == fact->range.hi;
}

static struct line_band band_of(struct range range)
{
    const double size = range_magnitude(range);
    return (struct line_band){(range.lo + range.hi) / 2, 0,
                              (range.hi - range.lo) / 2 + (size < EXACT ? 0 : size * ROUNDING)};
}

static struct line_band scaled(struct line_band band, double factor)
{
    return (struct line_band){band.middle * factor, band.slope * factor, band.noise * fabs(factor)};
}

/* Takes whole multiples of `size` off, to lie from `least` up. False if the ends would differ in
 * that. */
static bool wrap(struct fact *fact, double least, double size)
{
    const double turns = floor((fact->range.lo - least) / size);
    if (range_magnitude(fact->range) >= EXACT || size >= EXACT ||
        floor((fact->range.hi - least) / size) != turns)
        return false;
    fact->range = (struct range){fact->range.lo - turns * size, fact->range.hi - turns * size};
    fact->band.middle -= turns * size;
    fact->band.noise += fact->band.noise > 0 ? size * ROUNDING : 0;
    return true;
}

static double size_of(struct line_band band, double radius)
{
    return fabs(band.middle) + fabs(band.slope) * radius + band.noise;
}

static struct line_band multiplied(struct line_band a, struct line_band b, double radius)
{
    return (struct line_band){a.middle * b.middle, a.middle * b.slope + b.middle * a.slope,
                              fabs(a.slope * b.slope) * radius * radius +
                                  a.noise * size_of(b, radius) + b.noise * size_of(a, radius)};
}

/* A band with no noise has whole values and a whole slope, so that below EXACT nothing is rounded.
 */
static void set_band(struct fact *fact, struct line_band band, double largest_term, double radius)
{
    if (band.noise > 0 || largest_term >= EXACT)
        band.noise += largest_term * ROUNDING;
    const double reach = fabs(band.slope) * radius + band.noise;
    fact->band = band;
    fact->range = (struct range){real_max(fact->range.lo, ceil(band.middle - reach)),
                                 real_min(fact->range.hi, floor(band.middle + reach))};
}

static void note_edge(const struct inquiry *inquiry, struct line_band band, double unit)
{
    const double rate = fabs(band.slope), start = band.middle - band.slope * inquiry->radius;
    if (rate * SLOW_STEP > unit || band.noise * NARROW_EDGE > unit || rate == 0)
        return;
    const double past = start - floor(start / unit) * unit + 0.5,
                 ahead = band.slope > 0 ? unit - past : past;
    if (ahead - band.noise <= 2 * rate * inquiry->radius)
        *inquiry->edge = (struct span){
            inquiry->inputs.first + (int64_t)real_max(0, (ahead - band.noise) / rate),
            inquiry->inputs.first +
                (int64_t)real_min(2 * inquiry->radius, (ahead + band.noise) / rate + 1)};
}

static void shift_right(struct fact *fact, const struct inquiry *inquiry, struct line_band a,
                        int distance)
{
    const double unit = power_of_two(distance), rate = fabs(a.slope);
    const bool is_binary_line = a.noise == 0 && is_power_of_two((int64_t)rate);
    struct line_band band = scaled(a, power_of_two(-distance));
    band.middle -= (1 - 1 / unit) / 2;
    band.noise += 0.5;
    set_band(fact, band, size_of(band, inquiry->radius), inquiry->radius);
    if (is_binary_line && rate < unit) {
        const int64_t count = (int64_t)floor((a.middle - a.slope * inquiry->radius) / rate),
                      first = inquiry->inputs.first;
        fact->plateaus =
            (struct plateaus){int_min(distance - trailing_zeros((uint64_t)rate), PLATEAU_WHOLE - 1),
                              a.slope > 0 ? first - count : first + count + 1};
    }
    if (!is_single(fact))
        note_edge(inquiry, a, unit);
}

static void follow_arithmetic(struct fact *fact, const struct inquiry *inquiry, enum op op,
                              const struct fact *const of[3])
{
    const struct line_band a = of[0]->band,
                           b = op == OP_SUBTRACT ? scaled(of[1]->band, -1) : of[1]->band;
    const double radius = inquiry->radius, size = size_of(a, radius);
    const bool is_plain_shift =
        op_is_shift(op) && is_single(of[1]) && b.middle >= 0 && b.middle < 64;
    if (op == OP_CAST || op == OP_NEGATE)
        fact->band = scaled(a, op == OP_CAST ? 1 : -1);
    else if (op == OP_ADD || op == OP_SUBTRACT)
        set_band(fact,
                 (struct line_band){a.middle + b.middle, a.slope + b.slope, a.noise + b.noise},
                 size + size_of(b, radius), radius);
    else if (op == OP_MULTIPLY)
        set_band(fact, multiplied(a, b, radius), size * size_of(b, radius), radius);
    else if (op == OP_SHIFT_LEFT && is_plain_shift)
        set_band(fact, scaled(a, power_of_two((int)b.middle)), size * power_of_two((int)b.middle),
                 radius);
    else if (is_plain_shift)
        shift_right(fact, inquiry, a, (int)b.middle);
}

/* The operand that a choice takes throughout the span, or NULL. */
static const struct fact *taken(enum op op, const struct fact *const of[3])
{
    const struct range a = of[0]->range, b = of[1]->range;
    if (op == OP_SELECT)
        return a.lo == a.hi ? of[a.lo != 0 ? 1 : 2] : NULL;
    if ((op != OP_MIN && op != OP_MAX) || (a.hi > b.lo && b.hi > a.lo))
        return NULL;
    return of[(a.hi <= b.lo) != (op == OP_MIN)];
}

static void follow_bits(struct fact *fact, const struct step *step, const struct fact *a,
                        double mask)
{
    struct fact low = *a;
    if (mask < 1 || mask >= EXACT || !range_fits((struct range){0, mask}, step->type))
        return;
    if (step->op == OP_AND && is_power_of_two((int64_t)mask + 1) && wrap(&low, 0, mask + 1))
        *fact = low;
    if (step->op == OP_TEST && is_power_of_two((int64_t)mask) && wrap(&low, 0, 2 * mask))
        fact->range = (struct range){low.range.lo >= mask, low.range.hi >= mask};
    if (step->op == OP_OR && a->range.hi < EXACT && range_fits(a->range, step->type))
        fact->range = (struct range){real_max(a->range.lo, mask),
                                     real_min(fact->range.hi, a->range.hi + mask)};
}

/* Of a step's exact result. It starts as all that follows from ranges alone. */
static void refine(struct fact *fact, const struct inquiry *inquiry, const struct step *step,
                   const struct fact *const of[3])
{
    const struct range a = of[0]->range, b = of[1]->range;
    if (taken(step->op, of)) {
        *fact = *taken(step->op, of);
    } else if (step->op == OP_LESS) {
        fact->range = (struct range){a.hi < b.lo, a.lo < b.hi};
    } else if (step->op == OP_LOAD) {
        const struct column *column = &inquiry->kernel->tables->columns[step->number];
        if (is_single(of[0]) && a.lo >= 0 && a.lo < (double)column->count &&
            type_bits(column->type) < 64)
            fact->range.lo = fact->range.hi = (double)column->cells[(size_t)a.lo];
    } else if ((op_is_bitwise(step->op) || step->op == OP_TEST) && is_single(of[1])) {
        follow_bits(fact, step, of[0], b.lo);
    } else if (!is_single(fact)) {
        follow_arithmetic(fact, inquiry, step->op, of);
    }
}

/* Whether its operands alone may stop a run. */
static bool may_fail(const struct kernel *kernel, const struct step *step, struct range a,
                     struct range b)
{
    if (step->op == OP_LOAD)
        return a.lo < 0 || a.hi >= (double)kernel->tables->columns[step->number].count;
    return (step->op == OP_LEADING_ZEROS && a.lo < 1) || (step->op == OP_DIVIDE && b.lo < 1) ||
           (op_is_shift(step->op) && (b.lo < 0 || b.hi >= type_bits(step->type)));
}

struct plateaus plateaus_find(struct span *edge, const struct kernel *kernel, struct span inputs)
{
    const struct inquiry inquiry = {kernel, inputs, edge, (double)(inputs.last - inputs.first) / 2};
    struct fact facts[KERNEL_MAX_STEPS];
    facts[0] = (struct fact){{(double)inputs.first, (double)inputs.last},
                             {(double)inputs.first + inquiry.radius, 1, 0},
                             {0, 0}};
    *edge = (struct span){1, 0};
    if (inputs.first == inputs.last)
        return whole;
    struct plateaus of_failures = whole;
    for (int i = 1; i < kernel->count && of_failures.bits; i++) {
        const struct step *step = &kernel->steps[i];
        if (step->op == OP_CONSTANT && step->type != TYPE_U64 &&
            fabs((double)step->number) < EXACT) {
            const double number = (double)step->number;
            facts[i] = (struct fact){{number, number}, {number, 0, 0}, whole};
            continue;
        }
        const struct fact *of[3] = {facts, facts, facts};
        struct plateaus of_operands = whole;
        for (int j = 0; j < op_arity(step->op); j++) {
            of[j] = &facts[step->operand[j]];
            of_operands = plateaus_join(of_operands, of[j]->plateaus);
        }
        const struct range ranges[3] = {of[0]->range, of[1]->range, of[2]->range},
                           all = range_of_type(step->type);
        struct fact *fact = &facts[i];
        fact->range = range_of_step(step, ranges);
        *fact = (struct fact){fact->range, band_of(fact->range), of_operands};
        refine(fact, &inquiry, step, of);
        const bool fits = step->op == OP_CONSTANT || step->op == OP_LOAD ||
                          analysis_surely_fits(fact->range, step->type) ||
                          (step->wraps && wrap(fact, all.lo, all.hi - all.lo + 1));
        if (!fits)
            *fact = (struct fact){all, band_of(all), fact->plateaus};
        /* A step that may fail counts, even if no result comes of it. */
        if ((!fits && !step->wraps) || may_fail(kernel, step, ranges[0], ranges[1]))
            of_failures = plateaus_join(of_failures, of_operands);
        if (is_single(fact))
            *fact = (struct fact){fact->range, band_of(fact->range), whole};
    }
    return of_failures.bits ? plateaus_join(of_failures, facts[kernel->results[0]].plateaus)
                            : of_failures;
}

bool plateau_is_whole(const struct kernel *kernel, struct span inputs)
{
    struct span edge;
    return plateaus_find(&edge, kernel, inputs).bits == PLATEAU_WHOLE;
}
