/* The spec of one part of a larger design. */
#include "read/config/document.h"

#include <inttypes.h>

static bool set_format(struct format *format, struct span codes, const struct spec *outer,
                       const char *side, struct problem *problem)
{
    *format = (struct format){
        .min = codes.first, .max = codes.last, .place = outer->output.function_place};
    const bool is_signed = codes.first < 0;
    int bits = outer->target->word_bits;
    for (; bits <= 32; bits *= 2) {
        format->type = type_of(bits, is_signed);
        if (codes.first >= type_min(format->type) && codes.last <= type_max(format->type))
            break;
    }
    if (bits > 32 || codes.first >= codes.last) {
        problem_set(problem, STATUS_UNMET, outer->output.function_place,
                    "its %s runs from %" PRId64 " to %" PRId64 ", which %s", side, codes.first,
                    codes.last, bits > 32 ? "needs more than 32 bits" : "is an empty range");
        return problem_fix(problem, "narrow the domain, or raise max_error");
    }
    constant_set_integer(&format->scale, 1);
    constant_set_integer(&format->offset, 0);
    return true;
}

static bool begin(struct spec *spec, const struct spec *outer, double max_error,
                  int64_t table_bytes_taken, struct problem *problem)
{
    *spec = (struct spec){.is_part = true,
                          .allow_int64 = outer->allow_int64,
                          .outputs = {{.max_error = {.value = max_error},
                                       .function_place = outer->output.function_place,
                                       .max_error_place = outer->output.max_error_place}},
                          .output_count = 1,
                          .methods = {METHOD_SEARCH},
                          .method_count = 1,
                          .target = outer->target,
                          .chip = outer->chip,
                          .optimize = outer->optimize,
                          .runs_once = outer->runs_once,
                          .max_table_bytes =
                              i64_clamp(spec_table_cap(outer) - table_bytes_taken, 0, UINT32_MAX),
                          .curve_count = outer->curve_count};
    memcpy(spec->curves, outer->curves, sizeof spec->curves);
    if (max_error >= 0.5)
        return true;
    problem_set(problem, STATUS_UNMET, outer->output.max_error_place,
                "it would have to be within %.3g LSB, which is less than its rounding", max_error);
    return problem_fix(problem, "raise max_error");
}

bool spec_of_part(struct spec *spec, const struct spec *outer, const struct part_request *request,
                  struct problem *problem)
{
    if (!begin(spec, outer, request->max_error, request->table_bytes_taken, problem))
        return false;
    spec->kind = KIND_FORMULA;
    spec->arity = 1;
    spec->output.saturate = true;
    spec->output.max_relative_error.value = request->max_relative_error;
    if (!set_format(&spec->input, request->domain, outer, "input", problem) ||
        !set_format(&spec->output.format, request->range, outer, "result", problem)) {
        spec_clear(spec);
        return false;
    }
    formula_of_subtree(&spec->output.formula, request->function, true);
    find_integer_period(spec);
    return true;
}

static struct format format_of_type(enum type type, double scale, const struct spec *outer)
{
    return (struct format){.type = type,
                           .scale = {.value = scale},
                           .min = type_min(type),
                           .max = type_max(type),
                           .place = outer->output.function_place};
}

bool spec_of_pair(struct spec *spec, const struct spec *outer, const struct pair_request *request,
                  struct problem *problem)
{
    if (!begin(spec, outer, request->max_error, request->table_bytes_taken, problem))
        return false;
    spec->kind = request->is_length ? KIND_LENGTH : KIND_ANGLE;
    spec->arity = 2;
    spec->allow_division = outer->allow_division;
    spec->inputs[0] = spec->inputs[1] = format_of_type(request->input, 1, outer);
    spec->output.format = format_of_type(request->output, request->scale, outer);
    spec->output.format.period = request->period;
    if (request->is_length) {
        spec->output.format.min = 0;
        spec->output.format.max = request->most;
        spec->output.saturate = true;
    }
    return true;
}
