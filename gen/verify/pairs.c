/* Chooses between running every pair and a proof, and does the running. */
#include "verify/pairs.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    MOST_RUN = 1 << 16, /* the largest d for which every pair can be run: 2^31 in an octant */
    SHORT_RUN = 1 << 8, /* and for which that takes no longer than a proof */
};

static void run_chunk(struct pair_checker *checker, int64_t chunk)
{
    const struct pair_sweep *sweep = checker->sweep;
    const int64_t d = chunk + 1,
                  first = sweep->zone == ZONE_DIAGONAL ? d : sweep->zone == ZONE_INSIDE,
                  last = sweep->zone == ZONE_INSIDE ? d - 1 : first;
    runner_set_constant(checker->runner, 1, d);
    for (int64_t n = first; n <= last && !checker->findings.fault; n += PAIR_BLOCK) {
        const size_t count = (size_t)i64_min(PAIR_BLOCK, last - n + 1);
        pair_fill(checker->least, sweep->reference, n, d, count);
        memcpy(checker->most, checker->least, count * sizeof *checker->most);
        pair_check_block(checker, n, d, count);
    }
}

/* Every pair whose d is at most `reach`. */
static void run_pairs(struct pair_findings *findings, const struct kernel *unrolled,
                      struct pair_sweep sweep, int64_t reach)
{
    const struct spec *spec = sweep.reference->spec;
    struct octants *octants = memory_new(1, sizeof *octants);
    for (int zone = ZONE_DIAGONAL; zone >= ZONE_INSIDE; zone--) {
        octants_init(octants, unrolled, spec, sweep.zone = (enum zone)zone);
        if (octants->kernel.invalid)
            findings_note_fault(findings, FAULT_UNPROVED, (struct site){0});
        /* The very same steps need not be run twice. */
        for (int i = 0; i < OCTANT_COUNT; i++)
            sweep.results[i] = i && pair_source_of(spec)->is_same_in_all_octants &&
                                       octants->results[i] == octants->results[0]
                                   ? NO_VALUE
                                   : octants->results[i];
        sweep.kernel = &octants->kernel;
        sweep.chunks = reach;
        sweep.check_chunk = run_chunk;
        pair_sweep_run(findings, &sweep);
    }
    free(octants);
}

/* A region has the most negative code in every direction, so a site there may need its mirror
 * image. */
static struct pair pair_at(const struct spec *spec, struct site site)
{
    const struct pair pair = pair_in_octant(site.octant, site.n, site.d);
    const int64_t most = type_max(spec->input.type);
    return (struct pair){pair.y > most ? -pair.y : pair.y, pair.x > most ? -pair.x : pair.x};
}

/* Checks the origin, and sums the pairs that the generated test will draw. */
static void walk(struct verdict *verdict, const struct kernel *unrolled, enum type type)
{
    struct runner *runner = runner_new(unrolled, unrolled->results, 1);
    int64_t result = 0, *results = &result;
    runner_set_constant(runner, 1, 0);
    if (!runner_sweep(runner, &results, 0, 0, 1) || result != 0)
        verdict->fault = FAULT_INEXACT;
    uint32_t state = WALK_SEED;
    for (uint32_t i = 0; i < WALK_PAIRS && !verdict->fault; i++) {
        const struct pair pair = pair_draw(&state, type);
        runner_set_constant(runner, 1, pair.x);
        (void)runner_sweep(runner, &results, pair.y, 0, 1);
        verdict->walk_checksum += checksum_term(i, 1, (uint32_t)result);
    }
    runner_free(runner);
}

/* False if there is no proof for such a kernel. */
typedef bool prover(struct pair_findings *findings, struct verdict *verdict,
                    const struct kernel *unrolled, const struct pair_sweep *like);

static bool prove_wide_angle(struct pair_findings *findings, struct verdict *verdict,
                             const struct kernel *unrolled, const struct pair_sweep *like)
{
    return pair_reach(like->reference->spec) > SHORT_RUN &&
           prove_angle(findings, &verdict->fault_input, unrolled, like);
}

static bool prove_wide_length(struct pair_findings *findings, struct verdict *verdict,
                              const struct kernel *unrolled, const struct pair_sweep *like)
{
    const struct spec *spec = like->reference->spec;
    (void)verdict;
    if (pair_reach(spec) <= MOST_RUN)
        return false;
    run_pairs(findings, unrolled, *like, SHORT_RUN - 1);
    const bool is_proved = prove_length(findings, unrolled, like, SHORT_RUN);
    findings->results.hi =
        real_min(like->reference->hi, floor(pair_longest(spec) + findings->max_error));
    return is_proved;
}

static bool verify_pairs(struct verdict *verdict, const struct program *program,
                         const struct reference *reference, const struct verify_options *options,
                         prover *prove)
{
    const struct spec *spec = reference->spec;
    *verdict = (struct verdict){.inputs_checked = power_of_two(2 * type_bits(spec->input.type))};
    struct kernel *unrolled = memory_new(1, sizeof *unrolled);
    program_unroll(unrolled, program, ROLE_MAIN);
    const struct pair_sweep like = {.reference = reference, .options = options};
    struct pair_findings findings = {.max_error = -1};
    walk(verdict, unrolled, spec->input.type);
    verdict->is_bound = !verdict->fault && prove(&findings, verdict, unrolled, &like);
    if (!verdict->fault && !verdict->is_bound) {
        findings = (struct pair_findings){
            .fault = pair_reach(spec) > MOST_RUN ? FAULT_UNPROVED : FAULT_NONE, .max_error = -1};
        run_pairs(&findings, unrolled, like, i64_min(pair_reach(spec), MOST_RUN));
    }
    free(unrolled);
    verdict->fault = verdict->fault ? verdict->fault : findings.fault;
    verdict->fault_pair = pair_at(spec, findings.fault_at);
    verdict->worst_pair = pair_at(spec, findings.worst_at);
    verdict->output.max_error = findings.max_error;
    verdict->output.results = findings.results;
    verdict->calls_run = findings.calls;
    return !verdict->fault;
}

bool verify_angle(struct verdict *verdict, const struct program *program,
                  const struct reference *reference, const struct verify_options *options)
{
    return verify_pairs(verdict, program, reference, options, prove_wide_angle);
}

bool verify_length(struct verdict *verdict, const struct program *program,
                   const struct reference *reference, const struct verify_options *options)
{
    const bool holds = verify_pairs(verdict, program, reference, options, prove_wide_length);
    const struct pair at = verdict->fault_pair;
    if (pair_reach(reference->spec) <= MOST_RUN)
        verdict->fault_input = at.y * at.y + at.x * at.x;
    return holds;
}
