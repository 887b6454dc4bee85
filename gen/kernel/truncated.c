#include "kernel/truncated.h"

/* Covers the rounding of the few doubles that make a loss. */
#define LOSS_ROUNDING (1 + 0x1p-40)

/* A value that stands for itself times 2^weight. */
struct partial {
    int value, weight;
    /* From the pieces' widths alone, so that a constant which is tuned later changes no choice. */
    struct range reach;
};

struct sum {
    struct kernel *kernel;
    struct cuts cuts;
    struct partial total;   /* at the weight of the result, before its last shift */
    struct partial pending; /* of a lower weight; its value is NO_VALUE if there is none */
    double floors;          /* the most that rounding down has taken from a b */
};

static struct range times(struct range a, struct range b)
{
    return range_of_step(&(struct step){.op = OP_MULTIPLY}, (struct range[3]){a, b});
}

static struct range plus(struct range a, struct range b)
{
    return (struct range){a.lo + b.lo, a.hi + b.hi};
}

static struct range scaled(struct range a, int exponent)
{
    return (struct range){floor(a.lo * power_of_two(exponent)),
                          floor(a.hi * power_of_two(exponent))};
}

/* Of bits `from` to `to`, each at its own weight. */
static struct range of_bits(int from, int to)
{
    return (struct range){0, power_of_two(to) - power_of_two(from)};
}

struct range truncated_omission(struct cuts cuts, struct range a, struct range b)
{
    const struct range kept_a = scaled(scaled(a, -cuts.dropped[0]), cuts.dropped[0]);
    const struct range dropped =
        plus(times(of_bits(0, cuts.dropped[0]), b), times(kept_a, of_bits(0, cuts.dropped[1])));
    return cuts.lowest != LOWEST_OMITTED
               ? dropped
               : plus(dropped, times(of_bits(cuts.dropped[0], cuts.at[0]),
                                     of_bits(cuts.dropped[1], cuts.at[1])));
}

static int low_bits(struct kernel *kernel, int value, int bits)
{
    const struct step *step = &kernel->steps[value];
    if (step->op == OP_CONSTANT && !step->tunable)
        return build_constant(kernel, (int64_t)((uint64_t)step->number & low_mask(bits)));
    return build_low_bits(kernel, value, bits);
}

static struct partial piece_of(struct kernel *kernel, struct cuts cuts, int factor, int value,
                               bool is_high)
{
    const int at = cuts.at[factor], dropped = cuts.dropped[factor];
    if (!is_high)
        return (struct partial){build_scale(kernel, low_bits(kernel, value, at), -dropped), dropped,
                                of_bits(0, at - dropped)};
    const struct range range = build_range(kernel, value);
    const double size = power_of_two(range_magnitude_bits(range));
    return (struct partial){build_scale(kernel, value, -at), at,
                            scaled((struct range){range.lo < 0 ? -size : 0, size - 1}, -at)};
}

static void add_to_total(struct sum *sum, int value, int weight)
{
    value = build_scale(sum->kernel, value, weight - sum->total.weight);
    sum->total.value = sum->total.value == NO_VALUE
                           ? value
                           : build_add(sum->kernel, value, sum->total.value, ANY_RANGE);
}

static struct range joined(struct partial pending, struct partial next)
{
    return plus(scaled(pending.reach, pending.weight - next.weight), next.reach);
}

static bool may_join(const struct sum *sum, struct partial next)
{
    const struct range both = joined(sum->pending, next);
    return next.weight < sum->total.weight &&
           range_fits(both, type_of(sum->cuts.word, both.lo < 0));
}

/* Moves what is pending into the total. Its bits below that are kept if `next` can take them. */
static void flush(struct sum *sum, const struct partial *next)
{
    const struct partial all = sum->pending;
    const int below = sum->total.weight - all.weight;
    add_to_total(sum, all.value, all.weight);
    sum->pending.reach = of_bits(0, below);
    if (next && sum->cuts.lowest == LOWEST_CARRIED && may_join(sum, *next)) {
        sum->pending.value = low_bits(sum->kernel, all.value, below);
        return;
    }
    sum->pending.value = NO_VALUE;
    sum->floors += power_of_two(sum->total.weight);
}

/* They come from the lowest weight up. Rounding down at each join is the same as doing so once. */
static void add_partial(struct sum *sum, struct partial next)
{
    if (sum->pending.value != NO_VALUE && !may_join(sum, next))
        flush(sum, &next);
    if (next.weight >= sum->total.weight) {
        add_to_total(sum, next.value, next.weight);
        return;
    }
    if (sum->pending.value != NO_VALUE) {
        const int lower =
            build_scale(sum->kernel, sum->pending.value, sum->pending.weight - next.weight);
        next.value = build_add(sum->kernel, next.value, lower, ANY_RANGE);
        next.reach = joined(sum->pending, next);
    }
    sum->pending = next;
}

