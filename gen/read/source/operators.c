/* The operators, with the meaning that each language gives them. */
#include "base/memory.h"
#include "read/source/evaluator.h"

enum { MOST_SHIFT = 63 };

/* The result of an operation, before its type has had its say. */
static const struct datum *typed(struct evaluator *e, struct flow *flow, struct scalar type,
                                 bool wraps, const struct token *at)
{
    if (type.kind == SCALAR_INTEGER)
        return converted(
            e, number_of(e, flow_fold(&e->flows, flow), (struct scalar){.kind = SCALAR_INTEGER}),
            type, wraps || type.is_unsigned ? LIMIT_WRAPS : LIMIT_REFUSES, at);
    return type.kind == SCALAR_REAL
               ? converted(e, number_of(e, flow, (struct scalar){SCALAR_REAL, .bits = 64}), type,
                           LIMIT_REFUSES, at)
               : number_of(e, flow, type);
}

static struct flow *low_bits(struct flows *g, struct flow *a, mp_bitcnt_t count)
{
    if ((int)count <= a->low_zeros)
        return flow_integer(g, 0);
    if (a->range.lo >= 0 && a->range.hi < power_of_two((int)count))
        return a;
    return flow_call(g, "mod", 2, (struct flow *[]){a, flow_integer(g, power_of_two((int)count))});
}

static struct flow *plus(struct flows *g, enum node_kind operation, struct flow *a, struct flow *b)
{
    return b->is_constant && b->machine == 0 ? a
           : operation == NODE_ADD && a->is_constant && a->machine == 0
               ? b
               : flow_operate(g, operation, a, b);
}

/* Each run of bits in a mask is a difference of remainders. */
static struct flow *masked(struct flows *g, struct flow *a, mpz_srcptr mask)
{
    struct flow *sum = flow_integer(g, 0);
    for (mp_bitcnt_t low = mpz_scan1(mask, 0), high = 0; low <= MOST_SHIFT && high <= MOST_SHIFT;
         low = mpz_scan1(mask, high)) {
        high = mpz_scan0(mask, low);
        struct flow *top = high > MOST_SHIFT + 1 ? a : low_bits(g, a, high),
                    *run = plus(g, NODE_SUBTRACT, top, low_bits(g, a, low));
        run->low_zeros =
            run->is_constant || run == a ? run->low_zeros : int_max((int)low, a->low_zeros);
        sum = plus(g, NODE_ADD, sum, run);
        high = high > MOST_SHIFT ? MOST_SHIFT + 1 : high;
    }
    return sum;
}

static struct flow *operate_on_bits(struct evaluator *e, char sign, struct flow *a, struct flow *b,
                                    const struct token *at)
{
    struct flows *g = &e->flows;
    if (a->exact && b->exact) {
        mpq_t number;
        mpq_init(number);
        (sign == '&'   ? mpz_and
         : sign == '|' ? mpz_ior
                       : mpz_xor)(mpq_numref(number), mpq_numref(a->exact), mpq_numref(b->exact));
        flow_keep(g, both_needed(e, a, b));
        a = flow_number(g, number);
        mpq_clear(number);
        return a;
    }
    if (a->exact || (!b->exact && a->low_zeros < b->low_zeros))
        return operate_on_bits(e, sign, b, a, at);
    if (a->is_truth && b->is_truth)
        return sign == '&'   ? flow_and(g, a, b)
               : sign == '|' ? flow_or(g, a, b)
                             : flow_operate(g, NODE_NOT_EQUAL, a, b);
    if (b->exact && mpz_sizeinbase(mpq_numref(b->exact), 2) <= MOST_SHIFT + 1) {
        struct flow *common = masked(g, a, mpq_numref(b->exact));
        flow_keep(g, b);
        if (sign == '&')
            return common;
        struct flow *sum = plus(g, NODE_ADD, a, b);
        return plus(g, NODE_SUBTRACT, sum,
                    sign == '|' ? common : plus(g, NODE_ADD, common, common));
    }
    /* Fields that do not overlap are added. */
    if (sign != '&' && (a->low_zeros || a->is_open || b->is_open))
        return flow_operate(
            g, NODE_ADD, a,
            limited(e, b,
                    (struct source_limit){
                        LIMIT_REFUSES,
                        .range = {0, power_of_two(int_min(a->low_zeros, MOST_SHIFT)) - 1}},
                    at));
    return poison_of_kind(
               e,
               (struct poison){POISON_OTHER, at->place,
                               "fpgen reads &, | and ^ only with a constant, or between fields "
                               "that do not overlap",
                               "do that step before the call, and make its result the input"},
               a, b)
        ->flow;
}

/* Two readings that make one word are not one value. */
static void note_part(struct flow *a)
{
    for (; a->kind == FLOW_SAME || (a->kind == FLOW_CALL && a->count); a = a->operand[0])
        if (a->origin)
            ((struct origin *)a->origin)->is_part = true;
}

