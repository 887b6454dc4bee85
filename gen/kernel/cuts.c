/* Where to cut the factors of a truncated product. Any cuts give a right one, so none of this is
 * trusted. */
#include <string.h>

#include "kernel/truncated.h"

/* Two pieces of one factor and one of the other are equally exact when that one has so many bits.
 */
enum { WORD = 32, HALF = 16, BYTE = 8, LONE_PIECE_BITS = 2 * WORD / 3 };

struct factors {
    int bits[2]; /* of their magnitudes */
    int sign[2]; /* 1 if it may be negative */
    int room;    /* for the two magnitudes, in a word */
};

static struct factors factors_of(struct range a, struct range b)
{
    return (struct factors){{range_magnitude_bits(a), range_magnitude_bits(b)},
                            {a.lo < 0, b.lo < 0},
                            WORD - (a.lo < 0) - (b.lo < 0)};
}

static int width(const struct factors *f, int factor)
{
    return f->bits[factor] + f->sign[factor];
}

/* The first of each pair is for the factor `first`. */
static struct cuts cuts_for(int word, int first, const int at[2], const int dropped[2])
{
    return (struct cuts){(uint8_t)word,
                         {(uint8_t)at[first], (uint8_t)at[!first]},
                         {(uint8_t)dropped[first], (uint8_t)dropped[!first]},
                         LOWEST_OMITTED,
                         false};
}

static void offer(struct cuts_list *list, struct cuts cuts)
{
    for (int i = 0; i < list->count; i++)
        if (memcmp(&list->item[i], &cuts, sizeof cuts) == 0)
            return;
    if (list->count == MOST_CUTS || !(cuts.at[0] + cuts.at[1]))
        return;
    int at = list->count++;
    for (; at && cuts_multiplies(list->item[at - 1]) > cuts_multiplies(cuts); at--)
        list->item[at] = list->item[at - 1];
    list->item[at] = cuts;
}

static struct cuts at_halves(const struct factors *f, int half)
{
    return cuts_for(2 * half, 0,
                    (int[]){width(f, 0) > half ? half : 0, width(f, 1) > half ? half : 0},
                    (int[2]){0});
}

struct cuts cuts_of_halves(struct range a, struct range b)
{
    const struct factors f = factors_of(a, b);
    return at_halves(&f, int_max(width(&f, 0), width(&f, 1)) > WORD ? WORD : HALF);
}

/* All pieces of the halves, and where one factor has only a low half, the other's high half alone.
 */
static void offer_halves(struct cuts_list *list, struct cuts halves, bool is_thorough)
{
    offer(list, halves);
    if (!halves.at[0] || !halves.at[1]) {
        memcpy(halves.dropped, halves.at, sizeof halves.at);
        offer(list, halves);
        return;
    }
    for (halves.lowest = LOWEST_ADDED; halves.lowest <= LOWEST_CARRIED && is_thorough;
         halves.lowest++)
        offer(list, halves);
}

/* For a core whose multiplier takes halves. A piece starts at a whole byte, or is as long as it can
 * be. */
static void offer_aligned(struct cuts_list *list, const struct factors *f, int half)
{
    offer_halves(list, at_halves(f, half), half == HALF);
    for (int granule = BYTE; granule >= (half == HALF ? 1 : BYTE); granule /= BYTE) {
        int top[2];
        for (int i = 0; i < 2; i++)
            top[i] = (int_max(0, width(f, i) - half) + granule - 1) / granule * granule;
        offer(list, cuts_for(2 * half, 0, top, top));
        for (int i = 0; i < 2; i++)
            if (top[i])
                offer(list, cuts_for(2 * half, i, (int[]){half, top[!i]}, (int[]){0, top[!i]}));
    }
}

/* One factor in two pieces, and the top of the other. */
static void offer_two(struct cuts_list *list, const struct factors *f, int cut)
{
    const int own = f->bits[cut], other = f->bits[!cut];
    const int kept = int_min(other, int_max(f->room - (own + 1) / 2, LONE_PIECE_BITS));
    const int at = own - (f->room - kept), lost = other - kept;
    if (at > 0 && (own >= other || lost))
        offer(list, cuts_for(WORD, cut, (int[]){at, lost},
                             (int[]){int_max(0, at + kept + f->sign[!cut] - WORD), lost}));
}

static void offer_three(struct cuts_list *list, const struct factors *f, int at_a, int at_b)
{
    if (at_a > 0 && at_b > 0 && at_a < f->bits[0] && at_b < f->bits[1])
        offer(list, cuts_for(WORD, 0, (int[]){at_a, at_b},
                             (int[]){int_max(0, at_a + width(f, 1) - at_b - WORD),
                                     int_max(0, at_b + width(f, 0) - at_a - WORD)}));
}

/* For a core that gives only the low word of a product. The high pieces' product just fills that.
 */
static void offer_fitted(struct cuts_list *list, const struct factors *f)
{
    const int excess = f->bits[0] + f->bits[1] - f->room;
    const int kept = int_min(f->bits[0], int_max(f->room - f->bits[1], f->room / 2));
    const int top[] = {f->bits[0] - kept, excess - (f->bits[0] - kept)};
    offer(list, cuts_for(WORD, 0, top, top));
    offer_two(list, f, 0);
    offer_two(list, f, 1);
    /* At one place, so that the two cross products are added with no shift. */
    offer_three(list, f, (excess + 1) / 2, (excess + 1) / 2);
    /* Or at the middle of the second, so that several products can share its pieces. */
    offer_three(list, f, excess - f->bits[1] / 2, f->bits[1] / 2);
}

struct cuts_list cuts_list(const struct target *target, struct range a, struct range b)
{
    const struct factors f = factors_of(a, b);
    const struct cuts halves = cuts_of_halves(a, b);
    const bool has_choice = target_multiplies(target) && !target->is_vector &&
                            !target_widens_quickly(target) && halves.word == WORD;
    struct cuts_list list = {0};
    if (has_choice && target->has_bytes && !halves.at[0] && !halves.at[1])
        offer_aligned(&list, &f, BYTE);
    else if (has_choice && target->word_bits == HALF)
        offer_aligned(&list, &f, HALF);
    else
        offer_halves(&list, halves, has_choice || !target_multiplies(target));
    if (has_choice && target->word_bits == WORD && f.bits[0] + f.bits[1] > f.room)
        offer_fitted(&list, &f);
    if (has_choice && target->high_product[0].routine_bytes && halves.at[0] && halves.at[1])
        offer(&list, (struct cuts){WORD, {HALF, HALF}, .is_called = true});
    return list;
}
