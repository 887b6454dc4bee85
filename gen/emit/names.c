/* The names of a function's variables. */
#include "emit/body.h"

#include "base/memory.h"

static const char *suffix_for(enum op op)
{
    switch (op) {
    case OP_SHIFT_RIGHT:
        return "high";
    case OP_CAST:
        return "bits";
    case OP_AND:
        return "low";
    case OP_SHIFT_LEFT:
        return "up";
    case OP_ADD:
        return "plus";
    case OP_MIN:
    case OP_MAX:
        return "limited";
    case OP_SUBTRACT:
    case OP_NEGATE:
        return "minus";
    default:
        return "value";
    }
}

/* The name of what an unnamed step leads up to. */
static const char *next_named(const struct body *body, int value)
{
    const struct kernel *kernel = &body->kernel;
    bool follows[KERNEL_MAX_STEPS] = {false};
    follows[value] = true;
    for (int i = value; i < kernel->count; i++) {
        for (int j = 0; j < op_arity(kernel->steps[i].op); j++)
            follows[i] |= follows[kernel->steps[i].operand[j]];
        if (follows[i] && kernel->steps[i].name)
            return kernel->steps[i].name;
    }
    for (int i = 0; i < kernel->result_count && (body->signature->into || body->signature->from);
         i++)
        if (follows[kernel->results[i]] && body->signature->results[i])
            return body->signature->results[i];
    return "result";
}

/* As in y_product. A name that has the word already gets another in its place. */
static void name_step_towards(struct text *name, const struct body *body, int value,
                              const char *word, const char *other)
{
    const char *goal = next_named(body, value);
    if (strstr(goal, word))
        text_add(name, other);
    else
        text_printf(name, "%s_%s", goal, word);
}

/* Without the pointer to its struct, if it is a member. */
static const char *bare_name(const struct body *body, int value)
{
    return value < body->kernel.input_count ? body->signature->arguments[value]
                                            : body->printer.names[value];
}

/* Whether a variable of that name would hide a pointer of the function, or something of the file.
 */
static bool hides(const struct body *body, const char *name)
{
    const struct signature *signature = body->signature;
    bool found = (signature->from && strcmp(name, signature->from) == 0) ||
                 (signature->into && strcmp(name, signature->into) == 0);
    for (int i = 0; i < MAX_RESULTS && signature->results[i] && !signature->into; i++)
        found |= strcmp(name, signature->results[i]) == 0;
    return found || symbols_have(body->printer.symbols, name);
}

/* The name of the variable or the cell that an operand is, but for casts; else NULL. */
static const char *name_of_operand(const struct body *body, int value)
{
    const struct step *steps = body->kernel.steps;
    while (!body->is_variable[value] && steps[value].op == OP_CAST)
        value = steps[value].operand[0];
    return body->is_variable[value]     ? bare_name(body, value)
           : steps[value].op == OP_LOAD ? body->kernel.tables->columns[steps[value].number].name
                                        : NULL;
}

static void name_product(struct text *name, const struct body *body, const struct step *product,
                         int value)
{
    enum { LONGEST_PAIR = 20 }; /* of names; a longer one would push its line over the width */
    const char *a = name_of_operand(body, product->operand[0]),
               *b = name_of_operand(body, product->operand[1]);
    if (a && a == b)
        text_printf(name, "%s_squared", a);
    else if (a && b && strlen(a) + strlen(b) <= LONGEST_PAIR)
        text_printf(name, "%s_%s", a, b);
    else
        name_step_towards(name, body, value, "product", "partial");
}

/* Whether the one step that reads a variable is a named cast, so that it has the same bits. */
static bool is_only_cast(const struct body *body, int value)
{
    const struct step *user = &body->kernel.steps[body->last_use[value]];
    return body->last_use[value] < body->kernel.count && user->name && user->op == OP_CAST &&
           user->operand[0] == value;
}

/* For a variable that was given no name. */
static void derive_name(struct text *name, const struct body *body, int value)
{
    const struct kernel *kernel = &body->kernel;
    const struct step *step = &kernel->steps[value], *core = &kernel->steps[body_core(body, value)];
    int source = value;
    do {
        const struct step *user = &kernel->steps[source];
        source = user->operand[kernel->steps[user->operand[0]].op == OP_CONSTANT &&
                               op_arity(user->op) > 1];
    } while (!body->is_variable[source] && kernel->steps[source].op != OP_CONSTANT);
    const bool is_sum = core->op == OP_ADD || core->op == OP_SUBTRACT;
    if (step->op == OP_LOAD) {
        const struct column *column = &kernel->tables->columns[step->number];
        const struct table *table = &kernel->tables->table[column->table];
        text_printf(name, "%s%s", table->prefix,
                    table->kind == TABLE_TERMS ? "constant" : column->name);
    } else if (op_is_call(core->op)) {
        text_printf(name, "%s_value", next_named(body, value));
    } else if (step->op == OP_SELECT) {
        text_add(name, body->last_use[value] == kernel->count ? "answer" : "chosen");
    } else if (core->op == OP_MULTIPLY || core->op == OP_HIGH_PRODUCT) {
        name_product(name, body, core, value);
    } else if (is_only_cast(body, value)) {
        text_printf(name, "%s_bits", kernel->steps[body->last_use[value]].name);
    } else if (is_sum && !(name_of_operand(body, core->operand[0]) &&
                           kernel->steps[core->operand[1]].op == OP_CONSTANT)) {
        name_step_towards(name, body, value, "sum", "subtotal");
    } else if (step->op == OP_MIN && kernel->steps[source].op == OP_MAX &&
               !kernel->steps[source].name) {
        text_add(name, bare_name(body, source));
    } else {
        text_printf(name, "%.24s_%s", bare_name(body, source), suffix_for(step->op));
    }
}

