/* NAME.c: the checks and helpers that a program needs, its tables, and its functions. */
#include <stdlib.h>

#include "base/memory.h"
#include "emit/helpers.h"
#include "emit/wording.h"

/* Those that are not needed stay NO_SYMBOL. */
static void find_needs(struct helper needs[SYMBOL_COUNT], const struct outcome *outcome,
                       const struct kernel *kernel)
{
    int uses[KERNEL_MAX_STEPS];
    kernel_count_uses(uses, kernel);
    for (int i = 0; i < kernel->count; i++) {
        const struct step *step = &kernel->steps[i];
        const struct helper helper = helper_of(outcome->reference->spec, kernel, step);
        const bool is_wide_product = helper.symbol != NO_SYMBOL && type_bits(step->type) == 64;
        if (!uses[i])
            continue;
        if (type_is_signed(step->type) && (step->op == OP_SHIFT_RIGHT || is_wide_product))
            needs[SYMBOL_SHIFT_CHECK] =
                (struct helper){SYMBOL_SHIFT_CHECK, .path = "templates/needs_shift.c.in"};
        if (type_is_signed(step->type) && ((step->op == OP_CAST && step->wraps) || is_wide_product))
            needs[SYMBOL_WRAP_CHECK] =
                (struct helper){SYMBOL_WRAP_CHECK, .path = "templates/needs_wrap.c.in"};
        if (helper.symbol == NO_SYMBOL)
            continue;
        needs[helper.symbol] = helper;
        if (!helper.path) {
            struct function *routine = helper_routine(outcome, &helper);
            find_needs(needs, outcome, &routine->kernel);
            free(routine);
        }
    }
}

static void add_routine(struct text *text, const struct symbols *symbols,
                        const struct helper *helper)
{
    struct function *routine = helper_routine(symbols->outcome, helper);
    struct text words = {0};
    describe_routine(&words, routine);
    text_add_char(text, '\n');
    add_comment(text, 0, words.data);
    text_clear(&words);
    add_prototype(text, symbols->outcome->reference->spec, routine, symbols->of[helper->symbol],
                  false);
    text_add_char(text, '\n');
    add_function_body(text, symbols, routine);
    free(routine);
}

/* From the template that defines it. */
static void add_symbol(struct text *text, const struct symbols *symbols, enum symbol symbol,
                       const char *path)
{
    struct fields fields;
    fields_init(&fields, symbols->outcome);
    text_add(fields_add(&fields, "symbol"), symbols->of[symbol]);
    text_add(fields_add(&fields, "first"), symbol == SYMBOL_SIGNED_PRODUCT ? "int" : "uint");
    text_add(fields_add(&fields, "second"), symbol == SYMBOL_PRODUCT ? "uint" : "int");
    template_fill(text, path, &fields);
}

static void add_classic_constant(struct text *text, const struct spec *spec,
                                 struct named_constant own)
{
    text_add(text, "#define ");
    add_prefix(text, spec);
    text_printf(text, "_%s UINT32_C(%.0f) /* %s */\n", own.suffix, own.value, own.meaning);
}

static void add_method(struct text *text, const struct outcome *outcome)
{
    struct text words = {0};
    describe_method(&words, outcome);
    text_add_char(text, '\n');
    add_block_comment(text, 0, words.data);
    add_classic_constants(text, outcome, add_classic_constant);
    text_clear(&words);
}

static void add_function(struct text *code, const struct symbols *symbols, int index)
{
    const struct outcome *outcome = symbols->outcome;
    const struct spec *spec = outcome->reference->spec;
    const struct function *function = outcome->program->functions[index];
    const enum role role = function->signature.role;
    const bool is_inlined = inlines_main(spec) && role <= ROLE_MAIN && !has_lane_function(outcome);
    if (role == ROLE_CALL && outcome->state)
        add_start(code, outcome);
    text_add_char(code, '\n');
    add_summary(code, outcome, function);
    add_prototype(code, spec, function,
                  is_inlined && role == ROLE_MAIN ? symbols->of[SYMBOL_INLINED]
                                                  : symbols->functions[index],
                  is_inlined);
    text_add_char(code, '\n');
    (role == ROLE_INIT ? add_init_body : add_function_body)(code, symbols, function);
    if (role == ROLE_MAIN && spec->array_name)
        add_array_function(code, symbols);
}

void emit_source(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    add_banner(fields_add(&fields, "banner"), " *", spec);
    struct text *code = fields_add(&fields, "code");
    struct symbols *symbols = symbols_new(outcome, &C_SYNTAX);
    struct helper needs[SYMBOL_COUNT];
    for (enum symbol symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        needs[symbol] = (struct helper){.symbol = NO_SYMBOL};
    for (int i = 0; i < outcome->program->function_count; i++)
        if (outcome->program->functions[i]->signature.name)
            find_needs(needs, outcome, &outcome->program->functions[i]->kernel);
    for (int i = 0; outcome->floats && i < outcome->floats->count; i++)
        if (is_converted(outcome, i))
            find_needs(needs, outcome, &outcome->floats->conversions[i].function.kernel);
    if (outcome->floats)
        needs[SYMBOL_FLOAT_CHECK] =
            (struct helper){SYMBOL_FLOAT_CHECK, .path = "templates/float_check.c.in"};
    add_method(code, outcome);
    for (enum symbol symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        if (needs[symbol].path)
            add_symbol(code, symbols, symbol, needs[symbol].path);
        else if (needs[symbol].symbol != NO_SYMBOL)
            add_routine(code, symbols, &needs[symbol]);
    add_tables(code, symbols);
    if (inlines_main(spec))
        add_symbol(code, symbols, SYMBOL_INLINED, "templates/inline.c.in");
    for (int i = 0; i < outcome->program->function_count; i++)
        if (outcome->program->functions[i]->signature.role == ROLE_PART)
            add_function(code, symbols, i);
    for (int i = 0; i < outcome->program->function_count; i++)
        if (outcome->program->functions[i]->signature.role != ROLE_PART && symbols->functions[i])
            add_function(code, symbols, i);
    if (outcome->floats)
        add_float_form(code, symbols);
    symbols_free(symbols);
    template_fill(text, "templates/source.c.in", &fields);
}
