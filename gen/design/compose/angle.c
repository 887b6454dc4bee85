#include "design/compose/angle.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "design/compose/fused.h"
#include "design/compose/inner.h"
#include "design/compose/ratio.h"
#include "kernel/octant/ratio_bound.h"

enum {
    BIT_CHOICES =
        4, /* of the ratio, from the least that may serve; past these it has no error left */
    MOST_SEARCHES = 3, /* for the polynomial, once one has succeeded; each takes a second or two */
    THINNING = 61, /* of the proof's spans, for an estimate; a prime, so as to meet every seed */
    MOST_CHOICES = RATIO_METHOD_COUNT * BIT_CHOICES,
};

/*
 * A polynomial must meet the axis and the diagonal exactly, which tuning cannot do when it may be
 * out by very many codes elsewhere. From this error on, it counts in steps of several codes.
 */
#define LEAST_STEPPED_ERROR 64
#define STEPS_IN_ERROR 4 /* so that rounding to a step takes an eighth of the error at most */
/* The polynomial needs at least this share of the spare error. */
#define LEAST_SHARE 0.15
/* What an estimate of the ratio's error may have missed, as a share of it, and more for each
 * failure. */
#define UNSEEN_SHARE 0.02
#define CAUTION_PER_FAILURE 0.05
/* About what the polynomial costs more for each halving of its share; from the shipped example. */
#define PRICE_OF_A_BIT ((struct price){1, 16})

/* All that comes before the polynomial. */
struct angle_choice {
    struct ratio_request request;
    struct ratio_bounds inside;
    struct span axis, diagonal; /* the ratio's values there */
    double spare;               /* the error that is left, in LSB */
    double rank;
};

struct angle_draft {
    struct program *program;
    struct folded folded;
    int ratio;
};

static struct angle_draft begin(const struct ratio_request *request)
{
    struct angle_draft draft = {.program = outer_begin(request->spec)};
    struct kernel *kernel = draft.program->main;
    draft.folded = folding_build(kernel, request->spec, FOLD_AND_UNDO);
    draft.ratio = ratio_build(draft.program, &draft.folded, request);
    if (draft.ratio != NO_VALUE && !kernel->invalid) {
        struct step *step = &kernel->steps[build_name(kernel, draft.ratio, "ratio", NULL)];
        step->is_cut = true;
        kernel->results[0] = draft.ratio;
    }
    kernel->invalid |= draft.ratio == NO_VALUE;
    return draft;
}

static bool measure(struct angle_choice *choice, const struct program *program)
{
    const struct spec *spec = choice->request.spec;
    struct {
        struct kernel unrolled, tail;
        struct octants octants;
        struct parts parts;
    } *room = memory_new(1, sizeof *room);
    program_unroll(&room->unrolled, program, ROLE_MAIN);
    bool ok = true;
    for (int zone = ZONE_DIAGONAL; zone >= ZONE_INSIDE && ok; zone--) {
        octants_init(&room->octants, &room->unrolled, spec, (enum zone)zone);
        kernel_init(&room->tail, spec->target, true, TYPE_U32);
        ok = room->octants.cut != NO_VALUE &&
             region_part(&room->parts, &room->tail, &room->octants.kernel, room->octants.cut) &&
             ratio_bound(&choice->inside, &room->octants, &room->parts, spec,
                         pair_reach(spec) > bit(16) ? THINNING : 1);
        if (zone != ZONE_INSIDE)
            *(zone == ZONE_AXIS ? &choice->axis : &choice->diagonal) = choice->inside.values;
    }
    free(room);
    return ok;
}

/* The most that the doubt about the ratio moves the angle, in radians. */
static double doubt_of(const struct ratio_bounds *bounds)
{
    const double start = (bounds->start.hi - bounds->start.lo) / 2,
                 gain = (bounds->gain.hi - bounds->gain.lo) / 2;
    /* The top of (start + gain r) / (1 + r^2). */
    return (start + sqrt(start * start + gain * gain)) / 2 / bounds->gain.lo;
}

static bool choice_init(struct angle_choice *choice, const struct ratio_request *request)
{
    const struct spec *spec = request->spec;
    const struct angle_draft draft = begin(request);
    *choice =
        (struct angle_choice){.request = *request, .rank = score_of_program(spec, draft.program)};
    const bool ok = real_is_finite(choice->rank) && measure(choice, draft.program);
    program_free(draft.program);
    const double caution =
                     1 + UNSEEN_SHARE + CAUTION_PER_FAILURE * request->options->failures.count,
                 all = least_limit(&spec->output) - 0.5;
    choice->spare = ok ? all - folding_guard(spec).loss -
                             caution * doubt_of(&choice->inside) * spec->output.format.scale.value
                       : 0;
    if (choice->spare <= LEAST_SHARE * all)
        return false;
    /* The halvings of the polynomial's share, to a quarter and with no call of libm. */
    const double halvings =
        real_bit_length(all * all * all * all /
                        (choice->spare * choice->spare * choice->spare * choice->spare)) /
        4.0;
    choice->rank += score_of(spec, PRICE_OF_A_BIT) * halvings;
    return true;
}

static int compare_choices(const void *a, const void *b)
{
    const struct angle_choice *x = a, *y = b;
    if (x->rank != y->rank)
        return x->rank < y->rank ? -1 : 1;
    return x->request.method != y->request.method ? (int)x->request.method - (int)y->request.method
                                                  : x->request.bits - y->request.bits;
}

