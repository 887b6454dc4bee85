#include "design/reduce/phase.h"

#include "base/memory.h"
#include "cost/cost.h"
#include "kernel/product.h"

static enum type unsigned_type(const struct kernel *kernel, int bits)
{
    return type_of(int_max(bits, kernel->target->word_bits), false);
}

static uint64_t top_of(const struct kernel *kernel, int value)
{
    return (uint64_t)build_range(kernel, value).hi;
}

/* (u + step) modulo `turn`, for a sum below twice the turn. */
static int add_and_wrap(struct kernel *kernel, int u, int64_t step, int64_t turn)
{
    const int64_t top = (int64_t)top_of(kernel, u) + step;
    const int64_t most = i64_max(i64_min(top, turn - 1), top - turn);
    const enum type type = unsigned_type(kernel, bit_length((uint64_t)i64_max(most, top - step)));
    const int room = build_constant(kernel, turn - step);
    const int within = build_modular(kernel, OP_ADD, type, u, build_constant(kernel, step));
    const struct range expected = {0, (double)most};
    const int has_room = build_less(kernel, u, room);
    const int sum = build_select(kernel, has_room, within,
                                 build_modular(kernel, OP_SUBTRACT, type, u, room), expected);
    return build_expect(kernel, sum, expected);
}

/* Takes whole turns off u, with a product of operands of `bits` bits. */
static int drop_turns(struct kernel *kernel, int u, uint64_t period, int bits)
{
    const uint64_t top = top_of(kernel, u);
    int dropped = int_max(0, bit_length(top) - bits), shift = bit_length(period) - 1 + bits;
    uint64_t reciprocal = (UINT64_C(1) << shift) / period;
    double left = (double)period + (dropped ? power_of_two(dropped) : 0) +
                  ceil((double)top * (double)period * power_of_two(-shift));
    /* A reciprocal that is rounded up gives the exact quotient, if its excess stays small. */
    for (int s = shift; s > 0 && !dropped; s--) {
        const uint64_t above = (UINT64_C(1) << s) / period + 1;
        if ((above * period - (UINT64_C(1) << s)) * top >> s == 0 && bit_length(above) <= bits) {
            reciprocal = above;
            shift = s;
            left = (double)period - 1;
        }
    }
    const int product = build_multiply(kernel, build_scale(kernel, u, -dropped),
                                       build_constant(kernel, (int64_t)reciprocal), ANY_RANGE);
    const int turns = build_name(kernel, build_scale(kernel, product, dropped - shift), "turns",
                                 "Remove the whole turns. A reciprocal replaces the division.");
    const int whole = build_multiply(kernel, turns, build_constant(kernel, (int64_t)period),
                                     (struct range){0, (double)top});
    return build_name(kernel, build_subtract(kernel, u, whole, (struct range){0, left}), "rest",
                      NULL);
}

static int build_residue(struct kernel *kernel, const struct reference *reference, int x, int bits)
{
    const struct spec *spec = reference->spec;
    const int64_t period = reference->cycle->period, least = spec->input.min;
    const int64_t span = spec->input.max - least;
    int64_t owed = cycle_phase(reference->cycle, least);
    /* The phase of the least input goes in at the start if the word has room, else at the end. */
    const enum type type = unsigned_type(kernel, bit_length((uint64_t)span));
    const int64_t start = span + owed <= type_max(type) ? owed : 0;
    owed -= start;
    int u = build_modular(kernel, start >= least ? OP_ADD : OP_SUBTRACT, type, x,
                          build_constant(kernel, i64_abs(start - least)));
    u = build_name(kernel, build_expect(kernel, u, (struct range){0, (double)(start + span)}),
                   "positive", NULL);
    while (top_of(kernel, u) >= 3 * (uint64_t)period && !kernel->invalid)
        u = drop_turns(kernel, u, (uint64_t)period, bits);
    while (top_of(kernel, u) >= (uint64_t)period && !kernel->invalid)
        u = build_name(kernel, add_and_wrap(kernel, build_name(kernel, u, "rest", NULL), 0, period),
                       "rest", NULL);
    u = owed ? add_and_wrap(kernel, u, owed, period) : u;
    if (kernel->steps[u].op != OP_INPUT) {
        kernel->steps[u].is_cut = true;
        kernel->steps[u].name = "residue";
    }
    return u;
}

