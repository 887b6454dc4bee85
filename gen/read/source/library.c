/* The constants and functions that a language brings: its maths library, and Arduino's. */
#include "read/formula/builtins.h"
#include "read/source/evaluator.h"

static const char C_FUNCTIONS[] = "sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan asin "
                                  "acos atan atan2 sinh cosh tanh asinh acosh atanh erf erfc "
                                  "fabs pow floor ceil trunc round rint lround lrint nearbyint "
                                  "fmod fmin fmax fma hypot ldexp copysign exp10 abs";
static const char ARDUINO_FUNCTIONS[] = "min max constrain sq radians degrees";
static const char NUMPY_FUNCTIONS[] =
    "min max radians degrees power square absolute minimum maximum clip where deg2rad rad2deg "
    "arcsin arccos arctan arctan2 arcsinh arccosh arctanh sign mod";
static const char SORT_TESTS[] = "isnan isinf isfinite";

static const struct datum *limit_of_type(struct evaluator *e, const char *name)
{
    for (int bits = 8; bits <= 32; bits *= 2) {
        for (int i = 0; i < 3; i++) {
            if (strcmp(name, PRINT(e, "%sINT%d_%s", i == 2 ? "U" : "", bits, i ? "MAX" : "MIN")) !=
                0)
                continue;
            const double value = i ? power_of_two(bits - (i == 1)) - 1 : -power_of_two(bits - 1);
            return number_of(e, flow_integer(&e->flows, value),
                             (struct scalar){SCALAR_INTEGER, int_max(bits, e->unit.int_bits),
                                             .is_unsigned = i == 2 && bits >= e->unit.int_bits});
        }
    }
    return NULL;
}

const struct datum *library_constant(struct evaluator *e, const struct token *token)
{
    struct flows *g = &e->flows;
    const char *name = token->name->text;
    const bool has_plain_names = is_python(e) || !e->request.unit.file.path;
    const struct builtin *builtin = builtin_find(name, 0);
    if (is_among(name, is_python(e) ? "True False" : "true false HIGH LOW"))
        return truth_of(e, flow_integer(g, is_among(name, "True true HIGH")));
    if (is_among(name, is_python(e) ? "None" : "NULL nullptr"))
        return is_python(e) ? no_value(e) : DATUM(e, DATUM_POINTER, .location = NULL);
    struct flow *flow = NULL;
    if (is_among(name, is_python(e) ? "nan NaN" : "NAN"))
        flow = flow_add(g, (struct flow){.kind = FLOW_NAN});
    else if (is_among(name, is_python(e) ? "inf" : "INFINITY HUGE_VAL HUGE_VALF"))
        flow =
            flow_operate(g, NODE_NEGATE, flow_operate(g, NODE_LOG, flow_integer(g, 0), NULL), NULL);
    else if (is_among(name, is_python(e) ? "tau" : "EULER"))
        flow = flow_call(g, is_python(e) ? "M_TWOPI" : "e", 0, NULL);
    else if (builtin && !builtin->arity &&
             (builtin->dialect == FROM_C ? !is_python(e) && text_starts_with(name, builtin->name)
                                         : is_among(name, has_plain_names ? "pi e PI" : "PI")))
        flow = flow_call(g, builtin->name, 0, NULL);
    return flow                                   ? number_of(e, flow, real_scalar(e, false))
           : is_python(e) || !strstr(name, "INT") ? NULL
                                                  : limit_of_type(e, name);
}

static const struct builtin *find_function(const char *name, int count)
{
    const struct builtin *builtin =
        builtin_find(is_among(name, "labs llabs") ? "abs" : name, count);
    return builtin && builtin->arity && builtin->dialect != FROM_SHEET &&
                   !is_among(builtin->name, "and or not int float double")
               ? builtin
               : NULL;
}

bool library_has(const struct evaluator *e, const char *name)
{
    return find_function(name, 1) || is_among(name, SORT_TESTS) ||
           (is_python(e) ? is_among(name, PYTHON_FUNCTIONS)
                         : strcmp(name, "map") == 0 || text_starts_with(name, "pgm_read_"));
}

static bool is_standard(const struct evaluator *e, const char *name, const struct builtin *builtin,
                        const struct call *call)
{
    if (!text_starts_with(name + strspn(name, "l"), builtin->name + strspn(builtin->name, "l")))
        return false;
    if (is_among(builtin->name, C_FUNCTIONS) || !e->request.unit.file.path || call->is_qualified)
        return true;
    return is_among(name, is_python(e)        ? NUMPY_FUNCTIONS
                          : e->unit.is_sketch ? ARDUINO_FUNCTIONS
                                              : "");
}

