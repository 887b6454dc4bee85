/* The binary points worth trying: the least that serve, and those that suit a word or a byte. */
#include "polynomial/scaler.h"

/* Points above the least that serves. These cover every alignment to a byte. */
enum { WINDOW = 8 };

void choices_offer(struct choices *choices, int point, int least, int most)
{
    for (int i = 0; i < choices->count; i++)
        if (choices->point[i] == point)
            return;
    if (point >= int_max(least, LEAST_POINT) && point <= int_min(most, LEAST_POINT + POINTS - 1) &&
        choices->count < MOST_CHOICES)
        choices->point[choices->count++] = point;
}

static int least_point(const struct scaler *scaler, int k, double share, double limit)
{
    return real_bit_length(real_max(share * scaler->shape->reach[k] / limit, 0x1p-60));
}

struct choices leading_points(const struct scaler *scaler)
{
    const int k = scaler->model->degree;
    const struct range range = scaler->shape->coefficient[k];
    const int least =
        k ? int_max(least_point(scaler, k, 0.1, scaler->noise_limit), filling(range, 2)) : 0;
    struct choices choices = {0};
    for (int i = 0; i <= WINDOW + 1; i++) {
        choices_offer(&choices, least + i, least, k ? POINTS : 0);
        /* Where the high half of a product is free, each stage inherits its point from this one. */
        if (scaler->t.point > 24 && k)
            choices_offer(&choices, filling(range, 32) - i, least, POINTS);
    }
    choices_offer(&choices, filling(range, 16), least, k ? POINTS : 0);
    return choices;
}

struct choices result_points(const struct scaler *scaler, int k, int full)
{
    const struct range range = scaler->shape->partial[k];
    const int least =
        k ? least_point(scaler, k, 1, real_min(scaler->noise_limit, scaler->jitter_limit)) : 0;
    struct choices choices = {0};
    choices_offer(&choices, full, k ? LEAST_POINT : 0, filling(range, 62));
    for (int bits = 8; bits <= 32; bits *= 2) {
        choices_offer(&choices, full - bits, least, full);
        choices_offer(&choices, filling(range, bits), least, full);
    }
    for (int i = 0; i < (scaler->kernel->target->serial_shifts ? WINDOW : WINDOW - 2); i++)
        choices_offer(&choices, least + i, least, full);
    if (k) /* the most that lets the next product stay within 32 bits */
        choices_offer(&choices, filling(scaler->shape->product[k - 1], 32) - scaler->t.point, least,
                      full);
    else if (scaler->shape->lead != 0) /* the lead as it stands */
        choices_offer(&choices, scaler->w.point + 1 - real_bit_length(scaler->shape->lead), least,
                      full);
    return choices;
}

struct choices variable_points(const struct scaler *scaler, struct fixed full, double reach,
                               int window)
{
    const struct target *target = scaler->kernel->target;
    const int least =
        int_min(full.point, int_max(1, real_bit_length(real_max(reach / scaler->noise_limit, 1))));
    const struct range range = build_range(scaler->kernel, full.value);
    const int spare = full.point -
                      real_bit_length(range_magnitude((struct range){range.lo + 1, range.hi})) -
                      (range.lo < 0);
    struct choices choices = {0};
    choices_offer(&choices, full.point, least, int_max(least + 16, 32));
    choices_offer(&choices, 16 + spare, least, target->word_bits == 16 ? 16 : full.point);
    if (least > 16 || scaler->workshop->spec->allow_int64)
        choices_offer(&choices, 32 + spare, least,
                      target->word_bits == 32 && target->widening[1].each.time < 8 ? 32
                                                                                   : full.point);
    choices_offer(&choices, full.point - target->word_bits, least, 32);
    if (target->serial_shifts) {
        choices_offer(&choices, 8, least, 8);
        choices_offer(&choices, full.point - 8, least, 32);
    }
    for (int i = 0; i < window; i++)
        choices_offer(&choices, least + i, least, full.point);
    return choices;
}
