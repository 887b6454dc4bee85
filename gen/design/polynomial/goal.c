#include "design/polynomial/goal.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/run.h"

/* The least unit of margin, in LSB. Correct rounding lives on margins far below this. */
#define LEAST_UNIT 0x1p-8
/* Of the spare error: so small a doubt about y is not worth an enclosure. */
#define HARMLESS_SHARE 0x1p-6

struct goal_key {
    int64_t z;
    size_t index;
};

int64_t goal_result(const struct goal *goal, struct reconstruction reconstruction, int64_t y)
{
    return i64_clamp(reduction_result(goal->reduction, reconstruction, y), goal->reference->min,
                     goal->reference->max);
}

static bool run_front(struct observation *entries, const struct reduction *r,
                      const struct samples *samples)
{
    const int channels = samples->sample[samples->count - 1].channel + 1;
    const size_t each = samples->count / (size_t)channels;
    int64_t *codes = memory_new(each, sizeof *codes);
    for (size_t i = 0; i < each; i++)
        codes[i] = samples->sample[i].code;
    bool ok = true;
    for (int channel = 0; channel < channels; channel++)
        ok &= reduction_observe(entries + (size_t)channel * each, r, channel, codes, each);
    free(codes);
    return ok;
}

static int compare_keys(const void *a, const void *b)
{
    const struct goal_key *x = a, *y = b;
    return x->z != y->z ? (x->z > y->z) - (x->z < y->z)
                        : (x->index > y->index) - (x->index < y->index);
}

/*
 * The output range, and beyond it what one sign of y must reach for the other's sake: an odd
 * function may be clamped on one side alone. A code more or less, as in Q15, is within any limit's
 * reach.
 */
static struct range overshoot(const struct goal *goal)
{
    const struct range output = {(double)goal->reference->min, (double)goal->reference->max};
    if (goal->reduction->sign == NO_VALUE || goal->reduction->addend != NO_VALUE)
        return output;
    const double twice_level = 2 * (double)goal->reduction->offset;
    const struct range mirrored = {twice_level - goal->samples->values.hi,
                                   twice_level - goal->samples->values.lo};
    return (struct range){mirrored.lo < output.lo - 1 ? mirrored.lo : output.lo,
                          mirrored.hi > output.hi + 1 ? mirrored.hi : output.hi};
}

/* A clamp lets the polynomial follow the true value past the limit. */
static struct interval allowed_results(const struct goal *goal, const struct sample *sample)
{
    const struct reference *reference = goal->reference;
    struct interval allowed = sample->allowed;
    /* The nearest codes have every symmetry, so they stand in where the steps lack one. */
    for (int i = 0; i < reference->symmetry_count; i++) {
        const int64_t image =
            symmetry_image(&reference->symmetries[i], reference->spec, sample->code);
        if (goal->reduction->lacks >> i & 1 && image >= reference->spec->input.min &&
            image <= reference->spec->input.max) {
            allowed.lo = (double)reference_nearest(reference, sample->channel, sample->code);
            allowed.hi = allowed.lo + 1;
            break;
        }
    }
    const double reach = sample->limit + 1;
    if (goal->reduction->clamps && allowed.hi > (double)reference->max)
        allowed.hi = real_max(sample->unclamped, overshoot(goal).hi) + reach;
    if (goal->reduction->clamps && allowed.lo < (double)reference->min + 1)
        allowed.lo = real_min(sample->unclamped, overshoot(goal).lo) - reach + 1;
    return allowed;
}

/* A long shift magnifies the error of the reference's doubles, so there MPFR moves the interval. */
static struct interval refine(const struct goal *goal, const struct sample *sample,
                              struct interval results, int shift)
{
    const struct reference *reference = goal->reference;
    const double harmless = HARMLESS_SHARE * spare_of(sample->limit);
    MPFR_DECL_INIT(exact, DBL_MANT_DIG);
    if (reference->bound * power_of_two(shift) < harmless ||
        !reference_round(exact, reference->spec, sample->channel, sample->code))
        return results;
    const double truth = mpfr_get_d(exact, MPFR_RNDN),
                 move =
                     truth > reference->lo && truth < reference->hi ? truth - sample->unclamped : 0;
    /* An end that is whole is a limit or a pin, and stays. */
    const double rounding = (fabs(truth) + sample->limit) * 0x1p-50;
    return (struct interval){results.lo + (results.lo == floor(results.lo) ? 0 : move - rounding),
                             results.hi + (results.hi == floor(results.hi) ? 0 : move + rounding)};
}

