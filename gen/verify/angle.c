/*
 * The proof for atan2. All that follows the cut is run at each value of it, and compared with the
 * angles at both ends of the ratios that can give that value.
 */
#include "verify/pairs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/octant/unfuse.h"

enum { CHUNK_VALUES = 64 * PAIR_BLOCK };

struct angle_proof {
    struct octants octants;
    struct parts parts;
    struct kernel plain, tail;
    struct ratio_bounds bounds;
};

static void run_tail(struct pair_checker *checker, int64_t chunk)
{
    const struct pair_sweep *sweep = checker->sweep;
    const struct ratio_bounds *bounds = sweep->context;
    const int64_t start = bounds->values.first + chunk * CHUNK_VALUES,
                  last = i64_min(start + CHUNK_VALUES - 1, bounds->values.last);
    const double on_line = sweep->zone == ZONE_DIAGONAL;
    for (int64_t first = start; first <= last && !checker->findings.fault; first += PAIR_BLOCK) {
        const size_t count = (size_t)i64_min(PAIR_BLOCK, last - first + 1);
        for (size_t i = 0; i < count; i++) {
            const struct range ratio = sweep->zone == ZONE_INSIDE
                                           ? ratio_of_value(bounds, (double)first + (double)i)
                                           : (struct range){on_line, on_line};
            checker->least[i] = ratio.lo;
            checker->most[i] = ratio.hi;
        }
        pair_angles(checker->least, sweep->reference, count);
        pair_angles(checker->most, sweep->reference, count);
        pair_check_block(checker, first, 0, count);
    }
}

/* The premises: the octants share a cut, nothing after it uses the pair, and it follows the ratio.
 */
static bool check_premises(struct angle_proof *proof, struct pair_sweep *sweep,
                           const struct kernel *unrolled)
{
    const struct spec *spec = sweep->reference->spec;
    const struct octants *octants = &proof->octants;
    octants_init(&proof->octants, unrolled, spec, sweep->zone);
    kernel_init(&proof->tail, unrolled->target, true, TYPE_U32);
    proof->tail.tables = unrolled->tables;
    if (octants->cut == NO_VALUE ||
        !region_part(&proof->parts, &proof->tail, &octants->kernel, octants->cut))
        return false;
    for (int i = 0; i < OCTANT_COUNT; i++) {
        sweep->results[i] =
            octants->results[i] == NO_VALUE ? NO_VALUE : proof->parts.in_tail[octants->results[i]];
        if (sweep->results[i] == NO_VALUE && octants->results[i] != NO_VALUE)
            return false;
    }
    return ratio_bound(&proof->bounds, octants, &proof->parts, spec, 1) &&
           proof->bounds.values.first >= 0 && proof->bounds.values.last <= UINT32_MAX;
}

/* A long vector at about the angle of a value of the cut. */
static struct site site_near(const struct angle_proof *proof, const struct spec *spec,
                             struct site site)
{
    const int64_t d = type_max(spec->input.type);
    const struct range ratio = ratio_of_value(&proof->bounds, (double)site.n);
    return (struct site){site.octant,
                         proof->octants.zone == ZONE_INSIDE
                             ? (int64_t)round((ratio.lo + ratio.hi) / 2 * (double)d)
                         : proof->octants.zone == ZONE_AXIS ? 0
                                                            : d,
                         d};
}

bool prove_angle(struct pair_findings *findings, int64_t *fault_cut, const struct kernel *unrolled,
                 const struct pair_sweep *like)
{
    const struct spec *spec = like->reference->spec;
    struct angle_proof *proof = memory_new(1, sizeof *proof);
    unfuse(&proof->plain, unrolled);
    bool holds = !proof->plain.invalid;
    for (int zone = ZONE_DIAGONAL; zone >= ZONE_INSIDE && holds && !findings->fault; zone--) {
        struct pair_sweep sweep = {like->reference,         like->options,
                                   (enum zone)zone,         &proof->tail,
                                   .check_chunk = run_tail, .context = &proof->bounds};
        struct pair_findings found = {.max_error = -1};
        holds = check_premises(proof, &sweep, &proof->plain);
        if (!holds)
            break;
        sweep.chunks = (proof->bounds.values.last - proof->bounds.values.first) / CHUNK_VALUES + 1;
        pair_sweep_run(&found, &sweep);
        findings_note_error(findings, found.max_error, site_near(proof, spec, found.worst_at));
        findings_note_fault(findings, found.fault, site_near(proof, spec, found.fault_at));
        findings->results = range_union(findings->results, found.results);
        findings->calls += found.calls;
        *fault_cut = found.fault_at.n;
    }
    free(proof);
    return holds;
}
