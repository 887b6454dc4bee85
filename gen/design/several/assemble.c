#include "design/several/assemble.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "design/compose/angle.h"
#include "design/compose/inner.h"
#include "design/compose/length.h"
#include "design/reduce/explain.h"
#include "design/several/describe.h"
#include "design/several/plan.h"
#include "kernel/append.h"
#include "kernel/build.h"
#include "kernel/split.h"

struct assembly {
    struct program *program;
    struct stages *stages;
    const struct spec *spec;
    const struct search_options *options;
    int parts_left;
    const char *names[MAX_STAGES];
    struct program *parts[MAX_STAGES]; /* their designs, until the program adopts them */
    int64_t table_bytes;               /* of those */
    int functions[MAX_STAGES];         /* of the parts */
    struct kernel scratch;
};

static bool is_taken(const struct assembly *a, const char *name)
{
    bool taken = spec_is_public(a->spec, name);
    for (int i = 0; i < a->spec->arity; i++)
        taken |= strcmp(name, a->program->main->steps[i].name) == 0;
    for (int i = 0; i < a->stages->count; i++)
        taken |= a->names[i] && strcmp(name, a->names[i]) == 0;
    return taken;
}

static const char *name_stage(struct assembly *a, int index)
{
    const struct stage *stage = &a->stages->at[index];
    const char *own = a->stages->graph->at[stage->quantity].meaning.name, *name = NULL;
    const char *suffix =
        stage->routine == ROUTINE_INPUT || stage->routine == ROUTINE_CLAMP ? "_in"
        : stage_is_copy(a->stages, stage) || is_taken(a, own)
            ? (stage->count == 1 && stage->routine == ROUTINE_LINE ? "_scaled" : "")
            : "";
    const char *stem = program_keep(a->program, "%s%s", own, suffix);
    for (int i = 0; !name || is_taken(a, name); i++)
        name = program_name_again(a->program, stem, i);
    return a->names[index] = name;
}

/* What a stage's codes stand for, in the user's units. */
static const char *explain(struct assembly *a, const struct stage *stage, const char *name)
{
    struct text text = {0};
    describe_stage(&text, a->stages, stage);
    const char *lead = program_keep(a->program, "%s = ", name), *words = text_string(&text);
    const char *note = program_keep(a->program, "`$%s` is %s.", name,
                                    words + (text_starts_with(words, lead) ? strlen(lead) : 0));
    text_clear(&text);
    return note;
}

static struct program *design_part(struct assembly *a, int index, int sharers,
                                   struct problem *problem)
{
    const struct stage *stage = &a->stages->at[index];
    const int64_t cap = i64_min(spec_table_room(a->spec), UINT32_MAX), left = cap - a->table_bytes;
    struct spec spec;
    struct reference reference;
    struct best best = NO_BEST;
    if (!stage_spec(&spec, a->stages, index, a->spec, spec_table_cap(a->spec) - left / sharers,
                    problem))
        return NULL;
    if (reference_init(&reference, &spec, problem)) {
        reference.symmetry_count = 0;
        if (stage->routine == ROUTINE_ANGLE)
            angle_offer(&best, &reference, a->options);
        else if (stage->routine == ROUTINE_LENGTH)
            length_offer(&best, &reference, a->options);
        else if ((best.program = search_polynomial(&reference, a->options)) != NULL)
            explain_clamps(best.program, &spec, false);
        problem_set(problem, STATUS_UNMET, spec.output.function_place,
                    "no polynomial or table is within %.3g of its codes", stage->max_error);
        reference_clear(&reference);
    }
    spec_clear(&spec);
    return best.program;
}

static bool find_part(struct assembly *a, int index)
{
    struct problem problem;
    struct program *part = design_part(a, index, a->parts_left, &problem);
    /* The later parts may need less than their share of the tables. */
    if (--a->parts_left && !part && spec_table_room(a->spec) < UINT32_MAX)
        part = design_part(a, index, 1, &problem);
    if (part)
        a->table_bytes += (int64_t)tables_bytes(&part->tables, a->spec->target);
    else
        problem_set(a->options->part_failure, STATUS_UNMET, problem.place,
                    "a design needs %.200s, but %.700s",
                    a->stages->graph->at[a->stages->at[index].quantity].meaning.text,
                    problem.cause);
    return (a->parts[index] = part) != NULL;
}

