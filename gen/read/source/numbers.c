/* Numbers with their types: literals, conversions, and the limits of integers. */
#include <ctype.h>

#include "read/formula/numeral.h"
#include "read/source/evaluator.h"

const struct datum *number_of(struct evaluator *e, struct flow *flow, struct scalar scalar)
{
    return DATUM(e, DATUM_NUMBER, flow, scalar);
}

static struct scalar int_scalar(const struct evaluator *e)
{
    return (struct scalar){SCALAR_INTEGER, is_python(e) ? 0 : e->unit.int_bits,
                           .is_int = !is_python(e)};
}

const struct datum *integer_of(struct evaluator *e, double whole)
{
    return number_of(e, flow_integer(&e->flows, whole), int_scalar(e));
}

const struct datum *truth_of(struct evaluator *e, struct flow *flow)
{
    return number_of(e, flow, (struct scalar){SCALAR_BOOL, .bits = 1});
}

const struct datum *no_value(struct evaluator *e)
{
    return number_of(e, flow_add(&e->flows, (struct flow){.kind = FLOW_NONE}),
                     real_scalar(e, false));
}

struct scalar real_scalar(const struct evaluator *e, bool is_single)
{
    const bool has_no_double = e->request.unit.compiler.is_avr && e->unit.int_bits == 16;
    return (struct scalar){SCALAR_REAL,
                           .bits = !is_python(e) && (is_single || has_no_double) ? 32 : 64};
}

struct scalar common_scalar(const struct evaluator *e, struct scalar a, struct scalar b)
{
    if (a.kind == SCALAR_REAL || b.kind == SCALAR_REAL)
        return a.kind == SCALAR_REAL && (b.kind != SCALAR_REAL || a.bits >= b.bits) ? a : b;
    if (a.kind == SCALAR_DOUBTFUL || b.kind == SCALAR_DOUBTFUL)
        return (struct scalar){.kind = SCALAR_DOUBTFUL};
    const struct scalar least = int_scalar(e);
    if (is_python(e))
        return least;
    a = a.bits < least.bits ? least : a;
    b = b.bits < least.bits ? least : b;
    const int bits = int_max(a.bits, b.bits);
    /* In C, an enum may be an unsigned int, and then so is the result. */
    const bool is_enum =
        e->unit.language == LANGUAGE_C && bits == least.bits && (a.is_enum || b.is_enum);
    return (struct scalar){SCALAR_INTEGER, bits,
                           (a.is_unsigned && a.bits == bits) || (b.is_unsigned && b.bits == bits),
                           .is_int = a.is_int && b.is_int, .is_enum = is_enum};
}

/* The first type that holds it, as C has them. */
static struct scalar type_of_integer(const struct evaluator *e, mpq_srcptr number,
                                     const char *suffix, bool is_decimal)
{
    const int length = (int)mpz_sizeinbase(mpq_numref(number), 2),
              longs = !!strpbrk(suffix, "lL") + (strstr(suffix, "ll") || strstr(suffix, "LL"));
    const bool is_unsigned = strpbrk(suffix, "uU");
    struct scalar own = longs ? (struct scalar){SCALAR_INTEGER, .bits = 32 * longs, .is_long = true}
                              : int_scalar(e);
    while (own.bits && own.bits < 64 && length > own.bits - (is_decimal && !is_unsigned))
        own.bits *= 2;
    own.is_unsigned = is_unsigned || length == own.bits;
    own.is_int &= length < 16 + (is_unsigned || !is_decimal);
    return own;
}

static const struct datum *character(struct evaluator *e, const struct token *token)
{
    const char *text = strchr(token->name->text, '\''), *escapes = "n\nr\rt\t\\\\''\"\"";
    const char *escape = text[1] == '\\' && strlen(text) == 4 ? strchr(escapes, text[2]) : NULL;
    if (strlen(text) == 3 || strcmp(text, "'\\0'") == 0)
        return integer_of(e, strlen(text) == 3 ? text[1] : 0);
    return escape ? integer_of(e, escape[1])
                  : poison(e, token, "fpgen does not read this character", "write its number");
}

/* In C++, a character is no `int`. */
static const struct datum *as_char(struct evaluator *e, const struct datum *code)
{
    const struct compiler *compiler = &e->request.unit.compiler;
    return number_of(e, code->flow,
                     (struct scalar){SCALAR_INTEGER, 8, compiler->chip_int_bits == 32,
                                     .sure_bits = compiler->is_avr ? 0 : 7});
}

