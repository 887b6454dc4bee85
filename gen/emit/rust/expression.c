/* Steps as expressions that cannot panic: arithmetic wraps, and an index is clamped. The proof
 * shows that neither happens. */
#include "emit/rust/printer.h"

#include <inttypes.h>

static const struct step *step_of(const struct printer *printer, int value)
{
    return &printer->kernel->steps[value];
}

static const struct spec *spec_of(const struct printer *printer)
{
    return printer->outcome->reference->spec;
}

void rust_add_name(struct text *text, const char *name)
{
    static const char keywords[] =
        "as async await become box break const continue do dyn else enum extern false final fn for "
        "gen if impl in let loop macro "
        "match mod move mut override priv pub ref return static struct trait true try type typeof "
        "unsafe unsized use virtual where while yield abstract";
    const char *member = strchr(name, '.') ? strchr(name, '.') + 1 : name;
    text_add_bytes(text, name, (size_t)(member - name));
    /* The last ones cannot be raw, or would be patterns. */
    if (!*member)
        return;
    text_printf(text, "%s%s%s", text_mentions(keywords, member) ? "r#" : "", member,
                text_mentions("self Self super crate Some None Ok Err", member) ? "_" : "");
}

void rust_add_literal(struct text *text, int64_t number, enum type type, bool in_hex)
{
    const bool negative = type_is_signed(type) && number < 0;
    const uint64_t magnitude =
        negative ? 0 - (uint64_t)number : (uint64_t)number & low_mask(type_bits(type));
    text_add(text, negative ? "-" : "");
    text_printf(text, is_plain_in_hex(magnitude, in_hex) ? "0x%" PRIX64 : "%" PRIu64, magnitude);
}

static bool is_infix(const struct step *step)
{
    return op_is_bitwise(step->op) || op_is_shift(step->op) || step->op == OP_DIVIDE;
}

/* As a shift by a constant, and a division by one, are. */
static bool has_operator(const struct printer *printer, const struct step *step)
{
    return is_infix(step) &&
           (op_is_bitwise(step->op) || step_of(printer, step->operand[1])->op == OP_CONSTANT);
}

/* Of two casts in a row, the first is idle unless it is to the narrower type. */
static int without_idle_casts(const struct printer *printer, int value, enum type type)
{
    while (!printer->names[value][0] && step_of(printer, value)->op == OP_CAST &&
           type_bits(step_of(printer, value)->type) >= type_bits(type))
        value = step_of(printer, value)->operand[0];
    return value;
}

bool rust_is_only(const struct printer *printer, int value, enum type type, int variable)
{
    return without_idle_casts(printer, value, type) == variable &&
           step_of(printer, variable)->type == type;
}

/* In brackets, if it has an operator outermost. */
static void add_operand(struct rust_text *out, const struct printer *printer, int value,
                        enum type type)
{
    value = without_idle_casts(printer, value, type);
    const struct step *step = step_of(printer, value);
    const bool has_brackets =
        step->op != OP_CONSTANT &&
        (step->type != type ||
         (!printer->names[value][0] && (step->op == OP_CAST || has_operator(printer, step))));
    text_add(&out->text, has_brackets ? "(" : "");
    rust_add_as(out, printer, value, type);
    text_add(&out->text, has_brackets ? ")" : "");
}

static void add_constant(struct text *text, const struct printer *printer, const struct step *step,
                         enum type type)
{
    if (!step->name) {
        rust_add_literal(text, step->number, type, step->in_hex);
        return;
    }
    add_prefix(text, spec_of(printer));
    text_printf(text, "_%s", step->name);
}

void rust_add_as(struct rust_text *out, const struct printer *printer, int value, enum type type)
{
    value = without_idle_casts(printer, value, type);
    const struct step *step = step_of(printer, value);
    const bool is_cast = step->op != OP_CONSTANT && step->type != type,
               has_brackets = is_cast && !printer->names[value][0] && has_operator(printer, step);
    text_add(&out->text, has_brackets ? "(" : "");
    if (step->op == OP_CONSTANT)
        add_constant(&out->text, printer, step, type);
    else if (printer->names[value][0])
        rust_add_name(&out->text, printer->names[value]);
    else
        rust_add_definition(out, printer, value);
    text_add(&out->text, has_brackets ? ") as " : is_cast ? " as " : "");
    if (is_cast)
        add_type(&out->text, spec_of(printer), type);
}

