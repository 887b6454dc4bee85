/*
 * Compares each shortcut of the reference with the function as the user wrote it. The design and
 * the verifier both rest on those shortcuts, so nothing here uses one: every value is a plain
 * enclosure.
 */
#include "reference/sources.h"

#include <inttypes.h>

#include "reference/pair.h"

enum {
    PRECISION = 256, /* where that is too little, the last precision follows */
    SPREAD = 96,     /* codes at random */
    MOST_KNOTS = 64, /* each with the code before it */
    MOST_PROBES = 2 * 33 + SPREAD + 2 * (MOST_KNOTS + 1) + 16, /* with powers of two, and edges */
    MOST_HALVINGS = 4096, /* a hundred times what one pole needs */
};

/* A value is rounded to a double, which moves it by less than this share. */
#define ROUNDING 0x1p-50
/* Of a code. Exactly at a jump, the last bit of a period would decide the side. */
#define OFF_THE_CODES 0.318309886

static bool enclose_plainly(mpfi_t value, const struct spec *spec, int channel, const mpfr_t code)
{
    mpfi_t constant;
    mpfi_init2(constant, mpfi_get_prec(value));
    interval_set_constant(constant, &spec->input.offset);
    mpfi_fr_sub(value, code, constant);
    interval_set_constant(constant, &spec->input.scale);
    if (spec->x_is_angle) {
        MPFR_DECL_INIT(turns, PRECISION);
        mpfi_div_d(value, value, (double)spec->period);
        mpfr_floor(turns, &value->left);
        mpfi_sub_fr(value, value, turns);
        mpfi_const_pi(constant);
        mpfi_d_div(constant, 0.5, constant);
    }
    mpfi_div(value, value, constant);
    interval_settle(value);
    bool ok = true;
    if (spec->output.formula.count)
        ok = formula_enclose_at(value, &spec->output.formula, value) == ENCLOSURE_OK;
    else
        (channel || spec->is_cosine ? mpfi_cos : mpfi_sin)(value, value);
    interval_set_constant(constant, &spec->output.format.scale);
    mpfi_mul(value, value, constant);
    interval_set_constant(constant, &spec->output.format.offset);
    mpfi_add(value, value, constant);
    mpfi_clear(constant);
    return ok;
}

/* In output codes, not clamped. NaN where there is none. */
static double plain_value_at(const struct spec *spec, int channel, const mpfr_t code)
{
    const mpfr_prec_t precisions[] = {PRECISION, FORMULA_LAST_PRECISION};
    double result = NAN;
    for (int i = 0; i < 2 && real_is_nan(result); i++) {
        mpfi_t value;
        mpfi_init2(value, precisions[i]);
        const bool ok = enclose_plainly(value, spec, channel, code);
        const double lo = mpfr_get_d(&value->left, MPFR_RNDN),
                     hi = mpfr_get_d(&value->right, MPFR_RNDN);
        if (ok && (lo == hi || hi - lo <= (1 + fabs(hi)) * ROUNDING / 2))
            result = lo;
        mpfi_clear(value);
    }
    return result;
}

static double plain_value(const struct spec *spec, int channel, int64_t code)
{
    MPFR_DECL_INIT(real, PRECISION);
    mpfr_set_d(real, (double)code, MPFR_RNDN);
    return plain_value_at(spec, channel, real);
}

/* Two values that are both missing agree. */
static bool agree(double a, double b, double tolerance)
{
    return a == b || (real_is_nan(a) && real_is_nan(b)) ||
           (real_is_finite(a - b) && fabs(a - b) <= tolerance + (1 + fabs(a)) * ROUNDING);
}

struct probes {
    int64_t code[MOST_PROBES];
    size_t count;
};

/* The edges of the domain, its flats and its pieces; each size of x; and a spread. */
static struct probes choose_probes(const struct reference *reference)
{
    const struct format *input = &reference->spec->input;
    const int64_t origin =
        (int64_t)real_clamp(input->offset.value, (double)input->min, (double)input->max);
    struct probes p = {{input->min, input->min + 1, input->max - 1, input->max, origin}, 5};
    for (int k = 0; k <= 32; k++) {
        p.code[p.count++] = origin + bit(k);
        p.code[p.count++] = origin - bit(k);
    }
    uint64_t seed = 0;
    for (int i = 0; i < SPREAD; i++)
        p.code[p.count++] =
            input->min + (int64_t)(random_next(&seed) % (uint64_t)(input->max - input->min + 1));
    const size_t knots = reference_knot_count(reference);
    for (size_t i = 0; i < knots; i += knots / MOST_KNOTS + 1) {
        p.code[p.count++] = reference_knot(reference, i);
        p.code[p.count++] = reference_knot(reference, i) - 1;
    }
    for (int i = 0; i < reference->flat_end_count; i++) {
        p.code[p.count++] = reference->flat_ends[i].codes.first;
        p.code[p.count++] = reference->flat_ends[i].codes.last;
    }
    for (size_t i = 0; i < p.count; i++)
        p.code[i] = i64_clamp(p.code[i], input->min, input->max);
    p.count = sort_unique(p.code, p.count);
    return p;
}

