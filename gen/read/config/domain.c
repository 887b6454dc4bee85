/* What only the formula's values can tell of its domain. Boxes of codes are halved until each is
 * clear. */
#include "read/config/document.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/series.h"

enum {
    MOST_BOXES = 100000, /* for one question: a second or so */
    NOTABLE_RUN = 8,     /* a run this many times shorter than the longest may still be wanted */
};

/* From best to worst. */
enum fit { FITS, MAY_FIT, DOES_NOT_FIT };

/* A formula whose value must lie within two limits. */
struct demand {
    struct formula formula;
    double lo, hi;
    bool is_result; /* the limits are output codes, and it must have a value */
};

struct question {
    const struct spec *spec;
    struct demand *demands;
    size_t count;
    long boxes;
};

static enum enclosure enclose(struct series *y, const struct spec *spec,
                              const struct formula *formula, const struct span *box)
{
    struct series x[CONFIG_MAX_INPUTS];
    mpfi_t constant;
    mpfi_init2(constant, series_precision(y));
    for (int i = 0; i < spec->arity; i++) {
        series_init(&x[i], series_precision(y));
        mpfi_interv_d(x[i].term[0], (double)box[i].first, (double)box[i].last);
        interval_set_constant(constant, &spec_input(spec, i)->offset);
        mpfi_sub(x[i].term[0], x[i].term[0], constant);
        interval_set_constant(constant, &spec_input(spec, i)->scale);
        mpfi_div(x[i].term[0], x[i].term[0], constant);
        interval_settle(x[i].term[0]);
        if (spec->x_is_angle)
            mpfi_interv_d(x[i].term[0], 0, nextafter(2 * M_PI, 7));
    }
    const enum enclosure status = formula_enclose_loosely(y, formula, x);
    for (int i = 0; i < spec->arity; i++)
        series_clear(&x[i]);
    mpfi_clear(constant);
    return status;
}

static int widest_of(const struct spec *spec, const struct span *box)
{
    int widest = 0;
    for (int i = 1; i < spec->arity; i++)
        widest = box[i].last - box[i].first > box[widest].last - box[widest].first ? i : widest;
    return widest;
}

/* A single code is never left in doubt. */
static enum fit judge_demand(const struct spec *spec, const struct demand *demand,
                             const struct span *box)
{
    const int widest = widest_of(spec, box);
    const bool is_point = box[widest].first == box[widest].last;
    struct series y;
    series_init(&y, is_point ? FORMULA_LAST_PRECISION : FORMULA_FIRST_PRECISION);
    const enum enclosure status = enclose(&y, spec, &demand->formula, box);
    const double scale = demand->is_result ? spec->output.scale.value : 1,
                 offset = demand->is_result ? spec->output.offset.value : 0;
    const double a = mpfr_get_d(&y.term[0]->left, MPFR_RNDN) * scale + offset,
                 b = mpfr_get_d(&y.term[0]->right, MPFR_RNDN) * scale + offset;
    series_clear(&y);
    /* For the rounding of those doubles. */
    const double lo = demand->lo - 0x1p-44 * fabs(demand->lo) - 0x1p-40,
                 hi = demand->hi + 0x1p-44 * fabs(demand->hi) + 0x1p-40;
    if (status != ENCLOSURE_OK)
        return status == ENCLOSURE_UNSURE && !is_point ? MAY_FIT
               : demand->is_result                     ? DOES_NOT_FIT
                                                       : FITS;
    if (real_min(a, b) >= lo && real_max(a, b) <= hi)
        return FITS;
    return is_point || real_min(a, b) > hi || real_max(a, b) < lo ? DOES_NOT_FIT : MAY_FIT;
}

static enum fit judge(struct question *q, const struct span *box)
{
    enum fit fit = FITS;
    q->boxes++;
    for (size_t i = 0; i < q->count && fit != DOES_NOT_FIT; i++) {
        const enum fit own = judge_demand(q->spec, &q->demands[i], box);
        fit = own > fit ? own : fit;
    }
    return fit;
}

/* On DOES_NOT_FIT, the box has become a part of itself that shows it. */
static enum fit judge_all(struct question *q, struct span *box)
{
    enum fit fit = judge(q, box);
    if (fit != MAY_FIT || q->boxes > MOST_BOXES)
        return fit;
    struct span *cut = &box[widest_of(q->spec, box)];
    const struct span whole = *cut;
    const int64_t middle = whole.first + (whole.last - whole.first) / 2;
    *cut = (struct span){whole.first, middle};
    if ((fit = judge_all(q, box)) == FITS) {
        *cut = (struct span){middle + 1, whole.last};
        fit = judge_all(q, box);
    }
    *cut = fit == FITS ? whole : *cut;
    return fit;
}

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
    const struct span box[CONFIG_MAX_INPUTS] = {codes};
    const enum fit fit = q->boxes > MOST_BOXES ? DOES_NOT_FIT : judge(q, box);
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
    return (struct demand){spec->formula, (double)spec->output.min, (double)spec->output.max, true};
}

