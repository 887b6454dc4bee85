#include "graph/truth.h"

#include "graph/graph.h"
#include "read/config/limit.h"
#include <float.h>
#include <inttypes.h>

#include "read/formula/series.h"

/* One limb, which is the quickest, and holds any double. */
enum { BOUNDS_PRECISION = 64 };

/* A value at a tuple is refined until it is this narrow, as a share of its size or of 1. */
#define NARROW 0x1p-48

static struct bounds bounds_of(const mpfi_t value)
{
    return mpfi_nan_p(value) ? UNBOUNDED
                             : (struct bounds){mpfr_get_d(&value->left, MPFR_RNDD),
                                               mpfr_get_d(&value->right, MPFR_RNDU)};
}

enum enclosure formula_bounds(struct bounds *value, struct bounds *slope,
                              const struct formula *formula, const struct bounds *inputs, int count)
{
    struct series y, x[MAX_VARIABLES];
    series_init(&y, BOUNDS_PRECISION);
    for (int i = 0; i < count; i++) {
        series_init(&x[i], BOUNDS_PRECISION);
        mpfi_interv_d(x[i].term[0], inputs[i].lo, inputs[i].hi);
    }
    if (slope) {
        series_resize(x, 2);
        mpfi_set_ui(x->term[1], 1);
    }
    const enum enclosure status =
        (slope ? formula_enclose : formula_enclose_loosely)(&y, formula, x);
    *value = status == ENCLOSURE_OK ? bounds_of(y.term[0]) : UNBOUNDED;
    if (slope)
        *slope = status != ENCLOSURE_OK ? UNBOUNDED
                 : y.terms > 1          ? bounds_of(y.term[1])
                                        : exactly(0);
    for (int i = 0; i < count; i++)
        series_clear(&x[i]);
    series_clear(&y);
    return status;
}

/* `result` is the format in which the value is wanted, or NULL. */
static enum enclosure enclose(struct bounds *value, const struct formula *formula,
                              const struct spec *spec, const double *codes,
                              const struct format *result, mpfr_prec_t precision)
{
    struct series y, x[MAX_VARIABLES];
    mpfi_t constant;
    mpfi_init2(constant, precision);
    series_init(&y, precision);
    for (int i = 0; i < spec->arity; i++) {
        series_init(&x[i], precision);
        mpfi_set_d(x[i].term[0], codes[i]);

        interval_set_constant(constant, &spec->inputs[i].offset);
        mpfi_sub(x[i].term[0], x[i].term[0], constant);
        interval_set_constant(constant, &spec->inputs[i].scale);
        mpfi_div(x[i].term[0], x[i].term[0], constant);
        interval_settle(x[i].term[0]);
    }
    const enum enclosure status = formula_enclose(&y, formula, x);
    if (result) {
        interval_set_constant(constant, &result->scale);
        mpfi_mul(y.term[0], y.term[0], constant);
        interval_set_constant(constant, &result->offset);
        mpfi_add(y.term[0], y.term[0], constant);
    }
    *value = status == ENCLOSURE_OK ? bounds_of(y.term[0]) : UNBOUNDED;
    for (int i = 0; i < spec->arity; i++)
        series_clear(&x[i]);
    series_clear(&y);
    mpfi_clear(constant);
    return status;
}

static enum enclosure refine_at(struct bounds *value, const struct formula *formula,
                                const struct spec *spec, const double *codes,
                                const struct format *result)
{
    const enum enclosure first =
        enclose(value, formula, spec, codes, result, FORMULA_FIRST_PRECISION);
    if (first == ENCLOSURE_UNDEFINED ||
        (first == ENCLOSURE_OK &&
         value->hi - value->lo <= NARROW * real_max(bounds_least(*value), 1)))
        return first;
    return enclose(value, formula, spec, codes, result, FORMULA_LAST_PRECISION);
}

static enum enclosure refine(struct bounds *value, const struct formula *formula,
                             const struct spec *spec, const struct tuple *tuple,
                             const struct format *result)
{
    double codes[MAX_VARIABLES] = {0};
    for (int i = 0; i < spec->arity; i++)
        codes[i] = (double)tuple->code[i];
    return refine_at(value, formula, spec, codes, result);
}

