#include "kernel/specialise.h"

#include "kernel/affine.h"

/* What affine arithmetic shows a step to be on the whole span. */
enum step_form {
    FORM_OPEN,
    FORM_CONSTANT,
    FORM_LINE,   /* in the input, exactly */
    FORM_CHOSEN, /* a choice that always takes the same operand */
};

enum { MOST_NEW_STEPS = 6 }; /* for one of the source's; a line takes the most */

struct finding {
    enum step_form form;
    int chosen;
    bool may_fail, is_needed;
    int copy;
};

static void find_forms(struct finding *found, struct affine *values, const struct kernel *source,
                       struct span inputs)
{
    values[0] = affine_of_input(inputs);
    found[0] = (struct finding){.form = FORM_OPEN};
    for (int i = 1; i < source->count; i++) {
        const struct step *step = &source->steps[i];
        const struct affine *of[3] = {values, values, values};
        for (int j = 0; j < op_arity(step->op); j++)
            of[j] = &values[step->operand[j]];
        const bool is_safe =
            affine_step(&values[i], source, step, of, (double)(inputs.last - inputs.first) / 2);
        const int chosen = affine_choice(step->op, of);
        const enum step_form form = is_safe && values[i].is_known          ? FORM_CONSTANT
                                    : is_safe && values[i].band.noise == 0 ? FORM_LINE
                                    : chosen != NO_VALUE                   ? FORM_CHOSEN
                                                                           : FORM_OPEN;
        found[i] = (struct finding){form, chosen, .may_fail = !is_safe};
    }
}

/* A step that may fail is kept even where the result no longer needs it. */
static void find_needs(struct finding *found, const struct kernel *source)
{
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, source);
    found[source->results[0]].is_needed = true;
    for (int i = source->count - 1; i > 0; i--) {
        const struct step *step = &source->steps[i];
        found[i].is_needed |= found[i].may_fail && uses[i];
        for (int j = 0; found[i].is_needed && j < op_arity(step->op); j++)
            found[step->operand[j]].is_needed |=
                found[i].form == FORM_OPEN ||
                (found[i].form == FORM_CHOSEN && j == found[i].chosen);
    }
}

/* Unlike kernel_push, it does not look for an equal step: that would take longer than it saves. */
static int append(struct kernel *kernel, struct step step)
{
    kernel->steps[kernel->count] = step;
    return kernel->count++;
}

static int append_by_constant(struct kernel *kernel, enum op op, int value, int64_t number)
{
    if (number == (op == OP_MULTIPLY))
        return value;
    const int constant = append(kernel, (struct step){OP_CONSTANT, TYPE_I64, .number = number});
    return append(kernel, (struct step){op, TYPE_I64, .operand = {value, constant},
                                        .range = range_of_type(TYPE_I64)});
}

static int append_line(struct kernel *kernel, struct band band, struct span inputs)
{
    const int64_t slope = (int64_t)band.slope,
                  start = (int64_t)(band.middle -
                                    band.slope * (double)(inputs.last - inputs.first) / 2);
    if (slope == 1)
        return append_by_constant(kernel, OP_ADD, 0, start - inputs.first);
    const int along = append_by_constant(kernel, OP_SUBTRACT, 0, inputs.first);
    return append_by_constant(kernel, OP_ADD, append_by_constant(kernel, OP_MULTIPLY, along, slope),
                              start);
}

static int append_copy(struct kernel *kernel, struct step step, const struct finding *found,
                       int index, struct range range)
{
    if (found[index].form == FORM_CHOSEN)
        step = (struct step){OP_CAST, step.type, step.wraps,
                             .operand = {step.operand[found[index].chosen]}};
    for (int j = 0; j < op_arity(step.op); j++)
        step.operand[j] = found[step.operand[j]].copy;
    step.range = range;
    step.must_run = found[index].may_fail;
    return append(kernel, step);
}

