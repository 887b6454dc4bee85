/* Python's own functions, and the methods of lists and containers. */
#include <stdlib.h>
#include <strings.h>

#include "read/source/evaluator.h"

const char PYTHON_FUNCTIONS[] = "int float bool const len range sum list tuple array asarray "
                                "reversed enumerate zip polyval interp divmod bytearray around";
const char CHANGING_METHODS[] =
    "append extend insert pop remove reverse sort update clear setdefault popitem fill";

static const struct datum *range_of(struct evaluator *e, const struct call *call)
{
    long values[] = {0, 0, 1};
    struct flow *needs = NULL;
    for (int i = 0; i < call->count; i++) {
        const struct datum *number = as_number(e, call->arguments[i].value, call->token);
        if (!constant_index(&values[i + (call->count == 1)], e, number))
            needs = both_needed(e, needs, number->flow);
    }
    const long step = values[2],
               length = step && (values[1] > values[0]) == (step > 0) && values[1] != values[0]
                            ? (labs(values[1] - values[0]) - 1) / labs(step) + 1
                            : 0;
    if (needs || !step || length > SOURCE_MAX_PASSES)
        return loop_poison(e, call->token, needs);
    struct datum *list = list_new(e, (size_t)length, call->token);
    for (long i = 0; i < length; i++)
        list->items[i] = integer_of(e, (double)(values[0] + i * step));
    return list;
}

static const struct datum *pair_of(struct evaluator *e, const struct datum *a,
                                   const struct datum *b, const struct token *at)
{
    struct datum *pair = list_new(e, 2, at);
    pair->items[0] = a;
    pair->items[1] = b;
    return pair;
}

/* `other` is NULL but for zip. The result keeps the location of the list that it was made from. */
static const struct datum *rearranged(struct evaluator *e, const char *name,
                                      const struct datum *list, const struct datum *other,
                                      const struct call *call)
{
    struct datum *own =
        list_new(e, other && other->count < list->count ? other->count : list->count, call->token);
    for (size_t i = 0; i < own->count; i++)
        own->items[i] = *name == 'r' ? list->items[own->count - 1 - i]
                        : other      ? pair_of(e, list->items[i], other->items[i], call->token)
                                : pair_of(e, integer_of(e, (double)i), list->items[i], call->token);
    own->location = call->arguments->value->location;
    own->is_iterator = true;
    return own;
}

/* Straight lines between points whose x rises, and level beyond them. */
static const struct datum *interpolated(struct evaluator *e, const struct datum *x,
                                        const struct datum *xs, const struct datum *ys,
                                        const struct token *at)
{
    if (xs->kind != DATUM_LIST || ys->kind != DATUM_LIST || xs->count != ys->count || !xs->count ||
        xs->count > SOURCE_MAX_CHOICES)
        return NULL;
    const struct datum *value = ys->items[ys->count - 1];
    for (size_t i = xs->count; i-- > 0;) {
        const struct datum *own = ys->items[0];
        if (i) {
            const struct datum *run = operate(e, "-", xs->items[i], xs->items[i - 1], at),
                               *rise = operate(e, "-", ys->items[i], ys->items[i - 1], at);
            if (!run->flow->is_constant || run->flow->machine <= 0)
                return NULL;
            const struct datum *slope = operate(e, "/", rise, run, at);
            own = operate(e, "+", ys->items[i - 1],
                          operate(e, "*", slope, operate(e, "-", x, xs->items[i - 1], at), at), at);
        }
        value = datum_choose(e, as_condition(e, operate(e, "<", x, xs->items[i], at), at), own,
                             value, at);
    }
    return value;
}

static const struct datum *folded(struct evaluator *e, const char *name, const struct datum *list,
                                  const struct call *call)
{
    const struct token *at = call->token;
    const struct datum *value = list->count ? list->items[0] : integer_of(e, 0);
    for (size_t i = 1; i < list->count; i++) {
        struct argument both[] = {{.value = value}, {.value = list->items[i]}};
        if (*name == 'm')
            value = library_call(e, name, &(struct call){at, .arguments = both, .count = 2});
        else
            value = operate(
                e, "+", *name == 's' ? value : operate(e, "*", value, call->arguments[1].value, at),
                list->items[i], at);
    }
    return value;
}

