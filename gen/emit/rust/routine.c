/* The functions of a program, and the structs of a routine. */
#include "emit/rust/printer.h"

static const struct spec *spec_of(const struct symbols *symbols)
{
    return symbols->outcome->reference->spec;
}

static void add_typed(struct text *text, const struct spec *spec, const char *lead,
                      const char *name, enum type type, const char *end)
{
    text_add(text, lead);
    rust_add_name(text, name);
    text_add(text, ": ");
    add_type(text, spec, type);
    text_add(text, end);
}

static void begin_struct(struct text *text, const struct spec *spec, const char *kind,
                         struct text *words)
{
    text_add_char(text, '\n');
    rust_add_doc(text, 0, words);
    text_printf(text, "#[derive(Clone, %sDebug, Eq, PartialEq)]\npub struct ",
                strcmp(kind, "context") == 0 ? "" : "Copy, ");
    add_struct_name(text, spec, kind);
    text_add(text, " {\n");
}

static const struct function *init_of(const struct outcome *outcome)
{
    const int index = program_find(outcome->program, ROLE_INIT);
    return index == NO_VALUE ? NULL : outcome->program->functions[index];
}

static void add_context(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    const struct function *init = init_of(outcome);
    struct text words = {0};
    text_add(&words, "The routine, with all that it keeps. Make one with `new`, and call `run`.");
    begin_struct(text, spec, "context", &words);
    for (int i = 0; init && i < init->kernel.result_count; i++)
        add_typed(text, spec, "    ", init->signature.results[i], result_type(spec, init, i),
                  ",\n");
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        describe_state_member(&words, outcome, i);
        rust_add_doc(text, INDENT, &words);
        add_typed(text, spec, "    ", format->identifier, format->type, ",\n");
    }
    text_add(text, "}\n");
}

void rust_add_structs(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text words = {0};
    if (spec->setting_count) {
        text_add(&words,
                 "Values that seldom change. Each has the number by which `new` refuses it.");
        begin_struct(text, spec, "settings", &words);
        for (int i = 0; i < spec->setting_count; i++) {
            const struct format *format = &spec->inputs[spec_argument_count(spec) + i];
            describe_setting(&words, spec, i);
            rust_add_doc(text, INDENT, &words);
            add_typed(text, spec, "    pub ", format->identifier, format->type, ",\n");
        }
        text_add(text, "}\n");
    }
    if (spec->lists_outputs) {
        text_add(&words, "The results of one call.");
        begin_struct(text, spec, "result", &words);
        for (int i = 0; i < spec_result_count(spec); i++) {
            describe_result(&words, outcome, i);
            rust_add_doc(text, INDENT, &words);
            add_typed(text, spec, "    pub ", spec->outputs[i].format.identifier,
                      spec->outputs[i].format.type, ",\n");
        }
        text_add(text, "}\n");
    }
    if (spec_has_context(spec))
        add_context(text, outcome);
}

/* A field whose value has its own name is written once. */
static void add_field(struct rust_text *fields, const struct body *body,
                      const struct function *function, int result)
{
    const char *name = function->signature.results[result];
    struct rust_text value = {0};
    struct text own = {0};
    rust_add_name(&own, name);
    rust_add_as(&value, &body->printer, body->kernel.results[result],
                result_type(body->printer.outcome->reference->spec, function, result));
    const bool is_short =
        function->signature.role == ROLE_BOTH || strcmp(own.data, value.text.data) == 0;
    text_printf(&fields->text, "%s%s%s\n", is_short ? "" : own.data, is_short ? "" : ": ",
                value.text.data);
    fields->is_too_wide |= value.is_too_wide;
    text_clear(&value.text);
    text_clear(&own);
}

static void add_first_values(struct text *fields, const struct spec *spec)
{
    for (int i = 0; i < spec->state_count; i++) {
        const struct format *format = &spec->inputs[state_variable(spec, i)];
        rust_add_name(fields, format->identifier);
        text_add(fields, ": ");
        rust_add_literal(fields, spec->states[i].initial_code, format->type, false);
        text_add_char(fields, '\n');
    }
}