/* An input that reaches a table or a divider keeps its clamp, whatever the caller promises. */
static void restore_clamps(struct assembly *a)
{
    for (int i = 0; i < a->stages->count; i++) {
        const struct stage *stage = &a->stages->at[i], *twin = find_twin(a->stages, stage);
        const struct program *part = a->parts[twin ? twin - a->stages->at : i];
        const uint64_t inputs = stage_divides(stage) || (part && kernel_may_trap(part->main))
                                    ? stage_unclamped_inputs(a->stages, i, a->spec)
                                    : 0;
        for (int j = 0; j < a->spec->arity; j++)
            a->stages->at[j].is_trusted &= !(inputs >> j & 1);
    }
}

static void add_function(struct assembly *a, int index, const char *name)
{
    static const char *const spellings[][MAX_SPELLINGS] = {
        {"x", "input", "argument", "code", "operand"}, {"y", "up", "rise", "y_code", "first"}};
    const struct stage *stage = &a->stages->at[index];
    struct program *part = a->parts[index];
    for (int i = 0; i < stage->count; i++)
        part->functions[0]->signature.arguments[i] =
            spec_free_name(a->spec, spellings[stage->count - 1 - i]);
    struct text summary = {0};
    describe_part(&summary, a->stages, stage, part);
    a->functions[index] =
        program_adopt(a->program, part, name, program_keep(a->program, "%s", summary.data));
    a->program->degree = int_max(a->program->degree, part->degree);
    text_clear(&summary);
}

static bool is_shared(const struct stages *stages, int index)
{
    bool shared = false;
    for (int i = index + 1; i < stages->count; i++)
        shared |= stages_are_twins(stages, &stages->at[index], &stages->at[i]);
    return shared;
}

/* It takes the name of none of its results. */
static const char *name_shared(struct assembly *a, const struct stage *stage)
{
    const char *function = a->stages->graph->at[stage->quantity].meaning.function, *name = NULL;
    for (int repeats = 0; !name; repeats++) {
        name = program_name_again(a->program, function, repeats);
        for (int i = 0; name && i < a->program->function_count; i++)
            if (a->program->functions[i]->signature.name &&
                strcmp(name, a->program->functions[i]->signature.name) == 0)
                name = NULL;
    }
    return name;
}

static bool add_part(struct assembly *a, int index)
{
    struct kernel *kernel = a->program->main;
    struct stage *stage = &a->stages->at[index];
    const struct stage *twin = find_twin(a->stages, stage);
    const char *name = name_stage(a, index);
    if (twin) {
        struct function *shared =
            a->program->functions[a->functions[index] = a->functions[twin - a->stages->at]];
        shared->is_inline = false;
        shared->summary = program_keep(a->program, "%s\nIt also gives %s.", shared->summary,
                                       a->stages->graph->at[stage->quantity].meaning.text);
    } else {
        add_function(a, index, is_shared(a->stages, index) ? name_shared(a, stage) : name);
    }
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    const int inputs[] = {a->stages->at[stage->operand[0]].value,
                          a->stages->at[stage->operand[1]].value};
    stage->value =
        build_name(kernel,
                   build_cast(kernel, build_call(kernel, a->program, a->functions[index], inputs),
                              stage->type),
                   name, NULL);
    build_heading(kernel, start, explain(a, stage, name));
    return true;
}

static bool feeds_part(const struct stages *stages, int index)
{
    for (const struct stage *user = stages->at + index; user < stages->at + stages->count; user++)
        if (stage_is_part(user) &&
            (user->operand[0] == index || user->operand[user->count - 1] == index))
            return true;
    return false;
}

/* The output that a stage gives, or NULL. */
static const struct output *output_of(const struct assembly *a, int index)
{
    for (int i = 0; i < a->spec->output_count; i++)
        if (a->stages->results[i] == index)
            return &a->spec->outputs[i];
    return NULL;
}

static const char *heading_of(struct assembly *a, int index, const char *name)
{
    const struct stage *stage = &a->stages->at[index];
    if (stage->routine == ROUTINE_INPUT)
        return "An input outside its domain counts as the nearer end.";
    const struct output *output = output_of(a, index);
    if (output)
        return program_keep(a->program,
                            stage->routine == ROUTINE_WRAP ? "Bring %s into one turn."
                            : output->state_name           ? "Keep the state %s within its range."
                                                           : "Keep %s within the output's range.",
                            output->state_name               ? output->state_name
                            : output->format.name            ? output->format.name
                            : stage->routine == ROUTINE_WRAP ? "the angle"
                                                             : "the result");
    if (stage->routine == ROUTINE_CLAMP)
        return program_keep(a->program, "`$%s` is limited, so that no later step can overflow.",
                            name);
    return explain(a, stage, name);
}

