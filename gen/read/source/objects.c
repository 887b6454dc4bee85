/* Constructors, destructors and operators of classes run where no call is written. None is
 * followed. */
#include "read/source/evaluator.h"

enum { DEEPEST_PART = 4 }; /* which bounds a search through members and bases */

static bool has_code(const struct c_type *type, bool only_destructors, int depth)
{
    while (type->kind == C_ARRAY)
        type = type->of;
    const struct record *record = type->record;
    if (!record)
        return false;
    bool has = record->has_destructor || (record->runs_code && !only_destructors);
    for (int i = 0; i < record->base_count && !has && depth < DEEPEST_PART; i++)
        has = has_code(&record->bases[i]->type, only_destructors, depth + 1);
    for (const struct declaration *own = record->members; own && !has && depth < DEEPEST_PART;
         own = own->next)
        has = has_code(own->type, only_destructors, depth + 1);
    return has;
}

bool runs_code(const struct c_type *type)
{
    return has_code(type, false, 0);
}

/* A type that is too deep to search may hold one. */
static bool holds_reference(const struct c_type *type, int depth)
{
    while (type->kind == C_ARRAY)
        type = type->of;
    const struct record *record = type->kind == C_RECORD ? type->record : NULL;
    bool holds = type->kind == C_REFERENCE || (record && depth > DEEPEST_PART);
    for (int i = 0; record && i < record->base_count && !holds; i++)
        holds = holds_reference(&record->bases[i]->type, depth + 1);
    for (const struct declaration *own = record ? record->members : NULL; own && !holds;
         own = own->next)
        holds = own->kind == DECLARES_VARIABLE && !own->is_static &&
                holds_reference(own->type, depth + 1);
    return holds;
}

bool is_more_than_its_values(const struct evaluator *e, const struct c_type *type)
{
    return e->unit.language == LANGUAGE_CPP &&
           (has_code(type, true, 0) || holds_reference(type, 0));
}

/* Whether a constructor may take that argument by a reference that is not const. */
static bool may_refer(const struct c_type *type, int place)
{
    const struct name *name = type->kind == C_RECORD ? type->record->name : NULL;
    bool may = false;
    for (const struct declaration *own = name ? name->declarations : NULL; own;
         own = own->namesake) {
        const struct declaration *formal = own->formals;
        for (int i = 0; i < place && formal; i++)
            formal = formal->next;
        may |= formal && formal->type->kind == C_REFERENCE && !formal->type->of->is_const;
    }
    return may;
}

/* The object may keep what it is given, and change that later. Returns whether an item varies. */
static bool give_items(struct evaluator *e, const struct tree *list, const struct c_type *type,
                       const struct datum *clobbered)
{
    const bool refers_to_any = holds_reference(type, 0);
    bool varies = false;
    int place = 0;
    for (const struct tree *item = list->items; item; item = item->next, place++) {
        const struct tree *tree = item->kind == TREE_KEYED ? item->b : item;
        if (tree->kind == TREE_LIST) {
            varies |= give_items(e, tree, type, clobbered);
            continue;
        }
        const struct location *argument = locate(e, tree);
        const struct datum *value = rvalue_at(e, argument);
        varies |= value->kind == DATUM_NUMBER && value->flow->varies;
        if (refers_to_any || may_refer(type, place))
            haunt(argument, clobbered);
        if (value->kind == DATUM_POINTER && value->location)
            haunt(value->location, clobbered);
    }
    return varies;
}

const struct datum *construct_object(struct evaluator *e, const struct tree *list,
                                     const struct c_type *type, const struct token *at)
{
    const struct datum *clobbered =
        poison(e, at,
               PRINT(e, "fpgen does not follow what the object %.64s does when it is made or ends",
                     at->name->text),
               "name a function that takes the numbers in \"function_name\"");
    struct origin *origin = origin_new(e, at, at->name->text, type);
    const bool is_local = e->run.frame->function != NULL;
    origin->source = is_local ? (uint64_t)at->place.line : 0;
    const bool varies = list && give_items(e, list, type, clobbered);
    if (is_local && runs_code(type))
        clobber_all(e, LASTING, clobbered);
    if (is_local && has_code(type, true, 0))
        e->run.haunt = clobbered;
    return varies ? clobbered : unknown(e, origin);
}

static bool is_object(struct evaluator *e, const struct location *location)
{
    return location && ((location->type->kind == C_RECORD && location->type->record->is_complete) ||
                        (location->temporary && peek(e, location)->kind == DATUM_RECORD));
}

const struct datum *run_class_operator(struct evaluator *e, const struct location *a,
                                       const struct location *b, const struct token *at)
{
    if (e->unit.language != LANGUAGE_CPP || (!is_object(e, a) && !is_object(e, b)))
        return NULL;
    const struct datum *clobbered =
        poison(e, at, "fpgen does not follow an operator of a class", "call a method in its place");
    clobber_all(e, LASTING, clobbered);
    clobber(e, a, clobbered);
    if (b && (is_object(e, b) || token_is(at, ">>")))
        clobber(e, b, clobbered);
    return clobbered;
}
