#include "cli/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"

const char options_help[] =
    "usage: fpgen [OPTION...] CONFIG...\n"
    "       fpgen --example [NAME]\n"
    "       fpgen --from FILE [--set KEY=VALUE]...\n"
    "\n"
    "Writes integer-only C for the function in each JSON config, with its error checked at every\n"
    "input: NAME.c, NAME.h and NAME_test.c. A CONFIG of - is standard input.\n"
    "\n"
    "  -o, --output DIR     write into DIR, created if needed (default: out)\n"
    "      --set KEY=VALUE  override one key, as in --set output.fraction_bits=15; may be "
    "repeated\n"
    "      --check          write nothing; fail if the files on disk are not what it would write\n"
    "      --json           print each report as one line of JSON, instead of the summary\n"
    "      --explore        print the trade-offs of error, size and speed; write nothing\n"
    "      --plot           also write NAME_error.svg\n"
    "      --list-files     print the paths that it would write, for a build system\n"
    "      --list-inputs    print the paths that it reads: each config and its files\n"
    "      --example        list the built-in configs, or print the one named\n"
    "      --from           print a starting config for a C, C++ or Python file, or a table\n"
    "  -j, --jobs N         use N threads (default: one for each core)\n"
    "  -q, --quiet          print no summary and no progress\n"
    "  -h, --help           print this\n"
    "      --version        print the version\n"
    "      --notices        print the licences of fpgen and of what is built into it\n"
    "\n"
    "To start:     fpgen --example q15 > sine.json && fpgen sine.json\n"
    "Exit status:  0 done; 1 the request cannot be met, or --check found a difference;\n"
    "              2 bad usage or config; 3 a file could not be read or written\n";

enum { OPTION_SET = 256, OPTION_JSON, OPTION_PLOT, OPTION_ACTION };

static const struct option long_options[] = {
    {"output", required_argument, NULL, 'o'},
    {"set", required_argument, NULL, OPTION_SET},
    {"check", no_argument, NULL, OPTION_ACTION + ACTION_CHECK},
    {"json", no_argument, NULL, OPTION_JSON},
    {"explore", no_argument, NULL, OPTION_ACTION + ACTION_EXPLORE},
    {"plot", no_argument, NULL, OPTION_PLOT},
    {"list-files", no_argument, NULL, OPTION_ACTION + ACTION_LIST},
    {"list-inputs", no_argument, NULL, OPTION_ACTION + ACTION_LIST_INPUTS},
    {"example", no_argument, NULL, OPTION_ACTION + ACTION_EXAMPLE},
    {"from", no_argument, NULL, OPTION_ACTION + ACTION_FROM},
    {"jobs", required_argument, NULL, 'j'},
    {"quiet", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_ACTION + ACTION_VERSION},
    {"notices", no_argument, NULL, OPTION_ACTION + ACTION_NOTICES},
    {0},
};

static bool refuse(struct problem *problem, const char *cause, const char *word, const char *fix)
{
    problem_set(problem, STATUS_BAD_INPUT, (struct place){0}, "%s%.200s", cause, word);
    return problem_fix(problem, "%s", fix);
}

static bool refuse_option(struct problem *problem, const char *typed)
{
    char word[64] = {'-', (char)optopt};
    if (optopt <= 0 || optopt >= OPTION_SET || strncmp(typed, "--", 2) == 0) {
        memset(word, 0, sizeof word);
        strncpy(word, typed, sizeof word - 1);
    }
    (void)refuse(problem, "unknown option ", word, "fpgen --help lists them");
    word[strcspn(word, "=")] = '\0';
    struct suggestion near = {.typed = word + strspn(word, "-")};
    for (const struct option *option = long_options; option->name && word[1] == '-'; option++)
        suggestion_offer(&near, option->name);
    return near.best ? problem_fix(problem, "did you mean --%s?", near.best) : false;
}

static bool take_option(struct options *options, int option, const char *typed,
                        struct problem *problem)
{
    char *end = NULL;
    switch (option) {
    case 1:
        options->operands[options->operand_count++] = optarg;
        return true;
    case 'o':
        options->folder = optarg;
        return *optarg || refuse(problem, "the output folder's name is empty", "",
                                 "give one, or . for this folder");
    case OPTION_SET:
        options->overrides[options->override_count++] = optarg;
        return true;
    case 'j': {
        const long jobs = strtol(optarg, &end, 10);
        options->jobs = jobs > PARALLEL_MAX_JOBS ? PARALLEL_MAX_JOBS : (int)jobs;
        return (jobs > 0 && !*end) || refuse(problem, "the number of jobs cannot be ", optarg,
                                             "give a whole number from 1 up");
    }
    case 'q':
        return options->quiet = true;
    case OPTION_JSON:
        return options->json = true;
    case OPTION_PLOT:
        return options->plot = true;
    case ':':
        return refuse(problem, "a value must follow ", typed, "fpgen --help shows what it takes");
    case '?':
        return refuse_option(problem, typed);
    default:
        break;
    }
    const enum action action = option == 'h' ? ACTION_HELP : (enum action)(option - OPTION_ACTION);
    if (options->action != ACTION_WRITE && options->action != action && action < ACTION_HELP)
        return refuse(
            problem,
            "only one of --check, --explore, --list-files, --list-inputs, --example and --from "
            "can be given",
            "", "run fpgen once for each");
    options->action = action;
    return true;
}

bool options_parse(struct options *options, int argc, char **argv, struct problem *problem)
{
    *options = (struct options){.folder = "out", .jobs = parallel_core_count()};
    options->operands = memory_new((size_t)argc + 1, sizeof *options->operands);
    options->overrides = memory_new((size_t)argc + 1, sizeof *options->overrides);
    opterr = 0;
    for (;;) {
        /* musl's getopt stops at a lone -, and steps past the end if a value is missing. */
        while (optind < argc && strcmp(argv[optind], "-") == 0)
            options->operands[options->operand_count++] = argv[optind++];
        const int option = getopt_long(argc, argv, "-:o:j:qh", long_options, NULL);
        if (option == -1)
            break;
        if (!take_option(options, option, argv[int_min(optind, argc) - 1], problem))
            return false;
        if (options->action >= ACTION_HELP)
            return true;
    }
    while (optind < argc)
        options->operands[options->operand_count++] = argv[optind++];
    if (options->action == ACTION_FROM)
        return options->operand_count == 1 ||
               refuse(problem, "--from takes one file", "", "try fpgen --from ntc.c > ntc.json");
    if (options->action == ACTION_EXAMPLE)
        return options->operand_count <= 1 ||
               refuse(problem, "--example takes one name", "", "fpgen --example lists them");
    return options->operand_count > 0 ||
           refuse(problem, "no config was given", "",
                  "try fpgen --example default > sine.json && fpgen sine.json, or fpgen --help");
}

void options_clear(struct options *options)
{
    free((void *)options->operands);
    free((void *)options->overrides);
}
