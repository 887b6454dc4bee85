/* Shares the sweeps among threads, and joins what they find. */
#include "verify/sweep.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector.h"
#include "verify/both.h"
#include "verify/pairs.h"
#include "verify/several.h"

enum { CHUNK = 64 * SWEEP_BLOCK, WIDE_WALK = 32768 };

/* What the checkers of one sweep have in common. */
struct shared {
    const struct coverage *coverage;
    const struct sweep *sweep;
    const struct verify_options *options;
    struct verdict *verdict;
    bool has_earlier_fault; /* from another sweep */
    uint32_t checksum;
};

const char *fault_words(enum fault fault)
{
    static const char *const words[] = {
        [FAULT_NONE] = "holds",
        [FAULT_OVERFLOW] = "overflows",
        [FAULT_REDUCTION] = "reduces the angle wrongly",
        [FAULT_RANGE] = "leaves the output range",
        [FAULT_INEXACT] = "is not exact at a quarter turn",
        [FAULT_ASYMMETRY] = "is not symmetric",
        [FAULT_BACKSTEP] = "steps backwards",
        [FAULT_FLAT_END] = "misses the nearest code on a flat end",
        [FAULT_ERROR] = "exceeds max_error",
        [FAULT_UNPROVED] = "cannot be proved",
        [FAULT_TABLE_SIZE] = "has tables that are too large",
        [FAULT_FORBIDDEN] = "has a division or a 64-bit type that is not allowed",
        [FAULT_IDLE_TABLE] = "has a table that it never reads",
        [FAULT_ILL_TYPED] = "has a signed value where only an unsigned one is allowed",
    };
    return words[fault];
}

static void envelope_init(struct envelope *envelope, struct span span)
{
    envelope->span = span;
    envelope->columns = (int)i64_min(ENVELOPE_COLUMNS, span.last - span.first + 1);
    for (int i = 0; i < envelope->columns; i++)
        envelope->result[i] = envelope->error[i] = (struct range){INFINITY, -INFINITY};
}

static void add_findings(struct shared *shared, const struct checker *checker)
{
    const struct findings *findings = &checker->findings;
    struct verdict *verdict = shared->verdict;
    if (findings->max_error > verdict->output.max_error ||
        (findings->max_error == verdict->output.max_error &&
         verdict->worst_channel == shared->sweep->channel &&
         findings->worst_input < verdict->worst_input)) {
        verdict->output.max_error = findings->max_error;
        verdict->worst_input = findings->worst_input;
        verdict->worst_channel = shared->sweep->channel;
    }
    verdict->backstep = i64_max(verdict->backstep, findings->backstep);
    verdict->output.max_relative_error =
        real_max(verdict->output.max_relative_error, findings->max_relative_error);
    verdict->output.results = range_union(verdict->output.results, findings->results);
    verdict->calls_run += findings->calls;
    shared->checksum += findings->checksum;
    for (int i = 0; checker->envelope && i < verdict->envelope.columns; i++) {
        verdict->envelope.result[i] =
            range_union(verdict->envelope.result[i], checker->envelope->result[i]);
        verdict->envelope.error[i] =
            range_union(verdict->envelope.error[i], checker->envelope->error[i]);
    }
}

static bool is_main_sweep(const struct sweep *sweep)
{
    return sweep->channel == 0 && sweep->residue == NO_VALUE;
}

static void *begin(void *context)
{
    const struct shared *shared = context;
    const struct sweep *sweep = shared->sweep;
    struct checker *checker = memory_new(1, sizeof *checker);
    *checker = (struct checker){shared->coverage, sweep, shared->options,
                                .findings = {.max_error = -1, .results = EMPTY_RANGE},
                                .avx2 = vector_use_avx2()};
    for (int channel = 0; channel <= sweep->channel; channel++) {
        const struct kernel *kernel = &shared->coverage->kernels[channel];
        checker->runners[channel] =
            runner_new(kernel,
                       sweep->residue != NO_VALUE && channel == sweep->channel ? &sweep->residue
                                                                               : kernel->results,
                       1);
    }
    if (is_main_sweep(sweep)) {
        checker->envelope = memory_new(1, sizeof *checker->envelope);
        envelope_init(checker->envelope, shared->verdict->envelope.span);
    }
    return checker;
}