const struct datum *literal(struct evaluator *e, const struct token *token)
{
    const char *text = token->name->text;
    if (token->kind == TOKEN_CHARACTER)
        return e->unit.language == LANGUAGE_CPP ? as_char(e, character(e, token))
                                                : character(e, token);
    mpq_t number;
    mpq_init(number);
    const char *suffix = numeral_read(number, text);
    const bool is_decimal = !char_is_in(text[1], "xXbB"),
               is_real = is_decimal && strpbrk(text, ".eEfF") && !char_is_in(text[1], "oO");
    const size_t skipped = is_python(e) ? 2 : 1,
                 digits = strspn(text + skipped * (*text == '0' && text[1]), "01234567");
    const bool is_octal =
        *text == '0' && !is_real &&
        (is_python(e) ? char_is_in(text[1], "oO") : isdigit((unsigned char)text[1]));
    if (is_octal)
        suffix = mpq_set_str(number, PRINT(e, "%.*s", (int)digits, text + skipped), 8) == 0
                     ? text + skipped + digits
                     : NULL;
    const bool is_read = suffix && !suffix[strspn(suffix, is_python(e) ? "" : "uUlLfF")];
    struct flow *flow = flow_number(&e->flows, number);
    const struct scalar scalar =
        is_real ? real_scalar(e, suffix && strpbrk(suffix, "fF"))
                : type_of_integer(e, number, suffix ? suffix : "", is_decimal && !is_octal);
    mpq_clear(number);
    if (!is_read)
        return poison(e, token, PRINT(e, "fpgen does not read the number %.40s", text),
                      "write it as a decimal");
    if (is_real && scalar.bits == 32 && fabs(flow->machine) < 0x1p127)
        flow->machine = (double)(float)flow->machine;
    const char *missing = e->unit.missing_header;
    if (token->default_of)
        flow = flow_remark(&e->flows, flow, REMARK_ASSUMPTION, token->place,
                           PRINT(e, "%.64s keeps its default%s", token->default_of->text,
                                 missing ? PRINT(e, "; %.64s was not found", missing) : ""));
    return number_of(e, flow, scalar);
}

static struct flow *wrapped_constant(struct evaluator *e, struct flow *flow,
                                     const struct source_limit *limit)
{
    mpq_t number;
    mpq_init(number);
    mpz_ptr whole = mpq_numref(number);
    mpz_fdiv_r_2exp(whole, mpq_numref(flow->exact), (mp_bitcnt_t)limit->bits);
    if (limit->range.lo < 0 && mpz_tstbit(whole, (mp_bitcnt_t)limit->bits - 1))
        mpz_cdiv_r_2exp(whole, whole, (mp_bitcnt_t)limit->bits);
    flow_keep(&e->flows, flow);
    flow = flow_number(&e->flows, number);
    mpq_clear(number);
    return flow;
}

struct flow *limited(struct evaluator *e, struct flow *flow, struct source_limit limit,
                     const struct token *at)
{
    struct flows *g = &e->flows;
    limit.place = at->place;
    if (flow->is_open || flow_lacks(flow) ||
        (flow->range.lo >= limit.range.lo && flow->range.hi <= limit.range.hi))
        return flow;
    if (flow->exact && flow->is_integer && limit.kind == LIMIT_WRAPS)
        return wrapped_constant(e, flow, &limit);
    if (flow->is_constant && bounds_hold(limit.range, flow->machine))
        return flow;
    if (flow->is_constant && limit.kind == LIMIT_ASSUMES)
        return flow_remark(g, flow, REMARK_ASSUMPTION, at->place, limit.words);
    if (flow->is_constant && limit.kind != LIMIT_WARNS)
        return poison(
                   e, at,
                   PRINT(e,
                         "an integer here overflows: it is %.0f, and must be within %.0f to %.0f",
                         flow->machine, limit.range.lo, limit.range.hi),
                   e->unit.int_bits == 16 ? "widen its type in the source; or if `int` has 32 bits "
                                            "there, set \"int_bits\": 32"
                                          : "widen its type in the source")
            ->flow;
    struct source_limit *own = arena_copy(g->arena, &limit, sizeof limit);
    own->flow =
        flow_add(g, (struct flow){FLOW_SAME, .count = 2, {flow, e->run.guard}, .limit = own});
    own->flow->has_notes |= flow->is_constant;
    return own->flow;
}

