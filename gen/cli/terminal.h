/* What goes to standard error: messages, and a progress bar for long work on a terminal. */
#ifndef FPGEN_CLI_TERMINAL_H
#define FPGEN_CLI_TERMINAL_H

#include "base/progress.h"
#include "base/warning.h"

/* `config` is the file that the problem is about, or NULL. Returns the problem's status. */
enum status terminal_complain(const char *config, const struct problem *problem);

void terminal_warn(const char *config, const struct warnings *warnings);

struct bar {
    struct progress progress;
    const char *name;
    double started, drawn; /* in seconds; `drawn` is 0 while the bar is not on show */
};

void bar_start(struct bar *bar, const char *name, bool quiet);
void bar_stop(struct bar *bar);

#endif
