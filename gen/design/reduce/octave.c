/*
 * These functions are known by their derivatives, however the formula is written: f'/f'' is a
 * straight line. It has slope 1/(p - 1) and crosses zero at a for A |x - a|^p + B, with a logarithm
 * as p = 0, and it is level for an exponential.
 */
#include "design/reduce/octave.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/normalise.h"
#include "kernel/product.h"

enum { POINTS = 3, MOST_ROOT = 4, MOST_POWER = 8, MOST_OCTAVES = 80 };

#define TOLERANCE 0x1p-24
#define LN_2 0x1.62e42fefa39efp-1

static const char no_mantissa_note[] =
    "A distance of 0 has no mantissa, so its result is given directly.";

struct clue {
    const struct reference *reference;
    const struct samples *samples;
    double code, value, slope, ratio; /* at one point, where ratio is f'/f'' */
    double ratio_slope;
};

static bool find_clue(struct clue *clue, int64_t first, int64_t last)
{
    const int64_t span = last - first;
    double code[POINTS], ratio[POINTS], derivative[3] = {0};
    for (int i = 0; i < POINTS; i++) {
        const int64_t at = first + span * (POINTS - i) / (POINTS + 1);
        if (span <= POINTS || !reference_derivatives(derivative, clue->reference->spec, at) ||
            derivative[1] == 0 || derivative[2] == 0)
            return false;
        code[i] = (double)at;
        ratio[i] = derivative[1] / derivative[2];
    }
    clue->code = code[2];
    clue->value = derivative[0];
    clue->slope = derivative[1];
    clue->ratio = ratio[2];
    clue->ratio_slope = (ratio[0] - ratio[2]) / (code[0] - code[2]);
    const double on_line = ratio[2] + clue->ratio_slope * (code[1] - code[2]);
    return fabs(ratio[1] - on_line) <= TOLERANCE * fabs(ratio[1]);
}

/* result = +-(y >> octaves) + level, where y is at most `peak`. */
static void scale_down(struct reduction *r, const struct spec *spec, int octaves, double level,
                       double peak)
{
    /* Under 1 LSB of error, the shift must round and not just cut. */
    reduction_set_offset(r, spec, level, least_limit(&spec->output) < 1);
    r->signs_last = r->sign != NO_VALUE && r->guard == 1 && fabs(level - round(level)) < TOLERANCE;
    if (r->signs_last) {
        r->addend = build_constant(&r->front, 1);
        r->offset = (int64_t)round(level);
    }
    const int bits =
        real_bit_length(peak + spare_of(limit_at(&spec->output, fabs(level) + peak)) + 1) +
        r->guard;
    if (build_range(&r->front, octaves).hi >=
        type_bits(type_of(int_max(bits + 1, spec->target->word_bits), false)))
        octaves = build_clamp(&r->front, octaves, 0, bits);
    r->shift = build_name(&r->front, octaves, "shift", NULL);
}

/* How the depth is multiplied by the rate. */
enum rate_method {
    RATE_WHOLE,
    RATE_PIECES,
    RATE_HALVES, /* from pieces, less just its low half word, which needs no shifting */
    RATE_COARSE, /* whole, from the top half word of the depth */
    RATE_METHOD_COUNT
};

