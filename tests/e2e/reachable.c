/*
 * Visits every context that an 8-bit routine with one state can reach, and prints the worst error.
 * NEXT(y, x) is its true next state and result, and rises with y. So the least and the greatest
 * true state that come with each context are enough.
 */
#include <math.h>
#include <stdio.h>

#ifdef NEXT
#include "out/fx.c"

enum { MOST_CODES = 1 << 16 };

static struct {
    int is_reached;
    double ends[2];
} found[2 * MOST_CODES];

/* Returns whether that is news. */
static int reach(long code, double truth)
{
    double *ends = found[MOST_CODES + code].ends;
    const int is_first = !found[MOST_CODES + code].is_reached,
              is_new = is_first || truth < ends[0] - 1e-3 || truth > ends[1] + 1e-3;
    found[MOST_CODES + code].is_reached = 1;
    ends[0] = is_first ? truth : fmin(ends[0], truth);
    ends[1] = is_first ? truth : fmax(ends[1], truth);
    return is_new;
}

int main(void)
{
    fx_context context;
    double worst = 0;
    fx_init(&context);
    for (int has_news = reach(context.y, 0); has_news;) {
        has_news = 0;
        for (long code = -MOST_CODES; code < MOST_CODES; code++) {
            for (int i = 0; i < 2 * 256 && found[MOST_CODES + code].is_reached; i++) {
                const int x = i / 2 - 128;
                const double truth = NEXT(found[MOST_CODES + code].ends[i % 2], x);
                context.y = code;
                worst = fmax(worst, fabs(fx(&context, (int8_t)x) - truth));
                has_news |= reach(context.y, truth);
            }
        }
    }
    printf("%.6f\n", worst);
    return 0;
}
#endif
