#include "design/classic/classic.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "design/reduce/reconstruct.h"

#include "design/reduce/wave.h"

enum { WORD_BITS = 32 };

static const char *objection(const struct spec *spec)
{
    int exponent = 0;
    if (spec_has_formula(spec) || spec->arity > 1)
        return "makes only \"sin\" and \"cos\"";
    if (!is_power_of_two(spec->period))
        return "needs an input.period that is a power of two";
    if (!spec->output.format.scale.is_integer ||
        frexp(spec->output.format.scale.value, &exponent) != 0.5)
        return "needs an output scale that is a power of two";
    return spec->output.format.offset.value != 0 ? "takes no output.offset" : NULL;
}

static int named_constant(struct kernel *kernel, uint64_t number, const char *name)
{
    const int value = build_constant(kernel, (int64_t)number);
    kernel->steps[value].name = name;
    return value;
}

static int build_polynomial(struct kernel *kernel, const struct classic *c, int y, const char *note)
{
    const struct range word = range_of_type(TYPE_U32);
    const int C1 = named_constant(kernel, c->C1, "C1");
    int t = build_name(kernel, build_scale(kernel, build_multiply(kernel, y, C1, word), -c->n),
                       "t1", note);
    t = build_scale(kernel, build_multiply(kernel, y, t, word), -c->r);
    t = build_name(kernel, build_subtract(kernel, named_constant(kernel, c->B1, "B1"), t, word),
                   "t2", NULL);
    t = build_name(kernel, build_multiply(kernel, y, build_scale(kernel, t, -c->n), word), "t3",
                   NULL);
    t = build_name(kernel, build_multiply(kernel, y, build_scale(kernel, t, -c->n), word), "t4",
                   NULL);
    t = build_scale(kernel, t, c->q - c->p);
    t = build_name(kernel, build_subtract(kernel, named_constant(kernel, c->A1, "A1"), t, word),
                   "t5", NULL);
    t = build_name(kernel, build_multiply(kernel, y, build_scale(kernel, t, -c->n), word), "t6",
                   NULL);
    t = build_scale(kernel, build_add_constant(kernel, t, bit(c->q - c->a - 1), word), c->a - c->q);
    return build_name(kernel, t, "magnitude", NULL);
}

struct program *classic_design(struct classic *classic, const struct reference *reference,
                               struct problem *problem)
{
    const struct spec *spec = reference->spec;
    const char *why = objection(spec);
    if (!why && !classic_derive(classic, WORD_BITS, trailing_zeros((uint64_t)spec->period) - 2,
                                real_bit_length(spec->output.format.scale.value) - 1))
        why = "cannot fit this period and precision into 32-bit words";
    struct reduction *reduction = memory_new(1, sizeof *reduction);
    struct program *program = NULL;
    if (!why && wave_reduce(reduction, reference, true, 0)) {
        program = program_new();
        program->degree = 5;
        (void)snprintf(program->outline, sizeof program->outline,
                       "an odd polynomial, over a quarter wave");
        struct kernel *kernel = memory_new(1, sizeof *kernel);
        kernel_copy(kernel, &reduction->front);
        kernel->tables = &program->tables;
        kernel->steps[reduction->z].name = "y";
        reduction->clamps = reference->clamps;
        reconstruct_program(program, kernel, reduction, reference,
                            build_polynomial(kernel, classic, reduction->z,
                                             "z (a5 - z^2 (b5 - z^2 c5)), where z = $y / 2^n"));
        free(kernel);
    } else {
        problem_set(problem, STATUS_UNMET, spec->method_place, "the classic method %s",
                    why ? why : "cannot fold this angle");
        problem_set_fix(problem, "set method to \"search\"");
    }
    free(reduction);
    return program;
}
