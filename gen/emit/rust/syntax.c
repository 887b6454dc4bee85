/* The variables that Rust needs, so that each statement fits a line. */
#include "emit/rust/printer.h"

static void copy_kernel(struct kernel *kernel, const struct kernel *source, const struct spec *spec)
{
    (void)spec;
    kernel_copy(kernel, source);
}

static void make_variable(struct body *body, int value)
{
    const int arm = body->arms[value];
    body->is_variable[value] = true;
    /* A choice that is all of an arm goes on with `else if`. */
    body->is_if[value] |= body->kernel.steps[value].op == OP_SELECT && arm != NO_ARM &&
                          body->kernel.steps[arm_choice(arm)].operand[1 + arm % 2] == value;
}

/* A choice stands only at the top of a statement. */
static void demand_variables(struct body *body, int value)
{
    const struct kernel *kernel = &body->kernel;
    const struct step *step = &kernel->steps[value];
    for (int i = 0; i < op_arity(step->op); i++) {
        const struct step *operand = &kernel->steps[step->operand[i]];
        if (operand->op == OP_SELECT && !(step->op == OP_NEXT && operand->type == step->type))
            make_variable(body, step->operand[i]);
    }
    for (int i = 0; i < kernel->result_count && step->op == OP_SELECT; i++)
        body->is_variable[value] |= kernel->results[i] == value;
}

static size_t width_of_value(const struct body *body, int value)
{
    struct rust_text out = {0};
    rust_add_as(&out, &body->printer, value, body->kernel.steps[value].type);
    const size_t width = out.text.length;
    text_clear(&out.text);
    return width;
}

/* The longest operand that is written within a step, or NO_VALUE. */
static int find_longest(const struct body *body, int value)
{
    const struct step *steps = body->kernel.steps, *step = &steps[value];
    int longest = NO_VALUE;
    for (int i = 0; i < op_arity(step->op); i++) {
        int own = step->operand[i];
        if (body->is_variable[own] || steps[own].op == OP_CONSTANT)
            continue;
        /* A cast of more than a name, or a condition, stays where it is. */
        if (op_is_condition(steps[own].op) || steps[own].op == OP_SELECT ||
            (steps[own].op == OP_CAST && find_longest(body, own) != NO_VALUE))
            own = find_longest(body, own);
        if (own != NO_VALUE &&
            (longest == NO_VALUE || width_of_value(body, own) > width_of_value(body, longest)))
            longest = own;
    }
    return longest;
}

static int depth_of(const struct body *body, int value)
{
    const enum role role = body->signature->role;
    int depth = 1 + (role == ROLE_INIT || role == ROLE_CALL) + (body->loop_ends[value] != NO_VALUE);
    for (int arm = body->arms[value]; arm != NO_ARM; arm = body->arms[arm_choice(arm)])
        depth++;
    return depth;
}

/* A result may be a field of a struct, or stand beside another in a pair. */
static bool is_result_too_wide(const struct body *body, int result)
{
    const char *name = body->signature->results[result];
    const size_t room =
        name ? MOST_CALL_WIDTH - (body->signature->role == ROLE_BOTH ? MOST_CALL_WIDTH / 2 : 0)
             : LINE_WIDTH - 2 * INDENT;
    struct rust_text out = {0};
    rust_add_as(&out, &body->printer, body->kernel.results[result],
                body->kernel.steps[body->kernel.results[result]].type);
    const bool is_too_wide = out.is_too_wide || out.text.length + strlen("() as u32") > room;
    text_clear(&out.text);
    return is_too_wide;
}

static bool split_statement(struct body *body)
{
    for (int i = body->kernel.input_count; i < body->kernel.count; i++) {
        if (!body->is_variable[i] || body->kernel.steps[i].op == OP_AFTER)
            continue;
        struct rust_text out = {0};
        rust_add_variable(&out, body, i, depth_of(body, i));
        text_clear(&out.text);
        const int part = out.is_too_wide ? find_longest(body, i) : NO_VALUE;
        if (part != NO_VALUE) {
            make_variable(body, part);
            return true;
        }
    }
    for (int i = 0; i < body->kernel.result_count; i++) {
        const int result = body->kernel.results[i],
                  part = body->is_variable[result] ? NO_VALUE : find_longest(body, result);
        if (!body->is_variable[result] && is_result_too_wide(body, i)) {
            make_variable(body, part == NO_VALUE ? result : part);
            return true;
        }
    }
    return false;
}

const struct output_syntax RUST_SYNTAX = {".", "self", copy_kernel, demand_variables,
                                          split_statement};