/*
 * Samples keep clear of the limit, and so may bar the result just under a true value that is nearly
 * whole. A long shift would then ask y to be far above its own true value.
 */
static struct interval admit_close_call(const struct goal *goal, const struct sample *sample,
                                        struct interval results, int shift)
{
    const struct reference *reference = goal->reference;
    const double lower = results.lo - 1, doubt = 2 * (reference->bound + SAMPLE_SAFETY);
    if (doubt * power_of_two(shift) < HARMLESS_SHARE * spare_of(sample->limit) || sample->pinned ||
        lower < (double)reference->min || fabs(sample->unclamped - lower - sample->limit) > doubt ||
        !reference_accepts(reference, sample->channel, sample->code, (int64_t)lower))
        return results;
    return (struct interval){lower, results.hi};
}

static void merge(struct goal *goal, const struct observation *entry, const struct sample *sample)
{
    const struct reference *reference = goal->reference;
    const struct spec *spec = reference->spec;
    if (!goal->count || goal->z[goal->count - 1] != entry->z) {
        const size_t i = goal->count++;
        goal->z[i] = entry->z;
        goal->input[i] = entry->input;
        goal->lo[i] = goal->reduction->is_magnitude || (goal->reduction->is_odd && entry->z == 0)
                          ? 0
                          : -INFINITY;
        goal->hi[i] = goal->reduction->is_odd && entry->z == 0 ? 1 : INFINITY;
        goal->weight[0][i] = goal->weight[1][i] = goal->unit[i] = INFINITY;
    }
    const size_t i = goal->count - 1;
    struct interval results = allowed_results(goal, sample);
    /* Under a relative limit the shifted octaves bind y as tightly as the first. */
    const double size = power_of_two(
        goal->reduction->guard + (limit_varies(&spec->output) ? entry->reconstruction.shift : 0));
    goal->unit[i] = real_min(goal->unit[i], real_max(spare_of(sample->limit), LEAST_UNIT) * size);
    for (int side = 0; side < 2; side++)
        goal->weight[side][i] = real_min(goal->weight[side][i], goal->unit[i]);
    /* The polynomial runs in a special case too, and need only not overflow there. */
    if (entry->is_special) {
        const double reach = sample->limit + 1;
        const struct interval any = {
            real_max(goal->samples->values.lo - reach, (double)reference->min),
            real_min(goal->samples->values.hi + reach, (double)reference->max + 1)};
        results = (struct interval){real_min(floor(any.lo), results.lo),
                                    real_max(ceil(any.hi), results.hi)};
    }
    if (!entry->is_special && entry->reconstruction.shift)
        results = (goal->samples->exhaustive ? admit_close_call : refine)(
            goal, sample, results, entry->reconstruction.shift);
    const struct interval y = reduction_invert(goal->reduction, entry->reconstruction, results);
    goal->lo[i] = real_max(goal->lo[i], y.lo);
    goal->hi[i] = real_min(goal->hi[i], y.hi);
    if (entry->is_special)
        return;
    /*
     * Near a limit or a pinned result there is less room on one side, which must not set the margin
     * for all. The other side keeps its weight, or the fit would be free to wander there.
     */
    const double middle = real_clamp(sample->unclamped, reference->lo, reference->hi) + 0.5;
    const bool negative = entry->reconstruction.negative;
    double room[2];
    room[negative] = middle - results.lo;
    room[!negative] = results.hi - middle;
    if (goal->reduction->is_magnitude)
        room[0] = real_min(room[0], fabs(middle - 0.5 - spec->output.format.offset.value) + 0.5);
    /* A variable with few bits holds y at 0 for a while, which is right though it has no margin. */
    if (goal->reduction->is_magnitude && !goal->samples->exhaustive &&
        fabs(middle - spec->output.format.offset.value) < sample->limit)
        room[0] = 0;
    if (goal->reduction->is_odd && entry->z == 0)
        room[0] = room[1] = 0;
    for (int side = 0; side < 2; side++)
        goal->weight[side][i] = real_min(goal->weight[side][i], real_max(room[side], 0.5) * size);
}

