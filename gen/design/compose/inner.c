#include "design/compose/inner.h"

#include <stdarg.h>

#include "design/reduce/explain.h"
#include "kernel/build.h"
#include "kernel/split.h"

struct program *part_design(const struct part_request *request, const struct pins *pins,
                            const struct spec *outer, const struct search_options *options,
                            struct problem *problem)
{
    struct spec spec;
    struct reference reference;
    struct program *program = NULL;
    if (!spec_of_part(&spec, outer, request, problem))
        return NULL;
    if (reference_init(&reference, &spec, problem)) {
        /* Its symmetry is no promise to anyone. */
        reference.symmetry_count = 0;
        reference.pin_count = pins->count;
        memcpy(reference.pins, pins->item, sizeof pins->item);
        program = search_polynomial(&reference, options);
        if (program) {
            explain_clamps(program, &spec, true);
        } else {
            problem_set(problem, STATUS_UNMET, outer->output.max_error_place,
                        "no polynomial or table is within %.3g LSB of it", request->max_error);
            problem_set_fix(problem, "raise max_error");
        }
        reference_clear(&reference);
    }
    spec_clear(&spec);
    return program;
}

static int add_number(struct formula *formula, double value)
{
    mpq_t number;
    mpq_init(number);
    mpq_set_d(number, value);
    const int node = formula_add_number(formula, number);
    mpq_clear(number);
    return node;
}

static int add_line(struct formula *formula, int x, struct inner_line line)
{
    if (line.slope == 0)
        return add_number(formula, line.start);
    if (line.slope != 1)
        x = formula_operate(formula, NODE_MULTIPLY, add_number(formula, line.slope), x);
    return line.start == 0 ? x
                           : formula_operate(formula, NODE_ADD, x, add_number(formula, line.start));
}

static void build_formula(struct formula *formula, const struct inner_function *own)
{
    const int x = formula_operate(formula, NODE_X, 0, 0);
    int node = add_line(formula, x, own->numerator);
    if (own->denominator.slope != 0 || own->denominator.start != 1)
        node = formula_operate(formula, NODE_DIVIDE, node, add_line(formula, x, own->denominator));
    if (own->f != NODE_X)
        node = formula_operate(formula, own->f, node, 0);
    formula_finish(formula, add_line(formula, node, (struct inner_line){own->gain, own->base}));
}

struct program *inner_design(const struct inner *inner, const struct spec *outer,
                             const struct search_options *options)
{
    struct formula formula = {0};
    struct problem problem;
    build_formula(&formula, &inner->function);
    const struct part_request request = {{&formula, formula.count - 1, NO_NODE},
                                         inner->domain,
                                         inner->range,
                                         inner->max_error,
                                         .table_bytes_taken = inner->table_bytes_taken};
    struct program *program = part_design(&request, &inner->pins, outer, options, &problem);
    formula_clear(&formula);
    const enum node_kind f = inner->function.f;
    if (!program && options->part_failure)
        problem_set(options->part_failure, problem.status, problem.place,
                    "a design needs %s, but %.800s",
                    f == NODE_SQRT   ? "a square root"
                    : f == NODE_ATAN ? "an arctangent"
                                     : "a quotient",
                    problem.cause);
    return program;
}

int inner_embed(struct program *program, const struct inner *inner, int input, struct part naming,
                const struct spec *outer, const struct search_options *options)
{
    struct program *part = inner_design(inner, outer, options);
    const int value = part ? program_embed(program, part, &input, naming) : NO_VALUE;
    program_free(part);
    return value;
}

struct program *outer_begin(const struct spec *spec)
{
    struct program *program = program_new();
    (void)program_add_function(program, spec, ROLE_MAIN);
    return program;
}

void outer_finish(struct program *program, const struct spec *spec, const int *results,
                  const char *format, ...)
{
    struct kernel *kernel = program->main;
    for (int i = 0; i < spec->output_count; i++) {
        kernel->invalid |= results[i] == NO_VALUE;
        kernel->results[i] =
            kernel->invalid ? 0 : build_cast(kernel, results[i], spec->outputs[i].format.type);
    }
    program_split(program, spec);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(program->outline, sizeof program->outline, format, arguments);
    va_end(arguments);
}
