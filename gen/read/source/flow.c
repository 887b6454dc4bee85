#include "read/source/flow.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    LONGEST_CONSTANT = 24, /* operations; a longer one, as from a loop, is printed as its value */
    MOST_SIZE = 1 << 20,
};

void flows_clear(struct flows *g)
{
    for (size_t i = 0; i < g->count; i++)
        if (g->node[i]->exact && g->node[i]->kind != FLOW_SAME)
            mpq_clear(g->node[i]->exact);
    free(g->node);
    free(g->kept);
    *g = (struct flows){.arena = g->arena};
}

static struct bounds range_of(const struct flow *f)
{
    const struct bounds a = f->count ? f->operand[0]->range : UNBOUNDED,
                        b = f->count > 1 ? f->operand[1]->range : a;
    if (f->is_truth || f->is_constant)
        return f->is_constant && fabs(f->machine) < 0x1p53 && f->is_integer ? exactly(f->machine)
               : f->is_truth                                                ? (struct bounds){0, 1}
                                                                            : UNBOUNDED;
    if (f->kind == FLOW_SAME)
        return !f->limit || f->limit->kind >= LIMIT_WARNS ? a
               : f->limit->kind == LIMIT_REFUSES &&
                       !bounds_are_empty(bounds_meet(a, f->limit->range))
                   ? bounds_meet(a, f->limit->range)
                   : f->limit->range;
    if (f->kind == FLOW_CALL)
        return f->text && is_among(f->text, "mod fmod") && b.lo > 0
                   ? (struct bounds){*f->text == 'm' || a.lo >= 0 ? 0 : -b.hi, b.hi - f->is_integer}
                   : UNBOUNDED;
    switch (f->kind == FLOW_OPERATION ? f->operation : NODE_X) {
    case NODE_ADD:
        return bounds_add(a, b);
    case NODE_SUBTRACT:
        return bounds_subtract(a, b);
    case NODE_MULTIPLY:
        return bounds_multiply(a, b);
    case NODE_DIVIDE:
        return bounds_divide(a, b);
    case NODE_NEGATE:
        return bounds_negate(a);
    case NODE_FLOOR:
    case NODE_TRUNC:
        return (struct bounds){floor(a.lo), a.hi < 0 ? ceil(a.hi) : floor(a.hi)};
    case NODE_CHOOSE:
        return bounds_hull(b, f->operand[2]->range);
    default:
        return UNBOUNDED;
    }
}

static void find_constant(struct flows *g, struct flow *f)
{
    mpq_srcptr exacts[3] = {0};
    double machines[3] = {0};
    bool are_exact = true;
    for (int i = 0; i < f->count; i++) {
        if (!f->operand[i]->is_constant)
            return;
        exacts[i] = f->operand[i]->exact;
        machines[i] = f->operand[i]->machine;
        are_exact &= exacts[i] != NULL;
    }
    f->is_constant = flow_compute_as_machine(&f->machine, f, machines);
    if (!f->is_constant || !are_exact)
        return;
    f->exact = arena_new(g->arena, sizeof *f->exact);
    mpq_init(f->exact);
    if (!flow_compute_exactly(f->exact, f, exacts)) {
        mpq_clear(f->exact);
        f->exact = NULL;
    }
}

static void inherit(struct flow *f, const struct flow *a)
{
    f->is_integer = a->is_integer;
    f->is_truth = a->is_truth && !f->limit;
    f->low_zeros =
        f->limit && f->limit->bits ? int_min(a->low_zeros, f->limit->bits) : a->low_zeros;
    f->is_constant = a->is_constant;
    f->exact = a->exact;
    f->machine =
        f->is_single && fabs(a->machine) < 0x1p127 ? (double)(float)a->machine : a->machine;
    f->hash = a->hash + (f->limit && f->limit->kind == LIMIT_WRAPS
                             ? (uint64_t)(2 * f->limit->bits + (f->limit->range.lo < 0))
                             : 0);
    f->size = a->size;
}

struct flow *flow_add(struct flows *g, struct flow flow)
{
    struct flow *f = arena_copy(g->arena, &flow, sizeof flow);
    uint64_t state = hash_text(f->hash + (uint64_t)f->kind + 16 * (uint64_t)f->operation,
                               f->text ? f->text : "");
    f->size = 1;
    f->varies |= f->kind == FLOW_INPUT;
    f->is_open = f->kind == FLOW_UNKNOWN || f->kind == FLOW_POISON;
    f->has_notes = f->remark || f->origin;
    for (int i = 0; i < (f->kind == FLOW_SAME ? 1 : f->count); i++) {
        const struct flow *a = f->operand[i];
        state = random_next(&state) ^ a->hash;
        f->size = int_min(f->size + a->size, MOST_SIZE);
        f->varies |= a->varies;
        f->is_open |= a->is_open;
        f->is_live |= a->is_live;
        f->has_notes |= a->has_notes;
    }
    f->hash = random_next(&state);
    if (f->kind == FLOW_SAME)
        inherit(f, f->operand[0]);
    else if (f->kind >= FLOW_OPERATION)
        find_constant(g, f);
    if (f->exact && mpz_cmp_ui(mpq_denref(f->exact), 1) == 0)
        f->low_zeros = mpq_sgn(f->exact) ? (int)mpz_scan1(mpq_numref(f->exact), 0) : 64;
    f->range = range_of(f);
    f->id = (int)g->count;
    g->node = memory_grow(g->node, g->count, sizeof(struct flow *));
    return g->node[g->count++] = f;
}

