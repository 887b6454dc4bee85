#include "solve/user_points.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "kernel/run.h"

enum {
    GRID = 1024
}; /* parts of the domain, on each of which a curve's argument is taken to be monotone */

struct curve_call {
    const struct reference *reference;
    const struct curve *curve;
    struct formula argument;
    struct formula changed; /* the formula with a number in place of the call */
    mpq_ptr number;
    struct user_points *points;
};

/* To the nearest, as an argument is, so that a point at an end of the domain is within it. */
static double x_of(const struct point *point)
{
    mpfr_t x;
    mpfr_init2(x, DBL_MANT_DIG);
    mpfr_set_q(x, point->x, MPFR_RNDN);
    const double nearest = mpfr_get_d(x, MPFR_RNDN);
    mpfr_clear(x);
    return nearest;
}

static double argument_at(const struct curve_call *call, double code)
{
    return formula_estimate(&call->argument, spec_x(call->reference->spec, code));
}

static double output_at(const struct reference *reference, const struct formula *formula,
                        double code)
{
    const struct spec *spec = reference->spec;
    const double output =
        formula_estimate(formula, spec_x(spec, code)) * spec->output.format.scale.value +
        spec->output.format.offset.value;
    return real_is_nan(output) ? output : real_clamp(output, reference->lo, reference->hi);
}

/* Adds the point, given two codes whose arguments lie on either side of it. */
static void add_point(const struct curve_call *call, const struct point *point, struct span codes,
                      double from, double to)
{
    const struct reference *reference = call->reference;
    const double x = x_of(point);
    while (codes.last - codes.first > 1) {
        const int64_t middle = codes.first + (codes.last - codes.first) / 2;
        const double value = argument_at(call, (double)middle);
        const bool is_before = from != x && (value < x) == (from < x);
        *(is_before ? &codes.first : &codes.last) = middle;
        *(is_before ? &from : &to) = value;
    }
    const double input = (double)codes.first + (to == from ? 0 : (x - from) / (to - from));
    mpq_set(call->number, point->y);
    const double output = output_at(reference, &call->changed, input);
    const double miss = output_at(reference, &reference->spec->output.formula, input) - output;
    /* Across a pole or a jump, the argument only seems to pass the point. */
    if (!(fabs(argument_at(call, input) - x) <= fabs(to - from) / 4) || real_is_nan(miss))
        return;
    struct user_points *points = call->points;
    points->item = memory_grow(points->item, points->count, sizeof *points->item);
    points->item[points->count++] = (struct user_point){input, output, miss, point};
}

static size_t first_point_from(const struct points *points, double x)
{
    size_t lo = 0, hi = points->count;
    while (lo < hi) {
        const size_t middle = (lo + hi) / 2;
        if (x_of(&points->item[middle]) < x)
            lo = middle + 1;
        else
            hi = middle;
    }
    return lo;
}

static void add_user_points(const struct curve_call *call)
{
    const struct format *input = &call->reference->spec->input;
    const struct points *points = &call->curve->points;
    const int64_t length = input->max - input->min, parts = i64_min(length, GRID);
    double from = argument_at(call, (double)input->min);
    for (int64_t part = 0; part < parts; part++) {
        const struct span codes = {input->min + length * part / parts,
                                   input->min + length * (part + 1) / parts};
        const double to = argument_at(call, (double)codes.last);
        for (size_t i = first_point_from(points, real_min(from, to));
             !real_is_nan(from + to) && i < points->count; i++) {
            const double x = x_of(&points->item[i]);
            if (x > real_max(from, to))
                break;
            if (x != from || !part)
                add_point(call, &points->item[i], codes, from, to);
        }
        from = to;
    }
}

static void measure(struct user_points *points, const struct reference *reference,
                    const struct program *program)
{
    struct kernel *kernel = memory_new(1, sizeof *kernel);
    program_unroll(kernel, program, ROLE_MAIN);
    struct runner *runner = runner_new(kernel, kernel->results, 1);
    for (const struct user_point *placed = points->item;
         placed && placed < points->item + points->count; placed++) {
        const int64_t code = i64_min((int64_t)floor(placed->input), reference->spec->input.max - 1);
        int64_t results[2] = {0}, *out = results;
        (void)runner_sweep(runner, &out, code, 1, 2);
        const double before = (double)results[0] - reference_value(reference, 0, code),
                     after = (double)results[1] - reference_value(reference, 0, code + 1);
        const double distance =
            fabs(before + (after - before) * (placed->input - (double)code) + placed->miss);
        if (!points->farthest || distance > points->distance) {
            points->farthest = placed;
            points->distance = distance;
        }
    }
    runner_free(runner);
    free(kernel);
}

struct user_points user_points_find(const struct reference *reference,
                                    const struct program *program)
{
    const struct formula *formula = &reference->spec->output.formula;
    struct user_points points = {0};
    for (int i = 0; i < formula->count && !program->stages; i++) {
        const struct node *node = &formula->nodes[i];
        if (node->kind != NODE_CALL || !node->has_x)
            continue;
        struct curve_call call = {reference,
                                  curve_of(node->callable),
                                  formula_part(formula, node->operand[0]),
                                  *formula,
                                  NULL,
                                  &points};
        call.changed.nodes = memory_copy(formula->nodes, (size_t)formula->count, sizeof *node);
        call.changed.nodes[i].kind = NODE_NUMBER;
        call.number = call.changed.nodes[i].number;
        mpq_init(call.number);
        if (call.curve->points.count)
            add_user_points(&call);
        mpq_clear(call.number);
        free(call.changed.nodes);
    }
    measure(&points, reference, program);
    return points;
}
