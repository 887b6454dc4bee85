#include "cli/terminal.h"

#include <stdio.h>
#include <time.h>

#include "base/number.h"
#include "cli/system.h"
#include "core/job.h"

enum { BAR_WIDTH = 24, LINE_WIDTH = 78 };

#define PATIENCE_SECONDS 1.0
#define REDRAW_SECONDS 0.1

enum status terminal_complain(const char *config, const struct problem *problem)
{
    struct text text = {0};
    text_add_printable(&text, problem->place.file ? problem->place.file
                              : config            ? config
                                                  : "fpgen");
    if (problem->place.file)
        text_printf(&text, ":%d", int_max(1, problem->place.line));
    else if (problem->place.from_override)
        text_add(&text, ": in --set");
    else if (config)
        text_printf(&text, ":%d:%d", problem->place.line ? problem->place.line : 1,
                    problem->place.line ? problem->place.column : 1);
    text_add(&text, ": error: ");
    text_add_printable(&text, problem->cause);
    text_add(&text, "\n  fix: ");
    text_add_printable(&text, problem->fix);
    (void)fprintf(stderr, "%s\n", text.data);
    text_clear(&text);
    return problem->status;
}

void terminal_warn(const char *config, const struct warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        struct text text = {0};
        warning_describe(&text, config, &warnings->item[i]);
        (void)fprintf(stderr, "%s\n", text.data);
        text_clear(&text);
    }
}

static double seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void draw(void *context, const char *activity, double fraction)
{
    struct bar *bar = context;
    const double now = seconds();
    if (now < bar->started + PATIENCE_SECONDS || now < bar->drawn + REDRAW_SECONDS)
        return;
    bar->drawn = now;
    char cells[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        cells[i] = i < fraction * BAR_WIDTH ? '#' : '.';
    (void)fprintf(stderr, "\r%.20s: %-20s [%s] %3.0f%%", bar->name, activity, cells,
                  100 * fraction);
}

void bar_start(struct bar *bar, const char *name, bool quiet)
{
    *bar = (struct bar){{!quiet && system_has_terminal() ? draw : NULL, bar}, name, seconds(), 0};
}

void bar_stop(struct bar *bar)
{
    if (bar->drawn > 0)
        (void)fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    bar->drawn = 0;
}