/* Asks that the result at sample `high` be no less than at its neighbour `low`. */
static void add_rise(struct goal *goal, size_t *listed, const struct observation *entries,
                     const size_t *points, size_t low, size_t high)
{
    const struct sample *sample = goal->samples->sample;
    if (ceil(sample[low].allowed.hi) - 1 <= floor(sample[high].allowed.lo))
        return;
    /* Where only a sign follows y, mirror images ask the same of it. */
    const bool negative = entries[low].reconstruction.negative;
    if (negative == entries[high].reconstruction.negative && goal->reduction->shift == NO_VALUE &&
        goal->reduction->addend == NO_VALUE) {
        size_t *above = &listed[points[negative ? high : low]];
        if (*above == points[negative ? low : high] + 1)
            return;
        *above = points[negative ? low : high] + 1;
    }
    goal->rises = memory_grow(goal->rises, goal->rise_count, sizeof *goal->rises);
    goal->rises[goal->rise_count++] =
        (struct rise){{points[low], points[high]},
                      {entries[low].reconstruction, entries[high].reconstruction},
                      (sample[low].unclamped + sample[high].unclamped) / 2};
}

static void list_rises(struct goal *goal, const struct observation *entries, const size_t *points)
{
    size_t *listed = memory_new(goal->count, sizeof *listed);
    for (size_t i = 0; i + 1 < goal->samples->count; i++) {
        const struct sample *sample = &goal->samples->sample[i];
        if (entries[i].is_special || entries[i + 1].is_special)
            continue;
        if (sample->trend > 0 || sample->is_level)
            add_rise(goal, listed, entries, points, i, i + 1);
        if (sample->trend < 0 || sample->is_level)
            add_rise(goal, listed, entries, points, i + 1, i);
    }
    free(listed);
}

static bool measure(struct goal *goal)
{
    goal->y = (struct range){INFINITY, -INFINITY};
    for (size_t i = 0; i < goal->count; i++) {
        if (!(goal->lo[i] < goal->hi[i]))
            return false;
        goal->y = range_union(goal->y, (struct range){floor(goal->lo[i]), ceil(goal->hi[i]) - 1});
        goal->widest_unit = real_max(goal->widest_unit, goal->unit[i]);
        goal->magnitude = real_max(goal->magnitude, fabs(real_clamp(0, goal->lo[i], goal->hi[i])));
    }
    goal->magnitude += 2 * goal->widest_unit + 1;
    return goal->count > 0;
}

static void allocate(struct goal *goal, size_t count)
{
    goal->z = memory_new(2 * count, sizeof *goal->z);
    goal->input = goal->z + count;
    goal->lo = memory_new(5 * count, sizeof *goal->lo);
    goal->unit = goal->lo + 3 * count;
    goal->hi = goal->lo + count;
    goal->weight[0] = goal->hi + count;
    goal->weight[1] = goal->unit + count;
}

bool goal_init(struct goal *goal, const struct reduction *reduction,
               const struct reference *reference, const struct samples *samples)
{
    const size_t count = samples->count;
    *goal = (struct goal){.reduction = reduction, .reference = reference, .samples = samples};
    struct observation *entries = memory_new(count, sizeof *entries);
    size_t *points = memory_new(count, sizeof *points); /* of each sample */
    struct goal_key *keys = memory_new(count, sizeof *keys);
    allocate(goal, count);
    bool ok = run_front(entries, reduction, samples);
    for (size_t i = 0; i < count; i++)
        keys[i] = (struct goal_key){entries[i].z, i};
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; ok && i < count; i++) {
        merge(goal, &entries[keys[i].index], &samples->sample[keys[i].index]);
        points[keys[i].index] = goal->count - 1;
    }
    ok = ok && measure(goal);
    if (ok)
        list_rises(goal, entries, points);
    else
        goal_clear(goal);
    free(entries);
    free(points);
    free(keys);
    return ok;
}

void goal_init_thin(struct goal *thin, const struct goal *goal)
{
    enum { EVEN_POINTS = 1024, PER_DOUBLING = 16 };
    *thin = *goal;
    thin->is_thin = true;
    thin->rises = NULL;
    thin->count = thin->rise_count = 0;
    allocate(thin, goal->count);
    for (size_t i = 0; i < goal->count;) {
        const size_t j = thin->count++;
        thin->z[j] = goal->z[i];
        thin->input[j] = goal->input[i];
        thin->lo[j] = goal->lo[i];
        thin->hi[j] = goal->hi[i];
        thin->weight[0][j] = goal->weight[0][i];
        thin->weight[1][j] = goal->weight[1][i];
        thin->unit[j] = goal->unit[i];
        /* They crowd toward both ends, where functions are steep. */
        const int64_t from_end = i64_min((int64_t)i, (int64_t)(goal->count - 1 - i));
        i += 1 + (size_t)i64_min(from_end / PER_DOUBLING, (int64_t)goal->count / EVEN_POINTS);
    }
}

void goal_clear(struct goal *goal)
{
    free(goal->z);
    free(goal->lo);
    free(goal->rises);
    *goal = (struct goal){0};
}
