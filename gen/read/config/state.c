/* Reads `state`. */
#include "read/config/document.h"

#include <stdlib.h>

#include "base/memory.h"

struct reader state_reader(const struct reader *reader, int state)
{
    struct reader own = *reader;
    own.entries = reader->document->states.of[state];
    return own;
}

void add_state_outputs(struct spec *spec)
{
    for (int i = 0; i < spec->state_count; i++) {
        struct output *output = &spec->outputs[spec->output_count++];
        struct text name = {0};
        output->state_name = spec->inputs[state_variable(spec, i)].name;
        text_printf(&name, "next_%s", output->state_name);
        output->format.name = name.data;
    }
}

/* Its codes are its values, and it may have any that its clamps and its source's type allow. */
static void set_open_format(struct format *format, const struct state *state, struct bounds of_type)
{
    struct bounds range = bounds_meet(within(MOST_STATE), of_type);
    if (state->ends[0].text)
        range.lo = real_max(range.lo, floor(constant_bounds(&state->ends[0]).lo));
    if (state->ends[1].text)
        range.hi = real_min(range.hi, ceil(constant_bounds(&state->ends[1]).hi));
    format->type = TYPE_I64;
    format->min = (int64_t)range.lo;
    format->max = (int64_t)range.hi;
    format->is_real = true;
    constant_set_integer(&format->scale, 1);
    constant_set_integer(&format->offset, 0);
}

static bool read_state_constant(struct constant *constant, const struct reader *own, enum key key)
{
    if (!read_constant(constant, own, &own->entries[key], key_path(key)))
        return false;
    return fabs(constant->value) < MOST_STATE ||
           refuse_key(own, key, "is too large", "give a value under 1e15");
}

static bool check_values(const struct state *state, const char *name, const struct reader *own)
{
    const struct constant *ends = state->ends;
    if (ends[0].text && ends[1].text && ends[0].value >= ends[1].value)
        return refuse_key(own, KEY_STATE_MIN, "is not below state.max",
                          "give both as values, the lower as min");
    if (state_drifts(state) && !(state->max_drift.value > 0))
        return refuse_key(own, KEY_STATE_MAX_DRIFT, "must be over 0",
                          "remove it; fpgen keeps a state exact wherever it can");
    if ((!ends[0].text || state->initial.value >= ends[0].value) &&
        (!ends[1].text || state->initial.value <= ends[1].value))
        return true;
    problem_set(own->problem, STATUS_BAD_INPUT, own->entries[KEY_STATE].key_place,
                "the state %s starts at %.10g, which is outside its min and max", name,
                state->initial.value);
    return problem_fix(own->problem, "give \"initial\" a value between them");
}

/* For a state that is an integer in its source. */
static bool check_type(const struct state *state, struct bounds of_type, const struct reader *own)
{
    const struct constant *values[] = {&state->initial, &state->ends[0], &state->ends[1]};
    const enum key keys[] = {KEY_STATE_INITIAL, KEY_STATE_MIN, KEY_STATE_MAX};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (own->entries[keys[i]].text && (values[i]->value != floor(values[i]->value) ||
                                           !bounds_hold(of_type, values[i]->value)))
            return refuse_key(own, keys[i], "is no value of the source's integer type",
                              "give a whole number that the type holds");
    return !state_drifts(state) ||
           refuse_key(own, KEY_STATE_MAX_DRIFT, "is for real values, but the source has an integer",
                      "remove it");
}

static bool read_initial(struct spec *spec, const struct reader *own, int index)
{
    struct constant *initial = &spec->states[index].initial;
    if (own->entries[KEY_STATE_INITIAL].text)
        return read_state_constant(initial, own, KEY_STATE_INITIAL);
    if (!spec->lowered.evaluator) {
        constant_set_integer(initial, 0);
        return true;
    }
    struct entry place = {memory_copy_string("the state's first value"),
                          .place = spec->output.function_place};
    const bool ok =
        lowered_initial(&initial->formula, &spec->lowered, index, &own->scope, own->problem) &&
        constant_finish(initial, own, &place, "state.initial");
    entry_clear(&place);
    return ok;
}

bool read_state_values(struct spec *spec, const struct reader *reader)
{
    for (int i = 0; i < spec->state_count; i++) {
        const struct reader own = state_reader(reader, i);
        struct state *state = &spec->states[i];
        struct format *format = &spec->inputs[state_variable(spec, i)];
        struct output *output = &spec->outputs[state_output(spec, i)];
        const struct bounds of_type =
            spec->lowered.evaluator ? spec->lowered.states[i].of_type : UNBOUNDED;
        if (!read_initial(spec, &own, i) ||
            !read_state_constant(&state->ends[0], &own, KEY_STATE_MIN) ||
            !read_state_constant(&state->ends[1], &own, KEY_STATE_MAX) ||
            !read_state_constant(&state->max_drift, &own, KEY_STATE_MAX_DRIFT) ||
            !check_values(state, format->name, &own) ||
            (real_is_finite(bounds_most(of_type)) && !check_type(state, of_type, &own)))
            return false;
        format->unit = read_text(&own, KEY_STATE_UNIT);
        format->place = output->format.place = output->max_error_place =
            own.entries[KEY_STATE].key_place;
        set_open_format(format, state, of_type);
        set_open_format(&output->format, state, UNBOUNDED);
        output->format.identifier = memory_copy_string(format->identifier);
        output->saturate = true;
        output->max_error.value = 1;
    }
    return true;
}

void clamp_states(struct spec *spec)
{
    for (int i = 0; i < spec->state_count; i++)
        for (int end = 0; end < 2; end++)
            if (spec->states[i].ends[end].text)
                formula_join(&spec->outputs[state_output(spec, i)].formula,
                             end ? NODE_MIN : NODE_MAX, &spec->states[i].ends[end].formula);
}

void states_clear(struct spec *spec)
{
    for (struct state *state = spec->states; state < spec->states + spec->state_count; state++) {
        constant_clear(&state->initial);
        constant_clear(&state->ends[0]);
        constant_clear(&state->ends[1]);
        constant_clear(&state->max_drift);
    }
    for (size_t i = 0; i < spec->open_limit_count; i++)
        formula_clear(&spec->open_limits[i].formula);
    free(spec->open_limits);
}