static bool is_defined_on(const struct spec *spec, struct span codes, int *halvings)
{
    if (codes.first == codes.last)
        return !real_is_nan(plain_value(spec, 0, codes.first));
    struct series y;
    series_init(&y, PRECISION);
    const enum enclosure status = exact_series(&y, spec, codes.first, codes.last, 1);
    series_clear(&y);
    const int64_t middle = codes.first + (codes.last - codes.first) / 2;
    return status == ENCLOSURE_OK ||
           (status == ENCLOSURE_UNSURE && ++*halvings < MOST_HALVINGS &&
            is_defined_on(spec, (struct span){codes.first, middle}, halvings) &&
            is_defined_on(spec, (struct span){middle + 1, codes.last}, halvings));
}

bool audit_is_defined(const struct spec *spec, struct span codes)
{
    int halvings = 0;
    return is_defined_on(spec, codes, &halvings);
}

bool audit_symmetry(const struct reference *reference, const struct symmetry *s)
{
    const struct spec *spec = reference->spec;
    const struct probes probes = choose_probes(reference);
    bool holds = true;
    for (const int64_t *code = probes.code; holds && code < probes.code + probes.count; code++) {
        const double own = plain_value(spec, s->channel, *code);
        holds = agree(s->parity < 0 ? (double)s->twice_level - own : own,
                      plain_value(spec, s->image_channel, symmetry_image(s, spec, *code)),
                      2 * reference->bound);
    }
    return holds;
}

bool audit_cycle(const struct reference *reference, const struct cycle *cycle)
{
    const struct spec *spec = reference->spec;
    const struct probes probes = choose_probes(reference);
    MPFR_DECL_INIT(here, PRECISION);
    MPFR_DECL_INIT(there, PRECISION);
    bool holds = true;
    for (const int64_t *code = probes.code; holds && code < probes.code + probes.count; code++) {
        mpfr_set_d(here, (double)*code + OFF_THE_CODES, MPFR_RNDN);
        mpfr_ui_div(there, 1, cycle->rate, MPFR_RNDN);
        mpfr_add(there, there, here, MPFR_RNDN);
        holds = (!spec->period && mpfr_cmp_d(there, (double)spec->input.max) > 0) ||
                agree(plain_value_at(spec, 0, here), plain_value_at(spec, 0, there),
                      2 * reference->bound);
    }
    return holds;
}

/* The shortcut that is wrong at a code, or NULL. */
static const char *audit_code(const struct reference *reference, int channel, int64_t code)
{
    const struct spec *spec = reference->spec;
    const double own = reference_value(reference, channel, code), bound = reference->bound;
    double plain = plain_value(spec, channel, code);
    if (real_is_nan(plain) && spec->output.saturate)
        plain = pole_sign(spec, code) * (double)INFINITY;
    if (real_is_nan(plain) || !agree(own, real_clamp(plain, reference->lo, reference->hi), bound))
        return "fast value";
    const struct closed_form *form = &reference->closed;
    if (reference->is_closed && span_holds(form->defined, code) &&
        !agree(real_clamp((double)closed_form_at(form, code), reference->lo, reference->hi),
               real_clamp(plain, reference->lo, reference->hi), form->is_truth ? 0 : 0.5))
        return "closed form";
    for (const struct flat *flat = reference->flat_ends;
         flat < reference->flat_ends + reference->flat_end_count; flat++)
        if (span_holds(flat->codes, code) &&
            !agree((double)flat->result, real_clamp(plain, reference->lo, reference->hi),
                   0.5 + bound))
            return "flat end";
    return NULL;
}

static bool pair_agrees(const struct reference *reference, struct pair pair)
{

    MPFR_DECL_INIT(y, PRECISION);
    MPFR_DECL_INIT(x, PRECISION);
    mpfr_set_d(y, (double)pair.y, MPFR_RNDN);
    mpfr_set_d(x, (double)pair.x, MPFR_RNDN);
    const double plain = pair_source_of(reference->spec)->plain_value(reference, y, x);
    return agree(plain, pair_value(reference, pair), reference->bound);
}

static bool refuse(const struct spec *spec, const char *shortcut, int64_t code,
                   struct problem *problem)
{
    problem_set(problem, STATUS_UNMET, spec->output.function_place,
                "fpgen's own %s differs from the function at input %" PRId64
                ", so no result could be trusted",
                shortcut, code);
    return problem_fix(problem, "this is a fault in fpgen: please report it with this config, and "
                                "try another spelling of the formula");
}

bool audit_pairs(const struct reference *reference, struct problem *problem)
{
    uint32_t state = 1;
    for (int i = 0; i < SPREAD; i++) {
        const struct pair pair = pair_draw(&state, reference->spec->input.type);
        if (!pair_agrees(reference, pair))
            return refuse(reference->spec, "fast value", pair.y, problem);
    }
    return true;
}

bool audit_codes(const struct reference *reference, struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const struct probes probes = choose_probes(reference);
    for (int channel = 0; channel < reference->channels; channel++) {
        for (size_t i = 0; i < probes.count; i++) {
            const char *shortcut = audit_code(reference, channel, probes.code[i]);
            if (shortcut)
                return refuse(spec, shortcut, probes.code[i], problem);
        }
    }
    /* A formula's were audited as they were found. */
    for (int i = 0; i < reference->symmetry_count && reference->is_smooth; i++)
        if (!audit_symmetry(reference, &reference->symmetries[i]))
            return refuse(spec, "symmetry", reference->symmetries[i].base / 2, problem);
    return true;
}
