#include "dynamics/response.h"

#include <string.h>

enum {
    LONGEST_BITS =
        23, /* of the calls that one response is followed for; a tenth of a second or more */
    CALLS_IN_LOOK = 16 /* between looks at whether it has died out */
};

/* A gain that is this share of its peak is left to the tail. */
#define DIED_OUT 0x1p-22
/* A sum of 17 products is off by under 2^-48 of their sizes. This counts as doubt, or as rest. */
#define PRODUCT_ROUNDING 0x1p-47
/* A sum of 2^LONGEST_BITS terms is off by under 2^-29 of their sizes. */
#define SUM_ROUNDING 0x1p-27
/* A smaller gain would slow the arithmetic. It is dropped, and counts as this much tail. */
#define NEGLIGIBLE 0x1p-400
/* Sizes are solved for with this much to spare, so that they pass a check that rounds up. */
#define SPARE 0x1p-24

void row_set_gain(struct linear_row *row, int state, struct bounds gain)
{
    const bool is_finite = real_is_finite(bounds_most(gain));
    row->gain[state] = is_finite ? bounds_middle(gain) : 0;
    row->doubt[state] =
        is_finite ? bounds_most(bounds_subtract(gain, exactly(row->gain[state]))) : INFINITY;
}

bool system_decays(const struct linear_system *system, unsigned states)
{
    const int n = system->states;
    double power[CONFIG_MAX_STATES][CONFIG_MAX_STATES] = {{0}},
           square[CONFIG_MAX_STATES][CONFIG_MAX_STATES] = {{0}};
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            power[i][j] = states >> i & states >> j & 1 ? system->next[i].gain[j] : 0;
    for (int round = 0; round < LONGEST_BITS; round++) {
        double size = 0;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                square[i][j] = 0;
                for (int k = 0; k < n; k++)
                    square[i][j] += power[i][k] * power[k][j];
                size += fabs(square[i][j]);
            }
        }
        if (!(size > DIED_OUT) || !real_is_finite(size))
            return size <= DIED_OUT;
        memcpy(power, square, sizeof power);
    }
    return false;
}

/* A row's value in terms of the states some calls earlier, and of what has driven them since. */
struct unfolding {
    double gain[CONFIG_MAX_STATES], peak[CONFIG_MAX_STATES];
    double centre, radius;
    double magnitude; /* the sum of the sizes of all that those two are sums of */
    bool has_dropped;
};

/* Goes back one more call. */
static void unfold(struct unfolding *u, double *of_rest, const struct linear_system *system)
{
    double gain[CONFIG_MAX_STATES] = {0}, weight[MOST_DRIVES];
    memset(weight, 0, (size_t)system->drives * sizeof *weight);
    for (int i = 0; i < system->states; i++) {
        const struct linear_row *next = &system->next[i];
        const double own = u->gain[i];
        if (own == 0)
            continue;
        of_rest[i] += fabs(own);
        u->peak[i] = real_max(u->peak[i], fabs(own));
        u->centre += own * next->constant;
        u->magnitude += fabs(own * next->constant);
        for (int j = 0; j < system->states; j++)
            gain[j] += own * next->gain[j];
        for (int j = 0; j < system->drives; j++)
            weight[j] += own * next->weight[j];
    }
    for (int j = 0; j < system->drives; j++)
        u->radius += fabs(weight[j]);
    for (int j = 0; j < system->states; j++) {
        u->has_dropped |= gain[j] != 0 && fabs(gain[j]) < NEGLIGIBLE;
        u->gain[j] = fabs(gain[j]) < NEGLIGIBLE ? 0 : gain[j];
    }
}

static bool has_died_out(const struct unfolding *u, int states)
{
    bool has = true;
    for (int i = 0; i < states; i++)
        has &= fabs(u->gain[i]) <= DIED_OUT * u->peak[i];
    return has;
}

/* At the call that it has gone back from, if it has come to the first. */
static struct bounds from_start(const struct unfolding *u, const struct linear_system *system)
{
    double centre = u->centre, radius = u->radius;
    for (int i = 0; i < system->states; i++) {
        const struct bounds start = system->start[i];
        centre += u->gain[i] * bounds_middle(start);
        radius +=
            fabs(u->gain[i]) * ((start.hi - start.lo) / 2 + SUM_ROUNDING * bounds_most(start));
    }
    return (struct bounds){centre - radius, centre + radius};
}