static bool run(void *worker, int64_t chunk)
{
    struct checker *checker = worker;
    const struct span span = checker->sweep->span;
    const int64_t first = span.first + chunk * CHUNK;
    checker->findings.fault = FAULT_NONE;
    check_chunk(checker, (struct span){first, i64_min(first + CHUNK - 1, span.last)});
    return !checker->findings.fault;
}

static void keep_fault(void *context, const void *worker)
{
    const struct shared *shared = context;
    const struct checker *checker = worker;
    if (!shared->has_earlier_fault) {
        shared->verdict->fault = checker->findings.fault;
        shared->verdict->fault_input = checker->findings.fault_input;
    }
}

static void end(void *context, void *worker)
{
    struct checker *checker = worker;
    add_findings(context, checker);
    for (int channel = 0; channel < MAX_CHANNELS; channel++)
        runner_free(checker->runners[channel]);
    for (size_t i = 0; i < COUNT_OF(checker->windows); i++)
        runner_free(checker->windows[i].runner);
    free(checker->envelope);
    free(checker);
}

/* What a plot should show of the swept span: the domain, and no more than a turn of it. */
static struct span interesting_part(const struct spec *spec, struct span swept)
{
    struct span span = {i64_max(swept.first, spec->input.min),
                        i64_min(swept.last, spec->input.max)};
    if (spec->period && span.last - span.first >= spec->period) {
        span.first = i64_clamp(0, span.first, span.last - spec->period + 1);
        span.last = span.first + spec->period - 1;
    }
    return span;
}

/* The input of that part with the same true value and the same result. */
static int64_t into_span(const struct spec *spec, struct span span, int64_t code)
{
    code = i64_clamp(code, spec->input.min, spec->input.max);
    return spec->period ? span.first + i64_modulo(code - span.first, spec->period) : code;
}

static double calls_of(const struct sweep *sweep)
{
    return (double)(sweep->span.last - sweep->span.first + 1) * (1 + sweep->image_count);
}

static void run_sweeps(struct verdict *verdict, const struct coverage *coverage,
                       const struct verify_options *options)
{
    const struct spec *spec = coverage->reference->spec;
    double total = 0, done = 0;
    for (int i = 0; i < coverage->count; i++)
        total += calls_of(&coverage->sweeps[i]);
    /* Reductions come last: they take longest, and are the least likely to be wrong. */
    for (int i = 0; i < 2 * coverage->count && (options->finishes || !verdict->fault); i++) {
        const struct sweep *sweep = &coverage->sweeps[i % coverage->count];
        if ((sweep->residue != NO_VALUE) != (i >= coverage->count))
            continue;
        struct shared shared = {coverage, sweep, options, verdict, verdict->fault != FAULT_NONE, 0};
        if (is_main_sweep(sweep)) {
            verdict->swept = sweep->span;
            envelope_init(&verdict->envelope, interesting_part(spec, verdict->swept));
        }
        (void)parallel_for(&(struct parallel_loop){
            (sweep->span.last - sweep->span.first) / CHUNK + 1, options->jobs, &shared, begin, run,
            keep_fault, end, options->finishes, .scatters = true, .progress = options->progress,
            .activity = "checking every input", .done_before = done / total,
            .left_after = (total - done - calls_of(sweep)) / total});
        done += calls_of(sweep);
        if (is_main_sweep(sweep)) {
            verdict->swept_checksum = shared.checksum;
            verdict->worst_input = into_span(spec, verdict->envelope.span, verdict->worst_input);
            verdict->envelope.worst_input = verdict->worst_input;
        }
    }
}

static void check_quarter_turns(struct verdict *verdict, const struct coverage *coverage,
                                int channel)
{
    const struct spec *spec = coverage->reference->spec;
    const struct kernel *kernel = &coverage->kernels[channel];
    struct runner *runner = runner_new(kernel, kernel->results, 1);
    for (int quarter = 0; quarter < 4 && !verdict->fault; quarter++) {
        const int64_t code = spec_code_at_phase(spec, spec->period * quarter / 4);
        int64_t result = 0, *results = &result;
        if (reference_is_pinned(coverage->reference, channel, code) &&
            runner_run(runner, &results, &code, 1) &&
            (double)result != round(reference_value(coverage->reference, channel, code))) {
            verdict->fault = FAULT_INEXACT;
            verdict->fault_input = code;
        }
    }
    runner_free(runner);
}