static const struct datum *shift(struct evaluator *e, char sign, const struct datum *a,
                                 struct flow *b, const struct token *at)
{
    struct flows *g = &e->flows;
    const struct scalar type = common_scalar(e, a->scalar, a->scalar);
    b = limited(
        e, b,
        (struct source_limit){LIMIT_REFUSES, .range = {0, type.bits ? type.bits - 1 : MOST_SHIFT}},
        at);
    struct flow *power = flow_fold(g, flow_operate(g, NODE_POW, flow_integer(g, 2), b));
    power->is_integer = true;
    if (sign == '<')
        note_part(a->flow);
    return typed(e,
                 sign == '<' ? flow_operate(g, NODE_MULTIPLY, a->flow, power)
                             : flow_operate(g, NODE_FLOOR,
                                            flow_operate(g, NODE_DIVIDE, a->flow, power), NULL),
                 type, true, at);
}

/* With no rounding of doubles, which a quotient of 64 bits would show. */
static struct flow *whole_quotient(struct flows *g, struct flow *a, struct flow *b,
                                   enum node_kind rounding)
{
    struct flow *quotient = flow_operate(g, NODE_DIVIDE, a, b);
    if (!quotient->exact || !a->is_integer || !b->is_integer)
        return flow_operate(g, rounding, quotient, NULL);
    return flow_fold(
        g, flow_add(g, (struct flow){FLOW_OPERATION, rounding, 1, {quotient}, .is_integer = true}));
}

static const struct datum *divide(struct evaluator *e, const char *sign, const struct datum *a,
                                  const struct datum *b, struct scalar type, const struct token *at)
{
    struct flows *g = &e->flows;
    const char *doubt = a->scalar.kind == SCALAR_DOUBTFUL ? a->text : b->text;
    if (type.kind == SCALAR_DOUBTFUL && !is_python(e) && !a->flow->is_open && !b->flow->is_open)
        return poison(
            e, at,
            PRINT(e,
                  "this division truncates if %.64s is an integer, and nothing says whether it is",
                  doubt ? doubt : "its operand"),
            "declare its type in \"declarations\"; or if it is a float, write a number here or in "
            "\"parameters\" with a point, as in 10.0");
    if (is_python(e) ? !sign[1] : type.kind != SCALAR_INTEGER)
        return typed(e, flow_operate(g, NODE_DIVIDE, a->flow, b->flow),
                     is_python(e) ? real_scalar(e, false) : type, false, at);
    struct flow *quotient =
        whole_quotient(g, a->flow, b->flow, is_python(e) ? NODE_FLOOR : NODE_TRUNC);
    if (!quotient->is_constant || quotient->machine * b->flow->machine != a->flow->machine)
        quotient = flow_remark(g, quotient, REMARK_TRUNCATION, at->place, INTEGER_DIVISION);
    return number_of(e, quotient, type);
}

static const struct datum *operate_on_numbers(struct evaluator *e, const char *sign,
                                              const struct datum *a, const struct datum *b,
                                              const struct token *at)
{
    static const char *const COMPARISONS[] = {"<", "<=", ">", ">=", "==", "!="};
    struct flows *g = &e->flows;
    const bool shifts = is_among(sign, "<< >>"), has_bits = shifts || char_is_in(*sign, "&|^");
    const struct scalar type = common_scalar(e, a->scalar, b->scalar);
    if (has_bits &&
        !(a->flow->is_integer || a->flow->is_open) + !(b->flow->is_integer || b->flow->is_open))
        return poison(e, at, PRINT(e, "%s needs integers", sign),
                      is_python(e) ? "write ** for a power" : "write pow(a, b) for a power");
    if (shifts)
        return shift(e, *sign, a, b->flow, at);
    a = converted(e, a, type, LIMIT_WRAPS, at);
    b = converted(e, b, type, LIMIT_WRAPS, at);
    const bool has_nan = a->flow->kind == FLOW_NAN || b->flow->kind == FLOW_NAN;
    for (size_t i = 0; i < COUNT_OF(COMPARISONS); i++)
        if (strcmp(sign, COMPARISONS[i]) == 0)
            return truth_of(
                e, has_nan ? flow_integer(g, *sign == '!')
                           : flow_operate(g, (enum node_kind)(NODE_LESS + i), a->flow, b->flow));
    if (*sign == '/')
        return divide(e, sign, a, b, type, at);
    if (*sign == '*' && (a->flow->machine == 256 || b->flow->machine == 256))
        note_part(a->flow->is_constant ? b->flow : a->flow);
    struct flow *flow = has_bits       ? operate_on_bits(e, *sign, a->flow, b->flow, at)
                        : *sign == '%' ? flow_call(g, is_python(e) ? "mod" : "fmod", 2,
                                                   (struct flow *[]){a->flow, b->flow})
                                       : flow_operate(g,
                                                      sign[1]        ? NODE_POW
                                                      : *sign == '+' ? NODE_ADD
                                                      : *sign == '-' ? NODE_SUBTRACT
                                                                     : NODE_MULTIPLY,
                                                      a->flow, b->flow);
    if (has_bits ? *sign == '|'
                 : *sign == '+' && (a->flow->low_zeros >= 8 || b->flow->low_zeros >= 8) &&
                       !a->flow->is_constant && !b->flow->is_constant)
        flow_bare(flow)->joins_fields = true;
    const bool stays = has_bits || *sign == '%';
    struct datum *result = arena_copy(
        g->arena,
        stays ? number_of(e, type.kind == SCALAR_INTEGER ? flow_fold(g, flow) : flow, type)
              : typed(e, flow, sign[1] && !flow->is_integer ? real_scalar(e, false) : type, false,
                      at),
        sizeof *result);
    result->text = a->scalar.kind == SCALAR_DOUBTFUL ? a->text : b->text;
    return result;
}

