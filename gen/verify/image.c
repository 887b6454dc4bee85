/* Checks a symmetry, by running the images of a block's inputs. */
#include "verify/sweep.h"

#include "base/vector.h"
#include "kernel/plateau.h"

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
 * A sine has neither, and its images may be checked in no other way. */
static bool is_excused(const struct reference *reference, const struct symmetry *image,
                       bool is_centre, int64_t result, int64_t mirrored)
{
    const struct span range = {reference->min, reference->max};
    return image->parity < 0 && !reference->is_smooth &&
           ((is_centre && image->twice_level % 2) ||
            !span_holds(range, image->twice_level - result) ||
            !span_holds(range, image->twice_level - mirrored));
}

/* An image is taken in the domain's first turn. Those that fall outside the domain ask nothing. */
static int64_t reach_in_domain(int64_t *at, const struct symmetry *image, const struct spec *spec,
                               int64_t code)
{
    const int64_t lo = spec->input.min, left = spec->input.max - code + 1;
    const int64_t hi =
        spec->period ? i64_min(spec->input.max, lo + spec->period - 1) : spec->input.max;
    if (code < lo || left <= 0)
        return code < lo ? code - lo : -bit(PLATEAU_WHOLE);
    *at = symmetry_image(image, spec, code);
    if (*at >= lo && *at <= hi)
        return i64_min(left, 1 + (image->sign > 0 ? hi - *at : *at - lo));
    const int64_t ahead = image->sign > 0 ? lo - *at + (*at > hi ? spec->period : 0) : *at - hi;
    return ahead > 0 ? -ahead : -left;
}

/* Where the sweep has both sides of a mirror, each pair is compared from the lower side alone. */
int64_t image_reach(int64_t *at, const struct checker *checker, const struct symmetry *image,
                    int64_t code)
{
    const struct spec *spec = checker->coverage->reference->spec;
    const int64_t reach = reach_in_domain(at, image, spec, code);
    if (image->sign > 0 || spec->period || checker->sweep->span.first > spec->input.min)
        return reach;
    return 2 * code > image->base ? -bit(PLATEAU_WHOLE)
                                  : i64_min(reach, (image->base - 2 * code) / 2 + 1);
}

static void compare(struct checker *checker, const struct symmetry *image,
                    const struct block_of_inputs *part, const int64_t *results, int64_t at,
                    bool needs_results)
{
    const int64_t *images = checker->mirrored, twice_level = image->twice_level;
    const struct reflection known = checker_reflection(checker, image, part, at);
    if (known.sign == image->parity && known.offset == (image->parity < 0 ? twice_level : 0)) {
        for (size_t i = 0; i < part->count && needs_results; i++)
            checker->mirrored[i] = known.sign * results[i] + known.offset;
        return;
    }
    if (!checker_run(checker, image, checker->mirrored, part, at) ||
        !(checker->avx2 ? differ_avx2(results, images, part->count, image->parity, twice_level)
                        : differ(results, images, part->count, image->parity, twice_level)))
        return;
    for (size_t i = 0; i < part->count; i++) {
        const int64_t code = input_at(part, i), other = at + (code - part->first) * image->sign;
        if (differ(results + i, images + i, 1, image->parity, twice_level) &&
            !is_excused(checker->coverage->reference, image, other == code, results[i], images[i]))
            checker_note_fault(checker, FAULT_ASYMMETRY, other);
    }
}

void image_check(struct checker *checker, const struct symmetry *image,
                 const struct block_of_inputs *block, struct range results)
{
    /* A sweep may cover only one side, and then its images have results that it has not. */
    struct range *seen = &checker->findings.results;
    const double twice_level = (double)image->twice_level;
    const bool may_be_new =
        !image->image_channel && image->parity < 0 &&
        (twice_level - results.hi < seen->lo || twice_level - results.lo > seen->hi);
    struct block_of_inputs part = *block;
    for (size_t done = 0; done < block->count; done += part.count) {
        int64_t at = 0;
        part.first = input_at(block, done);
        const int64_t reach = image_reach(&at, checker, image, part.first);
        if (!block->plateau)
            part.count = (size_t)i64_min(i64_abs(reach), (int64_t)(block->count - done));
        if (reach > 0)
            compare(checker, image, &part, checker->results + done, at, may_be_new);
        for (size_t i = 0; reach > 0 && may_be_new && i < part.count; i++)
            *seen = range_with(*seen, (double)checker->mirrored[i]);
    }
}