static const struct datum *arduino_map(struct evaluator *e, const struct call *call)
{
    const struct token *at = call->token;
    const struct datum *a[5];
    for (int i = 0; i < 5; i++)
        a[i] = converted(e, as_number(e, call->arguments[i].value, at),
                         (struct scalar){SCALAR_INTEGER, .bits = 32}, LIMIT_WRAPS, at);
    const struct datum *distance = operate(e, "-", a[0], a[1], at);
    const struct datum *product = operate(e, "*", distance, operate(e, "-", a[4], a[3], at), at);
    const struct datum *value =
        operate(e, "+", operate(e, "/", product, operate(e, "-", a[2], a[1], at), at), a[3], at);
    return e->request.unit.compiler.is_avr
               ? value
               : assuming(e, value, at, "map truncates, as on AVR; it rounds on some boards");
}

/* All but pgm_read_float give the low bits, with no sign. */
static const struct datum *read_from_flash(struct evaluator *e, const char *size,
                                           const struct call *call)
{
    const int bits = text_starts_with(size, "byte") ? 8 : text_starts_with(size, "word") ? 16 : 32;
    const struct datum *element =
        as_number(e, rvalue_at(e, pointee(e, call->arguments->value, call->token)), call->token);
    const bool is_real = text_starts_with(size, "float");
    if (!element->flow->is_open && !flow_lacks(element->flow) &&
        (element->scalar.bits < bits || is_real != (element->scalar.kind == SCALAR_REAL)))
        return poison(e, call->token, "this reads another size than the element has",
                      "read the element itself");
    return is_real
               ? element
               : converted(e, element, (struct scalar){SCALAR_INTEGER, bits, .is_unsigned = true},
                           LIMIT_WRAPS, call->token);
}

static const struct datum *test_sort(struct evaluator *e, const char *name, struct flow *flow)
{
    struct flows *g = &e->flows;
    if (strcmp(name, "isfinite") != 0)
        return truth_of(
            e, flow_is_of_sort(g, flow, strcmp(name, "isnan") == 0 ? SORT_NAN : SORT_INFINITE));
    struct flow *is_nan = flow_is_of_sort(g, flow, SORT_NAN);
    return truth_of(e, flow_not(g, flow_or(g, is_nan, flow_is_of_sort(g, flow, SORT_INFINITE))));
}

static struct flow *apply(struct flows *g, const struct builtin *builtin, struct flow *const *a)
{
    const char *name = builtin->name;
    if (is_among(name, "lround lrint nearbyint"))
        return flow_operate(g, strcmp(name, "lround") == 0 ? NODE_ROUND : NODE_RINT, a[0], NULL);
    if (is_among(name, "fabs absolute"))
        return flow_operate(g, NODE_ABS, a[0], NULL);
    if (is_among(name, "fmin fmax minimum maximum"))
        return flow_operate(g, strstr(name, "min") ? NODE_MIN : NODE_MAX, a[0], a[1]);
    /* The two forms differ where the ends are the wrong way round. */
    if (is_among(name, "constrain clamp") &&
        !(a[1]->is_constant && a[2]->is_constant && a[1]->machine <= a[2]->machine)) {
        struct flow *is_below = flow_operate(g, NODE_LESS, a[0], a[1]);
        return flow_choose(g, is_below, a[1], flow_operate(g, NODE_MIN, a[0], a[2]));
    }
    if (is_among(name, "constrain clamp clip"))
        return flow_operate(g, NODE_MIN, flow_operate(g, NODE_MAX, a[0], a[1]), a[2]);
    return builtin->definition
               ? flow_call(g, name, builtin->arity, a)
               : flow_operate(g, builtin->kind, a[0], builtin->arity > 1 ? a[1] : NULL);
}

/* Arduino's round gives a long on AVR, and a double on the other boards. */
static const struct datum *rounded(struct evaluator *e, const char *name, const struct datum *value,
                                   bool loses, const struct token *at)
{
    const struct compiler *compiler = &e->request.unit.compiler;
    const bool is_arduinos = strcmp(name, "round") == 0 && e->unit.is_sketch;
    value = number_of(
        e,
        loses ? flow_remark(&e->flows, value->flow, REMARK_TRUNCATION, at->place, "a rounding")
              : value->flow,
        value->scalar);
    if (is_arduinos && !compiler->chip_int_bits)
        return DATUM(e, DATUM_NUMBER, value->flow, {.kind = SCALAR_DOUBTFUL},
                     .text = "the result of round");
    const bool is_integer = is_python(e) || *name == 'l' || (is_arduinos && compiler->is_avr);
    return is_integer
               ? converted(e, value, (struct scalar){SCALAR_INTEGER, .bits = is_python(e) ? 0 : 32},
                           LIMIT_REFUSES, at)
               : value;
}

