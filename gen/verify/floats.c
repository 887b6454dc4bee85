#include "verify/floats.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"
#include "kernel/evaluate.h"

enum {
    MOST_CODES = 65536, /* that are tried; a wider domain is tried on a spread */
    CHECKED_CODES = 4096,
    DRAWN_TUPLES = 1024,
    NEIGHBOURS = 2, /* floats on each side of a tie */
};

#define DOUBLE_ROUNDING 0x1p-48 /* of the check itself, as a share of its terms */

static bool gives_nearest(const struct conversion *own, float value)
{
    const struct float_coding *coding = &own->coding;
    const double first = (double)coding->codes.first, last = (double)coding->codes.last,
                 scaled = value * coding->scale;
    int64_t code = 0;
    if (!evaluate_kernel(&code, &own->function.kernel, (int64_t[]){float_bits(value)}) ||
        !span_holds(coding->codes, code))
        return false;
    if (real_is_nan(value))
        return code == coding->codes.first;
    if (coding->period && !real_is_finite(value))
        return true;
    const double size =
        coding->period ? fabs(scaled)
                       : real_min(fabs(scaled), fabs(first) + fabs(last) + fabs(coding->offset));
    const double error =
        coding->period ? remainder((double)code - scaled - coding->offset, (double)coding->period)
                       : (double)code - real_clamp(scaled + coding->offset, first, last);
    return fabs(error) <= 0.5 + own->margin.absolute + own->margin.relative * size +
                              DOUBLE_ROUNDING * (size + fabs(coding->offset));
}

static bool gives_value(const struct conversion *own, int64_t code)
{
    const double size = (double)code - own->coding.offset;
    int64_t bits = 0;
    if (!evaluate_kernel(&bits, &own->function.kernel, &code))
        return false;
    const double value = float_of_rank((int32_t)(bits & INT32_MAX) * (bits >> 31 ? -1 : 1));
    return fabs(value * own->coding.scale - size) <= 2 * own->margin.absolute +
                                                         own->margin.relative * fabs(size) +
                                                         DOUBLE_ROUNDING * fabs(own->coding.offset);
}

static bool holds_at(const struct conversion *own, int64_t code)
{
    bool holds = !own->is_result || gives_value(own, code);
    for (int half = -1; half <= 1 && !own->is_result; half++) {
        const int32_t rank = float_rank(
            (float)(((double)code + half / 2.0 - own->coding.offset) / own->coding.scale));
        for (int step = -NEIGHBOURS; step <= NEIGHBOURS; step++)
            holds &= gives_nearest(own, float_of_rank(rank + step));
    }
    return holds;
}

/* At a spread of codes and their ties, and at both ends of each exponent. */
static bool conversion_holds(const struct conversion *own)
{
    const struct span codes = own->coding.codes;
    const int64_t stride = (codes.last - codes.first) / CHECKED_CODES | 1;
    bool holds = !own->function.kernel.invalid && holds_at(own, codes.last);
    for (int64_t code = codes.first; code < codes.last && holds; code += stride)
        holds = holds_at(own, code);
    for (int i = 0; i < 4 * 33 && holds; i++) {
        const int64_t size = bit(i / 4) - i % 2,
                      code = (int64_t)own->coding.offset + (i & 2 ? -size : size);
        holds = holds_at(own, i64_clamp(code, codes.first, codes.last));
    }
    for (int i = 0; i < 4 * 256 && holds && !own->is_result; i++) {
        const int32_t rank =
            (int32_t)((int64_t)(i / 4) << 23 | (i % 2 ? (int64_t)low_mask(23) : 0));
        holds = gives_nearest(own, float_of_rank(i & 2 ? -rank : rank));
    }
    return holds;
}

static struct float_coding coding_of(const struct format *format, double scale)
{
    return (struct float_coding){
        scale, format->offset.value, {format->min, format->max}, format->type, 0};
}

/* An angle wraps if the function repeats, or if its domain is just one turn. */
static struct float_coding coding_of_input(const struct spec *spec, int input)
{
    const struct format *format = spec_format(spec, input);
    struct float_coding coding = coding_of(format, spec_scale(spec, input));
    if (spec->x_is_angle ? spec_repeats(spec)
                         : spec->lists_inputs && format->max - format->min + 1 == format->period)
        coding.period = spec->x_is_angle ? spec->period : format->period;
    return coding;
}

