/*
 * The proof for several inputs. The kernel must consist of the stages that it claims. Each part is
 * cut out of it and verified alone, and then boxes bound the error of the whole.
 */
#include "verify/several.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"
#include "kernel/build.h"
#include "kernel/stage/error.h"

struct proof {
    const struct spec *spec;
    const struct verify_options *options;
    struct verdict *verdict;
    struct stages stages;
    struct kernel kernel, scratch;
    struct tracer tracer;
};

/* Copies the steps from a stage's operands to its value. False if they read anything else. */
static bool cut_out(struct kernel *part, const struct kernel *kernel, const struct stages *stages,
                    const struct stage *stage)
{
    int map[KERNEL_MAX_STEPS];
    bool is_needed[KERNEL_MAX_STEPS] = {0};
    for (int i = 0; i < KERNEL_MAX_STEPS; i++)
        map[i] = NO_VALUE;
    for (int i = 0; i < stage->count; i++) {
        const int operand = stages->at[stage->operand[i]].value;
        map[operand] = build_cast(part, i, kernel->steps[operand].type);
        for (int j = operand + 1; j < kernel->count; j++)
            if (kernel->steps[j].op == OP_CAST && kernel->steps[j].operand[0] == operand &&
                kernel->steps[j].type == part->steps[i].type)
                map[j] = i;
    }
    is_needed[stage->value] = true;
    for (int i = stage->value; i >= 0; i--)
        for (int j = 0; is_needed[i] && map[i] == NO_VALUE && j < op_arity(kernel->steps[i].op);
             j++)
            is_needed[kernel->steps[i].operand[j]] = true;
    for (int i = 0; i <= stage->value; i++) {
        struct step step = kernel->steps[i];
        if (!is_needed[i] || map[i] != NO_VALUE)
            continue;
        if (step.op == OP_INPUT || step.op == OP_CALL)
            return false;
        for (int j = 0; j < op_arity(step.op); j++)
            step.operand[j] = map[step.operand[j]];
        map[i] = kernel_push(part, &step);
    }
    part->results[0] = map[stage->value];
    part->tables = kernel->tables;
    return !part->invalid;
}

static enum fault check_part(struct proof *p, int index)
{
    const struct stage *stage = &p->stages.at[index];
    struct spec spec;
    struct reference reference;
    struct problem problem;
    if (!stage_spec(&spec, &p->stages, index, p->spec, 0, &problem))
        return FAULT_UNPROVED;
    struct program *part = program_new();
    struct verdict *own = memory_new(1, sizeof *own);
    own->fault = FAULT_UNPROVED;
    if (cut_out(program_add_function(part, &spec, ROLE_MAIN), &p->kernel, &p->stages, stage) &&
        reference_init(&reference, &spec, &problem)) {
        const bool is_sound = reference_audit(&reference, &problem);
        reference.symmetry_count = 0;
        if (is_sound && verify_kind(own, part, &reference, p->options) &&
            (own->output.results.lo < stage->range.lo || own->output.results.hi > stage->range.hi))
            own->fault = FAULT_RANGE;
        reference_clear(&reference);
    }
    const enum fault fault = own->fault;
    p->verdict->fault_input = own->fault_input;
    p->verdict->fault_pair = own->fault_pair;
    p->verdict->calls_run += own->calls_run;
    free(own);
    program_free(part);
    spec_clear(&spec);
    return fault;
}

/* Builds each routine again, from ranges that it finds itself. The kernel must have those very
 * steps. */
static bool has_its_stages(struct proof *p)
{
    const int count = p->kernel.count;
    for (int i = 0; i < p->stages.count; i++) {
        const struct stage *stage = &p->stages.at[i];
        if (stage->value < 0 || stage->value >= count ||
            !stage_derive(&p->scratch, &p->stages, i, p->spec) ||
            (!stage_is_part(stage) &&
             stage_append(&p->kernel, &p->scratch, &p->stages, i) != stage->value) ||
            (p->kernel.steps[stage->value].type != stage->type &&
             !build_is_constant(&p->kernel, stage->value)))
            return false;
    }
    return !p->kernel.invalid;
}