/* Whether it is a piece of a longer sum, which reads best as one statement. */
static bool is_piece(const struct stages *stages, int index)
{
    const struct stage *stage = &stages->at[index];
    int users = 0;
    bool continues = !stages->graph->at[stage->quantity].meaning.is_named &&
                     stage->routine == ROUTINE_LINE && stage->count == 2 && !stage->shift;
    for (const struct stage *user = stage + 1; user < stages->at + stages->count; user++) {
        for (int i = 0; i < user->count; i++) {
            users += user->operand[i] == index;
            continues &=
                user->operand[i] != index || (user->routine == ROUTINE_LINE && user->count == 2);
        }
    }
    return continues && users == 1;
}

static bool add_routine(struct assembly *a, int index, bool *has_clamped)
{
    struct kernel *kernel = a->program->main;
    struct stage *stage = &a->stages->at[index];
    const struct kernel_checkpoint start = kernel_checkpoint(kernel);
    if (!stage_derive(&a->scratch, a->stages, index, a->spec))
        return false;
    stage->value = stage_append(kernel, &a->scratch, a->stages, index);
    const bool is_last = output_of(a, index) != NULL;
    const bool is_cast =
        stage->routine == ROUTINE_CAST || (stage->routine == ROUTINE_INPUT && stage->is_trusted);
    const bool is_minor = stage->routine == ROUTINE_LINE && stage->count == 1 &&
                          !feeds_part(a->stages, index) &&
                          a->stages->graph->at[stage->quantity].operation != OPERATION_FLOOR;
    if (stage->value < start.count || build_is_constant(kernel, stage->value) || is_minor ||
        is_cast || is_piece(a->stages, index))
        return true;
    const char *name = is_last ? NULL : name_stage(a, index);
    kernel->steps[stage->value].name = name;
    if (stage->routine != ROUTINE_INPUT || !*has_clamped)
        build_heading(kernel, start, heading_of(a, index, name));
    *has_clamped |= stage->routine == ROUTINE_INPUT;
    return true;
}

static void finish(struct assembly *a)
{
    static const char *const nouns[] = {
        [ROUTINE_PRODUCT] = "product",  [ROUTINE_DIVIDE] = "division",
        [ROUTINE_ROOT] = "square root", [ROUTINE_PHASE] = "phase",
        [ROUTINE_PICK] = "choice",      [ROUTINE_PART] = "function",
        [ROUTINE_LENGTH] = "length",    [ROUTINE_ANGLE] = "angle"};
    struct text outline = {0};
    for (int routine = ROUTINE_ANGLE; routine >= 0; routine--) {
        int count = 0;
        for (int i = 0; i < a->stages->count && nouns[routine]; i++)
            count += (int)a->stages->at[i].routine == routine;
        if (count)
            text_printf(&outline, "%s%d %s%s%s", outline.length ? ", " : "", count, nouns[routine],
                        count > 1 ? "s" : "", routine == ROUTINE_PART ? " of one value" : "");
    }
    const bool only_chooses = strstr(text_string(&outline), "choice") && !strchr(outline.data, ',');
    int results[MAX_OUTPUTS];
    for (int i = 0; i < a->spec->output_count; i++)
        results[i] = a->stages->at[a->stages->results[i]].value;
    outer_finish(a->program, a->spec, results, "%s%s", only_chooses ? "sums, shifts and " : "",
                 outline.length ? outline.data : "sums and shifts");
    text_clear(&outline);
}

struct program *assemble(const struct stages *stages, const struct spec *spec,
                         const struct search_options *options)
{
    struct assembly *a = memory_new(1, sizeof *a);
    struct program *program = a->program = outer_begin(spec);
    a->stages = program->stages = memory_copy(stages, 1, sizeof *stages);
    a->spec = spec;
    a->options = options;
    for (int i = 0; i < spec->arity; i++)
        program->main->steps[i].name = program->functions[0]->signature.arguments[i];
    for (int i = 0; i < stages->count; i++)
        a->parts_left += stage_is_part(&stages->at[i]) && !find_twin(stages, &stages->at[i]);
    bool ok = true, has_clamped = false;
    for (int i = 0; i < stages->count && ok; i++)
        ok = !stage_is_part(&stages->at[i]) || find_twin(stages, &stages->at[i]) || find_part(a, i);
    restore_clamps(a);
    for (int i = 0; i < stages->count && ok; i++)
        ok = stage_is_part(&stages->at[i]) ? add_part(a, i) : add_routine(a, i, &has_clamped);
    if (ok)
        finish(a);
    else
        program_free(program);
    for (int i = 0; i < stages->count; i++)
        program_free(a->parts[i]);
    free(a);
    return ok ? program : NULL;
}
