/* NAME.c: the checks and helpers that a program needs, its tables, and its functions. */
#include "emit/helpers.h"

#include <inttypes.h>

/* Gives each symbol that the program needs the path of its template. */
static void find_needs(const char *paths[SYMBOL_COUNT], const struct outcome *outcome)
{
    for (int f = 0; f < outcome->program->function_count; f++) {
        const struct function *function = outcome->program->functions[f];
        const struct kernel *kernel = &function->kernel;
        int uses[KERNEL_MAX_STEPS];
        kernel_count_uses(uses, kernel);
        for (int i = 0; i < kernel->count && function->signature.name; i++) {
            const struct step *step = &kernel->steps[i];
            const struct helper *helper = helper_of(outcome->reference->spec, kernel, step);
            if (!uses[i])
                continue;
            if (step->op == OP_SHIFT_RIGHT && type_is_signed(step->type))
                paths[SYMBOL_SHIFT_CHECK] = "templates/needs_shift.c.in";
            if (step->op == OP_CAST && step->wraps && type_is_signed(step->type))
                paths[SYMBOL_WRAP_CHECK] = "templates/needs_wrap.c.in";
            if (helper)
                paths[helper->symbol] = helper->path;
        }
    }
}

/* From the template that defines it. */
static void add_symbol(struct text *text, const struct symbols *symbols, enum symbol symbol,
                       const char *path)
{
    struct fields fields;
    fields_init(&fields, symbols->outcome);
    text_add(fields_add(&fields, "symbol"), symbols->of[symbol]);
    text_add(fields_add(&fields, "u"), symbol == SYMBOL_SIGNED_PRODUCT ? "" : "u");
    template_fill(text, path, &fields);
}

static void add_classic(struct text *text, const struct outcome *outcome)
{
    const struct classic *c = &outcome->classic;
    struct fields fields;
    fields_init(&fields, outcome);
    text_printf(fields_add(&fields, "coefficients"), "a5 = %.9f, b5 = %.9f, c5 = %.9f", c->a5,
                c->b5, c->c5);
    text_printf(fields_add(&fields, "exponents"), "n = %d, p = %d, q = %d, r = %d, a = %d", c->n,
                c->p, c->q, c->r, c->a);
    text_printf(fields_add(&fields, "A1"), "%" PRIu64, c->A1);
    text_printf(fields_add(&fields, "B1"), "%" PRIu64, c->B1);
    text_printf(fields_add(&fields, "C1"), "%" PRIu64, c->C1);
    template_fill(text, "templates/classic.c.in", &fields);
}

static void add_method(struct text *text, const struct outcome *outcome)
{
    const struct program *program = outcome->program;
    struct text words = {0};
    text_printf(&words, "Method: %s", program->outline);
    if (program->degree)
        text_printf(&words, "; degree %d", program->degree);
    text_add_char(&words, '.');
    text_add(text, "\n/*\n");
    add_comment_lines(text, " * ", words.data);
    if (program->degree)
        text_add(text, " * A value marked Qn stands for that integer divided by 2^n.\n");
    text_add(text, " */\n");
    text_clear(&words);
}

void emit_source(struct text *text, const struct outcome *outcome)
{
    const struct spec *spec = outcome->reference->spec;
    struct fields fields;
    fields_init(&fields, outcome);
    add_banner(fields_add(&fields, "banner"), spec);
    struct text *code = fields_add(&fields, "code");
    struct symbols *symbols = symbols_new(outcome);
    const char *paths[SYMBOL_COUNT] = {0};
    find_needs(paths, outcome);
    (outcome->method == METHOD_CLASSIC ? add_classic : add_method)(code, outcome);
    for (enum symbol symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        if (paths[symbol])
            add_symbol(code, symbols, symbol, paths[symbol]);
    add_tables(code, symbols);
    if (inlines_main(spec))
        add_symbol(code, symbols, SYMBOL_INLINED, "templates/inline.c.in");
    for (int i = 0; i < outcome->program->function_count; i++) {
        const struct function *function = outcome->program->functions[i];
        const enum role role = function->signature.role;
        if (!function->signature.name)
            continue;
        text_add_char(code, '\n');
        add_summary(code, outcome, role);
        const bool is_inlined =
            inlines_main(spec) && role <= ROLE_MAIN && !has_lane_function(outcome);
        add_prototype(code, spec, function,
                      is_inlined && role == ROLE_MAIN ? symbols->of[SYMBOL_INLINED]
                                                      : symbols_function(symbols, function),
                      is_inlined);
        text_add_char(code, '\n');
        add_function_body(code, symbols, function);
        if (role == ROLE_MAIN && spec->array_name)
            add_array_function(code, symbols);
    }
    symbols_free(symbols);
    template_fill(text, "templates/source.c.in", &fields);
}