static const struct datum *call_on_list(struct evaluator *e, const char *name,
                                        const struct call *call)
{
    const struct token *at = call->token;
    const bool has_code = call->count == 2 && call->arguments->value->kind == DATUM_STRING;
    const bool takes_two =
        is_among(name, "zip polyval") || (has_code && strcmp(name, "array") == 0);
    if (call->count != 1 + takes_two ||
        !is_among(name, "len sum min max list tuple array asarray reversed enumerate zip polyval"))
        return NULL;
    const struct datum *list = python_items(e, call->arguments[has_code].value, at);
    const struct datum *other = *name == 'z' ? python_items(e, call->arguments[1].value, at) : NULL;
    if (list->kind != DATUM_LIST || (other && other->kind != DATUM_LIST))
        return is_poison(list) ? list
                               : poison(e, at, "this is no list of a fixed length",
                                        "compute with each element");
    if (list->is_iterator)
        list = DATUM(e, DATUM_LIST, .count = list->count, .items = list->items);
    if (is_among(name, "len tuple"))
        return *name == 'l' ? integer_of(e, (double)list->count) : list;
    if (is_among(name, "reversed enumerate zip"))
        return rearranged(e, name, list, other, call);
    if (!is_among(name, "list array asarray"))
        return folded(e, name, list, call);
    /* The text marks an array, whose operators differ from a list's. */
    return DATUM(e, DATUM_POINTER, .location = object_new(e, list, at)->location,
                 .text = *name == 'a' ? name : NULL);
}

static const struct datum *of_one(struct evaluator *e, const char *name, const struct datum *value,
                                  const struct token *at)
{
    long length = 0;
    if (strcmp(name, "float") == 0 && value->kind == DATUM_STRING &&
        (strcasecmp(value->text, "nan") == 0 || strcasecmp(value->text, "inf") == 0))
        return library_constant(
            e, &(struct token){.name = intern(e, char_is_in(*value->text, "nN") ? "nan" : "inf"),
                               .place = at->place});
    if (is_among(name, "int float"))
        return converted(e, as_number(e, value, at),
                         *name == 'i' ? integer_of(e, 0)->scalar : real_scalar(e, false),
                         LIMIT_REFUSES, at);
    if (is_among(name, "bool const"))
        return *name == 'c' ? value : truth_of(e, as_condition(e, value, at));
    if (strcmp(name, "bytearray") != 0 || !constant_index(&length, e, value))
        return NULL;
    struct datum *zero = list_new(e, 1, at);
    zero->items[0] = integer_of(e, 0);
    return python_operate(e, "*", object_new(e, zero, at), value, at);
}

const struct datum *python_call(struct evaluator *e, const char *name, const struct call *call)
{
    const struct token *at = call->token;
    const struct datum *own = call_on_list(e, name, call);
    const struct datum *a = call->count ? call->arguments[0].value : NULL,
                       *b = call->count > 1 ? call->arguments[1].value : NULL;
    if (own || !a)
        return own;
    if (call->count <= 3 && strcmp(name, "range") == 0)
        return range_of(e, call);
    if (call->count == 3 && strcmp(name, "interp") == 0) {
        const struct datum *xs = python_items(e, b, at);
        return interpolated(e, a, xs, python_items(e, call->arguments[2].value, at), at);
    }
    if (call->count != 2)
        return b ? NULL : of_one(e, name, a, at);
    if (strcmp(name, "divmod") == 0) {
        const struct datum *quotient = operate(e, "//", a, b, at);
        return pair_of(e, quotient, operate(e, "%", a, b, at), at);
    }
    if (!is_among(name, "round around"))
        return NULL;
    const struct datum *unit = operate(e, "**", integer_of(e, 10), b, at);
    struct argument scaled = {.value = operate(e, "*", a, unit, at)};
    return operate(e, "/",
                   library_call(e, "rint", &(struct call){at, .arguments = &scaled, .count = 1}),
                   unit, at);
}

const struct datum *container_method(struct evaluator *e, const struct call *call)
{
    const struct token *at = call->token;
    const char *name = at->name->text;
    const struct datum *whole = load(e, call->object),
                       *argument = call->count == 1 ? call->arguments->value : NULL;
    if (whole->kind != DATUM_LIST && whole->kind != DATUM_DICT &&
        !(is_python(e) && is_poison(whole)))
        return NULL;
    if (whole->kind == DATUM_LIST && !is_python(e) &&
        (token_is(at, "size") || (argument && token_is(at, "at"))))
        return argument ? load(e, element_at(e, call->object, argument, at))
                        : number_of(e, flow_integer(&e->flows, (double)whole->count),
                                    (struct scalar){SCALAR_INTEGER, e->unit.int_bits,
                                                    .is_unsigned = true});
    const struct datum *clobbered =
        is_poison(whole) ? whole
                         : poison(e, at, PRINT(e, "fpgen does not follow the method %.64s", name),
                                  "use an index");
    if (!argument || !token_is(at, "append")) {
        if (!is_python(e) || is_among(name, CHANGING_METHODS))
            clobber(e, call->object, clobbered);
        return clobbered;
    }
    struct datum *list = list_new(e, whole->count + 1, at);
    for (size_t i = 0; i < list->count; i++)
        list->items[i] = i < whole->count ? whole->items[i] : argument;
    const struct location *home = e->run.result_home;
    e->run.result_home = NULL;
    if (whole->kind == DATUM_LIST)
        store(e, call->object, list);
    e->run.result_home = home;
    result_note_append(e, call->object, argument);
    return no_value(e);
}
