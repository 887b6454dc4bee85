#include "kernel/split.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "kernel/build.h"
#include "kernel/loop.h"

struct split {
    struct program *program;
    const struct kernel *whole;
    int arguments; /* the first inputs of the whole */
    bool needs_argument[KERNEL_MAX_STEPS], needs_setting[KERNEL_MAX_STEPS];
    bool is_in_call[KERNEL_MAX_STEPS], is_in_init[KERNEL_MAX_STEPS];
    int stored[MAX_RESULTS], stored_count; /* the members of the context */
    int map[KERNEL_MAX_STEPS];
};

/* Marks all that follows from the marked steps. A loop is marked as a whole. */
static void spread(bool *marks, const struct kernel *kernel)
{
    int ends[KERNEL_MAX_STEPS];
    loop_find_bodies(ends, kernel);
    for (int i = 0; i < kernel->count; i++) {
        for (int j = 0; j < op_arity(kernel->steps[i].op); j++)
            marks[i] |= marks[kernel->steps[i].operand[j]];
        for (int j = 0; j < i && kernel->steps[i].op == OP_AFTER; j++)
            marks[i] |= ends[j] == i && marks[j];
        for (int j = 0; j < i && kernel->steps[i].op == OP_AFTER; j++)
            marks[j] |= ends[j] == i && marks[i];
    }
}

/* A condition is no value. A value that is only widened is stored narrow, so that a compiler sees
 * how short a product is. */
static bool is_stored(const struct split *s, int value)
{
    const struct step *step = &s->whole->steps[value];
    const bool widens =
        step->op == OP_CAST && type_bits(step->type) > build_bits(s->whole, step->operand[0]);
    return s->needs_setting[value] && !s->needs_argument[value] && !op_is_condition(step->op) &&
           !widens;
}

/* False if too many values would be stored. */
static bool share_out(struct split *s)
{
    const struct kernel *whole = s->whole;
    for (int i = 0; i < whole->result_count; i++)
        s->is_in_call[whole->results[i]] = true;
    for (int i = whole->count - 1; i >= 0; i--) {
        for (int j = 0; j < op_arity(whole->steps[i].op); j++) {
            const int operand = whole->steps[i].operand[j];
            s->is_in_call[operand] |= s->is_in_call[i] && !is_stored(s, i);
            s->is_in_init[operand] |= s->is_in_init[i] || (s->is_in_call[i] && is_stored(s, i));
        }
    }
    for (int i = 0; i < whole->count; i++) {
        if (!s->is_in_call[i] || !is_stored(s, i))
            continue;
        if (s->stored_count == MAX_RESULTS)
            return false;
        s->stored[s->stored_count++] = i;
        s->is_in_call[i] = false;
        s->is_in_init[i] = true;
    }
    /* C has no empty struct. */
    if (!s->stored_count && s->arguments < whole->input_count)

        s->stored[s->stored_count++] = s->arguments;
    return true;
}

/* The name of the nearest value that it comes from. */
static const char *origin_name(const struct split *s, int value)
{
    const struct step *step = &s->whole->steps[value];
    if (step->name)
        return step->name;
    return origin_name(s, step->operand[!s->needs_setting[step->operand[0]]]);
}

/* The states are members too. */
static bool is_member(const char *const *names, int count, const struct spec *spec)
{
    bool found = false;
    for (int i = 0; i < count + spec->state_count; i++)
        found |= strcmp(names[count],
                        i < count ? names[i]
                                  : spec->inputs[state_variable(spec, i - count)].identifier) == 0;
    return found;
}

static void name_members(const char **names, const struct split *s, const struct spec *spec)
{
    for (int i = 0; i < s->stored_count; i++) {
        const struct step *step = &s->whole->steps[s->stored[i]];
        const char *stem = step->name
                               ? step->name
                               : program_keep(s->program, "%.32s_%s", origin_name(s, s->stored[i]),
                                              step->op == OP_AND ? "low" : "scaled");
        names[i] = stem;
        for (int repeats = 1; is_member(names, i, spec); repeats++)
            names[i] = program_name_again(s->program, stem, repeats);
    }
}

