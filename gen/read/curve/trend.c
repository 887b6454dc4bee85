/* Proves a formula monotone, by halving its interval until the derivative has one sign on each
 * part. */
#include "read/curve/parts.h"

#include "base/number.h"

enum {
    /*
     * A kink, a jump or a level point ends in a part this many halvings down, which need only have
     * its ends in order. Nothing that it could hide would move an inverse by a measurable amount.
     */
    MOST_HALVINGS = 96,
    PRECISION = 512, /* cancellation in a cubic over so small a part leaves bits to spare */
    MOST_PARTS = 1 << 15,
};

struct trend_proof {
    const struct formula *formula;
    struct trend trend;
    int parts;
};

static enum enclosure expand(struct series *y, const struct formula *formula, mpfi_srcptr over,
                             int terms)
{
    struct series x;
    series_init(&x, PRECISION);
    series_resize(&x, terms);
    mpfi_set(x.term[0], over);
    mpfi_set_ui(x.term[1], 1);
    const enum enclosure status = formula_enclose(y, formula, &x);
    series_clear(&x);
    if (status == ENCLOSURE_OK)
        series_resize(y, terms);
    return status == ENCLOSURE_OK && !series_is_finite(y) ? ENCLOSURE_UNSURE : status;
}

/* Narrows the derivative by its Taylor form about the middle, which beats cancellation. */
static void narrow_slope(struct series *whole, const struct formula *formula, mpfi_srcptr part,
                         mpfr_srcptr middle)
{
    struct series centre;
    mpfi_t offset, square;
    series_init(&centre, PRECISION);
    mpfi_init2(offset, PRECISION);
    mpfi_init2(square, PRECISION);
    mpfi_set_fr(offset, middle);
    if (expand(&centre, formula, offset, 3) == ENCLOSURE_OK) {
        mpfi_sub_fr(offset, part, middle);
        mpfi_sqr(square, offset);
        mpfi_mul(square, square, whole->term[3]);
        mpfi_mul_ui(square, square, 3);
        mpfi_mul(offset, offset, centre.term[2]);
        mpfi_mul_2ui(offset, offset, 1);
        mpfi_add(offset, offset, square);
        mpfi_add(offset, offset, centre.term[1]);
        mpfi_intersect(whole->term[1], whole->term[1], offset);
    }
    series_clear(&centre);
    mpfi_clear(offset);
    mpfi_clear(square);
}

/* Gives the sign of the change from one end to the other, or 0 if that is not known. False unless
 * both ends have a value, as at a pole. */
static bool compare_ends(int *sign, const struct formula *formula, mpfi_srcptr part)
{
    mpfi_t left, right;
    mpfi_init2(left, FORMULA_LAST_PRECISION);
    mpfi_init2(right, FORMULA_LAST_PRECISION);
    mpfi_set_fr(left, &part->left);
    mpfi_set_fr(right, &part->right);
    bool ok = formula_enclose_at(left, formula, left) == ENCLOSURE_OK &&
              formula_enclose_at(right, formula, right) == ENCLOSURE_OK;
    mpfi_sub(right, right, left);
    ok = ok && mpfi_bounded_p(right);
    *sign = ok ? mpfi_is_strictly_pos(right) - mpfi_is_strictly_neg(right) : 0;
    mpfi_clear(left);
    mpfi_clear(right);
    return ok;
}

static void prove(struct trend_proof *proof, mpfr_srcptr from, mpfr_srcptr to, int halvings)
{
    struct trend *trend = &proof->trend;
    if (trend->verdict != TREND_HOLDS)
        return;
    struct series y;
    mpfi_t part;
    MPFR_DECL_INIT(middle, PRECISION);
    series_init(&y, PRECISION);
    mpfi_init2(part, PRECISION);
    mpfi_interv_fr(part, from, to);
    mpfi_mid(middle, part);
    trend->at = mpfr_get_d(from, MPFR_RNDN);
    const enum enclosure status = expand(&y, proof->formula, part, 4);
    if (status == ENCLOSURE_OK && mpfi_has_zero(y.term[1]))
        narrow_slope(&y, proof->formula, part, middle);
    const bool is_level = status == ENCLOSURE_OK && mpfi_is_zero(y.term[1]);
    int sign = status == ENCLOSURE_OK ? mpfi_is_nonneg(y.term[1]) - mpfi_is_nonpos(y.term[1]) : 0;
    const bool is_defined = status != ENCLOSURE_UNDEFINED &&
                            (halvings < MOST_HALVINGS || compare_ends(&sign, proof->formula, part));
    series_clear(&y);
    mpfi_clear(part);
    trend->verdict = !is_defined                   ? TREND_UNDEFINED
                     : is_level                    ? TREND_LEVELS
                     : sign * trend->sign < 0      ? TREND_REVERSES
                     : ++proof->parts > MOST_PARTS ? TREND_UNPROVED
                                                   : TREND_HOLDS;
    trend->sign = trend->sign ? trend->sign : sign;
    if (!sign && halvings < MOST_HALVINGS) {
        prove(proof, from, middle, halvings + 1);
        prove(proof, middle, to, halvings + 1);
    }
}

struct trend trend_prove(const struct formula *formula, const mpfi_t from, const mpfi_t to)
{
    struct trend_proof proof = {.formula = formula};
    MPFR_DECL_INIT(first, PRECISION);
    MPFR_DECL_INIT(last, PRECISION);
    mpfr_set(first, &from->right, MPFR_RNDU);
    mpfr_set(last, &to->left, MPFR_RNDD);
    prove(&proof, first, last, 0);
    /* The halving leaves dust where the true place is 0. */
    const double size = real_max(fabs(mpfi_get_d(from)), fabs(mpfi_get_d(to)));
    proof.trend.at = fabs(proof.trend.at) < size * 0x1p-80 ? 0 : proof.trend.at;
    return proof.trend;
}

const char *trend_words(struct trend trend)
{
    static const char *const words[] = {[TREND_HOLDS] = "is monotone",
                                        [TREND_REVERSES] = "turns back",
                                        [TREND_LEVELS] = "becomes level",
                                        [TREND_UNDEFINED] = "is undefined",
                                        [TREND_UNPROVED] = "cannot be shown to be monotone"};
    return words[trend.verdict];
}
