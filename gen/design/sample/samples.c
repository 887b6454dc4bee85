#include "design/sample/samples.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    SPREAD = 12288,  /* evenly spread samples */
    SEAM_BITS = 10,  /* both sides of this many even divisions, where rows may meet */
    PER_OCTAVE = 48, /* samples in each doubling of the distance from a landmark */
    MOST_KNOTS = 4096,
    PER_PIECE = 6, /* of the reference, where the spread gives it fewer */
};

/* Of the spare error: a tail that is cut off may use this much, and leaves the rest to the fit. */
#define TAIL_SHARE 0.25

struct codes {
    int64_t *code;
    size_t count;
    int64_t first, last;
    uint64_t seed;
};

static void add_run(struct codes *codes, int64_t from, int64_t to)
{
    for (int64_t code = i64_max(from, codes->first); code <= i64_min(to, codes->last); code++) {
        codes->code = memory_grow(codes->code, codes->count, sizeof code);
        codes->code[codes->count++] = code;
    }
}

/* One code at random from each of `parts` equal parts. */
static void add_spread(struct codes *codes, int64_t from, int64_t length, int64_t parts)
{
    parts = i64_min(parts, length);
    for (int64_t i = 0; i < parts; i++) {
        const int64_t start = length * i / parts, size = length * (i + 1) / parts - start;
        const int64_t code = from + start + (int64_t)(random_next(&codes->seed) % (uint64_t)size);
        add_run(codes, code, code);
    }
}

static void add_landmark(struct codes *codes, int64_t at, int64_t per_octave)
{
    add_run(codes, at, at);
    for (int64_t distance = 1; distance <= bit(32); distance *= 2) {
        add_run(codes, at + distance - 1, at + distance);
        add_run(codes, at - distance, at - distance + 1);
        add_spread(codes, at + distance, distance, per_octave);
        add_spread(codes, at - 2 * distance + 1, distance, per_octave);
    }
}

static int64_t origin_of(const struct spec *spec)
{
    return (int64_t)real_clamp(round(spec->input.offset.value), -0x1p33, 0x1p33);
}

static void add_samples(struct codes *codes, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const int64_t first = codes->first, span = codes->last - first + 1;
    add_spread(codes, first, span, SPREAD);
    const int64_t seam = bit(int_max(0, bit_length((uint64_t)span - 1) - SEAM_BITS));
    for (int64_t code = first; code <= codes->last; code += seam)
        add_run(codes, code - 1, code + (spec->period != 0));
    /* The landmarks of a smooth function need no more than a glance. */
    const int64_t density = reference->is_smooth ? 1 : PER_OCTAVE;
    add_landmark(codes, first, density);
    add_landmark(codes, codes->last, density);
    const int64_t origin = origin_of(spec);
    if (origin != first)
        add_landmark(codes, origin, density);
    for (int quarter = 0; spec->period && quarter < 8; quarter++)
        add_landmark(codes, first - spec_phase(spec, first) + spec->period * quarter / 4, density);
    for (const struct pin *pin = reference->pins; pin < reference->pins + reference->pin_count;
         pin++)
        add_run(codes, pin->codes.first, pin->codes.last);
    const size_t knots = reference_knot_count(reference);
    for (size_t i = 0; i < knots; i += knots / MOST_KNOTS + 1)
        add_run(codes, reference_knot(reference, i) - 1, reference_knot(reference, i));
    /* Pieces are short where a function is steep, and rows there will be as short. */
    for (size_t i = 1; i < knots && knots <= MOST_KNOTS; i++) {
        const int64_t start = reference_knot(reference, i - 1),
                      length = reference_knot(reference, i) - start;
        if (length * SPREAD < span * PER_PIECE)
            add_spread(codes, start, length, PER_PIECE);
    }
}

/* Where one input failed, those around it are as little known, and so are all of its size. */
static void add_failure(struct codes *codes, const struct spec *spec, int64_t at)
{
    const int64_t size = i64_abs(at - origin_of(spec));
    add_landmark(codes, at, 1);
    add_spread(codes, at - size, 2 * size, SPREAD);
}

static void sort_codes(struct codes *codes)
{
    codes->count = sort_unique(codes->code, codes->count);
}

/* How far in from one end of the sorted codes the function stays flat. */
static int64_t flat_until(const struct reference *reference, const struct codes *codes,
                          bool from_top)
{
    int64_t flat = from_top ? codes->last : codes->first, beyond = flat;
    const double level = reference_value(reference, 0, flat);
    const double tolerance =
        (limit_at(&reference->spec->output, level) - 0.5) * TAIL_SHARE + 2 * reference->bound;
    for (size_t i = 0; i < codes->count && beyond == flat; i++) {
        beyond = codes->code[from_top ? codes->count - 1 - i : i];
        if (fabs(reference_value(reference, 0, beyond) - level) <= tolerance)
            flat = beyond;
    }
    while (i64_abs(beyond - flat) > 1) {
        const int64_t middle = flat + (beyond - flat) / 2;
        *(fabs(reference_value(reference, 0, middle) - level) <= tolerance ? &flat : &beyond) =
            middle;
    }
    return flat;
}

