#include "reference/closed.h"

#include "base/vector.h"
#include "read/formula/algebra.h"

/* Room to double a line's value and add another, and to multiply r by its gain. */
enum { MOST_LINE_BITS = 60, MOST_GAIN_BITS = 20 };

static int64_t floor_divide(int64_t n, int64_t d)
{
    return (n - i64_modulo(n, d)) / d;
}

static int64_t root_at(const struct closed_form *form, int64_t code)
{
    const int64_t n = floor_divide(line_at(form->n, code), form->d.start);
    int64_t r = (int64_t)sqrt((double)n);
    r -= r * r > n;
    r += (r + 1) * (r + 1) <= n;
    return r + (form->rounding == ROUNDING_NEAREST ? n - r * r > r
                                                   : form->rounding == ROUNDING_UP && n > r * r);
}

static int64_t quotient_at(const struct closed_form *form, int64_t code)
{
    const int64_t n = line_at(form->n, code), d = line_at(form->d, code);
    if (form->rounding == ROUNDING_EVEN) {
        const int64_t above = floor_divide(2 * n + d, 2 * d);
        return (2 * n + d) % (2 * d) ? above : above - i64_modulo(above, 2);
    }
    if (form->rounding == ROUNDING_NEAREST)
        return (2 * n + (n < 0 ? -d : d)) / (2 * d);
    return form->rounding == ROUNDING_DOWN ? floor_divide(n, d) : n / d;
}

int64_t closed_form_at(const struct closed_form *form, int64_t code)
{
    /* The offset may cancel most of r. What is still far out is clamped or refused, and must only
     * not overflow. */
    const int64_t most = bit(MOST_LINE_BITS - MOST_GAIN_BITS),
                  r = (form->is_root ? root_at : quotient_at)(form, code);
    return form->gain * i64_clamp(r + form->offset / form->gain, -most, most) +
           form->offset % form->gain;
}

bool closed_form_is_tie(const struct closed_form *form, int64_t code, int64_t result)
{
    const int64_t n = line_at(form->n, code), d = line_at(form->d, code);
    /* Ties go outwards, and one that rounds down has had its half added. */
    const bool is_tie = form->rounding == ROUNDING_DOWN ? n % d == 0 : (2 * n + d) % (2 * d) == 0;
    return is_tie && result == closed_form_at(form, code) - (n < 0 ? -1 : 1);
}

/* For whole numbers under 2^52, the rounding of a quotient or a root in doubles never crosses a
 * whole number. */
VECTOR_INLINE void fill_in_doubles(double *values, const struct closed_form *form, int64_t first,
                                   int64_t stride, int count)
{
    const double n0 = (double)line_at(form->n, first), n1 = (double)(form->n.slope * stride);
    const double d0 = (double)line_at(form->d, first), d1 = (double)(form->d.slope * stride);
    const double nearest = form->rounding == ROUNDING_NEAREST, up = form->rounding == ROUNDING_UP;
    const double gain = (double)form->gain, offset = (double)form->offset;
    const bool is_down = form->rounding == ROUNDING_DOWN;
    if (form->is_root) {
#pragma omp simd
        for (int i = 0; i < count; i++) {
            const double n = floor((n0 + n1 * i) / d0), r = floor(sqrt(n)), rest = n - r * r;
            values[i] = gain * (r + (rest > r ? nearest : 0) + (rest > 0 ? up : 0)) + offset;
        }
        return;
    }
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double n = n0 + n1 * i, d = d0 + d1 * i, sign = n < 0 && !is_down ? -1 : 1;
        values[i] = gain * sign * floor((sign * n + nearest * d / 2) / d) + offset;
    }
}

VECTOR_AVX2 static void fill_avx2(double *values, const struct closed_form *form, int64_t first,
                                  int64_t stride, int count)
{
    fill_in_doubles(values, form, first, stride, count);
}

static int64_t largest_of(struct line line, struct span codes)
{
    return i64_max(i64_abs(line_at(line, codes.first)), i64_abs(line_at(line, codes.last)));
}