/* The phase counts in halves or quarters of a code where the origin, or a half or quarter turn,
 * needs them. */
static int finer_bits(const struct reference *reference, bool cosine)
{
    const struct cycle *cycle = reference->cycle;
    const int parts_bits = reference->channels > 1 || cosine ? 2 : cycle->negates;
    return int_max(int_max(0, parts_bits - trailing_zeros((uint64_t)cycle->period)),
                   2 - trailing_zeros((uint64_t)cycle->quarters_late));
}

static int64_t by_residue(struct kernel *kernel, const struct reference *reference, int x,
                          bool cosine, int product_bits)
{
    const int finer = finer_bits(reference, cosine);
    const int64_t turn = reference->cycle->period << finer;
    int phase = build_scale(kernel, build_residue(kernel, reference, x, product_bits), finer);
    phase = build_add_constant(kernel, phase, reference->cycle->quarters_late >> (2 - finer),
                               ANY_RANGE);
    if (cosine)
        phase = add_and_wrap(kernel, build_name(kernel, phase, "fine", NULL), turn / 4, turn);
    kernel->results[0] =
        build_cast(kernel, phase, unsigned_type(kernel, bit_length((uint64_t)turn - 1)));
    return turn;
}

static int64_t by_low_bits(struct kernel *kernel, const struct reference *reference, int x,
                           bool cosine)
{
    const struct cycle *cycle = reference->cycle;
    const int finer = finer_bits(reference, cosine);
    const int64_t step = (cycle_phase(cycle, cosine ? cycle->period / 4 : 0) << finer) +
                         (cycle->quarters_late >> (2 - finer));
    const enum type type = unsigned_type(kernel, trailing_zeros((uint64_t)cycle->period) + finer);
    x = finer ? build_modular(kernel, OP_SHIFT_LEFT, type, x, build_constant(kernel, finer)) : x;
    kernel->results[0] = build_modular(kernel, OP_ADD, type, x, build_constant(kernel, step));
    return cycle->period << finer;
}

/* The part of a turn in so many codes, less the origin if asked. */
static void set_turns(mpfr_t turns, const struct cycle *cycle, double codes, bool from_origin)
{
    MPFR_DECL_INIT(whole, CYCLE_PRECISION);
    mpfr_set_d(turns, codes, MPFR_RNDN);
    if (from_origin)
        mpfr_sub(turns, turns, cycle->origin, MPFR_RNDN);
    mpfr_mul(turns, turns, cycle->rate, MPFR_RNDN);
    mpfr_floor(whole, turns);
    mpfr_sub(turns, turns, whole, MPFR_RNDN);
}

/* Takes the next `bits` bits of a fraction, and leaves what remains. */
static uint64_t take_bits(mpfr_t fraction, int bits, bool last)
{
    mpfr_mul_2si(fraction, fraction, bits, MPFR_RNDN);
    const double taken = floor(mpfr_get_d(fraction, MPFR_RNDD) + (last ? 0.5 : 0));
    mpfr_sub_d(fraction, fraction, taken, MPFR_RNDN);
    return (uint64_t)taken;
}

/* The ways to turn radians into turns: the bits of the phase, and of the factor beyond those. */
static const struct radian_method {
    int bits, extra;
    enum product_kind kind;
} radian_methods[] = {
    {16, 0, PRODUCT_WHOLE},   {16, 16, PRODUCT_WHOLE},  {32, 0, PRODUCT_WHOLE},
    {32, 16, PRODUCT_WHOLE},  {32, 16, PRODUCT_PIECES}, {32, 32, PRODUCT_WHOLE},
    {32, 32, PRODUCT_PIECES}, {48, 0, PRODUCT_WHOLE},   {48, 32, PRODUCT_WHOLE},
};

