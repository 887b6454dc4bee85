#include "design/compose/exact.h"

#include "design/compose/inner.h"
#include "design/compose/quotient.h"
#include "design/compose/root.h"
#include "design/reduce/reduction.h"
#include "kernel/digits.h"

struct exact_design {
    const struct reference *reference;
    const struct search_options *options;
    struct closed_form form;
    struct span codes; /* outside which the result is flat */
    int method;        /* of the root or the quotient */
    enum linear_method linear;
    const char *words;
};

static int build_quotient(struct program *program, struct exact_design *design, int x)
{
    struct quotient_request request = {design->reference->spec,
                                       design->options,
                                       &design->form,
                                       design->codes,
                                       (enum quotient_method)design->method,
                                       design->linear,
                                       NULL};
    const int quotient = quotient_build(program, &request, x);
    design->words = request.words;
    return quotient;
}

static int build_root(struct program *program, struct exact_design *design, int x)
{
    struct kernel *kernel = program->main;
    struct line line = design->form.n;
    int64_t d = design->form.d.start;
    if (line.slope % d == 0) {
        line = (struct line){(line.start - i64_modulo(line.start, d)) / d, line.slope / d};
        d = 1;
    }
    const int zeros =
        d == 1 ? int_min(trailing_zeros((uint64_t)(line.start | line.slope)) / 2, 30) : 0;
    line = (struct line){line.start / bit(2 * zeros), line.slope / bit(2 * zeros)};
    const int n = is_power_of_two(d) && design->linear != LINEAR_PRODUCT
                      ? NO_VALUE
                      : linear_build(kernel, design->linear, x, line, d);
    if (n == NO_VALUE || kernel->invalid)
        return NO_VALUE;
    const struct root_request request = {design->reference->spec, design->options,
                                         build_name(kernel, n, "radicand", NULL), zeros,
                                         design->form.rounding};
    return root_build(&design->words, program, (enum root_method)design->method, &request);
}

static struct program *build(struct exact_design *design)
{
    const struct reference *reference = design->reference;
    const struct spec *spec = reference->spec;
    const struct closed_form *form = &design->form;
    struct program *program = outer_begin(spec);
    struct kernel *kernel = program->main;
    const int x = reduction_clamp_input(kernel, design->codes.first, design->codes.last);
    int r = (form->is_root ? build_root : build_quotient)(program, design, x);
    const int64_t ends[] = {closed_form_at(form, design->codes.first),
                            closed_form_at(form, design->codes.last)};
    const struct range results = {(double)i64_min(ends[0], ends[1]),
                                  (double)i64_max(ends[0], ends[1])};
    if (r != NO_VALUE) {
        r = form->gain < 0 ? build_negate(kernel, r) : r;
        r = build_multiply(kernel, r, build_constant(kernel, i64_abs(form->gain)), ANY_RANGE);
        r = build_expect(kernel, build_add_constant(kernel, r, form->offset, results), results);
    }
    for (int end = 0; end < 2 && r != NO_VALUE; end++) {
        const int64_t edge = end ? design->codes.last : design->codes.first,
                      limit = end ? spec->input.max : spec->input.min;
        const int64_t flat = edge == limit ? ends[end] : reference_nearest(reference, 0, limit);
        const int code = build_constant(kernel, edge);
        const struct kernel_checkpoint start = kernel_checkpoint(kernel);
        if (flat != ends[end]) {
            const int is_beyond = end ? build_less(kernel, code, 0) : build_less(kernel, 0, code);
            r = build_select(kernel, is_beyond, build_constant(kernel, flat),
                             build_name(kernel, r, "result", NULL), ANY_RANGE);
        }
        build_heading(kernel, start, "Beyond this input, the result is clamped.");
    }
    outer_finish(program, spec, &r, "an exact %s, by %s",
                 form->is_root ? "square root" : "quotient", design->words ? design->words : "");
    return program;
}

/* The codes on which the form is within the output range. False if there are not two. */
static bool find_codes(struct exact_design *design)
{
    const struct closed_form *form = &design->form;
    const struct span all = form->defined, range = {design->reference->min, design->reference->max};
    for (int end = 0; end < 2; end++) {
        const int64_t from = end ? all.last : all.first, value = closed_form_at(form, from);
        const struct span beyond = value < range.first ? (struct span){INT64_MIN, range.first - 1}
                                                       : (struct span){range.last + 1, INT64_MAX};
        *(end ? &design->codes.last : &design->codes.first) =
            span_holds(range, value)
                ? from
                : closed_form_reach(form, from, end ? all.first : all.last, beyond) +
                      (end ? -1 : 1);
    }
    return design->codes.first < design->codes.last;
}

/* The same, less a flat tail, where a smaller divisor may save a wider type. */
static bool trim_tail(struct exact_design *design)
{
    const struct closed_form *form = &design->form;
    const int64_t level = closed_form_at(form, design->codes.last), last = design->codes.last;
    design->codes.last =
        closed_form_reach(form, last, design->codes.first, (struct span){level, level});
    return form->d.slope && design->codes.first < design->codes.last &&
           design->codes.last < last / 2;
}

static void offer_methods(struct best *best, struct exact_design *design, bool is_demanded)
{
    const struct spec *spec = design->reference->spec;
    const bool is_root = design->form.is_root;
    for (design->method = 0; design->method < (is_root ? ROOT_METHOD_COUNT : QUOTIENT_METHOD_COUNT);
         design->method++) {
        const bool is_corrected =
            design->method == (is_root ? ROOT_CORRECTED : QUOTIENT_CORRECTED) &&
            (is_root || design->form.d.slope);
        /* Short of exactness, a polynomial needs no correction. */
        if (!is_demanded && is_corrected)
            continue;
        for (int linear = 0; linear < LINEAR_METHOD_COUNT; linear++) {
            design->linear = (enum linear_method)linear;
            if (design->linear != LINEAR_DIVIDE || spec_may_divide(spec))
                best_offer(best, build(design), spec);
        }
    }
}

void exact_offer(struct best *best, const struct reference *reference,
                 const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    const struct symmetry *odd = reference_symmetry(reference, 0, -1, -1);
    const bool is_demanded = reference_is_integer(reference) || limit_is_rounding(&spec->output);
    if (!reference->is_closed || (odd && odd->twice_level % 2))
        return;
    for (int is_loose = 0; is_loose <= (!is_demanded && least_limit(&spec->output) >= 1);
         is_loose++) {
        struct exact_design design = {.reference = reference, .options = options};
        if (!closed_form_find(&design.form, spec, is_loose, odd ? odd->twice_level / 2 : 0) ||
            !find_codes(&design))
            continue;
        offer_methods(best, &design, is_demanded);
        if (trim_tail(&design))
            offer_methods(best, &design, is_demanded);
    }
}
