#include "design/compose/length.h"

#include <stdlib.h>

#include "base/memory.h"
#include "design/compose/folding.h"
#include "design/compose/inner.h"
#include "design/compose/mantissa.h"
#include "design/compose/root.h"
#include "design/reduce/reduction.h"
#include "kernel/digits.h"
#include "kernel/run.h"

enum {
    SAMPLE_ROWS = 1024, /* with the columns, a few milliseconds: far less than a verification */
    SAMPLE_COLUMNS = 96,
    SHORTEST_ROWS = 8,    /* of those are the shortest vectors, where a seed is at its worst */
    MOST_HERON_STEPS = 2, /* from a guess within 12%, these leave under 1 in 2^15 */
};

struct length_design {
    struct best *best;
    const struct reference *reference;
    const struct search_options *options;
};

/* Runs some pairs with the same second argument. The first is the pair given, and the rest are
 * below it. */
static bool row_holds(struct runner *runner, const struct reference *reference, struct pair pair,
                      uint32_t *state)
{
    int64_t firsts[SAMPLE_COLUMNS] = {pair.y, pair.x, 0}, results[SAMPLE_COLUMNS],
            *outputs = results;
    for (int i = 3; i < SAMPLE_COLUMNS; i++)
        firsts[i] = pair_draw(state, reference->spec->input.type).y % (i64_abs(pair.x) + 1);
    runner_set_constant(runner, 1, pair.x);
    bool holds = runner_run(runner, &outputs, firsts, SAMPLE_COLUMNS);
    for (int i = 0; i < SAMPLE_COLUMNS && holds; i++) {
        const double error =
            fabs(pair_error(reference, (struct pair){firsts[i], pair.x}, results[i]));
        holds = results[i] <= reference->max &&
                (error < least_limit(&reference->spec->output) || error <= 0.5 + reference->bound);
    }
    return holds;
}

/* Not every method is right by construction. This spares the verifier those that plainly are not.
 */
static bool passes_samples(const struct length_design *design, const struct program *program)
{
    const struct reference *reference = design->reference;
    const struct failures *failures = &design->options->failures;
    const enum type type = reference->spec->input.type;
    const int64_t farthest = type_is_signed(type) ? type_min(type) : type_max(type);
    struct kernel *unrolled = memory_new(1, sizeof *unrolled);
    program_unroll(unrolled, program, ROLE_MAIN);
    struct runner *runner = runner_new(unrolled, unrolled->results, 1);
    uint32_t state = 1;
    bool holds =
        !unrolled->invalid && row_holds(runner, reference, (struct pair){0, farthest}, &state);
    for (int i = 0; i < failures->count && holds; i++)
        holds = row_holds(runner, reference, failures->pair[i], &state);
    for (int i = 0; i < SAMPLE_ROWS && holds; i++)
        holds =
            row_holds(runner, reference,
                      i < SHORTEST_ROWS ? (struct pair){1, i} : pair_draw(&state, type), &state);
    runner_free(runner);
    free(unrolled);
    return holds;
}

static void offer(const struct length_design *design, struct program *program, int length,
                  const char *words)
{
    const struct reference *reference = design->reference;
    struct kernel *kernel = program->main;
    if (length != NO_VALUE &&
        pair_longest(reference->spec) + least_limit(&reference->spec->output) > reference->hi)
        length = build_clamp(kernel, build_name(kernel, length, "length", NULL), INT64_MIN,
                             reference->max);
    outer_finish(program, reference->spec, &length, "the root of a sum of squares, by %.*s",
                 (int)strcspn(words, ","), words);
    if (real_is_finite(score_of_program(reference->spec, program)) &&
        passes_samples(design, program))
        best_offer(design->best, program, reference->spec);
    else
        program_free(program);
}

/* NO_VALUE if no type holds it. */
static int build_squares(struct kernel *kernel, const struct spec *spec)
{
    const double reach = (double)pair_reach(spec);
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    int squares[2];
    if (2 * reach * reach >= 0x1p64)
        return NO_VALUE;
    for (int i = 0, is_negative; i < 2; i++) {
        /* Where a signed product is a further routine, the magnitude is cheaper. */
        const int side = kernel->target->signed_widening.bytes > 0 && reach > INT8_MAX + 1
                             ? reduction_distance(kernel, i, 0, &is_negative)
                             : i;
        if (side != i)
            kernel->steps[side].name = i ? "abs_y" : "abs_x";
        squares[i] = build_multiply(kernel, side, side, (struct range){0, reach * reach});
    }
    const int sum =
        build_name(kernel, build_add(kernel, squares[0], squares[1], ANY_RANGE), "squares", NULL);
    kernel->steps[sum].is_cut = true;
    build_heading(kernel, start, "The square of the length.");
    return kernel->invalid ? NO_VALUE : sum;
}