static int64_t by_radians(struct kernel *kernel, const struct reference *reference, int x,
                          int channel, struct radian_method method)
{
    const struct spec *spec = reference->spec;
    const struct cycle *cycle = reference->cycle;
    const struct symmetry *mirror = reference_symmetry(reference, channel, -1, 0);
    const bool two_sided =
        mirror && mirror->base > 2 * spec->input.min && mirror->base <= 2 * spec->input.max;
    const int64_t twice_centre = two_sided ? mirror->base : 2 * spec->input.min;
    int below = NO_VALUE;
    const int distance = reduction_distance(kernel, x, twice_centre, &below);
    const enum type type = unsigned_type(kernel, method.bits);
    MPFR_DECL_INIT(turns, CYCLE_PRECISION);
    set_turns(turns, cycle, 1, false);
    int phase =
        build_modular(kernel, OP_MULTIPLY, type, distance,
                      build_bit_pattern(kernel, take_bits(turns, method.bits, !method.extra) &
                                                    low_mask(method.bits)));
    double error = two_sided && reference->is_smooth ? 0 : 0.5;
    if (method.extra) {
        const int factor = build_bit_pattern(kernel, take_bits(turns, method.extra, true));
        const struct product rest =
            product_build(kernel, method.kind, distance, factor, method.extra, ANY_RANGE);
        if (rest.value == NO_VALUE)
            return 0;
        phase = build_modular(kernel, OP_ADD, type, phase, rest.value);
        error += product_noise(rest);
    }
    error += fabs(mpfr_get_d(turns, MPFR_RNDN)) * power_of_two(-method.extra) *
             build_range(kernel, distance).hi;
    build_name(kernel, phase, "turns",
               "Convert radians to turns. The whole turns overflow, which removes them.");
    set_turns(turns, cycle, ceil((double)twice_centre / 2), true);
    const int64_t turn = bit(method.bits);
    const int64_t start = ((int64_t)take_bits(turns, method.bits, true) +
                           reference_is_cosine(reference, channel) * turn / 4) %
                          turn;
    phase = build_modular(kernel, OP_ADD, type, phase, build_constant(kernel, start));
    /* Half a turn on is the same wave negated, and so is an odd wave backwards. Either keeps it
     * exactly odd. */
    if (two_sided && mirror->parity < 0)
        phase = build_select(kernel, below,
                             cycle->negates
                                 ? build_modular(kernel, OP_ADD, type, phase,
                                                 build_bit_pattern(kernel, (uint64_t)turn / 2))
                                 : build_modular(kernel, OP_NEGATE, type, phase, 0),
                             phase, ANY_RANGE);
    kernel->results[0] = build_cast(kernel, phase, type);
    return cycle->steepness * error / (double)turn <= spare_error(&spec->output) / 4 ? turn : 0;
}

/* The bits of the operands of the product that finds the whole turns. */
static const int residue_methods[] = {16, 32};

static int64_t build_method(struct kernel *kernel, const struct reference *reference, int channel,
                            int method)
{
    const struct spec *spec = reference->spec;
    const bool cosine = reference_is_cosine(reference, channel);
    reduction_begin_kernel(kernel, spec, spec->input.type);
    kernel->result_count = 1;
    const int x = reduction_clamp_input(kernel, spec->input.min, spec->input.max);
    const int64_t period = reference->cycle->period;
    const int64_t turn = !period ? by_radians(kernel, reference, x, channel, radian_methods[method])
                         : is_power_of_two(period)
                             ? by_low_bits(kernel, reference, x, cosine)
                             : by_residue(kernel, reference, x, cosine, residue_methods[method]);
    build_name(kernel, kernel->results[0], "phase", NULL);
    return kernel->invalid ? 0 : turn;
}

int64_t phases_build(struct kernel phases[MAX_CHANNELS], const struct reference *reference)
{
    const int methods =
        (int)(reference->cycle->period ? COUNT_OF(residue_methods) : COUNT_OF(radian_methods));
    int best = -1;
    double least = INFINITY;
    for (int method = 0; method < methods; method++) {
        if (!build_method(phases, reference, 0, method))
            continue;
        /* A wider phase makes the steps after it dearer too. */
        const double time = cost_of_steps(phases, 0, phases->results, 1).time *
                            build_bits(phases, phases->results[0]);
        if (time < least) {
            least = time;
            best = method;
        }
    }
    int64_t turn = 0;
    for (int channel = 0; best >= 0 && channel < reference->channels; channel++)
        if (!(turn = build_method(&phases[channel], reference, channel, best)))
            break;
    return turn;
}
