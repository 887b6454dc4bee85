/*
 * The proof for a 32-bit hypot. In each octave of d, the cut is a known multiple of n^2 + d^2, less
 * a bounded loss. What follows is an exact root, or is within a band on each short span of the cut.
 */
#include "verify/pairs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/build.h"
#include "kernel/digits.h"

enum {
    OCTAVES = 32,
    CHUNK_BITS = 12,  /* of the cut, that make one chunk of work */
    FINEST_BITS = 23, /* and that make the shortest span; no seed is read from more */
};

/* The cut lies from factor (n^2 + d^2) - loss up to factor (n^2 + d^2). */
struct squares {
    double factor, loss;
};

struct octave {
    int64_t d; /* its least */
    struct squares squares;
    struct range cut;
    int result, unclamped; /* in the tail */
};

struct length_proof {
    struct kernel kernel, tail; /* the first for one octave, and the second for all */
    struct parts parts;
    struct octave octaves[OCTAVES];
    uint32_t
        at_risk[KERNEL_MAX_STEPS]; /* as bits, the octaves for which a step of the tail may fail */
    int count, cut_bits;
    struct range cut;
};

static const struct step *uncast(const struct kernel *kernel, int value)
{
    while (kernel->steps[value].op == OP_CAST && !kernel->steps[value].wraps)
        value = kernel->steps[value].operand[0];
    return &kernel->steps[value];
}

/* Steps back over an operation by a constant, and gives that; or else stays, and gives `none`. */
static int64_t strip(const struct step **step, const struct kernel *kernel, enum op op,
                     int64_t none)
{
    const struct step *constant = &kernel->steps[(*step)->operand[1]];
    if ((*step)->op != op || (*step)->wraps || constant->op != OP_CONSTANT)
        return none;
    *step = uncast(kernel, (*step)->operand[0]);
    return constant->number;
}

/* Of ((k v) >> b)^2 >> a, for an input v up to `most`. Its factor is 0 if the step is not that. */
static struct squares read_square(const struct kernel *kernel, const struct step *step, int input,
                                  int64_t most)
{
    const double after = power_of_two(-(int)strip(&step, kernel, OP_SHIFT_RIGHT, 0));
    const struct step *root = uncast(kernel, step->operand[0]);
    if (step->op != OP_MULTIPLY || step->wraps || root != uncast(kernel, step->operand[1]))
        return (struct squares){0, 0};
    const double before = power_of_two(-(int)strip(&root, kernel, OP_SHIFT_RIGHT, 0)),
                 k = before * (double)strip(&root, kernel, OP_MULTIPLY, 1);
    if (root != &kernel->steps[input] || k * (double)most >= 0x1p32)
        return (struct squares){0, 0};
    return (struct squares){k * k * after,
                            (k < 1 ? 2 * k * (double)most * after : 0) + (k * k * after < 1)};
}

static struct squares read_squares(const struct kernel *kernel, int cut, struct span d)
{
    const struct step *sum = uncast(kernel, cut);
    for (int i = 0; i < 2 && sum->op == OP_ADD && !sum->wraps && !sum->must_run; i++) {
        const struct step *other = uncast(kernel, sum->operand[1 - i]);
        const struct squares of_n = read_square(kernel, uncast(kernel, sum->operand[i]), 0, d.last);
        struct squares of_d = read_square(kernel, other, 1, d.last);
        if (other->op == OP_CONSTANT && d.first == d.last && is_power_of_two(d.last))
            of_d = (struct squares){(double)other->number / ((double)d.last * (double)d.last), 0};
        if (of_n.factor > 0 && of_n.factor == of_d.factor)
            return (struct squares){of_n.factor, of_n.loss + of_d.loss};
    }
    return (struct squares){0, 0};
}

/* The result before its last clamp and casts, none of which adds to the error. */
static int before_clamp(const struct kernel *kernel, int result, const struct reference *reference)
{
    const struct step *step = uncast(kernel, result), *inner = step;
    return (int)((strip(&inner, kernel, OP_MIN, -1) == reference->max ? inner : step) -
                 kernel->steps);
}

/* Whether every step that may fail is the root's own, or a cast that holds the largest root. */
static bool digits_are_safe(struct kernel *kernel, const struct step *root, double longest,
                            int shift)
{
    int uses[KERNEL_MAX_STEPS];
    kernel->results[0] = (int)(root - kernel->steps);
    kernel->result_count = 1;
    kernel_count_uses(uses, kernel);
    bool is_safe = true;
    for (int i = 0; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        is_safe &= !step->must_run || uses[i] ||
                   (step->op == OP_CAST && i > kernel->results[0] &&
                    longest * power_of_two(uncast(kernel, i) == root ? shift : 0) + 1 <
                        range_of_type(step->type).hi);
    }
    return is_safe;
}

