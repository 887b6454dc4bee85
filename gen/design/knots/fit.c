/* Dynamic programming over a few values of each knot, for the least distance from the middle of
 * what is right. */
#include "design/knots/fit.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_VALUES = 16 }; /* all that an error of one step allows, with three guard bits */

struct knot_values {
    int64_t value[MOST_VALUES];
    double cost[MOST_VALUES]; /* of the best way to it; infinite if there is none */
    int before[MOST_VALUES];
    int count;
};

int64_t knots_result(const int64_t *knot, double t, struct knot_form form)
{
    const int64_t sign = form.direction < 0 ? -1 : 1, rise = sign * (knot[1] - knot[0]),
                  place = (int64_t)(t * power_of_two(form.t_bits));
    int64_t sum = 0;
    for (int i = 1; i <= form.t_bits && form.lift >= 0; i++)
        sum += (place >> (form.t_bits - i) & 1) * (rise * bit(form.lift) >> i);
    return (knot[0] + sign * (form.lift < 0 ? rise * place >> form.t_bits : sum >> form.lift)) >>
           form.guard;
}

static double middle_of(const struct knot_problem *p, size_t point)
{
    return (p->lo[point] + p->hi[point]) / 2;
}

/* Where the line through a piece's ends, or else its only point, is at a place. */
static struct range extended(const struct knot_problem *p, const struct knot_piece *piece, double t)
{
    const size_t a = piece->begin, b = piece->end - 1,
                 near = fabs(p->t[a] - t) < fabs(p->t[b] - t) ? a : b;
    const double span = p->t[b] - p->t[a], share = span == 0 ? 0 : (t - p->t[near]) / span,
                 move = share * (middle_of(p, b) - middle_of(p, a)),
                 doubt = fabs(share) * (p->hi[near] - p->lo[near]) / 2 + (t != p->t[near]);
    return (struct range){floor(p->lo[near] + move - doubt), ceil(p->hi[near] + move + doubt)};
}

static void list_values(struct knot_values *c, const struct knot_problem *p, size_t index,
                        int guard)
{
    const struct knot_piece *own = p->pieces + index;
    const bool has_own = index < p->piece_count && own->begin < own->end;
    if (!has_own && !(index && own[-1].begin < own[-1].end)) {
        /* No input comes near this knot. */
        *c = (struct knot_values){{index ? c[-1].value[c[-1].count / 2] : 0}, .count = 1};
        return;
    }
    const struct range range = extended(p, own - !has_own, !has_own);
    const int64_t first = (int64_t)range.lo * bit(guard),
                  span = (int64_t)(range.hi - range.lo) * bit(guard);
    c->count = (int)i64_min(span, MOST_VALUES);
    for (int i = 0; i < c->count; i++) {
        c->value[i] = first + (span - 1) * i / int_max(c->count - 1, 1);
        c->cost[i] = fabs(i - (c->count - 1) / 2.0);
    }
}

/* The point at which the last pair failed is likeliest to fail again, so it comes first. */
static bool suits(size_t *failed, uint64_t *work, const struct knot_problem *p,
                  const struct knot_piece *piece, const int64_t knot[2], struct knot_form form)
{
    if ((knot[1] < knot[0] && (form.direction > 0 || piece->trend & KNOTS_MAY_NOT_FALL)) ||
        (knot[1] > knot[0] && (form.direction < 0 || piece->trend & KNOTS_MAY_NOT_RISE)))
        return false;
    for (size_t done = piece->begin, i = *failed; done < piece->end;
         done++, i = i + 1 < piece->end ? i + 1 : piece->begin) {
        const double y = (double)knots_result(knot, p->t[i], form);
        ++*work;
        if (y + 1 <= p->lo[i] || y >= p->hi[i]) {
            *failed = i;
            return false;
        }
    }
    return true;
}

/* False if no value of the next knot can be reached. */
static bool link_knots(struct knot_values *next, uint64_t *work, const struct knot_problem *p,
                       const struct knot_piece *piece, struct knot_form form)
{
    const struct knot_values *own = next - 1;
    size_t failed = (piece->begin + piece->end) / 2;
    bool is_reached = false;
    for (int j = 0; j < next->count; j++) {
        double least = INFINITY;
        for (int i = 0; i < own->count; i++) {
            if (own->cost[i] < least &&
                suits(&failed, work, p, piece, (const int64_t[]){own->value[i], next->value[j]},
                      form)) {
                least = own->cost[i];
                next->before[j] = i;
            }
        }
        next->cost[j] += least;
        is_reached |= least < INFINITY;
    }
    return is_reached;
}

bool knots_fit(int64_t *knots, uint64_t *work, const struct knot_problem *problem,
               struct knot_form form)
{
    const size_t last = problem->piece_count;
    struct knot_values *choices = memory_new(last + 1, sizeof *choices);
    bool ok = true;
    for (size_t i = 0; i <= last && ok; i++) {
        list_values(choices + i, problem, i, form.guard);
        ok = !i || link_knots(choices + i, work, problem, problem->pieces + i - 1, form);
    }
    int at = 0;
    for (int i = 0; i < choices[last].count; i++)
        at = choices[last].cost[i] < choices[last].cost[at] ? i : at;
    for (size_t i = last + 1; ok && i-- > 0; at = choices[i].before[at])
        knots[i] = choices[i].value[at];
    free(choices);
    return ok;
}