void closed_form_fill(double *values, const struct closed_form *form, int64_t first, int64_t stride,
                      size_t count)
{
    enum { DOUBLE_BITS = 50 }; /* which leaves room for a half and a sum */
    if (largest_of(form->n, form->defined) + largest_of(form->d, form->defined) <
            bit(DOUBLE_BITS) &&
        i64_abs(form->offset) < bit(DOUBLE_BITS) && form->rounding != ROUNDING_EVEN &&
        vector_use_avx2()) {
        fill_avx2(values, form, first, stride, (int)count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        values[i] = (double)closed_form_at(form, first + (int64_t)i * stride);
}

int64_t closed_form_reach(const struct closed_form *form, int64_t from, int64_t toward,
                          struct span values)
{
    if (span_holds(values, closed_form_at(form, toward)))
        return toward;
    while (i64_abs(toward - from) > 1) {
        const int64_t middle = from + (toward - from) / 2;
        *(span_holds(values, closed_form_at(form, middle)) ? &from : &toward) = middle;
    }
    return from;
}

static bool get_integer(int64_t *whole, const mpq_t value, int bits)
{
    uint64_t size = 0;
    if (mpz_cmp_ui(mpq_denref(value), 1) != 0 ||
        mpz_sizeinbase(mpq_numref(value), 2) > (size_t)bits)
        return false;
    mpz_export(&size, NULL, 1, sizeof size, 0, 0, mpq_numref(value));
    *whole = mpq_sgn(value) * (int64_t)size;
    return true;
}

/* Clears the fractions. Each line must fit at every code. */
static bool get_lines(struct closed_form *form, struct ratio *ratio, const struct format *input)
{
    mpq_ptr parts[] = {ratio->n[0], ratio->n[1], ratio->d[0], ratio->d[1]};
    int64_t *wholes[] = {&form->n.start, &form->n.slope, &form->d.start, &form->d.slope};
    mpq_t factor;
    mpq_init(factor);
    mpz_set_ui(mpq_numref(factor), 1);
    mpz_set_ui(mpq_denref(factor), 0);
    for (int i = 0; i < 4; i++) {
        mpz_lcm(mpq_numref(factor), mpq_numref(factor), mpq_denref(parts[i]));
        mpz_gcd(mpq_denref(factor), mpq_denref(factor), mpq_numref(parts[i]));
    }
    mpq_canonicalize(factor);
    bool ok = true;
    for (int i = 0; i < 4; i++) {
        mpq_mul(parts[i], parts[i], factor);
        ok = ok && get_integer(wholes[i], parts[i],
                               MOST_LINE_BITS - 2 -
                                   i % 2 * bit_length((uint64_t)i64_max(-input->min, input->max)));
    }
    mpq_clear(factor);
    if (ok && line_at(form->d, input->min) + line_at(form->d, input->max) < 0)
        for (int i = 0; i < 4; i++)
            *wholes[i] = -*wholes[i];
    return ok;
}

static struct line add_lines(struct line a, int64_t times, struct line b, int64_t more)
{
    return (struct line){times * a.start + b.start + more, times * a.slope + b.slope};
}

static bool finish_quotient(struct closed_form *form)
{
    struct span *codes = &form->defined;
    codes->first += line_at(form->d, codes->first) == 0;
    codes->last -= line_at(form->d, codes->last) == 0;
    const bool is_signed = line_at(form->n, codes->first) < 0 || line_at(form->n, codes->last) < 0;
    if (form->rounding == ROUNDING_UP) {
        form->n = add_lines(form->n, 1, form->d, -1);
    } else if (form->rounding == ROUNDING_NEAREST && !is_signed) {
        form->n = add_lines(form->n, 2, form->d, 0);
        form->d = add_lines(form->d, 1, form->d, 0);
    }
    if (form->rounding == ROUNDING_UP || (!is_signed && form->rounding != ROUNDING_EVEN))
        form->rounding = ROUNDING_DOWN;
    return line_at(form->d, codes->first) > 0 && line_at(form->d, codes->last) > 0;
}

/* `halves` is twice what is added to the root before it is rounded. */
static bool finish_root(struct closed_form *form, int64_t halves)
{
    struct span *codes = &form->defined;
    /* The root of a whole number is never a tie. */
    if (form->rounding == ROUNDING_EVEN && (form->d.start != 1 || halves))
        return false;
    form->rounding = form->rounding == ROUNDING_EVEN ? ROUNDING_NEAREST : form->rounding;
    if (form->d.slope || !form->n.slope || (form->rounding == ROUNDING_UP && halves % 2) ||
        (halves < 0 && form->is_truth &&
         (form->rounding == ROUNDING_NEAREST || form->rounding == ROUNDING_INWARDS)))
        return false;
    if (form->n.slope > 0)
        codes->first = i64_max(codes->first, -floor_divide(form->n.start, form->n.slope));
    else
        codes->last = i64_min(codes->last, floor_divide(form->n.start, -form->n.slope));
    halves += form->rounding == ROUNDING_NEAREST;
    form->offset += form->gain * floor_divide(halves, 2);
    form->rounding = form->rounding == ROUNDING_UP ? ROUNDING_UP
                     : halves % 2                  ? ROUNDING_NEAREST
                                                   : ROUNDING_DOWN;
    /* A root passes r + 1/2 where its square passes r^2 + r + 1/4. */
    if (form->rounding == ROUNDING_NEAREST && form->d.start > 1) {
        form->n = (struct line){4 * form->n.start + 3 * form->d.start, 4 * form->n.slope};
        form->d.start *= 4;
    }
    form->n.start += form->rounding == ROUNDING_UP ? form->d.start - 1 : 0;
    return true;
}

/* The formula in codes, less the level. */
static bool get_algebraic(struct algebraic *a, const struct spec *spec, int64_t level)
{
    mpq_t scale, offset, whole;
    mpq_inits(scale, offset, whole, NULL);
    bool ok = !spec->period && formula_rational(scale, &spec->input.scale.formula) &&
              formula_rational(offset, &spec->input.offset.formula);
    if (ok) {
        mpq_inv(scale, scale);
        mpq_mul(offset, offset, scale);
        mpq_neg(offset, offset);
    }
    algebraic_init(a, offset, scale);
    ok = ok && algebraic_apply(a, &spec->output.formula) &&
         formula_rational(scale, &spec->output.format.scale.formula) &&
         formula_rational(offset, &spec->output.format.offset.formula);
    mpq_set_d(whole, (double)level);
    mpq_sub(offset, offset, whole);
    ok = ok && algebraic_scale(a, scale, offset);
    mpq_clears(scale, offset, whole, NULL);
    return ok;
}

bool closed_form_find(struct closed_form *form, const struct spec *spec, bool is_loose,
                      int64_t level)
{
    static const enum rounding roundings[NODE_KIND_COUNT] = {[NODE_FLOOR] = ROUNDING_DOWN,
                                                             [NODE_CEIL] = ROUNDING_UP,
                                                             [NODE_TRUNC] = ROUNDING_INWARDS,
                                                             [NODE_RINT] = ROUNDING_EVEN,
                                                             [NODE_ROUND] = ROUNDING_NEAREST};
    if (!spec_has_formula(spec) || spec->arity > 1)
        return false;
    struct algebraic a;
    int64_t halves = 0;
    bool ok = get_algebraic(&a, spec, level);
    *form = (struct closed_form){.is_root = a.is_root,
                                 .is_truth = a.rounding != NODE_X,
                                 .defined = {spec->input.min, spec->input.max}};
    mpq_mul_2exp(a.shift, a.shift, 1);
    ok = ok && get_integer(&form->gain, a.gain, MOST_GAIN_BITS) &&
         get_integer(&form->offset, a.offset, MOST_LINE_BITS) &&
         get_integer(&halves, a.shift, MOST_LINE_BITS - MOST_GAIN_BITS) &&
         get_lines(form, &a.ratio, &spec->input);
    form->offset += level;
    form->rounding = form->is_truth ? roundings[a.rounding]
                     : is_loose     ? ROUNDING_INWARDS
                                    : ROUNDING_NEAREST;
    algebraic_clear(&a);
    return ok && form->gain &&
           (form->is_root ? finish_root(form, halves) : finish_quotient(form)) &&
           form->defined.first < form->defined.last;
}
