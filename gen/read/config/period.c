/* A formula that repeats many times over a long domain is studied on one period. */
#include "read/config/document.h"

#include "read/formula/series.h"

/* Up to these, a function is followed over its whole domain, and more designs are open to it. */
enum { SHORT_DOMAIN = 1 << 17, FEW_PERIODS = 16 };
/* Of a period that is not whole. A jump falls on the same side of a code only after whole codes. */
enum { MOST_JUMPS = 64 };

bool spec_repeats_often(mpfi_t codes, const struct spec *spec)
{
    const struct format *input = &spec->input;
    if (!spec_has_formula(spec) || spec->x_is_angle || input->max - input->min <= SHORT_DOMAIN)
        return false;
    mpfi_t xs, constant;
    mpfi_init2(xs, FORMULA_LAST_PRECISION);
    mpfi_init2(constant, FORMULA_LAST_PRECISION);
    mpfi_interv_d(xs, (double)input->min, (double)input->max);
    interval_set_constant(constant, &input->offset);
    mpfi_sub(xs, xs, constant);
    interval_set_constant(constant, &input->scale);
    mpfi_div(xs, xs, constant);
    const bool repeats = formula_period(codes, &spec->output.formula, xs);
    mpfi_abs(constant, constant);
    mpfi_mul(codes, codes, constant);
    mpfi_clear(xs);
    mpfi_clear(constant);
    return repeats && mpfi_get_d(codes) * FEW_PERIODS < (double)(input->max - input->min);
}

void find_integer_period(struct spec *spec)
{
    mpfi_t codes, multiple;
    mpfi_init2(codes, FORMULA_LAST_PRECISION);
    mpfi_init2(multiple, FORMULA_LAST_PRECISION);
    unsigned long most = spec_repeats_often(codes, spec);
    for (int i = 0; most && i < spec->output.formula.count; i++)
        most = node_rounds(spec->output.formula.nodes[i].kind) ? MOST_JUMPS : most;
    for (unsigned long count = 1; count <= most && !spec->period; count++) {
        mpfi_mul_ui(multiple, codes, count);
        const double period = mpfi_get_d(multiple);
        if (interval_is_integer(multiple) && period >= LEAST_PERIOD &&
            period < (double)(spec->input.max - spec->input.min))
            spec->period = (int64_t)round(period);
    }
    mpfi_clear(codes);
    mpfi_clear(multiple);
}
