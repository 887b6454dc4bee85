#include "design/several/budget.h"

#include <stdlib.h>

#include "base/memory.h"
#include "graph/truth.h"
#include "read/config/limit.h"

/* In its own codes: a part is rounded, and needs a little more to be a polynomial. */
#define PART_ROUNDING 0.55
/* Under 1, so that a part whose true values are whole is exact. */
#define INTEGER_PART_ERROR 0.95
#define LEAST_SHARE 0x1p-8 /* with less, a finer plan is the better way */
/* A relative limit is given if it allows this many times the absolute one somewhere. */
#define WORTH_RELATIVE 4.0
#define MOST_RELATIVE 0.1

enum { MOST_ATTEMPTS = 20, MOST_TRIMS = 12, PATIENT_RUNG = 4 };

/*
 * The more of the limit is left over, the larger the boxes may be. Each rung is tried if the last
 * ran out. Slack is cheap: the last rung costs the parts under five bits.
 */
static const struct {
    double slack;
    long budget;
} RUNGS[] = {{0.004, PROOF_BUDGET / 200}, {0.04, PROOF_BUDGET / 40}, {0.15, PROOF_BUDGET / 20},
             {0.4, PROOF_BUDGET / 40},    {0.65, PROOF_BUDGET / 30}, {0.85, PROOF_BUDGET / 20},
             {0.96, PROOF_BUDGET / 20}};

/* It goes first, since a tuple that has failed one plan is likely to fail the next. */
static void add_witness(struct budget *b, const struct tuple *tuple)
{
    int at = 0;
    while (at < b->witness_count && memcmp(&b->witnesses[at], tuple, sizeof *tuple) != 0)
        at++;
    at -= at == MOST_WITNESSES;
    b->witness_count = int_max(b->witness_count, at + 1);
    memmove(b->witnesses + 1, b->witnesses, (size_t)at * sizeof *tuple);
    b->witnesses[0] = *tuple;
}

static void add_records(struct budget *b)
{
    for (int i = 0; i <= b->survey.last_goal; i++)
        for (int record = 0; record < RECORD_COUNT; record++)
            if (real_is_finite(b->survey.record[i][record].value))
                add_witness(b, &b->survey.record[i][record].tuple);
}

struct budget *budget_new(const struct graph *graph, const struct spec *spec,
                          const struct survey *survey)
{
    struct budget *b = memory_new(1, sizeof *b);
    b->encloser = encloser_new(graph);
    struct survey *own = survey ? NULL : survey_new(&b->encloser, spec);
    b->survey = survey ? *survey : *own;
    free(own);
    b->plan.spec = b->tracer.spec = spec;
    b->plan.encloser = b->tracer.encloser = &b->encloser;
    b->plan.survey = &b->survey;
    b->tracer.stages = &b->plan.stages;
    add_records(b);
    return b;
}

void budget_free(struct budget *budget)
{
    encloser_clear(&budget->encloser);
    free(budget);
}

/* Each part may move the result by that share of the limit. */
static void give(struct budget *b, double share)
{
    struct stages *stages = &b->plan.stages;
    for (struct stage *part = stages->at; part < stages->at + stages->count; part++) {
        if (!stage_is_part(part))
            continue;
        if (stages->graph->at[part->quantity].is_integer) {
            part->max_error = INTEGER_PART_ERROR;
            continue;
        }
        const double weight = survey_weight(&b->survey, part->quantity, false),
                     relative = survey_weight(&b->survey, part->quantity, true);
        const double length = (double)(part->limits.last - part->limits.first);
        const bool is_relative =
            part->routine == ROUTINE_PART &&
            plan_size(&b->plan, part->quantity) * weight > WORTH_RELATIVE * relative;
        part->max_error =
            PART_ROUNDING + share * real_min(fabs(part->coding.scale) / weight, length / 8);
        part->max_relative_error =
            is_relative ? real_min(part->max_error / fabs(part->coding.scale) * weight / relative,
                                   MOST_RELATIVE)
                        : 0;
    }
}

/* The last rounding takes its half in any plan. So the ratio is of what that leaves, and is 1 at
 * the limit. */
static double error_ratio_at(struct budget *b, const struct tuple *tuple, double share)
{
    struct box box;
    box_of_tuple(&box, b->encloser.graph, tuple);
    give(b, share);
    if (!enclose_box(&b->encloser, &box))
        return 0;
    double most = tracer_error_ratio(&b->tracer, &box);
    for (int i = 0; i < b->plan.spec->output_count && real_is_finite(most); i++) {
        const double half = real_min(0.5 / least_limit(&b->plan.spec->outputs[i]), 1);
        const double own = half < 1                  ? (b->tracer.ratios[i] - half) / (1 - half)
                           : b->tracer.ratios[i] > 1 ? b->tracer.ratios[i]
                                                     : 0;
        b->tracer.output = !i || own > most ? i : b->tracer.output;
        most = !i ? own : real_max(most, own);
    }
    return most;
}

