/* Reads `inputs` and `settings`, and what is particular to formulas of them. */
#include "read/config/document.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "read/config/signature.h"

static void move_entry(struct entry *to, struct entry *from)
{
    entry_clear(to);
    *to = *from;
    *from = (struct entry){0};
}

/* Both sides have the same keys. */
static void move_format(struct entry *to, enum key new_side, struct entry *from, enum key side)
{
    for (enum key key = side + 1; key_parent(key) == side; key++)
        move_entry(&to[key_in(new_side, key_leaf(key))], &from[key]);
}

bool settle_input_keys(struct document *document, struct problem *problem)
{
    struct entry *entries = document->entries;
    const struct reader reader = {document, entries, .problem = problem};
    const bool is_routine =
        entries[KEY_OUTPUTS].text || document->settings.count || document->states.count;
    bool has_single = false;
    for (int key = KEY_INPUT; key < KEY_INPUTS; key++)
        has_single |= entries[key].text != NULL;
    if (!is_routine && !has_single && document->inputs.count == 1) {
        move_format(entries, KEY_INPUT, document->inputs.of[0], KEY_INPUTS);
        move_entry(&entries[KEY_INPUT], &entries[KEY_INPUTS]);
        free(document->inputs.of[--document->inputs.count]);
    }
    if (!is_routine || entries[KEY_INPUTS].text)
        return true;
    if (entries[KEY_INPUT_PERIOD].text)
        return refuse_key(&reader, KEY_INPUT_PERIOD,
                          "wraps the angle, which cannot go with outputs, settings or state",
                          "list the input in \"inputs\", where a period only gives the scale");
    struct entry *only = items_add(&document->inputs);
    move_format(only, KEY_INPUTS, entries, KEY_INPUT);
    only[KEY_INPUTS].key_place = entries[KEY_INPUT].key_place;
    move_entry(&entries[KEY_INPUTS], &entries[KEY_INPUT]);
    entries[KEY_INPUTS].text =
        entries[KEY_INPUTS].text ? entries[KEY_INPUTS].text : memory_copy_string("");
    if (!only[KEY_INPUTS_NAME].text)
        only[KEY_INPUTS_NAME].text = memory_copy_string("x");
    return true;
}

/* Of an input or a setting. */
static struct reader reader_of(const struct reader *reader, int variable)
{
    const struct document *document = reader->document;
    struct reader own = *reader;
    own.entries =
        variable < document->inputs.count
            ? document->inputs.of[variable]
            : document->settings.of[variable - document->inputs.count - document->states.count];
    return own;
}

/* What else has that name, or NULL. */
static const char *other_meaning(const struct spec *spec, const struct scope *scope,
                                 const char *name)
{
    for (int i = 0; i < spec->arity; i++)
        if (strcmp(name, spec->inputs[i].name) == 0)
            return spec_is_setting(spec, i) ? "a setting"
                   : spec_is_state(spec, i) ? "a state"
                                            : "another input";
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
    const char *noun = key_noun(key_parent(key));
    if (!entry->text) {
        problem_set(reader->problem, STATUS_BAD_INPUT, reader->entries[key_parent(key)].key_place,
                    "this %s has no name", noun);
        return problem_fix(reader->problem, "add its name in the formula, as in \"name\": \"t\"");
    }
    if (!name_is_identifier(entry->text))
        return refuse_key(reader, key, "is not a C identifier of at most 44 characters",
                          "use letters, digits and _");
    const char *other = other_meaning(spec, &reader->scope, entry->text);
    if (other) {
        problem_set(reader->problem, STATUS_BAD_INPUT, entry->place, "%s names both %s %s and %s",
                    entry->text, *noun == 'i' ? "an" : "a", noun, other);
        return problem_fix(reader->problem, "rename the %s, in the formula too", noun);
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
    if (!reader->document->inputs.count)
        return refuse_key(reader, KEY_INPUTS, "is empty",
                          "give each as { \"name\": ..., \"type\": ... }");
    for (int i = 0; i < reader->document->inputs.count; i++) {
        const struct reader own = reader_of(reader, i);
        if (!check_input_name(spec, &own, KEY_INPUTS_NAME))
            return false;
        spec->inputs[spec->arity++].name = read_text(&own, KEY_INPUTS_NAME);
    }
    for (; spec->state_count < reader->document->states.count; spec->state_count++, spec->arity++) {
        const struct reader own = state_reader(reader, spec->state_count);
        if (!check_input_name(spec, &own, KEY_STATE_NAME))
            return false;
        spec->inputs[spec->arity].name = read_text(&own, KEY_STATE_NAME);
    }
    for (; spec->setting_count < reader->document->settings.count;
         spec->setting_count++, spec->arity++) {
        const struct reader own = reader_of(reader, spec->arity);
        if (!check_input_name(spec, &own, KEY_SETTINGS_NAME) ||
            !read_member_name(&spec->inputs[spec->arity], &own, KEY_SETTINGS_NAME))
            return false;
    }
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
    struct text init = {0}, configure = {0};
    const bool is_c = spec->language == WRITES_C;
    if (spec_has_context(spec))
        text_printf(&init, "%s%s", is_c ? spec->name : "", is_c ? "_init" : "new");
    if (spec->setting_count && spec->state_count)
        text_printf(&configure, "%s%s", is_c ? spec->name : "", is_c ? "_configure" : "configure");
    spec->init_name = init.data;
    spec->configure_name = configure.data;
    for (int i = 0; i < spec->arity; i++) {
        if (spec_is_state(spec, i)) {
            choose_argument(spec, i);
            continue;
        }
        const struct reader own = reader_of(reader, i);
        const enum key side = spec_is_setting(spec, i) ? KEY_SETTINGS : KEY_INPUTS;
        if (!read_format(&spec->inputs[i], &own, side) ||
            !read_turn(&spec->inputs[i], &own, side, LEAST_PERIOD))
            return false;
        if (side == KEY_INPUTS)
            choose_argument(spec, i);
    }
    return read_state_values(spec, reader);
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

static void warn_of_idle_inputs(const struct spec *spec, const struct reader *reader)
{
    bool is_used[MAX_VARIABLES] = {false};
    for (int i = 0; i < spec->output_count; i++) {
        const struct formula *formula = &spec->outputs[i].formula;
        for (const struct node *node = formula->nodes; node <= formula_root(formula); node++)
            is_used[node->input] |= node->kind == NODE_X;
    }
    for (int i = 0; i < spec->arity; i++)
        if (!is_used[i])
            warnings_add(reader->warnings, spec->inputs[i].place,
                         "the function does not use the %s %s",
                         spec_is_setting(spec, i) ? "setting"
                         : spec_is_state(spec, i) ? "state"
                                                  : "input",
                         spec->inputs[i].name);
}

bool read_several(struct spec *spec, const struct reader *reader)
{
    if (!read_output_turns(spec, reader) || !refuse_strangers(spec, reader))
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
    if (!spec->lists_inputs && !spec_compose(spec))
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