static void find_window(struct samples *samples, const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    samples->first = spec->input.min;
    samples->last = spec->input.max;
    if (spec->period && samples->last - samples->first >= spec->period) {
        /* The code after the period is there for the step that closes it. */
        const int64_t turn =
            samples->first + i64_modulo(-spec_phase(spec, samples->first), spec->period);
        samples->first = i64_min(turn, samples->last - spec->period);
        samples->last = samples->first + spec->period;
    } else if (!reference->is_smooth && reference->source != SOURCE_PHASED) {
        struct codes codes = {.first = samples->first, .last = samples->last};
        add_samples(&codes, reference);
        sort_codes(&codes);
        samples->first = i64_min(flat_until(reference, &codes, false), codes.last - 1);
        samples->last = i64_max(flat_until(reference, &codes, true), samples->first + 1);
        free(codes.code);
    }
}

struct span samples_window(const struct reference *reference)
{
    struct samples samples;
    find_window(&samples, reference);
    return (struct span){samples.first, samples.last};
}

/*
 * Lists the flats that are pinned: those at the ends, and with `monotonic` any other. Two equal
 * values at a peak are not worth that, and need only give equal results.
 */
static void find_flats(struct samples *samples, const struct codes *codes,
                       const struct reference *reference, int channel)
{
    const struct spec *spec = reference->spec;
    int64_t done = INT64_MIN;
    for (size_t i = 0; i < codes->count; i++) {
        const int64_t code = i64_min(codes->code[i], spec->input.max - 1);
        const bool at_end =
            reference->flat_end_count && (code == spec->input.min || code == spec->input.max - 1);
        struct flat flat;
        if (code <= done || !(at_end || spec->monotonic) ||
            !reference_find_flat(&flat, reference, channel, code))
            continue;
        done = flat.codes.last;
        if (!at_end && flat.codes.last - flat.codes.first == 1)
            continue;
        samples->flats = memory_grow(samples->flats, samples->flat_count, sizeof flat);
        samples->flats[samples->flat_count++] = flat;
    }
}

static struct codes choose_codes(struct samples *samples, const struct reference *reference,
                                 const struct failures *failures)
{
    const struct format *input = &reference->spec->input;
    samples->exhaustive = samples->last - samples->first < MOST_EXHAUSTIVE;
    samples->covers_domain = !reference->spec->period && input->max - input->min < MOST_EXHAUSTIVE;
    struct codes codes = {.first = samples->covers_domain ? input->min : samples->first,
                          .last = samples->covers_domain ? input->max : samples->last};
    if (samples->exhaustive)
        add_run(&codes, codes.first, codes.last);
    else
        add_samples(&codes, reference);
    const size_t in_window = codes.count;
    codes.first = input->min;
    codes.last = input->max;
    if (!reference->spec->period && !samples->covers_domain) {
        add_run(&codes, input->min, input->min);
        add_run(&codes, input->max, input->max);
    }
    for (int i = 0; i < failures->count; i++)
        add_failure(&codes, reference->spec, failures->input[i]);
    if (!samples->exhaustive || codes.count > in_window)
        sort_codes(&codes);
    find_flats(samples, &codes, reference, 0);
    if (samples->covers_domain || (samples->exhaustive && reference->spec->period))
        return codes;
    for (const struct flat *flat = samples->flats;
         flat && flat < samples->flats + samples->flat_count; flat++) {
        add_run(&codes, flat->codes.first - 1, flat->codes.first);
        add_run(&codes, flat->codes.last, flat->codes.last + 1);
    }
    sort_codes(&codes);
    return codes;
}

static struct interval right_results(const struct reference *reference, const struct sample *sample,
                                     double truth)
{
    /* A relative limit is itself known only to within the bound. */
    const double reach = sample->limit -
                         reference->bound * (1 + limit_varies(&reference->spec->output)) -
                         SAMPLE_SAFETY;
    const struct interval clear = {ceil(truth - reach), floor(truth + reach) + 1};
    if (clear.lo < clear.hi)
        return clear;
    const int64_t below = (int64_t)floor(truth);
    return (struct interval){
        (double)(below + !reference_accepts(reference, sample->channel, sample->code, below)),
        (double)(below + 1 +
                 reference_accepts(reference, sample->channel, sample->code, below + 1))};
}