static void offer_polynomial(const struct length_design *design)
{
    const struct spec *spec = design->reference->spec;
    struct program *program = outer_begin(spec);
    struct kernel *kernel = program->main;
    const int squares = build_squares(kernel, spec);
    struct inner inner = {.domain = {0, (int64_t)real_min(0x1p33, 2 * (double)pair_reach(spec) *
                                                                      (double)pair_reach(spec))},
                          .range = {0, design->reference->max},
                          .max_error = least_limit(&spec->output),
                          .pins = {{{{0, 0}, 0}}, 1}};
    inner.function = (struct inner_function){NODE_SQRT, pair_gain(spec), 0, {1, 0}, {0, 1}};
    struct program *part = squares == NO_VALUE ? NULL : inner_design(&inner, spec, design->options);
    offer(design, program,
          part ? program_embed(program, part, &squares,
                               (struct part){"length", "`$y` is the root of `$in`.", .prefix = ""})
               : NO_VALUE,
          part ? part->outline : "");
    program_free(part);
}

static void offer_exact(const struct length_design *design, enum root_method method, int exponent)
{
    const struct spec *spec = design->reference->spec;
    const bool is_nearest = least_limit(&spec->output)<1, is_wide = type_bits(spec->input.type)> 16;
    /* The proof for 32 bits knows the two loops alone. */
    if ((method == ROOT_CORRECTED && !limit_is_rounding(&spec->output)) ||
        (is_wide &&
         (method > ROOT_SUBTRACTION || (is_nearest && (exponent < 0 || method == ROOT_SQUARES)))))
        return;
    struct program *program = outer_begin(spec);
    struct kernel *kernel = program->main;
    const struct root_request request = {
        spec, design->options, build_squares(kernel, spec), int_max(exponent, 0),
        is_nearest && exponent >= 0 ? ROUNDING_NEAREST : ROUNDING_DOWN};
    const char *words = "";
    int root = request.n == NO_VALUE ? NO_VALUE : root_build(&words, program, method, &request);
    if (root != NO_VALUE && exponent < 0)
        root = build_scale(kernel,
                           build_add_constant(kernel, build_name(kernel, root, "root", NULL),
                                              is_nearest ? bit(-exponent - 1) : 0, ANY_RANGE),
                           exponent);
    offer(design, program, root, words);
}

/* Heron's rule from a guess that needs no normalising. */
static void offer_divisions(const struct length_design *design, int steps, int exponent)
{
    const struct spec *spec = design->reference->spec;
    struct program *program = outer_begin(spec);
    struct kernel *kernel = program->main;
    const int squares = build_squares(kernel, spec);
    const struct folded folded = folding_build(kernel, spec, FOLD_ONLY);
    int guess = build_name(
        kernel,
        build_add(kernel, folded.larger, build_scale(kernel, folded.smaller, -1), ANY_RANGE),
        "guess", "This is within 12%, and each step of Heron's rule squares its error.");
    const struct range range = build_range(kernel, guess);
    for (int i = 0; i < steps && squares != NO_VALUE; i++)
        guess = build_name(
            kernel,
            build_scale(
                kernel,
                build_add(kernel, guess, build_divide(kernel, squares, guess, range), ANY_RANGE),
                -1),
            "guess", NULL);
    offer(design, program, squares == NO_VALUE ? NO_VALUE : build_scale(kernel, guess, exponent),
          "Heron's rule");
}

static void offer_newton_steps(const struct length_design *design, bool is_coarse)
{
    const struct spec *spec = design->reference->spec;
    for (int steps = 1; steps <= NEWTON_MOST_STEPS; steps++) {
        for (int low = NEWTON_LEAST_LOW; low <= NEWTON_MOST_LOW; low++) {
            struct program *program = outer_begin(spec);
            const int squares = build_squares(program->main, spec);
            offer(design, program,
                  mantissa_root_of_word(program, squares,
                                        (struct newton_plan){low, steps, is_coarse},
                                        design->reference, design->options),
                  "a seed and Newton steps");
        }
    }
}

static void offer_mantissas(const struct length_design *design, int exponent, bool is_binary)
{
    const struct spec *spec = design->reference->spec;
    if (is_binary && exponent <= 0 && spec->input.type == TYPE_I16) {
        offer_newton_steps(design, false);
        offer_newton_steps(design, true);
    }
    for (int method = 0;
         method < MANTISSA_METHOD_COUNT && (pair_reach(spec) > bit(15) || !design->best->program);
         method++) {
        struct program *program = outer_begin(spec);
        offer(design, program,
              mantissa_length(program, (enum mantissa_method)method, design->reference,
                              design->options),
              method == MANTISSA_NEWTON ? "a seed and a Newton step"
                                        : "a polynomial in its mantissa");
    }
}

void length_offer(struct best *best, const struct reference *reference,
                  const struct search_options *options)
{
    const struct spec *spec = reference->spec;
    const struct length_design design = {best, reference, options};
    int exponent = 0;
    const bool is_binary = frexp(pair_gain(spec), &exponent) == 0.5,
               is_narrow = pair_reach(spec) <= bit(15);
    exponent--;
    for (int method = 0; method < ROOT_METHOD_COUNT && is_binary; method++)
        offer_exact(&design, (enum root_method)method, exponent);
    for (int steps = 1; steps <= MOST_HERON_STEPS && is_binary && exponent <= 0 && is_narrow &&
                        spec_may_divide(spec);
         steps++)
        offer_divisions(&design, steps, exponent);
    /* Where samples have misled so often, only an exact root is left. */
    if (options->is_last_try && best->program)
        return;
    if (is_narrow)
        offer_polynomial(&design);
    if (!limit_is_rounding(&spec->output))
        offer_mantissas(&design, exponent, is_binary);
}
