#include "verify/both.h"

#include <stdlib.h>

#include "base/memory.h"
#include "kernel/affine.h"

struct fold_comparison {
    struct kernel kernel; /* the sincos, and then the two functions */
    struct affine values[KERNEL_MAX_STEPS];
    int is_swept[KERNEL_MAX_STEPS]; /* not 0 for a step of the sine or the cosine alone */
    int proved[2];                  /* two cuts that are equal at every input */
};

/* Halves the span until both values are one line on each part, and no step of the sincos can fail.
 */
static bool are_equal_on(struct fold_comparison *c, int a, int b, struct span inputs)
{
    struct affine *values = c->values;
    bool is_safe = true;
    values[0] = affine_of_input(inputs);
    for (int i = 1; i <= int_max(a, b); i++) {
        const struct step *step = &c->kernel.steps[i];
        const struct affine *of[] = {&values[step->operand[0]], &values[step->operand[1]],
                                     &values[step->operand[2]]};
        is_safe &= affine_step(&values[i], &c->kernel, step, of,
                               (double)(inputs.last - inputs.first) / 2) ||
                   c->is_swept[i];
    }
    const struct band x = values[a].band, y = values[b].band;
    if (is_safe && x.noise == 0 && y.noise == 0)
        return x.middle == y.middle && x.slope == y.slope;
    const int64_t middle = inputs.first + (inputs.last - inputs.first) / 2;
    return inputs.first < inputs.last &&
           are_equal_on(c, a, b, (struct span){inputs.first, middle}) &&
           are_equal_on(c, a, b, (struct span){middle + 1, inputs.last});
}

/* Whether they are the same steps, except for cuts that are proved equal. */
static bool are_alike(struct fold_comparison *c, int a, int b)
{
    const struct step *x = &c->kernel.steps[a], *y = &c->kernel.steps[b];
    if (a == b || (a == c->proved[0] && b == c->proved[1]))
        return true;
    if (x->is_cut && y->is_cut) {
        const enum type type = c->kernel.steps[0].type;
        if (x->type != y->type ||
            !are_equal_on(c, a, b, (struct span){type_min(type), type_max(type)}))
            return false;
        c->proved[0] = a;
        c->proved[1] = b;
        return true;
    }
    bool alike =
        x->op == y->op && x->type == y->type && x->wraps == y->wraps && x->number == y->number;
    for (int j = 0; j < op_arity(x->op) && alike; j++)
        alike = are_alike(c, x->operand[j], y->operand[j]);
    return alike;
}

bool both_agrees(const struct coverage *coverage, const struct program *program)
{
    struct fold_comparison *c = memory_new(1, sizeof *c);
    program_unroll(&c->kernel, program, ROLE_BOTH);
    int together[MAX_RESULTS], alone[MAX_RESULTS] = {0};
    memcpy(together, c->kernel.results, sizeof together);
    for (int channel = 0; channel < MAX_CHANNELS; channel++) {
        kernel_append(alone, &c->kernel, &coverage->kernels[channel], (const int[]){0});
        c->kernel.results[channel] = alone[0];
    }
    kernel_count_uses(c->is_swept, &c->kernel);
    bool agrees = !c->kernel.invalid;
    for (int channel = 0; channel < MAX_CHANNELS && agrees; channel++)
        agrees = are_alike(c, c->kernel.results[channel], together[channel]);
    free(c);
    return agrees;
}