static void add_product(struct sum *sum, int a, int b, bool is_high_a, bool is_high_b)
{
    const struct cuts cuts = sum->cuts;
    if ((!is_high_a && cuts.at[0] == cuts.dropped[0]) ||
        (!is_high_b && cuts.at[1] == cuts.dropped[1]))
        return;
    const struct partial x = piece_of(sum->kernel, cuts, 0, a, is_high_a);
    const struct partial y = piece_of(sum->kernel, cuts, 1, b, is_high_b);
    add_partial(sum, (struct partial){build_multiply(sum->kernel, x.value, y.value, ANY_RANGE),
                                      x.weight + y.weight, times(x.reach, y.reach)});
}

void truncated_routine(struct kernel *routine, const struct target *target, enum type a,
                       enum type b)
{
    kernel_init(routine, target, false, a);
    const struct product product = truncated_build(routine, (struct cuts){32, .at = {16, 16}}, 0,
                                                   kernel_add_input(routine, b), 32, ANY_RANGE);
    routine->results[routine->result_count++] = build_cast(routine, product.value, b);
    routine->invalid |= product.loss.hi > HIGH_PRODUCT_LOSS;
}

static int to_word(struct kernel *kernel, int value)
{
    const struct range range = build_range(kernel, value);
    const struct step cast = {OP_CAST, type_of(32, range.lo < 0), .operand = {value},
                              .range = range, .fraction_bits = NO_FRACTION_BITS};
    kernel->invalid |= !range_fits(range, cast.type);
    return kernel->steps[value].type == cast.type && !build_is_constant(kernel, value)
               ? value
               : kernel_push(kernel, &cast);
}

static struct product build_called(struct kernel *kernel, int a, int b, int shift,
                                   struct range expected)
{
    if (shift < 32)
        return (struct product){.value = NO_VALUE};
    const bool swaps = build_range(kernel, a).lo < 0;
    struct step step = {OP_HIGH_PRODUCT,
                        .operand = {to_word(kernel, swaps ? b : a), to_word(kernel, swaps ? a : b)},
                        .fraction_bits = NO_FRACTION_BITS};
    step.type = kernel->steps[step.operand[1]].type;
    step.range =
        range_of_step(&step, (struct range[3]){build_range(kernel, a), build_range(kernel, b)});
    const int high =
        build_expect(kernel, kernel_push(kernel, &step),
                     plus(scaled(expected, -32), (struct range){1 - HIGH_PRODUCT_LOSS, 0}));
    const double unit = power_of_two(32 - shift);
    return (struct product){build_scale(kernel, high, 32 - shift),
                            {0, HIGH_PRODUCT_LOSS * unit + 1 - unit},
                            high,
                            shift - 32};
}

struct product truncated_build(struct kernel *kernel, struct cuts cuts, int a, int b, int shift,
                               struct range expected)
{
    if (cuts.is_called)
        return build_called(kernel, a, b, shift, expected);
    const struct range omitted =
        truncated_omission(cuts, build_range(kernel, a), build_range(kernel, b));
    const int weight = cuts.word ? int_min(cuts.at[0] + cuts.at[1], shift) : 0;
    struct sum sum = {kernel, cuts, {NO_VALUE, weight, ANY_RANGE}, {NO_VALUE, 0, ANY_RANGE}, 0};
    kernel->invalid |= cuts.dropped[0] > cuts.at[0] || cuts.dropped[1] > cuts.at[1] ||
                       (!cuts.word && cuts.at[0] + cuts.at[1]);
    if (cuts.word) {
        const bool is_a_first = cuts.at[0] + cuts.dropped[1] <= cuts.dropped[0] + cuts.at[1];
        if (cuts.lowest != LOWEST_OMITTED)
            add_product(&sum, a, b, false, false);
        add_product(&sum, a, b, is_a_first, !is_a_first);
        add_product(&sum, a, b, !is_a_first, is_a_first);
        add_product(&sum, a, b, true, true);
    } else {
        sum.total.value = build_multiply(kernel, a, b, expected);
    }
    const struct range lost = {omitted.lo * LOSS_ROUNDING,
                               (omitted.hi + sum.floors) * LOSS_ROUNDING};
    build_expect(kernel, sum.total.value,
                 scaled((struct range){expected.lo - lost.hi, expected.hi - lost.lo}, -weight));
    const double unit = power_of_two(-shift),
                 last_floor = shift > weight ? 1 - power_of_two(weight - shift) : 0;
    return (struct product){build_scale(kernel, sum.total.value, weight - shift),
                            {lost.lo * unit, lost.hi * unit + last_floor},
                            sum.total.value,
                            shift - weight};
}
