/* The numbers of fraction bits worth trying: the least that serve, and those that suit a word or a
 * byte. */
#include "design/polynomial/scaler.h"

enum {
    BYTE_WINDOW =
        8, /* choices above the least that serves: these cover every alignment to a byte */
    PLAIN_WINDOW =
        6, /* where all shifts cost alike; the last adds 1/32 of the noise of the first */
};

void choices_offer(struct choices *choices, int fraction_bits, int least, int most)
{
    for (int i = 0; i < choices->count; i++)
        if (choices->item[i] == fraction_bits)
            return;
    if (fraction_bits >= int_max(least, LEAST_FRACTION_BITS) &&
        fraction_bits <= int_min(most, MOST_FRACTION_BITS) && choices->count < MOST_CHOICES)
        choices->item[choices->count++] = fraction_bits;
}

static int least_fraction_bits(const struct scaler *scaler, int k, double share, double limit)
{
    return real_bit_length(real_max(share * scaler->profile->sensitivity[k] / limit, 0x1p-60));
}

struct choices choices_for_top(const struct scaler *scaler)
{
    const int k = scaler->model->degree;
    const struct range range = scaler->profile->coefficient[k];
    const int least =
        k ? int_max(least_fraction_bits(scaler, k, HIGH_TERM_ROUNDING_SHARE, scaler->noise_limit),
                    filling(range, 2))
          : 0;
    struct choices choices = {0};
    for (int i = 0; i <= BYTE_WINDOW + 1; i++) {
        choices_offer(&choices, least + i, least, k ? FRACTION_CHOICES : 0);
        /* Where the high half of a product is free, each stage inherits its scale from this one. */
        if (scaler->t.fraction_bits > 24 && k)
            choices_offer(&choices, filling(range, 32) - i, least, FRACTION_CHOICES);
    }
    choices_offer(&choices, filling(range, 16), least, k ? FRACTION_CHOICES : 0);
    return choices;
}

struct choices choices_for_result(const struct scaler *scaler, int k, int full)
{
    const struct range range = scaler->profile->partial[k];
    const int least =
        k ? least_fraction_bits(scaler, k, 1, real_min(scaler->noise_limit, scaler->jitter_limit))
          : 0;
    struct choices choices = {0};
    choices_offer(&choices, full, k ? LEAST_FRACTION_BITS : 0, filling(range, 62));
    if (!target_multiplies(scaler->kernel->target)) /* what a bitwise product gives */
        choices_offer(&choices, full - scaler->t.fraction_bits, least, full);
    for (int bits = 8; bits <= 32; bits *= 2) {
        choices_offer(&choices, full - bits, least, full);
        choices_offer(&choices, filling(range, bits), least, full);
    }
    for (int i = 0; i < (scaler->kernel->target->serial_shifts ? BYTE_WINDOW : PLAIN_WINDOW); i++)
        choices_offer(&choices, least + i, least, full);
    if (k) /* the most that lets the next product stay within 32 bits */
        choices_offer(&choices,
                      filling(scaler->profile->product[k - 1], 32) - scaler->t.fraction_bits, least,
                      full);
    else if (scaler->profile->binary_slope != 0) /* the binary slope as it stands */
        choices_offer(&choices,
                      scaler->w.fraction_bits + 1 - real_bit_length(scaler->profile->binary_slope),
                      least, full);
    return choices;
}

struct choices choices_for_variable(const struct scaler *scaler, struct fixed full,
                                    double sensitivity, int window)
{
    const struct target *target = scaler->kernel->target;
    const int least =
        int_min(full.fraction_bits,
                int_max(1, real_bit_length(real_max(sensitivity / scaler->noise_limit, 1))));
    const struct range range = build_range(scaler->kernel, full.value);
    const int spare = full.fraction_bits -
                      real_bit_length(range_magnitude((struct range){range.lo + 1, range.hi})) -
                      (range.lo < 0);
    struct choices choices = {0};
    choices_offer(&choices, full.fraction_bits, least, int_max(least + 16, 32));
    choices_offer(&choices, 16 + spare, least, target->word_bits == 16 ? 16 : full.fraction_bits);
    if (least > 16 || scaler->context->spec->allow_int64)
        choices_offer(&choices, 32 + spare, least,
                      target_widens_quickly(target) || target->high_product[0].routine_bytes
                          ? 32
                          : full.fraction_bits);
    choices_offer(&choices, full.fraction_bits - target->word_bits, least, 32);
    if (target->serial_shifts) {
        choices_offer(&choices, 8, least, 8);
        choices_offer(&choices, full.fraction_bits - 8, least, 32);
    }
    for (int i = 0; i < window; i++)
        choices_offer(&choices, least + i, least, full.fraction_bits);
    return choices;
}
