#include "polynomial/goal.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/run.h"

/* The least unit of margin, in LSB. Correct rounding lives on margins far below this. */
#define LEAST_UNIT 0x1p-8

struct entry {
    int64_t z, input;
    struct reconstruction reconstruction;
    size_t point;
    bool special;
};

struct key {
    int64_t z;
    size_t index;
};

int64_t goal_result(const struct goal *goal, struct reconstruction reconstruction, int64_t y)
{
    const struct reduction *reduction = goal->reduction;
    const int64_t scaled = y >> reconstruction.shift;
    const int64_t sum = (reconstruction.negative ? -scaled : scaled) + reconstruction.addend;
    return i64_clamp((sum >> reduction->guard) + reduction->offset, goal->reference->min,
                     goal->reference->max);
}

struct interval goal_invert(const struct goal *goal, struct reconstruction reconstruction,
                            struct interval results)
{
    const double offset = (double)goal->reduction->offset,
                 scale = power_of_two(reconstruction.shift);
    const double guard = power_of_two(goal->reduction->guard);
    const double lo = (results.lo - offset) * guard - (double)reconstruction.addend;
    const double hi = (results.hi - offset) * guard - (double)reconstruction.addend;
    return reconstruction.negative ? (struct interval){(1 - hi) * scale, (1 - lo) * scale}
                                   : (struct interval){lo * scale, hi * scale};
}

/* Gives the value of one step at each input, or `absent` if there is no such step. */
static bool observe(int64_t *values, const struct kernel *kernel, int step, int64_t absent,
                    const int64_t *inputs, size_t count)
{
    if (step == NO_VALUE) {
        for (size_t i = 0; i < count; i++)
            values[i] = absent;
        return true;
    }
    struct runner *runner = runner_new(kernel, &step, 1);
    const bool ok = runner_run(runner, &values, inputs, count);
    runner_free(runner);
    return ok;
}

static bool run_front(struct entry *entries, const struct reduction *r,
                      const struct samples *samples)
{
    enum { INPUT, Z, SIGN, SHIFT, ADDEND, SPECIAL, SEEN };
    const size_t count = samples->count,
                 each = count / (size_t)(samples->sample[count - 1].channel + 1);
    int64_t *inputs = memory_new(count * SEEN, sizeof *inputs);
    for (size_t i = 0; i < count; i++)
        inputs[i] = samples->sample[i].code;
    bool ok = true;
    for (size_t first = 0; first < count && r->phases[0].count; first += each) {
        const struct kernel *phase = &r->phases[first / each];
        ok &= observe(inputs + first, phase, phase->results[0], 0, inputs + first, each);
    }
    const int steps[SEEN] = {0, r->z, r->sign, r->shift, r->addend};
    for (size_t j = Z; j < SPECIAL; j++)
        ok &= observe(inputs + j * count, &r->front, steps[j], j == SIGN, inputs, count);
    for (size_t i = 0; i < count; i++) {
        const int64_t *seen = inputs + i;
        const struct reconstruction reconstruction = {seen[ADDEND * count],
                                                      (int)seen[SHIFT * count],
                                                      (seen[SIGN * count] != 0) == r->negative_if};
        entries[i] = (struct entry){seen[Z * count], *seen, reconstruction, 0, false};
    }
    for (int j = 0; j < r->special_count; j++) {
        ok &= observe(inputs + SPECIAL * count, &r->front, r->specials[j].condition, 0, inputs,
                      count);
        for (size_t i = 0; i < count; i++)
            entries[i].special |= inputs[SPECIAL * count + i] != 0;
    }
    free(inputs);
    return ok;
}

static int compare_keys(const void *a, const void *b)
{
    const struct key *x = a, *y = b;
    return x->z != y->z ? (x->z > y->z) - (x->z < y->z)
                        : (x->index > y->index) - (x->index < y->index);
}

/* A clamp lets the polynomial follow the true value past the limit. */
static struct interval allowed_results(const struct goal *goal, const struct sample *sample)
{
    const struct reference *reference = goal->reference;
    struct interval allowed = sample->allowed;
    const double reach = sample->limit + 1;
    if (goal->reduction->clamps && allowed.hi > (double)reference->max)
        allowed.hi = real_max(sample->unclamped, (double)reference->max) + reach;
    if (goal->reduction->clamps && allowed.lo < (double)reference->min + 1)
        allowed.lo = real_min(sample->unclamped, (double)reference->min) - reach + 1;
    return allowed;
}