bool budget_share(struct budget *b, struct strategy strategy, double slack)
{
    b->plan.strategy = strategy;

    if (!plan_make(&b->plan) || !stages_meet_premises(&b->plan.stages, b->plan.spec))
        return false;
    const double aim = 1 - slack;
    double share = 1;
    for (int i = 0; i < b->witness_count; i++) {
        double error_ratio = error_ratio_at(b, &b->witnesses[i], share);
        const double least = error_ratio <= aim ? 0 : error_ratio_at(b, &b->witnesses[i], 0);
        /* The error is nearly a straight line in the share. */
        for (int cut = 0; !(error_ratio <= aim); cut++) {
            b->worst = b->witnesses[i];
            b->output = b->tracer.output;
            share *=
                real_max((aim - least) / (error_ratio - least) * (1 - slack / 8), cut ? 0 : 0.25);
            if (!(least < aim) || share < LEAST_SHARE || cut == MOST_TRIMS) {
                add_witness(b, &b->worst);
                return false;
            }
            error_ratio = error_ratio_at(b, &b->witnesses[i], share);
        }
    }
    give(b, share);
    return true;
}

/* The output that failed last goes first. */
static struct proof prove_outputs(struct budget *b, long budget)
{
    const int count = b->plan.spec->output_count;
    struct proof found = tracer_prove(&b->tracer, b->output, budget);
    for (int i = 1; i < count && found.end == PROOF_HOLDS; i++) {
        b->output = (b->output + 1) % count;
        found = tracer_prove(&b->tracer, b->output, budget);
    }
    return found;
}

bool budget_prove(struct budget *b, struct strategy strategy, double effort, bool is_patient)
{
    for (size_t attempt = 0, rung = is_patient ? PATIENT_RUNG : 0, failures = 0;
         attempt < MOST_ATTEMPTS && rung < COUNT_OF(RUNGS); attempt++) {
        if (!budget_share(b, strategy, RUNGS[rung].slack)) {
            strategy.fineness /= 2;
            continue;
        }
        const struct proof found =
            prove_outputs(b, is_patient ? PROOF_BUDGET
                                        : (long)((double)RUNGS[rung].budget * real_min(effort, 1)));
        b->is_spent = found.end == PROOF_SPENT;

        if (found.end == PROOF_HOLDS)
            return true;
        b->worst = found.tuple;
        survey_add(&b->survey, &b->encloser, b->plan.spec, &found.tuple);
        add_records(b);
        add_witness(b, &found.tuple);
        /* Not one box has passed, so the trouble is not a tight limit. */
        if (found.end == PROOF_SPENT && found.error_ratio == 0 && rung > 0)
            survey_widen(&b->survey, &b->encloser);
        /* One tuple after another may fail by a hair, so failures climb too. */
        rung += found.end == PROOF_SPENT || rung < 2 || failures++ % 2;
        if (found.end == PROOF_SPENT && is_patient)
            break;
    }
    return false;
}

static bool jumps(const struct quantity *q)
{
    return q->jumps || q->operation == OPERATION_FLOOR || q->operation == OPERATION_CHOICE ||
           q->operation == OPERATION_ANGLE;
}

/* Of the stages whose error alone breaks the limit, the first that jumps, or else the first. */
static const struct quantity *find_culprit(struct budget *b)
{
    const struct stages *stages = &b->plan.stages;
    const struct quantity *culprit = &stages->graph->at[b->survey.goals[b->output]];
    bool has_jump = false;
    (void)error_ratio_at(b, &b->worst, 0);
    for (int i = stages->count - 1; i >= 0; i--) {
        const int quantity = stages->at[i].quantity;
        const struct quantity *q = &stages->graph->at[quantity];
        if (bounds_most(b->tracer.error[i]) * survey_weight(&b->survey, quantity, false) >= 1 &&
            q->inputs && q->needed_by >> b->output & 1 && (jumps(q) || !has_jump)) {
            culprit = q;
            has_jump = jumps(q);
        }
    }
    return culprit;
}

int budget_blame(struct budget *b, struct problem *problem)
{
    const struct spec *spec = b->plan.spec;
    const struct output *output =
        b->plan.has_failed && b->plan.output ? b->plan.output : &spec->outputs[b->output];
    if (b->plan.has_failed) {
        problem_set(problem, STATUS_UNMET, output->function_place,
                    "a value on the way to %s needs more than %d bits, or an angle moves by half a "
                    "turn in one code",
                    output_title(output).text, spec->allow_int64 ? 64 : 32);
        return (int)(output - spec->outputs);
    }
    b->worst = tuple_promised_near(spec, &b->worst);
    const struct quantity *q = find_culprit(b);
    struct text at = {0};
    struct bounds truth;
    tuple_describe(&at, spec, &b->worst);
    if (tuple_truth(&truth, spec, output, &b->worst) == ENCLOSURE_OK &&
        tuple_is_promised(spec, &b->worst) && !output->saturate && !output->format.period &&
        (truth.lo > (double)output->format.max || truth.hi < (double)output->format.min))
        problem_set(problem, STATUS_UNMET, output->function_place,
                    "at %s %s is code %.10g, which is outside the output's range", at.data,
                    output_title(output).text, truth.lo);
    else if (b->is_spent)
        problem_set(problem, STATUS_UNMET, output->function_place,
                    "the proof ran out of work near %s, though a design may exist", at.data);
    else
        problem_set(problem, STATUS_UNMET, output->function_place, "near %s, %.300s %s", at.data,
                    q->meaning.text,
                    jumps(q) ? "jumps, and the value that decides the jump is not exact"
                             : "cannot be proved accurate enough");
    text_clear(&at);
    return b->output;
}
