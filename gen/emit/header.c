/* NAME.h, and the prototypes of C. */
#include "emit/wording.h"

void add_listed(struct text *text, struct text *declaration, int indent)
{
    const char *line = strrchr(text->data, '\n');
    const bool is_first = text->data[text->length - 1] == '(';
    const bool is_full =
        strlen(line ? line + 1 : text->data) + declaration->length + strlen(", );") > LINE_WIDTH;
    text_printf(text, "%s%s%*s%s", is_first ? "" : ",", is_full ? "\n" : "",
                is_full ? indent : !is_first, "", declaration->data);
    text_clear(declaration);
}

static void add_struct_parameter(struct text *text, const struct spec *spec, const char *qualifier,
                                 const char *kind, const char *name)
{
    struct text own = {0};
    text_printf(&own, "%s%s_%s *%s", qualifier, spec->name, kind, name);
    add_listed(text, &own, INDENT);
}

static void add_parameters(struct text *text, const struct spec *spec,
                           const struct function *function)
{
    const struct signature *signature = &function->signature;
    struct text own = {0};
    if (signature->role == ROLE_INIT) {
        add_struct_parameter(text, spec, "", "context", signature->into);
        add_struct_parameter(text, spec, "const ", "settings", signature->from);
        return;
    }
    if (signature->from)
        add_struct_parameter(text, spec, spec->state_count ? "" : "const ", "context",
                             signature->from);
    for (int i = 0;
         i < (signature->from ? signature->parameter_count : function->kernel.input_count); i++) {
        text_printf(&own, "%s_t %s", type_name(function->kernel.steps[i].type),
                    signature->arguments[i]);
        add_listed(text, &own, INDENT);
    }
    if (signature->into)
        add_struct_parameter(text, spec, "", "result", signature->into);
    for (int i = 0; i < MAX_RESULTS && signature->results[i] && !signature->into; i++) {
        text_printf(&own, "%s_t *%s", type_name(result_type(spec, function, i)),
                    signature->results[i]);
        add_listed(text, &own, INDENT);
    }
}

void add_prototype(struct text *text, const struct spec *spec, const struct function *function,
                   const char *name, bool is_inlined)
{
    const struct signature *signature = &function->signature;
    if (is_inlined)
        add_prefix(text, spec);
    text_add(text, is_inlined                        ? "_INLINE "
                   : function->is_inline             ? "static inline "
                   : role_is_static(signature->role) ? "static "
                                                     : "");
    if (signature->results[0])
        text_add(text, signature->role == ROLE_INIT ? "int" : "void");
    else
        text_printf(text, "%s_t", type_name(result_type(spec, function, 0)));
    text_printf(text, " %s(", name);
    add_parameters(text, spec, function);
    text_add_char(text, ')');
}

void add_summary(struct text *text, const struct outcome *outcome, const struct function *function)
{
    struct text words = {0};
    describe_function(&words, outcome, function);
    (function->signature.role == ROLE_PART || strchr(words.data, '\n')
         ? add_block_comment
         : add_comment)(text, 0, words.data);
    text_clear(&words);
}

static void add_contract(struct text *text, const struct outcome *outcome)
{
    struct text words = {0};
    describe_contract(&words, outcome);
    add_block_comment(text, 0, words.data);
    text_clear(&words);
}

void emit_header(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    add_constants(fields_add(&fields, "macros"), spec, add_macro);
    struct text *functions = fields_add(&fields, "functions");
    add_structs(functions, outcome);
    if (outcome->state) {
        add_start_prototype(functions, outcome);
        text_add(functions, ";\n");
    }
    for (int i = 0; i < outcome->program->function_count; i++) {
        const struct function *function = outcome->program->functions[i];
        const enum role role = function->signature.role;
        if (role_is_static(role) || !function->signature.name)
            continue;
        text_add_char(functions, '\n');
        if (role == ROLE_MAIN || role == ROLE_CALL)
            add_contract(functions, outcome);
        else
            add_summary(functions, outcome, function);
        add_prototype(functions, spec, function, function->signature.name, false);
        text_add(functions, ";\n");
    }
    text_add(fields_add(&fields, "includes"), spec->array_name ? "#include <stddef.h>\n" : "");
    if (spec->array_name) {
        text_printf(
            functions,
            "\n/*\n * %s of each element, with exactly the same results.\n * The arrays %s.\n */\n",
            spec->name,
            spec->input.type == spec->output.format.type
                ? "may be the same array, but must not overlap otherwise"
                : "must not overlap");
        add_array_prototype(functions, spec);
        text_add(functions, ";\n");
    }
    if (outcome->floats)
        add_float_declarations(functions, outcome);
    template_fill(text, "templates/header.h.in", &fields);
}
