/* The formula that was read, for people. */
#include <ctype.h>
#include <stdlib.h>

#include "base/memory.h"
#include "read/formula/builtins.h"
#include "read/formula/numeral.h"
#include "read/source/evaluator.h"

enum {
    LONGEST_NAME = 30,
    LONGEST_LINE = 60,  /* nodes, past which a value gets a line of its own */
    LONGEST_REPEAT = 8, /* the same for one that is used twice */
};

/* From the loosest. */
enum precedence {
    BINDS_CHOICE,
    BINDS_OR,
    BINDS_AND,
    BINDS_COMPARISON,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_SIGN,
    BINDS_POWER,
    BINDS_WHOLLY
};

static const struct infix {
    const char *sign;
    enum precedence binding;
} INFIXES[NODE_KIND_COUNT] = {
    [NODE_NEGATE] = {"-", BINDS_SIGN},          [NODE_ADD] = {" + ", BINDS_SUM},
    [NODE_SUBTRACT] = {" - ", BINDS_SUM},       [NODE_MULTIPLY] = {"*", BINDS_PRODUCT},
    [NODE_DIVIDE] = {"/", BINDS_PRODUCT},       [NODE_POW] = {"^", BINDS_POWER},
    [NODE_LESS] = {" < ", BINDS_COMPARISON},    [NODE_LESS_EQUAL] = {" <= ", BINDS_COMPARISON},
    [NODE_GREATER] = {" > ", BINDS_COMPARISON}, [NODE_GREATER_EQUAL] = {" >= ", BINDS_COMPARISON},
    [NODE_EQUAL] = {" == ", BINDS_COMPARISON},  [NODE_NOT_EQUAL] = {" != ", BINDS_COMPARISON},
    [NODE_CHOOSE] = {" ? ", BINDS_CHOICE}};

static struct infix infix_of(const struct flow *f)
{
    if (f->kind == FLOW_CALL && is_among(f->text, "! && ||"))
        return *f->text == '!'   ? (struct infix){"!", BINDS_SIGN}
               : *f->text == '&' ? (struct infix){" && ", BINDS_AND}
                                 : (struct infix){" || ", BINDS_OR};
    return f->kind == FLOW_OPERATION && INFIXES[f->operation].sign
               ? INFIXES[f->operation]
               : (struct infix){NULL, BINDS_WHOLLY};
}

static void print_number(struct text *text, mpq_srcptr number, enum precedence least)
{
    struct text digits = {0};
    mpq_t size;
    mpq_init(size);
    mpq_abs(size, number);
    const bool is_decimal = numeral_print(&digits, size);
    if (!is_decimal) {
        char *fraction = memory_new(
            mpz_sizeinbase(mpq_numref(size), 10) + mpz_sizeinbase(mpq_denref(size), 10) + 3, 1);
        text_add(&digits, mpq_get_str(fraction, 10, size));
        free(fraction);
    }
    const bool is_bracketed =
        (!is_decimal && least > BINDS_PRODUCT) || (mpq_sgn(number) < 0 && least > BINDS_SIGN);
    text_printf(text, "%s%s%s%s", is_bracketed ? "(" : "", mpq_sgn(number) < 0 ? "-" : "",
                digits.data, is_bracketed ? ")" : "");
    text_clear(&digits);
    mpq_clear(size);
}

static void print_operand(struct text *text, const struct flow *f, enum precedence least,
                          const struct scope *scope);

static void print_node(struct text *text, const struct flow *f, const struct scope *scope)
{
    const struct infix infix = infix_of(f);
    if (f->kind == FLOW_NUMBER) {
        print_number(text, f->exact, BINDS_CHOICE);
    } else if (f->kind == FLOW_INPUT) {
        text_add(text, scope->input_count ? scope->inputs[f->input].name : "x");
    } else if (!infix.sign) {
        text_add(text, flow_lacks(f)               ? "sqrt(-1)"
                       : f->kind == FLOW_OPERATION ? builtin_name(f->operation)
                                                   : f->text);
        for (int i = 0; i < f->count; i++) {
            text_add(text, i ? ", " : "(");
            print_operand(text, f->operand[i], BINDS_CHOICE, scope);
        }
        text_add(text, f->count ? ")" : "");
    }
    const bool groups_left = infix.binding != BINDS_CHOICE && infix.binding != BINDS_COMPARISON &&
                             infix.binding < BINDS_SIGN;
    for (int i = 0; i < f->count && infix.sign; i++) {
        text_add(text, i == 2 ? " : " : i || f->count == 1 ? infix.sign : "");
        print_operand(text, f->operand[i], infix.binding + !(i == 2 || (!i && groups_left)), scope);
    }
}

static void print_operand(struct text *text, const struct flow *f, enum precedence least,
                          const struct scope *scope)
{
    const bool is_bracketed = infix_of(f).binding < least;
    if (f->name && f->count) {
        text_add(text, f->name);
    } else if (f->kind == FLOW_NUMBER) {
        print_number(text, f->exact, least);
    } else {
        text_add(text, is_bracketed ? "(" : "");
        print_node(text, f, scope);
        text_add(text, is_bracketed ? ")" : "");
    }
}