static bool is_same_location(struct evaluator *e, const struct location *a,
                             const struct location *b)
{
    return root_of(a) && root_of(a) == root_of(b) &&
           strcmp(location_path(e, a), location_path(e, b)) == 0;
}

/* Of a pointer into an array, with a number or with another such pointer. */
static const struct datum *operate_on_pointer(struct evaluator *e, const char *sign,
                                              const struct datum *a, const struct datum *b,
                                              const struct token *at)
{
    const struct location *own = a->is_punned ? NULL : a->location,
                          *other = b->kind == DATUM_POINTER && !b->is_punned ? b->location : NULL;
    if (is_among(sign, "== !=") &&
        (b->kind == DATUM_POINTER ? !a->location || !b->location
                                  : b->kind == DATUM_NUMBER && b->flow->is_constant))
        return truth_of(e, flow_integer(&e->flows, (!a->location && !b->location &&
                                                    (b->kind == DATUM_POINTER ||
                                                     b->flow->machine == 0)) == (*sign == '=')));
    if (own && own->index && b->kind != DATUM_POINTER && is_among(sign, "+ -"))
        return DATUM(e, DATUM_POINTER,
                     .location =
                         element_at(e, own->parent, operate(e, sign, own->index, b, at), at));
    if (own && other && own->index && other->index &&
        is_same_location(e, own->parent, other->parent))
        return operate(e, sign, own->index, other->index, at);
    const struct datum *clobbered = poison(
        e, at, "fpgen does not follow this arithmetic on a pointer", "use an array and an index");
    if (a->location)
        clobber(e, a->location->index ? a->location->parent : a->location, clobbered);
    return clobbered;
}

static bool is_null(const struct datum *datum)
{
    return datum->kind == DATUM_POINTER && !datum->location;
}

const struct datum *operate(struct evaluator *e, const char *sign, const struct datum *a,
                            const struct datum *b, const struct token *at)
{
    const bool tests = is_among(sign, "== !=");
    if (!spend(e, at, 1))
        return a;
    if (a->kind == DATUM_CHOICE && (tests || !is_python(e))) {
        const struct datum *yes = operate(e, sign, a->items[0], b, at);
        return datum_choose(e, a->flow, yes, operate(e, sign, a->items[1], b, at), at);
    }
    if (a->kind == DATUM_STRING && b->kind == DATUM_STRING && tests && is_python(e))
        return truth_of(e,
                        flow_integer(&e->flows, (strcmp(a->text, b->text) == 0) == (*sign == '=')));
    if ((tests && (b->kind == DATUM_CHOICE || (is_null(b) && a->kind != DATUM_POINTER))) ||
        (*sign == '+' && b->kind == DATUM_POINTER && a->kind == DATUM_NUMBER && !is_python(e)))
        return operate(e, sign, b, a, at);
    if (is_null(a) && tests && b->kind != DATUM_POINTER) {
        struct flow *is_set =
            b->kind != DATUM_UNKNOWN
                ? as_condition(e, b, at)
                : assuming(e, integer_of(e, 1), at, PRINT(e, "%.64s is not null", b->origin->path))
                      ->flow;
        return truth_of(e, *sign == '=' ? flow_not(&e->flows, is_set) : is_set);
    }
    if (a->kind == DATUM_UNKNOWN && a->origin->type->kind == C_POINTER)
        a = DATUM(e, DATUM_POINTER, .location = pointee(e, a, at));
    if (a->kind == DATUM_POINTER && !is_python(e))
        return operate_on_pointer(e, sign, a, b, at);
    const struct datum *left = as_number(e, a, at);
    return operate_on_numbers(e, sign, left, as_number(e, b, at), at);
}

const struct datum *operate_unary(struct evaluator *e, const char *sign, const struct datum *a,
                                  const struct token *at)
{
    struct flows *g = &e->flows;
    if (*sign == '!')
        return truth_of(e, flow_not(g, as_condition(e, a, at)));
    a = as_number(e, a, at);
    const struct scalar type = common_scalar(e, a->scalar, a->scalar);
    struct flow *flow = *sign == '+' ? a->flow
                        : *sign == '~'
                            ? flow_operate(g, NODE_SUBTRACT, flow_integer(g, -1), a->flow)
                            : flow_operate(g, NODE_NEGATE, a->flow, NULL);
    return type.kind == SCALAR_INTEGER ? typed(e, flow, type, false, at)
                                       : DATUM(e, DATUM_NUMBER, flow, type, .text = a->text);
}