/* A literal needs its type before a method, a shift or a cast. */
static void add_receiver(struct rust_text *out, const struct printer *printer, int value,
                         enum type type)
{
    const struct step *step = step_of(printer, without_idle_casts(printer, value, type));
    const bool is_literal = step->op == OP_CONSTANT && !step->name,
               has_brackets = is_literal && type_is_signed(type) && step->number < 0;
    text_add(&out->text, has_brackets ? "(" : "");
    add_operand(out, printer, value, type);
    text_add(&out->text, is_literal ? "_" : "");
    if (is_literal)
        add_type(&out->text, spec_of(printer), type);
    text_add(&out->text, has_brackets ? ")" : "");
}

static void add_arguments(struct rust_text *out, const struct printer *printer, const int *values,
                          const enum type *types, int count)
{
    text_add_char(&out->text, '(');
    const size_t start = out->text.length;
    for (int i = 0; i < count; i++) {
        text_add(&out->text, i ? ", " : "");
        rust_add_as(out, printer, values[i], types[i]);
    }
    out->is_too_wide |= out->text.length - start > MOST_CALL_WIDTH;
    text_add_char(&out->text, ')');
}

static void add_method(struct rust_text *out, const struct printer *printer,
                       const struct step *step)
{
    static const char *const methods[] = {
        [OP_NEGATE] = "wrapping_neg",     [OP_LEADING_ZEROS] = "leading_zeros",
        [OP_ADD] = "wrapping_add",        [OP_SUBTRACT] = "wrapping_sub",
        [OP_MULTIPLY] = "wrapping_mul",   [OP_SHIFT_LEFT] = "wrapping_shl",
        [OP_SHIFT_RIGHT] = "wrapping_shr"};
    const struct step *first = step_of(printer, step->operand[0]);
    const bool negates = step->op == OP_SUBTRACT && first->op == OP_CONSTANT && !first->number;
    const bool swaps =
        negates || (first->op == OP_CONSTANT && (step->op == OP_ADD || step->op == OP_MULTIPLY));
    const enum op op = negates ? OP_NEGATE : step->op;
    const size_t start = out->text.length;
    add_receiver(out, printer, step->operand[swaps], step->type);
    const bool is_chain = strpbrk(out->text.data + start, ".([") != NULL;
    text_printf(&out->text, ".%s", methods[op]);
    add_arguments(out, printer, &step->operand[!swaps],
                  &(enum type){op_is_shift(op) ? TYPE_U32 : step->type}, op_arity(op) > 1);
    out->is_too_wide |= is_chain && out->text.length - start > MOST_CALL_WIDTH;
}

static const char *operator_of(enum op op)
{
    static const char *const symbols[] = {
        [OP_DIVIDE] = "/", [OP_SHIFT_LEFT] = "<<", [OP_SHIFT_RIGHT] = ">>",
        [OP_AND] = "&",    [OP_XOR] = "^",         [OP_OR] = "|"};
    return symbols[op];
}

static void add_infix(struct rust_text *out, const struct printer *printer, const struct step *step)
{
    (op_is_shift(step->op) ? add_receiver : add_operand)(out, printer, step->operand[0],
                                                         step->type);
    text_printf(&out->text, " %s ", operator_of(step->op));
    add_operand(out, printer, step->operand[1], step->type);
}

bool rust_add_update(struct rust_text *out, const struct printer *printer, int value,
                     const char *variable)
{
    const struct step *step = step_of(printer, value);
    for (int i = 0; i <= op_is_bitwise(step->op) && has_operator(printer, step); i++) {
        const int own = without_idle_casts(printer, step->operand[i], step->type);
        if (strcmp(printer->names[own], variable) != 0 || step_of(printer, own)->type != step->type)
            continue;
        rust_add_name(&out->text, variable);
        text_printf(&out->text, " %s= ", operator_of(step->op));
        rust_add_as(out, printer, step->operand[!i], step->type);
        return true;
    }
    return false;
}

