/*
 * The proof for several inputs. The kernel must consist of the stages that it claims. The function
 * of each part is verified alone, and then boxes bound the error of the whole.
 */
#include "verify/several.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"
#include "kernel/append.h"
#include "kernel/build.h"
#include "kernel/stage/error.h"

struct graph_proof {
    const struct spec *spec;
    const struct verify_options *options;
    struct verdict *verdict;
    const struct program *program;
    struct stages stages;
    int callees[MAX_STAGES]; /* the function of each part */
    struct kernel kernel, scratch;
    struct tracer tracer;
};

/* The function whose call, on just the stage's operands, is the stage's value; or NO_VALUE. */
static int find_callee(struct graph_proof *p, const struct stage *stage)
{
    const struct step *value = &p->kernel.steps[stage->value];
    const struct step *call = value->op == OP_CAST ? &p->kernel.steps[value->operand[0]] : value;
    const int function = (int)call->number;
    const int inputs[] = {p->stages.at[stage->operand[0]].value,
                          p->stages.at[stage->operand[1]].value};
    if (!op_is_call(call->op) || op_arity(call->op) != stage->count || function < 0 ||
        function >= p->program->function_count)
        return NO_VALUE;
    return build_cast(&p->kernel, build_call(&p->kernel, p->program, function, inputs),
                      stage->type) == stage->value
               ? function
               : NO_VALUE;
}

/* The part's own verifier then sees the whole of it. */
static bool has_form(const struct kernel *callee, const struct kernel *wanted)
{
    bool holds =
        callee->input_count == wanted->input_count && callee->result_count == 1 && !callee->invalid;
    for (int i = 0; i < callee->count && holds; i++)
        holds = i < callee->input_count ? callee->steps[i].type == wanted->steps[i].type
                                        : !op_is_call(callee->steps[i].op);
    return holds;
}