struct flow *flow_number(struct flows *g, const mpq_t number)
{
    struct flow own = {FLOW_NUMBER, .is_constant = true,
                       .exact = arena_new(g->arena, sizeof *own.exact)};
    MPFR_DECL_INIT(rounded, 53);
    mpq_init(own.exact);
    mpq_set(own.exact, number);
    mpfr_set_q(rounded, number, MPFR_RNDN);
    own.machine = mpfr_get_d(rounded, MPFR_RNDN);
    own.is_integer = mpz_cmp_ui(mpq_denref(number), 1) == 0;
    own.is_truth = own.is_integer && (own.machine == 0 || own.machine == 1);
    own.hash = (uint64_t)mpz_fdiv_ui(mpq_numref(number), INT32_MAX) << 32 |
               mpz_fdiv_ui(mpq_denref(number), INT32_MAX);
    own.hash = hash_text(own.hash, arena_print(g->arena, "%a", own.machine));
    return flow_add(g, own);
}

struct flow *flow_integer(struct flows *g, double whole)
{
    mpq_t number;
    mpq_init(number);
    mpq_set_d(number, whole);
    struct flow *flow = flow_number(g, number);
    mpq_clear(number);
    return flow;
}

void flow_keep(struct flows *g, struct flow *a)
{
    if (!a->has_notes)
        return;
    g->kept = memory_grow(g->kept, g->kept_count, sizeof(struct flow *));
    g->kept[g->kept_count++] = a;
}

int flow_decide(struct flows *g, struct flow *a)
{
    if (a->is_constant)
        flow_keep(g, a);
    return a->is_constant ? a->machine != 0 : -1;
}

struct flow *flow_fold(struct flows *g, struct flow *a)
{
    if (!a->exact || a->kind == FLOW_NUMBER)
        return a;
    flow_keep(g, a);
    struct flow *number = flow_number(g, a->exact);
    number->machine = a->machine;
    return number;
}

/* A constant that is whole is as the compiler computes it, which may round on the way. */
static struct flow *decided(struct flows *g, struct flow *f)
{
    const struct flow *a = f->operand[0], *b = f->operand[f->count - 1];
    const bool are_integers = a->is_integer && b->is_integer && f->exact;
    flow_keep(g, f);
    return are_integers ? flow_number(g, f->exact) : flow_integer(g, f->machine);
}

struct flow *flow_operate(struct flows *g, enum node_kind operation, struct flow *a, struct flow *b)
{
    const bool compares = operation >= NODE_LESS,
               adds = operation == NODE_ADD || operation == NODE_SUBTRACT;
    const bool keeps_whole = adds || operation == NODE_MULTIPLY || operation == NODE_NEGATE ||
                             operation == NODE_ABS || operation == NODE_MIN ||
                             operation == NODE_MAX;
    const struct flow *other = b ? b : a;
    if (node_rounds(operation) && a->is_integer)
        return a;
    struct flow own = {FLOW_OPERATION, operation, 1 + (b != NULL), {a, b}, .is_truth = compares};
    own.is_integer =
        compares || node_rounds(operation) || (keeps_whole && a->is_integer && other->is_integer) ||
        (operation == NODE_POW && a->is_integer && other->is_integer && other->range.lo >= 0);
    own.low_zeros = !own.is_integer || !keeps_whole ? 0
                    : operation == NODE_MULTIPLY    ? int_min(a->low_zeros + other->low_zeros, 64)
                                                    : int_min(a->low_zeros, other->low_zeros);
    struct flow *f = flow_add(g, own);
    return f->is_constant && (compares || node_rounds(operation)) ? decided(g, f)
           : f->size > LONGEST_CONSTANT                           ? flow_fold(g, f)
                                                                  : f;
}

struct flow *flow_call(struct flows *g, const char *name, int count, struct flow *const *operands)
{
    struct flow own = {FLOW_CALL, .count = count, .text = name,
                       .is_truth = is_among(name, "! && ||"),
                       .is_integer = is_among(name, "! && || mod fmod")};
    for (int i = 0; i < count; i++) {
        own.operand[i] = operands[i];
        own.is_integer &= operands[i]->is_integer;
    }
    return flow_add(g, own);
}