static void add_exponential(struct reductions *list, struct reduction *r, const struct clue *clue,
                            enum rate_method method)
{
    const struct spec *spec = clue->reference->spec;
    const int64_t first = clue->samples->first, last = clue->samples->last;
    const double rate = 1 / (fabs(clue->ratio) * LN_2),
                 level = clue->value - clue->slope * clue->ratio;
    const bool rises = clue->ratio > 0;
    const double peak = fabs(reference_unclamped(clue->reference, 0, rises ? last : first) - level);
    const double octaves = rate * (double)(last - first);
    if (octaves < 2 || octaves > MOST_OCTAVES || fabs(level) > 0x1p33)
        return;
    reduction_init(r, spec, spec->input.type);
    struct kernel *kernel = &r->front;
    const int x = reduction_clamp_input(kernel, first, last);
    const int depth = rises ? build_subtract(kernel, build_constant(kernel, last), x, ANY_RANGE)
                            : build_add_constant(kernel, x, -first, ANY_RANGE);
    /* The rate needs as many bits as the result, and a few for the error that it may spend. */
    const double spare = spare_of(
        limit_at(&spec->output, reference_value(clue->reference, 0, rises ? last : first)));
    /* Under a relative limit, the error that it gathers over the octaves counts in each. */
    const int needed =
        int_max(4, real_bit_length(peak / spare * (limit_varies(&spec->output) ? octaves : 1)) + 1);
    const int unused = method == RATE_COARSE ? bit_length((uint64_t)(last - first)) - 16 : 0;
    const int depth_bits = bit_length((uint64_t)(last - first)) - unused;
    if (method == RATE_COARSE && (unused <= 0 || peak * rate * power_of_two(unused) > 2 * spare))
        return;
    const int bits = needed + depth_bits <= 32 ? needed
                     : needed <= 34            ? 32
                                               : int_min(needed, 62 - depth_bits);
    int fraction_bits = bits - real_bit_length(rate);
    /* Rounded down, its error leaves later octaves high, which their longer shift takes off. */
    uint64_t factor = (uint64_t)floor(rate * power_of_two(fraction_bits) * (1 + 0x1p-48));
    for (; factor % 2 == 0 && fraction_bits > 1; fraction_bits--)
        factor /= 2;
    fraction_bits -= unused;
    const int least_dropped = int_max(0, fraction_bits + real_bit_length(octaves + 1) - 32);
    if (method == RATE_HALVES &&
        (least_dropped >= 16 || peak > spare * power_of_two(fraction_bits - 16)))
        return;
    const int dropped = method == RATE_HALVES ? 16 : method == RATE_PIECES ? least_dropped : 0;
    build_name(kernel, depth, "depth", NULL);
    const struct product phase = product_build(
        kernel, method == RATE_PIECES || method == RATE_HALVES ? PRODUCT_PIECES : PRODUCT_WHOLE,
        build_scale(kernel, depth, -unused), build_constant(kernel, (int64_t)factor), dropped,
        ANY_RANGE);
    fraction_bits -= dropped;
    if (phase.value == NO_VALUE || fraction_bits < 1 || fraction_bits > 62)
        return;
    build_name(kernel, phase.value, "octaves",
               "The result halves with each octave below the top. A shift does the whole octaves.");
    kernel->steps[phase.value].fraction_bits = fraction_bits;
    r->z = build_name(kernel, build_low_bits(kernel, phase.value, fraction_bits), "fraction", NULL);
    r->negative_if = clue->slope * clue->ratio < 0;
    scale_down(r, spec, build_scale(kernel, phase.value, -fraction_bits), level, peak);
    r->suits = SUITS_PLAIN | SUITS_UNIFORM;
    r->words = "one octave of an exponential";
    reductions_add(list, r);
}

/* The distance from an anchor at or beyond an end of the domain. NO_VALUE if it is too far. */
static int distance_one_way(struct reduction *r, const struct clue *clue, int64_t anchor)
{
    const struct spec *spec = clue->reference->spec;
    const bool rightwards = (double)anchor < clue->code;
    /* The domain is kept whole where it can be, since that may need no clamp. */
    const bool whole =
        clue->samples->last - clue->samples->first >= (spec->input.max - spec->input.min) / 2 &&
        !spec->output.saturate && !clue->samples->must_trim &&
        (rightwards ? anchor <= spec->input.min : anchor >= spec->input.max);
    const int64_t first = whole ? spec->input.min : clue->samples->first;
    const int64_t last = whole ? spec->input.max : clue->samples->last;
    const int64_t least = rightwards ? first - anchor : anchor - last;
    if (least < 0 || least + last - first > UINT32_MAX)
        return NO_VALUE;
    struct kernel *kernel = &r->front;
    const bool narrow = type_bits(spec->input.type) <= 16;
    const int x = narrow && !least ? 0 : reduction_clamp_input(kernel, first, last);
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    const int inside = least        ? x
                       : rightwards ? build_clamp(kernel, x, first + 1, last)
                                    : build_clamp(kernel, x, first, last - 1);
    build_heading(kernel, start, "A distance of 0 has no mantissa, so use 1 for now.");
    if (!least)
        reduction_add_special(r,
                              rightwards
                                  ? build_less(kernel, x, build_constant(kernel, anchor + 1))
                                  : build_less(kernel, build_constant(kernel, anchor - 1), x),
                              0, no_mantissa_note);
    return rightwards ? build_add_constant(kernel, inside, -anchor, ANY_RANGE)
                      : build_subtract(kernel, build_constant(kernel, anchor), inside, ANY_RANGE);
}

