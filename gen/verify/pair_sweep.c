/* Shares a sweep over pairs among threads, and checks the results of all octants together. */
#include "verify/pairs.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/vector.h"

struct pair_work {
    const struct pair_sweep *sweep;
    struct pair_findings *findings;
};

static bool is_before(struct site a, struct site b)
{
    return a.d != b.d ? a.d < b.d : a.n != b.n ? a.n < b.n : a.octant < b.octant;
}

void findings_note_error(struct pair_findings *findings, double error, struct site site)
{
    if (error > findings->max_error ||
        (error == findings->max_error && is_before(site, findings->worst_at))) {
        findings->max_error = error;
        findings->worst_at = site;
    }
}

void findings_note_fault(struct pair_findings *findings, enum fault fault, struct site site)
{
    if (!findings->fault) {
        findings->fault = fault;
        findings->fault_at = site;
    }
}

bool error_is_within(const struct reference *reference, double error)
{
    const struct spec *spec = reference->spec;
    return error < least_limit(&spec->output) - reference->bound ||
           (reference->settles_ties && limit_is_rounding(&spec->output) && error <= 0.5);
}

struct spread {
    struct range results;
    double error, asymmetry;
};

/* Takes an octant's results back to the first octant. */
VECTOR_INLINE struct spread unfold(struct pair_checker *checker, int octant, size_t count)
{
    const struct spec *spec = checker->sweep->reference->spec;
    const struct octant_frame frame = pair_frame(spec, octant);
    const double period = (double)spec->output.format.period, sign = frame.sign, base = frame.base;
    const double *twins = checker->unfolded[frame.twin], *least = checker->least,
                 *most = checker->most;
    const int64_t *results = checker->results[octant];
    double *values = checker->unfolded[octant], lo = INFINITY, hi = -INFINITY, error = 0,
           asymmetry = 0;
#pragma omp simd reduction(min : lo) reduction(max : hi, error, asymmetry)
    for (size_t i = 0; i < count; i++) {
        const double result = vector_to_real(results[i]), value = (result - base) * sign;
        const double up = value < -period / 2 ? period : 0, down = value > period / 2 ? period : 0;
        values[i] = value + up - down;
        lo = real_min(lo, result);
        hi = real_max(hi, result);
        error = real_max(error, real_max(values[i] - least[i], most[i] - values[i]));
        asymmetry = real_max(asymmetry, fabs(values[i] - twins[i]));
    }
    return (struct spread){{lo, hi}, error, asymmetry};
}

VECTOR_AVX2 static struct spread unfold_avx2(struct pair_checker *checker, int octant, size_t count)
{
    return unfold(checker, octant, count);
}

/* On an axis or a diagonal, an angle that is a whole code must be returned. */
static bool is_inexact(const struct pair_sweep *sweep, int octant, int64_t result)
{
    const struct spec *spec = sweep->reference->spec;
    const struct octant_frame frame = pair_frame(spec, octant);
    const double truth =
        frame.base + (sweep->zone == ZONE_DIAGONAL ? frame.sign * pair_turn(spec) / 8 : 0);
    return pair_source_of(spec)->is_exact_on_lines && sweep->zone != ZONE_INSIDE &&
           truth == round(truth) &&
           (double)result != (truth > sweep->reference->hi ? -truth : truth);
}

static void look_closer(struct pair_checker *checker, struct site site, size_t count)
{
    const struct reference *reference = checker->sweep->reference;
    const double *values = checker->unfolded[site.octant],
                 *twins = checker->unfolded[pair_frame(reference->spec, site.octant).twin];
    for (size_t i = 0; i < count; i++, site.n++) {
        const int64_t result = checker->results[site.octant][i];
        const double error = real_max(values[i] - checker->least[i], checker->most[i] - values[i]);
        findings_note_error(&checker->findings, error, site);
        if (result < reference->min || result > reference->max)
            findings_note_fault(&checker->findings, FAULT_RANGE, site);
        else if (!error_is_within(reference, error))
            findings_note_fault(&checker->findings, FAULT_ERROR, site);
        else if (values[i] != twins[i])
            findings_note_fault(&checker->findings, FAULT_ASYMMETRY, site);
        else if (checker->sweep->zone != ZONE_INSIDE &&
                 is_inexact(checker->sweep, site.octant, result))
            findings_note_fault(&checker->findings, FAULT_INEXACT, site);
    }
}