/* A heading goes with the next value that has a name. */
static void copy_steps(struct kernel *kernel, struct split *s, const bool *is_own)
{
    const struct kernel *whole = s->whole;
    const char *heading = NULL;
    for (int i = whole->input_count; i < whole->count; i++) {
        struct step step = whole->steps[i];
        int named = i;
        while (step.heading && named + 1 < whole->count && !whole->steps[named].name)
            named++;
        heading = !step.heading                                ? heading
                  : is_own[named] || !whole->steps[named].name ? step.heading
                                                               : NULL;
        if (!is_own[i]) {
            heading = step.name ? NULL : heading;
            continue;
        }
        step.heading = step.op > OP_CAST ? heading : NULL;
        heading = step.heading ? NULL : heading;
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = s->map[step.operand[j]];
        s->map[i] = kernel_push(kernel, &step);
    }
}

/* Its inputs are those values of the whole. */
static struct function *begin_function(struct split *s, struct signature signature,
                                       const int *inputs, int count)
{
    struct function *function = program_grow(s->program);
    struct kernel *kernel = &function->kernel;
    function->signature = signature;
    kernel_init(kernel, s->whole->target, s->whole->allow_int64, s->whole->steps[inputs[0]].type);
    kernel->tables = s->whole->tables;
    for (int i = 0; i < count; i++) {
        s->map[inputs[i]] = i ? kernel_add_input(kernel, s->whole->steps[inputs[i]].type) : 0;
        kernel->steps[i].range = s->whole->steps[inputs[i]].range;
        kernel->steps[i].name = s->whole->steps[inputs[i]].name;
    }
    return function;
}

static const struct function *add_init(struct split *s, const struct spec *spec)
{
    int inputs[MAX_ARGUMENTS] = {0};
    for (int i = 0; i < spec->setting_count; i++)
        inputs[i] = s->arguments + i;
    struct function *init =
        begin_function(s, signature_of(spec, ROLE_INIT), inputs, spec->setting_count);
    copy_steps(&init->kernel, s, s->is_in_init);
    name_members(init->signature.results, s, spec);
    for (; init->kernel.result_count < s->stored_count; init->kernel.result_count++)
        init->kernel.results[init->kernel.result_count] =
            s->map[s->stored[init->kernel.result_count]];

    s->program->main->invalid |= init->kernel.invalid;
    return init;
}

static void add_functions(struct split *s, const struct spec *spec)
{
    const struct function *init = spec->setting_count ? add_init(s, spec) : NULL;
    int inputs[MAX_ARGUMENTS] = {0};
    struct signature signature = signature_of(spec, ROLE_CALL);
    for (int i = 0; i < s->arguments + s->stored_count; i++) {
        inputs[i] = i < s->arguments ? i : s->stored[i - s->arguments];
        signature.arguments[i] = i < s->arguments || !init
                                     ? signature.arguments[i]
                                     : init->signature.results[i - s->arguments];
    }
    struct kernel *call =
        &begin_function(s, signature, inputs, s->arguments + s->stored_count)->kernel;
    copy_steps(call, s, s->is_in_call);
    for (; call->result_count < s->whole->result_count; call->result_count++)
        call->results[call->result_count] = s->map[s->whole->results[call->result_count]];
    s->program->main->invalid |= call->invalid;
}

void program_split(struct program *program, const struct spec *spec)
{
    if (!spec_has_context(spec) || program->main->invalid)
        return;
    struct split *s = memory_new(1, sizeof *s);
    s->program = program;
    s->whole = program->main;
    s->arguments = spec_argument_count(spec);
    for (int i = 0; i < spec->arity; i++)
        (spec_is_setting(spec, i) ? s->needs_setting : s->needs_argument)[i] = true;
    spread(s->needs_argument, s->whole);
    spread(s->needs_setting, s->whole);
    if (share_out(s))
        add_functions(s, spec);
    else
        program->main->invalid = true;
    free(s);
}