static bool is_at_limit(const struct reference *reference, int64_t code)
{
    const double value = reference_value(reference, 0, code);
    return value == reference->lo || value == reference->hi;
}

/* The least distance from a pole at which one side is not clamped; 1 if there is no pole. */
static int64_t clear_of_pole(const struct reference *reference, int64_t anchor)
{
    const struct format *input = &reference->spec->input;
    int64_t clamped = 0, clear = i64_max(anchor - input->min, input->max - anchor);
    if (!is_at_limit(reference, anchor) ||
        reference_value(reference, 0, anchor) != reference_value(reference, 0, anchor + 1))
        return 1;
    while (clear - clamped > 1) {
        const int64_t middle = clamped + (clear - clamped) / 2;
        *(is_at_limit(reference, anchor - middle) && is_at_limit(reference, anchor + middle)
              ? &clamped
              : &clear) = middle;
    }
    return clear;
}

/* The distance from an anchor inside the domain. The sign is left for an odd function to use. */
static int distance_both_ways(struct reduction *r, const struct reference *reference,
                              int64_t anchor)
{
    struct kernel *kernel = &r->front;
    const int x =
        reduction_clamp_input(kernel, reference->spec->input.min, reference->spec->input.max);
    const int distance = reduction_distance(kernel, x, 2 * anchor, &r->sign);
    const int64_t least = clear_of_pole(reference, anchor);
    reduction_add_special(r, build_less(kernel, distance, build_constant(kernel, least)), 0,
                          least > 1 ? "Near the pole, the result is clamped." : no_mantissa_note);
    if (least > 1) {
        r->specials[0].side = r->sign;
        r->specials[0].other = reference_nearest(reference, 0, anchor - 1);
    }
    return build_clamp(kernel, distance, least, INT64_MAX);
}

/* Starts a reduction whose z is the distance from `anchor`, normalised in units of `unit` bits. */
static bool normalise(struct reduction *r, struct normalised *n, const struct clue *clue,
                      int64_t anchor, int unit)
{
    const struct spec *spec = clue->reference->spec;
    struct kernel *kernel = &r->front;
    reduction_init(r, spec, spec->input.type);
    const bool inside = clue->samples->first < anchor && anchor < clue->samples->last;
    const int u =
        inside ? distance_both_ways(r, clue->reference, anchor) : distance_one_way(r, clue, anchor);
    if (u == NO_VALUE)
        return false;
    /* The anchor itself has no mantissa, so its result is a case apart. */
    r->specials[0].result = (int64_t)round(reference_value(clue->reference, 0, anchor));
    build_name(kernel, u, "distance", NULL);
    *n = normalise_build(kernel, u, unit, int_max(1, real_bit_length(build_range(kernel, u).lo)));
    r->z = build_expect(kernel, n->value, (struct range){power_of_two(n->bits - unit), INFINITY});
    r->suits = SUITS_PLAIN | SUITS_UNIFORM;
    return build_range(kernel, n->count).hi > n->least_count;
}

/* start - count x step */
static int build_octaves(struct kernel *kernel, int count, double start, double step)
{
    const int drop =
        build_multiply(kernel, count, build_constant(kernel, (int64_t)fabs(step)), ANY_RANGE);
    return build_name(kernel,
                      (step > 0 ? build_subtract : build_add)(
                          kernel, build_constant(kernel, (int64_t)start), drop, ANY_RANGE),
                      "whole", "Each octave changes a logarithm by the same step.");
}

