/* Which of the functions of one name a call means. */
#include "read/source/evaluator.h"

/* From best to worst. */
enum conversion_rank { IS_EXACT, IS_ALIKE, IS_PROMOTED, IS_CONVERTED, IS_DOUBTFUL, CANNOT_TAKE };

static bool are_same_scalar(struct scalar a, struct scalar b)
{
    return a.kind == b.kind && a.bits == b.bits && a.is_unsigned == b.is_unsigned;
}

static bool are_same_type(const struct c_type *a, const struct c_type *b)
{
    return a->kind == b->kind && a->record == b->record &&
           a->scalar.sure_bits == b->scalar.sure_bits &&
           (a->scalar.is_int ? !b->scalar.is_long : !(b->scalar.is_int && a->scalar.is_long)) &&
           are_same_scalar(a->scalar, b->scalar) &&
           (!a->of || !b->of || are_same_type(a->of, b->of));
}

/* As a prototype and its definition are. */
static bool are_twins(const struct evaluator *e, const struct declaration *a,
                      const struct declaration *b)
{
    if (a->kind != b->kind || a->owner != b->owner || a->is_local || b->is_local ||
        e->unit.language != LANGUAGE_CPP)
        return a == b ||
               (a->kind == b->kind && a->owner == b->owner && e->unit.language == LANGUAGE_C);
    for (a = a->formals, b = b->formals; a && b; a = a->next, b = b->next)
        if (!are_same_type(a->type, b->type))
            return false;
    return !a && !b;
}

static const struct declaration *formal_with_default(const struct evaluator *e,
                                                     const struct declaration *function,
                                                     const struct declaration *formal)
{
    for (const struct declaration *twin = function->token->name->declarations;
         twin && !formal->initial; twin = twin->namesake) {
        const struct declaration *own = function->formals,
                                 *other = are_twins(e, twin, function) ? twin->formals : NULL;
        for (; other && own != formal; own = own->next)
            other = other->next;
        if (other && other->initial)
            return other;
    }
    return formal->initial ? formal : NULL;
}

const struct datum *default_value(struct evaluator *e, const struct declaration *function,
                                  const struct declaration *formal)
{
    const struct declaration *own = formal_with_default(e, function, formal);
    if (own && is_python(e) && own->escape_depth == 2 &&
        (own->initial->kind == TREE_LIST || own->initial->kind == TREE_DICT))
        return poison(
            e, own->token,
            PRINT(e, "the default of %.64s lasts from call to call", own->token->name->text),
            "give the argument");
    return own ? evaluate_outside(e, own->initial,
                                  own->type->kind == C_PARAMETER ? e->any_type : own->type,
                                  function->owner, NULL)
               : NULL;
}

static enum conversion_rank match_of(struct evaluator *e, const struct datum *value,
                                     const struct c_type *type)
{
    type = type->kind == C_REFERENCE ? type->of : type;
    if (type->kind == C_PARAMETER || type->kind == C_AUTO)
        return IS_EXACT;
    if (value->kind == DATUM_UNKNOWN || type_is_unknown(type) ||
        (value->kind == DATUM_NUMBER &&
         (value->scalar.kind == SCALAR_DOUBTFUL || is_poison(value))))
        return value->kind == DATUM_UNKNOWN && value->origin->type->kind > C_NUMBER &&
                       type->kind == C_NUMBER
                   ? CANNOT_TAKE
                   : IS_DOUBTFUL;
    if (value->kind == DATUM_NUMBER && type->kind == C_RECORD && is_more_than_its_values(e, type))
        return IS_CONVERTED;
    if (value->kind != DATUM_NUMBER || type->kind != C_NUMBER)
        return (value->kind == DATUM_NUMBER) != (type->kind == C_NUMBER) ? CANNOT_TAKE
               : value->location && type->of && !are_same_type(value->location->type, type->of)
                   ? IS_CONVERTED
                   : IS_EXACT;
    if (are_same_scalar(value->scalar, type->scalar))
        return value->scalar.is_int == type->scalar.is_int &&
                       value->scalar.is_long == type->scalar.is_long &&
                       value->scalar.sure_bits == type->scalar.sure_bits
                   ? IS_EXACT
                   : IS_ALIKE;
    return are_same_scalar(value->scalar.kind == SCALAR_REAL
                               ? real_scalar(e, false)
                               : common_scalar(e, value->scalar, value->scalar),
                           type->scalar)
               ? IS_PROMOTED
               : IS_CONVERTED;
}

static bool can_take(struct evaluator *e, const struct declaration *function,
                     const struct call *call)
{
    int i = 0;
    for (const struct declaration *formal = function->formals; formal; formal = formal->next, i++)
        if (i < call->count ? match_of(e, call->arguments[i].value, formal->type) == CANNOT_TAKE
                            : !formal_with_default(e, function, formal))
            return false;
    return i >= call->count || function->has_odd_formals;
}

/* No argument fits it worse. One fits it better, or else only the other is a template. */
static bool is_better(struct evaluator *e, const struct declaration *function,
                      const struct declaration *other, const struct call *call)
{
    bool wins = false;
    const struct declaration *a = function->formals, *b = other->formals;
    for (int i = 0; i < call->count && a && b; i++, a = a->next, b = b->next) {
        const enum conversion_rank own = match_of(e, call->arguments[i].value, a->type),
                                   rival = match_of(e, call->arguments[i].value, b->type);
        if (own > rival || (rival == IS_DOUBTFUL && !are_same_type(a->type, b->type)))
            return false;
        wins |= own < rival || (b->type->kind == C_PARAMETER && a->type->kind != C_PARAMETER);
    }
    return wins;
}

/* Whether more than the arguments' types decides: the place of a declaration, a template's
 * arguments, or an argument's namespace. */
static bool has_subtle_rival(const struct evaluator *e, const struct declaration *best,
                             const struct call *call)
{
    bool is_seen = best->owner || e->unit.is_sketch, has_rival = false, has_object = false;
    for (int i = 0; i < call->count; i++)
        has_object |= call->arguments[i].value->kind == DATUM_RECORD;
    for (const struct declaration *own = best->token->name->declarations; own;
         own = own->namesake) {
        const bool is_twin = are_twins(e, own, best);
        is_seen |= is_twin && own->token <= call->token;
        has_rival |= !is_twin && own->owner == best->owner;
        if (has_object && own->owner != best->owner && own->owner && own->owner->is_namespace)
            return true;
    }
    return has_rival && (!is_seen || call->template_type);
}

const struct declaration *choose_overload(struct evaluator *e, const struct declaration *function,
                                          const struct call *call)
{
    const struct declaration *first = function->token->name->declarations, *best = NULL;
    if (function->is_local || is_python(e))
        return function;
    for (int is_check = 0; is_check <= 1; is_check++) {
        for (const struct declaration *own = first; own && spend(e, call->token, 1);
             own = own->namesake) {
            if (own->kind != DECLARES_FUNCTION || own->owner != function->owner || own == best ||
                (e->unit.language == LANGUAGE_CPP && !can_take(e, own, call)))
                continue;
            const bool is_twin = best && are_twins(e, own, best);
            if (is_check && best &&
                (is_twin ? own->body != NULL : !is_better(e, best, own, call)) &&
                (own->body || best->body))
                return NULL;
            if (!is_check &&
                (!best || (is_twin ? own->body != NULL : is_better(e, own, best, call))))
                best = own;
        }
    }
    return best && e->unit.language == LANGUAGE_CPP && has_subtle_rival(e, best, call) ? NULL
                                                                                       : best;
}