/* The results that come in a struct or a pair. */
static void add_literal_of(struct rust_function *own, const struct outline *outline,
                           const struct function *function, const char *lead, const char *end)
{
    const struct spec *spec = outline->body->printer.outcome->reference->spec;
    const enum role role = function->signature.role;
    struct rust_text fields = {0};
    struct text head = {0};
    for (int i = 0; i < function->kernel.result_count - function->signature.state_count; i++)
        add_field(&fields, outline->body, function, i);
    if (role == ROLE_INIT)
        add_first_values(&fields.text, spec);
    text_printf(&head, "%s%s", lead,
                role == ROLE_INIT   ? "Ok(Self"
                : role == ROLE_BOTH ? ""
                                    : own->result.data);
    own->body.is_too_wide |= fields.is_too_wide;
    rust_add_list(&own->body, INDENT * outline->depth, head.data,
                  role == ROLE_BOTH ? LIST_ARGUMENTS : LIST_FIELDS, &fields.text,
                  role == ROLE_INIT ? ")" : end);
    text_clear(&head);
}

/* The results come before the states are stored, unless there is just one. */
static void add_stores(struct rust_function *own, const struct outline *outline,
                       const struct function *function)
{
    const struct body *body = outline->body;
    const struct spec *spec = body->printer.outcome->reference->spec;
    const struct signature *signature = &function->signature;
    const int indent = INDENT * outline->depth;
    struct rust_text *out = &own->body;
    struct text lead = {0};
    if (signature->into) {
        text_printf(&lead, "let %s = ", body->printer.symbols->results);
        add_literal_of(own, outline, function, lead.data, ";");
        text_clear(&lead);
    }
    for (int turn = 0; turn < body->kernel.result_count; turn++) {
        const int i = body->result_order[turn], value = body->kernel.results[i];
        const bool is_state = i >= spec_result_count(spec);
        const size_t start = out->text.length;
        if (!is_state && signature->into)
            continue;
        text_printf(&out->text, "%*s", indent, "");
        const char *state =
            is_state ? body->printer.names[signature->parameter_count + i - spec_result_count(spec)]
                     : NULL;
        if (!state || body->is_variable[value] ||
            !rust_add_update(out, &body->printer, value, state)) {
            rust_add_name(&out->text, state ? state : "");
            text_add(&out->text, state ? " = " : "");
            rust_add_as(out, &body->printer, value, result_type(spec, function, i));
        }
        text_add(&out->text, state ? ";" : "");
        rust_end_line(out, start);
    }
    if (signature->into)
        text_printf(&out->text, "%*s%s\n", indent, "", body->printer.symbols->results);
}

static void add_checks(struct rust_text *out, const struct spec *spec, const char *from)
{
    for (int i = 0; i < 2 * spec->setting_count; i++) {
        const struct format *setting = &spec->inputs[spec_argument_count(spec) + i / 2];
        if (i % 2 ? setting->max == type_max(setting->type)
                  : setting->min == type_min(setting->type))
            continue;
        text_printf(&out->text, "        if %s.", from);
        rust_add_name(&out->text, setting->identifier);
        text_add(&out->text, i % 2 ? " > " : " < ");
        rust_add_literal(&out->text, i % 2 ? setting->max : setting->min, setting->type, false);
        text_printf(&out->text, " {\n            return Err(%d);\n        }\n", i / 2 + 1);
    }
}

static void add_head(struct rust_function *own, const struct spec *spec,
                     const struct function *function)
{
    const struct signature *signature = &function->signature;
    own->qualifiers = role_is_static(signature->role) ? "const "
                      : signature->state_count        ? "pub "
                                                      : "pub const ";
    if (signature->role == ROLE_INIT) {
        text_printf(&own->parameters, "%s: &", signature->from);
        add_struct_name(&own->parameters, spec, "settings");
        text_add_char(&own->parameters, '\n');
        text_add(&own->result, "Result<Self, u8>");
        return;
    }
    text_add(&own->parameters, !signature->from         ? ""
                               : signature->state_count ? "&mut self\n"
                                                        : "&self\n");
    for (int i = 0;
         i < (signature->from ? signature->parameter_count : function->kernel.input_count); i++)
        add_typed(&own->parameters, spec, "", signature->arguments[i],
                  function->kernel.steps[i].type, "\n");
    if (signature->into) {
        add_struct_name(&own->result, spec, "result");
        return;
    }
    for (int i = 0; i <= (signature->role == ROLE_BOTH); i++) {
        text_add(&own->result, signature->role != ROLE_BOTH ? "" : i ? ", " : "(");
        add_type(&own->result, spec, result_type(spec, function, i));
        text_add(&own->result, i ? ")" : "");
    }
}