/* Whether a step stands within a loop or its carries, whose names stay their own. */
static bool is_within_loop(const struct body *body, int value)
{
    for (int i = 0; i <= value; i++)
        if (body->loop_ends[i] != NO_VALUE &&
            (body->loop_ends[i] >= value || body->printer.kernel->steps[value].op == OP_AFTER))
            return true;
    return false;
}

/* The latest variable before a step that has its name, or NO_VALUE. */
static int find_holder(const struct body *body, int value)
{
    int holder = value - 1;
    while (holder >= 0 && strcmp(body->printer.names[holder], body->printer.names[value]) != 0)
        holder--;
    return holder;
}

static bool is_in_scope(const struct body *body, int declaration, int value)
{
    const int arm = body->arms[declaration];
    return arms_common(body->arms, arm, body->arms[value]) == arm &&
           !body_is_else_if(body, declaration);
}

/* False if the name is in use. A step may take over a variable whose value is no longer needed. */
static bool try_name(struct body *body, int value, const char *prefix, const char *stem)
{
    const struct step *steps = body->kernel.steps;
    (void)snprintf(body->printer.names[value], NAME_SIZE, "%s%s", prefix, stem);
    const int holder = find_holder(body, value);
    body->declaration[value] = value;
    if (holder >= body->kernel.input_count && steps[holder].type == steps[value].type &&
        !is_within_loop(body, value) && !is_within_loop(body, holder) &&
        body->last_use[holder] <= value && is_in_scope(body, body->declaration[holder], value)) {
        body->declaration[value] = body->declaration[holder];
        body->reassigned[body->declaration[value]] = true;
        return true;
    }
    return holder == NO_VALUE && !hides(body, body->printer.names[value]);
}

/* How a value differs from the earlier one of its name. NULL if only their order does. */
static const char *difference(const struct body *body, int value, int holder)
{
    const struct step *step = &body->kernel.steps[value];
    const enum op op = body->kernel.steps[body_core(body, value)].op;
    if (op == OP_MIN || op == OP_MAX)
        return "limited_";
    if (op == OP_MULTIPLY || holder == NO_VALUE || step->type == body->kernel.steps[holder].type)
        return NULL;
    const int more_bits = type_bits(step->type) - type_bits(body->kernel.steps[holder].type);
    return more_bits > 0                ? "wide_"
           : more_bits < 0              ? "narrow_"
           : type_is_signed(step->type) ? "signed_"
                                        : "unsigned_";
}

/* A name that is in use gets a word in front. */
static void choose_name(struct body *body, int value)
{
    static const char *const ORDINALS[] = {"second_",     "third_",     "fourth_",   "fifth_",
                                           "sixth_",      "seventh_",   "eighth_",   "ninth_",
                                           "tenth_",      "eleventh_",  "twelfth_",  "thirteenth_",
                                           "fourteenth_", "fifteenth_", "sixteenth_"};
    const struct step *steps = body->kernel.steps;
    struct text stem = {0};
    if (steps[value].name)
        text_add(&stem, steps[value].name);
    else
        derive_name(&stem, body, value);
    bool is_named = try_name(body, value, "", stem.data);
    const char *word = is_named ? NULL : difference(body, value, find_holder(body, value));
    if (word)
        is_named = try_name(body, value, word, stem.data);
    for (size_t i = 0; i < COUNT_OF(ORDINALS) && !is_named; i++)
        is_named = try_name(body, value, ORDINALS[i], stem.data);
    for (int number = 2; !is_named; number++) {
        char numbered[NAME_SIZE];
        (void)snprintf(numbered, sizeof numbered, "%.40s%d", stem.data, number);
        is_named = try_name(body, value, "", numbered);
    }
    text_clear(&stem);
}

void names_choose(struct body *body)
{
    const struct kernel *kernel = &body->kernel;
    const struct output_syntax *syntax = body->printer.symbols->syntax;
    memset(body->printer.names, 0, sizeof body->printer.names);
    memset(body->reassigned, 0, sizeof body->reassigned);
    for (int i = 0; i < kernel->count; i++) {
        char *name = body->printer.names[i];
        const struct signature *signature = body->signature;
        if (i < kernel->input_count && signature->from && i >= signature->parameter_count)
            (void)snprintf(name, NAME_SIZE, "%s%s%s",
                           syntax->context && signature->role == ROLE_CALL ? syntax->context
                                                                           : signature->from,
                           syntax->member, signature->arguments[i]);
        else if (i < kernel->input_count)
            (void)snprintf(name, NAME_SIZE, "%s", signature->arguments[i]);
        else if (body->is_variable[i] && kernel->steps[i].op >= OP_NEXT)
            memcpy(name, body->printer.names[kernel->steps[i].operand[0]], NAME_SIZE);
        else if (body->is_variable[i] && !body_is_else_if(body, i))
            choose_name(body, i);
        body->reassigned[i] |= kernel->steps[i].op == OP_CARRY;
    }
}

static bool is_printed(const struct body *body, const char *name)
{
    for (int i = 0; i < body->kernel.count; i++)
        if (strcmp(name, body->printer.names[i]) == 0)
            return true;
    return false;
}

void names_add_counter(struct text *name, const struct body *body)
{
    text_add(name, "passes");
    while (is_printed(body, name->data) || hides(body, name->data))
        text_add(name, "_left");
}

const char *names_actual(const struct body *body, const char *wanted)
{
    for (int i = 0; i < body->kernel.count && !is_printed(body, wanted); i++)
        if (body->is_variable[i] && body->kernel.steps[i].name &&
            strcmp(body->kernel.steps[i].name, wanted) == 0)
            return body->printer.names[i];
    return wanted;
}