struct flow *flow_not(struct flows *g, struct flow *a)
{
    static const enum node_kind OPPOSITES[] = {NODE_GREATER_EQUAL, NODE_GREATER,   NODE_LESS_EQUAL,
                                               NODE_LESS,          NODE_NOT_EQUAL, NODE_EQUAL};
    if (a->is_constant)
        return flow_integer(g, !flow_decide(g, a));
    if (a->kind == FLOW_OPERATION && a->operation >= NODE_LESS && a->operation < NODE_CHOOSE)
        return flow_operate(g, OPPOSITES[a->operation - NODE_LESS], a->operand[0], a->operand[1]);
    return a->kind == FLOW_CALL && *a->text == '!' ? a->operand[0] : flow_call(g, "!", 1, &a);
}

/* `absorbing` is the value of one side that decides the whole. */
static struct flow *join(struct flows *g, const char *sign, int absorbing, struct flow *a,
                         struct flow *b)
{
    if (a->is_constant)
        return flow_decide(g, a) == absorbing ? a : b;
    if (b->is_constant)
        return flow_decide(g, b) == absorbing ? b : a;
    return a == b ? a : flow_call(g, sign, 2, (struct flow *[]){a, b});
}

struct flow *flow_and(struct flows *g, struct flow *a, struct flow *b)
{
    return join(g, "&&", 0, a, b);
}

struct flow *flow_or(struct flows *g, struct flow *a, struct flow *b)
{
    return join(g, "||", 1, a, b);
}

struct flow *flow_truth(struct flows *g, struct flow *a)
{
    if (a->kind == FLOW_NONE)
        return flow_integer(g, 0);
    return a->is_truth ? a : flow_operate(g, NODE_NOT_EQUAL, a, flow_integer(g, 0));
}

struct flow *flow_with_notes(struct flows *g, struct flow *a, struct flow *other)
{
    struct flow *both = flow_add(g, (struct flow){FLOW_SAME, .count = 2, {a, other}});
    both->has_notes |= other->has_notes;
    return both;
}

struct flow *flow_choose(struct flows *g, struct flow *condition, struct flow *yes, struct flow *no)
{
    if (condition->is_constant)
        return flow_decide(g, condition) ? yes : no;
    if (condition->kind == FLOW_CALL && *condition->text == '!')
        return flow_choose(g, condition->operand[0], no, yes);
    yes = flow_is(yes, NODE_CHOOSE) && yes->operand[0] == condition ? yes->operand[1] : yes;
    no = flow_is(no, NODE_CHOOSE) && no->operand[0] == condition ? no->operand[2] : no;
    if (yes == no || (yes->hash == no->hash && flow_lacks(yes)))
        return yes;
    if (yes->hash == no->hash)
        return flow_with_notes(g, yes, no);
    /* A driver's check for an error, which leaves no result, is taken to pass. */
    if (condition->is_open && !condition->varies && (flow_lacks(yes) || flow_lacks(no)))
        return flow_lacks(yes) ? no : yes;
    if (yes->is_truth && no->is_truth && (yes->is_constant || no->is_constant)) {
        struct flow *side = no->is_constant ? no : yes, *other = no->is_constant ? yes : no;
        struct flow *takes_other = no->is_constant ? condition : flow_not(g, condition);
        return flow_decide(g, side)
                   ? flow_or(g, no->is_constant ? flow_not(g, condition) : condition, other)
                   : flow_and(g, takes_other, other);
    }
    return flow_add(g, (struct flow){FLOW_OPERATION,
                                     NODE_CHOOSE,
                                     3,
                                     {condition, yes, no},
                                     .is_integer = (yes->is_integer || flow_lacks(yes)) &&
                                                   (no->is_integer || flow_lacks(no)),
                                     .is_truth = yes->is_truth && no->is_truth,
                                     .low_zeros = int_min(yes->low_zeros, no->low_zeros)});
}

struct flow *flow_remark(struct flows *g, struct flow *a, enum remark_kind kind, struct place place,
                         const char *text)
{
    if (flow_lacks(a))
        return a;
    return flow_add(
        g, (struct flow){FLOW_SAME,
                         .count = 1,
                         {a},
                         .remark = ARENA_MAKE(g->arena, source_remark, kind, text, place)});
}

static int compare_ids(const void *a, const void *b)
{
    return (*(struct flow *const *)a)->id - (*(struct flow *const *)b)->id;
}

struct flow **flow_walk(size_t *count, struct flows *g, struct flow *root)
{
    struct flow **list = memory_grow(NULL, 0, sizeof(struct flow *));
    list[0] = root;
    root->mark = ++g->marks;
    *count = 1;
    for (size_t i = 0; i < *count; i++) {
        for (int j = 0; j < list[i]->count; j++) {
            struct flow *operand = list[i]->operand[j];
            if (operand->mark == g->marks)
                continue;
            operand->mark = g->marks;
            list = memory_grow(list, *count, sizeof(struct flow *));
            list[(*count)++] = operand;
        }
    }
    qsort(list, *count, sizeof(struct flow *), compare_ids);
    return list;
}