static enum fault check_part(struct graph_proof *p, int index)
{
    const struct stage *stage = &p->stages.at[index];
    struct spec spec;
    struct reference reference;
    struct problem problem;
    const int function = p->callees[index] = find_callee(p, stage);
    if (function == NO_VALUE)
        return FAULT_UNPROVED;
    const struct kernel *callee = &p->program->functions[function]->kernel;
    if (kernel_may_trap(callee) && stage_unclamped_inputs(&p->stages, index, p->spec))
        return FAULT_UNPROVED;
    for (int i = 0; i < index; i++)
        if (stages_are_twins(&p->stages, &p->stages.at[i], stage) && p->callees[i] == function)
            return FAULT_NONE;
    if (!stage_spec(&spec, &p->stages, index, p->spec, 0, &problem))
        return FAULT_UNPROVED;
    struct program *part = program_new();
    struct verdict *own = memory_new(1, sizeof *own);
    own->fault = FAULT_UNPROVED;
    if (has_form(callee, program_add_function(part, &spec, ROLE_MAIN)) &&
        reference_init(&reference, &spec, &problem)) {
        kernel_copy(part->main, callee);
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
static bool has_its_stages(struct graph_proof *p)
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
static bool bound_error(struct tuple *suspect, struct graph_proof *p, int index)
{
    const struct output *output = &p->spec->outputs[index];
    const struct graph_output *own = &p->stages.graph->outputs[index];
    struct accuracy *accuracy = &p->verdict->outputs[index];
    struct encloser encloser = encloser_new(p->stages.graph);
    p->tracer = (struct tracer){&p->stages, p->spec, .encloser = &encloser};
    const struct proof found = tracer_prove(&p->tracer, index, 2L * PROOF_BUDGET);
    encloser_clear(&encloser);

    const struct stage *last = &p->stages.at[p->stages.results[index]];
    const bool is_nearest = last->quantity != own->value;
    accuracy->max_error = p->tracer.max_error + (is_nearest ? 0.5 : 0);
    accuracy->max_relative_error =
        is_nearest ? output->max_relative_error.value : p->tracer.max_relative_error;
    accuracy->limit_share = found.error_ratio;
    accuracy->may_clamp = p->tracer.may_clamp || own->clamps;
    accuracy->promised_results =
        promised_results(output, bounds_meet(own->extent, output_reach(output)),
                         accuracy->max_error, stage_results(last));
    accuracy->results = p->spec->where_text ? (struct range){last->range.lo, last->range.hi}
                                            : accuracy->promised_results;
    *suspect = found.tuple;
    return found.end == PROOF_HOLDS;
}

static bool returns_its_outputs(struct graph_proof *p)
{
    bool holds = p->kernel.result_count == p->spec->output_count;
    for (int i = 0; i < p->spec->output_count && holds; i++)
        holds = build_cast(&p->kernel, p->stages.at[p->stages.results[i]].value,
                           p->spec->outputs[i].format.type) == p->kernel.results[i];
    return holds && !p->kernel.invalid;
}

/* Runs NAME_init's steps into the kernel's, and gives its results. */
static bool append_init(int *results, struct graph_proof *p, const struct kernel *init)
{
    int inputs[MAX_ARGUMENTS] = {0};
    bool holds = init->input_count == p->spec->setting_count;
    for (int i = 0; i < init->input_count && holds; i++) {
        inputs[i] = spec_argument_count(p->spec) + i;
        holds = init->steps[i].type == p->kernel.steps[inputs[i]].type;
    }
    if (holds)
        kernel_append(results, &p->kernel, init, inputs);
    return holds;
}

/* NAME_init and then the call must be the very steps that are verified. */
static bool is_split_truly(struct graph_proof *p)
{
    const int first = program_find(p->program, ROLE_INIT),
              second = program_find(p->program, ROLE_CALL);
    const int arguments = spec_argument_count(p->spec), count = p->kernel.count;
    if (second == NO_VALUE || (first != NO_VALUE) != (p->spec->setting_count > 0))
        return !spec_has_context(p->spec);
    const struct kernel *init = first == NO_VALUE ? NULL : &p->program->functions[first]->kernel,
                        *call = &p->program->functions[second]->kernel;
    int inputs[MAX_ARGUMENTS] = {0}, results[MAX_RESULTS] = {0};
    bool holds = call->input_count == arguments + (init ? init->result_count : 0) &&
                 call->result_count == p->kernel.result_count &&
                 (!init || append_init(results, p, init));
    for (int i = 0; i < call->input_count && holds; i++) {
        inputs[i] = i < arguments ? i : results[i - arguments];
        holds = call->steps[i].type == p->kernel.steps[inputs[i]].type;
    }
    if (holds)
        kernel_append(results, &p->kernel, call, inputs);
    for (int i = 0; i < call->result_count && holds; i++)
        holds = results[i] == p->kernel.results[i];
    return holds && p->kernel.count == count && !p->kernel.invalid;
}

static enum fault check(struct graph_proof *p)
{
    if (!is_split_truly(p) || !has_its_stages(p))
        return FAULT_UNPROVED;
    if (p->stages.count == p->spec->arity)
        return verify_lookup(p->verdict, p->program, &p->stages, p->spec);
    if (!stages_meet_premises(&p->stages, p->spec) || !returns_its_outputs(p))
        return FAULT_UNPROVED;
    for (int i = 0; i < p->stages.count; i++) {
        const enum fault fault = stage_is_part(&p->stages.at[i]) ? check_part(p, i) : FAULT_NONE;
        if (fault)
            return fault;
        if (stage_divides(&p->stages.at[i]) && stage_unclamped_inputs(&p->stages, i, p->spec))
            return FAULT_UNPROVED;
    }
    struct tuple suspects[MAX_OUTPUTS];
    for (int i = 0; i < p->spec->output_count; i++) {
        progress_report(p->options->progress, "bounding the error",
                        (double)i / p->spec->output_count);
        if (!bound_error(&suspects[i], p, i))
            return FAULT_ERROR;
    }
    /* With state, only some tuples occur, and verify_state runs sequences of them. */
    return p->spec->state_count ? FAULT_NONE
                                : run_tuples(p->verdict, p->program, p->spec, suspects);
}

bool verify_several(struct verdict *verdict, const struct program *program,
                    const struct reference *reference, const struct verify_options *options)
{
    struct graph_proof *p = memory_new(1, sizeof *p);
    p->spec = reference->spec;
    p->program = program;
    p->options = options;
    p->verdict = verdict;
    p->stages = *program->stages;
    kernel_copy(&p->kernel, program->main);
    verdict->is_bound = true;
    verdict->inputs_checked = tuples_in_domain(p->spec);
    verdict->fault = check(p);
    free(p);
    return !verdict->fault;
}