static bool is_taken(struct evaluator *e, const char *name, const struct scope *scope)
{
    bool taken =
        builtin_find(name, 0) || meanings_of(e, intern(e, name))->printed_in == e->flows.marks;
    for (size_t i = 0; i < scope->parameter_count; i++)
        taken |= strcmp(scope->parameters[i].name, name) == 0;
    for (int i = 0; i < scope->input_count; i++)
        taken |= strcmp(scope->inputs[i].name, name) == 0;
    for (size_t i = 0; i < scope->callable_count; i++)
        taken |= strcmp(scope->callables[i]->name, name) == 0;
    return taken || strcmp(name, "result") == 0;
}

static const char *step_name(struct evaluator *e, const char *wanted, const struct scope *scope)
{
    wanted += strspn(wanted, "_0123456789");
    size_t length = 0;
    while (length < LONGEST_NAME &&
           (isalnum((unsigned char)wanted[length]) || wanted[length] == '_'))
        length++;
    const char *stem = length ? PRINT(e, "%.*s", (int)length, wanted) : "step", *name = stem;
    struct meanings *own = meanings_of(e, intern(e, stem));
    own->version = own->printed_in == e->flows.marks ? own->version : 1;
    while (is_taken(e, name, scope))
        name = PRINT(e, "%s_%d", stem, ++own->version);
    own->printed_in = meanings_of(e, intern(e, name))->printed_in = e->flows.marks;
    return name;
}

static void forget_print(struct lowered_function *lowered)
{
    for (size_t i = 0; i < lowered->step_count; i++) {
        free(lowered->steps[i].name);
        free(lowered->steps[i].text);
    }
    free(lowered->steps);
    for (size_t i = 0; i < COUNT_OF(lowered->formulas); i++) {
        free(lowered->formulas[i]);
        lowered->formulas[i] = NULL;
    }
    lowered->steps = NULL;
    lowered->step_count = 0;
}

struct printing {
    struct lowered_function *lowered;
    const struct scope *scope;
    int *uses, *sizes; /* by id */
    uint64_t *hashes;  /* of the steps */
};

/* Gives a node a line of its own, unless the run for an earlier result has that line. */
static void add_step(struct printing *p, struct flow *f, size_t earlier)
{
    struct lowered_function *lowered = p->lowered;
    struct text text = {0};
    for (size_t i = 0; i < earlier && p->hashes; i++) {
        if (p->hashes[i] == f->hash) {
            f->name = PRINT(lowered->evaluator, "%s", lowered->steps[i].name);
            return;
        }
    }
    f->name = step_name(lowered->evaluator, f->name ? f->name : "", p->scope);
    print_node(&text, f, p->scope);
    p->hashes = memory_grow(p->hashes, lowered->step_count, sizeof *p->hashes);
    p->hashes[lowered->step_count] = f->hash;
    lowered->steps = memory_grow(lowered->steps, lowered->step_count, sizeof *lowered->steps);
    lowered->steps[lowered->step_count++] =
        (struct source_step){memory_copy_string(f->name), text.data};
}

/* The last node of the list is the result. */
static char *print_result(struct printing *p, struct flow **list, size_t count)
{
    const size_t earlier = p->lowered->step_count;
    struct text text = {0};
    for (size_t i = 0; i < count; i++)
        for (int j = 0; j < list[i]->count; j++)
            p->uses[list[i]->operand[j]->id]++;
    for (size_t i = 0; i < count; i++) {
        struct flow *f = list[i];
        p->sizes[f->id] = 1;
        for (int j = 0; j < f->count; j++)
            p->sizes[f->id] += f->operand[j]->name ? 1 : p->sizes[f->operand[j]->id];
        const int longest = p->uses[f->id] > 1 ? LONGEST_REPEAT : LONGEST_LINE;
        if (i + 1 < count && f->count && (f->name || p->sizes[f->id] > longest))
            add_step(p, f, earlier);
        else
            f->name = NULL;
    }
    print_node(&text, list[count - 1], p->scope);
    return text.data;
}

void lowered_print(struct lowered_function *lowered, const struct scope *scope)
{
    struct evaluator *e = lowered->evaluator;
    const int results = e->answer_count;
    struct flow **lists[SOURCE_MAX_ANSWERS];
    size_t counts[SOURCE_MAX_ANSWERS];
    for (int i = 0; i < results; i++)
        lists[i] = flow_walk(&counts[i], &e->flows, flow_settle(&e->flows, e->answers[i]));
    struct printing p = {lowered, scope, memory_new(e->flows.count, sizeof(int)),
                         memory_new(e->flows.count, sizeof(int)), NULL};
    forget_print(lowered);
    for (int i = 0; i < results; i++) {
        lowered->formulas[i] = print_result(&p, lists[i], counts[i]);
        free(lists[i]);
    }
    free(p.uses);
    free(p.sizes);
    free(p.hashes);
}

const char *lowered_line(const struct lowered_function *lowered, const struct source_remark *remark)
{
    struct evaluator *e = lowered->evaluator;
    const char *file = remark->place.file != e->request.unit.file.path ? remark->place.file : NULL;
    file = file && strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    return PRINT(e, "%s, at line %d%s%s", remark->text, remark->place.line, file ? " of " : "",
                 file ? file : "");
}

void lowered_clear(struct lowered_function *lowered)
{
    forget_print(lowered);
    free(lowered->limits);
    free(lowered->remarks);
    evaluator_free(lowered->evaluator);
    *lowered = (struct lowered_function){0};
}