static void add_logarithm(struct reductions *list, struct reduction *r, const struct clue *clue,
                          int64_t anchor)
{
    const struct spec *spec = clue->reference->spec;
    struct normalised n;
    if (!normalise(r, &n, clue, anchor, 1))
        return;
    r->sign = NO_VALUE;
    struct kernel *kernel = &r->front;
    const double distance = clue->code - (double)anchor;
    const double per_octave = clue->slope * distance * LN_2, most = build_range(kernel, n.count).hi;
    /* Guard bits, until the rounding of the step adds up to little over all the octaves. */
    double step = per_octave;
    while (fabs(step - round(step)) * most >
           spare_error(&spec->output) / 4 * power_of_two(r->guard)) {
        step *= 2;
        r->guard++;
    }
    /* The true value at a mantissa of 1, less an octave's worth, leaves y small and positive. */
    const int octave = real_bit_length(fabs(distance));
    const double top = clue->value + per_octave * (n.bits - octave);
    const double base = floor(top - fabs(per_octave) - spare_error(&spec->output) - 2);
    const struct kernel_checkpoint checkpoint = kernel_checkpoint(kernel);
    r->words = "one octave of a logarithm";
    r->addend = build_octaves(kernel, n.count, base * power_of_two(r->guard), round(step));
    reductions_add(list, r);
    if (!r->guard || build_bits(kernel, r->addend) <= kernel->target->word_bits)
        return;
    /* With the step's fraction apart, its guard bits need no wider type. */
    kernel_rewind(kernel, checkpoint);
    const double whole = ceil(round(step) * power_of_two(-r->guard));
    r->whole = build_octaves(kernel, n.count, base, whole);
    r->addend = build_multiply(
        kernel, n.count,
        build_constant(kernel, (int64_t)(whole * power_of_two(r->guard) - round(step))), ANY_RANGE);
    build_name(kernel, r->addend, "whole_fraction", NULL);
    reductions_add(list, r);
}

static void add_power(struct reductions *list, struct reduction *r, const struct clue *clue,
                      int64_t anchor, int numerator, int root)
{
    const double part = clue->slope * (clue->code - (double)anchor) * root / numerator;
    const double level = clue->value - part;
    struct normalised n;
    if (fabs(level) > 0x1p33 || !normalise(r, &n, clue, anchor, root))
        return;
    struct kernel *kernel = &r->front;
    const int most = build_constant(kernel, (int64_t)build_range(kernel, n.count).hi);
    const int count = numerator > 0 ? build_add_constant(kernel, n.count, -n.least_count, ANY_RANGE)
                                    : build_subtract(kernel, most, n.count, ANY_RANGE);
    const int64_t ends[] = {clue->samples->first, clue->samples->last, anchor - 1, anchor + 1};
    double peak = 0, part_at[COUNT_OF(ends)];
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        part_at[i] =
            reference_value(clue->reference, 0, i64_clamp(ends[i], ends[0], ends[1])) - level;
        peak = real_max(peak, fabs(part_at[i]));
    }
    r->sign = part_at[0] * part_at[1] < 0 ? r->sign : NO_VALUE;
    r->negative_if = r->sign == NO_VALUE ? part < 0 : part_at[0] < 0;
    scale_down(r, clue->reference->spec,
               build_multiply(kernel, count, build_constant(kernel, abs(numerator)), ANY_RANGE),
               level, peak * power_of_two(abs(numerator)));
    r->words = "the mantissa of a power";
    reductions_add(list, r);
}

static void add_anchored(struct reductions *list, struct reduction *r, const struct clue *clue)
{
    const double power = 1 + 1 / clue->ratio_slope;
    const double anchor = clue->code - clue->ratio / clue->ratio_slope;
    if (fabs(anchor) > 0x1p33 || fabs(anchor - round(anchor)) > 0x1p-12 || fabs(power) > MOST_POWER)
        return;
    for (int root = 1; root <= MOST_ROOT; root++) {
        const int numerator = (int)round(power * root);
        if (fabs(power * root - numerator) > TOLERANCE)
            continue;
        if (numerator == 0)
            add_logarithm(list, r, clue, (int64_t)round(anchor));
        else if (numerator < 0 || root > 1)
            add_power(list, r, clue, (int64_t)round(anchor), numerator, root);
        return;
    }
}

void octave_list(struct reductions *list, const struct reference *reference,
                 const struct samples *samples)
{
    struct clue clue = {.reference = reference, .samples = samples};
    /* An odd or even power shows itself on one side of zero. */
    const int64_t zero = (int64_t)real_clamp(reference->spec->input.offset.value,
                                             (double)samples->first, (double)samples->last);
    if (!find_clue(&clue, samples->first, samples->last) && !find_clue(&clue, zero, samples->last))
        return;
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    if (fabs(clue.ratio_slope) > TOLERANCE) {
        add_anchored(list, reduction, &clue);
    } else {
        for (int method = 0; method < RATE_METHOD_COUNT; method++)
            add_exponential(list, reduction, &clue, (enum rate_method)method);
    }
    free(reduction);
}