/* Adds what the rests and the doubts of the states' rows may add. Nothing times infinity is 0. */
static double add_doubts(struct response *response, const struct linear_system *system)
{
    double rest = 0;
    for (int i = 0; i < system->states; i++) {
        const struct linear_row *next = &system->next[i];
        const double reach = response->of_rest[i] *= 1 + SUM_ROUNDING;
        if (reach == 0)
            continue;
        rest += reach * next->rest;
        for (int j = 0; j < system->drives; j++)
            rest += reach * PRODUCT_ROUNDING * fabs(next->weight[j]);
        for (int j = 0; j < system->states; j++)
            response->of_size[j] +=
                reach * (next->doubt[j] + PRODUCT_ROUNDING * fabs(next->gain[j]));
    }
    return rest;
}

struct response response_of(const struct linear_system *system, const struct linear_row *row,
                            bool is_one_step, long *work)
{
    struct response response = {.driven = NO_BOUNDS};
    struct unfolding u = {.centre = row->constant, .magnitude = fabs(row->constant)};
    memcpy(u.gain, row->gain, sizeof u.gain);
    for (int j = 0; j < system->drives; j++)
        u.radius += fabs(row->weight[j]);
    long calls = 0;
    for (; !is_one_step && calls < 1L << LONGEST_BITS &&
           (calls % CALLS_IN_LOOK || !has_died_out(&u, system->states));
         calls++) {
        response.driven = bounds_hull(response.driven, from_start(&u, system));
        unfold(&u, response.of_rest, system);
    }
    *work += calls * system->states;
    for (int j = 0; j < system->states; j++)
        response.of_size[j] =
            fabs(u.gain[j]) + row->doubt[j] + (u.has_dropped ? (double)calls * NEGLIGIBLE : 0);
    const double rest = (row->rest + add_doubts(&response, system)) * (1 + SUM_ROUNDING) +
                        SUM_ROUNDING * (u.magnitude + u.radius);
    response.driven =
        bounds_hull(response.driven, (struct bounds){u.centre - u.radius, u.centre + u.radius});
    response.driven = real_is_finite(rest) ? bounds_add(response.driven, within(rest)) : UNBOUNDED;
    /* With one step, the margin may be as small as a slow filter's 1 - gain, so only true roundings
     * count. */
    for (int j = 0; j < system->states; j++)
        response.of_size[j] *= 1 + PRODUCT_ROUNDING;
    return response;
}

double response_spread(const struct response *response, const double *rests, const double *sizes,
                       int states)
{
    double spread = 0;
    for (int i = 0; i < states; i++)
        spread +=
            (rests && rests[i] != 0 ? response->of_rest[i] * rests[i] : 0) +
            (sizes[i] != 0 && response->of_size[i] != 0 ? response->of_size[i] * sizes[i] : 0);
    return real_is_nan(spread) ? INFINITY : spread * (1 + PRODUCT_ROUNDING);
}

/* Gauss's elimination of 1 - of_size, whose pivots are all positive just if the loops shrink. */
int sizes_solve(double *sizes, const struct response *of_states, const double *given,
                unsigned states, int count)
{
    double matrix[CONFIG_MAX_STATES][CONFIG_MAX_STATES + 1] = {{0}};
    for (int i = 0; i < count; i++) {
        const bool is_sought = states >> i & 1;
        for (int j = 0; j < count; j++)
            matrix[i][j] =
                (i == j) - (is_sought ? of_states[i].of_size[j] * (1 + 4 * PRODUCT_ROUNDING) : 0);
        matrix[i][count] = is_sought ? given[i] * (1 + SPARE) : sizes[i];
    }
    for (int i = 0; i < count; i++) {
        if (!(matrix[i][i] > 0))
            return i;
        for (int k = 0; k < count; k++) {
            const double factor = matrix[k][i] / matrix[i][i];
            for (int j = i; j <= count && k != i && factor != 0; j++)
                matrix[k][j] -= matrix[i][j] != 0 ? factor * matrix[i][j] : 0;
        }
    }
    for (int i = 0; i < count; i++) {
        sizes[i] = states >> i & 1 ? matrix[i][count] / matrix[i][i] : sizes[i];
        if (states >> i & 1 && !real_is_finite(sizes[i]))
            return i;
    }
    return -1;
}
