/* What is particular to formulas of several inputs. */
#include "read/config/document.h"

#include <inttypes.h>
#include <strings.h>

#include "base/memory.h"
#include "read/config/signature.h"

static struct reader reader_of(const struct reader *reader, int input)
{
    struct reader own = *reader;
    own.entries = reader->document->inputs[input];
    return own;
}

/* What else has that name, or NULL. */
static const char *other_meaning(const struct spec *spec, const struct scope *scope,
                                 const char *name)
{
    for (int i = 0; i < spec->arity; i++)
        if (strcmp(name, spec->inputs[i].name) == 0)
            return "another input";
    for (size_t i = 0; i < scope->parameter_count; i++)
        if (strcmp(name, scope->parameters[i].name) == 0)
            return "a parameter";
    for (size_t i = 0; i < scope->callable_count; i++)
        if (strcmp(name, scope->callables[i]->name) == 0)
            return "a curve";
    /* e is the usual name of a vapour pressure, and of an error. */
    const bool may_hide = strcmp(name, "x") == 0 || strcmp(name, "e") == 0;
    return formula_reserves_name(name) && !may_hide ? "a built-in" : NULL;
}

bool check_input_name(const struct spec *spec, const struct reader *reader, enum key key)
{
    const struct entry *entry = &reader->entries[key];
    if (!entry->text) {
        problem_set(reader->problem, STATUS_BAD_INPUT, reader->entries[KEY_INPUTS].key_place,
                    "this input has no name");
        return problem_fix(reader->problem, "add its name in the formula, as in \"name\": \"t\"");
    }
    if (!name_is_identifier(entry->text))
        return refuse_key(reader, key, "is not a C identifier of at most 44 characters",
                          "use letters, digits and _");
    const char *other = other_meaning(spec, &reader->scope, entry->text);
    if (other) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place,
                    "%s names both an input and %s", entry->text, other);
        return problem_fix(reader->problem, "rename the input, in the formula too");
    }
    return true;
}

bool read_input_names(struct spec *spec, const struct reader *reader)
{
    spec->lists_inputs = reader->entries[KEY_INPUTS].text != NULL;
    if (!spec->lists_inputs)
        return true;
    for (enum key key = KEY_INPUT; key < KEY_INPUTS; key++)
        if (reader->entries[key].text)
            return refuse_key(
                reader, key, "cannot be used with inputs",
                "give each format in inputs; --set inputs.NAME.KEY=VALUE reaches one");
    if (reader->document->input_count < 2)
        return refuse_key(reader, KEY_INPUTS, "needs one to six inputs",
                          "give each as { \"name\": ..., \"type\": ... }");
    for (int i = 0; i < reader->document->input_count; i++) {
        const struct reader own = reader_of(reader, i);
        if (!check_input_name(spec, &own, KEY_INPUTS_NAME))
            return false;
        spec->inputs[spec->arity++].name = read_text(&own, KEY_INPUTS_NAME);
    }
    return true;
}

/* Here a period is only a way to give the scale of an angle. */
static bool read_period(struct format *input, const struct reader *reader)
{
    if (reader->entries[KEY_INPUTS_PERIOD].text &&
        (reader->entries[KEY_INPUTS_SCALE].text || reader->entries[KEY_INPUTS_FRACTION_BITS].text))
        return refuse_key(reader, KEY_INPUTS_PERIOD,
                          "and the input's scale both give the angle's unit",
                          "keep period for codes per turn, or the scale for radians");
    if (!read_integer(&input->period, reader, KEY_INPUTS_PERIOD, LEAST_PERIOD,
                      bit(MOST_PERIOD_BITS)))
        return false;
    if (input->period)
        constant_set_turn(&input->scale, input->period);
    return true;
}

/* Its macros have it in capitals, so case tells no two apart. */
static void choose_argument(struct spec *spec, int input)
{
    struct text name = {0};
    add_safe_name(&name, spec->inputs[input].name);
    for (bool is_taken = true; is_taken;) {
        is_taken = spec_is_public(spec, name.data);
        for (int i = 0; i < spec->arity; i++)
            is_taken |= i < input ? strcasecmp(name.data, spec->inputs[i].identifier) == 0
                                  : i > input && strcmp(name.data, spec->inputs[i].name) == 0;
        text_add(&name, is_taken ? "_code" : "");
    }
    spec->inputs[input].identifier = name.data;
}