/* The error, if the value is made by the very steps of an exact root; or else a negative number. */
static double error_of_digits(struct kernel *kernel, int value, const struct rewritten *one,
                              const struct reference *reference, int bits)
{
    const double longest = pair_gain(reference->spec) * sqrt(one->cut_range.hi);
    if (one->range.hi > reference->hi && longest + 1 > reference->hi)
        return -1;
    const struct step *step = &kernel->steps[value];
    const int shift = (int)strip(&step, kernel, OP_SHIFT_RIGHT, 0),
              zeros = real_bit_length(pair_gain(reference->spec) * power_of_two(shift)) - 1;
    struct kernel *recipe = memory_new(2, sizeof *recipe), *unrolled = recipe + 1;
    double error = -1;
    for (int i = 0; i < (shift ? 2 : 4) && error < 0 && zeros >= 0 &&
                    pair_gain(reference->spec) == power_of_two(zeros - shift);
         i++) {
        const struct kernel_checkpoint checkpoint = kernel_checkpoint(kernel);
        kernel_init(recipe, kernel->target, true, TYPE_U64);
        build_expect(recipe, 0, (struct range){0, power_of_two(bits - 1)});
        recipe->results[0] = digits_rounded_root(
            recipe, i % 2 ? ROOT_BY_SQUARES : ROOT_BY_SUBTRACTION, 0, zeros, false, i / 2);
        recipe->result_count = 1;
        if (recipe->results[0] == NO_VALUE)
            continue;
        kernel_unroll(unrolled, recipe, NULL);
        if (uncast(kernel, region_apply(kernel, unrolled, one->cut, one->cut_range)) == step &&
            !kernel->invalid)
            error = i / 2 ? 0.5 : 1 - 0x1p-33;
        kernel_rewind(kernel, checkpoint);
    }
    free(recipe);
    return digits_are_safe(kernel, step, longest, shift) ? error : -1;
}

static bool is_safe_before_cut(const struct length_proof *proof)
{
    bool is_safe = true;
    /* A product that makes the cut has been seen to be of 32-bit values. */
    for (int i = 0; i < proof->kernel.count; i++) {
        const struct step *step = &proof->kernel.steps[i];
        is_safe &= !step->must_run || !proof->parts.before_cut[i] ||
                   (step->op == OP_MULTIPLY && step->type == TYPE_U64);
    }
    return is_safe;
}

/* Settles an octave by an exact root, or else adds it to the tail. */
static bool take_octave(struct length_proof *proof, struct pair_findings *findings,
                        const struct kernel *unrolled, const struct reference *reference,
                        struct span d)
{
    const struct spec *spec = reference->spec;
    struct kernel *kernel = &proof->kernel;
    region_begin(kernel, unrolled, spec);
    const struct rewritten one =
        region_rewrite(kernel, unrolled, (struct region){ZONE_OCTANT, 0, d});
    for (int octant = 1; octant < OCTANT_COUNT; octant++)
        if (region_exists(spec, ZONE_OCTANT, octant) &&
            region_rewrite(kernel, unrolled, (struct region){ZONE_OCTANT, octant, d}).result !=
                one.result)
            return false;
    const struct squares squares = one.cut == NO_VALUE || kernel->invalid
                                       ? (struct squares){0, 0}
                                       : read_squares(kernel, one.cut, d);
    if (squares.factor == 0)
        return false;
    const int unclamped = before_clamp(kernel, one.result, reference);
    const double error =
        squares.factor == 1 && squares.loss == 0
            ? error_of_digits(kernel, unclamped, &one, reference, 2 * type_bits(spec->input.type))
            : -1;
    if (error >= 0) {
        findings_note_error(findings, error, (struct site){0, d.last / 2, d.last});
        return error <= least_limit(&spec->output);
    }
    if (!region_part(&proof->parts, &proof->tail, kernel, one.cut) || !is_safe_before_cut(proof) ||
        proof->parts.in_tail[one.result] == NO_VALUE)
        return false;
    for (int i = 0; i < kernel->count; i++)
        if (kernel->steps[i].must_run && proof->parts.in_tail[i] != NO_VALUE)
            proof->at_risk[proof->parts.in_tail[i]] |= 1U << proof->count;
    proof->octaves[proof->count++] =
        (struct octave){d.first, squares, one.cut_range, proof->parts.in_tail[one.result],
                        proof->parts.in_tail[unclamped]};
    proof->cut = range_union(proof->cut, one.cut_range);
    return true;
}

/* Some values of the cut, as a double can hold them: from `first`, 2^bits of them. */
struct cut_span {
    uint64_t first;
    int bits;
};

/* Gives, as bits, the octaves that would not be safe there. */
static uint32_t follow(struct affine *values, const struct length_proof *proof,
                       struct cut_span span)
{
    const struct kernel *tail = &proof->tail;
    const uint64_t last = span.first + low_mask(span.bits);
    const double radius = (power_of_two(span.bits) - 1) / 2, middle = (double)span.first + radius,
                 doubt = middle < 0x1p50 ? 0 : middle * 0x1p-50;
    values[0] = span.bits ? (struct affine){.range = {(double)span.first, middle + radius + doubt},
                                            .band = {middle, 1, doubt}}
                          : affine_of_number((int64_t)span.first, TYPE_U64);
    uint32_t unsafe = 0;
    for (int i = 1; i < tail->count; i++) {
        const struct step *step = &tail->steps[i];
        const struct affine *of[] = {&values[step->operand[0]], &values[step->operand[1]],
                                     &values[step->operand[2]]};
        unsafe |= affine_step(&values[i], tail, step, of, radius) ? 0 : proof->at_risk[i];
        if (step->op == OP_SHIFT_RIGHT && !step->operand[0] && of[1]->is_known &&
            (uint64_t)of[1]->number < 64 && last >> of[1]->number < (uint64_t)bit(50))
            affine_narrow(&values[i], (struct range){(double)(span.first >> of[1]->number),
                                                     (double)(last >> of[1]->number)});
    }
    return unsafe;
}