/* The true values and the error limit them, as the steps do. A value less its limit only rises. */
static struct range promised_results(const struct output *output, struct bounds extent,
                                     double max_error, struct bounds of_steps)
{
    const struct bounds truth = bounds_min(bounds_max(extent, exactly((double)output->format.min)),
                                           exactly((double)output->format.max));
    const struct bounds error = {-real_min(max_error, limit_at(output, truth.lo)),
                                 real_min(max_error, limit_at(output, truth.hi))};
    const struct bounds results = bounds_meet(of_steps, bounds_inwards(bounds_add(truth, error)));
    return (struct range){results.lo + 0.0, results.hi + 0.0};
}

/* `suspect` is given a tuple near the least margin. */
static bool bound_error(struct tuple *suspect, struct proof *p, int index)
{
    const struct output *output = &p->spec->outputs[index];
    const struct graph_output *own = &p->stages.graph->outputs[index];
    struct accuracy *accuracy = &p->verdict->outputs[index];
    struct encloser encloser = encloser_new(p->stages.graph);
    p->tracer = (struct tracer){&p->stages, p->spec, .encloser = &encloser};
    const struct cover found = tracer_prove(&p->tracer, index, 2L * PROOF_BUDGET);
    encloser_clear(&encloser);

    const struct stage *last = &p->stages.at[p->stages.results[index]];
    const bool is_nearest = last->quantity != own->value;
    accuracy->max_error = p->tracer.max_error + (is_nearest ? 0.5 : 0);
    accuracy->max_relative_error =
        is_nearest ? output->max_relative_error.value : p->tracer.max_relative_error;
    accuracy->may_clamp = p->tracer.may_clamp;
    accuracy->promised_results =
        promised_results(output, own->extent, accuracy->max_error, last->range);
    accuracy->results = p->spec->where_text ? (struct range){last->range.lo, last->range.hi}
                                            : accuracy->promised_results;
    *suspect = found.tuple;
    return found.end == COVER_HOLDS;
}

static bool returns_its_outputs(struct proof *p)
{
    bool holds = p->kernel.result_count == p->spec->output_count;
    for (int i = 0; i < p->spec->output_count && holds; i++)
        holds = build_cast(&p->kernel, p->stages.at[p->stages.results[i]].value,
                           p->spec->outputs[i].format.type) == p->kernel.results[i];
    return holds && !p->kernel.invalid;
}

static enum fault check(struct proof *p, const struct kernel *kernel)
{
    if (!has_its_stages(p))
        return FAULT_UNPROVED;
    if (p->stages.count == p->spec->arity)
        return verify_lookup(p->verdict, kernel, &p->stages, p->spec);
    if (!stages_meet_premises(&p->stages, p->spec) || !returns_its_outputs(p))
        return FAULT_UNPROVED;
    for (int i = 0; i < p->stages.count; i++) {
        const enum fault fault = stage_is_part(&p->stages.at[i]) ? check_part(p, i) : FAULT_NONE;
        if (fault)
            return fault;
    }
    struct tuple suspects[CONFIG_MAX_OUTPUTS];
    for (int i = 0; i < p->spec->output_count; i++) {
        progress_report(p->options->progress, "bounding the error",
                        (double)i / p->spec->output_count);
        if (!bound_error(&suspects[i], p, i))
            return FAULT_ERROR;
    }
    return run_tuples(p->verdict, kernel, p->spec, suspects);
}

bool verify_several(struct verdict *verdict, const struct program *program,
                    const struct reference *reference, const struct verify_options *options)
{
    struct proof *p = memory_new(1, sizeof *p);
    p->spec = reference->spec;
    p->options = options;
    p->verdict = verdict;
    p->stages = *program->stages;
    kernel_copy(&p->kernel, program->main);
    verdict->is_bound = true;
    verdict->inputs_checked = tuples_in_domain(p->spec);
    verdict->fault = check(p, program->main);
    free(p);
    return !verdict->fault;
}