bool specialise(struct kernel *kernel, const struct kernel *source, struct span inputs)
{
    struct affine values[KERNEL_MAX_STEPS];
    struct finding found[KERNEL_MAX_STEPS];
    find_forms(found, values, source, inputs);
    find_needs(found, source);
    kernel_init(kernel, source->target, true, source->steps[0].type);
    kernel->tables = source->tables;
    kernel->is_proved = true;
    kernel->steps[0].range = values[0].range;
    for (int i = 1; i < source->count; i++) {
        if (!found[i].is_needed)
            continue;
        if (kernel->count + MOST_NEW_STEPS > KERNEL_MAX_STEPS)
            return false;
        const struct step *step = &source->steps[i];
        if (found[i].form == FORM_CONSTANT)
            found[i].copy =
                append(kernel, (struct step){OP_CONSTANT, step->type, .number = values[i].number});
        else if (found[i].form == FORM_LINE)
            found[i].copy = append_line(kernel, values[i].band, inputs);
        else
            found[i].copy = append_copy(kernel, *step, found, i, values[i].range);
    }
    kernel->results[0] = found[source->results[0]].copy;
    kernel->result_count = 1;
    return true;
}

/* Whether a step gives its exact result, in a type that leaves room for the sums below. */
static bool is_exact(const struct step *step, const struct finding *found,
                     const struct affine *values, int index)
{
    const bool only_casts =
        step->op == OP_CAST && range_fits(values[step->operand[0]].range, step->type);
    return !found[index].may_fail && (!step->wraps || only_casts) && type_bits(step->type) <= 32;
}

/* The result as a reflection of an earlier step, which it gives. */
static int peel_result(struct reflection *result, const struct kernel *source,
                       const struct finding *found, const struct affine *values)
{
    int at = source->results[0];
    *result = (struct reflection){1, 0};
    while (at && is_exact(&source->steps[at], found, values, at)) {
        const struct step *step = &source->steps[at];
        const int constant_side = source->steps[step->operand[0]].op != OP_CONSTANT;
        const struct step *constant = &source->steps[step->operand[constant_side]];
        const int sign = step->op == OP_SUBTRACT || step->op == OP_NEGATE ? -1 : 1;
        if (found[at].chosen != NO_VALUE) {
            at = step->operand[found[at].chosen];
        } else if (step->op == OP_CAST || step->op == OP_NEGATE) {
            result->sign *= sign;
            at = step->operand[0];
        } else if ((step->op == OP_ADD || step->op == OP_SUBTRACT) && constant->op == OP_CONSTANT &&
                   range_magnitude(constant->range) <= UINT32_MAX) {
            result->offset += constant->number * result->sign * (constant_side ? sign : 1);
            result->sign *= constant_side ? 1 : sign;
            at = step->operand[!constant_side];
        } else {
            break;
        }
    }
    return at;
}

static bool is_same_line(const struct affine *own, const struct affine *image, int sign)
{
    return own->band.middle == image->band.middle && own->band.slope == sign * image->band.slope;
}

struct reflection specialise_image(const struct kernel *source, struct span inputs,
                                   struct reflection image)
{
    const int64_t ends[] = {image.sign * inputs.first + image.offset,
                            image.sign * inputs.last + image.offset};
    struct affine values[2][KERNEL_MAX_STEPS];
    struct finding found[2][KERNEL_MAX_STEPS];
    bool is_same[KERNEL_MAX_STEPS] = {false};
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, source);
    find_forms(found[0], values[0], source, inputs);
    find_forms(found[1], values[1], source,
               (struct span){i64_min(ends[0], ends[1]), i64_max(ends[0], ends[1])});
    for (int i = 1; i < source->count; i++) {
        const struct step *step = &source->steps[i];
        const struct finding own = found[0][i], other = found[1][i];
        bool has_same_operands = step->op != OP_INPUT;
        for (int j = 0; j < op_arity(step->op); j++)
            has_same_operands &= is_same[step->operand[j]];
        if (uses[i] && other.may_fail && !has_same_operands)
            return (struct reflection){0};
        if (has_same_operands || own.form != other.form)
            is_same[i] = has_same_operands;
        else if (own.form == FORM_CONSTANT)
            is_same[i] = values[0][i].number == values[1][i].number;
        else if (own.form == FORM_LINE)
            is_same[i] = is_same_line(&values[0][i], &values[1][i], image.sign);
        else if (own.form == FORM_CHOSEN)
            is_same[i] = own.chosen == other.chosen && is_same[step->operand[own.chosen]];
    }
    struct reflection own, other;
    const int core = peel_result(&own, source, found[0], values[0]);
    if (core != peel_result(&other, source, found[1], values[1]) || !is_same[core])
        return (struct reflection){0};
    const int sign = own.sign * other.sign;
    return (struct reflection){sign, other.offset - sign * own.offset};
}