/* Returns its index. Those of one coding share a conversion. */
static int add_conversion(struct float_form *form, const struct spec *spec,
                          struct float_coding coding, int variable, bool is_result)
{
    for (int i = 0; i < form->count; i++) {
        const struct float_coding *other = &form->conversions[i].coding;
        if (form->conversions[i].is_result == is_result && other->scale == coding.scale &&
            other->offset == coding.offset && other->codes.first == coding.codes.first &&
            other->codes.last == coding.codes.last && other->type == coding.type &&
            other->period == coding.period)
            return i;
    }
    struct conversion *own = &form->conversions[form->count];
    own->coding = coding;
    own->is_result = is_result;
    own->variable = variable;
    own->function.signature = (struct signature){ROLE_PART, .parameter_count = 1};
    own->function.signature.arguments[0] = is_result ? "code" : "bits";
    own->margin =
        (is_result ? float_build_bits : float_build_code)(&own->function.kernel, spec, &coding);
    return form->count++;
}

static void measure_steps_at(struct float_form *form, const struct spec *spec,
                             const struct program *program, const struct tuple *tuple, int side)
{
    int64_t results[MAX_OUTPUTS] = {0}, moved[MAX_OUTPUTS] = {0};
    double sums[CONFIG_MAX_RESULTS] = {0};
    if ((spec->where.count && !tuple_is_promised(spec, tuple)) ||
        !evaluate_program(results, program, tuple->code))
        return;
    for (int i = 0; i < spec_input_count(spec); i++) {
        const struct format *format = spec_format(spec, i);
        struct tuple next = *tuple;
        next.code[i] = i64_clamp(next.code[i] + side, format->min, format->max);
        if ((spec->where.count && !tuple_is_promised(spec, &next)) ||
            !evaluate_program(moved, program, next.code))
            continue;
        for (int j = 0; j < spec->output_count; j++) {
            const double step = (double)(moved[j] - results[j]),
                         period = (double)spec->outputs[j].format.period;
            sums[j] += fabs(period > 0 ? remainder(step, period) : step);
        }
    }
    for (int j = 0; j < spec->output_count; j++)
        form->steps[j] = real_max(form->steps[j], sums[j]);
}

static void measure_steps(struct float_form *form, const struct spec *spec,
                          const struct program *program)
{
    const int64_t length = spec->input.max - spec->input.min + 1;
    const bool is_whole = spec->arity == 1 && length <= MOST_CODES;
    uint64_t seed = 1;
    for (int64_t i = 0; i < (is_whole ? length : DRAWN_TUPLES); i++) {
        struct tuple tuple = {{spec->input.min + i}};
        /* A function is often steepest near an end of its domain, or near 0. */
        for (int j = 0; j < spec->arity && !is_whole; j++) {
            const struct format *format = spec_format(spec, j);
            const int64_t anywhere =
                (int64_t)(random_next(&seed) % (uint64_t)(format->max - format->min + 1));
            const int64_t near = anywhere >> random_next(&seed) % 32,
                          choices[] = {format->min + anywhere,
                                       format->min + near,
                                       format->max - near,
                                       near,
                                       -near,
                                       0};
            tuple.code[j] = i64_clamp(choices[random_next(&seed) % COUNT_OF(choices)], format->min,
                                      format->max);
        }
        measure_steps_at(form, spec, program, &tuple, 1);
        if (!is_whole)
            measure_steps_at(form, spec, program, &tuple, -1);
    }
}

struct float_form *float_form_new(const struct spec *spec, const struct program *program)
{
    struct float_form *form = memory_new(1, sizeof *form);
    form->conversions = memory_new((size_t)spec_input_count(spec) + (size_t)spec_result_count(spec),
                                   sizeof *form->conversions);
    for (int i = 0; i < spec_input_count(spec); i++)
        form->of_input[i] = add_conversion(form, spec, coding_of_input(spec, i), i, false);
    for (int i = 0; i < spec_result_count(spec); i++)
        form->of_result[i] = add_conversion(
            form, spec, coding_of(&spec->outputs[i].format, spec->outputs[i].format.scale.value), i,
            true);
    for (int i = 0; i < form->count; i++) {
        if (!conversion_holds(&form->conversions[i])) {
            float_form_free(form);
            return NULL;
        }
    }
    if (!spec->state_count)
        measure_steps(form, spec, program);
    return form;
}

void float_form_free(struct float_form *form)
{
    if (form)
        free(form->conversions);
    free(form);
}