static struct sample make_sample(const struct reference *reference, int channel, int64_t code,
                                 bool exhaustive)
{
    struct sample sample = {.code = code, .channel = channel};
    sample.unclamped = reference_unclamped(reference, channel, code);
    sample.pinned = reference_is_pinned(reference, channel, code);
    const double truth = real_clamp(sample.unclamped, reference->lo, reference->hi);
    const double limit = sample.limit = limit_at(&reference->spec->output, truth);
    if (sample.pinned)
        sample.allowed = (struct interval){round(truth), round(truth) + 1};
    else if (exhaustive)
        sample.allowed = right_results(reference, &sample, truth);
    else
        sample.allowed = (struct interval){truth - limit + 1, truth + limit};
    for (const struct pin *pin = reference->pins; pin < reference->pins + reference->pin_count;
         pin++)
        if (span_holds(pin->codes, code)) {
            sample.allowed = (struct interval){(double)pin->result, (double)pin->result + 1};
            sample.pinned = true;
        }
    sample.allowed.lo = real_max(sample.allowed.lo, (double)reference->min);
    sample.allowed.hi = real_min(sample.allowed.hi, (double)reference->max + 1);
    return sample;
}

/* With `monotonic`, no result on a slope that leads away from a pinned one may lie behind it. */
static void hold_slope(struct sample *sample, const struct sample *end, ptrdiff_t direction)
{
    const struct interval pin = sample->allowed;
    const int sign = sample == end ? 0 : real_sign(sample[direction].unclamped - sample->unclamped);
    for (; sign && sample != end && (sample[direction].unclamped - sample->unclamped) * sign >= 0;
         sample += direction) {
        struct interval *allowed = &sample[direction].allowed;
        if (sign > 0 ? allowed->lo >= pin.lo : allowed->hi <= pin.hi)
            return;
        *allowed = sign > 0 ? (struct interval){pin.lo, allowed->hi}
                            : (struct interval){allowed->lo, pin.hi};
    }
}

/* Pins the flats among the samples of one channel. */
static void pin_flats(struct sample *first, struct sample *last, const struct samples *samples,
                      const struct spec *spec)
{
    struct sample *sample = first;
    for (const struct flat *flat = samples->flats;
         flat && flat < samples->flats + samples->flat_count; flat++) {
        const double result = (double)flat->result;
        while (sample <= last && sample->code < flat->codes.first)
            sample++;
        struct sample *start = sample;
        for (; sample <= last && sample->code <= flat->codes.last; sample++) {
            sample->allowed = (struct interval){result, result + 1};
            sample->pinned = true;
        }
        if (spec->monotonic && sample > start) {
            hold_slope(start, first, -1);
            hold_slope(sample - 1, last, 1);
        }
    }
}

static void find_trends(struct samples *samples, const struct reference *reference)
{
    for (struct sample *sample = samples->sample; sample + 1 < samples->sample + samples->count;
         sample++) {
        /* Where one result is all that both allow, there is no step to get wrong. */
        const bool may_step = real_max(sample->allowed.hi, sample[1].allowed.hi) >
                              real_min(sample->allowed.lo, sample[1].allowed.lo) + 1;
        if (sample[1].code == sample->code + 1 && sample[1].channel == sample->channel &&
            may_step) {
            sample->trend = reference_trend(reference, sample->channel, sample->code);
            sample->is_level = !sample->trend;
        }
    }
}

void samples_init(struct samples *samples, const struct reference *reference,
                  const struct failures *failures)
{
    const struct spec *spec = reference->spec;
    *samples = (struct samples){.values = {INFINITY, -INFINITY}};
    find_window(samples, reference);
    const struct codes codes = choose_codes(samples, reference, failures);
    const bool cosine_is_shifted_sine =
        spec->period && spec->period % 4 == 0 && samples->last - samples->first >= spec->period - 1;
    const int channels = cosine_is_shifted_sine ? 1 : reference->channels;
    samples->sample = memory_new(codes.count * (size_t)channels, sizeof *samples->sample);
    double travel = 0;
    for (int channel = 0; channel < channels; channel++) {
        for (size_t i = 0; i < codes.count; i++) {
            struct sample *sample = &samples->sample[samples->count++];
            *sample = make_sample(reference, channel, codes.code[i], samples->exhaustive);
            samples->values =
                range_union(samples->values, (struct range){sample->unclamped, sample->unclamped});
            travel += i ? fabs(sample->unclamped - sample[-1].unclamped) : 0;
        }
        if (channel) {
            samples->flat_count = 0;
            find_flats(samples, &codes, reference, channel);
        }
        pin_flats(samples->sample + samples->count - codes.count,
                  samples->sample + samples->count - 1, samples, spec);
    }
    if (spec->monotonic)
        find_trends(samples, reference);
    samples->mean_step = travel / channels / (double)(samples->last - samples->first);
    free(codes.code);
}

void samples_clear(struct samples *samples)
{
    free(samples->sample);
    free(samples->flats);
}