bool read_input_formats(struct spec *spec, const struct reader *reader)
{
    for (int i = 0; i < spec->arity; i++) {
        const struct reader own = reader_of(reader, i);
        if (!read_format(&spec->inputs[i], &own, KEY_INPUTS) ||
            !read_period(&spec->inputs[i], &own))
            return false;
        choose_argument(spec, i);
    }
    return true;
}

static bool refuse_strangers(const struct spec *spec, const struct reader *reader)
{
    const struct entry *entries = reader->entries;
    if (entries[KEY_MONOTONIC].text && spec->monotonic)
        return refuse_key(reader, KEY_MONOTONIC, "cannot be used with inputs",
                          "remove it; only the error is promised for several inputs");
    if (spec->array_name)
        return refuse_key(reader, KEY_ARRAY_NAME, "cannot be used with inputs",
                          "remove it; the array form is for functions of one argument");
    return true;
}

/* A signed angle is about 0. Both ends of half a turn are results if the type has room. */
bool fit_turn(struct spec *spec, const struct reader *reader)
{
    static const enum key of_a_line[] = {KEY_OUTPUT_OFFSET, KEY_OUTPUT_MIN, KEY_OUTPUT_MAX,
                                         KEY_OUTPUT_SATURATE, KEY_MAX_RELATIVE_ERROR};
    for (size_t i = 0; i < COUNT_OF(of_a_line); i++)
        if (reader->entries[of_a_line[i]].text)
            return refuse_key(reader, of_a_line[i], "cannot be used with output.period",
                              "remove it, or give output.scale for an angle that does not wrap");
    struct format *output = &spec->output.format;
    const int64_t period = spec->output.format.period;
    if (period > bit(type_bits(output->type)))
        return refuse_key(reader, KEY_OUTPUT_PERIOD, "has more codes than the output's type",
                          "choose a wider type, or a smaller period");
    output->min = type_is_signed(output->type) ? -(period / 2) : 0;
    output->max = type_is_signed(output->type) ? i64_min(period / 2, output->max) : period - 1;
    return true;
}

static void warn_of_idle_inputs(const struct spec *spec, const struct reader *reader)
{
    unsigned used = 0;
    for (const struct node *node = spec->output.formula.nodes;
         node <= formula_root(&spec->output.formula); node++)
        used |= node->kind == NODE_X ? 1U << node->input : 0;
    for (int i = 0; i < spec->arity; i++)
        if (!(used >> i & 1))
            warnings_add(reader->warnings, spec->inputs[i].place,
                         "the function does not use the input %s", spec->inputs[i].name);
}

bool read_several(struct spec *spec, const struct reader *reader)
{
    if (!read_output_period(spec, reader) || !refuse_strangers(spec, reader) ||
        (spec->output.format.period && !fit_turn(spec, reader)))
        return false;
    spec->monotonic = false;
    warn_of_idle_inputs(spec, reader);
    return true;
}

bool read_where(struct spec *spec, const struct reader *reader)
{
    spec->where_text = read_text(reader, KEY_WHERE);
    if (!spec->where_text)
        return true;
    if (spec->kind == KIND_ANGLE || spec->kind == KIND_LENGTH)
        return refuse_key(reader, KEY_WHERE, "can be used only with a formula",
                          "list both arguments in \"inputs\"");
    spec->monotonic &= reader->entries[KEY_MONOTONIC].text != NULL;
    if (spec->kind != KIND_SEVERAL && !spec_compose(spec))
        return refuse_key(reader, KEY_WHERE,
                          "needs a formula, with no monotonic, array_name or input.period",
                          "remove that key; or remove where, and give input.min and input.max");
    if (!read_formula(&spec->where, reader, &reader->entries[KEY_WHERE], "where", true))
        return false;
    return formula_root(&spec->where)->is_truth ||
           refuse_key(reader, KEY_WHERE, "is not a condition",
                      "compare values, as in \"a > b\"; join conditions with && and ||");
}

bool spec_compose(struct spec *spec)
{
    if (spec->kind != KIND_FORMULA || spec->monotonic || spec->array_name || spec->period)
        return false;
    spec->kind = KIND_SEVERAL;
    return true;
}