static const struct datum *call_builtin(struct evaluator *e, const char *name,
                                        const struct builtin *builtin, const struct call *call)
{
    const struct token *at = call->token;
    const bool keeps_type = is_among(builtin->name, "abs min max constrain clamp sq clip") &&
                            !is_among(name, "minf maxf absf");
    const bool takes_int =
        is_among(name, "labs llabs") ||
        (strcmp(name, "abs") == 0 && e->unit.language == LANGUAGE_C && !e->unit.is_sketch);
    const bool is_single = strlen(name) > strlen(builtin->name) && name[strlen(name) - 1] == 'f';
    const struct datum **a = list_new(e, (size_t)call->count, at)->items;
    struct scalar type = real_scalar(e, is_single);
    for (int i = 0; i < call->count; i++) {
        a[i] = as_number(e,
                         call->template_type
                             ? convert(e, call->arguments[i].value, call->template_type, at)
                             : call->arguments[i].value,
                         at);
        a[i] = takes_int ? converted(e, a[i],
                                     (struct scalar){SCALAR_INTEGER,
                                                     .bits = *name == 'l' ? 32 << (name[1] == 'l')
                                                                          : e->unit.int_bits},
                                     LIMIT_WRAPS, at)
                         : a[i];
        type = keeps_type ? common_scalar(e, i ? type : a[0]->scalar, a[i]->scalar) : type;
    }
    if (strcmp(builtin->name, "sq") == 0)
        return operate(e, "*", a[0], a[0], at);
    struct flow *flows[BUILTIN_MAX_ARITY] = {0}, *flow = a[0]->flow;
    for (int i = 0; i < call->count; i++) {
        flows[int_min(i, builtin->arity - 1)] = converted(e, a[i], type, LIMIT_WRAPS, at)->flow;
        flows[0] = flow = i + 1 >= builtin->arity ? apply(&e->flows, builtin, flows) : flows[0];
    }
    const struct datum *value =
        DATUM(e, DATUM_NUMBER, flow, is_single ? real_scalar(e, false) : type, .text = a[0]->text);
    if (is_among(builtin->name, "floor ceil trunc round rint lround lrint nearbyint"))
        return rounded(e, name, value, !a[0]->flow->is_integer && !flow->is_constant, at);
    if (strcmp(name, "abs") == 0 && !is_python(e) && !a[0]->flow->is_integer &&
        !call->is_qualified && e->request.unit.file.path &&
        !(e->unit.is_sketch && e->request.unit.compiler.is_avr))
        return assuming(e, value, at, "abs keeps the fraction; with some headers it takes an int");
    return is_single ? converted(e, value, type, LIMIT_REFUSES, at) : value;
}

static const struct datum *with_exceptions(struct evaluator *e, const struct datum *value)
{
    if (is_python(e) && e->run.tries && !flow_is(flow_bare(value->flow), NODE_EXP))
        raise_where(e, flow_not(&e->flows, test_sort(e, "isfinite", value->flow)->flow),
                    "ValueError");
    return value;
}

/* Arduino's macros that take a number apart. */
static const struct datum *take_bits(struct evaluator *e, const char *name, const struct call *call)
{
    const struct datum *shift =
        *name == 'b' ? call->arguments[1].value : integer_of(e, *name == 'h' ? 8 : 0);
    return operate(e, "&", operate(e, ">>", call->arguments->value, shift, call->token),
                   integer_of(e, *name == 'b' ? 1 : UINT8_MAX), call->token);
}

const struct datum *library_call(struct evaluator *e, const char *name, const struct call *call)
{
    for (int i = 0; i < call->count; i++)
        if (call->arguments[i].keyword)
            return NULL;
    const struct datum *own = is_python(e) ? python_call(e, name, call) : NULL;
    if (own)
        return own;
    if (call->count == 1 && is_among(name, SORT_TESTS))
        return test_sort(e, name, as_number(e, call->arguments->value, call->token)->flow);
    if (e->unit.is_sketch && is_among(name, call->count == 1   ? "lowByte highByte"
                                            : call->count == 2 ? "bitRead"
                                                               : ""))
        return take_bits(e, name, call);
    if (!is_python(e) && call->count == 5 && strcmp(name, "map") == 0)
        return arduino_map(e, call);
    if (!is_python(e) && call->count == 1 &&
        is_among(name,
                 "pgm_read_byte pgm_read_word pgm_read_dword pgm_read_float pgm_read_byte_near "
                 "pgm_read_word_near pgm_read_dword_near pgm_read_float_near"))
        return read_from_flash(e, name + strlen("pgm_read_"), call);
    name = is_python(e) && is_among(name, "round around") ? "rint" : name;
    const struct builtin *builtin = find_function(name, call->count);
    if (!builtin || (builtin->arity != call->count && !(builtin->folds && call->count > 2)) ||
        (call->count == 2 && is_among(builtin->name, is_python(e) ? "round" : "log round")))
        return NULL;
    const bool may_be_macro = !is_python(e) && !call->is_qualified &&
                              (!is_among(builtin->name, C_FUNCTIONS) ||
                               (e->unit.is_sketch && is_among(name, "abs round")));
    if (call->has_effects && may_be_macro)
        return call_unfollowed(
            e, call,
            poison(e, call->token,
                   PRINT(e, "%.64s may be a macro, which runs an argument more than once", name),
                   "compute the argument before the call"));
    if (is_standard(e, name, builtin, call))
        return with_exceptions(e, call_builtin(e, name, builtin, call));
    return call->is_statement ? NULL
                              : assuming(e, call_builtin(e, name, builtin, call), call->token,
                                         PRINT(e, "%.64s is the usual one", name));
}
