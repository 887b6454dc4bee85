/* The verifier's hot loops. Each finds extremes in a vectorised pass, and looks closer only if it
 * must. */
#include "verify/survey.h"

#include "base/vector.h"

struct extremes {
    struct range result, error;
    double backstep;
    bool has_unsure_step; /* the result moves where the doubles cannot tell which way it should */
    uint32_t checksum;
};

static void note_fault(struct surveyor *surveyor, enum fault fault, int64_t input)
{
    /* An error alone still leaves a measurement worth having, so any other fault replaces it. */
    struct findings *findings = &surveyor->findings;
    if (findings->fault == FAULT_NONE || (findings->fault == FAULT_ERROR && fault != FAULT_ERROR)) {
        findings->fault = fault;
        findings->fault_input = input;
    }
}

static bool run(struct surveyor *surveyor, int channel, int64_t *results, int64_t first, int stride,
                size_t count)
{
    struct runner *runner = surveyor->runners[channel];
    surveyor->findings.calls += surveyor->survey->residue == NO_VALUE ? count : 0;
    if (runner_sweep(runner, &results, first, stride, count))
        return true;
    while (runner_sweep(runner, &results, first, stride, 1))
        first += stride;
    note_fault(surveyor, FAULT_OVERFLOW, first);
    return false;
}

/* Exact below 2^51, and unlike a cast it vectorises before AVX-512. */
VECTOR_INLINE double to_real(int64_t value)
{
    const union {
        int64_t bits;
        double real;
    } biased = {value + INT64_C(0x4338000000000000)};
    return biased.real - 0x1.8p52;
}