/* A region has the most negative code in every direction, though the type has it in only one. */
static void note_results(struct pair_checker *checker, struct site site, size_t count,
                         struct range all)
{
    const int64_t most = type_max(checker->sweep->reference->spec->input.type);
    struct range *seen = &checker->findings.results;
    if (site.d <= most)
        *seen = range_union(*seen, all);
    for (size_t i = 0; i < count && site.d > most; i++) {
        const struct pair pair = pair_in_octant(site.octant, site.n + (int64_t)i, site.d);
        if ((pair.y <= most && pair.x <= most) ||
            pair_source_of(checker->sweep->reference->spec)->is_same_in_all_octants)
            *seen = range_with(*seen, (double)checker->results[site.octant][i]);
    }
}

void pair_check_block(struct pair_checker *checker, int64_t first, int64_t d, size_t count)
{
    const struct pair_sweep *sweep = checker->sweep;
    const struct reference *reference = sweep->reference;
    int64_t *outputs[OCTANT_COUNT] = {0};
    for (int octant = 0, i = 0; octant < OCTANT_COUNT; octant++)
        if (sweep->results[octant] != NO_VALUE)
            outputs[i++] = checker->results[octant];
    checker->findings.calls += count;
    if (!runner_sweep(checker->runner, outputs, first, 1, count)) {
        while (runner_sweep(checker->runner, outputs, first, 1, 1))
            first++;
        findings_note_fault(&checker->findings, FAULT_OVERFLOW, (struct site){0, first, d});
        return;
    }
    for (int octant = 0; octant < OCTANT_COUNT; octant++) {
        if (sweep->results[octant] == NO_VALUE)
            continue;
        const struct spread spread =
            reference->avx2 ? unfold_avx2(checker, octant, count) : unfold(checker, octant, count);
        note_results(checker, (struct site){octant, first, d}, count, spread.results);
        if (spread.error >= checker->findings.max_error || spread.asymmetry > 0 ||
            sweep->zone != ZONE_INSIDE || spread.results.lo < reference->lo ||
            spread.results.hi > reference->hi)
            look_closer(checker, (struct site){octant, first, d}, count);
    }
}

static void *begin(void *context)
{
    const struct pair_sweep *sweep = ((const struct pair_work *)context)->sweep;
    struct pair_checker *checker = memory_new(1, sizeof *checker);
    int outputs[OCTANT_COUNT], count = 0;
    for (int octant = 0; octant < OCTANT_COUNT; octant++)
        if (sweep->results[octant] != NO_VALUE)
            outputs[count++] = sweep->results[octant];
    checker->sweep = sweep;
    checker->runner = sweep->kernel ? runner_new(sweep->kernel, outputs, count) : NULL;
    checker->findings.max_error = -1;
    return checker;
}

static bool run(void *worker, int64_t chunk)
{
    struct pair_checker *checker = worker;
    checker->sweep->check_chunk(checker, chunk);
    return !checker->findings.fault;
}

static void keep_fault(void *context, const void *worker)
{
    struct pair_findings *all = ((struct pair_work *)context)->findings;
    const struct pair_checker *checker = worker;
    all->fault = checker->findings.fault;
    all->fault_at = checker->findings.fault_at;
}

static void end(void *context, void *worker)
{
    struct pair_findings *all = ((struct pair_work *)context)->findings;
    struct pair_checker *checker = worker;
    findings_note_error(all, checker->findings.max_error, checker->findings.worst_at);
    all->results = range_union(all->results, checker->findings.results);
    all->calls += checker->findings.calls;
    runner_free(checker->runner);
    free(checker);
}

void pair_sweep_run(struct pair_findings *findings, const struct pair_sweep *sweep)
{
    if (!findings->fault)
        (void)parallel_for(&(struct parallel_loop){
            sweep->chunks, sweep->options->jobs, &(struct pair_work){sweep, findings}, begin, run,
            keep_fault, end, .scatters = true, .progress = sweep->options->progress,
            .activity = "checking every pair"});
}