/* In codes. A diagonal that must be exact is a whole number of steps. */
/* A fused design takes over a second, whatever the effort. */
#define LEAST_FUSED_EFFORT 0.1

static int64_t step_of(const struct angle_choice *choice)
{
    const struct spec *spec = choice->request.spec;
    if (choice->spare < LEAST_STEPPED_ERROR || folding_guard(spec).bits)
        return 1;
    int64_t step = (int64_t)real_min(choice->spare / STEPS_IN_ERROR, pair_turn(spec) / 8);
    if (!pair_is_exact_on_diagonal(spec) || is_power_of_two(spec->output.format.period))
        return bit(int_max(0, bit_length((uint64_t)step) - 1));
    while (spec->output.format.period / 8 % step)
        step--;
    return step;
}

/* The first octant's angle in steps, from the ratio's value. */
static struct program *design_arctangent(const struct angle_choice *choice,
                                         int64_t table_bytes_taken)
{
    const struct spec *spec = choice->request.spec;
    const struct ratio_bounds *bounds = &choice->inside;
    const double step = (double)step_of(choice), guard = power_of_two(folding_guard(spec).bits),
                 unit = guard / step, eighth = pair_turn(spec) / 8 * guard / step,
                 half = floor(unit / 2);
    struct inner inner = {
        .domain = {0, i64_max(bounds->values.last, choice->diagonal.last)},
        .max_error = 0.5 / step + choice->spare * unit,
        .table_bytes_taken = table_bytes_taken,
        .pins = {{{choice->axis, (int64_t)half}, {choice->diagonal, (int64_t)eighth}},
                 1 + pair_is_exact_on_diagonal(spec)}};
    inner.range =
        (struct span){(int64_t)half,
                      (int64_t)(half + real_min(eighth + 2 * inner.max_error + 2, 2 * eighth - 1))};
    inner.function = (struct inner_function){NODE_ATAN,
                                             spec->output.format.scale.value * unit,
                                             half,
                                             {1, -(bounds->start.lo + bounds->start.hi) / 2},
                                             {0, (bounds->gain.lo + bounds->gain.hi) / 2}};
    return inner_design(&inner, spec, choice->request.options);
}

static void offer_choice(struct best *best, const struct angle_choice *choice,
                         const struct reference *reference)
{
    const struct spec *spec = reference->spec;
    const struct angle_draft draft = begin(&choice->request);
    struct program *arctangent =
        design_arctangent(choice, (int64_t)tables_bytes(&draft.program->tables, spec->target));
    if (!arctangent) {
        program_free(draft.program);
        return;
    }
    const int64_t step = step_of(choice);
    struct kernel *kernel = draft.program->main;
    const char *meaning = "`$y` is the arctangent of `$in`: the angle within the first octant";
    meaning = step == 1 ? program_keep(draft.program, "%s.", meaning)
                        : program_keep(draft.program, "%s, in steps of %" PRId64 " codes.", meaning,
                                       step);
    const int steps =
        program_embed(draft.program, arctangent, &draft.ratio,
                      (struct part){step == 1 ? "angle" : "steps", meaning, .prefix = ""});
    const int angle =
        step == 1
            ? steps
            : build_name(kernel,
                         build_multiply(kernel, steps, build_constant(kernel, step), ANY_RANGE),
                         "angle", NULL);
    outer_finish(draft.program, spec,
                 (const int[]){folding_undo(kernel, &draft.folded, angle, reference)},
                 "%s for the ratio, then %.*s for the angle", ratio_words(choice->request.method),
                 (int)strcspn(arctangent->outline, ","), arctangent->outline);
    best_offer(best, draft.program, spec);
    program_free(arctangent);
}

/* A line, which is the least that follows the ratio. */
static struct price least_polynomial(const struct spec *spec)
{
    return price_add(spec->target->widening[0].each, spec->target->add[0]);
}

void angle_offer(struct best *best, const struct reference *reference,
                 const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    struct seeds seeds = {0};
    struct angle_choice choices[MOST_CHOICES];
    size_t count = 0;
    const int least = int_max(
        2, real_bit_length(spec->output.format.scale.value / spare_error(&spec->output) / 2));
    for (int method = 0; method < RATIO_METHOD_COUNT; method++)
        for (int bits = least; bits < least + BIT_CHOICES && bits <= 32; bits++)
            count += choice_init(
                &choices[count],
                &(struct ratio_request){spec, options, &seeds, (enum ratio_method)method, bits});
    qsort(choices, count, sizeof *choices, compare_choices);
    /* It would come out the same again, so it is left out after a failure. */
    for (int bits = least;
         bits <= least + 1 && !options->failures.count && options->effort >= LEAST_FUSED_EFFORT;
         bits++)
        fused_offer(best, reference, bits);
    /* A loop is so unlike the rest that its rank says little, so each has its own count. */
    int tried[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const bool is_loop = choices[i].request.method == RATIO_BY_DIGITS;
        if (choices[i].rank + score_of(spec, least_polynomial(spec)) < best->score &&
            tried[is_loop]++ < (best->program ? MOST_SEARCHES - is_loop : 2 * MOST_SEARCHES))
            offer_choice(best, &choices[i], reference);
    }
    seeds_clear(&seeds);
}
