/* The command line. */
#ifndef FPGEN_CLI_OPTIONS_H
#define FPGEN_CLI_OPTIONS_H

#include "base/problem.h"

/* From ACTION_HELP on, an action needs no config and ends the reading of options. */
enum action {
    ACTION_WRITE,
    ACTION_CHECK,
    ACTION_EXPLORE,
    ACTION_LIST,
    ACTION_LIST_INPUTS,
    ACTION_EXAMPLE,
    ACTION_FROM,
    ACTION_HELP,
    ACTION_VERSION,
    ACTION_NOTICES
};

struct options {
    enum action action;
    const char **operands,
        **overrides; /* configs, the name of an example, or a source; KEY=VALUE */
    size_t operand_count, override_count;
    const char *folder;
    int jobs;
    bool json, plot, quiet;
};

/* The options must be cleared even if this fails. */
MUST_CHECK bool options_parse(struct options *options, int argc, char **argv,
                              struct problem *problem);
void options_clear(struct options *options);

extern const char options_help[];

#endif
