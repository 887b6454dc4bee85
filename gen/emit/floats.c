/* The float form in C. */
#include "emit/wording.h"

/* The type of a parameter, or for NO_VALUE of the result. */
static const char *type_at(const struct spec *spec, int place)
{
    const struct source_prototype *prototype = &spec->lowered.prototype;
    return !spec->keeps_prototype ? "float"
           : place == NO_VALUE    ? prototype->result
                                  : prototype->formals[place];
}

int float_form_input(const struct spec *spec, int place)
{
    return spec->keeps_prototype ? spec->lowered.prototype.inputs[place] : place;
}

const char *float_form_type(const struct spec *spec, int input)
{
    int place = 0;
    while (input != NO_VALUE && float_form_input(spec, place) != input)
        place++;
    return type_at(spec, input == NO_VALUE ? NO_VALUE : place);
}

bool is_converted(const struct outcome *outcome, int conversion)
{
    const struct spec *spec = outcome->reference->spec;
    bool is_used = outcome->floats->conversions[conversion].is_result &&
                   strcmp(type_at(spec, NO_VALUE), "float") == 0;
    for (int i = 0; i < spec_input_count(spec); i++)
        is_used |= outcome->floats->of_input[i] == conversion &&
                   strcmp(float_form_type(spec, i), "float") == 0;
    return is_used;
}

static void add_float(struct text *text, double number)
{
    const size_t start = text->length;
    text_printf(text, "%.9g", (double)(float)number);
    text_add(text, strpbrk(text->data + start, ".e") ? "f" : ".0f");
}

/* The float nearest to a code, on its inner side. */
static void add_end(struct text *text, int64_t code, int side)
{
    const float nearest = (float)code;
    add_float(text, float_of_rank(float_rank(nearest) -
                                  (side * (nearest - (double)code) > 0 ? side : 0)));
}

static void add_line_of(struct text *text, const struct conversion *own, const char *value)
{
    const double offset = own->is_result ? -own->coding.offset : own->coding.offset;
    const bool scales = own->coding.scale != 1, has_brackets = scales && offset != 0;
    text_printf(text, "%s%s%s", has_brackets ? "(" : "", own->is_result ? "(float)" : "", value);
    for (int turn = 0; turn < 2; turn++) {
        const bool is_scale = turn == own->is_result;
        if (is_scale ? scales : offset != 0) {
            text_add(text, is_scale ? " * " : offset < 0 ? " - " : " + ");
            add_float(text, !is_scale        ? fabs(offset)
                            : own->is_result ? 1 / own->coding.scale
                                             : own->coding.scale);
        }
        text_add(text, has_brackets && !turn ? ")" : "");
    }
}

static void begin_conversion(struct fields *fields, const struct symbols *symbols, int index)
{
    static const char *const spellings[][MAX_SPELLINGS] = {
        {"given", "argument", "passed", "taken", "source"},
        {"word", "cell", "held", "shared", "both"},
        {"value", "copy", "answer", "made", "kept"}};
    const struct spec *spec = symbols->outcome->reference->spec;
    const struct conversion *own = &symbols->outcome->floats->conversions[index];
    fields_init(fields, symbols->outcome);
    text_add(fields_add(fields, "symbol"), symbols->conversions[index].of_floats);
    text_add(fields_add(fields, "of_bits"), symbols->conversions[index].of_bits);
    text_add(fields_add(fields, "value"), spec_free_name(spec, spellings[0]));
    text_add(fields_add(fields, "word"), spec_free_name(spec, spellings[1]));
    text_add(fields_add(fields, "copy"), spec_free_name(spec, spellings[2]));
    add_type(fields_add(fields, "type"), spec, own->coding.type);
    add_line_of(fields_add(fields, "line"), own, spec_free_name(spec, spellings[0]));
    add_end(fields_add(fields, "least"), own->coding.codes.first, -1);
    add_end(fields_add(fields, "most"), own->coding.codes.last, 1);
    add_literal(fields_add(fields, "first"), own->coding.codes.first, own->coding.type, false);
    add_literal(fields_add(fields, "last"), own->coding.codes.last, own->coding.type, false);
    text_printf(fields_add(fields, "half"),
                own->coding.codes.first < 0 ? "((%s < 0.0f) ? -0.5f : 0.5f)" : "0.5f%.0s",
                spec_free_name(spec, spellings[1]));
}

/* An angle is reduced in integers even with an FPU, since a float would lose its low bits. */
static void add_conversion(struct text *text, const struct symbols *symbols, int index)
{
    const struct conversion *own = &symbols->outcome->floats->conversions[index];
    struct text words = {0}, start = {0};
    struct fields fields;
    describe_conversion(&words, own);
    text_add_char(text, '\n');
    add_comment(text, 0, words.data);
    text_clear(&words);
    add_prototype(text, symbols->outcome->reference->spec, &own->function,
                  symbols->conversions[index].of_bits, false);
    text_add_char(text, '\n');
    add_function_body(text, symbols, &own->function);
    if (own->is_result || own->coding.period) {
        text_add(&start, "#if");
    } else {
        begin_conversion(&fields, symbols, index);
        template_fill(&start, "templates/fpu_code.c.in", &fields);
    }
    begin_conversion(&fields, symbols, index);
    *fields_add(&fields, "if") = start;
    template_fill(text, own->is_result ? "templates/float_value.c.in" : "templates/float_code.c.in",
                  &fields);
}

