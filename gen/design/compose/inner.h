/* A polynomial that is only a part of a design. The search finds it as it would any other. */
#ifndef FPGEN_DESIGN_COMPOSE_INNER_H
#define FPGEN_DESIGN_COMPOSE_INNER_H

#include "cost/score.h"
#include "design/search/search.h"
#include "kernel/embed.h"

/* In LSB. A part with this limit is a plain table, and the slack spares it the close calls. */
#define NEARLY_ROUNDED_SEED 0.55

struct pins {
    struct pin item[MAX_PINS];
    int count;
};

/* NULL, with the reason, if there is none. */
struct program *part_design(const struct part_request *request, const struct pins *pins,
                            const struct spec *outer, const struct search_options *options,
                            struct problem *problem);

/* base + gain f(numerator/denominator), where those two are lines in x. */
struct inner_function {
    enum node_kind f; /* NODE_SQRT, NODE_ATAN, or NODE_X for none */
    double gain, base;
    struct inner_line {
        double slope, start;
    } numerator, denominator;
};

/* A part whose formula is fpgen's own. The rest is as in a part_request. */
struct inner {
    struct inner_function function;
    struct span domain, range;
    double max_error;
    int64_t table_bytes_taken;
    struct pins pins;
};

/* NULL if there is none, and the options are then told why. */
struct program *inner_design(const struct inner *inner, const struct spec *outer,
                             const struct search_options *options);

/* Designs it, and appends it to the main function. NO_VALUE if there is none. */
int inner_embed(struct program *program, const struct inner *inner, int input, struct part naming,
                const struct spec *outer, const struct search_options *options);

/* Starts a program whose main function has the spec's input. */
struct program *outer_begin(const struct spec *spec);

/* Gives each result its type, NAME_init its steps, and the program its words. */
PRINTF_LIKE(4)
void outer_finish(struct program *program, const struct spec *spec, const int *results,
                  const char *format, ...);

#endif
