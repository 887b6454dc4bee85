#include "dynamics/cells.h"

#include <stdlib.h>

#include "base/memory.h"

/* A cell with no bound counts as this loose, so that one such half is better than two. */
#define MOST_LOOSENESS 0x1p30

struct cell cell_of_domain(const struct spec *spec)
{
    struct cell cell = {0};
    for (int i = 0; i < spec->setting_count; i++) {
        const struct format *setting = &spec->inputs[spec_argument_count(spec) + i];
        cell.of[i] = (struct span){setting->min, setting->max};
    }
    return cell;
}

struct cell cell_point(const struct cell *cell, double share)
{
    struct cell point = *cell;
    for (struct span *own = point.of; own < point.of + CONFIG_MAX_SETTINGS; own++)
        own->first = own->last = own->first + (int64_t)((double)(own->last - own->first) * share);
    return point;
}

struct cut {
    struct cell halves[2];
    double looseness[2];
    double rank, width; /* the second is a share of the setting's domain, and breaks a tie */
};

/* Its rank is infinite if no setting can be cut, and NaN if the judge has had enough. */
static struct cut best_cut(const struct spec *spec, const struct cell_judge *judge,
                           const struct cell *cell)
{
    const struct cell whole = cell_of_domain(spec);
    struct cut best = {.rank = INFINITY};
    for (int i = 0; i < spec->setting_count; i++) {
        const struct span codes = cell->of[i];
        if (!(judge->settings >> i & 1) || codes.first == codes.last)
            continue;
        struct cut own = {{*cell, *cell},
                          .width = (double)(codes.last - codes.first) /
                                   (double)(whole.of[i].last - whole.of[i].first)};
        own.halves[0].of[i].last = codes.first + (codes.last - codes.first) / 2;
        own.halves[1].of[i].first = own.halves[0].of[i].last + 1;
        for (int side = 0; side < 2; side++) {
            own.looseness[side] = judge->looseness(judge->context, &own.halves[side]);
            own.rank += own.looseness[side] > MOST_LOOSENESS ? MOST_LOOSENESS : own.looseness[side];
        }
        if (real_is_nan(own.rank))
            return own;
        if (own.rank < best.rank || (own.rank == best.rank && own.width > best.width))
            best = own;
    }
    return best;
}

struct cells cells_cut(const struct spec *spec, const struct cell_judge *judge)
{
    struct cells cells = {memory_new((size_t)judge->most, sizeof *cells.item), 1};
    double *looseness = memory_new((size_t)judge->most, sizeof *looseness);
    cells.item[0] = cell_of_domain(spec);
    looseness[0] = judge->settings ? judge->looseness(judge->context, cells.item) : 0;
    while (cells.count < judge->most) {
        int worst = 0;
        for (int i = 1; i < cells.count; i++)
            worst = looseness[i] > looseness[worst] ? i : worst;
        if (!(looseness[worst] > 1))
            break;
        const struct cut cut = best_cut(spec, judge, &cells.item[worst]);
        if (real_is_nan(cut.rank))
            break;
        looseness[worst] = 0;
        for (int side = 0; side < 2 && real_is_finite(cut.rank); side++) {
            const int at = side ? cells.count++ : worst;
            cells.item[at] = cut.halves[side];
            looseness[at] = cut.looseness[side];
        }
    }
    free(looseness);
    return cells;
}

/* The count of its tuples that are in the other too. */
static void count_shared(mpz_t count, const struct cell *a, const struct cell *b, int settings)
{
    mpz_t length;
    mpz_init(length);
    mpz_set_ui(count, 1);
    for (int i = 0; i < settings && mpz_sgn(count); i++) {
        const int64_t codes =
            i64_min(a->of[i].last, b->of[i].last) - i64_max(a->of[i].first, b->of[i].first) + 1;
        mpz_set_d(length, (double)i64_max(codes, 0));
        mpz_mul(count, count, length);
    }
    mpz_clear(length);
}

bool cells_cover(const struct cells *cells, const struct spec *spec)
{
    const struct cell whole = cell_of_domain(spec);
    mpz_t left, own;
    mpz_inits(left, own, NULL);
    count_shared(left, &whole, &whole, spec->setting_count);
    bool are_apart = true;
    for (int i = 0; i < cells->count; i++) {
        count_shared(own, &cells->item[i], &whole, spec->setting_count);
        mpz_sub(left, left, own);
        for (int j = 0; j < i; j++) {
            count_shared(own, &cells->item[i], &cells->item[j], spec->setting_count);
            are_apart &= !mpz_sgn(own);
        }
    }
    const bool covers = are_apart && !mpz_sgn(left);
    mpz_clears(left, own, NULL);
    return covers;
}