static void add_float_prototype(struct text *text, const struct spec *spec)
{
    const struct signature call = signature_of_call(spec);
    struct text own = {0};
    text_printf(text, "%s %s(", call.into ? "void" : type_at(spec, NO_VALUE), spec->float_name);
    if (call.from) {
        text_printf(&own, "%s%s_context *%s", spec->state_count ? "" : "const ", spec->name,
                    call.from);
        add_listed(text, &own, INDENT);
    }
    for (int i = 0; i < spec_input_count(spec); i++) {
        text_printf(&own, "%s %s", type_at(spec, i), call.arguments[float_form_input(spec, i)]);
        add_listed(text, &own, INDENT);
    }
    if (call.into) {
        text_printf(&own, "%s_result *%s", spec->float_name, call.into);
        add_listed(text, &own, INDENT);
    }
    text_add_char(text, ')');
}

/* An integer of the source's own type is only clamped. */
static void add_argument(struct text *text, const struct symbols *symbols, int input,
                         const char *name)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    const struct format *format = spec_format(spec, input);
    const char *type = float_form_type(spec, input);
    if (strcmp(type, "float") == 0) {
        text_printf(text, "%s(%s)",
                    symbols->conversions[symbols->outcome->floats->of_input[input]].of_floats,
                    name);
        return;
    }
    const bool is_signed = *type != 'u';
    const int bits = strchr(type, '8') ? 8 : strstr(type, "16") ? 16 : 32;
    const enum type wide = type_of(32, is_signed);
    text_printf(text, "(%s_t)(", type_name(format->type));
    for (int side = -1; side <= 1; side += 2) {
        const int64_t end = side < 0 ? format->min : format->max;
        if (end <= type_min(type_of(bits, is_signed)) || end >= type_max(type_of(bits, is_signed)))
            continue;
        text_printf(text, "((%s_t)%s %c ", type_name(wide), name, side < 0 ? '<' : '>');
        add_literal(text, end, wide, false);
        text_add(text, ") ? ");
        add_literal(text, end, wide, false);
        text_add(text, "\n        : ");
    }
    text_printf(text, "(%s_t)%s)", type_name(wide), name);
}

static void add_float_body(struct text *text, const struct symbols *symbols)
{
    const struct spec *spec = symbols->outcome->reference->spec;
    const struct float_form *form = symbols->outcome->floats;
    const struct signature call = signature_of_call(spec);
    struct text own = {0};
    if (call.into)
        text_printf(text, "\n{\n    %s_result %s;\n\n    %s(", spec->name, symbols->results,
                    spec->name);
    else
        text_printf(text, "\n{\n    const %s_t %s = %s(", type_name(spec->output.format.type),
                    symbols->results, spec->name);
    for (int i = call.from ? -1 : 0; i < spec_input_count(spec) + (call.into != NULL); i++) {
        if (i < 0 || i == spec_input_count(spec))
            text_printf(&own, "%s%s", i < 0 ? "" : "&", i < 0 ? call.from : symbols->results);
        else
            add_argument(&own, symbols, i, call.arguments[i]);
        add_listed(text, &own, 2 * INDENT);
    }
    text_add(text, ");\n");
    for (int i = 0; i < spec_result_count(spec) && call.into; i++)
        text_printf(text, "    %s->%s = %s(%s.%s);\n", call.into, call.results[i],
                    symbols->conversions[form->of_result[i]].of_floats, symbols->results,
                    call.results[i]);
    if (!call.into && is_converted(symbols->outcome, form->of_result[0]))
        text_printf(text, "    return %s(%s);\n",
                    symbols->conversions[form->of_result[0]].of_floats, symbols->results);
    else if (!call.into)
        text_printf(text, "    return (%s)%s;\n", type_at(spec, NO_VALUE), symbols->results);
    text_add(text, "}\n");
}

void add_float_form(struct text *text, const struct symbols *symbols)
{
    for (int i = 0; i < symbols->outcome->floats->count; i++)
        if (is_converted(symbols->outcome, i))
            add_conversion(text, symbols, i);
    text_add_char(text, '\n');
    add_float_prototype(text, symbols->outcome->reference->spec);
    add_float_body(text, symbols);
}

void add_float_declarations(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct text words = {0};
    struct fields fields;
    fields_init(&fields, outcome);
    template_fill(text, "templates/float_switch.h.in", &fields);
    if (spec->lists_outputs) {
        text_printf(text, "\n/* The values of %s_result. */\ntypedef struct {\n", spec->name);
        for (int i = 0; i < spec_result_count(spec); i++)
            text_printf(text, "    float %s;\n", spec->outputs[i].format.identifier);
        text_printf(text, "} %s_result;\n", spec->float_name);
    }
    describe_float_form(&words, outcome);
    text_add_char(text, '\n');
    add_block_comment(text, 0, words.data);
    text_clear(&words);
    /* Its callers have declared it as a function of C++. */
    const bool is_cpp = spec->keeps_prototype && spec->lowered.prototype.is_cpp;
    text_add(text, is_cpp ? "/* Include this header before any other declaration of it. */\n" : "");
    add_float_prototype(text, spec);
    text_add(text, ";\n");
}