void rust_add_kernel(struct text *text, const struct symbols *symbols,
                     const struct function *function, const char *name, struct text *words)
{
    const struct spec *spec = spec_of(symbols);
    const struct signature *signature = &function->signature;
    struct rust_function own = {*words, .name = name, .depth = signature->from != NULL};
    struct outline outline = outline_of(symbols, function, own.depth + 1);
    const bool has_literal = signature->into || signature->role == ROLE_BOTH,
               is_plain = !has_literal && !signature->state_count;
    *words = (struct text){0};
    add_head(&own, spec, function);
    if (signature->role == ROLE_INIT) {
        add_checks(&own.body, spec, signature->from);
        if (!own.body.text.length && !body_reads_member(outline.body))
            text_printf(&own.body.text, "        let _ = %s;\n", signature->from);
    }
    rust_add_statements(&own.body, &outline, is_plain ? outline.body->kernel.results[0] : NO_VALUE,
                        result_type(spec, function, 0));
    if (signature->state_count)
        add_stores(&own, &outline, function);
    else if (has_literal)
        add_literal_of(&own, &outline, function, "", "");
    outline_clear(&outline);
    rust_add_function(text, &own);
}

static void add_plain_start(struct text *text, const struct spec *spec, struct text *words)
{
    struct rust_function own = {*words, .qualifiers = "pub const ", .name = spec->init_name,
                                .depth = 1};
    struct text fields = {0};
    *words = (struct text){0};
    text_add(&own.result, "Self");
    add_first_values(&fields, spec);
    rust_add_list(&own.body, 2 * INDENT, "Self", LIST_FIELDS, &fields, "");
    rust_add_function(text, &own);
}

static void add_configure(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct rust_function own = {.qualifiers = "pub ", .name = spec->configure_name, .depth = 1};
    describe_init(&own.words, outcome);
    text_add(&own.parameters, "&mut self\nsettings: &");
    add_struct_name(&own.parameters, spec, "settings");
    text_add_char(&own.parameters, '\n');
    text_add(&own.result, "Result<(), u8>");
    text_add(&own.body.text, "        let mut next = Self::new(settings)?;\n");
    for (int i = 0; i < 2 * spec->state_count; i++) {
        text_add(&own.body.text, i % 2 ? " = self." : "        next.");
        rust_add_name(&own.body.text, spec->inputs[state_variable(spec, i / 2)].identifier);
        text_add(&own.body.text, i % 2 ? ";\n" : "");
    }
    text_add(&own.body.text, "        *self = next;\n        Ok(())\n");
    rust_add_function(text, &own);
}

void rust_add_methods(struct text *text, const struct symbols *symbols)
{
    const struct outcome *outcome = symbols->outcome;
    const struct spec *spec = spec_of(symbols);
    struct text words = {0}, name = {0};
    add_struct_name(&name, spec, "context");
    text_printf(text, "\nimpl %s {\n", name.data);
    (spec->state_count ? describe_start : describe_init)(&words, outcome);
    if (spec->setting_count)
        rust_add_kernel(text, symbols, init_of(outcome), spec->init_name, &words);
    else
        add_plain_start(text, spec, &words);
    if (spec->configure_name)
        add_configure(text, outcome);
    describe_contract(&words, outcome);
    rust_add_kernel(text, symbols,
                    outcome->program->functions[program_find(outcome->program, ROLE_CALL)], "run",
                    &words);
    if (outcome->floats)
        rust_add_float_form(text, symbols);
    text_add(text, "}\n");
    if (!spec->setting_count)
        text_printf(
            text,
            "\nimpl Default for %s {\n    fn default() -> Self {\n        Self::new()\n    }\n}\n",
            name.data);
    text_clear(&name);
}
