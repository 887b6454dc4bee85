/* The verifier's hot loops. Each finds extremes in a vectorised pass, and looks closer only if it
 * must. */
#include "verify/sweep.h"

#include "base/vector.h"

struct extremes {
    struct range result, error;
    double backstep;
    bool has_unsure_step; /* the result moves where the doubles cannot tell which way it should */
    uint32_t checksum;
};

void checker_note_fault(struct checker *checker, enum fault fault, int64_t input)
{
    /* An error alone still leaves a measurement worth having, so any other fault replaces it. */
    struct findings *findings = &checker->findings;
    if (findings->fault == FAULT_NONE || (findings->fault == FAULT_ERROR && fault != FAULT_ERROR)) {
        findings->fault = fault;
        findings->fault_input = input;
    }
}

/* The results and truths have one more element than `count`, for the last step. */
VECTOR_INLINE struct extremes find_extremes(struct checker *checker, int64_t first, size_t count)
{
    const struct reference *reference = checker->coverage->reference;
    const int64_t *results = checker->results;
    double *truths = checker->truths, *errors = checker->errors;
    const double lo = reference->lo, hi = reference->hi, doubt = 2 * reference->bound;
    double least = INFINITY, most = -INFINITY, below = INFINITY, above = -INFINITY, back = 0,
           unsure = 0;
#pragma omp simd
    for (size_t i = 0; i <= count; i++)
        truths[i] = real_clamp(truths[i], lo, hi);
#pragma omp simd reduction(min : least, below) reduction(max : most, above, back, unsure)
    for (size_t i = 0; i < count; i++) {
        const double result = vector_to_real(results[i]),
                     step = vector_to_real(results[i + 1]) - result;
        const double rise = truths[i + 1] - truths[i], error = result - truths[i];
        const double against = rise > doubt ? -step : 0, with = rise < -doubt ? step : 0;
        const double size = fabs(step), doubtful = fabs(rise) <= doubt ? size : 0;
        errors[i] = error;
        least = real_min(least, result);
        most = real_max(most, result);
        below = real_min(below, error);
        above = real_max(above, error);
        back = real_max(back, against + with);
        unsure = real_max(unsure, doubtful);
    }
    uint32_t checksum = 0;
#pragma omp simd reduction(+ : checksum)
    for (uint32_t i = 0; i < (uint32_t)count; i++)
        checksum += checksum_term((uint32_t)first + i, 1, (uint32_t)results[(size_t)i]);
    return (struct extremes){{least, most}, {below, above}, back, unsure > 0, checksum};
}

VECTOR_AVX2 static struct extremes find_extremes_avx2(struct checker *checker, int64_t first,
                                                      size_t count)
{
    return find_extremes(checker, first, count);
}

static void note_worst(struct checker *checker, const struct block_of_inputs *block, double worst)
{
    struct findings *findings = &checker->findings;
    if (worst > findings->max_error ||
        (worst == findings->max_error && block->first < findings->worst_input)) {
        size_t i = 0;
        while (fabs(checker->errors[i]) < worst)
            i++;
        findings->max_error = worst;
        findings->worst_input = input_at(block, i);
    }
}

/* Turns the errors into shares of a limit that varies, and gives their range. */
static struct range share_errors(struct checker *checker, size_t count)
{
    const struct spec *spec = checker->coverage->reference->spec;
    const double *truths = checker->truths, least = least_limit(&spec->output),
                 rate = spec->output.max_relative_error.value,
                 offset = spec->output.format.offset.value;
    double *errors = checker->errors, below = INFINITY, above = -INFINITY, relative = 0;
#pragma omp simd reduction(min : below) reduction(max : above, relative)
    for (size_t i = 0; i < count; i++) {
        const double limit = rate * fabs(truths[i] - offset),
                     share = errors[i] / real_max(limit, least);
        errors[i] = share;
        below = real_min(below, share);
        above = real_max(above, share);
        relative = real_max(relative, limit >= least ? fabs(share) : 0);
    }
    checker->findings.max_relative_error =
        real_max(checker->findings.max_relative_error, relative * rate);
    return (struct range){below, above};
}

