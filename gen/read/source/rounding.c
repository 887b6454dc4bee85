/* Runs the graph on some inputs twice, with float rounding and without, to see if that decides a
 * truncation. */
#include <stdlib.h>

#include "base/memory.h"
#include "read/source/evaluator.h"

enum {
    MOST_SAMPLES = 4096,
    MOST_WORK = 3000000, /* in additions: a fraction of a second */
    FUNCTION_WORK = 200, /* of one that MPFR computes */
};

/* Two results that differ by this share differ by more than the rounding of a few floats. */
#define NOTABLE_SHARE 0x1p-18

/* Either is NAN where it has none. */
struct both {
    mpq_t exact;
    double near, machine; /* the first is the exact value, as a double */
};

static void set_near(struct both *own, double near)
{
    own->near = near;
    if (real_is_finite(near))
        mpq_set_d(own->exact, near);
}

static void copy(struct both *own, const struct both *exact, const struct both *machine)
{
    mpq_set(own->exact, exact->exact);
    own->near = exact->near;
    own->machine = machine->machine;
}

static void compute(struct both *own, const struct flow *f, const struct both *const a[3])
{
    double nears[3] = {0}, machines[3] = {0}, near = NAN;
    mpq_srcptr exacts[3] = {0};
    bool has_values = true;
    for (int i = 0; i < f->count; i++) {
        nears[i] = a[i]->near;
        machines[i] = a[i]->machine;
        exacts[i] = a[i]->exact;
        has_values &= real_is_finite(nears[i]) && real_is_finite(machines[i]);
    }
    if (!has_values || f->kind < FLOW_OPERATION ||
        !flow_compute_as_machine(&own->machine, f, machines))
        own->near = own->machine = NAN;
    else if (flow_compute_exactly(own->exact, f, exacts))
        own->near = mpq_get_d(own->exact);
    else
        set_near(own, flow_compute_as_machine(&near, f, nears) ? near : NAN);
}

static void run_node(struct both *own, const struct flow *f, const struct both *const a[3],
                     const struct source_input *inputs, const int64_t *codes)
{
    if (f->is_constant) {
        set_near(own, own->machine = f->machine);
        if (f->exact)
            mpq_set(own->exact, f->exact);
    } else if (f->kind == FLOW_INPUT) {
        set_near(own, own->machine = ((double)codes[f->input] - inputs[f->input].offset) /
                                     inputs[f->input].scale);
    } else if (f->kind == FLOW_SAME && f->limit && f->limit->is_passed &&
               f->limit->kind == LIMIT_WRAPS) {
        own->near = own->machine = NAN;
    } else if (f->kind == FLOW_SAME) {
        copy(own, a[0], a[0]);
        own->machine = f->is_single && fabs(own->machine) < 0x1p127 ? (double)(float)own->machine
                                                                    : own->machine;
    } else if (flow_is(f, NODE_CHOOSE) && real_is_finite(a[0]->near)) {
        copy(own, a[a[0]->near != 0 ? 1 : 2], a[a[0]->near != 0 ? 1 : 2]);
    } else {
        compute(own, f, a);
    }
}

/* NULL unless the results differ. */
static const struct source_remark *run_sample(struct both *values, struct flow **list, size_t count,
                                              const struct source_input *inputs,
                                              const int64_t *codes)
{
    const struct source_remark *decided = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct both *a[3] = {values, values, values};
        for (int j = 0; j < list[i]->count; j++)
            a[j] = &values[-1 - list[i]->operand[j]->mark];
        run_node(&values[i], list[i], a, inputs, codes);
        if (!decided && list[i]->remark && list[i]->remark->kind == REMARK_TRUNCATION &&
            fabs(values[i].near - values[i].machine) > 0.5)
            decided = list[i]->remark;
    }
    const struct both *result = &values[count - 1];
    return fabs(result->near - result->machine) > NOTABLE_SHARE * fabs(result->near) ? decided
                                                                                     : NULL;
}

static bool find_rounding(struct place *place, int64_t *codes, struct flows *g, struct flow *result,
                          const struct source_input *inputs, int count)
{
    size_t length = 0;
    struct flow **list = flow_walk(&length, g, result);
    struct both *values = memory_new(length, sizeof *values);
    const struct source_remark *found = NULL;
    bool converts = false;
    uint64_t seed = 1;
    int64_t work = 1;
    for (size_t i = 0; i < length; i++) {
        mpq_init(values[i].exact);
        list[i]->mark = -1 - (int)i;
        const enum node_kind operation = list[i]->operation;
        work += list[i]->is_constant || list[i]->kind <= FLOW_SAME ? 0
                : list[i]->kind == FLOW_CALL || operation == NODE_POW ||
                        (operation >= NODE_SQRT && operation <= NODE_ERF)
                    ? FUNCTION_WORK
                    : 1;
        converts |= list[i]->converts ||
                    (list[i]->remark && strcmp(list[i]->remark->text, "a rounding") == 0);
    }
    const int64_t samples = i64_min(MOST_SAMPLES, MOST_WORK / work),
                  size = inputs->codes.last - inputs->codes.first + 1;
    const bool tries_all = count == 1 && size <= samples;
    for (int64_t i = 0; converts && !found && i < (tries_all ? size : samples); i++) {
        for (int j = 0; j < count; j++)
            codes[j] =
                inputs[j].codes.first +
                (tries_all ? i
                           : (int64_t)(random_next(&seed) % (uint64_t)(inputs[j].codes.last -
                                                                       inputs[j].codes.first + 1)));
        found = run_sample(values, list, length, inputs, codes);
    }
    for (size_t i = 0; i < length; i++)
        mpq_clear(values[i].exact);
    free(values);
    free(list);
    *place = found ? found->place : *place;
    return found != NULL;
}

bool lowered_find_rounding(struct place *place, int64_t *codes, struct lowered_function *lowered,
                           const struct source_input *inputs, int count)
{
    struct evaluator *e = lowered->evaluator;
    bool found = false;
    for (int i = 0; i < e->request.result_count && !found; i++)
        found = find_rounding(place, codes, &e->flows, e->answers[i], inputs, count);
    return found;
}
