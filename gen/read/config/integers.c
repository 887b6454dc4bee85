/* What the domain means for the integers of a source. */
#include "read/config/demand.h"

#include <inttypes.h>

#include "base/memory.h"

static enum containment judge_limit(const struct spec *spec, struct demand *demand,
                                    struct span *box)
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
    int64_t codes[MAX_VARIABLES];
    for (int i = 0; i < spec->arity; i++)
        codes[i] = box[i].first;
    add_codes(&at, spec, codes);
    problem_set(reader->problem, STATUS_BAD_INPUT,
                limit->place.file ? limit->place : spec->output.function_place,
                "an integer here overflows at %s: it must be within %.0f to %.0f", at.data,
                ceil(limit->range.lo) + 0.0, floor(limit->range.hi));
    text_clear(&at);
    return problem_fix(reader->problem, "%s; or widen its type in the source%s",
                       !spec->lists_inputs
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
    const bool holds = read_limit_formula(&demand.formula, spec, reader, limit) &&
                       judge_demand(spec, &demand, box) == FITS;
    limit->is_unguarded = false;
    formula_clear(&demand.formula);
    return holds;
}

/* Whether a formula has a state whose range is yet to be found. */
static bool has_open_state(const struct spec *spec, const struct formula *formula)
{
    bool has = false;
    for (const struct node *node = formula->nodes; node <= formula_root(formula); node++) {
        if (node->kind != NODE_X || !spec_is_state(spec, node->input))
            continue;
        const int state = node->input - spec_input_count(spec);
        const struct constant *ends = spec->states[state].ends;
        has |= !ends[0].text || !ends[1].text ||
               !real_is_finite(bounds_most(spec->lowered.states[state].of_type));
    }
    return has;
}

/* An integer that may leave its range wraps, is told of, or is refused. `given` is the domain
 * before "auto". */
static bool check_limit(struct spec *spec, const struct reader *reader, struct source_limit *limit,
                        struct span given)
{
    struct demand demand = {.lo = limit->range.lo, .hi = limit->range.hi};
    struct span box[MAX_VARIABLES] = {{0, 0}};
    for (int i = 0; i < spec->arity; i++)
        box[i] = (struct span){spec->inputs[i].min, spec->inputs[i].max};
    const bool is_narrowed =
        !spec->lists_inputs && (given.first < box->first || given.last > box->last);
    if (!(is_narrowed && limit->kind == LIMIT_WRAPS) && plainly_holds(spec, reader, limit, box))
        return true;
    if (!read_limit_formula(&demand.formula, spec, reader, limit))
        return false;
    const struct place place = limit->place.file ? limit->place : spec->output.function_place;
    const bool is_open = has_open_state(spec, &demand.formula);
    if (limit->kind <= LIMIT_WRAPS && is_open) {
        spec->open_limits =
            memory_grow(spec->open_limits, spec->open_limit_count, sizeof *spec->open_limits);
        spec->open_limits[spec->open_limit_count++] =
            (struct open_limit){demand.formula, limit->range, place};
        return true;
    }
    const enum containment fit = is_open ? MAY_FIT : judge_limit(spec, &demand, box);
    if (limit->kind == LIMIT_WRAPS && fit != FITS)
        lowered_pass(&spec->lowered, limit);
    else if (limit->kind == LIMIT_WRAPS && !spec->lists_inputs &&
             ((given.first < box->first &&
               judge_limit(spec, &demand,
                           (struct span[MAX_VARIABLES]){{box->first - 1, box->first - 1}}) !=
                   FITS) ||
              (given.last > box->last &&
               judge_limit(spec, &demand,
                           (struct span[MAX_VARIABLES]){{box->last + 1, box->last + 1}}) != FITS)))
        warnings_add(reader->warnings, place,
                     "\"auto\" ends the domain where this integer starts to wrap; if it is meant "
                     "to wrap, give min and max");
    else if (limit->kind == LIMIT_ASSUMES && fit != FITS)
        lowered_remark(&spec->lowered,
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
    struct source_input inputs[MAX_VARIABLES];
    int64_t codes[MAX_VARIABLES];
    struct place place;
    struct text at = {0};
    for (int i = 0; i < spec->arity; i++) {
        const struct format *own = &spec->inputs[i];
        inputs[i] =
            (struct source_input){{own->min, own->max}, own->scale.value, own->offset.value};
    }
    if (spec->x_is_angle ||
        !lowered_find_rounding(&place, codes, &spec->lowered, inputs, spec->arity))
        return;
    add_codes(&at, spec, codes);
    warnings_add(reader->warnings, place.file ? place : spec->output.function_place,
                 "at %s, float rounding makes the source truncate to another integer than the "
                 "exact one, which fpgen gives; %s",
                 at.data,
                 spec->keeps_fraction
                     ? "that is not the result's own conversion, so \"truncate\" leaves it"
                     : "if this gives the result, \"truncate\": false keeps the fraction");
    text_clear(&at);
}

bool check_integers(struct spec *spec, const struct reader *reader, struct span given)
{
    const struct lowered_function *lowered = &spec->lowered;
    bool ok = true, wraps = false;
    for (size_t i = 0; i < lowered->limit_count && ok; i++) {
        ok = check_limit(spec, reader, lowered->limits[i], given);
        wraps |= lowered->limits[i]->is_passed;
    }
    ok = ok && (!wraps || read_source_formulas(spec, reader));
    if (ok && lowered->evaluator && !spec->state_count)
        warn_of_rounding(spec, reader);
    return ok;
}
