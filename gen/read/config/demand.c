#include "read/config/demand.h"

#include "read/formula/series.h"

static enum enclosure enclose(struct series *y, const struct spec *spec,
                              const struct formula *formula, const struct span *box)
{
    struct series x[MAX_VARIABLES];
    mpfi_t constant;
    mpfi_init2(constant, series_precision(y));
    for (int i = 0; i < spec->arity; i++) {
        series_init(&x[i], series_precision(y));
        mpfi_interv_d(x[i].term[0], (double)box[i].first, (double)box[i].last);
        interval_set_constant(constant, &spec->inputs[i].offset);
        mpfi_sub(x[i].term[0], x[i].term[0], constant);
        interval_set_constant(constant, &spec->inputs[i].scale);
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

enum containment judge_demand(const struct spec *spec, const struct demand *demand,
                              const struct span *box)
{
    const int widest = widest_of(spec, box);
    const bool is_point = box[widest].first == box[widest].last;
    struct series y;
    series_init(&y, is_point ? FORMULA_LAST_PRECISION : FORMULA_FIRST_PRECISION);
    const enum enclosure status = enclose(&y, spec, &demand->formula, box);
    const double scale = demand->is_result ? spec->output.format.scale.value : 1,
                 offset = demand->is_result ? spec->output.format.offset.value : 0;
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

enum containment judge(struct question *q, const struct span *box)
{
    enum containment fit = FITS;
    q->boxes++;
    for (size_t i = 0; i < q->count && fit != DOES_NOT_FIT; i++) {
        const enum containment own = judge_demand(q->spec, &q->demands[i], box);
        fit = own > fit ? own : fit;
    }
    return fit;
}

enum containment judge_all(struct question *q, struct span *box)
{
    enum containment fit = judge(q, box);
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