static void merge(struct goal *goal, struct entry *entry, const struct sample *sample)
{
    const struct reference *reference = goal->reference;
    const struct spec *spec = reference->spec;
    if (!goal->count || goal->z[goal->count - 1] != entry->z) {
        const size_t i = goal->count++;
        goal->z[i] = entry->z;
        goal->input[i] = entry->input;
        goal->lo[i] = goal->reduction->is_magnitude ? 0 : -INFINITY;
        goal->hi[i] = goal->reduction->is_odd && entry->z == 0 ? 1 : INFINITY;
        goal->weight[i] = goal->unit[i] = INFINITY;
    }
    const size_t i = entry->point = goal->count - 1;
    struct interval results = allowed_results(goal, sample);
    /* Under a relative limit the shifted octaves bind y as tightly as the first. */
    const double size = power_of_two(goal->reduction->guard +
                                     (limit_varies(spec) ? entry->reconstruction.shift : 0));
    goal->unit[i] = real_min(goal->unit[i], real_max(spare_of(sample->limit), LEAST_UNIT) * size);
    goal->weight[i] = real_min(goal->weight[i], goal->unit[i]);
    /* The polynomial runs in a special case too, and need only not overflow there. */
    if (entry->special) {
        const double reach = sample->limit + 1;
        const struct interval any = {
            real_max(goal->samples->values.lo - reach, (double)reference->min),
            real_min(goal->samples->values.hi + reach, (double)reference->max + 1)};
        results = (struct interval){real_min(floor(any.lo), results.lo),
                                    real_max(ceil(any.hi), results.hi)};
    }
    /* A shift magnifies the reference's own error, and the unshifted samples bind y anyway. */
    if (entry->reconstruction.shift && !goal->samples->exhaustive)
        results =
            (struct interval){results.lo - 2 * reference->bound, results.hi + 2 * reference->bound};
    const struct interval y = goal_invert(goal, entry->reconstruction, results);
    goal->lo[i] = real_max(goal->lo[i], y.lo);
    goal->hi[i] = real_min(goal->hi[i], y.hi);
    if (entry->special)
        return;
    /* Near a limit or a pinned result there is less room, which must not set the margin for all. */
    const double middle = real_clamp(sample->unclamped, reference->lo, reference->hi) + 0.5;
    double room = real_min(middle - results.lo, results.hi - middle);
    if (goal->reduction->is_magnitude)
        room = real_min(room, fabs(middle - 0.5 - spec->output.offset.value) + 0.5);
    goal->weight[i] = real_min(goal->weight[i], real_max(room, 0.5) * size);
}

/* Asks that the result at sample `high` be no less than at its neighbour `low`. */
static void add_rise(struct goal *goal, size_t *listed, const struct entry *entries, size_t low,
                     size_t high)
{
    const struct sample *sample = goal->samples->sample;
    if (ceil(sample[low].allowed.hi) - 1 <= floor(sample[high].allowed.lo))
        return;
    /* Where only a sign follows y, mirror images ask the same of it. */
    const bool negative = entries[low].reconstruction.negative;
    if (negative == entries[high].reconstruction.negative && goal->reduction->shift == NO_VALUE &&
        goal->reduction->addend == NO_VALUE) {
        size_t *above = &listed[entries[negative ? high : low].point];
        if (*above == entries[negative ? low : high].point + 1)
            return;
        *above = entries[negative ? low : high].point + 1;
    }
    goal->rises = memory_grow(goal->rises, goal->rise_count, sizeof *goal->rises);
    goal->rises[goal->rise_count++] =
        (struct rise){{entries[low].point, entries[high].point},
                      {entries[low].reconstruction, entries[high].reconstruction},
                      (sample[low].unclamped + sample[high].unclamped) / 2};
}

static void list_rises(struct goal *goal, const struct entry *entries)
{
    size_t *listed = memory_new(goal->count, sizeof *listed);
    for (size_t i = 0; i + 1 < goal->samples->count; i++) {
        const struct sample *sample = &goal->samples->sample[i];
        if (entries[i].special || entries[i + 1].special)
            continue;
        if (sample->trend > 0 || sample->is_level)
            add_rise(goal, listed, entries, i, i + 1);
        if (sample->trend < 0 || sample->is_level)
            add_rise(goal, listed, entries, i + 1, i);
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
    goal->lo = memory_new(4 * count, sizeof *goal->lo);
    goal->unit = goal->lo + 3 * count;
    goal->hi = goal->lo + count;
    goal->weight = goal->hi + count;
}

bool goal_init(struct goal *goal, const struct reduction *reduction,
               const struct reference *reference, const struct samples *samples)
{
    const size_t count = samples->count;
    *goal = (struct goal){.reduction = reduction, .reference = reference, .samples = samples};
    struct entry *entries = memory_new(count, sizeof *entries);
    struct key *keys = memory_new(count, sizeof *keys);
    allocate(goal, count);
    bool ok = run_front(entries, reduction, samples);
    for (size_t i = 0; i < count; i++)
        keys[i] = (struct key){entries[i].z, i};
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; ok && i < count; i++)
        merge(goal, &entries[keys[i].index], &samples->sample[keys[i].index]);
    ok = ok && measure(goal);
    if (ok)
        list_rises(goal, entries);
    else
        goal_clear(goal);
    free(entries);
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
        thin->weight[j] = goal->weight[i];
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
