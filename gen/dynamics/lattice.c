/*
 * A state can be exact if it only takes whole multiples of one step. Each step starts as the first
 * value, and shrinks until the next value is a multiple of it. That of a filter shrinks for ever.
 */
#include "dynamics/dynamics.h"

#include "graph/term.h"

struct lattice {
    struct terms *terms;
    int codes[CONFIG_MAX_STATES], initials[CONFIG_MAX_STATES];
    int steps[CONFIG_MAX_STATES]; /* numbers; NO_TERM for a state that is not exact */
};

/* The step that holds a state's next value too, or NO_TERM. */
static int next_step(struct lattice *l, int state, unsigned rounded)
{
    struct terms *terms = l->terms;
    const struct spec *spec = terms->spec;
    int gain = ONE;
    const int next =
        terms_translate(terms, &spec->outputs[state_output(spec, state)].formula).value;
    const bool is_whole = term_at(terms, term_primitive(terms, next, &gain))->is_integer;
    return is_whole && !(term_at(terms, next)->inputs >> spec_input_count(spec) & rounded) &&
                   !terms->is_too_large
               ? number_common_factor(terms, l->steps[state], gain)
               : NO_TERM;
}

/* Returns the states, as bits, whose steps have changed. A state with no step yet is 0. */
static unsigned refine(struct lattice *l)
{
    struct terms *terms = l->terms;
    const struct spec *spec = terms->spec;
    unsigned rounded = 0, changed = 0;
    for (int i = 0; i < spec->state_count; i++) {
        rounded |= l->steps[i] == NO_TERM ? 1U << i : 0;
        terms->replacements[state_variable(spec, i)] =
            l->steps[i] == NO_TERM ? l->codes[i] : term_multiply(terms, l->steps[i], l->codes[i]);
    }
    for (int i = 0; i < spec->state_count; i++) {
        const int step = l->steps[i] == NO_TERM ? NO_TERM : next_step(l, i, rounded);
        changed |= step != l->steps[i] ? 1U << i : 0;
        l->steps[i] = step;
    }
    return changed;
}

/* A step reaches a state through at most all the others, so one that then still changes always
 * will. */
static void settle(struct lattice *l)
{
    const int count = l->terms->spec->state_count;
    unsigned late = 0;
    for (int round = 1;; round++) {
        const unsigned changed = refine(l);
        if (!changed)
            return;
        late |= round > count + 1 ? changed : 0;
        for (int i = 0; i < count; i++)
            l->steps[i] = late >> i & 1 ? NO_TERM : l->steps[i];
    }
}

static void make_exact(struct dynamics *dynamics, struct lattice *l, int state)
{
    struct spec *spec = &dynamics->spec;
    struct format *format = &spec->inputs[state_variable(spec, state)];
    struct output *next = &spec->outputs[state_output(spec, state)];
    const int scale = l->steps[state] == ZERO ? ONE : term_divide(l->terms, ONE, l->steps[state]);
    const int initial = term_multiply(l->terms, l->initials[state], scale);
    constant_set_rational(&format->scale, term_at(l->terms, scale)->number);
    next->format.scale = format->scale;
    next->is_whole = true;
    dynamics->kinds[state] = STATE_EXACT;
    dynamics->initial[state] = exactly(mpq_get_d(term_at(l->terms, initial)->number));
}

void find_exact_states(struct dynamics *dynamics, unsigned barred)
{
    struct spec *spec = &dynamics->spec;
    struct lattice l = {.terms = terms_new(spec, false)};
    l.terms->keeps_whole = true;
    for (int i = 0; i < spec->state_count; i++) {
        const int variable = state_variable(spec, i);
        spec->inputs[variable].is_real = false;
        l.codes[i] = term_of_input(l.terms, variable);
        l.terms->replaced |= (uint64_t)bit(variable);
        l.initials[i] = term_of_constant(l.terms, &spec->states[i].initial);
        const bool may_be_exact = !(barred >> i & 1) && !state_drifts(&spec->states[i]) &&
                                  term_is_number(l.terms, l.initials[i]);
        l.steps[i] = may_be_exact ? number_common_factor(l.terms, l.initials[i], ZERO) : NO_TERM;
    }
    settle(&l);
    for (int i = 0; i < spec->state_count; i++) {
        const bool is_exact = l.steps[i] != NO_TERM && !l.terms->is_too_large;
        spec->inputs[state_variable(spec, i)].is_real = !is_exact;
        if (is_exact)
            make_exact(dynamics, &l, i);
    }
    terms_free(l.terms);
}