/* The root is concave, so it lies under its tangent, and by no more than its curvature allows. */
static double error_on_span(const struct affine *values, const struct octave *octave,
                            const struct reference *reference, double radius)
{
    const double middle = values[0].band.middle, least = middle - radius,
                 scale = pair_gain(reference->spec) / sqrt(octave->squares.factor);
    const struct affine *value = &values[octave->unclamped];
    if (values[octave->result].range.hi > reference->hi || values[octave->result].range.lo < 0 ||
        least < 1)
        return INFINITY;
    if (values[octave->result].range.lo == reference->hi && scale * sqrt(least) >= reference->hi)
        return 0;
    const double truth = scale * sqrt(middle), steepest = scale / (2 * sqrt(least));
    const struct range gap = band_range((struct band){value->band.middle - truth,
                                                      value->band.slope - truth / (2 * middle),
                                                      value->band.noise + truth * 0x1p-48},
                                        radius);
    return real_max(gap.hi + steepest * radius * radius / (4 * least),
                    steepest * octave->squares.loss - gap.lo);
}

/* Halves the span until every octave that has it is within the limit. */
static void check_span(struct pair_checker *checker, struct affine *values, struct cut_span span)
{
    const struct length_proof *proof = checker->sweep->context;
    const struct reference *reference = checker->sweep->reference;
    const double first = (double)span.first, length = power_of_two(span.bits);
    if (first > proof->cut.hi || first + length <= proof->cut.lo || checker->findings.fault)
        return;
    const uint32_t unsafe = follow(values, proof, span);
    const struct octave *worst = proof->octaves;
    double error = 0;
    for (const struct octave *octave = proof->octaves;
         octave < proof->octaves + proof->count && error < least_limit(&reference->spec->output);
         octave++) {
        const double own = first > octave->cut.hi || first + length <= octave->cut.lo ? 0
                           : unsafe >> (octave - proof->octaves) & 1
                               ? INFINITY
                               : error_on_span(values, octave, reference, (length - 1) / 2);
        worst = own > error ? octave : worst;
        error = real_max(error, own);
    }
    const double square = first / worst->squares.factor,
                 d = real_clamp(floor(sqrt(square)), (double)worst->d,
                                (double)i64_min(2 * worst->d - 1, pair_reach(reference->spec)));
    const struct site site = {0, (int64_t)real_min(sqrt(real_max(square - d * d, 0)), d),
                              (int64_t)d};
    if (error < least_limit(&reference->spec->output)) {
        findings_note_error(&checker->findings, error, site);
    } else if (!span.bits || span.bits <= proof->cut_bits - FINEST_BITS) {
        findings_note_fault(&checker->findings,
                            real_is_finite(error) ? FAULT_ERROR : FAULT_OVERFLOW, site);
    } else {
        check_span(checker, values, (struct cut_span){span.first, span.bits - 1});
        check_span(checker, values,
                   (struct cut_span){span.first + (uint64_t)bit(span.bits - 1), span.bits - 1});
    }
}

static void check_cut_chunk(struct pair_checker *checker, int64_t chunk)
{
    const struct length_proof *proof = checker->sweep->context;
    const int bits = proof->cut_bits - CHUNK_BITS;
    struct affine *values = memory_new(KERNEL_MAX_STEPS, sizeof *values);
    check_span(checker, values, (struct cut_span){(uint64_t)chunk << bits, bits});
    free(values);
}

bool prove_length(struct pair_findings *findings, const struct kernel *unrolled,
                  const struct pair_sweep *like, int64_t least)
{
    const int64_t reach = pair_reach(like->reference->spec);
    struct length_proof *proof = memory_new(1, sizeof *proof);
    kernel_init(&proof->tail, unrolled->target, true, TYPE_U64);
    proof->tail.tables = unrolled->tables;
    proof->cut = (struct range){INFINITY, 0};
    bool holds = true;
    for (int64_t d = least; d <= reach && holds; d *= 2)
        holds = take_octave(proof, findings, unrolled, like->reference,
                            (struct span){d, i64_min(2 * d - 1, reach)});
    proof->cut_bits = int_max(CHUNK_BITS, int_min(64, real_bit_length(proof->cut.hi)));
    if (holds && proof->count)
        pair_sweep_run(findings, &(struct pair_sweep){
                                     like->reference, like->options, .chunks = bit(CHUNK_BITS),
                                     .check_chunk = check_cut_chunk, .context = proof});
    free(proof);
    return holds;
}