static void check_errors(struct checker *checker, const struct block_of_inputs *block,
                         struct range *errors)
{
    const size_t count = block->count;
    const struct reference *reference = checker->coverage->reference;
    const struct spec *spec = reference->spec;
    note_worst(checker, block, range_magnitude(*errors));
    double limit = least_limit(&spec->output), doubt = reference->bound + limit * 0x1p-52;
    if (limit_varies(&spec->output)) {
        *errors = share_errors(checker, count);
        /* The bound blurs the limit too, and the offset's own rounding may be as much again. */
        doubt = (3 * reference->bound + fabs(spec->output.format.offset.value) * 0x1p-52) / limit +
                0x1p-50;
        limit = 1;
    }
    const bool is_close = range_magnitude(*errors) >= limit - doubt;
    for (size_t i = 0; i < count && is_close && checker->findings.fault == FAULT_NONE; i++) {
        const double error = fabs(checker->errors[i]);
        const int64_t last = input_at(block, block->is_level ? i | 1 : i);
        for (int64_t code = input_at(block, i);
             code <= last && error >= limit - doubt && checker->findings.fault == FAULT_NONE;
             code++)
            if (error > limit + doubt ||
                !reference_accepts(reference, checker->sweep->channel, code, checker->results[i]))
                checker_note_fault(checker, FAULT_ERROR, code);
    }
}

static void check_steps(struct checker *checker, const struct block_of_inputs *block)
{
    const struct reference *reference = checker->coverage->reference;
    for (size_t i = 0; i < block->count; i++) {
        const int64_t step = checker->results[i + 1] - checker->results[i],
                      code = input_at(block, i);
        if (i64_abs(step) <= checker->findings.backstep)
            continue;
        const double rise = checker->truths[i + 1] - checker->truths[i];
        const int trend = fabs(rise) > 2 * reference->bound
                              ? real_sign(rise)
                              : reference_trend(reference, checker->sweep->channel, code);
        if (trend * step > 0)
            continue;
        checker->findings.backstep = i64_abs(step);
        if (checker->options->monotonic)
            checker_note_fault(checker, FAULT_BACKSTEP, code);
    }
}

/* A flat end reaches an end of the domain, so it holds an end of any plateau that it meets. */
static void check_flat_ends(struct checker *checker, const struct block_of_inputs *block,
                            struct range results)
{
    const struct reference *reference = checker->coverage->reference;
    for (const struct flat *flat = reference->flat_ends;
         flat < reference->flat_ends + reference->flat_end_count; flat++) {
        const struct span nearest = flat->nearest;
        if ((results.lo >= (double)nearest.first && results.hi <= (double)nearest.last) ||
            block->first > flat->codes.last || input_at(block, block->count) <= flat->codes.first)
            continue;
        for (size_t i = 0; i < block->count; i++)
            if (span_holds(flat->codes, input_at(block, i)) &&
                !span_holds(nearest, checker->results[i]))
                checker_note_fault(checker, FAULT_FLAT_END, input_at(block, i));
    }
}

static void record_envelope(struct checker *checker, const struct block_of_inputs *block,
                            const struct extremes *all)
{
    struct envelope *envelope = checker->envelope;
    const int64_t length = envelope->span.last - envelope->span.first + 1;
    const int64_t from = block->first - envelope->span.first,
                  to = input_at(block, block->count - 1) - envelope->span.first;
    if (length <= 0 || to < 0 || from >= length)
        return;
    const bool one_column =
        from >= 0 && from * envelope->columns / length == to * envelope->columns / length;
    for (size_t i = 0; i < (one_column ? 1 : block->count); i++) {
        const int64_t at = input_at(block, i) - envelope->span.first,
                      column = at * envelope->columns / length;
        if (at < 0 || at >= length)
            continue;
        const double result = (double)checker->results[i], error = checker->errors[i];
        envelope->result[column] = range_union(
            envelope->result[column], one_column ? all->result : (struct range){result, result});
        envelope->error[column] = range_union(
            envelope->error[column], one_column ? all->error : (struct range){error, error});
    }
}