static void walk(struct verdict *verdict, const struct coverage *coverage, struct span span,
                 int64_t most)
{
    const int64_t step = (span.last - span.first) / most | 1;
    const struct walk walk = {span.first, step, i64_min(most, (span.last - span.first) / step + 1)};
    verdict->walks[verdict->walk_count++] = walk;
    int64_t *results = memory_new((size_t)walk.count, sizeof *results);
    for (int channel = 0; channel < coverage->reference->channels; channel++) {
        const struct kernel *kernel = &coverage->kernels[channel];
        struct runner *runner = runner_new(kernel, kernel->results, 1);
        (void)runner_sweep(runner, &results, walk.first, step, (size_t)walk.count);
        for (int64_t i = 0; i < walk.count; i++)
            verdict->walk_checksum +=
                checksum_term((uint32_t)(walk.first + i * step + channel), 1, (uint32_t)results[i]);
        runner_free(runner);
    }
    free(results);
}

/*
 * The error is measured in doubles, which can put a close call at or over a limit that enclosures
 * proved it keeps. It is then given as the limit, or where that is strict as visibly less.
 */
static double within_limit(double error, double limit)
{
    const double visible = limit == 0.5 ? 0 : 1e-9;
    return real_min(error, limit * (1 - visible));
}

static bool verify_codes(struct verdict *verdict, const struct program *program,
                         const struct reference *reference, const struct verify_options *options)
{
    const struct spec *spec = reference->spec;
    const struct span all = spec_callable(spec, 0);
    *verdict = (struct verdict){.outputs = {{.max_error = -1, .results = EMPTY_RANGE}},
                                .inputs_checked = (double)(all.last - all.first + 1)};
    struct coverage *coverage = memory_new(1, sizeof *coverage);
    coverage_init(coverage, program, reference);
    if (program_find(program, ROLE_BOTH) != NO_VALUE && !both_agrees(coverage, program))
        verdict->fault = FAULT_REDUCTION;
    run_sweeps(verdict, coverage, options);
    for (int channel = 0; spec->period && channel < reference->channels; channel++)
        check_quarter_turns(verdict, coverage, channel);
    const bool wide = type_bits(spec->input.type) > 16;
    if (!verdict->fault) {
        verdict->output.max_error =
            within_limit(verdict->output.max_error,
                         limit_at(&spec->output, reference_value(reference, verdict->worst_channel,
                                                                 verdict->worst_input)));
        verdict->output.max_relative_error =
            within_limit(verdict->output.max_relative_error, spec->output.max_relative_error.value);
        walk(verdict, coverage, all, wide ? WIDE_WALK : 2 * WIDE_WALK);
        if (wide)
            walk(verdict, coverage, verdict->envelope.span, WIDE_WALK);
    }
    free(coverage);
    return !verdict->fault;
}

bool verify_kind(struct verdict *verdict, const struct program *program,
                 const struct reference *reference, const struct verify_options *options)
{
    static bool (*const verifiers[KIND_COUNT])(struct verdict *, const struct program *,
                                               const struct reference *,
                                               const struct verify_options *) = {
        [KIND_SINUSOID] = verify_codes,  [KIND_FORMULA] = verify_codes,
        [KIND_ANGLE] = verify_angle,     [KIND_LENGTH] = verify_length,
        [KIND_SEVERAL] = verify_several,
    };
    *verdict = (struct verdict){.fault = FAULT_NONE};
    return verifiers[reference->spec->kind](verdict, program, reference, options);
}

bool verify(struct verdict *verdict, const struct program *program,
            const struct reference *reference, const struct verify_options *options)
{
    *verdict = (struct verdict){.fault = verify_limits(program, reference->spec)};
    return !verdict->fault && verify_kind(verdict, program, reference, options);
}
