/* What only the formula's values can tell of its domain. */
#include "read/config/demand.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"

enum { NOTABLE_RUN = 8 }; /* a run this many times shorter than the longest may still be wanted */

/* Of codes that fit. The last two have ended. */
struct runs {
    struct span latest, longest, second;
};

static int64_t steps_of(struct span run)
{
    return run.last - run.first;
}

static void end_run(struct runs *runs)
{
    const bool is_longest = steps_of(runs->latest) > steps_of(runs->longest);
    const struct span other = is_longest ? runs->longest : runs->latest;
    runs->second = steps_of(other) > steps_of(runs->second) ? other : runs->second;
    runs->longest = is_longest ? runs->latest : runs->longest;
}

static void find_runs(struct question *q, struct span codes, struct runs *runs)
{
    const struct span box[MAX_VARIABLES] = {codes};
    const enum containment fit = q->boxes > MOST_BOXES ? DOES_NOT_FIT : judge(q, box);
    const int64_t middle = codes.first + (codes.last - codes.first) / 2;
    if (fit == MAY_FIT) {
        find_runs(q, (struct span){codes.first, middle}, runs);
        find_runs(q, (struct span){middle + 1, codes.last}, runs);
    } else if (fit == FITS) {
        if (runs->latest.last + 1 != codes.first) {
            end_run(runs);
            runs->latest.first = codes.first;
        }
        runs->latest.last = codes.last;
    }
}

static void add_demand(struct question *q, struct demand demand)
{
    q->demands = memory_grow(q->demands, q->count, sizeof demand);
    q->demands[q->count++] = demand;
}

static struct demand demand_of_result(const struct spec *spec)
{
    return (struct demand){spec->output.formula, (double)spec->output.format.min,
                           (double)spec->output.format.max, true};
}

/* The question has the source's integers already. */
static bool find_domain(struct spec *spec, const struct reader *reader, struct question *q)
{
    const bool is_auto[] = {read_auto(reader, KEY_INPUT_MIN), read_auto(reader, KEY_INPUT_MAX)};
    const enum key key = is_auto[0] ? KEY_INPUT_MIN : KEY_INPUT_MAX;
    if (!is_auto[0] && !is_auto[1])
        return true;
    if (spec->kind != KIND_FORMULA || spec->period || spec->output.format.period)
        return refuse_key(reader, key,
                          "can be \"auto\" only for a formula with no period and no where",
                          "give the code, or remove it");
    add_demand(q, demand_of_result(spec));
    for (const struct node *node = spec->output.formula.nodes;
         node <= formula_root(&spec->output.formula); node++) {
        const struct points *points = node->kind == NODE_CALL && node->has_x
                                          ? &curve_of(node->callable)->points
                                          : &(struct points){0};
        if (points->count)
            add_demand(q, (struct demand){formula_part(&spec->output.formula, node->operand[0]),
                                          mpq_get_d(points->item[0].x),
                                          mpq_get_d(points->item[points->count - 1].x), false});
    }
    struct runs runs = {.latest = {spec->input.min, spec->input.min - 1}};
    find_runs(q, (struct span){spec->input.min, spec->input.max}, &runs);
    end_run(&runs);
    if (q->boxes > MOST_BOXES || !steps_of(runs.longest))
        return refuse_key(
            reader, key,
            q->boxes > MOST_BOXES
                ? "is \"auto\", but the function is too irregular for that"
                : "is \"auto\", but no two neighbouring codes give results in the output's range",
            "check both scales, or give the code");
    spec->input.min = is_auto[0] ? runs.longest.first : spec->input.min;
    spec->input.max = is_auto[1] ? runs.longest.last : spec->input.max;
    if (steps_of(runs.second) * NOTABLE_RUN >= steps_of(runs.longest) &&
        (runs.second.last < spec->input.min || runs.second.first > spec->input.max))
        warnings_add(reader->warnings, reader->entries[key].place,
                     "\"auto\" leaves out codes %" PRId64 " to %" PRId64
                     ", which have results too, because a code on the way there has none that fits "
                     "the output. "
                     "To keep them, widen the output; or give min and max, with output.saturate or "
                     "\"where\"",
                     runs.second.first, runs.second.last);
    return true;
}

/* An angle that stays within its turn is an ordinary result. */
static bool settle_wrap(struct spec *spec, const struct reader *reader)
{
    struct demand demand = demand_of_result(spec);
    if (spec->kind != KIND_FORMULA || !spec->output.format.period ||
        judge_all(&(struct question){spec, &demand, 1, 0},
                  (struct span[MAX_VARIABLES]){{spec->input.min, spec->input.max}}) == FITS)
        return true;
    spec->monotonic &= reader->entries[KEY_MONOTONIC].text != NULL;
    return spec_compose(spec) ||
           refuse_key(
               reader, KEY_OUTPUT_PERIOD,
               "makes this angle wrap, which cannot go with monotonic, array_name or input.period",
               "remove that key, or give output.scale");
}

bool read_domain(struct spec *spec, const struct reader *reader)
{
    struct lowered_function *lowered = &spec->lowered;
    const struct span given = {spec->input.min, spec->input.max};
    const bool is_auto = read_auto(reader, KEY_INPUT_MIN) || read_auto(reader, KEY_INPUT_MAX);
    struct question q = {.spec = spec};
    bool ok = true;
    for (size_t i = 0; i < lowered->limit_count && ok && is_auto; i++) {
        const struct source_limit *limit = lowered->limits[i];
        struct demand demand = {.lo = limit->range.lo, .hi = limit->range.hi};
        if (limit->kind <= LIMIT_WRAPS &&
            (ok = read_limit_formula(&demand.formula, spec, reader, limit)))
            add_demand(&q, demand);
    }
    const size_t owned = q.count;
    ok = ok && find_domain(spec, reader, &q);
    for (size_t i = 0; i < owned; i++)
        formula_clear(&q.demands[i].formula);
    free(q.demands);
    return ok && check_integers(spec, reader, given) && settle_wrap(spec, reader);
}