/* Non-zero unless each residue is in range and one more than the last, modulo the period. */
VECTOR_INLINE uint64_t miscounts(const int64_t *residues, size_t count, int64_t period)
{
    uint64_t bad = 0;
#pragma omp simd reduction(| : bad)
    for (size_t i = 1; i < count; i++) {
        const int64_t next = residues[i - 1] + 1;
        bad |= (uint64_t)(residues[i] ^ (next == period ? 0 : next));
    }
    return bad;
}

VECTOR_AVX2 static uint64_t miscounts_avx2(const int64_t *residues, size_t count, int64_t period)
{
    return miscounts(residues, count, period);
}

static void check_residues(struct checker *checker, int64_t first, size_t count)
{
    const struct cycle *cycle = checker->coverage->reference->cycle;
    const int64_t *residues = checker->results;
    if (residues[0] == cycle_phase(cycle, first) &&
        !(checker->avx2 ? miscounts_avx2(residues, count, cycle->period)
                        : miscounts(residues, count, cycle->period)))
        return;
    while (*residues++ == cycle_phase(cycle, first))
        first++;
    checker_note_fault(checker, FAULT_REDUCTION, first);
}

/* One more than the block has, for its last step. */
static void fill_truths(struct checker *checker, const struct block_of_inputs *block)
{
    const struct reference *reference = checker->coverage->reference;
    const int channel = checker->sweep->channel;
    if (!block->plateau) {
        reference_fill(checker->truths, reference, channel, block->first, block->count + 1);
        return;
    }
    for (size_t end = 0; end < 2; end++) {
        reference_fill_strided(checker->errors, reference, channel, input_at(block, end),
                               block->plateau, block->count / 2);
        for (size_t i = end; i < block->count; i += 2)
            checker->truths[i] = checker->errors[i / 2];
    }
    checker->truths[block->count] =
        reference_unclamped(reference, channel, input_at(block, block->count));
}

void check_block(struct checker *checker, const struct block_of_inputs *block)
{
    const struct reference *reference = checker->coverage->reference;
    const struct sweep *sweep = checker->sweep;
    const int64_t first = block->first;
    const size_t count = block->count;
    const struct format *input = &reference->spec->input;
    const bool has_next =
        input_at(block, count) <= (reference->spec->is_part ? input->max : type_max(input->type));
    struct block_of_inputs with_next = *block;
    with_next.count += has_next;
    if (!checker_run(checker, NULL, checker->results, &with_next, first))
        return;
    if (sweep->residue != NO_VALUE) {
        check_residues(checker, first, count);
        return;
    }
    checker->findings.calls -= has_next;
    checker->results[count] = checker->results[count - !has_next];
    fill_truths(checker, block);
    struct extremes extremes = checker->avx2 ? find_extremes_avx2(checker, first, count)
                                             : find_extremes(checker, first, count);
    checker->findings.checksum += block->plateau ? 0 : extremes.checksum;
    for (size_t i = 0; block->plateau && i < count; i += 2)
        checker->findings.checksum += checksum_term(
            (uint32_t)input_at(block, i), (uint32_t)block->plateau, (uint32_t)checker->results[i]);
    for (size_t i = 0; i < count && (extremes.result.lo < (double)reference->min ||
                                     extremes.result.hi > (double)reference->max);
         i++)
        if (checker->results[i] < reference->min || checker->results[i] > reference->max)
            checker_note_fault(checker, FAULT_RANGE, input_at(block, i));
    if (!sweep->channel)
        checker->findings.results = range_union(checker->findings.results, extremes.result);
    check_errors(checker, block, &extremes.error);
    check_flat_ends(checker, block, extremes.result);
    if (extremes.backstep > (double)checker->findings.backstep || extremes.has_unsure_step)
        check_steps(checker, block);
    if (checker->envelope)
        record_envelope(checker, block, &extremes);
    for (int i = 0; i < sweep->image_count; i++)
        image_check(checker, &sweep->images[i], block, extremes.result);
}