void rust_add_condition(struct rust_text *out, const struct printer *printer, int value, bool holds)
{
    const struct step *step = step_of(printer, value), *second = step_of(printer, step->operand[1]);
    const bool swaps = step->op == OP_LESS && step_of(printer, step->operand[0])->op == OP_CONSTANT;
    const bool is_zero_test = step->op == OP_LESS && !type_is_signed(step->type) &&
                              second->op == OP_CONSTANT && second->number == 1;
    text_add(&out->text, step->op == OP_TEST ? "(" : "");
    add_operand(out, printer, step->operand[swaps], step->type);
    if (is_zero_test) {
        text_add(&out->text, holds ? " == 0" : " != 0");
        return;
    }
    /* Nothing lies beyond an end of the type. */
    const struct step *bound = step_of(printer, step->operand[!swaps]);
    const bool is_at_end = !holds && bound->op == OP_CONSTANT &&
                           bound->number == (swaps ? type_min(step->type) : type_max(step->type));
    text_add(&out->text, step->op == OP_TEST ? " & "
                         : is_at_end         ? " == "
                         : swaps             ? (holds ? " > " : " <= ")
                         : holds             ? " < "
                                             : " >= ");
    add_operand(out, printer, step->operand[!swaps], step->type);
    text_add(&out->text, step->op != OP_TEST ? "" : holds ? ") != 0" : ") == 0");
}

/* The last row of knots only ends the last piece. */
static void add_index(struct rust_text *out, const struct printer *printer, int row,
                      const struct step *load)
{
    const struct tables *tables = printer->kernel->tables;
    const struct step *step = step_of(printer, row);
    text_add(&out->text, "op::row(");
    const size_t start = out->text.length;
    if (step->op == OP_CONSTANT) {
        text_printf(&out->text, "%" PRId64, step->number);
    } else {
        add_operand(out, printer, row, step->type);
        text_add(&out->text, " as usize");
    }
    text_printf(&out->text, ", %zu)",
                tables->columns[load->number].count - 1 - column_has_knots(tables, load->number));
    out->is_too_wide |= out->text.length - start > MOST_CALL_WIDTH;
}

void rust_add_row(struct rust_text *out, const struct printer *printer, int row,
                  const struct step *load)
{
    const bool is_struct = !column_has_knots(printer->kernel->tables, load->number);
    if (is_struct) {
        text_add_char(&out->text, '&');
        rust_add_array_name(&out->text, printer->symbols, (int)load->number);
        text_add_char(&out->text, '[');
    }
    add_index(out, printer, row, load);
    text_add(&out->text, is_struct ? "]" : "");
}

static void add_load(struct rust_text *out, const struct printer *printer, const struct step *step)
{
    const struct column *column = &printer->kernel->tables->columns[step->number];
    const char *row = printer->symbols->tables[column->table].row_pointer;
    const bool has_knots = column_has_knots(printer->kernel->tables, step->number);
    if (!has_knots && is_read_through_row(printer->outcome, (int)step->number)) {
        text_printf(&out->text, "%s.%s", row, column->name);
        return;
    }
    rust_add_array_name(&out->text, printer->symbols, (int)step->number);
    text_add_char(&out->text, '[');
    if (has_knots)
        text_printf(&out->text, "%s%s", row,
                    kernel_row_of(printer->kernel, step) == step->operand[0] ? ""
                                                                             : ".wrapping_add(1)");
    else
        add_index(out, printer, step->operand[0], step);
    text_add_char(&out->text, ']');
}

static void add_call(struct rust_text *out, const struct printer *printer, const struct step *step)
{
    const struct helper helper = helper_of(spec_of(printer), printer->kernel, step);
    enum type types[2] = {step->type, step->type};
    if (helper.symbol != NO_SYMBOL) {
        text_add(&out->text, printer->symbols->of[helper.symbol]);
        memcpy(types, helper.parameters, sizeof types);
    } else if (op_is_call(step->op)) {
        text_add(&out->text, printer->symbols->functions[step->number]);
        for (int i = 0; i < op_arity(step->op); i++)
            types[i] = printer->outcome->program->functions[step->number]->kernel.steps[i].type;
    } else {
        text_add(&out->text, step->op == OP_MIN   ? "op::min_"
                             : step->op == OP_MAX ? "op::max_"
                                                  : "op::divide_");
        add_type(&out->text, spec_of(printer), step->type);
    }
    add_arguments(out, printer, step->operand, types, step->op == OP_CALL ? 1 : 2);
}

void rust_add_definition(struct rust_text *out, const struct printer *printer, int value)
{
    const struct step *step = step_of(printer, value);
    if (step->op == OP_CAST || step->op == OP_CARRY || step->op == OP_NEXT)
        rust_add_as(out, printer, step->operand[step->op == OP_NEXT], step->type);
    else if (step->op == OP_LOAD)
        add_load(out, printer, step);
    else if (has_operator(printer, step))
        add_infix(out, printer, step);
    else if (op_is_call(step->op) || op_is_choice(step->op) || step->op == OP_HIGH_PRODUCT ||
             step->op == OP_DIVIDE)
        add_call(out, printer, step);
    else
        add_method(out, printer, step);
}
