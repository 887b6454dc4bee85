#include "design/compose/quotient.h"

#include "design/compose/inner.h"
#include "design/reduce/reduction.h"
#include "kernel/digits.h"

static int build_line(struct kernel *kernel, int x, struct line line)
{
    if (!line.slope)
        return build_constant(kernel, line.start);
    const int part =
        build_multiply(kernel, x, build_constant(kernel, i64_abs(line.slope)), ANY_RANGE);
    return line.slope > 0
               ? build_add_constant(kernel, part, line.start, ANY_RANGE)
               : build_subtract(kernel, build_constant(kernel, line.start), part, ANY_RANGE);
}

static int correct_quotient(struct program *program, const struct quotient_request *request, int x,
                            struct line line, struct line divisor)
{
    struct kernel *kernel = program->main;
    const struct spec *spec = request->spec;
    const int n = build_line(kernel, x, line), d = build_line(kernel, x, divisor);
    const double most = floor(build_range(kernel, n).hi / build_range(kernel, d).lo);
    if (most > UINT32_MAX)
        return NO_VALUE;
    struct inner inner = {.domain = request->codes, .range = {0, (int64_t)most}, .max_error = 1};
    inner.function = (struct inner_function){NODE_X,
                                             1,
                                             0,
                                             {(double)line.slope, (double)line.start},
                                             {(double)divisor.slope, (double)divisor.start}};
    const int estimate =
        inner_embed(program, &inner, x,
                    (struct part){"estimate", "`$y` is the quotient, or one more.", .prefix = ""},
                    spec, request->options);
    if (estimate == NO_VALUE)
        return NO_VALUE;
    const enum type type = type_of(
        int_max(real_bit_length(build_range(kernel, d).hi) + 1, kernel->target->word_bits), false);
    const int rest = build_modular(kernel, OP_SUBTRACT, type, n,
                                   build_modular(kernel, OP_MULTIPLY, type, estimate, d));
    build_name(kernel, rest, "residual",
               "The residual is negative if the estimate is one too large.");
    return build_subtract(kernel, estimate, build_scale(kernel, rest, 1 - type_bits(type)),
                          (struct range){0, most});
}

/* floor(n / d), where the line n is of `source` and never negative unless d is constant. */
static int build_quotient(struct program *program, struct quotient_request *request, int x,
                          int source, struct line line, struct line divisor)
{
    static const char *const words[] = {"long division", "long division", "one division",
                                        "a polynomial and a correction"};
    struct kernel *kernel = program->main;
    if (!divisor.slope && request->method == QUOTIENT_CORRECTED) {
        request->words = request->linear == LINEAR_DIVIDE ? "one division" : "a reciprocal";
        return linear_build(kernel, request->linear, source, line, divisor.start);
    }
    request->words = words[request->method];
    const int n = build_name(kernel, build_line(kernel, source, line), "dividend", NULL),
              d = build_name(kernel, build_line(kernel, x, divisor), "divisor", NULL);
    if (build_range(kernel, n).lo < 0 || request->linear != LINEAR_PRODUCT)
        return NO_VALUE;
    if (request->method == QUOTIENT_DIVIDE)
        return spec_may_divide(request->spec) ? build_divide(kernel, n, d, ANY_RANGE) : NO_VALUE;
    return request->method == QUOTIENT_CORRECTED
               ? (source == x ? correct_quotient(program, request, x, line, divisor) : NO_VALUE)
               : digits_quotient(kernel, n, d, 0, request->method == QUOTIENT_UNROLLED);
}

/* With a half added, a tie leaves no remainder. */
static int build_even_quotient(struct program *program, struct quotient_request *request, int x)
{
    struct kernel *kernel = program->main;
    const struct line n = request->form->n, d = request->form->d,
                      raised = {2 * n.start + d.start, 2 * n.slope + d.slope},
                      doubled = {2 * d.start, 2 * d.slope};
    const int above = build_quotient(program, request, x, x, raised, doubled);
    if (above == NO_VALUE)
        return NO_VALUE;
    const int divisor = build_line(kernel, x, doubled);
    const enum type type = type_of(
        int_max(real_bit_length(build_range(kernel, divisor).hi), kernel->target->word_bits),
        false);
    const int numerator = build_line(kernel, x, raised);
    const int past_tie = build_name(
        kernel,
        build_modular(kernel, OP_SUBTRACT, type, numerator,
                      build_modular(kernel, OP_MULTIPLY, type,
                                    build_name(kernel, above, "nearest", NULL), divisor)),
        "past_tie", "A tie leaves no remainder, and goes to the even side.");
    const int is_tie = build_less(kernel, past_tie, build_constant(kernel, 1));
    return build_select(kernel, is_tie,
                        build_subtract(kernel, above, build_low_bits(kernel, above, 1), ANY_RANGE),
                        above, build_range(kernel, above));
}

/* Rounding inwards or to nearest works on the magnitude, and gives the sign back. */
int quotient_build(struct program *program, struct quotient_request *request, int x)
{
    struct kernel *kernel = program->main;
    const struct closed_form *form = request->form;
    if (form->rounding == ROUNDING_DOWN)
        return build_quotient(program, request, x, x, form->n, form->d);
    if (form->rounding == ROUNDING_EVEN)
        return build_even_quotient(program, request, x);
    const bool has_centre = form->n.slope && form->n.start % form->n.slope == 0,
               is_nearest = form->rounding == ROUNDING_NEAREST;
    if (is_nearest && form->d.slope)
        return NO_VALUE;
    int below = NO_VALUE;
    const int distance =
        has_centre ? reduction_distance(kernel, x, -2 * form->n.start / form->n.slope, &below)
                   : reduction_distance(kernel, build_line(kernel, x, form->n), 0, &below);
    const struct line line = {is_nearest ? form->d.start / 2 : 0,
                              has_centre ? i64_abs(form->n.slope) : 1};
    const int size = build_quotient(program, request, x, distance, line, form->d);
    if (size == NO_VALUE)
        return NO_VALUE;
    const int negated = build_negate(kernel, build_name(kernel, size, "magnitude", NULL));
    const bool falls = has_centre && form->n.slope < 0;
    return build_select(kernel, below, falls ? size : negated, falls ? negated : size, ANY_RANGE);
}