/* The question has the source's integers already. */
static bool find_domain(struct spec *spec, const struct reader *reader, struct question *q)
{
    const bool is_auto[] = {read_auto(reader, KEY_INPUT_MIN), read_auto(reader, KEY_INPUT_MAX)};
    const enum key key = is_auto[0] ? KEY_INPUT_MIN : KEY_INPUT_MAX;
    if (!is_auto[0] && !is_auto[1])
        return true;
    if (spec->kind != KIND_FORMULA || spec->period || spec->output_period)
        return refuse_key(reader, key,
                          "can be \"auto\" only for a formula with no period and no where",
                          "give the code, or remove it");
    add_demand(q, demand_of_result(spec));
    for (const struct node *node = spec->formula.nodes; node <= formula_root(&spec->formula);
         node++) {
        const struct points *points = node->kind == NODE_CALL && node->has_x
                                          ? &curve_of(node->callable)->points
                                          : &(struct points){0};
        if (points->count)
            add_demand(q, (struct demand){formula_part(&spec->formula, node->operand[0]),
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
                     ", which have results too; to keep them, give min and max, and leave out "
                     "the gaps with \"where\"",
                     runs.second.first, runs.second.last);
    return true;
}

static enum fit judge_limit(const struct spec *spec, struct demand *demand, struct span *box)
{
    return judge_all(&(struct question){spec, demand, 1, 0}, box);
}

static void add_codes(struct text *text, const struct spec *spec, const int64_t *codes)
{
    for (int i = 0; i < spec->arity; i++)
        text_printf(text, "%scode %" PRId64 " of %s", i ? ", " : "", codes[i],
                    spec_input_name(spec, i));
}

static bool refuse_overflow(const struct spec *spec, const struct reader *reader,
                            const struct source_limit *limit, const struct span *box)
{
    struct text at = {0};
    int64_t codes[CONFIG_MAX_INPUTS];
    for (int i = 0; i < spec->arity; i++)
        codes[i] = box[i].first;
    add_codes(&at, spec, codes);
    problem_set(reader->problem, STATUS_BAD_INPUT,
                limit->place.file ? limit->place : spec->function_place,
                "an integer here overflows at %s: it must be within %.0f to %.0f", at.data,
                ceil(limit->range.lo) + 0.0, floor(limit->range.hi));
    text_clear(&at);
    return problem_fix(reader->problem, "%s; or widen its type in the source%s",
                       spec->arity == 1
                           ? "set input.min and input.max to \"auto\", or to the codes that occur"
                           : "narrow an input's min or max",
                       limit->range.hi == INT16_MAX && !reader->entries[KEY_INT_BITS].text
                           ? "; or if it is an `int` of 32 bits, set \"int_bits\": 32"
                           : "");
}

/* Most limits hold at a glance, and then the long condition under which they count is not needed.
 */
static bool plainly_holds(struct spec *spec, const struct reader *reader,
                          struct source_limit *limit, const struct span *box)
{
    struct demand demand = {.lo = limit->range.lo, .hi = limit->range.hi};
    limit->is_unguarded = true;
    const bool holds = read_source_formula(&demand.formula, spec, reader, limit) &&
                       judge_demand(spec, &demand, box) == FITS;
    limit->is_unguarded = false;
    formula_clear(&demand.formula);
    return holds;
}

/* An integer that may leave its range wraps, is told of, or is refused. `given` is the domain
 * before "auto". */
static bool check_limit(struct spec *spec, const struct reader *reader, struct source_limit *limit,
                        struct span given)
{
    struct demand demand = {.lo = limit->range.lo, .hi = limit->range.hi};
    struct span box[CONFIG_MAX_INPUTS] = {{0, 0}};
    for (int i = 0; i < spec->arity; i++)
        box[i] = (struct span){spec_input(spec, i)->min, spec_input(spec, i)->max};
    const bool is_narrowed =
        spec->arity == 1 && (given.first < box->first || given.last > box->last);
    if (!(is_narrowed && limit->kind == LIMIT_WRAPS) && plainly_holds(spec, reader, limit, box))
        return true;
    if (!read_source_formula(&demand.formula, spec, reader, limit))
        return false;
    const enum fit fit = judge_limit(spec, &demand, box);
    const struct place place = limit->place.file ? limit->place : spec->function_place;
    if (limit->kind == LIMIT_WRAPS && fit != FITS)
        transcript_pass(&spec->transcript, limit);
    else if (limit->kind == LIMIT_WRAPS && spec->arity == 1 &&
             ((given.first < box->first &&
               judge_limit(spec, &demand,
                           (struct span[CONFIG_MAX_INPUTS]){{box->first - 1, box->first - 1}}) !=
                   FITS) ||
              (given.last > box->last && judge_limit(spec, &demand,
                                                     (struct span[CONFIG_MAX_INPUTS]){
                                                         {box->last + 1, box->last + 1}}) != FITS)))
        warnings_add(reader->warnings, place,
                     "\"auto\" ends the domain where this integer starts to wrap; if it is meant "
                     "to wrap, give min and max");
    else if (limit->kind == LIMIT_ASSUMES && fit != FITS)
        transcript_remark(&spec->transcript,
                          (struct source_remark){REMARK_ASSUMPTION, limit->words, limit->place});
    else if (limit->kind == LIMIT_WARNS && fit != FITS)
        warnings_add(reader->warnings, place, "%s", limit->words);
    else if (fit == MAY_FIT)
        warnings_add(reader->warnings, place,
                     "fpgen cannot prove that this integer stays within %.0f to %.0f; it is "
                     "computed as if it never overflows",
                     demand.lo, demand.hi);
    formula_clear(&demand.formula);
    return limit->kind != LIMIT_REFUSES || fit != DOES_NOT_FIT ||
           refuse_overflow(spec, reader, limit, box);
}

static void warn_of_rounding(struct spec *spec, const struct reader *reader)
{
    struct source_input inputs[CONFIG_MAX_INPUTS];
    int64_t codes[CONFIG_MAX_INPUTS];
    struct place place;
    struct text at = {0};
    for (int i = 0; i < spec->arity; i++) {
        const struct format *own = spec_input(spec, i);
        inputs[i] =
            (struct source_input){{own->min, own->max}, own->scale.value, own->offset.value};
    }
    if (spec->x_is_angle ||
        !transcript_find_rounding(&place, codes, &spec->transcript, inputs, spec->arity))
        return;
    add_codes(&at, spec, codes);
    warnings_add(reader->warnings, place.file ? place : spec->function_place,
                 "at %s, float rounding makes the source truncate to another integer than the "
                 "exact one, which fpgen gives; %s",
                 at.data,
                 spec->keeps_fraction
                     ? "that is not the result's own conversion, so \"truncate\" leaves it"
                     : "if this gives the result, \"truncate\": false keeps the fraction");
    text_clear(&at);
}

/* An angle that stays within its turn is an ordinary result. */
static bool settle_wrap(struct spec *spec, const struct reader *reader)
{
    struct demand demand = demand_of_result(spec);
    if (spec->kind != KIND_FORMULA || !spec->output_period ||
        judge_all(&(struct question){spec, &demand, 1, 0},
                  (struct span[CONFIG_MAX_INPUTS]){{spec->input.min, spec->input.max}}) == FITS)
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
    struct transcript *transcript = &spec->transcript;
    const struct span given = {spec->input.min, spec->input.max};
    const bool is_auto = read_auto(reader, KEY_INPUT_MIN) || read_auto(reader, KEY_INPUT_MAX);
    struct question q = {.spec = spec};
    bool ok = true, wraps = false;
    for (size_t i = 0; i < transcript->limit_count && ok && is_auto; i++) {
        const struct source_limit *limit = transcript->limits[i];
        struct demand demand = {.lo = limit->range.lo, .hi = limit->range.hi};
        if (limit->kind <= LIMIT_WRAPS &&
            (ok = read_source_formula(&demand.formula, spec, reader, limit)))
            add_demand(&q, demand);
    }
    const size_t owned = q.count;
    ok = ok && find_domain(spec, reader, &q);
    for (size_t i = 0; i < owned; i++)
        formula_clear(&q.demands[i].formula);
    free(q.demands);
    for (size_t i = 0; i < transcript->limit_count && ok; i++) {
        ok = check_limit(spec, reader, transcript->limits[i], given);
        wraps |= transcript->limits[i]->is_passed;
    }
    if (ok && wraps) {
        formula_clear(&spec->formula);
        ok = read_source_formula(&spec->formula, spec, reader, NULL);
    }
    if (ok && transcript->evaluator)
        warn_of_rounding(spec, reader);
    return ok && settle_wrap(spec, reader);
}
