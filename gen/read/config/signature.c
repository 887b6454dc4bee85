#include "read/config/signature.h"

#include <ctype.h>
#include <stdio.h>

#include "base/memory.h"
#include "read/config/document.h"

bool spec_is_public(const struct spec *spec, const char *name)
{
    const char *const names[] = {spec->name,       spec->cos_name,  spec->sincos_name,
                                 spec->array_name, spec->init_name, spec->configure_name,
                                 spec->float_name};
    const size_t length = spec->name ? strlen(spec->name) : 0;
    if (length && strncmp(name, spec->name, length) == 0 &&
        ((spec->lists_outputs && strcmp(name + length, "_result") == 0) ||
         (spec->setting_count && strcmp(name + length, "_settings") == 0) ||
         (spec_has_context(spec) && strcmp(name + length, "_context") == 0)))
        return true;
    if (spec->float_name && spec->lists_outputs && text_starts_with(name, spec->float_name) &&
        strcmp(name + strlen(spec->float_name), "_result") == 0)
        return true;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i] && strcmp(names[i], name) == 0)
            return true;
    return false;
}

void add_safe_name(struct text *text, const char *name)
{
    enum { MOST_KEPT = 24 }; /* of its characters, so that names made from it fit a line */
    struct text safe = {0};
    const bool lowers = name_objection(name) || name_hazard(name);
    for (const char *c = name; *c && safe.length < MOST_KEPT; c++)
        if (*c != '_' || (safe.length && isalnum((unsigned char)c[1])))
            text_add_char(&safe, (char)(lowers ? tolower((unsigned char)*c) : *c));
    if (!safe.length || isdigit((unsigned char)*safe.data))
        text_add(text, "value");
    text_add(text, text_string(&safe));
    if (safe.length && (name_objection(safe.data) || name_hazard(safe.data)))
        text_add(text, safe.data[safe.length - 1] == '_' ? "code" : "_code");
    text_clear(&safe);
}

const char *spec_free_name(const struct spec *spec, const char *const spellings[MAX_SPELLINGS])
{
    while (spec_is_public(spec, *spellings))
        spellings++;
    return *spellings;
}

/* The first spelling that no input and no public function has. */
static const char *pointer_name(const struct spec *spec, const char *usual, const char *other,
                                const char *last)
{
    for (const char *const *name = (const char *const[]){usual, other, NULL}; *name; name++) {
        bool is_taken = spec_is_public(spec, *name);
        for (int i = 0; i < spec_argument_count(spec); i++)
            is_taken |= strcmp(*name, spec->inputs[i].identifier) == 0;
        if (!is_taken)
            return *name;
    }
    /* No input's identifier is so long. */
    return last;
}

static void add_structs(struct signature *signature, const struct spec *spec)
{
    const char *context = pointer_name(spec, "context", "prepared", "context_that_init_prepared");
    if (signature->role == ROLE_INIT) {
        signature->from = pointer_name(spec, "settings", "given", "settings_that_the_caller_gave");
        signature->into = context;
        signature->parameter_count = 0;
        for (int i = 0; i < spec->setting_count; i++)
            signature->arguments[i] = spec->inputs[spec_argument_count(spec) + i].identifier;
        return;
    }
    signature->from = signature->role == ROLE_CALL ? context : NULL;
    signature->into = spec->lists_outputs
                          ? pointer_name(spec, "result", "outputs", "result_that_the_caller_gets")
                          : NULL;
    for (int i = spec->lists_outputs ? 0 : 1; i < spec->output_count; i++)
        signature->results[i] = spec->outputs[i].format.identifier;
    signature->state_count = signature->from ? spec->state_count : 0;
}

struct signature signature_of(const struct spec *spec, enum role role)
{
    static const char *const arguments[KIND_COUNT][2][MAX_SPELLINGS] = {
        [KIND_SINUSOID] = {{"angle", "theta", "input", "argument", "code"}},
        [KIND_FORMULA] = {{"x", "input", "argument", "code"}},
        [KIND_SEVERAL] = {{"x", "input", "argument", "code"}},
        [KIND_ANGLE] = {{"y", "y_code"}, {"x", "x_code"}},
        [KIND_LENGTH] = {{"x", "x_code"}, {"y", "y_code"}},
    };
    static const char *const pointers[2][MAX_SPELLINGS] = {
        {"sine", "sine_out", "sine_result", "first", "first_out"},
        {"cosine", "cosine_out", "cosine_result", "second", "second_out"}};
    static const char *const phase[MAX_SPELLINGS] = {"phase", "turn", "input", "argument", "code"};
    const char *const names[] = {[ROLE_HELPER] = "wave",
                                 [ROLE_MAIN] = spec_has_context(spec) ? NULL : spec->name,
                                 [ROLE_INIT] =
                                     spec->configure_name ? spec->configure_name : spec->init_name,
                                 [ROLE_CALL] = spec->name,
                                 [ROLE_COSINE] = spec->cos_name,
                                 [ROLE_BOTH] = spec->sincos_name};
    struct signature signature = {
        .role = role, .name = names[role], .parameter_count = spec_input_count(spec)};
    for (int i = 0; i < spec->arity; i++)
        signature.arguments[i] =
            spec->inputs[i].identifier
                ? spec->inputs[i].identifier
                : spec_free_name(spec, role == ROLE_HELPER ? phase : arguments[spec->kind][i]);
    for (int i = 0; i < 2 && role == ROLE_BOTH; i++)
        signature.results[i] = spec_free_name(spec, pointers[i]);
    if (spec->lists_inputs)
        add_structs(&signature, spec);
    return signature;
}

struct title output_title(const struct output *output)
{
    struct title title = {"the function"};
    if (output->state_name)
        (void)snprintf(title.text, sizeof title.text, "the next value of %s", output->state_name);
    else if (output->format.name)
        (void)snprintf(title.text, sizeof title.text, "the output %s", output->format.name);
    return title;
}