struct bounds range_of_bits(int bits, bool is_unsigned)
{
    const double size = power_of_two(bits - !is_unsigned);
    return (struct bounds){is_unsigned ? 0 : -size, size - 1};
}

/* A whole value into an integer type. */
static struct flow *fitted(struct evaluator *e, struct flow *flow, struct scalar to,
                           enum limit_kind kind, const struct token *at)
{
    if (to.is_int && !e->unit.is_int_known && e->request.unit.compiler.chip_int_bits == 16)
        flow = limited(
            e, flow,
            (struct source_limit){
                LIMIT_WARNS, range_of_bits(16, to.is_unsigned),
                .words = "this integer passes 16 bits, which is all that `int` has on the target; "
                         "fpgen gave it 32, so set \"int_bits\" to 32 to confirm that, or to 16"},
            at);
    if (to.is_enum)
        flow = limited(
            e, flow,
            (struct source_limit){LIMIT_ASSUMES, {0, UINT8_MAX}, .words = "an enum is an int"}, at);
    const bool is_char = to.sure_bits == 7 && to.bits == 8;
    if (to.sure_bits && !(is_char && e->request.unit.compiler.chip_int_bits == 32))
        flow = limited(e, flow,
                       (struct source_limit){
                           LIMIT_ASSUMES,
                           {to.is_unsigned || is_char ? 0 : -power_of_two(to.sure_bits),
                            power_of_two(to.sure_bits) - 1},
                           .words = is_char ? "a plain char has a sign"
                                            : PRINT(e, "a fast integer type has %d bits", to.bits)},
                       at);
    return to.bits ? limited(e, flow,
                             (struct source_limit){kind, range_of_bits(to.bits, to.is_unsigned),
                                                   .bits = to.bits},
                             at)
                   : flow;
}

const struct datum *converted(struct evaluator *e, const struct datum *number, struct scalar to,
                              enum limit_kind kind, const struct token *at)
{
    struct flows *g = &e->flows;
    struct flow *flow = number->flow;
    const struct scalar from = number->scalar;
    if (flow_lacks(flow) || to.kind == SCALAR_DOUBTFUL)
        return number;
    if (to.kind == SCALAR_BOOL)
        return truth_of(e, flow_truth(g, flow));
    if (to.kind == SCALAR_REAL)
        return number_of(
            e,
            to.bits == 32 && !(from.kind == SCALAR_REAL && from.bits == 32)
                ? flow_add(g, (struct flow){FLOW_SAME, .count = 1, {flow}, .is_single = true})
                : flow,
            to);
    if (!flow->is_integer) {
        const bool loses = !flow->is_constant || flow->machine != trunc(flow->machine);
        flow = flow_operate(g, NODE_TRUNC, flow, NULL);
        flow->converts = true;
        flow =
            loses ? flow_remark(g, flow, REMARK_TRUNCATION, at->place, "a conversion to an integer")
                  : flow;
    }
    const bool is_integer = from.kind == SCALAR_INTEGER || from.kind == SCALAR_BOOL;
    const bool always_fits =
        from.kind == SCALAR_INTEGER && from.bits && !to.sure_bits && !to.is_enum &&
        (from.is_int || !to.is_int || from.bits < 32) &&
        (from.is_unsigned == to.is_unsigned ? from.bits <= to.bits
                                            : from.is_unsigned && from.bits < to.bits);
    /* A float that does not fit is undefined, and does not wrap. */
    return number_of(e,
                     always_fits
                         ? flow
                         : fitted(e, flow, to,
                                  is_integer || (from.kind == SCALAR_DOUBTFUL && flow->is_integer)
                                      ? kind
                                      : LIMIT_REFUSES,
                                  at),
                     to);
}

bool constant_index(long *index, struct evaluator *e, const struct datum *datum)
{
    if (datum->kind != DATUM_NUMBER || !datum->flow->is_constant ||
        !(fabs(datum->flow->machine) < 0x1p30) ||
        datum->flow->machine != floor(datum->flow->machine))
        return false;
    flow_keep(&e->flows, datum->flow);
    *index = (long)datum->flow->machine;
    return true;
}