/* The results and truths have one more element than `count`, for the last step. */
VECTOR_INLINE struct extremes find_extremes(struct surveyor *surveyor, int64_t first, size_t count)
{
    const struct reference *reference = surveyor->itinerary->reference;
    const int64_t *results = surveyor->results;
    double *truths = surveyor->truths, *errors = surveyor->errors;
    const double lo = reference->lo, hi = reference->hi, doubt = 2 * reference->bound;
    double least = INFINITY, most = -INFINITY, below = INFINITY, above = -INFINITY, back = 0,
           unsure = 0;
#pragma omp simd
    for (size_t i = 0; i <= count; i++)
        truths[i] = real_clamp(truths[i], lo, hi);
#pragma omp simd reduction(min : least, below) reduction(max : most, above, back, unsure)
    for (size_t i = 0; i < count; i++) {
        const double result = to_real(results[i]), step = to_real(results[i + 1]) - result;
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
        checksum += checksum_term((uint32_t)first + i, (uint32_t)results[(size_t)i]);
    return (struct extremes){{least, most}, {below, above}, back, unsure > 0, checksum};
}

VECTOR_AVX2 static struct extremes find_extremes_avx2(struct surveyor *surveyor, int64_t first,
                                                      size_t count)
{
    return find_extremes(surveyor, first, count);
}

static void note_worst(struct surveyor *surveyor, int64_t first, double worst)
{
    struct findings *findings = &surveyor->findings;
    if (worst > findings->max_error ||
        (worst == findings->max_error && first < findings->worst_input)) {
        size_t i = 0;
        while (fabs(surveyor->errors[i]) < worst)
            i++;
        findings->max_error = worst;
        findings->worst_input = first + (int64_t)i;
    }
}

/* Turns the errors into shares of a limit that varies, and gives their range. */
static struct range share_errors(struct surveyor *surveyor, size_t count)
{
    const struct spec *spec = surveyor->itinerary->reference->spec;
    const double *truths = surveyor->truths, least = least_limit(spec),
                 rate = spec->max_relative_error.value, offset = spec->output.offset.value;
    double *errors = surveyor->errors, below = INFINITY, above = -INFINITY, relative = 0;
#pragma omp simd reduction(min : below) reduction(max : above, relative)
    for (size_t i = 0; i < count; i++) {
        const double limit = rate * fabs(truths[i] - offset),
                     share = errors[i] / real_max(limit, least);
        errors[i] = share;
        below = real_min(below, share);
        above = real_max(above, share);
        relative = real_max(relative, limit >= least ? fabs(share) : 0);
    }
    surveyor->findings.max_relative_error =
        real_max(surveyor->findings.max_relative_error, relative * rate);
    return (struct range){below, above};
}

static void check_errors(struct surveyor *surveyor, int64_t first, size_t count,
                         struct range *errors)
{
    const struct reference *reference = surveyor->itinerary->reference;
    const struct spec *spec = reference->spec;
    note_worst(surveyor, first, range_magnitude(*errors));
    double limit = least_limit(spec), doubt = reference->bound + limit * 0x1p-52;
    if (limit_varies(spec)) {
        *errors = share_errors(surveyor, count);
        /* The bound blurs the limit too, and the offset's own rounding may be as much again. */
        doubt =
            (3 * reference->bound + fabs(spec->output.offset.value) * 0x1p-52) / limit + 0x1p-50;
        limit = 1;
    }
    const bool is_close = range_magnitude(*errors) >= limit - doubt;
    for (size_t i = 0; i < count && is_close && surveyor->findings.fault == FAULT_NONE; i++) {
        const double error = fabs(surveyor->errors[i]);
        const int64_t code = first + (int64_t)i;
        if (error > limit + doubt ||
            (error >= limit - doubt &&
             !reference_accepts(reference, surveyor->survey->channel, code, surveyor->results[i])))
            note_fault(surveyor, FAULT_ERROR, code);
    }
}

static void check_steps(struct surveyor *surveyor, int64_t first, size_t count)
{
    const struct reference *reference = surveyor->itinerary->reference;
    for (size_t i = 0; i < count; i++) {
        const int64_t step = surveyor->results[i + 1] - surveyor->results[i],
                      code = first + (int64_t)i;
        if (i64_abs(step) <= surveyor->findings.backstep)
            continue;
        const double rise = surveyor->truths[i + 1] - surveyor->truths[i];
        const int trend = fabs(rise) > 2 * reference->bound
                              ? real_sign(rise)
                              : reference_trend(reference, surveyor->survey->channel, code);
        if (trend * step > 0)
            continue;
        surveyor->findings.backstep = i64_abs(step);
        if (surveyor->options->monotonic)
            note_fault(surveyor, FAULT_BACKSTEP, code);
    }
}

static void check_flat_ends(struct surveyor *surveyor, int64_t first, size_t count,
                            struct range results)
{
    const struct reference *reference = surveyor->itinerary->reference;
    for (const struct flat *flat = reference->flat_ends;
         flat < reference->flat_ends + reference->flat_end_count; flat++) {
        const struct span nearest = flat->nearest;
        if (results.lo >= (double)nearest.first && results.hi <= (double)nearest.last)
            continue;
        const int64_t last = i64_min(first + (int64_t)count - 1, flat->codes.last);
        for (int64_t code = i64_max(first, flat->codes.first); code <= last; code++)
            if (surveyor->results[code - first] < nearest.first ||
                surveyor->results[code - first] > nearest.last)
                note_fault(surveyor, FAULT_FLAT_END, code);
    }
}

static void record_envelope(struct surveyor *surveyor, int64_t first, size_t count,
                            const struct extremes *all)
{
    struct envelope *envelope = surveyor->envelope;
    const int64_t length = envelope->span.last - envelope->span.first + 1,
                  start = first - envelope->span.first;
    const int64_t from = i64_max(start, 0), to = i64_min(start + (int64_t)count, length) - 1;
    if (length <= 0 || from > to)
        return;
    const bool one_column = to - from + 1 == (int64_t)count &&
                            from * envelope->columns / length == to * envelope->columns / length;
    for (int64_t at = from; at <= (one_column ? from : to); at++) {
        const int64_t column = at * envelope->columns / length;
        const double result = (double)surveyor->results[at - start],
                     error = surveyor->errors[at - start];
        envelope->result[column] = range_union(
            envelope->result[column], one_column ? all->result : (struct range){result, result});
        envelope->error[column] = range_union(
            envelope->error[column], one_column ? all->error : (struct range){error, error});
    }
}

/* Non-zero unless each image is its result reflected as `parity` says. */
VECTOR_INLINE uint64_t differ(const int64_t *results, const int64_t *images, size_t count,
                              int parity, int64_t twice_level)
{
    const int64_t flip = parity < 0 ? -1 : 0, add = parity < 0 ? twice_level + 1 : 0;
    uint64_t bad = 0;
#pragma omp simd reduction(| : bad)
    for (size_t i = 0; i < count; i++)
        bad |= (uint64_t)(((results[i] ^ flip) + add) ^ images[i]);
    return bad;
}

VECTOR_AVX2 static uint64_t differ_avx2(const int64_t *results, const int64_t *images, size_t count,
                                        int parity, int64_t twice_level)
{
    return differ(results, images, count, parity, twice_level);
}

/* An odd symmetry asks nothing of a centre between two results, nor where it would leave the range.
 */
static bool is_excused(const struct reference *reference, const struct symmetry *image,
                       bool is_centre, int64_t result, int64_t mirrored)
{
    const struct span range = {reference->min, reference->max};
    return image->parity < 0 && ((is_centre && image->twice_level % 2) ||
                                 !span_holds(range, image->twice_level - result) ||
                                 !span_holds(range, image->twice_level - mirrored));
}

/* An image is taken in the domain's first turn. Those that fall outside the domain ask nothing. */
static void check_image(struct surveyor *surveyor, const struct symmetry *image, int64_t first,
                        size_t count)
{
    const struct spec *spec = surveyor->itinerary->reference->spec;
    const int64_t lo = spec->input.min, twice_level = image->twice_level;
    const int64_t hi =
        spec->period ? i64_min(spec->input.max, lo + spec->period - 1) : spec->input.max;
    const int64_t last = i64_min(first + (int64_t)count - 1, spec->input.max);
    for (int64_t code = i64_max(first, lo), length; code <= last; code += length) {
        const int64_t at = symmetry_image(image, spec, code);
        if (at < lo || at > hi) {
            const int64_t ahead =
                image->sign > 0 ? lo - at + (at > hi ? spec->period : 0) : at - hi;
            length = ahead > 0 ? ahead : last - code + 1;
            continue;
        }
        length = 1 + i64_min(last - code, image->sign > 0 ? hi - at : at - lo);
        const int64_t *results = surveyor->results + (code - first), *images = surveyor->mirrored;
        if (!run(surveyor, image->image_channel, surveyor->mirrored, at, image->sign,
                 (size_t)length))
            return;
        if (!(surveyor->avx2
                  ? differ_avx2(results, images, (size_t)length, image->parity, twice_level)
                  : differ(results, images, (size_t)length, image->parity, twice_level)))
            continue;
        for (int64_t i = 0; i < length; i++)
            if (differ(results + i, images + i, 1, image->parity, twice_level) &&
                !is_excused(surveyor->itinerary->reference, image, at + i * image->sign == code + i,
                            results[i], images[i]))
                note_fault(surveyor, FAULT_ASYMMETRY, at + i * image->sign);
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

static void check_residues(struct surveyor *surveyor, int64_t first, size_t count)
{
    const struct cycle *cycle = surveyor->itinerary->reference->cycle;
    const int64_t *residues = surveyor->results;
    if (residues[0] == cycle_phase(cycle, first) &&
        !(surveyor->avx2 ? miscounts_avx2(residues, count, cycle->period)
                         : miscounts(residues, count, cycle->period)))
        return;
    while (*residues++ == cycle_phase(cycle, first))
        first++;
    note_fault(surveyor, FAULT_REDUCTION, first);
}

void survey_block(struct surveyor *surveyor, int64_t first, size_t count)
{
    const struct reference *reference = surveyor->itinerary->reference;
    const struct survey *survey = surveyor->survey;
    const bool has_next = first + (int64_t)count <= type_max(reference->spec->input.type);
    if (!run(surveyor, survey->channel, surveyor->results, first, 1, count + has_next))
        return;
    if (survey->residue != NO_VALUE) {
        check_residues(surveyor, first, count);
        return;
    }
    surveyor->findings.calls -= has_next;
    surveyor->results[count] = surveyor->results[count - !has_next];
    reference_fill(surveyor->truths, reference, survey->channel, first, count + 1);
    struct extremes extremes = surveyor->avx2 ? find_extremes_avx2(surveyor, first, count)
                                              : find_extremes(surveyor, first, count);
    surveyor->findings.checksum += extremes.checksum;
    for (size_t i = 0; i < count && (extremes.result.lo < (double)reference->min ||
                                     extremes.result.hi > (double)reference->max);
         i++)
        if (surveyor->results[i] < reference->min || surveyor->results[i] > reference->max)
            note_fault(surveyor, FAULT_RANGE, first + (int64_t)i);
    check_errors(surveyor, first, count, &extremes.error);
    check_flat_ends(surveyor, first, count, extremes.result);
    if (extremes.backstep > (double)surveyor->findings.backstep || extremes.has_unsure_step)
        check_steps(surveyor, first, count);
    if (surveyor->envelope)
        record_envelope(surveyor, first, count, &extremes);
    for (int i = 0; i < survey->image_count; i++)
        check_image(surveyor, &survey->images[i], first, count);
}
