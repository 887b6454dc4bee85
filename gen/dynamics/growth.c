/* Looks for inputs that make a state grow, for a message. No proof rests on it. */
#include "dynamics/dynamics.h"

#include "graph/survey.h"

enum { TRIES = 24, CALLS = 2000 };

/* A state that is this many times as large after twice the calls is said to grow. An integral
 * doubles. */
#define GROWS 1.9
#define LARGE_ENOUGH 1e15

/* The settings are those of the first tuple. */
struct runaway {
    struct tuple tuples[2]; /* in turn */
    int state, calls;
    double value, ratio;
};

static void run_growth(struct runaway *g, const struct dynamics *dynamics,
                       struct encloser *encloser)
{
    const struct spec *spec = &dynamics->spec;
    double states[CONFIG_MAX_STATES] = {0}, halfway = 0;
    for (int i = 0; i < spec->state_count; i++)
        states[i] = bounds_middle(dynamics->initial[i]);
    for (; g->calls < CALLS && fabs(g->value) < LARGE_ENOUGH; g->calls++) {
        struct box box;
        box_of_tuple(&box, dynamics->graph, g->tuples);
        for (int i = 0; i < spec_argument_count(spec); i++)
            box.of[i] = exactly(spec_is_state(spec, i) ? states[i - spec_input_count(spec)]
                                                       : (double)g->tuples[g->calls % 2].code[i]);
        bool has_values = enclose_box(encloser, &box);
        for (int i = 0; i < spec->state_count && has_values; i++) {
            states[i] =
                bounds_middle(box.of[dynamics->graph->outputs[state_output(spec, i)].value]);
            has_values = real_is_finite(states[i]);
        }
        if (!has_values)
            return;
        g->value = fabs(states[g->state]) > fabs(g->value) ? states[g->state] : g->value;
        halfway = g->calls < CALLS / 2 ? fabs(g->value) : halfway;
    }
    g->ratio = g->calls < CALLS ? LARGE_ENOUGH / g->calls
               : halfway > 0    ? fabs(g->value) / halfway
                                : 0;
}

/* Each input is held at an end, or goes from one end to the other. */
static struct runaway find_growth(const struct dynamics *dynamics, int state)
{
    const struct spec *spec = &dynamics->spec;
    struct encloser encloser = encloser_new(dynamics->graph);
    struct runaway best = {0};
    uint64_t seed = 1;
    for (int try = 0; try < TRIES && best.ratio < GROWS; try++) {
        struct runaway own = {.state = state};
        for (int i = 0; i < spec->arity; i++) {
            const bool is_high = !try || random_next(&seed) & 1,
                       turns = try >= TRIES / 2 && i < spec_input_count(spec);
            own.tuples[0].code[i] = is_high ? spec->inputs[i].max : spec->inputs[i].min;
            own.tuples[1].code[i] = is_high != turns ? spec->inputs[i].max : spec->inputs[i].min;
        }
        run_growth(&own, dynamics, &encloser);
        best = own.ratio > best.ratio ? own : best;
    }
    encloser_clear(&encloser);
    return best;
}

static void add_inputs(struct text *text, const struct spec *spec, const struct runaway *g)
{
    for (int i = 0; i < spec->arity; i++) {
        if (spec_is_state(spec, i))
            continue;
        const struct format *format = &spec->inputs[i];
        text_printf(text, "%s%s = %.10g", i ? ", " : "", format->name,
                    format_value(format, (double)g->tuples[0].code[i]));
        if (g->tuples[1].code[i] != g->tuples[0].code[i])
            text_printf(text, " and %.10g in turn",
                        format_value(format, (double)g->tuples[1].code[i]));
    }
}

void refuse_growth(const struct dynamics *dynamics, unsigned group, struct problem *problem)
{
    const struct spec *spec = &dynamics->spec;
    const struct runaway g = find_growth(dynamics, trailing_zeros(group));
    const struct format *format = &spec->inputs[state_variable(spec, g.state)];
    struct text words = {0};
    if (g.ratio >= GROWS) {
        add_inputs(&words, spec, &g);
        problem_set(problem, STATUS_UNMET, format->place,
                    "the state %s has no bound: with %.600s at each call, it reaches %.4g in %d "
                    "calls, and still grows",
                    format->name, words.data, format_value(format, g.value), g.calls);
        problem_set_fix(problem, "if it is a filter, it is unstable, so check its coefficients and "
                                 "the settings' min and max. If it is a sum, give the state "
                                 "\"min\" and \"max\", to which it is then clamped");
    } else {
        states_describe(&words, spec, group);
        problem_set(problem, STATUS_UNMET,
                    spec->inputs[state_variable(spec, trailing_zeros(group))].place,
                    "fpgen cannot prove any range for %s", words.data);
        problem_set_fix(problem, "%sgive each \"min\" and \"max\", to which it is then clamped",
                        settings_read(dynamics, group)
                            ? "narrow the settings' min and max, or give fixed coefficients in "
                              "\"parameters\"; or "
                            : "");
    }
    text_clear(&words);
}