enum enclosure real_truth(struct bounds *value, const struct spec *spec,
                          const struct output *output, const double *codes)
{
    return refine_at(value, &output->formula, spec, codes, &output->format);
}

bool tuple_is_promised(const struct spec *spec, const struct tuple *tuple)
{
    struct bounds holds;
    return !spec->where.count || (refine(&holds, &spec->where, spec, tuple, NULL) == ENCLOSURE_OK &&
                                  !bounds_are(holds, 0));
}

enum enclosure tuple_truth(struct bounds *value, const struct spec *spec,
                           const struct output *output, const struct tuple *tuple)
{
    return refine(value, &output->formula, spec, tuple, &output->format);
}

double tuples_in_domain(const struct spec *spec)
{
    double count = 1;
    for (int i = 0; i < spec->arity; i++)
        count *= (double)(spec->inputs[i].max - spec->inputs[i].min + 1);
    return real_min(count, DBL_MAX);
}

struct tuple tuple_at(const struct spec *spec, size_t index)
{
    struct tuple tuple = {0};
    for (int64_t i = spec->arity - 1, rest = (int64_t)index; i >= 0; i--) {
        const struct format *format = &spec->inputs[i];
        tuple.code[i] = format->min + rest % (format->max - format->min + 1);
        rest /= format->max - format->min + 1;
    }
    return tuple;
}

double result_error(const struct output *output, struct bounds truth, int64_t result)
{
    const double period = (double)output->format.period;
    if (period > 0)
        truth = bounds_add(
            truth,
            bounds_multiply(exactly(period), exactly(round(((double)result - truth.lo) / period))));
    else
        truth = bounds_min(bounds_max(truth, exactly((double)output->format.min)),
                           exactly((double)output->format.max));
    return bounds_most(bounds_subtract(exactly((double)result), truth));
}

bool result_is_right(const struct output *output, struct bounds truth, int64_t result)
{
    const double error = result_error(output, truth, result);
    const bool is_held = output->saturate || output->format.period ||
                         (truth.lo >= (double)output->format.min - RANGE_ALLOWANCE &&
                          truth.hi <= (double)output->format.max + RANGE_ALLOWANCE);
    return is_held && (limit_is_rounding(output) ? error <= 0.5 : error < least_limit(output));
}

struct tuple tuple_in_domain(const struct spec *spec, struct tuple tuple)
{
    for (int i = 0; i < spec->arity; i++)
        tuple.code[i] = i64_clamp(tuple.code[i], spec->inputs[i].min, spec->inputs[i].max);
    return tuple;
}

struct tuple tuple_promised_near(const struct spec *spec, const struct tuple *tuple)
{
    if (tuple_is_promised(spec, tuple))
        return *tuple;
    for (int64_t step = 1; step <= UINT32_MAX; step += 1 + step / 2) {
        for (int move = 0; move < 2 * spec->arity; move++) {
            struct tuple near = *tuple;
            near.code[move / 2] += move % 2 ? -step : step;
            near = tuple_in_domain(spec, near);
            if (tuple_is_promised(spec, &near))
                return near;
        }
    }
    return *tuple;
}

void tuple_describe(struct text *text, const struct spec *spec, const struct tuple *tuple)
{
    bool are_codes = true;
    for (int i = 0; i < spec->arity; i++) {
        const struct format *format = &spec->inputs[i];
        const double value = ((double)tuple->code[i] - format->offset.value) / format->scale.value;
        text_printf(text, "%s%s = %.10g", i ? ", " : "", spec_input_name(spec, i), value + 0.0);
        are_codes &= value == (double)tuple->code[i];
    }
    for (int i = 0; i < spec->arity && !are_codes; i++)
        text_printf(text, "%s%" PRId64 "%s", i ? ", " : " (codes ", tuple->code[i],
                    i + 1 == spec->arity ? ")" : "");
}
